"""What moves in a plan, as arrays: the goods, the vehicles, and the legs that they drive.

Each array has one entry a row. Reserves, centers, areas and vehicle types are positions in the
network. Where a place can be of any kind, it is a position in `Network.places`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from planner.plan.trip import positions
from planner.scenario import Network
from planner.scenario.legs import NO_CENTER


@dataclass(frozen=True, eq=False, kw_only=True)
class Deliveries:
    """What reaches which area, from where and when. The goods of one row travel together."""

    reserve: np.ndarray
    center: np.ndarray  # NO_CENTER where the goods pass none
    area: np.ndarray
    hours: np.ndarray  # from the plan's start to the arrival at the area
    load: np.ndarray  # [delivery, item]


@dataclass(frozen=True, eq=False, kw_only=True)
class Convoys:
    """The vehicles used: `count` of one type that leave one home and drive the same legs."""

    home: np.ndarray  # a place of any kind
    vehicle: np.ndarray
    count: np.ndarray


@dataclass(frozen=True, eq=False, kw_only=True)
class DrivenLegs:
    """Each drive of a convoy from one place to the next, loaded or empty, in the order driven."""

    convoy: np.ndarray
    origin: np.ndarray  # a place of any kind
    target: np.ndarray  # a place of any kind
    km: np.ndarray
    hours: np.ndarray  # on the road
    leave_hours: np.ndarray  # from the plan's start to the departure from the origin
    arrive_hours: np.ndarray  # from the plan's start to the arrival at the target
    stop_hours: np.ndarray  # loading and unloading at the target, from the arrival on


@dataclass(frozen=True, eq=False, kw_only=True)
class Rides:
    """Which delivery is on board on which leg. A delivery's rows follow its way to the area."""

    delivery: np.ndarray
    leg: np.ndarray


@dataclass(frozen=True, eq=False, kw_only=True)
class Stages:
    """Each stay of a delivery on one convoy. Between two of its rows lies a handover."""

    delivery: np.ndarray
    first_leg: np.ndarray
    last_leg: np.ndarray


def goods_arrays(
    network: Network,
    routes: Sequence[tuple[str, str | None, str]],
    loads: Sequence[Mapping[str, float]],
) -> dict[str, np.ndarray]:
    """The fields of `Deliveries` but for `hours`, from names."""
    reserves, areas = positions(network.reserves), positions(network.areas)
    centers = positions(network.centers)
    amounts = [[load.get(item, 0.0) for item in network.items] for load in loads]
    return {
        "reserve": np.array([reserves[name] for name, _, _ in routes], dtype=int),
        "center": np.array(
            [NO_CENTER if name is None else centers[name] for _, name, _ in routes], dtype=int
        ),
        "area": np.array([areas[name] for _, _, name in routes], dtype=int),
        "load": np.array(amounts, dtype=float).reshape(len(loads), len(network.items)),
    }


def vehicle_names(types: Iterable[str]) -> list[str]:
    """Van 1, Truck 1, Van 2: each type is numbered in the order given."""
    seen: Counter[str] = Counter()
    names = []
    for vehicle in types:
        seen[vehicle] += 1
        names.append(f"{vehicle} {seen[vehicle]}")
    return names
