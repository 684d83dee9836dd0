"""The features of a GeoJSON, TopoJSON, Shapefile or GeoPackage file."""

from __future__ import annotations

import os
import warnings
from typing import Any

from qcprop._errors import QcpropError, missing_file, suggestion, warn
from qcprop._extras import optional
from qcprop.geometry._records import Row
from qcprop.syntax._json import Document
from qcprop.syntax._text import shown

JSON_SUFFIXES = (".geojson", ".topojson", ".json")
BINARY_SUFFIXES = (".shp", ".gpkg")


def read_features(
    path: str, text: str | None, layer: str | None, id: str | None, *, in_degrees: bool
) -> list[Row]:
    """`text` is that of a JSON file. With `in_degrees`, shapes are moved into WGS 84."""
    pyogrio, shapely = optional("pyogrio", "geo"), optional("shapely", "geo")
    if text is None and not os.path.isfile(path):
        raise missing_file(path)
    source = os.path.abspath(path) if text is None else text.encode()
    try:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            _check_layer(path, layer, [name for name, _ in pyogrio.list_layers(source)])
            about, numbers, shapes, columns = pyogrio.raw.read(
                source, layer=layer, force_2d=True, return_fids=True, datetime_as_string=True
            )
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError) as error:
        if text is not None:
            Document(text, path)  # names the line, if the fault is one of syntax
            raise QcpropError(f"{shown(path)}: this is neither GeoJSON nor TopoJSON") from None
        raise QcpropError(f"{path}: cannot read: {error}") from None
    for message in dict.fromkeys(str(complaint.message) for complaint in complaints):
        warn(f"{shown(path)}: {message}")
    if shapes is None:
        raise QcpropError(f"{shown(path)}: this layer has no shapes")

    names = _names(path, id, dict(zip(about["fields"], columns, strict=True)), numbers)
    rows = []
    for i, (name, shape) in enumerate(zip(names, shapes, strict=True), 1):
        row = Row(f"{shown(path)}: feature {i}", name, None)
        if not name:
            raise row.fault("the id is missing; name another column with --id")
        try:
            rows.append(row._replace(value=shapely.from_wkb(shape)))
        except shapely.errors.ShapelyError as error:
            raise row.fault(error) from None
    if in_degrees and about["crs"] not in (None, "EPSG:4326"):
        return _in_degrees(shapely, path, rows, about["crs"])
    return rows


def _check_layer(path: str, layer: str | None, layers: list[str]) -> None:
    if layer is None and len(layers) != 1:
        raise QcpropError(f"{shown(path)}: name a --layer: {', '.join(layers) or 'there is none'}")
    if layer is not None and layer not in layers:
        raise QcpropError(f"{shown(path)}: no layer {layer!r}{suggestion(layer, layers)}")


def _names(path: str, id: str | None, columns: dict[str, Any], numbers: Any) -> list[str]:
    """By default the column id; or name, if no two are alike; or the features' own numbers."""
    spelt = {title.lower(): title for title in columns} | {title: title for title in columns}

    def column(title: str) -> list[str]:
        return list(map(_text, columns[spelt[title]].tolist())) if title in spelt else []

    if id is not None and id not in spelt and id.lower() not in (*spelt, "id", "fid"):
        raise QcpropError(f"{shown(path)}: no column {id!r}{suggestion(id, columns)}")
    if id is not None:
        names = column(id) or column(id.lower())
    elif not any(names := column("id")):
        names = column("name") if len({*column("name"), ""}) > len(numbers) else []
    return names or list(map(str, numbers))


def _text(value: object) -> str:
    if value is None or value != value:
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def _in_degrees(shapely: Any, path: str, rows: list[Row], system: str) -> list[Row]:
    pyproj, numpy = optional("pyproj", "geo"), optional("numpy", "geo")
    try:
        move = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform
    except pyproj.exceptions.ProjError:
        raise QcpropError(f"{shown(path)}: its coordinates have no place on the Earth") from None
    moved = shapely.transform(
        [row.value for row in rows], lambda xy: numpy.column_stack(move(*xy.T))
    )
    return [row._replace(value=shape) for row, shape in zip(rows, moved, strict=True)]
