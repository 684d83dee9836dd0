"""qualify, against geometry worked out another way."""

import json
import math
import random
from collections import Counter
from itertools import combinations

import pyogrio.raw
import pyproj
import pytest
import shapely
from helpers.shapes import rcc8_of
from helpers.support import EXAMPLES, cli, python
from hypothesis import given, settings
from hypothesis import strategies as st

import qcprop
from qcprop.cli import _run


def relations(network):
    return {(c.x, c.y): c.relations[0] for c in network.constraints}


def geojson(features):
    listed = []
    for properties, shape in features:
        geometry = None if shape is None else shapely.geometry.mapping(shape)
        listed.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return json.dumps({"type": "FeatureCollection", "features": listed})


span = st.lists(st.integers(0, 4), min_size=2, max_size=2, unique=True).map(sorted)
box = st.builds(lambda x, y: shapely.box(x[0], y[0], x[1], y[1]), span, span)
region = st.lists(box, min_size=1, max_size=3).map(shapely.union_all)


@settings(max_examples=60)
@given(st.lists(region, min_size=2, max_size=7))
def test_polygons(shapes):
    named = dict(enumerate(shapes))
    expected = {(str(x), str(y)): rcc8_of(named[x], named[y]) for x, y in combinations(named, 2)}
    assert relations(qcprop.qualify(named, "rcc8")) == expected
    for calculus, omit in (("rcc8", "dc"), ("rcc8", "ec"), ("rcc5", "dr"), ("rcd", None)):
        whole, short = (qcprop.qualify(named, calculus, omit=o) for o in (None, omit))
        assert qcprop.check(short)
        assert omit not in relations(short).values()
        assert all(short.label(*pair) == (r,) for pair, r in relations(whole).items())


def test_directions_go_both_ways():
    network = qcprop.qualify({"wide": (0, 2, 3, 3), "small": (1, 0, 2, 1)}, "rcd")
    assert relations(network) == {("wide", "small"): "nw_n_ne", ("small", "wide"): "s"}


UNTIDY = [
    ({"id": "a"}, shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])),
    ({"id": "b"}, shapely.box(5, 0, 6, 1)),
    ({"id": "b"}, shapely.box(2, 0, 3, 1)),
    ({"id": "c"}, None),
]


def test_untidy_maps_are_mended_or_refused(write):
    result = cli("qualify", write("map.geojson", geojson(UNTIDY)), "-Crcc8")
    assert result.stdout == "x,relation,y\na,ec,b\n"
    assert all(f"1 {word}" in result.stderr for word in ("invalid", "repeated", "empty"))
    for start, cause in ((0, "1: a is invalid"), (1, "2: the id b is repeated"), (2, "2: c is e")):
        with pytest.raises(qcprop.QcpropError, match=f"map.geojson: feature {cause}"):
            qcprop.qualify(write("map.geojson", geojson(UNTIDY[start:])), "rcc8", strict=True)


def test_overlapping_parts_leave_no_hole():
    parts = shapely.MultiPolygon([shapely.box(0, 0, 4, 4), shapely.box(1, 1, 6, 3)])
    with pytest.warns(qcprop.QcpropWarning, match="1 invalid"):
        network = qcprop.qualify({"a": parts, "b": (2, 1.5, 3, 2.5)}, "rcc8")
    assert network.label("a", "b") == ("ntppi",)


@pytest.mark.filterwarnings("ignore::qcprop.QcpropWarning")
@pytest.mark.parametrize("ids", [(7, 7, 9), ("10:00", "10:00", "2024/01/02"), (5, 5, "x")])
def test_the_ids_of_features_stay_as_written(ids, write):
    root = json.loads(geojson(({}, shapely.box(i, 0, i + 1, 1)) for i in range(3)))
    for feature, name in zip(root["features"], ids, strict=True):
        feature["id"] = name
    root["features"][2]["geometry"]["coordinates"][0].pop()  # an open ring
    found = relations(qcprop.qualify(write("m.json", json.dumps(root)), "rcc8"))
    assert found == {(str(ids[0]), str(ids[2])): "ec"}


