"""Loads the library, and passes arguments, results and errors across."""

import os
import sys
import threading
from pathlib import Path
from typing import Any, NoReturn, Self

import cffi
import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _raw
from ._errors import ERROR_OF_CODE, ArgumentError, StateError

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
FilePath = str | os.PathLike[str]

_FILE_NAMES = {"darwin": "libmeniscus.dylib", "win32": "meniscus.dll"}
_C_TYPES = {"float64": "double[]", "int64": "int64_t[]", "int32": "int32_t[]", "uint8": "char[]"}

ffi: Any = cffi.FFI()
ffi.cdef(_raw.DECLARATIONS)
_path = Path(__file__).with_name(_FILE_NAMES.get(sys.platform, "libmeniscus.so"))
if not _path.exists():
    raise ImportError(f"There is no {_path}. Install meniscus with pip, which compiles it.")
lib: Any = ffi.dlopen(str(_path))


class _Carried(threading.local):
    """What a callback raised. It waits here until the call that this thread made returns."""

    exception: BaseException | None = None


carried = _Carried()


def decode(text: Any) -> str:
    return str(ffi.string(text), "utf-8", "replace")


def library_version() -> str:
    return decode(lib.mns_version())


def _to_c(argument: Any) -> Any:
    if isinstance(argument, Handle):
        return argument._live_pointer()
    if isinstance(argument, np.ndarray) and argument.ndim > 0 and argument.dtype.name in _C_TYPES:
        return ffi.from_buffer(_C_TYPES[argument.dtype.name], argument)
    if isinstance(argument, os.PathLike):
        argument = os.fspath(argument)
    if isinstance(argument, str):
        if "\0" in argument:
            raise ArgumentError(f"{argument!r} holds a NUL character. Remove it.")
        return argument.encode()
    return argument


def call(function: Any, *arguments: Any) -> None:
    try:
        code = function(*map(_to_c, arguments))
    finally:
        exception, carried.exception = carried.exception, None
    if exception is not None:
        try:
            raise exception
        finally:
            # The traceback holds this frame, and a cycle would delay freeing the solver.
            del exception
    if code != _raw.MNS_OK:
        raise ERROR_OF_CODE[code](decode(lib.mns_last_error()))


def result(c_type: str, function: Any, *arguments: Any) -> Any:
    """Calls a function whose last argument is its one output."""
    output = ffi.new(f"{c_type} *")
    call(function, *arguments, output)
    return output[0]


def query(dtype: type[np.generic], function: Any, *arguments: Any) -> NDArray[Any]:
    """Calls a function that ends in (capacity, buffer, length)."""
    buffer = np.empty(result("int64_t", function, *arguments, 0, ffi.NULL), dtype)
    result("int64_t", function, *arguments, buffer.size, buffer)
    return buffer


def query_text(function: Any, *arguments: Any) -> str:
    return query(np.uint8, function, *arguments)[:-1].tobytes().decode()


def rows(array: ArrayLike, dtype: type[np.generic], name: str, *widths: int) -> NDArray[Any]:
    """Checks that an input has shape (n, width), and lays it out as C expects."""
    given = np.asarray(array)
    if given.shape == (0,):
        return np.empty((0, widths[0]), dtype)
    if given.ndim != 2 or given.shape[1] not in widths:
        shapes = " or ".join(f"(n, {width})" for width in widths)
        raise ArgumentError(f"`{name}` has shape {given.shape}, but needs {shapes}.")
    if not np.can_cast(given.dtype, dtype, "same_kind"):
        raise ArgumentError(f"`{name}` holds {given.dtype}, but needs {np.dtype(dtype)}.")
    return np.require(given, dtype, ["C_CONTIGUOUS", "ALIGNED"])


class Handle:
    """Owns an object of the library's.

    Each running call holds a reference to the pointer, so closing never frees it under one.
    """

    _pointer: Any = None

    def _create(self, c_type: str, destroy: Any, create: Any, *arguments: Any) -> Self:
        self._pointer = ffi.gc(result(f"{c_type} *", create, *arguments), destroy)
        return self

    def _live_pointer(self) -> Any:
        pointer = self._pointer
        if pointer is None:
            raise StateError(
                f"This {type(self).__name__} is closed: by close(), at the end of its `with` "
                "block or, for a progress callback's view, when the callback returned."
            )
        return pointer

    def close(self) -> None:
        """Frees the library's memory now, and not only when this object is collected."""
        self._pointer = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            f"A {type(self).__name__} cannot be copied or pickled. Make it anew, or pass a "
            "solver on with save() and Solver.load()."
        )
