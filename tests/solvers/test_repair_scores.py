"""Repairs by branch and cut, against brute force on concrete points and intervals."""

import random
import signal
import subprocess
import sys
import time
from functools import cache
from itertools import combinations, product

import pytest
from helpers import oracle
from helpers.support import interruptible_cli, python

import qcprop
from qcprop.solvers._context import Context
from qcprop.solvers._solver import Solver
from qcprop.solvers._weights import whole_weights
from qcprop.solvers.repair import _cutting_turns

highspy = pytest.importorskip("highspy", reason="needs the extra highs")

THREE = ["b", "bi", "eq"]
SIX = [*THREE, "d", "di", "m mi o oi s si f fi"]
WEIGHTS = {
    "unit": [1],
    "mixed": [0, 1, 2, 3, 5, 8, qcprop.HARD],
    "fractions": [0.25, 0.1, 1.7],
    "nearly equal": [2**31 - 1, 2**31 - 2, 2**31 - 3],
    "far apart": [1, 2, 2**31 - 1, 2**31 - 2],
}


@pytest.fixture
def no_wait(monkeypatch):
    """Branch and cut gets its first turn after the first round of hitting sets."""
    monkeypatch.setattr(_cutting_turns, "_WAIT_WITH_SMALL_CORES", 0)
    monkeypatch.setattr(_cutting_turns, "_WAIT_WITH_MEDIUM_CORES", 0)


@cache
def all_scenarios(calculus, size):
    elements = list(map(str, range(size)))
    return list(oracle.scenarios(qcprop.Network(calculus).calculus, elements, []))


def least_cost(network):
    """None if there is no repair."""
    identity = network.calculus.identity
    constraints = network.constraints
    stated = {frozenset((c.x, c.y)) for c in constraints}
    others = [p for p in combinations(network.elements, 2) if frozenset(p) not in stated]
    default = network.default or network.calculus.relations
    cost = min(
        sum(c.weight for c in constraints if scenario.get((c.x, c.y), identity) not in c.relations)
        if all(scenario[pair] in default for pair in others)
        else qcprop.HARD
        for scenario in all_scenarios(network.calculus.name, len(network.elements))
    )
    return None if cost == qcprop.HARD else cost


