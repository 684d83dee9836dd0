"""Dates, durations and ranges, and how a network holds them. `datetime` is the oracle."""

import calendar
import io
import pickle
import random
from datetime import date, datetime, timedelta, timezone

import pytest

import qcprop
from qcprop import Network, QcpropError
from qcprop.network._bounds import Bound
from qcprop.network._network import network_of, rows_of
from qcprop.network._scale import Scale
from qcprop.syntax import _iso8601 as iso


def on_one_scale(**cells):
    """The range of each keyword of `bound`, in the unit that they share."""
    network = Network("allen")
    network.bound("a", **cells)
    bounds = rows_of(network).bounds
    scale = Scale(bounds)
    return [scale.shown_range(bound.kind, *scale.numbers(bound)) for bound in bounds]


def test_times_agree_with_datetime():
    rng = random.Random(1)
    network = Network("point")
    moments = []
    for i in range(300):
        zone = timezone(timedelta(minutes=rng.randrange(-14 * 60, 14 * 60)))
        since = timedelta(microseconds=rng.randrange(9990 * 365 * 86400 * 10**6))
        moments.append(datetime(2, 1, 1, tzinfo=zone) + since)
        network.bound(i, time=moments[-1].isoformat(timespec="microseconds"))
    scale = Scale(rows_of(network).bounds)
    for moment, bound in zip(moments, rows_of(network).bounds, strict=True):
        number = (moment - min(moments)) // timedelta(microseconds=1)
        assert scale.numbers(bound) == (number, number)
        in_utc = moment.astimezone(timezone.utc).isoformat(timespec="microseconds")
        assert scale.shown("time", number) == in_utc.replace("+00:00", "Z")


def test_each_year_has_its_length_also_before_the_common_era():
    for year in [*range(-820, 30), -50000, 9999, 10000]:
        first, following = (iso.parse_date(f"{y:+05}-01-01").ticks for y in (year, year + 1))
        assert following - first == 365 + calendar.isleap(year)
        assert int(iso.date_text(following - 1, iso.DAY).removesuffix("-12-31")) == year


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"start": "-5..", "end": (None, 7), "duration": 3}, [(-5, None), (None, 7), (3, 3)]),
        ({"start": " \N{MINUS SIGN}9 .. +2 ", "end": "12.0"}, [(-9, 2), (12, 12)]),
        (
            {"start": "2024-02", "duration": "P2W"},
            [("2024-02-01", "2024-02-29"), ("P14D", "P14D")],
        ),
        (
            {"start": "-0043-03", "duration": "P1Y2M.."},
            [("-0043-03", "-0043-03"), ("P14M", None)],
        ),
        (
            {"end": date(2024, 3, 5), "duration": "PT90M..P1D"},
            [("2024-03-05T00:00", "2024-03-05T23:59"), ("PT90M", "PT1440M")],
        ),
        ({"start": "2024-03-05 24:00"}, [("2024-03-06T00:00", "2024-03-06T00:00")]),
        (
            {"start": "2024-03-05T10+05:30..2024-03-05T10Z"},
            [("2024-03-05T04:30Z", "2024-03-05T10:59Z")],
        ),
        (
            {"start": "2024-03-05..2024-03-05T10:00-03:00"},
            [("2024-03-05T00:00-03:00", "2024-03-05T10:00-03:00")],
        ),
        (
            {"start": "2024-03-05T10:00:00,123456789..", "duration": "PT1.5S.."},
            [("2024-03-05T10:00:00.123456789", None), ("PT1.500000000S", None)],
        ),
        (
            {"start": (datetime(2024, 3, 5, 10), None), "duration": (None, timedelta(hours=1))},
            [("2024-03-05T10:00:00", None), (None, "PT3600S")],
        ),
        ({"start": "9:00..25:30", "duration": "PT1H"}, [("09:00", "25:30"), ("PT60M", "PT60M")]),
    ],
)
def test_the_unit_is_the_finest_and_a_coarse_date_is_its_whole_span(cells, expected):
    assert on_one_scale(**cells) == expected


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"start": 1, "end": (5, 4)}, "5..4 is reversed"),
        ({"start": "2024-03-01..2024-02"}, "reversed"),
        ({"duration": "P1D..PT23H"}, "reversed"),
        ({"start": 1.5}, "not a whole number"),
        ({"start": "1.5..3"}, "not a whole number"),
        ({"start": "1.200"}, "not a whole number"),
        ({"start": True}, "not a whole number"),
        ({"start": (1, 2, 3)}, "not a whole number"),
        ({"start": "1...3"}, "not a whole number"),
        ({"start": "1..2..3"}, "no number, date"),
        ({"start": "1200-1250"}, "1200..1250"),
        ({"start": 10**18}, "18 digits"),
        ({"start": "2023-02-29"}, "not in the calendar"),
        ({"start": "2024-03-05T24:01"}, "time of day"),
        ({"start": "2024-03-05T10:60"}, "time of day"),
        ({"start": "2024-03-05x"}, "cannot read 'x'"),
        ({"start": "05/03/2024"}, "ambiguous"),
        ({"start": "P3D"}, "not an ISO 8601 date"),
        ({"duration": date(2024, 3, 5)}, "not an ISO 8601 duration"),
        ({"duration": "P"}, "not an ISO"),
        ({"duration": "P1DT"}, "not an ISO"),
        ({"duration": "PT1.5H"}, "fraction"),
        ({"duration": "P1M3D"}, "no fixed length"),
        ({"start": "2024-03-05", "duration": "P1M"}, "no fixed number of days"),
        ({"start": "2024-03-05", "duration": 3}, "cannot be mixed"),
        ({"start": "1200..2024-03"}, "cannot be mixed"),
        ({"start": "10:00", "end": "2024-03-05"}, "needs its date"),
        ({"start": "2024-03-05T10:00Z", "end": "2024-03-05T12:00"}, "on all times"),
        ({"start": "2024-03-05T10Z..2024-03-06T10+01", "end": "2024-03-09"}, "different offsets"),
        ({"start": 1, "time": 1}, "have no time"),
        ({"start": 1, "weight": -1}, "weight"),
    ],
)
def test_a_bad_bound_is_refused_and_leaves_nothing(cells, cause):
    network = Network("allen")
    with pytest.raises(QcpropError, match=cause):
        network.bound("a", **cells)
    assert (network.elements, network.bounds) == ((), ())


