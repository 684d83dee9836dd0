"""The values of theory terms. clingo leaves their arithmetic to the theory."""

from __future__ import annotations

import operator
from collections.abc import Callable

import clingo
from clingo import TheoryTermType

from qcprop._util.errors import QcpropError
from qcprop.syntax._terms import name_of

_LIMIT = 2**31  # of clingo's numbers
_MAX_POWER_BITS = 1024
_OVERFLOW = "the arithmetic goes beyond the 32 bits of clingo's numbers"


class NoValue(QcpropError):
    """The term is of a kind that has no value, such as a list or a sum of names."""


def _quotient(left: int, right: int) -> int:
    """Rounded towards zero, as in clingo."""
    if right == 0:
        raise QcpropError("a division by zero has no value")
    magnitude = abs(left) // abs(right)
    return magnitude if (left < 0) == (right < 0) else -magnitude


def _remainder(left: int, right: int) -> int:
    return left - right * _quotient(left, right)


def _power(base: int, exponent: int) -> int:
    if exponent < 0:
        if base == 0:
            raise QcpropError("a negative power of zero has no value")
        return 0  # as in clingo
    if (abs(base).bit_length() - 1) * exponent > _MAX_POWER_BITS:
        raise QcpropError(_OVERFLOW)
    return int(base**exponent)


# By name and number of operands.
_OPERATIONS: dict[tuple[str, int], Callable[..., int]] = {
    ("-", 1): operator.neg,
    ("~", 1): operator.invert,
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): _quotient,
    ("\\", 2): _remainder,
    ("**", 2): _power,
    ("&", 2): operator.and_,
    ("?", 2): operator.or_,
    ("^", 2): operator.xor,
}


def number_of(term: clingo.TheoryTerm) -> int:
    """In Python's integers, since clingo's would wrap around."""
    if term.type == TheoryTermType.Number:
        return term.number
    operation = _operation(term)
    if operation is None:
        raise NoValue(f"{term} is no whole number")
    return operation(*map(number_of, term.arguments))


def symbol_of(term: clingo.TheoryTerm) -> clingo.Symbol:
    """What clingo makes of the same term outside a theory atom."""
    kind = term.type
    if kind == TheoryTermType.Number:
        return clingo.Number(term.number)
    if kind == TheoryTermType.Symbol:
        return _constant(term.name)
    if kind == TheoryTermType.Tuple:
        return clingo.Tuple_(list(map(symbol_of, term.arguments)))
    if kind != TheoryTermType.Function:
        raise NoValue(f"{term} is no term")
    if _operation(term) is None:
        return clingo.Function(term.name, list(map(symbol_of, term.arguments)))
    if term.name == "-" and len(term.arguments) == 1:
        operand = symbol_of(term.arguments[0])
        if operand.type == clingo.SymbolType.Function:
            return clingo.Function(operand.name, operand.arguments, operand.negative)
        if operand == clingo.Number(-_LIMIT):
            return operand  # clingo writes the least number with a second sign
    number = number_of(term)
    if not -_LIMIT <= number < _LIMIT:
        raise QcpropError(_OVERFLOW)
    return clingo.Number(number)


def _operation(term: clingo.TheoryTerm) -> Callable[..., int] | None:
    if term.type != TheoryTermType.Function:
        return None
    return _OPERATIONS.get((term.name, len(term.arguments)))


def _constant(text: str) -> clingo.Symbol:
    if text.startswith('"'):
        return clingo.String(name_of(text))
    return clingo.parse_term(text) if text in ("#inf", "#sup") else clingo.Function(text)
