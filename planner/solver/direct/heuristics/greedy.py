"""A first plan in a moment, and the sequential fitting that every rounding step relies on."""

from __future__ import annotations

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices, best_vehicles, undominated_lanes
from planner.solver.direct.model.cuts import Rounding
from planner.solver.direct.model.instance import DUST, Problem
from planner.solver.direct.model.lanes import Shipments, best_in_groups
from planner.solver.direct.model.objective import Aim

_ROUNDS = 40


def fit(
    problem: Problem, wanted: Shipments, budget: float = np.inf, fullness: float = 0.0
) -> Shipments:
    """Take the rows in order, each cut down to what the earlier ones have left."""
    network, lanes = problem.network, wanted.lanes
    need, stock, room = problem.need.copy(), problem.stock.copy(), problem.item_room.copy()
    fleet, berths = problem.fleet.copy(), problem.vehicle_room.copy()
    opened, may_add = problem.must_open.copy(), network.max_centers - problem.must_open.sum()
    budget -= problem.cost(Shipments.none(network))
    count, load = np.zeros(len(wanted)), np.zeros(wanted.load.shape)
    weights = network.kg_per_unit
    each, dust = wanted.load / wanted.count[:, None], DUST * problem.need
    for row in np.flatnonzero(problem.drivable(lanes)):
        area, reserve, center = lanes.area[row], lanes.reserve[row], lanes.center[row]
        vehicle, trip_cost = lanes.vehicle[row], lanes.trip_cost[row]
        rent = 0.0 if opened[center] else network.rent[center]
        vehicles = min(wanted.count[row], fleet[reserve, vehicle], berths[center, vehicle])
        if vehicles * trip_cost + rent > budget:
            vehicles = (budget - rent) // trip_cost if trip_cost else 0
        if vehicles < 1 or not (opened[center] or may_add):
            continue
        goods = np.minimum(
            np.minimum(each[row] * vehicles, need[area]), np.minimum(stock[reserve], room[center])
        )
        goods[goods <= dust[area]] = 0
        if fullness:
            vehicles = min(vehicles, np.floor(goods @ weights / (each[row] @ weights) / fullness))
            goods = np.minimum(goods, each[row] * vehicles)
        if not goods.any():
            continue
        count[row], load[row] = vehicles, goods
        need[area] -= goods
        stock[reserve] -= goods
        room[center] -= goods
        fleet[reserve, vehicle] -= vehicles
        berths[center, vehicle] -= vehicles
        may_add -= not opened[center]
        opened[center] = True
        budget -= vehicles * trip_cost + rent
    return Shipments(lanes, count, load)[count > 0]


def fill(problem: Problem, aim: Aim, sent: Shipments, clock: Clock) -> Shipments:
    """Add vehicles to `sent`, the most valuable loads first, until nothing more fits."""
    budget = np.inf if aim.limits_loss else aim.limit
    for _ in range(_ROUNDS):
        left = problem.after(sent)
        if not clock.left or not left.need.any() or not left.fleet.any():
            break
        added = fit(left, _offers(left), budget, fullness=0.999)
        if not len(added):
            break
        sent += added
    return sent.merged()


def _offers(problem: Problem) -> Shipments:
    """A few vehicles for each area, best first, each repeated as often as its load is needed."""
    network = problem.network
    urgent = problem.floor > 0
    if urgent.any():
        delivery = (
            np.where(
                urgent,
                (network.unit_loss / network.kg_per_unit).max() * network.kg_per_unit + 1e-9,
                0,
            )
            + network.unit_loss
        )
    else:
        delivery = network.unit_loss
    prices, rounding = Prices.free(problem, delivery), Rounding.of(problem)
    offers, worths = [], []
    for lanes in undominated_lanes(problem, prices):
        vehicles, gain = best_vehicles(problem, prices, rounding, lanes, above=0.0)
        worth = gain / vehicles.lanes.load_kg
        best = best_in_groups(vehicles.lanes.area, -worth, 4)
        offers.append(vehicles[best])
        worths.append(worth[best])
    ranked = Shipments.join(offers)[np.argsort(-np.concatenate(worths), kind="stable")]
    with np.errstate(divide="ignore", invalid="ignore"):
        repeats = np.fmin.reduce(problem.need[ranked.lanes.area] / ranked.load, axis=1)
    return ranked.with_count(np.floor(repeats + DUST).clip(1, 1e15))
