"""A plan's places and routes as GeoJSON (RFC 7946)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from planner.plan import Plan
from planner.plan.driving_tables import trips_table
from planner.plan.tables import areas_table, centers_table

Position = list[float]  # longitude, latitude


def plan_geojson(plan: Plan) -> dict[str, Any]:
    """A place without coordinates, and any route through it, has a null geometry."""
    scenario, network = plan.scenario, plan.scenario.network
    sent_kg = plan.flows.stock_used @ network.kg_per_unit
    figures = {
        "reserve": [{"sent_kg": kg} for kg in sent_kg.tolist()],
        "center": centers_table(plan.flows).drop(columns="center").to_dict("records"),
        "area": areas_table(plan.flows).drop(columns="area").to_dict("records"),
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
    return {"type": "FeatureCollection", "features": [*features, *_trip_features(plan, positions)]}


def _trip_features(
    plan: Plan, positions: Mapping[tuple[str, str], Position]
) -> Iterator[dict[str, Any]]:
    weights = trips_table(plan.scenario.network, plan.trips)["weight_kg"].tolist()
    for trip, weight_kg in zip(plan.trips, weights, strict=True):
        route = ("reserve", trip.reserve), ("center", trip.center), ("area", trip.area)
        stops = [positions[stop] for stop in route if stop in positions]
        line = _line(stops) if len(stops) == len(route) else None
        details = {key: value for key, value in trip.to_dict().items() if key != "loading"}
        yield _feature(line, {"kind": "route", **details, "weight_kg": weight_kg})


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
