"""What moves in a plan, as arrays: the goods, the vehicles, and the legs that they drive.

Each array has one entry a row. Reserves, centers, areas and vehicle types are positions in the
network. Where a place can be of any kind, it is a position in `Network.places`.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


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
    arrive_hours: np.ndarray  # from the plan's start to the arrival at the target


@dataclass(frozen=True, eq=False, kw_only=True)
class Rides:
    """Which delivery is on board on which leg. A delivery's rows follow its way to the area."""

    delivery: np.ndarray
    leg: np.ndarray
