"""Keeps our rules in step with the user's: checks each grounding, and extends it to later ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import clingo

from qcprop._errors import suggestion
from qcprop.asp import _raw
from qcprop.asp._engines import Engine
from qcprop.asp._rules import rule_files
from qcprop.asp._table import FaultyAtom

Part = tuple[str, Sequence[clingo.Symbol]]
Ground = Callable[[Sequence[Part], Any], None]


class Steps:
    """The rules in `base` see only the elements and constraints of their own step.

    Later ones get the same rules again: those that define true/3 together with the user's
    parts, which may read it, and the integrity constraints afterwards, if anything is new.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._later = False  # whether the parts for later steps have been added
        self._grounded: set[int] = set()  # the elements of all earlier steps

    def check_first(self, control: clingo.Control) -> None:
        _check_constraints(control, _constraints(control), _elements(control))

    def ground_later(
        self, control: clingo.Control, ground: Ground, parts: Sequence[Part], context: Any
    ) -> None:
        if not self._later:
            self._add_parts(control)
        old_elements, old_constraints = _elements(control), _constraints(control)
        if fresh := [element for element in old_elements if element not in self._grounded]:
            marks = [("_qc_mark", [_raw.symbol(element)]) for element in fresh]
            ground([*marks, ("_qc_marked", [])], None)
            self._grounded.update(fresh)

        with_base = any(name == "base" for name, _ in parts)
        ground(parts if with_base else [*parts, ("_qc_guess", [])], context)

        elements = _elements(control)
        new_elements = [element for element in elements if element not in old_elements]
        new_constraints = {c: None for c in _constraints(control) if c not in old_constraints}
        for element in self._grounded.intersection(new_elements):
            atom = clingo.Function("element", [_raw.symbol(element)])
            raise FaultyAtom(f"{atom} became false for good in an earlier step", atom)
        _check_constraints(control, new_constraints, {**elements, **dict.fromkeys(self._grounded)})
        _check_not_widened(old_constraints, new_constraints)
        missing = ["_qc_table"] * bool(new_elements) + ["_qc_constraints"] * bool(new_constraints)
        if missing and not with_base:
            ground([(name, []) for name in missing], None)

    def _add_parts(self, control: clingo.Control) -> None:
        self._later = True
        control.add("_qc_mark", ["element"], "_qc_old(element).")
        control.add("_qc_marked", [], "_qc_grounded(X,Y) :- _qc_old(X), _qc_old(Y).")
        control.add("_qc_guess", [], rule_files(*self._engine.guess))
        control.add("_qc_table", [], rule_files(*self._engine.table))
        control.add("_qc_constraints", [], rule_files("constraints"))


# These are dictionaries for their order: the same program must give the same message.
_Elements = dict[int, None]
_Constraints = dict[tuple[int, ...], None]


def _elements(control: clingo.Control) -> _Elements:
    return {x: None for (x,), _ in _raw.atoms(control.symbolic_atoms, "element", 1)}


def _constraints(control: clingo.Control) -> _Constraints:
    return {tuple(terms): None for terms, _ in _raw.atoms(control.symbolic_atoms, "constraint", 3)}


def _atom(constraint: tuple[int, ...]) -> clingo.Symbol:
    return clingo.Function("constraint", [_raw.symbol(term) for term in constraint])


def _check_constraints(
    control: clingo.Control, constraints: _Constraints, elements: _Elements
) -> None:
    spellings = {a: r for (a, r), _ in _raw.atoms(control.symbolic_atoms, "_qc_spelling", 2)}
    for constraint in constraints:
        x, relation, y = constraint
        if relation not in spellings:
            wrong, kind, valid = relation, "relation", list(dict.fromkeys(spellings.values()))
        elif x not in elements or y not in elements:
            wrong, kind, valid = y if x in elements else x, "element", list(elements)
        else:
            continue
        atom, name = _atom(constraint), str(_raw.symbol(wrong))
        hint = suggestion(name, (str(_raw.symbol(term)) for term in valid))
        raise FaultyAtom(f"unknown {kind} {name} in {atom}{hint}", atom)


def _check_not_widened(old: _Constraints, new: _Constraints) -> None:
    constrained = {(x, y) for x, _, y in old}
    for constraint in new:
        if (constraint[0], constraint[2]) in constrained:
            atom = _atom(constraint)
            raise FaultyAtom(
                f"{atom} would widen a disjunction that an earlier step has grounded; "
                "declare it #external in that step",
                atom,
            )
