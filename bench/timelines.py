"""How questions grow with a timeline, where each interval is related to a few just before it.

The times are CPU seconds within this process, so no constant start hides the growth.
"""

from __future__ import annotations

import random
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from harness import agree, record, remembered, sized, study, target

import qcprop
from qcprop.calculus._concrete import by_order

#: Each label has the hidden relation, and so many others.
LABELS = {"labels of one": 0, "labels of two": 1}
#: What is known of the times: nothing, a window for one start in twenty, and all durations too.
DATES = ("no dates", "dates", "dates and durations")

_SECONDS = 30
_WRONG_SHARE = 1 / 200
_REACH = 5
_ROWS_PER_INTERVAL = 3
_RELATIONS = qcprop.load_calculus("allen").relations

Times = list[tuple[int, int]]


def hidden_times(size: int, chance: random.Random) -> Times:
    """Most intervals follow or overlap those before them, and some share an endpoint."""
    times = []
    start = 0
    for _ in range(size):
        start += chance.randint(0, 20)
        times.append((start, start + chance.randint(1, 30)))
    return times


def timeline(
    size: int, seed: int, others: int, dates: str, wrong: float = 0
) -> tuple[qcprop.Network, Times]:
    """The network, and the times that satisfy it but for a share of `wrong` rows."""
    chance = random.Random(seed)
    times = hidden_times(size, chance)
    network = qcprop.Network("allen", elements=range(size))
    for y in range(size):
        earlier = range(max(0, y - _REACH), y)
        for x in chance.sample(earlier, min(len(earlier), _ROWS_PER_INTERVAL)):
            hidden = by_order("allen", times[x], times[y])
            false = chance.sample([r for r in _RELATIONS if r != hidden], others + 1)
            is_wrong = chance.random() < wrong
            network.add(x, false if is_wrong else [hidden, *false[1:]], y)
    for x, (start, end) in enumerate(times):
        if dates != "no dates" and x % 20 == 0:
            network.bound(x, start=(start - 10, start + 10))
        if dates == "dates and durations":
            network.bound(x, duration=(max(end - start - 5, 1), end - start + 5))
    return network, times


def timelines(_: Path) -> None:
    """Each answer is checked against the hidden times."""
    small, large = sized((3000, 30_000), (300, 3000))
    for labels, dates, question in product(LABELS, DATES, _QUESTIONS):
        case = f"{question}, {labels}, {dates}"
        seconds = [
            remembered(f"{case} {size}", partial(_measure, question, size, LABELS[labels], dates))
            for size in (small, large)
        ]
        stopped = ", stopped" if seconds[1] >= _SECONDS else ""
        print(f"{case}: {seconds[0]:.2f} s and {seconds[1]:.2f} s{stopped}")
        record("timelines", case=case, small=round(seconds[0], 3), large=round(seconds[1], 3))
        growth = float("inf") if stopped else seconds[1] / seconds[0]
        target(f"{case}: {large} / {small} intervals", growth, at_most=15)


def _measure(question: str, size: int, others: int, dates: str) -> float:
    """The least of up to three runs. One that is stopped counts with the limit."""
    ask, is_right = _QUESTIONS[question]
    wrong = _WRONG_SHARE if question == "repair" else 0
    network, times = timeline(size, study.seed, others, dates, wrong)
    runs: list[float] = []
    while len(runs) < 3 and sum(runs) < 1:
        start = time.process_time()
        result = ask(network, time_limit=_SECONDS)
        runs.append(time.process_time() - start)
        if result.status == "unknown":
            return _SECONDS
    if not is_right(network, times, result):
        sys.exit(f"{question} on {size} intervals: the answer is wrong")
    return min(runs)


def _relation(times: Times, x: str, y: str) -> str:
    return by_order("allen", times[int(x)], times[int(y)])


def _ask_near(network: qcprop.Network, time_limit: float) -> qcprop.AskResult:
    """One question for every thirty intervals."""
    questions = [(x, "b", x + 8) for x in range(0, len(network.elements) - 8, 30)]
    return qcprop.ask(network, questions, why=True, time_limit=time_limit)


def _ask_far(network: qcprop.Network, time_limit: float) -> qcprop.AskResult:
    question = (0, "b", len(network.elements) - 1)
    return qcprop.ask(network, [question], why=True, time_limit=time_limit)


def _reasons_hold(_: qcprop.Network, times: Times, result: Any) -> bool:
    for answer in result.answers:
        if _relation(times, answer.x, answer.y) not in answer.possible:
            return False
        if answer.answer == "maybe":
            continue
        reasons = qcprop.Network("allen", elements=[answer.x, answer.y])
        for reason in answer.because:
            if isinstance(reason, qcprop.Bound):
                ends: dict[str, Any] = {reason.bound: reason.range}
                reasons.bound(reason.x, **ends)
            else:
                reasons.add(reason.x, reason.relations, reason.y)
        opposite = set(_RELATIONS) - {"b"} if answer.answer == "yes" else {"b"}
        reasons.add(answer.x, opposite, answer.y)
        if qcprop.check(reasons):
            return False
    return True


def _pruning_holds(network: qcprop.Network, _: Times, result: Any) -> bool:
    """What is left implies a sample of the rows that went."""
    sample = random.Random(0).sample(result.redundant, 50)
    return all(answer.answer == "yes" for answer in qcprop.ask(result.network, sample).answers)


def _repair_holds(network: qcprop.Network, times: Times, result: Any) -> bool:
    wrong = sum(_relation(times, c.x, c.y) not in c.relations for c in network.constraints)
    return bool(result.cost <= wrong and qcprop.check(result.network))


def _bounds_hold(_: qcprop.Network, times: Times, result: Any) -> bool:
    for x, (start, end) in enumerate(times):
        for kind, value in (("start", start), ("end", end), ("duration", end - start)):
            low, high = result.bounds[str(x)][kind]
            if (low is not None and value < low) or (high is not None and value > high):
                return False
    return True


_QUESTIONS: dict[str, tuple[Callable[..., Any], Callable[[qcprop.Network, Times, Any], bool]]] = {
    "redundant": (qcprop.redundant, _pruning_holds),
    "repair": (qcprop.repair, _repair_holds),
    "bounds": (qcprop.bounds, _bounds_hold),
    "ask --why, near pairs": (_ask_near, _reasons_hold),
    "ask --why, first and last": (_ask_far, _reasons_hold),
}


def exact_dates(_: Path) -> None:
    """`minimal` on intervals that all have exact dates, beside `qualify` on those dates."""
    network, times = timeline(300, study.seed, 0, "no dates")
    for x, (start, end) in enumerate(times):
        network.bound(x, start=start, end=end)
    work: dict[str, Callable[[], Any]] = {
        "minimal": lambda: qcprop.minimal(network).network,
        "qualify": lambda: qcprop.qualify(dict(enumerate(times)), "allen"),
    }
    seconds = dict.fromkeys(work, float("inf"))
    answers = []
    for name in [*work] * 5:
        start_time = time.process_time()
        found = work[name]()
        seconds[name] = min(seconds[name], time.process_time() - start_time)
        answers.append(frozenset((c.x, c.relations, c.y) for c in found.constraints))
    agree("the relations", answers)
    print("; ".join(f"{name}: {spent:.3f} s" for name, spent in seconds.items()))
    target("minimal / qualify", seconds["minimal"] / seconds["qualify"], at_most=2)
