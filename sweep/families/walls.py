"""Contact lines that pass bends and borders, or move by a law. Each must be right to 1 %."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from meniscus import Geometry

from .. import shapes, young_laplace
from ..liquid import Floats, Liquid, Shape
from ..trial import Trial

TOLERANCE = 0.01
PLANAR, THREE_D = Geometry.PLANAR, Geometry.THREE_D


def _volume(
    geometry: Geometry, height: Callable[[float], float], radius: float, slope: float
) -> float:
    """Between a wall and the cap that meets it at a radius and a slope. A planar one is a half."""
    size = radius / young_laplace.cap(geometry, abs(slope), 1).radius
    cap = np.sign(slope) * (size**2 / 2 if geometry == PLANAR else size**3)

    def ring(x: float) -> float:
        return (1 if geometry == PLANAR else 2 * np.pi * x) * (height(radius) - height(x))

    return float(cap + quad(ring, 0, radius, points=[min(1, radius)])[0])


def _half_drop(trial: Trial, wall: shapes.Parts, slope: float, dry: shapes.Parts = ()) -> Shape:
    """The wall runs from the axis to a contact point, where the surface has this slope."""
    radius, level = np.asarray(wall[-1][1], np.float64)[-1]
    turns = np.linspace(slope, 0, 41)
    arc = np.column_stack([np.sin(turns), np.cos(turns) - np.cos(slope)]) * radius / np.sin(slope)
    arc += [0, level]
    parts = [*wall, ("surface", arc), ("axis", np.array([arc[-1], (0, 0)]))]
    return shapes.outlined(parts, trial.cells(0.06, 0.15), dry)


def _bent(height: Callable[[float], float], start: float, end: float) -> shapes.Parts:
    """A stretch of a wall that has its one bend at a radius of 1."""
    return [("wall", [(x, height(x)) for x in (start, *[1] * (start < 1 < end), end)])]


def _settle(trial: Trial, liquid: Liquid, *walls: str, may_step: bool = True) -> None:
    if may_step and trial.choice("is_in_time", False, False, True):
        slip = trial.decades("slip_length", 0.02, 0.3)
        for wall in walls:
            liquid.set_on(wall, slip_length=slip)
        liquid.set(time_tolerance=1e-3)
        liquid.advance(100)
        liquid.advance(3000)
    else:
        liquid.solve()


def _expect_reach(trial: Trial, liquid: Liquid, radius: float) -> None:
    if liquid.solver.dim == 3:
        centre = [liquid.get("centroid_x"), liquid.get("centroid_y")]
        found = np.hypot(*(liquid.line("wall")[:, :2] - centre).T).mean()
    else:
        found = liquid.surface()[0, 0]
    trial.expect("the line's radius", found, radius, TOLERANCE * radius)


def pillar(trial: Trial) -> None:
    """Gibbs's rule: a cap on the top, on the edge or on the flank, from either side of the edge."""
    geometry, angle = trial.plane_geometry(), trial.angle("angle", 30, 80)
    turn, first = trial.angle("turn", 10, 45), trial.choice("first_radius", 0.6, 1.0, 1.3)
    radius = trial.choice("radius", trial.uniform("top", 0.5, 1), 1, trial.uniform("flank", 1, 1.5))
    slope = angle + turn * (trial.uniform("share", 0, 1) if radius == 1 else radius > 1)

    def height(x: float) -> float:
        return -max(x - 1, 0) * float(np.tan(turn))

    shape = _half_drop(
        trial, _bent(height, 0, first), angle + turn * (first > 1), _bent(height, first, 3)
    )
    liquid = trial.liquid(shape, geometry, target_volume=_volume(geometry, height, radius, slope))
    liquid.set_on("wall", contact_angle=angle)
    _settle(trial, liquid, "wall")
    _expect_reach(trial, liquid, radius)


def funnel(trial: Trial) -> None:
    """A meniscus that is drained or filled past the corner between a cone and a steeper one."""
    geometry, angle = trial.plane_geometry(), trial.angle("angle", 70, 120)
    lower, turn = trial.angle("lower_slope", 15, 40), trial.angle("turn", 5, 25)
    radii = trial.uniform("inner", 0.4, 0.65), trial.uniform("outer", 1.25, 1.7)
    first, radius = radii[:: trial.choice("is_filled", 1, -1)]

    def height(x: float) -> float:
        return float(min(x, 1) * np.tan(lower) + max(x - 1, 0) * np.tan(lower + turn))

    def slope(x: float) -> float:
        return angle - lower - turn * (x > 1)

    shape = _half_drop(trial, _bent(height, 0, first), slope(first), _bent(height, first, 3))
    volume = _volume(geometry, height, radius, slope(radius))
    liquid = trial.liquid(shape, geometry, target_volume=volume)
    liquid.set_on("wall", contact_angle=angle)
    _settle(trial, liquid, "wall")
    _expect_reach(trial, liquid, radius)


