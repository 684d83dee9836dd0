"""Trajectories: rows of region ids, or fixes on a grid."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any

from qcprop._errors import QcpropError, warn
from qcprop.geometry._records import Row
from qcprop.syntax._table import Table
from qcprop.syntax._text import fault, shown


def region_rows(text: str, path: str) -> list[Row]:
    tables = Table.readings(text, path)
    lines, rows = max(tables, key=lambda table: sum(len(row) for _, row in table.start())).rows()
    tracks = []
    for line, row in zip(lines, rows, strict=True):
        regions = [cell.strip() for cell in row]
        while not regions[-1]:
            regions.pop()
        if "" in regions:
            raise fault(path, line, f"region {regions.index('') + 1} of this row is missing")
        tracks.append((line, regions))
    if not tracks:
        raise fault(path, 1, "the file is empty")
    numeric = [all(map(str.isdecimal, regions)) for _, regions in tracks]
    if len(tracks) > 2 and all(numeric[1:]) and not any(map(str.isdecimal, tracks[0][1])):
        warn(
            str(fault(path, tracks.pop(0)[0], "taken for a header, since all regions are numbers"))
        )
    return [Row(f"{shown(path)}:{line}", str(i), t) for i, (line, t) in enumerate(tracks, 1)]


def tracks_of_fixes(fixes: Sequence[Row], grid: str) -> list[Row]:
    """Each fix is (time, longitude, latitude). A region is a cell (column, row) of the grid."""
    counts = re.fullmatch(r"([1-9]\d{0,8})[xX]([1-9]\d{0,8})", grid)
    if not counts and not (re.fullmatch(r"\d{0,3}\.?\d{1,9}", grid) and float(grid)):
        raise QcpropError(f"grid {grid!r} is neither ROWSxCOLUMNS nor a cell's size in degrees")

    def cells(axis: int) -> list[int]:
        values = [fix.value[axis] for fix in fixes]
        if not counts:
            return [math.floor(round(value / float(grid), 9)) for value in values]
        low, high, count = min(values, default=0), max(values, default=0), int(counts[3 - axis])
        return [min(int((v - low) / (high - low or 1) * count), count - 1) for v in values]

    visits: dict[str, list[tuple[Any, tuple[int, int], Row]]] = defaultdict(list)
    for fix, cell in zip(fixes, zip(cells(1), cells(2), strict=True), strict=True):
        visits[fix.name].append((fix.value[0], cell, fix))
    tracks = []
    for name, listed in visits.items():
        listed.sort(key=lambda visit: visit[0])
        for (time, cell, first), (next_time, next_cell, second) in pairwise(listed):
            if time == next_time and cell != next_cell:
                raise second.fault(
                    f"{name} is in another cell at the same time as in {first.place}"
                )
        tracks.append(Row(listed[0][2].place, name, [cell for _, cell, _ in listed]))
    return tracks


def tidy_tracks(
    rows: Sequence[Row], calculus: str, source: str, *, skip_invalid: bool
) -> dict[str, Any]:
    tracks = {}
    for row in rows:
        regions = tuple(region for region, _ in groupby(row.value))
        if regions and (calculus == "tc6" or regions[0] != regions[-1]):
            tracks[row.name] = regions
        elif not skip_invalid:
            cause = "ends where it starts, which tc10 excludes" if regions else "is empty"
            raise row.fault(f"trajectory {row.name} {cause}; --skip-invalid leaves such out")
    if skipped := len(rows) - len(tracks):
        warn(f"{source}: {skipped} trajectories left out, which {calculus} excludes")
    return tracks
