"""Questions that local changes answer, against z3 and against the complete search alone."""

import random

import pytest
from helpers.timelines import Z3, opposite, timeline
from helpers.times import ALLEN, items_of

import qcprop


@pytest.fixture(params=[(0, False), (0, True), (1, False), (1, True), (3, True)], ids=str)
def kind(request):
    others, dates = request.param
    return {"others": others, "dates": dates}


def test_redundant(kind):
    network = timeline(25, 1, **kind)
    oracle = Z3(network)
    kept = items_of(network)
    for row in reversed(network.constraints):
        rest = [item for item in kept if item != row]
        if not oracle.can_hold([*rest, opposite(row.x, row.relations, row.y)]):
            kept = rest
    assert items_of(qcprop.redundant(network).network) == kept


def test_ask_and_its_reasons(kind):
    network = timeline(25, 2, **kind)
    oracle = Z3(network)
    items = items_of(network)
    questions = [(x, "b m", x + gap) for x in range(0, 16, 4) for gap in (1, 9)]
    for answer in qcprop.ask(network, questions, why=True).answers:
        x, y = answer.x, answer.y
        possible = {r for r in ALLEN if oracle.can_hold([*items, qcprop.Constraint(x, (r,), y)])}
        assert set(answer.possible) == possible
        if answer.answer == "yes":
            assert oracle.is_minimal_conflict(answer.because, [opposite(x, ("b", "m"), y)])
        if answer.answer == "no":
            assert oracle.is_minimal_conflict(answer.because, [qcprop.Constraint(x, ("b", "m"), y)])


def test_bounds(kind):
    network = timeline(25, 3, **kind)
    oracle = Z3(network)
    items = items_of(network)
    found = qcprop.bounds(network).bounds
    for x in random.Random(3).sample(network.elements, 6):
        for name, (low, high) in found[x].items():

            def reaches(least, most, x=x, name=name):
                return oracle.can_hold([*items, qcprop.Bound(x, name, (least, most))])

            assert reaches(None, -10_000 if low is None else low)
            assert reaches(10_000 if high is None else high, None)
            assert low is None or not reaches(None, low - 1)
            assert high is None or not reaches(high + 1, None)


def test_conflicts_are_minimal_and_leave_a_consistent_rest(kind):
    network = timeline(230, 4, wrong=0.04 * (1 + kind["others"]), **kind)
    oracle = Z3(network)
    conflicts = qcprop.explain(network, all=True).conflicts
    assert conflicts
    assert all(map(oracle.is_minimal_conflict, conflicts))
    used = {item for conflict in conflicts for item in conflict}
    assert oracle.can_hold([item for item in items_of(network) if item not in used])


@pytest.mark.parametrize("dates", [False, True])
@pytest.mark.parametrize("others", [0, 1])
def test_each_answer_is_that_of_the_complete_search(others, dates):
    def answers(strategy):
        network = timeline(210, 5, others=others, dates=dates)
        faulty = timeline(210, 5, others=others, dates=dates, wrong=0.01)
        small = timeline(14, 5, others=others, dates=dates)
        repaired = qcprop.repair(faulty, strategy=strategy)
        assert qcprop.check(repaired.network, strategy="endpoints")
        questions = [(x, "b", x + 5) for x in range(0, 200, 20)]
        return (
            repaired.cost,
            qcprop.ask(network, questions, strategy=strategy).answers,
            qcprop.minimal(small, strategy=strategy).network,
            qcprop.bounds(small, strategy=strategy).bounds,
        )

    assert answers("auto") == answers("endpoints")