@pytest.mark.parametrize(
    ("calculus", "text", "expected"),
    [
        ("tc6", "id,r1,r2,r3\na,1,2,NaN\nb,01,2.0,", "eq"),
        ("tc6", "id\na 1 2 3\nb 1 4 3", "alt"),
        ("cardinal", "id,x,y\na,500,3\nb,400,3", "e"),
        ("cardinal", "id,Latitude (deg),Longitude (deg)\na,37.8S,1 E\nb,10°N,1", "s"),
        ("rcc8", "id,lat,lon,radius (km)\na,0,0,1\nb,0,0.01,1", "po"),
        (
            "rcc8",
            geojson(({"id": n, "radius": r}, shapely.Point(0, 0)) for n, r in (("a", 1), ("b", 2))),
            "ntpp",
        ),
    ],
)
def test_other_layouts(calculus, text, expected, write):
    assert relations(qcprop.qualify(write("t.txt", text), calculus)) == {("a", "b"): expected}


@pytest.mark.parametrize("name", ["map.shp", "map.gpkg"])
def test_binary_formats_and_projected_sites(name, write):
    numpy = pytest.importorskip("numpy")

    def save(shapes, kind):
        names = [numpy.array(["Zürich", "Bern"], dtype=object)]
        how = {"geometry_type": kind, "crs": "EPSG:32632"}
        pyogrio.raw.write(name, shapely.to_wkb(shapes), names, ["town"], **how)

    save([shapely.box(0, 0, 4, 4), shapely.box(1, 1, 2, 2)], "Polygon")
    assert relations(qcprop.qualify(name, "rcc8", id="town")) == {("Zürich", "Bern"): "ntppi"}
    save([shapely.Point(500_000, 5e6), shapely.Point(500_500, 5e6)], "Point")
    for radius, expected in ((245, "dc"), (255, "po")):
        assert list(relations(qcprop.qualify(name, "rcc8", radius=radius)).values()) == [expected]


@pytest.mark.parametrize(
    ("centre", "size"), [((145, -38), 1000), ((180, 10), 1000), ((0, 90), 1000), ((0, 0), 4e6)]
)
def test_discs_anywhere_on_the_earth(centre, size):
    earth = pyproj.Geod(ellps="WGS84")
    draw = random.Random(1).uniform
    discs = {}
    for i in range(60):
        longitude, latitude, _ = earth.fwd(*centre, draw(0, 360), draw(0, 5 * size))
        discs[str(i)] = qcprop.Disc(longitude, latitude, draw(0.1, 1) * size)
    expected = {}
    for x, y in combinations(discs, 2):
        a, b = discs[x], discs[y]
        apart = earth.line_length([a.longitude, b.longitude], [a.latitude, b.latitude])
        # Squares in a row relate as discs of the same radii and distance do.
        flat = shapely.box(-a.radius, -a.radius, a.radius, a.radius)
        expected[x, y] = rcc8_of(
            flat, shapely.box(apart - b.radius, -b.radius, apart + b.radius, b.radius)
        )
    assert relations(qcprop.qualify(discs, "rcc8")) == expected
    assert {"dc", "po", "ntpp"} <= set(expected.values())


def test_sites(write):
    write(
        "s.csv",
        "Name;Lon;Lat;Radius (m)\nA;144,950;-37,800;\nB;144,950;-37,801;100\nC;144,95;-37,8;\n",
    )
    found = relations(qcprop.qualify("s.csv", "rcc8", radius=300))
    assert found == {("A", "B"): "ntppi", ("A", "C"): "eq", ("B", "C"): "ntpp"}
    assert list(relations(qcprop.qualify("s.csv", "cardinal")).values()) == ["n", "eq", "s"]


