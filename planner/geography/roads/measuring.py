"""Fill a scenario's distances from a road network, and keep them up to date."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from planner.geography.roads.network import RoadNetwork, stored
from planner.geography.roads.router import Router
from planner.geography.roads.snapping import FURTHEST_METERS, points_closed
from planner.scenario import Problem, ScenarioError, Tables
from planner.scenario.cleaning import Cleaned, clean
from planner.scenario.faults import Kind
from planner.scenario.links import folded
from planner.scenario.messages import Check
from planner.scenario.schema import CLOSED
from planner.scenario.stamps import STAMP, Stamps
from planner.text.catalogues import ENGLISH
from planner.text.language import sentences, speaking, trn

NEIGHBOURS = 20
MAX_PAIRS = 200_000
_SAME_BOTH_WAYS = 0.002  # within this share, one row stands for both directions
_KM_DECIMALS, _HOURS_DECIMALS = 3, 4
# In searches times junctions: about two seconds, which an edit can be kept waiting.
_QUICK_WORK = 3_000_000


@dataclass(frozen=True)
class Measurement:
    """`distances` is the whole table. The counts are of pairs of places."""

    distances: pd.DataFrame
    warnings: tuple[Problem, ...]
    measured: int
    closed: int
    typed: int

    def words(self) -> str:
        if self.closed:
            # Translators: the pairs are such as "300 pairs of places"
            measured = trn(
                "Measured {pairs}, of which {count} has no road.",
                "Measured {pairs}, of which {count} have no road.",
                self.closed,
                pairs=trn("{count} pair of places", "{count} pairs of places", self.measured),
            )
        else:
            measured = trn(
                "Measured {count} pair of places.",
                "Measured {count} pairs of places.",
                self.measured,
            )
        kept = trn("Kept {count} typed road.", "Kept {count} typed roads.", self.typed)
        return sentences(measured, kept * bool(self.typed))


def measure(
    tables: Tables, network: RoadNetwork, on_share: Callable[[float], None] | None = None
) -> Measurement:
    """For tables as typed. Only what is missing or out of date is routed."""
    return _Survey(tables, clean(tables), network).run(on_share)


def up_to_date(tables: Tables, *, only_if_quick: bool = False) -> Tables:
    """The tables, measured again if they were before and their network is on this computer."""
    if not has_stamps(tables):
        return tables
    cleaned = clean(tables)
    if (network := stored(cleaned.stamps.network)) is None:
        return tables
    try:
        survey = _Survey(tables, cleaned, network)
    except ScenarioError:
        return tables
    if survey.is_done or (only_if_quick and survey.work > _QUICK_WORK):
        return tables
    return tables | {"distances": survey.run(None).distances}


def status(tables: Tables) -> tuple[bool, list[Problem]] | None:
    """Whether all is measured, and what cannot be. None if this computer lacks the network."""
    cleaned = clean(tables)
    if (network := stored(cleaned.stamps.network)) is None:
        return None
    try:
        survey = _Survey(tables, cleaned, network)
    except ScenarioError as error:
        return False, list(error.problems)
    return survey.is_done, survey.warnings()


def has_stamps(tables: Tables) -> bool:
    roads = tables.get("distances", pd.DataFrame())
    return STAMP in roads and bool(roads[STAMP].notna().any(axis=None))


def router_for(stamps: Stamps, network: RoadNetwork) -> Router:
    """With the scenario's closures."""
    points = (at for closure in stamps.closures for at in points_closed(network, closure))
    return _closed_router(network, stamps.lat.tobytes(), stamps.lon.tobytes(), tuple(points))


@lru_cache(maxsize=4)
def _closed_router(
    network: RoadNetwork, lat: bytes, lon: bytes, closed: tuple[float, ...]
) -> Router:
    if closed:
        return _closed_router(network, lat, lon, ()).closing(closed)
    return Router(network, np.frombuffer(lat), np.frombuffer(lon))


