"""The stress test's random samples: demand that strays, and centers and roads that fail."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.scenario import Network
from planner.scenario.distances import Positions
from planner.scenario.legs import ROUTE_LEGS, Detours, PlaceKind

NO_ROAD = -1


@dataclass(frozen=True)
class Uncertainty:
    """The defaults are assumptions, not estimates from data."""

    spread: float = 0.2  # standard deviation of each area's own factor, whose mean is 1
    surge: float = 0.3  # all needs rise together, by anything from nothing to this
    center_outage: float = 0.05  # the chance that a center fails
    road_outage: float = 0.05  # the chance that a road closes

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            most = 10 if name == "surge" else 1
            if not 0 <= value <= most:
                raise ValueError(f"{name} is {value}; use a number from 0 to {most}.")


class Draw(NamedTuple):
    """Closures that are yet to be drawn: at 1,000 areas, a sample closes some 25,000 roads."""

    stream: tuple[int, ...]
    chance: float


@dataclass(frozen=True)
class Sample:
    """Centers are positions in the network, and roads numbers from `Roads`."""

    need_factors: tuple[float, ...] = ()  # by area; none leaves the need as it is
    failed_centers: frozenset[int] = frozenset()
    closed_roads: tuple[int, ...] = ()
    other_roads: Draw | None = None  # for those that do not join a center to a reserve or area
    # On a measured network: where stretches close, what that does, and the keys of the roads
    # that close in no other way.
    closed_points: tuple[float, ...] = ()
    detours: Detours | None = field(default=None, compare=False)
    measured: np.ndarray | None = field(default=None, compare=False)


@dataclass(frozen=True, eq=False)
class Roads:
    """A number for each leg. Legs between the same two places are one road, and close together.

    The roads of routes through centers come first, so that their numbers do not depend on what else
    may be driven. Within one place there is no road to close: that leg's number is NO_ROAD.
    """

    network: Network
    towns: np.ndarray  # [place] the same number for the rows that are one place

    @classmethod
    def of(cls, network: Network) -> Roads:
        return cls(network, network.legs.sites)

    @property
    def inbound(self) -> np.ndarray:
        """[reserve, center]"""
        return self.between(*self._ends(*ROUTE_LEGS[0]))

    @property
    def outbound(self) -> np.ndarray:
        """[center, area]"""
        return self.between(*self._ends(*ROUTE_LEGS[1]))

    @property
    def count(self) -> int:
        """Of the roads of routes through centers."""
        return len(self._center_keys)

    @property
    def has_others(self) -> bool:
        return self.network.is_tours or self.network.legs.bypass

    def between(self, origin: Positions, target: Positions) -> np.ndarray:
        """The roads of the legs between places of any kind."""
        key, known = self._key(origin, target), np.append(self._center_keys, NO_ROAD)
        at = self._center_keys.searchsorted(key)
        return np.where(key == NO_ROAD, NO_ROAD, np.where(known[at] == key, at, self.count + key))

    def closed_in(self, sample: Sample) -> tuple[np.ndarray, np.ndarray]:
        """The origins and targets of the legs that the sample closes."""
        origin, target = self._legs()
        roads, closed = self.between(origin, target), np.array(sample.closed_roads, dtype=int)
        if (draw := sample.other_roads) is not None:
            others = np.unique(roads[roads >= self.count])
            fails = np.random.default_rng(draw.stream).random(len(others)) < draw.chance
            closed = np.concatenate([closed, others[fails]])
        is_closed = np.isin(roads, closed)
        origin, target = origin[is_closed], target[is_closed]
        if sample.measured is None:
            return origin, target
        is_typed = ~np.isin(self._key(origin, target), sample.measured)
        return origin[is_typed], target[is_typed]

    def _legs(self) -> np.ndarray:
        """[origin or target, leg] All that a plan may drive."""
        if self.network.is_tours:
            return np.indices((len(self.towns),) * 2).reshape(2, -1)
        blocks = [self._ends(*kinds) for kinds in ROUTE_LEGS]
        if self.network.legs.bypass:
            blocks.append(self._ends("reserve", "area"))
        return np.hstack([np.reshape(np.broadcast_arrays(*ends), (2, -1)) for ends in blocks])

    @cached_property
    def _center_keys(self) -> np.ndarray:
        keys = np.union1d(*(self._key(*self._ends(*kinds)) for kinds in ROUTE_LEGS))
        return keys[keys != NO_ROAD]

    def _ends(self, origin: PlaceKind, target: PlaceKind) -> tuple[np.ndarray, np.ndarray]:
        places, network = np.arange(len(self.towns)), self.network
        return places[network.places_of(origin), None], places[network.places_of(target)]

    def _key(self, origin: Positions, target: Positions) -> np.ndarray:
        a, b = self.towns[origin], self.towns[target]
        return np.where(a == b, NO_ROAD, np.minimum(a, b) * len(self.towns) + np.maximum(a, b))


def draw_samples(network: Network, uncertainty: Uncertainty, count: int, seed: int) -> list[Sample]:
    """Each sample has its own stream, so asking for more leaves the first ones as they were."""
    roads, sigma = Roads.of(network), np.sqrt(np.log1p(uncertainty.spread**2))
    samples = []
    for number in range(count):
        random = np.random.default_rng([seed, number])
        surge = 1 + uncertainty.surge * random.random()
        own = np.exp(sigma * random.standard_normal(len(network.areas)) - sigma**2 / 2)
        failed = random.random(len(network.centers)) < uncertainty.center_outage
        closed = random.random(roads.count) < uncertainty.road_outage
        others = Draw((seed, number, 1), uncertainty.road_outage)
        samples.append(
            Sample(
                tuple((surge * own).tolist()),
                frozenset(np.flatnonzero(failed).tolist()),
                tuple(np.flatnonzero(closed).tolist()),
                others if roads.has_others and others.chance else None,
            )
        )
    return samples


def under(network: Network, sample: Sample) -> Network:
    """The network with the sample's needs and closed roads."""
    need = network.need
    if any(factor != 1 for factor in sample.need_factors):
        need = need * np.array(sample.need_factors)[:, None]
        need = np.where(network.whole, need.round(), need)
    legs = network.legs.with_closed(*Roads.of(network).closed_in(sample), sample.detours)
    return replace(network, need=need, legs=legs)
