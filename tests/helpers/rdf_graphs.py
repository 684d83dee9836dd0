"""Small RDF graphs for the tests, and what OWL-Time says about them."""

import pytest

import qcprop

rdflib = pytest.importorskip("rdflib")

EX = "http://example.org/"
TIME = "http://www.w3.org/2006/time#"
GEO = "http://www.opengis.net/ont/geosparql#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
HEAD = f"""@prefix ex: <{EX}> . @prefix time: <{TIME}> . @prefix geo: <{GEO}> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
"""
SUFFIXES = {"ttl": "turtle", "nt": "nt", "rdf": "xml", "jsonld": "json-ld"}
# From the definitions in OWL-Time, for the intervals from a to b and from c to d.
DEFINITIONS = {
    "before": lambda a, b, c, d: b < c,
    "after": lambda a, b, c, d: d < a,
    "intervalBefore": lambda a, b, c, d: b < c,
    "intervalAfter": lambda a, b, c, d: d < a,
    "intervalMeets": lambda a, b, c, d: b == c,
    "intervalMetBy": lambda a, b, c, d: a == d,
    "intervalOverlaps": lambda a, b, c, d: a < c < b < d,
    "intervalOverlappedBy": lambda a, b, c, d: c < a < d < b,
    "intervalStarts": lambda a, b, c, d: a == c and b < d,
    "intervalStartedBy": lambda a, b, c, d: a == c and d < b,
    "intervalDuring": lambda a, b, c, d: c < a and b < d,
    "intervalContains": lambda a, b, c, d: a < c and d < b,
    "intervalFinishes": lambda a, b, c, d: c < a and b == d,
    "intervalFinishedBy": lambda a, b, c, d: a < c and b == d,
    "intervalEquals": lambda a, b, c, d: (a, b) == (c, d),
    "intervalIn": lambda a, b, c, d: c <= a and b <= d and (a, b) != (c, d),
    "intervalDisjoint": lambda a, b, c, d: b < c or d < a,
}


@pytest.fixture
def read(write):
    def read(body, calculus="allen", **how):
        return qcprop.read_network(write("in.ttl", HEAD + body), calculus, **how)

    return read


def graph(path):
    return rdflib.Graph().parse(path, format=SUFFIXES[str(path).rpartition(".")[2]])


def between(network, x, y):
    return " ".join(qcprop.minimal(network, between=(x, y)).network.constraints[0].relations)


def dated(name, start, end):
    return f"""ex:{name} time:hasBeginning [ time:inXSDDateTime "{start}" ] ;
        time:hasEnd [ time:inXSDDateTime "{end}" ] ."""
