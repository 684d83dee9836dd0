"""Notices a ``#theory`` of the program's own that defines one of qcprop's atoms.

clingo allows one definition of an atom, and does not tell which it has. So the text is looked at
on its way through ``control.add`` and ``control.load``.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import clingo

from qcprop._util.errors import QcpropError
from qcprop.asp._hooks import add_hook
from qcprop.asp._theory import RELATION_ATOMS, THEORIES, Signature

if TYPE_CHECKING:
    from clingo.ast import AST


class OwnTheories:
    """What the theories of a program mean for ours."""

    def __init__(self) -> None:
        self._names: set[str] = set()  # of the program's copies of our theories
        self._copied: set[Signature] = set()  # what those define
        self._others: set[Signature] = set()  # what its other theories define

    def our_atoms(self) -> set[Signature]:
        """If another theory defines an atom of one of our grammars, none of that one is ours."""
        free = (atoms for _, atoms in THEORIES.values() if not atoms & self._others)
        return {atom for atoms in free for atom in atoms}

    def missing_grammars(self) -> list[str]:
        """Those of ours that clash with nothing in the program."""
        defined = self._copied | self._others
        return [
            grammar
            for name, (grammar, atoms) in THEORIES.items()
            if name not in self._names and not atoms & defined
        ]

    def note(self, statements: Iterable[AST]) -> None:
        """Takes ``#theory`` statements."""
        for statement in statements:
            defined = {(atom.name, atom.arity) for atom in statement.atoms}
            if statement.name in THEORIES:
                self._names.add(statement.name)
                self._copied |= defined
            else:
                self._others |= defined

    def check_atoms(self, control: clingo.Control) -> None:
        """Raises `QcpropError` for an atom of the copy that nothing would give a meaning."""
        if "qcprop" in self._names and self._others & RELATION_ATOMS:
            raise QcpropError("&require and &holds must both be in #theory qcprop, or neither")
        unknown = self._copied - self.our_atoms()
        if not unknown:
            return
        for atom in control.theory_atoms:
            is_function = atom.term.type == clingo.TheoryTermType.Function
            arity = len(atom.term.arguments) if is_function else 0
            if (atom.term.name, arity) in unknown:
                raise QcpropError(
                    f"{atom} is in the program's #theory qcprop, "
                    "but qcprop knows only &require, &holds, &time and &cost"
                )


def own_theories(control: clingo.Control) -> OwnTheories:
    """Those that the control has been given since the first call."""
    if "_qcprop_own_theories" not in vars(control):
        vars(control)["_qcprop_own_theories"] = OwnTheories()
        add_hook(control, "add", _add)
        add_hook(control, "load", _load)
    theories: OwnTheories = vars(control)["_qcprop_own_theories"]
    return theories


def _add(
    control: clingo.Control, proceed: Callable[..., None], *arguments: Any, **options: Any
) -> None:
    proceed(*arguments, **options)
    text = options["program"] if "program" in options else arguments[-1]
    if "#theory" in text:
        from qcprop.syntax._statements import parse, split

        for statement in split(text, "<block>", join_facts=True):
            if statement.text.startswith("#theory"):
                own_theories(control).note(parse(statement))


def _load(control: clingo.Control, proceed: Callable[[str], None], path: str) -> None:
    proceed(path)
    if not os.path.isfile(path):
        return  # a pipe cannot be read again
    with open(path, "rb") as file:
        content = file.read()
    if b"#theory" in content or b"#include" in content:
        from qcprop.asp._program import ProgramText

        with suppress(QcpropError):  # clingo has accepted the file
            own_theories(control).note(ProgramText([path]).theories())
