"""This build beside another one, on each kind of network that the benchmarks have."""

from __future__ import annotations

import json
import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any

import timelines
from contest import Contest
from harness import QCPROP, race, saved, seeds
from release import other_python

import qcprop

_SECONDS = 30
#: The keys of a report that do not depend on the course of the search.
_CERTAIN = ("status", "cost", "bounds", "answers", "redundant")

_Make = Callable[..., qcprop.Network]


def _random(calculus: str, size: int, degree: float, **options: Any) -> _Make:
    labels = "np-hard" if calculus == "rcc8" else "any"
    return partial(qcprop.generate, calculus, "A", size, d=degree, labels=labels, **options)


def _scale_free(calculus: str, size: int, label_size: float) -> _Make:
    return partial(qcprop.generate, calculus, "BA", size, m=2, label_size=label_size, planted=True)


def _chronology(seed: int) -> qcprop.Network:
    return timelines.timeline(30_000, seed, 0, "dates and durations")[0]


def _job_shop(size: int, horizon: int, seed: int) -> qcprop.Network:
    chance = random.Random(seed)
    network = qcprop.Network("allen")
    for job in range(size):
        steps = [f"{job}_{machine}" for machine in chance.sample(range(size), size)]
        for step in steps:
            network.bound(step, start=(0, None), end=(None, horizon))
            network.bound(step, duration=chance.randint(1, 99))
        for first, second in pairwise(steps):
            network.add(first, "b m", second)
    for machine in range(size):
        for one, other in combinations(range(size), 2):
            network.add(f"{one}_{machine}", "b m mi bi", f"{other}_{machine}")
    return network


#: The command, the number of networks, and how to make one.
_FAMILIES: dict[str, tuple[str, int, _Make]] = {
    "hard Allen A(100, 10)": ("check", 20, _random("allen", 100, 10)),
    "hard Allen A(125, 10)": ("check", 20, _random("allen", 125, 10)),
    "hard RCC8 A(120, 15)": ("check", 10, _random("rcc8", 120, 15)),
    "easy Allen BA(1000, 2)": ("check", 5, partial(qcprop.generate, "allen", "BA", 1000, m=2)),
    "dense Allen A(600, 60)": ("check", 3, _random("allen", 600, 60, planted=True)),
    "sparse Allen A(1000, 7)": ("check", 5, _random("allen", 1000, 7)),
    "large Allen, labels of one": ("check", 3, _scale_free("allen", 100_000, 1)),
    "large Allen, labels of two": ("check", 3, _scale_free("allen", 100_000, 2)),
    "large RCC8, labels of two": ("check", 3, _scale_free("rcc8", 100_000, 2)),
    "job shops of 10 by 10": ("check", 10, partial(_job_shop, 10, 850)),
    "Allen A(60, 12)": ("explain", 10, _random("allen", 60, 12)),
    "Allen A(30, 8)": ("minimal", 5, _random("allen", 30, 8)),
    "Allen A(40, 8)": ("redundant", 5, _random("allen", 40, 8)),
    "Allen A(20, 9)": ("repair", 10, _random("allen", 20, 9)),
    "Allen A(20, 12)": ("repair", 15, _random("allen", 20, 12)),
    "Allen BA(20000, 2)": ("repair", 3, _scale_free("allen", 20_000, 2)),
    "Allen BA(10000, 2), labels of one": ("ask", 3, _scale_free("allen", 10_000, 1)),
    "Allen BA(10000, 2)": ("ask", 3, _scale_free("allen", 10_000, 6.5)),
    "chronologies": ("bounds", 3, _chronology),
    "job shops of 6 by 6": ("bounds", 5, partial(_job_shop, 6, 600)),
    "RCC8 A(100, 10)": ("realize", 10, _random("rcc8", 100, 10)),
}


def networks_beside_release(folder: Path) -> None:
    """Whole processes, one for each network."""
    if not (python := other_python()):
        return
    for family, (question, count, make) in _FAMILIES.items():
        contest = Contest(f"{question}, {family}", "release")
        for seed in seeds(count):
            command = [*QCPROP, question, *_arguments(question, make(seed=seed), seed, folder)]
            commands = {"qcprop": command, "release": [*python, *command[1:]]}
            case = f"{question}, {family}, seed {seed}"
            ours, theirs = race(case, commands, limit=_SECONDS).values()
            contest.add_runs(case, ours, theirs, _answer)
        contest.report(at_least=1)


def _arguments(question: str, network: qcprop.Network, seed: int, folder: Path) -> Iterator[object]:
    relations = qcprop.Network(network.calculus, network.constraints, elements=network.elements)
    yield saved(relations, folder / "network.csv")
    yield from ("-C", network.calculus.name, "--json")
    if network.bounds:
        qcprop.write_times(network, folder / "times.csv")
        yield from ("--times", folder / "times.csv")
    if question == "ask":
        chance = random.Random(seed)
        pairs = (chance.sample(network.elements, 2) for _ in range(10_000))
        questions = qcprop.Network(network.calculus, [(x, "b", y) for x, y in pairs])
        yield from ("--questions", saved(questions, folder / "questions.csv"))


def _answer(output: str) -> int:
    report = json.loads(output)
    certain = {key: report.get(key) for key in _CERTAIN}
    certain["network"] = sorted(map(str, report.get("network", ())))
    return hash(json.dumps(certain))
