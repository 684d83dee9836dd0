"""`solve --minimize-time`: makes a term for a time clingo's most important objective."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import clingo

from qcprop._util.errors import QcpropError, suggestion, unknown
from qcprop.asp import _clingo_private
from qcprop.asp._hooks import add_hook, add_solve_hook
from qcprop.asp._layer import Layer, layer_with_times, layers_of
from qcprop.asp._time_terms import GREATEST, Term, term_of

_HIGHEST_PRIORITY = GREATEST


def minimize_time(control: clingo.Control, text: str) -> None:
    """The text is a term, or NAME=TERM. Its elements must be there by the first solve call."""
    _check_settings(control)
    _use_branch_and_bound(control)
    objective = _Objective(text)
    control.register_observer(objective)
    add_solve_hook(control, objective.solve)
    add_hook(control, "remove_minimize", objective.remove_others)


class _Objective(clingo.Observer):
    """It observes the program's own objectives, since none of them may have its priority."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._costs: list[tuple[int, int]] | None = None  # literals and weights
        self._is_added = False
        self._is_adding = False
        self._has_rival = False

    def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        if priority == _HIGHEST_PRIORITY and not self._is_adding:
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
        if self._has_rival:
            raise QcpropError(
                f"the term needs the priority {_HIGHEST_PRIORITY} for itself; "
                "give the program's own objective a lower one"
            )
        if self._is_added:
            return
        if self._costs is None:
            self._costs = _add_term(control, self._text)
        self._is_adding = True
        with control.backend() as backend:
            backend.add_minimize(_HIGHEST_PRIORITY, self._costs)
        self._is_adding = False
        self._is_added = True


def _check_settings(control: clingo.Control) -> None:
    """Each of these would pass over an answer set before it has its best schedule."""
    settings: Any = control.configuration.solve
    if settings.project != "no":
        raise QcpropError("--minimize-time does not go with --project")
    if settings.enum_mode not in ("auto", "bt", "record"):
        raise QcpropError(f"--minimize-time does not go with --enum-mode={settings.enum_mode}")
    if not settings.opt_mode.startswith("opt"):
        raise QcpropError(f"--minimize-time does not go with --opt-mode={settings.opt_mode}")


def _use_branch_and_bound(control: clingo.Control) -> None:
    """Core-guided search, which clingo's portfolio has in its second thread, fixes digits by
    assumptions. Its answers would then cost a round number, and not what their schedules give.
    With decreasing steps and a split search space, clingo 5.8 can loop on the digits for ever."""
    solvers: Any = control.configuration.solver
    for solver in solvers:
        if solver.opt_strategy.startswith(("usc", "bb,dec")):
            solver.opt_strategy = "bb"


def _add_term(control: clingo.Control, text: str) -> list[tuple[int, int]]:
    """Gives the term to the propagator, and returns the costs whose sum is its ceiling."""
    layers = layers_of(control)
    named = re.fullmatch(r"(\w+)=(.*)", text)
    if named is None:
        layer = layer_with_times(control)
    elif named[1] in layers:
        layer = layers[named[1]]
        text = named[2]
    else:
        raise unknown("calculus name", named[1], filter(None, layers))
    if layer.table is None:
        raise QcpropError("ground the base part before solving")
    term = term_of(_operands(text), layer.table.calculus)
    _check_elements(control, layer, term)
    digits = _add_digits(control)
    layer.minimize(term, text, -GREATEST, digits)
    # clingo asks the propagators for a decision in the order in which they were registered.
    first = next(iter(layers.values()))
    if first is not layer:
        first.defer_to(layer)
    (not_negative, _), *bits = digits
    return [(-not_negative, -GREATEST), *bits]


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


def _add_digits(control: clingo.Control) -> list[tuple[int, int]]:
    """Free atoms and their weights. The cost is the sum of the true ones, less `GREATEST`."""
    with control.backend() as backend:
        not_negative = backend.add_atom()
        bits = [(backend.add_atom(), 2**place) for place in reversed(range(GREATEST.bit_length()))]
        atoms = [atom for atom, _ in bits]
        backend.add_rule([not_negative, *atoms], choice=True)
        backend.add_rule([], [-not_negative, *atoms])  # a second way to spell 0
    return [(not_negative, GREATEST), *bits]
