"""Read one cell of a file as the value that the scenario's checks expect."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from planner.importing import vocabulary
from planner.importing.cells import units
from planner.importing.cells.packs import factor_to
from planner.importing.cells.units import ONE, ItemUnit, Unit
from planner.importing.messages import FileCheck
from planner.importing.sheet import Formatted, Spanned, Unreadable, text_of
from planner.scenario.cells import CellError, is_blank, parse_cell
from planner.scenario.faults import Fault, Kind
from planner.scenario.messages import Check
from planner.scenario.schema import CLOSED, Column, is_divisible
from planner.text.typed_numbers import (
    OTHER_MARK,
    Convention,
    Evidence,
    Typed,
    degrees,
    split_number,
)

_SHARES = ("importance", "priority", "fairness", "loss_tolerance", "detour_factor")
_NOT_SPLIT_BY_MERGING = ("rent", "people")
_LIMITS = ("coverage_radius_km", "max_centers", "load_m3", "shift_hours", "max_loads")
_CLOCK_COLUMNS = ("hours", "shift_hours", "stop_minutes")
_HOURS_AND_MINUTES = re.compile(r"(\d{1,3})[:h]([0-5]\d)(?::00)?")
_BARE_NUMBER = re.compile(r"[0-9]{1,12}(?:([.,])(?!000$)[0-9]+)?")
NOT_PLAIN = object()

BlankMeans: TypeAlias = Literal["no_limit", "need_per_person", "estimated_length"]


class UnitError(CellError):
    """A unit cannot be converted."""


@dataclass
class CellReader:
    """Reads the cells of one column. `assumed` collects the first assumption of each kind.

    `item` is set for amounts of an item, and `is_goods` for those and for numbers of vehicles.
    """

    column: Column
    convention: Convention
    evidence: Evidence
    item: ItemUnit | None = None
    is_goods: bool = False
    blank_means: BlankMeans | None = None  # set where an empty cell does not mean zero
    currency: str = ""
    factor: Fraction = ONE
    inverse: bool = False
    assumed: dict[Kind, Fault] = field(default_factory=dict)
    stated_units: list[str] = field(default_factory=list)  # since the list was last emptied

    def factor_for(self, unit_text: str) -> Fraction:
        unit = units.parse_unit(unit_text)
        self.stated_units.append(unit_text)
        if self.column.name in ("lat", "lon") and not self.is_goods:
            return -ONE if unit.word in ("s", "south", "w", "west") else ONE
        if self.item is not None:
            own = self.item.unit
            if self.is_goods:
                factor = factor_to(self.item, unit_text)
            else:
                factor = units.per_person_factor(unit, self.item)
        else:
            name = "" if self.is_goods else self.column.name
            factor, own = units.column_factor(unit, name, self.currency), self.column.unit
        if factor is None:
            needs_weight = self.item is not None and units.is_mass(unit) and not unit.per
            raise UnitError(
                FileCheck.UNIT_NOT_CONVERTIBLE(
                    unit=unit_text, wanted_unit=own, needs_weight=needs_weight, in_header=False
                )
            )
        if self.item and units.is_mass(unit) and not units.is_mass(units.parse_unit(own)):
            self._note(FileCheck.WEIGHTS_CONVERTED(unit=own, kg=self.item.kg))
        if self.item and units.may_mean_pieces(unit, self.item):
            self._note(FileCheck.UNITS_READ_AS_PACKS(unit=unit_text, own_unit=own))
        return factor

    def read_plain(self, cells: Sequence[Any]) -> list[Any]:
        """A short cut through a long column of names, lengths or times.

        It gives what `read` would where that is sure, and `NOT_PLAIN` for every other cell.
        """
        if self.column.kind == "text":
            names = {cell: text_of(cell) for cell in set(cells)}
            return [
                names[cell] or NOT_PLAIN if type(cell) in (str, float) else NOT_PLAIN
                for cell in cells
            ]
        marks = {None, *filter(self._is_surely_decimal, ".,")}
        factor, largest = None if self.factor == 1 else self.factor, self.column.maximum

        def plain(cell: Any) -> Any:
            if type(cell) is str and (bare := _BARE_NUMBER.fullmatch(cell)) and bare[1] in marks:
                cell = float(cell.replace(",", "."))
            if type(cell) is not float:
                return None if cell == "" else NOT_PLAIN
            number = cell if factor is None else units.scaled(cell, factor)
            return number if 0 < number <= largest else NOT_PLAIN

        return list(map(plain, cells))

    def _is_surely_decimal(self, mark: str) -> bool:
        verdict = self.convention.decide(Typed(f"1{mark}234"), self.evidence, whole=False)
        return verdict == (mark, True) and mark != self.convention.delimiter

    def read(self, cell: Any, factor: Fraction | None = None) -> Any:
        """The value, None for an empty cell, or a `CellError`."""
        if isinstance(cell, str) and self.column.kind == "text" and self.column.required:
            return text_of(cell) or None
        if isinstance(cell, Spanned):
            cell = self._spanned(cell)
        if isinstance(cell, Unreadable):
            raise CellError(cell.fault)
        if is_blank(cell):
            return None
        if (hours := self._duration(cell)) is not None:
            return parse_cell(float(hours * self.factor_for("h")), self.column)
        if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            return self._from_clock(cell)
        if self.column.kind in ("text", "choice"):
            return self._text(text_of(cell))
        factor = self.factor if factor is None else factor
        if isinstance(cell, Formatted) and cell.shown.endswith("%"):
            if self.column.name not in _SHARES or self.is_goods:
                raise CellError(FileCheck.PERCENTAGE_IN_CELL(cell=cell.shown))
            factor = ONE
        elif isinstance(cell, Formatted) and cell.unit:
            factor = self._factor_in_format(cell, factor)
        if isinstance(cell, str):
            cell = self._from_text(cell.strip(), factor)
        elif not isinstance(cell, bool):
            cell = units.scaled(float(cell), factor)
        if self.inverse and isinstance(cell, float) and cell > 0:
            cell = round(1 / cell, 6)
        return None if cell is None else parse_cell(cell, self.column)

    def _spanned(self, cell: Spanned) -> Any:
        is_amount = self.is_goods or self.column.name in _NOT_SPLIT_BY_MERGING
        is_figure = not isinstance(cell.value, str) or split_number(cell.value) is not None
        if not cell.from_above and (self.column.kind == "text" or not is_figure):
            return None
        if is_figure and (is_amount or not cell.from_above) and self.column.kind != "text":
            raise CellError(FileCheck.MERGED_FIGURE(cell=text_of(cell.value)))
        return cell.value

    def _duration(self, cell: Any) -> Fraction | None:
        """In hours, from a spreadsheet's time cell or text such as 1:30."""
        if self.is_goods or self.column.name not in _CLOCK_COLUMNS:
            return None
        if isinstance(cell, datetime.time):
            cell = datetime.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
        if isinstance(cell, datetime.timedelta):
            return Fraction(round(cell.total_seconds()), 3600)
        typed = _HOURS_AND_MINUTES.fullmatch(cell.strip()) if isinstance(cell, str) else None
        return int(typed[1]) + Fraction(int(typed[2]), 60) if typed else None

    def _from_clock(self, cell: datetime.date | datetime.time | datetime.timedelta) -> Any:
        if self.column.name == "max_wait_hours" and isinstance(cell, datetime.timedelta):
            return parse_cell(cell.total_seconds() / 3600, self.column)
        text = str(cell).removesuffix(" 00:00:00")
        if self.column.kind == "text" and not self.column.required:
            return text
        raise CellError(FileCheck.DATE_IN_CELL(cell=text))

    def _text(self, text: str) -> str | None:
        if self.column.name in ("unit", "status") and vocabulary.means_nothing(text):
            return None
        if self.column.name == "unit" and not is_divisible(text):
            measure = vocabulary.fold(text)  # "kg." must not pass for a kind of piece
            return measure if is_divisible(measure) else text
        if self.column.kind == "choice":
            choice = vocabulary.CHOICE_WORDS.get(vocabulary.fold(text))
            return str(parse_cell(choice if choice in self.column.choices else text, self.column))
        return text

    def _from_text(self, text: str, factor: Fraction) -> float | str | None:
        """Text that is no number comes back as it is, for the scenario's own check to name."""
        if "_" in text:  # Python would take 1_0 for 10
            raise CellError(Check.NOT_A_NUMBER(cell=text, may_be_closed=False))
        if self.column.name in ("lat", "lon") and not self.is_goods:
            angle = degrees(text, self.column.name)
            if angle is not None:
                return -abs(angle) if factor < 0 else angle
        elif number := split_number(text):
            try:
                own = self._factor_in_cell(number.unit, factor) if number.unit else factor
            except UnitError:
                if not units.parse_unit(number.unit).is_known:
                    return text
                raise
            value = self._value(number, text)
            return text if value is None else units.scaled(value, own)
        if vocabulary.means_nothing(text):
            if self.blank_means:
                self._note(
                    FileCheck.READ_AS_EMPTY(
                        cell=text,
                        blank_means=self.blank_means,
                        may_be_closed=self.column.kind == "km",
                    )
                )
            return None
        folded = vocabulary.fold(text)
        can_be_unlimited = self.blank_means == "no_limit" or (
            self.column.name in _LIMITS and not self.is_goods
        )
        if can_be_unlimited and (folded in vocabulary.NO_LIMIT or text == "∞"):
            return None
        if self.column.kind == "km" and vocabulary.CHOICE_WORDS.get(folded) == CLOSED:
            return CLOSED
        return text

    def _factor_in_format(self, cell: Formatted, of_header: Fraction) -> Fraction:
        """As if typed, but a format may only repeat the header, or be there by mistake."""
        unit = units.parse_unit(cell.unit)
        if not unit.word and not unit.per and unit.multiplier in (1, of_header):
            return of_header / cell.divisor
        try:
            own = self._factor_in_cell(cell.unit, of_header)
        except UnitError:
            if unit.is_known and not units.is_money(unit) and not units.is_count(unit):
                raise
            self._note(FileCheck.UNIT_IGNORED(unit=cell.unit, times=None))
            return of_header
        is_angle = self.column.name in ("lat", "lon") and not self.is_goods
        return ONE if is_angle and cell < 0 else own / cell.divisor

    def _factor_in_cell(self, unit_text: str, of_header: Fraction) -> Fraction:
        unit = units.parse_unit(unit_text)
        if unit == Unit() or units.is_pace(unit) != self.inverse:
            raise UnitError(FileCheck.UNIT_DOES_NOT_FIT(unit=unit_text))
        own = self.factor_for(unit_text)
        # "$5" under "Rent (thousands)" and "5k" under "Masks (t)" add to the header's unit.
        adds = not unit.word or (units.is_money(unit) and unit.multiplier == 1 and not unit.per)
        return own * of_header if adds else own

    def _value(self, number: Typed, text: str) -> float | None:
        if not number.is_ambiguous:
            mark = number.decimal_mark or "."
            if mark == "," == self.convention.delimiter and self.convention.coordinates == {"."}:
                self._assume(number, ",")
            return number.value(mark)
        pieces = self.is_goods and self.item is not None and not is_divisible(self.item.unit)
        whole = (pieces or self.column.kind == "whole" or self.column.name == "people") and (
            self.factor == 1 and not number.unit
        )
        decided, certain = self.convention.decide(number, self.evidence, whole)
        if decided is None:
            seen = number.digits[-4]
            large, small = number.value(OTHER_MARK[seen]), number.value(seen)
            raise CellError(
                FileCheck.AMBIGUOUS_NUMBER(
                    cell=text, digits=number.digits, large=large, small=small
                )
            )
        is_fraction = whole and decided in number.digits and not self.convention.chosen
        if not certain or is_fraction:
            self._assume(number, decided)
        return number.value(decided)

    def _assume(self, number: Typed, mark: str) -> None:
        fault = FileCheck.DECIMAL_MARK_ASSUMED(
            digits=number.digits,
            number=number.value(mark),
            separator="," if "," in number.digits else ".",
            is_decimal_mark=mark in number.digits,
        )
        self._note(fault)

    def _note(self, assumption: Fault) -> None:
        self.assumed.setdefault(assumption.kind, assumption)


def as_draft(cell: Any, column: Column, unit: str = "") -> str:
    """A faulty cell for the editor: as it was typed, and sure to fail the checks there too."""
    text = text_of(cell.value if isinstance(cell, Spanned) else cell)
    if isinstance(cell, Formatted) and cell.unit:
        text, unit = text_of(cell / cell.divisor), cell.unit
    text = f"{text} ({unit})" if unit else text
    try:
        parse_cell(text, column)
    except CellError:
        return text
    return f"{text} ?"
