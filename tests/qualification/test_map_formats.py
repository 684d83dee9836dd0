"""Each format of map gives the same objects, under the same names."""

import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy
import pyogrio
import pytest
import shapely
from helpers.maps import PARK, geojson, qualified, save, zipped
from shapely import GeometryCollection, LineString, Point, box

import qcprop

BINARY = ["m.shp", "m.gpkg", "m.fgb"]
FILES = [*BINARY, "m.zip", "m.geojson", "m.kml", "m.kmz", "m.csv"]
POND = ("park ntppi pond", "")

pytestmark = pytest.mark.usefixtures("write")


def version_of(module):
    return tuple(map(int, module.__version__.split(".")[:2]))


def refused(message):
    return pytest.raises(qcprop.QcpropError, match=re.escape(message))


@pytest.mark.parametrize("name", FILES)
def test_polygons_with_holes(name):
    shapes = PARK | {"wall": box(0, 0, 4, 4).difference(box(1, 1, 2, 2))}
    expected = "park ntppi pond; park tppi wall; pond ec wall"
    assert qualified(save(name, shapes), "rcc8") == (expected, "")


@pytest.mark.parametrize("name", FILES)
def test_columns_mean_the_same(name):
    if name in ("m.kml", "m.kmz") and version_of(pyogrio) < (0, 12):
        pytest.skip("this pyogrio would write the test's values under the wrong columns of KML")
    sites = {"a": Point(0, 0), "b": Point(0.05, 0)}
    columns = {"radius_km": [5, 5], "start": [3, 1], "end": [4, 3], "time": [2, 1]}
    save(name, sites, columns=columns)
    assert qualified(name, "rcc8", radius=300) == ("a po b", "")
    assert qualified(name, "allen") == ("a mi b", "")
    assert qualified(name, "point") == ("a gt b", "")
    assert qualified(name, "cardinal") == ("a w b", "")


@pytest.mark.parametrize("as_table", [False, True])
def test_titles_of_radii(as_table, write):
    def read(title, cell):
        sites = geojson({"a": Point(0, 0), "b": Point(0.05, 0)}, **{title: [cell, cell]})
        table = f"lat,lon,{title},id\n0,0,{cell},a\n0,0.05,{cell},b"
        return qualified(write("m.txt", table if as_table else sites), "rcc8", radius=300)

    for title in ("radius (km)", "Radius [KM]", "radius_kilometres", "radius in km", "RADIUS_KIL"):
        assert read(title, "5") == ("a po b", "")
    assert read("radius_meters", 5000) == ("a po b", "")
    assert "'max_radius' is not read" in read("max_radius", 5000)[1]
    for title in ("radius (ft)", "radius_miles"):
        with refused("a radius is in m or km"):
            read(title, 5)
    with refused("radius 'True' is not a number"):
        read("radius", True)


@pytest.mark.parametrize("name", BINARY)
def test_large_ids_beside_a_missing_one(name):
    ids = numpy.array([2**53 + 1, 2**53, 0]) + (9 * 10**18 if name == "m.shp" else 0)
    masks = [None, numpy.array([False, False, True])]
    save(name, PARK | {"none": None}, columns={"id": ids}, field_mask=masks)
    rows, warnings = qualified(name, "rcc8")
    assert rows == f"{ids[0]} ntppi {ids[1]}"
    assert "1 empty shapes left out" in warnings


def test_float_ids(write):
    save("m.gpkg", PARK, columns={"id": numpy.array([0.1, 2], dtype="float32")})
    assert qualified("m.gpkg", "rcc8") == ("0.1 ntppi 2", "")
    text = geojson(PARK).replace('"park"', "9007199254740993.0").replace('"pond"', str(2**70))
    assert qualified(write("m.json", text), "rcc8") == (f"9007199254740993 ntppi {2**70}", "")


