"""Reading the text of logic programs, with clingo itself as the oracle."""

import random

import clingo
import pytest
from helpers.support import cli, python, witnesses

import qcprop
from qcprop.syntax._facts import Limit, facts

LIMIT = Limit(("element",), 1000, "elements")

TERMS = [
    *("a", "n", "-3", "0", "_b", "c'", "1+n", "f(n,a)", "n(n)", "(1,a)", "f( g(1) )", "(a,)"),
    *("(a;b)", "( n ; 2 )", "(1..n)", "(-1..0)", "f(1;2,3)", "(a)", "-a"),
    *('"é"', '"%* a."', '"n"', r'"\"*%"', '"#include \\"x\\"."', '"@f(1..9)"'),
]
GAPS = [
    *("", "", "", " ", "\n", "\r\n", "% é. element(x).\n", "%* element(x). *%", '%* " *%'),
    *("%* a %* element(x). *%\nelement(y). *%", "%* % *% element(x).\n*%", "#! element(x).\n"),
]
RULES = [
    *(":~ element(X). [1@2,X]", "#external e. % why\n [true]", "#show element/1.", "other(1)."),
    *("p(X) :- element(X).", "{ q(X) : element(X) } = 1.", "r(element(1)).", "-element(z)."),
]


def random_program(seed, extras):
    chance = random.Random(seed)
    tokens = ["#const n = 2."]
    for _ in range(8):
        x, r, y = chance.choices(TERMS, k=3)
        choices = [["element(", x, ")", "."], ["constraint(", x, ",", r, ",", y, ")", "."]]
        tokens += [*chance.choice(choices), chance.choice(extras)]
    return "".join(chance.choice(GAPS) + token for token in tokens)


@pytest.mark.parametrize("among_rules", [False, True])
def test_the_facts_are_those_that_clingo_grounds(among_rules):
    for seed in range(150):
        text = random_program(seed, RULES if among_rules else ["", "#show.", "#program base."])
        control = clingo.Control(["--warn=none"])
        control.add(text)
        control.ground([("base", [])])
        expected = {
            (name, tuple(map(str, atom.symbol.arguments)))
            for name, arity in (("element", 1), ("constraint", 3))
            for atom in control.symbolic_atoms.by_signature(name, arity)
        }
        found = facts(text, "p.lp", ["element/1", "constraint/3"], LIMIT, among_rules=among_rules)
        assert {(name, terms) for _, name, terms in found} == expected, text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("element(\ncafé).", "3: 'é' is not ASCII"),
        ("%* a %* b *%", "2: this comment never ends"),
        ('element("a).', "2: a malformed string"),
        ("element(b)", "2: the final dot is missing"),
        ("element(b,\n,c).", "3: syntax error"),
        ("element(X).", "2: unsafe variables"),
        ("element(f(@print(1))).", "2: @print calls a script"),
        ('#include "other.lp".', "2: expected facts"),
        ('#show a #include "other.lp".', "2: #include is not followed"),
        ("#script (python)\nopen('ran', 'w')\n#end.", "2: expected facts"),
        ("element((1..9999,1..9999)).", "2: expands past the limit"),
        ("element((" + "(1;2)," * 30 + "1)).", "2: expands past the limit"),
        ("element(1..2**30).", "2: the ends of a range must be numbers"),
        ("element(" + "1+" * 5000 + "1;2).", "2: nested deeper"),
    ],
    ids=lambda value: value[:30],
)
def test_the_fact_reader_refuses(write, tmp_path, text, message):
    write("other.lp", "element(b).")
    with pytest.raises(qcprop.QcpropError) as error:
        qcprop.read_network(write("n.lp", f"element(a).\n{text}"), "point")
    assert f"n.lp:{message}" in str(error.value)
    assert not (tmp_path / "ran").exists()


def test_the_fact_reader_allows_any_space_between_facts():
    found = facts("p(a).\u00a0\np(b).\f", "n.lp", ["p/1"], LIMIT)
    assert found == [(1, "p", ("a",)), (2, "p", ("b",))]


def test_the_fact_reader_takes_carriage_returns_alone_as_line_ends():
    assert facts("% heading\rp(a).\r", "n.lp", ["p/1"], LIMIT) == [(2, "p", ("a",))]


def test_plain_facts_are_checked_without_clingo(write):
    write("n.lp", 'element(f(1)). %* c *% element("é").\nconstraint(f(1),(lt;eq),"é").')
    script = """import sys, qcprop
print(len(qcprop.read_network("n.lp", "point").constraints), "clingo" in sys.modules)"""
    assert python("-c", script).stdout == "1 False\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a.\nelement(café).".encode(), "p.lp:2: 'é' is not ASCII"),
        ("a.\nelement(café).".encode("latin-1"), "p.lp:2: a byte that is neither ASCII nor UTF-8"),
        ("a.\n\u00a0b.".encode(), "p.lp:2: '\\xa0' is not ASCII"),
        ("a.".encode("utf-8-sig"), "p.lp:1: clingo cannot read a byte order mark"),
    ],
)
@pytest.mark.parametrize("file", ["p.lp", "main.lp"])
def test_solve_names_a_byte_that_is_not_ascii(write, file, content, message):
    write("p.lp", content)
    write("main.lp", '#include "p.lp".')
    result = cli("solve", file, "-C", "point")
    assert result.returncode == 65
    assert message in result.stderr


@pytest.mark.parametrize(
    "inert",
    [
        "%* %* é *% #show. #include <incmode>. :- true(1,no,1). *%",
        '#script (python)\nx = "é #show. #include <incmode>. true(1,no,1)"\n#end.',
        ':- "é #show. #include <incmode>. true(1,no,1)" = 1.',
    ],
)
def test_solve_sees_no_directive_where_clingo_sees_none(inert):
    result = cli("solve", "-C", "point", "--outf=2", input=f"element(1). {inert}")
    assert witnesses(result) == [{"element(1)", "true(1,eq,1)"}]
    assert result.stderr == ""


def test_solve_reads_included_files(write):
    write("main.lp", 'element(f(1..3)).\n#include %* why *% "rules.lp".')
    write(
        "rules.lp", '#include "main.lp". #show element/1.\n:- element(f(1)),\n true (f(1),lt,f(3)).'
    )
    result = cli("solve", "main.lp", "-C", "point", "--pairs=mentioned", "--outf=2")
    assert witnesses(result) == [{"element(f(1))", "element(f(2))", "element(f(3))"}]
    assert "rules.lp:3: true(f(1),lt,f(3)) is always false" in result.stderr
    write("rules.lp", "a.\nconstraint(f(1),lt,f(2)).\nconstraint(f(1),lt,f(4)).\nb.")
    assert "rules.lp:3: unknown element f(4)" in cli("solve", "main.lp", "-C", "point").stderr


def test_a_warning_is_about_the_calculus_that_the_atom_names():
    program = "element((t;u),1..2).\n:- true(t,1,lt,2).\n:- true(u,1,lt,2)."
    result = cli("solve", "-C", "t=point", "-C", "u=rcc5", input=program)
    (warning,) = result.stderr.splitlines()
    assert "-:3: true(u,1,lt,2) has the unknown relation lt" in warning
