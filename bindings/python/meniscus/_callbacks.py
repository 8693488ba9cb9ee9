"""Python functions as C callbacks.

An exception is caught by cffi's `onerror`, and not by a `try`: Python raises a pending
KeyboardInterrupt on entering a function, before any `try` in it has begun.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import CallbackError, Retry
from ._library import Floats, carried, decode, ffi
from ._state import State

Field = Callable[[Floats, float], ArrayLike]
Log = Callable[[str], object]
Progress = Callable[[State], object]

_DONE, _RETRY, _STOP = 0, 1, -1


def _carry(_type: object, exception: BaseException, traceback: Any) -> None:
    if carried.exception is None:
        carried.exception = exception.with_traceback(traceback)


def _doubles(pointer: Any, shape: tuple[int, ...]) -> Floats:
    return np.frombuffer(ffi.buffer(pointer, 8 * int(np.prod(shape)))).reshape(shape)


def field_callback(field: Field, name: str, dim: int, value_shape: tuple[int, ...]) -> Any:
    def evaluate(count: int, points: Any, time: float, values: Any, _user: Any) -> int:
        if carried.exception is not None:
            return _STOP
        try:
            # A copy, since the function or a traceback may keep its argument.
            answer = np.asarray(field(_doubles(points, (count, dim)).copy(), time))
        except Retry:
            return _RETRY
        shape = (count, *value_shape)
        if answer.dtype.kind not in "biuf" or answer.shape not in (shape, value_shape):
            raise CallbackError(
                f"The {name} callback returned {answer.dtype} of shape {answer.shape} for {count} "
                f"points. Return real numbers of shape {shape}, or {value_shape} for a constant."
            )
        _doubles(values, shape)[...] = answer
        return _DONE

    return ffi.callback("mns_field_fn", evaluate, error=_STOP, onerror=_carry)


def log_callback(log: Log) -> Any:
    def receive(line: Any, _user: Any) -> None:
        if carried.exception is None:
            log(decode(line))

    return ffi.callback("mns_log_fn", receive, onerror=_carry)


def progress_callback(progress: Progress | None) -> Any:
    """Even with no `progress` to call, running this lets Python act on Ctrl-C."""

    def watch(pointer: Any, _user: Any) -> int:
        if carried.exception is not None:
            return _STOP
        if progress is None:
            return _DONE
        with State() as view:
            view._pointer = pointer
            answer = progress(view)
        return _STOP if isinstance(answer, bool | np.bool_) and answer else _DONE

    return ffi.callback("mns_progress_fn", watch, error=_STOP, onerror=_carry)
