"""The kilometers and hours between any two places, and of the routes that goods may take."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import Literal, NamedTuple, get_args

import numpy as np
import pandas as pd

from planner.scenario.distances import Detour, Distances, Lengths, Positions, Roads
from planner.scenario.places import Places

PlaceKind = Literal["reserve", "center", "area"]

NO_CENTER = -1
"""The center of a route that bypasses them. The position after the last center means the same."""

ROUTE_LEGS: tuple[tuple[PlaceKind, PlaceKind], ...] = (("reserve", "center"), ("center", "area"))
"""The two legs of a route from a reserve through a center to an area."""

_BYPASS_LEG: tuple[PlaceKind, PlaceKind] = ("reserve", "area")


class Place(NamedTuple):
    """A reserve, a center and an area can share a name, so a place is a row of one table."""

    kind: PlaceKind
    position: int


class ShortestRoutes(NamedTuple):
    """[area] `km` is infinite where there is no route."""

    km: np.ndarray
    reserve: np.ndarray
    center: np.ndarray  # NO_CENTER where the shortest bypasses them


class Detours(NamedTuple):
    """[leg] Other figures for the legs between some sites."""

    origin: np.ndarray
    target: np.ndarray
    km: np.ndarray
    hours: np.ndarray


class Legs:
    """Every leg of a scenario. One that cannot be driven is infinitely long.

    Places are numbered as in `Network.places`: the reserves, then the centers, then the areas.
    """

    def __init__(
        self,
        places: Mapping[PlaceKind, pd.DataFrame],
        roads: pd.DataFrame,
        *,
        detour: Detour | None,
        speed_kmh: np.ndarray,
        bypass: bool,
    ) -> None:
        tables = [places[kind][["name", "lat", "lon"]] for kind in get_args(PlaceKind)]
        numbers = np.split(np.arange(sum(map(len, tables))), np.cumsum([*map(len, tables)])[:-1])
        self._numbers = dict(zip(get_args(PlaceKind), numbers, strict=True))
        self._place_count = sum(map(len, tables))
        rows = Places(tables)
        self.sites = rows.site  # [place] the same number for the rows that are one place
        self._distances = Distances(rows, Roads.of(roads, rows), detour)
        self._speed_kmh, self.bypass = speed_kmh, bypass
        self.lists_hours = self._distances.lists_hours
        self._closed = np.zeros(0, dtype=int)
        self._detours: tuple[np.ndarray, ...] = ()
        self._measure_routes()

    # Any two places

    def measure(self, origin: Positions, target: Positions) -> Lengths:
        """The legs between places of any kind, by their numbers."""
        km, least_hours, estimated = self._distances.measure(origin, target)
        if self._detours:
            pairs, other_km, other_hours = self._detours
            pair = self.sites[origin] * self._place_count + self.sites[target]
            at = pairs.searchsorted(pair).clip(max=len(pairs) - 1)
            km = np.where(pairs[at] == pair, other_km[at], km)
            least_hours = np.where(pairs[at] == pair, other_hours[at], least_hours)
        closed = np.isnan(km)
        if len(self._closed):
            closed |= np.isin(origin * self._place_count + target, self._closed)
        return Lengths(np.where(closed, np.inf, km), least_hours, estimated)

    def hours(self, lengths: Lengths, vehicle: Positions) -> np.ndarray:
        """The time that a vehicle type takes on these legs."""
        return np.maximum(lengths.km / self._speed_kmh[vehicle], lengths.least_hours)

    def km(self, origin: PlaceKind, target: PlaceKind) -> np.ndarray:
        """[origin, target] From every place of one kind to every place of another, or the same."""
        return self._block(origin, target).km

    def with_closed(
        self, origin: np.ndarray, target: np.ndarray, detours: Detours | None = None
    ) -> Legs:
        """The same legs, but for those from each `origin` to its `target`, and any detours."""
        variant = copy.copy(self)
        if detours is not None and len(detours.km):
            pairs = detours.origin * self._place_count + detours.target
            order = pairs.argsort()
            variant._detours = pairs[order], detours.km[order], detours.hours[order]
        variant._closed = np.union1d(self._closed, origin * self._place_count + target)
        variant._measure_routes()
        return variant

    # Routes

    def route_km(self, reserve: Positions, center: Positions, area: Positions) -> np.ndarray:
        """The length from a reserve through a center, or none, to an area."""
        km = self._inbound.km[reserve, center] + self._outbound.km[center, area]
        if self.bypass:
            km = np.where(self._is_bypass[center], self.km(*_BYPASS_LEG)[reserve, area], km)
        return km

    def route_hours(
        self, reserve: Positions, center: Positions, area: Positions, vehicle: Positions
    ) -> np.ndarray:
        """The time that a vehicle type takes on that route."""
        if not self.lists_hours:
            return self.route_km(reserve, center, area) / self._speed_kmh[vehicle]

        def hours(block: Lengths, start: Positions, end: Positions) -> np.ndarray:
            return self.hours(Lengths(*(part[start, end] for part in block)), vehicle)

        through = hours(self._inbound, reserve, center) + hours(self._outbound, center, area)
        if not self.bypass:
            return through
        straight = hours(self._block(*_BYPASS_LEG), reserve, area)
        return np.where(self._is_bypass[center], straight, through)

    def km_of_routes_to(self, areas: np.ndarray) -> np.ndarray:
        """[area, reserve, center] The length of every route through a center to these areas."""
        return self.km("reserve", "center") + self.km("center", "area").T[areas, None, :]

    def shortest_routes(self, reserves: np.ndarray, centers: np.ndarray) -> ShortestRoutes:
        """To each area, from the reserves in one mask, through the centers in the other or none."""
        inbound = np.where(reserves[:, None] & np.append(centers, False), self._inbound.km, np.inf)
        through = inbound.min(axis=0)[:, None] + self._outbound.km
        center = through.argmin(axis=0)
        km, reserve = through.min(axis=0), inbound.argmin(axis=0)[center]
        if self.bypass:
            straight = np.where(reserves[:, None], self.km(*_BYPASS_LEG), np.inf)
            shorter = straight.min(axis=0) <= km
            km = np.minimum(km, straight.min(axis=0))
            reserve = np.where(shorter, straight.argmin(axis=0), reserve)
            center = np.where(shorter, NO_CENTER, center)
        return ShortestRoutes(km, reserve, center)

    @property
    def longest_route_km(self) -> float:
        """No open route is longer than this."""

        def longest(kinds: tuple[PlaceKind, PlaceKind], axis: int | None) -> np.ndarray:
            km = self.km(*kinds)
            return km.max(axis=axis, where=np.isfinite(km), initial=0)

        through = (longest(ROUTE_LEGS[0], axis=0) + longest(ROUTE_LEGS[1], axis=1)).max(initial=0)
        return float(max(through, longest(_BYPASS_LEG, None)) if self.bypass else through)

    @property
    def count(self) -> int:
        """How many legs the routes can use."""
        return sum(block.km.size for block in self._route_blocks.values())

    @property
    def estimated_count(self) -> int:
        """How many of those are estimated from coordinates."""
        return sum(int(block.estimated.sum()) for block in self._route_blocks.values())

    def _block(self, origin: PlaceKind, target: PlaceKind) -> Lengths:
        if (origin, target) in self._route_blocks:
            return self._route_blocks[origin, target]
        return self.measure(self._numbers[origin][:, None], self._numbers[target])

    def _measure_routes(self) -> None:
        """These legs alone are kept: all pairs of areas would make each plan slow to send."""
        self._route_blocks: dict[tuple[PlaceKind, PlaceKind], Lengths] = {}
        for kinds in (*ROUTE_LEGS, *[_BYPASS_LEG] * self.bypass):
            self._route_blocks[kinds] = self._block(*kinds)
            self._route_blocks[kinds].km.flags.writeable = False
        # One more center, which cannot be reached, stands for NO_CENTER.
        self._inbound, self._outbound = (
            Lengths(
                *(
                    np.insert(part, part.shape[axis], filler, axis=axis)
                    for part, filler in zip(self._block(*kinds), (np.inf, 0.0, False), strict=True)
                )
            )
            for kinds, axis in zip(ROUTE_LEGS, (1, 0), strict=True)
        )
        self._is_bypass = np.append(np.zeros(len(self._numbers["center"]), dtype=bool), True)
