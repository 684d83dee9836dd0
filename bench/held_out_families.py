"""Families that were written from the manual, with sizes chosen by running clingo-dl alone.

The search was not tuned on them. Each program in `lp/` describes its problem.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, pairwise, permutations
from random import Random

from family import Family


def school(lessons: int, chance: Random) -> Iterator[str]:
    """Two days in quarters of an hour. A class has ten lessons, and a teacher about five."""
    shifts = [f"shift({day},{half})" for day in range(2) for half in range(2)]
    for number, shift in enumerate(shifts):
        start = 96 * (number // 2) + 32 + 20 * (number % 2)
        yield f"shift({shift},{start},{start + 16})."
    teachers = max(lessons // 5, 1)
    rooms = lessons // 10 + 2
    for teacher in range(teachers):
        for shift in chance.sample(shifts, chance.randint(2, 3)):
            yield f"works({teacher},{shift})."
    for lesson in range(lessons):
        length = chance.choice([3, 4, 4, 6])
        yield f"lesson({lesson},{lesson // 10},{lesson % teachers},{length})."
        for room in chance.sample(range(rooms), 2):
            yield f"suits({room},{lesson})."
    pairs = [pair for pair in permutations(range(lessons), 2) if pair[0] // 10 == pair[1] // 10]
    for number, (first, second) in enumerate(chance.sample(pairs, lessons // 2)):
        yield f"{'double' if number % 2 else 'prepares'}({first},{second})."


def sightseeing(sights: int, chance: Random) -> Iterator[str]:
    """Times are in minutes. A sight opens twice in a day of ten hours, on a grid of streets."""
    places = [(chance.randrange(25), chance.randrange(25)) for _ in range(sights)]
    for sight in range(sights):
        length = chance.randint(20, 70)
        yield f"sight({sight},{length},{chance.randint(1, 5)})."
        for half in (0, 300):
            span = length + chance.randint(10, 90)
            start = half + chance.randint(0, 300 - span)
            yield f"open({sight},{start},{start + span})."
    for (first, (x, y)), (second, (u, v)) in permutations(enumerate(places), 2):
        yield f"walk({first},{second},{abs(x - u) + abs(y - v)})."


def outages(units: int, chance: Random) -> Iterator[str]:
    """The country can spare five units, and each of its four regions two. Times are in days."""
    yield "spares(country,5). spares(0..3,2)."
    for unit in range(units):
        length = chance.randint(7, 28)
        start = 9 * unit // 2 + chance.randrange(20)
        yield f"unit({unit},{length},{start},{start + length + chance.randint(5, 40)})."
        yield f"feeds({unit},(country; {chance.randrange(4)}))."


def pottery(styles: int, chance: Random) -> Iterator[str]:
    """The finds are true of hidden periods, but the three workshops for each style are random."""
    workshops = max(styles // 5, 3)
    periods = []
    for style in range(styles):
        start = chance.randrange(100)
        periods.append((start, start + chance.randint(5, 25)))
        for workshop in chance.sample(range(workshops), 3):
            yield f"clay({style},{workshop})."
    for pair in combinations(range(styles), 2):
        old, new = sorted(pair, key=periods.__getitem__)
        (old_start, old_end), (new_start, new_end) = periods[old], periods[new]
        if old_end <= new_start:
            if chance.random() < 0.05:
                yield f"below({old},{new})."
        elif chance.random() < 0.4:
            if old_start < new_start and old_end < new_end and chance.random() < 0.3:
                yield f"imitates({new},{old})."
            else:
                yield f"buried({old},{new})."


def registers(operations: int, chance: Random) -> Iterator[str]:
    """The log of a real run of six threads, in which about two reads return an older value."""
    threads: list[list[int]] = [[] for _ in range(6)]
    histories: list[list[int]] = [[] for _ in range(4)]
    names = chance.sample(range(operations), operations)
    for name in names:
        chance.choice(threads).append(name)
        register = chance.randrange(len(histories))
        history = histories[register]
        if not history or chance.random() < 0.5:
            history.append(chance.randrange(8))
            yield f"write({name},{register},{history[-1]})."
        else:
            stale = len(history) > 1 and chance.random() < 4 / operations
            yield f"read({name},{register},{history[-2 if stale else -1]})."
    for thread in threads:
        for first, second in pairwise(thread):
            yield f"next({first},{second})."


def taxonomies(taxa: int, chance: Random) -> Iterator[str]:
    """Three trees of that size, in which a taxon has three children. The claims are random."""
    trees = range(3)
    leaves = range((taxa + 1) // 3, taxa)
    for tree in trees:
        for taxon in range(1, taxa):
            yield f"parent(taxon({tree},{taxon}),taxon({tree},{(taxon - 1) // 3}))."
    for specimen in range(taxa // 2):
        for tree in trees:
            for taxon in chance.sample(leaves, 2):
                yield f"label(specimen({specimen}),{tree},taxon({tree},{taxon}))."
    for _ in range(3 * taxa):
        first, second = (
            f"taxon({tree},{chance.randrange(1, taxa)})" for tree in chance.sample(trees, 2)
        )
        kind = chance.choice(["same", "within", "crosses", "excludes"])
        yield f"claim({first},{kind},{second},{chance.randint(1, 3)})."


def railway(trains: int, chance: Random) -> Iterator[str]:
    """Each train has ten legs, and may be up to an hour late. One sets out every twenty minutes."""
    lengths = [chance.randint(4, 10) for _ in range(10)]
    for train in range(trains):
        sections = range(10) if train % 2 else range(9, -1, -1)
        time = 20 * train + chance.randrange(20)
        slowness = chance.randint(0, 3)
        slack = chance.randint(30, 60)
        for leg, section in enumerate(sections):
            length = lengths[section] + slowness
            yield f"leg({train},{leg},{section},{length})."
            yield f"window({train},{leg},{time},{time + length + slack})."
            time += length + 1


FAMILIES = (
    Family(school, (40, 50, 60)),
    Family(sightseeing, (20, 22, 24)),
    Family(outages, (80, 140, 200)),
    Family(pottery, (40, 60, 80)),
    Family(registers, (100, 150, 200), ("--calculus=point",)),
    Family(taxonomies, (28, 32, 36), ("--calculus=rcc5",)),
    Family(railway, (100, 160, 220)),
)
