"""Elements and the constraints between them."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, islice

from qcprop._errors import QcpropError, unknown
from qcprop.calculus._calculus import Calculus, bits
from qcprop.calculus._load import load_calculus

#: The weight of a constraint that `repair` never drops.
HARD = math.inf

_SHOWN = 20  # constraints, in a representation


@dataclass(frozen=True, slots=True)
class Constraint:
    """One of `relations` holds from `x` to `y`."""

    x: str
    relations: tuple[str, ...]
    y: str
    weight: float = 1
    #: The line of the file that it was read from.
    line: int | None = None
    #: That file.
    source: str | None = field(default=None, compare=False)

    def __str__(self) -> str:
        label = self.relations[0] if len(self.relations) == 1 else f"({' '.join(self.relations)})"
        return f"{self.x} {label} {self.y}"


class Network:
    """Named elements, and constraints that each allow some relations on an ordered pair.

    All constraints apply, also several on one pair. `default` holds on each pair that has no
    constraint in either direction; without it, such a pair is free.

    >>> day = Network("allen", [("lunch", "b m", "talk")], name="day")
    >>> day.add("talk", "f", "day")
    >>> day.elements, day.label("talk", "lunch")
    (('lunch', 'talk', 'day'), ('bi', 'mi'))
    """

    def __init__(
        self,
        calculus: str | Calculus,
        constraints: Iterable[Constraint | tuple[object, Iterable[str], object]] = (),
        *,
        elements: Iterable[object] = (),
        name: str = "network",
        default: Iterable[str] | None = None,
    ) -> None:
        self._calculus = load_calculus(calculus)
        #: What results call this network.
        self.name = name
        #: The file that it was read from.
        self.source: str | None = None
        self._default = background(self._calculus, default)
        self._numbers: dict[str, int] = {}
        # A column for each field of the constraints; a million objects would be slow.
        self._xs, self._ys, self._lines = array("I"), array("I"), array("I")  # line 0 is none
        self._labels: list[int] = []
        self._weights: dict[int, float] = {}  # those that are not 1, by row
        self._sources: dict[int, str | None] = {}  # those that are not the network's, by row
        self._merged: dict[tuple[int, int], int] | None = None
        for element in elements:
            self.add_element(element)
        for c in constraints:
            if isinstance(c, Constraint):
                self.add(c.x, c.relations, c.y, weight=c.weight, line=c.line)
            else:
                self.add(*c)

    @property
    def calculus(self) -> Calculus:
        return self._calculus

    @property
    def default(self) -> tuple[str, ...] | None:
        return self._calculus._names(self._default) if self._has_default() else None

    @property
    def elements(self) -> tuple[str, ...]:
        return tuple(self._numbers)

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        return self._constraints(range(len(self._labels)))

    def add_element(self, element: object) -> None:
        """Its name is ``str(element)``."""
        self._number(str(element))

    def add(
        self,
        x: object,
        relations: Iterable[str],
        y: object,
        *,
        weight: float = 1,
        line: int | None = None,
    ) -> None:
        """Add a constraint, and its elements if they are new."""
        label = self._calculus._mask(relations)
        if not (isinstance(weight, int | float) and weight >= 0):
            raise QcpropError(f"weight {weight!r} is not a number of at least 0")
        if weight != 1:
            self._weights[len(self._labels)] = weight
        self._append(self._number(str(x)), label, self._number(str(y)), line or 0)

    def label(self, x: object, y: object) -> tuple[str, ...]:
        """What the constraints on this very pair allow from x to y, with no further reasoning."""
        return self._calculus._names(self._label(self._known(x), self._known(y)))

    def __repr__(self) -> str:
        count = len(self._labels)
        default = f", default {' '.join(self.default)}" if self.default else ""
        lines = [
            f"{type(self).__name__} {self.name} ({self._calculus.name}{default}): "
            f"{len(self._numbers)} elements, {count} constraints",
            *(f"  {constraint}" for constraint in self._constraints(range(min(count, _SHOWN)))),
        ]
        return "\n".join(lines + ["  ..."] * (count > _SHOWN))

    def __eq__(self, other: object) -> bool:
        """The same elements and constraints, in any order; names and lines do not count."""
        return isinstance(other, Network) and self._content() == other._content()

    def _content(self) -> tuple[object, ...]:
        rows = sorted((c.x, c.relations, c.y, c.weight) for c in self.constraints)
        return self._calculus, self._default, self._numbers.keys(), rows

    def _has_default(self) -> bool:
        return self._default != self._calculus._universal

    def _number(self, name: str) -> int:
        return self._numbers.setdefault(name, len(self._numbers))

    def _known(self, element: object) -> int:
        if str(element) not in self._numbers:
            raise unknown("element", str(element), self._numbers)
        return self._numbers[str(element)]

    def _append(self, x: int, label: int, y: int, line: int = 0) -> None:
        self._xs.append(x)
        self._labels.append(label)
        self._ys.append(y)
        self._lines.append(line)
        self._merged = None

    def _rows(self) -> Iterator[tuple[int, int, int]]:
        return zip(self._xs, self._labels, self._ys, strict=True)

    def _constraints(self, rows: Iterable[int]) -> tuple[Constraint, ...]:
        names, named = self.elements, cache(self._calculus._names)
        return tuple(
            Constraint(
                names[self._xs[row]],
                named(self._labels[row]),
                names[self._ys[row]],
                self._weights.get(row, 1),
                self._lines[row] or None,
                self._sources.get(row, self.source),
            )
            for row in rows
        )

    def _by_pair(self) -> dict[tuple[int, int], int]:
        """The label of each constrained ordered pair, from the rows in that direction alone."""
        if self._merged is None:
            merged: dict[tuple[int, int], int] = {}
            for x, label, y in self._rows():
                merged[x, y] = merged.get((x, y), label) & label
            self._merged = merged
        return self._merged

    def _label(self, x: int, y: int) -> int:
        merged, calculus = self._by_pair(), self._calculus
        if x == y:
            return merged.get((x, x), calculus._universal) & calculus._diagonal
        if (x, y) not in merged and (y, x) not in merged:
            return self._default
        back = calculus._converse(merged.get((y, x), calculus._universal))
        return merged.get((x, y), calculus._universal) & back

    def _default_pairs(self) -> Iterator[tuple[int, int]]:
        """The ordered pairs that the default says something about, each way only if need be."""
        if self._has_default():
            merged, both = self._by_pair(), not self._calculus._unique_converses
            for x, y in combinations(range(len(self._numbers)), 2):
                if (x, y) not in merged and (y, x) not in merged:
                    yield from islice(((x, y), (y, x)), 1 + both)

    def _blank(self) -> Network:
        """The same elements, name and default, and no constraints."""
        blank = Network(self._calculus, name=self.name)
        blank.source, blank._default, blank._numbers = self.source, self._default, {**self._numbers}
        return blank

    def _select(self, rows: Sequence[int]) -> Network:
        """The same elements with these constraints alone."""
        part = self._blank()
        for row in rows:
            part._append(self._xs[row], self._labels[row], self._ys[row], self._lines[row])
        part._weights = {
            i: self._weights[row] for i, row in enumerate(rows) if row in self._weights
        }
        part._sources = {
            i: self._sources[row] for i, row in enumerate(rows) if row in self._sources
        }
        return part

    def _freed(self, rows: Iterable[int]) -> Network:
        """A copy in which these constraints allow anything. Rows keep their numbers."""
        copy = self._blank()
        copy._xs, copy._ys, copy._lines = self._xs[:], self._ys[:], self._lines[:]
        copy._labels, copy._weights = self._labels[:], {**self._weights}
        copy._sources = self._sources
        for row in rows:
            copy._labels[row] = self._calculus._universal
        return copy

    def _without_default(self) -> Network:
        """The same meaning, with a constraint on every pair that the default covers."""
        if not self._has_default():
            return self
        whole = self._freed(())
        for x, y in self._default_pairs():
            whole._append(x, self._default, y)
        whole._default = self._calculus._universal
        return whole


class Scenario(Network):
    """A network with one base relation on every pair: ``scenario[x, y]``."""

    def __getitem__(self, pair: tuple[object, object]) -> str:
        label = self.label(*pair)
        if len(label) != 1:
            raise KeyError(pair)
        return label[0]

    def __iter__(self) -> Iterator[tuple[str, str, str]]:
        """(x, relation, y) for each pair; in both directions if converses are not unique."""
        names, relations = self.elements, self._calculus.relations
        return ((names[x], relations[r.bit_length() - 1], names[y]) for x, r, y in self._rows())


def merge(networks: Iterable[Network], name: str | None = None) -> Network:
    """One network with the constraints of all; elements of the same name are the same.

    They must have the same calculus and default.
    """
    if not (parts := list(networks)):
        raise QcpropError("there is no network to merge")
    whole = Network(parts[0].calculus, name=name or "+".join(part.name for part in parts))
    whole._default = parts[0]._default
    for part in parts:
        if (part.calculus, part._default) != (whole.calculus, whole._default):
            raise QcpropError(f"{part.name} has another calculus or default than {parts[0].name}")
        numbers, first = list(map(whole._number, part.elements)), len(whole._labels)
        whole._weights |= {first + row: weight for row, weight in part._weights.items()}
        for row, (x, label, y) in enumerate(part._rows()):
            whole._sources[first + row] = part._sources.get(row, part.source)
            whole._append(numbers[x], label, numbers[y], part._lines[row])
    return whole


def background(calculus: Calculus, default: Iterable[str] | None) -> int:
    """The label of the pairs that a network leaves out."""
    if default is None:
        return calculus._universal
    label = calculus._mask(default)
    if not label:
        raise QcpropError("the default names no relation")
    for r in bits(label):
        if not calculus._converses[r] & label:
            raise QcpropError(
                f"a default holds in both directions, so {calculus.relations[r]} needs its "
                f"converse {' or '.join(calculus._names(calculus._converses[r]))} beside it"
            )
    return label
