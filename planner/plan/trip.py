"""A direct plan's trip: vehicles of one type on one route, and what they carry."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

from planner.scenario import Network


class Load(dict[str, float]):
    """Amounts by item, in each item's unit. Read-only, and unlike a mapping proxy it pickles."""

    @classmethod
    def of(cls, network: Network, amounts: Iterable[float]) -> Load:
        """From an amount of each of the network's items. Pieces become integers."""
        loaded = zip(network.items, amounts, network.whole.tolist(), strict=True)
        return cls(
            {item: round(units) if whole else units for item, units, whole in loaded if units}
        )

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("A plan's loads cannot be changed.")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type[Load], tuple[dict[str, float]]]:
        return Load, (dict(self),)


@dataclass(frozen=True)
class Loading:
    """`count` vehicles that each carry `load`."""

    count: int
    load: Mapping[str, float]


@dataclass(frozen=True)
class Trip:
    """Vehicles of one type that drive once from a reserve through a center, or none, to an area.

    Attributes
    ----------
    reserve, center, area
        The names of the places on the route. The center is None if the trip bypasses the centers.
    vehicle
        The name of the vehicle type.
    count
        The number of vehicles.
    km, hours
        The route's length and driving time, one way.
    load
        The total over all the vehicles, by item name and in each item's unit.
    loading
        That total, split into groups of vehicles that carry the same.
    """

    reserve: str
    center: str | None
    area: str
    vehicle: str
    count: int
    km: float
    hours: float
    load: Mapping[str, float]
    loading: tuple[Loading, ...]

    def to_dict(self) -> dict[str, Any]:
        """The trip as JSON values, with its attributes as keys."""
        loading = [{"count": part.count, "load": dict(part.load)} for part in self.loading]
        return vars(self) | {"load": dict(self.load), "loading": loading}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Trip:
        """The trip that `to_dict` gave `data` for. A missing key raises `KeyError`."""
        return cls(
            reserve=data["reserve"],
            center=data["center"],
            area=data["area"],
            vehicle=data["vehicle"],
            count=data["count"],
            km=data["km"],
            hours=data["hours"],
            load=Load(data["load"]),
            loading=tuple(Loading(part["count"], Load(part["load"])) for part in data["loading"]),
        )


def route_words(reserve: str, center: str | None, area: str) -> str:
    through = "" if center is None else f" through {center}"
    return f"from {reserve}{through} to {area}"


def positions(names: Iterable[str]) -> dict[str, int]:
    return {name: position for position, name in enumerate(names)}
