"""Times meniscus beside pyoomph or an earlier commit, and prints one table."""

import argparse
import os
import sys
from pathlib import Path

import accuracy
import against
from rows import ROWS, Line
from runner import HERE, Failure, Sides

PICTURE = Path("docs/pictures/error-against-time.svg")
CONTESTS = {"accuracy": accuracy.VORTEX, "spreading": accuracy.SPREADING}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/bench", allow_abbrev=False, description=__doc__)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"by default all of: {' '.join(ROWS)}")
    add("--repeats", type=int, default=3, help="runs to take the best of (3)")
    add("--plot", action="store_true", help=f"write {PICTURE}, and no unnamed row")
    add("--search", choices=CONTESTS, help="list each side's candidate meshes for a row")
    add("--side", choices=["meniscus", "pyoomph"], help="with --search: only this side's")
    add("--against", metavar="COMMIT", help=f"compare with it in: {' '.join(against.WORKLOADS)}")
    add("--threads", type=int, choices=[1, 2], help="with --against: only on this many")
    arguments = parser.parse_intermixed_args()
    known = against.WORKLOADS if arguments.against else ROWS
    for row in arguments.rows:
        if row not in known:
            parser.error(f"there is no row {row}; the rows are {' '.join(known)}")
    if arguments.against and (arguments.plot or arguments.search):
        parser.error("--against goes with neither --plot nor --search")
    if arguments.threads and not arguments.against:
        parser.error("--threads needs --against")
    if arguments.side and not arguments.search:
        parser.error("--side needs --search")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    return arguments


def print_table(cells: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for line in [cells[0], ["-" * width for width in widths], *cells[1:]]:
        print("| " + " | ".join(map(str.ljust, line, widths)) + " |")
    processor = Path("/proc/cpuinfo").read_text().partition("model name")[2]
    name = processor.partition("\n")[0].strip("\t :") or os.uname().machine
    print(f"\n{name}, {os.cpu_count()} cores. Memory is the process's peak resident size.")


def print_results(lines: list[Line]) -> None:
    """The goals stand apart, since docs/performance.md takes the table as it is."""
    heading = ["Benchmark", "meniscus", "pyoomph, or as named", "Result"]
    print_table([heading, *([it.benchmark, it.ours, it.against, it.ratio] for it in lines)])
    print("The idle size is the peer's before it loads the mesh.\n")
    for it in lines:
        if it.goal:
            print(f"Goal {'met' if it.is_met else 'MISSED'}: {it.benchmark}: {it.goal}")


def compare(arguments: argparse.Namespace, target: Path) -> int:
    names = arguments.rows or list(against.WORKLOADS)
    try:
        table, is_within = against.compare(
            arguments.against, names, arguments.threads, target, arguments.repeats
        )
    except Failure as failure:
        sys.exit(f"scripts/bench: {failure}")
    print_table(table)
    return int(not is_within)


def main() -> int:
    arguments = parse()
    target = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target"))
    if arguments.against:
        return compare(arguments, target)
    sides = Sides.create(target / "bench-meshes", arguments.repeats)
    if arguments.search:
        for side in (sides.ours, sides.peer):
            if arguments.side in (None, side.name):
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
        print_results(lines)
    if arguments.plot:
        accuracy.plot(sides, HERE.parent / PICTURE)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
