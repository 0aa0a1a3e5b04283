"""Find the point on a road at which a place is reached, or a closure lies."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from planner.geography.roads.network import RoadNetwork
from planner.geography.roads.profile import FERRY
from planner.scenario.closures import Closure

FURTHEST_METERS = 5000.0
_REACHES = (200.0, 1000.0, FURTHEST_METERS)
# A part of the network is a stray fragment if it is below this length and share of the largest.
_FRAGMENT_METERS, _FRAGMENT_SHARE = 25_000, 0.05
# But from this length, and this far from the rest, it may be a small island's own roads.
_ISLET_METERS, _STRAIT_METERS = 2000, 1000
_MOST_CANDIDATES = 40
CLOSURE_METERS = 100.0
_CARRIAGEWAYS_METERS = 30.0


class Snap(NamedTuple):
    """`at` is on the scale of `Lines.along`, and `meters` is the straight way to it."""

    stretch: int
    at: float
    meters: float


class Snapper:
    def __init__(self, network: RoadNetwork) -> None:
        self._network, is_road = network, (network.rank != FERRY) & ~network.is_tunnel
        both_ways, joined = (_part_meters(network, kind) for kind in ("strong", "weak"))
        least = min(_FRAGMENT_METERS, _FRAGMENT_SHARE * joined.max())
        self._is_main = is_road & (both_ways >= least) & (both_ways > 0)
        self._is_usable = is_road & (joined >= min(least, _ISLET_METERS))
        self._is_islet = self._is_usable & (joined < least)

    def snap(self, lat: float, lon: float) -> Snap | None:
        """To a road by which one can come and go, else any but a fragment. Never over the sea."""
        other = None
        for reach in _REACHES:
            near = self._network.roads.nearest(lat, lon, reach)
            other = other or self._on_this_shore(lat, lon, near, self._is_usable)
            if main := self._on_this_shore(lat, lon, near, self._is_main):
                # With no coastline in the extract, a wide gap may be water.
                if other and self._is_islet[other.stretch] and not len(self._network.coast):
                    return other if main.meters > other.meters + _STRAIT_METERS else main
                return main
        return other

    def _on_this_shore(
        self, lat: float, lon: float, near: tuple[np.ndarray, ...], allowed: np.ndarray
    ) -> Snap | None:
        """Rough coordinates can lie just offshore, so the way may cross the coast once."""
        line, meters, at = (column[allowed[near[0]]][:_MOST_CANDIDATES] for column in near)
        roads, coast = self._network.roads, self._network.coast
        is_dry = np.ones(len(line), dtype=bool)
        if len(line) and len(coast):
            is_dry = coast.crossings(lat, lon, roads.points_at(at)) < 2
        first = np.flatnonzero(is_dry)[:1]
        return next((Snap(int(line[k]), float(at[k]), float(meters[k])) for k in first), None)


def points_closed(network: RoadNetwork, closure: Closure) -> list[float]:
    """On the nearest stretch, and on the other carriageway of a divided road. None if off road."""
    line, meters, at = network.roads.nearest(closure.lat, closure.lon, CLOSURE_METERS)
    if not len(line):
        return []
    is_one_way = (network.forward_kmh[line] == 0) | (network.backward_kmh[line] == 0)
    begin, end = (ends[line] for ends in network.roads.ends)
    is_beside = (meters <= meters[0] + _CARRIAGEWAYS_METERS) & (at > begin) & (at < end)
    is_alike = is_one_way & (network.rank[line] == network.rank[line[0]])
    is_alike &= network.name[line] == network.name[line[0]]
    others = at[1:][(is_beside & is_alike & is_one_way[0])[1:]]
    return [float(at[0]), *others[:1].tolist()]


def _part_meters(network: RoadNetwork, connection: str) -> np.ndarray:
    """[stretch] The length of the connected part that it is in; 0 if it joins two."""
    forward, backward = network.forward_kmh > 0, network.backward_kmh > 0
    tail = np.concatenate([network.start[forward], network.end[backward]])
    head = np.concatenate([network.end[forward], network.start[backward]])
    graph = coo_array((np.ones(len(tail)), (tail, head)), shape=(network.junctions,) * 2)
    _, part = connected_components(graph, connection=connection)
    is_within = part[network.start] == part[network.end]
    lengths = np.bincount(part[network.start], network.roads.meters * is_within)
    return lengths[part[network.start]] * is_within
