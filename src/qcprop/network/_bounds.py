"""Bounds on the start, end, duration or time of an element."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from qcprop.syntax._iso8601 import Clock, Date, Duration


class OpenEnd(NamedTuple):
    """Earlier or later than every time that the bounds of a network name."""

    text: str
    is_late: bool


#: As users see a time or a duration: a whole number, or ISO 8601 text.
Shown = int | str
#: As a network stores one: exactly, and in the unit in which it was given.
Value = int | Date | Clock | Duration | OpenEnd


@dataclass(frozen=True, slots=True)
class Bound:
    """The start, end, duration or time of `x` lies in a range.

    Parameters
    ----------
    x
        The name of the element.
    bound
        ``start``, ``end``, ``duration`` or ``time``.
    range
        The least and the greatest value, with None for no limit: whole numbers, or ISO 8601 text.
    weight
        What it costs `repair` to drop the bound; `HARD` forbids that.
    line, source
        The line and the file that it was read from, if any. The file does not count in comparisons.
    """

    x: str
    bound: str
    range: tuple[Shown | None, Shown | None]
    weight: float = 1
    line: int | None = None
    source: str | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return f"{self.bound} of {self.x} is {range_text(*self.range)}"


class BoundRow(NamedTuple):
    """A bound inside a network. `Scale` turns its ends into numbers."""

    x: int
    kind: str
    low: Value | None
    high: Value | None
    weight: float = 1
    line: int = 0
    source: str | None = None
    #: The ends as they were given, if they have since been written in another unit.
    restated_from: tuple[Value | None, Value | None] | None = None

    @property
    def given(self) -> tuple[Value | None, Value | None]:
        return self.restated_from or (self.low, self.high)


def as_given(value: Value | None) -> Shown | None:
    return value if value is None or isinstance(value, int) else value.text


def range_text(low: Shown | None, high: Shown | None) -> str:
    """As in a cell of a table of times."""
    if low == high and low is not None:
        return str(low)
    return f"{'' if low is None else low}..{'' if high is None else high}"
