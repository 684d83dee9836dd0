"""Runs a loaded program the way clingo's own executable does."""

from __future__ import annotations

import sys
from collections.abc import Callable

import clingo

from qcprop.asp._sources import Sources

_INCMODE = r"#include\s*<incmode>"


def load(control: clingo.Control, sources: Sources) -> Callable[[clingo.Control], None] | None:
    """Loads the files. Returns the procedure that they ask for, if it is not the usual one."""
    from clingo.script import enable_python

    enable_python()
    scripts = vars(sys.modules["__main__"])
    before = scripts.get("main")
    for path in sources.paths():
        control.load(path)
    if (main := scripts.get("main")) is not before:
        return main
    return _incremental if sources.contains(_INCMODE) else None


def _incremental(control: clingo.Control) -> None:
    """clingo's `incmode`: grounds step(t) and check(t) for growing t, until `istop` is met."""

    def constant(name: str, default: clingo.Symbol) -> clingo.Symbol:
        value = control.get_const(name)
        return default if value is None else value

    least = constant("imin", clingo.Number(0)).number
    most = constant("imax", clingo.Supremum)
    stop = str(constant("istop", clingo.String("SAT"))).strip('"')
    control.add("check", ["t"], "#external query(t).")
    step, outcome = 0, None
    while clingo.Number(step) < most and (step < least or outcome != stop):
        time = [clingo.Number(step)]
        if step > 0:
            control.release_external(clingo.Function("query", [clingo.Number(step - 1)]))
        control.ground([("check", time), ("step", time) if step > 0 else ("base", [])])
        control.assign_external(clingo.Function("query", time), True)
        outcome = str(control.solve())
        step += 1
