"""`&require` and `&holds` mean what their rewriting into true/3 means on a grounded engine."""

import random
import signal
import subprocess
import sys
from collections import Counter
from itertools import combinations, product

import clingo
import pytest
from helpers import calculi
from helpers.states import attached, padded_state, state_of
from helpers.support import assert_same, cli, grounded, models, python, witnesses
from helpers.theory_programs import (
    Step,
    add_wishes,
    answers_by_step,
    expected_answers,
    found_answers,
    random_steps,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import qcprop

PADDING = "element(pad(1..45))."
HARD_FOR_CLOSURE = """
relation(r; g; b). converse(R,R) :- relation(R). element(1..17).
table(R,S,T) :- relation(R), relation(S), relation(T), (R,S) != (T,T).
"""


def assert_agree(steps, calculus, options=(), **how):
    found, attachment = found_answers(steps, calculus, options, **how)
    assert list(map(Counter, found)) == list(map(Counter, expected_answers(steps, calculus)))
    return attachment


@pytest.mark.parametrize("padded", [False, True])
@pytest.mark.parametrize("name", ["point", "allen", "rcc5", "rcc8", "cardinal", "tc6"])
def test_the_propagator_gives_each_answer_once(name, padded):
    calculus = qcprop.load_calculus(name)
    counters = Counter()
    for seed, options in enumerate([[], ["-t2"], ["--sat-prepro=2"], ["--sign-def=pos"]] * 3):
        steps = random_steps(random.Random(f"{name} {seed}"), calculus, 1 + seed % 3, size=4)
        padding = PADDING if padded else ""
        attachment = assert_agree(steps, calculus, options, padding=padding, pairs="mentioned")
        counters.update(attachment.statistics)
    state = padded_state(name) if padded else "matrix"
    assert counters[state] > 0
    # Endpoints imply literals by their time windows, and have none without numbers.
    assert counters["nogoods" if state == "endpoints" else "implied"] > 0


@pytest.mark.parametrize("engine", qcprop.ENGINES)
def test_every_engine_with_all_pairs(engine):
    calculus = qcprop.load_calculus("rcc5")
    for seed in range(6):
        steps = random_steps(random.Random(f"{engine} {seed}"), calculus, 1 + seed % 2, size=4)
        assert_agree(steps, calculus, engine=engine)


@settings(max_examples=60)
@given(calculi.lawless(), st.integers(0, 10**6), st.sampled_from(["all", "mentioned"]))
def test_tables_without_laws(calculus, seed, pairs):
    assert_agree(random_steps(random.Random(seed), calculus, size=4), calculus, pairs=pairs)


@pytest.mark.parametrize("strategy", ["bb", "usc"])
@pytest.mark.parametrize("name", ["point", "rcc5"])
def test_wishes_keep_their_costs(name, strategy):
    calculus = qcprop.load_calculus(name)
    for seed in range(6):
        steps = [Step() for _ in range(1 + seed % 2)]
        add_wishes(random.Random(f"{name} {seed}"), steps, calculus)
        assert_agree(steps, calculus, [f"--opt-strategy={strategy}"], pairs="mentioned")


def test_disjoint_cores_need_no_search():
    """Of each triangle's three wishes one must go. Plain branch and bound takes 3^40 steps."""
    text = """
    element((T,I)) :- T = 1..40, I = 0..2.
    :~ element((T,I)), not &holds((T,I),(T,(I+1)\\3)){ pp }. [1,T,I]
    """
    control = grounded(text, "rcc5", options=["--solve-limit=2000"], pairs="mentioned")
    costs = []
    assert control.solve(on_model=lambda model: costs.append(model.cost)).exhausted
    assert costs[-1] == [40]


@pytest.mark.parametrize("name", ["allen", "rcc8"])
def test_labels_that_closure_cannot_decide(name):
    counters = Counter()
    for seed in range(12):
        network = qcprop.generate(name, "A", 8, d=7, seed=seed)
        step = Step()
        step.add("element(0..7). { pick(0..2) }.")
        for i, c in enumerate(network.constraints):
            step.require(c.x, c.relations, c.y, f"pick({i})" if i < 3 else "#true")
        calculus = qcprop.load_calculus(name)
        attachment = assert_agree([step], calculus, pairs="mentioned")
        counters.update(attachment.statistics)
    # clingo tries the cases of these labels itself.
    assert counters["nogoods"] > 0
    assert counters["searches"] == 0


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
def test_closed_but_inconsistent(pairs):
    """Allen (1983), figure 5."""
    text = """
    element(a; b; c; d). { on }.
    &require(b,a){ d; di }. &require(a,c){ f; fi }. &require(b,c){ d; di }.
    &require(d,a){ s; m }. &require(d,b){ o }. &require(d,c){ s; m } :- on.
    #show on/0. #project on/0.
    """
    found = models(grounded(text, "allen", options=["--project"], pairs=pairs))
    assert found == [frozenset()]


def test_what_closure_settles_needs_no_decision():
    text = """
    element(1..6). #external go.
    &require(X,X+1){ b } :- X = 1..5, go.
    early(X,Y) :- element(X), element(Y), &holds(X,Y){ b; m }.
    """
    control, attachment = attached(text, "allen", ["--stats"], pairs="mentioned")
    control.assign_external(clingo.Function("go"), True)
    (answer,) = models(control)
    assert {atom for atom in answer if atom.startswith("early")} == {
        f"early({x},{y})" for x, y in combinations(range(1, 7), 2)
    }
    assert control.statistics["solving"]["solvers"]["choices"] == 0
    assert state_of(attachment) == "matrix"
    assert not any(atom.startswith("true(1") and not atom.endswith(",1)") for atom in answer)


@pytest.mark.parametrize("how", [{"engine": "gen0"}, {"pairs": "all"}, {"pairs": "mentioned"}])
def test_an_element_cannot_follow_from_its_own_relation(how):
    text = "element(1). { p }. element(2) :- p. element(2) :- &holds(1,2){ lt; eq; gt }."
    found = models(grounded(text + "#show p/0. #show element/1.", "point", **how))
    assert set(found) == {frozenset({"element(1)"}), frozenset({"p", "element(1)", "element(2)"})}


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
def test_aliases_pools_and_named_calculi(pairs):
    text = """
    element(time,1..3). element(space,1..3).
    &require(time,X,X+1){ before } :- X = 1..2.
    &require(space,1,(2;3)){ "PP" }.
    late :- &holds(time,3,1){ R : later(R) }. later(bi; mi).
    apart :- &holds(space,2,3){ dr }.
    #show late/0. #show apart/0.
    """
    control = grounded(text, {"time": "allen", "space": "rcc5"}, pairs=pairs)
    assert set(models(control)) == {frozenset({"late"})}


def test_a_scenario_bears_out_the_atoms():
    calculus = qcprop.load_calculus("allen")
    checked = []

    def check(attachment, model):
        scenario = attachment.scenario(model)
        for (x, y), label in probes.items():
            holds = model.contains(clingo.parse_term(f"probe(({x},{y}))"))
            assert (scenario[x, y] in label) == holds
        checked.append(model.number)

    probes = {(1, 2): ["b", "bi"], (3, 2): ["d", "di"], (1, 3): ["m", "oi", "eq"]}
    step = Step()
    step.add("element(1..3).")
    for (x, y), label in probes.items():
        step.holds(f"probe(({x},{y}))", x, label, y)
    answers_by_step([step.theory], calculus, on_model=check, pairs="mentioned")
    assert len(checked) == len(expected_answers([step], calculus)[0])


@pytest.mark.parametrize(
    ("name", "default"), [("rcc8", "dc"), ("rcc8", "dc,ec"), ("allen", "b,bi")]
)
@pytest.mark.parametrize("padding", ["", "element(pad(1..30))."])
def test_holds_sees_the_default(tmp_path, name, default, padding):
    inner, touching = {"rcc8": ("ntpp", "ec"), "allen": ("d", "m")}[name]
    step = Step()
    step.add(f"element(1..4). constraint(1,{inner},2). {{ constraint(3,{touching},2) }}.")
    for (x, y), relation in product([(1, 3), (3, 2), (4, 1)], [default.split(",")[0], touching]):
        step.holds(f"probe({x},{relation},{y})", x, [relation], y)
    step.add("#show probe/3.")

    def answers(rules, *options):
        (tmp_path / "p.lp").write_text("\n".join(rules))
        words = [f"-C{name}", f"--default={default}", "0", "--project", "--outf=2", *options]
        return witnesses(cli("solve", tmp_path / "p.lp", *words))

    expected = answers(step.rewritten, "--engine=gen2")
    assert expected
    assert_same(answers([*step.theory, padding]), expected)


@pytest.mark.parametrize(
    ("extra", "options", "count"),
    [
        ("", [], 2),
        ("% true(X,R,Y)\nuntrue(1,2,3). true(1).", [], 2),
        ("", ["--pairs=all"], 13),
        ("", ["--engine=gen2"], 13),
        ("#show true/3.", [], 13),
        ("q :- true(1,m,2).", [], 13),
    ],
)
def test_solve_chooses_the_pairs(tmp_path, extra, options, count):
    (tmp_path / "p.lp").write_text(f"element(1..2). p :- &holds(1,2){{ b }}.\n{extra}")
    result = cli("solve", tmp_path / "p.lp", "-Callen", "0", "--outf=2", *options)
    assert len(witnesses(result)) == count


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("&require(1,2){ bb }.", r"unknown relation bb in &require\(1,2\)"),
        ("&require(1,3){ b }.", r"unknown element 3 in &require\(1,3\)"),
        ("{ q }. &require(1,2){ b : q }.", "the condition q in .* is no fact"),
        ("{ q }. p :- &holds(1,2){ b : not q }.", "the condition not q in .* is no fact"),
        ("&require(1,2){ b, m }.", "must be one relation"),
        ("&require(time,1,2){ b }.", "the calculus has no name"),
    ],
)
def test_errors_name_their_cause(rule, message, pairs):
    with pytest.raises(qcprop.QcpropError, match=message):
        grounded(f"element(1..2). {rule}", "allen", pairs=pairs)


