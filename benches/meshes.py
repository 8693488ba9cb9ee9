"""The Gmsh meshes that both solvers read, and the drop that meniscus meshes itself."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import gmsh

# How fast cells grow with the distance from a finer part of the boundary.
GROWTH = 0.3


@dataclass(frozen=True)
class Mesh:
    """A unit drop. The cells at its surface and contact points are fractions of `size`."""

    shape: Literal["half-disc", "quarter-disc", "hemisphere"]
    size: float
    at_surface: float = 1.0
    at_contact: float = 1.0

    def uniform(self) -> "Mesh":
        return replace(self, at_surface=1.0, at_contact=1.0)

    def argument(self, folder: Path) -> str:
        """The path of the second-order MSH file, made if it is not there yet."""
        name = f"{self.shape}-{self.size:g}-{self.at_surface:g}-{self.at_contact:g}"
        path = folder / f"{name}.msh"
        if not path.exists():
            folder.mkdir(parents=True, exist_ok=True)
            unfinished = folder / "unfinished.msh"
            self._write(unfinished)
            unfinished.replace(path)
        return str(path)

    def _write(self, path: Path) -> None:
        gmsh.initialize(readConfigFiles=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            if self.shape == "hemisphere":
                _add_hemisphere()
            else:
                _add_sector(is_half=self.shape == "half-disc")
            gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
            gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
            gmsh.option.setNumber("Mesh.ElementOrder", 2)
            gmsh.model.mesh.setSizeCallback(self._size_at)
            gmsh.model.mesh.generate(gmsh.model.getDimension())
            gmsh.write(str(path))
        finally:
            gmsh.finalize()

    def _size_at(self, _dim: int, _tag: int, x: float, y: float, z: float, _size: float) -> float:
        depth = abs(1 - (x * x + y * y + z * z) ** 0.5)
        from_contact = ((abs(x) - 1) ** 2 + y * y) ** 0.5
        return min(
            self.size,
            self.size * self.at_surface + GROWTH * depth,
            self.size * self.at_contact + GROWTH * from_contact,
        )


@dataclass(frozen=True)
class Drop:
    """The built-in unit drop. The cells at its contact points are a fraction of `size`."""

    size: float
    at_contact: float = 1.0

    def uniform(self) -> "Drop":
        return replace(self, at_contact=1.0)

    def argument(self, _folder: Path) -> str:
        contact_size = 0 if self.at_contact == 1 else self.size * self.at_contact
        return f"drop:{self.size:g}:{contact_size:g}"


AnyMesh = Mesh | Drop


def _add_sector(is_half: bool) -> None:
    geo = gmsh.model.geo
    centre, right, top = (geo.addPoint(x, y, 0) for x, y in [(0, 0), (1, 0), (0, 1)])
    groups = {"surface": [geo.addCircleArc(right, centre, top)]}
    if is_half:
        left = geo.addPoint(-1, 0, 0)
        groups["surface"].append(geo.addCircleArc(top, centre, left))
        groups["wall"] = [geo.addLine(left, right)]
    else:
        groups["axis"] = [geo.addLine(top, centre)]
        groups["wall"] = [geo.addLine(centre, right)]
    loop = geo.addCurveLoop([curve for curves in groups.values() for curve in curves])
    liquid = geo.addPlaneSurface([loop])
    geo.synchronize()
    for name, curves in groups.items():
        gmsh.model.addPhysicalGroup(1, curves, name=name)
    gmsh.model.addPhysicalGroup(2, [liquid], name="liquid")


def _add_hemisphere() -> None:
    liquid = gmsh.model.occ.addSphere(0, 0, 0, 1, angle1=0)
    gmsh.model.occ.synchronize()
    for _, face in gmsh.model.getEntities(2):
        is_flat = gmsh.model.getType(2, face) == "Plane"
        gmsh.model.addPhysicalGroup(2, [face], name="wall" if is_flat else "surface")
    gmsh.model.addPhysicalGroup(3, [liquid], name="liquid")
