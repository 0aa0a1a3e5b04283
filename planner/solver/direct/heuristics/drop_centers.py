"""The drop heuristic of facility location: close centers one by one, and reroute their trips."""

from __future__ import annotations

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.tolerances import NEGLIGIBLE


def drop_centers(
    instance: Instance, objective: Objective, prices: Prices, sent: Shipments, clock: Clock
) -> Shipments:
    """Close each center whose rent is more than the detours cost at `prices`.

    Centers also close while there are more than `max_centers` or than the budget can rent.
    A trip that is not worth its detour is cancelled. Counts may be fractions.
    """
    network, lanes = instance.network, sent.lanes
    priced = _priced_routes(instance, objective, prices, sent)
    cancelled = len(instance.rent)
    center, opened = lanes.center.copy(), instance.must_open | sent.centers_used
    takes = np.hstack(
        [sent.load, np.eye(len(network.vehicles))[lanes.vehicle] * sent.count[:, None]]
    )
    room = np.hstack(
        [instance.item_room - sent.items_through, instance.vehicle_room - sent.vehicles_through]
    )
    room = np.vstack([room, np.full(room.shape[1], np.inf)])
    tried, rows = instance.must_open.copy(), np.arange(len(sent))
    while True:
        over_budget = not objective.limits_loss and instance.rent @ opened > objective.limit
        forced = over_budget or opened.sum() > instance.most_open
        closable = opened & ~(instance.must_open if forced else tried)
        if not closable.any() or not (clock.left or forced):
            break
        elsewhere = np.where(np.append(opened, True), priced, np.inf)
        elsewhere[rows, center] = np.inf
        detour = np.where(center == cancelled, 0, elsewhere.min(axis=1) - priced[rows, center])
        saving = prices.cost * instance.rent - np.bincount(center, detour, cancelled + 1)[:-1]
        closing = np.flatnonzero(closable)[saving[closable].argmax()]
        if saving[closing] <= 0 and not forced:
            break
        moving, left = np.flatnonzero(center == closing), room.copy()
        target = np.empty(len(moving), dtype=int)
        for position in np.argsort(-detour[moving]):
            row = moving[position]
            fits = (left >= takes[row] * (1 - NEGLIGIBLE)).all(axis=1)
            target[position] = np.where(fits, elsewhere[row], np.inf).argmin()
            left[target[position]] -= takes[row]
        tried[closing] = True
        extra = (priced[moving, target] - priced[moving, closing]).sum()
        if forced or extra < prices.cost * instance.rent[closing]:
            center[moving], room, opened[closing] = target, left, False
    kept = center != cancelled
    moved = Lanes.of(
        network, lanes.area[kept], lanes.reserve[kept], center[kept], lanes.vehicle[kept]
    )
    return Shipments(moved, sent.count[kept], sent.load[kept]).merged()


def _priced_routes(
    instance: Instance, objective: Objective, prices: Prices, sent: Shipments
) -> np.ndarray:
    """[trip, center] Priced loss and cost through each center, and last for cancelling."""
    network, lanes = instance.network, sent.lanes
    route = lanes.reserve[:, None], np.arange(len(instance.rent)), lanes.area[:, None]
    km = network.legs.route_km(*route)
    in_range = network.in_range(km)
    km = np.where(in_range, km, 0)
    at_stake = prices.loss * sent.load * network.unit_loss[lanes.area]
    waiting = network.waiting_share(network.legs.route_hours(*route, lanes.vehicle[:, None]))
    driving = prices.cost * km * (sent.count * network.cost_per_km[lanes.vehicle])[:, None]
    driving += prices.cost * (sent.count * network.hire[lanes.vehicle])[:, None]
    through = np.where(in_range, np.einsum("tck,tk->tc", waiting, at_stake) + driving, np.inf)
    guaranteed = np.minimum(sent.load, instance.floor[lanes.area])
    broken = (guaranteed * objective.floor_prices(instance)[lanes.area].mean(axis=2)).sum(axis=1)
    return np.column_stack([through, at_stake.sum(axis=1) + broken])
