"""Time to a given error, each side on the mesh that suits it."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from answers import ANSWERS
from meshes import Mesh
from runner import Failure, Figures, Options, Side, Sides

Choice = tuple[Mesh, Options]


@dataclass(frozen=True)
class Contest:
    case: str
    keys: tuple[str, ...]
    tolerance: float
    answer: Callable[[Sides], Figures]
    # Of a side, by its name: sequences of ever finer choices.
    ladders: Callable[[str], Iterable[list[Choice]]]
    # What `scripts/bench --search` found.
    chosen: dict[str, Choice]

    def error(self, sides: Sides, figures: Figures) -> float:
        answer = self.answer(sides)
        return max(abs(figures[key] - answer[key]) for key in self.keys)

    def result(self, sides: Sides, side: Side) -> Figures:
        mesh, options = self.chosen[side.name]
        figures = side.tuned(self.case, mesh, **options)
        error = self.error(sides, figures)
        if not error <= self.tolerance:
            raise Failure(f"{side.name} is off by {error:.1e}: run --search again")
        return figures | {"error": error}

    def search(self, sides: Sides, side: Side) -> None:
        """Prints the first rung of each ladder that is accurate enough.

        The next rung must be so too, since errors of both signs can cancel by luck.
        """
        for ladder in self.ladders(side.name):
            previous = None
            for mesh, options in ladder:
                try:
                    figures = side.once(self.case, mesh, **options)
                except Failure:
                    previous = None
                    continue
                error = self.error(sides, figures)
                if error <= self.tolerance and previous:
                    print(previous, flush=True)
                    break
                line = f"{side.name} {figures['seconds']:.3f} s, {figures['cells']:.0f}"
                line += f" cells, error {error:.1e}: {mesh} {options}"
                previous = line if error <= self.tolerance else None


def converged_vortex(sides: Sides) -> Figures:
    """Its error is about a sixteenth of its distance from a mesh half as fine."""
    fine, coarse = (
        sides.ours.once("vortex", Mesh("half-disc", size, 0.5, 0.02), threads=2)
        for size in (0.0125, 0.025)
    )
    if not all(abs(fine[key] - coarse[key]) < 3e-7 for key in VORTEX.keys):
        raise Failure("the reference solution of `vortex` has not converged")
    return fine


VORTEX_SIZES = [0.14, 0.12, 0.1, 0.085, 0.07, 0.06, 0.05, 0.042, 0.035, 0.03, 0.025]


def vortex_ladders(_side: str) -> Iterable[list[Choice]]:
    for grading in [(1.0, 1.0), *itertools.product([1.0, 0.5, 0.3], [0.1, 0.03])]:
        yield [(Mesh("half-disc", size, *grading), {}) for size in VORTEX_SIZES]


def spreading_ladders(side: str) -> Iterable[list[Choice]]:
    paces: list[Options] = [{"time_tolerance": it} for it in (0.1, 0.03, 0.01, 1e-3, 1e-4)]
    if side == "pyoomph":
        paces = [{"steps": it} for it in (3, 4, 5, 6, 8, 10, 13, 16, 20)]
    for size, at_contact in itertools.product([0.4, 0.25, 0.15], [0.3, 0.1]):
        yield [(Mesh("quarter-disc", size, 1.0, at_contact), pace) for pace in paces]


VORTEX = Contest(
    case="vortex",
    keys=("centroid_x", "centroid_y", "surface_area"),
    tolerance=1e-6,
    answer=converged_vortex,
    ladders=vortex_ladders,
    chosen={
        "meniscus": (Mesh("half-disc", 0.07, 0.5, 0.03), {}),
        "pyoomph": (Mesh("half-disc", 0.085, 1.0, 0.03), {}),
    },
)

SPREADING = Contest(
    case="spreading",
    keys=("base_radius", "centroid_y"),
    tolerance=3e-4,
    answer=lambda _: ANSWERS["spreading"],
    ladders=spreading_ladders,
    chosen={
        "meniscus": (Mesh("quarter-disc", 0.25, 1.0, 0.3), {"time_tolerance": 0.1}),
        "pyoomph": (Mesh("quarter-disc", 0.25, 1.0, 0.3), {"steps": 5}),
    },
)


def plot(sides: Sides, path: Path) -> None:
    """Draws the error of `vortex` against time, on uniform and on graded meshes."""
    from matplotlib import figure, rc_context

    picture = figure.Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = picture.subplots()
    for side, colour in [(sides.ours, "#0b6aa8"), (sides.peer, "#d1600a")]:
        best = VORTEX.chosen[side.name][0]
        for name, style, grading in [
            ("graded", "o-", (best.at_surface, best.at_contact)),
            ("uniform", "s--", (1.0, 1.0)),
        ]:
            meshes = [Mesh("half-disc", size, *grading) for size in VORTEX_SIZES[::2]]
            runs = [side.tuned("vortex", mesh) for mesh in meshes]
            seconds = [it["seconds"] for it in runs]
            errors = [VORTEX.error(sides, it) for it in runs]
            label = f"{side.name}, {name}"
            axes.loglog(seconds, errors, style, color=colour, label=label, markersize=4)
    axes.set(xlabel="time to solve (s)", ylabel="error in centroid and surface area")
    axes.grid(alpha=0.3)
    axes.legend()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "meniscus"}):
        picture.savefig(path, metadata={"Date": None, "Creator": None})
