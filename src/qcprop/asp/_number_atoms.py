"""What a comparison and a `&cost` say, from the terms that they are written with."""

from __future__ import annotations

from collections.abc import Sequence

import clingo

from qcprop._util.errors import QcpropError
from qcprop.asp import _clingo_private
from qcprop.asp._sums import Sum, sum_of
from qcprop.asp._theory_terms import number_of, symbol_of
from qcprop.asp._time_terms import (
    GREATEST,
    TOO_LARGE,
    Cost,
    Term,
    TimeAtom,
    forms_of,
    range_of,
    require_times,
)
from qcprop.calculus._calculus import Calculus

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_COST_FORMS = "a cost must be D, W*D, max(0,D) or W*max(0,D), where D is a time or a difference"
_SPLIT_THE_SUM = "give each part of a sum a &cost of its own"


def comparison_of(
    literal: int,
    left: clingo.TheoryTerm,
    guard: tuple[str, clingo.TheoryTerm] | None,
    calculus: Calculus,
    *,
    is_holds: bool,
) -> TimeAtom:
    require_times(calculus)
    if guard is None:
        raise QcpropError("a comparison must follow the braces, such as <= 5")
    comparison, right = guard
    difference = sum_of(left, calculus) - sum_of(right, calculus)
    term = _unweighted_term(difference)
    if term is None:
        raise QcpropError(
            "the comparison must come down to one time, or the difference of two, against a "
            f"number; {forms_of(calculus)}"
        )
    number = -difference.number
    if term.plus is None:
        term = Term(term.minus, None)
        number = -number
        comparison = _MIRRORED.get(comparison, comparison)
    is_outside = comparison == "!="
    low, high = range_of("=" if is_outside else comparison, number)
    return TimeAtom(literal, term, low, high, is_holds, is_outside)


def _unweighted_term(found: Sum) -> Term | None:
    match found.weighted_term():
        case (1, term):
            return term
        case (0, term) if len(set(term.elements)) == 1:
            return Term(term.plus, term.plus)
    return None


def cost_of(terms: Sequence[clingo.TheoryTerm], calculus: Calculus) -> Cost:
    """From one entry between the braces: the cost, and terms that tell it from equal ones."""
    require_times(calculus)
    if not terms:
        raise QcpropError(_COST_FORMS)
    amount, *others = terms
    priority = 0
    if _is_call(amount, "@", 2):
        priority = _limited(number_of(amount.arguments[1]), GREATEST)
        amount = amount.arguments[0]
    if any(_is_call(other, "@", 2) for other in others):
        raise QcpropError("the priority belongs to the first term, as in end(X)@2, X")
    names = tuple(_clingo_private.raw(symbol_of(other)) for other in others)

    factor, floored = _factor_and_max(amount)
    if floored is None:
        whole = sum_of(amount, calculus)
        found = whole.weighted_term()
        if not whole.coefficients:
            raise QcpropError(f"{_COST_FORMS}; put a cost that has no time into #minimize")
        if found is None:
            raise QcpropError(f"{_COST_FORMS}; {_SPLIT_THE_SUM}")
        weight, term = found
        constant = _limited(whole.number, max(_limited(weight, GREATEST), 1) * GREATEST)
        return Cost(priority, weight, term, constant=constant, names=names)
    if factor < 0:
        raise QcpropError("the weight before max may not be negative")
    inner = sum_of(floored, calculus)
    difference = _unweighted_term(inner)
    if difference is None:
        raise QcpropError(f"{_COST_FORMS}; {forms_of(calculus)}")
    offset = _limited(inner.number, GREATEST)
    weight = _limited(factor, GREATEST)
    return Cost(priority, weight, difference, offset=offset, has_floor=True, names=names)


def _factor_and_max(term: clingo.TheoryTerm) -> tuple[int, clingo.TheoryTerm | None]:
    """For a product of numbers and max(0,D): that of the numbers, and D. Otherwise D is None."""
    if _is_call(term, "max", 2):
        first, second = term.arguments
        if "0" not in (str(first), str(second)):
            raise QcpropError("one argument of max must be 0")
        return 1, second if str(first) == "0" else first
    if _is_call(term, "-", 1):
        factor, floored = _factor_and_max(term.arguments[0])
        return -factor, floored
    if _is_call(term, "*", 2):
        for one, other in (term.arguments, term.arguments[::-1]):
            factor, floored = _factor_and_max(one)
            if floored is not None:
                return factor * number_of(other), floored
    is_sum = _is_call(term, "+", 2) or _is_call(term, "-", 2)
    if is_sum and any(_factor_and_max(part)[1] is not None for part in term.arguments):
        raise QcpropError(f"{_COST_FORMS}; {_SPLIT_THE_SUM}")
    return 1, None


def _is_call(term: clingo.TheoryTerm, name: str, arity: int) -> bool:
    is_function = term.type == clingo.TheoryTermType.Function
    return is_function and term.name == name and len(term.arguments) == arity


def _limited(number: int, greatest: int) -> int:
    if abs(number) > greatest:
        raise QcpropError(f"{number} {TOO_LARGE}")
    return number
