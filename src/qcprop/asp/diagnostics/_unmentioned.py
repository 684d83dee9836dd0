"""Finds statements that read `true/3` on a pair to which `--pairs=mentioned` gives no atoms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import clingo

from qcprop.asp._program import Parsed
from qcprop.asp.diagnostics._parts import Substitution
from qcprop.asp.diagnostics._probes import (
    Occurrence,
    Probes,
    is_positive,
    our_atoms,
    text_of,
    variables_in,
)
from qcprop.syntax._trees import functions_of

# A rule that ranges over all pairs would take quadratic time or more, but it shows its fault on a
# few elements. So the probes start with few, and those that find nothing get more.
_FIRST_ELEMENTS = 16
_GROWTH = 4


class Read(NamedTuple):
    """A true/3 atom that a statement reads."""

    parsed: Parsed
    occurrence: Occurrence
    substitutions: list[Substitution]


def unmentioned(control: clingo.Control, reads: Sequence[Read]) -> Iterator[tuple[Read, str]]:
    """Each read of a pair without atoms, with a warning."""
    waiting = {n: read for n, read in enumerate(reads) if not _is_guarded(read.occurrence)}
    if not waiting:
        return
    elements = list(our_atoms(control, "element", 1))
    mentioned = _mentioned(control)
    messages = {}
    probes = None
    given = 0
    while waiting and given < len(elements):
        if probes is None:
            probes = Probes(control, every_pair=True)
            numbers = {n: _add(probes, read) for n, read in waiting.items()}
            probes.add_elements(elements[:given])
        wanted = max(_FIRST_ELEMENTS, given * _GROWTH)
        probes.add_elements(elements[given:wanted])
        given = wanted
        probes.ground()
        still_waiting = {}
        for n, read in waiting.items():
            number = numbers[n]
            if number is None:
                continue
            pairs = ((*name, x, y) for *name, x, _, y in probes.found(number) if x != y)
            pair = next((pair for pair in pairs if pair not in mentioned), None)
            if pair is None:
                still_waiting[n] = read
            else:
                messages[n] = _message(read, pair)
        if len(still_waiting) < len(waiting):
            probes = None  # a control cannot drop the probes that are done
        waiting = still_waiting
    for n in sorted(messages):
        yield reads[n], messages[n]


def _add(probes: Probes, read: Read) -> int | None:
    occurrence = read.occurrence
    if "@" in read.parsed.source.outside_strings() and not variables_in(occurrence.function):
        # A probe calls no script, so its body would never hold, and this atom can do without.
        occurrence = occurrence._replace(condition=[], body=[])
    return probes.add(occurrence, read.substitutions, reads=True)


def _is_guarded(occurrence: Occurrence) -> bool:
    """Whether a pair/2 or constraint/3 literal beside the atom has its very variables."""
    *name, x, _, y = map(str, occurrence.function.arguments)
    if "_" in (x, y) or not all(term.isidentifier() for term in (*name, x, y)):
        return False
    for literal in filter(is_positive, occurrence.body + occurrence.condition):
        functions = functions_of(literal.atom.symbol)
        if len(functions) != 1:
            continue
        terms = [str(term) for term in functions[0].arguments]
        if functions[0].name == "constraint" and len(terms) == len(name) + 3:
            del terms[-2]
        elif functions[0].name != "pair":
            continue
        if terms in ([*name, x, y], [*name, y, x]):
            return True
    return False


def _mentioned(control: clingo.Control) -> set[tuple[int, ...]]:
    """Raw, in both directions, and after the name of the calculus if it has one."""
    pairs = set()
    for *name, x, y in our_atoms(control, "_qc_mentioned", 2):
        pairs.add((*name, x, y))
        pairs.add((*name, y, x))
    return pairs


def _message(read: Read, pair: tuple[int, ...]) -> str:
    atom = read.occurrence.function
    *name, x, y = map(text_of, pair)
    start = f"{read.parsed.place(atom)}: {atom}"
    *written_name, written_x, _, written_y = map(str, atom.arguments)
    if (written_x, written_y) == (x, y):
        fact = f"pair({','.join([*name, x, y])})"
        return f"{start} is always false under --pairs=mentioned; add the fact {fact}"
    holds = f"&holds({','.join([*written_name, written_x, written_y])}){{ ... }}"
    return (
        f"{start} is always false under --pairs=mentioned on pairs without atoms, such as "
        f"({x},{y}); write {holds}, name the pairs with pair/{len(pair)}, or use --pairs=all"
    )
