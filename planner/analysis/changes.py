"""The changes that could ease a plan's shortfalls: more of whatever it has used up."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from planner.analysis.shortfalls import shortest_routes
from planner.analysis.trials import budget_of
from planner.plan import Plan
from planner.scenario import Scenario
from planner.text.formatting import amount, money, percent

Kind = Literal["vehicle", "stock", "center", "radius", "center_limit", "budget"]

GROWTH = 0.25  # of a center, a radius or a budget, where nothing suggests another size
_FULL = 1 - 1e-6


@dataclass(frozen=True)
class Change:
    """`size` is what is added to a reserve, a center's factor, or a setting's new value."""

    kind: Kind
    size: float
    place: str = ""
    column: str = ""
    words: str = field(default="", compare=False)

    def apply(self, scenario: Scenario, budget: float | None) -> tuple[Scenario, float | None]:
        if self.kind == "budget":
            return scenario, self.size
        if self.kind == "radius":
            return scenario.replace(coverage_radius_km=self.size), budget
        if self.kind == "center_limit":
            return scenario.replace(max_centers=self.size), budget
        if self.kind == "center":
            capacity, network = scenario.capacity, scenario.network
            row = capacity["name"] == self.place
            capacity.loc[row, list(network.items)] *= self.size
            vehicles = list(network.vehicles)
            capacity.loc[row, vehicles] = np.ceil(capacity.loc[row, vehicles] * self.size)
            return scenario.replace(capacity=capacity), budget
        supply = scenario.supply
        supply.loc[supply["name"] == self.place, self.column] += self.size
        return scenario.replace(supply=supply), budget


def candidate_changes(plan: Plan) -> list[list[Change]]:
    """Groups of alternatives, such as the reserves where an item could go, the likeliest first.

    The order only decides what gets tried when there is too much to try it all.
    """
    groups = [
        _vehicles(plan),
        *_stocks(plan),
        _centers(plan),
        _radii(plan),
        _center_limit(plan),
        _budget(plan),
    ]
    return [group for group in groups if group]


def _reach(plan: Plan) -> np.ndarray:
    """[reserve, area]"""
    network = plan.scenario.network
    return network.in_range(network.shortest_route_km)


def _vehicles(plan: Plan) -> list[Change]:
    network, flows = plan.scenario.network, plan.flows
    # What a reserve could still send to those in its range, then how much it sends already.
    wanted = _reach(plan) @ flows.unmet
    stranded = np.minimum(network.stock - flows.stock_used, wanted) @ network.kg_per_unit
    busy = flows.stock_used @ network.kg_per_unit
    used_up = (flows.fleet_used >= network.fleet) & (
        np.asarray(network.stock.any(axis=1) & _reach(plan).any(axis=1))
    )[:, None]
    ranked = sorted(
        np.argwhere(used_up).tolist(),
        key=lambda at: (
            -min(stranded[at[0]], network.load_kg[at[1]]),
            -stranded[at[0]],
            -busy[at[0]],
            -network.speed_kmh[at[1]],
        ),
    )
    names = [(network.reserves[reserve], network.vehicles[vehicle]) for reserve, vehicle in ranked]
    return [
        Change("vehicle", 1, reserve, vehicle, f"One more vehicle ({vehicle}) at {reserve}")
        for reserve, vehicle in names
    ]


def _stocks(plan: Plan) -> list[list[Change]]:
    """For each item, what is lacking overall, or else what is lacking within reach."""
    network, flows = plan.scenario.network, plan.flows
    reach, left = _reach(plan), flows.stock_used < _FULL * network.stock
    spare_kg = network.fleet @ network.load_kg - flows.stock_used @ network.kg_per_unit
    groups = []
    for item in np.argsort(-flows.unmet_loss.sum(axis=0), kind="stable").tolist():
        lacking = network.need[:, item].sum() - network.stock[:, item].sum()
        if lacking <= 0:
            lacking = flows.unmet[~reach[left[:, item]].any(axis=0), item].sum()
        if lacking <= 0:
            # Enough in all, but the reserves that could carry more have none left.
            lacking = flows.unmet[:, item].sum() * (spare_kg[~left[:, item]] > 0).any()
        if lacking <= 0:
            continue
        size, name = _rounded_up(lacking, network.whole[item]), network.items[item]
        at_stake = reach @ flows.unmet_loss[:, item]
        promise = at_stake * np.clip(spare_kg / (size * network.kg_per_unit[item]), 0.01, 1)
        more = (
            f"{amount(size)} more"
            if network.whole[item]
            else f"{amount(size)} {network.units[item]} more"
        )
        groups.append(
            [
                Change("stock", size, reserve, name, f"{more} {name} at {reserve}")
                for at in np.argsort(-promise, kind="stable")
                if at_stake[at] > 0 and (reserve := network.reserves[at])
            ]
        )
    return groups


def _centers(plan: Plan) -> list[Change]:
    network, flows = plan.scenario.network, plan.flows
    no_items = flows.items_through >= _FULL * network.item_room - network.whole * _FULL
    no_vehicles = flows.vehicles_through >= network.vehicle_room
    limits = (no_items & (network.item_room > 0)).sum(axis=1)
    limits += (no_vehicles & (network.vehicle_room > 0)).sum(axis=1)
    order = np.lexsort((-flows.items_through @ network.kg_per_unit, -limits))
    names = [network.centers[at] for at in order if limits[at] and not network.forced_closed[at]]
    return [
        Change("center", 1 + GROWTH, name, "", f"{percent(GROWTH)} more room at {name}")
        for name in names
    ]


def _radii(plan: Plan) -> list[Change]:
    """Far enough for every shortfall to reach unsent stock, for the nearest one, and a step."""
    network, flows = plan.scenario.network, plan.flows
    if network.legs.longest_route_km <= network.radius_km:
        return []
    beyond: list[float] = []
    for item in range(len(network.items)):
        stock = network.stock[:, item]
        for sources in (stock > 0, flows.stock_used[:, item] < _FULL * stock):
            routes = shortest_routes(network, sources, ~network.forced_closed)
            beyond += routes.km[(flows.unmet[:, item] > 0) & ~routes.usable].tolist()
    beyond = [km for km in beyond if math.isfinite(km)]
    wanted = [*([max(beyond), min(beyond)] if beyond else []), network.radius_km * (1 + GROWTH)]
    return [
        Change("radius", km, words=f"A coverage radius of {amount(km)} km")
        for km in dict.fromkeys(float(math.ceil(km)) for km in wanted)
        if km > network.radius_km
    ]


def _center_limit(plan: Plan) -> list[Change]:
    network = plan.scenario.network
    if not len(plan.open_centers) >= network.max_centers < (~network.forced_closed).sum():
        return []
    most = network.max_centers + 1
    return [Change("center_limit", most, words=f"Up to {most} centers instead of {most - 1}")]


def _budget(plan: Plan) -> list[Change]:
    budget = budget_of(plan)
    if not budget:
        return []
    size = _rounded_up(budget * (1 + GROWTH), whole=False)
    return [Change("budget", size, words=f"A budget of {money(size, plan.scenario.currency)}")]


def _rounded_up(value: float, whole: bool) -> float:
    """To three figures, as someone would order it."""
    digits = 2 - math.floor(math.log10(value))
    digits = min(digits, 0) if whole else digits
    return float(round(math.ceil(value * 10.0**digits - 1e-6) / 10.0**digits, digits))
