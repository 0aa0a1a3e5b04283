"""Propose coordinates for the places that have none. Nothing is filled in unless it is chosen."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from planner.geography.gazetteer import Town, bare_key, countries, country_name, gazetteer
from planner.scenario import Tables
from planner.scenario.cells import as_text, is_blank
from planner.scenario.names import Names
from planner.scenario.places import great_circle_km
from planner.scenario.readiness import unplaced_names
from planner.scenario.remembered import COUNTRY, remembered
from planner.scenario.schema import PLACE_TABLES
from planner.text.formatting import number, separated
from planner.text.language import marked, sentences, tr, trc, trn

_MOST_ANCHORS = 300
_MOST_CANDIDATES = 8
_MOST_SPELLING_SEARCHES = 200
_NEARBY_KM = 100
_FAR_KM = 400
# A town is the clear choice when it is this much likelier than the next, on the scale of `_merit`.
_CLEAR_LEAD = 1.0
# What counts for a candidate on that scale: bearing the name itself, lying in the parent that the
# file gives, and being a district of the level that most of the names are.
_OWN_NAME, _IN_PARENT, _USUAL_LEVEL, _ROUGH = 3.0, 8.0, 6.0, -7.0
_MOST_OF_THE_NAMES, _FEWEST_NAMES = 0.7, 3
_SAME_SPOT_KM = 20
_IN_BRACKETS = re.compile(r".+[(,] ?([^()]+)\)?")


@dataclass(frozen=True)
class Candidate:
    """`neighbour` is the nearest other place of the scenario, `km` away."""

    town: Town
    neighbour: str | None = None
    km: float = 0.0

    def words(self, *, with_country: bool = True) -> str:
        town = self.town
        if not town.country:
            return tr("{name}, as placed in another table", name=town.name)
        names = [*dict.fromkeys(filter(None, [town.name, town.within]))]
        parts = [separated(names + [country_name(town.country)] * with_country)]
        if town.level and town.seat:
            parts.append(tr("district, placed at {town}", town=town.seat))
        elif town.level:
            parts.append(trc("an administrative area of any level", "district"))
        if town.population:
            parts.append(trn("{count} person", "{count} people", town.population))
        if self.neighbour is not None and self.km >= 1 and not town.is_rough:
            parts.append(tr("{km} km from {place}", km=number(self.km), place=self.neighbour))
        return " · ".join(parts)


@dataclass(frozen=True)
class Proposal:
    """Towns for one name, likeliest first. `why` is the `marked` doubt, which may name `place`."""

    name: str
    candidates: tuple[Candidate, ...]
    why: str = ""
    place: str = ""

    @property
    def doubt(self) -> str:
        """Why the first may be wrong."""
        return tr(self.why, place=self.place)

    def words(self) -> str:
        return sentences(self.doubt, tr("Likeliest: {town}.", town=self.candidates[0].words()))


def _places(tables: Tables) -> list[tuple[str, Any, Any]]:
    return [
        (as_text(row["name"]), row.get("lat"), row.get("lon"))
        for table in PLACE_TABLES
        for row in tables[table].to_dict("records")
        if not is_blank(row.get("name"))
    ]


def _placed(tables: Tables) -> list[Town]:
    places = pd.DataFrame(_places(tables), columns=["name", "lat", "lon"])
    lat, lon = (pd.to_numeric(places[axis], errors="coerce") for axis in ("lat", "lon"))
    valid = (lat.abs() <= 90) & (lon.abs() <= 180)
    rows = zip(places["name"][valid], lat[valid], lon[valid], strict=True)
    return [Town(name, "", float(lat), float(lon), 0) for name, lat, lon in rows]


def likely_country(tables: Tables) -> str | None:
    """The scenario's own, else that of its placed places, else the one that knows most names."""
    if (stated := remembered(tables).get(COUNTRY)) in list(countries()):
        return stated
    index, votes = gazetteer(), Counter[str]()
    for place in _placed(tables)[:5]:
        away = great_circle_km(index.lat, index.lon, np.array(place.lat), np.array(place.lon))
        votes[index.towns[int(away.argmin())].country] += 1
    if votes:
        return votes.most_common(1)[0][0]
    population = Counter[str]()
    for name in unplaced_names(tables):
        towns = index.found(name)
        votes.update({town.country for town in towns})
        for town in towns:
            population[town.country] += town.population
    return max(votes, key=lambda country: (votes[country], population[country]), default=None)


