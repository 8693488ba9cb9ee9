"""Problems with no stationary state, each beside a neighbour that has one."""

import numpy as np

from meniscus import Geometry

from .. import shapes
from ..liquid import Liquid
from ..trial import Trial
from .at_rest import FOLDS, column, pinned_half


def overloaded_drop(trial: Trial) -> None:
    """A drop that is too heavy to hang."""
    geometry, cells = trial.plane_geometry(), trial.cells(0.05, 0.2)
    shares = trial.decades("share_of_fold", 1.03, 3), 0.97
    trial.expect_refusal(
        *(pinned_half(trial, geometry, cells, 0, it * FOLDS[geometry]) for it in shares)
    )


def starved_bridge(trial: Trial) -> None:
    """A bridge with too little liquid for its length."""
    length, cells = trial.uniform("length", 3, 5), trial.cells(0.08, 0.25)
    trial.expect_refusal(
        *(column(trial, length, it, cells) for it in (trial.uniform("fill", 0.1, 0.3), 0.75))
    )


def overblown_drop(trial: Trial) -> None:
    """A pinned drop that is fed at more than the pressure of a hemisphere."""
    geometry, cells = trial.plane_geometry(), trial.cells(0.05, 0.2)
    most = 1 if geometry == Geometry.PLANAR else 2

    def fed(share: float) -> Liquid:
        shape = shapes.cap(geometry, 1, np.pi / 6, cells)
        return trial.liquid(shape, geometry, hold_volume=0, pressure_offset=share * most)

    trial.expect_refusal(fed(trial.decades("share_of_most", 1.03, 5)), fed(0.97))


def sliding_drop(trial: Trial) -> None:
    """A plane drop on a slope that is too steep for its hysteresis."""
    angle, margin = trial.angle("angle", 50, 120), trial.angle("half_hysteresis", 5, 20)
    most, cells = np.cos(angle - margin) - np.cos(angle + margin), trial.cells(0.05, 0.2)

    def pulled(share: float) -> Liquid:
        liquid = trial.liquid(shapes.cap(Geometry.PLANAR, 1, angle, cells), Geometry.PLANAR)
        liquid.set_on("wall", receding_angle=angle - margin, advancing_angle=angle + margin)
        liquid.set_weight(share * most / liquid.get("volume"), 0)
        return liquid

    trial.expect_refusal(pulled(trial.decades("share_of_most", 1.05, 4)), pulled(0.95))


FAMILIES = [overloaded_drop, starved_bridge, overblown_drop, sliding_drop]
