"""Reading relations from RDF."""

import json
import sys
from itertools import product

import pytest
from helpers.rdf_graphs import DEFINITIONS, EX, HEAD, RDF, SUFFIXES, TIME, between, dated, graph
from helpers.rdf_graphs import read as read  # a fixture
from helpers.support import EXAMPLES, cli, python

import qcprop
from qcprop import QcpropError, QcpropWarning
from qcprop.cli import _run as main

pytestmark = pytest.mark.filterwarnings("error::qcprop.QcpropWarning")

# The DE-9IM patterns of GeoSPARQL.
PATTERNS = {
    "sfEquals": "TFFFTFFFT",
    "sfDisjoint": "FF*FF****",
    "sfIntersects": "T******** *T******* ***T***** ****T****",
    "sfTouches": "FT******* F**T***** F***T****",
    "sfWithin": "T*F**F***",
    "sfContains": "T*****FF*",
    "sfOverlaps": "T*T***T**",
    "ehEquals": "TFFFTFFFT",
    "ehDisjoint": "FF*FF****",
    "ehMeet": "FT******* F**T***** F***T****",
    "ehOverlap": "T*T***T**",
    "ehCovers": "T*TFT*FF*",
    "ehCoveredBy": "TFF*TFT**",
    "ehInside": "TFF*FFT**",
    "ehContains": "T*TFF*FF*",
    "rcc8eq": "TFFFTFFFT",
    "rcc8dc": "FFTFFTTTT",
    "rcc8ec": "FFTFTTTTT",
    "rcc8po": "TTTTTTTTT",
    "rcc8tppi": "TTTFTTFFT",
    "rcc8tpp": "TFFTTFTTT",
    "rcc8ntpp": "TFFTFFTTT",
    "rcc8ntppi": "TTTFFTFFT",
}


def test_time_properties_mean_their_definitions(read):
    intervals = [(a, b) for a, b in product(range(4), repeat=2) if a < b]
    network = read("".join(f"ex:{name} time:{name} ex:y ." for name in DEFINITIONS))
    found = {name: set() for name in DEFINITIONS}
    for x, y in product(intervals, repeat=2):
        pair = qcprop.Network("allen")
        pair.bound("x", start=x[0], end=x[1])
        pair.bound("y", start=y[0], end=y[1])
        for name, holds in DEFINITIONS.items():
            if holds(*x, *y):
                found[name].add(between(pair, "x", "y"))
    assert {c.x.removeprefix(EX): set(c.relations) for c in network.constraints} == found


def test_geosparql_properties_mean_their_patterns(read):
    shapely = pytest.importorskip("shapely")
    corners = [(0, 0, 4, 4), (0, 0, 2, 2), (1, 1, 3, 3), (4, 0, 6, 2), (4, 4, 5, 5), (3, 3, 7, 7)]
    areas = [shapely.box(*box) for box in corners]
    network = read("".join(f"ex:{name} geo:{name} ex:y ." for name in PATTERNS), "rcc8")
    seen = set()
    for x, y in product(areas, repeat=2):
        holding = {
            name
            for name, patterns in PATTERNS.items()
            if any(x.relate_pattern(y, pattern) for pattern in patterns.split())
        }
        [relation] = [name[4:] for name in holding if name.startswith("rcc8")]
        seen.add(relation)
        assert {c.x.removeprefix(EX) for c in network.constraints if relation in c.relations} == (
            holding
        )
        assert ("sfWithin" in holding) == x.within(y)
    assert len(seen) == 8


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_each_syntax_is_read_by_suffix_and_by_content(suffix, write):
    source = graph(EXAMPLES / "abbey.ttl")
    text = source.serialize(format=SUFFIXES[suffix])
    expected = qcprop.read_network(EXAMPLES / "abbey.ttl", "allen")
    assert [c.line for c in expected.constraints] == [None] * 6
    for name, encoding in [(f"in.{suffix}", "utf-8"), ("in", "utf-8-sig"), ("in", "utf-16")]:
        path = write(name, text.replace("\n", "\r\n").encode(encoding))
        assert qcprop.read_network(path, "allen") == expected


