"""Load a lane's goods vehicle by vehicle, so that no piece is split and no vehicle overloaded."""

from __future__ import annotations

import math

import numpy as np

from planner.solver.direct.model.lanes import Lanes, Shipments

# `count` identical vehicles, the room left in each, and the load of each
Group = tuple[int, float, list[float]]


def pack(shipments: Shipments) -> Shipments:
    """Rows of identically loaded vehicles. Pieces round down; any that do not fit are left out."""
    network = shipments.network
    load = np.where(network.whole, np.floor(shipments.load + 1e-6), shipments.load)
    weights, whole = network.kg_per_unit.tolist(), network.whole.tolist()
    fewest = np.ceil(load @ network.kg_per_unit / shipments.lanes.load_kg * (1 - 1e-10))
    simple = (shipments.count == 1) | ~(load * network.whole).any(axis=1)
    plain = Shipments(shipments.lanes, np.minimum(shipments.count, fewest), load)
    ids, counts, loads = [], [], []
    for row in np.flatnonzero(~simple):
        count, room = int(shipments.count[row]), float(shipments.lanes.load_kg[row])
        groups = max(
            (
                _fill(count, room, load[row].tolist(), weights, whole, even)
                for even in (False, True)
            ),
            key=lambda packed: round(sum(size * (room - left) for size, left, _ in packed), 6),
        )
        for size, _, each in groups:
            ids.append(shipments.lanes.ids[row])
            counts.append(size)
            loads.append([size * amount for amount in each])
    packed = plain[simple] + Shipments(
        Lanes(network, np.array(ids, dtype=int)),
        np.array(counts, dtype=float),
        np.array(loads, dtype=float).reshape(len(ids), len(weights)),
    )
    return packed[packed.load.sum(axis=1) > 0]


def _fill(
    count: int, room: float, load: list[float], weights: list[float], whole: list[bool], even: bool
) -> list[Group]:
    """Heaviest pieces first and divisible goods last, either first-fit or dealt out evenly."""
    groups: list[Group] = [(count, room, [0.0] * len(load))]
    if even:
        each = [
            amount // count if piece else 0.0 for amount, piece in zip(load, whole, strict=True)
        ]
        groups = [(count, room - float(np.dot(each, weights)), each)]
        load = [amount - count * dealt for amount, dealt in zip(load, each, strict=True)]
    for item in sorted(range(len(load)), key=lambda item: (not whole[item], -weights[item])):
        left, filled = load[item], []
        for size, free, each in groups:
            fits = max(0.0, free + 1e-12 * room) / weights[item]
            fits = math.floor(fits) if whole[item] else fits * (free > 1e-9 * room)
            full = min(size, int(left // fits)) if fits else 0
            rest = (
                left - full * fits
                if fits and full < size and left - full * fits > 1e-12 * load[item]
                else 0
            )
            left -= full * fits + rest
            for vehicles, added in (
                (full, fits),
                (int(rest > 0), rest),
                (size - full - (rest > 0), 0),
            ):
                if vehicles:
                    loaded = [*each[:item], each[item] + added, *each[item + 1 :]]
                    filled.append((vehicles, free - added * weights[item], loaded))
        groups = filled
    return groups
