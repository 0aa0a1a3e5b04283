"""Solution repair: from an engine's vehicles and loads to shipments that will pass the audit."""

from __future__ import annotations

import numpy as np

from planner.solver.backends.engines import EngineOptions
from planner.solver.clock import Clock
from planner.solver.direct.heuristics.packing import pack
from planner.solver.direct.model.formulation import Formulation
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import REPAIR
from planner.solver.tolerances import LIMIT_SLACK, NEGLIGIBLE, PIECE_INTEGRALITY, SUM_ERROR

_KEPT_DIGITS = 12  # of a load; any beyond are rounding error
_LEAST_EXPONENT = -200  # keeps the power of ten that shifts those digits finite


def _reoptimise_loads(
    instance: Instance, objective: Objective, shipments: Shipments, clock: Clock
) -> Shipments:
    """The same vehicles with the loads that lose least, pieces counted as divisible."""
    shipments = shipments.merged()
    if not len(shipments):
        return shipments
    rented = instance.with_centers(instance.must_open | shipments.centers_used)
    model = Formulation(
        rented, _loading_objective(instance, objective), shipments.lanes, counts=shipments.count
    )
    loaded = model.solve_loads(clock)
    return without_spare_vehicles(shipments if loaded is None else loaded)


def without_spare_vehicles(shipments: Shipments) -> Shipments:
    needed = shipments.lanes.enough_vehicles(shipments.load)
    return Shipments(shipments.lanes, np.minimum(shipments.count, needed), shipments.load)


def repair(
    instance: Instance, objective: Objective, shipments: Shipments, clock: Clock
) -> Shipments:
    """The same vehicles with the best loads, in whole pieces and packed vehicle by vehicle."""
    loaded = _reoptimise_loads(instance, objective, shipments, clock)
    repaired = make_feasible(instance, loaded)
    if not instance.network.whole.any():
        return repaired
    loading = _loading_objective(instance, objective)

    def value(candidate: Shipments) -> float:
        return loading.value(instance, candidate)

    repaired = min(repaired, make_feasible(instance, shipments), key=value)
    # Rounding to pieces costs little unless they are bulky, scarce or guaranteed.
    tolerated = REPAIR.tolerated_loss * value(loaded)
    few_vehicles = 0 < shipments.count.sum() <= REPAIR.most_single_vehicles
    is_hopeless = objective.goal != "shortfall" and (instance.missing(loaded) >= 1).any()
    if value(repaired) - value(loaded) > tolerated and few_vehicles and not is_hopeless:
        exact = _load_one_by_one(
            instance, loading, shipments, clock=clock.within(REPAIR.seconds), tolerance=tolerated
        )
        repaired = min(repaired, make_feasible(instance, exact), key=value)
    return repaired


def make_feasible(instance: Instance, shipments: Shipments) -> Shipments:
    """The quick repair: keep the loads as far as the limits and whole pieces allow."""
    packed = pack(_within_limits(instance, shipments))
    return _topped_up(instance, packed) if instance.network.whole.any() else packed


def _loading_objective(instance: Instance, objective: Objective) -> Objective:
    return Objective.of(instance, "shortfall" if objective.goal == "shortfall" else "loss")


def _within_limits(instance: Instance, shipments: Shipments) -> Shipments:
    """Remove the engines' rounding error: 39999.9999999999 is 40000, and no limit is passed."""
    lanes, load = shipments.lanes, shipments.load
    digits = 10.0 ** (
        _KEPT_DIGITS - 1 - np.floor(np.log10(np.where(load > 0, load, 1))).clip(min=_LEAST_EXPONENT)
    )
    load = np.round(load * digits) / digits
    nearest = load.round()
    load = np.where(
        instance.network.whole & (abs(load - nearest) < PIECE_INTEGRALITY), nearest, load
    )
    tidy = Shipments(lanes, shipments.count, load)

    def room(limit: np.ndarray, used: np.ndarray) -> np.ndarray:
        over = used > limit * (1 + LIMIT_SLACK)
        return np.where(over, limit / np.where(over, used, 1), 1.0)

    fits = [
        room(tidy.count * each.capacity[lanes.vehicle], load @ each.size)
        for each in instance.measures
    ]
    kept = np.minimum(
        np.minimum(
            room(instance.need, tidy.delivered)[lanes.area],
            room(instance.stock, tidy.stock_used)[lanes.reserve],
        ),
        np.minimum(
            room(instance.item_room, tidy.items_through)[lanes.center],
            np.minimum.reduce(fits)[:, None],
        ),
    )
    load = load * kept
    return Shipments(lanes, tidy.count, np.where(instance.network.whole, np.floor(load), load))


def _topped_up(instance: Instance, packed: Shipments) -> Shipments:
    """Put back, where there is room, the pieces that rounding down left at the reserves."""
    network, left = instance.network, instance.after(packed)
    lanes, weights = packed.lanes, network.kg_per_unit
    need, floor, held, stock, room = (
        amounts.copy() for amounts in (left.need, left.floor, left.held, left.stock, left.item_room)
    )
    load, measures = packed.load.copy(), instance.measures
    capacity = np.array([each.capacity[lanes.vehicle] for each in measures])  # [measure, row]
    size = np.array([each.size for each in measures])  # [measure, item]
    filled = np.array([load @ each.size for each in measures])
    free = capacity * (1 + SUM_ERROR) - filled / packed.count
    gain = (network.unit_loss[lanes.area] - lanes.waiting_loss) / weights
    has_room = (free.clip(0)[..., None] >= size[:, None]).all(axis=0)
    row, item = np.nonzero((left.most_units(lanes) > 0) & (~network.whole | has_room))
    order = np.argsort(-gain[row, item], kind="stable")
    for wanted in (held, floor, need) if held.any() else (floor, need):
        for at, kind in zip(row[order].tolist(), item[order].tolist(), strict=True):
            area, reserve, center = lanes.area[at], lanes.reserve[at], lanes.center[at]
            most = min(wanted[area, kind], stock[reserve, kind], room[center, kind])
            if most <= 0:
                continue
            fits = min(
                space / unit for space, unit in zip(free[:, at], size[:, kind], strict=True) if unit
            )
            each = min(most / packed.count[at], fits)
            if network.whole[kind]:
                each = np.floor(each)
            elif fits <= NEGLIGIBLE * instance.units_per_vehicle[lanes.vehicle[at], kind]:
                continue
            if each > 0:
                added = each * packed.count[at]
                load[at, kind] += added
                free[:, at] -= each * size[:, kind]
                for amounts, place in (
                    (need, area),
                    (floor, area),
                    (held, area),
                    (stock, reserve),
                    (room, center),
                ):
                    amounts[place, kind] -= added
    return Shipments(lanes, packed.count, load)


def _load_one_by_one(
    instance: Instance,
    objective: Objective,
    shipments: Shipments,
    *,
    clock: Clock,
    tolerance: float,
) -> Shipments:
    """Solve for the whole pieces on each single vehicle."""
    lanes = Lanes(instance.network, np.repeat(shipments.lanes.ids, shipments.count.astype(int)))
    rented = instance.with_centers(instance.must_open | shipments.centers_used)
    model = Formulation(rented, objective, lanes, counts=np.ones(len(lanes)), few_pieces=np.inf)
    loaded = model.solve(clock, EngineOptions(nodes=REPAIR.nodes, tolerance=tolerance)).shipments
    return shipments if loaded is None else loaded
