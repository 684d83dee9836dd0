"""Keeps our rules in step with the user's: checks each grounding, and extends it to later ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import clingo

from qcprop._util.errors import suggestion
from qcprop.asp import _clingo_private
from qcprop.asp._backend import INPUTS
from qcprop.asp._hooks import Ground, Part
from qcprop.asp._program_calculus import FaultyAtom
from qcprop.asp._vocabulary import Vocabulary
from qcprop.asp.encodings._engines import Engine
from qcprop.asp.encodings._rules import engine_rules, rule_files
from qcprop.calculus._calculus import Calculus
from qcprop.calculus._hints import relation_hint

# Raw arguments. A dictionary for its order: the same program must give the same message.
_Atoms = dict[tuple[int, ...], None]
# For each predicate of `INPUTS`, the literal of each atom by its raw arguments.
_Inputs = dict[str, dict[tuple[int, ...], int]]


class Steps:
    """The rules in `base` see only the elements and constraints of their own step.

    Later ones get the same rules again: those that define true/3 together with the user's
    parts, which may read it, and the integrity constraints afterwards, if anything is new.
    """

    def __init__(self, calculus: Calculus | None, engine: Engine, vocabulary: Vocabulary) -> None:
        self._calculus = calculus
        self._engine = engine
        self._vocabulary = vocabulary
        self._parts: dict[str, str] = {}  # ours, by the text of their rules
        self._elements: _Atoms = {}  # of all earlier steps
        self._mentioned: _Atoms = {}  # likewise
        self._constrained: _Atoms = {}  # likewise
        self._conditional: set[frozenset[int]] = set()  # mentioned pairs that no fact names
        # `_elements` lacks those that clingo forgot before the next step began. They may return,
        # unless a theory atom depends on their first literal.
        self._declared: _Atoms = {}  # the elements of all steps
        self._in_theory_atoms: set[int] = set()

    def check_first(self, control: clingo.Control) -> None:
        """Check the constraints of the step that grounded `base`."""
        if not self._read(control, "_qc_spelling", 2):
            self._check_without_literals(control)
            return
        constraints = self._read(control, "constraint", 3)
        self._declared = self._read(control, "element", 1)
        self._check_constraints(control, constraints, self._declared)

    def _check_without_literals(self, control: clingo.Control) -> None:
        """With ``--text``, no atom has a literal, so only a fact is known to have a rule."""

        def read(predicate: str, arity: int, facts_only: bool) -> _Atoms:
            found = self._vocabulary.symbolic_atoms(control.symbolic_atoms, predicate, arity)
            return {
                tuple(map(_clingo_private.raw, terms)): None
                for terms, atom in found
                if atom.is_fact or not facts_only
            }

        self._check_names(
            read("constraint", 3, facts_only=True),
            read("element", 1, facts_only=False),
            read("_qc_spelling", 2, facts_only=False),
        )

    def declared_elements(self) -> list[int]:
        """The raw elements of all steps, also those that clingo has forgotten."""
        return [element for (element,) in self._declared]

    def note_theory_elements(self, elements: Iterable[int]) -> None:
        """Theory atoms name these, so they cannot return once they are absent for good."""
        self._in_theory_atoms.update(elements)

    def ground_later(
        self,
        control: clingo.Control,
        ground: Ground,
        parts: Sequence[Part],
        context: Any,
        from_backend: Mapping[str, Iterable[tuple[int, ...]]],
    ) -> None:
        """Ground a later step: the user's parts, and our rules for what they add.

        The atoms `from_backend`, by predicate, are there already but count as added too.
        """
        old = {name: self._literals(control, name) for name in INPUTS}
        for name, added in from_backend.items():
            for arguments in added:
                old[name].pop(arguments, None)
        self._mark_grounded(control, ground, old)
        with_base = any(name == "base" for name, _ in parts)
        guess, table = engine_rules(self._calculus, self._engine, self._vocabulary)
        ground(parts if with_base else [*parts, self._part(control, guess)], context)

        new: dict[str, _Atoms] = {name: {} for name in INPUTS}
        for name in INPUTS:
            for arguments, literal in self._literals(control, name).items():
                # clingo forgets an atom that is false for good. If it returns, it is a new one.
                if old[name].get(arguments) != literal:
                    new[name][arguments] = None
        for element in new["element"]:
            if element in self._elements or element[0] in self._in_theory_atoms:
                raise self._fault("element", element, "became false for good in an earlier step")
        self._declared.update(new["element"])
        self._check_constraints(control, new["constraint"], {**self._elements, **new["element"]})
        self._check_not_widened(new["constraint"])
        for name in ("constraint", "pair"):
            self._check_has_atoms(name, new[name])
        rules = ""
        if new["element"]:
            rules += table
        if new["constraint"]:
            rules += rule_files(self._vocabulary, "constraints")
        if rules and not with_base:
            ground([self._part(control, rules)], None)

    def _read(self, control: clingo.Control, predicate: str, arity: int) -> _Atoms:
        found = self._vocabulary.atoms(control.symbolic_atoms, predicate, arity)
        return {tuple(arguments): None for arguments, _ in found}

    def _literals(self, control: clingo.Control, predicate: str) -> dict[tuple[int, ...], int]:
        found = self._vocabulary.atoms(control.symbolic_atoms, predicate, INPUTS[predicate])
        return {tuple(arguments): literal for arguments, literal in found}

    def _part(self, control: clingo.Control, rules: str) -> Part:
        if rules not in self._parts:
            self._parts[rules] = f"_qc_{len(self._parts)}_{self._vocabulary.name or ''}"
            control.add(self._parts[rules], [], rules)
        return self._parts[rules], []

    def _mark_grounded(self, control: clingo.Control, ground: Ground, old: _Inputs) -> None:
        """Derives _qc_grounded/2 and _qc_done/2, so that no pair gets its rules twice."""
        fresh = [element for element in old["element"] if element not in self._elements]
        pairs = [p for p in self._read(control, "_qc_mentioned", 2) if p not in self._mentioned]
        self._elements.update(dict.fromkeys(fresh))
        self._mentioned.update(dict.fromkeys(pairs))
        done: _Atoms = {
            (x, y): None for x, _, y in old["constraint"] if (x, y) not in self._constrained
        }
        self._constrained.update(done)
        if not (fresh or pairs or done):
            return
        self._conditional |= set(map(frozenset, pairs)) - self._named_by_facts(control, old)
        both_ways = [*pairs, *((y, x) for x, y in pairs)]
        self._add_facts(control, {"_qc_old": fresh, "_qc_grounded": both_ways, "_qc_done": done})
        others = "X = Y" if self._engine.mentioned else "_qc_old(Y)"
        rule = self._vocabulary.rules(f"_qc_grounded(X,Y) :- _qc_old(X), {others}.")
        ground([self._part(control, rule)], None)

    def _add_facts(
        self, control: clingo.Control, facts: dict[str, Iterable[tuple[int, ...]]]
    ) -> None:
        from clingox.backend import SymbolicBackend

        with SymbolicBackend(control.backend()) as backend:
            for predicate, rows in facts.items():
                for arguments in rows:
                    backend.add_rule([self._vocabulary.atom(predicate, arguments)])

    def _named_by_facts(self, control: clingo.Control, old: _Inputs) -> set[frozenset[int]]:
        if not self._engine.mentioned:
            return set()
        named = set()
        for name in ("constraint", "pair"):
            found = self._vocabulary.symbolic_atoms(control.symbolic_atoms, name, INPUTS[name])
            for terms, atom in found:
                arguments = tuple(map(_clingo_private.raw, terms))
                if atom.is_fact and arguments in old[name]:
                    named.add(frozenset((arguments[0], arguments[-1])))
        return named

    def _fault(self, predicate: str, arguments: Sequence[int], cause: str) -> FaultyAtom:
        atom = self._vocabulary.atom(predicate, arguments)
        return FaultyAtom(f"{atom} {cause}", atom)

    def _check_constraints(
        self, control: clingo.Control, constraints: _Atoms, elements: _Atoms
    ) -> None:
        self._check_names(constraints, elements, self._read(control, "_qc_spelling", 2))

    def _check_names(self, constraints: _Atoms, elements: _Atoms, spelling_atoms: _Atoms) -> None:
        spellings = {found[0]: found[1] for found in spelling_atoms}
        for constraint in constraints:
            x, relation, y = constraint
            if relation not in spellings:
                relations = dict.fromkeys(spellings.values())
                raise self._unknown("relation", relation, relations, constraint)
            for end in (x, y):
                if (end,) not in elements:
                    raise self._unknown("element", end, (e for (e,) in elements), constraint)

    def _unknown(
        self, kind: str, wrong: int, valid: Iterable[int], constraint: Sequence[int]
    ) -> FaultyAtom:
        atom = self._vocabulary.atom("constraint", constraint)
        name = str(_clingo_private.symbol(wrong))
        suggest = relation_hint if kind == "relation" else suggestion
        hint = suggest(name, (str(_clingo_private.symbol(term)) for term in valid))
        return FaultyAtom(f"unknown {kind} {name} in {atom}{hint}", atom)

    def _check_not_widened(self, new: _Atoms) -> None:
        for x, relation, y in new:
            if (x, y) in self._constrained:
                raise self._fault(
                    "constraint",
                    (x, relation, y),
                    "would widen a disjunction that an earlier step has grounded; "
                    "declare it #external in that step",
                )

    def _check_has_atoms(self, predicate: str, new: _Atoms) -> None:
        """The atoms of a pair depend for good on the mentions of the step that made them."""
        for arguments in new:
            pair = arguments[0], arguments[-1]
            if frozenset(pair) in self._conditional:
                raise self._fault(
                    predicate,
                    arguments,
                    "names a pair that an earlier step mentioned only under a condition; "
                    "give it a pair/2 fact in that step",
                )
