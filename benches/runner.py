"""Takes measurements, each in a process of its own."""

import json
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from meshes import AnyMesh

Options = dict[str, float]
Figures = dict[str, float]

HERE = Path(__file__).resolve().parent


class Failure(Exception):
    """A solver stopped, or gave the wrong answer."""


def build(target: str, tree: Path = HERE.parent, *options: str) -> str:
    """Compiles a Rust bench target, and returns the path of the program."""
    command = ["cargo", "bench", "--locked", "--no-run", "--bench", target, *options]
    command.append("--message-format=json-render-diagnostics")
    output = subprocess.check_output(command, cwd=tree, text=True)
    messages = map(json.loads, output.splitlines())
    return [str(it["executable"]) for it in messages if it.get("executable")][-1]


def run(command: list[str]) -> Figures:
    """The figures on the last line that a program prints."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        reason = done.stderr.strip().splitlines() or [f"status {done.returncode}"]
        raise Failure(reason[-1])
    return dict(json.loads(done.stdout.strip().splitlines()[-1]))


@dataclass
class Side:
    """One of the two solvers. No measurement is taken twice, so rows can share them."""

    name: str
    command: list[str]
    # The settings that may be its fastest.
    variants: list[Options]
    folder: Path
    repeats: int
    taken: dict[str, list[Figures]] = field(default_factory=dict)

    def runs(self, case: str, mesh: AnyMesh, options: Options, count: int) -> list[Figures]:
        source = mesh.argument(self.folder)
        settings = [f"{key}={value}" for key, value in sorted(options.items())]
        label = " ".join([self.name, case, Path(source).name, *settings])
        runs = self.taken.setdefault(label, [])
        while len(runs) < count:
            print(f"  {label}: ", end="", file=sys.stderr, flush=True)
            try:
                runs.append(run([*self.command, case, source, *settings]) | options)
            except Failure as failure:
                print(failure, file=sys.stderr)
                raise Failure(f"{label}: {failure}") from None
            print(f"{runs[-1]['seconds']:.3f} s", file=sys.stderr)
        return runs

    def once(self, case: str, mesh: AnyMesh, **options: float) -> Figures:
        return self.runs(case, mesh, options, 1)[0]

    def best(self, case: str, mesh: AnyMesh, **options: float) -> Figures:
        """The fastest of the repeats, with the least of each of their times."""
        runs = self.runs(case, mesh, options, self.repeats)
        fastest = min(runs, key=lambda it: it["seconds"])
        times = [key for key in fastest if key.startswith("seconds")]
        return fastest | {key: min(it[key] for it in runs) for key in times}

    def tuned(self, case: str, mesh: AnyMesh, **options: float) -> Figures:
        """The best run of any variant. The first variant must work."""
        usual, *others = (options | variant for variant in self.variants)
        trials = [self.best(case, mesh, **usual)]
        for other in others:
            with suppress(Failure):
                trials.append(self.best(case, mesh, **other))
        return min(trials, key=lambda it: it["seconds"])


@dataclass
class Sides:
    ours: Side
    peer: Side

    @staticmethod
    def create(folder: Path, repeats: int) -> "Sides":
        threads: list[Options] = [{"threads": 2}, {"threads": 1}]
        reuse: list[Options] = [{"reuse": 0}, {"reuse": 1}]
        peer = [sys.executable, str(HERE / "peer.py")]
        return Sides(
            Side("meniscus", [build("measure")], threads, folder, repeats),
            Side("pyoomph", peer, reuse, folder, repeats),
        )
