"""Bin packing by first fit decreasing: a lane's goods go vehicle by vehicle, with pieces whole."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from planner.scenario import Network
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.tolerances import INTEGRALITY, LIMIT_SLACK, NEGLIGIBLE, SUM_ERROR

_KG_DECIMALS = 6  # two packings that differ by less are equally full


class _Group(NamedTuple):
    """Identically loaded vehicles, kept together so that a lane of thousands packs at once."""

    vehicles: int
    free_kg: float  # in each
    load: list[float]  # of each, by item


def pack(shipments: Shipments) -> Shipments:
    """Rows of identically loaded vehicles. Pieces round down; any that do not fit are left out.

    Each lane's load must weigh no more than its vehicles carry together.
    """
    network = shipments.network
    load = np.where(network.whole, np.floor(shipments.load + INTEGRALITY), shipments.load)
    fewest = np.ceil(load @ network.kg_per_unit / shipments.lanes.load_kg * (1 - LIMIT_SLACK))
    simple = (shipments.count == 1) | ~(load * network.whole).any(axis=1)
    plain = Shipments(shipments.lanes, np.minimum(shipments.count, fewest), load)
    ids, counts, loads = [], [], []
    for row in np.flatnonzero(~simple):
        empty = _Group(
            vehicles=int(shipments.count[row]),
            free_kg=float(shipments.lanes.load_kg[row]),
            load=[0.0] * len(network.items),
        )
        for group in _fuller_packing(network, empty, load[row].tolist()):
            ids.append(shipments.lanes.ids[row])
            counts.append(group.vehicles)
            loads.append([group.vehicles * amount for amount in group.load])
    packed = plain[simple] + Shipments(
        Lanes(network, np.array(ids, dtype=int)),
        np.array(counts, dtype=float),
        np.array(loads, dtype=float).reshape(len(ids), len(network.items)),
    )
    return packed[packed.load.sum(axis=1) > 0]


def _fuller_packing(network: Network, empty: _Group, load: list[float]) -> list[_Group]:
    """First fit from empty vehicles, or after dealing the pieces evenly, whichever loads more."""
    count, payload_kg = empty.vehicles, empty.free_kg
    each = np.where(network.whole, np.array(load) // count, 0.0).tolist()
    dealt = _Group(count, payload_kg - float(np.dot(each, network.kg_per_unit)), each)
    rest = [amount - count * share for amount, share in zip(load, each, strict=True)]

    def loaded_kg(groups: list[_Group]) -> float:
        kg = sum(group.vehicles * (payload_kg - group.free_kg) for group in groups)
        return round(kg, _KG_DECIMALS)

    return max(
        _first_fit(network, empty, load, payload_kg),
        _first_fit(network, dealt, rest, payload_kg),
        key=loaded_kg,
    )


def _first_fit(
    network: Network, start: _Group, load: list[float], payload_kg: float
) -> list[_Group]:
    """Add `load` to the vehicles of `start`: heaviest pieces first, and divisible goods last."""
    weights, whole, groups = network.kg_per_unit.tolist(), network.whole.tolist(), [start]
    for item in sorted(range(len(load)), key=lambda item: (not whole[item], -weights[item])):
        left, filled = load[item], []
        for size, free_kg, each in groups:
            fits = max(0.0, free_kg + SUM_ERROR * payload_kg) / weights[item]
            fits = math.floor(fits) if whole[item] else fits * (free_kg > NEGLIGIBLE * payload_kg)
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
                    filled.append(_Group(vehicles, free_kg - added * weights[item], loaded))
        groups = filled
    return groups
