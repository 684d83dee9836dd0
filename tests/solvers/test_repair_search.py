"""Repairs that need local, core-guided and linear search, against RC2 on another encoding."""

import random

import pytest
from helpers import oracle

import qcprop


def weighted(network, seed, weights):
    choose = random.Random(seed).choice
    result = qcprop.Network(network.calculus)
    for constraint in network.constraints:
        result.add(constraint.x, constraint.relations, constraint.y, weight=choose(weights))
    return result


@pytest.mark.parametrize("weights", [[1], [0, 1, 2, 3], [1, 1, 2, qcprop.HARD], [1, 1000, 10**6]])
@pytest.mark.parametrize("name", ["allen", "rcc8"])
def test_weights(name, weights):
    for seed in range(2):
        plain = qcprop.generate(name, "A", 8, d=7, label_size=2.5, seed=seed)
        network = weighted(plain, seed, weights)
        result = qcprop.repair(network)
        expected = qcprop.repair(network, method="fcte", covering="beta")
        assert (result.status, result.cost) == (expected.status, expected.cost)
        if not result:
            continue
        assert oracle.consistent_by_sat(result.network)
        for constraint in result.dropped:
            needless = qcprop.Network(name, [*result.network.constraints, constraint])
            assert not qcprop.check(needless)


def test_a_dense_network_that_takes_linear_search():
    # RC2 proves this optimum too, on the clauses of bench/general_solvers.py.
    network = qcprop.generate("allen", "A", 20, d=12, seed=3)
    result = qcprop.repair(network)
    assert (result.status, result.cost, result.lower_bound) == ("optimal", 5, 5)
    assert result.statistics.conflicts > 2000
    assert qcprop.check(result.network, strategy="matrix")


def test_a_large_sparse_network_with_one_wrong_row():
    network = qcprop.generate("allen", "BA", 1500, m=2, label_size=2, planted=True, seed=1)
    assert qcprop.repair(network).cost == 0
    first = network.constraints[0]
    network.add(first.x, set(network.calculus.relations) - set(first.relations), first.y)
    result = qcprop.repair(network)
    assert (result.status, result.cost) == ("optimal", 1)
    assert qcprop.check(result.network)
