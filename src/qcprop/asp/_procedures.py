"""What clingo's executable does with a loaded program that has no ``main``."""

from __future__ import annotations

from itertools import count

import clingo
from clingo import SymbolType


def solve_once(control: clingo.Control) -> None:
    control.ground([("base", [])])
    control.solve()


def solve_incrementally(control: clingo.Control) -> None:
    """``#include <incmode>``: grounds step(t) and check(t) for growing t, until `istop` is met."""
    control.add("check", ["t"], "#external query(t).")
    least = _number(control, "imin") or 0
    most = _number(control, "imax")
    stop = _stop(control)
    for step in count() if most is None else range(most):
        time = [clingo.Number(step)]
        if step == 0:
            control.ground([("check", time), ("base", [])])
        else:
            control.release_external(clingo.Function("query", [clingo.Number(step - 1)]))
            control.ground([("check", time), ("step", time)])
        control.assign_external(clingo.Function("query", time), True)
        if str(control.solve()) == stop and step + 1 >= least:
            return


def was_stopped(error: BaseException) -> bool:
    """Whether a solve call raised this for Ctrl-C or the time limit, which clingo reports."""
    return "stopped by signal" in str(error)


def _number(control: clingo.Control, name: str) -> int | None:
    """clingo ignores a value of another type."""
    value = control.get_const(name)
    return value.number if value is not None and value.type == SymbolType.Number else None


def _stop(control: clingo.Control) -> str:
    value = control.get_const("istop")
    if value is not None and value.type == SymbolType.String:
        return value.string
    if value is not None and value.type == SymbolType.Function and not value.arguments:
        return value.name
    return "SAT"
