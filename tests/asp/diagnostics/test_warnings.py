"""The warnings of `solve` about constraint/3 and true/3, and the lines in its errors."""

import re

import pytest
from helpers.support import cli

# Line 1 of each program.
START = "element(a;c;d). p(a,c). q(c,d). r(a,c). {maybe}.\n"


def warnings(program, *options, calculus=("-C", "allen")):
    result = cli("solve", *calculus, *options, input=program)
    assert result.returncode in (0, 10, 20, 30), result.stderr
    return [line for line in result.stderr.splitlines() if line.startswith("qcprop: warning")]


def lines(found):
    return [[int(line) for line in re.findall(r"-:(\d+)", warning)] for warning in found]


UNION = "constraint(a,b,c) :- element(a).\nconstraint(a,bi,c) :- element(c)."
RULE = "constraint(X,(b;m),Y) :- p(X,Y).\n"


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        (UNION, [[2, 3]]),
        (UNION + "\nconstraint(X,o,Y) :- r(X,Y).", [[2, 3, 4]]),
        (RULE + "constraint(X,b,Y) :- element(X), element(Y), X < Y.", [[2, 3]]),
        (RULE + "constraint(X,o,Y) :- r(X,Y), maybe.", [[2, 3]]),
        (RULE + "constraint(X,o,Y) :- r(X,Y), not maybe.", [[2, 3]]),
        (RULE + "{ constraint(X,o,Y) : r(X,Y) }.", [[2, 3]]),
        (RULE + "x; constraint(X,o,Y) :- r(X,Y).", [[2, 3]]),
        (RULE + "#sum { 1,X : constraint(X,o,Y) : r(X,Y) } 1.", [[2, 3]]),
        (RULE + "constraint(X,o,Y) :- true(X,b,Y), r(X,Y).", [[2, 3]]),
        (RULE + "constraint(X,o,Y) :- &holds(X,Y){ b }, r(X,Y).", [[2, 3]]),
        (RULE + "constraint(X,o,Y) :- -s(X,Y). -s(a,c).", [[2, 3]]),
        (RULE + "#const k = c. constraint(a,o,k) :- maybe.", [[2, 3]]),
        (RULE + "constraint(c,b,d).\nconstraint(a,b,c).\nconstraint(a,b,d).", [[2, 4]]),
        (RULE + "constraint(a,before,c). constraint(a,m,c).", []),
        (RULE + "constraint(X,(b;m),Y) :- q(X,Y).", []),
        (RULE + "constraint(Y,bi,X) :- r(X,Y).", []),
        (RULE + "constraint(X,b,Y) :- element(X), element(Y), X < Y, not p(X,Y).", []),
        (RULE + "constraint(X,b,Y) :- r(X,Y), #count { Z : element(Z) } > 3.", []),
        (RULE + "constraint(X,b,Y) :- r(X,Y), q(Z,_) : element(Z).", []),
        (RULE + "x :- constraint(a,b,c). not constraint(a,m,c) :- maybe.", []),
        (RULE + "&require(X,Y){ b } :- r(X,Y).", []),
        (RULE + "#program never. constraint(X,b,Y) :- r(X,Y).", []),
        (RULE + "#external constraint(X,o,Y) : r(X,Y).", []),
        (RULE + "#minimize { 1,R : constraint(a,R,c) }.", []),
        (RULE, []),
        ("constraint(X,R,Y) :- p(X,Y), R = (b;m).", []),
        ("{ constraint(X,b,Y); constraint(X,m,Y) } :- p(X,Y).", []),
        ("constraint(a,b,c).\nconstraint(a,m,c).\nconstraint(a,(o;s),c).", []),
    ],
)
def test_rules_that_meet_on_a_pair(rules, expected):
    found = warnings(START + rules)
    assert lines(found) == expected
    assert all("(a,c)" in warning and "&require" in warning for warning in found)


