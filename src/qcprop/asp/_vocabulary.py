"""How a program speaks of one calculus: plainly, or with a name as each first argument."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import clingo

from qcprop.asp import _clingo_private


class Vocabulary:
    """Reads and writes the atoms of one calculus. For raw symbols, see `_clingo_private`."""

    def __init__(self, name: str | None = None) -> None:
        self.name = name
        #: The arguments that come before a predicate's own.
        self.prefix = [] if name is None else [clingo.Function(name)]
        self.raw_prefix = list(map(_clingo_private.raw, self.prefix))

    def atom(self, predicate: str, raw_arguments: Sequence[int]) -> clingo.Symbol:
        arguments = map(_clingo_private.symbol, raw_arguments)
        return clingo.Function(predicate, [*self.prefix, *arguments])

    def atoms(
        self, source: clingo.SymbolicAtoms | clingo.PropagateInit, predicate: str, arity: int
    ) -> Iterator[tuple[list[int], int]]:
        """Each atom's own raw arguments, with its program literal or, in `init`, its solver's."""
        if isinstance(source, clingo.PropagateInit):
            found = _clingo_private.solver_atoms(source, predicate, arity + len(self.prefix))
        else:
            found = _clingo_private.atoms(source, predicate, arity + len(self.prefix))
        if not self.prefix:
            return found
        (name,) = self.raw_prefix
        return ((terms[1:], literal) for terms, literal in found if terms[0] == name)

    def facts(self, atoms: clingo.SymbolicAtoms, predicate: str, arity: int) -> Iterator[list[int]]:
        """Each fact's own raw arguments."""
        skipped = len(self.prefix)
        for terms, _ in _clingo_private.atoms(atoms, predicate, arity + skipped, facts_only=True):
            if terms[:skipped] == self.raw_prefix:
                yield terms[skipped:]

    def symbolic_atoms(
        self, atoms: clingo.SymbolicAtoms, predicate: str, arity: int
    ) -> Iterator[tuple[list[clingo.Symbol], clingo.SymbolicAtom]]:
        """Each atom with its own arguments, through clingo's public and slower API."""
        skipped = len(self.prefix)
        for atom in atoms.by_signature(predicate, arity + skipped):
            arguments = atom.symbol.arguments
            if arguments[:skipped] == self.prefix:
                yield arguments[skipped:], atom

    def write(self, predicate: str, *arguments: str) -> str:
        """The text of an atom. Generated rules use this, since they are too many to parse."""
        return f"{predicate}({','.join([*map(str, self.prefix), *arguments])})"

    def rules(self, text: str) -> str:
        """Our own rules, as they read under this name. Every atom in them gets it."""
        return text if self.name is None else _with_name(text, self.name)


class _Place(NamedTuple):
    """Where an atom or a ``#defined`` statement begins, counted from 1."""

    line: int
    column: int
    defined_arity: int | None  # None for an atom


def _with_name(text: str, name: str) -> str:
    """Edits the text, since printing a changed tree would lose the layout that `encode` shows."""
    lines = text.split("\n")
    # From the end backwards, so that an edit moves no place that is still to come.
    for place in reversed(_places(text)):
        line = lines[place.line - 1]
        before = line[: place.column - 1]
        after = line[place.column - 1 :]
        if place.defined_arity is None:
            after = after.replace("(", f"({name},", 1)
        else:
            after = after.replace(f"/{place.defined_arity}", f"/{place.defined_arity + 1}", 1)
        lines[place.line - 1] = before + after
    return "\n".join(lines)


@cache
def _places(text: str) -> list[_Place]:
    """In the order of the text. The cache holds no trees: at exit they would outlive clingo."""
    from clingo import ast

    from qcprop.syntax._trees import atoms_in

    statements: list[ast.AST] = []
    ast.parse_string(text, statements.append)
    places = []
    for statement in statements:
        if statement.ast_type == ast.ASTType.Defined:
            begin = statement.location.begin
            places.append(_Place(begin.line, begin.column, statement.arity))
        for atom in atoms_in(statement):
            begin = atom.symbol.location.begin
            places.append(_Place(begin.line, begin.column, None))
    return sorted(places)
