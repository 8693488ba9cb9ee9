"""Stationary flows. Each must be right to 3 %, and to more where its theory is rougher."""

import numpy as np
from scipy.optimize import brentq

from meniscus import ConvergenceError, Geometry

from .. import shapes
from ..liquid import Floats, Liquid, Shape
from ..trial import Trial, Unsettled

TOLERANCE = 0.03


def jet(trial: Trial) -> None:
    """The same jet on finer cells, from another first shape. It may fall, or lack tension."""
    geometry, reynolds = trial.plane_geometry(), trial.decades("reynolds", 0.1, 100, zeros=0.3)
    tension, weight = (
        trial.decades("tension", 1e-4, 0.5, zeros=0.15),
        trial.decades("weight", 0.003, 0.1, zeros=0.7),
    )
    length, peak = trial.uniform("length", 6, 15), 1.5 if geometry == Geometry.PLANAR else 2

    def shape(first: float, cells: shapes.Cells) -> Shape:
        corners = [(0, -3), (1, -3), (1, 0), (first, length), (0, length)]
        names = ["inlet", "wall", "surface", "outlet", "axis"]
        return shapes.polygon([(name, *at) for name, at in zip(names, corners, strict=True)], cells)

    def radius(liquid: Liquid) -> float:
        liquid.set_inertia(reynolds)
        liquid.set_weight(0, weight)
        liquid.set_on("wall", sharp_edge=1)
        liquid.set_on("outlet", follows_surface=1)
        liquid.set_field("boundary_velocity", lambda x, _: [0 * x, peak * (1 - x * x)], "inlet")
        liquid.solve()
        return float(liquid.line("outlet")[0, 0])

    posed = shape(trial.uniform("first_radius", 0.7, 1.4), trial.cells(0.15, 0.35, uniform=0.2))
    found = radius(trial.liquid(posed, geometry, surface_tension=tension))
    fine = radius(trial.reference(shape(1, (0.2, 0.003)), geometry, surface_tension=tension))
    trial.expect("the radius at the outlet", found, fine, TOLERANCE * fine)


def falling_film(trial: Trial) -> None:
    """Nusselt's thickness, far from a slot of another. It runs down a slope or a fibre."""
    geometry, reynolds = trial.plane_geometry(), trial.decades("reynolds", 0.1, 15, zeros=0.3)
    slot, tension = trial.decades("slot", 0.6, 1.7), trial.decades("tension", 0.01, 30, zeros=0.15)
    wall = trial.decades("wall_radius", 5, 30)
    if geometry == Geometry.PLANAR:
        flux, across = 1.0, 3 / np.tan(trial.angle("slope", 10, 90))
    else:
        outer, across = wall + 1, 0.0
        whole = (
            outer**4 * np.log(outer / wall) - (3 * outer**2 - wall**2) * (outer**2 - wall**2) / 4
        )
        flux = 0.75 * whole / (wall + 0.625 * slot)
    length, last = (
        15 + 3 * reynolds + 2 * across + 6 * np.cbrt(tension),
        trial.decades("first_depth", 0.6, 1.7),
    )
    sides = [
        ("inlet", wall, 0),
        ("surface", wall + slot, 0),
        ("outlet", wall + last, -length),
        ("wall", wall, -length),
    ]
    liquid = trial.liquid(
        shapes.polygon(sides, trial.cells(0.3, 0.7)), geometry, surface_tension=tension
    )
    liquid.set_inertia(reynolds)
    liquid.set_weight(-across, -3)
    liquid.set_on("outlet", follows_surface=1)

    def profile(x: Floats, _: Floats) -> list[Floats]:
        return [0 * x, -1.5 * flux / slot * (1 - (1 - (x - wall) / slot) ** 2)]

    liquid.set_field("boundary_velocity", profile, "inlet")
    liquid.solve()
    trial.expect("the thickness", liquid.line("outlet")[0, 0] - wall, 1, TOLERANCE / 3)


