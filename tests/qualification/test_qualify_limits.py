"""qualify refuses before the work: these run with too little memory and time to do it."""

import random
import sys
from itertools import combinations

import pytest
import shapely
from helpers.maps import zipped
from helpers.shapes import rcc8_of
from helpers.support import python

import qcprop
from qcprop.qualification import _pairs

CAPPED = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (3 * 2**29, 3 * 2**29))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from qcprop.cli import _run
for command in sys.argv[1:]:
    assert _run(["qualify", *command.split()]) == 2
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_limits_come_first(write):
    def table(name, header, row, count):
        write(name, "\n".join([header, *(row.format(i) for i in range(count))]))

    table("sites.csv", "id,lat,lon", "{0},0.{0:05},0", 10_002)
    table("crowd.csv", "id,lat,lon", "{0},0.{0:05},0", 20_000)
    table("spans.csv", "id,start,end", "{0},{0},99999", 10_002)
    table("boxes.csv", "id,wkt", '{0},"POLYGON((0 0,1 0,1 1{0},0 0))"', 10_002)
    write("many.csv", "time\n" + "1\n" * 2_000_001)
    # The archive's directory says that the member unzips to 2 GiB.
    bomb = bytearray(zipped({"m.geojson": "{}"}))
    at = bomb.index(b"PK\1\2") + 24
    bomb[at : at + 4] = (2**31).to_bytes(4, "little")
    write("bomb.zip", bytes(bomb))
    arc = str([[i, 0] for i in range(10_000)])
    line = f'{{"type": "LineString", "arcs": {[0] * 5001}}}'
    write("arcs.json", f'{{"type": "Topology", "arcs": [{arc}], "objects": {{"a": {line}}}}}')
    expected = {
        "sites.csv -Crcc5 --radius=300000": "10,002 objects pass the limit of 50,000,000 pairs",
        "crowd.csv -Crcc5 --radius=300000 --omit=dr": "even with --omit",
        "spans.csv -Callen --omit=b --omit=bi": "even with --omit",
        "boxes.csv -Crcc8 --omit=dc": "even with --omit",
        "sites.csv -Crcc5 --radius=6e6": "at most 5,000,000 metres",
        "many.csv -Cpoint": "limit of 2,000,000 elements",
        "bomb.zip -Crcc8": "unzipped, it is larger than the limit",
        "arcs.json -Crcc8": "limit of 50,000,000 positions",
    }
    result = python("-c", CAPPED, *expected)
    assert result.returncode == 0, result.stderr
    for line, message in zip(result.stderr.splitlines(), expected.values(), strict=True):
        assert message in line


def test_the_limit_on_near_pairs_is_exact(monkeypatch):
    draw = random.Random(1).randrange
    corners = [(draw(12), draw(12)) for _ in range(40)]
    boxes = [shapely.box(x, y, x + 1 + draw(4), y + 1 + draw(4)) for x, y in corners]
    pairs = combinations(enumerate(boxes), 2)
    near = [(str(x), str(y), (rcc8_of(a, b),)) for (x, a), (y, b) in pairs if a.intersects(b)]
    monkeypatch.setattr(_pairs, "_BATCH", 30)
    monkeypatch.setattr(_pairs, "MAX_PAIRS", len(near))
    network = qcprop.qualify(dict(enumerate(boxes)), "rcc8", omit="dc")
    assert [(c.x, c.y, c.relations) for c in network.constraints] == near
    monkeypatch.setattr(_pairs, "MAX_PAIRS", len(near) - 1)
    with pytest.raises(qcprop.QcpropError, match="even with --omit"):
        qcprop.qualify(dict(enumerate(boxes)), "rcc8", omit="dc")
