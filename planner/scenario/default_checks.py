"""Warn where a blank cell's default, or a rank taken for a weight, decides the plan."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.scenario.cleaning import Cleaned
from planner.scenario.messages import Check
from planner.scenario.network import by_area
from planner.scenario.schema import KG_PER_MASS_UNIT, LITRES, TABLES

LOST_ONCE_FILLED = frozenset(
    kind.code
    for kind in (
        Check.WEIGHT_ASSUMED,
        Check.UNIT_ASSUMED,
        Check.DEFAULT_ASSUMED,
        Check.VEHICLES_NOT_COUNTED,
        Check.RANK_AS_WEIGHT,
    )
)
"""The codes that cannot be found again in a scenario's own tables, whose blanks are filled in."""
ABOUT_DEFAULTS = LOST_ONCE_FILLED | {Check.NO_NEED_PER_PERSON.code, Check.NO_NEED_GIVEN.code}

_FEWEST_RANKS = 3


def warn_of_defaults(cleaned: Cleaned) -> None:
    """For tables that have no errors."""
    items, demand = cleaned.tables["items"], cleaned.tables["demand"]
    rates = zip(items["item"], items["per_person"], strict=True)
    need = np.column_stack([cleaned.need(item, per_person) for item, per_person in rates]) > 0
    needed, in_need = items.index[need.any(axis=0)], demand.index[need.any(axis=1)]
    _warn_of_weights(cleaned, needed)
    for column in ("max_loss", "max_wait_hours"):
        _warn_of_gaps(cleaned, "items", column, needed)
    if cleaned.tables["vehicles"]["load_m3"].notna().any():
        _warn_of_gaps(cleaned, "items", "m3_per_unit", needed)
    centers = cleaned.tables["capacity"]
    _warn_of_gaps(cleaned, "capacity", "rent", centers.index[centers["status"] != "closed"])
    _warn_of_weighting(cleaned, "items", "importance", needed)
    _warn_of_weighting(cleaned, "demand", "priority", in_need)
    _warn_of_blank_needs(cleaned)
    _warn_of_blank_fleets(cleaned)


def _warn_of_weights(cleaned: Cleaned, needed: pd.Index) -> None:
    items, blank = cleaned.tables["items"].loc[needed], cleaned.blank["items"].loc[needed]
    for row, item, unit in items.loc[blank["kg_per_unit"], ["item", "unit"]].itertuples():
        if blank.at[row, "unit"]:
            cleaned.note(Check.UNIT_ASSUMED(item=item), "items", row, "unit")
        elif unit.casefold() not in (*KG_PER_MASS_UNIT, *LITRES):
            cleaned.note(Check.WEIGHT_ASSUMED(item=item, unit=unit), "items", row, "kg_per_unit")


def _warn_of_gaps(cleaned: Cleaned, table: str, column: str, rows: pd.Index) -> None:
    """A column left wholly blank treats all rows alike. A gap in one sets its row apart."""
    frame, blank = cleaned.tables[table].loc[rows], cleaned.blank[table].loc[rows, column]
    given = frame.loc[~blank, column]
    for row, name, default in frame.loc[blank, [TABLES[table].key, column]].itertuples():
        if len(given) and not given.eq(default).any():
            fault = Check.DEFAULT_ASSUMED(
                name=name,
                column=column,
                default=default,
                least=given.min(),
                most=given.max(),
                varies=given.nunique() > 1,
            )
            cleaned.note(fault, table, row, column)


def _warn_of_weighting(cleaned: Cleaned, table: str, column: str, rows: pd.Index) -> None:
    frame, blank = cleaned.tables[table].loc[rows], cleaned.blank[table].loc[rows, column]
    weights = frame[column]
    if weights[~blank].max() < 1:  # a blank is meant as ordinary, and would come first
        _warn_of_gaps(cleaned, table, column, rows)
    for row, name in frame.loc[weights == 0, TABLES[table].key].items():
        cleaned.note(Check.COUNTS_FOR_NOTHING(name=name, column=column), table, row, column)
    is_ranking = sorted(weights) == list(range(1, len(weights) + 1))
    if is_ranking and len(weights) >= _FEWEST_RANKS and not blank.any():
        cleaned.note(Check.RANK_AS_WEIGHT(remark=None), table, column=column)


def _warn_of_blank_needs(cleaned: Cleaned) -> None:
    items, demand = cleaned.tables["items"], cleaned.tables["demand"]
    uses = {item: by_area(cleaned.tables, "daily_use", item) for item in items["item"]}
    blank, counted = demand[list(uses)].isna() & pd.DataFrame(uses).isna(), demand["people"] > 0
    unrated = items[items["per_person"].isna()]
    for row, item in unrated["item"].items():
        if counted.any() and blank[item].all():
            cleaned.note(Check.NO_NEED_PER_PERSON(item=item), "items", row, "per_person")
    has_rates = len(unrated) < len(items)
    if counted.any() and not has_rates and blank.all(axis=None):
        return  # the items are to blame, not each area
    unfilled = demand["people"].isna() if has_rates else demand["people"].ne(0)
    for row, name in demand.loc[blank.all(axis=1) & unfilled, "name"].items():
        cleaned.note(Check.NO_NEED_GIVEN(name=name, has_rates=has_rates), "demand", row, "name")


def _warn_of_blank_fleets(cleaned: Cleaned) -> None:
    vehicles, supply = cleaned.names("vehicles"), cleaned.tables["supply"]
    blank = cleaned.blank["supply"][vehicles]
    at_centers = cleaned.fleet("center_vehicles").any()
    for vehicle in vehicles:
        if blank[vehicle].all() and not at_centers[vehicle]:
            fault = Check.VEHICLES_NOT_COUNTED(name=vehicle, is_reserve=False)
            cleaned.note(fault, "supply", column=vehicle)
    if cleaned.settings["delivery"] == "direct" and not blank.all(axis=None):
        stranded = blank.all(axis=1) & supply[cleaned.names("items")].any(axis=1)
        for row, name in supply.loc[stranded, "name"].items():
            fault = Check.VEHICLES_NOT_COUNTED(name=name, is_reserve=True)
            cleaned.note(fault, "supply", row, vehicles[0])