def propose(
    tables: Tables, country: str | None, parents: Mapping[str, str] | None = None
) -> list[Proposal]:
    """`parents` says what some places lie in, as does a name such as "Kole (Sankuru)"."""
    index, placed = gazetteer(), _placed(tables)
    own = _by_name(placed)
    found: dict[str, list[Town]] = {}
    misspelt: set[str] = set()
    for name in unplaced_names(tables):
        found[name] = [place] if (place := own(name)) else index.found(name, country)
        if not found[name] and country and len(misspelt) < _MOST_SPELLING_SEARCHES:
            found[name] = index.spelled_like(name, country)
            misspelt.add(name)
    sure = {name: towns for name, towns in found.items() if towns and name not in misspelt}
    anchors = placed + _likely_cluster(sure) if len(placed) < _FEWEST_NAMES else placed
    ranking = _Ranking(anchors[:: len(anchors) // _MOST_ANCHORS + 1], _usual_level(sure))
    return [
        ranking.propose(name, towns, _parent(name, parents or {}, country), name in misspelt)
        for name, towns in found.items()
    ]


def _parent(name: str, parents: Mapping[str, str], country: str | None) -> Town | None:
    bracketed = _IN_BRACKETS.fullmatch(name)
    said = parents.get(name) or (bracketed[1] if bracketed else "")
    districts = [town for town in gazetteer().found(said, country) if town.seat] if said else []
    return min(districts, key=lambda town: town.level, default=None)


def _usual_level(found: Mapping[str, list[Town]]) -> int | None:
    """In a list of counties, Samburu is the county and not the town."""
    for level in (1, 2):
        districts = sum(any(town.level == level for town in towns) for towns in found.values())
        if districts >= max(_FEWEST_NAMES, _MOST_OF_THE_NAMES * len(found)):
            return level
    return None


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


@dataclass(frozen=True)
class _Ranking:
    anchors: list[Town]
    level: int | None

    def propose(
        self, name: str, towns: list[Town], parent: Town | None, is_misspelt: bool
    ) -> Proposal:
        if parent is not None and not any(_lies_in(town, parent) for town in towns):
            stand_in = Town(name, parent.country, parent.lat, parent.lon, 0, parent.name, level=2)
            towns = [*towns, stand_in]
        if not towns:
            return Proposal(name, (), marked("Not found."))
        candidates = [Candidate(town) for town in towns]
        if others := [anchor for anchor in self.anchors if anchor.name != name]:
            candidates = [
                Candidate(town, others[int(row.argmin())].name, float(row.min()))
                for town, row in zip(towns, _km(towns, others), strict=True)
            ]
        merits = {candidate: self._merit(name, candidate, parent) for candidate in candidates}
        best, *rest = _distinct(sorted(merits, key=lambda candidate: -merits[candidate]))
        town, doubt, place = best.town, "", ""
        is_expected = town.level == self.level or (parent and _lies_in(town, parent))
        if not town.country:  # the scenario's own, from another table
            return Proposal(name, (best,))
        if town.is_rough:
            doubt = marked("Only known to lie in {place}, so it is put at the main town there.")
            place = town.within
        elif is_misspelt:
            doubt = marked("Only a similar spelling was found.")
        elif not _is_called(town, name):
            doubt, place = marked("Found only as another name of {place}."), town.name
        elif parent and not is_expected:
            doubt, place = marked("Not known to lie in {place}."), parent.name
        elif best.km > _FAR_KM and not is_expected:
            doubt = marked("Far from the other places.")
        elif rest and merits[best] - merits[rest[0]] < _CLEAR_LEAD:
            doubt = marked("Several places have this name.")
        return Proposal(name, (best, *rest), doubt, place)

    def _merit(self, name: str, candidate: Candidate, parent: Town | None) -> float:
        town = candidate.town
        is_inside = bool(parent and _lies_in(town, parent))
        astray = _km([town], [parent]).item() if parent and not is_inside else 0.0
        return (
            0.6 * math.log10(town.population + 1000)
            - 2 * math.log1p(candidate.km / _NEARBY_KM)
            - 2 * math.log1p(astray / _NEARBY_KM)
            + _OWN_NAME * _is_called(town, name)
            + _IN_PARENT * is_inside
            + (_ROUGH if town.is_rough else _USUAL_LEVEL * (town.level == self.level))
        )


def _is_called(town: Town, name: str) -> bool:
    return bare_key(town.name) == bare_key(name)


def _lies_in(town: Town, parent: Town) -> bool:
    is_named = bool(town.within) and bare_key(town.within) == bare_key(parent.name)
    return is_named or _km([town], [parent]).item() < (_NEARBY_KM if parent.level > 1 else 1)


def _distinct(ranked: list[Candidate]) -> list[Candidate]:
    """A district and the town at which it stands are one choice."""
    kept = ranked[:1]
    for candidate in ranked[1 : 4 * _MOST_CANDIDATES]:
        if _km([candidate.town], [other.town for other in kept]).min() > _SAME_SPOT_KM:
            kept.append(candidate)
    return kept[:_MOST_CANDIDATES]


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


def _by_name(places: list[Town]) -> Callable[[str], Town | None]:
    """Finds a place under any spelling of its name."""
    names, towns = Names(place.name for place in places), {place.name: place for place in places}
    return lambda name: towns.get(names.find(name) or "")
