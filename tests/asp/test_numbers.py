"""Comparisons and `&cost`, against brute force, in each of the three uses."""

import json

import clingo
import pytest
from helpers.hosts import HOSTS
from helpers.number_programs import Case
from helpers.support import assert_same, cli
from helpers.time_programs import attached, ground, whole

import qcprop

OPTIONS = [
    [],
    ["--parallel-mode=2"],
    ["--parallel-mode=3,split"],
    ["--enum-mode=record"],
    ["--rand-freq=0.3"],
    ["--opt-strategy=usc", "--heuristic=domain"],
]
each_calculus = pytest.mark.parametrize("calculus", ["allen", "point"])


def answers_through_attach(case, options, *, in_steps, name=None, pairs="mentioned"):
    """Those that are optimal, if there are costs."""
    calculi = case.calculus if name is None else {"space": "rcc8", name: case.calculus}
    control, _ = attached(calculi, "--opt-mode=optN", *options, pairs=pairs)
    *earlier, last = case.steps() if in_steps else ["\n".join(case.steps())]
    parts = ["base", "second", "third"]
    for text, part in zip(earlier, parts, strict=False):
        ground(control, text, part)
        control.solve()
    ground(control, last, parts[len(earlier)])
    found = []
    with control.solve(yield_=True) as handle:
        for model in handle:
            answer = case.checked(whole(model), model.cost)
            if model.optimality_proven or not model.cost:
                found.append(answer)
    return found


@each_calculus
@pytest.mark.parametrize("costs", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_through_attach(seed, costs, calculus):
    name = "day" if seed % 4 == 3 else None
    case = Case(seed, calculus, costs=costs, name=name)
    expected = case.optimal_answers()
    for in_steps in (False, True):
        options = OPTIONS[(seed + in_steps) % len(OPTIONS)]
        assert_same(answers_through_attach(case, options, in_steps=in_steps, name=name), expected)


@each_calculus
@pytest.mark.parametrize("seed", range(3))
def test_with_atoms_on_all_pairs(seed, calculus):
    case = Case(seed, calculus, costs=True)
    found = answers_through_attach(case, [], in_steps=False, pairs="all")
    assert set(found) == case.optimal_answers()


def answers_printed(case, output):
    report = json.loads(output)
    printed = [w for w in report["Call"][-1].get("Witnesses", []) if "Value" in w]
    answers = [case.checked(frozenset(w["Value"]), w.get("Costs", [])) for w in printed]
    optimal = report["Models"].get("Optimal", len(answers))
    return answers[len(answers) - optimal :]


@pytest.mark.parametrize("host", ["solve", *HOSTS])
@pytest.mark.parametrize("seed", range(30, 36))
def test_on_the_command_line(seed, host, tmp_path):
    calculus = ["allen", "point"][seed % 2]
    case = Case(seed, calculus, costs=seed > 30)
    program = tmp_path / "program.lp"
    program.write_text("\n".join(case.steps()))
    options = [program, "0", "--opt-mode=optN", "--outf=2", *OPTIONS[seed % 2]]
    if host == "solve":
        result = cli("solve", "-C", calculus, *options)
    else:
        encoded = tmp_path / "encoded.lp"
        encoded.write_text(qcprop.encode(calculus, pairs="mentioned"))
        result = HOSTS[host](encoded, *options)
    assert_same(answers_printed(case, result.stdout), case.optimal_answers())


def best(program, calculus="allen", *options):
    control, attachment = attached(calculus, *options, pairs="mentioned")
    ground(control, program)
    return best_of(control, attachment)


def best_of(control, attachment):
    with control.solve(yield_=True) as handle:
        return [(model.cost, dict(attachment.times(model))) for model in handle][-1]


TALK = "element(talk). &require{ start(talk) } >= 2. &require{ duration(talk) } = 3. "


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        ("&cost{ end(talk) }. &cost{ end(talk) } :- element(talk).", [5]),
        ("&cost{ end(talk) }. &cost{ (3-2)*end(talk)@0 }.", [5]),
        ("&cost{ end(talk), a }. &cost{ end(talk), b }.", [10]),
        ("&cost{ W*end(talk), W : W = 1..3 }.", [30]),
        ("&cost{ end(talk)@1; max(end(talk)-4, 0)*7@ -1 }.", [5, 7]),
        ("&cost{ 2*end(talk) - 2*start(talk) + 1 }. :~ element(X). [4,X]", [11]),
        ("&cost{ 2*max(0, 9-start(talk)) }. &cost{ end(talk) }.", [12]),
        ("{ element(walk) }. &cost{ end(walk) - start(talk) }. :- element(walk).", [0]),
    ],
)
def test_what_counts(costs, expected):
    cost, _ = best(TALK + costs)
    assert list(filter(None, cost)) == list(filter(None, expected))


def test_an_equal_cost_of_a_later_step_counts_once():
    control, attachment = attached("allen", pairs="mentioned")
    ground(control, TALK + "&cost{ end(talk) }.")
    assert best_of(control, attachment)[0] == [5]
    ground(control, "&cost{ end(talk) }. &cost{ start(talk) }.", "later")
    assert best_of(control, attachment)[0] == [7]


