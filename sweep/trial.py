"""One random problem: its draws, its liquids, and the verdict on their answers."""

import math
import random
import signal
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import NoReturn, TypeVar

from meniscus import ConvergenceError, Error, Geometry, MeniscusWarning

from .liquid import Liquid, Shape, Units

T = TypeVar("T")

# A trial that takes more processor time than this counts as hung.
MOST_SECONDS = 120


class Outcome(Enum):
    RIGHT = "Right"
    CAUTIOUS = "Right, with a warning"
    WARNED = "Off, with a warning"
    WRONG = "Wrong"
    FAILED = "Failed"
    HUNG = "Hung"
    REFUSED = "Rightly refused"
    UNSETTLED = "No reference"


class Unsettled(Exception):
    """The reference has found no state, so it is not known whether the problem has one."""


@dataclass
class Record:
    family: str
    seed: int
    outcome: Outcome
    seconds: float
    # Of a refusal, over the time of a neighbour that has a solution.
    cost_ratio: float
    details: list[str]

    def __str__(self) -> str:
        heading = f"{self.outcome.value}: {self.family} --seed {self.seed}, {self.seconds:.1f} s"
        return "\n    ".join([heading, *self.details])


class Trial:
    """Families pose their problems in their own units, which this maps to random SI ones."""

    def __init__(self, name: str, shows_log: bool) -> None:
        self._random, self._shows_log = random.Random(name), shows_log
        self.draws: dict[str, object] = {}
        self.misses: list[str] = []
        self.liquids: list[Liquid] = []
        self.cost_ratio = 0.0
        self.has_false_state = False
        self.units = Units(self._spread(1e-6, 1), self._spread(1e-2, 1), self._spread(1e-3, 1e2))

    def _spread(self, low: float, high: float) -> float:
        return math.exp(self._random.uniform(math.log(low), math.log(high)))

    def _noted(self, name: str, value: T) -> T:
        self.draws[name] = f"{value:.4g}" if isinstance(value, float) else value
        return value

    def uniform(self, name: str, low: float, high: float) -> float:
        return self._noted(name, self._random.uniform(low, high))

    def decades(self, name: str, low: float, high: float, zeros: float = 0.0) -> float:
        """Even in the logarithm, or with the chance `zeros` zero."""
        value = self._spread(low, high)
        return self._noted(name, 0.0 if self._random.random() < zeros else value)

    def angle(self, name: str, low: float, high: float) -> float:
        """In radians, between bounds in degrees."""
        return math.radians(self.uniform(name, low, high))

    def choice(self, name: str, *options: T) -> T:
        return self._noted(name, self._random.choice(options))

    def plane_geometry(self) -> Geometry:
        return Geometry[self.choice("geometry", "PLANAR", "AXISYMMETRIC")]

    def cells(self, low: float, high: float, uniform: float = 0.5) -> tuple[float, float]:
        """A cell size, and that at corners, which with the chance `uniform` is 0 for no grading."""
        size = self.decades("cell_size", low, high)
        return size, size * self.decades("grading", 0.03, 0.5, zeros=uniform)

    def liquid(self, shape: Shape, geometry: Geometry, **settings: float | None) -> Liquid:
        """One whose answers are on trial, and whose warnings excuse them."""
        self.liquids.append(self.reference(shape, geometry, **settings))
        return self.liquids[-1]

    def reference(self, shape: Shape, geometry: Geometry, **settings: float | None) -> Liquid:
        liquid = Liquid(shape, geometry, self.units, **settings)
        liquid.solver.set_log(print if self._shows_log else None)
        return liquid

    def expect(self, what: str, found: float, expected: float, tolerance: float) -> None:
        if not abs(found - expected) <= tolerance:
            self.misses.append(f"{what} is {found:.6g}, not {expected:.6g} ± {tolerance:.2g}")

    def expect_at_most(self, what: str, found: float, bound: float) -> None:
        if not found <= bound:
            self.misses.append(f"{what} is {found:.6g}, above {bound:.6g}")

    def expect_refusal(self, hopeless: Liquid, neighbour: Liquid) -> None:
        """The first has no stationary state, and the second has."""
        started = time.thread_time()
        neighbour.solve()
        between = time.thread_time()
        try:
            hopeless.solve()
        except ConvergenceError:
            self.cost_ratio = (time.thread_time() - between) / (between - started)
        else:
            self.misses.append("a state was found where there is none")
            self.has_false_state = True


def _time_out(*_: object) -> NoReturn:
    raise TimeoutError


def run(name: str, family: Callable[[Trial], None], seed: int, shows_log: bool) -> Record:
    trial, started = Trial(f"{name} {seed}", shows_log), time.thread_time()
    warnings.simplefilter("ignore", MeniscusWarning)
    signal.signal(signal.SIGPROF, _time_out)
    signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
    outcome, details = None, trial.misses
    try:
        family(trial)
    except TimeoutError:
        outcome = Outcome.HUNG
    except Unsettled as reason:
        outcome, details = Outcome.UNSETTLED, [str(reason)]
    except Error as error:
        outcome, details = Outcome.FAILED, [str(error)]
    signal.setitimer(signal.ITIMER_PROF, 0)
    doubts = [text for liquid in trial.liquids for text in liquid.warnings][:1]
    if outcome is None and trial.misses:
        outcome = Outcome.WARNED if doubts and not trial.has_false_state else Outcome.WRONG
    elif outcome is None and trial.cost_ratio:
        outcome = Outcome.REFUSED
    elif outcome is None:
        outcome = Outcome.CAUTIOUS if doubts else Outcome.RIGHT
    draws = ", ".join(f"{key} {value}" for key, value in trial.draws.items())
    seconds = time.thread_time() - started
    return Record(name, seed, outcome, seconds, trial.cost_ratio, [draws, *details, *doubts])
