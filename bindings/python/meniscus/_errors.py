"""An exception for each of the library's error codes, and a category for its warnings."""

from . import _raw


class Error(Exception):
    """A failed call. The solver keeps its last valid state."""


class ArgumentError(Error, ValueError):
    """A value, key, array shape or combination of settings is not allowed."""


class MeshError(Error):
    """A mesh, or a mesh file's content, is broken or unsupported."""


class FileError(Error, OSError):
    """A file could not be read or written, or a checkpoint is damaged."""


class CallbackError(Error):
    """A field callback gave values that are not usable."""


class ConvergenceError(Error):
    """No valid, converged state was found."""


class LimitError(Error):
    """A size or memory limit would be passed."""


class StateError(Error):
    """The call does not fit the object's present state, or the object is busy or closed."""


class CancelledError(Error):
    """The progress callback asked to stop. Repeat the call to resume."""


class InternalError(Error):
    """A fault in the library. Please report it, and discard the object."""


class MeniscusWarning(UserWarning):
    """A call succeeded, but there is a reason to doubt its result."""


class Retry(Exception):
    """Raised by a field callback that has no value at a point: the solver tries a shorter step."""


ERROR_OF_CODE: dict[int, type[Error]] = {
    _raw.MNS_ERR_ARGUMENT: ArgumentError,
    _raw.MNS_ERR_MESH: MeshError,
    _raw.MNS_ERR_IO: FileError,
    _raw.MNS_ERR_CALLBACK: CallbackError,
    _raw.MNS_ERR_NO_CONVERGENCE: ConvergenceError,
    _raw.MNS_ERR_LIMIT: LimitError,
    _raw.MNS_ERR_STATE: StateError,
    _raw.MNS_ERR_CANCELLED: CancelledError,
    _raw.MNS_ERR_INTERNAL: InternalError,
}
