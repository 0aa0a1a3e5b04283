"""Read a grid's rows cell by cell, in the units of their columns."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from planner.importing.cells import units
from planner.importing.cells.currencies import Mention
from planner.importing.cells.units import ItemUnit
from planner.importing.cells.values import BlankMeans, CellReader, UnitError, as_draft
from planner.importing.messages import FileCheck
from planner.importing.sheet import Spanned, text_of
from planner.importing.tables.columns import Match, Matcher
from planner.importing.tables.layout import Grid, Record
from planner.importing.tables.row_units import MONEY_COLUMNS, column_for, unit_column
from planner.importing.tables.totals import Entry, is_total, without_totals
from planner.importing.vocabulary import (
    COORDINATES,
    CURRENCY,
    LONG_ITEM,
    LONG_QUANTITY,
    LONG_UNIT,
    is_file_only,
    means_nothing,
)
from planner.scenario import Problem
from planner.scenario.cells import CellError
from planner.scenario.faults import Fault, Kind
from planner.scenario.messages import Check
from planner.scenario.schema import LARGEST_NUMBER
from planner.text.typed_numbers import Convention, Evidence, split_coordinates


@dataclass
class Context:
    """What reading one table needs to know about the others."""

    items: Mapping[str, ItemUnit] = field(default_factory=dict)
    per_person: Collection[str] = ()
    named_elsewhere: Collection[str] = ()
    currency: str = ""


class RecordReader:
    """`reported` holds the (row, column) of each cell whose fault is already in `problems`.

    With `allows_returns` an amount of goods may be negative, as a ledger's row can be.
    """

    def __init__(
        self,
        grid: Grid,
        matches: list[Match],
        matcher: Matcher,
        convention: Convention,
        context: Context,
        *,
        allows_returns: bool = False,
    ) -> None:
        self._least_amount = -LARGEST_NUMBER if allows_returns else 0.0
        self.grid, self.matches, self.matcher = grid, matches, matcher
        self.convention, self.context = convention, context
        self.problems: list[Problem] = []
        self.reported: set[tuple[int, str]] = set()
        self.currencies: list[Mention] = []
        self.positions = {match.target: at for at, match in enumerate(matches) if match.target}
        self._readers: dict[tuple[str, int, str], CellReader] = {}
        self._evidence: dict[int, Evidence] = {}
        self._warned: set[tuple[int, Kind]] = set()

    @property
    def columns(self) -> list[str]:
        pair = ["lat", "lon"] if COORDINATES in self.positions else []
        return [name for name in self.positions if not is_file_only(name)] + pair

    def read(self) -> list[Entry]:
        return self.keep_records([self.entry(record) for record in self.grid.records])

    def keep_records(self, entries: list[Entry]) -> list[Entry]:
        kept, problems = without_totals(self.grid.table, entries, self.context.named_elsewhere)
        self.problems += problems + [problem for entry in kept for problem in entry.problems]
        return kept

    def entry(self, record: Record) -> Entry:
        alone = self.grid.table != "distances" and sum(map(bool, map(text_of, record.cells))) == 1
        entry = Entry(record.row, alone=alone, after_gap=record.after_gap)
        is_long = LONG_ITEM in self.positions
        row_units = self._row_units(entry, record)
        for target, at in self.positions.items():
            if target == COORDINATES:
                self._read_coordinates(entry, record, at)
            elif target == CURRENCY:
                where = self.grid.locate(record, at)
                self.currencies.append(Mention(self.text(record, target), self.grid.table, *where))
            elif not is_file_only(target):
                if is_long and isinstance(record.cells[at], Spanned) and target != "name":
                    continue  # the place's own figure, merged down its rows
                self.read_cell(entry, record, at, target, row_units.get(target, ""))
        return entry

    @cached_property
    def has_row_units(self) -> bool:
        return any(target.startswith(LONG_UNIT) for target in self.positions)

    def _row_units(self, entry: Entry, record: Record) -> dict[str, str]:
        """By column, the unit that another cell of the row gives it."""
        if not self.has_row_units:
            return {}
        stated = {}
        if LONG_ITEM not in self.positions and not means_nothing(
            unit := self.text(record, LONG_UNIT)
        ):
            items = [target for target in self.positions if target in self.matcher.items]
            column = column_for(unit, self.grid.table, self.positions, bool(items))
            stated = dict.fromkeys([column] if column else items, unit)
            if not stated and not units.is_count(units.parse_unit(unit)):
                ignored = FileCheck.UNIT_IGNORED(unit=unit, times=None)
                self._warn_once(entry, record, self.positions[LONG_UNIT], ignored)
        own = {target: self.text(record, unit_column(target)) for target in self.positions}
        return stated | {target: unit for target, unit in own.items() if not means_nothing(unit)}

    def plain_column(self, target: str) -> list[Any]:
        at = self.positions[target]
        return self._reader(target, at).read_plain(self.grid.column(at))

    def text(self, record: Record, target: str) -> str:
        return text_of(record.cells[self.positions[target]]) if target in self.positions else ""

    def read_cell(
        self,
        entry: Entry,
        record: Record,
        at: int,
        target: str,
        row_unit: str = "",
        cell: Any = None,
    ) -> None:
        """Put one value into `entry`, or the cell as typed with its problem."""
        reader = self._reader(target, at)
        cell = record.cells[at] if cell is None else cell
        if self.grid.table == "items" and target == "per_person":
            weight = entry.values.get("kg_per_unit")
            own_unit = self.text(record, "unit") or "kg"
            reader.item = ItemUnit(own_unit, weight if isinstance(weight, float) else None)
            row_unit = row_unit or self.matches[at].unit
        try:
            factor = self._row_factor(reader, at, row_unit) if row_unit and text_of(cell) else None
            entry.values[target] = reader.read(cell, factor)
        except CellError as error:
            if self.matches[at].state == "unknown" and self.matches[at].target == target:
                entry.values[target] = None
                self.reported.add((entry.row, target))
            else:
                # The editor's column is in another unit, so the file's must stay in sight.
                unit = row_unit or self.matches[at].unit or self.grid.shared_units[at]
                draft = as_draft(
                    cell, reader.column, unit if row_unit or reader.factor != 1 else ""
                )
                self.reject(entry, record, at, target, fault=error.fault, draft=draft)
        for kind in list(reader.assumed):
            self._warn_once(entry, record, at, reader.assumed.pop(kind))
        self._note_currencies(reader, *self.grid.locate(record, at))

    def _warn_once(self, entry: Entry, record: Record, at: int, fault: Fault) -> None:
        if (at, fault.kind) not in self._warned and not is_total(text_of(record.cells[0])):
            self._warned.add((at, fault.kind))
            entry.problems.append(fault.at(self.grid.table, *self.grid.locate(record, at)))

    def _note_currencies(self, reader: CellReader, row: int | None, column: str) -> None:
        if reader.column.name in MONEY_COLUMNS and not reader.is_goods:
            table = self.grid.table
            self.currencies += [Mention(text, table, row, column) for text in reader.stated_units]
        reader.stated_units.clear()

    def reject(
        self, entry: Entry, record: Record, at: int, target: str, *, fault: Fault, draft: Any
    ) -> None:
        entry.values[target] = draft
        self.reported.add((entry.row, target))
        where = self.grid.locate(record, at)
        entry.problems.append(fault.at(self.grid.table, *where))

    def _row_factor(self, reader: CellReader, at: int, row_unit: str) -> Fraction | None:
        """A unit in the row's own cell. The header's may multiply it, but not contradict it."""
        match = self.matches[at]
        if match.target == "per_person" and not reader.is_goods:
            return reader.factor_for(row_unit)
        header = units.parse_unit(match.unit)
        is_one_of_several = sum(target in self.matcher.items for target in self.positions) > 1
        if header.word and is_one_of_several and match.target in self.matcher.items:
            return None  # the row's unit is for the other items
        factor = reader.factor_for(row_unit)
        is_measured = reader.item or not (reader.is_goods or units.is_money(header))
        if header.word and is_measured and factor != reader.factor:
            raise UnitError(FileCheck.CONFLICTING_UNITS(row_unit=row_unit, header_unit=match.unit))
        return factor if header.word and is_measured else factor * header.multiplier

    def _read_coordinates(self, entry: Entry, record: Record, at: int) -> None:
        text = text_of(record.cells[at])
        if pair := split_coordinates(text):
            for axis, part in zip(("lat", "lon"), pair, strict=True):
                self.read_cell(entry, record, at, axis, cell=part)
        elif not means_nothing(text):
            fault = FileCheck.NOT_COORDINATES(cell=text)
            self.reject(entry, record, at, "lat", fault=fault, draft=f"{text} ?")

    def evidence(self, at: int) -> Evidence:
        if at not in self._evidence:
            self._evidence[at] = Evidence.of(self.grid.column(at))
        return self._evidence[at]

    def _reader(self, target: str, at: int) -> CellReader:
        key = (target, at, self.matches[at].unit)
        if key not in self._readers:
            self._readers[key] = self._new_reader(target, at)
        return self._readers[key]

    def _new_reader(self, target: str, at: int) -> CellReader:
        table, context = self.matcher.table, self.context
        column = next((column for column in table.columns if column.name == target), None)
        is_goods, is_item = column is None, column is None and target in self.matcher.items
        if column is None:
            pattern = table.per_item if is_item else table.per_vehicle or table.per_item
            assert pattern is not None
            column = replace(pattern, name=target, minimum=self._least_amount)
        blank_means: BlankMeans | None = None
        if is_goods and table.name == "capacity":
            blank_means = "no_limit"
        elif is_item and target in context.per_person and "people" in self.positions:
            blank_means = "need_per_person"
        elif column.kind == "km":
            blank_means = "estimated_length"
        evidence = Evidence() if column.kind == "text" else self.evidence(at)
        item = context.items.get(target, ItemUnit("kg")) if is_item else None
        reader = CellReader(
            column,
            self.convention,
            evidence,
            item=item,
            is_goods=is_goods,
            blank_means=blank_means,
            currency=context.currency,
        )
        by_row = self.matches[at].target == COORDINATES or (target == "per_person" and not is_goods)
        if column.kind not in ("text", "choice") and not by_row:
            self._apply_header_unit(reader, at)
            self._note_currencies(reader, None, self.grid.label(at))
        return reader

    def _apply_header_unit(self, reader: CellReader, at: int) -> None:
        match, table, label = self.matches[at], self.grid.table, self.grid.label(at)
        takes_shared = reader.item or (reader.column.kind == "km" and "km" not in label.lower())
        shared = self.grid.shared_units[at] if takes_shared else ""
        if reader.column.name in MONEY_COLUMNS and not (reader.is_goods or match.unit):
            reader.stated_units.append(self.grid.shared_units[at])
        unit = match.unit or shared
        if not unit:
            return
        parsed = units.parse_unit(unit)
        try:
            reader.factor = reader.factor_for(unit)
            reader.inverse = units.is_pace(parsed)
        except UnitError as error:
            if match.state == "unknown" or (match.target == LONG_QUANTITY and not reader.item):
                return
            is_remark = not parsed.is_known and not reader.is_goods and not reader.column.unit
            is_money = reader.column.name in ("rent", "max_loss", "hire") and not reader.is_goods
            if is_remark and reader.column.name in ("priority", "importance"):
                fault = Check.RANK_AS_WEIGHT(remark=unit)
            elif match.state == "chosen" or is_remark or is_money or not match.unit:
                reader.factor = parsed.multiplier if is_money else reader.factor
                times = None if reader.factor == 1 else str(reader.factor)
                fault = FileCheck.UNIT_IGNORED(unit=unit, times=times)
            else:
                match.state = "unknown"
                fault = error.fault.with_values(in_header=True)
            self.problems.append(fault.at(table, column=label))
            return
        if not match.unit and reader.factor != 1:
            self.problems.append(FileCheck.TITLE_UNIT_APPLIED(unit=unit).at(table, column=label))


def is_long(matches: list[Match]) -> bool:
    return any(match.target == LONG_ITEM for match in matches)
