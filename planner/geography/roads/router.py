"""The fastest routes between places on a road network, by Dijkstra's algorithm."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from planner.geography.roads.network import RoadNetwork
from planner.geography.roads.snapping import Snap, Snapper
from planner.scenario.places import great_circle_km

OFF_ROAD_KMH = 15.0  # assumed, for the straight way between a place and its road
# An edge weighs its whole ticks plus its meters as a binary fraction. Both sums stay exact, so
# one search gives the least time and the length of that route.
_TICKS_AN_HOUR = 72_000
_METERS_A_TICK = 2.0**26
# A search for nearby places first goes as far as the straight line takes at these speeds.
_TRIAL_KMH = (18.0, 6.0)
_SAME_SPOT_METERS = 1.0


class _Edges(NamedTuple):
    """[edge] By tail, head and weight. `begin` and `end` are on the scale of `Lines.along`."""

    tail: np.ndarray
    head: np.ndarray
    weight: np.ndarray
    stretch: np.ndarray
    begin: np.ndarray
    end: np.ndarray

    def only(self, which: np.ndarray) -> _Edges:
        return _Edges(*(column[which] for column in self))


class Route(NamedTuple):
    """[part] Empty where there is no road."""

    stretch: np.ndarray
    begin: np.ndarray
    end: np.ndarray


class Router:
    """Places are positions in `lat` and `lon`. Only those that are `on_road` can be asked about."""

    def __init__(self, network: RoadNetwork, lat: np.ndarray, lon: np.ndarray) -> None:
        self.network, self.lat, self.lon = network, lat, lon
        snapper = Snapper(network)
        spots = zip(lat.tolist(), lon.tolist(), strict=True)
        snaps = [snapper.snap(*spot) if np.isfinite(spot[0]) else None for spot in spots]
        self.on_road = np.array([snap is not None for snap in snaps], dtype=bool)
        self.off_road_km = np.array([snap.meters / 1000 if snap else np.inf for snap in snaps])
        self._node = network.junctions + np.arange(len(snaps))
        self._nodes = network.junctions + len(snaps)
        self._all_edges = _edges(network, snaps)

    def closing(self, points: Sequence[float]) -> Router:
        """The same with no way past these points. A place beside one can still leave its side."""
        if not len(points):
            return self
        edges, closed = self._all_edges, np.sort(points)
        low, high = np.minimum(edges.begin, edges.end), np.maximum(edges.begin, edges.end)
        variant = copy.copy(self)
        variant.__dict__.pop("_graph", None)
        variant._all_edges = edges.only(
            closed.searchsorted(low) == closed.searchsorted(high, "right")
        )
        return variant

    @property
    def part(self) -> np.ndarray:
        """[place] The same number for those that roads join, whichever way they run."""
        return self._graph.part[self._node]

    def measure(
        self,
        origin: np.ndarray,
        target: np.ndarray,
        on_share: Callable[[float], None] | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """The km and hours of each pair, from door to door. Infinite where there is no road."""
        weight = np.full(len(origin), np.inf)
        for pairs, ends, _, weights, _ in self._searches(origin, target, on_share):
            weight[pairs] = weights[ends]
        fraction, ticks = np.modf(weight)
        off_road = self.off_road_km[origin] + self.off_road_km[target]
        km = np.where(np.isfinite(weight), fraction * _METERS_A_TICK / 1000 + off_road, np.inf)
        return km, ticks / _TICKS_AN_HOUR + off_road / OFF_ROAD_KMH

    def routes(self, origin: np.ndarray, target: np.ndarray) -> list[Route]:
        graph, found = self._graph, [np.zeros(0, dtype=int)] * len(origin)
        for pairs, here, is_backward, _, previous in self._searches(origin, target, None):
            steps = [here]
            while (here := np.where(here < 0, here, previous[here.clip(0)])).max() >= 0:
                steps.append(here)
            for pair, nodes in zip(pairs, np.transpose(steps), strict=True):
                nodes = nodes[nodes >= 0][:: 1 if is_backward else -1].astype(np.int64)
                found[pair] = graph.keys.searchsorted(nodes[:-1] * self._nodes + nodes[1:])
        edges = graph.edges
        return [Route(edges.stretch[at], edges.begin[at], edges.end[at]) for at in found]

    def _searches(
        self, origin: np.ndarray, target: np.ndarray, on_share: Callable[[float], None] | None
    ) -> Iterator[tuple[np.ndarray, np.ndarray, bool, np.ndarray, np.ndarray]]:
        """Each search's pairs and their far nodes, its direction, and its weights and tree.

        Many routes to one place take one search, backward from there.
        """
        count, joined = len(self.lat), np.flatnonzero(self.part[origin] == self.part[target])
        leaving, arriving = (np.bincount(end[joined], minlength=count) for end in (origin, target))
        is_backward = arriving[target] > 2 * leaving[origin]
        search = np.where(is_backward, count + target, origin)
        joined = joined[np.argsort(search[joined], kind="stable")]
        searches, firsts = np.unique(search[joined], return_index=True)
        for done, (key, pairs) in enumerate(
            zip(searches, np.split(joined, firsts[1:]), strict=False)
        ):
            backward, source = divmod(int(key), count)
            others = (origin if backward else target)[pairs]
            yield pairs, self._node[others], bool(backward), *self._search(source, others, backward)
            if on_share is not None:
                on_share((done + 1) / len(searches))

    def _search(
        self, source: int, others: np.ndarray, backward: int
    ) -> tuple[np.ndarray, np.ndarray]:
        lat, lon = self.lat, self.lon
        km = 1 + great_circle_km(lat[source], lon[source], lat[others], lon[others]).max()
        for limit in (*(km / kmh * _TICKS_AN_HOUR for kmh in _TRIAL_KMH), np.inf):
            weights, previous = dijkstra(
                self._graph.by_direction[backward],
                indices=self._node[source],
                limit=limit,
                return_predecessors=True,
            )
            if np.isfinite(weights[self._node[others]]).all():
                break
        return weights, previous

    @cached_property
    def _graph(self) -> _Graph:
        return _Graph(self._all_edges, self._nodes)


class _Graph:
    """Of several edges between two nodes, only the fastest."""

    def __init__(self, edges: _Edges, nodes: int) -> None:
        keys = edges.tail.astype(np.int64) * nodes + edges.head
        is_first = np.diff(keys, prepend=-1) > 0
        self.edges, self.keys = edges.only(is_first), keys[is_first]
        ends = self.edges.tail, self.edges.head
        forward = csr_array((self.edges.weight, ends), shape=(nodes, nodes))
        self.by_direction = forward, forward.T.tocsr()
        self.part = connected_components(forward, connection="weak")[1]


def _edges(network: RoadNetwork, snaps: Sequence[Snap | None]) -> _Edges:
    """Each place becomes a node, which parts its stretch."""
    cuts = [(*snap[:2], network.junctions + at) for at, snap in enumerate(snaps) if snap]
    stretches, (begins, ends) = np.arange(len(network.start)), network.roads.ends
    own_stretch, own_at, own_node = np.array(cuts).reshape(-1, 3).T
    stretch = np.concatenate([stretches, own_stretch, stretches]).astype(np.int32)
    at = np.concatenate([begins, own_at, ends]).clip(begins[stretch], ends[stretch])
    node = np.concatenate([network.start, own_node, network.end]).astype(np.int32)
    order = np.argsort(at, kind="stable")
    a, b = (side[stretch[order[:-1]] == stretch[order[1:]]] for side in (order[:-1], order[1:]))
    kmh = np.concatenate([network.forward_kmh[stretch[a]], network.backward_kmh[stretch[a]]])
    tail, head = np.concatenate([a, b]), np.concatenate([b, a])
    meters = abs(at[head] - at[tail])
    # Or a place at the mouth of a one-way street would have to drive all of it.
    kmh = np.where((meters < _SAME_SPOT_METERS) & (kmh == 0), OFF_ROAD_KMH, kmh)
    tail, head, meters, kmh = (column[kmh > 0] for column in (tail, head, meters, kmh))
    ticks = np.rint(meters / 1000 / kmh * _TICKS_AN_HOUR)
    weight = np.maximum(ticks, 1) + np.rint(meters) / _METERS_A_TICK
    edges = _Edges(node[tail], node[head], weight, stretch[tail], at[tail], at[head])
    return edges.only(np.lexsort((edges.weight, edges.head, edges.tail)))
