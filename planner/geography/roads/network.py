"""A road network as arrays, and this computer's store of them."""

from __future__ import annotations

import tempfile
import zipfile
import zlib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from planner.geography.roads.lines import Lines
from planner.geography.roads.profile import NOUNS
from planner.installation import home_folder
from planner.text.language import marked

CREDIT = marked("Roads © OpenStreetMap contributors")
STEPS_A_DEGREE = 10_000_000  # as OpenStreetMap counts them
_FORMAT = 1
_ARRAYS = (
    "start",
    "end",
    "forward_kmh",
    "backward_kmh",
    "rank",
    "is_bridge",
    "is_tunnel",
    "name",
    "names",
)
_read_here: dict[str, RoadNetwork] = {}  # the last that the disk refused


@dataclass(frozen=True, eq=False)
class RoadNetwork:
    """Its `roads` are stretches: each runs from one junction to the next."""

    id: str
    roads: Lines
    coast: Lines
    start: np.ndarray  # [stretch] a junction
    end: np.ndarray
    forward_kmh: np.ndarray  # [stretch] 0 against a one-way road
    backward_kmh: np.ndarray
    rank: np.ndarray  # [stretch] its class, from motorways at 0
    is_bridge: np.ndarray
    is_tunnel: np.ndarray
    name: np.ndarray  # [stretch] a position in `names`
    names: np.ndarray

    @property
    def junctions(self) -> int:
        return int(max(self.start.max(), self.end.max())) + 1

    def label(self, stretch: int) -> str:
        name = str(self.names[self.name[stretch]])
        if self.is_bridge[stretch]:
            return f"Bridge on {name}" if name else "Bridge"
        return name or NOUNS[self.rank[stretch]]


def store_folder() -> Path:
    return home_folder() / "roads"


def keep(network: RoadNetwork) -> None:
    """Raises `OSError` if the disk refuses it. It then lasts as long as this process."""
    if _on_disk(network.id):
        return
    _read_here.clear()
    _read_here[network.id] = network
    arrays = {name: getattr(network, name) for name in _ARRAYS}
    for name, lines in (("roads", network.roads), ("coast", network.coast)):
        steps = np.rint(np.array([lines.lat, lines.lon]) * STEPS_A_DEGREE).astype(np.int32)
        arrays |= {name: steps, f"{name}_first": lines.first}
    store_folder().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=store_folder()) as scratch:
        np.savez(written := Path(scratch) / "new.npz", **arrays)
        written.replace(_path(network.id))
    _read_here.clear()


def stored(network_id: str) -> RoadNetwork | None:
    """None if this computer lacks it, or its file is damaged."""
    return _on_disk(network_id) or _read_here.get(network_id)


def _on_disk(network_id: str) -> RoadNetwork | None:
    try:
        return _load(_path(network_id), network_id) if _path(network_id).is_file() else None
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        return None


def _path(network_id: str) -> Path:
    return store_folder() / f"{network_id}.v{_FORMAT}.npz"


@lru_cache(maxsize=2)
def _load(path: Path, network_id: str) -> RoadNetwork:
    with path.open("rb") as file, np.load(file) as arrays:
        roads, coast = (
            Lines(lat / STEPS_A_DEGREE, lon / STEPS_A_DEGREE, arrays[f"{name}_first"])
            for name in ("roads", "coast")
            for lat, lon in [arrays[name]]
        )
        return RoadNetwork(network_id, roads, coast, *(arrays[name] for name in _ARRAYS))
