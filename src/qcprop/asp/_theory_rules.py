"""Gives theory atoms their meaning by ground rules, as far as no propagator does."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import clingo

from qcprop.asp import _clingo_private
from qcprop.asp._theory import TheoryAtom
from qcprop.asp._time_terms import TimeAtom
from qcprop.asp._vocabulary import Vocabulary


def rewrite_into_true(
    control: clingo.Control,
    atoms: Sequence[TheoryAtom],
    vocabulary: Vocabulary,
    relations: Sequence[clingo.Symbol],
) -> None:
    """For atoms on pairs that have true/3 atoms, which are all false if an element is absent."""
    symbolic_atoms = control.symbolic_atoms
    raw_relations = list(map(_clingo_private.raw, relations))
    with control.backend() as backend:
        for atom in atoms:
            inside = []
            outside = []
            for position, relation in enumerate(raw_relations):
                true = symbolic_atoms[vocabulary.atom("true", (atom.x, relation, atom.y))]
                if true is None or true.literal == 0:
                    continue
                if atom.label >> position & 1:
                    inside.append(true.literal)
                else:
                    outside.append(true.literal)
            if atom.is_holds:
                for literal in inside:
                    backend.add_rule([atom.literal], [literal])
            # A `&holds` needs this too, since the solver may choose a theory atom without rules.
            backend.add_rule([], [atom.literal, *(-literal for literal in inside)])
            # These follow, but unit propagation would not see them.
            for literal in outside:
                backend.add_rule([], [atom.literal, literal])


def tie_to_elements(
    control: clingo.Control,
    atoms: Sequence[TheoryAtom | TimeAtom],
    conditional: Mapping[int, int | None],
) -> None:
    """Lets an atom be true only if its elements are present. The propagator does the rest.

    `conditional` has the elements that are no facts: each with its literal, or with None if it is
    absent for good.
    """
    if not conditional:
        return
    with control.backend() as backend:
        for atom in atoms:
            ends = [conditional[x] for x in atom.elements if x in conditional]
            presence = [literal for literal in ends if literal is not None]
            if len(presence) < len(ends):
                backend.add_rule([], [atom.literal])
                continue
            for literal in presence:
                backend.add_rule([], [atom.literal, -literal])
            if atom.is_holds and presence:
                # As with true/3, an element cannot be derived from a relation that it stands in.
                backend.add_rule([atom.literal], presence, choice=True)
