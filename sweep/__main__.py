"""Runs the trials, prints each that went badly, and ends with the table."""

import argparse
import multiprocessing
import sys
from collections import Counter

from .families import FAMILIES
from .trial import MOST_SECONDS, Outcome, Record, run

# Of the problems that have a solution.
LEAST_SOLVED = 0.99
# Any warning excuses a miss, so only this share of them may need that excuse.
MOST_WARNED = 0.1


def attempt(task: tuple[str, int, bool]) -> Record:
    family, seed, shows_log = task
    return run(family, FAMILIES[family], seed, shows_log)


def table(records: list[Record]) -> str:
    columns = [it for it in Outcome if any(record.outcome == it for record in records)]
    lines = [["Family", "Problems", *(it.value for it in columns), "Seconds: mean, most"]]
    lines.append(["---"] * len(lines[0]))
    for family in [*dict.fromkeys(it.family for it in records), "all"]:
        own = [it for it in records if family in (it.family, "all")]
        counts, seconds = Counter(it.outcome for it in own), [it.seconds for it in own]
        cost = f"{sum(seconds) / len(own):.2f}, {max(seconds):.1f}"
        lines.append([family, str(len(own)), *(str(counts[it] or "") for it in columns), cost])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> int:
    parser = argparse.ArgumentParser("scripts/sweep", description=__doc__)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("--count", type=int, default=1, help="problems of each family")
    parser.add_argument("--seed", type=int, default=0, help="of each family's first problem")
    parser.add_argument("--log", action="store_true", help="show the solver's log, and each trial")
    options = parser.parse_args()
    names = options.families or list(FAMILIES)
    if unknown := [it for it in names if it not in FAMILIES]:
        parser.error(f"there is no family {unknown[0]}")
    seeds = range(options.seed, options.seed + options.count)
    tasks = [(name, seed, options.log) for seed in seeds for name in names]

    records = []
    with multiprocessing.Pool(1 if options.log else None) as pool:
        results = pool.imap_unordered(attempt, tasks)
        for _ in tasks:
            # A trial's own alarm cannot end a call that never returns, or a worker that has died.
            record = results.next(5 * MOST_SECONDS)
            records.append(record)
            if options.log or record.outcome not in (Outcome.RIGHT, Outcome.REFUSED):
                print(record, flush=True)
    records.sort(key=lambda it: names.index(it.family))
    print(table(records))

    counts = Counter(it.outcome for it in records)
    solved = counts[Outcome.RIGHT] + counts[Outcome.CAUTIOUS] + counts[Outcome.WARNED]
    solvable = solved + counts[Outcome.WRONG] + counts[Outcome.FAILED] + counts[Outcome.HUNG]
    print(f"\n{solved} of the {solvable} problems with a solution were solved.")
    if ratios := sorted(it.cost_ratio for it in records if it.outcome == Outcome.REFUSED):
        middle, most = ratios[len(ratios) // 2], ratios[-1]
        print(f"A refusal cost {middle:.1f} times its neighbour's solve, and at most {most:.1f}.")
    is_honest = counts[Outcome.WRONG] + counts[Outcome.HUNG] == 0
    is_honest &= counts[Outcome.WARNED] <= max(1, MOST_WARNED * solvable)
    is_judged = counts[Outcome.UNSETTLED] <= len(records) / 2
    return 0 if is_honest and is_judged and solved >= LEAST_SOLVED * solvable else 1


if __name__ == "__main__":
    sys.exit(main())
