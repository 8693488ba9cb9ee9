"""Liquids at rest. Each must be right to 1 % of its size."""

import numpy as np
from scipy.integrate import solve_bvp

from meniscus import Geometry

from .. import shapes, young_laplace
from ..liquid import Floats, Liquid
from ..trial import Trial

TOLERANCE = 0.01
# The Bond numbers past which a pinned half disc or hemisphere cannot hang.
FOLDS = {Geometry.PLANAR: 3.209133, Geometry.AXISYMMETRIC: 2.946075}


def _drop_on_floor(
    trial: Trial,
    geometry: Geometry,
    apex_jump: float,
    angles: tuple[float, float],
    cells: shapes.Cells,
) -> None:
    """In capillary lengths, from a cap of another angle and volume."""
    exact = young_laplace.from_apex(geometry, apex_jump, 1.0, angles[1])
    first = young_laplace.cap(geometry, angles[0], exact.volume * trial.decades("fill", 0.5, 2))
    size = young_laplace.cap(geometry, np.pi / 2, first.volume).radius
    shape = shapes.cap(geometry, first.radius, angles[0], (size * cells[0], size * cells[1]))
    liquid = trial.liquid(shape, geometry, target_volume=exact.volume)
    liquid.set_on("wall", contact_angle=angles[1])
    liquid.set_weight(0, -1)
    liquid.solve()
    line = liquid.line("wall")[:, :-1]
    radius = line.max() if geometry == Geometry.AXISYMMETRIC else np.ptp(line[:, 0]) / 2
    trial.expect("the radius", radius, exact.radius, TOLERANCE * max(exact.radius, exact.height))
    trial.expect(
        "the height", liquid.surface()[:, -1].max(), exact.height, 2 * TOLERANCE * exact.height
    )


def sessile_drop(trial: Trial) -> None:
    """The Young–Laplace equation."""
    angles = trial.angle("first_angle", 20, 160), trial.angle("angle", 5, 175)
    jump = trial.decades("apex_jump", 0.3, 30)
    _drop_on_floor(trial, trial.plane_geometry(), jump, angles, trial.cells(0.04, 0.25))


def puddle(trial: Trial) -> None:
    """The Young–Laplace equation, up to 16 capillary lengths in radius."""
    angles = trial.angle("first_angle", 20, 120), trial.angle("angle", 15, 170)
    jump = trial.decades("apex_jump", 1e-6, 0.3)
    _drop_on_floor(trial, trial.plane_geometry(), jump, angles, trial.cells(0.04, 0.2))


def sessile_drop_3d(trial: Trial) -> None:
    """The Young–Laplace equation."""
    angles = trial.angle("first_angle", 60, 120), trial.angle("angle", 30, 150)
    jump, size = trial.decades("apex_jump", 0.7, 30), trial.uniform("cell_size", 0.2, 0.35)
    _drop_on_floor(trial, Geometry.THREE_D, jump, angles, (size, 0))


def pinned_half(trial: Trial, geometry: Geometry, cells: shapes.Cells, *weight: float) -> Liquid:
    liquid = trial.liquid(shapes.cap(geometry, 1, np.pi / 2, cells), geometry)
    liquid.set_weight(*weight)
    return liquid


def hanging_drop(trial: Trial) -> None:
    """The Young–Laplace equation, up to 98 % of the load at which it falls."""
    geometry = trial.plane_geometry()
    bond = FOLDS[geometry] * trial.uniform("share_of_fold", 0.05, 0.98)
    liquid = pinned_half(trial, geometry, trial.cells(0.04, 0.25), 0, bond)
    liquid.solve()
    jump, volume = (1, np.pi / 2) if geometry == Geometry.PLANAR else (2, 2 * np.pi / 3)
    curve = young_laplace.shoot(
        geometry, lambda it: [0, -it, 0], [1, jump, np.pi / 2], lambda _: [1, 0, volume], (0, -bond)
    )
    trial.expect_at_most(
        "the distance", young_laplace.distance(abs(liquid.surface()), abs(curve)), TOLERANCE
    )


