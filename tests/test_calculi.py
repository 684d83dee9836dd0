import pickle
from itertools import product

import objects
import pytest

import qcprop


@pytest.mark.parametrize("name", objects.FAMILIES)
def test_table_is_what_concrete_objects_give(name):
    calculus = qcprop.load_calculus(name)
    triangles, converses = objects.observed(name)
    legs = product(calculus.relations, repeat=2)
    assert {(r, s, t) for r, s in legs for t in calculus.compose(r, s)} == triangles
    assert {(r, s) for r in calculus.relations for s in calculus.converse(r)} == converses
    assert calculus.identity == "eq"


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
