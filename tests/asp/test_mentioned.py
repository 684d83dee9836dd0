"""`pairs="mentioned"`, and several calculi in one program."""

import re

import clingo
import pytest
from helpers import calculi, objects
from helpers.hosts import HOSTS
from helpers.networks import assert_scenario
from helpers.points import by_hand
from helpers.programs import programs, small_programs
from helpers.states import attached, padded_state, small_state, state_of
from helpers.support import EXAMPLES, assert_same, cli, grounded, models, python, shown, witnesses
from hypothesis import given, settings
from hypothesis import strategies as st

import qcprop

# So many free elements that the propagator takes its sparse state or its endpoint state.
CROWD = "element(free(1..200))."


def mentioned(text, calculus, options=()):
    return grounded(text, calculus, options=options, pairs="mentioned")


def models_in_state(state, text, calculus, options=()):
    """The answers, after checking that the propagator found them with this kind of state."""
    control, attachment = attached(text, calculus, options, pairs="mentioned")
    answers = models(control)
    assert state_of(attachment) == state
    return answers


def without_crowd(answers):
    return [frozenset(atom for atom in answer if "free" not in atom) for answer in answers]


@pytest.mark.parametrize("name", objects.FAMILIES)
@given(st.data())
def test_answer_sets(name, choices):
    program = choices.draw(programs(qcprop.load_calculus(name)))
    expected = program.answers("mentioned")
    for options in ([], ["-t3"], ["--sat-prepro=2"]):
        assert_same(models_in_state(small_state(name), program.text(), name, options), expected)
    if len(expected) < 100:
        crowded = models_in_state(padded_state(name), program.text() + CROWD, name)
        assert_same(without_crowd(crowded), expected)


@pytest.mark.parametrize(
    ("name", "size", "pairs", "state"),
    [
        ("rcc8", 8, "all", "matrix"),
        ("point", 8, "all", "matrix"),
        ("point", 8, "mentioned", "endpoints"),
        # A path of 63 elements has 62 pairs, which is not below 63 * 63 // 64.
        ("rcc8", 63, "mentioned", "matrix"),
        ("rcc8", 64, "mentioned", "sparse"),
        ("allen", 63, "mentioned", "matrix"),
        ("allen", 64, "mentioned", "endpoints"),
    ],
)
def test_the_counters_name_the_state(name, size, pairs, state):
    label = ";".join(qcprop.load_calculus(name).relations[:2])
    text = f"element(1..{size}). constraint(X,({label}),X+1) :- X = 1..{size - 1}."
    control, attachment = attached(text, name, pairs=pairs)
    assert control.solve(on_model=lambda _: False).satisfiable
    assert state_of(attachment) == state


@pytest.mark.parametrize(("default", "state"), [("dc", "sparse"), ("eq", "matrix")])
def test_a_default_that_prunes_needs_the_matrix(default, state):
    arguments = ["solve", "-Crcc8", "--pairs=mentioned", f"--default={default}", "--stats"]
    output = cli(*arguments, input="element(1..30). #show.").stdout
    assert re.findall(r"(matrix|sparse|endpoints) *: 1$", output, re.MULTILINE) == [state]


@settings(max_examples=80)
@given(
    calculi.lawless()
    .flatmap(programs)
    .filter(lambda p: len(p.calculus.relations) ** len(p.elements) < 80)
)
def test_lawless_calculi_need_the_complete_search(program):
    assert_same(models(mentioned(program.text(), program.calculus)), program.answers("mentioned"))


@given(small_programs)
def test_optimisation_and_consequences(program):
    answers = program.answers("mentioned")
    least = min(map(program.cost, answers), default=None)
    control = mentioned(program.text(optimise=True), program.calculus, ["--opt-mode=optN"])
    with control.solve(yield_=True) as handle:
        found = [shown(model) for model in handle if model.optimality_proven]
    assert_same(found, [answer for answer in answers if program.cost(answer) == least])
    for mode, combine in (("brave", frozenset.union), ("cautious", frozenset.intersection)):
        control = mentioned(program.text(), program.calculus, [f"--enum-mode={mode}"])
        assert models(control)[-1:] == ([combine(*answers)] if answers else [])


