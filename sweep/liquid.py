"""A solver that is spoken to in a family's own units, and works in SI ones."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meniscus import BoundaryKind, Geometry, Mesh, Solver, State

Floats = NDArray[np.float64]
# Makes a mesh, given the unit of length.
Shape = Callable[[float], Mesh]

# The kinds of the boundaries whose names the library does not know.
KINDS = {
    "floor": BoundaryKind.WALL,
    "pipe": BoundaryKind.WALL,
    "patch": BoundaryKind.WALL,
    "mirror": BoundaryKind.SYMMETRY,
    "inlet": BoundaryKind.INFLOW,
    "outlet": BoundaryKind.OUTFLOW,
    "bath": BoundaryKind.OUTFLOW,
}


@dataclass(frozen=True)
class Units:
    length: float
    tension: float
    viscosity: float

    def of(self, key: str, geometry: Geometry) -> float:
        """Of a setting, a result or a field."""
        speed, pressure = self.tension / self.viscosity, self.tension / self.length
        area = self.length ** (1 if geometry == Geometry.PLANAR else 2)
        by_word = {
            ("angle", "inertia", "sharp_edge", "reservoir", "follows", "hold", "tolerance"): 1.0,
            ("position", "centroid", "slip_length"): self.length,
            ("area",): area,
            ("volume",): area * self.length,
            ("flow_rate",): area * speed,
            ("velocity", "speed"): speed,
            ("travel", "cox_voinov", "shape"): 1.0,
            ("time",): self.length / speed,
            ("gravity",): speed**2 / self.length,
            ("pressure", "potential"): pressure,
            ("force",): pressure / self.length,
            ("density",): pressure / speed**2,
            ("tension",): self.tension,
            ("viscosity", "friction"): self.viscosity,
        }
        return next(unit for words, unit in by_word.items() if any(it in key for it in words))


class Liquid:
    """Viscosity, tension and density are 1 unless they are given. `None` leaves one unset."""

    def __init__(
        self, shape: Shape, geometry: Geometry, units: Units, **settings: float | None
    ) -> None:
        mesh = shape(units.length)
        self.solver, self.geometry = Solver(mesh, geometry), geometry
        self.warnings: list[str] = []
        self._unit: Callable[[str], float] = lambda key: units.of(key, geometry)
        for name in KINDS.keys() & mesh.boundary_names():
            self.solver.set_boundary(name, KINDS[name])
        wanted = {"viscosity": 1.0, "surface_tension": 1.0, "density": 1.0} | settings
        self.set(**{key: value for key, value in wanted.items() if value is not None})

    def set(self, **settings: float) -> None:
        for key, value in settings.items():
            self.solver.set(key, value * self._unit(key))

    def set_on(self, boundary: str, **settings: float) -> None:
        for key, value in settings.items():
            self.solver.set_boundary_value(boundary, key, value * self._unit(key))

    def set_inertia(self, density: float) -> None:
        """Gives it inertia, unless the density is 0."""
        if density > 0:
            self.set(inertia=1, density=density)

    def set_weight(self, *per_volume: float) -> None:
        """After the density. A 2D vector's second part points up in 3D too."""
        vector = np.array(per_volume) / self.get("density") * self._unit("gravity")
        self.solver.set_gravity(
            np.insert(vector, 1, 0) if self.solver.dim > len(vector) else vector
        )

    def _in_si(self, key: str, field: Callable[..., ArrayLike]) -> Callable[..., Floats]:
        """`field` takes each coordinate, and gives a scalar or a list of components."""
        unit, length = self._unit(key), self._unit("position")
        return lambda at, _: unit * np.transpose(np.asarray(field(*at.T / length), np.float64))

    def set_field(self, name: str, field: Callable[..., ArrayLike], boundary: str = "") -> None:
        getattr(self.solver, f"set_{name}")(*[boundary] * bool(boundary), self._in_si(name, field))

    def set_wall_field(self, key: str, field: Callable[..., ArrayLike]) -> None:
        self.solver.set_boundary_field("wall", key, self._in_si(key, field))

    def get(self, key: str, state: State | None = None) -> float:
        return (state or self.solver).get(key) / self._unit(key)

    def get_on(self, boundary: str, key: str, state: State | None = None) -> float:
        return (state or self.solver).get_boundary_value(boundary, key) / self._unit(key)

    def surface(self, field: str = "position") -> Floats:
        return self.solver.query_surface(field) / self._unit(field)

    def line(self, boundary: str) -> Floats:
        return self.solver.query_contact_line(boundary, "position") / self._unit("position")

    def solve(self) -> None:
        self.solver.solve()
        self.warnings += self.solver.warnings()

    def advance(self, end: float) -> None:
        self.solver.advance(end * self._unit("time"))
        self.warnings += self.solver.warnings()

    def record(self, end: float, *readings: Callable[[State], float]) -> Floats:
        """Advances. Gives the times, then each reading, at the start and after every step."""
        rows: list[list[float]] = []

        def note(state: State) -> None:
            rows.append([self.get("time", state), *(it(state) for it in readings)])

        note(self.solver)
        self.solver.set_progress(note)
        self.advance(end)
        self.solver.set_progress(None)
        return np.array(rows).T

    def rightmost_rate(self) -> complex:
        rate = complex(self.solver.growth_rates(1)[0]) * self._unit("time")
        self.warnings += self.solver.warnings()
        return rate

    def energy(self, state: State, weight: float = 0.0, wetting: float = 0.0) -> float:
        """Kinetic, potential and capillary. `wetting` is cos θ on the boundary "wall"."""
        kinetic = 0.5 * self.get("inertia", state) * self.get("density", state)
        height = self.get("centroid_z" if state.dim == 3 else "centroid_y", state)
        per_volume = kinetic * self.get("rms_speed", state) ** 2 + weight * height
        area = self.get("surface_area", state)
        area -= wetting * self.get_on("wall", "area", state) if wetting else 0.0
        return per_volume * self.get("volume", state) + self.get("surface_tension", state) * area
