"""Finds out with which arguments an atom of a statement is grounded.

A ground program does not say which rule made an atom, and keeps no trace of a rule whose body is
true or false outright. So the statement's body is grounded once more, under a head that records
the arguments: a probe. That happens in another control, on copies of the atoms that the body
reads, so that the user's control stays as it is.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import clingo
from clingo.ast import AST, ASTType, ComparisonOperator, Sign

from qcprop.asp import _clingo_private
from qcprop.asp._layer import layers_of
from qcprop.asp.diagnostics._parts import Substitution
from qcprop.syntax._trees import atoms_in, children, functions_of

_NAME = re.compile(r"(?<![\w'])_*[a-z][\w']*(?![\w'(])", re.ASCII)
_AGGREGATES = (ASTType.Aggregate, ASTType.BodyAggregate)
_ELEMENTS = (
    ASTType.ConditionalLiteral,
    ASTType.BodyAggregateElement,
    ASTType.TheoryAtomElement,
)


class Occurrence(NamedTuple):
    """An atom in a statement, with the literals that decide where it is grounded."""

    function: AST
    condition: list[AST]  # of the element that the atom is in, if any
    body: list[AST]
    is_read: bool  # or else it is in a head, or is what a directive is about


def occurrences(statement: AST, name: str, arities: Sequence[int]) -> Iterator[Occurrence]:
    """The atoms of a predicate in a statement."""
    body = list(getattr(statement, "body", []))

    def walk(node: AST, condition: list[AST], in_head: bool) -> Iterator[Occurrence]:
        kind = node.ast_type
        if kind == ASTType.SymbolicAtom:
            for function in functions_of(node.symbol):
                if function.name == name and len(function.arguments) in arities:
                    yield Occurrence(function, condition, body, not in_head)
        elif kind == ASTType.Literal:
            yield from walk(node.atom, condition, in_head and node.sign == Sign.NoSign)
        elif kind in _ELEMENTS:
            inner = list(node.condition)
            for literal in inner:
                yield from walk(literal, inner, False)
            if kind == ASTType.ConditionalLiteral:
                yield from walk(node.literal, inner, in_head)
        else:
            for child in children(node):
                yield from walk(child, condition, in_head)

    if statement.ast_type == ASTType.Rule:
        yield from walk(statement.head, [], True)
    elif "atom" in statement.child_keys:
        yield from walk(statement.atom, [], True)
    for literal in body:
        yield from walk(literal, [], False)


def is_positive(literal: AST) -> bool:
    """Whether this is a symbolic atom with no `not` before it."""
    if literal.ast_type != ASTType.Literal or literal.sign != Sign.NoSign:
        return False
    return bool(literal.atom.ast_type == ASTType.SymbolicAtom)


def arities_of(control: clingo.Control, own: int) -> list[int]:
    """The arities that one of our predicates has, given the calculi of the control."""
    return sorted({own + len(layer.vocabulary.prefix) for layer in layers_of(control).values()})


class Probes:
    """The second control.

    With `every_pair`, a probe takes each true/3 atom to be possible on the elements that
    `add_elements` has been given. Otherwise it sees the true/3 atoms that there are.
    """

    def __init__(self, control: clingo.Control, *, every_pair: bool) -> None:
        self._source = control
        self._control = clingo.Control(["--warn=none"])
        self._true_arities = arities_of(control, 3) if every_pair else []
        self._copied: set[tuple[str, int]] = set()
        self._names: set[str] = set()  # that have been tried as constants
        self._parts: list[tuple[str, Sequence[clingo.Symbol]]] = []
        self._arities: list[int] = []  # of each probe's head
        self._variables = 0  # how many have been made up
        #: Whether a probe depends on `add_elements`.
        self.needs_elements = False

    def add(
        self, occurrence: Occurrence, substitutions: Sequence[Substitution], *, reads: bool
    ) -> int | None:
        """Returns the number of the probe, or None if the statement cannot be probed.

        With `reads`, the atom is one of true/3, and may bind its own variables.
        """
        number = len(self._arities)
        function = occurrence.function
        terms = [str(term) for term in function.arguments]
        condition, read = self._rewrite(occurrence.condition, function)
        body, read_by_body = self._rewrite(occurrence.body, function)
        if reads:
            terms, binding = self._possible(function)
            if occurrence.condition:
                condition += binding
            else:
                body += binding
        head = f"_qc_probe{number}({','.join(terms)})"
        if condition:
            head = f"{{ {head} : {', '.join(condition)} }}"
        rule = f"{head} :- {'; '.join(body) or '#true'}."
        if not _is_safe(rule):
            return None
        for literal in read + read_by_body:
            self._copy_atoms_of(literal)
        self._arities.append(len(terms))
        self.add_text(rule, substitutions)
        return number

    def add_text(self, text: str, substitutions: Sequence[Substitution]) -> None:
        """Adds statements, with the user's constants, to be grounded once for each substitution."""
        for name in set(_NAME.findall(text)) - self._names:
            self._names.add(name)
            value = self._source.get_const(name)
            if value is not None:
                definition = f"#const {name} = {text_of(_clingo_private.raw(value))}."
                self._control.add("base", [], definition)
        for substitution in substitutions:
            part = f"_qc_part{len(self._parts)}"
            self._control.add(part, list(substitution), text)
            self._parts.append((part, list(substitution.values())))

    def add_elements(self, elements: Iterable[Sequence[int]]) -> None:
        """Takes the raw arguments of element/1 atoms."""
        with self._control.backend() as backend:
            for element in elements:
                arguments = list(map(_clingo_private.symbol, element))
                atom = backend.add_atom(clingo.Function("_qc_element", arguments))
                backend.add_rule([atom])

    def ground(self) -> clingo.SymbolicAtoms:
        self._control.ground(self._parts, _NoScripts())
        return self._control.symbolic_atoms

    def found(self, number: int) -> Iterator[list[int]]:
        """The raw arguments that a probe has recorded."""
        atoms = self._control.symbolic_atoms
        for terms, _ in _clingo_private.atoms(atoms, f"_qc_probe{number}", self._arities[number]):
            yield terms

    def _rewrite(self, literals: list[AST], probed: AST) -> tuple[list[str], list[AST]]:
        """The literals of a probe, and those among them that read the user's atoms.

        A literal that only the solver can decide is left out, as if it held.
        """
        texts = []
        kept = []
        dropped = []
        for literal in literals:
            trues = self._true_atoms(literal)
            if trues and is_positive(literal):
                if len(trues) == 1 and trues[0].location != probed.location:
                    texts += self._possible(trues[0])[1]
            elif trues or _atom_of(literal).ast_type == ASTType.TheoryAtom:
                dropped.append(literal)
            else:
                kept.append(literal)
        kept = _without_unbound(kept, dropped, literals)
        return texts + [str(literal) for literal in kept], kept

    def _true_atoms(self, literal: AST) -> list[AST]:
        functions = (f for atom in atoms_in(literal) for f in functions_of(atom.symbol))
        return [f for f in functions if f.name == "true" and len(f.arguments) in self._true_arities]

    def _possible(self, true: AST) -> tuple[list[str], list[str]]:
        """A variable for each argument, and literals that hold if `--pairs=all` has the atom."""
        variables = []
        literals = []
        for term in true.arguments:
            # Written twice, a pool, a range or `_` would take two values.
            self._variables += 1
            variables.append(f"_Qc{self._variables}")
            literals.append(f"{variables[-1]} = {term}")
        *name, x, relation, y = variables
        for predicate, variable in (("_qc_element", x), ("_qc_element", y), ("relation", relation)):
            literals.append(f"{predicate}({','.join([*name, variable])})")
        self._copy("relation", len(name) + 1)
        self.needs_elements = True
        return variables, literals

    def _copy_atoms_of(self, literal: AST) -> None:
        for atom in atoms_in(literal):
            for name, arity in _signatures(atom.symbol):
                self._copy(name, arity)

    def _copy(self, name: str, arity: int) -> None:
        """Facts stay facts, and any other atom may or may not hold."""
        if (name, arity) in self._copied:
            return
        self._copied.add((name, arity))
        atoms = self._source.symbolic_atoms
        both_signs = chain(atoms.by_signature(name, arity), atoms.by_signature(name, arity, False))
        has_literals = _has_literals(self._source)
        with self._control.backend() as backend:
            for atom in both_signs:
                if atom.is_fact:
                    backend.add_rule([backend.add_atom(atom.symbol)])
                elif atom.literal != 0 or not has_literals:
                    backend.add_rule([backend.add_atom(atom.symbol)], choice=True)


