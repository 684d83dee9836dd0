"""Good repairs, and the unsatisfiable cores that turn up on the way to them.

A repair is completed greedily, by dropping a row of one core after another. Local search on
concrete objects finds better ones. It leaves out the bounds on times, so the solver tests those.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import chain

from qcprop import _core
from qcprop.network._network import Network, rows_of
from qcprop.solvers._context import Context
from qcprop.solvers._solver import LocalRepair, Solver
from qcprop.solvers._weights import whole_weights

# The greedy choice of a row to drop goes by this many of the latest cores.
_RECENT_CORES = 200


class Repairs:
    """The least cost lies between `lower_bound` and the cost of `best`, at any moment."""

    def __init__(self, network: Network, context: Context) -> None:
        self._rows = rows_of(network)
        self._element_count = self._rows.element_count
        self._row_count = len(self._rows.with_bounds)
        self.weights, self.unit = whole_weights(network)
        self.solver = Solver(network, context, facts=False)
        #: The rows that the cheapest repair so far drops.
        self.best: set[int] | None = None
        self.lower_bound = 0
        #: This list only grows.
        self.cores: list[list[int]] = []
        self.has_core_with_bound = False
        self._retracted: set[int] = set()
        self._tractable = self.solver.has_tractable_labels()
        self._local_search: LocalRepair | None = None
        self._local_turns = 0

    def cost(self, rows: Iterable[int]) -> int:
        return sum(self.weights[row] for row in rows)

    def upper_bound(self) -> int:
        assert self.best is not None
        return self.cost(self.best)

    def raise_bound(self, bound: int) -> None:
        self.lower_bound = max(self.lower_bound, bound)

    def is_optimal(self) -> bool:
        return self.best is not None and self.cost(self.best) <= self.lower_bound

    def keep_all_but(self, dropped: set[int]) -> None:
        """Makes the solver assume the other rows."""
        self.solver.retract(dropped - self._retracted)
        self.solver.assume(sorted(self._retracted - dropped))
        self._retracted = set(dropped)

    def start(self) -> bool:
        """Finds a first repair. False if there is none."""
        soft = set(self.weights)
        if not self._holds_without(soft):
            return False
        self.best = soft
        self.complete(set())
        return True

    def complete(self, dropped: set[int]) -> None:
        """Drops more rows until the rest can hold, or local search has as cheap a repair.

        Local search gets its turns in between.
        """
        while True:
            if self._is_local_search_due(dropped):
                self.search_locally()
            if not self._drop_from_next_core(dropped):
                break
            if self._local_search is not None and self.cost(dropped) >= self.upper_bound():
                return
        self._offer(dropped)
        self.restore(dropped)

    def offer_candidate(self, dropped: set[int] | None) -> None:
        """The constraints that it keeps can hold together, but perhaps not with the bounds."""
        if dropped is None:
            return
        while self.solver.numbers_matter and self._drop_from_next_core(dropped):
            if self.cost(dropped) >= self.upper_bound():
                return
        self._offer(dropped)

    def restore(self, dropped: set[int]) -> None:
        """Takes back, heaviest first, each row of a repair that can stay."""
        for row in sorted(dropped, key=self.weights.__getitem__, reverse=True):
            # In an optimal repair, only rows of no weight can be restored.
            if self.is_optimal() and self.weights[row] > 0:
                continue
            if self._holds_without(dropped - {row}):
                dropped = dropped - {row}
                self._offer(dropped)

    def search_locally(self) -> None:
        if self._local_turns == 0:
            self._local_search = self.solver.local_repair(self.weights)
        turn = self._local_turns
        self._local_turns += 1
        if self._local_search is None:
            return
        try:
            self._local_search.improve(turn, self.lower_bound)
        except TimeoutError:
            if not self.solver.numbers_matter:
                self._offer(self._local_search.dropped())
            raise
        self.offer_candidate(self._local_search.dropped())

    def _is_local_search_due(self, dropped: set[int]) -> bool:
        cores_first = _core.cores_before_local_repair(
            self._element_count, self._row_count, self._tractable, self._local_turns
        )
        if self.solver.numbers_matter:
            # The bounds can make the network easy, which local search would not see.
            cores_first = max(cores_first, 1)
        if len(self.cores) < cores_first:
            return False
        if not _core.prefers_local_changes_for_repair(self._element_count):
            return True
        self.keep_all_but(dropped)
        return not self.solver.can_answer_locally()

    def _holds_without(self, dropped: set[int]) -> bool:
        self.keep_all_but(dropped)
        return self.solver.solve()

    def _drop_from_next_core(self, dropped: set[int]) -> bool:
        """False if the other rows can hold."""
        self.keep_all_but(dropped)
        core = self.solver.core()
        if core is None:
            return False
        self.cores.append(core)
        if any(map(self._rows.bound_at, core)):
            self.has_core_with_bound = True
        dropped.add(self._greedy_choice(core))
        return True

    def _greedy_choice(self, core: list[int]) -> int:
        """The soft row of the core with the least weight for each recent core that it hits."""
        hits = Counter(chain.from_iterable(self.cores[-_RECENT_CORES:]))
        soft = [row for row in core if row in self.weights]
        return min(soft, key=lambda row: self.weights[row] / hits[row])

    def _offer(self, dropped: set[int] | None) -> None:
        if dropped is None:
            return
        if self.best is None or self.cost(dropped) <= self.cost(self.best):
            self.best = set(dropped)
