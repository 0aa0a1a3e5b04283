"""Where a delivery vehicle may drive, and how fast, by OpenStreetMap's tags.

The speeds are assumed. They are close to those of OSRM's car profile, and a slower vehicle keeps
to its own.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

# By rank: what people call it, its speed, and that of its slip roads.
_CLASSES = {
    "motorway": ("Motorway", 90, 45),
    "trunk": ("Trunk road", 85, 40),
    "primary": ("Main road", 65, 30),
    "secondary": ("Secondary road", 55, 25),
    "tertiary": ("Local road", 40, 20),
    "unclassified": ("Minor road", 25, 25),
    "residential": ("Street", 25, 25),
    "road": ("Road", 20, 20),
    "service": ("Service road", 15, 15),
    "living_street": ("Street", 10, 10),
    "track": ("Track", 5, 5),  # so slow that it is a last resort
}
_RANKS = {kind: rank for rank, kind in enumerate(_CLASSES)}
NOUNS = (*(noun for noun, _, _ in _CLASSES.values()), "Ferry")
FERRY, LEAST_MAIN_RANK = len(_CLASSES), _RANKS["tertiary"]
FERRY_KMH = 10.0  # boarding included, where no duration is given
_SHARE_OF_LIMIT = 0.8
_KM_A_MILE = 1.609344
_LOCAL_TRAFFIC_KMH = 8
_FASTEST_KMH = {
    "surface": {
        surface: kmh
        for kmh, surfaces in {
            80: "cement compacted fine_gravel",
            60: "paving_stones metal bricks",
            40: "unpaved gravel ground dirt grass wood sett grass_paver pebblestone",
            30: "cobblestone unhewn_cobblestone clay",
            20: "earth stone rock rocky sand",
            10: "mud",
        }.items()
        for surface in surfaces.split()
    },
    "tracktype": {"grade1": 60, "grade2": 40, "grade3": 30, "grade4": 25, "grade5": 20},
    "smoothness": {
        "intermediate": 80, "bad": 40, "very_bad": 20, "horrible": 10, "very_horrible": 5,
        "impassable": 0,
    },
}  # fmt: skip
_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the first that is set counts
_FORBIDDEN = frozenset(["no", "private", "agricultural", "forestry", "military", "psv", "bus"])
_LOCAL_ONLY = frozenset(["destination", "delivery", "customers", "permit", "emergency"])
_PASSABLE = frozenset(
    [
        "no",
        "entrance",
        "gate",
        "lift_gate",
        "swing_gate",
        "sliding_gate",
        "toll_booth",
        "border_control",
        "checkpoint",
        "cattle_grid",
        "sally_port",
        "height_restrictor",
        "arch",
        "kerb",
        "bump_gate",
    ]
)
_LIMIT = re.compile(r"(\d{1,3}(?:\.\d+)?) ?(mph)?.*")
_DURATION = re.compile(r"(?:(\d{1,3}):)?(\d{1,4})(?::\d\d)?")


class Passage(NamedTuple):
    """A speed is 0 where that direction is forbidden. `hours` is a ferry's, if it is given."""

    forward_kmh: float
    backward_kmh: float
    rank: int
    hours: float = 0.0


def passage(tags: Mapping[str, str], *, ferries: bool) -> Passage | None:
    """None for a way that cannot be driven."""
    highway, access = tags.get("highway", ""), _access(tags)
    kind = highway.removesuffix("_link")
    if access in _FORBIDDEN or "yes" in (tags.get("area"), tags.get("impassable")):
        return None
    if tags.get("route") == "ferry":
        return _crossing(tags) if ferries else None
    if kind not in _CLASSES or tags.get("oneway") == "reversible":
        return None
    most = min(limits.get(tags.get(key, ""), 999) for key, limits in _FASTEST_KMH.items())
    most = min(most, _LOCAL_TRAFFIC_KMH) if access in _LOCAL_ONLY else most
    usual = _CLASSES[kind][1] if kind == highway else _CLASSES[kind][2]
    forward, backward = (
        min(most, _limit(tags.get(f"maxspeed:{way}") or tags.get("maxspeed", "")) or usual)
        for way in ("forward", "backward")
    )
    is_implied = highway == "motorway" or tags.get("junction") in ("roundabout", "circular")
    oneway = tags.get("oneway", "yes" if is_implied else "no")
    forward *= oneway not in ("-1", "reverse")
    backward *= oneway not in ("yes", "true", "1")
    return Passage(forward, backward, _RANKS[kind]) if most else None


def blocks(tags: Mapping[str, str]) -> bool:
    """Whether a barrier stops a vehicle. A gate opens, unless it is said to be locked."""
    if access := _access(tags):
        return access in _FORBIDDEN
    is_passable = tags["barrier"] in _PASSABLE or tags.get("bollard") == "rising"
    return not is_passable or tags.get("locked") == "yes"


def _access(tags: Mapping[str, str]) -> str:
    if tags.get("goods") in ("yes", "designated", "delivery"):
        return "yes"
    said = next((tags[key].split(";") for key in _ACCESS_KEYS if key in tags), [""])
    return next((word for word in map(str.strip, said) if word not in _FORBIDDEN), "no")


def _limit(maxspeed: str) -> float:
    found = _LIMIT.fullmatch(maxspeed)
    return _SHARE_OF_LIMIT * float(found[1]) * (_KM_A_MILE if found[2] else 1) if found else 0.0


def _crossing(tags: Mapping[str, str]) -> Passage | None:
    if tags.get("ferry") in ("footway", "path", "pedestrian"):
        return None
    found = _DURATION.fullmatch(tags.get("duration", ""))
    hours = int(found[1] or 0) + int(found[2]) / 60 if found else 0.0
    return Passage(FERRY_KMH, FERRY_KMH * (tags.get("oneway") != "yes"), FERRY, hours)
