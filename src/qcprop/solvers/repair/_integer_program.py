"""A repair problem as an integer program, less the cuts that make its solutions consistent.

Each constrained pair has a column for each relation that its hard rows allow, and takes exactly
one. A column costs the weight of the rows that it breaks. So any number of rows on a pair, with any
labels, leave no trace but the costs, and the relaxation of one pair is its convex hull.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from qcprop._util.deadline import Deadline
from qcprop.calculus._algebra import bits
from qcprop.calculus._geometry import geometry_of
from qcprop.network._network import Network, rows_of
from qcprop.network._rows import Rows
from qcprop.solvers.repair._arrays import Floats, Integers


class Sum(NamedTuple):
    """A constant, plus or minus some columns of one choice. In a solution it is 0 or 1."""

    constant: int
    sign: int
    columns: tuple[int, ...]

    def negation(self) -> Sum:
        return Sum(1 - self.constant, -self.sign, self.columns)


_NEVER = Sum(0, 1, ())
_ALWAYS = _NEVER.negation()


class Sums:
    """Many sums, to be evaluated at once."""

    def __init__(self, sums: Iterable[Sum]) -> None:
        self.sums = list(sums)
        self._constants = np.array([one.constant for one in self.sums], np.float64)
        self._signs = np.array([one.sign for one in self.sums], np.float64)
        self._columns = np.array([c for one in self.sums for c in one.columns], np.int64)
        lengths = np.array([len(one.columns) for one in self.sums], np.int64)
        self._owners = np.repeat(np.arange(len(self.sums)), lengths)

    def at(self, values: Floats) -> Floats:
        totals = np.bincount(self._owners, values[self._columns], len(self.sums))
        return self._constants + self._signs * totals


class IntegerProgram:
    """A *choice* is a run of columns of which exactly one is 1. The pairs are the first choices.

    A soft bound on a time is a choice too: it is dropped or kept. Only the cuts from unsatisfiable
    cores tie it to the rest.
    """

    def __init__(self, network: Network, weights: Mapping[int, int], deadline: Deadline) -> None:
        rows = rows_of(network)
        geometry = geometry_of(network.calculus)
        assert geometry is not None
        assert geometry.complete
        self._geometry = geometry
        self._weights = weights
        self._costs: list[int] = []
        self._starts: list[int] = []
        self._sums: dict[tuple[int, int], Sum] = {}
        self.algebra = rows.algebra
        #: How many coordinates the elements have in all.
        self.points = rows.element_count * geometry.coordinates
        #: Each has its lower element first.
        self.pairs: list[tuple[int, int]] = []
        #: For each pair, the relations that have a column.
        self.labels: list[int] = []
        #: By soft row or bound, that it is broken.
        self.broken: dict[int, Sum] = {}
        #: By two coordinates, that the first is below the second.
        self.below: dict[tuple[int, int], Sum] = {}

        for (x, y), labels in _labels_by_pair(rows).items():
            deadline.poll()
            self._add_pair(x, y, rows.algebra.universal, labels)
        for x, y in rows.default_pairs():
            deadline.poll()
            self._add_pair(x, y, rows.default, {})
        for x in range(rows.element_count):
            self._add_element(x)
        for row in weights:
            if row >= len(rows):
                self._add_bound(row)
            elif rows.xs[row] == rows.ys[row] and not rows.labels[row] & rows.algebra.diagonal:
                self._add_broken_loop(row)

        self.costs: Integers = np.array(self._costs, np.int64)
        #: The first column of each choice.
        self.starts: Integers = np.array(self._starts, np.int64)
        sizes = np.diff(self.starts, append=len(self.costs))
        #: The choice of each column.
        self.choices: Integers = np.repeat(np.arange(len(self.starts)), sizes)

    def has(self, pair: int, label: int) -> Sum:
        """That the pair at this position has a relation of the label."""
        if (pair, label) not in self._sums:
            self._sums[pair, label] = _sum_of(label, self.labels[pair], self._starts[pair])
        return self._sums[pair, label]

    def broken_rows(self, values: Floats) -> set[int]:
        """The soft rows that a solution in whole numbers breaks."""
        broken = Sums(self.broken.values()).at(values)
        return {row for row, value in zip(self.broken, broken, strict=True) if value > 0.5}

    def decisions(self) -> list[Sum]:
        """What there is to branch on. Once these are settled, so are all columns."""
        sums = [*self.broken.values(), *self.below.values()]
        distinct = dict.fromkeys(one.columns for one in sums if one.columns)
        return [Sum(0, 1, columns) for columns in distinct]

    def _add_choice(self, costs: Iterable[int]) -> None:
        self._starts.append(len(self._costs))
        self._costs += costs

    def _add_pair(self, x: int, y: int, allowed: int, labels: Mapping[int, int]) -> None:
        soft = {row: label for row, label in labels.items() if row in self._weights}
        for row in labels.keys() - soft.keys():
            allowed &= labels[row]
        pair = len(self.pairs)
        self.pairs.append((x, y))
        self.labels.append(allowed)
        self._add_choice(self._cost_of(relation, soft) for relation in bits(allowed))
        for row, label in soft.items():
            self.broken[row] = self.has(pair, label).negation()
        points = [*self._points_of(x), *self._points_of(y)]
        for feature in self._geometry.features:
            ((low, high, _),) = feature.inequalities
            self.below[points[low], points[high]] = self.has(pair, feature.holds)

    def _cost_of(self, relation: int, labels: Mapping[int, int]) -> int:
        broken = (row for row, label in labels.items() if not label >> relation & 1)
        return sum(self._weights[row] for row in broken)

    def _add_element(self, x: int) -> None:
        points = self._points_of(x)
        for low, high in self._geometry.inner:
            self.below[points[low], points[high]] = _ALWAYS
            self.below[points[high], points[low]] = _NEVER

    def _add_bound(self, row: int) -> None:
        self._add_choice([self._weights[row], 0])
        self.broken[row] = Sum(0, 1, (self._starts[-1],))

    def _add_broken_loop(self, row: int) -> None:
        self._add_choice([self._weights[row]])
        self.broken[row] = _ALWAYS

    def _points_of(self, x: int) -> range:
        coordinates = self._geometry.coordinates
        return range(x * coordinates, (x + 1) * coordinates)


def _labels_by_pair(rows: Rows) -> dict[tuple[int, int], dict[int, int]]:
    """For each constrained pair x < y, the label from x to y of each of its rows."""
    pairs: dict[tuple[int, int], dict[int, int]] = {}
    for row, (x, label, y) in enumerate(rows):
        if x < y:
            pairs.setdefault((x, y), {})[row] = label
        elif y < x:
            pairs.setdefault((y, x), {})[row] = rows.algebra.converse(label)
    return pairs


def _sum_of(label: int, allowed: int, first: int) -> Sum:
    """That a pair has a relation of the label. Its columns are those allowed, from `first` on.

    It is written with the label's columns or with the others, whichever are fewer. That keeps the
    cuts short, and gives equal sums the same form.
    """
    columns = list(enumerate(bits(allowed), first))
    inside = tuple(column for column, relation in columns if label >> relation & 1)
    outside = tuple(column for column, relation in columns if not label >> relation & 1)
    if (len(inside), inside) < (len(outside), outside):
        return Sum(0, 1, inside)
    return Sum(0, 1, outside).negation()