@pytest.mark.parametrize(
    ("rule", "warns"),
    [
        ("x(X,Y) :- true(X,R,Y), X < Y, R != b.", True),
        ("x :- true(X,b,Y), true(Y,b,Z).", True),
        ("x :- q(X,Y), not true(X,b,Y).", True),
        ("x :- not true(c,_,_).", True),
        ("x :- true(a,b,(c;d)).", True),
        ("x :- true(X,b,Y) : q(X,Y).", True),
        ("x :- maybe : true(X,b,Y).", True),
        ("x :- 1 { true(X,b,Y) : q(X,Y) }.", True),
        ("x(M) :- element(X), N = #count { Y : true(X,b,Y) }, M = N+1, M > 1.", True),
        ("{ x(X) : true(X,b,d) }.", True),
        ("x :- maybe, q(X,Y), true(X,b,Y), &holds(X,Y){ b }.", True),
        ("#show x(X,Y) : true(X,b,Y).", True),
        ("#minimize { 1,X : true(X,b,Y), q(X,Y); 2,X : true(X,m,Y) }.", True),
        (":~ true(X,b,Y). [1,X,Y]", True),
        ("x :- pair(X,Z), true(X,b,Y).", True),
        ("x :- true(X,b,Y), pair(X,Y).", False),
        ("x :- true(Y,b,X), constraint(X,_,Y).", False),
        ("x :- true(X,R,Y), p(X,Y).", False),
        ("x :- not true(Y,b,X), r(X,Y).", False),
        ("x :- true(X,R,X).", False),
        ("x :- true(X,R,Y), X != d, Y != d.", False),
        ("x :- true(X,R,Y), X < Y, not q(_,Y).", False),
        ("x :- true(X,b,Y), q(X,Y). constraint(d,bi,c).", False),
        ("x :- true(X,b,Y), q(X,Y), maybe. pair(X,Y) :- q(X,Y), maybe.", False),
        ("x :- true(X,b,Y). pair(X,Y) :- element(X), element(Y).", False),
        ("x :- p(X,_), #count { Y : true(X,b,Y), r(X,Y) } > 0.", False),
        ("#minimize { 1,X : true(X,b,Y), r(X,Y) }.", False),
        ("x :- q(X,Y), &holds(X,Y){ b }. #show true/3.", False),
    ],
)
def test_reading_a_pair_without_atoms(rule, warns):
    found = warnings(f"{START}pair(X,Y) :- p(X,Y).\n{rule}", "--pairs=mentioned")
    assert lines(found) == ([[3]] if warns else [])
    assert all(word in w for w in found for word in ("&holds", "pair/2", "--pairs=all"))


def test_antennas_that_overlap_unmentioned():
    program = """element(hill; market; kiosk). band(1..3).
        constraint(market,pp,hill). constraint(kiosk,pp,market).
        { uses(X,B) : band(B) } = 1 :- element(X).
        clash(X,Y) :- true(X,R,Y), X < Y, R != dr.
        :- clash(X,Y), uses(X,B), uses(Y,B)."""
    (found,) = warnings(program, "--pairs=mentioned", calculus=("-C", "rcc5"))
    assert "-:4: true(X,R,Y)" in found
    assert "(hill,kiosk)" in found
    assert warnings(program, calculus=("-C", "rcc5")) == []


def test_the_one_pair_without_atoms_among_many():
    program = """element(1..200). pair(X,X+1) :- element(X), X != 198.
        :- true(X,m,X+1).
        :- true(X,o,Y), true(Z,s,W)."""
    found = warnings(program, "--pairs=mentioned", "--solve-limit=0")
    assert lines(found) == [[2], [3]]
    assert "(198,199)" in found[0]


def test_an_atom_that_is_written_out_needs_no_script():
    program = f"{START}{COUNTER}z :- true(a,b,d), c = @noisy()."
    assert "-:9: true(a,b,d) is always false" in warnings(program, "--pairs=mentioned")[-1]


def test_a_heuristic_may_range_over_all_pairs_but_not_use_an_alias():
    program = START + "#heuristic true(X,b,Y). [1,true]\n#heuristic true(X,before,Y). [1,true]"
    (found,) = warnings(program, "--pairs=mentioned")
    assert "-:3: true(X,before,Y) has an alias" in found


def test_a_name_that_is_not_utf8(write):
    program = '#const k = "é". element(k;c;d). p(k,c). constraint(X,o,Y) :- p(X,Y).\n' + RULE
    write("p.lp", f"{program}x :- p(X,_), true(X,b,d). y :- true(k,b,c).".encode("latin-1"))
    union, read = warnings("", "p.lp", "--pairs=mentioned", "-q")
    assert "p.lp:1, p.lp:2: these rules" in union
    assert "p.lp:3: true(X,b,d)" in read


