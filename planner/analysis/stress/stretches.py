"""Failures on a measured road network: a stretch closes, and every leg over it goes round."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from planner.analysis.stress.sampling import Sample
from planner.geography.roads.measured import Ends, MeasuredRoads
from planner.scenario import Network
from planner.scenario.legs import Detours

_CANDIDATES = 4  # of the stretches that carry the same legs, to find the worst to lose
_SHORTEST_METERS = 5.0


class _Part(NamedTuple):
    """A stretch, or as much of it as lies between two places on it."""

    stretch: int
    middle: float
    meters: float


class Stretches:
    """Detours are found here, so that the workers need no road network."""

    def __init__(self, roads: MeasuredRoads, network: Network) -> None:
        self.roads, self._lines = roads, roads.network.roads
        a, b = np.divmod(roads.pairs, len(roads.stamps.lat))
        origin, target = np.concatenate([a, b]), np.concatenate([b, a])
        self._keys = a * len(network.places) + b  # as `sampling.Roads` has them
        if not network.is_tours:
            senders = roads.site[: network.places_of("area").start]
            receivers = roads.site[network.places_of("center").start :]
            is_driven = np.isin(origin, senders) & np.isin(target, receivers)
            origin, target = origin[is_driven], target[is_driven]
        self._origin, self._target = origin, target

    def sampled(self, sample: Sample, chance: float, stream: Sequence[int]) -> Sample:
        """Stretches close by their length, so that a middling leg is hit with `chance`."""
        used = np.flatnonzero(np.diff(self._uses.indptr))
        lengths = self._uses @ self._lines.meters
        middling = float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0
        chances = 1 - (1 - chance) ** (self._lines.meters[used] / middling)
        random = np.random.default_rng(stream)
        closed = used[random.random(len(used)) < chances]
        points = (
            self._lines.ends[0][closed] + random.random(len(closed)) * self._lines.meters[closed]
        )
        return self.closing(sample, closed, points)

    def closing(self, sample: Sample, stretches: np.ndarray, points: np.ndarray) -> Sample:
        hit = np.unique(self._uses[:, stretches].indices)
        origin, target = self._origin[hit], self._target[hit]
        km, hours = self.roads.router.closing(points.tolist()).measure(origin, target)
        detours = Detours(origin, target, km, np.where(np.isinf(km), 0, hours))
        closed = tuple(points.tolist())
        return replace(sample, closed_points=closed, detours=detours, measured=self._keys)

    def vital(
        self, carried: Mapping[Ends, Mapping[int, float]], most: int
    ) -> tuple[list[tuple[Sample, Ends, str, float]], int]:
        """The worst failures, each with a leg, a label and its stake; and how many there are.

        `carried` has the loss at stake in each delivery that needs a leg. Of the stretches that the
        same legs drive, one is tried: a bridge or a long one, with the longest way round.
        """
        legs_over: dict[_Part, list[Ends]] = defaultdict(list)
        for leg, (driven, begin, end) in self.roads.routes(carried).items():
            parts = zip(
                driven.tolist(),
                ((begin + end) / 2).tolist(),
                abs(end - begin).tolist(),
                strict=True,
            )
            for part in map(_Part._make, parts):
                legs_over[part] += [leg] * (part.meters > _SHORTEST_METERS)
        alike: dict[tuple[Ends, ...], list[_Part]] = defaultdict(list)
        for part, over in legs_over.items():
            if over:
                alike[tuple(over)].append(part)
        stakes = {
            legs: sum({d: loss for leg in legs for d, loss in carried[leg].items()}.values())
            for legs in alike
        }
        found = []
        for legs in sorted(alike, key=lambda legs: -stakes[legs])[:most]:
            leg = max(legs, key=lambda leg: sum(carried[leg].values()))
            is_bridge = self.roads.network.is_bridge
            likely = sorted(alike[legs], key=lambda p: (not is_bridge[p.stretch], -p.meters))
            stretch, at, _ = max(likely[:_CANDIDATES], key=lambda p: self._hours(leg, p.middle))
            closure = self.roads.closure_at(stretch, at)
            label = f"{closure.name} ({closure.lat:.4f}, {closure.lon:.4f})"
            failure = self.closing(Sample(), np.array([stretch]), np.array([at]))
            found.append((failure, leg, label, stakes[legs]))
        return found, len(alike)

    def _hours(self, leg: Ends, closed: float) -> float:
        origin, target = self.roads.site[list(leg), None]
        return float(self.roads.router.closing([closed]).measure(origin, target)[1][0])

    @cached_property
    def _uses(self) -> csc_array:
        """[leg, stretch]"""
        stretches = [
            np.unique(route.stretch)
            for origin in np.array_split(
                np.arange(len(self._origin)), len(self._origin) // 20_000 + 1
            )
            for route in self.roads.router.routes(self._origin[origin], self._target[origin])
        ]
        column = np.concatenate([np.zeros(0, dtype=np.int32), *stretches])
        row = np.repeat(np.arange(len(stretches), dtype=np.int32), list(map(len, stretches)))
        shape = len(stretches), len(self._lines)
        return csc_array((np.ones(len(row), dtype=bool), (row, column)), shape=shape)