def test_costs_go_with_clingos_minimize_constraints():
    control, attachment = attached("allen", pairs="mentioned")
    ground(control, TALK + "{ p }. &cost{ end(talk) }. :~ p. [1]")
    assert best_of(control, attachment)[0] == [5]
    control.remove_minimize()
    with control.solve(yield_=True) as handle:
        assert [model.cost for model in handle] == [[], []]
    ground(control, "&cost{ max(0, 6-start(talk)) }. :~ not p. [1]", "later")
    assert best_of(control, attachment) == ([0], {"talk": (6, 9)})


def test_an_absent_element_makes_a_comparison_false_either_way():
    control, _ = attached("allen", pairs="mentioned")
    ground(
        control,
        """#external element(walk). #show early/0. #show late/0.
        early :- &holds{ end(walk) } < 5. late :- &holds{ end(walk) } >= 5.""",
    )
    for is_present, expected in ((False, [""]), (True, ["early", "late"]), (False, [""])):
        control.assign_external(clingo.parse_term("element(walk)"), is_present)
        with control.solve(yield_=True) as handle:
            assert sorted(" ".join(map(str, m.symbols(shown=True))) for m in handle) == expected


@pytest.mark.parametrize("atom", ["&cost{ z }", "&require{ z }"])
def test_a_theory_of_the_programs_own_keeps_its_atom(atom):
    name = atom[: atom.index("{")]
    program = f"#theory own {{ t {{ }}; {name}/0 : t, head }}. {atom}."
    assert best(program + "element(talk). &time{ start(talk) } = 4.") == ([], {"talk": (4, 5)})


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("&require{ start(talk) + end(talk) } <= 9.", "-:2: in &require"),
        ("&require{ duration(talk) } >= duration(walk).", "the difference of two"),
        ("&require{ 2*start(talk) } <= 9.", "the difference of two"),
        ("&require{ 3 } <= 9.", "the difference of two"),
        ("&require{ start(talk) * end(talk) } <= 9.", "cannot be multiplied"),
        ("&require{ start(talk) / 2 } <= 9.", "is no whole number and no time"),
        ("&require{ end(talk) + end(walk) } <= end(walk).", "the difference of two"),
        ("&require{ start(tlak) } >= end(walk).", "-:2: unknown element tlak"),
        ("p :- &holds{ end(talk) }.", "-:2: in &holds{end(talk)}, a comparison must follow"),
        ("p :- &require{ end(talk) } < 3.", "use &holds in a body"),
        ("&holds{ end(talk) } < 3.", "use &require in a head"),
        ("p :- &cost{ end(talk) }.", "&cost can stand only in the head"),
        ("&cost{ 2*-end(talk) }.", "put a space before the sign"),
        ("&cost{ end(talk) + end(walk) }.", "-:2: in &cost"),
        ("&cost{ max(0, end(talk)) + 1 }.", "a &cost of its own"),
        ("&cost{ 5 }.", "into #minimize"),
        ("&cost{ end(talk), x@2 }.", "the priority belongs to the first term"),
        ("&cost{ -2*max(0, end(talk)) }.", "may not be negative"),
        ("&cost{ max(1, end(talk)) }.", "one argument of max must be 0"),
        ("&cost{ end(talk)@high }.", "high is no whole number"),
        ("&cost{ end(tlak) }.", "-:2: unknown element tlak"),
        ("&cost{ -end(talk)@3 }.", "the cost at priority 3 has no least value"),
        ("&cost{ end(talk) }. &cost{ start(walk) }.", "has no least value"),
        ("&cost{ 1000000*max(0, end(talk)+5000) }.", "is 5005000000, which is beyond the 32"),
        ("&cost{ 2**30*end(talk) }.", "use smaller ones"),
    ],
)
def test_solve_says_what_is_wrong(rule, message):
    result = cli("solve", "-C", "allen", input=f"{TALK} element(walk).\n{rule}\n")
    assert result.returncode == 65
    assert message in result.stderr
    assert "Answer" not in result.stdout


@pytest.mark.parametrize("option", ["--project", "--enum-mode=brave", "--opt-mode=enum"])
def test_a_mode_that_would_miss_the_best_schedule_is_refused(option):
    with pytest.raises(qcprop.QcpropError, match="&cost does not go with"):
        best(TALK + "&cost{ end(talk) }.", "allen", option)


def test_costs_on_two_calculi_are_refused():
    program = "element((x;y),a). &cost(x){ duration(a) }. &cost(y){ duration(a) }."
    with pytest.raises(qcprop.QcpropError, match="only one calculus can have costs"):
        best(program, {"x": "allen", "y": "allen"})


def test_a_misspelt_element_in_a_comparison_gets_a_warning():
    result = cli("solve", "-C", "allen", input=f"{TALK}\nlate :- &holds{{ end(tlak) }} > 3.\n")
    assert "-:2: unknown element tlak" in result.stderr
    assert "late" not in result.stdout
