"""The search for an optimal repair, by implicit hitting sets (Davies and Bacchus 2011).

A minimum hitting set of the known unsatisfiable cores is a lower bound. If dropping it is not
enough, more cores are extracted. Large cores tend to have countless variants, so once there are
such, the optimiser is given their rows' constraints too, where the calculus has endpoints. Once
it has all rows, core-guided and linear search take turns.
Where there are many small cores, branch and cut gets turns as well.

Bounds on times are left out of the optimiser until a core has one. What it finds without them is
only a candidate, which the solver tests.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import TYPE_CHECKING

from qcprop import _core
from qcprop.network._network import Network, rows_of
from qcprop.solvers._context import Context
from qcprop.solvers.repair._cutting_turns import CuttingTurns
from qcprop.solvers.repair._relaxation import Relaxation
from qcprop.solvers.repair._repairs import Repairs

if TYPE_CHECKING:
    from qcprop.solvers.repair._branch_and_cut import BranchAndCut


class RepairSearch:
    """Closes the gap between the two bounds of some `Repairs`, which must have started."""

    def __init__(self, network: Network, repairs: Repairs, context: Context) -> None:
        self._network = network
        self._repairs = repairs
        self._context = context
        self._element_count = rows_of(network).element_count
        self._row_count = len(rows_of(network).with_bounds)
        self.cutting_turns = CuttingTurns(network, repairs.weights, context)

    def optimise(self) -> None:
        while not self._repairs.is_optimal():
            self._close_gap()
        self._repairs.restore(self._repairs.best or set())

    def optimise_by_rc2(self, method: str, covering: str | None) -> None:
        from qcprop.solvers.published._rc2 import drops_by_rc2

        dropped = drops_by_rc2(
            self._network,
            method,
            covering,
            self._repairs.weights,
            self._context,
            self._repairs.raise_bound,
        )
        self._repairs.complete(dropped)
        self._repairs.restore(self._repairs.best or set())

    def _close_gap(self) -> None:
        """Returns early once the optimiser needs the bounds, which it then lacks."""
        has_bounds = self._repairs.has_core_with_bound
        relaxation = self._relaxation()
        given_cores = 0
        round = 0
        while not self._repairs.is_optimal() and has_bounds == self._repairs.has_core_with_bound:
            for core in self._repairs.cores[given_cores:]:
                relaxation.add_core(core)
            given_cores = len(self._repairs.cores)
            rows = self._rows_to_optimise(relaxation.takes_rows, round)
            relaxation.add_rows(rows)
            if relaxation.takes_rows and len(rows) == self._row_count:
                self._take_turns(relaxation)
                return
            conflicts = self.cutting_turns.conflicts_until_turn(self._repairs.cores)
            with self._bounded_by(relaxation):
                dropped = relaxation.minimise(self._repairs.upper_bound(), conflicts)
            if dropped is not None:
                self._repairs.complete(dropped)
            self._branch_and_cut(relaxation.lower_bound)
            round += 1

    def _take_turns(self, core_guided: Relaxation) -> None:
        """The relaxation has all rows, so each of its solutions is a repair of the constraints."""
        total_weight = sum(self._repairs.weights.values())
        has_bounds = self._repairs.has_core_with_bound

        def goes_on() -> bool:
            return (
                not self._repairs.is_optimal() and has_bounds == self._repairs.has_core_with_bound
            )

        linear = None
        turn = 0
        while goes_on():
            core_guided_conflicts, linear_conflicts = _core.repair_turn(
                self._element_count,
                self._row_count,
                total_weight,
                self._repairs.upper_bound(),
                turn,
            )
            with self._bounded_by(core_guided):
                dropped = core_guided.minimise(self._repairs.upper_bound(), core_guided_conflicts)
            self._repairs.offer_candidate(dropped)
            if goes_on():
                self._repairs.search_locally()
            self._branch_and_cut(core_guided.lower_bound)
            while linear_conflicts > 0 and goes_on():
                linear = linear or self._whole_problem()
                with self._bounded_by(linear):
                    dropped = linear.improve(self._repairs.upper_bound(), linear_conflicts)
                if dropped is None:
                    break
                self._repairs.offer_candidate(dropped)
            turn += 1

    def _branch_and_cut(self, bound_of_others: int) -> None:
        """Only if it is its turn. The exact solver checks each of its solutions."""
        if self._repairs.is_optimal():
            return
        search = self.cutting_turns.take(self._repairs.cores, bound_of_others)
        if search is None:
            return
        while True:
            with self._bounded_by(search):
                dropped = search.improve(self._repairs.upper_bound(), self._repairs.cores)
            if dropped is None:
                break
            self._repairs.complete(dropped)
        if not self._repairs.is_optimal():
            self._repairs.search_locally()

    def _relaxation(self) -> Relaxation:
        bounds = self._repairs.solver.bounds if self._repairs.has_core_with_bound else None
        return Relaxation(self._network, self._repairs.weights, self._context, bounds)

    def _whole_problem(self) -> Relaxation:
        relaxation = self._relaxation()
        relaxation.add_rows(range(self._row_count))
        for core in self._repairs.cores:
            relaxation.add_core(core)
        return relaxation

    def _rows_to_optimise(self, takes_rows: bool, round: int) -> Sequence[int]:
        rows_of_cores = set(chain.from_iterable(self._repairs.cores))
        largest_core = max(map(len, self._repairs.cores), default=0)
        scope = self._context.core.repair_scope(
            takes_rows, round, largest_core, len(rows_of_cores), self._row_count
        )
        if scope == _core.RepairScope.all_rows:
            return range(self._row_count)
        if scope == _core.RepairScope.rows_of_cores:
            return sorted(rows_of_cores)
        return ()

    @contextmanager
    def _bounded_by(self, relaxation: Relaxation | BranchAndCut) -> Iterator[None]:
        """Takes over its lower bound, also when time runs out."""
        try:
            yield
        finally:
            self._repairs.raise_bound(relaxation.lower_bound)