def test_prefixed_names_are_shown_and_accepted(write, capsys):
    write("in.ttl", HEAD + "ex:a time:intervalMeets ex:b . ex:b time:intervalMeets <urn:x:c> .")
    for name in ["ex:a", f"{EX}a", f"<{EX}a>"]:
        assert main(["minimal", "in.ttl", "-C", "allen", "--between", name, "urn:x:c"]) == 0
        assert capsys.readouterr().out == "in: consistent\n  ex:a b urn:x:c\n"
    main(["minimal", "in.ttl", "-C", "allen", "--between", "ex:a", "ex:b", "--json"])
    [row] = json.loads(capsys.readouterr().out)["network"]
    assert row == {"x": f"{EX}a", "relations": ["m"], "y": f"{EX}b"}
    assert main(["minimal", "in.ttl", "-C", "allen", "--between", "ex:aa", "ex:b"]) == 2
    assert "did you mean ex:a?" in capsys.readouterr().err


def test_questions_take_prefixed_names(write, capsys):
    write("in.ttl", HEAD + "ex:a time:intervalMeets ex:b .")
    question = ["ask", "in.ttl", "-C", "allen", "--question", "ex:b", "mi", "ex:a", "--why"]
    assert main(question) == 0
    assert "ex:b mi ex:a: yes" in capsys.readouterr().out
    main([*question, "--json"])
    [answer] = json.loads(capsys.readouterr().out)["answers"]
    assert (answer["x"], answer["y"]) == (f"{EX}b", f"{EX}a")


def test_a_prefixed_name_that_two_files_use_differently_is_refused(write):
    texts = [f"@prefix e: <urn:{n}:> . e:a <{TIME}before> e:b ." for n in "xy"]
    whole = qcprop.merge(qcprop.read_network(write("in.ttl", text), "allen") for text in texts)
    with pytest.raises(QcpropError, match="could be urn:x:a or urn:y:a"):
        whole.label("e:a", "urn:x:b")


def test_blank_nodes_have_stable_names_within_their_file(read):
    one = read("_:b1 time:before [ time:before _:lunch ] .")
    assert sorted(map(str, one.constraints)) == ["_:b1 b _:b2", "_:b2 b _:lunch"]
    whole = qcprop.merge([one, read("_:lunch time:before _:b1 .")])
    assert len(whole.elements) == 5
    assert qcprop.check(whole).status == "consistent"


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        ("ex:a geo:sfWithin ex:b .", r"1 triple \(geo:sfWithin\): that needs the calculus rcc8"),
        ("ex:a time:inside ex:i, ex:j .", r"2 triples \(time:inside\): no relation"),
        ("ex:a time:intervalbefore ex:b .", "no relation of allen"),
        ("ex:a <https://www.w3.org/2006/time#before> ex:b .", "the namespace is not"),
        ("ex:a owl:sameAs ex:b .", "owl:sameAs"),
        ("ex:a time:hasTime ex:b .", "an element of its own"),
        ("[] owl:assertionProperty time:before .", "statements about triples"),
        (f"[] <{RDF}predicate> time:before .", "statements about triples"),
        (f"[] <{RDF}Resource> 'b' .", "spells its attributes"),
        ("ex:p owl:inverseOf time:before .", "defined by others"),
        ("ex:i a time:Instant ; time:before ex:a, ex:b .", r"1 instant \(ex:i\) and 2 triples"),
    ],
)
def test_what_is_left_out_is_counted(body, warning, read):
    with pytest.warns(QcpropWarning, match=warning):
        network = read("ex:a time:before ex:b ." + body)
    assert len(network.constraints) == 1


def test_points_and_lines_are_not_taken_for_areas(read):
    # A gate on a wall touches the yard and lies within the wall, which no three areas can do.
    body = """ex:gate geo:hasGeometry [ geo:asWKT "POINT (0 1)" ] ; geo:sfWithin ex:wall .
        ex:wall geo:hasGeometry [ a <http://www.opengis.net/ont/sf#LineString> ] ;
            geo:sfTouches ex:yard .
        ex:yard geo:hasGeometry [ geo:asWKT "POINT(1 1)" ], [ geo:asWKT "POLYGON EMPTY" ] ;
            geo:sfWithin ex:town ."""
    with pytest.warns(QcpropWarning, match="2 point or line features .* and 2 triples"):
        assert read(body, "rcc8").elements == (f"{EX}yard", f"{EX}town")


