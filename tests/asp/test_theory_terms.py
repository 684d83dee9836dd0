"""Terms in theory atoms mean what they mean to clingo, whether the core or Python reads them."""

import random

import clingo
import pytest
from helpers.support import cli, grounded

import qcprop
from qcprop import _core
from qcprop.asp._layer import layers_of
from qcprop.asp._theory_reader import TheoryReader

OPERATORS = ("+", "-", "*", "/", "\\", "&", "?", "^")


def expression(chance, depth):
    """It has few parentheses, so that precedence matters."""
    if depth == 0:
        return chance.choice(["1", "2", "3", "7", "(-2)", "(~4)", "2**3", "2**(-1)"])
    left = expression(chance, depth - 1)
    right = expression(chance, chance.randrange(depth))
    text = f"{left} {chance.choice(OPERATORS)} {right}"
    return f"({text})" if chance.random() < 0.3 else text


def value_for_clingo(text):
    control = clingo.Control(["--warn=none"])
    control.add(f"value({text}).")
    control.ground()
    values = [atom.symbol.arguments[0].number for atom in control.symbolic_atoms]
    return values[0] if values else None


def schedule(program, calculus, pairs):
    control = clingo.Control()
    attachment = qcprop.attach(control, calculus, pairs=pairs)
    control.add(program)
    control.ground()
    with control.solve(yield_=True) as handle:
        return attachment.times(handle.model())


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
def test_arithmetic_is_that_of_clingo(pairs):
    chance = random.Random(0)
    values = {text: value_for_clingo(text) for text in (expression(chance, 3) for _ in range(200))}
    defined = [(text, value) for text, value in values.items() if value is not None]
    assert len(defined) > 100
    program = "".join(
        f"element(p({i},{value})). &time{{ at(p({i},{text})) }} = {text}."
        for i, (text, value) in enumerate(defined)
    )
    expected = {f"p({i},{value})": (value,) for i, (_, value) in enumerate(defined)}
    assert schedule(program, "point", pairs) == expected


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
@pytest.mark.parametrize(
    ("atom", "cause"),
    [
        ("&time{ at(p(1)) } = 7/0", "division by zero"),
        ("&time{ at(p(7\\0)) } = 1", "division by zero"),
        ("&time{ at(p(1)) } = 65536*65536", "32 bits"),
        ("&time{ at(p(65536*65536+1)) } = 1", "32 bits"),
        ("&time{ at(p(1)) } = 3**2000000000", "32 bits"),
        ("&time{ at(p(1)) } = noon/2", "no whole number"),
    ],
)
def test_arithmetic_without_a_value_is_an_error(atom, cause, pairs):
    result = cli("solve", "-Cpoint", f"--pairs={pairs}", input=f"element(p(1)).\n{atom}.")
    assert result.returncode == 65
    assert ":2: " in result.stderr
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("atom", "advice", "mended"),
    [
        ("&time{ at(p(1)) } >=-5", "a space before the sign", "&time{ at(p(1)) } >= -5"),
        ("&time{ at(p(1)) } = 2*-3", "a space before the sign", "&time{ at(p(1)) } = 2* -3"),
        ("&time{ at(p(1..2)) } = 4", "as in I = 1..9", "&time{ at(p(I)) } = 4 :- I = 1..2"),
    ],
)
def test_what_a_theory_term_cannot_say_gets_advice(atom, advice, mended):
    assert advice in cli("solve", "-Cpoint", input=f"element(p(1..2)). {atom}.").stderr
    assert cli("solve", "-Cpoint", input=f"element(p(1..2)). {mended}.").returncode in (10, 30)


@pytest.mark.parametrize("base", ["#x", "#o", "#b", "d"])
def test_a_number_beyond_32_bits_is_refused_in_every_base(base):
    def solve(number, *, as_option):
        text = format(number, base).replace("f", "F")
        options = ["-c", f"n={text}"] if as_option else []
        program = f"element(p). &time{{ at(p) }} = {'n' if as_option else text}. #show."
        return cli("solve", "-Cpoint", "-V0", *options, input=program)

    for as_option in (False, True):
        assert solve(2**30, as_option=as_option).stdout.startswith(f"time(p,{2**30})")
        refused = solve(2**32 + 9, as_option=as_option)
        assert refused.returncode == 65
        assert "32 bits" in refused.stderr


