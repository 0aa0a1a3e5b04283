"""Turn tables as typed into tables with known columns and types, noting every fault."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from planner.scenario.cells import CellError, as_text, is_blank, parse_cell, parse_cells
from planner.scenario.closures import read_closures
from planner.scenario.distances import Roads
from planner.scenario.faults import Fault
from planner.scenario.messages import Check
from planner.scenario.names import Names, alike_pairs
from planner.scenario.network import need_of
from planner.scenario.places import Places
from planner.scenario.problems import Problem, nearest_name
from planner.scenario.remembered import REMEMBERED
from planner.scenario.schema import (
    FORMAT_VERSION,
    KG_PER_MASS_UNIT,
    PLACE_TABLES,
    SETTINGS,
    TABLES,
    Column,
    Table,
    Tables,
)
from planner.scenario.stamps import Stamps, is_measured, without_overruled


@dataclass
class Cleaned:
    """Typed tables, each indexed by the row numbers that the user sees. Bad cells are blank."""

    tables: Tables = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    blank: Tables = field(default_factory=dict)  # which cells were; not kept for distances
    setting_rows: dict[str, int] = field(default_factory=dict)

    def note(self, fault: Fault, table: str, row: Any = None, column: str | None = None) -> None:
        self.problems.append(fault.at(table, None if row is None else int(row), column))

    def names(self, table: str) -> list[str]:
        """The table's distinct row names, in order."""
        return list(dict.fromkeys(self.tables[table][TABLES[table].key].dropna()))

    def fleet(self, table: str) -> pd.DataFrame:
        """The table's column for each vehicle type. Only for tables that have no errors."""
        return self.tables[table][self.names("vehicles")]

    def need(self, item: str, per_person: float) -> pd.Series:
        return need_of(self.tables, self.settings["cover_days"], item, per_person)

    @cached_property
    def places(self) -> Places:
        """The named rows of the tables of places, less duplicates."""
        return Places(list(self._distinct_places.values()))

    @cached_property
    def place_rows(self) -> list[tuple[str, int]]:
        """The table and row of each of `places`."""
        return [(name, row) for name, rows in self._distinct_places.items() for row in rows.index]

    @cached_property
    def roads(self) -> Roads:
        return Roads.of(self.tables["distances"], self.places)

    @cached_property
    def stamps(self) -> Stamps:
        return Stamps(self.places, self.tables["distances"], self.settings["closed_stretches"])

    def road_at(self, position: int) -> tuple[int, str, str]:
        """The row of a road in distances, and its ends as spelled there."""
        roads = self.tables["distances"]
        return roads.index[position], roads["from"].iloc[position], roads["to"].iloc[position]

    @cached_property
    def _distinct_places(self) -> Tables:
        named = {name: self.tables[name].dropna(subset=["name"]) for name in PLACE_TABLES}
        return {
            name: rows[~rows["name"].map(str.casefold).duplicated()] for name, rows in named.items()
        }


def clean(
    tables: Mapping[str, pd.DataFrame], row_numbers: Mapping[str, Sequence[int]] | None = None
) -> Cleaned:
    cleaned = Cleaned()
    for name in tables:
        if name not in TABLES and name != REMEMBERED:
            cleaned.note(Check.UNKNOWN_TABLE(tables=list(TABLES)), name)
    for table in TABLES.values():
        typed = tables.get(table.name)
        if typed is None:
            typed = pd.DataFrame()
        rows = (row_numbers or {}).get(table.name, range(1, len(typed) + 1))
        _clean_table(cleaned, table, typed.set_axis(list(rows)), missing=table.name not in tables)
    return cleaned


