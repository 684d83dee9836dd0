"""Refuses a constant that would replace one of our names.

clingo puts the value of ``#const n=3.`` or ``-c n=3`` in place of each ``n``, in our rules as in
the user's, and no spelling of the term escapes that.
"""

from __future__ import annotations

from collections.abc import Iterable

import clingo

from qcprop._util.errors import QcpropError
from qcprop.asp._vocabulary import Vocabulary
from qcprop.asp.encodings._rules import spelling_terms
from qcprop.calculus._calculus import Calculus
from qcprop.syntax._terms import term


def check_names(control: clingo.Control, names: Iterable[str], role: str) -> None:
    """`role` says in the message what the names stand for."""
    for name in names:
        if _value(control, name) is not None:
            raise replaced(name, role)


def check_relations(control: clingo.Control, calculus: Calculus) -> None:
    """An alias may be a constant too, so long as its value spells no other relation."""
    check_names(control, map(term, calculus.relations), f"a relation of calculus {calculus.name}")
    meanings = {}
    constants = {}
    for relation, spellings in spelling_terms(calculus).items():
        for spelling in spellings:
            value = None if spelling.startswith('"') else _value(control, spelling)
            if value is None:
                meanings[spelling] = relation
            else:
                constants[spelling] = (value, relation)
    for name, (value, relation) in constants.items():
        if meanings.setdefault(value, relation) != relation:
            raise replaced(name, f"an alias of relation {relation} in calculus {calculus.name}")


def check_grounded(control: clingo.Control, vocabulary: Vocabulary, calculus: Calculus) -> None:
    """clingo does not report a constant whose value is undefined, such as ``1/0``."""
    if control.is_conflicting:
        return  # it grounds nothing then
    found = vocabulary.symbolic_atoms(control.symbolic_atoms, "relation", 1)
    grounded = {str(relation) for (relation,), _ in found}
    for name in map(term, calculus.relations):
        if name not in grounded:
            raise replaced(name, f"a relation of calculus {calculus.name}")


def check_encoded(control: clingo.Control, vocabulary: Vocabulary) -> None:
    """An encoded program has each relation's name as a string too; see support/constants.lp."""
    for (name, relation), _ in vocabulary.symbolic_atoms(control.symbolic_atoms, "_qc_term", 2):
        if name.string != str(relation):
            raise replaced(name.string, "a relation of the encoded calculus")


def replaced(name: str, role: str) -> QcpropError:
    return QcpropError(f"the constant {name} would replace {role}; rename the constant")


def _value(control: clingo.Control, name: str) -> str | None:
    """The text of a constant's value, or None if the name is no constant."""
    try:
        value = control.get_const(name)
    except RuntimeError:
        return f"@{name}"  # it calls a script, which runs only during grounding
    return None if value is None else str(value)
