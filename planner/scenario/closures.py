"""The `closed_stretches` setting: points on a road network at which nothing can pass."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from planner.text.formatting import number
from planner.text.language import marked, tr

SETTING = "closed_stretches"
_ENTRY = re.compile(r"(-?\d+\.?\d*)[, ] ?(-?\d+\.?\d*)(?: (.*))?")
# The names that the program gives are stored in English, and read in any language.
_OWN_NAME = re.compile(r"(?P<road>.+?)(?:, (?P<km>\d{1,3}(?:,\d{3})*) km from| at) (?P<place>.+)")
_KINDS_OF_ROAD = (
    marked("Motorway"),
    marked("Trunk road"),
    marked("Main road"),
    marked("Secondary road"),
    marked("Local road"),
    marked("Minor road"),
    marked("Street"),
    marked("Road"),
    marked("Service road"),
    marked("Track"),
    marked("Ferry"),
    marked("Bridge"),
)


class Closure(NamedTuple):
    lat: float
    lon: float
    name: str = ""

    @property
    def label(self) -> str:
        return stretch_in_words(self.name) or tr(
            "The road at {lat}, {lon}", lat=self.lat, lon=self.lon
        )


def stretch_in_words(name: str) -> str:
    if not (found := _OWN_NAME.fullmatch(name)):
        return name
    road, place = found["road"], found["place"]
    if road.startswith("Bridge on "):
        road = tr("Bridge on {road}", road=road.removeprefix("Bridge on "))
    elif road in _KINDS_OF_ROAD:
        road = tr(road)
    if found["km"]:
        return tr(
            "{road}, {km} km from {place}",
            road=road,
            km=number(float(found["km"].replace(",", ""))),
            place=place,
        )
    return tr("{road} at {place}", road=road, place=place)


def read_closures(text: str) -> list[Closure]:
    """From "-11.7, 43.25 The old bridge; ...". Raises `ValueError` with an entry that is none."""
    closures = []
    for entry in filter(None, map(str.strip, text.split(";"))):
        found = _ENTRY.fullmatch(entry)
        if not found or abs(float(found[1])) > 90 or abs(float(found[2])) > 180:
            raise ValueError(entry)
        closures.append(Closure(float(found[1]), float(found[2]), found[3] or ""))
    return closures


def closures_text(closures: Iterable[Closure]) -> str:
    entries = (f"{lat:.6f}, {lon:.6f} {name.replace(';', ',')}" for lat, lon, name in closures)
    return "; ".join(sorted(set(map(str.strip, entries))))
