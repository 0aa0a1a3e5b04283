"""Run the steps of a shape, from one sheet to the scenario's tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import PurePosixPath

import pandas as pd

from planner.importing.cells.currencies import Mention, differing_currencies
from planner.importing.formats.sources import Sources
from planner.importing.messages import FileCheck
from planner.importing.shaping import proposal
from planner.importing.shaping.gathering import Gathering, Row, place_key
from planner.importing.shaping.goods import Goods
from planner.importing.shaping.joining import Locations, keys_of
from planner.importing.shaping.merging import merged
from planner.importing.shaping.report import Imported, Total
from planner.importing.shaping.rows import RowReader, reader_for
from planner.importing.shaping.selection import COLUMN_IS, Reason, Selection
from planner.importing.shaping.shape import Shape, with_shape
from planner.importing.shaping.source import Source
from planner.importing.sheet import Sheet, text_of
from planner.importing.tables import shapes
from planner.importing.tables.assigning import assign_sheets
from planner.importing.tables.reading import weigh_multiples
from planner.importing.tables.records import RecordReader
from planner.importing.tables.totals import Entry, is_total, without_totals
from planner.importing.tables.vintage import Vintage
from planner.importing.vocabulary import is_file_only, is_notes, table_named
from planner.scenario import TABLES, Problem, Tables, check_tables
from planner.scenario.cells import sum_of_figures
from planner.scenario.checks import MAX_ROWS
from planner.scenario.faults import Fault
from planner.scenario.links import names_in
from planner.scenario.messages import Check
from planner.scenario.names import match_key
from planner.scenario.problems import has_errors, nearest_name
from planner.scenario.readiness import ABOUT_COORDINATES, unplaced_names
from planner.scenario.schema import PLACE_TABLES
from planner.text.language import marked

_MOST_HEADERS_QUOTED = 20


def likely_sheets(sources: Sources, table: str) -> list[Sheet]:
    """The sheets that have cells, the likeliest to hold this table first."""
    sheets = [sheet for sheet in sources.sheets if any(map(any, sheet.rows))]
    named = assign_sheets(sheets, {}, Vintage.CURRENT)[0].get(table)
    return sorted(
        sheets, key=lambda s: (s is not named, s.hidden or is_notes(s.name), -len(s.rows))
    )


def run_import(
    source: Source, shape: Shape, locations: Locations | None = None, today: date | None = None
) -> Imported:
    """A fault of the file or of the choices is among the result's problems. Nothing is raised."""
    if locations is None:
        shape = replace(shape, join={}, only_joined=False)
    run = _Run(source, shape, today or date.today())
    run.doubt_the_sheets_name()
    if not run.has_bad_choices(locations):
        run.places(locations) if proposal.lists_places(source.table) else run.records()
    run.result.problems = sorted(dict.fromkeys(run.result.problems), key=lambda p: p.severity)
    return run.result


