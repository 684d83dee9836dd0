"""Networks with bounds on times, against brute force over small integers and against z3."""

import random
from itertools import combinations, permutations, product

import pytest
from helpers.times import (
    ALLEN,
    KINDS,
    TESTS,
    items_of,
    satisfies,
    schedules,
    timed_networks,
    value,
)
from hypothesis import given, settings

import qcprop


@settings(max_examples=80)
@given(timed_networks())
def test_check_bounds_minimal_and_realize(network):
    name = network.calculus.name
    expected = list(schedules(network, items_of(network)))
    found = qcprop.bounds(network)
    assert bool(found) == bool(qcprop.check(network)) == bool(expected)
    if not expected:
        assert qcprop.realize(network).status == qcprop.minimal(network).status == "inconsistent"
        return
    for x, kind in product("xyz", KINDS[name]):
        values = [value(kind, schedule[x]) for schedule in expected]
        assert found.bounds[x][kind] == (min(values), max(values))
    assert qcprop.realize(network).shapes in expected
    least = qcprop.minimal(network).network
    scenario = qcprop.check(network, scenario=True).scenario
    for x, y in permutations("xyz", 2):
        occurring = {r for r, test in TESTS[name].items() for s in expected if test(*s[x], *s[y])}
        assert set(least.label(x, y)) == occurring
        assert scenario[x, y] in occurring


@settings(max_examples=40)
@given(timed_networks())
def test_explain_and_repair(network):
    name = network.calculus.name
    items = items_of(network)
    costs = (
        sum(item.weight for item in items if not satisfies(name, schedule, item))
        for schedule in schedules(network, [])
    )
    repaired = qcprop.repair(network)
    assert repaired.cost == min(costs)
    assert len(repaired.instead) == len(repaired.dropped)
    assert any(schedules(network, items_of(repaired.network)))
    result = qcprop.explain(network)
    assert bool(result) == (repaired.cost == 0)
    if not result:
        assert not any(schedules(network, result.conflict))
        assert any("but" in line or "case" in line for line in result.arguments[0])


def relations_in(name, schedule):
    return tuple(
        next(r for r, test in TESTS[name].items() if test(*schedule[x], *schedule[y]))
        for x, y in combinations(schedule, 2)
    )


@settings(max_examples=40)
@given(timed_networks())
def test_redundant_and_scenarios(network):
    name = network.calculus.name
    expected = list(schedules(network, items_of(network)))
    found = [
        tuple(scenario[pair] for pair in combinations("xyz", 2))
        for scenario in qcprop.scenarios(network)
    ]
    assert sorted(found) == sorted({relations_in(name, schedule) for schedule in expected})
    assert qcprop.count_scenarios(network) == len(found)
    result = qcprop.redundant(network)
    assert bool(result) == bool(expected)
    if not expected:
        return
    assert result.network.bounds == network.bounds
    kept = items_of(result.network)
    assert list(schedules(network, kept)) == expected
    for position in range(len(result.network.constraints)):
        assert list(schedules(network, kept[:position] + kept[position + 1 :])) != expected


@pytest.mark.parametrize(
    "bounds",
    [
        [("x", "duration", (None, 5))],
        [("x", "duration", (None, 4))],
        [("x", "duration", (None, 7)), ("y", "duration", (4, None))],
        [("x", "start", (0, 0)), ("y", "end", (None, 5))],
        [("x", "start", (0, 0)), ("y", "end", (None, 4))],
        [("x", "start", (0, 20)), ("y", "start", (3, None)), ("x", "start", (None, 6))],
        [("x", "start", (9, 9)), ("y", "start", (3, None))],
        [("x", "start", (9, 9)), ("y", "start", (6, None))],
        [("x", "start", (3, None)), ("x", "start", (None, 2))],
        [("x", "end", (0, 0))],
    ],
    ids=str,
)
def test_bounds_with_just_enough_room_or_too_little(bounds):
    """Such bounds are left out if they can exclude nothing, unless the strategy is forced."""
    network = qcprop.Network("allen", elements="xyz")
    for x, kind, ends in bounds:
        network.bound(x, **{kind: ends})
    fitting = 0
    for scenario in qcprop.scenarios(qcprop.Network("allen", elements="xyz")):
        dated = qcprop.Network("allen", scenario.constraints)
        for x, kind, ends in bounds:
            dated.bound(x, **{kind: ends})
        fits = bool(qcprop.check(dated, strategy="endpoints"))
        assert bool(qcprop.check(dated)) == fits
        fitting += fits
    assert qcprop.count_scenarios(network) == fitting


def test_a_date_that_excludes_nothing_lifts_the_limit_on_a_default():
    network = qcprop.Network("allen", elements=range(1501), default="b bi")
    network.bound(0, start=1200)
    assert qcprop.check(network)
    network.bound(1, start=1201)
    with pytest.raises(qcprop.QcpropError, match="limit is 1,500 elements"):
        qcprop.check(network)


