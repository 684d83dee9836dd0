"""Ground programs, as the input of `solve` and as its output."""

import clingo
import pytest
from helpers.support import assert_same, cli, models, python, witnesses

import qcprop

CYCLE = """element(a;b;c).
constraint(a,b,b). constraint(b,b,c). constraint(c,b,a).
ok.
#show ok/0.
"""
GROUNDED = [engine for engine in qcprop.ENGINES if engine not in ("gen3", "native")]
CHOICES = """element(1..3). { constraint(1,lt,2); constraint(1,eq,2) }. constraint(3,gt,2).
#show true/3. #show constraint/3."""
OWN_CALCULUS = """relation(eq;ne). table(eq,R,R) :- relation(R). table(ne,eq,ne).
table(ne,ne,(eq;ne)). element(1..3). #show true/3."""

AUXILIARIES = """element("#p"; "#delayed(1)"). { p(1..2,1..2) } = 2. { q(1..2) }.
some(X) :- p(X,_).
a(X) :- q(X), q(1), a(Y) : p(X,Y), Y < X.
b(X) :- some(X), #count { Y : b(Y); 3 : q(2) } >= 1.
c(X) : q(X) :- some(1)."""


def read_back(text):
    control = clingo.Control(["0", "--warn=none"])
    control.add(text)
    control.ground([("base", [])])
    return models(control)


@pytest.mark.parametrize(
    ("program", "options"),
    [
        *((CHOICES, ["-C", "point", f"--engine={engine}"]) for engine in GROUNDED),
        (CHOICES, ["-C", "point", "--engine=gen0", "--default=lt eq gt"]),
        ("element(1..2).", ["-C", "point", "--engine=gen0"]),
        (OWN_CALCULUS, ["--engine=gen0"]),
        (AUXILIARIES, ["-C", "point", "--engine=gen1", "--fast-exit"]),
    ],
)
def test_the_text_of_a_ground_program_has_the_same_answers(program, options):
    expected = witnesses(cli("solve", *options, "0", "--outf=2", input=program))
    assert len(expected) > 1
    result = cli("solve", *options, "--text", input=program)
    assert result.stderr == ""
    assert_same(read_back(result.stdout), expected)


def test_theory_atoms_keep_their_meaning_in_aspif_and_are_refused_in_text():
    program = """element(1..2). { a }. &require(1,2){ lt; eq } :- a. b :- &holds(1,2){ lt }.
    #show a/0. #show b/0."""
    solve = ["solve", "-C", "point", "--engine=gen0"]
    ground = cli(*solve, "--output=intermediate", input=program).stdout
    result = python("-m", "clingo", "--mode=clasp", "0", "--outf=2", input=ground)
    assert sorted("".join(sorted(atoms)) for atoms in witnesses(result)) == ["", "", "a", "ab", "b"]
    result = cli(*solve, "--text", input=program)
    assert result.returncode == 65
    assert "use --output=intermediate" in result.stderr


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
def test_the_text_without_the_table_is_readable(pairs):
    result = cli("solve", "-C", "allen", "-o", "text", f"--pairs={pairs}", input=CYCLE)
    assert "lacks the table" in result.stderr
    assert read_back(result.stdout)  # the cycle is consistent without the table


@pytest.mark.parametrize(
    ("options", "prints_program"),
    [
        (["--preserve-facts=all"], False),
        (["--output-debug=none"], False),
        (["--mode=clingo"], False),
        (["--tex"], True),
        (["--pre"], True),
        (["-o", "reify"], True),
        (["--output=intermediate"], True),
        (["--mode", "GRINGO"], True),
    ],
)
def test_only_a_printed_program_is_said_to_lack_the_table(options, prints_program):
    result = cli("solve", "-C", "allen", *options, input=CYCLE)
    assert ("lacks the table" in result.stderr) == prints_program
    assert ("UNSATISFIABLE" in result.stdout) != prints_program


@pytest.mark.parametrize("mode", [["--mode=clasp"], ["--mode", "CLASP"]])
def test_clasp_mode_is_refused(mode):
    ground = python("-m", "clingo", "--mode=gringo", input=CYCLE).stdout
    result = cli("solve", "-C", "allen", *mode, input=ground)
    assert result.returncode == 65
    assert "--mode=clasp" in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize("how", ["file", "pipe", "include", "compare"])
@pytest.mark.parametrize(
    "program", [CYCLE, "element(1;2). constraint(1,b,2). :- true(1,b,2).", "&holds(a,b){ b }."]
)
def test_aspif_is_refused(write, how, program):
    theory = "#theory t { r { }; &holds/2 : r, any }."
    ground = python("-m", "clingo", "--mode=gringo", input=theory + program).stdout
    write("ground.lp", ground)
    arguments = {
        "file": ["solve", "ground.lp"],
        "pipe": ["solve"],
        "include": ["solve", write("main.lp", '#include "ground.lp".')],
        "compare": ["compare", "ground.lp", "--engines=native"],
    }
    result = cli(*arguments[how], "-C", "allen", input=ground)
    assert result.returncode == (2 if how == "compare" else 65)
    assert ":1: this is a ground program (aspif)" in result.stderr
    assert "SATISFIABLE" not in result.stdout.upper()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("smodels", "1 2 0 0\n0\n2 ok\n0\nB+\n0\nB-\n1\n0\n1\n"),
        ("DIMACS", "c one clause\np cnf 1 1\n1 0\n"),
        ("OPB", "* #variable= 1 #constraint= 1\n+1 x1 >= 1;\n"),
    ],
)
def test_the_other_formats_of_clasp_are_named(name, text):
    result = cli("solve", "-C", "allen", input=text)
    assert result.returncode == 65
    assert f"ground program ({name})" in result.stderr


@pytest.mark.parametrize("text", ["asp.", "asp :- a.", "1\n{ a } 1.", "c :- p.\np."])
def test_a_program_that_begins_like_a_ground_one_is_solved(text):
    assert cli("solve", "-C", "point", input=f"{text} element(1).").returncode in (10, 30)
