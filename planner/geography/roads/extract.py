"""Read the roads and the coastline of an OpenStreetMap extract."""

from __future__ import annotations

import hashlib
import io
import os
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import osmium

from planner.geography.roads import profile
from planner.geography.roads.lines import Lines, ranges
from planner.geography.roads.network import STEPS_A_DEGREE, RoadNetwork, stored
from planner.scenario import ScenarioError
from planner.scenario.faults import Fault
from planner.scenario.messages import Check
from planner.scenario.stamps import NETWORK_DIGITS

MAX_EXTRACT_BYTES = 1_000_000_000
MAX_ROAD_POINTS = 20_000_000
_WAYS_BETWEEN_REPORTS = 5000
_LONGEST_NAME = 60
_NOWHERE = 2**31 - 1  # the coordinates of a node that the extract lacks


class Upload(NamedTuple):
    name: str
    content: bytes


def read_extract(
    extract: Path | Upload, *, ferries: bool, on_points: Callable[[int], None]
) -> RoadNetwork:
    """From the store, if this very file was read before. Raises `ScenarioError`."""
    name = extract.name
    try:
        with _open(extract) as file:
            kind, digest = _kind(file, name), hashlib.file_digest(file, "sha256")
    except OSError as error:
        reason = error.strerror or "unknown"
        raise _refusal(Check.EXTRACT_NOT_READABLE(file=name, reason=reason)) from None
    digest.update(b"ferries" * ferries)
    network_id = digest.hexdigest()[:NETWORK_DIGITS]
    if known := stored(network_id):
        return known
    reader = _Reader(name, ferries, on_points)
    try:
        if isinstance(extract, Upload):
            reader.read(osmium.io.FileBuffer(extract.content, kind))
        else:
            # An absolute path, as osmium would fetch one that reads like an address.
            reader.read(osmium.io.File(str(extract.absolute()), kind))
    except ScenarioError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError):
        raise _refusal(Check.EXTRACT_DAMAGED(file=name)) from None
    return reader.network(network_id)


def _open(extract: Path | Upload) -> io.BytesIO | io.BufferedReader:
    if isinstance(extract, Upload):
        return io.BytesIO(extract.content)
    if extract.exists() and not extract.is_file():
        raise _refusal(Check.NOT_AN_EXTRACT(file=extract.name, is_empty=False))
    return extract.open("rb")


def _kind(file: BinaryIO, name: str) -> str:
    head, size = file.read(1000), file.seek(0, os.SEEK_END)
    if size > MAX_EXTRACT_BYTES:
        raise _too_large(name)
    if b"OSMHeader" not in head[:20] and b"<osm " not in head and b"<osm>" not in head:
        raise _refusal(Check.NOT_AN_EXTRACT(file=name, is_empty=not size))
    file.seek(0)
    return "pbf" if b"OSMHeader" in head[:20] else "osm"


def _refusal(fault: Fault) -> ScenarioError:
    return ScenarioError([fault.at(None)])


