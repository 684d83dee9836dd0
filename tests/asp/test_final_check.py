"""The complete search on a total assignment, for a calculus with no known tractable subclass."""

from itertools import product

import clingo
import pytest
from helpers.support import assert_same, models

import qcprop


def cyclic_group(order):
    """Each element has one of so many colours, and a relation is the difference of two."""
    names = [f"r{i}" for i in range(order)]
    table = {
        (names[i], names[j]): [names[(i + j) % order]] for i, j in product(range(order), repeat=2)
    }
    return qcprop.Calculus("cyclic", names, table)


def pigeons(colours, rules, options):
    """One element too many for all to differ."""
    control = clingo.Control(options)
    attachment = qcprop.attach(control, cyclic_group(colours), pairs="mentioned")
    control.add(f"element(0..{colours}). two(X,Y) :- element(X), element(Y), X < Y. {rules}")
    control.ground([("base", [])])
    return control, attachment


def test_a_hard_guess_is_taken_back():
    """clingo first guesses that no two clash, which takes an exponential search to refute."""
    control, _ = pigeons(14, "clash(X,Y) :- two(X,Y), &holds(X,Y){ r0 }.", [])
    with control.solve(async_=True) as handle:
        assert handle.wait(60)
        assert handle.get().satisfiable


@pytest.mark.parametrize("options", [[], ["--enum-mode=record"], ["-t2"]], ids=str)
def test_a_search_that_is_given_up_changes_no_answer(options):
    others = ";".join(f"r{i}" for i in range(1, 8))
    rules = f"""
        {{ strict; free(1..2) }}. #show strict/0. #show free/1.
        &require(X,Y){{ {others} }} :- two(X,Y), X > 0.
        &require(0,Y){{ {others} }} :- two(0,Y), strict.
    """
    control, attachment = pigeons(8, rules, ["0", *options])
    expected = [set(), {"free(1)"}, {"free(2)"}, {"free(1)", "free(2)"}]
    assert_same(models(control), list(map(frozenset, expected)))
    # Each answer takes one search, and so does the refutation. Any others were given up.
    assert attachment.statistics["searches"] > len(expected) + 1
