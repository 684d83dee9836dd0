"""What a caller may do to a control between its steps."""

import clingo
import pytest
from helpers.support import assert_same, grounded, models

import qcprop

WAYS = [("gen0", "all"), ("gen3", "all"), ("native", "all"), ("native", "mentioned")]
each_way = pytest.mark.parametrize(("engine", "pairs"), WAYS)

# No two wishes go together, which core boosting finds before the search.
WISHES = """
element(p; q). wish(lt; eq; gt).
met(R) :- wish(R), &holds(p,q){ R }.
:~ wish(R), not met(R). [1,R]
#show met/1.
"""


def answers_with_costs(control):
    found = []
    control.solve(on_model=lambda model: found.append((str(model), tuple(model.cost))))
    return found


@each_way
@pytest.mark.parametrize("solves_first", [False, True])
def test_a_removed_objective_is_gone(engine, pairs, solves_first):
    control = grounded(WISHES, "point", engine, pairs=pairs)
    if solves_first:
        assert answers_with_costs(control)[-1][1] == (2,)
    control.remove_minimize()
    assert_same(answers_with_costs(control), [(f"met({r})", ()) for r in ("lt", "eq", "gt")])


@each_way
@pytest.mark.parametrize("solves_first", [False, True])
def test_an_objective_that_replaces_another_counts_alone(engine, pairs, solves_first):
    program = f"{WISHES} #program other. :~ not met(gt). [5,gt] :~ not met(eq). [3,eq]"
    control = grounded(program, "point", engine, pairs=pairs)
    if solves_first:
        control.solve()
    control.remove_minimize()
    control.ground([("other", [])])
    assert answers_with_costs(control)[-1] == ("met(gt)", (3,))


def add_directive(control, term, entries, guard=None):
    with control.backend() as backend:
        name = backend.add_theory_term_symbol(clingo.parse_term(term))
        terms = [backend.add_theory_term_symbol(clingo.parse_term(entry)) for entry in entries]
        elements = [backend.add_theory_element([entry], []) for entry in terms]
        if guard is None:
            backend.add_theory_atom(name, elements, 0)
        else:
            comparison, number = guard
            operand = backend.add_theory_term_number(number)
            backend.add_theory_atom_with_guard(name, elements, comparison, operand, 0)


READ = "element(p; q). #show. #show R : relation(R), &holds(p,q){ R }."


@each_way
@pytest.mark.parametrize("atom", ["require", "holds"])
def test_each_step_heeds_its_directives(engine, pairs, atom):
    control = grounded(READ, "point", engine, pairs=pairs)
    left = {"lt", "eq", "gt"}
    for label in (["lt", "eq"], ["lt", "gt"], ["eq"]):
        add_directive(control, f"{atom}(p,q)", label)
        left &= set(label)
        assert_same(models(control), [frozenset([relation]) for relation in left])


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
def test_each_step_heeds_its_directives_on_times(pairs):
    control = grounded(f"{READ} &time{{ at(q) }} = 5.", "point", pairs=pairs)
    steps = [((">=", 5), ["eq", "gt"]), ((">", 5), ["gt"]), (("<", 6), [])]
    for guard, left in steps:
        add_directive(control, "time", ["at(p)"], guard)
        assert_same(models(control), [frozenset([relation]) for relation in left])


@pytest.mark.parametrize("pairs", ["all", "mentioned"])
def test_directives_count_after_a_solve_call_that_went_past_the_hooks(pairs):
    control = grounded(READ, "point", pairs=pairs)
    control.solve()
    add_directive(control, "require(p,q)", ["lt", "eq"])
    control.ground([])
    assert clingo.Control.solve(control).satisfiable
    add_directive(control, "require(p,q)", ["gt"])
    assert models(control) == []


@each_way
@pytest.mark.parametrize(
    "fault", ["&require(p,nobody){ lt }.", "&require(p,q){ soon }.", "constraint(p,soon,q)."]
)
def test_a_control_is_spent_after_a_faulty_step(engine, pairs, fault):
    control = grounded(f"{READ} #program bad. {fault}", "point", engine, pairs=pairs)
    with pytest.raises(qcprop.QcpropError, match="unknown"):
        control.ground([("bad", [])])
    for call in (lambda: control.ground([]), control.solve):
        with pytest.raises(qcprop.QcpropError, match=r"is spent.*earlier error: unknown"):
            call()


@pytest.mark.filterwarnings("error::qcprop.QcpropWarning")
@each_way
def test_a_control_is_spent_after_any_exception_in_a_step(engine, pairs):
    step = "#program more. &require(p,q){ lt }. odd :- &holds(p,nobody){ lt }."
    control = grounded(f"{READ} {step}", "point", engine, pairs=pairs)
    with pytest.raises(qcprop.QcpropWarning):
        control.ground([("more", [])])
    with pytest.raises(qcprop.QcpropError, match="is spent"):
        control.solve()


def test_a_control_outlives_a_call_that_changed_nothing():
    control = clingo.Control(["0"])
    qcprop.attach(control, "point")
    control.add(READ)
    with pytest.raises((qcprop.QcpropError, RuntimeError), match="base"):
        control.solve()
    control.ground()
    assert len(models(control)) == 3
