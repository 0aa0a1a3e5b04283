"""A scenario as a workbook that explains its own columns and reads back unchanged.

Only the guide's text and the notes are translated, so that it reads back the same in any language.
"""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from planner.exporting.spreadsheet import Field, Spreadsheet
from planner.importing.examples import FIRST_EXAMPLE, load_example
from planner.scenario import SETTINGS, TABLES, Tables, blank_tables
from planner.scenario.cells import as_text
from planner.scenario.links import folded
from planner.scenario.remembered import HEADERS, REMEMBERED
from planner.scenario.schema import FORMAT_VERSION, STARTING_SETTINGS, Column, Table
from planner.text.language import marked, tr, trc

_GUIDE_HEADING = (
    marked("How to fill in this workbook"),
    marked("Each sheet is one table. Keep the header row, and put your own rows below it."),
    marked(
        "Supply, capacity, demand, on_hand, in_transit and daily_use have a column for each item."
    ),
    marked("Supply, capacity and center_vehicles have a column for each vehicle type."),
    marked("Only items, vehicles, supply and demand must have rows."),
)


def scenario_workbook(tables: Tables) -> bytes:
    """The tables exactly as they stand, even if they have errors, and a guide to the columns."""
    book = Spreadsheet(tr("PPE Planner scenario"))
    _add_tables(book, tables)
    _add_guide(book, _GUIDE_HEADING)
    if REMEMBERED in tables and len(tables[REMEMBERED]):
        book.add_table(
            REMEMBERED, list(map(Field, HEADERS)), tables[REMEMBERED].to_numpy().tolist()
        )
    return book.to_bytes()


def template_workbook() -> bytes:
    """The guide first, then the first example for the user to type over."""
    book = Spreadsheet(tr("PPE Planner template"))
    example = marked(
        "The rows are an example to type over: Wenzhou, from Zhan, Gu, Ye and Chuang (2022), "
        "with assumed coordinates, here delivered by tours."
    )
    _add_guide(book, (*_GUIDE_HEADING, example))
    _add_tables(book, load_example(FIRST_EXAMPLE).replace(**STARTING_SETTINGS).tables)
    return book.to_bytes()


def column_guide() -> Iterator[tuple[str, str, str, str, str]]:
    """(table, column, unit, what a blank means, explanation) for every column and setting."""
    for table in TABLES.values():
        columns = SETTINGS.values() if table.name == "settings" else table.columns
        named = [(column.name, column.unit_title, column) for column in columns]
        if table.per_item is not None:
            named.append((tr("each item"), tr("the item's"), table.per_item))
        if table.per_vehicle is not None:
            named.append((tr("each vehicle"), table.per_vehicle.unit_title, table.per_vehicle))
        for name, unit, column in named:
            yield table.name, name, unit, _if_blank(column), column.explanation


def _if_blank(column: Column) -> str:
    if column.required:
        return tr("required")
    if isinstance(column.default, float | int):
        return f"{column.default:g}"
    return column.default or ""


def _add_guide(book: Spreadsheet, heading: tuple[str, ...]) -> None:
    headers = tr("Sheet"), tr("Column"), tr("Unit"), tr("Default")
    fields = [*map(Field, headers), Field(trc("of a column", "Meaning"), width=68)]
    book.add_table("Guide", fields, column_guide(), heading=[tr(line) for line in heading])


def _add_tables(book: Spreadsheet, tables: Tables) -> None:
    tables = blank_tables() | tables
    vehicles = {as_text(name) for name in tables["vehicles"].get("vehicle", ())}
    for table in TABLES.values():
        frame = _in_current_format(table, tables[table.name])
        columns = [_column(table, as_text(header), vehicles) for header in frame.columns]
        fields = [
            _field(as_text(header), column)
            for header, column in zip(frame.columns, columns, strict=True)
        ]
        sheet = book.add_table(table.name, fields, frame.to_numpy(dtype=object).tolist())
        for position, column in enumerate(columns):
            if column is not None and column.choices:
                choices = {"validate": "list", "source": list(column.choices)}
                sheet.data_validation(1, position, len(frame) + 1000, position, choices)


def _in_current_format(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """A draft of an earlier format gains the columns added since, blank, and the new number."""
    if table.name != "settings":
        present = set(map(folded, frame.columns))
        added = [c.name for c in table.columns if c.since > 1 and c.name not in present]
        return frame.assign(**dict.fromkeys(added))
    if "setting" in frame:
        frame = frame.loc[[folded(name) != "format_version" for name in frame["setting"]]]
    version = pd.DataFrame({"setting": ["format_version"], "value": [FORMAT_VERSION]})
    return pd.concat([frame.astype(object), version], ignore_index=True)


def _column(table: Table, header: str, vehicles: set[str]) -> Column | None:
    pattern = table.per_vehicle if header in vehicles else table.per_item
    return next((column for column in table.columns if column.name == header), pattern)


def _field(header: str, column: Column | None) -> Field:
    if column is None:
        return Field(header)
    is_name = column.kind == "text" and header != "value"
    name = column.title or header
    if column.unit:
        name = tr("{name} ({unit})", name=name, unit=column.unit_title)
    note = tr("{name}: {explanation}", name=name, explanation=column.explanation)
    return Field(header, "@" if is_name else "General", note)
