"""The families on which the search was tuned. Each program in `lp/` describes its problem."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from random import Random

from family import Family


def clashes(tasks: int, _: Random) -> Iterator[str]:
    yield f"#const n = {tasks}. [override]"


def telescopes(requests: int, chance: Random) -> Iterator[str]:
    """The requests would fill three telescopes about one and a half times."""
    night = 3 * requests
    for request in range(requests):
        length = chance.randint(5, 20)
        rise = chance.randrange(night)
        yield f"request({request},{length},{chance.randint(1, 9)})."
        yield f"visible({request},{rise},{rise + length + chance.randint(0, 20)})."
        for telescope in chance.sample(range(3), chance.randint(1, 2)):
            yield f"sees({telescope},{request})."


def surgery(operations: int, chance: Random) -> Iterator[str]:
    """Shifts last four hours, in units of five minutes. Each surgeon works in three of six."""
    shifts = [f"shift({day},{half})" for day in range(3) for half in range(2)]
    for number, shift in enumerate(shifts):
        start = 288 * (number // 2) + 96 + 54 * (number % 2)
        yield f"shift({shift},{start},{start + 48})."
    surgeons = operations // 5
    rooms = operations // 12
    for surgeon in range(surgeons):
        for shift in chance.sample(shifts, 3):
            yield f"works({surgeon},{shift})."
    for operation in range(operations):
        yield f"operation({operation},{chance.randint(8, 30)},{operation % surgeons})."
        for room in chance.sample(range(rooms), 2):
            yield f"equipped({room},{operation})."


def chargers(vans: int, chance: Random) -> Iterator[str]:
    """The vans come at a nearly steady rate, and keep four chargers nearly busy."""
    yield "chargers(4)."
    for van in range(vans):
        length = chance.randint(10, 50)
        arrival = 8 * van + chance.randrange(30)
        yield f"van({van},{length},{arrival},{arrival + length + chance.randint(5, 50)})."


def witnesses(events: int, chance: Random) -> Iterator[str]:
    """Each witness makes two random statements."""
    yield f"event(0..{events - 1})."
    for person in range(events // 3):
        for event in chance.sample(range(events), 4):
            yield f"attends({person},{event})."
    for witness in range(3 * events // 2):
        yield f"trust({witness},{chance.randint(1, 3)})."
        for _ in range(2):
            first, second = chance.sample(range(events), 2)
            kind = chance.choice(["before", "during", "until", "apart"])
            yield f"says({witness},{first},{kind},{second})."


def landings(planes: int, chance: Random) -> Iterator[str]:
    """Two runways, with times in seconds. A light plane stays far behind a heavy one."""
    yield "runway(1..2)."
    weights = range(3)
    for leader in weights:
        for follower in weights:
            yield f"wake({leader},{follower},{70 + 10 * leader + 50 * max(leader - follower, 0)})."
    for plane in range(planes):
        earliest = 51 * plane + chance.randrange(200)
        latest = earliest + chance.randint(40, 240)
        yield f"plane({plane},{chance.choice(weights)},{earliest},{latest})."


def zoning(areas: int, chance: Random) -> Iterator[str]:
    """Each label of the survey holds four random base relations."""
    uses = ["housing", "park", "industry", "shops", "farming", "school"]
    relations = ["eq", "dc", "ec", "po", "tpp", "ntpp", "tppi", "ntppi"]
    yield "disturbs(industry,(housing; park; school)). disturbs(farming,(shops; school))."
    for area in range(areas):
        for use in chance.sample(uses, 3):
            yield f"suits({area},{use})."
    for first, second in chance.sample(list(combinations(range(areas), 2)), 3 * areas):
        for relation in chance.sample(relations, 4):
            yield f"surveyed({first},{relation},{second})."


FAMILIES = (
    Family(clashes, (10, 14, 80, 160), seed_count=1),
    Family(telescopes, (42, 48, 54)),
    Family(surgery, (48, 60, 72)),
    Family(chargers, (100, 150, 250)),
    Family(witnesses, (38, 42, 46)),
    Family(landings, (40, 55, 70), ("--calculus=point",)),
    Family(zoning, (30, 40, 50), ("--calculus=rcc8",)),
)
