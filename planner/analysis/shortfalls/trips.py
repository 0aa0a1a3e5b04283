"""What keeps a direct plan from sending stock that is in range: vehicles, centers or money."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.analysis.shortfalls.leftovers import Cause, Leftovers, Option, shortest_routes
from planner.plan import Plan
from planner.scenario.legs import NO_CENTER
from planner.text.formatting import amount
from planner.text.language import marked, sentences, tr, trn

_LACK_OF_MEANS = "vehicles", "center", "center_limit"


class TripLeftovers(Leftovers):
    over_budget = marked("The budget of {budget} does not cover another trip.")
    not_worth_it = marked("Another trip would cut the loss too little to be worth its cost.")
    nothing_in_the_way = marked("Stock and a vehicle are free: a longer search may send more.")

    def __init__(self, plan: Plan, item: int) -> None:
        super().__init__(plan, item)
        network = self.network
        self.idle = (network.fleet > plan.flows.fleet_used) & self.carries & self.left[:, None]
        self.with_vehicle = shortest_routes(network, self.idle.any(axis=1), self.allowed)
        self.through_any, self.through_rented = (
            {
                vehicle: shortest_routes(
                    network, self.idle[:, vehicle], self._open_to(vehicle) & centers
                )
                for vehicle in np.flatnonzero(self.idle.any(axis=0)).tolist()
            }
            for centers in (self.allowed, self.rented)
        )
        self.held_up_at = self._held_up_at_centers()

    def _open_to(self, vehicle: int) -> np.ndarray:
        """[center]"""
        return self.berths[:, vehicle] & self.has_room

    def _held_up_at_centers(self) -> dict[int, int]:
        """By area, a full center that alone keeps a delivery from being larger.

        Its reserve has stock left, and its vehicles have space on every leg of its way.
        """
        deliveries, rides = self.plan.flows.deliveries, self.plan.flows.rides
        is_full = np.append(~self.has_room, False)  # the last stands for NO_CENTER
        held_up = self.left[deliveries.reserve] & is_full[deliveries.center]
        held_up[rides.delivery[~self.has_space[rides.leg]]] = False
        return dict(zip(deliveries.area[held_up], deliveries.center[held_up], strict=True))

    def _with_stock_in_range(self, area: int) -> Cause:
        if area in self.held_up_at:
            return self._full(self.held_up_at[area])
        if not self.with_vehicle.usable[area]:
            return "vehicles", self._no_vehicle(self.from_leftovers.reserve[area])
        if not any(routes.usable[area] for routes in self.through_any.values()):
            return self._full(self.with_vehicle.center[area])
        options = list(self._options(area))
        return self._left_by_choice(area, options) if options else self._at_center_limit()

    def _with_stock_beyond_range(self, area: int) -> Cause:
        """The range is not to blame where that stock could relieve the reserves that are in it."""
        flows, deliveries = self.plan.flows, self.plan.flows.deliveries
        could_swap = (
            self.reach[deliveries.reserve, area] & self.from_leftovers.usable[deliveries.area]
        )
        freed = deliveries.load[:, self.item] * could_swap
        if freed.sum() >= min(flows.unmet[area, self.item], self.left_in_all) / 2:
            cause, reason = self._obstacle(deliveries.area[freed.argmax()])
            if cause in _LACK_OF_MEANS:
                used_up = tr(
                    "The reserves in range use up their {item} on areas that others could supply.",
                    item=self.name,
                )
                return cause, sentences(used_up, reason)
        return super()._with_stock_beyond_range(area)

    def _no_vehicle(self, reserve: int) -> str:
        network, flows = self.network, self.plan.flows
        names = {"reserve": network.reserves[reserve], "item": self.name}
        if not network.fleet[reserve].any():
            return tr("{reserve} still has {item}, but it has no vehicles.", **names)
        if not network.fleet[reserve, self.carries].any():
            return tr("{reserve} still has {item}, but none of its vehicles can carry it.", **names)
        if (network.fleet > flows.fleet_used)[reserve].any():
            reason = tr(
                "{reserve} still has {item}, but all its vehicles that can carry it are in use.",
                **names,
            )
        else:
            reason = tr("{reserve} still has {item}, but all its vehicles are in use.", **names)
        for leg in np.flatnonzero(self.full_by_volume & (flows.legs.origin == reserve))[:1]:
            bulked_out = tr(
                "One of them ({vehicle}) leaves full by volume at {share} of its payload.",
                vehicle=network.vehicles[flows.leg_vehicle[leg]],
                share=self._payload_share(leg),
            )
            reason = sentences(reason, bulked_out)
        return reason

    def _too_late(self, wait_hours: float) -> str:
        return trn(
            "No free vehicle can arrive within the longest wait of {count} hour.",
            "No free vehicle can arrive within the longest wait of {count} hours.",
            wait_hours,
            count=amount(wait_hours),
        )

    def _options(self, area: int) -> Iterator[Option]:
        """Each kind of extra trip that the rules allow."""
        network = self.network
        choices = (self.rented, self.through_rented), (self.allowed, self.through_any)
        for centers, by_vehicle in choices[: 1 + self.may_rent]:
            for vehicle, routes in by_vehicle.items():
                if routes.usable[area]:
                    km, center = routes.km[area], routes.center[area]
                    rent = 0 if center == NO_CENTER or self.rented[center] else network.rent[center]
                    yield (
                        self._earliest_arrival(area, vehicle, centers),
                        rent + network.hire[vehicle] + km * network.cost_per_km[vehicle],
                        self.full_load[vehicle],
                    )

    def _earliest_arrival(self, area: int, vehicle: int, centers: np.ndarray) -> float:
        """With listed hours, the shortest route need not be the quickest."""
        legs = self.network.legs
        through = np.append(np.flatnonzero(centers & self._open_to(vehicle)), NO_CENTER)
        routes = np.flatnonzero(self.idle[:, vehicle])[:, None], through, area
        usable = self.network.in_range(legs.route_km(*routes))
        return float(legs.route_hours(*routes, vehicle).min(where=usable, initial=np.inf))
