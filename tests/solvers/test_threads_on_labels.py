"""The portfolio on labels gives the answers of one thread."""

import pytest
from helpers.networks import assert_scenario

import qcprop


def hard_regions(seed):
    return qcprop.generate("rcc8", "A", 60, d=14, labels="np-hard", seed=seed)


@pytest.mark.parametrize(("strategy", "threads"), [("matrix", 2), ("matrix", 3), ("sparse", 2)])
def test_verdicts(strategy, threads):
    raced = set()
    for seed in range(20):
        network = hard_regions(seed)
        alone = qcprop.check(network, strategy=strategy)
        assert qcprop.check(network, strategy=strategy, threads=threads).status == alone.status
        if alone.statistics.conflicts > 40:
            raced.add(alone.status)
    assert raced == {"consistent", "inconsistent"}


def test_scenarios():
    def is_hard_and_consistent(network):
        result = qcprop.check(network, scenario=True)
        return result and result.statistics.conflicts > 40

    networks = list(filter(is_hard_and_consistent, map(hard_regions, range(20))))
    assert networks
    for network in networks:
        assert_scenario(network, qcprop.check(network, scenario=True, threads=2).scenario)


def test_cores():
    """A core with a constraint missing would raise the cost of the repair."""
    for seed in (5, 6, 7):
        network = qcprop.generate("rcc8", "A", 50, d=13, labels="np-hard", seed=seed)
        result = qcprop.repair(network, strategy="matrix", threads=2)
        assert result.status == "optimal"
        assert result.cost == qcprop.repair(network, strategy="matrix").cost
        assert qcprop.check(result.network)


def test_a_time_limit_stops_every_thread():
    network = qcprop.generate("allen", "A", 300, d=10.5, seed=1)
    assert qcprop.check(network, strategy="matrix", threads=2, time_limit=0.5).status == "unknown"