def _too_large(name: str) -> ScenarioError:
    limits = {"megabytes": MAX_EXTRACT_BYTES // 1_000_000, "points": MAX_ROAD_POINTS}
    return _refusal(Check.EXTRACT_TOO_LARGE(file=name, **limits))


class _Ways:
    def __init__(self) -> None:
        self._nodes, self._sizes = array("q"), array("q")

    def __len__(self) -> int:
        return len(self._nodes) // 3

    def add(self, way: Any) -> None:
        for node in way.nodes:
            location = node.location
            self._nodes.extend((node.ref, location.y, location.x))
        self._sizes.append(len(way.nodes))

    def cut(self, at_nodes: np.ndarray | None) -> tuple[Lines, np.ndarray, np.ndarray]:
        """Lines, the way of each, and the nodes at its two ends.

        A way is cut where it leaves the extract. With `at_nodes` it is also cut at those, and
        wherever ways meet.
        """
        node, lat, lon = np.frombuffer(self._nodes, dtype=np.int64).reshape(-1, 3).T
        way = np.repeat(np.arange(len(self._sizes)), np.array(self._sizes, dtype=int))
        is_known = (abs(lat) <= 90 * STEPS_A_DEGREE) & (lon != _NOWHERE)
        joins_next = np.zeros(len(node), dtype=bool)
        joins_next[:-1] = (way[:-1] == way[1:]) & is_known[:-1] & is_known[1:]
        joins_last = np.roll(joins_next, 1)
        is_cut = joins_next != joins_last
        if at_nodes is not None:
            _, which, uses = np.unique(node, return_inverse=True, return_counts=True)
            is_cut |= (uses[which] > 1) | np.isin(node, at_nodes)
        begin, end = np.flatnonzero(is_cut & joins_next), np.flatnonzero(is_cut & joins_last)
        points, _ = ranges(begin, end + 1)
        first = np.concatenate([[0], (end + 1 - begin).cumsum()])
        lines = Lines(lat[points] / STEPS_A_DEGREE, lon[points] / STEPS_A_DEGREE, first)
        return lines, way[begin], np.array([node[begin], node[end]])


class _Reader:
    def __init__(self, name: str, ferries: bool, on_points: Callable[[int], None]) -> None:
        self._name, self._ferries, self._on_points = name, ferries, on_points
        self._roads, self._coast, self._barriers = _Ways(), _Ways(), array("q")
        self._figures = array("d")  # seven for each road
        self._names = {"": 0}

    def read(self, file: Any) -> None:
        nodes, ways = osmium.osm.NODE, osmium.osm.WAY
        entities: Any = osmium.FileProcessor(file, nodes | ways).with_locations()
        for kind, keys in ((nodes, ["barrier"]), (ways, ["highway", "route", "natural"])):
            tagged = osmium.filter.KeyFilter(*keys)
            tagged.enable_for(kind)
            entities.with_filter(tagged)
        for count, entity in enumerate(entities):
            tags = {tag.k: tag.v for tag in entity.tags}
            if entity.is_node():
                self._barriers.extend([entity.id] * profile.blocks(tags))
            elif passage := profile.passage(tags, ferries=self._ferries):
                self._roads.add(entity)
                name = (tags.get("ref") or tags.get("name", ""))[:_LONGEST_NAME]
                is_bridge, is_tunnel = (tags.get(key, "no") != "no" for key in ("bridge", "tunnel"))
                number = self._names.setdefault(name, len(self._names))
                self._figures.extend((*passage, is_bridge, is_tunnel, number))
            elif tags.get("natural") == "coastline":
                self._coast.add(entity)
            if count % _WAYS_BETWEEN_REPORTS == 0:
                self._on_points(len(self._roads))
                if len(self._roads) > MAX_ROAD_POINTS:
                    raise _too_large(self._name)

    def network(self, network_id: str) -> RoadNetwork:
        barriers = np.array(self._barriers, dtype=np.int64)
        roads, way, ends = self._roads.cut(barriers)
        if not len(roads):
            raise _refusal(Check.NO_ROADS_IN_EXTRACT(file=self._name))
        nodes, junction = np.unique(ends, return_inverse=True)
        junction, is_blocked = junction.reshape(ends.shape), np.isin(ends, barriers)
        junction[is_blocked] = len(nodes) + np.arange(is_blocked.sum())  # a dead end on each side
        figures = np.frombuffer(self._figures).reshape(-1, 7)[way].T
        forward, backward, rank, hours, is_bridge, is_tunnel, name = figures
        way_km = np.bincount(way, roads.meters)[way] / 1000
        kmh = np.divide(way_km, hours, out=np.zeros(len(way)), where=hours > 0)
        forward, backward = (np.where(kmh * given > 0, kmh, given) for given in (forward, backward))
        return RoadNetwork(
            id=network_id,
            roads=roads,
            coast=self._coast.cut(None)[0],
            start=junction[0].astype(np.int32),
            end=junction[1].astype(np.int32),
            forward_kmh=forward.astype(np.float32),
            backward_kmh=backward.astype(np.float32),
            rank=rank.astype(np.int8),
            is_bridge=is_bridge > 0,
            is_tunnel=is_tunnel > 0,
            name=name.astype(np.int32),
            names=np.array(list(self._names)),
        )