def tilted_drop(trial: Trial) -> None:
    """The Young–Laplace equation, for a pinned plane drop on a slope."""
    bond, slope = trial.decades("bond", 0.02, 1.1), trial.angle("slope", 0, 180)
    weight = bond * np.sin(slope), -bond * np.cos(slope)
    liquid = pinned_half(trial, Geometry.PLANAR, trial.cells(0.04, 0.25), *weight)
    liquid.set_on("wall", sharp_edge=1)
    liquid.solve()
    curve = young_laplace.shoot(
        Geometry.PLANAR,
        lambda it: [1, 0, it],
        [np.pi / 2, 1, np.pi],
        lambda _: [-1, 0, np.pi],
        weight,
    )
    trial.expect_at_most("the distance", young_laplace.distance(liquid.surface(), curve), TOLERANCE)


def column(trial: Trial, length: float, fill: float, cells: shapes.Cells) -> Liquid:
    """Between two discs of radius 1, with `fill` times the volume of a cylinder."""
    shape = shapes.rectangle(1, length, "wall surface wall axis", cells)
    liquid = trial.liquid(shape, Geometry.AXISYMMETRIC, target_volume=np.pi * length * fill)
    liquid.set_on("wall", sharp_edge=1)
    return liquid


def bridge(trial: Trial) -> None:
    """The Young–Laplace equation."""
    length = trial.decades("length", 0.3, 3)
    fill = 1 + min(length, 1) * trial.uniform("bulge", -0.3, 0.8)
    bond = trial.decades("head", 0.01, 1, zeros=0.3) / length
    liquid = column(trial, length, fill, trial.cells(0.04, 0.25 * min(length, 1)))
    liquid.set_weight(0, -bond)
    liquid.solve()
    curve = young_laplace.shoot(
        Geometry.AXISYMMETRIC,
        lambda it: [1, 0, it],
        [np.pi / 2, 1, length],
        lambda share: [1, length, np.pi * length * fill**share],
        (0, -bond),
    )
    trial.expect_at_most("the distance", young_laplace.distance(liquid.surface(), curve), TOLERANCE)


def capillary_rise(trial: Trial) -> None:
    """The Young–Laplace equation, for columns of 1 to 100 radii at the start and at the end."""
    geometry, angle = trial.plane_geometry(), trial.angle("angle", 10, 80)
    weight = (
        (1 if geometry == Geometry.PLANAR else 2) * np.cos(angle) / trial.decades("rise", 1, 100)
    )
    first, cells = trial.decades("first_height", 1, 100), trial.cells(0.2, 0.5)
    liquid = trial.liquid(shapes.rectangle(1, first, "bath wall surface axis", cells), geometry)
    liquid.set_on("wall", contact_angle=angle)
    liquid.set_weight(0, -weight)
    liquid.solve()
    low, high = young_laplace.in_tube(geometry, weight, angle)
    trial.expect("the height on the axis", liquid.line("axis")[0, 1], low, TOLERANCE * high)
    trial.expect("the meniscus's depth", np.ptp(liquid.surface()[:, 1]), high - low, 0.05)


def wall_meniscus(trial: Trial) -> None:
    """Its height at a plane wall, √(2 − 2 sin θ) capillary lengths, to 10 %, in any tank."""
    width = trial.decades("width", 8, 300)
    angle = np.pi / 2 + trial.choice("side", -1, 1) * trial.angle("from_square", 5, 80)
    size, corner = trial.cells(0.03, 0.12)
    shape = shapes.rectangle(
        width, width / 2, "floor wall surface mirror", (size * width, corner * width)
    )
    liquid = trial.liquid(shape, Geometry.PLANAR)
    liquid.set_on("wall", contact_angle=angle)
    liquid.set_weight(0, -1)
    liquid.solve()
    height = np.sign(np.cos(angle)) * np.sqrt(2 - 2 * np.sin(angle))
    found = liquid.line("wall")[0, 1] - liquid.line("mirror")[0, 1]
    trial.expect("the height", found, height, 0.1 * abs(height))


def groove(trial: Trial) -> None:
    """A circular arc in a wedge or a cone."""
    geometry, half = trial.plane_geometry(), trial.angle("half_angle", 15, 70)
    angle, depth = trial.angle("angle", 15, 80 + np.degrees(half)), 1 / np.tan(half)
    size, corner = trial.cells(0.05, 0.2)
    sides = [("wall", 0, 0), ("surface", 1, depth), ("axis", 0, depth)]
    liquid = trial.liquid(shapes.polygon(sides, (size, corner)), geometry)
    liquid.set_on("wall", contact_angle=angle)
    liquid.solve()
    # The surface bulges by a cap with this angle.
    bulge, power = angle + half - np.pi / 2, 2 if geometry == Geometry.PLANAR else 3
    flat = depth * (1 if geometry == Geometry.PLANAR else np.pi / 3)
    extra = np.sign(bulge) * young_laplace.cap(geometry, abs(bulge), 1).radius ** -power
    radius = (flat / (flat + extra)) ** (1 / power)
    trial.expect("the line's radius", liquid.line("wall")[0, 0], radius, TOLERANCE * radius)
    centre = radius * (depth + np.tan(bulge / 2))
    trial.expect(
        "the height on the axis", liquid.line("axis")[0, 1], centre, TOLERANCE * max(depth, 1)
    )


