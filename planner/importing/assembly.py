"""Run the reader's steps in order, from a file's sheets to the scenario's tables."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from planner.importing.cells.currencies import Mention, differing_currencies
from planner.importing.formats.sources import Sources
from planner.importing.messages import FileCheck
from planner.importing.outcome import Choices, Reading
from planner.importing.sheet import Sheet, text_of
from planner.importing.tables import shapes
from planner.importing.tables.assigning import assign_sheets, unread_sheets
from planner.importing.tables.columns import NEW_ITEM, Match, Matcher, match_columns, new_item
from planner.importing.tables.layout import Grid, find_grid, is_number
from planner.importing.tables.matrices import is_matrix, unfold_matrix
from planner.importing.tables.reading import (
    Located,
    context_of,
    rows_of,
    settings_in,
    weigh_multiples,
)
from planner.importing.tables.records import RecordReader, is_long
from planner.importing.tables.totals import Entry
from planner.importing.tables.vintage import Vintage
from planner.scenario import TABLES
from planner.scenario.checks import MAX_ROWS
from planner.scenario.faults import Fault
from planner.scenario.messages import Check
from planner.scenario.names import match_key
from planner.scenario.problems import has_errors
from planner.scenario.remembered import HEADERS, REMEMBERED
from planner.scenario.schema import FORMAT_VERSION, PLACE_TABLES

_MOST_HEADERS_QUOTED = 12
_YEAR = re.compile(r"20[1-4]\d")
_ABOUT_PLACES = [name for name, table in TABLES.items() if table.about]
_READING_ORDER = ("settings", "items", "vehicles", *PLACE_TABLES, *_ABOUT_PLACES, "distances")


def assemble(sources: Sources, choices: Choices) -> Reading:
    reading = Reading(code_page=sources.code_page)
    sheets = [sheet for sheet in sources.sheets if any(map(any, sheet.rows)) or not sheet.name]
    memory = next(filter(_is_remembered, sheets), None)
    sheets = [sheet for sheet in sheets if not _is_remembered(sheet)]
    settings = _settings_of(sheets, choices)
    vintage = Vintage.of(settings)
    assigned, problems = assign_sheets(sheets, choices.tables, vintage)
    table_of = {sheet: table for table, sheet in assigned.items()}
    reading.labelled = {sheet.label: sheet for sheet in sheets}
    reading.sheets = {label: table_of.get(sheet) for label, sheet in reading.labelled.items()}
    reading.homes = assigned | ({REMEMBERED: memory} if memory else {})
    reading.faults += sources.problems + problems
    if not assigned:
        if not has_errors(reading.faults):
            reading.faults.append(
                FileCheck.NO_TABLE_FOUND(table=None, tables=list(TABLES)).at(None)
            )
        return reading.refused()
    if "capacity" not in assigned and settings.get("bypass_centers") != "yes":
        for sheet in unread_sheets(sheets, assigned.values())[:1]:
            reading.faults.append(
                FileCheck.CAPACITY_NOT_FOUND(sheet=sheet.reference).at("capacity")
            )
    if _Assembler(reading, choices, vintage).run(assigned):
        reading.check()
        if memory is not None:
            rows = [list(map(text_of, row[:2])) for row in memory.rows[1:] if len(row) > 1]
            reading.tables[REMEMBERED] = pd.DataFrame(rows, columns=list(HEADERS), dtype=object)
    return reading


def _is_remembered(sheet: Sheet) -> bool:
    return bool(sheet.rows) and tuple(sheet.rows[0][:2]) == HEADERS


def _settings_of(sheets: list[Sheet], choices: Choices) -> dict[str, Any]:
    """A first look, since the settings decide how the other sheets are read."""
    assigned, _ = assign_sheets(sheets, choices.tables, Vintage.CURRENT)
    reading = Reading()
    if "settings" in assigned:
        _Assembler(reading, choices, Vintage.CURRENT).run({"settings": assigned["settings"]})
    return settings_in(reading.tables)


class _Assembler:
    def __init__(self, reading: Reading, choices: Choices, vintage: Vintage) -> None:
        self.reading, self.choices, self.vintage = reading, choices, vintage
        self.located: dict[str, Located] = {}
        self.currencies: list[Mention] = []
        self.new_items = dict(
            new_item(header)
            for (_, header), choice in choices.columns.items()
            if choice == NEW_ITEM
        )

    def run(self, assigned: Mapping[str, Sheet]) -> bool:
        """False if the file is refused as a whole."""
        for table in _READING_ORDER:
            if table in assigned and not self._locate(table, assigned[table]):
                self.reading.refused()
                return False
        for table in _READING_ORDER:
            if table in self.located:
                self._read(table)
            if table == "settings" and self._is_from_a_newer_release():
                return False
            if table == "items":
                self._add_new_items()
        self.reading.faults += differing_currencies(self.currencies)
        return True

    def _names(self, table: str) -> list[str]:
        cells = self.located[table].cells(TABLES[table].key) if table in self.located else []
        return list(dict.fromkeys(filter(None, map(text_of, cells))))

    def _chosen(self, table: str) -> dict[str, str]:
        return {header: to for (name, header), to in self.choices.columns.items() if name == table}

    def _matcher(self, table: str) -> Matcher:
        items, vehicles = self._names("items") + list(self.new_items), self._names("vehicles")
        # Beyond the size limit the scenario is refused anyway, and matching would only be slow.
        most = 2 * MAX_ROWS["items"]
        return Matcher(table, items[:most], vehicles[:most], self.vintage)

    def _locate(self, table: str, sheet: Sheet) -> bool:
        matcher = self._matcher(table)
        kinds = PLACE_TABLES if table == "distances" else ()
        places = {match_key(name) for kind in kinds for name in self._names(kind)}
        grid = find_grid(
            table,
            sheet,
            lambda text: matcher.recognises(text) or (bool(places) and match_key(text) in places),
        )
        if table == "distances" and is_matrix(grid, places):
            grid = unfold_matrix(grid, places)
            if not grid.records and has_errors(grid.problems):
                self.reading.faults += grid.problems
                return True
        # A lone center under no header must not pass for a table of no centers.
        is_lone = table == "capacity" and not grid.records and any(map(is_number, grid.headers))
        has_figures = is_lone or sum(map(is_number, grid.headers)) > 1
        if has_figures and not any(map(matcher.recognises, grid.headers)):
            self.reading.faults.append(_no_known_header(grid, matcher).at(table))
            return True
        matches = match_columns(grid, matcher, self._chosen(table))
        limit = MAX_ROWS.get(table, 0)
        if limit and len(grid.records) > 2 * limit and not is_long(matches):
            fault = Check.TOO_MANY_ROWS(rows=len(grid.records), limit=limit)
            self.reading.faults.append(fault.at(table))
            return False
        self.located[table] = Located(grid, matcher, matches)
        return True

    def _read(self, table: str) -> None:
        located, reading = self.located[table], self.reading
        reader = RecordReader(
            located.grid,
            located.matches,
            located.matcher,
            convention=located.convention(self.choices.decimal_mark, self.located.values()),
            context=context_of(reading.tables, self._named_elsewhere(table)),
        )
        labels: list[Match] = []
        if table == "distances":
            columns, (numbers, rows) = reader.columns, shapes.read_roads(reader)
        else:
            entries, labels = self._entries(table, reader)
            columns = list(
                dict.fromkeys([*reader.columns, *(n for e in entries for n in e.values)])
            )
            numbers = [entry.row for entry in entries]
            rows = [[entry.values.get(name) for name in columns] for entry in entries]
        reading.tables[table] = pd.DataFrame(rows, columns=columns, dtype=object)
        reading.row_numbers[table] = numbers
        reading.columns[table] = [
            m for m in located.matches if m.target or m.state != "known"
        ] + labels
        reading.targets[table] = located.matcher.fixed + located.matcher.goods
        reading.faults += located.grid.problems + reader.problems
        self.currencies += reader.currencies
        reading.reported |= {(table, *cell) for cell in reader.reported}

    def _entries(self, table: str, reader: RecordReader) -> tuple[list[Entry], list[Match]]:
        """The rows; and for a long table, what each item's name stood for."""
        if table == "settings":
            return shapes.read_settings(reader), []
        if is_long(reader.matches):
            return shapes.read_long(reader, self._chosen(table))
        entries = reader.read()
        if table == "items":
            weigh_multiples(entries)
        return entries, []

    def _named_elsewhere(self, table: str) -> set[str]:
        """Names that other tables use, which therefore belong to real records."""
        if table in ("items", "vehicles"):
            places = [self.located[name] for name in PLACE_TABLES if name in self.located]
            names = [match.target or "" for located in places for match in located.matches]
        elif about := TABLES[table].about:
            names = [text_of(row.get("name")) for row in rows_of(self.reading.tables, about)]
        else:
            names = self._road_ends if table in PLACE_TABLES else []
        return {match_key(name) for name in names if name}

    @cached_property
    def _road_ends(self) -> list[str]:
        roads = self.located.get("distances")
        starts, ends = (roads.cells("from"), roads.cells("to")) if roads else ([], [])
        texts = {cell: text_of(cell) for cell in {*starts, *ends}}
        named = {texts[a] for a, b in zip(starts, ends, strict=False) if texts[b]}
        return [*named, *{texts[b] for a, b in zip(starts, ends, strict=False) if texts[a]}]

    def _is_from_a_newer_release(self) -> bool:
        """Its tables may mean something else, so nothing more is said about them."""
        version = settings_in(self.reading.tables).get("format_version")
        if (
            "settings" not in self.located
            or not isinstance(version, float)
            or version <= FORMAT_VERSION
        ):
            return False
        at = list(self.reading.tables["settings"]["setting"]).index("format_version")
        fault = Check.NEWER_FORMAT(version=version, newest=FORMAT_VERSION)
        row = self.reading.row_numbers["settings"][at]
        self.reading.faults = [fault.at("settings", row, "value")]
        self.reading.refused()
        return True

    def _add_new_items(self) -> None:
        known = {name.casefold() for name in self._names("items")}
        entries = [
            Entry(0, {"item": name, "unit": unit or None})
            for name, unit in self.new_items.items()
            if name.casefold() not in known
        ]
        if entries:
            weigh_multiples(entries)
            names = [entry.values["item"] for entry in entries]
            self.reading.faults.append(FileCheck.ITEMS_ADDED(items=names).at("items"))
            rows = rows_of(self.reading.tables, "items") + [entry.values for entry in entries]
            self.reading.tables["items"] = pd.DataFrame(rows, dtype=object)
            numbers = self.reading.row_numbers.get("items")
            if numbers is not None:
                last = max(numbers, default=1)
                numbers.extend(range(last + 1, last + 1 + len(entries)))


def _no_known_header(grid: Grid, matcher: Matcher) -> Fault:
    headers = [header for header in grid.headers if header]
    return FileCheck.NO_HEADER_ROW(
        headers=headers[:_MOST_HEADERS_QUOTED],
        is_data=any(is_number(header) and not _YEAR.fullmatch(header) for header in headers),
        columns=matcher.fixed + matcher.goods,
    )
