"""Planted timelines, in which each interval is related to a few just before it, and z3 on them."""

import random

import pytest

import qcprop
from helpers.times import ALLEN, value


def timeline(size, seed, *, others=0, dates=False, wrong=0):
    """Each label has so many `others` beside the hidden relation, which a `wrong` share lacks."""
    choose = random.Random(seed)
    times = []
    start = 0
    for _ in range(size):
        start += choose.randint(0, 12)
        times.append((start, start + choose.randint(1, 20)))
    network = qcprop.Network("allen", elements=range(size))
    for y in range(size):
        for x in choose.sample(range(max(0, y - 4), y), min(y, 3)):
            (hidden,) = (r for r, test in ALLEN.items() if test(*times[x], *times[y]))
            false = choose.sample(sorted(set(ALLEN) - {hidden}), others + 1)
            network.add(x, false if choose.random() < wrong else [hidden, *false[1:]], y)
    for x, (start, end) in enumerate(times if dates else ()):
        if x % 10 == 0:
            network.bound(x, start=(start - 5, start + 5))
        if x % 2 == 0:
            network.bound(x, duration=(1, end - start + 3))
    return network


class Z3:
    """Decides any constraints and bounds of one network of intervals."""

    def __init__(self, network):
        self._z3 = pytest.importorskip("z3")
        self.times = {x: self._z3.Ints(f"start{x} end{x}") for x in network.elements}
        self._solver = self._z3.SolverFor("QF_IDL")
        self._solver.add([start < end for start, end in self.times.values()])
        self._selectors = {}

    def formula(self, item):
        if isinstance(item, qcprop.Constraint):
            ends = *self.times[item.x], *self.times[item.y]
            return self._z3.Or([ALLEN[r](*ends) for r in item.relations])
        low, high = item.range
        term = value(item.bound, self.times[item.x])
        return self._z3.And(low is None or term >= low, high is None or term <= high)

    def can_hold(self, items):
        for item in items:
            if item not in self._selectors:
                self._selectors[item] = self._z3.FreshBool()
                self._solver.add(self._z3.Implies(self._selectors[item], self.formula(item)))
        return self._solver.check([self._selectors[item] for item in items]) == self._z3.sat

    def is_minimal_conflict(self, items, given=()):
        rests = ([*items[:i], *items[i + 1 :], *given] for i in range(len(items)))
        return not self.can_hold([*items, *given]) and all(map(self.can_hold, rests))


def opposite(x, relations, y):
    return qcprop.Constraint(x, tuple(sorted(set(ALLEN) - set(relations))), y)
