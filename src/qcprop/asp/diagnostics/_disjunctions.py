"""Finds rules whose `constraint/3` atoms meet on an ordered pair, and so form a disjunction."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import clingo

from qcprop.asp import _clingo_private
from qcprop.asp._layer import layers_of
from qcprop.asp._program import ProgramText
from qcprop.asp.diagnostics._parts import Grounded, Substitution
from qcprop.asp.diagnostics._probes import (
    Occurrence,
    Probes,
    arities_of,
    occurrences,
    our_atoms,
    text_of,
)
from qcprop.syntax._statements import Statement, split

_Pair = tuple[int, ...]  # raw: the name of the calculus if it has one, and two elements
_Atom = tuple[int, ...]  # the raw arguments of a constraint
_AGGREGATE_HEADS = ("#count", "#sum", "#min", "#max")


class _Head(NamedTuple):
    rule: Statement
    occurrence: Occurrence
    substitutions: list[Substitution]


class Disjunctions:
    """Gives a warning only if it has a rule to name that no earlier one has named.

    Two rules with bodies always get one. Statements without bodies spell a label together, so
    they get one only if a rule gives their pair another label.
    """

    def __init__(self, program: ProgramText) -> None:
        self._program = program
        self._named: set[Statement] = set()

    def check(
        self,
        control: clingo.Control,
        blocks: Sequence[Grounded],
        networks: Callable[[], list[Statement]],
    ) -> Iterator[str]:
        """`networks` gives the facts of each network file, if they belong to this step."""
        heads, facts = self._sort(control, blocks)
        rules = {head.rule for head in heads}
        if rules <= self._named:
            return
        facts += [Grounded([network], [{}]) for network in networks()]
        if len(rules) == 1 and not facts:
            return
        derived = _derived(control, heads)
        stated: dict[_Pair, list[_Atom]] = defaultdict(list)
        for atom in _stated(control, facts):
            if _pair_of(atom) in derived:
                stated[_pair_of(atom)].append(atom)
        label = _label_reader(control)
        for pair, by_rule in derived.items():
            if by_rule.keys() <= self._named:
                continue
            places = [f"{rule.path}:{rule.line}" for rule in by_rule]
            if len(by_rule) == 1:
                (atoms,) = by_rule.values()
                if pair not in stated or label(stated[pair]) == label(atoms):
                    continue
                places.append(_place_of_fact(control, facts, stated[pair][0]))
            self._named.update(by_rule)
            subject = "these rules" if len(by_rule) > 1 else "a rule and a fact"
            yield _message(places, subject, pair)

    def _sort(
        self, control: clingo.Control, blocks: Sequence[Grounded]
    ) -> tuple[list[_Head], list[Grounded]]:
        """The heads of rules with bodies, and the statements without. Those are never parsed."""
        arities = arities_of(control, 3)
        heads = []
        facts = []
        for statements, substitutions in blocks:
            without_body = []
            for statement in statements:
                text = statement.text
                if "constraint" not in text:
                    continue
                if text.startswith("#") and not text.startswith(_AGGREGATE_HEADS):
                    continue  # a directive
                if ":" in text or "&" in text:
                    text = statement.outside_strings()
                if ":" in text:
                    for parsed in self._program.parsed(statement):
                        found = occurrences(parsed.tree, "constraint", arities)
                        derived = [o for o in found if not o.is_read]
                        heads += [_Head(statement, o, substitutions) for o in derived]
                elif "&" not in text:
                    without_body.append(statement)
            if without_body:
                facts.append(Grounded(without_body, substitutions))
        return heads, facts


def _pair_of(atom: _Atom) -> _Pair:
    return (*atom[:-2], atom[-1])


def _derived(
    control: clingo.Control, heads: Sequence[_Head]
) -> dict[_Pair, dict[Statement, list[_Atom]]]:
    """What each rule puts on each pair."""
    # With atoms on every pair, copying them would cost as much as grounding them did.
    every_pair = not any(layer.engine.mentioned for layer in layers_of(control).values())
    probes = Probes(control, every_pair=every_pair)
    numbers = [probes.add(head.occurrence, head.substitutions, reads=False) for head in heads]
    if probes.needs_elements:
        probes.add_elements(our_atoms(control, "element", 1))
    probes.ground()
    # A probe leaves out some literals, so it may record more than the rule derives.
    existing = set(our_atoms(control, "constraint", 3))
    derived: dict[_Pair, dict[Statement, list[_Atom]]] = {}
    for head, number in zip(heads, numbers, strict=True):
        if number is None:
            continue
        for atom in map(tuple, probes.found(number)):
            if atom in existing:
                derived.setdefault(_pair_of(atom), {}).setdefault(head.rule, []).append(atom)
    return derived


def _stated(control: clingo.Control, facts: Sequence[Grounded]) -> Iterator[_Atom]:
    probes = Probes(control, every_pair=False)
    for statements, substitutions in facts:
        probes.add_text("\n".join(statement.text for statement in statements), substitutions)
    atoms = probes.ground()
    for arity in arities_of(control, 3):
        for arguments, _ in _clingo_private.atoms(atoms, "constraint", arity):
            yield tuple(arguments)


def _label_reader(control: clingo.Control) -> Callable[[list[_Atom]], set[int]]:
    """Makes a function that gives the relations of some constraints, whatever their spelling."""
    relations = {terms[:-1]: terms[-1] for terms in our_atoms(control, "_qc_spelling", 2)}
    return lambda atoms: {relations.get((*atom[:-3], atom[-2]), atom[-2]) for atom in atoms}


def _place_of_fact(control: clingo.Control, facts: Sequence[Grounded], atom: _Atom) -> str:
    """Bisects, since grounding many facts is far faster than parsing them."""

    def bisect(candidates: Sequence[Grounded]) -> Grounded:
        while len(candidates) > 1:
            middle = len(candidates) // 2
            in_first_half = atom in _stated(control, candidates[:middle])
            candidates = candidates[:middle] if in_first_half else candidates[middle:]
        return candidates[0]

    def among(statements: list[Statement]) -> Statement:
        while len(statements) > 1:
            middle = len(statements) // 2
            first = Grounded(statements[:middle], substitutions)
            second = Grounded(statements[middle:], substitutions)
            halves = [first, second]
            statements = bisect(halves).statements
        return statements[0]

    statements, substitutions = bisect(facts)
    joined = among(statements)
    if joined.line == 0:
        return joined.path  # a network file, whose facts have no lines
    fact = among(list(split(joined.text, joined.path)))
    return f"{joined.path}:{joined.line + fact.line - 1}"


def _message(places: list[str], subject: str, pair: _Pair) -> str:
    terms = [text_of(term) for term in pair]
    *name, x, y = terms
    require = f"&require({','.join([*name, 'X', 'Y'])}){{ ... }}"
    return (
        f"{', '.join(dict.fromkeys(places))}: {subject} put constraint/{len(terms) + 1} atoms on "
        f"the pair ({x},{y}), where they form a disjunction, so that one can loosen another; "
        f"to make each apply, write {require}"
    )
