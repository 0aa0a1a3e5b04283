"""Propose coordinates for the places that have none. Nothing is filled in unless it is chosen."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from planner.geography.gazetteer import Town, gazetteer, name_key
from planner.scenario import Tables
from planner.scenario.cells import as_text, is_blank
from planner.scenario.names import Names
from planner.scenario.places import great_circle_km
from planner.scenario.schema import PLACE_TABLES

_MOST_ANCHORS = 300
_MOST_CANDIDATES = 8
_MOST_SPELLING_SEARCHES = 200
_NEARBY_KM = 100
_FAR_KM = 400
# A town is the clear choice when it is this much likelier than the next, on the scale of `_merit`.
_CLEAR_LEAD = 1.0


@dataclass(frozen=True)
class Candidate:
    """`neighbour` is the nearest other place of the scenario, `km` away."""

    town: Town
    neighbour: str | None = None
    km: float = 0.0


@dataclass(frozen=True)
class Proposal:
    """Towns for one name, likeliest first. `doubt` says why the first may be wrong."""

    name: str
    candidates: tuple[Candidate, ...]
    doubt: str = ""


def _places(tables: Tables) -> list[tuple[str, Any, Any]]:
    return [
        (as_text(row["name"]), row.get("lat"), row.get("lon"))
        for table in PLACE_TABLES
        for row in tables[table].to_dict("records")
        if not is_blank(row.get("name"))
    ]


def unplaced_names(tables: Tables) -> list[str]:
    names = (name for name, lat, lon in _places(tables) if is_blank(lat) and is_blank(lon))
    return list(dict.fromkeys(names))


def _placed(tables: Tables) -> list[Town]:
    places = pd.DataFrame(_places(tables), columns=["name", "lat", "lon"])
    lat, lon = (pd.to_numeric(places[axis], errors="coerce") for axis in ("lat", "lon"))
    valid = (lat.abs() <= 90) & (lon.abs() <= 180)
    rows = zip(places["name"][valid], lat[valid], lon[valid], strict=True)
    return [Town(name, "", float(lat), float(lon), 0) for name, lat, lon in rows]


def likely_country(tables: Tables) -> str | None:
    """The country of the places that have coordinates, or else the one that knows most names."""
    index, votes = gazetteer(), Counter[str]()
    for place in _placed(tables)[:5]:
        away = great_circle_km(index.lat, index.lon, np.array(place.lat), np.array(place.lon))
        votes[index.towns[int(away.argmin())].country] += 1
    if votes:
        return votes.most_common(1)[0][0]
    population = Counter[str]()
    for name in unplaced_names(tables):
        towns = index.named(name) or index.named_in_part(name)
        votes.update({town.country for town in towns})
        for town in towns:
            population[town.country] += town.population
    return max(votes, key=lambda country: (votes[country], population[country]), default=None)


def propose(tables: Tables, country: str | None) -> list[Proposal]:
    index, placed = gazetteer(), _placed(tables)
    own = _by_name(placed)
    found: dict[str, list[Town]] = {}
    misspelt: set[str] = set()
    for name in unplaced_names(tables):
        if place := own(name):
            found[name] = [place]
            continue
        found[name] = index.named(name, country) or index.named_in_part(name, country)
        if not found[name] and country and len(misspelt) < _MOST_SPELLING_SEARCHES:
            found[name] = index.spelled_like(name, country)
            misspelt.add(name)
    anchors = placed or _likely_cluster({n: t for n, t in found.items() if t and n not in misspelt})
    anchors = anchors[:: len(anchors) // _MOST_ANCHORS + 1]
    return [_rank(name, towns, anchors, name in misspelt) for name, towns in found.items()]


def _km(towns: Sequence[Town], others: Sequence[Town]) -> np.ndarray:
    here, there = (np.array([(town.lat, town.lon) for town in side]) for side in (towns, others))
    return great_circle_km(here[:, :1], here[:, 1:], there[:, 0], there[:, 1])


def _likely_cluster(found: Mapping[str, list[Town]]) -> list[Town]:
    """With no coordinates at all: for each name, its town nearest to where most names are found."""
    if not found:
        return []
    sample = list(found.values())[:100]
    seeds = [town for towns in sample for town in towns[:20]]
    remoteness = sum(np.log1p(_km(seeds, towns).min(axis=1) / _NEARBY_KM) for towns in sample)
    size = np.log10([seed.population + 1000 for seed in seeds])
    middle = seeds[int(np.argmin(remoteness - 0.1 * size))]
    nearest = {name: towns[int(_km([middle], towns).argmin())] for name, towns in found.items()}
    return [Town(name, town.country, town.lat, town.lon, 0) for name, town in nearest.items()]


def _merit(name: str, candidate: Candidate) -> float:
    own_name = name_key(candidate.town.name) in name_key(name)
    size = math.log10(candidate.town.population + 1000)
    return 0.6 * size + 0.5 * own_name - 2 * math.log1p(candidate.km / _NEARBY_KM)


def _rank(name: str, towns: list[Town], anchors: list[Town], misspelt: bool) -> Proposal:
    if not towns:
        return Proposal(name, (), "Not found.")
    others = [anchor for anchor in anchors if anchor.name != name]
    candidates = [Candidate(town) for town in towns]
    if others:
        km = _km(towns, others)
        candidates = [
            Candidate(town, others[int(row.argmin())].name, float(row.min()))
            for town, row in zip(towns, km, strict=True)
        ]
    candidates.sort(key=lambda candidate: -_merit(name, candidate))
    best, doubt = candidates[0], ""
    if misspelt:
        doubt = "Only a similar spelling was found."
    elif best.km > _FAR_KM and best.town.country:
        doubt = "Far from the other places."
    elif len(candidates) > 1 and _merit(name, best) - _merit(name, candidates[1]) < _CLEAR_LEAD:
        doubt = "Several towns have this name."
    return Proposal(name, tuple(candidates[:_MOST_CANDIDATES]), doubt)


def with_coordinates(tables: Tables, chosen: Mapping[str, Town]) -> Tables:
    """New tables in which each chosen place that had no coordinates has its town's."""
    updated = dict(tables)
    for table in PLACE_TABLES:
        frame = tables[table].astype(object)
        for axis in ("lat", "lon"):
            if axis not in frame:
                frame[axis] = None
        if "name" not in frame:
            continue
        towns = frame["name"].map(lambda name: chosen.get(as_text(name)))
        fill = towns.notna() & frame["lat"].map(is_blank) & frame["lon"].map(is_blank)
        if fill.any():
            frame.loc[fill, ["lat", "lon"]] = [[town.lat, town.lon] for town in towns[fill]]
            updated[table] = frame
    return updated


def with_known_coordinates(tables: Tables, earlier: Tables, table: str) -> Tables:
    """A new list of needs or stocks seldom repeats the coordinates that its places already have."""
    others = {name: earlier[name].iloc[:0] for name in PLACE_TABLES if name != table}
    known = _by_name(_placed(earlier | others))
    chosen = {name: place for name in unplaced_names(tables | others) if (place := known(name))}
    return tables | {table: with_coordinates(tables, chosen)[table]}


def _by_name(places: list[Town]) -> Callable[[str], Town | None]:
    """Finds a place under any spelling of its name."""
    names, towns = Names(place.name for place in places), {place.name: place for place in places}
    return lambda name: towns.get(names.find(name) or "")
