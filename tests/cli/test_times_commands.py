"""`--times` and `bounds` as users run them, their pictures, and the example chronology."""

import csv
import itertools
import math
import re

import pytest
from helpers.support import EXAMPLES, cli, json_lines

import qcprop

CHRONOLOGY = EXAMPLES / "chronology"
TRIP = ["trip.csv", "-C", "allen", "--times"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A flight and then a stay. `late.csv` ends the stay too soon, by a cell of little weight."""
    monkeypatch.chdir(tmp_path)
    files = {
        "trip.csv": "x,relation,y,weight\nflight,b m,stay,5\n",
        "dates.csv": "id,start,end,duration\nflight,2024-02-27..,,P1D\nstay,,..2024-03,P30D..\n",
        "late.csv": (
            "id,start,end,duration,weight\n"
            "flight,2024-02-27..,,P1D,hard\n"
            "stay,,..2024-03-05,P2D..,1\n"
            "stay,,,P30D..,hard\n"
        ),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_bounds_as_json_and_as_text():
    (result,) = json_lines("bounds", *TRIP, "dates.csv")
    assert result["bounds"]["stay"] == {
        "start": ["2024-02-28", "2024-03-01"],
        "end": ["2024-03-29", "2024-03-31"],
        "duration": ["P30D", "P32D"],
    }
    assert cli("bounds", *TRIP, "dates.csv", "--no-durations").stdout.splitlines()[:2] == [
        "trip: consistent",
        "  flight: start 2024-02-27..2024-02-29, end 2024-02-28..2024-03-01",
    ]


def test_an_id_may_be_written_as_reports_show_it(folder):
    pytest.importorskip("rdflib")
    (folder / "a.ttl").write_text(
        "@prefix : <http://example.org/> .\n:a <http://www.w3.org/2006/time#intervalMeets> :b .\n"
    )
    (folder / "t.csv").write_text("id,start,duration\n:a,1,\n<http://example.org/a>,,5\n")
    (result,) = json_lines("bounds", "a.ttl", "-C", "allen", "--times", "t.csv")
    assert list(result["bounds"]) == ["http://example.org/a", "http://example.org/b"]
    assert result["bounds"]["http://example.org/b"]["start"] == [6, 6]
    network = qcprop.read_network("a.ttl", "allen")
    qcprop.read_times("t.csv", network)
    assert qcprop.bounds(network).bounds["http://example.org/b"]["start"] == (6, 6)


def test_a_repaired_graph_keeps_its_dates_when_the_finest_time_is_dropped(folder):
    pytest.importorskip("rdflib")
    (folder / "a.ttl").write_text(
        "@prefix : <http://example.org/> . @prefix time: <http://www.w3.org/2006/time#> .\n"
        ':a time:intervalBefore :b ; time:hasBeginning [ time:inXSDDate "2020-01-01" ] .\n'
        ':b time:hasEnd [ time:inXSDDate "2020-03-01" ] .\n'
    )
    (folder / "t.csv").write_text("id,start,weight\n:a,2021-01-01T10:00,0.5\n")
    options = ["-C", "allen", "--dates"]
    (result,) = json_lines("repair", "a.ttl", *options, "--times", "t.csv", "--repaired", "b.ttl")
    assert result["cost"] == 0.5
    before, after = json_lines("bounds", "a.ttl", "b.ttl", *options)
    assert after["bounds"] == before["bounds"]


def test_the_times_apply_to_each_network(folder):
    (folder / "free.csv").write_text("flight,*,stay\n")
    for command in ("check", "minimal", "bounds"):
        results = json_lines(command, "free.csv", *TRIP, "-", input="id,start\nflight,5\nstay,1\n")
        assert [result["status"] for result in results] == ["consistent", "inconsistent"]


def test_a_conflict_cites_cells():
    (result,) = json_lines("explain", *TRIP, "late.csv")
    end = {
        "x": "stay",
        "bound": "end",
        "range": [None, "2024-03-05"],
        "line": 3,
        "file": "late.csv",
    }
    assert end in result["conflict"]
    assert "late.csv:3: end of stay is ..2024-03-05" in cli("explain", *TRIP, "late.csv").stdout


def test_the_repaired_files_are_consistent(folder):
    alone = cli("repair", *TRIP, "late.csv", "--repaired", "r.csv")
    assert "--repaired-times" in alone.stderr
    both = cli("repair", *TRIP, "late.csv", "--repaired", "r.csv", "--repaired-times", "t.csv")
    assert (both.returncode, both.stderr) == (0, "")
    kept = (folder / "late.csv").read_text().replace("..2024-03-05", "")
    assert (folder / "t.csv").read_text() == kept
    assert cli("check", "r.csv", "-C", "allen", "--times", "t.csv").returncode == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["bounds", *TRIP, "dates.csv", "-o", "dates.csv"], "overwrite an input"),
        (["repair", *TRIP, "dates.csv", "--repaired-times", "dates.csv"], "overwrite an input"),
        (["realize", *TRIP, "dates.csv", "-o", "out.geojson"], "cannot hold dates"),
        (["check", *TRIP, "trip.csv"], "trip.csv:1: expected a header"),
    ],
)
def test_refusals_leave_the_files_alone(folder, arguments, cause):
    before = {path: path.read_text() for path in folder.iterdir()}
    result = cli(*arguments)
    assert result.returncode == 2
    assert cause in result.stderr
    assert {path: path.read_text() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    ("function", "times", "text"),
    [
        ("realize", "dates.csv", r"2024-03-\d\d"),
        ("bounds", "dates.csv", r"2024-03-\d\d"),
        ("explain", "late.csv", r"duration P30D\.\. \(late.csv:4\)"),
        ("repair", "late.csv", r"end \.\.2024-03-05 \(late.csv:3\)"),
    ],
)
def test_pictures_show_the_dates(folder, function, times, text):
    pytest.importorskip("matplotlib")
    network = qcprop.read_network("trip.csv", "allen")
    qcprop.read_times(times, network)
    qcprop.draw(network, "out.svg", getattr(qcprop, function)(network))
    assert re.search(f">{text}<", (folder / "out.svg").read_text())


def test_the_certain_part_is_solid_and_the_possible_part_faint(folder):
    pytest.importorskip("matplotlib")
    (folder / "t.csv").write_text("id,start,end\nflight,0..10,30..100\nstay,100,\n")
    assert cli("bounds", *TRIP, "t.csv", "--picture", "out.svg").returncode == 0
    picture = (folder / "out.svg").read_text()
    bars = re.findall(r'd="M (\S+) \S+\s+L (\S+) [^>]*stroke: (#\w+); stroke-width: 12', picture)
    zero, hundred = map(float, bars[0][:2])
    found = [
        (*(round(100 * (float(x) - zero) / (hundred - zero)) for x in xs), c) for *xs, c in bars
    ]
    faint, solid = "#b9d9eb", "#0072b2"
    assert found == [(0, 100, faint), (100, 109, faint), (10, 30, solid), (100, 101, solid)]
    assert "arrow: no bound" in picture


def test_a_short_interval_on_a_long_axis_can_be_seen(folder):
    pytest.importorskip("matplotlib")
    (folder / "t.csv").write_text("id,start,duration\nflight,0,1\nstay,,1000000\n")
    assert cli("realize", *TRIP, "t.csv", "--picture", "out.svg").returncode == 0
    picture = (folder / "out.svg").read_text()
    bars = re.findall(r'd="M (\S+) \S+\s+L (\S+) [^>]*stroke-width: 12', picture)
    assert [float(end) - float(start) > 0.5 for start, end in bars] == [True, True]


# For each label of the example, the least and the greatest difference of endpoints of x and y.
ENDPOINTS = {
    "meets": [("end", "start", 0, 0)],
    "before or meets": [("end", "start", 0, math.inf)],
    "during": [("start", "start", -math.inf, -1), ("end", "end", 1, math.inf)],
    "starts or during": [("start", "start", -math.inf, 0), ("end", "end", 1, math.inf)],
    "during or finishes": [("start", "start", -math.inf, -1), ("end", "end", 0, math.inf)],
    "finished by": [("start", "start", 1, math.inf), ("end", "end", 0, 0)],
}


def chronology_rows(name):
    return list(csv.DictReader((CHRONOLOGY / name).read_text(encoding="utf-8").splitlines()))


def cell_range(cell):
    ends = cell.split("..")
    return int(ends[0]) if ends[0] else -math.inf, int(ends[-1]) if ends[-1] else math.inf


def endpoints_of(name, kind):
    return ((name, "start"), (name, "end")) if kind == "duration" else ("zero", (name, kind))


def chronology_distances():
    """The greatest difference of any two endpoints, by Floyd and Warshall."""
    greatest = {}

    def limit(a, b, low, high):
        greatest[a, b] = min(greatest.get((a, b), math.inf), high)
        greatest[b, a] = min(greatest.get((b, a), math.inf), -low)

    for row in chronology_rows("times.csv"):
        for kind in ("start", "end", "duration"):
            limit(*endpoints_of(row["id"], kind), *cell_range(row[kind]))
    for row in chronology_rows("relations.csv"):
        for of_x, of_y, low, high in ENDPOINTS[row["relation"]]:
            limit((row["x"], of_x), (row["y"], of_y), low, high)
    for via, a, b in itertools.product({a for a, _ in greatest}, repeat=3):
        path = greatest.get((a, via), math.inf) + greatest.get((via, b), math.inf)
        limit(a, b, -math.inf, path)
    return greatest


def test_the_chronology_dates_everything_more_tightly_than_its_evidence():
    files = [CHRONOLOGY / "relations.csv", "--times", CHRONOLOGY / "times.csv"]
    (result,) = json_lines("bounds", *files, "-C", "allen")
    greatest = chronology_distances()
    for row in chronology_rows("times.csv"):
        for kind in ("start", "end", "duration"):
            a, b = endpoints_of(row["id"], kind)
            assert result["bounds"][row["id"]][kind] == [-greatest[b, a], greatest[a, b]]
        low, high = cell_range(row["end"])
        first, last = result["bounds"][row["id"]]["end"]
        assert last - first < high - low


def test_redundant_counts_the_times(tmp_path):
    (tmp_path / "fixed.csv").write_text("id,start,end\nflight,1,2\nstay,2..,\n")
    (plain,) = json_lines("redundant", *TRIP[:-1])
    assert plain["redundant"] == []
    (dated,) = json_lines("redundant", *TRIP, "fixed.csv", "--pruned", "left.csv")
    assert [(row["x"], row["y"]) for row in dated["redundant"]] == [("flight", "stay")]
    assert len(qcprop.read_network("left.csv", "allen").label("flight", "stay")) == 13


@pytest.mark.parametrize("option", ["--times=dates.csv", "--dates"])
@pytest.mark.parametrize(
    "command",
    ["solve", "encode", "compare", "closure", "qualify", "convert", "calculus", "generate"],
)
def test_a_command_without_a_use_for_times_says_why(command, option):
    result = cli(command, "trip.csv", "-C", "allen", option)
    assert result.returncode == 2
    assert f"{option.partition('=')[0]} has no meaning for {command}: " in result.stderr
