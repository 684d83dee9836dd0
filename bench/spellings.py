"""One problem, written in several ways that should take about the same time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

from contest import least_cost
from harness import agree, race, seeds, solve, target

_SECONDS = 5
_SEEDS = 3

_RULES = """
element(all). element(T) :- task(T,_).
&time{ start(all) } = 0.
&time{ end(all) } <= H :- horizon(H).
&time{ duration(T) } = D :- task(T,D).
&require(T,all){ s; d; f } :- task(T,_).
&require(A,B){ b; m } :- precedes(A,B).
{ in(T,R) : fits(T,R) } = 1 :- fits(T,_).
rivals(A,B) :- in(A,R), in(B,R), A < B.
rivals(A,B) :- needs(A,R), needs(B,R), A < B.
#defined precedes/2. #defined fits/2.
#show.
"""
_REQUIRE = "&require(A,B){ b; m; mi; bi } :- rivals(A,B)."
_CHOICE = "{ first(A,B); first(B,A) } = 1 :- rivals(A,B). &require(A,B){ b; m } :- first(A,B)."


@dataclass(frozen=True)
class _Spelling:
    rule: str = _REQUIRE  # that keeps rivals apart
    looseness: int = 1  # the horizon, as a multiple of the sum of the durations
    shuffled: bool = False
    scale: int = 1


_SPELLINGS = {
    "&require": _Spelling(),
    "not &holds": _Spelling(":- rivals(A,B), not &holds(A,B){ b; m; mi; bi }."),
    "&holds": _Spelling(":- rivals(A,B), &holds(A,B){ o; oi; s; si; d; di; f; fi; eq }."),
    "choice": _Spelling(_CHOICE),
    "looser horizon": _Spelling(looseness=100),
    "renamed": _Spelling(shuffled=True),
    "times 1,000": _Spelling(scale=1000),
}


@dataclass(frozen=True)
class _Task:
    duration: int
    needs: list[str]  # all of these
    rooms: list[int]  # one of these, if there are any
    follows: bool = False  # the task that is listed before it


def _job_shop(chance: Random) -> Iterator[_Task]:
    jobs = machines = 10
    for _ in range(jobs):
        for step, machine in enumerate(chance.sample(range(machines), machines)):
            yield _Task(chance.randint(1, 99), [f"machine({machine})"], [], follows=step > 0)


def _timetable(chance: Random) -> Iterator[_Task]:
    """Each class has one lesson with each teacher."""
    classes = teachers = 5
    for group in range(classes):
        for teacher in range(teachers):
            needs = [f"class({group})", f"teacher({teacher})"]
            yield _Task(chance.randint(3, 12), needs, chance.sample(range(classes + 1), 2))


_PROBLEMS: dict[str, Callable[[Random], Iterator[_Task]]] = {
    "job shop": _job_shop,
    "timetable": _timetable,
}


def spellings(folder: Path) -> None:
    """The time to prove the least makespan. A run that is stopped counts with the limit."""
    for problem, generator in _PROBLEMS.items():
        totals = dict.fromkeys(_SPELLINGS, 0.0)
        stopped = 0
        for seed in seeds(_SEEDS):
            case = f"{problem}, seed {seed}"
            chance = Random(case)
            tasks = list(generator(chance))
            commands = {}
            for number, (name, spelling) in enumerate(_SPELLINGS.items()):
                path = folder / f"{number}.lp"
                path.write_text(_program(tasks, spelling, chance))
                commands[name] = solve([path], "allen", "--minimize-time=end(all)")
            optima = []
            for name, run in race(case, commands, limit=_SECONDS).items():
                totals[name] += run.seconds
                if run.finished:
                    optima.append((least_cost(run.output) or 0) / _SPELLINGS[name].scale)
                else:
                    stopped += 1
            agree(case, optima)
        print("  in all: " + "; ".join(f"{name}: {total:.2f} s" for name, total in totals.items()))
        ratio = max(totals.values()) / min(totals.values())
        target(f"{problem}: slowest / fastest spelling", ratio, at_most=3)
        target(f"{problem}: runs that were stopped", stopped, at_most=0)


def _program(tasks: list[_Task], spelling: _Spelling, chance: Random) -> str:
    names = [f"{number}" for number in range(len(tasks))]
    if spelling.shuffled:
        names = [f"t{name}" for name in chance.sample(names, len(names))]
    total = spelling.scale * sum(task.duration for task in tasks)
    facts = [f"horizon({spelling.looseness * total})."]
    for number, task in enumerate(tasks):
        name = names[number]
        facts.append(f"task({name},{spelling.scale * task.duration}).")
        facts += [f"needs({name},{resource})." for resource in task.needs]
        facts += [f"fits({name},{room})." for room in task.rooms]
        if task.follows:
            facts.append(f"precedes({names[number - 1]},{name}).")
    if spelling.shuffled:
        chance.shuffle(facts)
    return "\n".join([*facts, _RULES, spelling.rule])
