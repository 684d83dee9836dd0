import pickle
from itertools import combinations, product

import pytest
from helpers import objects

import qcprop


@pytest.mark.parametrize("name", objects.FAMILIES)
def test_table_is_what_concrete_objects_give(name):
    calculus = qcprop.load_calculus(name)
    triangles, converses = objects.observed(name)
    legs = product(calculus.relations, repeat=2)
    assert {(r, s, t) for r, s in legs for t in calculus.compose(r, s)} == triangles
    assert {(r, s) for r in calculus.relations for s in calculus.converse(r)} == converses
    assert calculus.identity == "eq"


def test_rcd_is_what_rectangles_give():
    calculus = qcprop.load_calculus("rcd")
    named = {frozenset(name.split("_")): name for name in calculus.relations}
    boxes = list(product(combinations(range(6), 2), repeat=2))
    matrix = [[named[objects.rcd(a, b)] for b in boxes] for a in boxes]
    cells, converses = {}, {}
    for x, row in enumerate(matrix):
        for y, r in enumerate(row):
            converses.setdefault(r, set()).add(matrix[y][x])
            for s, t in set(zip(matrix[y], row, strict=True)):
                cells.setdefault((r, s), set()).add(t)
    assert (len(cells), calculus.identity) == (36 * 36, None)
    assert cells == {legs: set(calculus.compose(*legs)) for legs in cells}
    assert converses == {r: set(calculus.converse(r)) for r in calculus.relations}


def test_a_calculus_from_nested_dicts():
    table = {"a": {"a": ["a"], "b": ["b"]}, "b": {"a": ["b"], "b": ["a", "b"]}}
    network = qcprop.Network(qcprop.Calculus("c", "a b", table), elements="xyz")
    assert qcprop.count_scenarios(network) == 5  # the partitions of three elements


@pytest.mark.parametrize(
    ("name", "spelling", "relation"),
    [("rcc5", "DC", "dr"), ("rcc8", "DC", "dc"), ("allen", "E", "eq"), ("cardinal", "E", "e")],
)
def test_aliases_belong_to_one_calculus(name, spelling, relation):
    assert qcprop.load_calculus(name).label(spelling) == (relation,)


def test_a_calculus_pickles():
    allen = qcprop.load_calculus("allen")
    assert pickle.loads(pickle.dumps(allen)) == allen != qcprop.load_calculus("rcc8")


@pytest.mark.parametrize(
    ("relations", "table", "cause"),
    [
        ("", {}, "no relations"),
        ("a a", {}, "twice"),
        ("a b", {("a", "a"): "a"}, r"no table cell for \(a, b\)"),
        ("a", {("a", "a"): "c"}, "unknown relation 'c'"),
    ],
)
def test_faulty_tables_are_refused(relations, table, cause):
    with pytest.raises(qcprop.QcpropError, match=cause):
        qcprop.Calculus("faulty", relations, table)
