"""The dates in OWL-Time graphs."""

import pickle
from itertools import product

import pytest
from helpers.rdf_graphs import DEFINITIONS, EX, HEAD, TIME, between, dated, graph, rdflib
from helpers.rdf_graphs import read as read  # a fixture

import qcprop
from qcprop import QcpropWarning
from qcprop.cli import _run as main

pytestmark = pytest.mark.filterwarnings("error::qcprop.QcpropWarning")


@pytest.mark.parametrize(
    ("end", "start", "relations"),
    [
        ("2020-06-01T12:00:00Z", "2020-06-01T22:00:00+10:00", "m"),
        ("2020-06-01T12:00:00Z", "2020-06-01T06:30:00.000-05:30", "m"),
        ("2020-06-01T12:00:00Z", "2020-06-01T12:00:00.0000001Z", "b"),
        ("2020-06-01T24:00:00Z", "2020-06-02T00:00:00Z", "m"),
        ("2020-06-01Z", "2020-06-01T12:00:00Z", "b m o"),
        ("2020-06-01-05:00", "2020-06-01T04:00:00Z", "o"),
        ("2020-06-01Z", "2020-06-01Z", "m"),
        ("2020-05Z", "2020-06-01Z", "b"),
    ],
)
def test_values_are_compared_as_instants(end, start, relations, read):
    network = read(dated("a", "2019Z", end) + dated("b", start, "2021Z"), dates=True)
    assert between(network, "ex:a", "ex:b") == relations


def test_a_value_without_an_offset_may_have_any(read):
    body = dated("a", "2019Z", "2020-06-01T12:00:00") + dated("b", "2020-06-02T02:00:00Z", "2021Z")
    with pytest.warns(QcpropWarning, match="1 date without an offset"):
        assert between(read(body, dates=True), "ex:a", "ex:b") == "b m"


def test_time_is_dense(read):
    inside = "".join(f"ex:n{i + 1} time:intervalDuring ex:n{i} ." for i in range(9))
    for start, end in [("-0044", "-0043"), ("2020-01-01T00:00:00Z", "2020-01-01T00:00:01Z")]:
        network = read(dated("n0", start, end) + inside, dates=True)
        assert qcprop.check(network).status == "consistent"
        assert pickle.loads(pickle.dumps(network)) == network


def test_shared_instants_count_only_with_dates(read):
    body = """ex:a time:hasEnd ex:i ; time:intervalIn ex:d . ex:b time:hasBeginning ex:i .
        ex:c time:hasBeginning ex:i . ex:d time:hasEnd ex:i ."""
    assert len(read(body).constraints) == 1
    network = read(body, dates=True)
    found = [between(network, f"ex:{x}", f"ex:{y}") for x, y in ["ab", "bc", "cd", "ad"]]
    assert found == ["m", "eq s si", "mi", "f"]


def test_intervals_of_no_length_are_counted(read):
    body = dated("a", "2020-01-01", "2020-01-01") + "ex:a time:intervalMeets ex:b ."
    body += "ex:z time:hasBeginning ex:i ; time:hasEnd ex:i ; time:before ex:b ."
    with pytest.warns(QcpropWarning, match="2 intervals .* of no length and 1 triple"):
        network = read(body, dates=True)
    assert (network.elements, network.bounds) == ((f"{EX}a", f"{EX}b"), ())


@pytest.mark.parametrize(
    ("body", "gone"),
    [
        (dated("a", "2001", "2005") + dated("b", "2004", "2009"), "inXSDDateTime"),
        # Without its one finer value, the file would say that a meets b.
        (
            dated("a", "2001", "2005")
            + dated("b", "2005", "2009")
            + 'ex:a time:hasEnd [ time:inXSDDate "2000-01-01" ] .',
            "hasEnd",
        ),
        ("ex:a time:hasEnd ex:i . ex:b time:hasBeginning ex:i .", "hasBeginning"),
    ],
)
def test_a_repair_of_dates_is_written_back(body, gone, write):
    stated = """ex:a time:before ex:b ; time:intervalBefore ex:b ; time:intervalDisjoint ex:b .
        ex:b time:after ex:a ."""
    write("in.ttl", HEAD + body + stated)
    assert main(["repair", "in.ttl", "-C", "allen", "--dates", "--repaired", "out.ttl"]) == 0
    before, after = (sorted(graph(path).predicates()) for path in ["in.ttl", "out.ttl"])
    before.remove(rdflib.URIRef(TIME + gone))
    assert after == before
    assert main(["check", "out.ttl", "-C", "allen", "--dates"]) == 0


def test_the_w3c_suite(data, read):
    suite = data / "rdf" / "owl-time"
    with pytest.warns(QcpropWarning, match="2 intervals"):
        network = qcprop.read_network(suite / "time-test-individuals.ttl", "allen", dates=True)
    inferred = qcprop.minimal(network).network
    compared = 0
    for name, truth in product(DEFINITIONS, ["true", "false"]):
        label = read(f"ex:x time:{name} ex:y .").constraints[0].relations
        for x, _, y in graph(suite / f"{name}-{truth}.ttl"):
            if {str(x), str(y)} <= set(network.elements):
                [relation] = inferred.label(x, y)
                assert (relation in label) == (truth == "true"), (x, name, y)
                compared += 1
    assert compared >= 1500