@pytest.mark.parametrize(
    "shape",
    [
        'geo:asWKT "GEOMETRYCOLLECTION (POINT (0 1), LINESTRING (0 0, 1 1))"',
        """geo:asGeoJSON '{"coordinates": [0, 1], "bbox": [0, 1, 0, 1], "type": "Point"}'""",
        """geo:asGML '<?xml version="1.0"?><gml:Point/>'""",
    ],
)
def test_a_point_is_found_however_it_is_written(shape, read):
    area = "<gml:Polygon><gml:exterior><gml:LinearRing/></gml:exterior></gml:Polygon>"
    body = f"ex:a {shape} ; geo:sfWithin ex:b . ex:b geo:asGML '{area}' ; geo:sfWithin ex:c ."
    with pytest.warns(QcpropWarning, match=r"1 point or line feature \(ex:a\)"):
        assert read(body, "rcc8").elements == (f"{EX}b", f"{EX}c")


def test_jsonld_that_becomes_no_triple(write):
    def read(*nodes):
        root = {"@context": {"time": TIME, "note": None}, "@graph": nodes}
        return qcprop.read_network(write("in.jsonld", json.dumps(root)), "allen")

    good = {"@id": f"{EX}a", "time:before": {"@id": f"{EX}b"}, "note": "ignored on purpose"}
    assert len(read(good).constraints) == 1
    with pytest.warns(QcpropWarning, match="not define, 2 in all, such as 'id', 'before'"):
        read(good, {"id": f"{EX}b", "before": {"@id": f"{EX}a"}})
    with pytest.raises(QcpropError, match="@id must be a string"):
        read({"@id": 1, "time:before": {"@id": 2}})


def test_misuse_is_an_error(read):
    for members in ("(ex:b ex:c)", "()", f"[ <{RDF}_1> ex:b ]"):
        with pytest.raises(QcpropError, match="ex:a time:before: a list is no element"):
            read(f"ex:a time:before {members} .")
    with pytest.raises(QcpropError, match=r"in\.ttl: ex:a time:before: .* not the text 'ex:b'"):
        read('ex:a time:before "ex:b" .')
    with pytest.raises(QcpropError, match="allen or rcc8, not rcc5"):
        read("", "rcc5")
    with pytest.raises(QcpropError, match="dates need the calculus allen"):
        read("", "rcc8", dates=True)
    with pytest.raises(QcpropError, match=r"in\.ttl: .*'2023-02-29' is not in the calendar"):
        read(dated("a", "2023-02-29", "2024"), dates=True)
    with pytest.warns(QcpropWarning, match="no triple relates"):
        read("")


def test_rdflib_is_imported_only_for_rdf(write, monkeypatch):
    write("in.csv", "a,b,c")
    code = "import sys, qcprop.cli; qcprop.cli._run('convert in.csv -C allen --to turtle'.split())"
    assert python("-c", code + "; print('rdflib' in sys.modules)").stdout.endswith("False\n")
    monkeypatch.setitem(sys.modules, "rdflib", None)
    with pytest.raises(QcpropError, match=r"pip install 'qcprop\[rdf\]'"):
        qcprop.read_network(EXAMPLES / "abbey.ttl", "allen")


def test_solve_reads_rdf(write):
    write("in.ttl", HEAD + "ex:a time:intervalMeets ex:b .")
    write("show.lp", "#show true/3.")
    assert f'true("{EX}a",m,"{EX}b")' in cli("solve", "in.ttl", "show.lp", "-C", "allen").stdout


@pytest.mark.parametrize(
    ("year", "rows", "elements", "cost"), [(2017, 1169, 175, 11), (2020, 1186, 178, 9)]
)
def test_the_geological_timescale(year, rows, elements, cost, data):
    with pytest.warns(QcpropWarning, match="owl:imports"):
        network = qcprop.read_network(data / "rdf" / f"isc{year}.ttl", "allen")
    assert (len(network.constraints), len(network.elements)) == (rows, elements)
    result = qcprop.repair(network)
    assert (result.status, result.cost) == ("optimal", cost)
