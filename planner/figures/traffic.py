"""The lines of a map or flow diagram: the legs that goods travel, and each vehicle's tour.

Places are positions in `Network.places`.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from planner.figures import palette
from planner.figures.captions import load_lines, on_board, time_span, weight
from planner.geography.roads.measured import Ends
from planner.plan import Plan, Stop
from planner.plan.flows import Flows
from planner.scenario.legs import NO_CENTER
from planner.text.formatting import amount, duration, number, separated
from planner.text.language import sentences, tr, trn


@dataclass
class Leg:
    """All traffic between two places. It is `inbound` if it ends at a center."""

    start: int
    end: int
    inbound: bool
    kg: float
    name: str
    lines: list[str]
    width: float = 1.0


@dataclass
class Call:
    """A stop of a tour. `onward` describes the drive to the next, which may be `loaded`."""

    place: int
    line: str
    loaded: bool = False
    onward: str = ""


@dataclass
class Course:
    """A vehicle's tour, from its home and back."""

    name: str
    colour: str
    summary: str
    calls: list[Call]


def plan_legs(flows: Flows) -> list[Leg]:
    """The heaviest first. Tours run in circles, so theirs follow the goods, not the vehicles."""
    network = flows.network
    described = _ways_of_goods(flows) if network.is_tours else _driven(flows)
    legs = [
        Leg(
            start=start,
            end=end,
            inbound=network.place(end).kind == "center",
            kg=kg,
            name=f"{network.places[start]} → {network.places[end]}",
            lines=lines,
        )
        for (start, end), (kg, lines) in described.items()
    ]
    heaviest = max((leg.kg for leg in legs), default=1.0)
    widest = float(np.clip(70 / math.sqrt(len(legs) or 1), 4, 11))
    for leg in legs:
        leg.width = round(max(widest / 8, widest * math.sqrt(leg.kg / heaviest)), 1)
    return sorted(legs, key=lambda leg: -leg.kg)


def plan_courses(plan: Plan) -> list[Course]:
    flows, courses = plan.flows, []
    for at, tour in enumerate(plan.tours):
        *onward, last = tour.stops
        calls = [
            Call(
                place=int(flows.legs.origin[leg]),
                line=_done_at(plan, stop, is_first=stop is tour.stops[0]),
                loaded=bool(flows.leg_kg[leg]),
                onward=sentences(
                    tr("{km} km.", km=amount(flows.legs.km[leg])), on_board(flows, leg)
                ),
            )
            for leg, stop in enumerate(onward, flows.first_leg[at])
        ]
        back = tr("Back after {time}", time=duration(last.arrive_hours))
        calls.append(Call(calls[0].place, _done_at(plan, last) if last.drop else back))
        areas = {stop.place for stop in tour.stops if stop.kind == "area"}
        home, km = tour.stops[0].place, amount(tour.km)
        if areas:
            way = trn(
                "From {home}: {count} area, {km} km.",
                "From {home}: {count} areas, {km} km.",
                len(areas),
                home=home,
                km=km,
            )
        else:
            way = tr("From {home}: supplies centers, {km} km.", home=home, km=km)
        colour = palette.TOURS[at % len(palette.TOURS)]
        courses.append(Course(flows.convoy_names[at], colour, sentences(way, back), calls))
    return courses


def line_width(courses: list[Course]) -> float:
    """Of every tour's line: the more legs there are, the finer."""
    legs = sum(len(course.calls) for course in courses)
    return round(float(np.clip(26 / math.sqrt(legs or 1), 1.3, 3)), 1)


def _done_at(plan: Plan, stop: Stop, *, is_first: bool = False) -> str:
    network = plan.scenario.network
    kg_per_unit = dict(zip(network.items, network.kg_per_unit.tolist(), strict=True))
    dropped, taken = (
        sum(kg_per_unit[item] * part for one in goods for item, part in one.load.items())
        for goods in (stop.drop, stop.pickup)
    )
    done = [tr("unloads {weight}", weight=weight(dropped))] if dropped else []
    done += [tr("loads {weight}", weight=weight(taken))] if taken else []
    work = separated(done) or (tr("sets out empty") if is_first else tr("passes through"))
    if hours := stop.leave_hours if is_first else stop.arrive_hours:
        # Translators: {work} is what a vehicle does at a stop, such as "unloads 2 t"
        return tr("After {time}: {work}", time=duration(hours), work=work)
    return tr("At the start: {work}", work=work)


def _driven(flows: Flows) -> dict[Ends, tuple[float, list[str]]]:
    """The weight and description of all that is driven from one place to another."""
    network, driven, rides = flows.network, flows.legs, flows.rides
    between: dict[Ends, list[int]] = defaultdict(list)
    for at, ends in enumerate(zip(driven.origin.tolist(), driven.target.tolist(), strict=True)):
        between[ends].append(at)
    on_leg: dict[int, list[int]] = defaultdict(list)
    for at, delivery in zip(rides.leg.tolist(), rides.delivery.tolist(), strict=True):
        on_leg[at].append(delivery)
    described = {}
    for ends, legs in between.items():
        vehicles: dict[str, float] = defaultdict(float)
        for at in legs:
            vehicles[network.vehicles[flows.leg_vehicle[at]]] += flows.leg_count[at]
        kg = float(flows.leg_kg[legs].sum())
        sent = separated(f"{number(count)} × {name}" for name, count in vehicles.items())
        lines = [
            tr("{weight} over {km} km", weight=weight(kg), km=amount(driven.km[legs[0]])),
            tr("Vehicles: {vehicles}", vehicles=sent),
            *_goods(flows, [delivery for at in legs for delivery in on_leg[at]]),
        ]
        described[ends] = kg, lines
    return described


def _ways_of_goods(flows: Flows) -> dict[Ends, tuple[float, list[str]]]:
    """The same for the goods from each reserve, through any center, to each area."""
    network, deliveries = flows.network, flows.deliveries
    first_center, first_area = (network.places_of(kind).start for kind in ("center", "area"))
    between: dict[Ends, list[int]] = defaultdict(list)
    routes = np.column_stack([deliveries.reserve, deliveries.center, deliveries.area]).tolist()
    for at, (start, center, area) in enumerate(routes):
        if center != NO_CENTER:
            between[start, first_center + center].append(at)
            start = first_center + center
        between[start, first_area + area].append(at)
    described = {}
    for ends, carried in between.items():
        kg = float(flows.delivery_kg[carried].sum())
        described[ends] = kg, [weight(kg), *_goods(flows, carried)]
    return described


def _goods(flows: Flows, deliveries: list[int]) -> list[str]:
    """What these deliveries hold, and when they reach their areas."""
    hours, load = flows.deliveries.hours[deliveries], flows.deliveries.load[deliveries].sum(axis=0)
    arrivals = tr("Delivered after {time}", time=time_span(hours.min(), hours.max()))
    return [*load_lines(flows.network, load), arrivals]
