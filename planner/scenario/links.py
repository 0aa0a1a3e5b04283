"""Carry a rename or a removal to the other tables that use the name."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from planner.scenario.cells import as_text, is_blank
from planner.scenario.names import match_key, name_keys
from planner.scenario.schema import PLACE_TABLES, REFERENCES, TABLES, Tables


def folded(cell: Any) -> str:
    """A name as the checks compare it."""
    return "" if is_blank(cell) else as_text(cell).casefold()


def names_in(tables: Tables, table: str) -> list[str]:
    """The table's row names, with "" for a blank one."""
    cells = tables[table].get(TABLES[table].key, [None] * len(tables[table]))
    return ["" if is_blank(cell) else as_text(cell) for cell in cells]


def reserved_names(tables: Tables, table: str) -> set[str]:
    """Items and vehicles head columns of the place tables, so they cannot take another's name."""
    if table not in ("items", "vehicles"):
        return set()
    fixed = {column.name for name in PLACE_TABLES for column in TABLES[name].columns}
    return fixed | _folded_names(tables, ["vehicles" if table == "items" else "items"])


def carry(tables: Tables, table: str, old: str, new: str | None) -> Tables:
    """Follow the rename of `old` to `new` that `table` already holds; None is its removal."""
    tables = tables | {
        user: _carry_to_rows(tables[user], column, old, new)
        for user, column, source in REFERENCES
        if source == table and user in tables
    }
    if TABLES[table].about:
        return tables
    if table in PLACE_TABLES:
        return tables | {"distances": _carry_to_roads(tables, table, old, new)}
    if folded(old) in reserved_names(tables, table):
        return tables
    users = [name for name in TABLES if name in tables and table in TABLES[name].lists]
    return tables | {name: _carry_to_columns(tables[name], old, new) for name in users}


def _carry_to_columns(places: pd.DataFrame, old: str, new: str | None) -> pd.DataFrame:
    headers = [header for header in places.columns if folded(header) == folded(old)]
    if new is None:
        return places.drop(columns=headers)
    in_the_way = [
        header
        for header in places.columns
        if folded(header) == folded(new) != folded(old) and places[header].isna().all(axis=None)
    ]
    return places.drop(columns=in_the_way).rename(columns=dict.fromkeys(headers, new))


def _carry_to_rows(rows: pd.DataFrame, column: str, old: str, new: str | None) -> pd.DataFrame:
    if column not in rows:
        return rows
    names = [folded(name) for name in rows[column]]
    key = str if folded(old) in names else match_key
    named = np.array([key(name) == key(folded(old)) for name in names], dtype=bool)
    if new is None:
        return rows[~named].reset_index(drop=True)
    return rows.assign(**{column: rows[column].astype(object).mask(named, new)})


def _carry_to_roads(tables: Tables, table: str, old: str, new: str | None) -> pd.DataFrame:
    """A town can be a reserve, a center and an area at once. Its other roles keep their roads."""
    roads = tables["distances"]
    if not {"from", "to"} <= set(roads.columns):
        return roads
    before = {other: names_in(tables, other) for other in PLACE_TABLES}
    before[table] = [old, *(name for name in before[table] if name != new)]
    key = name_keys(before.values())
    other_roles = {key(name) for other in PLACE_TABLES if other != table for name in before[other]}
    is_shared = key(old) in other_roles and key(new or "") != key(old)
    rows, meets_itself = [], False
    for road in roads.to_dict("records"):
        ends = [end for end in ("from", "to") if key(folded(road[end])) == key(old)]
        meets_itself |= len(ends) == 2
        if is_shared or not ends:
            rows.append(road)
        if ends and new is not None:
            rows.append(road | dict.fromkeys(ends[:1] if is_shared else ends, new))
    if is_shared and new is not None and not meets_itself:
        # Places of one name are 0 km apart without a row; under two names they need one.
        rows.append({"from": new, "to": old, "km": 0})
    return pd.DataFrame(rows, columns=roads.columns, dtype=object)


def _folded_names(tables: Tables, of: Iterable[str]) -> set[str]:
    return {name.casefold() for table in of for name in names_in(tables, table) if name}
