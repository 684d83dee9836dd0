"""Removing elements of more than two neighbours changes no verdict and no explanation."""

import random
from itertools import combinations

import pytest
from helpers import oracle

import qcprop

pytest.importorskip("pysat")

CALCULI = ["point", "cardinal", "allen", "rcc5", "rcc8"]


def random_network(name, seed):
    """Tight labels on seven elements, each with at least three neighbours. Some are wrong."""
    draw = random.Random(seed)
    size = draw.choice([1, 1.3, 1.8])
    planted = qcprop.generate(name, "A", 7, d=6, label_size=size, planted=True, seed=seed)
    rows = [(c.x, c.relations, c.y) for c in planted.constraints]
    draw.shuffle(rows)
    degrees = dict.fromkeys(planted.elements, 6)
    kept = []
    for x, relations, y in rows:
        if min(degrees[x], degrees[y]) > 3 and draw.random() < 0.8:
            degrees[x] -= 1
            degrees[y] -= 1
        elif draw.random() < 0.15:
            kept.append((x, draw.sample(planted.calculus.relations, len(relations)), y))
        else:
            kept.append((x, relations, y))
    return qcprop.Network(name, kept)


@pytest.mark.parametrize("name", CALCULI)
def test_verdicts_and_conflicts(name):
    by_preprocessing = set()
    for seed in range(25):
        network = random_network(name, seed)
        expected = oracle.consistent_by_sat(network)
        result = qcprop.check(network)
        assert bool(result) == expected
        if result.statistics.strategy == "preprocessing":
            by_preprocessing.add(expected)
        explained = qcprop.explain(network)
        assert bool(explained) == expected
        if not expected:
            assert not oracle.consistent_by_sat(qcprop.Network(name, explained.conflict))
    assert by_preprocessing == {True, False}


@pytest.mark.parametrize("name", ["point", "rcc5", "rcc8"])
def test_an_element_whose_labels_fit_in_pairs_but_not_together_stays(name):
    """Stars on a triangle of base relations, which is all that their compositions can speak of."""
    calculus = qcprop.load_calculus(name)
    draw = random.Random(0)
    labels = [[r] for r in calculus.relations] + list(combinations(calculus.relations, 2))
    triangles = list(oracle.scenarios(calculus, "abc", []))
    traps = 0
    for _ in range(1500):
        triangle = draw.choice(triangles)
        rim = [(x, [triangle[x, y]], y) for x, y in combinations("abc", 2)]
        star = [("x", draw.choice(labels), y) for y in "abc"]
        pairs = combinations(star, 2)
        if not all(oracle.consistent(calculus, "abcx", [*rim, *two]) for two in pairs):
            continue
        expected = oracle.consistent(calculus, "abcx", rim + star)
        traps += not expected
        # Preprocessing starts at one end of the elements.
        for elements in ("abcx", "xabc"):
            network = qcprop.Network(calculus, rim + star, elements=elements)
            assert bool(qcprop.check(network)) == expected
    assert traps > 0


@pytest.mark.parametrize("cycle", [False, True])
def test_a_scale_free_network_of_base_relations_needs_nothing_else(cycle):
    network = qcprop.generate("rcc8", "BA", 2000, m=2, label_size=1, planted=True)
    for x in range(5 * cycle):
        network.add(20 + x, "tpp ntpp", 20 + (x + 1) % 5)
    result = qcprop.check(network, strategy="preprocessing")
    assert bool(result) == (not cycle)
