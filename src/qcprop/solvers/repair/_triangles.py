"""Finds the triangles on which a fractional solution contradicts the composition table.

Three labels on the pairs of a triangle are *forbidden* if no relations from them can hold together.
Then the columns of those labels add up to at most 2. The order of coordinates alone is much weaker,
since to it half "before" and half "after" is like "during". For scores of five classes on 18
events, it leaves a gap of 7 % to the optimum, and these cuts leave 0.3 %.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcprop._util.deadline import Deadline
from qcprop.calculus._algebra import Algebra
from qcprop.solvers.repair._arrays import TOLERANCE, Floats, Integers

# Labels are made from this many relations of each pair, those with the greatest values. Those
# scores take over 3 s with three, and 1.7 s with four or five.
_MAX_LEADING = 4
# So many triangles are tested at once, which bounds the memory and the time between two polls.
_BATCH = 1024

#: For the pairs xy, yz and xz of a triangle x < y < z.
Triple = tuple[int, int, int]


class Triangles:
    def __init__(
        self,
        pairs: Sequence[tuple[int, int]],
        labels: Sequence[int],
        algebra: Algebra,
        deadline: Deadline,
    ) -> None:
        """The pairs and their labels are those of an `IntegerProgram`."""
        self._labels = labels
        self._algebra = algebra
        self._deadline = deadline
        self._cells = np.array(algebra.cells, np.int64)
        relations = np.arange(len(algebra.cells))
        self._has_column = (np.array(labels, np.int64)[:, None] >> relations & 1).astype(np.bool_)
        self._sides = _sides_of_triangles(pairs)
        self._maximal: dict[tuple[int, int, Triple], Triple] = {}

    def __len__(self) -> int:
        return len(self._sides)

    def violated(
        self, values: Floats, margin: float, limit: int
    ) -> Iterator[tuple[Triple, Triple]]:
        """The triangles where the columns' values are furthest off: their pairs and labels."""
        if len(self._sides) == 0:
            return
        relations, shares = self._leading(values)
        labels = _over_subsets(np.bitwise_or, 1 << relations).tolist()
        batches = np.split(self._sides, range(_BATCH, len(self._sides), _BATCH))
        found = [self._heaviest_labels(sides, relations, shares) for sides in batches]
        totals, firsts, seconds = map(np.concatenate, zip(*found, strict=True))
        violated = np.flatnonzero(totals > 2 + margin)
        worst = violated[np.argsort(-totals[violated], kind="stable")[:limit]]
        for triangle in worst.tolist():
            self._deadline.poll()
            xy, yz, xz = self._sides[triangle].tolist()
            allowed = self._labels[xy], self._labels[yz], self._labels[xz]
            key = labels[xy][firsts[triangle]], labels[yz][seconds[triangle]], allowed
            if key not in self._maximal:
                self._maximal[key] = self._widened(*key)
            yield (xy, yz, xz), self._maximal[key]

    def _leading(self, values: Floats) -> tuple[Integers, Floats]:
        """For each pair, the relations with the greatest values, and those values."""
        shares = np.zeros(self._has_column.shape)
        shares[self._has_column] = values[: self._has_column.sum()]
        most_in_use = (shares > TOLERANCE).sum(axis=1).max()
        ranked = np.argsort(-shares, axis=1, kind="stable")
        relations = ranked[:, : min(most_in_use, _MAX_LEADING)]
        return relations, np.take_along_axis(shares, relations, axis=1)

    def _heaviest_labels(
        self, sides: Integers, relations: Integers, shares: Floats
    ) -> tuple[Floats, Integers, Integers]:
        """For each triangle, the greatest total of forbidden labels, and its subsets of xy and yz.

        It tries all subsets of their leading relations. The third label is what those rule out.
        """
        self._deadline.poll()
        xy, yz, xz = sides.T
        cells = self._cells[relations[xy, :, None], relations[yz, None, :]]
        with_subsets = _over_subsets(np.bitwise_or, cells)
        composed = _over_subsets(np.bitwise_or, with_subsets.swapaxes(1, 2)).swapaxes(1, 2)
        of_first = _over_subsets(np.add, shares[xy])
        of_second = _over_subsets(np.add, shares[yz])
        totals = of_first[:, :, None] + of_second[:, None, :]
        for rank in range(relations.shape[1]):
            is_ruled_out = composed & (1 << relations[xz, rank, None, None]) == 0
            totals += is_ruled_out * shares[xz, rank, None, None]
        totals = totals.reshape(len(sides), -1)
        firsts, seconds = np.divmod(totals.argmax(axis=1), of_second.shape[1])
        return totals.max(axis=1), firsts, seconds

    def _widened(self, first: int, second: int, allowed: Triple) -> Triple:
        """Forbidden labels to which no allowed relation can be added; they give the best cut."""
        algebra = self._algebra
        first &= allowed[0]
        second &= allowed[1]
        third = allowed[2] & ~algebra.compose(first, second)
        first = allowed[0] & ~algebra.compose(third, algebra.converse(second))
        second = allowed[1] & ~algebra.compose(algebra.converse(first), third)
        return first, second, third


def _sides_of_triangles(pairs: Sequence[tuple[int, int]]) -> Integers:
    """The positions of the pairs xy, yz and xz of each triangle."""
    ends = np.array(pairs, np.int64).reshape(-1, 2)
    size = ends.max(initial=0) + 1
    positions = np.full((size, size), -1)
    positions[ends[:, 0], ends[:, 1]] = np.arange(len(ends))
    exists = positions >= 0
    x, y, z = np.nonzero(exists[:, :, None] & exists[None, :, :] & exists[:, None, :])
    return np.stack([positions[x, y], positions[y, z], positions[x, z]], axis=1)


def _over_subsets(join: np.ufunc, items: NDArray[Any]) -> NDArray[Any]:
    """Joins each subset of the items along the last axis. Bit i of its index stands for item i."""
    joined = np.zeros_like(items[..., :1])
    for i in range(items.shape[-1]):
        joined = np.concatenate([joined, join(joined, items[..., i, None])], axis=-1)
    return joined
