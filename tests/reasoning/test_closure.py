import warnings
from functools import cache
from itertools import combinations, permutations, product

import pytest
from helpers.networks import networks
from helpers.support import cli, json_lines
from hypothesis import given
from hypothesis import strategies as st

import qcprop
from qcprop.calculus._calculus import algebra_of
from qcprop.calculus._distributive import distributive_subclasses


def naive(network):
    calculus, pairs = network.calculus, list(permutations(network.elements, 2))
    labels = {pair: set(network.label(*pair)) for pair in pairs}
    before = None
    while before != (before := sum(map(len, labels.values()))):
        for x, y, z in permutations(network.elements, 3):
            labels[x, z] &= set(calculus.compose(labels[x, y], labels[y, z]))
    loops = all(network.label(x, x) for x in network.elements)
    return labels if loops and all(labels.values()) else None


def labels_of(result, elements):
    if not result:
        return None
    return {pair: set(result.network.label(*pair)) for pair in permutations(elements, 2)}


def assert_closure_in_both_stores(network):
    has_loop = any(c.x == c.y for c in network.constraints)  # which may settle it first
    for strategy in ("matrix", "sparse"):
        result = qcprop.closure(network, strategy=strategy)
        assert result.statistics.strategy == strategy or has_loop
        assert labels_of(result, network.elements) == naive(network)


@pytest.mark.parametrize("name", ["point", "allen", "rcc8", "tc10"])
@given(st.data())
def test_full_closure_in_both_stores(name, choices):
    network = choices.draw(networks(name, 6))
    assert_closure_in_both_stores(network)


@given(networks("rcc8", 6), st.sampled_from(["dc", "po", "dc ec"]))
def test_a_default_in_both_stores(network, default):
    network = qcprop.Network("rcc8", network.constraints, default=default)
    network.add_element(0)
    network.add_element(1)
    assert_closure_in_both_stores(network)


@pytest.mark.parametrize(
    ("name", "sizes"),
    [("point", [6, 5]), ("rcc5", [20, 14]), ("rcc8", [64, 41]), ("allen", [82, 81])],
)
def test_distributive_subclasses_are_the_known_ones(name, sizes):
    calculus = qcprop.load_calculus(name)
    subclasses = distributive_subclasses(calculus)
    assert list(map(len, subclasses)) == sizes
    compose = cache(algebra_of(calculus).compose)
    for subclass in subclasses:
        for r, (s, t) in product(subclass, combinations(subclass, 2)):
            assert not s & t or compose(r, s & t) == compose(r, s) & compose(r, t)


@pytest.mark.parametrize("name", ["rcc8", "allen", "tc6"])
@pytest.mark.parametrize("triangulation", ["mcs", "min-fill"])
@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_partial_closures_agree(name, triangulation, share):
    if name == "tc6":
        share = None
    for seed in range(12):
        network = qcprop.generate(
            name, "A", 25, d=4, label_size=2, distributive=share, planted=seed > 3, seed=seed
        )

        def run(algorithm, network=network):
            return qcprop.closure(network, algorithm=algorithm, triangulation=triangulation)

        pwc = run("pwc")
        assert pwc.checks > 0
        if name != "tc6":
            assert run("pwc-alpha").network == pwc.network
        full = qcprop.closure(network)
        if full:
            assert all(
                set(full.network.label(c.x, c.y)) <= set(c.relations)
                for c in pwc.network.constraints
            )
        if share == 1:
            assert run("dpwc+").network == pwc.network
            assert bool(run("dpwc")) == bool(pwc) == bool(qcprop.check(network))
            # On a chordal graph, these labels are already the minimal ones.
            for c in pwc.network.constraints if pwc else ():
                assert c.relations == full.network.label(c.x, c.y)


def test_an_incomplete_algorithm_says_so(write):
    path = write("n.csv", "a,dc eq,b\nb,tpp ntppi,c\n")
    assert (
        "complete only on a distributive"
        in cli("closure", path, "-Crcc8", "--algorithm=dpwc+").stderr
    )
    assert not json_lines("closure", path, "-Crcc8", "--algorithm=dpwc")[0]["complete"]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert qcprop.closure(qcprop.Network("rcc8", [(1, "dc ec", 2)]), algorithm="dpwc").complete


def test_json_leaves_out_universal_labels(write):
    (line,) = json_lines("closure", write("n.csv", "a,lt,b\nb,lt,c\nd,gt,a"), "-Cpoint")
    assert line["status"] == "closed"
    pairs = ["ab", "ac", "ad", "bc"]
    assert line["network"] == [{"x": x, "relations": ["lt"], "y": y} for x, y in pairs]
