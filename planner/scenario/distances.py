"""The length of a leg: as listed, else the reverse, else 0 within one place, else estimated."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planner.scenario.places import UNKNOWN, Places
from planner.scenario.schema import CLOSED

Positions = int | np.ndarray
"""Rows of a table, from 0. Arrays broadcast against each other."""

# Coordinates are rough, so a true road can be a little shorter than their straight line.
_LEAST_SHARE_OF_STRAIGHT = 0.9
_ROUGHNESS_KM = 5.0
DETOUR_AT_KM, _GROWS_BETWEEN_KM = 100.0, (1.0, 2000.0)


class Lengths(NamedTuple):
    """`km` is infinite where the road is closed, and NaN where nothing gives a length."""

    km: np.ndarray
    least_hours: np.ndarray  # as listed, else 0
    estimated: np.ndarray


class Detour(NamedTuple):
    """How much longer a road is than the straight line."""

    factor: float
    growth: float = 0.0

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Detour:
        return cls(settings["detour_factor"], settings["detour_growth"])

    def km(self, straight_km: np.ndarray) -> np.ndarray:
        if not self.growth:
            return self.factor * straight_km
        decades = np.log10(np.clip(straight_km, *_GROWS_BETWEEN_KM) / DETOUR_AT_KM)
        return np.maximum(1, self.factor + self.growth * decades) * straight_km


class Roads(NamedTuple):
    """[road] The rows of `distances` that name both ends. Ends are numbers of `Places.name`."""

    position: np.ndarray  # in the table, from 0: the cells of a matrix share a row number
    start: np.ndarray
    end: np.ndarray
    km: np.ndarray
    hours: np.ndarray
    is_exact: np.ndarray  # both ends are spelled as their places are

    @classmethod
    def of(cls, distances: pd.DataFrame, places: Places) -> Roads:
        rows = distances.reset_index(drop=True).dropna(subset=["from", "to"])
        (start, exact_start), (end, exact_end) = places.find(rows["from"]), places.find(rows["to"])
        km = rows["km"].to_numpy(object)
        km = np.where(km == CLOSED, np.inf, km).astype(float)
        hours = rows["hours"].to_numpy(float)
        return cls(rows.index.to_numpy(), start, end, km, hours, exact_start & exact_end)

    def only(self, which: np.ndarray) -> Roads:
        return Roads(*(column[which] for column in self))

    def known(self) -> Roads:
        return self.only((self.start != UNKNOWN) & (self.end != UNKNOWN))

    def by_precedence(self) -> Roads:
        """Of rows that spell one road differently, a closed one counts, else an exact one."""
        return self.only(np.lexsort((~self.is_exact, ~np.isinf(self.km))))


class Distances:
    """Measures any pairs of `places`.

    With no `detour`, a leg that `roads` lacks is closed rather than estimated.
    """

    def __init__(self, places: Places, roads: Roads, detour: Detour | None) -> None:
        self._places, self._detour = places, detour
        self._has_namesakes = bool(places.has_namesake.any())
        roads, same = roads.known().by_precedence(), np.unique(places.name)
        # Of several entries for one pair, the first counts.
        pairs = self._pair(
            np.concatenate([roads.start, roads.end, same]),
            np.concatenate([roads.end, roads.start, same]),
        )
        self._pairs, first = np.unique(pairs, return_index=True)
        self._km, self._hours = (
            np.concatenate([column, column, np.zeros(len(same))])[first]
            for column in (roads.km, np.nan_to_num(roads.hours))
        )

    @property
    def lists_hours(self) -> bool:
        return bool(self._hours.any())

    def measure(self, origin: Positions, target: Positions) -> Lengths:
        places = self._places
        pair = self._pair(places.name[origin], places.name[target])
        entry = self._pairs.searchsorted(pair)  # the last name's own pair is the largest
        listed, km, hours = self._pairs[entry] == pair, self._km[entry], self._hours[entry]
        if self._has_namesakes:
            # A row cannot say which namesake it means, so it holds for each that it can fit.
            unsure = places.has_namesake[origin] | places.has_namesake[target]
            within = unsure & (places.site[origin] == places.site[target])
            km, hours = np.where(within, 0.0, km), np.where(within, 0.0, hours)
            too_short = km < least_road_km(places.straight_km(origin, target))
            listed = listed & ~(unsure & too_short & ~within)
        unlisted_km: np.ndarray | float = np.inf
        if self._detour is not None:
            unlisted_km = self._detour.km(places.straight_km(origin, target))
        return Lengths(
            km=np.where(listed, km, unlisted_km),
            least_hours=np.where(listed, hours, 0.0),
            estimated=~listed & np.isfinite(unlisted_km),
        )

    def _pair(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        return start * len(self._places.name) + end


def least_road_km(straight_km: np.ndarray) -> np.ndarray:
    """No road between places this far apart is shorter."""
    return _LEAST_SHARE_OF_STRAIGHT * straight_km - _ROUGHNESS_KM