@given(st.lists(span, min_size=2, max_size=8))
def test_omitting_far_intervals_loses_no_near_ones(spans):
    whole = relations(qcprop.qualify(dict(enumerate(spans)), "allen"))
    near = relations(qcprop.qualify(dict(enumerate(spans)), "allen", omit="b bi"))
    assert near == {pair: r for pair, r in whole.items() if r not in ("b", "bi")}


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        ("1|2.5|2.5|1e1", {}, "m"),
        ("2024-03-01|2024-03-05|5 March 2024|Mar 9, 2024", {}, "m"),
        ("01/02/2024|02/02/2024|03/01/2024|04/01/2024", {"date_order": "dmy"}, "bi"),
        ("01/02/2024|01/05/2024|01/03/2024|01/04/2024", {"date_order": "mdy"}, "di"),
        ("01/02/2024|25/02/2024|02/02/2024|01/03/2024", {}, "o"),
        ("1.2.24|3.2.24|2024/02/03|2024.02.04", {"date_order": "dmy"}, "m"),
        ("24/02/01|24/02/03|2024-02-01|2024-02-04", {"date_order": "ymd"}, "s"),
        ("09:00Z|10:00Z|11:00+01:00|14:00 UTC+3", {}, "m"),
        ("9:00|10:00|4am EST|11:00 CET", {"timezone": "UTC"}, "eq"),
        ("2024-07-01 11:00 Europe/Paris|2024-07-01T12Z|2024-07-01T09Z|2024-07-02T09Z", {}, "s"),
        ("2024-03-01|2024-03-01 24:00|2024-03-02|2024-03-03", {}, "m"),
        ("10.00am|11.45am|11.15am|1.00pm", {}, "o"),
        ("13.03.2024 10.30|13.03.2024 10.45|2024-03-13 10:45|14.03.2024", {}, "m"),
        ("24-Mar-04|24-Mar-05|23-Mar-06|23-Mar-07", {"date_order": "ymd"}, "bi"),
        ("13.03|14.03|01.04|02.04", {"date_order": "dmy"}, "b"),
        ("1 Jan 70|01/02/75|1975-02-01|1 Jan 05", {"date_order": "dmy"}, "m"),
        ("9:00 Etc/GMT+3|13:00Z|14:00 GMT+0100 (Central European Time)|15:00Z", {}, "m"),
        ("9:00|1 pm|13:00|14:30", {}, "m"),
        ("Mon 9:00|Tuesday 8:00|Tue 8:00|Fri 7:00", {}, "m"),
    ],
)  # fmt: skip
def test_dates(cells, options, expected, write):
    write("t.csv", "id;start;end\na;{};{}\nb;{};{}\n".format(*cells.split("|")))
    assert relations(qcprop.qualify("t.csv", "allen", **options)) == {("a", "b"): expected}


@pytest.mark.parametrize(
    "text",
    [
        "Event,Date,Start,End\na,2025-01-01,9:00,10:00\nb,2025-01-02,8 am,9:30",
        "Subject,Start Date,Start Time,End Date,End Time\n"
        "a,1/13/2025,9:00,1/14/2025,8:00\nb,1/14/2025,8:30,1/15/2025,",
        "id,start,end,Time zone\na,10:00,11:00,Asia/Tokyo\nb,10:00,11:00,Europe/Paris",
        "id,start date,end date\na,2025-01-01,2025-01-02\nb,2025-01-03,2025-01-04",
    ],
)
def test_dates_in_columns_of_their_own(text, write):
    assert relations(qcprop.qualify(write("t.csv", text), "allen")) == {("a", "b"): "b"}


