"""Read a file's rows in the columns and units that a shape gives them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from planner.importing.cells import units
from planner.importing.cells.packs import Pack, read_pack, units_in_pack
from planner.importing.messages import FileCheck
from planner.importing.shaping.hints import PRIORITIES
from planner.importing.shaping.shape import Shape
from planner.importing.shaping.source import Source, matcher_for
from planner.importing.sheet import text_of
from planner.importing.tables.columns import Match, new_item
from planner.importing.tables.layout import Record
from planner.importing.tables.reading import Located, context_of
from planner.importing.tables.records import RecordReader
from planner.importing.tables.totals import Entry
from planner.importing.vocabulary import (
    COORDINATES,
    LONG_ITEM,
    LONG_QUANTITY,
    LONG_UNIT,
    fold,
    means_nothing,
)
from planner.scenario import TABLES, Tables
from planner.scenario.cells import sum_of_figures

_ROLE_TARGETS = {
    "item": LONG_ITEM,
    "quantity": LONG_QUANTITY,
    "unit": LONG_UNIT,
    "point": COORDINATES,
}


def reader_for(
    source: Source, shape: Shape, tables: Tables, columns: Mapping[str, str]
) -> RecordReader:
    """`columns` has the target of each of the shape's other columns."""
    table, grid = source.table, source.grid
    roles = {"name": TABLES[table].key} | _ROLE_TARGETS
    targets = dict(columns) | {header: roles[role] for role, header in shape.roles.items()}
    matcher = matcher_for(table, tables)
    matches = [Match(grid.label(at)) for at in range(len(grid.headers))]
    for header, target in targets.items():
        found = source.matches[header]
        unit = found.unit if found.target == target else new_item(header)[1]
        unit = shape.units.get(header, unit)
        is_packed = shape.pack and (target in matcher.items or target == LONG_QUANTITY)
        if is_packed and units.parse_unit(unit).word:
            unit = ""  # it names the pack
        if not (shape.pack and target == LONG_UNIT):
            matches[source.positions[header]] = Match(header, target, unit)
    convention = Located(grid, matcher, matches).convention(shape.decimal_mark)
    return RecordReader(
        grid, matches, matcher, convention, context_of(tables), allows_returns=shape.sum
    )


class RowReader:
    """For a table of places. `labels` has the item or vehicle for each name in the item column."""

    def __init__(
        self, source: Source, shape: Shape, reader: RecordReader, labels: Mapping[str, str]
    ) -> None:
        self._source, self._shape, self._reader, self._labels = source, shape, reader, labels
        self._priorities = PRIORITIES | {fold(word): n for word, n in shape.priorities.items()}
        # Of several columns for one figure, such as women and men, the reader takes the last.
        self._added = [
            (at, match.target)
            for at, match in enumerate(reader.matches)
            if match.target and reader.positions[match.target] != at
        ]
        self._unitless = {
            text_of(row.get("item"))
            for row in source.tables["items"].to_dict("records")
            if not text_of(row.get("unit"))
        }

    def read(self, at: int) -> Entry:
        reader, record = self._reader, self._with_priority(self._source.grid.records[at])
        entry = reader.entry(record)
        entry.alone &= len(self._source.positions) > 1
        for position, column in self._added:
            part = Entry(entry.row, problems=entry.problems)
            reader.read_cell(part, record, position, column, reader.text(record, LONG_UNIT))
            entry.values[column] = total([entry.values.get(column), part.values[column]])
        label = reader.text(record, LONG_ITEM)
        if target := self._labels.get(label):
            unit = reader.text(record, LONG_UNIT)
            unit = ("" if means_nothing(unit) else unit) or new_item(label)[1]
            if target in self._unitless and units.is_count(units.parse_unit(unit)):
                unit = ""
            reader.read_cell(entry, record, reader.positions[LONG_QUANTITY], target, unit)
        elif not label and reader.text(record, LONG_QUANTITY):
            where = self._source.grid.locate(record, reader.positions[LONG_ITEM])
            entry.problems.append(FileCheck.ITEM_NOT_NAMED().at(self._source.table, *where))
        if self._shape.pack:
            self._unpack(entry, at)
        return entry

    def _with_priority(self, record: Record) -> Record:
        at = self._reader.positions.get("priority")
        if at is None or (word := fold(text_of(record.cells[at]))) not in self._priorities:
            return record
        cells = [*record.cells[:at], float(self._priorities[word]), *record.cells[at + 1 :]]
        return replace(record, cells=cells)

    def _unpack(self, entry: Entry, at: int) -> None:
        source, header = self._source, str(self._shape.pack)
        size = source.texts(header)[at] if header in source.positions else header
        unit = source.texts(self._shape.unit)[at]
        pack = read_pack(size) if not means_nothing(size) else Pack(Fraction(1), unit)
        if pack and not pack.unit and (beside := read_pack(unit)):
            pack = pack._replace(unit=beside.unit)
        for name, item in self._reader.context.items.items():
            amount = entry.values.get(name)
            if isinstance(amount, float) and amount:
                factor = pack and units_in_pack(item, pack)
                entry.values[name] = units.scaled(amount, factor) if factor else None
                if not factor:
                    fault = FileCheck.NOT_A_PACK_SIZE(cell=size or unit, item=name, unit=item.unit)
                    entry.problems.append(fault.at(source.table, entry.row, header))


def total(amounts: list[float | str | None]) -> float | str | None:
    """Exact in decimals. With a faulty cell it is text, which the editor will flag."""
    figures = [amount for amount in amounts if isinstance(amount, float)]
    faulty = [amount for amount in amounts if isinstance(amount, str)]
    added = sum_of_figures(figures)
    if faulty:
        return " + ".join([text_of(added)] * bool(figures) + faulty[:3])
    return added if figures else None
