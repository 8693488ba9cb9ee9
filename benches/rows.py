"""The rows of the benchmark. Each gives lines of the table."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import accuracy
from answers import checked
from meshes import Mesh
from runner import Failure, Figures, Sides, build, run

# By their approximate numbers of cells.
DISC_1500 = Mesh("half-disc", 0.05)
DISC_5900 = Mesh("half-disc", 0.025)
DISC_23000 = Mesh("half-disc", 0.0125)
DISC_59000 = Mesh("half-disc", 0.00785)
QUARTER_5900 = Mesh("quarter-disc", 0.0177)
DOME_6200 = Mesh("hemisphere", 0.118)
DOME_50000 = Mesh("hemisphere", 0.0578)

LONGEST_RAMP = 8


@dataclass
class Line:
    benchmark: str
    goal: str = ""
    ours: str = ""
    # The peer's figures, unless they say what else.
    against: str = ""
    ratio: str = ""
    is_met: bool | None = None


Lines = Iterator[Line]


def cost(figures: Figures) -> str:
    text = f"{figures['seconds']:.3g} s, {figures['megabytes']:.0f} MB"
    return text + (f" ({figures['idle']:.0f} idle)" if "idle" in figures else "")


def title(case: str, figures: Figures) -> str:
    return f"`{case}`, {figures['cells']:,.0f} cells"


def race(name: str, ours: Figures, peer: Figures, faster: int, smaller: int = 0) -> Line:
    speed, memory = (peer[key] / ours[key] for key in ("seconds", "megabytes"))
    return Line(
        name,
        f"{faster}× faster" + (f", 1/{smaller} memory" if smaller else ""),
        cost(ours),
        cost(peer),
        f"{speed:.1f}× faster, 1/{memory:.1f} memory",
        speed >= faster and memory >= smaller,
    )


def shortest_ramp(sides: Sides, case: str, mesh: Mesh) -> int:
    for ramp in range(1, LONGEST_RAMP + 1):
        try:
            checked(case, sides.peer.once(case, mesh, ramp=ramp, reuse=0))
        except Failure:
            continue
        return ramp
    raise Failure(f"pyoomph solves {case} with no ramp of up to {LONGEST_RAMP} steps")


def same_mesh(case: str, mesh: Mesh, faster: int, smaller: int, sides: Sides) -> Lines:
    ours = checked(case, sides.ours.tuned(case, mesh))
    ramp = shortest_ramp(sides, case, mesh)
    peer = checked(case, sides.peer.tuned(case, mesh, ramp=ramp))
    line = race(title(case, ours), ours, peer, faster, smaller)
    line.against += f", ramp of {ramp}" if ramp > 1 else ""
    yield line


def to_accuracy(contest: accuracy.Contest, faster: int, sides: Sides) -> Lines:
    ours, peer = (contest.result(sides, side) for side in (sides.ours, sides.peer))
    line = race(f"`{contest.case}` to {contest.tolerance:.0e}", ours, peer, faster)
    line.ours += f", {ours['cells']:,.0f} cells, error {ours['error']:.1e}"
    line.ours += f", order {ours['order']:.0f}" if "order" in ours else ""
    line.against += f", {peer['cells']:,.0f} cells, error {peer['error']:.1e}"
    yield line


def large_3d(sides: Sides) -> Lines:
    ours = checked("vortex-3d", sides.ours.once("vortex-3d", DOME_50000, threads=2))
    is_met = ours["megabytes"] <= 6000
    yield Line(title("vortex-3d", ours), "at most 6 GB", cost(ours), is_met=is_met)


def again(sides: Sides) -> Lines:
    ours = sides.ours.best("again", DISC_5900, threads=2)
    # A stronger vortex pushes the drop farther, by about as much.
    first = checked("vortex", sides.ours.once("vortex", DISC_5900, threads=2))
    if not 1.002 < ours["centroid_x"] / first["centroid_x"] < 1.02:
        raise Failure("the second solve did not follow the force")
    share = ours["seconds_after"] / ours["seconds"]
    yield Line(
        f"1 % more force, {title('vortex', ours)}",
        "0.25 of the time",
        f"{ours['seconds_after']:.3g} s",
        f"first solve: {ours['seconds']:.3g} s",
        f"{share:.2f} of the time",
        share <= 0.25,
    )


def scaling(sides: Sides) -> Lines:
    small, large = (
        checked("vortex", sides.ours.tuned("vortex", mesh)) for mesh in (DISC_5900, DISC_59000)
    )
    time, memory = (large[key] / small[key] for key in ("seconds", "megabytes"))
    yield Line(
        title("vortex", large),
        "16× time, 13× memory",
        cost(large),
        f"{small['cells']:,.0f} cells: {cost(small)}",
        f"{time:.1f}× time, {memory:.1f}× memory",
        time <= 16 and memory <= 13,
    )


def threads(case: str, mesh: Mesh, sides: Sides) -> Lines:
    one, two = (checked(case, sides.ours.best(case, mesh, threads=it)) for it in (1, 2))
    speed, is_same = one["seconds"] / two["seconds"], one["bits"] == two["bits"]
    yield Line(
        f"Two threads, {title(case, two)}",
        "1.5× faster, same bits",
        cost(two),
        f"one thread: {cost(one)}",
        f"{speed:.2f}× faster, {'same' if is_same else 'OTHER'} bits",
        speed >= 1.5 and is_same,
    )


def axisymmetric(sides: Sides) -> Lines:
    """The same mesh and force, with the axis as a symmetry plane."""
    round_drop = checked("axi-jet", sides.ours.tuned("axi-jet", QUARTER_5900))
    planar = sides.ours.tuned("planar-jet", QUARTER_5900)
    time = round_drop["seconds"] / planar["seconds"]
    yield Line(
        title("axi-jet", round_drop),
        "1.5× time",
        cost(round_drop),
        f"planar: {cost(planar)}",
        f"{time:.2f}× time",
        time <= 1.5,
    )


def tracers(sides: Sides) -> Lines:
    ours = checked("vortex", sides.ours.best("tracers", DISC_1500, threads=1))
    rate = ours["tracer_steps"] / ours["seconds_after"] / 1e6
    yield Line(
        "100,000 tracers, one thread",
        "2 million steps/s",
        f"{ours['seconds_after']:.3g} s, {ours['tracer_steps'] / 1e6:.1f} million steps",
        ratio=f"{rate:.1f} million steps/s",
        is_met=rate >= 2,
    )


def kernels(_sides: Sides) -> Lines:
    """Arithmetic limits a factorisation, and memory a back-substitution."""
    rates = run([build("kernels")])
    for name, key, limit, unit in [
        ("Factorisation", "factor", "peak", "GFLOP/s"),
        ("Back-substitution", "solve", "bandwidth", "GB/s"),
    ]:
        for dim in (2, 3):
            rate, unknowns = rates[f"{key}_{dim}"], rates[f"unknowns_{dim}"]
            yield Line(
                f"{name}, {dim}D, {unknowns:,.0f} unknowns",
                ours=f"{rate / 1e9:.1f} {unit}",
                against=f"one core's {limit}: {rates[limit] / 1e9:.1f} {unit}",
                ratio=f"{100 * rate / rates[limit]:.0f} % of the {limit}",
            )


ROWS: dict[str, Callable[[Sides], Lines]] = {
    "vortex-1500": partial(same_mesh, "vortex", DISC_1500, 20, 5),
    "vortex-5900": partial(same_mesh, "vortex", DISC_5900, 20, 5),
    "vortex-23000": partial(same_mesh, "vortex", DISC_23000, 20, 5),
    "weak": partial(same_mesh, "weak", DISC_5900, 15, 0),
    "fast": partial(same_mesh, "fast", DISC_5900, 15, 0),
    "vortex-3d": partial(same_mesh, "vortex-3d", DOME_6200, 20, 5),
    "large-3d": large_3d,
    "accuracy": partial(to_accuracy, accuracy.VORTEX, 25),
    "again": again,
    "scaling": scaling,
    "threads-2d": partial(threads, "vortex", DISC_23000),
    "threads-3d": partial(threads, "vortex-3d", DOME_6200),
    "axisymmetric": axisymmetric,
    "spreading": partial(to_accuracy, accuracy.SPREADING, 5),
    "tracers": tracers,
    "kernels": kernels,
}
