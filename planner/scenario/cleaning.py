"""Turn tables as typed into tables with known columns and types, noting every fault."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from planner.scenario.cells import CellError, as_text, is_blank, parse_cell
from planner.scenario.problems import Problem, nearest_name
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


@dataclass
class Cleaned:
    """Typed tables, each indexed by the row numbers that the user sees. Bad cells are blank."""

    tables: Tables = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def note(
        self,
        table: str | None,
        row: Any,
        column: str | None,
        message: str,
        fix: str,
        severity: Literal["error", "warning"] = "error",
    ) -> None:
        row_number = None if row is None else int(row)
        self.problems.append(Problem(table, row_number, column, message, fix, severity))

    def names(self, table: str) -> list[str]:
        """The table's distinct row names, in order."""
        return list(dict.fromkeys(self.tables[table][TABLES[table].key].dropna()))


def clean(
    tables: Mapping[str, pd.DataFrame], row_numbers: Mapping[str, Sequence[int]] | None = None
) -> Cleaned:
    cleaned = Cleaned()
    for name in tables:
        if name not in TABLES:
            cleaned.note(name, None, None, "This is not a table.", f"Use {', '.join(TABLES)}.")
    for table in TABLES.values():
        typed = tables.get(table.name)
        if typed is None:
            typed = pd.DataFrame()
        rows = (row_numbers or {}).get(table.name, range(1, len(typed) + 1))
        _clean_table(cleaned, table, typed.set_axis(list(rows)), missing=table.name not in tables)
    return cleaned


def _clean_table(cleaned: Cleaned, table: Table, typed: pd.DataFrame, missing: bool) -> None:
    typed = typed.astype(object)
    if len(typed):
        typed = typed[~typed.map(is_blank).all(axis=1)]
    if table.required and not len(typed):
        required = ", ".join(column.name for column in table.columns if column.required)
        message, fix = (
            ("This table is missing.", f"Add it, with at least the columns: {required}.")
            if missing
            else ("This table has no rows.", f"Add at least one {table.row_noun}.")
        )
        cleaned.note(table.name, None, None, message, fix)
    columns = _columns_of(cleaned, table)
    cells = _match_headers(cleaned, table, typed, columns)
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
    if table.name == "distances":
        _respell_places(cleaned, frame)
    else:
        _note_duplicates(cleaned, table, frame)
    if table.name in ("items", "vehicles"):
        _note_reserved_names(cleaned, table, frame)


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
    cells: dict[str, list[Any]] = {}
    for position, header in enumerate(map(as_text, typed.columns)):
        values = typed.iloc[:, position].tolist()
        name = known.get(header.casefold())
        if name in cells:
            cleaned.note(
                table.name, None, header, "This column appears twice.", "Keep one of the two."
            )
        elif name is not None:
            cells[name] = values
        elif not all(map(is_blank, values)):
            nearest = nearest_name(header, known.values())
            hint = f'Did you mean "{nearest}"? ' if nearest else ""
            lists = "items or vehicles" if table.per_vehicle else "items"
            extra = f", list it in the {lists} table," if table.per_item else ""
            fix = f"{hint}Rename the column{extra} or remove it."
            cleaned.note(table.name, None, header, f'"{header}" is not a known column.', fix)
    for column in columns:
        if column.required and column.name not in cells and len(typed):
            cleaned.note(
                table.name, None, column.name, "This column is missing.", f"Add it. {column.help}"
            )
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
    values: list[Any] = [column.default] * len(rows)
    for position, cell in enumerate(cells or ()):
        try:
            values[position] = parse_cell(cell, column)
        except CellError as error:
            values[position] = None
            cleaned.note(table.name, rows[position], column.name, error.message, error.fix)
    return pd.Series(values, dtype=float if column.kind in ("number", "whole") else object)


def _clean_settings(cleaned: Cleaned, frame: pd.DataFrame, values: list[Any]) -> None:
    cleaned.settings = {name: setting.default for name, setting in SETTINGS.items()}
    for row, name, value in zip(frame.index, frame["setting"], values, strict=True):
        if name is None:
            continue
        setting = SETTINGS.get(name.casefold())
        if setting is None:
            nearest = nearest_name(name, SETTINGS)
            fix = f'Did you mean "{nearest}"?' if nearest else f"Use {', '.join(SETTINGS)}."
            cleaned.note("settings", row, "setting", f'"{name}" is not a setting.', fix)
            continue
        try:
            parsed = cleaned.settings[setting.name] = parse_cell(value, setting)
        except CellError as error:
            cleaned.note("settings", row, "value", f"{setting.name}: {error.message}", error.fix)
            continue
        if (
            setting.name == "format_version"
            and isinstance(parsed, float)
            and parsed > FORMAT_VERSION
        ):
            cleaned.note(
                "settings", row, "value",
                f"format_version {parsed:g} is from a newer release of PPE Planner.",
                f"Update PPE Planner: this release reads up to version {FORMAT_VERSION}.",
            )  # fmt: skip


def _respell_places(cleaned: Cleaned, roads: pd.DataFrame) -> None:
    """Roads name their ends as the tables of places do, whatever the letter case."""
    places = {name.casefold(): name for table in PLACE_TABLES for name in cleaned.names(table)}
    for end in ("from", "to"):
        names = [name and places.get(name.casefold(), name) for name in roads[end]]
        roads[end] = pd.Series(names, index=roads.index, dtype=object)


def _note_duplicates(cleaned: Cleaned, table: Table, frame: pd.DataFrame) -> None:
    first_rows: dict[str, Any] = {}
    for row, name in frame[table.key].dropna().items():
        if name.casefold() in first_rows:
            message = f'Duplicate name: "{name}" is also in row {first_rows[name.casefold()]}.'
            cleaned.note(table.name, row, table.key, message, "Rename one, or merge the rows.")
        first_rows.setdefault(name.casefold(), row)


def _note_reserved_names(cleaned: Cleaned, table: Table, frame: pd.DataFrame) -> None:
    """Items and vehicles become columns of the place tables, so their names must be free there."""
    taken = {column.name for name in PLACE_TABLES for column in TABLES[name].columns}
    if table.name == "vehicles":
        taken |= {name.casefold() for name in cleaned.names("items")}
    for row, name in frame[table.key].dropna().items():
        if name.casefold() in taken:
            message = f'"{name}" is already the name of another column in the tables of places.'
            cleaned.note(table.name, row, table.key, message, f"Rename this {table.row_noun}.")
