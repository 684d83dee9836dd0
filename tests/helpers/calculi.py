"""Calculi that break the usual laws."""

from itertools import product

from hypothesis import strategies as st

import qcprop


@st.composite
def lawless(draw):
    """Any table at all, with any converses, with or without an identity."""
    names = ["p", "q", "r"][: draw(st.integers(1, 3))]
    mostly = st.sampled_from([True, True, True, False])
    table = {legs: [t for t in names if draw(mostly)] for legs in product(names, repeat=2)}
    pairs = {(r, s) for r in names for s in names if r <= s and draw(mostly)}
    converses = {r: [s for s in names if (min(r, s), max(r, s)) in pairs] for r in names}
    identity = draw(st.sampled_from([None, "p"]))
    return qcprop.Calculus("lawless", names, table, converses=converses, identity=identity)


def product_of(first, second):
    """The product of two calculi: a way to large ones whose answers are known."""
    first, second = qcprop.load_calculus(first), qcprop.load_calculus(second)
    pairs = list(product(first.relations, second.relations))
    table = {
        (f"{a}_{b}", f"{c}_{d}"): [
            f"{e}_{f}" for e in first.compose([a], [c]) for f in second.compose([b], [d])
        ]
        for (a, b), (c, d) in product(pairs, repeat=2)
    }
    return qcprop.Calculus("product", [f"{a}_{b}" for a, b in pairs], table)
