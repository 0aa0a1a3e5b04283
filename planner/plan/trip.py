"""Vehicles of one type on one route, and what they carry."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn


class Load(dict[str, float]):
    """Amounts by item, in each item's unit. Read-only, and unlike a mapping proxy it pickles."""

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
    """`load` is the total over `count` vehicles; `loading` splits it vehicle by vehicle."""

    reserve: str
    center: str
    area: str
    vehicle: str
    count: int
    km: float
    hours: float
    load: Mapping[str, float]
    loading: tuple[Loading, ...]

    def to_dict(self) -> dict[str, Any]:
        loading = [{"count": part.count, "load": dict(part.load)} for part in self.loading]
        return vars(self) | {"load": dict(self.load), "loading": loading}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Trip:
        loading = tuple(Loading(part["count"], Load(part["load"])) for part in data["loading"])
        route = (data[key] for key in ("reserve", "center", "area", "vehicle"))
        reserve, center, area, vehicle = route
        return cls(
            reserve, center, area, vehicle,
            data["count"], data["km"], data["hours"], Load(data["load"]), loading,
        )  # fmt: skip


def positions(names: Iterable[str]) -> dict[str, int]:
    return {name: position for position, name in enumerate(names)}
