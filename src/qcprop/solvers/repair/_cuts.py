"""The inequalities that make the solutions of an `IntegerProgram` consistent.

The relations are consistent if and only if they satisfy the *path inequalities*: if coordinate p is
below q, then some step of each path from p to q goes upward. Those of two steps are the
transitivity constraints of the textbook program. The longer ones stand in for the pairs that have
no constraint, which thus need no columns. On a triangle, the composition table gives stronger cuts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qcprop._util.deadline import Deadline
from qcprop.solvers.repair._arrays import Floats, Integers
from qcprop.solvers.repair._integer_program import IntegerProgram, Sum, Sums
from qcprop.solvers.repair._triangles import Triangles

# A smaller violation moves the bound too little to pay for a round of cuts.
_MIN_VIOLATION = 0.02
# The most cuts from triangles in a round, for each pair. From 1 to 6, the time hardly changes.
_TRIANGLES_PER_PAIR = 4
# Each step adds this to a path's length, so that of equal paths the one with fewest steps wins.
_STEP = 1e-3

# What a round costs at least, and how much of each search takes as long as a simplex iteration.
_ITERATIONS_PER_ROUND = 50
_TRIANGLES_PER_ITERATION = 30
_DETOURS_PER_ITERATION = 30_000


class Cut(NamedTuple):
    """The columns times their coefficients add up to at least `least`."""

    terms: tuple[tuple[int, int], ...]
    least: int


class Separator:
    def __init__(self, program: IntegerProgram, deadline: Deadline) -> None:
        self._program = program
        self._deadline = deadline
        self._triangles = Triangles(program.pairs, program.labels, program.algebra, deadline)
        self._arcs = tuple(np.array(list(program.below), np.int64).reshape(-1, 2).T)
        self._below = Sums(program.below.values())
        #: What `violated_cuts` costs, counted in simplex iterations.
        self.work_per_round = _ITERATIONS_PER_ROUND
        self.work_per_round += len(self._triangles) // _TRIANGLES_PER_ITERATION
        self.work_per_round += program.points**3 // _DETOURS_PER_ITERATION

    def violated_cuts(self, values: Floats) -> list[Cut]:
        """If there are none and the values are whole, their relations are consistent."""
        return self._triangle_cuts(values) or self._path_cuts(values)

    def core_cut(self, core: Iterable[int]) -> Cut:
        broken = self._program.broken
        return _at_least_one([broken[row] for row in core if row in broken])

    def _triangle_cuts(self, values: Floats) -> list[Cut]:
        program = self._program
        limit = _TRIANGLES_PER_PAIR * len(program.pairs)
        cuts = []
        for pairs, labels in self._triangles.violated(values, _MIN_VIOLATION, limit):
            forbidden = map(program.has, pairs, labels)
            cuts.append(_at_least_one([one.negation() for one in forbidden]))
        return cuts

    def _path_cuts(self, values: Floats) -> list[Cut]:
        """For each two coordinates, the path inequality that is violated most, if there is one."""
        program = self._program
        below = np.maximum(self._below.at(values), 0)
        distances, successors = self._shortest_paths(below + _STEP)
        violated = below - distances[self._arcs] > _MIN_VIOLATION
        sources, targets = (ends[violated].tolist() for ends in self._arcs)
        towards = successors.T.tolist()
        cuts = []
        for source, target in zip(sources, targets, strict=True):
            self._deadline.poll()
            path = [source]
            while path[-1] != target:
                path.append(towards[target][path[-1]])
            steps = [program.below[step] for step in pairwise(path)]
            cuts.append(_at_least_one([*steps, program.below[source, target].negation()]))
        # Where labels make intervals act as points, the paths through starts and ends coincide.
        return list(dict.fromkeys(cuts))

    def _shortest_paths(self, lengths: Floats) -> tuple[Floats, Integers]:
        """By Floyd and Warshall's algorithm: the distances, and the first step of each path."""
        points = self._program.points
        distances = np.full((points, points), np.inf)
        distances[self._arcs] = lengths
        successors = np.tile(np.arange(points), (points, 1))
        for middle in range(points):
            self._deadline.poll()
            detours = distances[:, middle, None] + distances[middle]
            shorter = detours < distances
            np.copyto(distances, detours, where=shorter)
            np.copyto(successors, successors[:, middle, None], where=shorter)
        return distances, successors


def _at_least_one(clause: Sequence[Sum]) -> Cut:
    coefficients: Counter[int] = Counter()
    for one in clause:
        for column in one.columns:
            coefficients[column] += one.sign
    terms = sorted(term for term in coefficients.items() if term[1] != 0)
    return Cut(tuple(terms), 1 - sum(one.constant for one in clause))
