"""Read the tables whose rows are not one record each: long tables, roads and settings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from planner.importing.cells.currencies import Mention
from planner.importing.cells.units import parse_unit, split_brackets
from planner.importing.cells.values import NOT_PLAIN, CellReader, as_draft
from planner.importing.messages import FileCheck
from planner.importing.sheet import text_of
from planner.importing.tables.columns import Match
from planner.importing.tables.layout import Record
from planner.importing.tables.records import RecordReader
from planner.importing.tables.totals import Entry, is_total
from planner.importing.vocabulary import (
    FOOTNOTE,
    LONG_ITEM,
    LONG_QUANTITY,
    LONG_UNIT,
    SETTING_WORDS,
    fold,
    means_nothing,
)
from planner.scenario import SETTINGS
from planner.scenario.cells import CellError
from planner.scenario.names import match_key
from planner.text.typed_numbers import Evidence


def read_long(reader: RecordReader, choices: Mapping[str, str]) -> tuple[list[Entry], list[Match]]:
    """Rows of place, item and quantity, gathered by place; and what each item's name stood for."""
    grid, table = reader.grid, reader.grid.table
    item_at, quantity_at = reader.positions[LONG_ITEM], reader.positions.get(LONG_QUANTITY)
    labels: dict[str, Match] = {}
    entries, place, filled_down = [], None, False
    for record in grid.records:
        entry, label = reader.entry(record), reader.text(record, LONG_ITEM)
        if label and is_total(label) and not reader.matcher.recognises(label):
            continue
        if label and not entry.values.get("name") and place and "name" in reader.positions:
            entry.values["name"] = place
            if not filled_down:
                fault = FileCheck.NAME_FILLED_DOWN(name=place)
                entry.problems.append(fault.at(table, record.row, "name"))
            filled_down = True
        place = entry.values.get("name")
        if label and label not in labels:
            labels[label] = _match_label(reader, label, choices, suggest=len(labels) < 200)
            labels[label].is_cell = True
            if labels[label].state == "unknown":
                complaint = reader.matcher.complaint(labels[label], *grid.locate(record, item_at))
                reader.problems.append(complaint)
        if label and (target := labels[label].target) and quantity_at is not None:
            unit = reader.text(record, LONG_UNIT)
            unit = ("" if means_nothing(unit) else unit) or labels[label].unit
            reader.read_cell(entry, record, quantity_at, target, unit)
        elif not label and reader.text(record, LONG_QUANTITY):
            where = grid.locate(record, item_at)
            entry.problems.append(FileCheck.ITEM_NOT_NAMED().at(table, *where))
        entries.append(entry)
    listed = {match.target for match in labels.values()}
    return _gather(reader, reader.keep_records(entries), listed), list(labels.values())


def _match_label(
    reader: RecordReader, label: str, choices: Mapping[str, str], suggest: bool
) -> Match:
    matcher = reader.matcher
    if label in choices:
        return matcher.chosen(label, choices[label])
    found = matcher.find(label)
    if found and found[0] in (*matcher.goods, *matcher.fixed[1:]):
        return Match(label, *found)
    return matcher.unknown(label, {*matcher.fixed}, suggest)


def _gather(reader: RecordReader, entries: list[Entry], listed: set[str | None]) -> list[Entry]:
    places: dict[str, Entry] = {}
    first_rows: dict[tuple[str, str], int] = {}
    for entry in entries:
        name = str(entry.values.get("name") or f"\0{entry.row}")
        key = match_key(name) if name[0] != "\0" else name
        if key in places and _are_two_places(places[key], entry):
            key = f"\0{name.casefold()}"
        place = places.setdefault(key, Entry(entry.row))
        for column, value in entry.values.items():
            earlier = place.values.get(column)
            if earlier is None:
                place.values[column], first_rows[key, column] = value, entry.row
                if (entry.row, column) in reader.reported:
                    reader.reported.add((place.row, column))
            elif value is not None and column != "name" and (column in listed or value != earlier):
                at = reader.positions.get(column, reader.positions.get(LONG_QUANTITY, 0))
                fault = FileCheck.DUPLICATE_VALUE(
                    name=place.values.get("name"),
                    column=column,
                    first_row=first_rows[key, column],
                    is_quantity=column in listed,
                )
                reader.problems.append(
                    fault.at(reader.grid.table, entry.row, reader.grid.label(at))
                )
                place.values[column] = f"{text_of(earlier)[:60]} or {text_of(value)} ?"
                reader.reported.add((place.row, column))
    return list(places.values())


