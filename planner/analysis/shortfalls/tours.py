"""What keeps a tours plan from sending stock that is in range: hours, loads, roads or centers."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.analysis.shortfalls.leftovers import Cause, Leftovers, shortest_routes
from planner.analysis.shortfalls.openings import Obstacle, Opening, Openings, Vehicle
from planner.plan import Plan
from planner.text.formatting import amount, duration, number
from planner.text.language import marked, sentences, tr, trn


class _Table(NamedTuple):
    """The openings' figures, by opening and then by short area."""

    openings: list[Opening]
    obstacle: np.ndarray
    units: np.ndarray
    hours_left: np.ndarray
    arrival: np.ndarray
    hours: np.ndarray
    cost: np.ndarray
    fits: np.ndarray


class TourLeftovers(Leftovers):
    over_budget = marked("The budget of {budget} does not cover another stop or run.")
    not_worth_it = marked("Another stop or run would cut the loss too little to be worth its cost.")
    nothing_in_the_way = marked(
        "A vehicle has the space and the hours: a longer search may find a plan that uses them."
    )

    def __init__(self, plan: Plan, item: int) -> None:
        super().__init__(plan, item)
        self.short = np.flatnonzero(plan.flows.unmet[:, item])
        self.through_any, self.through_rented = (
            shortest_routes(self.network, self.left, self.has_room & centers)
            for centers in (self.allowed, self.rented)
        )

    @cached_property
    def _openings(self) -> Openings:
        return Openings(self, self.short)

    @cached_property
    def _table(self) -> _Table:
        openings = list(self._openings)
        shape = len(openings), len(self.short)
        return _Table(
            openings=openings,
            obstacle=np.array([way.obstacle for way in openings]),
            units=np.array([way.units for way in openings]),
            hours_left=np.array([way.vehicle.hours_left for way in openings]),
            arrival=np.reshape([way.arrival for way in openings], shape),
            hours=np.reshape([way.hours for way in openings], shape),
            cost=np.reshape([way.cost for way in openings], shape),
            fits=np.reshape([way.vehicle.has_time_for(way.hours) for way in openings], shape) > 0,
        )

    def _with_stock_in_range(self, area: int) -> Cause:
        if not self.through_any.usable[area]:
            return self._full(self.from_leftovers.center[area])
        if not self.may_rent and not self.through_rented.usable[area]:
            return self._at_center_limit()
        able = [vehicle.type for vehicle in self._openings.vehicles]
        if not self.network.visits_areas[able].any():
            return "vehicles", tr(
                "No vehicle that may visit areas can carry {item}.", item=self.name
            )
        table, at = self._table, int(self.short.searchsorted(area))
        if (free := table.fits[:, at] & (table.obstacle == Obstacle.NONE)).any():
            options = table.arrival[free, at], table.cost[free, at], table.units[free]
            return self._left_by_choice(area, np.column_stack(options))
        if table.fits[:, at].any():
            least_barred = np.where(table.fits[:, at], table.obstacle, np.inf).argmin()
            cause, reason = self._barred(table.openings[least_barred], at)
        elif np.isfinite(table.hours[:, at]).any():
            cause, reason = "shift", self._out_of_hours(at)
        elif np.isfinite(table.arrival[:, at]).any():
            cause = "way_home"
            reason = tr("As the tours stand, no vehicle that could bring it has an open road back.")
        else:
            cause = "vehicles"
            reason = tr(
                "As the tours stand, no vehicle with space has open roads to the stock and there."
            )
        return cause, sentences(reason, self._cargo_space(area))

    def _too_late(self, wait_hours: float) -> str:
        return trn(
            "As the tours stand, no vehicle with space and hours left arrives within "
            "the longest wait of {count} hour.",
            "As the tours stand, no vehicle with space and hours left arrives within "
            "the longest wait of {count} hours.",
            wait_hours,
            count=amount(wait_hours),
        )

    def _barred(self, opening: Opening, at: int) -> Cause:
        if opening.obstacle == Obstacle.LOADS:
            return "loads", tr(
                "Each vehicle with the hours for another run there has loaded as often as it may."
            )
        if opening.obstacle == Obstacle.CENTER_LIMIT:
            return "center_limit", tr(
                "As the tours stand, a run there needs a further center, "
                "and the limit of {limit} on centers is reached.",
                limit=number(self.network.max_centers),
            )
        center = self.network.centers[opening.center[at]]
        if opening.obstacle == Obstacle.CALLS:
            return "center", tr(
                "{center} takes no more calls by the vehicles that have hours left.", center=center
            )
        return "vehicles", tr(
            "No other vehicle has the space, hours or loads left to bring more to {center}, "
            "where {vehicle} could take it on.",
            center=center,
            vehicle=self._named(opening.vehicle),
        )

    def _out_of_hours(self, at: int) -> str:
        table = self._table
        ways = np.flatnonzero(np.isfinite(table.hours[:, at]))
        lacking = table.hours[ways, at] - table.hours_left[ways]
        closest = table.openings[ways[np.lexsort((lacking, table.obstacle[ways]))[0]]]
        vehicle = closest.vehicle
        shift = amount(self.network.shift_hours[vehicle.type])
        # Rounded up, so that a few seconds do not read as no time at all.
        overrun = duration(np.ceil(60 * (closest.hours[at] - vehicle.hours_left) - 1e-6) / 60)
        return tr(
            "To add it, even {vehicle} would overrun its {hours}-hour shift by {overrun}.",
            vehicle=self._named(vehicle),
            hours=shift,
            overrun=overrun,
        )

    def _cargo_space(self, area: int) -> str:
        """A sentence to add, if the goods for the area travel on a vehicle that is bulked out."""
        flows = self.plan.flows
        legs = flows.rides.leg[flows.deliveries.area[flows.rides.delivery] == area]
        return "".join(
            tr(
                "{vehicle}, which carries its goods, is full by volume at {share} of its payload.",
                vehicle=flows.convoy_names[flows.legs.convoy[leg]],
                share=self._payload_share(leg),
            )
            for leg in legs[self.full_by_volume[legs]][:1]
        )

    def _named(self, vehicle: Vehicle) -> str:
        if vehicle.convoy is not None:
            return self.plan.flows.convoy_names[vehicle.convoy]
        # Translators: stands in a sentence in place of a vehicle's name
        return tr(
            "an unused {vehicle} from {place}",
            vehicle=self.network.vehicles[vehicle.type],
            place=self.network.places[vehicle.home],
        )
