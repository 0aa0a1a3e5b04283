"""What a map or flow diagram shows: places, legs and tours, each described in plain text."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import compress
from typing import Literal

import numpy as np
import pandas as pd

from planner.figures import palette
from planner.figures.basemap import View, unwrapped
from planner.figures.captions import labelled, part_of, shortened, weight
from planner.figures.traffic import Course, Leg, plan_courses, plan_legs
from planner.geography.roads.measured import Ends, roads_of
from planner.geography.roads.network import RoadNetwork
from planner.plan import Plan
from planner.plan.cover import least_cover
from planner.plan.findings import unreachable_areas
from planner.scenario import Scenario, Tables
from planner.scenario.closures import Closure
from planner.text.formatting import (
    alternatives,
    days,
    duration,
    listed,
    money,
    number,
    percent,
    significant,
)
from planner.text.language import marked, tr, trn

Kind = Literal["reserve", "center", "unused", "area"]

_STEPS_ACROSS, _LEGS_IN_FULL_DETAIL = 10_000, 150
_SMALL_AREA = 4.0
_DRAFT_KINDS: dict[str, tuple[Kind, str]] = {
    "supply": ("reserve", marked("Reserve")),
    "capacity": ("center", marked("Candidate distribution center")),
    "demand": ("area", marked("Area")),
}


@dataclass
class Place:
    """`size` is a radius and `shift` moves a symbol off another at the same spot, in pixels.

    An area has its `bands` of `palette.SHARE_BANDS` by item, with None for what it does not need,
    `lacks` the items of which it gets none, and `cover` its bands before and after the plan.
    """

    kind: Kind
    name: str
    lat: float
    lon: float
    lines: list[str]
    size: float = 7.0
    colour: str = palette.BLUE
    shift: tuple[float, float] = (0.0, 0.0)
    bands: tuple[int | None, ...] = ()
    lacks: tuple[str, ...] = ()
    cover: tuple[int, ...] = ()

    @property
    def is_ringed(self) -> bool:
        """Whether it lacks an item although its colour does not say "nothing"."""
        return bool(self.lacks) and self.colour != palette.NOTHING


@dataclass
class Scene:
    """`places` holds the reserves, then the centers, then the areas.

    A map draws the `courses` if there are any, and else the `legs`, as a flow diagram does.
    """

    places: list[Place]
    legs: list[Leg] = field(default_factory=list)
    courses: list[Course] = field(default_factory=list)
    items: tuple[str, ...] = ()
    cover_bands: list[tuple[str, str]] = field(default_factory=list)
    # Where roads were measured: their network, and the course of each leg by its two places.
    roads: RoadNetwork | None = None
    ways: dict[Ends, np.ndarray] = field(default_factory=dict)
    closures: list[Closure] = field(default_factory=list)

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


def plan_scene(plan: Plan) -> Scene:
    places = [*_reserves(plan), *_centers(plan), *_areas(plan)]
    scene = Scene(places, plan_legs(plan.flows), plan_courses(plan), plan.scenario.network.items)
    if plan.scenario.network.daily_use.any():
        scene.cover_bands = palette.cover_bands(_full_cover(plan))
    roads = roads_of(plan.scenario)
    for place in places:
        if roads and place.kind == "area":  # or the circles would hide the roads between them
            place.size = round(max(place.size / 2, min(place.size, _SMALL_AREA)), 1)
    _arrange(scene)
    if plan.scenario.settings["closed_stretches"] and plan.scenario.stamps.network:
        scene.closures = plan.scenario.stamps.closures
    if roads:
        legs = driven_legs(plan)
        detail = scene.view.span / _STEPS_ACROSS * max(1, len(legs) / _LEGS_IN_FULL_DETAIL)
        scene.roads, scene.ways = roads.network, roads.courses(legs, detail)
        for (start, _), way in scene.ways.items():
            way[:, 1] += 360 * np.round((places[start].lon - way[:, 1]) / 360)
    return scene


def driven_legs(plan: Plan) -> list[Ends]:
    legs = plan.flows.legs
    return list(dict.fromkeys(zip(legs.origin.tolist(), legs.target.tolist(), strict=True)))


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
                label = tr("Unnamed") if pd.isna(name) else str(name)
                size = 6 if len(rows) <= 200 else 3
                spot = tr("{lat}°, {lon}°", lat=significant(lat), lon=significant(lon))
                places.append(Place(kind, label, lat, lon, [tr(noun), spot], size))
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
        lines = [
            trn(
                "Reserve, sends {sent} of {count} vehicle",
                "Reserve, sends {sent} of {count} vehicles",
                fleet,
                sent=number(sent),
            )
        ]
        lines += _parts_of(plan, flows.stock_used[at], network.stock[at])
        places.append(
            Place("reserve", *spot, lines, size=6 if sent or flows.stock_used[at].any() else 4.5)
        )
    return places


def _centers(plan: Plan) -> list[Place]:
    network, flows = plan.scenario.network, plan.flows
    places = []
    for at, spot in enumerate(_coordinates(plan.scenario.capacity)):
        rent = money(network.rent[at], plan.scenario.currency)
        if network.centers[at] in plan.open_centers:
            lines = [tr("Distribution center, rented for {rent}", rent=rent), _handling(plan, at)]
            if own := network.center_fleet[at].sum():
                sent = number(flows.center_fleet_used[at].sum())
                lines.append(
                    trn(
                        "Sends {sent} of its own {count} vehicle",
                        "Sends {sent} of its own {count} vehicles",
                        own,
                        sent=sent,
                    )
                )
            places.append(Place("center", *spot, lines, size=9))
        else:
            lines = [
                tr("Distribution center, closed")
                if network.forced_closed[at]
                else tr("Distribution center, not rented"),
                tr("Its rent would be {rent}", rent=rent),
            ]
            places.append(Place("unused", *spot, lines))
    return places


def _handling(plan: Plan, center: int) -> str:
    network, calls = plan.scenario.network, plan.flows.vehicles_through[center].sum()
    handled = weight(plan.flows.items_through[center] @ network.kg_per_unit)
    if network.is_tours:
        return trn(
            "Handles {weight}, with {count} call from elsewhere",
            "Handles {weight}, with {count} calls from elsewhere",
            calls,
            weight=handled,
        )
    return trn("{weight} on {count} vehicle", "{weight} on {count} vehicles", calls, weight=handled)


def _areas(plan: Plan) -> list[Place]:
    network, flows = plan.scenario.network, plan.flows
    need_kg, unmet_kg = network.need @ network.kg_per_unit, flows.unmet @ network.kg_per_unit
    largest = float(np.clip(110 / math.sqrt(len(network.places)), 5, 22))
    sizes = np.maximum(min(4, largest / 2.5), largest * np.sqrt(need_kg / (need_kg.max() or 1)))
    latest = np.nan_to_num(flows.latest_arrival).max(axis=1)
    unreachable = unreachable_areas(network)
    callers: dict[int, dict[str, None]] = defaultdict(dict)
    if network.is_tours:
        convoys = flows.legs.convoy[flows.leg_to_area].tolist()
        for area, convoy in zip(flows.deliveries.area.tolist(), convoys, strict=True):
            callers[area][flows.convoy_names[convoy]] = None
    shares = np.where(flows.lacking, 0, 1 - flows.unmet / np.where(network.need, network.need, 1))
    places, lasts, full = [], np.column_stack(least_cover(flows)), _full_cover(plan)
    for at, spot in enumerate(_coordinates(plan.scenario.demand)):
        lacks = tuple(compress(network.items, flows.lacking[at]))
        bands = tuple(
            palette.share_band(share) if need else None
            for share, need in zip(shares[at].tolist(), network.need[at].tolist(), strict=True)
        )
        lines, colour = [tr("Area, needs nothing")], palette.GREY
        if need_kg[at]:
            met = 1 - unmet_kg[at] / need_kg[at]
            need = weight(need_kg[at])
            lines = [tr("Area, gets {share} of the {need} it needs", share=percent(met), need=need)]
            if lacks and met:
                lines.append(tr("Gets no {items}", items=alternatives(lacks)))
            lines += _parts_of(plan, flows.delivered[at], network.need[at])
            colour = palette.share_colour(met)
        cover = tuple(palette.share_band(d / full) for d in lasts[at].tolist() if math.isfinite(d))
        if cover:
            before, after = (days(round(d, 1)) for d in lasts[at])
            lines.append(
                tr("Cover: {before} before, {after} with this plan", before=before, after=after)
            )
        if latest[at]:
            lines.append(tr("Last arrival after {time}", time=duration(latest[at])))
        if callers[at]:
            lines.append(tr("Served by {vehicles}", vehicles=listed(list(callers[at]))))
        if spot[0] in unreachable:
            lines.append(unreachable[spot[0]])
        size = round(float(sizes[at]), 1)
        places.append(
            Place("area", *spot, lines, size, colour, bands=bands, lacks=lacks, cover=cover)
        )
    return places


def _full_cover(plan: Plan) -> float:
    return plan.scenario.network.cover_days or 1.0


def _parts_of(plan: Plan, parts: np.ndarray, wholes: np.ndarray) -> list[str]:
    network = plan.scenario.network
    rows = zip(network.items, network.units, parts.tolist(), wholes.tolist(), strict=True)
    return shortened(
        [labelled(item, part_of(part, whole, unit)) for item, unit, part, whole in rows if whole]
    )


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