def test_named_calculi():
    program = """element((t;u),1..3). name(t;u).
        constraint(t,1,lt,2) :- name(t).
        constraint(u,1,gt,2) :- name(u).
        constraint(N,1,eq,2) :- name(N), N != t. pair(t,2,3).
        x :- true(t,X,lt,X+1).
        y :- true(N,X,lt,X+1)."""
    found = warnings(program, "--pairs=mentioned", calculus=("-C", "t=point", "-C", "u=point"))
    assert lines(found) == [[3, 4], [6]]
    assert "&require(u,X,Y)" in found[0]


STEPS = """element(0).
#program step(t). element(t).
constraint(t-1,b,t) :- element(t).
constraint(t-1,m,t) :- element(t), t > 1.
near(t) :- true(t-1,b,t).
far(t) :- true(0,b,t).
"""
MAIN = """#script (python)
from clingo import Number
def main(control):
    control.ground([("base", [])])
    for t in range(1, control.get_const("imax").number):
        control.ground([("step", [Number(t)])])
        control.solve()
#end."""


@pytest.mark.parametrize("driver", [MAIN, "#include <incmode>."], ids=["main", "incmode"])
@pytest.mark.parametrize(("steps", "expected"), [(2, []), (5, [[3, 4], [6]])])
def test_later_steps_warn_once(driver, steps, expected):
    options = ["--pairs=mentioned", "-c", f"imax={steps}", "-c", f"imin={steps}"]
    assert lines(warnings(STEPS + driver, *options)) == expected


def test_included_files_continue_a_part(write):
    write("first.lp", "\nconstraint(a,b,c) :- maybe.")
    write("unused.lp", "constraint(a,m,c) :- maybe.")
    program = '#include "first.lp".\n#program unused. #include "unused.lp".\n'
    program += "constraint(a,o,c) :- maybe."
    (found,) = warnings(START + program)
    assert "warning: first.lp:2, -:4: these rules" in found
    # clingo agrees on which of the rules are in `base`.
    text = cli("solve", "-C", "allen", "--text", input=START + program).stdout
    assert set(re.findall(r"^constraint\(a,(\w+),c\)", text, re.MULTILINE)) == {"b", "o"}


def test_a_rule_that_loosens_a_network_file(write):
    write("rows.csv", "x,relation,y\na,b,c\n")
    (found,) = warnings(START + RULE, "-", "rows.csv")
    assert "-:2, rows.csv: a rule and a fact" in found


COUNTER = """#script (python)
import clingo
def noisy():
    print("called")
    return clingo.Function("c")
#end.
constraint(a,o,Y) :- Y = @noisy(). x :- true(X,b,Y). #minimize { 1 : x }.
"""


@pytest.mark.parametrize("output", ["--text", "--output=intermediate", "--stats"])
def test_warnings_change_no_output(output):
    options = ["solve", "-C", "allen", "--pairs=mentioned", output]
    program = f"{START}{UNION}\n{COUNTER}pair(c,d) :- maybe. y :- true(X,b,Y), q(X,Y), maybe."
    loud = cli(*options, input=program)
    quiet = cli(*options, "--warn=none", input=program)
    assert lines(line for line in loud.stderr.splitlines() if "-:" in line) == [[2, 3], [10]]
    assert "-:" not in quiet.stderr
    times = re.compile(r"\d+\.\d+s?")
    assert times.sub("", loud.stdout) == times.sub("", quiet.stdout)


@pytest.mark.parametrize(
    ("rules", "error"),
    [
        ("&require(a,c){ b }.\n&require(a,c){ b; befor }.", "-:3: unknown relation befor"),
        ("&require(a,c){ b; m }.\n&require(X,Y){ befor } :- p(X,Y).", "-:3: unknown relation"),
        ("x :- &holds(a,c){ b }.\nx :- s(R),\n not &holds(a,c){ R }. s(no).", "-:4: unknown rel"),
        ("&require(a,c){ b }.\n&require(a,(c;e)){ b }.", "-:3: unknown element e"),
        ("&require(a,c){ b }.\n&require(a,k){ b }. #const k = e.", "-:3: unknown element e"),
        ("x :- &holds(a,c){ b }.\nx :- &holds(a,c){ b : maybe }.", "-:3: the condition maybe"),
        ("&require(a,c){ b; m }.\n&require(a,c){ b, m }.", "-:3: each entry"),
        ("&require(a,c){ b }.\n&require(t,a,c){ b }.", "-:3: &require(t,a,c)"),
    ],
)
def test_an_error_names_the_line_of_its_theory_atom(rules, error):
    result = cli("solve", "-C", "allen", input=START + rules)
    assert result.returncode == 65
    assert error in result.stderr
