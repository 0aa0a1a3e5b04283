"""Apply the editor's changes to one table. A wrong value is kept, for the checks to report."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from planner.scenario.cells import as_text, is_blank, is_default
from planner.scenario.links import carry, folded, names_in, reserved_names
from planner.scenario.schema import TABLES, Column, Tables
from planner.text.formatting import in_full, with_unit
from planner.text.language import marked, tr
from planner.text.typed_numbers import degrees, typed_number

Cells = Mapping[int, Any]
"""One row's new values, by the position of their columns."""

_STRAY_HELP = marked("Not an item, a vehicle or a column of this table.")


def columns_of(tables: Tables, table: str) -> list[Column]:
    """The fixed columns, one for each item and vehicle, then any stray ones that hold values."""
    schema, frame = TABLES[table], tables[table]
    columns = {column.name: column for column in schema.columns}
    if schema.per_item:
        units = tables["items"].get("unit", [None] * len(tables["items"]))
        for name, unit in zip(names_in(tables, "items"), units, strict=True):
            unit = "kg" if is_blank(unit) else str(unit)
            column = replace(schema.per_item, name=name, label=name, unit=unit)
            columns.setdefault(name.casefold(), column)
    if schema.per_vehicle:
        for name in names_in(tables, "vehicles"):
            columns.setdefault(name.casefold(), replace(schema.per_vehicle, name=name, label=name))
    columns.pop("", None)
    present = _positions(frame)
    strays = [
        Column(str(header), str(header), "km", _STRAY_HELP, stray=True)
        for position, header in enumerate(frame.columns)
        if (folded(header) not in columns or present[folded(header)] != position)
        and frame.iloc[:, position].notna().any()
    ]
    return [*columns.values(), *strays]


def heading(column: Column) -> str:
    return with_unit(column.title, column.unit_title)


def typed_value(cell: Any, column: Column) -> Any:
    """The cell as a number if its column wants one. "27,5" is 27.5 in any language."""
    if is_blank(cell):
        return None
    if column.kind in ("text", "choice") or not isinstance(cell, str):
        return cell
    is_angle = column.name in ("lat", "lon")
    number = degrees(cell, column.name) if is_angle else typed_number(cell)
    return number if number is not None and math.isfinite(number) else cell


def shown_value(cell: Any, column: Column) -> str | None:
    if is_blank(cell):
        return None
    return as_text(cell) if column.kind == "text" or isinstance(cell, str) else in_full(cell)


def name_objection(tables: Tables, table: str, name: str, row: int | None = None) -> str | None:
    """Why a new row, or the one at `row`, cannot have this name."""
    if not folded(name):
        return tr("Type a name.")
    if folded(name) in reserved_names(tables, table):
        return tr(
            '"{name}" already heads a column in the tables of places. Choose another name.',
            name=name,
        )
    for position, taken in enumerate(names_in(tables, table)):
        if position != row and folded(taken) == folded(name):
            return tr(
                '"{name}" is already in row {row}. Choose another name.',
                name=taken,
                row=position + 1,
            )
    return None


