"""Time to a given error, each side on the mesh that suits it."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from answers import ANSWERS
from meshes import AnyMesh, Drop, Mesh
from runner import Failure, Figures, Options, Side, Sides

Choice = tuple[AnyMesh, Options]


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

    def first_accurate(self, sides: Sides, side: Side, ladder: list[Choice]) -> Choice | None:
        """The next rung must be accurate too, since errors of both signs can cancel by luck."""
        previous = None
        for mesh, options in ladder:
            try:
                figures = side.once(self.case, mesh, **options)
            except Failure:
                previous = None
                continue
            is_accurate = self.error(sides, figures) <= self.tolerance
            if is_accurate and previous:
                return previous
            previous = (mesh, options) if is_accurate else None
        return None

    def search(self, sides: Sides, side: Side) -> None:
        """Prints the first accurate rung of each ladder, the fastest first."""
        rungs = (self.first_accurate(sides, side, it) for it in self.ladders(side.name))
        timed = [(side.best(self.case, it[0], **it[1]), it) for it in rungs if it]
        for figures, choice in sorted(timed, key=lambda it: it[0]["seconds"]):
            line = f"{side.name} {figures['seconds']:.4f} s, {figures['cells']:.0f} cells"
            print(f"{line}, error {self.error(sides, figures):.1e}: {choice}", flush=True)


def converged_vortex(sides: Sides) -> Figures:
    """Its error is about a sixteenth of its distance from a mesh half as fine."""
    fine, coarse = (
        sides.ours.once("vortex", Mesh("half-disc", size, 0.5, 0.02), threads=2)
        for size in (0.0125, 0.025)
    )
    if not all(abs(fine[key] - coarse[key]) < 3e-7 for key in VORTEX.keys):
        raise Failure("the reference solution of `vortex` has not converged")
    return fine


# By the elements' degree.
VORTEX_SIZES = {
    2: [0.14, 0.12, 0.1, 0.085, 0.07, 0.06, 0.05, 0.042, 0.035, 0.03, 0.025],
    3: [0.4, 0.34, 0.28, 0.24, 0.2, 0.17, 0.14, 0.12, 0.1, 0.085, 0.07],
    4: [0.6, 0.5, 0.4, 0.34, 0.28, 0.24, 0.2, 0.17, 0.14, 0.12, 0.1],
}


def vortex_ladder(grading: AnyMesh, options: Options) -> list[Choice]:
    sizes = VORTEX_SIZES[int(options.get("order", 2))]
    return [(replace(grading, size=size), options) for size in sizes]


def vortex_ladders(side: str) -> Iterable[list[Choice]]:
    fractions = [(1.0, 1.0), *itertools.product([1.0, 0.5, 0.3], [0.1, 0.03])]
    gradings: list[AnyMesh] = [Mesh("half-disc", 1.0, *it) for it in fractions]
    degrees: list[Options] = [{}]
    if side == "meniscus":
        gradings += [Drop(1.0, it) for it in (0.3, 0.14, 0.1, 0.07, 0.03, 0.01)]
        degrees += [{"order": 3}, {"order": 4}]
    for options, grading in itertools.product(degrees, gradings):
        yield vortex_ladder(grading, options)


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
        "meniscus": (Drop(0.28, 0.14), {"order": 4}),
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
        "meniscus": (Mesh("quarter-disc", 0.25, 1.0, 0.3), {"time_tolerance": 0.03}),
        "pyoomph": (Mesh("quarter-disc", 0.25, 1.0, 0.3), {"steps": 5}),
    },
)


def plot(sides: Sides, path: Path) -> None:
    """Draws the error of `vortex` against time, on uniform and on graded meshes."""
    from matplotlib import figure, rc_context

    picture = figure.Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = picture.subplots()
    for side, colour in [(sides.ours, "#0b6aa8"), (sides.peer, "#d1600a")]:
        best, options = VORTEX.chosen[side.name]
        for name, style, grading in [("graded", "o-", best), ("uniform", "s--", best.uniform())]:
            ladder = vortex_ladder(grading, options)[::2]
            runs = [side.tuned("vortex", mesh, **options) for mesh, _ in ladder]
            seconds = [it["seconds"] for it in runs]
            errors = [VORTEX.error(sides, it) for it in runs]
            label = f"{side.name}, {name}"
            axes.loglog(seconds, errors, style, color=colour, label=label, markersize=4)
    axes.set(xlabel="time to solve (s)", ylabel="error in centroid and surface area")
    axes.grid(alpha=0.3)
    axes.legend()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "meniscus"}):
        picture.savefig(path, metadata={"Date": None, "Creator": None})
