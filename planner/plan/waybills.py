"""A plan as the people who carry it out see it: a waybill a vehicle, and numbered deliveries.

Libraries record deliveries under these numbers, so a plan must get the same ones in every release.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, zip_longest

import numpy as np

from planner.plan.flows import Flows
from planner.plan.movements import vehicle_names
from planner.plan.plan import Plan
from planner.plan.tour import Tour
from planner.plan.trip import Trip
from planner.text.language import marked, tr, trc

# Beyond this many vehicles, those with the same route and load share a waybill.
MOST_WAYBILLS = 2000
# By whether another vehicle takes the goods on, and whether another brought them.
_LOAD_FOR_STOP = {
    (False, False): marked("Load for stop {stop}, {place}"),
    (True, False): marked("Load for stop {stop}, {place}, on its way to {area}"),
    (False, True): marked("Load for stop {stop}, {place}, from {vehicle}"),
    (True, True): marked("Load for stop {stop}, {place}, on its way to {area}, from {vehicle}"),
}

Goods = dict[str, np.ndarray]
"""Amounts [item], by a few words on them."""


@dataclass(frozen=True, eq=False)
class Delivery:
    """What one waybill brings to an area from one reserve."""

    number: str
    waybill: str
    vehicle: str
    reserve: str
    area: str
    hours: float
    load: np.ndarray  # [item]


@dataclass(frozen=True, eq=False)
class Call:
    """One stop. The first has no arrival, and the last no departure."""

    place: str
    km: float | None = None  # from the stop before
    arrive_hours: float | None = None
    leave_hours: float | None = None
    wait_hours: float = 0.0
    deliveries: list[Delivery] = field(default_factory=list)
    handed_over: Goods = field(default_factory=dict)  # by the vehicle that takes it on
    unloads: Goods = field(default_factory=dict)  # by instruction, in the reader's language
    loads: Goods = field(default_factory=dict)  # by instruction: last off, first on
    taken_from: list[str] = field(default_factory=list)  # the vehicles that bring the loads here


@dataclass(frozen=True, eq=False)
class Waybill:
    """Its amounts are for all of its `count` vehicles together."""

    number: str
    vehicle: str  # such as "Van 3"
    vehicle_type: str
    count: int
    calls: list[Call]

    @property
    def km(self) -> float:
        return sum(call.km or 0.0 for call in self.calls)

    @property
    def deliveries(self) -> list[Delivery]:
        return [delivery for call in self.calls for delivery in call.deliveries]

    @property
    def carried(self) -> np.ndarray:
        """[item] All that it loads."""
        return np.sum([load for call in self.calls for load in call.loads.values()], axis=0)


def waybills(plan: Plan, adoption: int | None = None) -> list[Waybill]:
    """V1, V2 and so on; for adopted plan 7, P7-V1. A tour's delivery adds its stop: P7-V1-S3."""
    numbers = (f"{'' if adoption is None else f'P{adoption}-'}V{at}" for at in count(1))
    if plan.delivery == "direct":
        return list(_of_trips(plan, numbers))
    work = _Work(plan.flows)
    return [work.waybill(convoy, tour, next(numbers)) for convoy, tour in enumerate(plan.tours)]


def _of_trips(plan: Plan, numbers: Iterator[str]) -> Iterator[Waybill]:
    network, flows = plan.scenario.network, plan.flows
    shares = flows.vehicle_count > MOST_WAYBILLS

    def route(convoy: int) -> tuple[int, str, str, str]:
        trip = plan.trips[convoy]
        return flows.deliveries.reserve[convoy], trip.center or "", trip.area, trip.vehicle

    groups = [
        (convoy, int(part.count) if shares else 1, [part.load.get(i, 0.0) for i in network.items])
        for convoy in sorted(range(len(plan.trips)), key=route)
        for part in plan.trips[convoy].loading
        for _ in range(1 if shares else int(part.count))
    ]
    names = vehicle_names(plan.trips[convoy].vehicle for convoy, _, _ in groups)
    for (convoy, vehicles, each), name in zip(groups, names, strict=True):
        trip, number, load = plan.trips[convoy], next(numbers), vehicles * np.array(each, float)
        name = f"{vehicles} × {trip.vehicle}" if shares else name
        hours = float(flows.deliveries.hours[convoy])
        delivery = Delivery(number, number, name, trip.reserve, trip.area, hours, load)
        calls = _calls_of_trip(flows, flows.first_leg[convoy], trip, delivery)
        yield Waybill(number, name, trip.vehicle, vehicles, calls)


