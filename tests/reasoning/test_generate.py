"""Random networks."""

import pytest
from helpers import calculi, objects
from helpers.networks import assert_scenario
from helpers.support import cli

import qcprop


@pytest.mark.parametrize("name", [*objects.FAMILIES, "product"])
def test_a_planted_network_is_consistent(name):
    calculus = calculi.product_of("point", "rcc8") if name == "product" else name
    how = {"d": 12, "label_size": 1.3, "seed": 5}
    network = qcprop.generate(calculus, "A", 40, planted=True, **how)
    assert len(network.constraints) == 240
    assert_scenario(network, qcprop.check(network, scenario=True).scenario)
    assert not qcprop.check(qcprop.generate(calculus, "A", 40, **how))


def test_generate_is_seeded_and_keeps_to_its_pool(write):
    arguments = ["generate", "BA", "-n200", "-m3", "-Crcc8", "--labels=np-hard", "--count=2"]
    text = cli(*arguments).stdout
    assert text == cli(*arguments).stdout != cli(*arguments, "--seed=1").stdout
    first, second = qcprop.read_networks(write("n.csp", text), "rcc8")
    assert first != second
    assert not any("po" in c.relations for c in first.constraints)
    sizes = [
        len(c.relations) for c in qcprop.generate("allen", "A", 99, d=40, label_size=4).constraints
    ]
    assert sum(sizes) / len(sizes) == pytest.approx(4, abs=0.15)
