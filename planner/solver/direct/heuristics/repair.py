"""From vehicles to a sound plan: best loads, whole pieces, no empty vehicle, no rounding error."""

from __future__ import annotations

import numpy as np

from planner.solver.backends.engines import Effort
from planner.solver.clock import Clock
from planner.solver.direct.heuristics.packing import pack
from planner.solver.direct.model.formulation import Formulation
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.objective import Aim

_MOST_SINGLE_VEHICLES = 400


def reload(problem: Problem, aim: Aim, shipments: Shipments, clock: Clock) -> Shipments:
    """The same vehicles with the loads that lose least, pieces counted as divisible."""
    shipments = shipments.merged()
    if not len(shipments):
        return shipments
    rented = problem.with_centers(problem.must_open | shipments.centers_used)
    model = Formulation(rented, _loading_aim(problem, aim), shipments.lanes, counts=shipments.count)
    loaded = model.solve_loads(clock)
    return without_spare_vehicles(shipments if loaded is None else loaded)


def without_spare_vehicles(shipments: Shipments) -> Shipments:
    needed = shipments.lanes.enough_vehicles(shipments.load)
    return Shipments(shipments.lanes, np.minimum(shipments.count, needed), shipments.load)


def finish(problem: Problem, aim: Aim, shipments: Shipments, clock: Clock) -> Shipments:
    """Rows of identically loaded vehicles that will pass the audit."""
    loaded = reload(problem, aim, shipments, clock)
    finished = make_sound(problem, loaded)
    if not problem.network.whole.any():
        return finished
    loading = _loading_aim(problem, aim)

    def value(candidate: Shipments) -> float:
        return loading.value(problem, candidate)

    finished = min(finished, make_sound(problem, shipments), key=value)
    # Rounding to pieces costs little unless they are bulky, scarce or guaranteed.
    lost = value(finished) - value(loaded)
    if lost > 2e-5 * value(loaded) and 0 < shipments.count.sum() <= _MOST_SINGLE_VEHICLES:
        exact = _load_one_by_one(
            problem, loading, shipments, clock.within(0.5), 2e-5 * value(loaded)
        )
        finished = min(finished, make_sound(problem, exact), key=value)
    return finished


def make_sound(problem: Problem, shipments: Shipments) -> Shipments:
    """Keep the vehicles' loads as far as the limits and whole pieces allow."""
    packed = pack(_within_limits(problem, shipments))
    return _topped_up(problem, packed) if problem.network.whole.any() else packed


def _loading_aim(problem: Problem, aim: Aim) -> Aim:
    return Aim.of(problem, "shortfall" if aim.goal == "shortfall" else "loss")


def _within_limits(problem: Problem, shipments: Shipments) -> Shipments:
    """Remove the engines' rounding error: 39999.9999999999 is 40000, and no limit is passed."""
    lanes, load = shipments.lanes, shipments.load
    digits = 10.0 ** (11 - np.floor(np.log10(np.where(load > 0, load, 1))).clip(min=-200))
    load = np.round(load * digits) / digits
    nearest = load.round()
    load = np.where(problem.network.whole & (abs(load - nearest) < 1e-5), nearest, load)
    tidy = Shipments(lanes, shipments.count, load)

    def room(limit: np.ndarray, used: np.ndarray) -> np.ndarray:
        over = used > limit * (1 + 1e-10)
        return np.where(over, limit / np.where(over, used, 1), 1.0)

    kept = np.minimum(
        np.minimum(
            room(problem.need, tidy.delivered)[lanes.area],
            room(problem.stock, tidy.stock_used)[lanes.reserve],
        ),
        np.minimum(
            room(problem.item_room, tidy.items_through)[lanes.center],
            room(tidy.count * lanes.load_kg, tidy.weight_kg)[:, None],
        ),
    )
    load = load * kept
    return Shipments(lanes, tidy.count, np.where(problem.network.whole, np.floor(load), load))


def _topped_up(problem: Problem, packed: Shipments) -> Shipments:
    """Put back, where there is room, the pieces that rounding down left at the reserves."""
    network, left = problem.network, problem.after(packed)
    lanes, weights = packed.lanes, network.kg_per_unit
    need, floor, stock, room = (
        amounts.copy() for amounts in (left.need, left.floor, left.stock, left.item_room)
    )
    load, free = packed.load.copy(), lanes.load_kg * (1 + 1e-12) - packed.weight_kg / packed.count
    gain = (network.unit_loss[lanes.area] - lanes.waiting_loss) / weights
    row, item = np.nonzero(
        (left.most_units(lanes) > 0) & (~network.whole | (free[:, None] >= weights))
    )
    order = np.argsort(-gain[row, item], kind="stable")
    for wanted in (floor, need):
        for at, kind in zip(row[order].tolist(), item[order].tolist(), strict=True):
            area, reserve, center = lanes.area[at], lanes.reserve[at], lanes.center[at]
            most = min(wanted[area, kind], stock[reserve, kind], room[center, kind])
            each = min(most / packed.count[at], free[at] / weights[kind])
            each = (
                np.floor(each)
                if network.whole[kind]
                else each * (free[at] > 1e-9 * lanes.load_kg[at])
            )
            if each > 0:
                added = each * packed.count[at]
                load[at, kind] += added
                free[at] -= each * weights[kind]
                for amounts, place in (
                    (need, area),
                    (floor, area),
                    (stock, reserve),
                    (room, center),
                ):
                    amounts[place, kind] -= added
    return Shipments(lanes, packed.count, load)


def _load_one_by_one(
    problem: Problem, aim: Aim, shipments: Shipments, clock: Clock, tolerance: float
) -> Shipments:
    lanes = Lanes(problem.network, np.repeat(shipments.lanes.ids, shipments.count.astype(int)))
    rented = problem.with_centers(problem.must_open | shipments.centers_used)
    model = Formulation(rented, aim, lanes, counts=np.ones(len(lanes)), few_pieces=np.inf)
    loaded = model.solve(clock, Effort(nodes=200, tolerance=tolerance)).shipments
    return shipments if loaded is None else loaded
