"""Several solve calls on one control, each against brute force."""

import clingo
import pytest
from helpers.steps import expected, grow
from helpers.support import assert_same, grounded, models
from hypothesis import given, settings
from hypothesis import strategies as st

import qcprop


@pytest.mark.parametrize("engine", qcprop.ENGINES)
@pytest.mark.parametrize("options", [[], ["-t2"], ["--sat-prepro=2"]], ids=str)
@settings(max_examples=6)
@given(st.sampled_from(["point", "rcc5", "tc6"]), st.data())
def test_growing_programs(engine, options, name, choices):
    grow(choices.draw, name, engine, options)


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
