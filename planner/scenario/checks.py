"""The checks that span tables: size, roads, coordinates and forced centers."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from planner.scenario.cleaning import Cleaned
from planner.scenario.distances import measure_legs
from planner.scenario.messages import Check
from planner.scenario.problems import nearest_name
from planner.scenario.schema import PLACE_TABLES

MAX_ROWS = {"items": 50, "vehicles": 20, "supply": 500, "capacity": 500, "demand": 5000}
# Reserves x centers x areas x vehicle types x items: what one round of route pricing visits.
MAX_COMBINATIONS = 250_000_000
_MAX_SUGGESTIONS = 50


def check_across_tables(cleaned: Cleaned) -> None:
    if _note_too_large(cleaned):
        return
    _note_half_coordinates(cleaned)
    _note_unknown_places(cleaned)
    _note_unknown_centers(cleaned)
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
    places = {name.casefold(): name for table in PLACE_TABLES for name in cleaned.names(table)}
    mentions: dict[str, list[tuple[Any, str]]] = {}
    for column in ("from", "to"):
        for row, name in cleaned.tables["distances"][column].dropna().items():
            if name.casefold() not in places:
                mentions.setdefault(name, []).append((row, column))
    for count, (name, cells) in enumerate(mentions.items()):
        nearest = nearest_name(name, places.values()) if count < _MAX_SUGGESTIONS else None
        fault = Check.UNKNOWN_PLACE(name=name, rows=len(cells), nearest=nearest)
        cleaned.note(fault, "distances", *min(cells))


def _note_unknown_centers(cleaned: Cleaned) -> None:
    centers, named = cleaned.names("capacity"), cleaned.tables["center_vehicles"]["name"].dropna()
    for count, (row, name) in enumerate(named[~named.isin(centers)].items()):
        nearest = nearest_name(name, centers) if count < _MAX_SUGGESTIONS else None
        fault = Check.UNKNOWN_CENTER(name=name, nearest=nearest)
        cleaned.note(fault, "center_vehicles", row, "name")


def _note_conflicting_roads(cleaned: Cleaned) -> None:
    roads = cleaned.tables["distances"].dropna(subset=["from", "to", "km"])
    seen: dict[tuple[str, str], tuple[int, Any, float]] = {}
    for row, start, end, km, hours in roads.itertuples():
        ends = start.casefold(), end.casefold()
        first_row, first_km, first_hours = seen.setdefault(ends, (row, km, hours))
        if km != first_km:
            fault = Check.CONFLICTING_ROADS(start=start, end=end, first_row=first_row)
            cleaned.note(fault, "distances", row, "km")
        elif abs(hours - first_hours) > 0:  # not so for a mistyped time, which has its own error
            fault = Check.CONFLICTING_HOURS(start=start, end=end, first_row=first_row)
            cleaned.note(fault, "distances", row, "hours")


def _note_legs_without_length(cleaned: Cleaned) -> None:
    """Direct delivery needs every leg through a center; with no centers, one leg for each place.

    Any other leg without a length just cannot be driven: see `reach`.
    """
    if cleaned.settings["delivery"] != "direct" or cleaned.settings["unlisted_roads"] != "estimate":
        return
    # A road whose length is mistyped has its own error already, so it counts as listed.
    roads = cleaned.tables["distances"].dropna(subset=["from", "to"]).assign(km=0.0)
    reported = _reported_cells(cleaned)
    lacking: dict[tuple[str, int], list[str]] = {}
    has_centers = not cleaned.tables["capacity"].empty
    for tables in pairwise(PLACE_TABLES) if has_centers else [("supply", "demand")]:
        origins, targets = (_distinct_places(cleaned.tables[name]) for name in tables)
        unknown = np.isnan(measure_legs(origins, targets, roads, 1.0).km)
        for table, places, others, gaps in (
            (tables[0], origins, targets, unknown),
            (tables[1], targets, origins, unknown.T),
        ):
            unplaced = places[["lat", "lon"]].isna().any(axis=1).to_numpy()
            other_names = others["name"].to_numpy()
            lacks_legs = gaps.any(axis=1) & (has_centers | gaps.all(axis=1))
            for position in np.flatnonzero(unplaced & lacks_legs):
                ends = lacking.setdefault((table, places.index[position]), [])
                ends.extend(other_names[gaps[position]])
    for (table, row), ends in lacking.items():
        if {(table, row, "lat"), (table, row, "lon")} & reported:
            continue
        name = cleaned.tables[table].loc[[row], "name"].iloc[0]
        fault = Check.LEG_WITHOUT_LENGTH(
            name=name, other=ends[0], more_legs=len(ends) - 1, table=table
        )
        cleaned.note(fault, table, row, "lat")


def _distinct_places(places: pd.DataFrame) -> pd.DataFrame:
    named = places[places["name"].notna()]
    return named[~named["name"].map(str.casefold).duplicated()]


def _note_too_many_forced_centers(cleaned: Cleaned) -> None:
    limit, centers = cleaned.settings["max_centers"], cleaned.tables["capacity"]
    forced = centers.index[centers["status"] == "open"]
    if limit is not None and len(forced) > limit:
        fault = Check.TOO_MANY_OPEN_CENTERS(centers=len(forced), limit=limit)
        cleaned.note(fault, "capacity", forced[int(limit)], "status")