PROJECTED = """
named(X,Y) :- constraint(X,_,Y).
seen(X,R,Y) :- true(X,R,Y), named(X,Y).
#show seen/3. #show on/1.
"""


@pytest.mark.parametrize("name", objects.FAMILIES)
@pytest.mark.parametrize("crowd", ["", CROWD], ids=["dense", "sparse"])
def test_cycles_without_a_chord_equal_gen0(name, crowd):
    state = padded_state(name) if crowd else small_state(name)
    for seed in range(6):
        size = 4 + seed % 3
        labels = qcprop.generate(name, "A", 5, d=4, label_size=1.8, seed=seed).constraints
        text = f"element(0..{size - 1}). {{ on(0..1) }}. on(2..9)." + PROJECTED
        for x, c in zip(range(size), labels, strict=False):
            text += f"constraint({x},({';'.join(c.relations)}),{(x + 1) % size}) :- on({x})."
        expected = models(grounded(text, name, "gen0", ["--project"]))
        assert_same(models_in_state(state, text + crowd, name), expected)


def test_a_closed_yet_inconsistent_network():
    """Figure 5 of Allen (1983)."""
    rows = [("d", "s m", "a"), ("d", "o", "b"), ("d", "s m", "c")]
    rows += [("b", "d di", "a"), ("b", "d di", "c"), ("a", "f fi", "c")]
    network = qcprop.Network("allen", rows)
    assert qcprop.closure(network)
    assert not qcprop.check(network)
    text = "".join(f"constraint({x},({r.replace(' ', ';')}),{y})." for x, r, y in rows)
    assert not models(mentioned("element(a;b;c;d)." + text, "allen"))


def test_closure_is_not_enough_on_the_pairs_without_atoms():
    """Two colours with no triangle of one: closure finds no fault, yet six have no scenario."""
    table = {(r, s): "red blue" for r in ("red", "blue") for s in ("red", "blue")}
    table |= {("red", "red"): "blue", ("blue", "blue"): "red"}
    ramsey = qcprop.Calculus("ramsey", "red blue", table, converses={"red": "red", "blue": "blue"})
    text = "element(1..4). { element(5..6) }. #show element/1."
    control, attachment = attached(text, ramsey, pairs="mentioned")
    assert sorted(map(len, models(control))) == [4, 5, 5]
    assert attachment.statistics["searches"] > 0


@pytest.mark.parametrize("name", ["point", "tc6"])
def test_later_steps_mention_more_pairs(name):
    r, s = {"point": ("lt", "gt"), "tc6": ("eq", "dis")}[name]
    steps = [
        f"element(1..3). #external on(1). constraint(1,{r},2) :- on(1).",
        f"constraint(2,({r};{s}),3).",
        f"element(4). constraint(3,{r},4). constraint(3,({r};{s}),2).",
        f"constraint(4,({r};{s}),1).",
    ]
    control = mentioned(steps[0] + "#show true/3.", name)
    for step in range(4):
        if step:
            control.add(f"step{step}", [], steps[step])
            control.ground([(f"step{step}", [])])
        for value in (True, False):
            control.assign_external(clingo.parse_term("on(1)"), value)
            whole = "".join(steps[: step + 1]) + "#show true/3."
            if value:
                whole += "on(1)."
            assert_same(models(control), models(mentioned(whole, name)))
    control.add("late", [], "pair(2,1).")
    with pytest.raises(qcprop.QcpropError, match="only under a condition"):
        control.ground([("late", [])])


@pytest.mark.parametrize("default", ["dc", "ec", "dc ec", "eq"])
def test_a_default_holds_on_the_pairs_without_atoms(write, default):
    text = "element(1..4). {constraint(1,(tpp;po),2); constraint(2,ntpp,3); constraint(1,ntpp,3)}."
    arguments = ["solve", write("p.lp", text + "#show constraint/3."), "-Crcc8", "0", "--project"]
    found = [
        set(witnesses(cli(*arguments, f"--default={default}", f"--pairs={pairs}", "--outf=2")))
        for pairs in ("all", "mentioned")
    ]
    assert found[0] == found[1]
    assert 0 < len(found[0]) < 16


