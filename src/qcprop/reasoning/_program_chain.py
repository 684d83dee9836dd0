"""The chain of reasoning behind a conflict among the restrictions of a program."""

from __future__ import annotations

from collections.abc import Sequence

from qcprop.asp import _clingo_private
from qcprop.asp._theory import TheoryAtom
from qcprop.asp._time_terms import TimeAtom
from qcprop.asp.questions._demands import Demand
from qcprop.calculus._calculus import Calculus
from qcprop.calculus._geometry import quantities_of
from qcprop.network._bounds import BoundRow
from qcprop.network._network import Constraint, Network, rows_of
from qcprop.reasoning._arithmetic import Gap, refutation_by_arithmetic
from qcprop.reasoning._derivation import Derivations
from qcprop.reasoning._wording import source_words
from qcprop.solvers._context import Context
from qcprop.solvers._solver import Solver
from qcprop.syntax._terms import name_of


class Chain:
    """The demands and rows of a conflict on one calculus, as a network."""

    def __init__(
        self, calculus: Calculus, members: Sequence[Demand | Constraint], name: str
    ) -> None:
        self.network = Network(calculus, name=name)
        self._members = members
        self._rows = rows_of(self.network)
        self._gaps: list[Gap] = []
        for member in members:
            if isinstance(member, Constraint):
                label = self._rows.algebra.mask(member.relations)
                self._add_row(member.x, label, member.y, member.source, member.line or 0)
                continue
            file, line = member.restriction.file, member.restriction.line
            atom = member.atom
            if isinstance(atom, TheoryAtom):
                self._add_row(_name(atom.x), atom.label, _name(atom.y), file, line)
            elif not atom.is_outside:
                self._add_times(atom, file, line)

    def _add_row(self, x: str, label: int, y: str, file: str | None, line: int) -> None:
        if file is not None:
            self._rows.sources[len(self._rows)] = file
        self._rows.append(self._rows.number(x), label, self._rows.number(y), line)

    def _add_times(self, atom: TimeAtom, file: str, line: int) -> None:
        plus, minus = (
            None if point is None else (self._rows.number(_name(point[0])), point[1])
            for point in atom.term
        )
        assert plus is not None
        x, coordinate = plus
        if minus is None or minus[0] == x:
            wanted = (coordinate, None if minus is None else minus[1])
            for kind, quantity in quantities_of(self.network.calculus).items():
                if tuple(quantity) == wanted:
                    self._rows.add_bounds([BoundRow(x, kind, atom.low, atom.high, 1, line, file)])
                    return
        assert minus is not None
        self._gaps.append(Gap(plus, minus, atom.low, atom.high, source_words(line, file)))

    def sentences(self, context: Context) -> tuple[str, ...]:
        """There are none unless the chain needs each member.

        Otherwise some of them belong to different choices, and their clash is not the reason.
        """
        if not self.is_refuted(context):
            return ()
        calculus = self.network.calculus
        for position in range(len(self._members)):
            others = [*self._members[:position], *self._members[position + 1 :]]
            if Chain(calculus, others, self.network.name).is_refuted(context):
                return ()
        if self._gaps or self._rows.bounds:
            return refutation_by_arithmetic(self.network, self._gaps) or ()
        return Derivations(self.network).sentences(list(range(len(self._rows))))

    def is_refuted(self, context: Context) -> bool:
        context.deadline.poll()
        if self._gaps or self._rows.bounds:
            return refutation_by_arithmetic(self.network, self._gaps) is not None
        return not Solver(self.network, context).solve()


def _name(raw_element: int) -> str:
    return name_of(str(_clingo_private.symbol(raw_element)))