class _Run:
    def __init__(self, source: Source, shape: Shape, today: date) -> None:
        self.source, self.shape, self.today, self.table = source, shape, today, source.table
        self.result = Imported(self.table, shape, list(source.grid.problems))
        self.result.rows_read = len(source.grid.records)
        used = set(shape.headers) | {shape.pack}
        self.result.unused_columns = [header for header in source.headers if header not in used]

    def note(self, fault: Fault, column: str | None = None) -> None:
        self.result.problems.append(fault.at(self.table, None, column))

    def doubt_the_sheets_name(self) -> None:
        sheet = self.source.grid.sheet
        table, rank = table_named(sheet.name or PurePosixPath(sheet.file).stem)
        if table not in (None, self.table) and rank <= 1:
            self.note(FileCheck.SHEET_NAMED_OTHERWISE(sheet=sheet.reference, table=table))

    def has_bad_choices(self, locations: Locations | None) -> bool:
        source, shape, schema = self.source, self.shape, TABLES[self.table]
        self._require(shape.headers, source)
        targets = Counter(shape.other_columns.values()) + Counter([schema.key] * bool(shape.name))
        for target, count in targets.items():
            if not schema.lists and target not in source.matcher.fixed and not is_file_only(target):
                nearest = nearest_name(target, source.matcher.fixed)
                self.note(
                    Check.UNKNOWN_COLUMN(name=target, nearest=nearest, lists=[], in_file=True)
                )
            elif count > 1 and target in source.matcher.fixed and target != "people":
                self.note(Check.DUPLICATE_COLUMN(other=None), target)
        required = [column.name for column in schema.columns if column.required]
        missing = [name for name in required if name not in targets and not shape.place]
        if bool(shape.item) != bool(shape.quantity):
            missing.append("quantity" if shape.item else "item")
        for role in missing if source.grid.records else ():
            self.note(FileCheck.COLUMN_NOT_CHOSEN(role=role, headers=self._quoted(source)))
        for header, count in Counter(shape.roles.values()).items():
            if count > 1:
                self.note(FileCheck.COLUMN_CHOSEN_TWICE(), header)
        steps = shape.item or shape.pack or shape.group or shape.parent or shape.place or shape.sum
        if (steps or locations) and not proposal.lists_places(self.table):
            self.note(FileCheck.ONLY_FOR_PLACES())
        elif locations is not None:
            self._require(shape.join.values(), locations.source)
            if not shape.join or not any(locations.spots):
                file, has_spots = locations.source.grid.sheet.file, any(locations.spots)
                self.note(FileCheck.NOTHING_TO_JOIN(file=file, has_coordinates=has_spots))
        if not source.grid.records:
            self.note(FileCheck.NO_ROWS_LEFT(rows=0))
        return has_errors(self.result.problems)

    def _require(self, headers: Iterable[str], source: Source) -> None:
        for header in headers:
            if header not in source.positions:
                fault = FileCheck.COLUMN_NOT_FOUND(
                    name=header,
                    file=source.grid.sheet.file,
                    nearest=nearest_name(header, source.headers),
                    headers=self._quoted(source),
                )
                self.note(fault)

    @staticmethod
    def _quoted(source: Source) -> list[str]:
        return source.headers[:_MOST_HEADERS_QUOTED]

    def records(self) -> None:
        """Items, vehicles and roads: a row of the file is a row of the table."""
        source, shape = self.source, self.shape
        selection = Selection(source, shape, self.today)
        naming = [h for h, to in shape.columns.items() if to in (TABLES[self.table].key, "to")]
        selection.keep_latest(list(zip(*map(source.texts, [shape.name, *naming]), strict=True)))
        if not self._has_rows(selection):
            return
        reader = reader_for(source, shape, source.tables, shape.other_columns)
        reader.grid = replace(
            source.grid, records=[source.grid.records[at] for at in selection.kept]
        )
        if self.table == "distances":
            numbers, rows = shapes.read_roads(reader)
        else:
            entries = reader.read()
            if self.table == "items":
                weigh_multiples(entries)
            columns = list(dict.fromkeys(name for entry in entries for name in entry.values))
            frame = _frame(self.table, entries, columns)
            self._finish(source.tables, frame, [entry.row for entry in entries], reader)
            return
        frame = pd.DataFrame(rows, columns=reader.columns, dtype=object)
        self._finish(source.tables, frame.reindex(columns=_fixed(self.table)), numbers, reader)

    def places(self, locations: Locations | None) -> None:
        source, shape, result = self.source, self.shape, self.result
        selection = Selection(source, shape, self.today)
        goods = Goods(source, shape, selection.kept)
        result.labels, result.created = goods.targets, goods.created
        result.problems += goods.problems
        if has_errors(goods.problems):
            return
        reader = reader_for(source, shape, goods.tables, goods.columns)
        rows = self._read(selection, RowReader(source, shape, reader, goods.targets))
        if locations is not None:
            self._join(rows, selection, locations)
        items = [goods.targets.get(label) for label in source.texts(shape.item)]
        selection.keep_latest([(place_key(row, shape), items[at]) for at, row in enumerate(rows)])
        if not self._has_rows(selection):
            return
        kept = [rows[at] for at in selection.kept]
        counted = {*goods.targets.values(), *(() if shape.item else reader.matcher.items)}
        gathering = Gathering(source, shape, kept, counted)
        result.added_up, result.grouped = gathering.repeats, gathering.grouped
        result.namesakes = gathering.namesakes
        result.problems += gathering.problems
        if len(gathering.places) > (limit := MAX_ROWS.get(self.table, MAX_ROWS["capacity"])):
            self.note(FileCheck.TOO_MANY_PLACES(count=len(gathering.places), limit=limit))
        in_cells = [problem for row in kept for problem in row.entry.problems]
        is_blocked = has_errors(result.problems) or any(map(_leaves_no_trace, in_cells))
        result.problems += in_cells
        result.totals = self._totals(goods.tables, rows, selection, gathering)
        if not is_blocked:
            self._merge(goods.tables, gathering.places, reader)

    def _read(self, selection: Selection, reader: RowReader) -> list[Row]:
        source, shape = self.source, self.shape
        entries = [reader.read(at) for at in range(len(source.grid.records))]
        names = _filled_down([shape.place or name for name in source.texts(shape.name)])
        known = {match_key(name) for name in names_in(source.tables, self.table) if name}
        records, problems = without_totals(self.table, entries, known)
        real = set(map(id, records)) if not shape.place else set(map(id, entries))
        self.result.problems += [] if shape.place else problems
        labels = source.texts(shape.item)
        for at, entry in enumerate(entries):
            cells = () if names[at] else source.grid.records[at].cells
            if id(entry) not in real or any(is_total(text_of(cell)) for cell in cells):
                selection.reasons[at] = _NO_RECORD
            elif labels[at] and self.result.labels.get(labels[at]) == "":
                selection.leave_out(at, Reason(COLUMN_IS, shape.item or "", (labels[at],)))
            elif not names[at]:
                fault = FileCheck.PLACE_NOT_NAMED()
                entry.problems.append(fault.at(self.table, entry.row, shape.name))
        others = zip(source.texts(shape.parent), source.texts(shape.group), strict=True)
        return [Row(e, name, *more) for e, name, more in zip(entries, names, others, strict=True)]

    def _join(self, rows: list[Row], selection: Selection, locations: Locations) -> None:
        """The file's own coordinates come first."""
        shape, file = self.shape, locations.source.grid.sheet.file
        index, keys = (
            locations.index(list(shape.join.values())),
            keys_of(self.source, [*shape.join]),
        )
        joined, absent, doubtful = set(), dict[str, None](), dict[str, None]()
        placed = set(map(match_key, names_in(self.source.tables, self.table)))
        placed -= set(map(match_key, unplaced_names(self.source.tables, [self.table])))
        for at in selection.kept:
            row = rows[at]
            if row.spot:
                continue
            if spot := index.get(keys[at]):
                row.entry.values["lat"], row.entry.values["lon"] = spot
                joined.add(place_key(row, shape))
            elif shape.only_joined and keys[at] not in index:
                selection.leave_out(at, Reason(_NOT_IN_FILE, row.name, (file,)))
            elif match_key(row.name) not in placed:
                (doubtful if keys[at] in index else absent)[row.name] = None
        self.result.joined = len(joined)
        for names, are_namesakes in ((absent, False), (doubtful, True)):
            if names:
                values = {"names": list(names), "file": file, "are_namesakes": are_namesakes}
                self.note(FileCheck.NOT_JOINED(**values), next(iter(shape.join)))

    def _has_rows(self, selection: Selection) -> bool:
        self.result.problems += selection.problems
        self.result.left_out = dict(Counter(filter(None, selection.reasons)))
        if not selection.kept:
            self.note(FileCheck.NO_ROWS_LEFT(rows=len(selection.reasons)))
        return bool(selection.kept) and not has_errors(selection.problems)

    def _totals(
        self, tables: Tables, rows: list[Row], selection: Selection, gathering: Gathering
    ) -> list[Total]:
        units = {
            text_of(row.get("item")): row.get("unit") for row in tables["items"].to_dict("records")
        }
        places = [place.entry.values for place in gathering.places]
        dropped = [
            row.entry.values
            for row, reason in zip(rows, selection.reasons, strict=True)
            if reason not in (None, _NO_RECORD)
        ]
        goods = {*units, *names_in(tables, "vehicles"), "people"}
        totals = []
        for column in dict.fromkeys(name for values in places for name in values if name in goods):
            imported = sum_of_figures(values.get(column) for values in places)
            left_out = (
                sum_of_figures(v.get(column) for v in dropped) if column in gathering.added else 0.0
            )
            unit = (text_of(units[column]) or "kg") if column in units else ""
            before = sum_of_figures(self.source.tables[self.table].get(column, ()))
            totals.append(
                Total(
                    column, unit, sum_of_figures([imported, left_out]), left_out, imported, before
                )
            )
        return totals

    def _merge(self, tables: Tables, places: list[Row], reader: RecordReader) -> None:
        result, is_one_place = self.result, bool(self.shape.place)
        entries, result.removed = merged(
            tables, self.table, [place.entry for place in places], is_one_place=is_one_place
        )
        result.parents = {p.entry.values["name"]: p.parent for p in places if p.parent}
        columns = list(dict.fromkeys(column for entry in entries for column in entry.values))
        faulty = {column for _, column in reader.reported}
        reader.reported |= {
            (entry.row, column)
            for entry in entries
            for column in faulty
            if isinstance(entry.values.get(column), str)
        }
        numbers = [entry.row for entry in entries]
        self._finish(tables, _frame(self.table, entries, columns), numbers, reader)
        if result.tables is not None and self.table in PLACE_TABLES:
            result.unplaced = unplaced_names(result.tables, [self.table])

    def _finish(
        self, tables: Tables, frame: pd.DataFrame, numbers: list[int], reader: RecordReader
    ) -> None:
        """Check the new table among the others, and keep only what is said of it."""
        result, tables = self.result, tables | {self.table: frame}
        own = Mention(reader.context.currency, "settings", None, "currency")
        result.problems += reader.problems + differing_currencies([own, *reader.currencies])
        result.problems += [
            problem
            for problem in check_tables(tables, {self.table: numbers})
            if problem.table == self.table
            and problem.code not in ABOUT_COORDINATES
            and (problem.row, problem.column) not in reader.reported
        ]
        if not any(problem.row is None for problem in result.errors):
            result.row_numbers = numbers
            result.tables = with_shape(tables, self.table, self.source.headers, self.shape)


