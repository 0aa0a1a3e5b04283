"""Tell the rows of `distances` that were measured on a road network from those that were typed.

A stamp names the network, and has two checksums. One is of the row's figures, so a row that is
edited anywhere becomes the user's own. The other is of its ends and the closures, so a row that
is out of date shows it.
"""

from __future__ import annotations

import re
import zlib
from collections import Counter
from itertools import compress

import numpy as np
import pandas as pd

from planner.scenario.closures import read_closures
from planner.scenario.distances import Roads
from planner.scenario.places import UNKNOWN, Places, great_circle_km
from planner.scenario.schema import CLOSED

STAMP = "osm_stamp"
NETWORK_DIGITS = 12
_STAMP = re.compile(rf"osm-([0-9a-f]{{{NETWORK_DIGITS}}})-([0-9a-f]{{4}})-([0-9a-f]{{4}})")
_PRIME, _BASE = 65_521, 31_337


def is_measured(distances: pd.DataFrame) -> np.ndarray:
    """[row] For a checked table."""
    if STAMP not in distances or distances[STAMP].isna().all():
        return np.zeros(len(distances), dtype=bool)
    km = distances["km"].to_numpy(object)
    km = np.where(km == CLOSED, np.inf, km).astype(float)
    hours = distances.get("hours", pd.Series(np.zeros(len(km)))).to_numpy(float)
    return _parts(distances)[1] == _checksum(km, hours)


def without_overruled(distances: pd.DataFrame) -> pd.DataFrame:
    """A typed row counts in place of those measured between the same places."""
    measured = is_measured(distances)
    if measured.all() or not measured.any():
        return distances
    pairs = list(map(frozenset, zip(distances["from"], distances["to"], strict=True)))
    typed = set(compress(pairs, ~measured))
    return distances[~(measured & [pair in typed for pair in pairs])]


class Stamps:
    """Places go by the numbers of `Places.name`, and stand where their first located row does."""

    def __init__(self, places: Places, distances: pd.DataFrame, closures: str) -> None:
        self.places, self.closures = places, read_closures(closures)
        self.roads = roads = Roads.of(distances, places)
        self.lat, self.lon = np.full((2, places.name.max(initial=-1) + 1), np.nan)
        rows = np.flatnonzero(places.is_located & ~places.has_namesake)[::-1]
        self.lat[places.name[rows]] = places.lat[rows]
        self.lon[places.name[rows]] = places.lon[rows]
        self.is_measured = is_measured(distances)[roads.position]  # [road]
        self.network, self.is_current = "", self.is_measured.copy()
        if self.is_measured.any():
            networks, _, ends = (part[roads.position] for part in _parts(distances))
            self.network = Counter(networks[self.is_measured]).most_common(1)[0][0]
            self.is_current &= (roads.start != UNKNOWN) & (roads.end != UNKNOWN)
            self.is_current &= networks == self.network
            self.is_current &= ends == self._ends_checksum(roads.start, roads.end)

    def key(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """One number for both directions between two places."""
        return np.minimum(start, end) * len(self.lat) + np.maximum(start, end)

    def straight_km(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        return great_circle_km(self.lat[start], self.lon[start], self.lat[end], self.lon[end])

    def stamp(
        self, network: str, start: np.ndarray, end: np.ndarray, km: np.ndarray, hours: np.ndarray
    ) -> list[str]:
        sums = _checksum(km, hours).tolist(), self._ends_checksum(start, end).tolist()
        return [f"osm-{network}-{a:04x}-{b:04x}" for a, b in zip(*sums, strict=True)]

    def _ends_checksum(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        points = sorted({f"{lat:.6f} {lon:.6f}" for lat, lon, _ in self.closures})
        closed = np.full(len(start), zlib.crc32(" ".join(points).encode()) % _PRIME / 1e5)
        return _checksum(self.lat[start], self.lon[start], self.lat[end], self.lon[end], closed)


def _parts(distances: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    found = [isinstance(cell, str) and _STAMP.fullmatch(cell) for cell in distances[STAMP].tolist()]
    figures, ends = (np.array([int(m[at], 16) if m else -1 for m in found]) for at in (2, 3))
    return np.array([m[1] if m else "" for m in found], dtype=object), figures, ends


def _checksum(*columns: np.ndarray) -> np.ndarray:
    """Of five decimals of each figure."""
    total = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        whole = np.rint(np.where(np.isfinite(column), column, -1) * 1e5) % _PRIME
        total = (total * _BASE + whole.astype(np.int64)) % _PRIME
    return total
