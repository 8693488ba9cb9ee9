"""Growth rates of creeping flow, against their closed forms, to 2 %."""

import numpy as np
from scipy.special import ive

from meniscus import Geometry

from .. import shapes
from ..trial import Trial

TOLERANCE = 0.02


def film_rate(trial: Trial) -> None:
    """A flat film of length 1 that lies on a wall or hangs from it."""
    depth, weight = (
        trial.decades("depth", 1e-4, 0.5),
        trial.choice("side", 1, -1) * trial.decades("bond", 0.1, 200),
    )
    shape = shapes.rectangle(
        1, depth, "wall mirror surface mirror", (trial.decades("cell_size", 0.01, 0.08), 0)
    )
    liquid = trial.liquid(shape, Geometry.PLANAR)
    liquid.set_weight(0, -weight)
    numbers = np.pi * np.arange(1, 20)
    scaled = numbers * depth
    lift = np.where(scaled < 0.01, 2 * scaled**3 / 3, np.sinh(2 * scaled) / 2 - scaled)
    mobility = lift / (2 * numbers * (np.cosh(scaled) ** 2 + scaled**2))
    rates = -mobility * (numbers**2 + weight)
    scale = (mobility * (numbers**2 + abs(weight)))[rates.argmax()]
    trial.expect("the rate", liquid.rightmost_rate().real, rates.max(), TOLERANCE * scale)


def thread_rate(trial: Trial) -> None:
    """Rayleigh's thread, between two mirror planes."""
    length = trial.decades("length", 1, 20)
    shape = shapes.rectangle(1, length, "mirror surface mirror axis", trial.cells(0.15, 0.4))
    numbers = np.pi / length * np.arange(1, 20)
    rates = (1 - numbers**2) / (
        2 * (numbers**2 * ((ive(0, numbers) / ive(1, numbers)) ** 2 - 1) - 1)
    )
    found = trial.liquid(shape, Geometry.AXISYMMETRIC).rightmost_rate().real
    trial.expect("the rate", found, rates.max(), TOLERANCE * max(abs(rates.max()), 0.05))


FAMILIES = [film_rate, thread_rate]
