"""`solve --minimize-time`: a `&cost` on one term, at a priority above all others."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import clingo

from qcprop._util.errors import QcpropError, suggestion, unknown
from qcprop.asp import _clingo_private
from qcprop.asp._costs import check_settings
from qcprop.asp._hooks import add_hook, add_solve_hook
from qcprop.asp._layer import Layer, layer_with_times, layers_of
from qcprop.asp._time_terms import GREATEST, Cost, CostAtom, Term, term_of

_HIGHEST_PRIORITY = GREATEST


def minimize_time(control: clingo.Control, text: str) -> None:
    """The text is a term, or NAME=TERM. Its elements must be there by the first solve call."""
    check_settings(control, "--minimize-time")
    objective = _Objective(text)
    control.register_observer(objective)
    add_solve_hook(control, objective.solve)
    add_hook(control, "remove_minimize", objective.remove_others)


class _Objective(clingo.Observer):
    """It observes the program's own objectives, since none of them may have its priority."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._is_added = False
        self._has_rival = False

    def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        if priority == _HIGHEST_PRIORITY:
            self._has_rival = True

    def remove_others(self, control: clingo.Control, remove: Callable[[], None]) -> None:
        remove()
        self._is_added = False
        self._has_rival = False

    def solve(self, control: clingo.Control, solve: Callable[..., Any], **options: Any) -> Any:
        try:
            self._add(control)
        except QcpropError as error:
            raise QcpropError(f"--minimize-time={self._text}: {error}") from None
        return solve(**options)

    def _add(self, control: clingo.Control) -> None:
        has_cost = any(_HIGHEST_PRIORITY in one.priorities for one in layers_of(control).values())
        if self._has_rival or (has_cost and not self._is_added):
            raise QcpropError(
                f"the term needs the priority {_HIGHEST_PRIORITY} for itself; "
                "give the program's own objective a lower one"
            )
        if not self._is_added:
            _add_term(control, self._text)
            self._is_added = True


def _add_term(control: clingo.Control, text: str) -> None:
    layers = layers_of(control)
    named = re.fullmatch(r"(\w+)=(.*)", text)
    if named is None:
        layer = layer_with_times(control)
    elif named[1] in layers:
        layer = layers[named[1]]
        text = named[2]
    else:
        raise unknown("calculus name", named[1], filter(None, layers))
    if layer.table is None or layer.theory is None:
        raise QcpropError("ground the base part before solving")
    term = term_of(_operands(text), layer.table.calculus)
    _check_elements(control, layer, term)
    always = CostAtom((), Cost(_HIGHEST_PRIORITY, 1, term))
    layer.theory.take_costs(control, [always], {}, text)


def _operands(text: str) -> list[clingo.Symbol]:
    """The sides of a difference, or else the term itself; none if this is no ground term."""

    def ignore(code: clingo.MessageCode, message: str) -> None:
        """The caller says what a term looks like."""

    # Only the sign between the two sides leaves a term on each of them.
    splits = ([text[:at], text[at + 1 :]] for at, mark in enumerate(text) if mark == "-")
    for sides in ([text], *splits):
        with suppress(RuntimeError, UnicodeError):
            return [clingo.parse_term(side, logger=ignore) for side in sides]
    if parenthesised := re.fullmatch(r"\s*\((.*)\)\s*", text):
        return _operands(parenthesised[1])
    return []


def _check_elements(control: clingo.Control, layer: Layer, term: Term) -> None:
    """An answer without one of them would have no value to compare."""
    atoms = control.symbolic_atoms
    for x in term.elements:
        element = _clingo_private.symbol(x)
        atom = atoms[layer.vocabulary.atom("element", [x])]
        if atom is None:
            found = layer.vocabulary.symbolic_atoms(atoms, "element", 1)
            hint = suggestion(str(element), (str(known) for (known,), _ in found))
            raise QcpropError(f"unknown element {element}{hint}")
        if not atom.is_fact:
            raise QcpropError(f"{element} may be absent; make it an element by a fact")
