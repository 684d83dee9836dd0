"""Programs with guesses of their own beside `true/3`: the work of the search, and its answers."""

import math
import random

import pytest
from helpers.support import assert_same, grounded, models, shown

PROPAGATORS = ["gen3", "native"]
SEEDS = range(4)
BANDS = "{ uses(X,1..bands) } = 1 :- element(X). #show uses/2."
BY_CLASH = """
clash(X,Y) :- true(X,R,Y), X < Y, R != dr.
:- clash(X,Y), uses(X,B), uses(Y,B).
"""
SPELLINGS = {
    "through an atom": BY_CLASH,
    "directly": ":- true(X,R,Y), X < Y, R != dr, uses(X,B), uses(Y,B).",
    "backwards": ":- true(Y,R,X), X < Y, R != dr, uses(X,B), uses(Y,B).",
    "by negation": ":- not true(X,dr,Y), X < Y, uses(X,B), uses(Y,B).",
}


def discs(count, seed):
    """Facts about discs of three sizes. Each knows its relation to three of the twenty nearest."""
    chance = random.Random(seed)
    side = 4 * math.sqrt(count)
    centres = [(chance.uniform(0, side), chance.uniform(0, side)) for _ in range(count)]
    radii = chance.choices([1, 3, 10], k=count)
    facts = [f"element(0..{count - 1})."]
    for x in range(count):
        distances = sorted((math.dist(centres[x], centres[y]), y) for y in range(count) if y != x)
        for distance, y in chance.sample(distances[:20], 3):
            if distance >= radii[x] + radii[y]:
                relation = "dr"
            elif distance > abs(radii[x] - radii[y]):
                relation = "po"
            else:
                relation = "pp" if radii[x] < radii[y] else "ppi"
            facts.append(f"constraint({x},{relation},{y}).")
    return " ".join(facts)


def antennas(count, seed, bands, rules=BY_CLASH, engine="native"):
    """The verdict, and the solver's counters."""
    text = discs(count, seed) + BANDS + rules
    control = grounded(text, "rcc5", engine, [f"--const=bands={bands}"])
    control.configuration.solve.models = 1
    return control.solve().satisfiable, control.statistics["solving"]["solvers"]


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("seed", SEEDS)
def test_each_pair_and_each_guess_is_decided_about_once(spelling, seed):
    count, bands = 60, 10
    satisfiable, work = antennas(count, seed, bands, SPELLINGS[spelling])
    assert satisfiable
    assert work["choices"] <= math.comb(count, 2) + count * bands
    assert work["conflicts"] <= 10


@pytest.mark.parametrize("seed", SEEDS)
def test_too_few_bands_are_refuted_without_deciding_the_pairs(seed):
    count = 60
    satisfiable, work = antennas(count, seed, bands=3)
    assert not satisfiable
    assert work["choices"] <= math.comb(count, 2) / 4


def test_gen3_decides_the_pairs_last():
    count = 50
    runs = [antennas(count, seed, bands=10, engine="gen3") for seed in SEEDS]
    assert all(satisfiable for satisfiable, _ in runs)
    assert sum(work["conflicts"] for _, work in runs) <= 50 * len(SEEDS)


@pytest.mark.parametrize("names", [["here"], ["here", "there"]], ids=" and ".join)
def test_a_program_without_guesses_is_left_to_the_solver(names):
    """Without `#heuristic`, the two heuristics are one. Another calculus's pairs are no guesses."""
    text = ""
    for seed, name in enumerate(names):
        text += discs(30, seed).replace("(", f"({name},")
    choices = []
    for heuristic in ("Vsids", "Domain"):
        options = [f"--heuristic={heuristic},92"]
        control = grounded(text, dict.fromkeys(names, "rcc5"), options=options)
        control.configuration.solve.models = 1
        assert control.solve().satisfiable
        choices.append(control.statistics["solving"]["solvers"]["choices"])
    assert choices[0] == choices[1]


@pytest.mark.parametrize("engine", PROPAGATORS)
@pytest.mark.parametrize("relation", ["dr", "po", "pp", "ppi", "eq"])
def test_the_domain_heuristic_has_its_way(engine, relation):
    """If the guess came first, it would be false, and rule out the preferred relation."""
    text = f"""
        element(1..3). {{ paid }}. :- true(1,{relation},2), not paid.
        #heuristic true(1,{relation},2). [1, true]
    """
    control = grounded(text, "rcc5", engine, ["--heuristic=Domain"])
    with control.solve(yield_=True) as answers:
        assert f"true(1,{relation},2)" in shown(answers.model())


@pytest.mark.parametrize("engine", PROPAGATORS)
@pytest.mark.parametrize(
    "options", ["", "-t 3", "-t 3,split", "--sat-prepro=2", "--enum-mode=record", "--eq=0"]
)
def test_the_order_of_decisions_changes_no_answer(engine, options):
    text = f"""
        element(1..3). {{ element(4) }}. constraint(1,(pp;po),2). constraint(3,(pp;dr),4).
        #const bands = 2. {BANDS} {BY_CLASH} spare | idle :- uses(1,1).
        #show true/3. #show spare/0.
    """
    expected = models(grounded(text, "rcc5", "gen0"))
    assert_same(models(grounded(text, "rcc5", engine, options.split())), expected)
