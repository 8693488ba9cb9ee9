"""Starting shapes."""

import itertools
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from meniscus import Geometry, Mesh, Outline

from .liquid import Floats, Shape

Cells = tuple[float, float]
Parts = Sequence[tuple[str, ArrayLike]]


def outlined(parts: Parts, cells: Cells, dry: Parts = ()) -> Shape:
    """A part with many points is a smooth curve. The `dry` ones are polygons."""

    def mesh(length: float) -> Mesh:
        outline = Outline()
        for name, part in parts:
            points = length * np.asarray(part, np.float64)
            (outline.add_curve if len(points) > 8 else outline.add_polygon)(name, points)
        for name, part in dry:
            outline.add_dry_polygon(name, length * np.asarray(part, np.float64))
        return Mesh.from_outline(outline, length * cells[0], length * cells[1])

    return mesh


def polygon(sides: Sequence[tuple[str, float, float]], cells: Cells) -> Shape:
    """Each side is a name and the corner where it starts."""
    pairs = zip(sides, [*sides[1:], sides[0]], strict=True)
    return outlined([(side[0], [side[1:], following[1:]]) for side, following in pairs], cells)


def rectangle(width: float, height: float, names: str, cells: Cells) -> Shape:
    """The names are of its bottom, right, top and left."""
    xs, ys = (0, width, width, 0), (0, 0, height, height)
    return polygon(list(zip(names.split(), xs, ys, strict=True)), cells)


def cap(geometry: Geometry, base_radius: float, angle: float, cells: Cells) -> Shape:
    return lambda it: Mesh.drop(geometry, it * base_radius, angle, it * cells[0], it * cells[1])


def polar(radius: Callable[[Floats], ArrayLike], geometry: Geometry) -> Floats:
    """A closed curve by its angle from the y axis, or about an axis its right half."""
    is_whole = geometry == Geometry.PLANAR
    angles = np.linspace(0, np.pi * (1 + is_whole), 121)
    points: Floats = (np.asarray(radius(angles)) * [np.sin(angles), np.cos(angles)]).T
    points[-1] = points[0] if is_whole else (0, points[-1, 1])
    return points


def free_body(curves: Sequence[Floats], geometry: Geometry, cells: Cells) -> Shape:
    axis = (
        [] if geometry == Geometry.PLANAR else [("axis", np.array([curves[-1][-1], curves[0][0]]))]
    )
    return outlined([*(("surface", it) for it in curves), *axis], cells)


def box(extents: Sequence[float], counts: Sequence[int], names: str) -> Shape:
    """Kuhn's six tetrahedra in each brick. The names are of the low and high side along x, y, z."""
    index = np.arange(np.prod(np.add(counts, 1))).reshape(np.add(counts, 1))
    places = np.indices(index.shape).reshape(3, -1).T
    paths = [
        np.cumsum([(0, 0, 0), *it], axis=0) for it in itertools.permutations(np.eye(3, dtype=int))
    ]
    cells = np.array([index[tuple((at + it).T)] for at in np.ndindex(*counts) for it in paths])
    faces = cells[:, list(itertools.combinations(range(4), 3))].reshape(-1, 3)

    def mesh(length: float) -> Mesh:
        made = Mesh(length * places * np.divide(extents, counts), cells)
        for (axis, end), name in zip(np.ndindex(3, 2), names.split(), strict=True):
            made.add_boundary(name, faces[(places[faces, axis] == end * counts[axis]).all(axis=1)])
        return made

    return mesh


def with_stl_wall(shape: Shape, height: Callable[[Floats], Floats], reach: float) -> Shape:
    """Its "wall" is read from a binary STL file, at a height that depends on the radius."""
    r, turn = np.meshgrid(np.linspace(0, reach, 60), np.linspace(0, 2 * np.pi, 73))
    at = np.stack([r * np.cos(turn), r * np.sin(turn), height(r)], axis=-1)
    a, b, c, d = at[:-1, :-1], at[:-1, 1:], at[1:, 1:], at[1:, :-1]
    corners = np.stack([np.stack([a, b, c], axis=2), np.stack([a, c, d], axis=2)]).reshape(-1, 9)

    def mesh(length: float) -> Mesh:
        made, records = shape(length), np.zeros(len(corners), "3<f4, 9<f4, <u2")
        records["f1"] = length * corners
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "wall.stl")
            path.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
            made.read_wall("wall", path)
        return made

    return mesh