def falling_film_3d(trial: Trial) -> None:
    """Nusselt's thickness, between two mirror planes."""
    slot, tension = trial.decades("slot", 0.75, 1.35), trial.decades("tension", 0.1, 10)
    shape = shapes.box((12, 1, slot), (12, 1, 2), "inlet outlet mirror mirror wall surface")
    liquid = trial.liquid(shape, Geometry.THREE_D, surface_tension=tension)
    liquid.set_inertia(trial.decades("reynolds", 0.1, 2, zeros=0.5))
    liquid.set_weight(3, -3 / np.tan(trial.angle("slope", 30, 90)))
    liquid.set_on("outlet", follows_surface=1)
    liquid.set_field(
        "boundary_velocity",
        lambda x, y, z: [1.5 / slot * (1 - (1 - z / slot) ** 2), 0 * x, 0 * y],
        "inlet",
    )
    liquid.solve()
    trial.expect_at_most(
        "the thickness's error", abs(liquid.line("outlet")[:, 2] - 1).max(), TOLERANCE / 3
    )


def dip_coating(trial: Trial) -> None:
    """Landau and Levich's film with Wilson's correction, to 5 %. Lengths are capillary ones."""
    speed = trial.decades("capillary", 1e-3, 1e-2)
    film = 0.94581 * speed ** (2 / 3) - 0.10685 * speed
    first, top = film * trial.decades("first_film", 0.4, 3.3), trial.uniform("top", 5, 10)
    if trial.choice("first_meniscus", "static", "circle") == "static":
        slopes = np.linspace(0.02, np.pi / 2, 40)
        x = np.log(np.tan(np.pi / 8) / np.tan(slopes / 4)) + np.sqrt(2) - 2 * np.cos(slopes / 2)
        meniscus = [np.column_stack([first + x, 2 * np.sin(slopes / 2)])]
    else:
        turn, radius = np.linspace(0, np.pi / 2, 21), trial.uniform("radius", 1, 2)
        bend = np.column_stack([first + radius * (1 - np.sin(turn)), radius * (1 - np.cos(turn))])
        meniscus = [np.array([(6, 0), bend[0]]), bend]
    far, near = meniscus[0][0], meniscus[-1][-1]
    parts = [
        ("wall", np.array([(0, top), (0, -2)])),
        ("bath", np.array([(0, -2), (far[0], -2)])),
        ("mirror", np.array([(far[0], -2), far])),
        *(("surface", it) for it in [*meniscus, np.array([near, (first, top)])]),
        ("outlet", np.array([(first, top), (0, top)])),
    ]
    liquid = trial.liquid(shapes.outlined(parts, trial.cells(0.08, 0.25)), Geometry.PLANAR)
    liquid.set_on("bath", pressure=2)
    liquid.set_on("outlet", follows_surface=trial.choice("follows_surface", 0, 1))
    liquid.set_on("wall", velocity_y=speed)
    liquid.set_weight(0, -1)
    liquid.solve()
    trial.expect("the film", liquid.line("outlet")[0, 0], film, 0.05 * film)


def rimming_film(trial: Trial) -> None:
    """Moffatt's film in or on a turning cylinder, to 3 % and its thickness over the radius."""
    mean, load = trial.uniform("thickness", 0.02, 0.06), trial.uniform("load", 0.02, 0.35)
    side, tension = trial.choice("side", -1, 1), trial.decades("tension", 1e-3, 0.3, zeros=0.2)
    circle = shapes.polar(np.ones_like, Geometry.PLANAR)
    parts = [("wall", circle), ("surface", (1 + side * mean) * circle)]
    shape = shapes.outlined(parts, (trial.decades("cell_size", 0.04, 0.12), 0))
    liquid = trial.liquid(shape, Geometry.PLANAR, surface_tension=tension)
    liquid.set_weight(0, -load / mean**2)
    liquid.set_field("boundary_velocity", lambda x, y: [-y, x], "wall")
    liquid.solve()

    def film(flux: float, cosine: float) -> float:
        return float(brentq(lambda h: h - load * h**3 * cosine / 3 - flux, 0, load**-0.5))

    cosines = np.cos(np.linspace(0, 2 * np.pi, 40, endpoint=False))
    flux = brentq(
        lambda it: np.mean([film(it, c) for c in cosines]) - 1, 0.5, min(0.666 * load**-0.5, 1.1)
    )
    found = abs(np.hypot(*liquid.surface().T) - 1) / mean
    trial.expect("the thickest film", found.max(), film(flux, 1), TOLERANCE + mean)
    trial.expect("the thinnest film", found.min(), film(flux, -1), TOLERANCE + mean)


