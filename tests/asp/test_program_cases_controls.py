"""Controls share no state, and nothing that reaches one is ignored."""

import clingo
import pytest
from helpers.support import assert_same, grounded, models, python

import qcprop

TWO_PLUGINS = """
import clingo, qcprop
from clingo.script import enable_python

enable_python()
CYCLE = "element(1..4). constraint(X,lt,X+1) :- X = 1..3. constraint(4,lt,1)."
PROGRAMS = [
    qcprop.encode("point", "gen3") + "element(1..2).",
    qcprop.encode("point", "native", "mentioned") + CYCLE,
    qcprop.encode({"t": "point", "s": "rcc5"}) + "element((s;t),1..2).",
    qcprop.encode("point", "gen3") + CYCLE,
    "a.",
]
"""
ONE_BY_ONE = """
for program in PROGRAMS:
    control = clingo.Control()
    control.add(program)
    control.ground([("base", [])])
    print(control.solve())
"""
ALL_AT_ONCE = """
controls = [clingo.Control() for _ in PROGRAMS]
for control, program in zip(controls, PROGRAMS):
    control.add(program)
for control in controls[:-1]:
    qcprop_register(control)
for control in controls:
    control.ground([("base", [])])
    print(control.solve())
"""
AS_TREES = """
from clingo import ast
bystander = clingo.Control()
for program in PROGRAMS:
    control = clingo.Control()
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(program, builder.add)
    control.ground([("base", [])])
    print(control.solve())
bystander.ground([("base", [])])
"""
AS_EXECUTABLES = """
class Stock(clingo.Application):
    pass
bystander = clingo.Control()
for program in PROGRAMS:
    with open("p.lp", "w") as file:
        file.write(program)
    print({10: "SAT", 20: "UNSAT", 30: "SAT"}[clingo.clingo_main(Stock(), ["p.lp", "--outf=3"])])
bystander.ground([("base", [])])
"""


@pytest.mark.parametrize(
    "driver", [ONE_BY_ONE, ALL_AT_ONCE, AS_TREES, AS_EXECUTABLES], ids=range(4)
)
def test_each_control_gets_the_engine_of_its_own_program(write, driver):
    result = python(write("run.py", TWO_PLUGINS + driver))
    assert result.stderr == ""
    assert result.stdout.split() == ["SAT", "UNSAT", "SAT", "UNSAT", "SAT"]


def test_no_syntax_tree_is_kept_until_python_exits():
    script = """import gc, clingo.ast, qcprop
qcprop.encode({"t": "point"})
gc.collect()
print(sum(isinstance(thing, clingo.ast.AST) for thing in gc.get_objects()))"""
    assert python("-c", script).stdout == "0\n"


@pytest.mark.parametrize(
    "command", [["compare", "--engines=native"], ["check", "--engine=gen0"]], ids=str
)
def test_no_module_of_the_current_folder_is_run(write, tmp_path, command):
    for name in ("json", "pickle", "clingo", "qcprop", "threading"):
        write(f"{name}.py", "open('was-run', 'w')")
    (tmp_path / "bin").mkdir()
    script = write("bin/run.py", "import sys, qcprop.cli\nsys.exit(qcprop.cli._run())")
    result = python(script, *command, write("p.lp", "element(1..30)."), "-C", "point")
    assert result.stderr == ""
    assert "satisfiable" in result.stdout or "consistent" in result.stdout
    assert not (tmp_path / "was-run").exists()


SETUPS = [*((engine, "all") for engine in qcprop.ENGINES), ("native", "mentioned")]
CHAIN = "element(1..3). constraint(1,lt,2). constraint(2,lt,3). #show true/3."


def add_facts(control, *facts):
    with control.backend() as backend:
        for fact in facts:
            backend.add_rule([backend.add_atom(clingo.parse_term(fact))])


