"""Labels as clauses over the order of coordinates: of points, intervals and rectangles.

A feature is a conjunction of comparisons, whose truth each base relation settles. A comparison
(i, j, strict) says that coordinate i is below, or at most, coordinate j; those of x come first,
then those of y.
"""

from __future__ import annotations

from functools import cache, lru_cache
from itertools import product

from qcprop.calculus._builtin import recognise
from qcprop.calculus._calculus import Calculus
from qcprop.calculus._objects import COMPARED, SIGNS

Comparison = tuple[int, int, bool]
#: Feature i is the literal i + 1.
Clause = tuple[int, ...]

#: For each calculus: the coordinates of an object, and which of them lie below which.
SHAPES: dict[str, tuple[int, list[tuple[int, int]]]] = {
    "point": (1, []),
    "cardinal": (2, []),
    "allen": (2, [(0, 1)]),
    "rcc5": (4, [(0, 2), (1, 3)]),
    "rcc8": (4, [(0, 2), (1, 3)]),
}

# A rectangle is (xmin, ymin, xmax, ymax).
_REACH = [(0, 6), (1, 7), (4, 2), (5, 3)]  # each starts before the other ends
_INSIDE = [(4, 0), (5, 1), (2, 6), (3, 7)]
_AROUND = [(j, i) for i, j in _INSIDE]
_OF_RECTANGLES = {
    "rcc5": [
        (_REACH, True, "eq po pp ppi"),
        (_INSIDE, False, "eq pp"),
        (_AROUND, False, "eq ppi"),
    ],
    "rcc8": [
        (_REACH, False, "eq ec po tpp ntpp tppi ntppi"),
        (_REACH, True, "eq po tpp ntpp tppi ntppi"),
        (_INSIDE, False, "eq tpp ntpp"),
        (_INSIDE, True, "ntpp"),
        (_AROUND, False, "eq tppi ntppi"),
        (_AROUND, True, "ntppi"),
    ],
}


@lru_cache(maxsize=16)
def features_of(calculus: Calculus) -> Features | None:
    name, masks = recognise(calculus)
    return Features(name, masks) if name in SHAPES else None


class Features:
    def __init__(self, name: str, masks: dict[str, int]) -> None:
        self.name, self.masks = name, masks
        self.coordinates, self.inner = SHAPES[name]
        self.rectangles = name in _OF_RECTANGLES
        self.definitions: list[list[Comparison]] = []
        self._universal = sum(masks.values())
        holds = []  # for each feature, the relations that have it
        for pairs, strict, relations in _OF_RECTANGLES.get(name, ()):
            self.definitions.append([(i, j, strict) for i, j in pairs])
            holds.append(sum(masks[r] for r in relations.split()))
        for (place, (i, j)), sign in product(enumerate(COMPARED.get(name, ())), "<>"):
            low, high = (i, self.coordinates + j)[:: 1 if sign == "<" else -1]
            self.definitions.append([(low, high, True)])
            holds.append(sum(masks[r] for r, signs in SIGNS[name].items() if signs[place] == sign))

        # A shortest clause for each set of relations that one clause can rule out.
        self._ruling_out: dict[int, Clause] = {self._universal: ()}
        for excluded in (waiting := [self._universal]):
            for literal, label in enumerate(holds, 1):
                for left, added in ((excluded & label, -literal), (excluded & ~label, literal)):
                    if left and left not in self._ruling_out:
                        self._ruling_out[left] = (*self._ruling_out[excluded], added)
                        waiting.append(left)
        self.clauses = cache(self._clauses)

    def _clauses(self, label: int) -> list[Clause]:
        """A few clauses over the features that together say what the label says."""
        usable = [excluded for excluded in self._ruling_out if not excluded & label]
        left, clauses = self._universal & ~label, []
        while left:
            best = max(usable, key=lambda one: ((one & left).bit_count(), one.bit_count()))
            clauses.append(self._ruling_out[best])
            left &= ~best
        return clauses
