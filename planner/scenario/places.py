"""Which rows of the tables of places are one place, and which place a road means."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from planner.scenario.names import match_key, name_keys

EARTH_RADIUS_KM = 6371.0088
UNKNOWN = -1
# A town's store and its middle, or one position rounded in two ways, are still one place.
SAME_PLACE_KM = 10.0
_NULL_ISLAND_DEGREES = 0.01


class Places:
    """The rows of some tables of places, numbered in turn.

    Rows of one name are one site, unless their coordinates are far apart: then they are namesakes.
    """

    def __init__(self, tables: Sequence[pd.DataFrame]) -> None:
        self.lat, self.lon = (
            np.concatenate([table[axis].to_numpy(float) for table in tables])
            for axis in ("lat", "lon")
        )
        self.names: list[str] = [name for table in tables for name in table["name"]]
        key, numbers = name_keys(table["name"] for table in tables), dict[str, int]()
        self.name = np.array([numbers.setdefault(key(n), len(numbers)) for n in self.names], int)
        self._exact = dict(zip(map(str.casefold, self.names), self.name.tolist(), strict=True))
        self._numbers = numbers
        self.at_null_island = np.maximum(abs(self.lat), abs(self.lon)) < _NULL_ISLAND_DEGREES
        self.site = self.name.copy()
        self.has_namesake = np.zeros(len(self.name), dtype=bool)
        self._part_namesakes()

    @property
    def is_located(self) -> np.ndarray:
        """[place] 0, 0 stands for no position."""
        return np.isfinite(self.lat + self.lon) & ~self.at_null_island

    def find(self, names: pd.Series) -> tuple[np.ndarray, np.ndarray]:
        """The number of each name, or UNKNOWN; and whether it is spelled as a place's row is."""
        codes, distinct = pd.factorize(names.to_numpy(object))
        exact = [self._exact.get(name.casefold(), UNKNOWN) for name in distinct]
        numbers = [
            self._numbers.get(match_key(name), UNKNOWN) if number == UNKNOWN else number
            for name, number in zip(distinct, exact, strict=True)
        ]
        return np.array(numbers, int)[codes], np.array(exact, int)[codes] != UNKNOWN

    def straight_km(self, origin: int | np.ndarray, target: int | np.ndarray) -> np.ndarray:
        lat, lon = self.lat, self.lon
        return great_circle_km(lat[origin], lon[origin], lat[target], lon[target])

    def _part_namesakes(self) -> None:
        located = self.is_located
        for name in np.flatnonzero(np.bincount(self.name[located]) > 1):
            rows = np.flatnonzero(self.name == name)
            first, *others = rows[located[rows]].tolist()
            sites = [first]
            for row in others:
                near = [at for at in sites if self.straight_km(at, row) <= SAME_PLACE_KM]
                self.site[row] = self.site[near[0]] if near else self.site.max() + 1
                sites += [] if near else [row]
            if len(sites) > 1:
                self.has_namesake[rows] = True
                # Or a row with no position would be 0 km from both, or have legs of no length.
                unlocated = rows[~located[rows]]
                self.lat[unlocated], self.lon[unlocated] = self.lat[first], self.lon[first]


def great_circle_km(
    lat_a: np.ndarray, lon_a: np.ndarray, lat_b: np.ndarray, lon_b: np.ndarray
) -> np.ndarray:
    lat_a, lon_a, lat_b, lon_b = map(np.radians, (lat_a, lon_a, lat_b, lon_b))
    haversine = (
        np.sin((lat_b - lat_a) / 2) ** 2
        + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
