"""Fuzzes every parser with atheris: the only outcome for bad input is a QcpropError.

python tests/fuzz_parsers.py -max_total_time=300
"""

import contextlib
import io
import os
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["qcprop"]):
    import qcprop
    import qcprop.calculus.readers._combination
    import qcprop.calculus.readers._lp
    import qcprop.calculus.readers._qualreas
    import qcprop.calculus.readers._sparq
    import qcprop.cli._ask
    import qcprop.network.formats._csp
    import qcprop.network.formats._csv
    import qcprop.network.formats._lp
    import qcprop.network.formats._qualreas
    import qcprop.network.formats._sparq
    import qcprop.network.formats._timeml
    import qcprop.network.formats._times
    import qcprop.network.formats.rdf._format
    import qcprop.qualification._qualify
    import qcprop.qualification.readers._files
    import qcprop.syntax.rdf._parsers

from helpers.calculus_files import as_files
from helpers.maps import PARK, save, zipped
from helpers.support import EXAMPLES

from qcprop.cli._ask import run as run_ask
from qcprop.network._network import network_of, rows_of
from qcprop.network.formats._registry import RDF_FORMATS

FORMATS = ["csv", "csp", "lp", "sparq", "qualreas"]


def write(name, text):
    Path(name).write_text(text)
    return name


def rewrite_timeml():
    """Without any of its links and dates, so that the writer makes every edit."""
    network = qcprop.read_network("timeml", "allen", format="timeml", dates=True)
    qcprop.write_networks(network_of(rows_of(network).blank(), network), os.devnull, "timeml")


def rewrite_rdf(format):
    """Into every syntax, and without its relations and dates."""
    network = qcprop.read_network(format, "allen", format=format, dates=True)
    for target in RDF_FORMATS:
        qcprop.write_networks(network_of(rows_of(network).blank(), network), os.devnull, target)


def ask_questions():
    arguments = ["csv", "--from=csv", "-C", "point", "--questions=questions", "--why"]
    with contextlib.redirect_stderr(io.StringIO()):
        run_ask([*arguments, "-o", os.devnull])


