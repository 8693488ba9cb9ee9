"""Liquids that are followed in time. One that nothing drives may not gain energy."""

import numpy as np
from scipy.integrate import odeint, simpson
from scipy.special import j0, jn_zeros

from meniscus import Geometry, State

from .. import shapes, young_laplace
from ..liquid import Floats, Liquid
from ..trial import Trial


def _expect_no_gain(trial: Trial, energies: Floats, available: float) -> None:
    """The energy never rises above an earlier value by 1 % of that which the motion began with."""
    gain = (energies - np.minimum.accumulate(energies)).max()
    trial.expect_at_most("the gain of energy", gain / available, 0.01)


def sloshing(trial: Trial) -> None:
    """Its energy, and with little viscosity Lamb's frequency within 1 %."""
    geometry, depth = trial.plane_geometry(), trial.uniform("depth", 0.3, 1)
    height, reynolds = trial.decades("height", 2e-3, 0.02), trial.decades("reynolds", 1, 1e6)
    tension = trial.decades("per_bond", 1e-6, 0.1, zeros=0.15)
    number, mode = (np.pi, np.cos) if geometry == Geometry.PLANAR else (jn_zeros(1, 1)[0], j0)
    x = np.linspace(1, 0, 61)
    wave = np.column_stack([x, depth + height * mode(number * x)])
    parts = [
        ("wall", np.array([(0, 0), (1, 0), wave[0]])),
        ("surface", wave),
        ("axis", np.array([wave[-1], (0, 0)])),
    ]
    shape = shapes.outlined(parts, (trial.uniform("cell_size", 0.07, 0.15), 0))
    liquid = trial.liquid(
        shape, geometry, inertia=1, viscosity=1 / reynolds, surface_tension=tension
    )
    liquid.set_on("wall", contact_angle=np.pi / 2, slip_length=100)
    liquid.set_weight(0, -1)
    period = 2 * np.pi / np.sqrt(number * (1 + tension * number**2) * np.tanh(number * depth))
    area, volume = 1 if geometry == Geometry.PLANAR else np.pi, liquid.get("volume")

    def level(state: State) -> float:
        """The part of the surface's height that belongs to this mode."""
        x, y = state.query_surface("position").T / trial.units.length
        ring = x if geometry == Geometry.AXISYMMETRIC else 1
        return float(simpson((y - depth) * mode(number * x) * ring, x=x))

    times, energies, levels = liquid.record(
        2 * period, lambda it: liquid.energy(it, weight=1), level
    )
    _expect_no_gain(trial, energies, energies[0] - volume**2 / (2 * area) - tension * area)
    if reynolds > 1e3:
        turns = np.flatnonzero(levels[:-1] * levels[1:] < 0)
        zeros = times[turns] - levels[turns] * np.diff(times)[turns] / np.diff(levels)[turns]
        found = (zeros[2:4] - zeros[:2]).mean() if len(zeros) == 4 else np.nan
        trial.expect("the period", found, period, 0.01 * period)


def _cup(
    trial: Trial, geometry: Geometry, bore: float, pipe: float, depth: float, viscosity: float
) -> Liquid:
    """Of radius 1 under unit gravity, with a pipe in its floor that ends at y = 0."""
    sides = [("outlet", 0, 0), ("pipe", bore, 0), ("floor", bore, pipe), ("wall", 1, pipe)]
    sides += [("surface", 1, pipe + depth), ("axis", 0, pipe + depth)]
    cells = trial.uniform("cell_size", 0.15, 0.25), bore * trial.uniform("bore_cells", 0.15, 0.25)
    tension = trial.decades("per_bond", 1e-4, 1e-2)
    liquid = trial.liquid(
        shapes.polygon(sides, cells),
        geometry,
        inertia=1,
        viscosity=viscosity,
        surface_tension=tension,
    )
    liquid.set_on("wall", contact_angle=np.pi / 2, slip_length=0.02)
    liquid.set_weight(0, -1)
    return liquid


