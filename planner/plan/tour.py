"""All that one vehicle does in a tours plan: its stops, and what it loads and unloads at each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from planner.plan.trip import Load
from planner.scenario.legs import PlaceKind


@dataclass(frozen=True)
class Consignment:
    """Goods from one reserve, through one center or none, for one area. It is immutable.

    Goods with the same three places are alike, so what is picked up as one consignment may be
    dropped as several, and the reverse.

    Attributes
    ----------
    reserve, area
        The names of the places where the goods start and end.
    center
        The name of the center that they pass, or None if they bypass the centers.
    load
        The amounts, by item name and in each item's unit.
    """

    reserve: str
    center: str | None
    area: str
    load: Mapping[str, float]

    def __post_init__(self) -> None:
        object.__setattr__(self, "load", Load(self.load))

    def to_dict(self) -> dict[str, Any]:
        """The consignment as JSON values, with its attributes as keys."""
        return vars(self) | {"load": dict(self.load)}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Consignment:
        """The consignment that `to_dict` gave `data` for. A missing key raises `KeyError`."""
        return cls(data["reserve"], data["center"], data["area"], data["load"])


@dataclass(frozen=True)
class Stop:
    """One call of a vehicle at a place. It is immutable.

    Attributes
    ----------
    kind
        "reserve", "center" or "area". Places of different kinds can share a name.
    place
        The place's name.
    arrive_hours, leave_hours
        From the plan's start. Between them lie the vehicle's stop time and any waiting.
    drop, pickup
        What is unloaded, and then what is loaded. Both are empty where goods pass their center on
        board.
    """

    kind: PlaceKind
    place: str
    arrive_hours: float
    leave_hours: float
    drop: tuple[Consignment, ...] = ()
    pickup: tuple[Consignment, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "drop", tuple(self.drop))
        object.__setattr__(self, "pickup", tuple(self.pickup))

    def to_dict(self) -> dict[str, Any]:
        """The stop as JSON values, with its attributes as keys."""
        return vars(self) | {
            "drop": [goods.to_dict() for goods in self.drop],
            "pickup": [goods.to_dict() for goods in self.pickup],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Stop:
        """The stop that `to_dict` gave `data` for. A missing key raises `KeyError`."""
        return cls(
            kind=data["kind"],
            place=data["place"],
            arrive_hours=data["arrive_hours"],
            leave_hours=data["leave_hours"],
            drop=tuple(map(Consignment.from_dict, data["drop"])),
            pickup=tuple(map(Consignment.from_dict, data["pickup"])),
        )


@dataclass(frozen=True)
class Tour:
    """All that one vehicle does, from leaving its home to its last return. It is immutable.

    Attributes
    ----------
    vehicle
        The name of the vehicle type.
    km
        The whole length, the way home included.
    stops
        In the order driven. The first and last are its home: a reserve, or a rented center.
    """

    vehicle: str
    km: float
    stops: tuple[Stop, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "stops", tuple(self.stops))

    def to_dict(self) -> dict[str, Any]:
        """The tour as JSON values, with its attributes as keys."""
        return vars(self) | {"stops": [stop.to_dict() for stop in self.stops]}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Tour:
        """The tour that `to_dict` gave `data` for. A missing key raises `KeyError`."""
        return cls(data["vehicle"], data["km"], tuple(map(Stop.from_dict, data["stops"])))