def samples():
    """For each target: its file, a good content, and what reads it."""
    point = qcprop.load_calculus("point")
    as_files(point, write)
    write("c.lp", "relation(lt;eq;gt). table(lt,(lt;eq),lt). converse(lt,gt). identity(eq).")
    write("c.combination", "combine c c\nrefine 0 1\nlt :: ( lt )\n.\n.\n.\n.\ncalculus_size 7")
    for name in sorted(os.listdir()):
        main = name.replace(".comp", ".spec").replace(".conv", ".spec")
        yield name, Path(name).read_bytes(), lambda main=main: qcprop.load_calculus(main)
    rows = [qcprop.Constraint("a b", ("lt", "eq"), "7", 2.5), ("7", "gt", "c")]
    for format in FORMATS:
        qcprop.write_networks(qcprop.Network(point, rows), format, format)
        yield (
            format,
            Path(format).read_bytes(),
            lambda f=format: list(qcprop.read_networks(f, point, format=f)),
        )
    yield "questions", b"x,relation,y\na b,lt eq,c\nc,*,7", ask_questions
    doctype = b'<!DOCTYPE TimeML SYSTEM "t.dtd" [<!ENTITY a "b">]><TimeML>&a;'
    storm = (EXAMPLES / "storm.tml").read_bytes()
    yield "timeml", storm.replace(b"<TimeML>", doctype), rewrite_timeml
    dates = """abbey:nave time:hasEnd _:i ; time:hasBeginning [ time:inXSDgYear "1130" ] .
        _:i time:inXSDDateTime "1150-03-01T09:00:00.5+01:00" . abbey:roof time:hasBeginning _:i ."""
    abbey = qcprop.read_network(
        write("a.ttl", (EXAMPLES / "abbey.ttl").read_text() + dates), "allen"
    )
    for format in RDF_FORMATS:
        qcprop.write_networks(abbey, format, format)
        yield format, Path(format).read_bytes(), lambda f=format: rewrite_rdf(f)
    geometry = '{"type": "Point", "coordinates": [1, 2]}'
    objects = [
        ("allen", "id,start,end\na,13/02/2024 9:00,5 March 2024 24:00 CET", {"timezone": "UTC"}),
        ("point", 'id,time\na,15 Mar 44 BC\nb,2024-W10-2T1030,5\nc,"Tue, 5.3.2024 9pm"\nd,inf', {}),
        ("rcc8", "id;lat;lon;radius\na;1,5;2;\nb;1;2;7", {"radius": 300}),
        ("tc10", "1,2,3,,\n3,4", {}),
        ("tc6", "id,time,lat,lon\na,1,0,0\na,2,1,1\nb,1,1,0", {"grid": "2x2"}),
        ("cardinal", f'{{"type": "Feature", "id": "a", "geometry": {geometry}}}', {}),
    ]
    ring = "[[0, 0], [180, 0], [0, 1], [0, 0]]"
    member = '{"type": "Polygon", "id": 1, "arcs": [[-1]]}'
    kml = "<name>a</name><LinearRing><coordinates>0,0 1,0 1,1 0,0</coordinates></LinearRing>"
    fix = '<trkpt lat="1" lon="2"><time>2024-01-01T10:00:00Z</time></trkpt>'
    wkb = "01070000000100000001010000000000000000000000000000000000f03f"
    esri = f'{{"attributes": {{"id": 1}}, "geometry": {{"rings": [{ring}]}}}}'
    objects += [
        ("rcc8", f'{{"type": "Topology", "arcs": [{ring}], "objects": {{"o": {member}}}}}', {}),
        ("rcd", f'{{"spatialReference": {{"wkid": 3031}}, "features": [{esri}]}}', {}),
        ("rcc8", f'{{"type": "Polygon", "crs": "EPSG:4807", "coordinates": [{ring}]}}', {}),
        ("rcc8", f"<kml><Placemark>{kml}</Placemark></kml>", {}),
        ("tc6", f"<gpx><trk><trkseg>{fix}{fix}</trkseg></trk></gpx>", {"grid": "1"}),
        ("rcc8", f"id,geom,radius_km\na,SRID=2048;POINT (1 2),1\nb,{wkb},2", {}),
        ("rcc8", zipped({"a.kml": f"<kml><Placemark>{kml}</Placemark></kml>"}), {}),
    ]
    track = "<Track><when>2024-01-02</when><when>2024-01-01</when>" + "<coord>1 2</coord>" * 2
    objects.append(("tc6", f"<kml><Placemark>{track}</Track></Placemark></kml>", {"grid": "1"}))
    for name in ("map.shp", "map.fgb", "map.gpkg"):
        save(name, PARK, "EPSG:3857")
    for ending in ("shp", "shx", "dbf", "prj", "fgb", "gpkg"):
        main = f"map.{ending}" if ending in ("fgb", "gpkg") else "map.shp"
        good = Path(f"map.{ending}").read_bytes()
        yield f"map.{ending}", good, partial(qcprop.qualify, main, "rcc8")
    for number, (calculus, text, how) in enumerate(objects):
        name = f"objects{number}"
        data = text if isinstance(text, bytes) else text.encode()
        yield name, data, partial(qcprop.qualify, name, calculus, **how)
    times = "id,start,end\na,2024-065T10:00+01:00[Europe/Paris]..,ongoing\nb,5 May 2024 9am CET,"
    yield "times", times.encode(), lambda: qcprop.read_times("times", qcprop.Network("allen"))


def main():
    warnings.simplefilter("ignore")
    os.chdir(tempfile.mkdtemp())
    targets = list(samples())
    os.mkdir("corpus")
    for number, (_, good, _) in enumerate(targets):
        Path("corpus", str(number)).write_bytes(bytes([number]) + good)

    def one(data):
        # The first byte chooses the target, and the rest is its file.
        number = data[0] % len(targets) if data else 0
        name, good, read = targets[number]
        Path(name).write_bytes(data[1:])
        with contextlib.suppress(qcprop.QcpropError):
            read()
        Path(name).write_bytes(good)

    atheris.Setup([*sys.argv, "corpus"], one)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