class TableEdit:
    """A table as it was opened, to which `apply` brings all the edits made since.

    Each row remembers the name by which other tables know it, so a name that is cleared and then
    typed anew is still a rename.
    """

    def __init__(self, tables: Tables, table: str) -> None:
        self.tables, self.table = tables, table
        self.columns = columns_of(tables, table)
        self.rows = _laid_out(tables[table], self.columns)
        self._known_as = dict(enumerate(names_in(tables, table)))
        present = _positions(tables[table])
        self._unheard_of = [c.name for c in self.columns if c.since > 1 and c.name not in present]

    def apply(
        self,
        edited: Mapping[int, Cells] | None = None,
        added: Sequence[Cells] = (),
        deleted: Collection[int] = (),
    ) -> Tables:
        edited, deleted = edited or {}, set(deleted)
        kept = {
            position: self._filled(row, edited.get(position, {}))
            for position, row in enumerate(self.rows)
            if position not in deleted
        }
        rows = [*kept.values(), *(self._filled([None] * len(self.columns), new) for new in added)]
        frame = pd.DataFrame(rows, columns=[column.name for column in self.columns], dtype=object)
        # Or an edit that is typed back again would leave a table of an earlier format changed.
        frame = frame.drop(columns=[name for name in self._unheard_of if frame[name].isna().all()])
        self.tables = self.tables | {self.table: frame}
        if TABLES[self.table].named_by == 1:
            self._carry_names(kept)
        return self.tables

    def unused_tours_columns(self) -> list[Column]:
        """Those in which no row says more than the default."""
        return [
            column
            for position, column in enumerate(self.columns)
            if column.tours_only and all(is_default(row[position], column) for row in self.rows)
        ]

    def _filled(self, row: list[Any], cells: Cells) -> list[Any]:
        return [
            typed_value(cells[position], column) if position in cells else row[position]
            for position, column in enumerate(self.columns)
        ]

    def _carry_names(self, kept: Mapping[int, list[Any]]) -> None:
        names = names_in(self.tables, self.table)
        counts = Counter(map(folded, names))
        unusable = reserved_names(self.tables, self.table) | {""}
        before = set(map(folded, self._known_as.values()))
        for position in self._known_as.keys() - kept.keys():
            old = self._known_as.pop(position)
            if old and folded(old) not in counts:
                self.tables = carry(self.tables, self.table, old, None)
        renamed = {
            position: name
            for position, name in zip(kept, names, strict=False)
            if name != self._known_as[position]
            and counts[folded(name)] == 1
            and folded(name) not in unusable
        }
        # Whole rows pasted over others are other places, and must not inherit their roads.
        replaced = len(renamed) > 1 and any(kept[p][1:] != self.rows[p][1:] for p in renamed)
        for position, new in renamed.items():
            old, self._known_as[position] = self._known_as[position], new
            reordered = folded(old) != folded(new) and (
                folded(old) in counts or folded(new) in before
            )
            if old and not replaced and not reordered:
                self.tables = carry(self.tables, self.table, old, new)


def with_cells(tables: Tables, table: str, rows: Mapping[str, Mapping[str, Any]]) -> Tables:
    """Set cells by their row's name and their column. A name that is not there is a new row."""
    edit = TableEdit(tables, table)
    columns = {folded(column.name): at for at, column in enumerate(edit.columns)}
    positions = {folded(name): at for at, name in enumerate(names_in(tables, table))}
    edited, added = {}, []
    for name, values in rows.items():
        cells = {columns[folded(column)]: value for column, value in values.items()}
        if folded(name) in positions:
            edited[positions[folded(name)]] = cells
        else:
            added.append(cells | {0: name})
    return edit.apply(edited, added)


def resolve_stray(tables: Tables, table: str, stray: str, target: str | None) -> Tables:
    """Move a stray column's values into the column `target`, or drop them."""
    columns = columns_of(tables, table)
    source = next(p for p, column in enumerate(columns) if column.stray and column.name == stray)
    rows = _laid_out(tables[table], columns)
    names = [column.name for column in columns]
    for row in rows:
        if target is not None and row[source] is not None:
            row[names.index(target)] = row[source]
        del row[source]
    del names[source]
    return tables | {table: pd.DataFrame(rows, columns=names, dtype=object)}


def _positions(frame: pd.DataFrame) -> dict[str, int]:
    """Where each header first stands."""
    return {folded(header): p for p, header in reversed(list(enumerate(frame.columns)))}


def _laid_out(frame: pd.DataFrame, columns: Sequence[Column]) -> list[list[Any]]:
    """The frame's cells under `columns`. A repeated header's later columns are strays."""
    unused = dict(enumerate(map(folded, frame.columns)))
    sources = []
    for column in columns:
        source = next((p for p, header in unused.items() if header == folded(column.name)), None)
        sources.append(source)
        unused.pop(-1 if source is None else source, None)
    return [
        [None if source is None or is_blank(row[source]) else row[source] for source in sources]
        for row in frame.to_numpy(dtype=object).tolist()
    ]