_NO_RECORD = Reason(marked("it is a total or a note"))
# Translators: follows "3 rows left out:". The name is a place's, and the value a file's.
_NOT_IN_FILE = marked("{name} is not in {value}")
_TRACELESS = {
    kind.code
    for kind in (FileCheck.NOT_A_PACK_SIZE, FileCheck.ITEM_NOT_NAMED, FileCheck.PLACE_NOT_NAMED)
}


def _leaves_no_trace(problem: Problem) -> bool:
    """Other faulty cells go into the table as typed, where the editor can mend them."""
    return problem.code in _TRACELESS


def _filled_down(names: list[str]) -> list[str]:
    """A pivot table names each place once. In a ledger, a blank name is a gap."""
    given = list(filter(None, names))
    if len(set(given)) < len(given) or not names[0] or 2 * len(given) > len(names):
        return names
    filled = names.copy()
    for at in range(1, len(filled)):
        filled[at] = filled[at] or filled[at - 1]
    return filled


def _fixed(table: str) -> list[str]:
    return [column.name for column in TABLES[table].columns]


def _frame(table: str, entries: Sequence[Entry], columns: list[str]) -> pd.DataFrame:
    columns = list(dict.fromkeys([*_fixed(table), *columns]))
    rows = [[entry.values.get(name) for name in columns] for entry in entries]
    return pd.DataFrame(rows, columns=columns, dtype=object)