ELEMENTS = [
    *("a", "_b", "c'", "0", "17", "-4", "-n", "-f(1)", "f(g(1),x)", "(1,2)", "(a,)", "()"),
    *('"s"', '"two words"', '""', r'"q\"q"', r'"b\\s"', r'"l\nl"', '"é"', "#inf", "#sup"),
    *("f(-3)", "f(2*3-1)", "f(7/2)", "2147483647", "-2147483647"),
]
SPELLINGS = {
    "allen": ["b", "m", "eq", "di", "before", "met_by", '"B"', '"overlaps"'],
    "point": ["lt", "eq", "gt", '"<"'],
}
COORDINATES = {"allen": ["start", "end"], "point": ["at"]}


def random_rule(chance, calculus, name):
    x, y = chance.choices(ELEMENTS, k=2)
    prefix = f"{name}," if name else ""
    label = ";".join(chance.choices(SPELLINGS[calculus], k=chance.randrange(4)))
    kind = chance.randrange(3)
    if kind == 0:
        return f"&require({prefix}{x},{y}){{ {label} }} :- on."
    if kind == 1:
        return f"seen :- &holds({prefix}{x},{y}){{ {label} }}."
    first, second = chance.choices(COORDINATES[calculus], k=2)
    terms = [f"{first}({x})", f"{first}({x}) - {second}({y})"]
    if calculus == "allen":
        terms.append(f"duration({x})")
    comparison = chance.choice(["<=", ">=", "=", "!=", "<", ">"])
    number = chance.choice(["0", "1", "-5", "2*3+1", "4-9", "9/2", "2147483647", "-2147483647"])
    sides = [(term, number) for term in terms]
    if x != y:
        sides.append((f"{first}({x})", f"{second}({y}) + {number}"))
    left, right = chance.choice(sides)
    word = chance.choice(["time", "require", "holds"])
    atom = f"&{word}{f'({name})' if name else ''}{{ {left} }} {comparison} {right}"
    return f"seen :- {atom}." if word == "holds" else f"{atom} :- on."


def random_program(seed, calculi):
    chance = random.Random(seed)
    lines = ["{ on }."]
    for name, calculus in calculi.items():
        lines += [f"element({f'{name},' if name else ''}{x})." for x in ELEMENTS]
        lines += [random_rule(chance, calculus, name) for _ in range(300)]
    return "\n".join(lines)


def atoms_read(program, calculi):
    control = grounded(program, calculi.get(None) or calculi, pairs="mentioned")
    return {
        name: (sorted(layer.theory.relation_atoms()), sorted(layer.theory.time_atoms(), key=str))
        for name, layer in layers_of(control).items()
    }


@pytest.mark.filterwarnings("ignore::qcprop.QcpropWarning")
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "calculi", [{None: "allen"}, {None: "point"}, {"day": "allen", "clock": "point"}], ids=str
)
def test_the_core_and_python_read_the_same_atoms(calculi, seed, monkeypatch):
    program = random_program(seed, calculi)
    left_to_python = []
    read = TheoryReader.read

    def counting_read(self, numbers, *arguments):
        left_to_python.extend(numbers)
        return read(self, numbers, *arguments)

    monkeypatch.setattr(TheoryReader, "read", counting_read)
    by_both = atoms_read(program, calculi)
    count = sum(len(relations) + len(times) for relations, times in by_both.values())
    assert 0 < len(left_to_python) < 0.8 * count

    # The core leaves every atom to Python if it knows no element.
    language = _core.TheoryLanguage
    monkeypatch.setattr(_core, "TheoryLanguage", lambda **how: language(**{**how, "elements": []}))
    left_to_python.clear()
    assert atoms_read(program, calculi) == by_both
    assert len(left_to_python) >= count


def test_no_python_runs_for_a_plain_atom(monkeypatch):
    monkeypatch.delattr(TheoryReader, "read")
    program = """
    element(task(1..9)).
    &require(task(I),task(I+1)){ b; m } :- I = 1..8.
    &time{ duration(task(I)) } = 2*I :- I = 1..9.
    early(X,Y) :- element(X), element(Y), X != Y, &holds(X,Y){ b; m }.
    """
    theory = layers_of(grounded(program, "allen", pairs="mentioned"))[None].theory
    assert (len(theory.relation_atoms()), len(theory.time_atoms())) == (8 + 9 * 8, 9)
