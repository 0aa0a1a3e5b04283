"""Conversion between the kernel's runs and a plan's tours."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from planner.plan import Consignment, Stop, Tour
from planner.plan.trip import Load, positions
from planner.solver.tours.instance import TourInstance
from planner.solver.tours.kernel.arrays import AREA, HANDOVER, LOAD, NONE, STOP
from planner.solver.tours.parameters import CAPACITY
from planner.solver.tours.routing import Routing

_DIGITS = 14  # so that 29.999999999999993 is 30

Goods = dict[tuple[int, int, int], np.ndarray]
"""Amounts by item, for each reserve, center and area, as the kernel numbers them."""


@dataclass
class _Call:
    """A stop of a tour, while its goods are being gathered."""

    place: int
    arrive: float
    leave: float
    drop: Goods = field(default_factory=dict)
    pickup: Goods = field(default_factory=dict)


def tours_of(instance: TourInstance, routing: Routing) -> tuple[Tour, ...]:
    """The tours of a settled routing."""
    calls: dict[int, list[_Call]] = {}
    call_of: list[_Call] = []  # for each stop of the routing
    for v, stop in zip(routing.vehicle.tolist(), routing.stops, strict=True):
        tour = calls.setdefault(v, [_Call(int(instance.home[v]), 0.0, 0.0)])
        if stop["place"] != tour[-1].place:
            tour.append(_Call(int(stop["place"]), float(stop["arrive"]), 0.0))
        tour[-1].leave = float(stop["leave_place"])
        call_of.append(tour[-1])
        if stop["exit"] != stop["place"]:
            tour.append(_Call(int(stop["exit"]), float(stop["leave"]), float(stop["leave"])))
    _assign_goods(routing, call_of)
    return tuple(_tour(instance, v, tour) for v, tour in calls.items())


def _assign_goods(routing: Routing, call_of: list[_Call]) -> None:
    stops = routing.stops
    run_start = np.flatnonzero(stops["kind"] == LOAD)[routing.run].tolist()
    handovers = {int(stops["feed"][at]): at for at in np.flatnonzero(stops["kind"] == HANDOVER)}
    for visit in routing.visits.tolist():
        reserve, center, place, feed = stops[visit][["reserve", "center", "place", "feed"]].item()
        loading = call_of[run_start[visit]]
        moves = [loading.pickup, call_of[visit].drop]
        if feed != NONE:
            handover = handovers[feed]
            if call_of[handover] is loading:  # the goods stay on board
                del moves[0]
            else:
                moves.append(call_of[handover].drop)
            moves.append(call_of[run_start[handover]].pickup)
        for goods in moves:
            route = reserve, center, place
            goods[route] = goods.get(route, 0) + routing.loads[visit]


def _tour(instance: TourInstance, v: int, calls: list[_Call]) -> Tour:
    network, data, home = instance.network, instance.data, int(instance.home[v])
    vehicle, last = int(instance.vehicle_type[v]), calls[-1]
    if last.place != home:
        way_home = network.legs.measure(last.place, home)
        back = last.leave + float(network.legs.hours(way_home, vehicle))
        calls.append(_Call(home, back, back))
    places = [call.place for call in calls]

    def named(goods: Goods) -> tuple[Consignment, ...]:
        return tuple(
            Consignment(
                reserve=network.places[reserve],
                center=None if center == instance.no_center else network.places[center],
                area=network.places[area],
                load=Load.of(network, (float(f"{units:.{_DIGITS}g}") for units in amounts)),
            )
            for (reserve, center, area), amounts in goods.items()
        )

    stops = (
        Stop(
            kind=network.place(call.place).kind,
            place=network.places[call.place],
            arrive_hours=call.arrive,
            leave_hours=call.leave,
            drop=named(call.drop),
            pickup=named(call.pickup),
        )
        for call in calls
    )
    km = float(data.km[places[:-1], places[1:]].sum())
    return Tour(vehicle=network.vehicles[vehicle], km=km, stops=tuple(stops))


def routing_of(instance: TourInstance, tours: Sequence[Tour], room: int) -> Routing:
    """As much of any tours as has a vehicle here and is made of runs, not yet made to fit.

    `room` is the most stops for one vehicle.
    """
    reader, network = _TourReader(instance), instance.network
    idle = defaultdict(list)
    for v in reversed(range(len(instance.home))):
        idle[instance.home[v], network.vehicles[instance.vehicle_type[v]]].append(v)
    driven = {}
    for tour in tours:
        if free := idle[reader.place(tour.stops[0].kind, tour.stops[0].place), tour.vehicle]:
            driven[free.pop()] = tour
    prefixes = {v: reader.feeder_runs(tour) for v, tour in driven.items()}
    counts, feeding = np.zeros((2, len(instance.home)), dtype=int)
    rows: list[_Row] = []
    for v in sorted(driven):
        prefix, rest = prefixes[v]
        own = [*prefix, *reader.delivery_runs(rest, on_board=prefix[-1] if prefix else None)]
        own = own[: room - 1]
        while own and own[-1].kind == LOAD:
            own.pop()
        counts[v], feeding[v] = len(own), min(len(prefix), len(own))
        rows += own
    stops = np.zeros(len(rows), STOP)
    for name in ("kind", "place", "exit", "reserve", "center", "feed"):
        stops[name] = [getattr(row, name) for row in rows]
    loads = [[row.load.get(item, 0.0) for item in network.items] for row in rows]
    return Routing(counts, feeding, stops, np.reshape(loads, (len(rows), len(network.items))))


@dataclass(frozen=True)
class _Row:
    kind: int
    place: int
    exit: int
    reserve: int
    center: int
    feed: int = NONE
    load: dict[str, float] = field(default_factory=dict)


class _TourReader:
    """Reads tours by name. A place that is gone is NONE, and what needs it is left out."""

    def __init__(self, instance: TourInstance) -> None:
        network, self._no_center = instance.network, instance.no_center
        self._places = {
            (kind, name): network.places_of(kind).start + position
            for kind in ("reserve", "center", "area")
            for name, position in positions(network.places[network.places_of(kind)]).items()
        }
        self._feed_numbers = count()
        self._handovers: dict[tuple[str, str | None, str], list[tuple[float, _Row]]] = {}

    def place(self, kind: str, name: str | None) -> int:
        return self._no_center if name is None else self._places.get((kind, name), NONE)

    def feeder_runs(self, tour: Tour) -> tuple[list[_Row], Sequence[Stop]]:
        """The runs up to the last handover before any area, and the stops from that one on."""
        rows: list[_Row] = []
        reserve, is_new_run, end = NONE, False, 0
        for position, stop in enumerate(tour.stops):
            if stop.kind == "area":
                break
            if stop.kind == "reserve":
                reserve, is_new_run = self.place("reserve", stop.place), True
                continue
            center = self.place("center", stop.place)
            if NONE in (reserve, center) or not (stop.drop or not is_new_run):
                continue
            if (feed := next(self._feed_numbers)) >= CAPACITY.most_feeds:
                break
            if is_new_run:
                rows.append(_Row(LOAD, reserve, reserve, reserve, self._no_center))
            rows.append(_Row(HANDOVER, center, center, reserve, center, feed))
            is_new_run, end = False, position
            for goods in stop.drop:
                known = self._handovers.setdefault((goods.reserve, goods.center, goods.area), [])
                known.append((stop.arrive_hours, rows[-1]))
        return rows, tour.stops[end:]

    def delivery_runs(self, stops: Sequence[Stop], on_board: _Row | None) -> Iterator[_Row]:
        """`on_board` is the vehicle's own last handover, from which it may drive on loaded."""
        load = None if on_board is None else _loading_from(on_board)
        is_begun = False
        for stop in stops:
            if stop.pickup:
                load, is_begun = self._loading(stop), False
            place = self.place("area", stop.place) if stop.kind == "area" else NONE
            if load is None or place == NONE:
                continue
            if not is_begun:
                is_begun = True
                yield load
            amounts: dict[str, float] = defaultdict(float)
            for goods in stop.drop:
                for item, units in goods.load.items():
                    amounts[item] += units
            yield _Row(AREA, place, place, load.reserve, load.center, load.feed, amounts)

    def _loading(self, stop: Stop) -> _Row | None:
        goods = stop.pickup[0]
        if stop.kind == "center":
            known = self._handovers.get((goods.reserve, goods.center, goods.area), [])
            there = [(hour, row) for hour, row in known if hour <= stop.leave_hours]
            return _loading_from(max(there, key=lambda found: found[0])[1]) if there else None
        reserve, center = self.place("reserve", goods.reserve), self.place("center", goods.center)
        if NONE in (reserve, center):
            return None
        return _Row(
            LOAD, reserve, reserve if center == self._no_center else center, reserve, center
        )


def _loading_from(handover: _Row) -> _Row:
    center = handover.center
    return _Row(LOAD, center, center, handover.reserve, center, handover.feed)
