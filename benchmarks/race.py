"""A race: several contenders answer one question, in turns, and their answers must agree."""

import contextlib
import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from .isolation import Contender, Run, Stopped, runs

OURS = "duckclique"
_ENOUGH_SECONDS = 2  # a contender that has run for this long is not run again


def rounded(value: float) -> str:
    """Two significant digits, which is all that a timing repeats to."""
    return f"{float(f'{value:.2g}'):,g}"


def in_seconds(run: Run) -> str:
    return f"{rounded(run.seconds)} s"


def with_memory(run: Run) -> str:
    return f"{in_seconds(run)}, {rounded(run.memory / 1e6)} MB" if run.memory else in_seconds(run)


@dataclass
class Race:
    """The others are compared with the first contender. One that answers None is only a point of reference."""

    label: str
    contenders: dict[str, Contender]
    expected: Any = None
    oracle: Contender | None = None  # finds the right answer by another way, if none is expected
    tolerance: float = 0  # relative, for answers that are numbers
    show: Callable[[Run], str] = in_seconds
    patience: int = 1  # multiplies the time-out
    repeats: int = 1  # multiplies the repeats
    chart: str = ""  # the title of its panel, if it has one


class Limits(NamedTuple):
    repeats: int
    timeout: float
    memory: float


class Result(NamedTuple):
    race: Race
    outcomes: dict[str, Run | Stopped]  # of several runs: the median time, and the most memory
    timeout: float
    faults: list[str]
    checked: bool  # whether there was a second answer to compare with


def run(race: Race, limits: Limits) -> Result:
    timeout = limits.timeout * race.patience
    done: dict[str, list[Run]] = {name: [] for name in race.contenders}
    spent = dict.fromkeys(done, 0.0)
    stopped: dict[str, Stopped] = {}
    with contextlib.ExitStack() as stack:

        def start(contender: Contender) -> Any:
            return stack.enter_context(contextlib.closing(runs(contender, timeout, limits.memory)))

        running = {name: start(contender) for name, contender in race.contenders.items()}
        for _ in range(limits.repeats * race.repeats):
            for name in list(running):
                try:
                    outcome, elapsed = next(running[name])
                    done[name].append(outcome)
                    spent[name] += elapsed
                except Stopped as reason:
                    stopped[name] = reason
                if name in stopped or spent[name] >= _ENOUGH_SECONDS:
                    running.pop(name).close()

        expected = race.expected
        if expected is None and race.oracle:
            with contextlib.suppress(Stopped):
                expected = next(start(race.oracle))[0].answer

    given = {"expected": [expected]} | {name: [each.answer for each in done[name]] for name in done}
    answers = {name: values for name, values in given.items() if values and values[0] is not None}
    faults = _disagreements(answers, race.tolerance)
    if (first := next(iter(done))) in stopped:
        faults.append(f"{first} gave no answer ({stopped[first]})")
    outcomes = {name: stopped.get(name) or _typical(done[name]) for name in done}
    return Result(race, outcomes, timeout, faults, len(answers) > 1)


def _disagreements(answers: dict[str, list[Any]], tolerance: float) -> list[str]:
    def same(one: Any, other: Any) -> bool:
        return math.isclose(one, other, rel_tol=tolerance) if tolerance else bool(one == other)

    if not answers:
        return []
    source, (right, *_) = next(iter(answers.items()))
    wrong = {name: answer for name, given in answers.items() for answer in given if not same(answer, right)}
    return [f"the answers differ: {source} {right}, {name} {answer}" for name, answer in wrong.items()]


def _typical(done: list[Run]) -> Run:
    seconds = statistics.median(each.seconds for each in done)
    return Run(done[0].answer, seconds, max(each.memory for each in done))
