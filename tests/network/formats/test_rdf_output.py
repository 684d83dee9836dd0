"""Writing RDF. Graphs are compared as rdflib itself reads them."""

import json
import os
import pickle

import pytest
from helpers.rdf_graphs import EX, HEAD, SUFFIXES, TIME, graph, rdflib
from helpers.support import python

import qcprop
from qcprop import QcpropWarning
from qcprop.cli import _run as main

pytestmark = pytest.mark.filterwarnings("error::qcprop.QcpropWarning")


def triples(path):
    """With each IRI cut down to its last part."""
    return {" ".join(t.split("#")[-1].split("/")[-1] for t in triple) for triple in graph(path)}


OTHER_TRIPLES = r"""
ex:a ex:note "two\r\nlines, \"quoted\" <&> é"@fr-CA, "", "007"^^xsd:integer, "x"^^xsd:integer,
    1.23456789012e0, "2020-01-01+10:00"^^xsd:date, "2020-01-01T00:00:00.123456789Z"^^xsd:dateTime ;
    a ex:Event ; ex:list (1 ex:b) ;
    <urn:other:p> <http://example.org/a/b?c=d&e>, <http://example.org/end.> .
"""


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_repair_keeps_all_other_triples(suffix, write, monkeypatch, capsys):
    from rdflib.compare import isomorphic

    kept = "ex:a time:before ex:b ; time:intervalBefore ex:b ." + OTHER_TRIPLES
    write("in.ttl", HEAD + kept + "ex:b time:intervalMeets ex:a .")
    assert main(["repair", "in.ttl", "-C", "allen", "--repaired", f"out.{suffix}"]) == 0
    assert capsys.readouterr() == (
        "in: optimal\n  cost 1\n  drop in.ttl: ex:b m ex:a; it could be bi\n",
        "",
    )
    assert rdflib.NORMALIZE_LITERALS
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)
    assert isomorphic(graph(f"out.{suffix}"), graph(write("kept.ttl", HEAD + kept)))


def test_output_does_not_depend_on_hashing(write):
    write("in.ttl", HEAD + "[] time:before [] ; <urn:a:p> 1 ; <urn:b:p> 2 ." + OTHER_TRIPLES)
    code = """import qcprop
for format in "turtle", "ntriples", "rdfxml", "jsonld":
    qcprop.write_networks(qcprop.read_network("in.ttl", "allen"), "-", format)"""
    one, two = (python("-c", code, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12")
    assert (one.stderr, one.stdout) == ("", two.stdout)


def test_pruning_takes_out_triples_that_say_the_same(write):
    write("in.ttl", HEAD + "ex:a time:before ex:b ; time:intervalBefore ex:b ; ex:p 0.00000001 .")
    assert main(["redundant", "in.ttl", "-C", "allen", "--pruned", "out.nt"]) == 0
    with open("out.nt") as file:
        [_, other] = file
    assert '"0.00000001"' in other


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_named_graphs_are_read_together_and_kept(write):
    inner = {"@id": f"{EX}a", f"{TIME}before": {"@id": f"{EX}b"}}
    write("in.jsonld", json.dumps({"@id": f"{EX}g", "@graph": [inner]}))
    network = pickle.loads(pickle.dumps(qcprop.read_network("in.jsonld", "allen")))
    qcprop.write_networks(network, "out.jsonld")
    dataset = rdflib.Dataset()
    dataset.parse("out.jsonld")
    [(*_, name)] = dataset.quads()
    assert str(name) == f"{EX}g"
    with pytest.warns(QcpropWarning, match="names of graphs"):
        qcprop.write_networks(network, "out.nt")


@pytest.mark.parametrize("calculus", ["allen", "rcc8"])
def test_a_label_is_written_exactly_or_not_at_all(calculus, write):
    relations = qcprop.load_calculus(calculus).relations
    network = qcprop.Network(calculus)
    for bits in range(2 ** len(relations)):
        if bits.bit_count() <= 3 or bits.bit_count() >= len(relations) - 1:
            label = [r for i, r in enumerate(relations) if bits >> i & 1]
            network.add(f"urn:x:{bits}", label, "urn:x:y")
    # The base relations, the empty label, three others, and the universal one that needs no triple.
    exact = len(relations) + 5
    with pytest.warns(QcpropWarning, match=f"{len(network.constraints) - exact} labels"):
        qcprop.write_networks(network, "out.nt")
    back = qcprop.read_network("out.nt", calculus)
    assert set(back.elements) == set(network.elements)
    pairs = [(c.relations, back.label(c.x, c.y)) for c in network.constraints]
    assert all(found in (given, relations) for given, found in pairs)
    assert sum(found == given for given, found in pairs) == exact


@pytest.mark.parametrize("command", ["closure", "minimal"])
def test_inferred_relations_are_written_from_both_ends(command, write, capsys):
    stated = "ex:a time:intervalMeets ex:b . ex:b time:intervalMeets ex:c ; ex:size 3 ."
    write("in.ttl", HEAD + stated)
    assert main([command, "in.ttl", "-C", "allen", "-o", "out.rdf"]) == 0
    inferred = {"a intervalBefore c", "c intervalAfter a", "b intervalMetBy a", "c intervalMetBy b"}
    assert triples("out.rdf") == triples("in.ttl") | inferred
    write("in.ttl", HEAD + stated + "ex:c time:before ex:a .")
    assert main([command, "in.ttl", "-C", "allen", "-o", "none.ttl"]) == 1
    assert "inconsistent" in capsys.readouterr().err
    assert not os.path.exists("none.ttl")


def test_qualify_writes_names_as_iris(write):
    write("in.csv", f"id,start,end\nZoë's <talk>,1,2\n{EX}lunch,2,3\n")
    assert main(["qualify", "in.csv", "-C", "allen", "-o", "out.ttl"]) == 0
    assert triples("out.ttl") == {"urn:qcprop:Zoë%27s%20%3Ctalk%3E intervalMeets lunch"}
