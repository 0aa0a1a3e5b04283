"""What a map or flow diagram shows: places and legs, each with its plain-text description."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from planner.figures import palette
from planner.figures.basemap import View, unwrapped
from planner.plan import Plan
from planner.plan.findings import unreachable_areas
from planner.plan.flows import Flows
from planner.scenario import Scenario, Tables
from planner.text.formatting import (
    amount,
    counted,
    duration,
    money,
    number,
    percent,
    plural,
    significant,
)

Kind = Literal["reserve", "center", "unused", "area"]

_MOST_LINES = 8
_PLURALS = {"piece": "pieces", "box": "boxes", "kit": "kits"}
_DRAFT_KINDS: dict[str, tuple[Kind, str]] = {
    "supply": ("reserve", "Reserve"),
    "capacity": ("center", "Candidate distribution center"),
    "demand": ("area", "Area"),
}


@dataclass
class Place:
    """`size` is a radius and `shift` moves a symbol off another at the same spot, in pixels."""

    kind: Kind
    name: str
    lat: float
    lon: float
    lines: list[str]
    size: float = 7.0
    colour: str = palette.BLUE
    shift: tuple[float, float] = (0.0, 0.0)


@dataclass
class Leg:
    """All traffic between two places, given by their positions in the scene.

    It is `inbound` if it ends at a center.
    """

    start: int
    end: int
    inbound: bool
    kg: float
    name: str
    lines: list[str]
    width: float = 1.0


@dataclass
class Scene:
    """`places` holds the reserves, then the centers, then the areas."""

    places: list[Place]
    legs: list[Leg] = field(default_factory=list)

    @property
    def located(self) -> list[Place]:
        return [place for place in self.places if math.isfinite(place.lat + place.lon)]

    @property
    def view(self) -> View:
        located = self.located
        return View.around(np.array([p.lat for p in located]), np.array([p.lon for p in located]))


def places_without_coordinates(scenario: Scenario) -> list[str]:
    tables = scenario.supply, scenario.capacity, scenario.demand
    places = pd.concat([table[["name", "lat", "lon"]] for table in tables])
    return list(places["name"][places["lat"].isna() | places["lon"].isna()])


def has_map(scenario: Scenario) -> bool:
    """Without coordinates for every place, the flow diagram stands in for the map."""
    return not places_without_coordinates(scenario)


def weight(kg: float) -> str:
    return f"{amount(kg / 1000)} t" if kg >= 1000 else f"{amount(kg)} kg"


def quantity(value: float, unit: str) -> str:
    return f"{amount(value)} {plural(value, unit, _PLURALS.get(unit, unit))}"


def plan_scene(plan: Plan) -> Scene:
    scene = Scene([*_reserves(plan), *_centers(plan), *_areas(plan)], _legs(plan.flows))
    _arrange(scene)
    return scene


def draft_scene(tables: Tables) -> Scene:
    """The places of tables as typed. A row without usable coordinates is left out."""
    places = []
    for table, (kind, noun) in _DRAFT_KINDS.items():
        rows = tables.get(table, pd.DataFrame()).reindex(columns=["name", "lat", "lon"])
        lats, lons = (pd.to_numeric(rows[axis], errors="coerce") for axis in ("lat", "lon"))
        for name, lat, lon in zip(
            rows["name"], lats.astype(float), lons.astype(float), strict=True
        ):
            if abs(lat) <= 90 and abs(lon) <= 180:
                label = "Unnamed" if pd.isna(name) else str(name)
                size = 6 if len(rows) <= 200 else 3
                places.append(
                    Place(
                        kind,
                        label,
                        lat,
                        lon,
                        [noun, f"{significant(lat)}°, {significant(lon)}°"],
                        size,
                    )
                )
    scene = Scene(places)
    _arrange(scene)
    return scene


def _coordinates(table: pd.DataFrame) -> list[tuple[str, float, float]]:
    return list(zip(table["name"], table["lat"].tolist(), table["lon"].tolist(), strict=True))


def _reserves(plan: Plan) -> list[Place]:
    network, flows = plan.scenario.network, plan.flows
    places = []
    for at, spot in enumerate(_coordinates(plan.scenario.supply)):
        sent, fleet = flows.fleet_used[at].sum(), network.fleet[at].sum()
        lines = [f"Reserve, sends {number(sent)} of {counted(fleet, 'vehicle')}"]
        lines += _parts_of(plan, flows.stock_used[at], network.stock[at])
        places.append(Place("reserve", *spot, lines, size=6 if sent else 4.5))
    return places


def _centers(plan: Plan) -> list[Place]:
    network, flows = plan.scenario.network, plan.flows
    places = []
    for at, spot in enumerate(_coordinates(plan.scenario.capacity)):
        rent = money(network.rent[at], plan.scenario.currency)
        if network.centers[at] in plan.open_centers:
            vehicles = counted(flows.vehicles_through[at].sum(), "vehicle")
            handled = weight(flows.items_through[at] @ network.kg_per_unit)
            lines = [f"Distribution center, rented for {rent}", f"{handled} on {vehicles}"]
            places.append(Place("center", *spot, lines, size=9))
        else:
            state = "closed" if network.forced_closed[at] else "not rented"
            lines = [f"Distribution center, {state}", f"Its rent would be {rent}"]
            places.append(Place("unused", *spot, lines))
    return places


def _areas(plan: Plan) -> list[Place]:
    network, flows = plan.scenario.network, plan.flows
    need_kg, unmet_kg = network.need @ network.kg_per_unit, flows.unmet @ network.kg_per_unit
    largest = float(np.clip(110 / math.sqrt(len(network.places)), 5, 22))
    sizes = np.maximum(min(4, largest / 2.5), largest * np.sqrt(need_kg / (need_kg.max() or 1)))
    latest = np.nan_to_num(flows.latest_arrival).max(axis=1)
    unreachable = unreachable_areas(network)
    places = []
    for at, spot in enumerate(_coordinates(plan.scenario.demand)):
        lines, colour = ["Area, needs nothing"], palette.GREY
        if need_kg[at]:
            met = 1 - unmet_kg[at] / need_kg[at]
            lines = [f"Area, gets {percent(met)} of the {weight(need_kg[at])} it needs"]
            lines += _parts_of(plan, flows.delivered[at], network.need[at])
            colour = palette.share_colour(met)
        if latest[at]:
            lines.append(f"Last arrival after {duration(latest[at])}")
        if spot[0] in unreachable:
            lines.append(unreachable[spot[0]])
        places.append(Place("area", *spot, lines, round(float(sizes[at]), 1), colour))
    return places


def _parts_of(plan: Plan, parts: np.ndarray, wholes: np.ndarray) -> list[str]:
    network = plan.scenario.network
    rows = zip(network.items, network.units, parts.tolist(), wholes.tolist(), strict=True)
    return _shortened(
        [
            f"{item}: {amount(part)} of {quantity(whole, unit)}"
            for item, unit, part, whole in rows
            if whole
        ]
    )


def _legs(flows: Flows) -> list[Leg]:
    """One for all the driven legs from one place to another, the heaviest first."""
    network, driven = flows.network, flows.legs
    between: dict[tuple[int, int], list[int]] = defaultdict(list)
    for at, ends in enumerate(zip(driven.origin.tolist(), driven.target.tolist(), strict=True)):
        between[ends].append(at)
    delivery_hours: dict[int, list[float]] = defaultdict(list)
    for at, hours in zip(
        flows.rides.leg.tolist(), flows.deliveries.hours[flows.rides.delivery].tolist(), strict=True
    ):
        delivery_hours[at].append(hours)
    legs = []
    for (start, end), positions in between.items():
        kg = float(flows.leg_kg[positions].sum())
        lines = [
            f"{weight(kg)} over {amount(driven.km[positions[0]])} km",
            *_traffic(flows, positions),
            *_delivery_times([hours for at in positions for hours in delivery_hours[at]]),
        ]
        legs.append(
            Leg(
                start=start,
                end=end,
                inbound=network.place(end).kind == "center",
                kg=kg,
                name=f"{network.places[start]} → {network.places[end]}",
                lines=lines,
            )
        )
    heaviest = max((leg.kg for leg in legs), default=1.0)
    widest = float(np.clip(70 / math.sqrt(len(legs) or 1), 4, 11))
    for leg in legs:
        leg.width = round(max(widest / 8, widest * math.sqrt(leg.kg / heaviest)), 1)
    return sorted(legs, key=lambda leg: -leg.kg)


def _traffic(flows: Flows, legs: list[int]) -> list[str]:
    """The vehicles and the goods on these driven legs."""
    network = flows.network
    vehicles: dict[str, float] = defaultdict(float)
    for at in legs:
        vehicles[network.vehicles[flows.leg_vehicle[at]]] += flows.leg_count[at]
    loads = zip(network.items, network.units, flows.leg_load[legs].sum(axis=0), strict=True)
    return [
        "Vehicles: " + ", ".join(f"{number(count)} × {name}" for name, count in vehicles.items()),
        *_shortened([f"{item}: {quantity(load, unit)}" for item, unit, load in loads if load]),
    ]


def _delivery_times(hours: list[float]) -> list[str]:
    """When the goods on a leg reach their areas. An empty leg has no such line."""
    if not hours:
        return []
    arrivals = dict.fromkeys([duration(min(hours)), duration(max(hours))])
    return [f"Delivered after {' to '.join(arrivals)}"]


def _shortened(lines: list[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[: _MOST_LINES - 1], f"and {len(lines) - _MOST_LINES + 1} more items"]


def _arrange(scene: Scene) -> None:
    """Shrink crowded symbols, bring longitudes together, and ring those that share a spot."""
    sites = [place for place in scene.places if place.kind != "area"]
    for place in sites:
        place.size = round(place.size * min(1, max(0.65, 4.5 / math.sqrt(len(sites)))), 1)
    located = scene.located
    spots: dict[tuple[float, float], list[Place]] = defaultdict(list)
    for place, lon in zip(located, unwrapped(np.array([p.lon for p in located])), strict=True):
        place.lon = float(lon)
        spots[round(place.lat, 3), round(place.lon, 3)].append(place)
    for *others, middle in spots.values():
        for turn, place in enumerate(others):
            angle = math.radians(215 + turn * min(105, 360 / len(others)))
            reach = max(middle.size + place.size, 2 * len(others))
            place.shift = round(reach * math.cos(angle), 1), round(reach * math.sin(angle), 1)
