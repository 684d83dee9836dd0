"""A calculus as the rest of the package sees it: labels are integers.

Bit i of a label stands for ``relations[i]``. `algebra_of` gives the algebra of a `Calculus`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from qcprop._util.errors import QcpropError
from qcprop.calculus._hints import relation_hint


def bits(mask: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def split_names(relations: Iterable[str]) -> Iterable[str]:
    """A string stands for the names in it, separated by spaces."""
    return relations.split() if isinstance(relations, str) else relations


class Algebra:
    """The tables of a calculus, and the operations on its labels."""

    # It is no dataclass, since that module would add a tenth to the time of a short run.
    def __init__(
        self,
        name: str,
        relations: tuple[str, ...],
        spellings: dict[str, int],
        caseless_spellings: dict[str, int] | None = None,
        cells: tuple[tuple[int, ...], ...] = (),
        converses: tuple[int, ...] = (),
        identity: int | None = None,
        meanings: dict[str, str] | None = None,
        sorts: dict[str, int] | None = None,
        cover: tuple[int, ...] | None = None,
    ) -> None:
        self.name = name
        self.relations = relations
        #: The position of the relation that each name or alias stands for.
        self.spellings = spellings
        #: The same in lower case, for the names whose case cannot confuse two relations.
        self.caseless_spellings = caseless_spellings or {}
        #: The composition table: cells[r][s] is a label.
        self.cells = cells
        #: For each relation, the label of its converses.
        self.converses = converses
        #: The position of the identity, if there is one.
        self.identity = identity
        #: A long name for each relation that has one.
        self.meanings = meanings or {}
        #: For each sort, the relations that its elements can have to others.
        self.sorts = sorts or {}
        #: The labels on which the user trusts closure to decide consistency.
        self.cover = cover
        #: The label with every relation.
        self.universal = (1 << len(self.relations)) - 1

    @property
    def diagonal(self) -> int:
        """The label between an element and itself; empty if there is no identity."""
        return 0 if self.identity is None else 1 << self.identity

    @property
    def unique_converses(self) -> bool:
        """Whether each relation has exactly one converse. This looks at every relation."""
        return all(label.bit_count() == 1 for label in self.converses)

    def spells(self, name: str) -> bool:
        """Whether this is the name or an alias of a relation."""
        return name in self.spellings or name.lower() in self.caseless_spellings

    def position(self, name: str) -> int:
        """The position of a relation, by name or alias. An unknown one is a `QcpropError`."""
        if name in self.spellings:
            return self.spellings[name]
        if name.lower() in self.caseless_spellings:
            return self.caseless_spellings[name.lower()]
        raise self.unknown_relation(name)

    def unknown_relation(self, name: str) -> QcpropError:
        """The error for a name that is no relation's, with a hint."""
        aliases = {alias: self.relations[r] for alias, r in self.spellings.items()}
        hint = relation_hint(name, self.relations, aliases)
        return QcpropError(f"unknown relation {name!r} in calculus {self.name}{hint}")

    def mask(self, relations: Iterable[str]) -> int:
        """The label with these relations."""
        mask = 0
        for name in split_names(relations):
            mask |= 1 << self.position(name)
        return mask

    def names(self, label: int) -> tuple[str, ...]:
        """The relations of a label."""
        return tuple(self.relations[r] for r in bits(label))

    def compose(self, first: int, second: int) -> int:
        """The weak composition of two labels."""
        result = 0
        for r in bits(first):
            for s in bits(second):
                result |= self.cells[r][s]
        return result

    def converse(self, label: int) -> int:
        """The converses of the relations of a label."""
        result = 0
        for r in bits(label):
            result |= self.converses[r]
        return result

    def neutral(self) -> int | None:
        """The position of the relation that is neutral under composition, if there is one."""
        cells = self.cells
        every = range(len(self.relations))
        for e in every:
            if all(cells[e][r] == cells[r][e] == 1 << r for r in every):
                return e
        return None

    def describe(self, long_names: Mapping[str, str]) -> None:
        """Takes each relation's long names, separated by commas. They become aliases too."""
        aliases = {}
        for relation, listed in long_names.items():
            names = listed.split(", ")
            self.meanings[relation] = names[0]
            for name in names:
                aliases[name] = relation
                words = name.replace("-", " ").split()
                for joint in ("-", "_", ""):
                    aliases[joint.join(words)] = relation
        self.add_aliases({alias: r for alias, r in aliases.items() if not self.spells(alias)})

    def add_aliases(self, aliases: Mapping[str, str]) -> None:
        """Takes a relation for each alias. A name that is taken keeps its meaning."""
        for alias, relation in aliases.items():
            if relation not in self.relations:
                hint = relation_hint(relation, self.relations)
                raise QcpropError(f"unknown relation for alias {alias!r}: {relation!r}{hint}")
            self.spellings.setdefault(alias, self.spellings[relation])
        positions: dict[str, set[int]] = {}
        for spelling, position in self.spellings.items():
            positions.setdefault(spelling.lower(), set()).add(position)
        self.caseless_spellings = {
            name: min(found) for name, found in positions.items() if len(found) == 1
        }
