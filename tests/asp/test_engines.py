"""Every engine against brute force."""

import clingo
import pytest
from helpers import calculi, objects
from helpers.points import POINTS, by_hand
from helpers.programs import programs, small_programs
from helpers.support import assert_same, grounded, models, shown
from hypothesis import given, settings
from hypothesis import strategies as st

import qcprop

PROPAGATORS = ["gen3", "native"]
GENERATED = ["coi7", "ctsa", "ctsa2"]
BUILT_IN = list(objects.FAMILIES)


@pytest.mark.parametrize("name", BUILT_IN)
@given(st.data())
def test_answer_sets(name, choices):
    program = choices.draw(programs(qcprop.load_calculus(name)))
    expected = program.answers()
    for engine in qcprop.ENGINES:
        assert_same(models(grounded(program.text(), name, engine)), expected)


@settings(max_examples=60)
@given(calculi.lawless().flatmap(programs).filter(lambda program: len(program.elements) < 4))
def test_a_lawless_calculus_is_refused_or_answered_rightly(program):
    expected = program.answers()
    for engine in qcprop.ENGINES:
        try:
            control = grounded(program.text(), program.calculus, engine)
        except qcprop.LawError:
            assert engine not in ("gen0", "gen3", "native")
        else:
            assert_same(models(control), expected)


PRESETS = ["frumpy", "jumpy", "tweety", "handy", "crafty", "trendy", "many"]


@pytest.mark.parametrize(
    "options",
    [
        "-t 4",
        "-t 4,split",
        "--sat-prepro=2",
        "--lookahead=atom",
        "--enum-mode=record",
        "--sign-def=pos",
        "--no-lookback",
        "--eq=0",
        *(f"--configuration={preset}" for preset in PRESETS),
    ],
)
@settings(max_examples=12)
@given(small_programs)
def test_solver_options(options, program):
    expected = program.answers()
    for engine in qcprop.ENGINES:
        control = grounded(program.text(), program.calculus, engine, options.split())
        assert_same(models(control), expected)


@pytest.mark.parametrize("strategy", ["bb", "usc"])
@given(small_programs)
def test_all_optimal_answers(strategy, program):
    answers = program.answers()
    least = min(map(program.cost, answers), default=None)
    options = ["--opt-mode=optN", f"--opt-strategy={strategy}"]
    for engine in qcprop.ENGINES:
        control = grounded(program.text(optimise=True), program.calculus, engine, options)
        with control.solve(yield_=True) as handle:
            found = [shown(model) for model in handle if model.optimality_proven]
        assert_same(found, [answer for answer in answers if program.cost(answer) == least])


@given(small_programs)
def test_consequences_and_projection(program):
    answers = program.answers()

    def probes(answer):
        return frozenset(atom for atom in answer if atom.startswith("probe"))

    for engine in qcprop.ENGINES:
        for mode, combine in (("brave", frozenset.union), ("cautious", frozenset.intersection)):
            control = grounded(program.text(), program.calculus, engine, [f"--enum-mode={mode}"])
            assert models(control)[-1:] == ([combine(*answers)] if answers else [])
        text = program.text() + "#project probe/1."
        found = models(grounded(text, program.calculus, engine, ["--project=project"]))
        assert_same(list(map(probes, found)), set(map(probes, answers)))


@pytest.mark.parametrize("engine", qcprop.ENGINES)
@pytest.mark.parametrize(
    ("calculus", "text", "count"),
    [
        ("rcc5", "element(1..2).", 5),
        ("rcc5", "element(1..3).", 54),
        ("allen", "element(1..3).", 409),
        ("rcc5", "element(1..2). constraint(2,dr,1).", 1),
        ("rcc5", 'element(1..2). constraint(1,("DC";ppc),2).', 2),
        # Example 1 of Baryannis et al. (2018).
        ("tc6", "element(1..3). constraint(1,dis,2). constraint(2,(eq;alt),3).", 3),
    ],
)
def test_known_counts(engine, calculus, text, count):
    assert len(models(grounded(text, calculus, engine))) == count


@pytest.mark.parametrize("engine", PROPAGATORS)
@pytest.mark.parametrize(("first", "second"), [("point", "rcc8"), ("rcc8", "cardinal")])
def test_calculi_past_sixteen_relations(engine, first, second):
    calculus = calculi.product_of(first, second)
    r, s = calculus.relations[-1], calculus.relations[10]
    text = f"element(1..3). constraint(1,{r},2). constraint(2,{s},3). #show. #show R : true(1,R,3)."
    expected = [{t} for t in calculus.compose(r, s)]
    assert_same(models(grounded(text, calculus, engine)), list(map(frozenset, expected)))


