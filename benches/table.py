"""Times meniscus beside pyoomph, and prints one table."""

import argparse
import os
import sys
from pathlib import Path

import accuracy
from rows import ROWS, Line
from runner import HERE, Failure, Sides

PICTURE = Path("docs/pictures/error-against-time.svg")
CONTESTS = {"accuracy": accuracy.VORTEX, "spreading": accuracy.SPREADING}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"by default all of: {' '.join(ROWS)}")
    add("--repeats", type=int, default=3, help="runs to take the best of (3)")
    add("--plot", action="store_true", help=f"write {PICTURE}, and no unnamed row")
    add("--search", choices=CONTESTS, help="list each side's candidate meshes for a row")
    arguments = parser.parse_args()
    for row in arguments.rows:
        if row not in ROWS:
            parser.error(f"there is no row {row}; the rows are {' '.join(ROWS)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    return arguments


def print_table(lines: list[Line]) -> None:
    verdicts = {True: "yes", False: "no", None: ""}
    cells = [["Benchmark", "Goal", "meniscus", "pyoomph, or as named", "Result", "Met"]]
    for it in lines:
        cells.append([it.benchmark, it.goal, it.ours, it.against, it.ratio])
        cells[-1].append(verdicts[it.is_met])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for line in cells:
        print("| " + " | ".join(map(str.ljust, line, widths)) + " |")
    processor = Path("/proc/cpuinfo").read_text().partition("model name")[2]
    name = processor.partition("\n")[0].strip("\t :") or os.uname().machine
    print(f"\n{name}, {os.cpu_count()} cores. Memory is the process's peak resident size.")
    print("The idle size is the peer's before it loads the mesh.")


def main() -> int:
    arguments = parse()
    target = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target"))
    sides = Sides.create(target / "bench-meshes", arguments.repeats)
    if arguments.search:
        for side in (sides.ours, sides.peer):
            CONTESTS[arguments.search].search(sides, side)
        return 0
    lines: list[Line] = []
    has_failed = False
    for row in arguments.rows or ([] if arguments.plot else ROWS):
        try:
            lines.extend(ROWS[row](sides))
        except Failure as failure:
            print(f"The row {row} failed: {failure}", file=sys.stderr)
            lines.append(Line(row, ratio="FAILED", is_met=False))
            has_failed = True
    if lines:
        print_table(lines)
    if arguments.plot:
        accuracy.plot(sides, HERE.parent / PICTURE)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