@pytest.mark.parametrize(
    ("encoding", "cpg", "option", "name", "warning"),
    [
        ("utf-8", None, None, "Łódź", ""),
        ("utf-8", "65001", None, "Łódź", ""),
        ("cp1251", "ANSI 1251\r\n", None, "Київ", ""),
        ("iso-8859-2", "88592", None, "Łódź", ""),
        ("cp932", "SJIS", None, "東京", ""),
        ("cp1251", "UTF-8", "cp1251", "Київ", ""),
        ("cp1252", None, None, "Œuvre", "read as Windows-1252"),
    ],
)
def test_code_pages(encoding, cpg, option, name, warning, write):
    save("m.shp", {"x" * 12: PARK["park"], "b": PARK["pond"]})
    write("m.dbf", Path("m.dbf").read_bytes().replace(b"x" * 12, name.encode(encoding).ljust(12)))
    Path("m.cpg").unlink()
    if cpg:
        write("m.cpg", cpg)
    rows, warnings = qualified("m.shp", "rcc8", encoding=option)
    assert rows == f"{name} ntppi b"
    assert warning in warnings if warning else not warnings


def test_a_shapefile_that_is_not_whole(write):
    save("one.shp", {"park": PARK["park"]})
    save("m.shp", PARK)
    Path("one.dbf").replace("m.dbf")
    with refused("2 shapes, but 1 rows"):
        qualified("m.shp", "rcc8")
    Path("m.dbf").unlink()
    assert "no .dbf" in qualified("m.shp", "rcc8")[1]
    write("m.shp", Path("m.shp").read_bytes()[:-9])
    with refused("cut short"):
        qualified("m.shp", "rcc8")
    Path("m.shx").unlink()
    with refused("needs its .shx"):
        qualified("m.shp", "rcc8")


def test_layers(write):
    for layer, shapes in (("one", PARK), ("two", dict(reversed(PARK.items())))):
        save("m.gpkg", shapes, layer=layer)
        save(f"{layer}.shp", shapes)
    write("m.zip", zipped({str(f).upper(): f.read_bytes() for f in Path().glob("???.*")}))
    for name, layer in (("m.gpkg", "two"), ("m.zip", "TWO")):
        assert qualified(name, "rcc8", layer=layer) == ("pond ntpp park", "")
        with refused("name a --layer"):
            qualified(name, "rcc8")


def test_a_geopackage_that_is_being_edited():
    with closing(sqlite3.connect(save("m.gpkg", PARK), isolation_level=None)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        for (name,) in list(
            database.execute("SELECT name FROM sqlite_master WHERE type='trigger'")
        ):
            database.execute(f"DROP TRIGGER {name}")
        database.execute("UPDATE m SET name = 'lake' WHERE name = 'pond'")
        assert qualified("m.gpkg", "rcc8") == ("park ntppi lake", "")


def test_nested_and_empty_geometries(write):
    deep = GeometryCollection([GeometryCollection([GeometryCollection([PARK["pond"]])])])
    shapes = {"a": PARK["park"], "b": GeometryCollection([deep, box(5, 5, 6, 6), Point(9, 9)])}
    rows, warnings = qualified(write("m.json", geojson(shapes | {"c": None})), "rcc8")
    assert rows == "a po b"
    assert "1 empty shapes left out, 1 points and lines left out" in warnings

    sites = {"a": Point(0, 0), "b": None, "c": shapely.MultiPoint([(0.001, 0)])}
    write("m.json", geojson(sites, radius=[500, 1, 100]))
    assert qualified("m.json", "rcc8") == ("a ntppi c", "m.json: 1 empty shapes left out")
    assert qualified("m.json", "cardinal") == ("a w c", "m.json: 1 empty shapes left out")
    with refused("feature 2: b is empty"):
        qualified("m.json", "cardinal", strict=True)


def test_topojson(write):
    square = {"type": "Polygon", "arcs": [[2], [0]]}  # the first ring has collapsed
    inner = {"type": "Polygon", "arcs": [[~1]]}
    nested = {"type": "GeometryCollection", "geometries": [inner]}
    members = [square | {"id": 2**60 + 1}, nested | {"id": "g"}, {"type": None, "id": "n"}]
    root = {
        "type": "Topology",
        "transform": {"scale": [0.5, 2], "translate": [10, 20]},
        "arcs": [
            [[0, 0], [4, 0], [0, 4], [-4, 0], [0, -4]],
            [[1, 1], [1, 0], [0, 1], [-1, 0], [0, -1]],
            [[9, 9], [0, 0]],
        ],
        "objects": {"o": {"type": "GeometryCollection", "geometries": members}},
    }
    with pytest.warns(qcprop.QcpropWarning, match="1 empty"):
        found = qcprop.read_objects(write("m.json", json.dumps(root)), "rcc8")
    assert list(found) == [str(2**60 + 1), "g"]
    assert found["g"].equals(box(10.5, 22, 11, 24))
    inner["arcs"] = [[3]]
    with refused("feature 2: there is no arc '3'"):
        qualified(write("m.json", json.dumps(root)), "rcc8")


def test_esri_json(write):
    features = [
        {"attributes": {"name": name}, "geometry": {"rings": [list(shape.exterior.coords)[::-1]]}}
        for name, shape in PARK.items()
    ]
    root = {"spatialReference": {"wkid": 102100}, "features": features}
    assert qualified(write("m.json", json.dumps(root)), "rcc8") == POND


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("WKT,name", '"{wkt}",{name}'),
        ("Parks of the town\n\nname;outline", "{name};{wkt}"),
        ("name\tgeom", "{name}\tSRID=4326;{wkt}"),
        ("name;geom", '{name};"SRID=4326;{wkt}"'),
        ("name,lat,lon,the_geom", "{name},0,0,{wkb}"),
        ("name,shape", "{name},\\x{ewkb}"),
        ("", '{name},"{wkt}"'),
    ],
)
def test_shapes_in_tables(header, row, write):
    lines = [header]
    for name, shape in PARK.items():
        ewkb = shapely.to_wkb(shapely.set_srid(shape, 4326), True, 2, 0, True).lower()
        lines.append(row.format(name=name, wkt=shape.wkt, wkb=shape.wkb_hex, ewkb=ewkb))
    assert qualified(write("m.csv", "\n".join(lines)), "rcc8") == POND


