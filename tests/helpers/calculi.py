"""Calculi that break the usual laws, and any calculus in the files of other tools."""

import json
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


def as_files(calculus, write):
    """The calculus in each format. Returns the paths."""
    names, identity = calculus.relations, calculus.identity
    cells = {(r, s): " ".join(calculus.compose([r], [s])) for r, s in product(names, repeat=2)}
    converses = {r: " ".join(calculus.converse([r])) for r in names}
    write("c.comp", "# cells\n" + "".join(f"{r} : {s} :: ( {t} )\n" for (r, s), t in cells.items()))
    write("c.conv", "".join(f"{r} :: ( {s} )\n" for r, s in converses.items()))
    spec = "comp_table_file c.comp\nconverse_file c.conv\n"
    if identity is not None:
        spec += f"identity {identity}\n"
    lisp = f"""#| a #| nested |# comment |# (def-calculus "c (1)" :arity :binary ; more
        :qualifier #'(lambda (p) (cond ((eq p #\\)) 'x))) :identity-relation {identity or "nil"}
        :base-relations ({" ".join(names).upper()})
        :converse-operation ({" ".join(f"({r} ({s}))" for r, s in converses.items())})
        :composition-operation ({" ".join(f"({r} {s} ({t}))" for (r, s), t in cells.items())}))"""
    flags = ("Reflexive", "Symmetric", "Transitive")
    algebra = {
        "Relations": {
            r: {"Converse": converses[r].split(), **dict.fromkeys(flags, r == identity)}
            for r in names
        },
        "TransTable": {r: {s: cells[r, s].replace(" ", "|") for s in names} for r in names},
    }
    return [write("c.spec", spec), write("c.lisp", lisp), write("c.json", json.dumps(algebra))]
