"""The liquid's starting shape."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ._constants import Geometry
from ._library import FilePath, Handle, call, lib, query_text, result, rows


class Outline(Handle):
    """The border of a plane region, in named parts that join end to end into closed loops."""

    def __init__(self) -> None:
        self._create("mns_outline", lib.mns_outline_destroy, lib.mns_outline_create)

    def add_polygon(self, name: str, points: ArrayLike) -> None:
        """Adds straight sides through points of shape (n, 2) to the boundary called `name`."""
        corners = rows(points, np.float64, "points", 2)
        call(lib.mns_outline_add_polygon, self, name, len(corners), corners)

    def add_curve(self, name: str, points: ArrayLike) -> None:
        """Adds a spline through points of shape (n, 2) to the boundary called `name`."""
        knots = rows(points, np.float64, "points", 2)
        call(lib.mns_outline_add_curve, self, name, len(knots), knots)

    def add_dry_polygon(self, name: str, points: ArrayLike) -> None:
        """Adds straight sides to a wall beyond the liquid, from a contact point or a dry part."""
        corners = rows(points, np.float64, "points", 2)
        call(lib.mns_outline_add_dry_polygon, self, name, len(corners), corners)

    def add_dry_curve(self, name: str, points: ArrayLike) -> None:
        """The same for a spline."""
        knots = rows(points, np.float64, "points", 2)
        call(lib.mns_outline_add_dry_curve, self, name, len(knots), knots)


class Mesh(Handle):
    """Triangles or tetrahedra, with named boundaries."""

    def __init__(self, coordinates: ArrayLike, cells: ArrayLike) -> None:
        """Takes nodes of shape (n, dim), and a row of node indices a cell, in VTK order."""
        nodes = rows(coordinates, np.float64, "coordinates", 2, 3)
        count, dim = nodes.shape
        indices = rows(cells, np.int64, "cells", *((3, 6) if dim == 2 else (4, 10)))
        self._make(lib.mns_mesh_create, dim, count, nodes, *indices.shape, indices)

    @classmethod
    def drop(
        cls,
        geometry: Geometry,
        base_radius: float,
        contact_angle: float,
        cell_size: float,
        contact_cell_size: float = 0.0,
    ) -> Self:
        """A cap on a wall, with the boundaries "surface", "wall" and, if axisymmetric, "axis"."""
        shape = (geometry, base_radius, contact_angle)
        return cls.__new__(cls)._make(
            lib.mns_mesh_create_drop, *shape, cell_size, contact_cell_size
        )

    @classmethod
    def from_outline(
        cls, outline: Outline, cell_size: float, corner_cell_size: float = 0.0
    ) -> Self:
        """Fills an outline with triangles. Each name in it becomes a boundary."""
        sizes = (cell_size, corner_cell_size)
        return cls.__new__(cls)._make(lib.mns_mesh_from_outline, outline, *sizes)

    @classmethod
    def read(cls, path: FilePath) -> Self:
        """Reads a Gmsh MSH file. Its physical groups become boundaries."""
        return cls.__new__(cls)._make(lib.mns_mesh_read, path)

    def _make(self, create: Any, *arguments: Any) -> Self:
        return self._create("mns_mesh", lib.mns_mesh_destroy, create, *arguments)

    def add_boundary(self, name: str, facets: ArrayLike) -> None:
        """Names facets on the border. Each is a row of the indices of its dim corners."""
        corners = rows(facets, np.int64, "facets", int(self.get("dim")))
        call(lib.mns_mesh_add_boundary, self, name, len(corners), corners)

    def read_wall(self, boundary: str, path: FilePath) -> None:
        """Takes the shape of a wall in 3D, dry parts included, from an STL file."""
        call(lib.mns_mesh_read_wall, self, boundary, path)

    def get(self, key: str) -> float:
        """Reads "dim", "nodes", "cells", "volume" or "boundaries"."""
        return float(result("double", lib.mns_mesh_get, self, key))

    def boundary_names(self) -> list[str]:
        """The names that a solver's calls on boundaries take."""
        count = int(self.get("boundaries"))
        return [query_text(lib.mns_mesh_boundary_name, self, index) for index in range(count)]