def _spot(trial: Trial) -> tuple[float, float, float, float]:
    """The angles in and around a round spot of radius 1, and a cap's radius and angle there."""
    inner = trial.angle("inner_angle", 30, 90)
    outer = inner + trial.angle("step", 5, 55)
    radius = trial.choice("radius", trial.uniform("in", 0.6, 1), 1, 1, trial.uniform("out", 1, 1.4))
    share = trial.uniform("share", 0, 1) if radius == 1 else radius > 1
    return inner, outer, radius, inner + share * (outer - inner)


def spot(trial: Trial) -> None:
    """Gibbs's rule at a border, which is that of two walls or a step in a field."""
    geometry, (inner, outer, radius, slope) = trial.plane_geometry(), _spot(trial)
    first, is_field = trial.choice("first_radius", 0.7, 1.3), trial.choice("is_field", False, True)
    wall: shapes.Parts = [("wall", [(0, 0), (first, 0)])]
    dry: shapes.Parts = []
    if not is_field:
        wall = [
            ("patch", [(0, 0), (min(first, 1), 0)]),
            *[("wall", [(1, 0), (first, 0)])] * (first > 1),
        ]
        dry = [("patch", [(first, 0), (1, 0)]), ("wall", [(1, 0), (3, 0)])] * (first < 1)
    shape = _half_drop(trial, wall, trial.angle("first_angle", 50, 120), dry)
    volume = _volume(geometry, lambda _: 0, radius, slope)
    liquid = trial.liquid(shape, geometry, target_volume=volume)
    if is_field:
        liquid.set_wall_field("contact_angle", lambda x, _: np.where(abs(x) < 1, inner, outer))
    else:
        liquid.set_on("patch", contact_angle=inner)
        liquid.set_on("wall", contact_angle=outer)
    _settle(trial, liquid, *["wall", "patch"][: 2 - is_field])
    _expect_reach(trial, liquid, radius)


def spot_3d(trial: Trial) -> None:
    """The same for a whole drop, on a step in a field."""
    (inner, outer, radius, slope), first = _spot(trial), trial.uniform("first_radius", 0.7, 1.3)
    shape = shapes.cap(THREE_D, first, trial.angle("first_angle", 60, 110), (0.3 * first, 0))
    volume = _volume(THREE_D, lambda _: 0, radius, slope)
    liquid = trial.liquid(shape, THREE_D, target_volume=volume)
    liquid.set_wall_field(
        "contact_angle", lambda x, y, _: np.where(np.hypot(x, y) < 1, inner, outer)
    )
    liquid.solve()
    _expect_reach(trial, liquid, radius)


def dish(trial: Trial) -> None:
    """A cap whose line has climbed the dry rim of a dish, given as a field or an STL file."""
    geometry = Geometry[trial.choice("geometry", "AXISYMMETRIC", "THREE_D")]
    bend, radius = trial.decades("bend", 0.1, 1), trial.uniform("radius", 1.1, 1.5)
    angle, is_round = trial.angle("angle", 55, 120), geometry == Geometry.AXISYMMETRIC

    def height(r: Floats) -> Floats:
        return np.asarray(bend * np.maximum(r - 1, 0) ** 3)

    def volume_at(line: float) -> float:
        slope = angle - np.arctan(3 * bend * (line - 1) ** 2)
        return _volume(geometry, lambda r: float(height(np.array(r))), line, slope)

    # On a steep rim several caps have one volume, and the line stops at the first.
    volume = volume_at(radius)
    radius = next((it for it in np.arange(1, radius, 2e-3) if volume_at(it) > volume), radius)
    shape = shapes.cap(geometry, 0.9, angle, trial.cells(0.06, 0.15) if is_round else (0.25, 0))
    is_file = not is_round and trial.choice("is_file", False, True)
    shape = shapes.with_stl_wall(shape, height, 2.5) if is_file else shape
    liquid = trial.liquid(shape, geometry, target_volume=volume)
    liquid.set_on("wall", contact_angle=angle)
    if not is_file:
        liquid.set_wall_field("shape", lambda *x: x[-1] - height(np.linalg.norm(x[:-1], axis=0)))
    _settle(trial, liquid, "wall", may_step=is_round)
    _expect_reach(trial, liquid, radius)