def our_atoms(control: clingo.Control, name: str, own_arity: int) -> Iterator[tuple[int, ...]]:
    """The raw arguments of each atom of one of our predicates, in all calculi."""
    atoms = control.symbolic_atoms
    for arity in arities_of(control, own_arity):
        if _has_literals(control):
            for arguments, _ in _clingo_private.atoms(atoms, name, arity):
                yield tuple(arguments)
        else:
            for atom in atoms.by_signature(name, arity):
                yield tuple(map(_clingo_private.raw, atom.symbol.arguments))


def text_of(raw_symbol: int) -> str:
    """clingo accepts any bytes in a string. This replaces them as `ProgramText` does."""
    try:
        return str(_clingo_private.symbol(raw_symbol))
    except UnicodeDecodeError as error:
        return error.object.decode(errors="replace")


def _has_literals(control: clingo.Control) -> bool:
    """Literal 0 marks an atom that no rule derives, but with ``--text`` every atom has it."""
    atoms = control.symbolic_atoms
    relations = atoms.by_signature("relation", arities_of(control, 1)[0])
    return any(atom.literal != 0 for atom in relations)


class _NoScripts:
    """Gives each `@` term no value: to call the user's function again could change its state."""

    def __getattr__(self, name: str) -> Callable[..., list[clingo.Symbol]]:
        return lambda *_: []