def _clean_table(cleaned: Cleaned, table: Table, typed: pd.DataFrame, missing: bool) -> None:
    typed = typed.astype(object)
    typed = _without_blank_rows(typed)
    if table.required and not len(typed):
        required = [column.name for column in table.columns if column.required]
        fault = (
            Check.MISSING_TABLE(columns=required)
            if missing
            else Check.EMPTY_TABLE(table=table.name)
        )
        cleaned.note(fault, table.name)
    columns = _columns_of(cleaned, table)
    cells = _match_headers(cleaned, table, typed, columns)
    if table.name != "distances":
        blank = {
            c.name: list(map(is_blank, cells.get(c.name, [None] * len(typed)))) for c in columns
        }
        cleaned.blank[table.name] = pd.DataFrame(blank, index=typed.index, dtype=bool)
    if table.name == "items":
        cells["kg_per_unit"] = _weights_from_units(cells, len(typed))
    frame = pd.DataFrame(
        {
            column.name: _parse_column(cleaned, table, column, cells.get(column.name), typed.index)
            for column in columns
        }
    ).set_axis(typed.index)
    cleaned.tables[table.name] = frame
    if table.name == "settings":
        _clean_settings(cleaned, frame, cells.get("value", [None] * len(frame)))
    if table.about and len(frame):
        _respell(frame, [table.key], Names(cleaned.names(table.about)).find)
    if table.name == "distances":
        # Other differences stay as typed: two spellings of one road must not become a conflict.
        places = {name.casefold(): name for kind in PLACE_TABLES for name in cleaned.names(kind)}
        _respell(frame, ["from", "to"], lambda name: places.get(name.casefold()))
        cleaned.tables[table.name] = without_overruled(frame)
    elif table.name == "promises":
        _respell(frame, ["item"], Names(cleaned.names("items")).find)
    else:
        _note_duplicates(cleaned, table, frame)
    if table.name in ("items", "vehicles"):
        _note_reserved_names(cleaned, table, frame)


def _without_blank_rows(typed: pd.DataFrame) -> pd.DataFrame:
    blank = np.ones(len(typed), dtype=bool)
    for position in range(typed.shape[1]):
        blank[blank] = list(map(is_blank, typed.iloc[:, position].to_numpy()[blank]))
    return typed[~blank]


def _columns_of(cleaned: Cleaned, table: Table) -> list[Column]:
    columns = {column.name.casefold(): column for column in table.columns}
    for pattern, source in ((table.per_item, "items"), (table.per_vehicle, "vehicles")):
        if pattern is not None:
            for name in cleaned.names(source):
                columns.setdefault(name.casefold(), replace(pattern, name=name, label=name))
    return list(columns.values())


def _match_headers(
    cleaned: Cleaned, table: Table, typed: pd.DataFrame, columns: list[Column]
) -> dict[str, list[Any]]:
    known = {column.name.casefold(): column.name for column in columns}
    goods = Names(column.name for column in columns[len(table.columns) :])
    cells: dict[str, list[Any]] = {}
    for position, header in enumerate(map(as_text, typed.columns)):
        values = typed.iloc[:, position].tolist()
        name = known.get(header.casefold())
        if name is None and not all(map(is_blank, values)):
            name = goods.find(header)
        if name in cells:
            cleaned.note(Check.DUPLICATE_COLUMN(other=None), table.name, column=header)
        elif name is not None:
            cells[name] = values
        elif not all(map(is_blank, values)):
            nearest = nearest_name(header, known.values())
            fault = Check.UNKNOWN_COLUMN(
                name=header, nearest=nearest, lists=table.lists, in_file=False
            )
            cleaned.note(fault, table.name, column=header)
    for column in columns:
        is_needed = column.required or table.name == "settings"  # whose values may be blank
        if is_needed and column.name not in cells and len(typed):
            cleaned.note(Check.MISSING_COLUMN(meaning=column.help), table.name, column=column.name)
    return cells


def _weights_from_units(cells: dict[str, list[Any]], count: int) -> list[Any]:
    """A tonne with no stated weight weighs 1,000 kg, not the default 1 kg."""
    blank = [None] * count
    return [
        KG_PER_MASS_UNIT.get(as_text(unit).casefold()) if is_blank(weight) else weight
        for unit, weight in zip(
            cells.get("unit", blank), cells.get("kg_per_unit", blank), strict=True
        )
    ]


def _parse_column(
    cleaned: Cleaned, table: Table, column: Column, cells: list[Any] | None, rows: pd.Index
) -> pd.Series:
    values, faults = parse_cells(cells, column) if cells else ([column.default] * len(rows), {})
    for position, fault in faults.items():
        cleaned.note(fault, table.name, rows[position], column.name)
    return pd.Series(values, dtype=float if column.kind in ("number", "whole") else object)