def _calls_of_trip(flows: Flows, leg: int, trip: Trip, delivery: Delivery) -> list[Call]:
    km, hours = flows.legs.km, flows.legs.arrive_hours
    loads = {tr("Load for {area}", area=trip.area): delivery.load}
    calls = [Call(trip.reserve, leave_hours=0.0, loads=loads)]
    if trip.center is not None:
        calls.append(Call(trip.center, km[leg], hours[leg], hours[leg]))
        leg += 1
    unloads = {trc("instruction to a driver", "Deliver"): delivery.load}
    return [*calls, Call(trip.area, km[leg], hours[leg], deliveries=[delivery], unloads=unloads)]


class _Work:
    """The stages of a tours plan that begin and end with each leg."""

    def __init__(self, flows: Flows) -> None:
        self._flows, self._stages = flows, flows.stages
        self._boarding: defaultdict[int | None, list[int]] = defaultdict(list)
        self._alighting: defaultdict[int | None, list[int]] = defaultdict(list)
        for stage in np.argsort(-flows.stages.last_leg, kind="stable").tolist():
            self._boarding[flows.stages.first_leg[stage]].append(stage)
            self._alighting[flows.stages.last_leg[stage]].append(stage)

    def waybill(self, convoy: int, tour: Tour, number: str) -> Waybill:
        flows, first = self._flows, self._flows.first_leg[convoy]
        legs, name = range(first, first + len(tour.stops) - 1), flows.convoy_names[convoy]
        calls = []
        for at, (stop, came, goes) in enumerate(zip_longest(tour.stops, [None, *legs], legs)):
            call = Call(
                place=stop.place,
                km=None if came is None else flows.legs.km[came],
                arrive_hours=None if came is None else stop.arrive_hours,
                leave_hours=None if goes is None else stop.leave_hours,
                wait_hours=0.0 if goes is None else flows.leg_wait_hours[goes],
            )
            by_reserve = sorted(self._unload(call, came).items())
            for part, (reserve, load) in enumerate(by_reserve, start=1):
                own = f"{number}-S{at}" + f".{part}" * (len(by_reserve) > 1)
                hours = stop.arrive_hours
                call.deliveries.append(
                    Delivery(own, number, name, reserve, stop.place, hours, load)
                )
            self._load(call, goes)
            calls.append(call)
        return Waybill(number, name, tour.vehicle, 1, calls)

    def _unload(self, call: Call, leg: int | None) -> Goods:
        """Fills the call in, and returns what is delivered there by its reserve."""
        delivered: Goods = {}
        for stage in self._alighting[leg]:
            (reserve, _, area), load = self._goods(stage)
            if self._goes_on(stage):
                taker = self._vehicle(stage + 1)
                _add(call.handed_over, taker, load)
                words = tr("Unload for {vehicle} to take to {area}", vehicle=taker, area=area)
                _add(call.unloads, words, load)
            else:
                _add(delivered, reserve, load)
                _add(call.unloads, trc("instruction to a driver", "Deliver"), load)
        return delivered

    def _load(self, call: Call, leg: int | None) -> None:
        flows = self._flows
        for stage in self._boarding[leg]:
            ((_, _, area), load), last = self._goods(stage), self._stages.last_leg[stage]
            number = last - flows.first_leg[flows.legs.convoy[last]] + 1
            place = flows.network.places[flows.legs.target[last]]
            feeder = self._vehicle(stage - 1) if stage and self._goes_on(stage - 1) else None
            if feeder and feeder not in call.taken_from:
                call.taken_from.append(feeder)
            message = _LOAD_FOR_STOP[self._goes_on(stage), feeder is not None]
            _add(call.loads, tr(message, stop=number, place=place, area=area, vehicle=feeder), load)

    def _goods(self, stage: int) -> tuple[tuple[str, str | None, str], np.ndarray]:
        delivery = self._stages.delivery[stage]
        return self._flows.route_of(delivery), self._flows.deliveries.load[delivery]

    def _goes_on(self, stage: int) -> bool:
        delivery = self._stages.delivery
        return stage + 1 < len(delivery) and delivery[stage + 1] == delivery[stage]

    def _vehicle(self, stage: int) -> str:
        flows = self._flows
        return flows.convoy_names[flows.legs.convoy[self._stages.first_leg[stage]]]


def _add(goods: Goods, words: str, load: np.ndarray) -> None:
    goods[words] = goods.get(words, 0.0) + load
