"""A binary qualitative calculus: base relations, composition table, converses, identity."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

from qcprop._errors import QcpropError, suggestion, unknown

MOST_RELATIONS = 1024


def bits(mask: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Calculus:
    """A binary qualitative calculus.

    ``table[r, s]`` lists what may hold of (x, z) when x r y and y s z; every cell must be
    given, there or as ``table[r][s]``. Wherever a set of relations is expected, a string of
    names separated by spaces will do. Left out, the identity is the table's neutral relation,
    if there is one, and s is a converse of r if the identity is in both ``table[r, s]`` and
    ``table[s, r]`` (always, if there is no identity).

    >>> parity = Calculus("parity", "same diff", {
    ...     ("same", "same"): "same", ("same", "diff"): "diff",
    ...     ("diff", "same"): "diff", ("diff", "diff"): "same"})
    >>> parity.identity, parity.converse("diff"), parity.compose("diff", "same diff")
    ('same', ('diff',), ('same', 'diff'))
    """

    # Inside the package a label is an integer whose bit i stands for relations[i].

    def __init__(
        self,
        name: str,
        relations: Iterable[str],
        table: Mapping[tuple[str, str], Iterable[str]] | Mapping[str, Mapping[str, Iterable[str]]],
        *,
        converses: Mapping[str, Iterable[str]] | None = None,
        identity: str | None = None,
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        self._name = name
        self._relations = tuple(_split(relations))
        self._universal = (1 << len(self._relations)) - 1
        self._index = {relation: i for i, relation in enumerate(self._relations)}
        if not self._relations:
            raise QcpropError(f"calculus {name} has no relations")
        if len(self._relations) > MOST_RELATIONS:
            raise QcpropError(f"calculus {name} passes the limit of {MOST_RELATIONS:,} relations")
        if len(self._index) < len(self._relations):
            twice = next(r for r in self._relations if self._relations.count(r) > 1)
            raise QcpropError(f"calculus {name} lists relation {twice!r} twice")
        self._any_case: dict[str, int] = {}
        self._add_spellings(aliases or {})
        self._meanings: dict[str, str] = {}
        self._sorts: dict[str, int] = {}  # for each, the relations its elements can have to others
        self._cover: tuple[int, ...] | None = None  # labels that the user trusts closure to decide
        self._cells = self._read_table(table)
        self._identity = self._neutral() if identity is None else self._position(identity)
        self._converses = self._read_converses(converses or {})
        self._unique_converses = all(mask.bit_count() == 1 for mask in self._converses)
        self._diagonal = 0 if self._identity is None else 1 << self._identity
        # The key under which derived tables are cached; a pickled copy finds them again.
        self._key = (self._relations, self._cells, self._converses, self._identity)
        self._hash = hash((self._cells, self._converses))

    @property
    def name(self) -> str:
        """What messages call this calculus."""
        return self._name

    @property
    def relations(self) -> tuple[str, ...]:
        """The base relations."""
        return self._relations

    @property
    def identity(self) -> str | None:
        """The relation in which an element stands to itself, if there is one."""
        return None if self._identity is None else self._relations[self._identity]

    @property
    def meanings(self) -> dict[str, str]:
        """A long name for each relation that has one."""
        return dict(self._meanings)

    def label(self, relations: Iterable[str]) -> tuple[str, ...]:
        """These relations under their own names, in the calculus's order."""
        return self._names(self._mask(relations))

    def compose(self, first: Iterable[str], second: Iterable[str]) -> tuple[str, ...]:
        """What may hold of (x, z), given what may hold of (x, y) and of (y, z)."""
        return self._names(self._compose(self._mask(first), self._mask(second)))

    def converse(self, relations: Iterable[str]) -> tuple[str, ...]:
        """What may hold of (y, x), given what may hold of (x, y)."""
        return self._names(self._converse(self._mask(relations)))

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Calculus) and (self._key, self._cover) == (other._key, other._cover)
        )

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"<Calculus {self._name}: {' '.join(self._relations)}>"

    def _spells(self, name: str) -> bool:
        return name in self._index or name.lower() in self._any_case

    def _position(self, name: str) -> int:
        position = self._index[name] if name in self._index else self._any_case.get(name.lower())
        if position is None:
            hint = suggestion(
                name,
                [*self._relations, *self._meanings.values()] if len(name) > 4 else self._relations,
            )
            raise QcpropError(f"unknown relation {name!r} in calculus {self._name}{hint}")
        return position

    def _mask(self, relations: Iterable[str]) -> int:
        mask = 0
        for name in _split(relations):
            mask |= 1 << self._position(name)
        return mask

    def _names(self, mask: int) -> tuple[str, ...]:
        return tuple(self._relations[r] for r in bits(mask))

    def _compose(self, first: int, second: int) -> int:
        result = 0
        for r in bits(first):
            for s in bits(second):
                result |= self._cells[r][s]
        return result

    def _converse(self, mask: int) -> int:
        result = 0
        for r in bits(mask):
            result |= self._converses[r]
        return result

    def _describe(self, long_names: Mapping[str, str]) -> None:
        """Takes each relation's long names, separated by commas. They become aliases too."""
        aliases = {}
        for relation, names in long_names.items():
            self._meanings[relation] = names.split(", ")[0]
            for name, joint in product(names.split(", "), (None, "-", "_", "")):
                aliases[name if joint is None else joint.join(name.replace("-", " ").split())] = (
                    relation
                )
        self._add_spellings({alias: r for alias, r in aliases.items() if not self._spells(alias)})

    def _add_spellings(self, aliases: Mapping[str, str]) -> None:
        for alias, relation in aliases.items():
            if relation not in self._relations:
                raise unknown(f"relation for alias {alias!r}:", relation, self._relations)
            self._index.setdefault(alias, self._index[relation])
        # Letter case is ignored only where that cannot confuse two relations.
        meanings: dict[str, set[int]] = {}
        for spelling, position in self._index.items():
            meanings.setdefault(spelling.lower(), set()).add(position)
        self._any_case = {name: min(found) for name, found in meanings.items() if len(found) == 1}

    def _read_table(self, table: Mapping[Any, Any]) -> tuple[tuple[int, ...], ...]:
        cells = {}
        for key, value in table.items():
            for r, s, cell in (
                ((key, *at) for at in value.items()) if isinstance(key, str) else [(*key, value)]
            ):
                cells[self._position(r), self._position(s)] = self._mask(cell)
        every = range(len(self._relations))
        try:
            return tuple(tuple(cells[r, s] for s in every) for r in every)
        except KeyError as missing:
            first, second = (self._relations[i] for i in missing.args[0])
            raise QcpropError(
                f"calculus {self._name} has no table cell for ({first}, {second})"
            ) from None

    def _neutral(self) -> int | None:
        cells, every = self._cells, range(len(self._relations))
        neutral = (e for e in every if all(cells[e][r] == cells[r][e] == 1 << r for r in every))
        return next(neutral, None)

    def _read_converses(self, converses: Mapping[str, Iterable[str]]) -> tuple[int, ...]:
        given = {self._position(r): self._mask(label) for r, label in converses.items()}
        every = range(len(self._relations))
        listed = [given[r] if r in given else self._converses_by_table(r) for r in every]
        # Both (x, y) and (y, x) are ordered pairs, so each must list the other.
        return tuple(sum(1 << s for s in bits(listed[r]) if listed[s] >> r & 1) for r in every)

    def _converses_by_table(self, r: int) -> int:
        if self._identity is None:
            return self._universal
        cells, identity = self._cells, 1 << self._identity
        return sum(1 << s for s in range(len(cells)) if cells[r][s] & cells[s][r] & identity)


def _split(relations: Iterable[str]) -> Iterable[str]:
    return relations.split() if isinstance(relations, str) else relations
