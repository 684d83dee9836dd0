"""realize, judged by shapely and by brute force; and the pictures."""

import json
import sys
import time
from itertools import combinations
from xml.etree import ElementTree

import pytest
import shapely
from helpers import networks, oracle
from helpers.shapes import rcc8_of
from helpers.support import cli, json_lines
from hypothesis import given
from hypothesis import strategies as st

import qcprop

METHODS = ["search", "direct", "lazy"]
RCC5 = {"dc": "dr", "ec": "dr", "tpp": "pp", "ntpp": "pp", "tppi": "ppi", "ntppi": "ppi"}


def assert_realized(network, result):
    name, shapes = network.calculus.name, result.shapes
    assert result.status == "realized"
    assert list(shapes) == list(network.elements)
    assert all(type(number) is int for shape in shapes.values() for number in shape)
    for c in network.constraints:
        back = qcprop.qualify({end: shapes[end] for end in (c.x, c.y)}, name)
        assert back.label(c.x, c.y)[0] in c.relations
        if name.startswith("rcc"):
            found = rcc8_of(shapely.box(*shapes[c.x]), shapely.box(*shapes[c.y]))
            assert (RCC5.get(found, found) if name == "rcc5" else found) in c.relations


@pytest.mark.parametrize("name", ["point", "cardinal", "allen", "rcc5", "rcc8"])
@given(st.data())
def test_small_networks(name, choices):
    network = choices.draw(networks.networks(name, most=4))
    triples = networks.triples(network.constraints)
    consistent = oracle.consistent(network.calculus, network.elements, triples)
    results = [qcprop.realize(network, method=method) for method in METHODS]
    assert len({result.status for result in results}) == 1
    assert (results[0].status == "inconsistent") != consistent
    for result in filter(None, results):
        assert_realized(network, result)


@pytest.mark.parametrize("name", ["rcc5", "rcc8"])
@pytest.mark.parametrize("seed", range(3))
def test_rectangles_that_exist_are_found(name, seed):
    network = qcprop.generate(name, "A", 14, d=7, label_size=1.5, planted=True, seed=seed)
    for method in METHODS:
        assert_realized(network, qcprop.realize(network, method=method))
    for strategy in ("endpoints", "local-search"):
        result = qcprop.realize(network, strategy=strategy)
        assert result.statistics.strategy == strategy
        assert_realized(network, result)


@pytest.mark.parametrize("name", ["point", "cardinal", "allen", "rcc8"])
def test_large_networks(name):
    dense = qcprop.generate(name, "A", 100, d=8, planted=True)
    for network in (dense, qcprop.generate(name, "BA", 1100, m=2, planted=True)):
        assert_realized(network, qcprop.realize(network))


def octahedron():
    """Three pairs lie apart while all others overlap, which takes three dimensions."""
    return [(x, "dc" if x // 2 == y // 2 else "po", y) for x, y in combinations(range(6), 2)]


@pytest.mark.parametrize("method", METHODS)
def test_a_consistent_network_without_rectangles(method, write):
    qcprop.write_networks(qcprop.Network("rcc8", octahedron()), "six.csv")
    write("out.geojson", "old")
    result = cli("realize", "six.csv", "-Crcc8", f"--method={method}", "-o", "out.geojson")
    assert (result.returncode, result.stdout) == (1, "six: no-rectangles\n")
    with open("out.geojson") as file:
        assert file.read() == "old"


@pytest.mark.parametrize("method", METHODS)
def test_the_time_limit(method):
    network = qcprop.generate("rcc8", "A", 100, d=13, labels="np-hard")
    start = time.monotonic()
    assert qcprop.realize(network, method=method, time_limit=0.5).status == "unknown"
    assert time.monotonic() - start < 20


def test_a_wrong_placing_is_not_passed_on(monkeypatch):
    monkeypatch.setattr("qcprop.reasoning._realize._place", lambda *_: [1, 0])
    with pytest.raises(qcprop.QcpropError, match="break a constraint"):
        qcprop.realize(qcprop.Network("point", [("a", "lt", "b")]))


@pytest.mark.parametrize(
    ("name", "r", "s"),
    [("rcc8", "tpp", "ec"), ("allen", "o", "m"), ("cardinal", "n", "se"), ("point", "lt", "gt")],
)
def test_geojson_reads_back(name, r, s, write):
    write("in.csv", f"007,{r},Zoë\nZoë,{s},2024-01-01\n")
    assert cli("realize", "in.csv", "-C", name, "-o", "shapes.geojson").returncode == 0
    back = qcprop.qualify("shapes.geojson", name)
    assert (back.label("007", "Zoë"), back.label("Zoë", "2024-01-01")) == ((r,), (s,))
    with open("shapes.geojson") as file:
        assert len(json.load(file)["features"]) == 3


def test_a_default_and_json(write):
    (line,) = json_lines("realize", write("in.csv", "a,ec,b\nb,ec,c\n"), "-Crcc8", "--default=dc")
    assert rcc8_of(*(shapely.box(*line["shapes"][name]) for name in "ac")) == "dc"


NAMES = ["$x^2$", "<b>&amp;", "c_\\alpha"]


@pytest.mark.parametrize(
    ("command", "calculus", "labels"),
    [
        ("explain", "allen", "b b b"),
        ("repair", "allen", "b b b"),
        ("realize", "allen", "b b bi"),
        ("realize", "rcc8", "po ec dc"),
        ("realize", "cardinal", "n e sw"),
    ],
)
def test_pictures_keep_names_as_text(command, calculus, labels, write):
    from qcprop.cli import _run

    rows = zip(NAMES, labels.split(), NAMES[1:] + NAMES[:1], strict=True)
    qcprop.write_networks(qcprop.Network(calculus, rows), "in.csv")
    _run([command, "in.csv", "-C", calculus, "--picture", "out.svg"])
    texts = [text.strip() for text in ElementTree.parse("out.svg").getroot().itertext()]
    assert set(NAMES) <= set(texts)
    marked = {"explain": 3, "repair": 1, "realize": 0}[command]
    assert sum(text.startswith("line ") for text in texts) == marked


@pytest.mark.parametrize(
    ("calculus", "text"),
    [("allen", "a,2024-01-01,2024-02-01\nb,2024-01-09,2024-03-01"), ("tc6", "1,2,3\n3,4")],
)
def test_a_png_of_objects(calculus, text, write):
    assert cli("qualify", write("in.csv", text), "-C", calculus, "--picture=p.png").returncode == 0
    with open("p.png", "rb") as file:
        assert file.read(4) == b"\x89PNG"


def test_a_missing_extra_names_its_install_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely", None)
    with pytest.raises(qcprop.QcpropError, match=r"pip install 'qcprop\[geo\]'"):
        qcprop.qualify({"a": (0, 0, 1, 1)}, "rcc8")
