"""GEN-3: the composition table, enforced by a clingo propagator in plain Python.

For each T outside the table's cell for R and S there is a nogood

    { true(X,R,Y), true(Y,S,Z), true(X,T,Z) }.

The grounded engines write all of them out. This propagator adds one when two of its literals
are true, so that the solver can make the third false. It follows Algorithm 1 of Baryannis et al.
(2020), whose line numbers the comments give, and uses only clingo's public API. It departs from
the algorithm in one respect: that leaves the third literal out of the nogood, and so forbids the
two legs together even where another T fits.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import clingo

from qcprop._util.errors import QcpropError
from qcprop._util.signals import poll_signals
from qcprop.asp._program_calculus import ProgramCalculus, read_calculus
from qcprop.asp._vocabulary import Vocabulary
from qcprop.asp.gen3._branching import NO_DECISION, PairsLast
from qcprop.asp.gen3._literals import Literals
from qcprop.asp.gen3._state import State
from qcprop.asp.gen3._triangles import Triangles
from qcprop.calculus._algebra import bits


class _Solver(NamedTuple):
    """What propagation needs of clingo, before the search as well as during it."""

    is_false: Callable[[int], bool]
    #: Returns False if the callback must return to the solver now.
    add_nogood: Callable[[Sequence[int]], bool]


class CompositionPropagator(clingo.Propagator):
    """Watches ``true/3`` and enforces the table that the program gives as ``table/3`` facts.

    The program's own rules must give each pair of present elements a true atom, in one
    direction or both; if they leave one out, solving stops with a `QcpropError`.

    Parameters
    ----------
    name : str, optional
        With a name, it reads the predicates that have that name as a first argument.
    """

    def __init__(self, name: str | None = None) -> None:
        self._vocabulary = Vocabulary(name)
        self._table: ProgramCalculus | None = None
        self._states: list[State] = []

    @property
    def statistics(self) -> dict[str, int]:
        """Counters of the latest solve call, summed over its threads.

        Returns
        -------
        dict of str to int
            ``calls`` of `propagate`, and ``nogoods`` added for the table.
        """
        return {
            "calls": sum(state.calls for state in self._states),
            "nogoods": sum(state.nogoods for state in self._states),
        }

    def init(self, init: clingo.PropagateInit) -> None:
        """Read the table and watch the atoms. clingo calls this before each solve call.

        Parameters
        ----------
        init : clingo.PropagateInit
            The ground program and its solver literals.

        Raises
        ------
        QcpropError
            If the program has no calculus, or an atom has a relation that the calculus lacks.
        """
        table = self._table or read_calculus(init.symbolic_atoms, self._vocabulary)
        self._triangles = Triangles(table.calculus)
        self._literals = Literals(init, self._vocabulary, table, self._triangles)
        init.check_mode = clingo.PropagatorCheckMode.Total
        # Lines 1 to 5: watch every true/3 literal.
        for literal in self._literals.meanings:
            init.add_watch(literal)

        def add_nogood(nogood: Sequence[int]) -> bool:
            return init.add_clause([-literal for literal in nogood])

        possible = [[sum(1 << y for y in others) for others in row] for row in self._literals.of]
        first = State(self._triangles, [[0] * len(row) for row in possible], possible)
        if all(map(add_nogood, self._literals.nogoods)):
            # clingo reports a literal that is true for good only once, perhaps in an earlier step.
            fixed = list(filter(init.assignment.is_true, self._literals.meanings))
            self._propagate(_Solver(init.assignment.is_false, add_nogood), first, fixed)
        self._states = [first, *(first.copy() for _ in range(1, init.number_of_threads))]

    def propagate(self, control: clingo.PropagateControl, changes: Sequence[int]) -> None:
        """Add the nogoods of the triangles in which two sides are now known.

        Parameters
        ----------
        control : clingo.PropagateControl
            The solver thread.
        changes : sequence of int
            The watched literals that have become true.
        """
        assignment = control.assignment
        state = self._states[control.thread_id]
        state.calls += 1
        state.enter(assignment.decision_level)
        self._propagate(_Solver(assignment.is_false, control.add_nogood), state, changes)

    def undo(self, thread_id: int, assignment: clingo.Assignment, changes: Sequence[int]) -> None:
        """Forget the decision level that the solver takes back.

        Parameters
        ----------
        thread_id : int
            The solver thread.
        assignment : clingo.Assignment
            Its decision level is the one that goes.
        changes : sequence of int
            The watched literals of that level. The trail has them already.
        """
        self._states[thread_id].backtrack(assignment.decision_level)

    def check(self, control: clingo.PropagateControl) -> None:
        """Make sure that a total assignment relates every pair of present elements.

        Parameters
        ----------
        control : clingo.PropagateControl
            The solver thread.

        Raises
        ------
        QcpropError
            If a pair is left open. The table might fail on it without any nogood saying so.
        """
        literals = self._literals
        related = []  # for each element, the set of those that it has a relation to
        present = 0
        for x, row in enumerate(self._states[control.thread_id].holds):
            related.append(0)
            for others in row:
                related[x] |= others
            literal = literals.presence.get(x)
            if related[x] or (literal is not None and control.assignment.is_true(literal)):
                present |= 1 << x
        for x in bits(present):
            unrelated = present & ~related[x] & ~(1 << x)
            if unrelated:
                y = min(bits(unrelated))
                raise QcpropError(
                    f"no true/3 atom holds between {literals.element(x)} and "
                    f"{literals.element(y)}; CompositionPropagator needs one on every pair"
                )

    def _propagate(self, solver: _Solver, state: State, true_literals: Sequence[int]) -> None:
        # Line 6: for each true(X,R,Y) that has become true.
        for literal in true_literals:
            poll_signals()  # one call can bring thousands of literals
            for x, r, y in self._literals.meanings.get(literal, ()):
                if not self._assign(solver, state, x, r, y):
                    return

    def _assign(self, solver: _Solver, state: State, x: int, r: int, y: int) -> bool:
        """Takes in that r holds of (x, y). False means: return to the solver now."""
        of = self._literals.of
        for other in self._triangles.clashes[r]:
            if state.holds[x][other] & (1 << y):
                return solver.add_nogood([of[x][r][y], of[x][other][y]])
        # The atom is the first leg of triangles from x, and read backwards, of those from y.
        back = self._triangles.inverse[r]
        state.assign(x, r, y)
        state.assign(y, back, x)
        if not self._compose(solver, state, x, r, y):
            return False
        return self._compose(solver, state, y, back, x)

    def _compose(self, solver: _Solver, state: State, x: int, r: int, y: int) -> bool:
        """Adds every nogood whose first leg is (x, r, y) and whose second leg is true."""
        of = self._literals.of
        possible = state.possible[x]
        # Lines 7 and 8: for each true(Y,S,Z) that is true, with all Z at once.
        for s, all_z in enumerate(state.holds[y]):
            if not all_z:
                continue
            # Lines 9 to 15: for each true(X,T,Z) that is still possible, but not in the table.
            for t in self._triangles.excluded[r, s]:
                ruled_out = all_z & possible[t]
                if not ruled_out:
                    continue
                for z in bits(ruled_out):
                    if not solver.is_false(of[x][t][z]):
                        # Line 16, with the third literal.
                        state.nogoods += 1
                        if not solver.add_nogood([of[x][r][y], of[y][s][z], of[x][t][z]]):
                            return False
                    state.exclude(x, t, z)
        return True


class AttachedPropagator(CompositionPropagator):
    """The engine gen3, which also has the solver decide the pairs last.

    It is told the calculus, since `attach` gives a huge table no ``table/3`` facts.
    """

    def __init__(self, name: str | None = None) -> None:
        super().__init__(name)
        self._may_branch = False
        self._branchings: list[PairsLast] = []

    def set_calculus(self, table: ProgramCalculus, may_branch: bool) -> None:
        self._table = table
        self._may_branch = may_branch

    def init(self, init: clingo.PropagateInit) -> None:
        super().init(init)
        on_pairs = set(map(abs, self._literals.meanings))
        others = [variable for variable in init.assignment if variable not in on_pairs]
        self._branchings = [PairsLast(on_pairs, others) for _ in range(init.number_of_threads)]

    def decide(self, thread_id: int, assignment: clingo.Assignment, fallback: int) -> int:
        if not self._may_branch:
            return NO_DECISION
        return self._branchings[thread_id].decide(assignment, fallback)