def test_bounds_must_go_with_earlier_ones():
    dated = Network("point", [Bound("a", "time", ("2024-03-05", None))])
    numbered = Network("point", [Bound("b", "time", (1, 2))])
    with pytest.raises(QcpropError, match="cannot be mixed"):
        qcprop.merge([dated, numbered])
    for network in (dated, pickle.loads(pickle.dumps(dated))):
        with pytest.raises(QcpropError, match="cannot be mixed"):
            network.bound("b", time=3)
        network.bound("b", time="2024-04")
        assert len(network.bounds) == 2


def test_a_calculus_has_times_by_its_table_and_not_by_its_name():
    impostor = qcprop.Calculus("point", ["eq"], {("eq", "eq"): ["eq"]})
    with pytest.raises(QcpropError, match="have no time"):
        Network(impostor).bound("a", time=1)


def test_bounds_are_shown_copied_and_pickled_as_given():
    network = Network("allen", [("a", "b", "c")], name="n")
    network.bound("a", start="2024-03", duration=("PT90M", None), weight=2, line=7)
    assert repr(network).splitlines() == [
        "Network n (allen): 2 elements, 1 constraints, 2 bounds",
        "  a b c",
        "  start of a is 2024-03",
        "  duration of a is PT90M..",
    ]
    rebuilt = Network("allen", [*network.constraints, *network.bounds])
    assert rebuilt.bounds == network.bounds
    assert pickle.loads(pickle.dumps(network)) == network != Network("allen", network.constraints)
    assert b"iso8601" not in pickle.dumps(network)


def test_a_part_of_a_network_keeps_its_unit():
    network = Network("allen")
    network.bound("a", start="2024-03-05", duration="PT1H")
    part = network_of(rows_of(network).select([0]), network)
    assert [bound.range for bound in part.bounds] == [("2024-03-05T00", "2024-03-05T23")]


def test_writing_a_network_reports_its_bounds():
    network = Network("point", [("a", "lt", "b"), Bound("a", "time", (1, 2))])
    with pytest.warns(qcprop.QcpropWarning, match="cannot hold the bounds"):
        qcprop.write_networks(network, io.StringIO())
