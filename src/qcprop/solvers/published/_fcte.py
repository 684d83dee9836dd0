"""Repair as partial MaxSAT: FCTE and FCTEX (Condotta, Nouaouri and Sioutis 2016)."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, permutations
from typing import TextIO

from qcprop._util.deadline import Deadline
from qcprop._util.errors import unknown
from qcprop._util.output import output
from qcprop.calculus._algebra import bits
from qcprop.calculus._calculus import algebra_of
from qcprop.calculus._laws import CYCLE, UNIQUE_CONVERSES, counter_example
from qcprop.calculus._tractable import has_patchwork
from qcprop.network._network import HARD, Network, rows_of
from qcprop.network._rows import Rows
from qcprop.solvers._packed import refuse_bounds
from qcprop.solvers._weights import whole_weights
from qcprop.solvers.published._covering import MAX_FOR_GREEDY
from qcprop.solvers.published._covering import covering as covering_of
from qcprop.solvers.published._triangulation import triangulate

ENCODINGS = ("fcte", "fctex")

_FALSE = 1  # a variable that is forced to be false, and stands in a clause that would be empty


class Encoding:
    """`hard` clauses, and for each row that may be dropped a `soft` one, over `variables`.

    Each pair has a variable for each base relation, of which exactly one is true. Each triangle
    has a clause for each triple of the forbidden covering. FCTEX differs from FCTE in an auxiliary
    variable for "the pair's relation is outside this label".
    """

    def __init__(
        self, network: Network, method: str, covering: str | None, deadline: Deadline
    ) -> None:
        if method not in ENCODINGS:
            raise unknown("encoding", method, ENCODINGS)
        calculus = network.calculus
        self._calculus = calculus
        self._algebra = algebra_of(calculus)
        self._auxiliary = method == "fctex"
        self._count = len(calculus.relations)
        # Under these laws, one direction of each pair and one order of each triangle are enough.
        self._one_way = not any(counter_example(calculus, law) for law in (UNIQUE_CONVERSES, CYCLE))
        self.variables = _FALSE
        self.hard: list[list[int]] = [[-_FALSE]]
        self.soft: dict[int, list[int]] = {}
        self._first: dict[tuple[int, int], int] = {}  # the variable of a pair's first relation
        self._outside: dict[tuple[int, int, int], list[int]] = {}  # the results of _not_in

        refuse_bounds(network, "this encoding", "use repair with its default method")
        given = rows_of(network)
        rows = given.without_default()
        if not covering:
            covering = "greedy" if self._count <= MAX_FOR_GREEDY else "beta"
        triples = covering_of(calculus, covering)
        later = self._later_neighbours(rows, deadline)
        for x, others in later.items():
            for y in others:
                self._add_pair(min(x, y), max(x, y))
        for x, y, z in self._triangles(later):
            deadline.poll()
            for r, s, t in triples:
                clause = [*self._not_in(x, r, y), *self._not_in(y, s, z), *self._not_in(x, t, z)]
                self.hard.append(clause or [_FALSE])
        for row, (x, label, y) in enumerate(rows):
            if x == y and label & self._algebra.diagonal:
                continue
            clause = [_FALSE] if x == y or not label else self._in(x, label, y)
            from_default = row >= len(given)
            if from_default or given.weights.get(row) == HARD:
                self.hard.append(clause)
            else:
                self.soft[row] = clause

    def _later_neighbours(self, rows: Rows, deadline: Deadline) -> Mapping[int, Sequence[int]]:
        """The graph to encode: for each element, its neighbours later in an elimination order.

        With the patchwork property a chordal completion is enough; otherwise it is complete.
        """
        size = rows.element_count
        if has_patchwork(self._calculus):
            return triangulate(size, zip(rows.xs, rows.ys, strict=True), deadline)
        return {x: range(x + 1, size) for x in range(size)}

    def _triangles(self, later: Mapping[int, Sequence[int]]) -> Iterator[tuple[int, ...]]:
        for x, others in later.items():
            for y, z in combinations(others, 2):
                if self._one_way:
                    yield tuple(sorted((x, y, z)))
                else:
                    yield from permutations((x, y, z))

    def _add_pair(self, x: int, y: int) -> None:
        self._add_exactly_one(x, y)
        if self._one_way:
            return
        self._add_exactly_one(y, x)
        for r, converses in enumerate(self._algebra.converses):
            forward = self._first[x, y] + r
            self.hard.append([-forward, *self._in(y, converses, x)])

    def _add_exactly_one(self, x: int, y: int) -> None:
        """Make the variables of an ordered pair, of which exactly one is true."""
        self._first[x, y] = self.variables + 1
        self.variables += self._count
        variables = self._in(x, self._algebra.universal, y)
        self.hard.append(variables)
        self.hard += [[-a, -b] for a, b in combinations(variables, 2)]

    def _in(self, x: int, label: int, y: int) -> list[int]:
        """The part of a clause that says that the pair's relation is in the label."""
        if (x, y) not in self._first:
            return self._in(y, self._algebra.converse(label), x)
        return [self._first[x, y] + r for r in bits(label)]

    def _not_in(self, x: int, label: int, y: int) -> list[int]:
        """The part of a clause that says that the pair's relation is outside the label."""
        if (x, label, y) not in self._outside:
            if label == self._algebra.universal:
                literals = []
            elif label.bit_count() == 1:
                literals = [-variable for variable in self._in(x, label, y)]
            elif self._auxiliary:
                self.variables += 1
                literals = [self.variables]
                self.hard += [[-self.variables, -other] for other in self._in(x, label, y)]
            else:
                literals = self._in(x, self._algebra.universal & ~label, y)
            self._outside[x, label, y] = literals
        return self._outside[x, label, y]


def write_wcnf(
    network: Network,
    target: str | os.PathLike[str] | TextIO,
    *,
    method: str = "fctex",
    covering: str | None = None,
) -> None:
    """Write the repair problem in the WCNF format, for any MaxSAT solver.

    Parameters
    ----------
    network
        Its hard constraints and its default become hard clauses, and the others soft ones.
    target
        An open text file, "-" for standard output, or a path.
    method
        The encoding: ``fcte`` or ``fctex``.
    covering
        The kind of `forbidden_covering`; by default greedy, or beta for a large calculus.

    Raises
    ------
    QcpropError
        If the method or covering is unknown or unfit for the calculus, the weights differ too much
        to be made whole numbers, or the file cannot be created.
    """
    if isinstance(target, str | os.PathLike):
        with output(os.fspath(target)) as file:
            write_wcnf(network, file, method=method, covering=covering)
        return
    weights, unit = whole_weights(network)
    encoding = Encoding(network, method, covering, Deadline(None))
    # In the input's own weights wherever those are whole numbers.
    soft = [(weights[r] * unit.numerator, c) for r, c in encoding.soft.items() if weights[r]]
    top = 1 + sum(weight for weight, _ in soft)
    target.write(f"c {method}; a weight of 1 here is 1/{unit.denominator} in the network\n")
    target.write(f"p wcnf {encoding.variables} {len(encoding.hard) + len(soft)} {top}\n")
    hard = [(top, clause) for clause in encoding.hard]
    for weight, clause in hard + soft:
        target.write(f"{weight} {' '.join(map(str, clause))} 0\n")