def random_network(calculus, size, weights, seed):
    """With several rows on a pair and in both directions, missing pairs, loops and a default."""
    chance = random.Random(seed)
    table = qcprop.Network(calculus).calculus
    relations = table.relations

    def label():
        return chance.sample(relations, chance.randint(1, len(relations) // 2 + 1))

    some = label()[:2]
    default = [*some, *table.converse(some)] if seed % 3 == 0 else None
    network = qcprop.Network(calculus, elements=range(size), default=default)
    for _ in range(chance.randint(size, size * size)):
        x, y = chance.sample(range(size), 2)
        network.add(x, label(), y, weight=chance.choice(weights))
    network.add(0, label(), 0, weight=chance.choice(weights))
    return network


def scored(events, classes, seed, misled=0.3):
    """By the manual's recipe. The events truly follow each other in the order of their numbers."""
    chance = random.Random(seed)
    network = qcprop.Network("allen")
    for x, y in combinations(range(events), 2):
        score = {name: round(chance.gauss(0, 50)) for name in classes}
        score[chance.choice(classes[1:]) if chance.random() < misled else "b"] += 200
        ranked = sorted(classes, key=score.get, reverse=True)
        for rank in range(1, len(ranked)):
            gap = score[ranked[rank - 1]] - score[ranked[rank]]
            network.add(x, " ".join(ranked[:rank]), y, weight=gap)
        network.add(x, " ".join(ranked), y, weight=qcprop.HARD)
    return network


def by_branch_and_cut_alone(network):
    """The least cost. No other search helps, so it must find each repair and each bound itself."""
    from qcprop.solvers.repair._branch_and_cut import BranchAndCut

    context = Context(network.name, time_limit=60)
    weights, unit = whole_weights(network)
    solver = Solver(network, context, facts=False)
    rows = set(range(len(network.constraints) + len(network.bounds)))
    search = BranchAndCut(network, weights, context)
    search.grant(10**9)
    cost = sum(weights.values())
    cores = []
    while (dropped := search.improve(cost, cores)) is not None:
        solver.assume(rows)
        solver.retract(dropped)
        core = solver.core()
        if core is None:
            cost = sum(weights[row] for row in dropped)
        else:
            assert network.bounds
            cores.append(core)
    assert search.lower_bound == cost
    return cost * unit


def assert_optimal(network, cost):
    result = qcprop.repair(network)
    if cost is None:
        assert result.status == "inconsistent"
        return
    assert result.status == "optimal"
    assert result.cost == result.lower_bound == pytest.approx(cost, rel=0, abs=1e-9)
    assert qcprop.check(result.network)
    assert float(by_branch_and_cut_alone(network)) == result.cost


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize(("calculus", "size"), [("point", 5), ("allen", 3), ("cardinal", 3)])
@pytest.mark.usefixtures("no_wait")
def test_the_optimum_is_that_of_brute_force(calculus, size, weights):
    for seed in range(12):
        network = random_network(calculus, size, WEIGHTS[weights], seed)
        assert_optimal(network, least_cost(network))


@pytest.mark.parametrize("classes", [THREE, SIX])
@pytest.mark.usefixtures("no_wait")
def test_scores_against_brute_force(classes):
    network = scored(4, classes, seed=1, misled=0.7)
    assert_optimal(network, least_cost(network))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.usefixtures("no_wait")
def test_a_relaxation_with_a_gap_against_rc2(seed):
    network = qcprop.generate("allen", "A", 7, d=6, label_size=3, seed=seed)
    assert_optimal(network, qcprop.repair(network, method="fcte", covering="beta").cost)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.usefixtures("no_wait")
def test_bounds_on_times_against_brute_force(seed):
    chance = random.Random(seed)
    network = random_network("point", 4, [1, 2, 3, 7], 3 * seed + 1)
    windows = [(x, chance.randrange(3), chance.randint(1, 9)) for x in network.elements]
    for x, low, weight in windows:
        network.bound(x, time=(low, low + 1), weight=weight)
        network.bound(x, time=(0, 3), weight=qcprop.HARD)
    constraints = network.constraints

    def cost(times):
        at = dict(zip(network.elements, times, strict=True))
        total = sum(weight for x, low, weight in windows if not low <= at[x] <= low + 1)
        for c in constraints:
            relation = "lt" if at[c.x] < at[c.y] else "gt" if at[c.x] > at[c.y] else "eq"
            total += 0 if relation in c.relations else c.weight
        return total

    assert_optimal(network, min(map(cost, product(range(4), repeat=4))))


@pytest.mark.parametrize("fault", ["wrong duals", "infeasible", "gives up"])
def test_a_wrong_answer_of_the_library_gives_no_wrong_optimum(monkeypatch, fault):
    chance = random.Random(0)

    class Faulty(highspy.Highs):
        def getSolution(self):
            solution = super().getSolution()
            if fault == "wrong duals":
                solution.row_dual = [dual + chance.gauss(0, 2) for dual in solution.row_dual]
            return solution

        def getModelStatus(self):
            if fault == "wrong duals" or chance.random() < 0.5:
                return super().getModelStatus()
            statuses = highspy.HighsModelStatus
            return statuses.kInfeasible if fault == "infeasible" else statuses.kUnknown

    monkeypatch.setattr(highspy, "Highs", Faulty)
    for seed in range(10):
        network = random_network("point", 4, [1, 2, 3], seed)
        assert_optimal(network, least_cost(network))


def test_an_infeasible_relaxation_is_pruned_by_its_dual_ray():
    import numpy as np

    from qcprop.solvers.repair._cuts import Separator
    from qcprop.solvers.repair._integer_program import IntegerProgram
    from qcprop.solvers.repair._linear_program import LinearProgram

    cycle = qcprop.Network("point", [(1, "lt", 2), (2, "lt", 3), (3, "lt", 1)])
    deadline = Context(cycle.name).deadline
    program = IntegerProgram(cycle, {0: 1, 1: 1, 2: 1}, deadline)
    relaxation = LinearProgram(program, deadline)
    nothing_dropped = program.costs == 0
    cuts = Separator(program, deadline).violated_cuts(nothing_dropped.astype(np.float64))
    relaxation.add_cuts(cuts)
    assert relaxation.solve(nothing_dropped, cutoff=3).bound == 3
    assert relaxation.solve(program.costs >= 0, cutoff=3).bound == 1


@pytest.mark.parametrize(("events", "classes"), [(24, THREE), (14, SIX)])
def test_scores_on_all_pairs_are_proved_optimal(events, classes):
    network = scored(events, classes, seed=1)
    result = qcprop.repair(network, time_limit=60)
    assert (result.status, result.statistics.strategy) == ("optimal", "branch-and-cut")
    assert oracle.consistent_by_sat(result.network)
    network.bound(0, start=(0, 10**6))
    dated = qcprop.repair(network, time_limit=60)
    assert (dated.status, dated.cost) == ("optimal", result.cost)


@pytest.mark.parametrize("classes", [THREE, SIX])
@pytest.mark.usefixtures("no_wait")
def test_the_optimum_is_the_same_without_the_library(monkeypatch, classes):
    network = scored(7, classes, seed=2, misled=0.6)
    result = qcprop.repair(network)
    assert result.statistics.strategy == "branch-and-cut"
    monkeypatch.setitem(sys.modules, "highspy", None)
    without = qcprop.repair(network)
    assert without.statistics.strategy != "branch-and-cut"
    assert (without.status, without.cost) == ("optimal", result.cost)


@pytest.mark.usefixtures("no_wait")
def test_a_repair_that_runs_out_of_time_names_the_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.warns(qcprop.QcpropWarning, match=r"qcprop\[highs\]"):
        assert qcprop.repair(scored(20, THREE, 1, misled=0.67), time_limit=2).status == "unknown"


def test_other_repairs_do_not_import_the_library():
    script = """
import sys, qcprop
qcprop.repair(qcprop.Network("point", [(1, "lt", 2), (2, "lt", 3), (3, "lt", 1)]))
qcprop.repair(qcprop.generate("allen", "A", 20, d=12, seed=3))
print({"highspy", "numpy"} & set(sys.modules))"""
    assert python("-c", script).stdout == "set()\n"


def test_a_time_limit_gives_the_best_repair_so_far():
    result = qcprop.repair(scored(26, SIX, 1, misled=0.83), time_limit=3)
    assert result.status == "unknown"
    assert result.lower_bound < result.cost
    assert result.statistics.seconds < 10
    assert qcprop.check(result.network)


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_stops_it(tmp_path):
    qcprop.write_networks(scored(26, SIX, 1, misled=0.83), tmp_path / "scores.csv")
    with interruptible_cli(
        "repair", tmp_path / "scores.csv", "-Callen", stderr=subprocess.PIPE, text=True
    ) as run:
        time.sleep(3)
        run.send_signal(signal.SIGINT)
        assert run.wait(timeout=10) == 130
        assert "Traceback" not in run.stderr.read()
