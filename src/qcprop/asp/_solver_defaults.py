"""Options of clingo's solver that suit programs with numbers.

clingo's defaults are tuned for programs without a theory. Here each literal that the time windows
imply adds a learnt clause, often thirty for one conflict, and most of those are never used again.
So clauses are deleted by their number and their activity, not by the count of conflicts or by the
levels that they span.
"""

from __future__ import annotations

from typing import Any

import clingo

_FOR_NUMBERS = {
    "heuristic": "vsids,95",
    "restarts": "L,128",
    "score_other": "no",
    "otfs": "0",
    "update_lbd": "no",
    "deletion": "ipSort,50,activity",
    "del_glue": "0",
    "del_cfl": "no",
    "del_init": "1,10000,10000",
    "del_grow": "1.1,0,+,10000,10000",
}


def adapt_to_numbers(control: clingo.Control) -> None:
    """Sets those options that the user has left alone, on the first solver thread."""
    configuration: Any = control.configuration
    if configuration.configuration != "auto":
        return
    untouched = clingo.Control()
    defaults: Any = untouched.configuration.solver
    solver = configuration.solver[0]
    for option, value in _FOR_NUMBERS.items():
        if getattr(solver, option) == getattr(defaults, option):
            setattr(solver, option, value)