def current(trial: Trial) -> None:
    """A uniform current over a level bed with no friction, slower or faster than its waves."""
    is_fast = trial.choice("is_supercritical", False, True)
    froude = trial.uniform("froude", 1.5, 4) if is_fast else trial.decades("froude", 0.02, 0.6)
    length, last = trial.uniform("length", 3, 8), 1 + trial.choice("first_tilt", 0, -0.1, 0.03, 0.1)
    sides = [("mirror", 0, 0), ("outlet", length, 0), ("surface", length, last), ("inlet", 0, 1)]
    weight, tension = froude**-2, trial.decades("per_bond", 1e-5, 1e-2, zeros=0.15) / froude**2
    viscosity = 1 / trial.decades("reynolds", 10, 1e6)
    shape = shapes.polygon(sides, trial.cells(0.15, 0.35, uniform=0.8))
    liquid = trial.liquid(
        shape, Geometry.PLANAR, viscosity=viscosity, surface_tension=tension, inertia=1
    )
    liquid.set_weight(0, -weight)
    liquid.set_on("inlet", velocity_x=1)
    liquid.set_on("outlet", follows_surface=is_fast, pressure=0 if is_fast else weight / 2)
    liquid.solve()
    trial.expect("the greatest speed", liquid.get("max_speed"), 1, TOLERANCE)
    trial.expect_at_most("the depth's error", abs(liquid.surface()[:, 1] - 1).max(), TOLERANCE)


def marangoni_layer(trial: Trial) -> None:
    """The return flow in the middle of a long layer, whose surface moves at τh/4η."""
    length, contrast = trial.uniform("length", 8, 20), trial.decades("contrast", 1e-4, 0.6)
    shear = contrast / length
    shape = shapes.rectangle(length, 1, "floor wall surface wall", trial.cells(0.2, 0.5))
    liquid = trial.liquid(shape, Geometry.PLANAR, surface_tension=None)
    liquid.set_inertia(trial.decades("reynolds", 0.1, 20, zeros=0.4) * 4 / shear)
    liquid.set_weight(0, -1.5 * contrast / trial.decades("tilt", 1e-3, 0.3))
    if trial.choice("is_sliding", False, True):
        liquid.set_on("wall", contact_angle=np.pi / 2)
    liquid.set_field("tension", lambda x, _: 1 + shear * (x - length / 2))
    liquid.solve()
    middle = abs(liquid.surface()[:, 0] - length / 2).argmin()
    speed = shear * liquid.surface()[middle, 1] / 4
    trial.expect(
        "the surface's speed", liquid.surface("velocity")[middle, 0], speed, TOLERANCE * speed
    )


def stirred_drop(trial: Trial) -> None:
    """The state in which steps in time settle, at capillary numbers from 0.01 to about 10."""
    geometry, width = trial.plane_geometry(), trial.uniform("width", 0.25, 0.4)
    across = trial.uniform("across", -0.3, 0.3) if geometry == Geometry.PLANAR else 0.45
    height, speed = trial.uniform("height", 0.3, 0.55), trial.decades("capillary", 0.01, 10)
    strength = trial.choice("turn", -5, 5) * speed / width**2
    reynolds = trial.decades("reynolds", 0.1, 30, zeros=0.6)
    shape = shapes.cap(geometry, 1, np.pi / 2, trial.cells(0.1, 0.18))

    def vortex(x: Floats, y: Floats) -> list[Floats]:
        x, y = (x - across) / width, (y - height) / width
        return [strength * it * np.exp(-x * x - y * y) for it in (-y, x)]

    liquid, stepped = (
        trial.liquid(shape, geometry),
        trial.reference(shape, geometry, time_tolerance=1e-2),
    )
    for it in (liquid, stepped):
        it.set_inertia(reynolds / speed)
        it.set_on("wall", sharp_edge=1)
        it.set_field("force", vortex)
    span, keys = 30 + reynolds / speed, ["centroid_x", "centroid_y", "surface_area", "rms_speed"]
    try:
        stepped.advance(span)
        earlier = [stepped.get(key) for key in keys]
        stepped.advance(2 * span)
    except ConvergenceError as error:
        raise Unsettled(str(error)) from None
    if not np.allclose(earlier, [stepped.get(key) for key in keys], rtol=1e-3, atol=1e-4):
        raise Unsettled("the drop still moves")
    liquid.solve()
    for key in keys:
        scale = 0.3 if "centroid" in key else stepped.get(key)
        trial.expect(key, liquid.get(key), stepped.get(key), TOLERANCE * scale)


FAMILIES = [
    jet,
    falling_film,
    falling_film_3d,
    dip_coating,
    rimming_film,
    current,
    marangoni_layer,
    stirred_drop,
]