@pytest.mark.parametrize(("size", "state"), [(6, "matrix"), (600, "endpoints")])
def test_the_rest_of_the_scenario(size, state):
    control = clingo.Control()
    attachment = qcprop.attach(control, "allen", pairs="mentioned")
    control.add(f'element(1..{size}; "A"). constraint(1,m,2). constraint(2,(m;o),"A").')
    control.ground([("base", [])])
    found = []
    control.solve(on_model=lambda model: found.append((attachment.scenario(model), shown(model))))
    ((scenario, atoms),) = found
    assert state_of(attachment) == state
    assert f'true(2,{scenario[2, "A"]},"A")' in atoms
    assert scenario[clingo.String("A"), 1] == "bi"
    assert scenario[3, 3] == "eq"
    some = [1, 2, 3, 4, "A"]
    pairs = [(str(x), scenario[x, y], str(y)) for x in some for y in some if x != y]
    assert_scenario(qcprop.Network("allen", elements=some), pairs)


def test_scenario_on_the_command_line():
    text = "element(1..3). constraint(1,pp,2). constraint(2,pp,3). #show."
    arguments = ["solve", "-Crcc5", "--pairs=mentioned", "--scenario"]
    (answer,) = witnesses(cli(*arguments, "0", "--outf=2", input=text))
    assert len(answer) == 6
    assert "true(3,ppi,1)" in answer
    assert cli(*arguments, "--enum-mode=brave", input=text).returncode == 65


@pytest.mark.parametrize("engine", [e for e in qcprop.ENGINES if e != "native"])
def test_other_engines_say_why_they_refuse(engine):
    with pytest.raises(qcprop.QcpropError, match="needs them on every pair"):
        grounded("", "point", engine, pairs="mentioned")


def test_the_python_propagator_notices_a_pair_that_is_left_open():
    with pytest.raises(qcprop.QcpropError, match="needs one on every pair"):
        by_hand("{ true(X,R,Y) : relation(R) } 1 :- element(X), element(Y), X < Y.").solve()


def test_too_many_atoms_are_announced_before_they_are_grounded():
    result = cli("solve", "-Crcc5", "--time-limit=1", input="element(1..3000).")
    assert "--pairs=mentioned" in result.stderr


TWO = """
element((space; time),1..3). constraint(space,1,pp,2). constraint(space,3,"DC",2).
constraint(time,X,lt,Y) :- true(space,X,pp,Y).
#show true/4.
"""


@pytest.mark.parametrize("engine", qcprop.ENGINES)
def test_several_calculi(engine):
    def alone(name, text, calculus):
        found = models(grounded(f"element(1..3). {text} #show true/3.", calculus, "gen0"))
        return [{atom.replace("true(", f"true({name},") for atom in answer} for answer in found]

    places = alone("space", "constraint(1,pp,2). constraint(3,dr,2).", "rcc5")
    times = alone("time", "constraint(1,lt,2).", "point")
    control = grounded(TWO, {"space": "rcc5", "time": "point"}, engine)
    assert_same(models(control), [frozenset(place | time) for place in places for time in times])
    control.add("more", [], "element(time,4). constraint(time,4,lt,1..3).")
    control.ground([("more", [])])
    assert len(models(control)) == len(times)


@pytest.mark.parametrize("host", HOSTS)
@pytest.mark.parametrize(("pairs", "count"), [("all", 5), ("mentioned", 1)])
def test_encoded_files_combine(write, host, pairs, count):
    files = [
        write(f"{name[0]}.lp", cli("encode", f"--calculus={name}", f"--pairs={pairs}").stdout)
        for name in ("space=rcc5", "time=point")
    ]
    result = HOSTS[host](*files, write("p.lp", TWO), "0", "--outf=2")
    assert len(witnesses(result)) == count


@pytest.mark.parametrize(
    ("text", "message"),
    [("constraint(tme,1,lt,2).", "did you mean time?"), ("constraint(1,lt,2).", "needs the name")],
)
def test_a_constraint_of_no_calculus_is_an_error(text, message):
    result = cli("solve", "--calculus=time=point", input=text)
    assert (result.returncode, message in result.stderr) == (65, True)


def test_the_multi_shot_example():
    lines = python(EXAMPLES / "bookings.py").stdout.splitlines()
    assert lines == ["review: accepted", "demo: refused", "retro: accepted", "review b retro"]
