"""Greedy construction: add the vehicles that save the most loss per kilogram, while they fit."""

from __future__ import annotations

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices, best_vehicles, undominated_lanes
from planner.solver.direct.model.cuts import RoundingCuts
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments, best_in_groups
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import GREEDY
from planner.solver.tolerances import NEGLIGIBLE

_MOST_REPEATS = 1e15  # exact in a float, and finite for a load that holds next to nothing


def cut_to_fit(
    instance: Instance, wanted: Shipments, budget: float = np.inf, fullness: float = 0.0
) -> Shipments:
    """The shipments in order, each cut down to the stock, vehicles, room and budget left.

    With a `fullness`, only as many vehicles go as still get that share of their load.
    """
    network, lanes = instance.network, wanted.lanes
    need, stock, room = instance.need.copy(), instance.stock.copy(), instance.item_room.copy()
    fleet, vehicle_room = instance.fleet.copy(), instance.vehicle_room.copy()
    opened, may_add = instance.must_open.copy(), instance.most_open - instance.must_open.sum()
    budget -= instance.forced_cost
    count, load = np.zeros(len(wanted)), np.zeros(wanted.load.shape)
    weights = network.kg_per_unit
    each, noise = wanted.load / wanted.count[:, None], NEGLIGIBLE * instance.need
    for row in np.flatnonzero(instance.drivable(lanes)):
        area, reserve, center = lanes.area[row], lanes.reserve[row], lanes.center[row]
        vehicle, trip_cost = lanes.vehicle[row], lanes.trip_cost[row]
        rent = 0.0 if opened[center] else instance.rent[center]
        vehicles = min(wanted.count[row], fleet[reserve, vehicle], vehicle_room[center, vehicle])
        if vehicles * trip_cost + rent > budget:
            vehicles = (budget - rent) // trip_cost if trip_cost else 0
        if vehicles < 1 or not (opened[center] or may_add):
            continue
        goods = np.minimum(
            np.minimum(each[row] * vehicles, need[area]), np.minimum(stock[reserve], room[center])
        )
        goods[goods <= noise[area]] = 0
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
        vehicle_room[center, vehicle] -= vehicles
        may_add -= not opened[center]
        opened[center] = True
        budget -= vehicles * trip_cost + rent
    return Shipments(lanes, count, load)[count > 0]


def fill_greedily(
    instance: Instance, objective: Objective, sent: Shipments, clock: Clock
) -> Shipments:
    """Add vehicles to `sent`, the most valuable loads first, until nothing more fits."""
    budget = np.inf if objective.limits_loss else objective.limit
    for _ in range(GREEDY.rounds):
        left = instance.after(sent)
        if not clock.left or not left.need.any() or not left.fleet.any():
            break
        added = cut_to_fit(left, _offers(left), budget, fullness=GREEDY.least_fullness)
        if not len(added):
            break
        sent += added
    return sent.merged()


def _offers(instance: Instance) -> Shipments:
    """A few vehicles for each area, best first, each repeated as often as its load is needed."""
    network = instance.network
    # A floor earns as much again as the dearest kilogram, so it is served first.
    dearest = (network.unit_loss / network.kg_per_unit).max() * network.kg_per_unit + NEGLIGIBLE
    delivery = np.where(instance.floor > 0, dearest, 0) + network.unit_loss
    prices, cuts = Prices.free(instance, delivery), RoundingCuts.of(instance)
    offers, worths = [], []
    for lanes in undominated_lanes(instance, prices):
        vehicles, gain = best_vehicles(instance, prices, cuts, lanes, above=0.0)
        worth = gain / vehicles.lanes.load_kg
        best = best_in_groups(vehicles.lanes.area, -worth, GREEDY.offers_per_area)
        offers.append(vehicles[best])
        worths.append(worth[best])
    ranked = Shipments.join(offers)[np.argsort(-np.concatenate(worths), kind="stable")]
    with np.errstate(divide="ignore", invalid="ignore"):
        repeats = np.fmin.reduce(instance.need[ranked.lanes.area] / ranked.load, axis=1)
    return ranked.with_count(np.floor(repeats + NEGLIGIBLE).clip(1, _MOST_REPEATS))
