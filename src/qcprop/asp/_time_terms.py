"""What `&time` says: the terms for times, and the ranges of numbers that they are held to."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import clingo

from qcprop._util.errors import QcpropError
from qcprop.asp import _clingo_private
from qcprop.calculus._calculus import Calculus
from qcprop.calculus._geometry import Quantity, quantities_of, timeline_of

#: clingo's numbers have 32 bits.
GREATEST = 2**31 - 1
TOO_LARGE = "is beyond the 32 bits of clingo's numbers; use a coarser unit or a later origin"

#: A raw element and one of its coordinates, or None for time 0.
Point = tuple[int, int] | None

# The quantities that programs spell otherwise than tables do.
_SPELLINGS = {"time": "at"}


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


@lru_cache(maxsize=16)
def _spelt_quantities(calculus: Calculus) -> dict[str, Quantity]:
    quantities = quantities_of(calculus)
    return {_SPELLINGS.get(name, name): quantity for name, quantity in quantities.items()}


def coordinates_of(calculus: Calculus) -> list[str]:
    """The names of an element's times, if it has any, by the numbers of the coordinates."""
    quantities = _spelt_quantities(calculus)
    names = {plus: name for name, (plus, minus) in quantities.items() if minus is None}
    return [names[number] for number in range(len(names))]


def has_times(calculus: Calculus) -> bool:
    return bool(quantities_of(calculus))


def require_times(calculus: Calculus) -> None:
    if not has_times(calculus):
        raise QcpropError(f"calculus {calculus.name} has no times; only allen and point do")


def term_of(operands: Sequence[clingo.Symbol], calculus: Calculus) -> Term:
    """The first of the operands, less the second if there is one."""
    require_times(calculus)
    terms = [_quantity_term(operand, calculus) for operand in operands]
    match terms:
        case [Term() as term]:
            return term
        case [Term(plus, None), Term(minus, None)]:
            return Term(plus, minus)
    forms = ", ".join(f"{name}(X)" for name in _spelt_quantities(calculus))
    coordinates = coordinates_of(calculus)
    raise QcpropError(
        f"with {timeline_of(calculus).name}, the term must be {forms}, "
        f"or a difference such as {coordinates[0]}(X) - {coordinates[-1]}(Y)"
    )


def _quantity_term(operand: clingo.Symbol, calculus: Calculus) -> Term | None:
    for name, (plus, minus) in _spelt_quantities(calculus).items():
        if operand.match(name, 1):
            x = _clingo_private.raw(operand.arguments[0])
            return Term((x, plus), None if minus is None else (x, minus))
    return None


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