def block(trial: Trial) -> None:
    """The energy of the cap, or of the sphere, that a brick of liquid becomes."""
    extents = [trial.uniform("length", 1, 2), 1, trial.uniform("height", 0.6, 1.5)]
    counts = [round(it / trial.uniform("cell_size", 0.25, 0.35)) for it in extents]
    angle = trial.choice("angle", np.pi, *[trial.angle("wall_angle", 25, 155)] * 3)
    floor = "wall" if angle < np.pi else "surface"
    liquid = trial.liquid(shapes.box(extents, counts, "surface " * 4 + floor + " surface"), THREE_D)
    if angle < np.pi:
        liquid.set_on("wall", contact_angle=angle)
    liquid.solve()
    cosine, volume = np.cos(angle), np.prod(extents)
    exact = np.cbrt(9 * np.pi * (2 + cosine) * (1 - cosine) ** 2 * volume**2)
    energy = liquid.energy(liquid.solver, wetting=cosine * (angle < np.pi))
    trial.expect("the energy", energy, exact, 0.1 * TOLERANCE * exact)


def rolled_puddle(trial: Trial) -> None:
    """The depth of a wide puddle at 180°, which has rolled out over its pinned line."""
    bond = trial.decades("bond", 20, 100)
    shape = shapes.cap(PLANAR, 1, trial.angle("first_angle", 70, 120), (0.4 / np.sqrt(bond), 0))
    liquid = trial.liquid(shape, PLANAR)
    liquid.set_weight(0, -bond)
    liquid.solve()
    liquid.warnings = [it for it in liquid.warnings if "has rolled" not in it]
    trial.expect("the depth", liquid.surface()[:, 1].max() * np.sqrt(bond), 2, 2 * TOLERANCE)


def dynamic_spreading(trial: Trial) -> None:
    """The cap's own equation, for a line whose law resists far more than the bulk does."""
    geometry, first = trial.plane_geometry(), trial.angle("first_angle", 50, 120)
    angle = trial.angle("angle", 35, 110)
    friction, logarithm = trial.decades("friction", 2e3, 1e5, 0.4), trial.decades("log", 300, 1e4)
    logarithm *= friction == 0 or trial.choice("has_both", False, True)
    liquid = trial.liquid(shapes.cap(geometry, 1, first, trial.cells(0.1, 0.25)), geometry)
    liquid.set_on(
        "wall", contact_angle=angle, slip_length=10, line_friction=friction, cox_voinov=logarithm
    )
    volume, span = liquid.get("volume"), 0.3 * (friction + 3 * logarithm)

    def radius(slope: float) -> float:
        return young_laplace.cap(geometry, slope, volume).radius

    def excess(speed: float, slope: float) -> float:
        inner = np.arccos(np.clip(np.cos(angle) - friction * speed, -1, 1))
        return float(inner**3 + 9 * logarithm * speed - slope**3)

    def rate(_: float, slopes: Floats) -> float:
        speed = brentq(excess, -30 / span, 30 / span, (slopes[0],), xtol=1e-12 / span)
        return float(speed * 2e-5 / (radius(slopes[0] + 1e-5) - radius(slopes[0] - 1e-5)))

    exact = radius(solve_ivp(rate, (0, span), [first], rtol=1e-6).y[0, -1])
    liquid.advance(span)
    found = abs(liquid.line("wall")[:, 0]).mean()
    trial.expect("the radius", found, exact, TOLERANCE * max(abs(exact - 1), 0.1))


def travelling_drop(trial: Trial) -> None:
    """The speed at which steps in time come to carry it down a slope."""
    angle, margin = trial.angle("angle", 50, 110), trial.angle("half_hysteresis", -10, 12)
    slip, friction = (
        trial.decades("slip_length", 0.03, 0.5),
        trial.decades("friction", 0.1, 10, 0.5),
    )
    pull, density = trial.uniform("pull", 0.02, 0.3), trial.decades("laplace", 0.1, 5, zeros=0.6)
    margin, shape = max(margin, 0), shapes.cap(PLANAR, 1, angle, trial.cells(0.1, 0.2))
    pull += np.cos(angle - margin) - np.cos(angle + margin)
    liquid, stepped = trial.liquid(shape, PLANAR, travel=1), trial.reference(shape, PLANAR)
    for it in (liquid, stepped):
        it.set_inertia(density)
        it.set_on("wall", receding_angle=angle - margin, advancing_angle=angle + margin)
        it.set_on("wall", slip_length=slip, line_friction=friction)
        it.set_weight(pull / it.get("volume"), 0)
    stepped.advance(150)
    before = stepped.get("centroid_x")
    stepped.advance(160)
    speed = (stepped.get("centroid_x") - before) / 10
    liquid.solve()
    trial.expect("the speed", liquid.get("travel_speed_x"), speed, TOLERANCE * speed)


FAMILIES = [
    pillar,
    funnel,
    spot,
    spot_3d,
    dish,
    block,
    rolled_puddle,
    dynamic_spreading,
    travelling_drop,
]