def _clean_settings(cleaned: Cleaned, frame: pd.DataFrame, values: list[Any]) -> None:
    cleaned.settings = {name: setting.default for name, setting in SETTINGS.items()}
    has_no_centers = cleaned.tables["capacity"].empty
    if is_measured(cleaned.tables["distances"]).any():
        cleaned.settings["unlisted_roads"] = "closed"  # or an estimate could beat a real road
    for row, name, value in zip(frame.index, frame["setting"], values, strict=True):
        if name is None:
            continue
        setting = SETTINGS.get(name.casefold())
        if setting is None:
            nearest = nearest_name(name, SETTINGS)
            fault = Check.UNKNOWN_SETTING(name=name, nearest=nearest, settings=list(SETTINGS))
            cleaned.note(fault, "settings", row, "setting")
            continue
        cleaned.setting_rows[setting.name] = row
        if is_blank(value):
            continue
        try:
            parsed = cleaned.settings[setting.name] = parse_cell(value, setting)
        except CellError as error:
            cleaned.note(error.fault.with_values(setting=setting.name), "settings", row, "value")
            continue
        if (
            setting.name == "format_version"
            and isinstance(parsed, float)
            and parsed > FORMAT_VERSION
        ):
            fault = Check.NEWER_FORMAT(version=parsed, newest=FORMAT_VERSION)
            cleaned.note(fault, "settings", row, "value")
        refuses_bypass = setting.name == "bypass_centers" and parsed == "no"
        if refuses_bypass and has_no_centers:
            cleaned.note(Check.BYPASS_FORCED(), "settings", row, "value")
    try:
        read_closures(cleaned.settings["closed_stretches"])
    except ValueError as entry:
        fault = Check.NOT_A_CLOSURE(cell=str(entry), setting="closed_stretches")
        cleaned.note(fault, "settings", cleaned.setting_rows["closed_stretches"], "value")
        cleaned.settings["closed_stretches"] = ""
    cleaned.settings["format_version"] = FORMAT_VERSION  # what an earlier one lacked is filled in
    if has_no_centers:
        cleaned.settings["bypass_centers"] = "yes"


def _respell(frame: pd.DataFrame, columns: list[str], find: Callable[[str], str | None]) -> None:
    """Name the places as their own tables do."""
    for column in columns:
        codes, names = pd.factorize(frame[column].to_numpy(object))
        spellings = np.array([*(find(name) or name for name in names), None], dtype=object)
        frame[column] = pd.Series(spellings[codes], index=frame.index, dtype=object)


def _note_duplicates(cleaned: Cleaned, table: Table, frame: pd.DataFrame) -> None:
    first_rows: dict[str, Any] = {}
    for row, name in frame[table.key].dropna().items():
        if name.casefold() in first_rows:
            fault = Check.DUPLICATE_NAME(name=name, first_row=first_rows[name.casefold()])
            cleaned.note(fault, table.name, row, table.key)
        first_rows.setdefault(name.casefold(), row)
    # Only a warning: Xi'an and Xian can be two places, and stored scenarios may have both.
    for name, other in alike_pairs(cleaned.names(table.name)):
        fault = Check.ALIKE_NAMES(
            name=name, other=other, first_row=first_rows[other.casefold()], table=table.name
        )
        if table.name in ("items", "vehicles", *PLACE_TABLES):
            cleaned.note(fault, table.name, first_rows[name.casefold()], table.key)


def _note_reserved_names(cleaned: Cleaned, table: Table, frame: pd.DataFrame) -> None:
    """Items and vehicles become columns of the place tables, so their names must be free there."""
    taken = {column.name for name in PLACE_TABLES for column in TABLES[name].columns}
    if table.name == "vehicles":
        taken |= {name.casefold() for name in cleaned.names("items")}
    for row, name in frame[table.key].dropna().items():
        if name.casefold() in taken:
            fault = Check.RESERVED_NAME(name=name, table=table.name)
            cleaned.note(fault, table.name, row, table.key)
