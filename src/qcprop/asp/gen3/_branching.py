"""The order of decisions on the engine gen3: the pairs come last. It is no part of Algorithm 1.

The solver's own heuristic mixes the pairs with the program's other atoms. A conflict among those
then takes back many unrelated decisions on pairs, and each has to be propagated again.
"""

from __future__ import annotations

from collections.abc import Sequence, Set

import clingo

#: What `clingo.Propagator.decide` returns to leave the decision to others.
NO_DECISION = 0

# A program with more backjumps is a hard one, on which the solver's heuristic is the better.
_BACKJUMP_BUDGET = 100


class PairsLast:
    """One for each solver thread. It changes the order of the search, and never its answers."""

    def __init__(self, on_pairs: Set[int], others: Sequence[int]) -> None:
        """Takes the solver's variables: those of `true/3` atoms, and all the others."""
        self._on_pairs = on_pairs
        self._others = others
        self._pending = iter(others)  # the earlier ones are assigned
        self._backjumps = 0
        self._previous_level = -1

    def decide(self, assignment: clingo.Assignment, choice: int) -> int:
        """A literal to decide in place of the solver's `choice`, if that is about a pair."""
        if self._backjumps > _BACKJUMP_BUDGET:
            return NO_DECISION
        level = assignment.decision_level
        if level <= self._previous_level:
            self._backjumps += 1
            self._pending = iter(self._others)
        self._previous_level = level
        if abs(choice) in self._on_pairs:
            for variable in self._pending:
                if assignment.is_free(variable):
                    return -variable
        return NO_DECISION