class _Survey:
    """Pairs of places go by `Stamps.key`. A pair with any typed row is left to the user."""

    def __init__(self, tables: Tables, cleaned: Cleaned, network: RoadNetwork) -> None:
        self._cleaned, self._stamps, self._network = cleaned, cleaned.stamps, network
        stamps, roads = self._stamps, self._stamps.roads
        self._router = router_for(stamps, network)
        self._names = np.empty(len(stamps.lat), dtype=object)
        self._names[stamps.places.name[::-1]] = stamps.places.names[::-1]
        self._is_hub = np.zeros(len(stamps.lat), dtype=bool)
        self._is_hub[stamps.places.name[[t != "demand" for t, _ in cleaned.place_rows]]] = True
        self._keys = keys = stamps.key(roads.start, roads.end)
        self._typed = np.unique(keys[~stamps.is_measured & (keys >= 0)])
        wanted = np.setdiff1d(self._wanted(), self._typed)
        is_current = stamps.is_current & (stamps.network == network.id)
        self._is_kept = is_current & np.isin(keys, wanted)
        self._is_kept &= ~np.isin(keys, keys[stamps.is_measured & ~is_current])
        self._due = np.setdiff1d(wanted, keys[self._is_kept])
        gone = cleaned.tables["distances"].index[
            roads.position[stamps.is_measured & ~self._is_kept]
        ]
        typed = tables.get("distances", cleaned.tables["distances"])
        self._rows = typed.set_axis(range(1, len(typed) + 1)).drop(index=gone)
        self.is_done = not len(gone) and not len(self._due)
        self.work = 2 * len(self._due) / max(len(stamps.lat), 1) * network.junctions

    def _wanted(self) -> np.ndarray:
        """Each reserve and center with every place, and each area with its nearest neighbours."""
        stamps, on_road = self._stamps, np.flatnonzero(self._router.on_road)
        hubs, areas = on_road[self._is_hub[on_road]], on_road[~self._is_hub[on_road]]
        if (count := len(hubs) * len(areas) + len(hubs) * (len(hubs) - 1) // 2) > MAX_PAIRS:
            raise ScenarioError(
                [Check.TOO_MANY_PAIRS(pairs=count, limit=MAX_PAIRS).at("distances")]
            )
        keys = [stamps.key(hubs[:, None], on_road)[hubs[:, None] != on_road]]
        part = self._router.part[areas]
        for area, own_part in zip(areas, part, strict=True):
            # Those on its own island first, since a tour cannot go on to the others.
            away = stamps.straight_km(area, areas) + 1e6 * (part != own_part)
            nearest = areas[np.argsort(away, kind="stable")[: NEIGHBOURS + 1]]
            keys.append(stamps.key(area, nearest[nearest != area]))
        return np.unique(np.concatenate(keys))

    def run(self, on_share: Callable[[float], None] | None) -> Measurement:
        stamps, (a, b) = self._stamps, np.divmod(self._due, max(len(self._stamps.lat), 1))
        start, end = np.concatenate([a, b]), np.concatenate([b, a])
        km, hours = self._router.measure(start, end, on_share)
        km, hours = km.round(_KM_DECIMALS), np.where(np.isinf(km), 0, hours).round(_HOURS_DECIMALS)
        is_alike = np.isclose(km[: len(a)], km[len(a) :], rtol=_SAME_BOTH_WAYS)
        is_alike &= np.isclose(hours[: len(a)], hours[len(a) :], rtol=_SAME_BOTH_WAYS)
        order = np.column_stack([np.arange(len(a)), len(a) + np.arange(len(a))])
        order = order[np.column_stack([np.ones(len(a), dtype=bool), ~is_alike])]
        start, end, km, hours = (column[order] for column in (start, end, km, hours))
        new = {
            "from": self._names[start],
            "to": self._names[end],
            "km": np.where(np.isinf(km), CLOSED, km.astype(object)),
            "hours": hours,
            STAMP: stamps.stamp(self._network.id, start, end, km, hours),
        }
        rows = self._rows.rename(columns=lambda name: folded(name) if folded(name) in new else name)
        distances = pd.concat(
            [rows.astype(object), pd.DataFrame(new, dtype=object)], ignore_index=True
        )
        keys = np.concatenate([self._keys[self._is_kept], stamps.key(start, end)])
        is_open = np.isfinite(np.concatenate([stamps.roads.km[self._is_kept], km]))
        measured, passable = len(np.unique(keys)), len(np.unique(keys[is_open]))
        warnings = tuple(self.warnings())
        return Measurement(distances, warnings, measured, measured - passable, len(self._typed))

    def warnings(self) -> list[Problem]:
        stamps, router, places = self._stamps, self._router, self._stamps.places
        lat, lon, roads = stamps.lat, stamps.lon, self._network.roads
        is_inside = (lat >= roads.lat.min()) & (lat <= roads.lat.max())
        is_inside &= (lon >= roads.lon.min()) & (lon <= roads.lon.max())
        is_namesake = np.isin(np.arange(len(lat)), places.name[places.has_namesake])
        supplies = places.name[[table == "supply" for table, _ in self._cleaned.place_rows]]
        supplied = router.part[supplies[router.on_road[supplies]]]
        lost = np.isfinite(lat) & ~router.on_road
        kinds: dict[Kind, np.ndarray] = {
            Check.NAMESAKES_NOT_MEASURED: is_namesake,
            Check.PLACES_NOT_LOCATED: np.isnan(lat) & ~is_namesake,
            Check.OUTSIDE_EXTRACT: lost & ~is_inside,
            Check.FAR_FROM_ROADS: lost & is_inside,
            Check.CUT_OFF_BY_ROAD: router.on_road
            & ~np.isin(router.part, supplied)
            & bool(len(supplied)),
        }
        found = []
        for kind, which in kinds.items():
            if which.any():
                table, row = self._cleaned.place_rows[int(which[places.name].argmax())]
                fault = kind(names=self._names[which].tolist(), km=FURTHEST_METERS / 1000)
                found.append(fault.at(table, row, "lat"))
        with speaking(ENGLISH):
            astray = [c.label for c in stamps.closures if not points_closed(self._network, c)]
        if astray:
            found.append(Check.CLOSURE_OFF_ROAD(names=astray).at("settings", None, "value"))
        return found
