"""Rules that differ only in the relation of one pair, from which `native` infers a clause."""

import random
from itertools import product

import clingo
import pytest
from helpers.support import assert_same, grounded, models

import qcprop

SEEDS = range(25)
SHOW = "#show a/0. #show b/0. #show c/0. #show d/0. #show element/1."
# Two of its relations have the same converse, so the two directions of a pair have their own atoms.
UNEVEN = qcprop.Calculus(
    "uneven",
    "p q r",
    dict.fromkeys(product("pqr", repeat=2), "p q r") | {("p", "p"): "p q"},
    converses={"p": "r", "q": "r", "r": "p q"},
)


def rules_by_cases(seed, relations, true="true"):
    chance = random.Random(seed)
    rules = ["{ c; d }."]
    for _ in range(chance.randint(1, 4)):
        x, y, z = chance.sample([1, 2, 3], 3)
        label = ";".join(chance.sample(relations, chance.randint(2, len(relations))))
        head = chance.choice(["a", "b", "a | b", "{ a }", ""])
        other = f"{true}({chance.choice([x, z])},{chance.choice(relations)},{y})"
        rest = chance.choice(["#true", "c", "not c", "c, d", "not b", other])
        rules.append(f"{head} :- {true}({x},({label}),{y}), {rest}.")
    return " ".join(rules) + SHOW


def test_a_head_follows_without_search_once_only_its_relations_are_left():
    text = """
        element(1..3). constraint(1,pp,2). constraint(1,pp,3). { a; b }.
        overlap :- true(2,(po;pp;ppi;eq),3).
        :- overlap, a, b. :- overlap, a, not b. :- overlap, not a.
    """
    control = grounded(text, "rcc5")
    assert not models(control)
    assert control.statistics["solving"]["solvers"]["choices"] == 0


@pytest.mark.parametrize("options", [[], ["--eq=0"]], ids=["shared literals", "own literals"])
@pytest.mark.parametrize("calculus", [qcprop.load_calculus("rcc5"), UNEVEN], ids=["rcc5", "uneven"])
def test_with_elements_that_may_be_absent(calculus, options):
    for seed in SEEDS:
        rules = rules_by_cases(seed, calculus.relations)
        text = f"element(2). {{ element(1;3) }}. {rules} #show true/3."
        expected = models(grounded(text, calculus, "gen0"))
        assert_same(models(grounded(text, calculus, "native", options)), expected)


def test_with_pairs_that_may_not_be_mentioned():
    """On the grounded engine, `seen/3` stands for the atoms of the mentioned pairs."""
    relations = qcprop.load_calculus("rcc5").relations
    common = """
        element(1..2). { element(3) }. pair(1,2). { pair(1,3); pair(2,3) }.
        seen(X,R,Y) :- true(X,R,Y), pair(X,Y).
        seen(Y,R,X) :- true(Y,R,X), pair(X,Y).
        #show pair/2. #show seen/3.
    """
    for seed in SEEDS:
        by_seen = common + rules_by_cases(seed, relations, "seen")
        expected = set(models(grounded(by_seen, "rcc5", "gen0")))
        by_true = common + rules_by_cases(seed, relations)
        assert_same(models(grounded(by_true, "rcc5", pairs="mentioned")), expected)


def test_in_later_steps():
    """The clauses of one step stay, while externals change and elements are added."""
    relations = qcprop.load_calculus("point").relations
    for seed in SEEDS:
        text = f"""
            element(1..2). #external element(3). {rules_by_cases(seed, relations)} #show true/3.
            #program later. element(4). {{ e }}. :- e, true(1,(lt;eq),4). #show e/0.
        """
        controls = [grounded(text, "point", engine) for engine in ("native", "gen0")]
        for step, is_present in enumerate([False, True, True, False]):
            for control in controls:
                if step == 2:
                    control.ground([("later", [])])
                control.assign_external(clingo.parse_term("element(3)"), is_present)
            assert_same(*map(models, controls))
