"""Reference systems, and the edges of a world map."""

import json
from itertools import combinations
from pathlib import Path

import pyproj
import pytest
import shapely
from helpers.maps import PARK, geojson, qualified, save, zipped
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Point, box

import qcprop

pytestmark = pytest.mark.usefixtures("write")

# A place where each system is at home.
SYSTEMS = {
    "EPSG:2048": (19.5, -33.9),  # west, south
    "EPSG:2065": (15, 50),  # south, west, from Ferro
    "EPSG:5514": (15, 50),  # the same grid, with east and north
    "EPSG:31467": (9, 50),  # north, east
    "EPSG:2263": (-74, 40.7),  # feet
    "EPSG:4807": (2, 48),  # grads, from Paris
    "EPSG:7405": (-1, 52),  # with heights
    "EPSG:3031": (140, -75),  # polar
    "EPSG:3413": (100, 80),
    "EPSG:3035": (-70, 76),  # far from its centre
}


@pytest.mark.parametrize(
    ("system", "name"),
    [(system, "m.json") for system in SYSTEMS]
    + [(system, name) for system in ("EPSG:2048", "EPSG:2065") for name in ("m.shp", "m.gpkg")],
)
def test_directions_and_distances_are_those_on_the_earth(system, name, write):
    move = pyproj.Transformer.from_crs("EPSG:4326", system, always_xy=True).transform
    start = SYSTEMS[system]
    end = pyproj.Geod(ellps="WGS84").fwd(*start, 135, 1000)[:2]
    sites = {"a": Point(move(*start)), "b": Point(move(*end))}

    def stored(shapes):
        return (
            write(name, geojson(shapes, system)) if "json" in name else save(name, shapes, system)
        )

    stored(sites)
    assert qualified(name, "cardinal")[0] == "a nw b"
    assert qualified(name, "rcc8", radius=495) == ("a dc b", "")
    assert qualified(name, "rcc8", radius=505) == ("a po b", "")
    size = sites["a"].distance(sites["b"]) / 100
    stored({title: site.buffer(size) for title, site in sites.items()})
    assert qualified(name, "rcd")[0] == "a nw b; b se a"


def test_a_grid_keeps_its_own_north(write):
    sites = {"a": Point(300_000, 5e6), "b": Point(300_000, 6e6)}
    assert qualified(write("m.json", geojson(sites, "EPSG:32632")), "cardinal") == ("a s b", "")


def test_a_table_declares_its_system(write):
    write("m.csv", "id,wkt\na,SRID=2048;POINT(60000 3750000)\nb,SRID=2048;POINT(50000 3760000)")
    assert qualified("m.csv", "cardinal") == ("a nw b", "")


@pytest.mark.parametrize("system", ["EPSG:999999", "local", {"type": "odd"}, None])
def test_unknown_systems(system, write):
    sites = {"a": Point(0, 0), "b": Point(1, 0)}
    name = write("m.json", geojson(sites, system))
    if system is None:
        name = save("m.shp", sites)
        write("m.prj", "our own grid")
    rows, warnings = qualified(name, "cardinal")
    assert rows == "a w b"
    assert "is unknown" in warnings
    with pytest.raises(qcprop.QcpropError, match="distances cannot be measured"):
        qualified(name, "rcc8", radius=5)


COLUMNS, ROWS = 4, 3
cells = st.frozensets(st.tuples(st.integers(0, COLUMNS - 1), st.integers(0, ROWS - 1)), min_size=1)


def corners(chosen):
    """The vertices of these cells of a globe. A pole is one vertex."""
    points = {(x + i, y + j) for x, y in chosen for i in (0, 1) for j in (0, 1)}
    return {(x % COLUMNS if 0 < y < ROWS else 0, y) for x, y in points}


def on_the_globe(a, b):
    everything = {(x, y) for x in range(COLUMNS) for y in range(ROWS)}
    touch = corners(a) & corners(everything - a) & corners(b) & corners(everything - b)
    if a == b:
        return "eq"
    if not a & b:
        return "ec" if touch else "dc"
    if a < b or b < a:
        return ("tpp" if touch else "ntpp") + ("i" if b < a else "")
    return "po"


@settings(max_examples=60)
@given(st.lists(cells, min_size=2, max_size=5), st.sampled_from([-180, 0, -90]))
def test_regions_on_the_globe(tmp_path_factory, regions, west):
    shapes = {}
    for number, region in enumerate(regions):
        start = west if number % 2 else -180 if west == -90 else west
        sides = [(start + (90 * x - start) % 360, 60 * y - 90) for x, y in region]
        shapes[number] = shapely.union_all([box(x, y, x + 90, y + 60) for x, y in sides])
    path = tmp_path_factory.getbasetemp() / "globe.json"
    path.write_text(geojson(shapes, "EPSG:4326"))
    pairs = combinations(enumerate(regions), 2)
    expected = "; ".join(f"{x} {on_the_globe(a, b)} {y}" for (x, a), (y, b) in pairs)
    assert qualified(path, "rcc8")[0] == expected


