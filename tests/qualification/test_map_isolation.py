"""A map reaches only itself and its sidecars, whatever its path and its content say."""

import os
import socket
import sqlite3
import threading
from contextlib import closing, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pyogrio
import pyproj
import pytest
from helpers.maps import PARK, geojson, qualified, save, zipped
from helpers.support import cli
from shapely import Point

import qcprop
from qcprop.cli import _run
from qcprop.qualification.readers.maps._formats import sidecars

SECRET = {"secret": PARK["park"], "other": PARK["pond"]}

pytestmark = pytest.mark.usefixtures("write")


@pytest.fixture
def server(monkeypatch):
    """A server on loopback, with its `url`. The test fails if any of its `requests` remain."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            made.requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    with HTTPServer(("127.0.0.1", 0), Handler) as made:
        made.requests = []
        made.url = f"http://127.0.0.1:{made.server_port}"
        thread = threading.Thread(target=made.serve_forever, args=[0.005])
        thread.start()
        yield made
        wait_for_requests(made)
        made.shutdown()
        thread.join()
    assert made.requests == []


def wait_for_requests(server):
    """An older pyogrio holds the GIL, so its requests are served late. They are served in order."""
    with socket.create_connection(server.server_address) as last:
        last.shutdown(socket.SHUT_WR)
        last.recv(1)


def vrt(source):
    layer = f"<SrcDataSource>{source}</SrcDataSource><SrcLayer>secret</SrcLayer>"
    return f"<OGRVRTDataSource><OGRVRTLayer name='m'>{layer}</OGRVRTLayer></OGRVRTDataSource>"


def test_the_server_notices_what_gdal_would_do(server, write):
    with suppress(pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError):
        pyogrio.read_info(write("m.shp", vrt(f"{server.url}/m.json")))
    wait_for_requests(server)
    assert server.requests
    server.requests.clear()


def test_a_path_is_a_path(server):
    names = ["a!b", "a?b=c", "a;b", "a#b", "a%20b", "a'\"b", "-a", "GPKG:a", "a.zip!/b", "a.zip/b"]
    names += [f"{server.url}/a", f"vsicurl/{server.url}/a", "zip://a", "{a}"]
    for suffix in (".shp", ".gpkg", ".fgb", ".zip"):
        save(f"b{suffix}", SECRET)
        save(f"plain{suffix}", PARK)
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        for file in Path().glob("plain.*"):
            Path(f"./{name}{file.suffix}.new").write_bytes(file.read_bytes())
        for suffix in (".shx", ".dbf", ".shp", ".gpkg", ".fgb"):
            Path(f"{name}{suffix}.new").rename(name + suffix)
        Path(f"{name}.zip.new").rename(f"{name}1.zip")
        for suffix in (".shp", ".gpkg", ".fgb", "1.zip"):
            assert qualified(name + suffix, "rcc8") == ("park ntppi pond", "")
    assert _run(["qualify", "-Crcc8", "--", "-a.shp"]) == 0
    for path in (f"{server.url}/b.shp", f"/vsicurl/{server.url}/b.gpkg", "/vsizip/b.zip"):
        with pytest.raises(qcprop.QcpropError, match="no such file"):
            qualified(path, "rcc8")


def test_another_format_in_disguise(server, write):
    secret = Path(save("secret.geojson", SECRET)).absolute()
    for source in (secret, f"{server.url}/m.json"):
        pipeline = (
            f'{{"type": "gdal_streamed_alg", "command_line": "gdal vector convert {source}"}}'
        )
        for content in (vrt(source), pipeline, str(source)):
            for suffix in (".shp", ".gpkg", ".fgb", ".json", ".kml", ".gpx"):
                write("m.zip", zipped({f"m{suffix}": content}))
                for name in (write(f"m{suffix}", content), "m.zip"):
                    with pytest.raises(qcprop.QcpropError, match=r"none of the formats|not JSON"):
                        qualified(name, "rcc8")
        for signature in (b"\0\0\x27\x0a", b"SQLite format 3\0", b"fgb\3fgb\1", b"PK\3\4"):
            for name in ("m.shp", "m.gpkg", "m.fgb"):
                with pytest.raises(qcprop.QcpropError):
                    qualified(write(name, signature + vrt(source).encode()), "rcc8")


def test_another_format_inside_a_map(server, write):
    text = vrt(f"{server.url}/m.json")
    write("m.json", f'{{"note": "{text}", {geojson(PARK)[1:]}')
    kml = Path(save("m.kml", PARK)).read_text()
    write("m.kml", kml.replace("<kml", f"<!-- {text} --><kml"))
    for name in ("m.json", "m.kml", save("m.fgb", PARK, layer=text)):
        assert qualified(name, "rcc8") == ("park ntppi pond", "")
    for ending in (".prj", ".cpg", ".dbf", ".shx", ".qix", ".shp.xml", ".vrt"):
        save("m.shp", PARK)
        write(f"m{ending}", text)
        with suppress(qcprop.QcpropError):
            assert qualified("m.shp", "rcc8")[0] == "park ntppi pond"
        Path(f"m{ending}").unlink()


def test_links_to_reference_systems(server, write):
    sites = {"a": Point(60_000, 3_750_000), "b": Point(50_000, 3_760_000)}
    local = Path(write("grid.wkt", pyproj.CRS(2048).to_wkt())).absolute()
    systems = [
        {"type": "link", "properties": {"href": f"{server.url}/crs", "type": "ogcwkt"}},
        {"type": "url", "properties": {"url": f"{server.url}/crs"}},
        f"{server.url}/crs",
        str(local),
        f"+init={Path(write('own', '<a> +proj=tmerc +axis=wsu <>')).absolute()}:a",
        f"+proj=tmerc +axis=wsu +nadgrids={server.url}/grid.tif",
    ]
    for system in systems:
        rows, warnings = qualified(write("m.json", geojson(sites, system)), "cardinal")
        assert rows == "a se b"
        assert "is unknown" in warnings
    known = {"type": "link", "properties": {"href": f"{server.url}/ref/epsg/2048/proj4/"}}
    assert qualified(write("m.json", geojson(sites, known)), "cardinal") == ("a nw b", "")

    save("m.shp", sites)
    extension = f',EXTENSION["PROJ4","+proj=longlat +nadgrids={server.url}/grid.tif"]]'
    write("m.prj", Path("m.prj").read_text()[:-1] + extension)
    with pytest.raises(qcprop.QcpropError, match="names a file"):
        qualified("m.shp", "rcc8", radius=5)


def counted(text):
    """A string as FlatBuffers stores it."""
    return len(text).to_bytes(4, "little") + text.encode() + b"\0"


def test_links_in_the_systems_of_binary_files(server, write):
    sites = {"a": Point(60_000, 3_750_000), "b": Point(50_000, 3_760_000)}
    for target in (f"{server.url}/crs", "./grid"):
        write("grid:102003", pyproj.CRS(2048).to_wkt())
        # Point the header's offset to its authority, "ESRI", at the system's name, rewritten.
        data = bytearray(Path(save("m.fgb", sites, "ESRI:102003")).read_bytes())
        name = data.index(counted(pyproj.CRS("ESRI:102003").name))
        data[name : name + len(counted(target))] = counted(target)
        old = data.index(counted("ESRI"))
        at = next(i for i in range(old) if i + int.from_bytes(data[i : i + 4], "little") == old)
        data[at : at + 4] = (name - at).to_bytes(4, "little")
        write("m.fgb", bytes(data))

        with closing(sqlite3.connect(save("m.gpkg", sites, "ESRI:102003"))) as database, database:
            change = "UPDATE gpkg_spatial_ref_sys SET organization = ?1, definition = ?1"
            database.execute(change, [target])
        for name in ("m.fgb", "m.gpkg"):
            assert qualified(name, "cardinal")[0] == "a se b"
            Path(name).unlink()


def test_proj_fetches_no_grid(server, write, tmp_path):
    write("m.json", geojson({"a": Point(4e5, 3e5), "b": Point(4e5, 3e5 + 9)}, "EPSG:27700"))
    # PROJ reads these settings once, so they need a process of their own.
    settings = {
        "PROJ_NETWORK": "ON",
        "PROJ_NETWORK_ENDPOINT": server.url,
        "PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path),
    }
    result = cli("qualify", "m.json", "-Crcc8", "--radius=5", env=os.environ | settings)
    assert result.stdout == "x,relation,y\na,po,b\n"


def test_links_in_kml(server, write):
    save("secret.kml", SECRET)
    links = "".join(
        f"<NetworkLink><Link><href>{target}</href></Link></NetworkLink>"
        for target in (f"{server.url}/m.kml", "secret.kml")
    )
    kml = Path(save("m.kml", PARK)).read_text()
    style = f"<Placemark><styleUrl>{server.url}/style.kml#a</styleUrl>"
    write("m.kml", kml.replace("</Document>", f"{links}</Document>").replace("<Placemark>", style))
    assert qualified("m.kml", "rcc8") == ("park ntppi pond", "m.kml: 2 network links left out")
    write("m.kml", f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{server.url}/e">]><kml>&e;</kml>')
    with pytest.raises(qcprop.QcpropError, match="never opened"):
        qualified("m.kml", "rcc8")


def test_virtual_tables_in_a_geopackage(server):
    for source in (Path(save("secret.geojson", SECRET)).absolute(), f"{server.url}/m.json"):
        Path("m.gpkg").unlink(missing_ok=True)
        for layer in ("m", "v", "w"):
            save("m.gpkg", PARK, layer=layer)
        with closing(sqlite3.connect("m.gpkg", isolation_level=None)) as database:
            database.executescript("DROP TABLE v; DROP TABLE w; CREATE VIEW w AS SELECT * FROM v")
            database.execute("PRAGMA writable_schema = ON")
            sql = f"CREATE VIRTUAL TABLE v USING VirtualOGR('{source}')"
            database.execute("INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0, ?)", [sql])
        rows, warnings = qualified("m.gpkg", "rcc8", layer="m")
        assert rows == "park ntppi pond"
        assert "layer 'v' is left out" in warnings
        for layer in ("v", "w"):
            with pytest.raises(qcprop.QcpropError, match="no layer"):
                qualified("m.gpkg", "rcc8", layer=layer)


def test_sidecars_are_inputs(capsys):
    Path(save("m.shp", PARK)).with_suffix(".dbf").rename("m.DBF")
    names = sidecars("m.shp").values()
    assert sorted(map(str.lower, names)) == ["m.cpg", "m.dbf", "m.prj", "m.shx"]
    for name in names:
        assert _run(["qualify", "m.shp", "-Crcc8", "--to=csv", "-o", name]) == 2
        assert "overwrite" in capsys.readouterr().err
    assert qualified("m.shp", "rcc8") == ("park ntppi pond", "")
