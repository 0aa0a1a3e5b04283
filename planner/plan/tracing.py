"""Following the goods of a tours plan from their reserves, over any handovers, to their areas.

Tours only say what is picked up and dropped, and goods on one route are alike. So a drop takes the
lot that matches it, or else the oldest lots first.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from planner.plan.breaches import AuditError, exceeds, refuse
from planner.plan.movements import vehicle_names
from planner.plan.tour import Consignment, Stop, Tour
from planner.plan.trip import positions, route_words
from planner.scenario import Network

# The share of an area's need that splitting and merging can mislay through rounding alone.
_ROUNDING = 1e-12


class Route(NamedTuple):
    reserve: str
    center: str | None
    area: str


@dataclass(slots=True)
class Lot:
    """Goods that have stayed together so far. Legs are numbered through all tours in turn."""

    route: Route
    load: dict[str, float]
    # The leg on which it boarded and the leg after it got off, for each vehicle in turn.
    way: tuple[int, ...]
    ready_hours: float = 0.0  # when it can leave its center, if it was dropped there


_Store = defaultdict[Route, list[Lot]]


def delivered_lots(network: Network, tours: Sequence[Tour]) -> list[Lot]:
    """Every lot that reaches its area, in the order of the tours and their stops.

    Raises `AuditError` if goods are somewhere they cannot be, or a stop has no purpose.
    """
    tracer, first_leg, runs = _Tracer(network), 0, []
    for name, tour in zip(vehicle_names(tour.vehicle for tour in tours), tours, strict=True):
        runs.append(tracer.drive(name, tour, first_leg))
        first_leg += len(tour.stops) - 1
    # Each vehicle runs until it is to collect at a center. The earliest that can do so goes on.
    waiting = [(call, run) for run in runs if (call := next(run, None))]
    while waiting:
        waiting.sort(key=lambda entry: entry[0].turn)
        served = next((at for at, (call, _) in enumerate(waiting) if tracer.is_ready(call)), None)
        if served is None:
            tracer.refuse_pickup(waiting[0][0])
        _, run = waiting.pop(served)
        if call := next(run, None):
            waiting.append((call, run))
    refuse(
        f"Goods {route_words(*route)} are left at {route.center}."
        for route, lots in tracer.at_centers.items()
        if lots
    )
    return sorted(tracer.delivered, key=lambda lot: lot.way[-1])


class _Call(NamedTuple):
    """A vehicle that is to collect goods at a center."""

    name: str
    stop: Stop
    # Of two that leave at once, one with no way to go may yet bring what the other waits for.
    turn: tuple[float, float]


class _Tracer:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._area, self._item = positions(network.areas), positions(network.items)
        self.at_centers: _Store = defaultdict(list)
        self.delivered: list[Lot] = []

    def drive(self, name: str, tour: Tour, first_leg: int) -> Iterator[_Call]:
        """Move one vehicle's goods. It pauses before each pickup at a center."""
        stop_hours = self._network.stop_hours[self._network.vehicles.index(tour.vehicle)]
        before_center: dict[str, list[Lot]] = {}
        cleared: _Store = defaultdict(list)  # on board, and free to be dropped
        last = len(tour.stops) - 1
        for at, stop in enumerate(tour.stops):
            leg = first_leg + at
            passing = before_center.pop(stop.place, []) if stop.kind == "center" else []
            for lot in passing:
                cleared[lot.route].append(lot)
            if 0 < at < last and not (passing or stop.drop or stop.pickup):
                raise AuditError([f"{name} stops at {stop.place} for nothing."])
            for goods in stop.drop:
                for lot in self._unload(name, stop, goods, cleared):
                    lot.way, lot.ready_hours = (*lot.way, leg), stop.arrive_hours + stop_hours
                    ends = stop.kind == "area"
                    (self.delivered if ends else self.at_centers[lot.route]).append(lot)
            for goods in stop.pickup:
                if (stop.kind, stop.place) not in _sources(goods):
                    _refuse_goods(name, "picks up", goods, stop, "not their reserve or center")
            if stop.pickup and stop.kind == "center":
                following = tour.stops[min(at + 1, last)]
                yield _Call(name, stop, turn=(stop.leave_hours, following.leave_hours))
                for lot in self._collect(stop):
                    lot.way = (*lot.way, leg)
                    cleared[lot.route].append(lot)
                continue
            for goods in stop.pickup:
                lot = Lot(_route(goods), _amounts(goods.load), (leg,))
                if goods.center is None:
                    cleared[lot.route].append(lot)
                else:
                    before_center.setdefault(goods.center, []).append(lot)
        refuse(
            f"{name} ends with goods {route_words(*lots[0].route)} left on board."
            for lots in (*before_center.values(), *cleared.values())
            if lots
        )

    def is_ready(self, call: _Call) -> bool:
        """Whether all that it collects is at the center by the time it leaves."""
        return self._lacking(call.stop, call.stop.leave_hours) is None

    def refuse_pickup(self, call: _Call) -> NoReturn:
        name, stop, _ = call
        if never := self._lacking(stop, float("inf")):
            fault = "but no vehicle brings them first"
            _refuse_goods(name, "picks up", never, stop, fault)
        raise AuditError([f"{name} leaves {stop.place} before its goods are there and unloaded."])

    def _lacking(self, stop: Stop, by_hours: float) -> Consignment | None:
        """The first of a stop's pickups that its center cannot hand over by then."""
        trial: dict[Route, list[Lot]] = {}
        for goods in stop.pickup:
            route = _route(goods)
            if route not in trial:
                there = self.at_centers[route]
                ready = (lot for lot in there if not exceeds(lot.ready_hours, by_hours))
                trial[route] = [Lot(route, dict(lot.load), lot.way) for lot in ready]
            if self._take(trial[route], goods) is None:
                return goods
        return None

    def _collect(self, stop: Stop) -> Iterator[Lot]:
        for goods in stop.pickup:
            there = self.at_centers[_route(goods)]
            late = [lot for lot in there if exceeds(lot.ready_hours, stop.leave_hours)]
            there[:] = [lot for lot in there if not exceeds(lot.ready_hours, stop.leave_hours)]
            yield from self._take(there, goods) or ()
            there += late

    def _unload(self, name: str, stop: Stop, goods: Consignment, cleared: _Store) -> list[Lot]:
        if (stop.kind, stop.place) not in (("area", goods.area), ("center", goods.center)):
            _refuse_goods(name, "drops", goods, stop, "not their center or area")
        lots = self._take(cleared[_route(goods)], goods)
        if lots is None:
            fault = "but they are not on board, or have not passed their center"
            _refuse_goods(name, "drops", goods, stop, fault)
        return lots

    def _take(self, lots: list[Lot], goods: Consignment) -> list[Lot] | None:
        """Take the goods out of `lots`. None if they are not all there."""
        wanted = _amounts(goods.load)
        for at, lot in enumerate(lots):
            if lot.load == wanted:
                return [lots.pop(at)]
        need, taken = self._network.need[self._area[goods.area]], []
        dust = {item: _ROUNDING * need[self._item[item]] for item in wanted}
        for lot in lots:
            part = {item: min(wanted[item], lot.load[item]) for item in lot.load if item in wanted}
            for item, amount in part.items():
                for load in (wanted, lot.load):
                    load[item] -= amount
                    if load[item] <= dust[item]:
                        del load[item]
            if part:
                taken.append(Lot(lot.route, part, lot.way))
        lots[:] = [lot for lot in lots if lot.load]
        is_short = any(amount > dust[item] for item, amount in wanted.items())
        return taken if taken and not is_short else None


def _route(goods: Consignment) -> Route:
    return Route(goods.reserve, goods.center, goods.area)


def _sources(goods: Consignment) -> tuple[tuple[str, str | None], ...]:
    return ("reserve", goods.reserve), ("center", goods.center)


def _amounts(load: Mapping[str, float]) -> dict[str, float]:
    return {item: amount for item, amount in load.items() if amount}


def _refuse_goods(name: str, verb: str, goods: Consignment, stop: Stop, fault: str) -> NoReturn:
    route = route_words(*_route(goods))
    raise AuditError([f"{name} {verb} goods {route} at {stop.place}, {fault}."])