@pytest.mark.parametrize(
    ("rule", "message"),
    [("&require(1,2){ b }.", "needs the name"), ("&require(tim,1,2){ b }.", "did you mean time")],
)
def test_errors_with_named_calculi(rule, message):
    with pytest.raises(qcprop.QcpropError, match=message):
        grounded(f"element(time,1..2). {rule}", {"time": "allen"})


@pytest.mark.parametrize(
    "options", [["--pairs=mentioned"], [], ["--engine=gen2", "--theory-atoms"]]
)
def test_encoded_programs(tmp_path, options):
    (tmp_path / "e.lp").write_text(cli("encode", "-Cpoint", *options).stdout)
    (tmp_path / "p.lp").write_text(
        "element(1..3). &require(1,2){ lt }. &require(2,3){ lt; eq }.\n"
        "p :- &holds(1,3){ lt }. q :- &holds(3,2){ eq }. #show p/0. #show q/0."
    )
    files = [tmp_path / "e.lp", tmp_path / "p.lp"]
    result = python("-m", "clingo", "--enable-python", *files, "0", "--outf=2")
    assert_same(witnesses(result), [frozenset("p"), frozenset("pq")])


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
def test_beside_clingo_dl(pairs):
    clingodl = pytest.importorskip("clingodl")
    text = """
    element(1..2). late :- &holds(1,2){ gt }. same :- &holds(1,2){ eq }.
    &diff{ x - y } <= -1. &diff{ y - x } <= -1 :- late. #show late/0. #show same/0.
    """
    control = clingo.Control(["0"])
    theory = clingodl.ClingoDLTheory()
    theory.register(control)
    qcprop.attach(control, "point", pairs=pairs)
    with clingo.ast.ProgramBuilder(control) as builder:
        clingo.ast.parse_string(text, lambda rule: theory.rewrite_ast(rule, builder.add))
    control.ground([("base", [])])
    theory.prepare(control)
    assert_same(models(control), [frozenset(), frozenset({"same"})])


