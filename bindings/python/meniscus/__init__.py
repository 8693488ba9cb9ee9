"""A finite-element solver for free-surface flow.

`mns_solver_set_force` of the C API is `Solver.set_force`, and so on; the keys are the same.
Points and vectors are NumPy arrays of shape (n, dim), and indices start at 0.
"""

from ._constants import BoundaryKind, Geometry, Method
from ._errors import (
    ArgumentError,
    CallbackError,
    CancelledError,
    ConvergenceError,
    Error,
    FileError,
    InternalError,
    LimitError,
    MeniscusWarning,
    MeshError,
    Retry,
    StateError,
)
from ._library import library_version as _library_version
from ._mesh import Mesh, Outline
from ._solver import Solver
from ._state import Series, State

__version__: str = _library_version()

__all__ = [
    "ArgumentError",
    "BoundaryKind",
    "CallbackError",
    "CancelledError",
    "ConvergenceError",
    "Error",
    "FileError",
    "Geometry",
    "InternalError",
    "LimitError",
    "MeniscusWarning",
    "Mesh",
    "MeshError",
    "Method",
    "Outline",
    "Retry",
    "Series",
    "Solver",
    "State",
    "StateError",
]

# Tracebacks and pickles then name the exceptions as users import them.
for _exception in (Error, MeniscusWarning, Retry, *Error.__subclasses__()):
    _exception.__module__ = __name__
