"""The constraints that the others imply."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from qcprop.network._network import Constraint, Network, constraints_at, network_of, rows_of
from qcprop.reasoning._minimal import closure_is_minimal
from qcprop.reasoning._result import Result
from qcprop.solvers._all_pairs import labels_by_triangles
from qcprop.solvers._context import Context
from qcprop.solvers._solver import Solver


@dataclass(frozen=True, kw_only=True, repr=False)
class RedundantResult(Result):
    """The answer of `redundant`, with the status ``consistent``, ``inconsistent`` or ``unknown``.

    Attributes
    ----------
    redundant
        Constraints that can all go together. If the status is ``unknown``, perhaps more can.
    network
        The input without them.
    """

    redundant: tuple[Constraint, ...] = ()
    network: Network | None = None


def redundant(
    network: Network, *, time_limit: float | None = None, strategy: str = "auto"
) -> RedundantResult:
    """Find constraints that can go together without changing the scenarios, until no more can.

    Parameters
    ----------
    network
        Its later constraints go first. Under a default, a pair that loses its last constraint
        takes the default. The bounds help to imply constraints, and all stay.
    time_limit
        In seconds. Once it has passed, the status is ``unknown``.
    strategy
        Forces one of `STRATEGIES`, for tests and comparisons.

    Returns
    -------
    RedundantResult
        True if the network is consistent.

    Raises
    ------
    QcpropError
        If the time limit is negative, or the strategy is unknown or cannot do this.

    Examples
    --------
    >>> chain = Network("rcc5", [(1, "pp", 2), (2, "pp", 3), (1, "pp po", 3)])
    >>> [str(constraint) for constraint in redundant(chain).redundant]
    ['1 (po pp) 3']
    """
    context = Context(network.name, time_limit, strategy)
    pruning = _Pruning(network, context)
    try:
        status = "consistent" if pruning.run() else "inconsistent"
    except TimeoutError:
        status = "unknown"
    if status == "inconsistent":
        return RedundantResult(name=network.name, status=status, statistics=context.statistics())
    rows = rows_of(network)
    kept = [row for row in rows.with_bounds if row not in pruning.dropped]
    return RedundantResult(
        name=network.name,
        status=status,
        redundant=constraints_at(network, sorted(pruning.dropped)),
        network=network_of(rows.select(kept), network),
        statistics=context.statistics(),
    )


class _Pruning:
    """Invariant: between tests, the solver has the scenarios of the network."""

    def __init__(self, network: Network, context: Context) -> None:
        self.dropped: set[int] = set()
        self._network = network
        self._context = context
        self._rows = rows_of(network)
        self._compose = cache(self._rows.algebra.compose)
        self._converse = cache(self._rows.algebra.converse)
        self._solver = Solver(network, context, facts=False)
        # The rows that are left between two elements. Both directions share one list.
        self._between: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for row, (x, _, y) in enumerate(self._rows):
            self._between[x][y].append(row)
            self._between[y][x] = self._between[x][y]

    def run(self) -> bool:
        """False if the network is inconsistent."""
        if not self._solver.solve():
            return False
        allowed: dict[int, int] = {}
        is_plain = not self._rows.has_default and not self._solver.numbers_matter
        if is_plain and closure_is_minimal(self._network):
            allowed = labels_by_triangles(self._network, self._context)
        while True:
            known = len(self.dropped)
            for row in reversed(range(len(self._rows))):
                self._context.deadline.poll()
                if row not in self.dropped:
                    self._drop_if_implied(row, allowed.get(row, 0))
            # Giving a pair to the default can make a row needless that was needed before.
            if not self._rows.has_default or len(self.dropped) == known:
                return True

    def _drop_if_implied(self, row: int, allowed: int) -> None:
        """The other pairs surely allow the relations `allowed` on the pair of this row."""
        x, _, y = self._rows[row]
        self._solver.retract([row])
        if x == y:
            implied = True  # the network is consistent
        elif self._rows.has_default and len(self._between[x][y]) == 1:
            implied = self._give_way_to_default(row)
        else:
            implied = self._follows_from_others(row, allowed)
        if implied:
            self.dropped.add(row)
            self._between[x][y].remove(row)
        else:
            self._solver.assume([row])

    def _give_way_to_default(self, row: int) -> bool:
        """Puts the default on the row's pair, unless that would lose or gain a scenario."""
        x, label, y = self._rows[row]
        solver = self._solver
        default = self._rows.default
        if solver.can_hold(x, label & ~default, y):
            return False
        # Where converses are not unique, the way back says something more.
        if not self._rows.algebra.unique_converses:
            solver.assume([row])
            loses = solver.can_hold(y, ~default, x)
            solver.retract([row])
            if loses:
                return False
        instead = [solver.add(x, default, y), solver.add(y, default, x)]
        solver.assume(instead)
        gains = solver.can_hold(x, default & ~label, y)
        if gains:
            solver.retract(instead)
        return not gains

    def _follows_from_others(self, row: int, allowed: int) -> bool:
        x, label, y = self._rows[row]
        excluded = self._label(x, y, without=row) & ~label
        if excluded & allowed:
            return False
        # Single triangles settle most rows without the solver.
        for z in (self._between[x].keys() & self._between[y].keys()) - {x, y}:
            excluded &= self._compose(self._label(x, z), self._label(z, y))
        return not excluded or not self._solver.can_hold(x, excluded, y)

    def _label(self, x: int, y: int, without: int | None = None) -> int:
        """What the rows that are left allow from x to y."""
        label = self._rows.algebra.universal
        for row in self._between[x][y]:
            if row != without:
                start, given, _ = self._rows[row]
                label &= given if start == x else self._converse(given)
        return label
