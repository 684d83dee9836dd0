"""Several solve calls on one control, each against brute force."""

import clingo
import pytest
from helpers import oracle
from helpers.support import assert_same, grounded, models
from hypothesis import given, settings
from hypothesis import strategies as st

import qcprop


def expected(calculus, elements, constraints):
    if any({x, y} - set(elements) for x, _, y in constraints):
        return []
    return [
        frozenset(f"true({x},{r},{y})" for (x, y), r in scenario.items())
        | {f"true({x},eq,{x})" for x in elements}
        for scenario in oracle.scenarios(calculus, elements, constraints)
    ]


@pytest.mark.parametrize("engine", qcprop.ENGINES)
@pytest.mark.parametrize("options", [[], ["-t2"], ["--sat-prepro=2"]], ids=str)
@settings(max_examples=6)
@given(st.sampled_from(["point", "rcc5", "tc6"]), st.data())
def test_growing_programs(engine, options, name, choices):
    grow(choices.draw, name, engine, options)


def grow(draw, name, engine, options):
    calculus = qcprop.load_calculus(name)
    label = st.lists(st.sampled_from(calculus.relations), min_size=1, max_size=2, unique=True)
    control = grounded("#external element(0). #show true/3.", calculus, engine, options)
    elements, constraints, switches = [0], [], []
    for step, new in enumerate(draw(st.permutations([-1, 1, 2]))):
        text = f"element({new})."
        elements.append(new)
        used = {(x, y) for x, _, y in constraints}
        free = [(x, y) for x in elements for y in elements if x != y and (x, y) not in used]
        for x, y in draw(st.lists(st.sampled_from(free), max_size=2, unique=True)):
            constraints.append((x, draw(label), y))
            switches.append(clingo.Function("on", [clingo.Number(len(switches))]))
            text += f"#external {switches[-1]}. "
            text += f"constraint({x},({';'.join(constraints[-1][1])}),{y}) :- {switches[-1]}."
        control.add(f"step{step}", [], text)
        control.ground([(f"step{step}", [])])
        for _ in range(2):
            with_zero = draw(st.sampled_from([True, True, False]))
            control.assign_external(clingo.parse_term("element(0)"), with_zero)
            values = [draw(st.booleans()) for _ in switches]
            for switch, value in zip(switches, values, strict=True):
                control.assign_external(switch, value)
            held = [c for c, value in zip(constraints, values, strict=True) if value]
            assert_same(models(control), expected(calculus, elements[not with_zero :], held))


@pytest.mark.parametrize("engine", qcprop.ENGINES)
def test_assumptions_and_cores(engine):
    control = grounded("element(1..4). #show true/3.", "point", engine)
    cycle = [clingo.parse_term(f"true({x},lt,{y})") for x, y in ((1, 2), (2, 3), (3, 1))]
    literals = [control.symbolic_atoms[atom].literal for atom in cycle]
    cores = []
    assert not models(control, assumptions=literals, on_core=cores.append)
    assert set(cores[0]) == set(literals)
    path = [(1, ["lt"], 2), (2, ["lt"], 3)]
    point = qcprop.load_calculus("point")
    assert_same(models(control, assumptions=literals[:2]), expected(point, [1, 2, 3, 4], path))
    assert len(models(control)) == 75


@pytest.mark.parametrize("engine", qcprop.ENGINES)
def test_a_later_step_reads_the_relations_of_its_own_elements(engine):
    control = grounded("element(1). #show late/0.", "point", engine)
    control.solve()
    control.add("more", [], "element(2). late :- true(2,gt,1).")
    control.ground([("more", [])])
    assert sorted(map(sorted, models(control))) == [[], [], ["late"]]


def test_a_later_step_cannot_widen_a_disjunction():
    control = grounded("element(1..2). constraint(1,lt,2).", "point")
    control.add("more", [], "constraint(1,gt,2).")
    with pytest.raises(qcprop.QcpropError, match="would widen"):
        control.ground([("more", [])])


@pytest.mark.parametrize("body", ["a", "x, not x"])
def test_an_external_whose_later_rules_the_solver_discards(body):
    found = []
    for engine in ("gen0", "native"):
        control = grounded("element(1..2). { x }. #external a. [free] #show a/0.", "point", engine)
        control.solve()
        control.add("more", [], f"a :- {body}, true(1,(lt;eq),2).")
        control.ground([("more", [])])
        found.append(sorted(map(len, models(control))))
    assert found[0] == found[1]


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
def test_a_known_relation_is_a_fact_that_later_steps_leave_alone(pairs):
    program = "element(1..2). constraint(2,lt,1). #program more. element(3). constraint(3,lt,2)."
    control = grounded(program, "point", pairs=pairs)
    control.solve()
    control.ground([("more", [])])
    assert control.symbolic_atoms[clingo.parse_term("true(3,lt,2)")].is_fact
    assert len(models(control)) == 1
