"""Options of clingo's solver that suit programs with numbers.

clingo's defaults are tuned for programs without a theory. Here each literal that the time windows
imply adds a learnt clause, often thirty for one conflict, and most of those are never used again.
So clauses are deleted by their number and their activity, not by the count of conflicts or by the
levels that they span.
"""

from __future__ import annotations

from typing import Any

import clingo

# The options of a group make sense only together, and clingo refuses some mixtures.
_GROUPS = (
    {"heuristic": "vsids,95", "score_other": "no"},
    {"restarts": "L,128"},
    {"otfs": "0"},
    {"update_lbd": "no"},
    {
        "deletion": "ipSort,50,activity",
        "del_glue": "0",
        "del_cfl": "no",
        "del_init": "1,10000,10000",
        "del_grow": "1.1,0,+,10000,10000",
    },
)


def adapt_to_numbers(control: clingo.Control) -> None:
    """Sets each group of options that still has clingo's defaults, on the first solver thread."""
    configuration: Any = control.configuration
    solver = configuration.solver[0]
    if configuration.configuration != "auto" or solver.no_lookback == "true":
        return
    untouched = clingo.Control()
    defaults: Any = untouched.configuration.solver
    for group in _GROUPS:
        if any(getattr(solver, option) != getattr(defaults, option) for option in group):
            continue
        for option, value in group.items():
            setattr(solver, option, value)