def _is_safe(rule: str) -> bool:
    """An error spoils a control for good, so the rule is tried in one of its own."""
    control = clingo.Control(logger=lambda _code, _message: None)
    try:
        control.add("base", [], rule)
        control.ground([])
    except RuntimeError:
        return False
    return True


def _atom_of(literal: AST) -> AST:
    return literal.atom if literal.ast_type == ASTType.Literal else literal


def _signatures(term: AST) -> Iterator[tuple[str, int]]:
    if term.ast_type == ASTType.Function:
        yield term.name, len(term.arguments)
    else:  # a pool or a classical negation
        for child in children(term):
            yield from _signatures(child)


def variables_in(node: AST) -> set[str]:
    if node.ast_type == ASTType.Variable:
        return {node.name}
    return {name for child in children(node) for name in variables_in(child)}


def _without_unbound(kept: list[AST], dropped: list[AST], literals: list[AST]) -> list[AST]:
    """Once ``N = #count { ... }`` is left out, ``N > 2`` must go too."""
    unbound: set[str] = set()
    for atom in map(_atom_of, dropped):
        if atom.ast_type in _AGGREGATES:
            for guard in (atom.left_guard, atom.right_guard):
                if guard is not None and guard.comparison == ComparisonOperator.Equal:
                    unbound |= variables_in(guard.term)
    if not unbound:
        return kept
    bound = {name for literal in filter(is_positive, literals) for name in variables_in(literal)}
    while True:
        unbound -= bound
        leaving = [literal for literal in kept if variables_in(literal) & unbound]
        if not leaving:
            return kept
        kept = [literal for literal in kept if literal not in leaving]
        for literal in leaving:
            unbound |= variables_in(literal)
