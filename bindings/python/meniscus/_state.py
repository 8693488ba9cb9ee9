"""Reading and writing results."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import FilePath, Floats, Handle, Indices, call, lib, query, query_text, result, rows

_VECTOR_FIELDS = {"position", "normal", "velocity", "velocity_imag"}


class State(Handle):
    """All that can be read from a solver. A progress callback gets one, until it returns.

    Queries return new arrays: of shape (n, dim) for positions, normals and velocities, else (n,).
    """

    @property
    def dim(self) -> int:
        """The number of coordinates of a point."""
        return int(self.get("dim"))

    def get(self, key: str) -> float:
        """Reads a setting, or a result such as "volume", "centroid_x" or "rms_speed"."""
        return float(result("double", lib.mns_solver_get, self, key))

    def get_boundary_value(self, boundary: str, key: str) -> float:
        """Reads a boundary's setting, or a result such as "area", "flow_rate" or "force_x"."""
        return float(result("double", lib.mns_solver_get_boundary_value, self, boundary, key))

    def warnings(self) -> list[str]:
        """The reasons to doubt the last call that computed, which gave each as a warning too."""
        count = int(self.get("warnings"))
        return [query_text(lib.mns_solver_warning, self, index) for index in range(count)]

    def query_surface(self, field: str) -> Floats:
        """A field at the free surface's nodes, which in 2D are in order along it.

        "position", "normal", "velocity", "curvature", "normal_stress" or "shear_stress".
        """
        return self._field(lib.mns_solver_query_surface, field)

    def query_surface_facets(self) -> Indices:
        """A row of indices into the surface's nodes for each facet, in VTK order."""
        indices = query(np.int64, lib.mns_solver_query_surface_facets, self)
        return indices.reshape(-1, 3 if self.dim == 2 else 6)

    def query_mesh(self, field: str) -> Floats:
        """The "position", "velocity" or "pressure" of each node of the present mesh."""
        return self._field(lib.mns_solver_query_mesh, field)

    def query_cells(self) -> Indices:
        """A row of indices into the mesh's nodes for each cell, in VTK order."""
        indices = query(np.int64, lib.mns_solver_query_cells, self)
        return indices.reshape(-1, 6 if self.dim == 2 else 10)

    def query_contact_line(self, boundary: str, field: str) -> Floats:
        """The "position" or "angle" at each node where the free surface meets a boundary."""
        return self._field(lib.mns_solver_query_contact_line, field, boundary)

    def query_mode(self, index: int, field: str) -> Floats:
        """A mode of the last `growth_rates`.

        "displacement" of the surface's nodes or "velocity" of the mesh's, or their imaginary
        parts "displacement_imag" and "velocity_imag".
        """
        return self._field(lib.mns_solver_query_mode, field, index)

    def query_tracers(self, field: str) -> Floats:
        """The "position" or "group" of each tracer."""
        return self._field(lib.mns_solver_query_tracers, field)

    def _field(self, function: Any, field: str, *selectors: object) -> Floats:
        values = query(np.float64, function, self, *selectors, field)
        return values.reshape(-1, self.dim) if field in _VECTOR_FIELDS else values

    def sample(self, field: str, points: ArrayLike) -> tuple[Floats, NDArray[np.bool_]]:
        """The "velocity" or "pressure" at points, and which are in the liquid. Outside, it is 0."""
        places = rows(points, np.float64, "points", self.dim)
        values, inside = np.empty(places.shape), np.empty(len(places), np.int32)
        call(lib.mns_solver_sample, self, field, len(places), places, values, inside)
        return values if field in _VECTOR_FIELDS else values.ravel()[: len(places)], inside != 0

    def picture(self) -> str:
        """The text of an SVG picture. A notebook shows it when a cell ends in a solver."""
        return query_text(lib.mns_solver_picture, self)

    def _repr_svg_(self) -> str | None:
        return None if self._pointer is None else self.picture()

    def write(self, path: FilePath) -> None:
        """Writes .vtu (ParaView), .svg (a picture), .csv (the surface) or .stl (a 3D surface)."""
        call(lib.mns_solver_write, self, path)

    def save(self, path: FilePath) -> None:
        """Writes a checkpoint, which holds everything but callbacks."""
        call(lib.mns_solver_save, self, path)


class Series(Handle):
    """The frames of a run, kept in memory until they are written."""

    def __init__(self) -> None:
        self._create("mns_series", lib.mns_series_destroy, lib.mns_series_create)

    def add(self, state: State) -> None:
        """Copies a frame. `solver.set_progress(series.add)` records every step."""
        call(lib.mns_series_add, self, state)

    def write(self, path: FilePath) -> None:
        """Writes .pvd (ParaView, with a .vtu a frame) or .svg (an animation)."""
        call(lib.mns_series_write, self, path)
