"""The search for an optimal repair, by implicit hitting sets (Davies and Bacchus 2011).

A minimum hitting set of the known unsatisfiable cores is a lower bound. If dropping it is not
enough, more cores are extracted. Large cores tend to have countless variants, so once there are
such, the optimiser is given their rows' constraints too, where the calculus has endpoints. Once
it has all rows, core-guided and linear search take turns. Local search supplies the upper bounds.
Where there are many small cores, branch and cut gets turns as well.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import TYPE_CHECKING

from qcprop import _core
from qcprop.network._network import Network, rows_of
from qcprop.solvers._context import Context
from qcprop.solvers._solver import Solver, solver_for
from qcprop.solvers._weights import whole_weights
from qcprop.solvers.repair._cutting_turns import CuttingTurns
from qcprop.solvers.repair._relaxation import Relaxation

if TYPE_CHECKING:
    from qcprop.solvers.repair._branch_and_cut import BranchAndCut

# The greedy choice of a row to drop goes by this many of the latest cores.
_RECENT_CORES = 200


class RepairSearch:
    """Closes the gap between `lower_bound` and the cost of `best`; both hold at any moment."""

    def __init__(self, network: Network, context: Context) -> None:
        self._network = network
        self._context = context
        self._element_count = rows_of(network).element_count
        self._row_count = len(rows_of(network).with_bounds)
        self._weights, self.unit = whole_weights(network)
        self.solver = solver_for(network, context, facts=False)
        #: The rows that the cheapest repair so far drops.
        self.best: set[int] | None = None
        self.lower_bound = 0
        self._cores: list[list[int]] = []
        self._tractable = isinstance(self.solver, Solver) and self.solver.has_tractable_labels()
        self._has_local_search = False
        self._local_turns = 0
        self.cutting_turns = CuttingTurns(network, self._weights, context)

    def cost(self, rows: Iterable[int]) -> int:
        return sum(self._weights[row] for row in rows)

    def is_optimal(self) -> bool:
        return self.best is not None and self.cost(self.best) <= self.lower_bound

    def kept(self, dropped: set[int]) -> list[int]:
        return [row for row in range(self._row_count) if row not in dropped]

    def start(self) -> bool:
        """Finds a first repair. False if there is none."""
        soft = set(self._weights)
        if not self.solver.solve(self.kept(soft)):
            return False
        self.best = soft
        self._complete(set())
        return True

    def optimise(self) -> None:
        if not self.is_optimal():
            self._close_gap()
        self._restore(self.best or set())

    def optimise_by_rc2(self, method: str, covering: str | None) -> None:
        from qcprop.solvers.published._rc2 import drops_by_rc2

        dropped = drops_by_rc2(
            self._network, method, covering, self._weights, self._context, self._raise_bound
        )
        self._complete(dropped)
        self._restore(self.best or set())

    def _close_gap(self) -> None:
        relaxation = Relaxation(self._network, self._weights, self._context)
        given_cores = 0
        round = 0
        while not self.is_optimal():
            for core in self._cores[given_cores:]:
                relaxation.add_core(core)
            given_cores = len(self._cores)
            rows = self._rows_to_optimise(relaxation.takes_rows, round)
            relaxation.add_rows(rows)
            if relaxation.takes_rows and len(rows) == self._row_count:
                self._take_turns(relaxation)
                return
            conflicts = self.cutting_turns.conflicts_until_turn(self._cores)
            with self._bounded_by(relaxation):
                dropped = relaxation.minimise(self._upper_bound(), conflicts)
            if dropped is not None:
                self._complete(dropped)
            self._branch_and_cut(relaxation.lower_bound)
            round += 1

    def _take_turns(self, core_guided: Relaxation) -> None:
        """The relaxation has all rows, so each of its solutions is a repair."""
        total_weight = sum(self._weights.values())
        linear = None
        turn = 0
        while not self.is_optimal():
            core_guided_conflicts, linear_conflicts = _core.repair_turn(
                self._element_count, self._row_count, total_weight, self._upper_bound(), turn
            )
            with self._bounded_by(core_guided):
                self._offer(core_guided.minimise(self._upper_bound(), core_guided_conflicts))
            if not self.is_optimal():
                self._search_locally()
            self._branch_and_cut(core_guided.lower_bound)
            while linear_conflicts > 0 and not self.is_optimal():
                linear = linear or self._whole_problem()
                with self._bounded_by(linear):
                    dropped = linear.improve(self._upper_bound(), linear_conflicts)
                if dropped is None:
                    break
                self._offer(dropped)
            turn += 1

    def _branch_and_cut(self, bound_of_others: int) -> None:
        """Only if it is its turn. The exact solver checks each of its solutions."""
        if self.is_optimal():
            return
        search = self.cutting_turns.take(self._cores, bound_of_others)
        if search is None:
            return
        while True:
            with self._bounded_by(search):
                dropped = search.improve(self._upper_bound(), self._cores)
            if dropped is None:
                break
            self._complete(dropped)
        if not self.is_optimal():
            self._search_locally()

    def _whole_problem(self) -> Relaxation:
        relaxation = Relaxation(self._network, self._weights, self._context)
        relaxation.add_rows(range(self._row_count))
        for core in self._cores:
            relaxation.add_core(core)
        return relaxation

    def _rows_to_optimise(self, takes_rows: bool, round: int) -> Sequence[int]:
        rows_of_cores = set(chain.from_iterable(self._cores))
        largest_core = max(map(len, self._cores), default=0)
        scope = self._context.core.repair_scope(
            takes_rows, round, largest_core, len(rows_of_cores), self._row_count
        )
        if scope == _core.RepairScope.all_rows:
            return range(self._row_count)
        if scope == _core.RepairScope.rows_of_cores:
            return sorted(rows_of_cores)
        return ()

    def _upper_bound(self) -> int:
        assert self.best is not None
        return self.cost(self.best)

    def _raise_bound(self, bound: int) -> None:
        self.lower_bound = max(self.lower_bound, bound)

    @contextmanager
    def _bounded_by(self, relaxation: Relaxation | BranchAndCut) -> Iterator[None]:
        """Takes over its lower bound, also when time runs out."""
        try:
            yield
        finally:
            self._raise_bound(relaxation.lower_bound)

    def _search_locally(self) -> None:
        if not isinstance(self.solver, Solver):
            return  # local search knows only the order of coordinates, and no times
        if self._local_turns == 0:
            self._has_local_search = self.solver.start_local_repair(self._weights)
        if self._has_local_search:
            try:
                self.solver.repair_locally(self._local_turns, self.lower_bound)
            finally:
                self._offer(self.solver.local_repair())
        self._local_turns += 1

    def _next_core(self, dropped: set[int]) -> list[int] | None:
        """Local search gets its turns in between."""
        cores_first = _core.cores_before_local_repair(
            self._element_count, self._row_count, self._tractable, self._local_turns
        )
        if len(self._cores) >= cores_first:
            self._search_locally()
        return self.solver.core(self.kept(dropped))

    def _complete(self, dropped: set[int]) -> None:
        """Drops more rows until the rest can hold, or local search has as cheap a repair."""
        while (core := self._next_core(dropped)) is not None:
            self._cores.append(core)
            dropped.add(self._greedy_choice(core))
            if self._has_local_search and self.cost(dropped) >= self._upper_bound():
                return
        self._offer(dropped)
        self._restore(dropped)

    def _restore(self, dropped: set[int]) -> None:
        """Takes back, heaviest first, each row of a repair that can stay."""
        for row in sorted(dropped, key=self._weights.__getitem__, reverse=True):
            # In an optimal repair, only rows of no weight can be restored.
            if self.is_optimal() and self._weights[row] > 0:
                continue
            if self.solver.solve(self.kept(dropped - {row})):
                dropped = dropped - {row}
                self._offer(dropped)

    def _greedy_choice(self, core: list[int]) -> int:
        """The soft row of the core with the least weight for each recent core that it hits."""
        hits = Counter(chain.from_iterable(self._cores[-_RECENT_CORES:]))
        soft = [row for row in core if row in self._weights]
        return min(soft, key=lambda row: self._weights[row] / hits[row])

    def _offer(self, dropped: set[int] | None) -> None:
        if dropped is None:
            return
        if self.best is None or self.cost(dropped) <= self.cost(self.best):
            self.best = set(dropped)
