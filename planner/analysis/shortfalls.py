"""Why each area goes short of each item, read from the plan without solving.

A delivery needs a road, stock at its start, a vehicle, room in a center and money, in that order.
The cause is the first of these that no route to the area has left.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.plan import Plan
from planner.plan.findings import unreachable_areas
from planner.scenario import Network
from planner.scenario.legs import NO_CENTER
from planner.text.formatting import amount, money, number, percent, significant

CAUSES = {
    "range": "Out of range",
    "stock": "No stock",
    "others": "Given to others first",
    "vehicles": "No vehicles",
    "center": "A full center",
    "center_limit": "The limit on centers",
    "budget": "The budget",
    "late": "Too late to help",
    "saving": "Not worth the cost",
    "pieces": "Part of a piece",
    "search": "More time to plan",
}
_DUST = 1e-7

Cause = tuple[str, str]  # a key of CAUSES, and a sentence


@dataclass(frozen=True)
class Routes:
    """[area] The shortest route from some reserves through some centers."""

    km: np.ndarray
    reserve: np.ndarray
    center: np.ndarray
    usable: np.ndarray


def shortest_routes(network: Network, reserves: np.ndarray, centers: np.ndarray) -> Routes:
    """`reserves` and `centers` are masks."""
    km, reserve, center = network.legs.shortest_routes(reserves, centers)
    return Routes(km=km, reserve=reserve, center=center, usable=network.in_range(km))


def shortfall_reasons(plan: Plan) -> pd.DataFrame:
    """One row a shortfall: area, item, cause (a key of `CAUSES`) and reason (a sentence)."""
    network, rows = plan.scenario.network, []
    unreachable = unreachable_areas(network)
    for item in np.flatnonzero(plan.flows.unmet.any(axis=0)).tolist():
        supply = _Supply(plan, item)
        for area in np.flatnonzero(plan.flows.unmet[:, item]).tolist():
            name = network.areas[area]
            cause = ("range", unreachable[name]) if name in unreachable else supply.cause(area)
            rows.append((name, network.items[item], *cause))
    return pd.DataFrame(rows, columns=["area", "item", "cause", "reason"], dtype="str")


class _Supply:
    """What the plan leaves over for sending more of one item."""

    def __init__(self, plan: Plan, item: int) -> None:
        network, flows = plan.scenario.network, plan.flows
        self.plan, self.network, self.item = plan, network, item
        self.name = network.items[item]
        stock, room = network.stock[:, item], network.item_room[:, item]
        self.unsent = stock - flows.stock_used[:, item]
        self.left = self._some(self.unsent, stock)
        self.stock, self.need = stock.sum(), network.need[:, item].sum()
        self.sent = flows.stock_used[:, item].sum()
        self.has_room = self._some(
            room - flows.items_through[:, item], flows.items_through[:, item]
        )
        self.rented = np.isin(network.centers, plan.open_centers)
        allowed = ~network.forced_closed
        self.from_holders = shortest_routes(network, self._some(stock, stock), allowed)
        self.from_leftovers = shortest_routes(network, self.left, allowed)

        self.carries = network.load_kg >= network.whole[item] * network.kg_per_unit[item]
        idle = (network.fleet > flows.fleet_used) & self.carries & self.left[:, None]
        berths = (network.vehicle_room > flows.vehicles_through) & self.has_room[:, None]
        self.with_vehicle = shortest_routes(network, idle.any(axis=1), allowed)
        self.through_any, self.through_rented = (
            {
                vehicle: shortest_routes(network, idle[:, vehicle], berths[:, vehicle] & centers)
                for vehicle in np.flatnonzero(idle.any(axis=0)).tolist()
            }
            for centers in (allowed, self.rented)
        )
        self.held_up_at = self._held_up_at_centers()

    def _held_up_at_centers(self) -> dict[int, int]:
        """By area, a full center that alone keeps a delivery from being larger.

        Its reserve has stock left, and its vehicles have space on every leg of its way.
        """
        flows, kg_per_unit = self.plan.flows, self.network.kg_per_unit[self.item]
        deliveries, rides = flows.deliveries, flows.rides
        capacity = flows.leg_count * self.network.load_kg[flows.leg_vehicle]
        space = (capacity - flows.leg_kg) / flows.leg_count / kg_per_unit
        has_space = self._some(space, capacity / kg_per_unit)
        held_up = self.left[deliveries.reserve] & (deliveries.center != NO_CENTER)
        held_up &= ~self.has_room[deliveries.center]
        held_up[rides.delivery[~has_space[rides.leg]]] = False
        return dict(zip(deliveries.area[held_up], deliveries.center[held_up], strict=True))

    def _some(self, quantity: np.ndarray, scale: np.ndarray) -> np.ndarray:
        """Whether there is enough to ship: a piece, or more than a rounding error."""
        return quantity >= 1 - _DUST if self.network.whole[self.item] else quantity > _DUST * scale

    def cause(self, area: int) -> Cause:
        network, unmet = self.network, self.plan.flows.unmet[area, self.item]
        if network.whole[self.item] and unmet < 1 - _DUST:
            return "pieces", "Less than one is still needed, and pieces ship whole."
        # A remnant stranded at some reserve is not why an area lacks many times as much.
        only_a_remnant = self.stock < self.need and self.stock - self.sent < unmet / 2
        if only_a_remnant or not self.from_leftovers.usable[area]:
            return self._no_stock(area)
        if area in self.held_up_at:
            return self._full(self.held_up_at[area])
        if not self.with_vehicle.usable[area]:
            return self._no_vehicle(self.from_leftovers.reserve[area])
        if not any(routes.usable[area] for routes in self.through_any.values()):
            return self._full(self.with_vehicle.center[area])
        may_rent = len(self.plan.open_centers) < network.max_centers
        options = list(self._options(area, may_rent))
        if not options:
            return "center_limit", (
                "No rented center in range has room, and the limit of "
                f"{network.max_centers} on centers is reached."
            )
        return self._left_by_choice(area, options)

    def _no_stock(self, area: int) -> Cause:
        network, flows, item = self.network, self.plan.flows, self.item
        stock, need = self.stock, self.need
        if stock < (1 if network.whole[item] else np.finfo(float).tiny):
            return "stock", f"No reserve holds {self.name}."
        if not self.from_holders.usable[area]:
            nearest = self._far_away(self.from_holders, area)
            return "range", f"No reserve in range holds {self.name}. {nearest}"
        if self.left.any() and stock >= need:
            nearest = self._far_away(self.from_leftovers, area)
            return "range", f"The reserves in range have no {self.name} left. {nearest}"
        scarce = f"The stock of {self.name} covers {percent(min(1, stock / need))} of all need"
        if flows.below_guarantee[area, item]:
            return (
                "stock",
                f"The reserves in range cannot cover every guarantee of {self.name}.",
            )
        delivered = flows.delivered[area, item]
        below_share = delivered < (1 - _DUST) * network.fair_share[area, item] - network.whole[item]
        if (below_share or not delivered) and self.sent > delivered * (1 + _DUST):
            return "others", f"{scarce}, and other areas are served first."
        return "stock", f"{scarce}."

    def _far_away(self, routes: Routes, area: int) -> str:
        if not np.isfinite(routes.km[area]):
            return "Each route from the others has a closed road or center."
        return (
            f"The nearest with some is {self.network.reserves[routes.reserve[area]]}, "
            f"{number(np.ceil(routes.km[area]))} km away; "
            f"the radius is {significant(self.network.radius_km)} km."
        )

    def _no_vehicle(self, reserve: int) -> Cause:
        network = self.network
        opening = f"{network.reserves[reserve]} still has {self.name}, but"
        if not self.carries.any():
            return (
                "vehicles",
                f"No vehicle can carry one {network.units[self.item]} of {self.name}.",
            )
        if not network.fleet[reserve].any():
            return "vehicles", f"{opening} it has no vehicles."
        if not network.fleet[reserve, self.carries].any():
            return "vehicles", f"{opening} none of its vehicles can carry it."
        if (network.fleet[reserve] > self.plan.flows.fleet_used[reserve]).any():
            return "vehicles", f"{opening} all its vehicles that can carry it are in use."
        return "vehicles", f"{opening} all its vehicles are in use."

    def _full(self, center: int) -> Cause:
        network = self.network
        name, room = network.centers[center], network.item_room[center, self.item]
        if self.has_room[center]:
            return "center", f"{name} has no room for another of the vehicles that are free."
        limit = f"{amount(room)} {network.units[self.item]}"
        return "center", f"{name} is full: it can handle {limit} of {self.name}."

    def _options(self, area: int, may_rent: bool) -> Iterator[tuple[float, float, float]]:
        """Hours, cost and load in units of each kind of extra trip that the rules allow."""
        network = self.network
        for choices in (self.through_rented, self.through_any)[: 1 + may_rent]:
            for vehicle, routes in choices.items():
                if routes.usable[area]:
                    km, reserve, center = routes.km[area], routes.reserve[area], routes.center[area]
                    rent = 0.0 if self.rented[center] else network.rent[center]
                    yield (
                        float(network.legs.route_hours(reserve, center, area, vehicle)),
                        rent + km * network.cost_per_km[vehicle],
                        network.load_kg[vehicle] / network.kg_per_unit[self.item],
                    )

    def _left_by_choice(self, area: int, options: list[tuple[float, float, float]]) -> Cause:
        plan, network, item = self.plan, self.network, self.item
        request, currency = plan.request, plan.scenario.currency
        hours, costs, loads = np.array(options).T
        if not network.unit_loss[area, item]:
            return "saving", "Going without counts as no loss: its importance or priority is 0."
        if hours.min() >= network.max_wait_hours[item]:
            wait = amount(network.max_wait_hours[item])
            return "late", f"No free vehicle can arrive within the longest wait of {wait} hours."
        if request.budget is not None and plan.cost + costs.min() > request.budget:
            return "budget", (
                f"The budget of {money(request.budget, currency)} does not cover another trip."
            )
        if request.max_loss is not None:
            return "budget", "This plan accepts more loss in order to cost less."
        sent = np.minimum(loads, min(plan.flows.unmet[area, item], self.unsent.max()))
        gains = sent * (1 - network.waiting_share(hours)[:, item]) * network.unit_loss[area, item]
        if plan.status == "optimal" or gains.max() <= network.loss_tolerance * plan.loss:
            return "saving", "Another trip would cut the loss too little to be worth its cost."
        if request.budget is not None:
            return "budget", f"The budget of {money(request.budget, currency)} is nearly spent."
        return "search", "Stock and a vehicle are free: a longer search may send more."
