"""All that one vehicle does in a tours plan: its stops, and what it loads and unloads at each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from planner.scenario.legs import PlaceKind


@dataclass(frozen=True)
class Consignment:
    """Goods from one reserve, through one center or None, for one area."""

    reserve: str
    center: str | None
    area: str
    load: Mapping[str, float]


@dataclass(frozen=True)
class Stop:
    kind: PlaceKind
    place: str
    arrive_hours: float
    leave_hours: float
    drop: tuple[Consignment, ...] = ()
    pickup: tuple[Consignment, ...] = ()


@dataclass(frozen=True)
class Tour:
    vehicle: str
    km: float
    stops: tuple[Stop, ...]