def random_network(seed):
    """Some ends stay open, and some labels are disjunctive."""
    choose = random.Random(seed)
    network = qcprop.generate("allen", "A", 7, d=2, label_size=4, seed=seed)
    for x in choose.choices(network.elements, k=6):
        kind = choose.choice(KINDS["allen"])
        low = choose.randrange(1, 30) if kind == "duration" else choose.randrange(-50, 50)
        ends = choose.choice([(low, low + 20), (low, None), (None, low)])
        network.bound(x, **{kind: ends})
    return network


@pytest.mark.parametrize("seed", range(12))
def test_bounds_against_z3(seed):
    z3 = pytest.importorskip("z3")
    network = random_network(seed)
    times = {x: z3.Ints(f"start{x} end{x}") for x in network.elements}
    solver = z3.Solver()
    solver.add([start < end for start, end in times.values()])
    for c in network.constraints:
        solver.add(z3.Or([ALLEN[r](*times[c.x], *times[c.y]) for r in c.relations]))
    for bound in network.bounds:
        low, high = bound.range
        term = value(bound.bound, times[bound.x])
        solver.add(True if low is None else term >= low, True if high is None else term <= high)

    def possible(*conditions):
        return solver.check(*conditions) == z3.sat

    found = qcprop.bounds(network)
    assert bool(found) == possible()
    for x, ranges in found.bounds.items():
        for kind, ends in ranges.items():
            for sign, end in zip((1, -1), ends, strict=True):
                term = sign * value(kind, times[x])
                if end is None:
                    assert possible(term < -10_000)
                else:
                    assert possible(term == sign * end)
                    assert not possible(term < sign * end)


def test_a_conflict_of_dates_in_words():
    kings = qcprop.Network("allen", [("father", "b", "son")])
    kings.bound("father", start=(1200, 1210), duration=(35, None))
    kings.bound("son", start=(None, 1230))
    assert qcprop.explain(kings).arguments[0] == (
        "it is given that father starts no earlier than 1200",
        "it is given that father lasts at least 35, so father ends no earlier than "
        "1200 + 35 = 1235",
        "it is given that father before son, so son starts no earlier than 1235 + 1 = 1236",
        "but it is given that son starts no later than 1230",
    )


def test_a_conflict_of_durations_in_words():
    day = qcprop.Network("allen", [("talk", "eq", "slot")])
    day.bound("talk", duration=60)
    day.bound("slot", duration=45)
    lines = qcprop.explain(day).arguments[0]
    assert "at least 0 + 60 = 60 after slot starts" in lines[1]
    assert lines[-1] == "but it is given that slot lasts at most 45"


def test_a_case_split_in_words():
    day = qcprop.Network("allen", [("talk", "b m mi bi", "lunch")])
    day.bound("talk", start=10, end=13)
    day.bound("lunch", start=12, end=14)
    lines = qcprop.explain(day).arguments[0]
    assert sum(line.startswith("if talk") for line in lines) == 2
    assert sum(line.startswith("  but") for line in lines) == 2


def test_a_default_counts():
    day = qcprop.Network("allen", default="b m mi bi")
    for talk in "abc":
        day.bound(talk, start=(0, None), end=(None, 9), duration=(3, None))
    assert qcprop.bounds(day).bounds["a"] == {"start": (0, 6), "end": (3, 9), "duration": (3, 3)}
    day.bound("d", start=(0, 8))
    assert not qcprop.check(day)


@pytest.mark.parametrize("size", [2**58, 2**63, 10**30])
def test_sums_do_not_overflow(size):
    def check_chain():
        chain = qcprop.Network("allen", [(1, "m", 2), (2, "m", 3)])
        for x in (1, 2, 3):
            chain.bound(x, duration=size)
        qcprop.check(chain)

    with pytest.raises(qcprop.QcpropError, match="too large"):
        check_chain()


def test_large_numbers_through_a_long_search():
    """The potentials pass their limit many times."""
    unit = 2**54
    day = qcprop.Network("allen", default="b m mi bi")
    for talk in range(6):
        day.bound(talk, start=(0, None), end=(None, 6 * unit - 1), duration=unit)
    assert not qcprop.check(day)


@pytest.mark.parametrize(
    "question",
    [
        qcprop.closure,
        lambda network: qcprop.check(network, engine="gen0"),
        lambda network: qcprop.check(network, strategy="matrix"),
        lambda network: qcprop.repair(network, method="fcte"),
        lambda network: qcprop.realize(network, method="lazy"),
    ],
)
def test_nothing_ignores_the_bounds(question):
    network = qcprop.Network("allen", [("a", "eq", "b")])
    network.bound("a", duration=1)
    with pytest.raises(qcprop.QcpropError, match="cannot take"):
        question(network)


def test_a_reason_says_that_an_interval_has_a_length():
    network = qcprop.Network("allen", [("flight", "b m", "stay")])
    network.bound("flight", start=(5, None))
    network.bound("stay", start=(None, 5))
    assert "flight lasts at least 1, as every interval" in "\n".join(
        qcprop.explain(network).arguments[0]
    )
