"""The `closed_stretches` setting: points on a road network at which nothing can pass."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from planner.text.language import tr

SETTING = "closed_stretches"
_ENTRY = re.compile(r"(-?\d+\.?\d*)[, ] ?(-?\d+\.?\d*)(?: (.*))?")


class Closure(NamedTuple):
    lat: float
    lon: float
    name: str = ""

    @property
    def label(self) -> str:
        return self.name or tr("The road at {lat}, {lon}", lat=self.lat, lon=self.lon)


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
