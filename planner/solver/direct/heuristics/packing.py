"""Bin packing by first fit decreasing: a lane's goods go vehicle by vehicle, with pieces whole."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from planner.scenario import Network
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.measures import measures_of
from planner.solver.tolerances import INTEGRALITY, LIMIT_SLACK, NEGLIGIBLE, SUM_ERROR

_KG_DECIMALS = 6  # two packings that differ by less are equally full


class _Group(NamedTuple):
    """Identically loaded vehicles, kept together so that a lane of thousands packs at once."""

    vehicles: int
    free_kg: float  # in each
    free_m3: float
    load: list[float]  # of each, by item


def pack(shipments: Shipments) -> Shipments:
    """Rows of identically loaded vehicles. Pieces round down; any that do not fit are left out.

    Each lane's load must be within the weight and volume that its vehicles hold together.
    """
    network, lanes, measures = shipments.network, shipments.lanes, measures_of(shipments.network)
    load = np.where(network.whole, np.floor(shipments.load + INTEGRALITY), shipments.load)
    filled = np.max([load @ each.size / each.capacity[lanes.vehicle] for each in measures], axis=0)
    fewest = np.minimum(shipments.count, np.ceil(filled * (1 - LIMIT_SLACK)))
    simple = (shipments.count == 1) | ~(load * network.whole).any(axis=1)
    ids, counts, loads = [], [], []
    for row in np.flatnonzero(~simple):
        empty = _Group(
            vehicles=int(shipments.count[row]),
            free_kg=float(lanes.load_kg[row]),
            free_m3=float(network.load_m3[lanes.vehicle[row]]),
            load=[0.0] * len(network.items),
        )
        # Loading item by item can fill one vehicle by weight and the next by volume.
        evenly = [int(fewest[row]), empty.vehicles] if len(measures) > 1 else []
        for group in _fullest_packing(network, empty, load[row], evenly):
            ids.append(lanes.ids[row])
            counts.append(group.vehicles)
            loads.append([group.vehicles * amount for amount in group.load])
    packed = Shipments(lanes, fewest, load)[simple] + Shipments(
        Lanes(network, np.array(ids, dtype=int)),
        np.array(counts, dtype=float),
        np.array(loads, dtype=float).reshape(len(ids), len(network.items)),
    )
    return packed[packed.load.sum(axis=1) > 0]


def _fullest_packing(
    network: Network, empty: _Group, load: np.ndarray, evenly: list[int]
) -> list[_Group]:
    """First fit from whichever start loads most, and of those the one with the fewest vehicles.

    The starts are empty vehicles, the pieces dealt evenly, and all goods dealt evenly to each
    number of vehicles in `evenly`.
    """

    def after_dealing(count: int, each: np.ndarray) -> list[_Group]:
        free_kg = empty.free_kg - float(np.dot(each, network.kg_per_unit))
        free_m3 = empty.free_m3 - float(np.dot(each, network.m3_per_unit))
        rest = load - count * each
        rest[rest < SUM_ERROR * load] = 0
        dealt = _Group(count, free_kg, free_m3, each.tolist())
        return _first_fit(network, dealt, rest.tolist(), empty)

    def loaded_kg(groups: list[_Group]) -> float:
        kg = sum(group.vehicles * (empty.free_kg - group.free_kg) for group in groups)
        return round(kg, _KG_DECIMALS)

    def used(groups: list[_Group]) -> int:
        return sum(group.vehicles for group in groups if any(group.load))

    whole, count = network.whole, empty.vehicles
    packings = [
        _first_fit(network, empty, load.tolist(), empty),
        after_dealing(count, np.where(whole, load // count, 0.0)),
        *(after_dealing(some, np.where(whole, load // some, load / some)) for some in evenly),
    ]
    return max(sorted(packings, key=used) if evenly else packings, key=loaded_kg)


def _first_fit(network: Network, start: _Group, load: list[float], empty: _Group) -> list[_Group]:
    """Add `load` to the vehicles of `start`: largest pieces first, and divisible goods last."""
    kg, m3 = network.kg_per_unit.tolist(), network.m3_per_unit.tolist()
    whole, groups = network.whole.tolist(), [start]

    def rank(item: int) -> tuple[bool, float]:
        return not whole[item], -max(kg[item], m3[item] / empty.free_m3 * empty.free_kg)

    for item in sorted(range(len(load)), key=rank):
        left, filled = load[item], []
        for size, free_kg, free_m3, each in groups:
            fits = _room_for(kg[item], free_kg, empty.free_kg, whole=whole[item])
            if m3[item] and free_m3 < math.inf:
                fits = min(fits, _room_for(m3[item], free_m3, empty.free_m3, whole=whole[item]))
            # The group splits into those that fill up, one that takes the rest, and the others.
            full = min(size, int(left // fits)) if fits else 0
            rest = left - full * fits
            if not (fits and full < size and rest > SUM_ERROR * load[item]):
                rest = 0
            left -= full * fits + rest
            partial = int(rest > 0)
            for vehicles, added in ((full, fits), (partial, rest), (size - full - partial, 0)):
                if vehicles:
                    loaded = [*each[:item], each[item] + added, *each[item + 1 :]]
                    free = free_kg - added * kg[item], free_m3 - added * m3[item]
                    filled.append(_Group(vehicles, *free, loaded))
        groups = filled
    return groups


def _room_for(size: float, free: float, capacity: float, *, whole: bool) -> float:
    """How many units of this `size` fit into what is `free` of a vehicle's `capacity`."""
    fits = max(0.0, free + SUM_ERROR * capacity) / size
    return math.floor(fits) if whole else fits * (free > NEGLIGIBLE * capacity)