@pytest.mark.parametrize("options", [[], ["-t2"]])
def test_the_final_check_can_be_cancelled(options):
    """Ramsey's theorem: closure sees nothing, and no search could end."""
    control = grounded(HARD_FOR_CLOSURE, None, options=options, pairs="mentioned")
    for _ in range(2):
        with control.solve(async_=True) as handle:
            assert not handle.wait(0.3)
            handle.cancel()
            assert handle.get().unknown


def test_the_final_check_stops_on_a_signal(tmp_path):
    (tmp_path / "p.lp").write_text(HARD_FOR_CLOSURE)
    command = [sys.executable, "-m", "qcprop", "solve", tmp_path / "p.lp", "--pairs=mentioned"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as run:
        try:
            assert any(line.startswith("Solving") for line in run.stdout)
            with pytest.raises(subprocess.TimeoutExpired):
                run.wait(0.3)
            run.send_signal(signal.SIGTERM)
            assert "UNKNOWN" in run.communicate(timeout=30)[0]
        finally:
            run.kill()


@pytest.mark.parametrize(
    ("rules", "warns"),
    [
        ("&require(1,2){ po }.", True),
        ("&require(1,2){ po; dr }.", False),
        ("&require(1,2){ po }. constraint(2,(po; pp),1).", False),
    ],
)
def test_a_requirement_against_the_default_gets_a_warning(tmp_path, rules, warns):
    (tmp_path / "p.lp").write_text(f"element(1..2).\n{rules}")
    result = cli("solve", tmp_path / "p.lp", "-Crcc5", "--default=dr")
    assert ("p.lp:2: &require(1,2) contradicts --default" in result.stderr) == warns
    assert ("UNSATISFIABLE" in result.stdout) == warns
