"""A plan's places, and its trips or tours, as GeoJSON (RFC 7946)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import compress, pairwise
from typing import Any, get_args

import pandas as pd

from planner.figures.scene import driven_legs
from planner.geography.roads.measured import roads_of
from planner.geography.roads.network import CREDIT
from planner.plan import Plan
from planner.plan.tables import areas_table, centers_table
from planner.scenario.legs import PlaceKind

Position = list[float]  # longitude, latitude
_Driven = tuple[list[tuple[str, str]], dict[str, Any]]  # each stop's kind and name; the properties


def plan_geojson(plan: Plan) -> dict[str, Any]:
    """A place without coordinates, and any line through it, has a null geometry."""
    scenario, network = plan.scenario, plan.scenario.network
    sent_kg = plan.flows.stock_used @ network.kg_per_unit
    lacks = [list(compress(network.items, row)) for row in plan.flows.lacking]
    figures = {
        "reserve": [{"sent_kg": kg} for kg in sent_kg.tolist()],
        "center": centers_table(plan.flows).drop(columns="center").to_dict("records"),
        "area": areas_table(plan.flows).drop(columns="area").assign(lacks=lacks).to_dict("records"),
    }
    places = {"reserve": scenario.supply, "center": scenario.capacity, "area": scenario.demand}
    features = []

    positions: dict[tuple[str, str], Position] = {}
    for kind, table in places.items():
        rows = zip(table["name"], table["lon"], table["lat"], figures[kind], strict=True)
        for name, lon, lat, details in rows:
            point = None
            if not math.isnan(lat):
                positions[kind, name] = [lon, lat]
                point = {"type": "Point", "coordinates": [lon, lat]}
            features.append(_feature(point, {"kind": kind, "name": name, **details}))
    numbers = {
        (kind, name): network.places_of(kind).start + at
        for kind in get_args(PlaceKind)
        for at, name in enumerate(places[kind]["name"])
    }
    roads = roads_of(scenario)
    ways = roads.courses(driven_legs(plan)) if roads else {}
    for route, details in _tours(plan) if plan.delivery == "tours" else _trips(plan):
        line = None
        if all(stop in positions for stop in route):
            points = [positions[route[0]]]
            for start, end in pairwise(route):
                if (way := ways.get((numbers[start], numbers[end]))) is not None:
                    points += way[1:-1, ::-1].tolist()
                points.append(positions[end])
            line = _line(points)
        features.append(_feature(line, details))
    credit = {"attribution": f"{CREDIT}, ODbL"} if ways else {}
    return {"type": "FeatureCollection", **credit, "features": features}


def _trips(plan: Plan) -> Iterator[_Driven]:
    figures = plan.driving_tables["trips"][
        ["weight_kg", "volume_m3", "weight_share", "volume_share"]
    ]
    for trip, totals in zip(plan.trips, _records(figures), strict=True):
        route = ("reserve", trip.reserve), ("center", trip.center), ("area", trip.area)
        details = {key: value for key, value in trip.to_dict().items() if key != "loading"}
        stops = [(kind, name) for kind, name in route if name is not None]
        yield stops, {"kind": "route", **details, **totals}


def _tours(plan: Plan) -> Iterator[_Driven]:
    items = plan.scenario.network.items
    for tour, details in zip(plan.tours, _records(plan.driving_tables["tours"]), strict=True):
        load = {item: amount for item in items if (amount := details.pop(f"load: {item}"))}
        stops = [stop.place for stop in tour.stops]
        yield (
            [(stop.kind, stop.place) for stop in tour.stops],
            {"kind": "tour", **details, "load": load, "stops": stops},
        )


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """JSON has no NaN."""
    return table.astype(object).mask(table.isna(), None).to_dict("records")


def _feature(geometry: dict[str, Any] | None, properties: dict[Any, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _line(stops: list[Position]) -> dict[str, Any]:
    """A line that crosses 180° is cut there, so that no viewer draws it round the world."""
    parts = [[stops[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(stops):
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            span = next_lon + 2 * edge - lon
            crossing = lat + (next_lat - lat) * ((edge - lon) / span if span else 0)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}
