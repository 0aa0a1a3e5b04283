"""The checks that span tables: size, names, roads, coordinates, promises and forced centers."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from planner.scenario.cleaning import Cleaned
from planner.scenario.distances import Detour, Distances, Roads
from planner.scenario.messages import Check
from planner.scenario.places import UNKNOWN
from planner.scenario.problems import nearest_name
from planner.scenario.schema import PLACE_TABLES, REFERENCES

MAX_ROWS = {"items": 50, "vehicles": 20, "supply": 500, "capacity": 500, "demand": 5000}
# Reserves x centers x areas x vehicle types x items: what one round of route pricing visits.
MAX_COMBINATIONS = 250_000_000
_MAX_SUGGESTIONS = 50
_UNKNOWN_IN = {
    "capacity": Check.UNKNOWN_CENTER,
    "demand": Check.NOT_AN_AREA,
    "items": Check.NOT_AN_ITEM,
}


def check_across_tables(cleaned: Cleaned) -> None:
    if _note_too_large(cleaned):
        return
    _note_half_coordinates(cleaned)
    _note_unknown_places(cleaned)
    _note_unknown_names(cleaned)
    _note_conflicting_promises(cleaned)
    _note_conflicting_roads(cleaned)
    _note_legs_without_length(cleaned)
    _note_too_many_forced_centers(cleaned)


def _note_too_large(cleaned: Cleaned) -> bool:
    counts = {name: len(cleaned.tables[name]) for name in MAX_ROWS}
    over = [name for name, limit in MAX_ROWS.items() if counts[name] > limit]
    for name in over:
        cleaned.note(Check.TOO_MANY_ROWS(rows=counts[name], limit=MAX_ROWS[name]), name)
    combinations = int(np.prod([max(1, count) for count in counts.values()], dtype=float))
    if not over and combinations > MAX_COMBINATIONS:
        fault = Check.SCENARIO_TOO_LARGE(combinations=combinations, limit=MAX_COMBINATIONS)
        cleaned.note(fault, "demand")
    return bool(over) or combinations > MAX_COMBINATIONS


def _reported_cells(cleaned: Cleaned) -> set[tuple[Any, Any, Any]]:
    return {(problem.table, problem.row, problem.column) for problem in cleaned.problems}


def _note_half_coordinates(cleaned: Cleaned) -> None:
    reported = _reported_cells(cleaned)
    for name in PLACE_TABLES:
        places = cleaned.tables[name]
        for given, absent in (("lat", "lon"), ("lon", "lat")):
            for row in places.index[places[given].notna() & places[absent].isna()]:
                if (name, row, absent) not in reported:
                    cleaned.note(
                        Check.HALF_COORDINATES(given=given, absent=absent), name, row, absent
                    )


def _note_unknown_places(cleaned: Cleaned) -> None:
    """Only a warning, once a name: real road tables list more places than one scenario uses."""
    distances, roads = cleaned.tables["distances"], cleaned.roads
    mentions = pd.concat(
        pd.DataFrame(
            {
                "position": roads.position[unknown],
                "column": column,
                "name": distances[column].to_numpy()[roads.position[unknown]],
                "closed": np.isinf(roads.km[unknown]),
            }
        )
        for column, unknown in (("from", roads.start == UNKNOWN), ("to", roads.end == UNKNOWN))
    )
    if mentions.empty:
        return
    # A closed road comes first, so that its row is the one cited and it gets a suggestion.
    mentions = mentions.sort_values(["closed", "position"], ascending=[False, True], kind="stable")
    names = mentions.drop_duplicates(["name", "position"]).groupby("name", sort=False)
    found = names.agg(
        position=("position", "first"),
        column=("column", "first"),
        rows=("closed", "size"),
        closed=("closed", "sum"),
    )
    for count, (name, position, column, rows, closed) in enumerate(found.itertuples()):
        nearest = nearest_name(name, cleaned.places.names) if count < _MAX_SUGGESTIONS else None
        fault = Check.UNKNOWN_PLACE(name=name, rows=rows, closed=closed, nearest=nearest)
        cleaned.note(fault, "distances", distances.index[position], column)


def _note_unknown_names(cleaned: Cleaned) -> None:
    for table, column, source in REFERENCES:
        known, named = cleaned.names(source), cleaned.tables[table][column].dropna()
        for count, (row, name) in enumerate(named[~named.isin(known)].items()):
            nearest = nearest_name(name, known) if count < _MAX_SUGGESTIONS else None
            cleaned.note(_UNKNOWN_IN[source](name=name, nearest=nearest), table, row, column)


def _note_conflicting_promises(cleaned: Cleaned) -> None:
    first_rows: dict[tuple[str, str], int] = {}
    promises = cleaned.tables["promises"].dropna(subset=["area", "item"])
    for row, area, item, at_least, at_most in promises.itertuples():
        if (first_row := first_rows.setdefault((area, item), row)) != row:
            fault = Check.DUPLICATE_PROMISE(area=area, item=item, first_row=first_row)
            cleaned.note(fault, "promises", row, "item")
        if at_least > at_most:
            fault = Check.PROMISE_CONTRADICTS_ITSELF(at_least=at_least, at_most=at_most)
            cleaned.note(fault, "promises", row, "at_least")


def _note_conflicting_roads(cleaned: Cleaned) -> None:
    roads = cleaned.roads.only(~np.isnan(cleaned.roads.km))
    spelled = [
        _numbered(cleaned.tables["distances"][end])[roads.position] for end in ("from", "to")
    ]
    conflicts = _contradictions(roads, *spelled)
    for at, first in conflicts:
        row, start, end = cleaned.road_at(roads.position[at])
        in_km = roads.km[at] != roads.km[first]
        kind = Check.CONFLICTING_ROADS if in_km else Check.CONFLICTING_HOURS
        fault = kind(start=start, end=end, first_row=cleaned.road_at(roads.position[first])[0])
        cleaned.note(fault, "distances", row, "km" if in_km else "hours")
    if conflicts:
        return
    # Only a warning: stored scenarios have such rows, of which one used to match no place.
    roads = roads.known().by_precedence()
    for at, first in _contradictions(roads, roads.start, roads.end):
        row, start, end = cleaned.road_at(roads.position[at])
        fault = Check.ROAD_SPELLED_TWICE(
            start=start,
            end=end,
            used_row=cleaned.road_at(roads.position[first])[0],
            is_closed=np.isinf(roads.km[first]),
        )
        cleaned.note(fault, "distances", row, "km")


def _numbered(names: pd.Series) -> np.ndarray:
    """The same number for names that differ in letter case at most."""
    codes, distinct = pd.factorize(names.fillna("").to_numpy(object))
    return pd.factorize(np.array([name.casefold() for name in distinct], dtype=object))[0][codes]


def _contradictions(roads: Roads, start: np.ndarray, end: np.ndarray) -> list[tuple[int, int]]:
    """Each road whose figures differ from the first with the same ends, and that first one."""
    pairs = start * (end.max(initial=0) + 1) + end
    _, firsts, group = np.unique(pairs, return_index=True, return_inverse=True)
    first = firsts[group]
    # A mistyped time is NaN and differs from nothing: it has its own error.
    differs = (roads.km != roads.km[first]) | (abs(roads.hours - roads.hours[first]) > 0)
    return list(zip(np.flatnonzero(differs).tolist(), first[differs].tolist(), strict=True))


def _note_legs_without_length(cleaned: Cleaned) -> None:
    """Direct delivery needs every leg through a center; with no centers, one leg for each place.

    Any other leg without a length just cannot be driven: see `reach`.
    """
    if cleaned.settings["delivery"] != "direct" or cleaned.settings["unlisted_roads"] != "estimate":
        return
    places, unplaced = cleaned.places, np.isnan(cleaned.places.lat + cleaned.places.lon)
    if not unplaced.any():
        return
    # A road whose length is mistyped has its own error already, so it counts as listed.
    roads = cleaned.roads._replace(km=np.nan_to_num(cleaned.roads.km, nan=np.inf, posinf=np.inf))
    distances, names = Distances(places, roads, Detour(1)), np.array(places.names, dtype=object)
    table_of = np.array([table for table, _ in cleaned.place_rows])
    lacking: dict[int, list[str]] = {}
    has_centers = not cleaned.tables["capacity"].empty
    for tables in pairwise(PLACE_TABLES) if has_centers else [("supply", "demand")]:
        origins, targets = (np.flatnonzero(table_of == name) for name in tables)
        unknown = np.isnan(distances.measure(origins[:, None], targets).km)
        for own, others, gaps in ((origins, targets, unknown), (targets, origins, unknown.T)):
            lacks_legs = gaps.any(axis=1) & (has_centers | gaps.all(axis=1))
            for position in np.flatnonzero(unplaced[own] & lacks_legs):
                lacking.setdefault(own[position], []).extend(names[others[gaps[position]]])
    reported = _reported_cells(cleaned)
    for at, ends in lacking.items():
        table, row = cleaned.place_rows[at]
        if not {(table, row, "lat"), (table, row, "lon")} & reported:
            fault = Check.LEG_WITHOUT_LENGTH(
                name=names[at], other=ends[0], more_legs=len(ends) - 1, table=table
            )
            cleaned.note(fault, table, row, "lat")


def _note_too_many_forced_centers(cleaned: Cleaned) -> None:
    limit, centers = cleaned.settings["max_centers"], cleaned.tables["capacity"]
    forced = centers.index[centers["status"] == "open"]
    if limit is not None and len(forced) > limit:
        fault = Check.TOO_MANY_OPEN_CENTERS(centers=len(forced), limit=limit)
        cleaned.note(fault, "capacity", forced[int(limit)], "status")
