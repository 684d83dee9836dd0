"""Subclasses in which composition distributes over intersection (Long and Li 2015).

In a relation algebra these are the subalgebras with the Helly property: three labels that meet in
pairs have a relation in common.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import cache, lru_cache
from itertools import combinations, product

from qcprop.calculus._calculus import Calculus
from qcprop.calculus._laws import LAWS, counter_example

_MOST_RELATIONS = 13  # beyond that, there are too many labels to try each
_MOST_MEMBERS = 200


@lru_cache(maxsize=16)
def distributive_subclasses(calculus: Calculus) -> tuple[frozenset[int], ...]:
    """The maximal ones that hold the base relations, largest first, without the empty label."""
    size = len(calculus.relations)
    if size > _MOST_RELATIONS or any(counter_example(calculus, law) for law in LAWS):
        return ()
    compose = cache(calculus._compose)
    bases = [1 << r for r in range(size)]
    if any(
        compose(compose(r, s), t) != compose(r, compose(s, t))
        for r, s, t in product(bases, repeat=3)
    ):
        return ()
    least = _extended(frozenset(), [*bases, calculus._universal], calculus, compose)
    if least is None:
        return ()
    meeting = _meeting(least)
    candidates = [x for x in range(1, calculus._universal) if _is_helly(x, meeting)]
    found: list[frozenset[int]] = []
    for seed in candidates:
        if any(seed in subclass for subclass in found):
            continue
        if (subclass := _extended(least, [seed], calculus, compose)) is None:
            continue
        for label in candidates:
            subclass = _extended(subclass, [label], calculus, compose) or subclass
        found.append(subclass)
    maximal = [one for one in found if not any(one < other for other in found)]
    return tuple(sorted(maximal or [least], key=len, reverse=True))


@lru_cache(maxsize=4)
def _meeting(labels: Collection[int]) -> list[tuple[int, int, int]]:
    """The pairs of labels that overlap without one holding the other."""
    return [(a, b, a & b) for a, b in combinations(labels, 2) if a & b not in (0, a, b)]


def _is_helly(label: int, meeting: list[tuple[int, int, int]]) -> bool:
    return not any(not label & both and label & a and label & b for a, b, both in meeting)


def _extended(
    subclass: frozenset[int],
    labels: Iterable[int],
    calculus: Calculus,
    compose: Callable[[int, int], int],
) -> frozenset[int] | None:
    """The least subalgebra with these labels too, if it has the Helly property."""
    members, waiting = set(subclass), set(labels) - subclass
    while waiting:
        label = waiting.pop()
        if len(members) == _MOST_MEMBERS or not _is_helly(label, _meeting(subclass)):
            return None
        members.add(label)
        waiting.add(calculus._converse(label))
        for other in members:
            waiting.update((label & other, compose(label, other), compose(other, label)))
        waiting -= {0, *members}
    result = frozenset(members)
    return result if all(_is_helly(x, _meeting(result)) for x in result - subclass) else None