@pytest.mark.parametrize("engine", qcprop.ENGINES)
def test_a_calculus_written_in_the_program(engine, write):
    expected = models(grounded("element(1..4). #show true/3.", "point", "gen0"))
    assert len(expected) == 75
    if engine in GENERATED:
        with pytest.raises(qcprop.QcpropError, match="needs a --calculus"):
            grounded(POINTS, None, engine)
        path = write("points.lp", qcprop.encode("point", "gen0"))
        control = grounded("element(1..4). #show true/3.", path, engine)
    else:
        control = grounded(POINTS, None, engine)
    assert_same(models(control), expected)


@pytest.mark.parametrize("engine", qcprop.ENGINES)
@pytest.mark.parametrize("derived", ["true(2,lt,3).", "true(3,gt,2).", "{ true(1,lt,1) }."])
def test_a_rule_that_derives_true_does_not_bypass_the_table(engine, derived):
    text = f"element(1..3). true(1,lt,2). {derived} #show true/3."
    assert_same(models(grounded(text, "point", engine)), models(grounded(text, "point", "gen0")))


@pytest.mark.parametrize("engine", qcprop.ENGINES)
def test_a_constraint_that_follows_from_its_own_relation(engine):
    text = "element(1..2). constraint(1,lt,2) :- true(1,lt,2)."
    assert len(models(grounded(text, "point", engine))) == 3


def test_ctsa2_and_native_ground_no_choice_on_known_pairs():
    text = "element(1..6). constraint(X,dis,Y) :- element(X), element(Y), X > Y."
    for engine, open_atoms in (("ctsa", 6 * 5 * 6), ("ctsa2", 0), ("native", 0)):
        control = grounded(text, "tc6", engine)
        atoms = control.symbolic_atoms.by_signature("true", 3)
        assert sum(not atom.is_fact for atom in atoms) == open_atoms


@pytest.mark.parametrize("engine", ["gen1", "gen2"])
def test_a_broken_law_is_named_with_a_counter_example(engine):
    with pytest.raises(qcprop.LawError, match=r"cycle law.*gt is in cell \(lt, lt\)"):
        grounded(POINTS + "table(lt,lt,gt).", None, engine)


@pytest.mark.parametrize("pairs", ["X < Y", "X > Y", "X != Y"])
def test_the_propagator_registered_by_hand(pairs):
    guess = f"{{ true(X,R,Y) : relation(R) }} = 1 :- element(X), element(Y), {pairs}."
    assert len(set(models(by_hand(guess)))) == 75


def test_the_propagator_refuses_pairs_without_atoms():
    cycle = "true(1,lt,2). true(2,lt,3). true(3,lt,4). true(4,lt,1)."
    with pytest.raises(qcprop.QcpropError, match="no true/3 atom holds between"):
        by_hand(cycle).solve()


@pytest.mark.parametrize(
    "rules",
    [
        "a :- true(1,(b;m),2).",
        "a :- true(1,b,2). a :- true(2,(m;o),1), not true(1,b,3).",
        "a :- true(1,(b;m),2). a :- true(2,b,3).",
        "a :- true(1,(b;m),2). { a }.",
        "a :- true(1,(b;m),2). a :- 2 { true(1,o,2); true(2,b,3); true(1,b,3) }.",
        "a :- true(1,(b;m),2). #external a. [free]",
        "{ a; c } :- true(1,(b;m),2).",
        "a | c :- true(1,(b;m;o),2).",
        "a :- not true(1,b,2), not true(2,mi,1), true(2,b,3).",
        "{ a } :- not true(1,b,2), not true(1,m,2).",
        "a | c :- not true(1,b,2), not true(1,m,2), not true(2,b,3), not true(2,m,3).",
        "{ a }. :- a, not true(1,R,2) : R = (b;m;d).",
    ],
)
def test_rules_over_several_relations_of_a_pair(rules):
    text = f"element(1..3). constraint(2,(b;m;d),3). {rules} #show true/3. #show a/0. #show c/0."
    assert_same(models(grounded(text, "allen")), models(grounded(text, "allen", "gen0")))


def test_a_rule_from_before_the_propagator_still_counts():
    control = clingo.Control(["0"])
    control.add("early", [], "{ a }.")
    control.ground([("early", [])])
    qcprop.attach(control, "point")
    control.add("element(1..2). a :- true(1,(lt;eq),2). #show a/0.")
    control.ground([("base", [])])
    assert sorted(map(len, models(control))) == [0, 1, 1, 1]


def test_a_head_rules_out_the_other_relations_without_search():
    text = "element(1..2). a :- true(1,(b;m),2). c :- true(1,(o;d),2). :- not a. :- not c."
    control = grounded(text, "allen")
    assert not models(control)
    assert control.statistics["solving"]["solvers"]["choices"] == 0
