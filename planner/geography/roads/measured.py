"""The roads that a scenario was measured on: the course of each leg, and what can be closed."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import shapely

from planner.geography.roads.lines import ranges
from planner.geography.roads.measuring import router_for, up_to_date
from planner.geography.roads.network import RoadNetwork, stored
from planner.geography.roads.profile import LEAST_MAIN_RANK
from planner.geography.roads.router import Route
from planner.scenario import Scenario
from planner.scenario.closures import SETTING, Closure, closures_text
from planner.scenario.places import great_circle_km
from planner.text.catalogues import ENGLISH
from planner.text.formatting import number
from planner.text.language import speaking

Ends = tuple[int, int]
"""Positions in `Network.places`."""

_FINEST_DEGREES = 2e-5  # two meters
_CLEAR_OF_JUNCTION_METERS = 40.0
_CLICK_REACHES = (200.0, 2000.0, 20_000.0)
_NEAR_KM = 1.5


class MeasuredRoads:
    """Within, places go by the numbers of `Stamps`, which `site` has for each position."""

    def __init__(self, scenario: Scenario, network: RoadNetwork) -> None:
        self.network, self.stamps = network, scenario.stamps
        self.router, self.site = router_for(self.stamps, network), self.stamps.places.name
        roads = self.stamps.roads
        keys = self.stamps.key(roads.start, roads.end)
        self.pairs = np.setdiff1d(keys[self.stamps.is_current], keys[~self.stamps.is_current])
        self._routes: dict[Ends, Route] = {}

    def routes(self, legs: Iterable[Ends]) -> dict[Ends, Route]:
        """Of those that are measured, and not out of date."""
        legs = list(dict.fromkeys(legs))
        origin, target = self.site[np.array(legs, dtype=int).reshape(-1, 2)].T
        is_measured = np.isin(self.stamps.key(origin, target), self.pairs)
        is_new = is_measured & np.array([leg not in self._routes for leg in legs], dtype=bool)
        found = self.router.routes(origin[is_new], target[is_new])
        self._routes.update(zip((legs[at] for at in np.flatnonzero(is_new)), found, strict=True))
        return {leg: route for leg in legs if (route := self._routes.get(leg)) and len(route.end)}

    def courses(
        self, legs: Iterable[Ends], degrees: float = _FINEST_DEGREES
    ) -> dict[Ends, np.ndarray]:
        """[point, latitude or longitude] From door to door, with no detail finer than `degrees`."""
        places, courses = self.stamps.places, {}
        for leg, route in self.routes(legs).items():
            start, end = ([places.lat[at], places.lon[at]] for at in leg)
            points = np.vstack([start, self.network.roads.course(route.begin, route.end), end])
            points = points[np.isfinite(points).all(axis=1)]
            courses[leg] = _simplified(shapely.linestrings(points), degrees)
        return courses

    def closure_near(self, lat: float, lon: float, legs: Iterable[Ends] | None) -> Closure | None:
        """On the nearest stretch that `legs` drive, or with None the nearest of a main road."""
        allowed = self.network.rank <= LEAST_MAIN_RANK
        if legs is not None:
            allowed[:] = False
            for route in self.routes(legs).values():
                allowed[route.stretch] = True
        for reach in _CLICK_REACHES:
            line, _, at = self.network.roads.nearest(lat, lon, reach)
            for first in np.flatnonzero(allowed[line])[:1]:
                return self.closure_at(int(line[first]), float(at[first]))
        return None

    def closure_at(self, stretch: int, at: float) -> Closure:
        """Clear of the stretch's ends, so that its point can mean no other."""
        roads, places = self.network.roads, self.stamps.places
        margin = min(_CLEAR_OF_JUNCTION_METERS, roads.meters[stretch] / 2)
        at = min(max(at, roads.ends[0][stretch] + margin), roads.ends[1][stretch] - margin)
        lat, lon = roads.points_at(at).round(6)
        km = great_circle_km(lat, lon, places.lat, places.lon)
        nearest = int(np.nanargmin(km))
        with speaking(ENGLISH):  # the name is stored in the scenario
            where = "at" if km[nearest] < _NEAR_KM else f"{number(km[nearest])} km from"
        name = (
            f"{self.network.label(stretch)}{',' * (where != 'at')} {where} {places.names[nearest]}"
        )
        return Closure(float(lat), float(lon), " ".join(name.replace(";", "/").split()))


def roads_of(scenario: Scenario) -> MeasuredRoads | None:
    """None if it was not measured, or this computer lacks its road network."""
    network = stored(scenario.stamps.network) if scenario.stamps.network else None
    return _roads_of(scenario, network) if network else None


_roads_of = lru_cache(maxsize=4)(MeasuredRoads)


def with_closures(scenario: Scenario, closures: Iterable[Closure], **changes: Any) -> Scenario:
    """Exactly these stretches are closed, and the legs are routed again. As `replace` otherwise."""
    text, tables = closures_text(closures), scenario.tables | changes
    settings = tables["settings"].astype(object)
    is_other = settings["setting"] != SETTING
    row = pd.DataFrame({"setting": [SETTING], "value": [text]})
    tables["settings"] = pd.concat([settings[is_other], row], ignore_index=True)
    distances = up_to_date(tables)["distances"]
    return scenario.replace(**changes | {"settings": tables["settings"], "distances": distances})


def main_roads(
    network: RoadNetwork, box: Sequence[float], degrees: float, most_points: int
) -> list[np.ndarray]:
    """The lines of as many classes of road as fit, in a box of south, west, north and east."""
    roads, lines = network.roads, list[np.ndarray]()
    south, west, north, east = roads.boxes
    in_box = (north >= box[0]) & (east >= box[1]) & (south <= box[2]) & (west <= box[3])
    for rank in range(LEAST_MAIN_RANK + 1):
        chosen = np.flatnonzero(in_box & (network.rank == rank))
        if not len(chosen):
            continue
        point, line = ranges(roads.first[chosen], roads.first[chosen + 1])
        parts = shapely.linestrings(roads.lat[point], roads.lon[point], indices=line)
        merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))
        merged = merged[np.argsort(-shapely.length(merged), kind="stable")][: most_points // 2]
        more = [_simplified(line, degrees) for line in merged]
        fits = np.cumsum([len(line) for line in more]) <= most_points - sum(map(len, lines))
        if lines and not fits.all():
            break
        lines += more[: fits.sum()]
    return lines


def _simplified(line: Any, degrees: float) -> np.ndarray:
    degrees = max(degrees, _FINEST_DEGREES)
    points = shapely.get_coordinates(shapely.simplify(line, degrees, preserve_topology=False))
    return points.round(math.ceil(-math.log10(degrees)) + 1)
