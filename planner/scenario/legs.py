"""The kilometers and hours between any two places.

A leg's length is as listed, else the reverse, else 0 within one place, else estimated.
"""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from planner.scenario.schema import CLOSED

EARTH_RADIUS_KM = 6371.0088

PlaceKind = Literal["reserve", "center", "area"]
Positions = int | np.ndarray
"""Rows of a table, from 0. Arrays broadcast against each other."""

ROUTE_LEGS: tuple[tuple[PlaceKind, PlaceKind], ...] = (("reserve", "center"), ("center", "area"))
"""The two legs of a route from a reserve through a center to an area."""


class Place(NamedTuple):
    """A reserve, a center and an area can share a name, so a place is a row of one table."""

    kind: PlaceKind
    position: int


class ShortestRoutes(NamedTuple):
    """[area] `km` is infinite where there is no route."""

    km: np.ndarray
    reserve: np.ndarray
    center: np.ndarray


@dataclass(frozen=True)
class Lengths:
    """`km[from, to]` is infinite where the road is closed and NaN where nothing gives a length."""

    km: np.ndarray
    estimated: np.ndarray

    def __post_init__(self) -> None:
        self.km.flags.writeable = False


class Legs:
    """Every leg of a scenario. Those between two kinds of place are measured on first use."""

    def __init__(
        self,
        places: Mapping[PlaceKind, pd.DataFrame],
        distances: pd.DataFrame,
        detour_factor: float,
        speed_kmh: np.ndarray,
    ) -> None:
        self._places = {kind: rows[["name", "lat", "lon"]] for kind, rows in places.items()}
        self._distances, self._detour_factor, self._speed_kmh = distances, detour_factor, speed_kmh
        self._measured: dict[tuple[PlaceKind, PlaceKind], Lengths] = {}
        for kinds in ROUTE_LEGS:  # now, so that each worker process need not do it again
            self._lengths(*kinds)

    def km(self, origin: PlaceKind, target: PlaceKind) -> np.ndarray:
        """[origin, target] From every place of one kind to every place of another, or the same."""
        return self._lengths(origin, target).km

    def km_between(self, origin: Place, target: Place) -> float:
        return float(self.km(origin.kind, target.kind)[origin.position, target.position])

    def hours_between(self, origin: Place, target: Place, vehicle: int) -> float:
        kinds = origin.kind, target.kind
        return float(self.leg_hours(kinds, origin.position, target.position, vehicle))

    def leg_hours(
        self,
        kinds: tuple[PlaceKind, PlaceKind],
        origin: Positions,
        target: Positions,
        vehicle: Positions,
    ) -> np.ndarray:
        """The time that a vehicle type takes between places of these two kinds."""
        return self.km(*kinds)[origin, target] / self._speed_kmh[vehicle]

    def route_km(self, reserve: Positions, center: Positions, area: Positions) -> np.ndarray:
        """The length from a reserve through a center to an area."""
        inbound, outbound = self.km("reserve", "center"), self.km("center", "area")
        return inbound[reserve, center] + outbound[center, area]

    def route_hours(
        self, reserve: Positions, center: Positions, area: Positions, vehicle: Positions
    ) -> np.ndarray:
        """The time that a vehicle type takes from a reserve through a center to an area."""
        return self.route_km(reserve, center, area) / self._speed_kmh[vehicle]

    def km_of_routes_to(self, areas: np.ndarray) -> np.ndarray:
        """[area, reserve, center] The length of every route to these areas."""
        return self.km("reserve", "center") + self.km("center", "area").T[areas, None, :]

    def shortest_routes(self, reserves: np.ndarray, centers: np.ndarray) -> ShortestRoutes:
        """To each area, from the reserves in one mask through the centers in the other."""
        inbound = np.where(reserves[:, None] & centers, self.km("reserve", "center"), np.inf)
        through = inbound.min(axis=0)[:, None] + self.km("center", "area")
        center = through.argmin(axis=0)
        return ShortestRoutes(through.min(axis=0), inbound.argmin(axis=0)[center], center)

    @property
    def longest_route_km(self) -> float:
        """No open route is longer than this."""
        inbound, outbound = (
            np.where(np.isfinite(km), km, 0) for km in (self.km(*kinds) for kinds in ROUTE_LEGS)
        )
        return float((inbound.max(axis=0) + outbound.max(axis=1)).max())

    @property
    def count(self) -> int:
        """How many legs the routes can use."""
        return sum(self.km(*kinds).size for kinds in ROUTE_LEGS)

    @property
    def estimated_count(self) -> int:
        """How many of those are estimated from coordinates."""
        return sum(int(self._lengths(*kinds).estimated.sum()) for kinds in ROUTE_LEGS)

    def with_closed(self, origin: PlaceKind, target: PlaceKind, closed: np.ndarray) -> Legs:
        """The same legs, but for those in the mask `closed[origin, target]`."""
        lengths, variant = self._lengths(origin, target), copy.copy(self)
        variant._measured = self._measured | {
            (origin, target): replace(lengths, km=np.where(closed, np.inf, lengths.km))
        }
        return variant

    def _lengths(self, origin: PlaceKind, target: PlaceKind) -> Lengths:
        if (origin, target) not in self._measured:
            self._measured[origin, target] = measure_legs(
                self._places[origin], self._places[target], self._distances, self._detour_factor
            )
        return self._measured[origin, target]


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
    origins: pd.DataFrame, targets: pd.DataFrame, distances: pd.DataFrame, detour_factor: float
) -> Lengths:
    """Legs from each origin to each target. Names are unique in each, whatever their case."""
    km = detour_factor * great_circle_km(
        origins["lat"].to_numpy()[:, None],
        origins["lon"].to_numpy()[:, None],
        targets["lat"].to_numpy(),
        targets["lon"].to_numpy(),
    )
    estimated = np.ones(km.shape, dtype=bool)
    origin_names, target_names = _folded(origins["name"]), _folded(targets["name"])
    starts, ends = _folded(distances["from"]), _folded(distances["to"])
    listed = np.array([np.inf if cell == CLOSED else cell for cell in distances["km"]], dtype=float)
    # Later sources overwrite earlier ones.
    for source, target, length in (
        (origin_names, origin_names, np.zeros(len(origin_names))),
        (ends, starts, listed),
        (starts, ends, listed),
    ):
        rows, columns = origin_names.get_indexer(source), target_names.get_indexer(target)
        found = (rows >= 0) & (columns >= 0)
        km[rows[found], columns[found]] = length[found]
        estimated[rows[found], columns[found]] = False
    return Lengths(km, estimated)


def _folded(names: pd.Series) -> pd.Index:
    return pd.Index([name.casefold() for name in names], dtype=object)
