"""The changes that could ease a plan's shortfalls: more of whatever it has used up."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from planner.analysis.shortfalls import shortest_routes, shortfall_reasons
from planner.analysis.trials import budget_of
from planner.plan import Plan
from planner.scenario import Scenario
from planner.text.formatting import amount, money, number, percent, quantity
from planner.text.language import tr, trn

Kind = Literal[
    "vehicle",
    "center_vehicle",
    "shift",
    "loads",
    "stock",
    "center",
    "radius",
    "center_limit",
    "budget",
    "tours",
    "bypass",
]

GROWTH = 0.25  # of a center, a shift, a radius or a budget, where nothing suggests another size
_FULL = 1 - 1e-6
_MOST_OF_A_SHIFT = 0.8  # a tour this long may have been cut short to fit
_MOST_BASES = 3


@dataclass(frozen=True)
class Change:
    """`size` is what is added at a place, a center's factor, or the new value of a limit.

    `column` is an item or a vehicle type. `today` (the limit as it stands) and `unit` (or the
    currency) are only for the `phrase`.
    """

    kind: Kind
    size: float
    place: str = ""
    column: str = ""
    today: float = field(default=0, compare=False)
    unit: str = field(default="", compare=False)

    @property
    def phrase(self) -> str:
        """The change within a sentence. Visitors share results, so it is worded when shown."""
        size, place, column = self.size, self.place, self.column
        match self.kind:
            case "vehicle":
                return tr("one more vehicle ({vehicle}) at {place}", vehicle=column, place=place)
            case "center_vehicle":
                return tr(
                    "one more vehicle ({vehicle}) based at {place}", vehicle=column, place=place
                )
            case "shift":
                return trn(
                    "a shift of {count} hour instead of {today} ({vehicle})",
                    "a shift of {count} hours instead of {today} ({vehicle})",
                    size,
                    today=amount(self.today),
                    vehicle=column,
                )
            case "loads":
                return trn(
                    "up to {count} load instead of {today} ({vehicle})",
                    "up to {count} loads instead of {today} ({vehicle})",
                    size,
                    today=number(self.today),
                    vehicle=column,
                )
            case "stock":
                more = quantity(size, self.unit) if self.unit else amount(size)
                return tr("{amount} more {item} at {place}", amount=more, item=column, place=place)
            case "center":
                return tr("{share} more room at {place}", share=percent(size - 1), place=place)
            case "radius":
                return tr("a coverage radius of {km} km", km=amount(size))
            case "center_limit":
                return trn(
                    "up to {count} center instead of {today}",
                    "up to {count} centers instead of {today}",
                    size,
                    today=number(self.today),
                )
            case "budget":
                return tr("a budget of {amount}", amount=money(size, self.unit))
            case "tours":
                return tr("tours with several stops and reloading")
            case "bypass":
                return tr("letting goods bypass the centers")

    def apply(self, scenario: Scenario, budget: float | None) -> tuple[Scenario, float | None]:
        if self.kind == "budget":
            return scenario, self.size
        settings: dict[Kind, dict[str, Any]] = {
            "radius": {"coverage_radius_km": self.size},
            "center_limit": {"max_centers": self.size},
            "tours": {"delivery": "tours"},
            "bypass": {"bypass_centers": "yes"},
        }
        return scenario.replace(**settings.get(self.kind) or self._tables(scenario)), budget

    def _tables(self, scenario: Scenario) -> dict[str, pd.DataFrame]:
        network = scenario.network
        if self.kind in ("shift", "loads"):
            types, limit = scenario.vehicles, {"shift": "shift_hours", "loads": "max_loads"}
            types.loc[types["vehicle"] == self.column, limit[self.kind]] = self.size
            return {"vehicles": types}
        if self.kind == "center_vehicle":
            # A center with no vehicles yet has no row.
            based = pd.DataFrame(network.center_fleet.copy(), network.centers, network.vehicles)
            based.loc[self.place, self.column] += self.size
            return {"center_vehicles": based[based.any(axis=1)].reset_index(names="name")}
        if self.kind == "center":
            capacity = scenario.capacity
            row = capacity["name"] == self.place
            capacity.loc[row, list(network.items)] *= self.size
            vehicles = list(network.vehicles)
            capacity.loc[row, vehicles] = np.ceil(capacity.loc[row, vehicles] * self.size)
            return {"capacity": capacity}
        supply = scenario.supply
        supply.loc[supply["name"] == self.place, self.column] += self.size
        return {"supply": supply}


def candidate_changes(plan: Plan) -> list[list[Change]]:
    """Groups of alternatives, such as the reserves where an item could go, the likeliest first.

    The order only decides what gets tried when there is too much to try it all.
    """
    groups = [
        _vehicles(plan),
        *(_for_tours(plan) if plan.scenario.network.is_tours else ()),
        *_stocks(plan),
        _centers(plan),
        _radii(plan),
        _center_limit(plan),
        _budget(plan),
    ]
    return [group for group in groups if group]


def rule_changes(plan: Plan) -> list[Change]:
    """Other ways to deliver with what there is: bypassing, and tours if vehicles are lacking."""
    network, changes = plan.scenario.network, []
    if not network.legs.bypass:
        changes.append(Change("bypass", 0))
    if not network.is_tours and "vehicles" in set(shortfall_reasons(plan)["cause"]):
        changes.append(Change("tours", 0))
    return changes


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
    return [Change("vehicle", 1, reserve, vehicle) for reserve, vehicle in names]


def _for_tours(plan: Plan) -> list[list[Change]]:
    network, flows = plan.scenario.network, plan.flows
    longest, most_loads = np.zeros((2, len(network.vehicles)))
    for tour, at in zip(plan.tours, flows.convoys.vehicle, strict=True):
        longest[at] = max(longest[at], tour.stops[-1].arrive_hours - tour.stops[0].leave_hours)
        most_loads[at] = max(most_loads[at], sum(bool(stop.pickup) for stop in tour.stops))
    on_hand = network.fleet.sum(axis=0) + network.center_fleet[~network.forced_closed].sum(axis=0)
    types = [at for at in np.argsort(-on_hand, kind="stable").tolist() if on_hand[at]]
    # A shift can bind with no tour near its end, if it leaves no time for a whole further run.
    pressed = flows.unmet.any() | (longest >= _MOST_OF_A_SHIFT * network.shift_hours)
    pressed &= np.isfinite(network.shift_hours)
    return [
        _center_vehicles(plan),
        *(_shifts(plan, at) for at in types if pressed[at]),
        [_another_load(plan, at) for at in types if most_loads[at] >= network.max_loads[at]],
    ]


def _center_vehicles(plan: Plan) -> list[Change]:
    """At the centers that are nearest to the most loss, the quickest types first."""
    network, flows = plan.scenario.network, plan.flows
    rented = np.isin(network.centers, plan.open_centers)
    may_rent = len(plan.open_centers) < network.max_centers
    centers = np.flatnonzero(rented | (~network.forced_closed & may_rent))
    if not len(centers):
        return []
    nearest = network.legs.km("center", "area")[centers].argmin(axis=0)
    loss = (flows.unmet_loss + flows.waiting_loss).sum(axis=1)
    at_stake = np.bincount(nearest, loss, minlength=len(centers))
    used_up = (flows.center_fleet_used >= network.center_fleet) & network.visits_areas
    names = [
        (network.centers[center], network.vehicles[vehicle])
        for vehicle in np.argsort(-network.speed_kmh, kind="stable")
        for center in centers[np.argsort(-at_stake, kind="stable")[:_MOST_BASES]]
        if used_up[center, vehicle]
    ]
    return [Change("center_vehicle", 1, center, kind) for center, kind in names]


def _shifts(plan: Plan, vehicle: int) -> list[Change]:
    """A step longer, and long enough to drive to the furthest area left out and back."""
    network = plan.scenario.network
    name, shift = network.vehicles[vehicle], network.shift_hours[vehicle]
    routes = shortest_routes(network, network.stock.sum(axis=1) > 0, ~network.forced_closed)
    in_vain = network.need.any(axis=1) & ~plan.flows.delivered.any(axis=1)
    areas = np.flatnonzero(routes.usable & in_vain)
    one_way = network.legs.route_hours(routes.reserve[areas], routes.center[areas], areas, vehicle)
    step = shift * (1 + GROWTH)
    furthest = 2 * one_way.max(initial=0) + network.stop_hours[vehicle]
    return [
        Change("shift", hours, "", name, today=float(shift))
        for hours in sorted({math.ceil(step), math.ceil(max(step, furthest))})
    ]


def _another_load(plan: Plan, vehicle: int) -> Change:
    network = plan.scenario.network
    name, most = network.vehicles[vehicle], network.max_loads[vehicle]
    return Change("loads", most + 1, "", name, today=float(most))


def _stocks(plan: Plan) -> list[list[Change]]:
    """For each item, what is lacking overall, or else what is lacking within reach."""
    network, flows = plan.scenario.network, plan.flows
    reach, left = _reach(plan), flows.stock_used < _FULL * network.stock
    spare_kg = network.fleet @ network.load_kg - flows.stock_used @ network.kg_per_unit
    if network.is_tours:  # vehicles reload, and fetch from any reserve
        spare_kg = np.full(len(spare_kg), np.inf)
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
        unit = "" if network.whole[item] else network.units[item]
        groups.append(
            [
                Change("stock", size, reserve, name, unit=unit)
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
    return [Change("center", 1 + GROWTH, name) for name in names]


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
        Change("radius", km)
        for km in dict.fromkeys(float(math.ceil(km)) for km in wanted)
        if km > network.radius_km
    ]


def _center_limit(plan: Plan) -> list[Change]:
    network = plan.scenario.network
    if not len(plan.open_centers) >= network.max_centers < (~network.forced_closed).sum():
        return []
    return [Change("center_limit", network.max_centers + 1, today=network.max_centers)]


def _budget(plan: Plan) -> list[Change]:
    budget = budget_of(plan)
    if not budget:
        return []
    size = _rounded_up(budget * (1 + GROWTH), whole=False)
    return [Change("budget", size, unit=plan.scenario.currency)]


def _rounded_up(value: float, whole: bool) -> float:
    """To three figures, as someone would order it."""
    digits = 2 - math.floor(math.log10(value))
    digits = min(digits, 0) if whole else digits
    return float(round(math.ceil(value * 10.0**digits - 1e-6) / 10.0**digits, digits))
