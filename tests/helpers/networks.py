"""Random plain networks, and their reference verdicts."""

from hypothesis import strategies as st

import qcprop
from helpers import oracle


@st.composite
def networks(draw, calculus, most=5):
    """With repeated and reversed pairs, and now and then a self loop or an empty label."""
    calculus = qcprop.load_calculus(calculus)
    random = draw(st.randoms())
    elements = [f"e{i}" for i in range(draw(st.sampled_from([most] * 4 + list(range(most)))))]
    network = qcprop.Network(calculus, elements=elements)
    count = len(calculus.relations)
    for line in range(random.randint(0, len(elements) ** 2 // 2 + 1) if elements else 0):
        loop = len(elements) == 1 or random.random() < 0.03
        x, y = [random.choice(elements)] * 2 if loop else random.sample(elements, 2)
        size = 0 if random.random() < 0.01 else random.randint(1, (2 * count + 2) // 3)
        network.add(x, random.sample(calculus.relations, size), y, line=line + 1)
    return network


def triples(constraints):
    return [(c.x, c.relations, c.y) for c in constraints]


def all_scenarios(network):
    return oracle.scenarios(network.calculus, network.elements, triples(network.constraints))


def as_dict(calculus, scenario):
    found = {(x, y): r for x, r, y in scenario}
    return {(y, x): calculus.converse([r])[0] for (x, y), r in found.items()} | found


def assert_scenario(network, scenario):
    found = as_dict(network.calculus, scenario)
    assert oracle.is_scenario(
        network.calculus, network.elements, triples(network.constraints), found
    )


def too_hard():
    return qcprop.generate("allen", "A", 300, d=11.5)