def _are_two_places(first: Entry, second: Entry) -> bool:
    """Names that are alike but not the same, such as Xi'an and Xian, at different positions."""
    names, lats = ([entry.values.get(c) for entry in (first, second)] for c in ("name", "lat"))
    is_spelled_otherwise = str(names[0]).casefold() != str(names[1]).casefold()
    return is_spelled_otherwise and None not in lats and lats[0] != lats[1]


def read_roads(reader: RecordReader) -> tuple[list[int], list[Sequence[Any]]]:
    """The row numbers, and the values of `reader.columns` in each. There may be very many."""
    columns, records = reader.columns, reader.grid.records
    numbers, rows, may_be_plain = [], [], "to" in columns and not reader.has_row_units
    plain_rows = zip(*map(reader.plain_column, columns), strict=True)
    for record, plain in zip(records, plain_rows, strict=False):
        row = plain if may_be_plain and NOT_PLAIN not in plain else _read_road(reader, record)
        if row is not None:
            numbers.append(record.row)
            rows.append(row)
    return numbers, rows


def _read_road(reader: RecordReader, record: Record) -> Sequence[Any] | None:
    """A road marked "-" is not listed at all, so that its length is estimated."""
    start, end, km = (reader.text(record, name) for name in ("from", "to", "km"))
    if not end and (is_total(start) or FOOTNOTE.match(start)):
        return None
    unlisted = bool(km) and means_nothing(km)
    if unlisted and start.casefold() == end.casefold():
        return None
    entry = reader.entry(record)
    reader.problems += entry.problems
    return None if unlisted else [entry.values.get(name) for name in reader.columns]


def read_settings(reader: RecordReader) -> list[Entry]:
    entries, at = [], reader.positions.get("value")
    for record in reader.grid.records:
        label = reader.text(record, "setting")
        if FOOTNOTE.match(label):
            continue
        name, unit = split_brackets(label)
        if not unit and not means_nothing(beside := reader.text(record, LONG_UNIT)):
            unit = beside
        setting = SETTINGS.get(SETTING_WORDS.get(fold(name), ""))
        entry = Entry(record.row, {"setting": setting.name if setting else label or None})
        if at is not None and setting is None:
            entry.values["value"] = text_of(record.cells[at]) or None
        elif at is not None and setting is not None:
            cell = record.cells[at]
            # A setting's small range says what its neighbours cannot: 1,300 is no detour factor.
            is_ratio = setting.kind == "number" and not setting.unit and isinstance(cell, str)
            evidence = Evidence.of_coordinates([cell]) if is_ratio else Evidence()
            cells = CellReader(setting, reader.convention, evidence)
            try:
                converts = setting.kind == "number" and parse_unit(unit).is_known
                factor = cells.factor_for(unit) if converts or (unit and setting.unit) else None
                entry.values["value"] = cells.read(cell, factor)
            except CellError as error:
                fault = error.fault.with_values(setting=setting.name)
                draft = as_draft(cell, setting)
                reader.reject(entry, record, at, "value", fault=fault, draft=draft)
            if setting.name == "currency":
                currency = Mention(text_of(cell), "settings", record.row, setting.name)
                reader.currencies.append(currency)
            for assumption in cells.assumed.values():
                entry.problems.append(assumption.at("settings", record.row, "value"))
        reader.problems += entry.problems
        entries.append(entry)
    return entries