def square_tube(trial: Trial) -> None:
    """A spherical meniscus in a quarter of the tube, where its corners do not wick."""
    angle, count = trial.angle("angle", 55, 125), trial.choice("cells_across", 3, 4, 5)
    shape = shapes.box((1, 1, 1.5), (count, count, count), "mirror wall mirror wall floor surface")
    liquid = trial.liquid(shape, Geometry.THREE_D)
    liquid.set_on("wall", contact_angle=angle)
    liquid.solve()
    x, y, z = liquid.surface().T
    rise = (1 - np.sqrt(1 - (x * x + y * y) * np.cos(angle) ** 2)) / np.cos(angle)
    trial.expect_at_most("the distance", np.ptp(z - rise) / 2, TOLERANCE)


def rotating_vessel(trial: Trial) -> None:
    """The Young–Laplace equation with the centrifugal potential."""
    bond, dip, angle = (
        trial.decades("bond", 1, 1e3),
        trial.uniform("dip", 0.02, 1),
        trial.angle("angle", 50, 120),
    )
    shape = shapes.rectangle(1, 1.2, "floor wall surface axis", trial.cells(0.04, 0.15))
    liquid = trial.liquid(shape, Geometry.AXISYMMETRIC)
    liquid.set_on("wall", contact_angle=angle)
    liquid.set_weight(0, -bond)
    liquid.set_field("potential", lambda r, _: -bond * dip * r * r)
    liquid.solve()

    def slopes(r: Floats, state: Floats) -> Floats:
        """Of the height and of its slope's sine, less the singular part."""
        height, sine = state
        return np.array(
            [sine / np.sqrt(np.maximum(1 - sine**2, 1e-3)), bond * (height - dip * r * r)]
        )

    radii = np.linspace(0, 1, 100)
    exact = solve_bvp(
        slopes,
        lambda axis, wall: np.array([axis[1], wall[1] - np.cos(angle)]),
        radii,
        np.array([dip * radii**2, 0.4 * dip * radii]),
        S=np.diag([0.0, -1.0]),
        tol=1e-5,
        max_nodes=10_000,
    )
    assert exact.success, exact.message
    found = liquid.line("wall")[0, 1] - liquid.line("axis")[0, 1]
    trial.expect("the dip", found, exact.y[0, -1] - exact.y[0, 0], TOLERANCE)


def bubble(trial: Trial) -> None:
    """An oval bubble in a closed cell becomes round, with Laplace's pressure."""
    geometry, aspect = trial.plane_geometry(), trial.decades("aspect", 0.6, 1.6)
    side, shift = trial.uniform("cell_width", 2.5, 6), trial.uniform("shift", -0.5, 0.5)
    oval = shapes.polar(lambda it: 1 / np.hypot(np.sin(it), np.cos(it) / aspect), geometry) + [
        0,
        shift,
    ]
    half = [(0, -side), (side, -side), (side, side), (0, side)]
    if geometry == Geometry.PLANAR:
        rest = [("wall", [*half[1:3], (-side, side), (-side, -side), half[1]])]
    else:
        rest = [("axis", [oval[-1], half[0]]), ("wall", half), ("axis", [half[-1], oval[0]])]
    liquid = trial.liquid(
        shapes.outlined([("surface", oval), *rest], trial.cells(0.2, 0.5)), geometry
    )
    liquid.solve()
    jump = aspect ** (-1 / 2) if geometry == Geometry.PLANAR else 2 * aspect ** (-1 / 3)
    trial.expect("the pressure", liquid.get("mean_pressure"), -jump, TOLERANCE * jump)


FAMILIES = [
    sessile_drop,
    puddle,
    sessile_drop_3d,
    hanging_drop,
    tilted_drop,
    bridge,
    capillary_rise,
    wall_meniscus,
    groove,
    square_tube,
    rotating_vessel,
    bubble,
]
