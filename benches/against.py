"""Times the working tree beside an earlier commit, on the same meshes."""

import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import rows
from answers import ANSWERS, checked
from meshes import Mesh
from runner import HERE, Failure, Figures, Options, Side, build

# The most that time or memory may grow by.
ALLOWED_RATIO = 1.15


@dataclass(frozen=True)
class Workload:
    """Our side of a row whose mesh is fixed."""

    case: str
    mesh: Mesh
    threads: tuple[int, ...] = (1, 2)
    clock: str = "seconds"
    options: Options = field(default_factory=dict)


WORKLOADS = {
    "vortex-1500": Workload("vortex", rows.DISC_1500),
    "vortex-5900": Workload("vortex", rows.DISC_5900),
    "vortex-23000": Workload("vortex", rows.DISC_23000),
    "weak": Workload("weak", rows.DISC_5900),
    "fast": Workload("fast", rows.DISC_5900),
    "vortex-3d": Workload("vortex-3d", rows.DOME_6200),
    "large-3d": Workload("vortex-3d", rows.DOME_50000, threads=(2,)),
    "again": Workload("again", rows.DISC_5900, threads=(2,), clock="seconds_after"),
    "scaling": Workload("vortex", rows.DISC_59000),
    "axisymmetric": Workload("axi-jet", rows.QUARTER_5900),
    "spreading": Workload(
        "spreading",
        Mesh("quarter-disc", 0.25, 1.0, 0.3),
        threads=(1,),
        options={"time_tolerance": 0.03},
    ),
    "tracers": Workload("tracers", rows.DISC_1500, threads=(1,), clock="seconds_after"),
}


def git(*arguments: str) -> bytes:
    return subprocess.check_output(["git", *arguments], cwd=HERE.parent)


def build_commit(commit: str, target: Path) -> str:
    """Compiles the commit's own library and driver, in a folder that later runs use again."""
    try:
        name = git("rev-parse", "--quiet", "--verify", f"{commit}^{{commit}}").decode().strip()
    except subprocess.CalledProcessError:
        raise Failure(f"{commit} is not a commit in this checkout's git history") from None
    tree = target.resolve() / "bench-against" / name
    if not tree.exists():
        unfinished = tree.with_suffix(".unfinished")
        unfinished.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", unfinished], input=git("archive", name), check=True)
        unfinished.rename(tree)
    return build("measure", tree, "--target-dir", str(tree / "target"))


def least(work: Workload, runs: list[Figures]) -> Figures:
    # The second solve of `again` has no reference value, and the tracers ride on `vortex`.
    case = "vortex" if work.case == "tracers" else work.case
    if case in ANSWERS:
        checked(case, runs[0])
    return runs[0] | {
        "seconds": min(it[work.clock] for it in runs),
        "megabytes": min(it["megabytes"] for it in runs),
    }


def measure(work: Workload, threads: int, sides: list[Side]) -> list[Figures]:
    """The sides take turns, and turns to go first, so that a drifting machine slows both."""
    options = work.options | {"threads": threads}
    repeats = sides[0].repeats
    for count in range(1, repeats + 1):
        for side in sides if count % 2 else reversed(sides):
            side.runs(work.case, work.mesh, options, count)
    return [least(work, side.runs(work.case, work.mesh, options, repeats)) for side in sides]


def compare(
    commit: str, names: list[str], only_threads: int | None, target: Path, repeats: int
) -> tuple[list[list[str]], bool]:
    """The table with its heading, and whether every line is within the allowed ratio."""
    programs = {commit: build_commit(commit, target), "now": build("measure")}
    sides = [
        Side(name, [it], [], target / "bench-meshes", repeats) for name, it in programs.items()
    ]
    heading = ["Row", "Cells", "Threads", commit, "Now", "Time", "Memory"]
    table = [[*heading, f"Within {ALLOWED_RATIO}×"]]
    for name in names:
        work = WORKLOADS[name]
        for threads in [only_threads] if only_threads else work.threads:
            try:
                then, now = measure(work, threads, sides)
            except Failure as failure:
                print(f"The row {name} failed: {failure}", file=sys.stderr)
                table.append([name, "", str(threads), "", "", "", "", "FAILED"])
                continue
            ratios = [now[key] / then[key] for key in ("seconds", "megabytes")]
            line = [name, f"{now['cells']:,.0f}", str(threads), rows.cost(then), rows.cost(now)]
            line += [f"{ratio:.2f}×" for ratio in ratios]
            table.append([*line, "yes" if max(ratios) <= ALLOWED_RATIO else "no"])
    return table, all(line[-1] == "yes" for line in table[1:])
