"""Maps in every format, as GDAL writes them."""

import io
import json
import warnings
import zipfile
from pathlib import Path

import numpy
import pyogrio.raw
import shapely

import qcprop

PARK = {"park": shapely.box(0, 0, 4, 4), "pond": shapely.box(1, 1, 2, 2)}


def qualified(path, calculus, **options):
    """The rows as text, and all warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        network = qcprop.qualify(path, calculus, **options)
    rows = "; ".join(f"{c.x} {c.relations[0]} {c.y}" for c in network.constraints)
    return rows, "\n".join(str(warning.message) for warning in caught)


def geojson(shapes, crs=None, **columns):
    features = [
        {
            "type": "Feature",
            "properties": {"id": name} | {title: cells[at] for title, cells in columns.items()},
            "geometry": shape and shapely.geometry.mapping(shape),
        }
        for at, (name, shape) in enumerate(shapes.items())
    ]
    if isinstance(crs, str):
        crs = {"type": "name", "properties": {"name": crs}}
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})


def save(path, shapes, crs="EPSG:4326", columns=None, **how):
    if path.endswith((".zip", ".kmz")):
        inner = Path(save("in.shp" if path.endswith("zip") else "in.kml", shapes, crs, columns))
        files = {f"folder/{file}": file.read_bytes() for file in Path().glob("in.*")}
        Path(path).write_bytes(zipped(files | {f"__MACOSX/._{inner}": b"\0"}))
        for file in Path().glob("in.*"):
            file.unlink()
        return path
    columns = {"name": numpy.array(list(shapes), dtype=object)} | (columns or {})
    if path.endswith(".csv"):
        how["layer_options"] = {"GEOMETRY": "AS_WKT"}
    if path.endswith(".fgb"):
        how["layer_options"] = {"SPATIAL_INDEX": "NO"}  # an index reorders the features
    if path.endswith(".kml"):
        how["driver"] = "KML"
    wkb = shapely.to_wkb(list(shapes.values()))
    fields = list(map(numpy.asarray, columns.values()))
    kind = next(iter(shapes.values())).geom_type
    pyogrio.raw.write(path, wkb, fields, list(columns), geometry_type=kind, crs=crs, **how)
    return path


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