def draining_cup(trial: Trial) -> None:
    """Its energy, and Bernoulli's flow with Poiseuille's friction, less up to half for losses."""
    bore, pipe, depth = (
        trial.uniform("bore", 0.08, 0.25),
        trial.uniform("pipe", 0.5, 1.5),
        trial.uniform("depth", 1, 2),
    )
    top = np.sqrt(2 * (depth + pipe))
    viscosity = top * bore / trial.decades("reynolds", 1, 1e5)
    liquid, end = _cup(trial, Geometry.AXISYMMETRIC, bore, pipe, depth, viscosity), 2 * pipe / top
    _, energies, speeds = liquid.record(
        end, lambda it: liquid.energy(it, weight=1), lambda it: liquid.get("max_speed", it)
    )
    _expect_no_gain(trial, energies, energies[0] - energies[-1])
    trial.expect_at_most("the greatest speed", speeds.max(), 1.5 * top)
    length = pipe + 0.82 * bore + depth * bore**2
    friction = 8 * viscosity * (pipe + 0.59 * bore) / bore**2
    ideal = odeint(lambda u, _: ((top**2 - u**2) / 2 - friction * u) / length, 0, [0, end])[-1, 0]
    speed = liquid.get_on("outlet", "flow_rate") / (np.pi * bore**2)
    trial.expect("the mean speed over Bernoulli's", speed / ideal, 0.775, 0.275)


def filling_cup(trial: Trial) -> None:
    """Liquid that enters through an outflow stays within twice the speed of its pressure."""
    bore, pipe, head = (
        trial.uniform("bore", 0.2, 0.6),
        trial.uniform("pipe", 0.3, 1),
        trial.decades("head", 0.02, 0.3),
    )
    viscosity = np.sqrt(2 * head) * bore / trial.decades("reynolds", 10, 1e5)
    liquid = _cup(trial, trial.plane_geometry(), bore, pipe, 1.5, viscosity)
    is_reservoir, pressure = trial.choice("reservoir", 0, 1), pipe + 1.5 + head
    liquid.set_on("outlet", pressure=pressure, reservoir=is_reservoir)
    _, speeds = liquid.record(
        3 * (pipe + bore) / np.sqrt(2 * head), lambda it: liquid.get("max_speed", it)
    )
    trial.expect_at_most(
        "the greatest speed", speeds.max(), 2 * np.sqrt(2 * (head if is_reservoir else pressure))
    )


def merging_drops(trial: Trial) -> None:
    """Their energy, their centroid, and the one round drop that they become."""
    geometry, small = trial.plane_geometry(), trial.uniform("small_radius", 0.4, 1)
    neck, density = (
        small * trial.uniform("neck", 0.3, 0.8),
        trial.decades("laplace", 0.1, 30, zeros=0.4),
    )
    a, b = (
        np.linspace(0, np.pi - np.arcsin(neck), 41),
        np.linspace(np.arcsin(neck / small), np.pi, 41),
    )
    lower = np.column_stack([np.sin(a), np.cos(a[-1]) - np.cos(a)])
    upper = small * np.column_stack([np.sin(b), np.cos(b[0]) - np.cos(b)])
    upper[0], upper[-1, 0] = lower[-1], 0
    curves = [lower, upper]
    if geometry == Geometry.PLANAR:
        left = [it[::-1] * [-1, 1] for it in (lower, upper)]
        curves = [np.vstack([left[0], lower[1:]]), np.vstack([upper, left[1][1:]])]
    liquid = trial.liquid(
        shapes.free_body(curves, geometry, trial.cells(0.14, 0.25, uniform=0.7)), geometry
    )
    liquid.set_inertia(density)
    centre, volume = liquid.get("centroid_y"), liquid.get("volume")
    _, energies = liquid.record(15 + 3 * density, liquid.energy)
    _expect_no_gain(trial, energies, energies[0] - energies[-1])
    radius = young_laplace.cap(geometry, np.pi, volume).height / 2
    distances = np.hypot(*(liquid.surface() - [liquid.get("centroid_x"), centre]).T)
    trial.expect_at_most("the distance from the round drop", abs(distances - radius).max(), 0.01)


