"""Branch and cut on the `IntegerProgram` of a repair. Importing this needs highspy.

The integer solver of HiGHS is not used, since its proofs hold only up to tolerances. It is also
several times slower here: it takes 2 to 5 s for scores on 24 events, and this takes 0.2 s.
"""

from __future__ import annotations

import heapq
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from qcprop.network._network import Network, rows_of
from qcprop.solvers._context import Context
from qcprop.solvers.repair._arrays import TOLERANCE, Floats, Mask
from qcprop.solvers.repair._cuts import Separator
from qcprop.solvers.repair._integer_program import IntegerProgram, Sums
from qcprop.solvers.repair._linear_program import LinearProgram


class _Node(NamedTuple):
    bound: int
    #: Of nodes with the same bound, the latest goes first.
    priority: int
    #: The columns that may be 1.
    allowed: Mask


class BranchAndCut:
    """It dives from the open node with the least bound, and can stop and go on at any time.

    Every repair that is cheaper than the last upper bound lies in an open node.
    """

    def __init__(self, network: Network, weights: Mapping[int, int], context: Context) -> None:
        """The calculus must have a complete geometry, and the hard rows must be consistent."""
        self._context = context
        self._first_bound = len(rows_of(network))
        self._program = IntegerProgram(network, weights, context.deadline)
        self._separator = Separator(self._program, context.deadline)
        self._relaxation = LinearProgram(self._program, context.deadline)
        self._decisions = Sums(self._program.decisions())
        first_columns = [decision.columns[0] for decision in self._decisions.sums]
        self._choice_of_decision = self._program.choices[first_columns]
        self._priorities = count(-1, -1)
        self._node: _Node | None = _Node(0, 0, np.ones(len(self._program.costs), np.bool_))
        self._waiting: list[_Node] = []
        self._upper_bound = 0
        # The greatest cost that the relaxation has had at this node.
        self._cost = 0.0
        self._cores_seen = 0
        self._cores_with_bounds: list[Sequence[int]] = []
        self._rounds = 0
        self._granted = 0

    @property
    def lower_bound(self) -> int:
        nodes = [self._node, *self._waiting[:1]]
        return min([self._upper_bound, *(node.bound for node in nodes if node is not None)])

    def grant(self, iterations: int) -> None:
        """Allows this much more work, counted in simplex iterations."""
        self._granted += iterations

    def improve(self, upper_bound: int, cores: Sequence[Sequence[int]]) -> set[int] | None:
        """Rows to drop that cost less than the bound, if there are any and the work suffices.

        Bounds on times may still conflict without them. So before the next call, the caller must
        either lower the upper bound, or append a core that they miss.
        """
        self._upper_bound = upper_bound
        self._add_cores(cores[self._cores_seen :])
        self._cores_seen = len(cores)
        while self.lower_bound < upper_bound:
            if self._work() >= self._granted:
                return None
            if self._node is None:
                self._enter(heapq.heappop(self._waiting))
            elif (dropped := self._advance(self._node)) is not None:
                return dropped
        self._context.report("branch-and-cut")
        return None

    def _work(self) -> int:
        return self._relaxation.iterations + self._rounds * self._separator.work_per_round

    def _add_cores(self, cores: Sequence[Sequence[int]]) -> None:
        """Those without a bound on a time follow from the other cuts."""
        needed = [core for core in cores if max(core) >= self._first_bound]
        self._cores_with_bounds += needed
        self._relaxation.add_cuts(list(map(self._separator.core_cut, needed)), permanent=True)

    def _enter(self, node: _Node) -> None:
        self._node = node if node.bound < self._upper_bound else None
        self._cost = 0

    def _advance(self, node: _Node) -> set[int] | None:
        """Solves the relaxation, and then prunes, cuts, gives a solution or branches."""
        self._rounds += 1
        bound, allowed, values = self._relaxation.solve(node.allowed, self._upper_bound)
        node = _Node(max(node.bound, bound), node.priority, allowed)
        if node.bound >= self._upper_bound:
            self._node = None
            return None
        self._node = node
        is_leaf = allowed.sum() == len(self._program.starts)
        if values is None or is_leaf:
            values = self._centre(allowed)
        elif self._add_cuts(values):
            return None
        dropped = self._improvement(values)
        if dropped is None and is_leaf:
            self._node = None
        elif dropped is None:
            self._branch(node, values)
        return dropped

    def _add_cuts(self, values: Floats) -> bool:
        cuts = self._separator.violated_cuts(values)
        if not cuts:
            return False
        # Cuts go only while the cost rises, or else the same ones could come and go for ever.
        cost = float(values @ self._program.costs)
        if cost > self._cost * (1 + TOLERANCE):
            self._relaxation.remove_slack_cuts()
            self._cost = cost
        self._relaxation.add_cuts(cuts)
        return True

    def _improvement(self, values: Floats) -> set[int] | None:
        """The rows that the values break, if they are a solution below the upper bound."""
        whole = np.rint(values)
        if np.abs(values - whole).max() > TOLERANCE:
            return None
        if int(self._program.costs[whole > 0].sum()) >= self._upper_bound:
            return None
        dropped = self._program.broken_rows(whole)
        if any(map(dropped.isdisjoint, self._cores_with_bounds)):
            return None
        return None if self._separator.violated_cuts(whole) else dropped

    def _centre(self, allowed: Mask) -> Floats:
        """Each choice is spread evenly over the columns that it has left."""
        choices = self._program.choices
        return allowed / np.bincount(choices, allowed)[choices]

    def _branch(self, node: _Node, values: Floats) -> None:
        """Splits the columns of one choice, and goes on with the side that the values favour."""
        choices = self._program.choices
        decided = self._decisions.at(values)
        scores = _fractionality(decided) * self._stakes(values)[self._choice_of_decision]
        is_open = _fractionality(self._decisions.at(self._centre(node.allowed))) > TOLERANCE
        best = int(np.argmax(np.where(is_open, scores, -np.inf)))
        columns = list(self._decisions.sums[best].columns)
        without = node.allowed.copy()
        without[columns] = False
        within = node.allowed & (choices != self._choice_of_decision[best])
        within[columns] = node.allowed[columns]
        first, second = (within, without) if decided[best] >= 0.5 else (without, within)
        heapq.heappush(self._waiting, _Node(node.bound, next(self._priorities), second))
        self._enter(node._replace(allowed=first))
        self._context.count(decisions=1, conflicts=0)

    def _stakes(self, values: Floats) -> Floats:
        """For each choice, how far the costs of the columns that it mixes are from their mean.

        Weighing the fractionality by this saves a third of the time on scores for 30 events.
        """
        costs = self._program.costs
        choices = self._program.choices
        means = np.bincount(choices, values * costs)
        deviations = np.bincount(choices, values * np.abs(costs - means[choices]))
        # Among choices with nothing at stake, the fractionality still decides.
        return np.asarray(deviations + 1e-3, np.float64)


def _fractionality(values: Floats) -> Floats:
    return np.minimum(values, 1 - values)