SPANS, SITES = "id,start,end\n", "id,latitude,longitude\n"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SPANS + "a,1,2\nb,3,3", "-Callen", ":3: interval b does not end after its start"),
        (SPANS + "a,1,2\n\na,3,4", "-Callen", ":4: the id a is repeated from t.csv:2"),
        (SPANS + "a,01/02/2024,03/04/2024", "-Callen", ":2: start '01/02/2024' is ambiguous"),
        (SPANS + "a,25/02/24,26/02/24", "-Callen", "is ambiguous"),
        (SPANS + "a,13/02/2024,02/14/2024\nb,1/2/2024,1/3/2024", "-Callen", "is ambiguous"),
        (SPANS + "a,13/02/2024,14/02/2024", "-Callen --date-order=mdy", "not a date in the order"),
        (SPANS + "a,1,2024-01-01", "-Callen", "is a date, but '1' is a number"),
        (SPANS + "a,9:00,2024-01-01", "-Callen", "is a time of day"),
        (SPANS + "a,2024-01-01,2024-01-02T00:00Z", "-Callen", "name a --timezone"),
        (SPANS + "a,2024-01-01 9:00 IST,2024-01-02", "-Callen", "IST is unknown or ambiguous"),
        (SPANS + "a,2024-03-31 2:30,2025-01-01", "-Callen --timezone=Europe/Paris", "the clocks"),
        (SPANS + "a,Jan-24,Feb-25", "-Callen", "a day or a year"),
        ("id,date,start,end\na,2024-01-01,9,10", "-Callen", "beside a column of dates"),
        (SPANS + "a,soon,3", "-Callen", ":2: start 'soon' is no number, date or time"),
        ("id,time\na,", "-Cpoint", ":2: the time is missing"),
        (SPANS + "a,1,2", "-Callen --id=idd", "did you mean id?"),
        (SPANS + "a,1,2", "-Callen --omit=b", "needs its converse bi"),
        (SITES + "a,144.9,-37.8", "-Crcc5 --radius=5", "would fit if swapped"),
        (SITES + "a,10,190", "-Ccardinal", ":2: longitude 190 is outside -180 to 180\n"),
        (SITES + "a,1,1\na,2,2", "-Crcc5 --radius=5", ":3: the id a is repeated"),
        (SITES + "a,1,1", "-Crcc5", ":2: site a needs a --radius"),
        ("1,2,3\n4,5,4", "-Ctc10", ":2: trajectory 2 ends where it starts"),
        ("1,2008-02-02,116.5,39.9", "-Ctc6", "for fixes, name a --grid"),
        ("time,lat,lon,speed\n1,0,0,30", "-Ctc6 --grid=1", "ids with --id"),
        ("id;start;end\na;1.000;2.000", "-Callen", "decimals or thousands"),
        ("id,lat,lon,radius (ft)\na,0,0,1", "-Crcc8", "in m or km, not ft"),
        ('{"type": "FeatureCollection", "features": [{}]}', "-Crcc8", "feature 1: its type"),
        ("1,,3", "-Ctc6", ":1: region 2 of this row is missing"),
        ('{"type":\n "Feature', "-Crcc8", ":2: not JSON"),
        ("", "-Callen", "the file is empty"),
    ],
)  # fmt: skip
def test_faults_name_their_row(text, options, message, write, capsys):
    write("out.csv", "old")
    assert _run(["qualify", write("t.csv", text), *options.split(), "-o", "out.csv"]) == 2
    assert message in capsys.readouterr().err
    with open("out.csv") as file:
        assert file.read() == "old"


def test_trajectories(write):
    write("t.csv", "\ufeff1,1,2,3,,\r\n3,2,2,1,,\r\n7,8,7,,,\r\n1,2,3,3,3,3\r\n")
    with pytest.warns(qcprop.QcpropWarning, match="1 trajectories left out"):
        found = relations(qcprop.qualify("t.csv", "tc10", skip_invalid=True))
    assert found == {("1", "2"): "rev", ("1", "4"): "eq", ("2", "4"): "rev"}
    assert relations(qcprop.qualify("t.csv", "tc6"))["1", "2"] == "i"

    write("f.csv", "id,time,lat,lon\nx,2,0.5,1.5\nx,1,0.5,0.5\ny,1,0.6,1.4\ny,5,1.5,1.5\n")
    for grid in ("1", "2x2"):
        assert relations(qcprop.qualify("f.csv", "tc10", grid=grid)) == {("x", "y"): "exi"}
    with pytest.raises(qcprop.QcpropError, match="need a --grid"):
        qcprop.qualify("f.csv", "tc10")


def test_the_antenna_example(write):
    script, sites = EXAMPLES / "antennas.py", EXAMPLES / "sites.csv"
    *lines, summary = python(script, sites, "--picture", "plan.svg").stdout.splitlines()
    bands = dict(line.split(": ") for line in lines)
    discs = qcprop.read_objects(sites, "rcc5", radius=300)
    for (x, a), (y, b) in combinations(discs.items(), 2):
        metres = math.hypot((a[0] - b[0]) * 88_050, (a[1] - b[1]) * 110_990)
        assert metres > 600 or bands[x] != bands[y]
    assert summary == f"{len(set(bands.values()))} bands, the fewest"
    fewer = sorted(set(bands.values()))[1:]
    assert "no plan" in python(script, sites, "--bands", *fewer).stderr


@pytest.mark.filterwarnings("ignore::qcprop.QcpropWarning")
def test_real_data(data):
    def counts(path, calculus, **options):
        network = qcprop.qualify(data / path, calculus, **options)
        assert qcprop.check(network)
        return len(network.elements), Counter(relations(network).values())

    assert counts("antennas/melbourne-cbd-sites.csv", "rcc5", radius=300)[1]["po"] == 2998
    assert counts("maps/londonBoroughs.json", "rcc8")[1] == {"ec": 68, "dc": 460}
    assert counts("trajectories/t-drive-regions.csv", "tc10", skip_invalid=True)[0] == 602
    assert counts("maps/us-10m.json", "rcc8", layer="counties", omit="dc")[0] > 3000
