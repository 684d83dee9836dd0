"""Theory atoms that are valid, but may not mean what their author thinks."""

import pytest
from helpers.support import cli, grounded, models

import qcprop


def solve(write, program, *options, calculus="allen"):
    return cli("solve", write("p.lp", program), "-C", calculus, "-V0", *options)


SHIFTS = """
element(day). element(night) :- staff > 3.
&require(day,night){ m } :- element(night).
handover :- &holds(day,night){ m }.
alone :- not &holds(night,day){ mi }.
#show handover/0. #show alone/0.
"""


@pytest.mark.parametrize("how", ["--pairs=mentioned", "--pairs=all", "--engine=gen0"])
@pytest.mark.parametrize(("staff", "answer"), [(2, "alone"), (5, "handover")])
def test_holds_is_false_for_an_element_that_this_instance_lacks(write, how, staff, answer):
    result = solve(write, SHIFTS, how, "-c", f"staff={staff}", "0")
    assert result.stdout.split() == [answer, "SATISFIABLE"]
    assert result.stderr == ""


def test_a_misspelt_element_in_holds_gets_a_warning(write):
    program = SHIFTS + "late :- &holds(nihgt,day){ bi; mi }. #show late/0."
    result = solve(write, program, "-c", "staff=5")
    assert result.stdout.split() == ["handover", "SATISFIABLE"]
    (warning,) = result.stderr.splitlines()
    assert "p.lp:7: unknown element nihgt" in warning
    assert "did you mean night" in warning
    assert solve(write, program, "-c", "staff=5", "--warn=none").stderr == ""


@pytest.mark.parametrize("atom", ["&require(day,nihgt){ m }", "&time{ end(nihgt) } < 9"])
def test_a_misspelt_element_in_a_head_is_an_error(write, atom):
    result = solve(write, f"{SHIFTS}{atom}.", "-c", "staff=5")
    assert result.returncode == 65
    assert "p.lp:7: unknown element nihgt" in result.stderr


@pytest.mark.parametrize(
    ("engine", "pairs"), [("gen0", "all"), ("native", "all"), ("native", "mentioned")]
)
def test_an_element_cannot_come_after_holds_was_false_for_it(engine, pairs):
    program = "element(1). p :- &holds(1,2){ lt; eq; gt }. #show p/0. #program more. element(2)."
    with pytest.warns(qcprop.QcpropWarning, match="unknown element 2"):
        control = grounded(program, "point", engine, pairs=pairs)
    assert models(control) == [set()]
    with pytest.raises(qcprop.QcpropError, match=r"element\(2\)"):
        control.ground([("more", [])])


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("&time{ duration(X) } = 2-X :- element(X).", "every duration is at least 1"),
        ("&time{ duration(X) } < X :- element(X).", "every duration is at least 1"),
        ("&time{ start(X) - end(X) } >= 0 :- element(X).", "every duration is at least 1"),
        ("&time{ end(X) - end(Y) } >= 1 :- element(X), element(Y), X <= Y.", "its term is 0"),
        ("&require(X,Y){ b; bi } :- element(X), element(Y).", "relates an element to itself"),
        ("constraint(X,(b; bi),Y) :- element(X), element(Y).", "relates an element to itself"),
        ("&require(1,2){ R : relation(R), R = 0 }.", "lists no relation"),
        (":- element(X), element(Y), not &holds(X,Y){ b; bi }.", "relates an element to itself"),
        (":- element(X), element(Y), &holds(X,Y){ eq; o }.", "always holds"),
    ],
)
def test_the_atom_that_leaves_no_answer_is_named(write, rule, cause, pairs):
    program = f"element(1..2).\n&time{{ start(1) }} >= 0.\n{rule}"
    result = solve(write, program, f"--pairs={pairs}")
    assert result.returncode == 20
    (warning,) = result.stderr.splitlines()
    assert "p.lp:3: " in warning
    assert cause in warning


@pytest.mark.parametrize(
    ("rules", "status"),
    [
        ("{ next(X,Y) } :- element(X), element(Y). &require(X,Y){ m } :- next(X,Y).", 10),
        ("{ cut(0..2) } = 1. &time{ duration(1) } <= D :- cut(D).", 10),
        ("constraint(1,(b; equals),1). :- element(1).", 20),
        ("&require(X,X){ eq; b } :- element(X). :- element(1).", 20),
        ("early(X,Y) :- element(X), element(Y), &holds(X,Y){ b }. :- element(1).", 20),
    ],
)
def test_a_harmless_constant_atom_gets_no_warning(write, rules, status):
    result = solve(write, f"element(1..2). {rules}")
    assert (result.returncode, result.stderr) == (status, "")


TOO_LONG = """
element(wash; dry). &require(wash,dry){ b; m }.
&time{ duration(wash) } = 40. &time{ duration(dry) } = 50. &time{ end(dry) } <= 60.
#show.
"""


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
def test_a_negative_time_without_a_lower_bound_gets_a_warning(write, pairs):
    result = solve(write, TOO_LONG, f"--pairs={pairs}", "0")
    (warning,) = result.stderr.splitlines()
    assert "start(wash) is -" in warning
    _, remedy = warning.split(" add ")
    assert solve(write, f"{TOO_LONG} {remedy}.").returncode == 20


def test_the_remedy_for_a_negative_time_names_the_calculus(write):
    program = "element(t,(p;q)). &time(t){ at(q) } <= 3. &time(t){ at(q) - at(p) } >= 8."
    _, remedy = solve(write, program, calculus="t=point").stderr.split(" add ")
    assert solve(write, f"{program} {remedy}.", calculus="t=point").returncode == 20


@pytest.mark.parametrize(
    "more",
    [
        "&time{ start(wash) } >= -100.",
        "&time{ start(dry) } = -44.",
        "&time{ end(wash) } <= 0.",
        "&time{ end(dry) } >= 60. &time{ start(dry) - start(wash) } <= 45.",
    ],
)
def test_a_negative_time_that_is_meant_gets_no_warning(write, more):
    result = solve(write, TOO_LONG + more)
    assert "time(wash,-" in result.stdout
    assert result.stderr == ""


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("p :- &require(t,1,2){ b }.", "&require can stand only in the head"),
        ("&holds(t,1,2){ b }.", "&holds can stand only in the body"),
        ("p :- &time(t){ end(1) } < 4.", "&time can stand only in the head"),
    ],
)
def test_a_named_atom_in_the_wrong_part_of_a_rule(write, rule, message):
    result = solve(write, f"element(t,1..2).\n{rule}", calculus="t=allen")
    assert result.returncode == 65
    assert "p.lp:2:" in result.stderr
    assert message in result.stderr
