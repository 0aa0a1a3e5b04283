"""The length of a leg: as listed, else the reverse, else 0 within one place, else estimated."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.scenario.schema import CLOSED

EARTH_RADIUS_KM = 6371.0088

Positions = int | np.ndarray
"""Rows of a table, from 0. Arrays broadcast against each other."""


class Lengths(NamedTuple):
    """`km` is infinite where the road is closed, and NaN where nothing gives a length."""

    km: np.ndarray
    least_hours: np.ndarray  # as listed, else 0
    estimated: np.ndarray


class Distances:
    """Measures any pairs of `places`. Places of one name are one place, whatever its case.

    With no `detour_factor`, a leg that `roads` lacks is closed rather than estimated.
    """

    def __init__(
        self, places: pd.DataFrame, roads: pd.DataFrame, detour_factor: float | None
    ) -> None:
        self._lat, self._lon = (places[axis].to_numpy(float) for axis in ("lat", "lon"))
        self._detour_factor = detour_factor
        self._name, names = _folded(places["name"]).factorize()
        starts, ends = (names.get_indexer(_folded(roads[end])) for end in ("from", "to"))
        known, same = (starts >= 0) & (ends >= 0), np.arange(len(names))
        km = np.array([np.inf if cell == CLOSED else cell for cell in roads["km"]], dtype=float)
        hours = np.nan_to_num(roads["hours"].to_numpy(float))
        starts, ends, km, hours = (column[known] for column in (starts, ends, km, hours))
        # Of several entries for one pair, the first counts.
        pairs = self._pair(
            np.concatenate([starts, ends, same]), np.concatenate([ends, starts, same])
        )
        self._pairs, first = np.unique(pairs, return_index=True)
        self._km, self._hours = (
            np.concatenate([column, column, np.zeros(len(same))])[first] for column in (km, hours)
        )

    @property
    def lists_hours(self) -> bool:
        return bool(self._hours.any())

    def measure(self, origin: Positions, target: Positions) -> Lengths:
        pair = self._pair(self._name[origin], self._name[target])
        entry = self._pairs.searchsorted(pair)  # the last name's own pair is the largest
        listed = self._pairs[entry] == pair
        unlisted_km: np.ndarray | float = np.inf
        if self._detour_factor is not None:
            unlisted_km = self._detour_factor * great_circle_km(
                self._lat[origin], self._lon[origin], self._lat[target], self._lon[target]
            )
        return Lengths(
            km=np.where(listed, self._km[entry], unlisted_km),
            least_hours=np.where(listed, self._hours[entry], 0.0),
            estimated=~listed & np.isfinite(unlisted_km),
        )

    def _pair(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        return start * len(self._name) + end


def great_circle_km(
    lat_a: np.ndarray, lon_a: np.ndarray, lat_b: np.ndarray, lon_b: np.ndarray
) -> np.ndarray:
    lat_a, lon_a, lat_b, lon_b = map(np.radians, (lat_a, lon_a, lat_b, lon_b))
    haversine = (
        np.sin((lat_b - lat_a) / 2) ** 2
        + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def measure_legs(
    origins: pd.DataFrame, targets: pd.DataFrame, roads: pd.DataFrame, detour_factor: float
) -> Lengths:
    """[origin, target] From each of some places to each of some others."""
    places = pd.concat([rows[["name", "lat", "lon"]] for rows in (origins, targets)])
    rows = np.arange(len(places))
    distances = Distances(places, roads, detour_factor)
    return distances.measure(rows[: len(origins), None], rows[len(origins) :])


def _folded(names: pd.Series) -> pd.Index:
    return pd.Index([name.casefold() for name in names], dtype=object)