@pytest.mark.parametrize(
    ("a", "b", "system", "calculus", "relation", "warning"),
    [
        (box(170, 0, 180, 10), box(-180, 0, -170, 10), None, "rcc8", "ec", ""),
        (box(170, 0, 180 + 6e-14, 10), box(-180, 0, -170, 10), None, "rcc8", "ec", ""),
        (box(170, 0, 180, 10), box(-180 + 6e-14, 0, -170, 10), None, "rcc8", "ec", ""),
        (box(0, 80, 10, 90 - 6e-14), box(20, 80, 30, 90), "EPSG:4326", "rcc8", "ec", ""),
        (box(170, 0, 190, 10), box(-175, 2, -172, 4), "EPSG:4269", "rcc8", "ntppi", ""),
        (box(340, 0, 350.1, 10), box(-9.9, 0, 0, 10), "EPSG:4326", "rcc8", "ec", ""),
        (box(350, 0, 360, 10), box(0, 0, 10, 10), None, "rcc8", "ec", "0 and 360 are one"),
        (box(190, 0, 200, 10), box(-200, 0, -190, 10), "EPSG:4807", "rcc8", "ec", ""),
        (box(170, 0, -170, 10), box(0, 1, 1, 2), None, "rcc8", "ntppi", "edge of over 180°"),
        (box(-180, -60, 180, 60), box(0, 1, 1, 2), None, "rcc8", "ntppi", ""),
        (box(170, 0, 180, 100), box(-180, 0, -170, 10), None, "rcc8", "dc", ""),
        (box(0, 80, 10, 90), box(20, 80, 30, 90), None, "rcc8", "dc", ""),
        (box(170, 0, 180, 10), box(-180, 0, -170, 10), "EPSG:3857", "rcc8", "dc", ""),
        (box(2e7, 0, 20037508.34, 9), box(-20037508.34, 0, -2e7, 9), "EPSG:3857", "rcc8", "dc",
         "the meridian of 180°"),
        (box(5e5, 0, 6e5, 9), PARK["park"], "EPSG:4326", "rcc8", "dc", "out of their range"),
        (Point(179, 0), Point(-179, 0), None, "cardinal", "e", "closer across"),
        (Point(350, 0), Point(10, 0), "EPSG:4326", "cardinal", "w", ""),
        (Point(350, 0), Point(10, 0), None, "cardinal", "e", ""),
        (Point(170, 0), Point(190, 0), "EPSG:4326", "cardinal", "w", ""),
    ],
)  # fmt: skip
def test_the_outer_meridian(a, b, system, calculus, relation, warning, write):
    rows, warnings = qualified(write("m.json", geojson({"a": a, "b": b}, system)), calculus)
    assert rows == f"a {relation} b"
    assert warning in warnings if warning else not warnings


def test_sites_east_of_180(write):
    write("m.json", geojson({"a": Point(359.9, 0), "b": Point(-0.1, 0)}))
    assert qualified("m.json", "rcc8", radius=1) == ("a eq b", "")


# In this system, x runs west and y south.
SOUTHING = {"a": Point(0, 3_700_000), "b": Point(100, 3_700_100)}


def test_sidecars_in_any_letter_case(write):
    save("m.shp", SOUTHING, "EPSG:2048")
    Path("m.prj").rename("M.Prj")
    write("all.zip", zipped({file.name: file.read_bytes() for file in Path().iterdir()}))
    assert qualified("m.shp", "cardinal") == qualified("all.zip", "cardinal") == ("a ne b", "")
    if not Path("M.shp").exists():  # the file system tells the cases apart
        write("M.shp", "the owner of M.Prj")
        assert qualified("m.shp", "cardinal") == ("a sw b", "")


def test_esri_geometries_declare_their_system(write):
    reference = {"spatialReference": {"wkid": 2048}}
    features = [
        {"attributes": {"id": name}, "geometry": {"x": point.x, "y": point.y, **reference}}
        for name, point in SOUTHING.items()
    ]
    path = write("m.json", json.dumps({"features": features}))
    assert qualified(path, "cardinal") == ("a ne b", "")


def test_a_system_beside_the_shapes_of_a_table_gets_a_warning(write):
    table = "id,wkt,srid\n" + "".join(f"{name},{at.wkt},2048\n" for name, at in SOUTHING.items())
    assert "column 'srid' is not read" in qualified(write("m.csv", table), "cardinal")[1]
    write("m.csv", table.replace("2048", "4326"))
    assert qualified("m.csv", "cardinal")[1] == ""
    write("m.prj", pyproj.CRS(2048).to_wkt())
    assert "m.prj is not read" in qualified("m.csv", "cardinal")[1]
