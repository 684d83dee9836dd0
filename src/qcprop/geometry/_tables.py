"""Sites, intervals, moments and fixes, from delimited text."""

from __future__ import annotations

from typing import Any

from qcprop._errors import QcpropError
from qcprop.geometry._discs import Disc, check_position
from qcprop.geometry._records import Records, Row
from qcprop.geometry._times import moments
from qcprop.geometry._tracks import region_rows, tracks_of_fixes
from qcprop.syntax._table import Table
from qcprop.syntax._text import shown

_POSITION = {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon", "lng", "long")}
_RADIUS = {"radius": ("radius", "radiusm")}
_TIME = {"time": ("time", "timestamp", "datetime", "date", "t", "value", "x")}
_SPAN = {
    "start": ("start", "begin", "from", "starts", "startdate", "starttime", "startedat"),
    "end": ("end", "finish", "to", "until", "stop", "ends", "enddate", "endtime", "endedat"),
}


def read_table(
    text: str, path: str, calculus: str, id: str | None, grid: str | None, **times: Any
) -> list[Row]:
    if calculus in ("allen", "point"):
        roles = _SPAN if calculus == "allen" else _TIME
        records = Records(text, path, roles, id)
        return records.rows(list(zip(*moments(records, list(roles), **times), strict=True)))
    if calculus not in ("tc6", "tc10"):
        return _sites(Records(text, path, _POSITION, id, _RADIUS), discs=calculus != "cardinal")
    if grid is None:
        if any(table.header(_POSITION, _POSITION) for table in Table.readings(text, path)):
            raise QcpropError(f"{shown(path)}: fixes need a --grid, such as 100x200")
        return region_rows(text, path)
    records = Records(text, path, _TIME | _POSITION, id)
    timed = zip(moments(records, ["time"], **times)[0], _sites(records, discs=False), strict=True)
    return tracks_of_fixes([fix._replace(value=(time, *fix.value)) for time, fix in timed], grid)


def _sites(records: Records, *, discs: bool) -> list[Row]:
    def degrees(cell: str) -> float:
        return records.number(cell.replace(",", ".").removesuffix("°"))  # never thousands

    columns = [records.parsed(role, degrees) for role in ("longitude", "latitude")]
    rows = records.rows(list(zip(*columns, strict=True)))
    for row in rows:
        check_position(row, *row.value)
    if not (discs and records.has("radius")):
        return rows
    radii = records.parsed("radius", lambda cell: records.number(cell) if cell else None)
    return [
        row if radius is None else row._replace(value=Disc(row.value[0], row.value[1], radius))
        for row, radius in zip(rows, radii, strict=True)
    ]
