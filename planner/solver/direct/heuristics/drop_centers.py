"""Close centers one at a time, sending their vehicles through the others."""

from __future__ import annotations

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.objective import Aim


def close_centers(
    problem: Problem, aim: Aim, prices: Prices, sent: Shipments, clock: Clock
) -> Shipments:
    """Close each center whose rent is more than the detours cost at `prices`.

    Centers also close while there are more than `max_centers` or than the budget can rent.
    A trip that is not worth its detour is cancelled. Counts may be fractions.
    """
    network, lanes = problem.network, sent.lanes
    burden = _burdens(problem, aim, prices, sent)
    cancelled = len(network.centers)
    center, opened = lanes.center.copy(), problem.must_open | sent.centers_used
    takes = np.hstack(
        [sent.load, np.eye(len(network.vehicles))[lanes.vehicle] * sent.count[:, None]]
    )
    room = np.hstack(
        [problem.item_room - sent.items_through, problem.vehicle_room - sent.vehicles_through]
    )
    room = np.vstack([room, np.full(room.shape[1], np.inf)])
    tried, rows = problem.must_open.copy(), np.arange(len(sent))
    while True:
        over_budget = not aim.limits_loss and network.rent @ opened > aim.limit
        forced = over_budget or opened.sum() > network.max_centers
        closable = opened & ~(problem.must_open if forced else tried)
        if not closable.any() or not (clock.left or forced):
            break
        elsewhere = np.where(np.append(opened, True), burden, np.inf)
        elsewhere[rows, center] = np.inf
        detour = np.where(center == cancelled, 0, elsewhere.min(axis=1) - burden[rows, center])
        saving = prices.cost * network.rent - np.bincount(center, detour, cancelled + 1)[:-1]
        closing = np.flatnonzero(closable)[saving[closable].argmax()]
        if saving[closing] <= 0 and not forced:
            break
        moving, left = np.flatnonzero(center == closing), room.copy()
        target = np.empty(len(moving), dtype=int)
        for position in np.argsort(-detour[moving]):
            row = moving[position]
            fits = (left >= takes[row] * (1 - 1e-9)).all(axis=1)
            target[position] = np.where(fits, elsewhere[row], np.inf).argmin()
            left[target[position]] -= takes[row]
        tried[closing] = True
        extra = (burden[moving, target] - burden[moving, closing]).sum()
        if forced or extra < prices.cost * network.rent[closing]:
            center[moving], room, opened[closing] = target, left, False
    kept = center != cancelled
    moved = Lanes.of(
        network, lanes.area[kept], lanes.reserve[kept], center[kept], lanes.vehicle[kept]
    )
    return Shipments(moved, sent.count[kept], sent.load[kept]).merged()


def _burdens(problem: Problem, aim: Aim, prices: Prices, sent: Shipments) -> np.ndarray:
    """[trip, center] The priced loss and cost through each center; the last column cancels."""
    network, lanes = problem.network, sent.lanes
    km = (
        network.legs.km("reserve", "center")[lanes.reserve]
        + network.legs.km("center", "area").T[lanes.area]
    )
    in_range = network.in_range(km)
    km = np.where(in_range, km, 0)
    at_stake = prices.loss * sent.load * network.unit_loss[lanes.area]
    waiting = network.waiting_share(km / network.speed_kmh[lanes.vehicle, None])
    driving = prices.cost * km * (sent.count * network.cost_per_km[lanes.vehicle])[:, None]
    through = np.where(in_range, np.einsum("tck,tk->tc", waiting, at_stake) + driving, np.inf)
    guaranteed = np.minimum(sent.load, problem.floor[lanes.area])
    broken = (guaranteed * aim.floor_prices(problem)[lanes.area].mean(axis=2)).sum(axis=1)
    return np.column_stack([through, at_stake.sum(axis=1) + broken])
