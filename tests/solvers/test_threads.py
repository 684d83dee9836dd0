"""A portfolio gives the answers of one thread. The networks are hard enough to start one."""

import pytest
from helpers.networks import assert_scenario
from helpers.support import json_lines

import qcprop


def hard_intervals(seed):
    return qcprop.generate("allen", "A", 90, d=10, seed=seed)


@pytest.mark.parametrize("threads", [2, 3])
def test_verdicts_and_scenarios(threads):
    raced = set()
    for seed in range(10):
        network = hard_intervals(seed)
        alone = qcprop.check(network, strategy="endpoints")
        result = qcprop.check(network, strategy="endpoints", scenario=True, threads=threads)
        assert result.status == alone.status
        if result:
            assert_scenario(network, result.scenario)
        if alone.statistics.conflicts > 300:
            raced.add(result.status)
    assert raced == {"consistent", "inconsistent"}


@pytest.mark.parametrize(
    ("question", "calculus", "n", "d", "labels", "seed", "strategy"),
    [
        (qcprop.check, "allen", 50, 10, "any", 2, "endpoints"),
        (qcprop.check, "rcc8", 60, 14, "np-hard", 3, "matrix"),
        (qcprop.repair, "allen", 14, 11, "any", 1, "auto"),
    ],
    ids=["endpoints", "labels", "repair"],
)
def test_a_short_race(question, calculus, n, d, labels, seed, strategy):
    """These are small enough to run under TSan."""
    network = qcprop.generate(calculus, "A", n, d=d, labels=labels, seed=seed)
    alone = question(network, strategy=strategy)
    assert alone.statistics.conflicts > (200 if calculus == "allen" else 40)
    assert question(network, strategy=strategy, threads=2).status == alone.status


def test_repairs():
    for seed in range(3):
        network = qcprop.generate("allen", "A", 16, d=12, seed=seed)
        result = qcprop.repair(network, threads=2)
        assert result.status == "optimal"
        assert result.cost == qcprop.repair(network).cost
        assert qcprop.check(result.network, strategy="matrix")


def test_rectangles():
    network = qcprop.generate("rcc8", "A", 50, d=11, labels="np-hard", seed=1)
    # `realize` checks its shapes against the constraints.
    assert qcprop.realize(network, threads=2).status == "realized"


def test_a_time_limit_stops_every_thread():
    network = qcprop.generate("allen", "A", 25, d=20, seed=1)
    result = qcprop.repair(network, threads=2, time_limit=0.3, strategy="endpoints")
    assert result.status == "unknown"


@pytest.mark.parametrize("threads", [0, 65, 1.5])
def test_a_wrong_number(threads):
    with pytest.raises(qcprop.QcpropError, match="from 1 to 64"):
        qcprop.check(hard_intervals(0), threads=threads)


@pytest.mark.parametrize("command", ["check", "repair", "realize"])
def test_the_flag(command, tmp_path):
    path = tmp_path / "day.csv"
    path.write_text("x,relation,y\nlunch,m,talk\n")
    (answer,) = json_lines(command, path, "-Callen", "--threads=2")
    assert answer["status"] in ("consistent", "optimal", "realized")
