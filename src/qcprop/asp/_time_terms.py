"""What `&time` says: the terms for times, and the ranges of numbers that they are held to."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import clingo

from qcprop._util.errors import QcpropError
from qcprop.asp import _clingo_private
from qcprop.calculus._calculus import Calculus
from qcprop.calculus._geometry import geometry_of

#: clingo's numbers have 32 bits.
GREATEST = 2**31 - 1
TOO_LARGE = "is beyond the 32 bits of clingo's numbers; use a coarser unit or a later origin"

#: A raw element and one of its coordinates, or None for time 0.
Point = tuple[int, int] | None

# By built-in calculus, the names of an element's coordinates.
_COORDINATES = {"allen": ("start", "end"), "point": ("at",)}
_FORMS = {
    "allen": "start(X), end(X), duration(X), or a difference such as start(X) - end(Y)",
    "point": "at(X), or a difference at(X) - at(Y)",
}


class Term(NamedTuple):
    """The time of one point less that of another."""

    plus: Point
    minus: Point

    @property
    def elements(self) -> list[int]:
        return [point[0] for point in self if point is not None]


class TimeAtom(NamedTuple):
    """If its literal is true, the term's elements are present and its value is in the range."""

    literal: int  # of the program
    term: Term
    low: int | None
    high: int | None

    @property
    def elements(self) -> list[int]:
        return self.term.elements


def is_impossible(atom: TimeAtom) -> bool:
    """Whether it puts an element's end no later than its start, or a point beside itself."""
    plus, minus = atom.term
    if plus is None or minus is None or plus[0] != minus[0]:
        return False
    sign = plus[1] - minus[1]  # of the term, in every schedule
    is_too_low = sign >= 0 and atom.high is not None and atom.high < sign
    is_too_high = sign <= 0 and atom.low is not None and atom.low > sign
    return is_too_low or is_too_high


def coordinates_of(calculus: Calculus) -> tuple[str, ...]:
    """The names of an element's times, if it has any."""
    geometry = geometry_of(calculus)
    return () if geometry is None else _COORDINATES.get(geometry.name, ())


def has_times(calculus: Calculus) -> bool:
    return bool(coordinates_of(calculus))


def require_times(calculus: Calculus) -> str:
    """The name of the built-in calculus that this one is, if its elements have times."""
    geometry = geometry_of(calculus)
    if geometry is None or geometry.name not in _COORDINATES:
        raise QcpropError(f"calculus {calculus.name} has no times; only allen and point do")
    return geometry.name


def term_of(operands: Sequence[clingo.Symbol], calculus: Calculus) -> Term:
    """The first of the operands, less the second if there is one."""
    name = require_times(calculus)
    if name == "allen" and len(operands) == 1 and operands[0].match("duration", 1):
        x = _clingo_private.raw(operands[0].arguments[0])
        return Term((x, 1), (x, 0))
    points = [
        (_clingo_private.raw(operand.arguments[0]), number)
        for operand in operands
        for number, coordinate in enumerate(_COORDINATES[name])
        if operand.match(coordinate, 1)
    ]
    if not points or len(points) != len(operands):
        raise QcpropError(f"with {name}, the term must be {_FORMS[name]}")
    return Term(points[0], points[1] if len(points) == 2 else None)


def range_of(comparison: str, number: int) -> tuple[int | None, int | None]:
    """The least and the greatest value that a comparison allows."""
    if abs(number) > GREATEST:
        raise QcpropError(f"{number} {TOO_LARGE}")
    ranges = {
        "=": (number, number),
        "<=": (None, number),
        "<": (None, number - 1),
        ">=": (number, None),
        ">": (number + 1, None),
    }
    if comparison not in ranges:
        raise QcpropError(f"the comparison must be one of {' '.join(ranges)}")
    return ranges[comparison]
