"""Surfaces at rest with unit tension, by integrating the Young–Laplace equation along them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import brentq, fsolve

from meniscus import Geometry

from .liquid import Floats


@dataclass(frozen=True)
class Profile:
    """From an apex on the axis to a contact line. A planar one has both its halves."""

    radius: float
    height: float
    volume: float


def _slopes(
    geometry: Geometry, jump: Callable[[float, float], float]
) -> Callable[..., list[float]]:
    """Of x, y, the slope's angle, and the volume between the curve and x = 0."""
    is_round = geometry != Geometry.PLANAR

    def slopes(_: float, state: Floats) -> list[float]:
        x, y, angle = state[:3]
        hoop = 0.0 if not is_round else np.sin(angle) / x if x else 0.5 * jump(x, y)
        section = np.pi * x * x if is_round else 2 * x
        return [np.cos(angle), np.sin(angle), jump(x, y) - hoop, section * np.sin(angle)]

    return slopes


def from_apex(geometry: Geometry, jump: float, weight: float, angle: float) -> Profile:
    """Until the slope has this angle. The pressure's jump grows by `weight` away from the apex."""

    def arrival(_: float, state: Floats) -> float:
        return float(state[2] - angle)

    arrival.terminal = True  # type: ignore[attr-defined]
    slopes = _slopes(geometry, lambda _, y: jump + weight * y)
    path = solve_ivp(
        slopes, (0, 1e4), [0] * 4, "DOP853", events=arrival, rtol=1e-8, atol=1e-9 * jump
    )
    return Profile(*path.y[[0, 1, 3], -1])


def cap(geometry: Geometry, angle: float, volume: float) -> Profile:
    """Without gravity."""
    sine, cosine = np.sin(angle), np.cos(angle)
    if geometry == Geometry.PLANAR:
        radius = np.sqrt(volume / (angle - sine * cosine))
    else:
        radius = np.cbrt(3 * volume / (np.pi * (1 - cosine) ** 2 * (2 + cosine)))
    return Profile(radius * sine, radius * (1 - cosine), volume)


def in_tube(geometry: Geometry, weight: float, angle: float) -> tuple[float, float]:
    """The heights above the bath on the axis and at the wall, for a radius of 1."""

    def profile(height: float) -> Profile:
        return from_apex(geometry, weight * height, weight, np.pi / 2 - angle)

    height = brentq(lambda it: profile(it).radius - 1, 1e-2, 3 / weight, rtol=1e-7)
    return height, height + profile(height).height


def shoot(
    geometry: Geometry,
    start: Callable[[float], list[float]],
    guess: list[float],
    goal: Callable[[float], list[float]],
    weight: tuple[float, float],
) -> Floats:
    """The points of a curve with a given end and volume, continued from a known one.

    The unknowns are the argument of `start`, the pressure's jump at the origin, and the length.
    `goal` gives x, y and the volume at the end, for a share of the way from the known curve.
    """

    def path(unknowns: Floats, share: float, count: int) -> Floats:
        first, jump, length = unknowns
        slopes = _slopes(geometry, lambda x, y: jump + share * (weight[0] * x + weight[1] * y))
        places = np.linspace(0, length, count)
        return np.asarray(odeint(slopes, [*start(first), 0], places, tfirst=True, rtol=1e-10))

    def miss(unknowns: Floats, share: float) -> Floats:
        return np.asarray(path(unknowns, share, 2)[-1, [0, 1, 3]] - goal(share))

    unknowns = np.array(guess)
    for share in np.sin(np.linspace(0, np.pi / 2, 7)[1:]):
        unknowns = fsolve(miss, unknowns, args=(share,), xtol=1e-7, epsfcn=1e-12, full_output=True)[
            0
        ]
        assert abs(miss(unknowns, share)).max() < 1e-5, "the reference has lost its branch"
    return path(unknowns, 1.0, 2000)[:, :2]


def distance(points: Floats, curve: Floats) -> float:
    """The farthest that any of some points lies from a densely sampled curve."""
    return float(np.linalg.norm(points[:, None] - curve, axis=2).min(axis=1).max())
