"""A GeoJSON file as a sheet: a row for each feature, with its properties and a point on it."""

from __future__ import annotations

import json
from typing import Any

import shapely

from planner.importing.messages import FileCheck
from planner.importing.sheet import FileError, Sheet, check_extent

POINT_HEADER = "geometry"


def is_geojson(text: str) -> bool:
    return text.lstrip("\ufeff \t\r\n").startswith("{") and '"Feature' in text


def geojson_sheet(file: str, text: str) -> Sheet:
    """Row 1 is the header, so the first feature is row 2."""
    data = json.loads(text.lstrip("\ufeff"))
    features = data.get("features", [data] if data.get("type") == "Feature" else None)
    if not isinstance(features, list):
        raise FileError(FileCheck.UNSUPPORTED_FILE())
    records = [
        ({"id": feature["id"]} if "id" in feature else {}) | (feature.get("properties") or {})
        for feature in features
    ]
    headers = [key for key in {key: None for row in records for key in row} if key != POINT_HEADER]
    check_extent(len(records), len(headers), len(records) * len(headers))
    rows = [
        [*(_cell(record.get(key)) for key in headers), _point(feature.get("geometry"))]
        for feature, record in zip(features, records, strict=True)
    ]
    return Sheet(file, "", [[*headers, POINT_HEADER], *rows])


def _cell(value: Any) -> Any:
    if type(value) in (int, float) and abs(value) < 2**53:
        return float(value)
    if value is None or isinstance(value, str):
        return value or ""
    return json.dumps(value, ensure_ascii=False)


def _point(geometry: Any) -> str:
    """For an outline, a point inside it: the centroid of a coast can lie in the sea."""
    if not geometry:
        return ""
    point = shapely.from_geojson(json.dumps(geometry)).representative_point()
    return "" if point.is_empty else f"POINT ({point.x:.6f} {point.y:.6f})"
