"""The incremental solver for a network with bounds on its times."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations

from qcprop import _core
from qcprop._util.errors import QcpropError
from qcprop.calculus._algebra import bits
from qcprop.calculus._concrete import by_order
from qcprop.calculus._geometry import timeline_of
from qcprop.network._network import Network, Scenario, rows_of
from qcprop.network._scale import Scale
from qcprop.solvers._compiled import compiled_geometry
from qcprop.solvers._context import Context

#: Each pair that a default covers takes clauses.
MAX_ELEMENTS_WITH_DEFAULT = 1500
# The core takes 64 bits, and refuses anything near this with a message of its own.
_GREATEST = 2**62


class TimedSolver:
    """It has the methods of `Solver`. The rows are those of `Rows.with_bounds`."""

    def __init__(self, network: Network, context: Context, *, facts: bool = True) -> None:
        if context.strategy not in ("auto", "endpoints"):
            raise QcpropError(
                f"{network.name}: strategy {context.strategy} cannot take times; use endpoints"
            )
        rows = rows_of(network)
        if rows.has_default and rows.element_count > MAX_ELEMENTS_WITH_DEFAULT:
            raise QcpropError(
                f"{network.name}: with times and a default, "
                f"the limit is {MAX_ELEMENTS_WITH_DEFAULT:,} elements"
            )
        self._network = network
        self._context = context
        self._geometry = timeline_of(network.calculus)
        self.scale = Scale(rows.bounds)
        geometry = compiled_geometry(network.calculus)
        assert geometry is not None
        with context.calling_core() as core:
            self._core = _core.TimedSolver(geometry, rows.element_count, core)
            self._origin = self._core.origin
            for x, label, y in rows:
                self._core.add_constraint(x, label, y, facts)
            for bound in rows.bounds:
                low, high = map(_clamped, self.scale.numbers(bound))
                points = self._geometry.points_of(bound.x, bound.kind, self._origin)
                self._core.add_range(*points, low, high, facts)
            for x, y in rows.default_pairs():
                self._core.add_constraint(x, rows.default, y, True)

    def add(self, x: int, label: int, y: int) -> int:
        return self._core.add_constraint(x, label, y, False)

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        self._context.deadline.poll()
        return self._core.solve(assumptions)

    def core(self, rows: Sequence[int]) -> list[int] | None:
        self._context.deadline.poll()
        return self._core.core(rows)

    def can_hold(self, x: int, label: int, y: int, assumptions: Sequence[int] = ()) -> bool:
        return self.solve([*assumptions, self.add(x, label, y)])

    def feasible(self, x: int, label: int, y: int, assumptions: Sequence[int] = ()) -> int:
        return sum(1 << r for r in bits(label) if self.can_hold(x, 1 << r, y, assumptions))

    def minimal_label(self, x: int, y: int) -> int:
        return self.feasible(x, rows_of(self._network).label(x, y), y)

    def ranges(
        self, wanted: Iterable[tuple[int, str]], assumptions: Sequence[int] = ()
    ) -> list[tuple[int | None, int | None]] | None:
        """The tightest range for each element and kind; None if there is no solution."""
        terms = [self._geometry.points_of(x, kind, self._origin) for x, kind in wanted]
        return self._core.bounds(terms, assumptions)

    def times(self) -> list[tuple[int, ...]]:
        """For each element, after a call of `solve` that has succeeded. They are as early as its
        order allows. What has no lower bound starts at the first date that the network names."""
        bounds = (b for b in rows_of(self._network).bounds if b.kind != "duration")
        dates = (date for b in bounds for date in self.scale.numbers(b) if date is not None)
        schedule = self._core.schedule(min(dates, default=0))
        size = self._geometry.coordinates
        return [tuple(schedule[at : at + size]) for at in range(0, self._origin, size)]

    def scenario(self) -> Scenario:
        network = self._network
        times = self.times()
        scenario = Scenario(network.calculus, elements=network.elements, name=network.name)
        rows = rows_of(scenario)
        for x, y in combinations(range(len(times)), 2):
            if y == x + 1:
                self._context.deadline.poll()
            relation = by_order(self._geometry.name, times[x], times[y])
            rows.append(x, self._geometry.masks[relation], y)
        return scenario


def _clamped(number: int | None) -> int | None:
    return None if number is None else max(-_GREATEST, min(number, _GREATEST))
