"""The theory atoms `&require`, `&holds` and `&time`: their grammar, and what is read from them."""

from __future__ import annotations

from typing import NamedTuple

import clingo

from qcprop._util.errors import warn
from qcprop.asp._program_calculus import FaultyAtom
from qcprop.asp._vocabulary import Vocabulary

#: With three arguments, the first is the name of a calculus.
GRAMMAR = """\
#theory qcprop {
    relation { };
    &require/2 : relation, head;
    &require/3 : relation, head;
    &holds/2 : relation, body;
    &holds/3 : relation, body
}.
"""
#: A theory by itself, so that a program with a `&time` of its own can still use the others.
#: Its operators are clingo's own, in the same order of precedence.
TIME_GRAMMAR = """\
#theory qcprop_time {
    number {
        - : 6, unary; ~ : 6, unary;
        ** : 5, binary, right;
        * : 4, binary, left; / : 4, binary, left; \\ : 4, binary, left;
        + : 3, binary, left; - : 3, binary, left;
        & : 2, binary, left;
        ? : 1, binary, left;
        ^ : 0, binary, left
    };
    &time/0 : number, { <=, >=, =, <, > }, number, head;
    &time/1 : number, { <=, >=, =, <, > }, number, head
}.
"""
#: The name and arity of an atom.
Signature = tuple[str, int]
RELATION_ATOMS = frozenset((name, arity) for name in ("require", "holds") for arity in (2, 3))
TIME_ATOMS = frozenset({("time", 0), ("time", 1)})
# We cannot see a theory that came before `attach` or through a ProgramBuilder. If it defines one
# of our atoms, clingo refuses the program and shows this as the name of our file.
_GRAMMAR_FILE = (
    "<qcprop's #theory; to keep your own, give it to control.add or control.load after attach>"
)


class TheoryAtom(NamedTuple):
    """If its literal is true, both elements are present and their relation is in the label."""

    literal: int  # of the program
    x: int  # a raw symbol
    y: int  # likewise
    label: int  # a bit for each relation, from x to y
    is_holds: bool  # whether the reverse is so too

    @property
    def elements(self) -> list[int]:
        return [self.x, self.y]


class Reporter:
    """Hears of theory atoms that are valid but may be mistakes. `solve` has one that knows more."""

    def is_optional(self, term: clingo.Symbol, vocabulary: Vocabulary) -> bool:
        """Whether the program means this term to be an element on other data."""
        return False

    def warn(self, fault: FaultyAtom) -> None:
        warn(str(fault))

    def note_constant(self, fault: FaultyAtom, value: bool) -> None:
        """The atom's relation or comparison has this truth value in every scenario."""


class SilentReporter(Reporter):
    def warn(self, fault: FaultyAtom) -> None:
        pass


def define_theory(control: clingo.Control, grammar: str, *, may_clash: bool = True) -> None:
    """Adds the grammar, unless the control has it. clingo needs it only once it grounds."""
    defined = vars(control).setdefault("_qcprop_theories", set())
    if grammar in defined:
        return
    defined.add(grammar)
    if not may_clash:
        # This saves importing `ast`. It goes past the hook that would take it for the program's.
        clingo.Control.add(control, "base", [], grammar)
        return
    from clingo import ast

    statements: list[ast.AST] = []
    ast.parse_string(grammar, statements.append)
    theory = statements[-1]
    position = ast.Position(_GRAMMAR_FILE, 1, 1)
    for definition in (theory, *theory.atoms):
        definition.location = ast.Location(position, position)
    with ast.ProgramBuilder(control) as builder:
        builder.add(theory)