def ringing_drop(trial: Trial) -> None:
    """Its energy and its centroid, over two periods of a deformation by up to a quarter."""
    geometry, mode = trial.plane_geometry(), trial.choice("mode", 2, 3, 4)
    height, reynolds = trial.decades("height", 0.02, 0.5) / mode, trial.decades("reynolds", 1, 1e6)
    curve = shapes.polar(lambda it: 1 + height * np.cos(mode * it), geometry)
    shape = shapes.free_body([curve], geometry, (trial.uniform("cell_size", 0.15, 0.25), 0))
    liquid = trial.liquid(shape, geometry, inertia=1, viscosity=1 / reynolds)
    centre, radius = (
        liquid.get("centroid_y"),
        young_laplace.cap(geometry, np.pi, liquid.get("volume")).height / 2,
    )
    least = 2 * np.pi * radius if geometry == Geometry.PLANAR else 4 * np.pi * radius**2
    _, energies = liquid.record(4 * np.pi / mode**1.5, liquid.energy)
    _expect_no_gain(trial, energies, energies[0] - least)
    trial.expect("the centroid", liquid.get("centroid_y"), centre, 0.03 * height)


def spreading_drop(trial: Trial) -> None:
    """Its energy, and the cap that it ends as."""
    geometry, first, angle = (
        trial.plane_geometry(),
        trial.angle("first_angle", 40, 150),
        trial.angle("angle", 30, 140),
    )
    slip, density = (
        trial.decades("slip_length", 0.003, 0.3),
        trial.decades("laplace", 0.1, 50, zeros=0.5),
    )
    volume = np.pi / 2 if geometry == Geometry.PLANAR else 2 * np.pi / 3
    radius = young_laplace.cap(geometry, first, volume).radius
    liquid = trial.liquid(
        shapes.cap(geometry, radius, first, trial.cells(0.12, 0.25, uniform=0.2)), geometry
    )
    liquid.set_inertia(density)
    liquid.set_on("wall", contact_angle=angle, slip_length=slip)
    _, energies = liquid.record(2000, lambda it: liquid.energy(it, wetting=np.cos(angle)))
    _expect_no_gain(trial, energies, max(energies[0] - energies[-1], 0.01))
    exact = young_laplace.cap(geometry, angle, volume)
    trial.expect(
        "the wetted radius",
        abs(liquid.line("wall")[:, 0]).mean(),
        exact.radius,
        0.01 * exact.radius,
    )


def impact(trial: Trial) -> None:
    """The energy of a drop of radius 1 that has touched a wall, while it falls by that radius."""
    geometry, first, angle = (
        trial.plane_geometry(),
        trial.angle("first_angle", 120, 170),
        trial.angle("angle", 50, 150),
    )
    weber, reynolds = trial.decades("weber", 0.5, 30), trial.decades("reynolds", 5, 500)
    shape = shapes.cap(geometry, np.sin(first), first, trial.cells(0.12, 0.22, uniform=0.2))
    liquid = trial.liquid(
        shape, geometry, inertia=1, viscosity=1 / reynolds, surface_tension=1 / weber
    )
    liquid.set_on("wall", contact_angle=angle, slip_length=trial.decades("slip_length", 0.01, 0.3))
    liquid.set_field("initial_velocity", lambda x, _: [0 * x, 0 * x - 1])
    volume, centre = liquid.get("volume"), liquid.get("centroid_y")
    _, energies = liquid.record(1, lambda it: liquid.energy(it, wetting=np.cos(angle)))
    _expect_no_gain(trial, energies, volume / 2)
    trial.expect_at_most("the centroid's height", liquid.get("centroid_y"), 0.9 * centre)


def drying_drop(trial: Trial) -> None:
    """A pinned drop that slowly loses up to 99 % of its volume stays a cap."""
    geometry, first = trial.plane_geometry(), trial.angle("first_angle", 15, 100)
    last, span = trial.angle("last_angle", 1, 10), trial.decades("span", 1e8, 1e10)
    size, corner = trial.cells(0.08, 0.2)
    liquid = trial.liquid(shapes.cap(geometry, 1, first, (size, corner)), geometry)
    power, volume = 2 if geometry == Geometry.PLANAR else 3, liquid.get("volume")
    goal = young_laplace.cap(geometry, last, 1).radius ** -power
    for share in np.linspace(0, 1, trial.choice("calls", 1, 5, 30) + 1)[1:]:
        liquid.set(target_volume=volume + share * (goal - volume))
        liquid.advance(share * span)
    trial.expect(
        "the height", liquid.surface()[:, 1].max(), np.tan(last / 2), 0.02 * np.tan(last / 2)
    )


FAMILIES = [
    sloshing,
    draining_cup,
    filling_cup,
    merging_drops,
    ringing_drop,
    spreading_drop,
    impact,
    drying_drop,
]
