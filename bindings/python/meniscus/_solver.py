"""Setting a problem up and solving it."""

import operator
import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._callbacks import Field, Log, Progress, field_callback, log_callback, progress_callback
from ._constants import BoundaryKind, Geometry
from ._errors import ArgumentError, MeniscusWarning
from ._library import FilePath, call, ffi, lib, rows
from ._mesh import Mesh
from ._state import State


class Solver(State):
    """A liquid with its settings, callbacks and present state.

    A field is a function of `(points, time)`, with points of shape (n, dim). It returns shape
    (n, dim) for a vector and (n,) for a scalar, or one value for all points. Setting `None`
    removes a callback. What a callback raises ends the running call, and is raised from it.
    A call that succeeds with a doubtful result gives a `MeniscusWarning`.
    """

    _callbacks: dict[str, list[Any]]

    def __init__(self, mesh: Mesh, geometry: Geometry) -> None:
        """Copies the mesh. Boundaries called "wall", "surface" and "axis" get those kinds."""
        self._make(lib.mns_solver_create, mesh, geometry)

    @classmethod
    def load(cls, path: FilePath) -> Self:
        """Reads a checkpoint. Set the callbacks again before going on."""
        return cls.__new__(cls)._make(lib.mns_solver_load, path)

    def _make(self, create: Any, *arguments: Any) -> Self:
        self._create("mns_solver", lib.mns_solver_destroy, create, *arguments)
        self._callbacks = {}
        self.set_progress(None)
        return self

    def set(self, key: str, value: float) -> None:
        """Changes a setting, such as "viscosity", "surface_tension", "load" or "inertia"."""
        call(lib.mns_solver_set, self, key, value)

    def set_boundary(self, boundary: str, kind: BoundaryKind) -> None:
        """Gives a boundary its kind."""
        call(lib.mns_solver_set_boundary, self, boundary, kind)

    def set_boundary_value(self, boundary: str, key: str, value: float) -> None:
        """Changes a boundary's setting, such as "contact_angle", "slip_length" or "pressure"."""
        call(lib.mns_solver_set_boundary_value, self, boundary, key, value)

    def unset_boundary_value(self, boundary: str, key: str) -> None:
        """Gives a boundary's setting its default back."""
        call(lib.mns_solver_unset_boundary_value, self, boundary, key)

    def set_gravity(self, gravity: ArrayLike) -> None:
        """Sets the acceleration of gravity: dim numbers."""
        vector = np.array(gravity, np.float64)
        if vector.shape != (self.dim,):
            raise ArgumentError(f"`gravity` has shape {vector.shape}, but needs ({self.dim},).")
        call(lib.mns_solver_set_gravity, self, vector)

    def set_force(self, force: Field | None) -> None:
        """Sets a force per volume: a vector."""
        self._set_field("force", force, (self.dim,), lib.mns_solver_set_force)

    def set_potential(self, potential: Field | None) -> None:
        """Sets a potential energy per volume: a scalar. It shapes the surface but stirs nothing."""
        self._set_field("potential", potential, (), lib.mns_solver_set_potential)

    def set_tension(self, tension: Field | None) -> None:
        """Sets a varying surface tension: a positive scalar. It drives Marangoni flow."""
        self._set_field("tension", tension, (), lib.mns_solver_set_tension)

    def set_surface_pressure(self, pressure: Field | None) -> None:
        """Sets the pressure of the gas on the free surface: a scalar."""
        self._set_field("surface pressure", pressure, (), lib.mns_solver_set_surface_pressure)

    def set_traction(self, traction: Field | None) -> None:
        """Sets a force per area on the free surface: a vector."""
        self._set_field("traction", traction, (self.dim,), lib.mns_solver_set_traction)

    def set_boundary_velocity(self, boundary: str, velocity: Field | None) -> None:
        """Sets the velocity of a moving wall or an inflow: a vector."""
        setter = lib.mns_solver_set_boundary_velocity
        self._set_field(f"{boundary!r} velocity", velocity, (self.dim,), setter, boundary)

    def set_boundary_field(self, boundary: str, key: str, field: Field | None) -> None:
        """Makes a boundary's key vary in space and time, or gives a wall its "shape": a scalar."""
        setter = lib.mns_solver_set_boundary_field
        self._set_field(f"{boundary!r} {key}", field, (), setter, boundary, key)

    def set_initial_velocity(self, velocity: Field) -> None:
        """Sets the velocity that a run with "inertia" starts from: a vector."""
        callback = field_callback(velocity, "initial velocity", self.dim, (self.dim,))
        call(lib.mns_solver_set_initial_velocity, self, callback, ffi.NULL)

    def set_log(self, log: Log | None) -> None:
        """Sets the receiver of a line for each iteration or time step, such as `print`."""
        _check_callable(log, "log")
        callback = ffi.NULL if log is None else log_callback(log)
        self._install("log", callback, lib.mns_solver_set_log)

    def set_progress(self, progress: Progress | None) -> None:
        """Sets a function that gets a `State` after each iteration, followed state or time step.

        A long call also shows it the last state again, about every 0.8 s.
        If it returns True, the running call raises `CancelledError`, and can be repeated to resume.
        """
        _check_callable(progress, "progress")
        self._install("progress", progress_callback(progress), lib.mns_solver_set_progress)

    def _set_field(
        self, name: str, field: Field | None, shape: tuple[int, ...], *setter: Any
    ) -> None:
        _check_callable(field, name)
        callback = ffi.NULL if field is None else field_callback(field, name, self.dim, shape)
        self._install(name, callback, *setter)

    def _install(self, name: str, callback: Any, setter: Any, *arguments: Any) -> None:
        # Wherever this is interrupted, the callback that the library holds is still alive.
        kept = self._callbacks.setdefault(name, [])
        kept.append(callback)
        call(setter, self, *arguments, callback, ffi.NULL)
        del kept[:-1]

    def _compute(self, function: Any, *arguments: Any, output: str | None = None) -> Any:
        """Makes a call that computes, and gives its warnings. `output` is its result's C type."""
        # A callback may close this solver, so a second handle keeps the warnings readable.
        with State() as held:
            held._pointer = self._live_pointer()
            outputs = [] if output is None else [ffi.new(f"{output} *")]
            call(function, held, *arguments, *outputs)
            texts = held.warnings()
        for text in texts:
            # Past this method and the public one, to the host's own line.
            warnings.warn(text, MeniscusWarning, stacklevel=3)
        return outputs[0][0] if outputs else None

    def step(self) -> bool:
        """Takes one iteration toward the stationary state, and tells whether that is reached."""
        return bool(self._compute(lib.mns_solver_step, output="int32_t"))

    def solve(self) -> None:
        """Finds the stationary shape and flow, starting from the present state."""
        self._compute(lib.mns_solver_solve)

    def follow(self, end_load: float) -> bool:
        """Follows stationary states as "load" moves to `end_load`. True if a fold stopped it."""
        return bool(self._compute(lib.mns_solver_follow, end_load, output="int32_t"))

    def advance(self, end_time: float) -> None:
        """Integrates in time, with steps of its own choice, exactly to `end_time`."""
        self._compute(lib.mns_solver_advance, end_time)

    def time_step(self, duration: float) -> None:
        """Takes one time step of exactly this duration, with no error control."""
        self._compute(lib.mns_solver_time_step, duration)

    def growth_rates(self, count: int) -> NDArray[np.complex128]:
        """The rightmost growth rates of the stationary state. A positive real part is unstable."""
        real, imag = np.empty((2, max(operator.index(count), 0)))
        self._compute(lib.mns_solver_growth_rates, count, real, imag)
        return np.asarray(real + 1j * imag, np.complex128)

    def estimate_error(self, key: str) -> float:
        """Estimates the absolute discretisation error of a result of `get`."""
        return float(self._compute(lib.mns_solver_estimate_error, key, output="double"))

    def add_tracers(self, points: ArrayLike, group: int = 0) -> None:
        """Adds tracers at points of shape (n, dim) in the liquid. `group` labels them."""
        places = rows(points, np.float64, "points", self.dim)
        call(lib.mns_solver_add_tracers, self, len(places), places, group)

    def clear_tracers(self) -> None:
        """Removes all tracers."""
        call(lib.mns_solver_clear_tracers, self)

    def advect_tracers(self, duration: float) -> None:
        """Carries the tracers through the present flow, which stays as it is."""
        call(lib.mns_solver_advect_tracers, self, duration)


def _check_callable(callback: object, name: str) -> None:
    if callback is not None and not callable(callback):
        raise TypeError(f"The {name} must be a function or None, not {type(callback).__name__}.")