def test_kml_folders(write):
    def folder(name, *points):
        marks = "".join(
            f'<Placemark id="k{at}"><name>{name}{at}</name>'
            f"<Point><coordinates> {point} </coordinates></Point></Placemark>"
            for at, point in enumerate(points)
        )
        return f"<Folder><name>{name}</name>{marks}</Folder>"

    write(
        "m.kml", f"<kml>{folder('a', '0, 0', '1,0,5')}{folder('b', '0,1')}</kml>".encode("utf-16")
    )
    assert qualified("m.kml", "cardinal") == ("a0 w a1; a0 s b0; a1 se b0", "")
    assert qualified("m.kml", "cardinal", layer="a", id="id") == ("k0 w k1", "")


def test_tracks(write):
    def fix(longitude, minute):
        return (
            f'<trkpt lat="0.5" lon="{longitude}"><time>2024-01-01T10:0{minute}:00Z</time></trkpt>'
        )

    out = f"<trkseg>{fix(8.5, 0)}{fix(9.5, 1)}</trkseg><trkseg>{fix(10.5, 2)}</trkseg>"
    back = f"<trkseg>{fix(8.5, 2)}{fix(10.5, 0)}{fix(9.5, 1)}</trkseg>"
    marks = '<wpt lat="1" lon="2"><name>a</name></wpt><wpt lat="0" lon="2"><name>b</name></wpt>'
    tracks = f"<trk><name>out</name>{out}</trk><trk><name>back</name>{back}</trk>"
    write("t.gpx", f"<gpx>{marks}{tracks}</gpx>")
    assert qualified("t.gpx", "cardinal") == ("a n b", "")
    with refused("need a --grid"):
        qualified("t.gpx", "tc10")

    line = LineString([(8.5, 0.5), (9.5, 0.5), (10.5, 0.5)])
    write("lines.json", geojson({"out": line, "back": line.reverse()}))
    points = dict(enumerate(shapely.points(list(line.coords) * 2)))
    columns = {"id": ["out"] * 3 + ["back"] * 3, "time": [1, 2, 3, 3, 2, 1]}
    write("points.json", geojson(points, **columns))
    placemarks = ""
    for name, minutes in (("out", "012"), ("back", "210")):
        track = "".join(f"<when>2024-01-01T10:0{minute}:00Z</when>" for minute in minutes)
        track += "".join(f"<gx:coord>{x} {y} 0</gx:coord>" for x, y in line.coords)
        placemarks += f"<Placemark><name>{name}</name><gx:Track>{track}</gx:Track></Placemark>"
    write("t.kml", f"<kml>{placemarks}</kml>")
    for name in ("t.gpx", "t.kml", "lines.json", "points.json"):
        assert qualified(name, "tc10", grid="1") == ("out rev back", "")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("m.gml", '<?xml version="1.0"?>\n<FeatureCollection/>'),
        ("m.txt", "<osm><node/></osm>"),
        ("m.dxf", "0\nSECTION\n2\nHEADER"),
        ("m.tab", "!table\n!version 300\n!charset Neutral"),
        ("m.asc", "ncols 2\nnrows 1\n1 2"),
        ("m.sqlite", b"SQLite format 3\0" + bytes(99)),
        ("m.parquet", b"PAR1\x15\x04\0\0"),
        ("m.tif", b"II*\0\x08\0\0\0"),
        ("m.json", '{"a": 1}'),
        ("m.shp", "1,2,3"),
        ("m.zip", zipped({"notes.txt": "1,2"})),
        ("m.xlsx", zipped({"[Content_Types].xml": ""})),
    ],
    ids=lambda value: value if "." in str(value)[:2] else "",
)
def test_other_formats_get_a_list_of_ours(name, content, write):
    for calculus in ("rcc8", "tc10"):
        with refused("GeoPackage, FlatGeobuf, KML"):
            qualified(write(name, content), calculus)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('id,wkt\na,POINT (1 2)\nb,"POLYGON ((0 0, 1"', "m:3: shape 'POLYGON ((0 0, 1' is"),
        ("id,wkt\na,SRID=4326;POINT (1 2)\nb,SRID=3857;POINT (1 2)", "m:3: this shape is in"),
        ("id,wkt\na," + "GEOMETRYCOLLECTION(" * 500 + "POINT(1 2)" + ")" * 500, "limit of 100"),
        ("id,wkb\na," + "010700000001000000" * 500 + Point(1, 2).wkb_hex, "limit of 100"),
        ("id,lat (rad),lon (rad)\na,1,1", "(rad) must be in degrees"),
        ('{"type": "MultiPoint", "coordinates": [[1, 2], [3]]}', "feature 1: '[3]' is not a pos"),
        ("<kml><Placemark><Point><coordinates>1;2</coordinates></Point></Placemark></kml>", "1;2"),
        ('<gpx><wpt lat="1"/></gpx>', "feature 1: in lat or lon"),
        ("<kml>\n<a></b></kml>", "m:2: this is not valid XML"),
        (b"PK\3\4 and no more", "cannot unzip"),
        (b"SQLite format 3\0gpkg_contents" + bytes(99), "cannot read it as a GeoPackage"),
        (b"fgb\3fgb\0\4\0\0\0abcd", "cannot read"),
        ("id,wkb\na," + 2 * Point(1, 2).wkb_hex, "goes on after the end of the shape"),
        ('{"features": [{"attributes": {}, "geometry": {"curveRings": []}}]}', "curves and"),
        ("<gpx></gpx>", "no tracks, routes or waypoints"),
    ],
    ids=range(15),
)  # fmt: skip
def test_faults(content, message, write):
    with refused(message):
        qualified(write("m", content), "cardinal")


def test_what_is_passed_over_gets_a_warning(write):
    twice = geojson(PARK).replace('"features"', '"features": [], "features"')
    assert "repeat a key, such as 'features'" in qualified(write("m.json", twice), "rcc8")[1]

    alike = geojson(PARK, name=["green", "green"]).replace('"id"', '"kind"')
    rows, warnings = qualified(write("m.json", alike), "rcc8")
    assert rows == "0 ntppi 1"
    assert warnings.count("go by their numbers") == 1

    lines = {"a": LineString([(0, 0), (1, 0)]), "b": LineString([(2, 0), (3, 0)])}
    vague = geojson(lines, **{"from": [7, 1], "to": [8, 2]})
    rows, warnings = qualified(write("m.json", vague), "allen")
    assert rows == "a b b"
    assert "along the x axis" in warnings
