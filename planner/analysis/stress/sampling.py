"""The stress test's random samples: demand that strays, and centers and roads that fail."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from planner.scenario import Network
from planner.scenario.legs import ROUTE_LEGS, Place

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


@dataclass(frozen=True)
class Sample:
    """Centers are positions in the network, and roads numbers from `Roads`."""

    need_factors: tuple[float, ...] = ()  # by area; none leaves the need as it is
    failed_centers: frozenset[int] = frozenset()
    closed_roads: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Roads:
    """A number for each leg. Legs between the same two places are one road, and close together.

    Within one place there is no road to close: that leg's number is NO_ROAD.
    """

    inbound: np.ndarray  # [reserve, center]
    outbound: np.ndarray  # [center, area]
    count: int

    @classmethod
    def of(cls, network: Network) -> Roads:
        places: dict[str, int] = {}
        reserves, centers, areas = (
            np.array([places.setdefault(name.casefold(), len(places)) for name in names])
            for names in (network.reserves, network.centers, network.areas)
        )
        inbound, outbound = (
            np.where(a == b, -1, np.minimum(a, b) * len(places) + np.maximum(a, b))
            for a, b in ((reserves[:, None], centers), (centers[:, None], areas))
        )
        keys = np.union1d(np.union1d(inbound, outbound), [-1])
        return cls(keys.searchsorted(inbound) - 1, keys.searchsorted(outbound) - 1, len(keys) - 1)

    def between(self, origin: Place, target: Place) -> int:
        """The number of a leg's road. Only roads to and from centers can close."""
        for start, end in ((origin, target), (target, origin)):
            for kinds, numbers in zip(ROUTE_LEGS, (self.inbound, self.outbound), strict=True):
                if (start.kind, end.kind) == kinds:
                    return int(numbers[start.position, end.position])
        return NO_ROAD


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
        samples.append(
            Sample(
                tuple((surge * own).tolist()),
                frozenset(np.flatnonzero(failed).tolist()),
                tuple(np.flatnonzero(closed).tolist()),
            )
        )
    return samples


def under(network: Network, sample: Sample) -> Network:
    """The network with the sample's needs and closed roads."""
    roads, need = Roads.of(network), network.need
    if any(factor != 1 for factor in sample.need_factors):
        need = need * np.array(sample.need_factors)[:, None]
        need = np.where(network.whole, need.round(), need)
    legs = network.legs
    for kinds, numbers in zip(ROUTE_LEGS, (roads.inbound, roads.outbound), strict=True):
        ends = np.nonzero(np.isin(numbers, sample.closed_roads))
        origin, target = (
            network.places_of(kind).start + at for kind, at in zip(kinds, ends, strict=True)
        )
        legs = legs.with_closed(origin, target)
    return replace(network, need=need, legs=legs)