@pytest.mark.parametrize("solves_first", [False, True])
@pytest.mark.parametrize("grounds_again", [False, True])
@pytest.mark.parametrize(("engine", "pairs"), SETUPS)
@pytest.mark.parametrize(
    "facts",
    [
        ["constraint(3,lt,1)"],
        ["element(4)", "constraint(4,lt,2)", "constraint(4,eq,2)", "pair(4,1)"],
        ["pair(3,1)"],
    ],
)
def test_the_backend_adds_what_a_program_would(facts, engine, pairs, grounds_again, solves_first):
    at_once = grounded(CHAIN + ". ".join(facts) + ".", "point", engine, pairs=pairs)
    control = grounded(CHAIN, "point", engine, pairs=pairs)
    if solves_first:
        control.solve()
    for fact in facts:
        add_facts(control, fact)
    if grounds_again:
        control.add("next", [], "")
        control.ground([("next", [])])
    assert_same(models(control), models(at_once))
    assert_same(models(control), models(at_once))


@pytest.mark.parametrize("engine", ["gen0", "gen3", "native"])
def test_the_backend_serves_named_calculi(engine):
    program = "element((s;t),1..3). constraint(t,1,lt,2). constraint(t,2,lt,3)."
    control = grounded(program, {"s": "rcc5", "t": "point"}, engine, ["--project", "--eq=0"])
    add_facts(control, "constraint(s,3,pp,1)")
    assert control.solve().satisfiable
    add_facts(control, "constraint(t,3,lt,1)")
    assert control.solve().unsatisfiable


@pytest.mark.parametrize("engine", ["gen0", "gen3", "native"])
@pytest.mark.parametrize(
    ("fact", "message"),
    [
        ("constraint(1,gt,2)", "would widen"),
        ("constraint(1,no,3)", "unknown relation no"),
        ("constraint(1,lt,9)", "unknown element 9"),
        ("true(3,lt,1)", r"cannot derive true\(3,lt,1\)"),
    ],
)
def test_a_faulty_atom_from_the_backend_is_named(engine, fact, message):
    def add_and_solve():
        add_facts(control, fact)
        control.solve()

    control = grounded(CHAIN, "point", engine)
    control.solve()
    with pytest.raises(qcprop.QcpropError, match=message):
        add_and_solve()


def test_the_backend_cannot_name_a_pair_whose_atoms_depend_on_a_condition():
    control = grounded("element(1..2). { pair(1,2) }.", "point", pairs="mentioned")
    add_facts(control, "constraint(2,lt,1)")
    with pytest.raises(qcprop.QcpropError, match="only under a condition"):
        control.solve()


@pytest.mark.parametrize(("engine", "pairs"), SETUPS)
def test_the_backend_may_read_any_true_atom(engine, pairs):
    control = grounded(CHAIN, "point", engine, pairs=pairs)
    expected = models(control)
    with control.backend() as backend:
        backend.add_rule([], [backend.add_atom(clingo.parse_term("true(3,lt,1)"))])
    assert_same(models(control), expected)


@pytest.mark.parametrize("engine", ["gen0", "native"])
def test_a_constraint_that_clingo_has_forgotten_is_not_ignored_when_it_returns(engine):
    control = grounded(CHAIN + "{ constraint(3,lt,1) }. :- constraint(3,lt,1).", "point", engine)
    control.solve()
    control.add("next", [], "constraint(3,lt,1).")
    with pytest.raises(qcprop.QcpropError, match="an earlier step"):
        control.ground([("next", [])])


@pytest.mark.parametrize(("engine", "pairs"), SETUPS)
def test_a_theory_atom_from_the_backend_holds(engine, pairs):
    def require(x, relation, y):
        with control.backend() as backend:
            name = backend.add_theory_term_symbol(clingo.parse_term(f"require({x},{y})"))
            entry = backend.add_theory_element([backend.add_theory_term_string(relation)], [])
            backend.add_rule([backend.add_theory_atom(name, [entry])])

    control = grounded(CHAIN, "point", engine, pairs=pairs)
    require(1, "lt", 3)
    assert len(models(control)) == 1
    require(3, "lt", 1)
    assert models(control) == []


@pytest.mark.parametrize("engine", qcprop.ENGINES)
def test_a_late_attach_is_named(engine):
    control = clingo.Control(["--warn=none"])
    control.add(CHAIN + "constraint(3,lt,1).")
    control.ground([("base", [])])
    qcprop.attach(control, "point", engine)
    with pytest.raises(qcprop.QcpropError, match="call attach before grounding"):
        control.solve()
    control.ground([("base", [])])
    assert control.solve().unsatisfiable
