"""The kinds of thing that a plan can assume beyond its tables: their words, names and JSON."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from planner.scenario.closures import Closure
from planner.scenario.schema import PLACE_TABLES, TABLES, Column, choice_title
from planner.scenario.variants import (
    center_with_status,
    promise_in_words,
    setting_in_words,
    setting_with_value,
)
from planner.text.formatting import listed, money, percent, significant
from planner.text.language import tr

Value: TypeAlias = float | str | None
Renames: TypeAlias = Mapping[str, Mapping[str, str]]
"""For each table, the new names by the old."""


class Override(NamedTuple):
    """One cell, with what the tables said when it was assumed to be otherwise."""

    row: str
    column: str
    before: Value
    after: Value


@dataclass(frozen=True)
class RoadClosed:
    """Both ways. An end has several names once the roles of one town are named apart."""

    starts: tuple[str, ...]
    ends: tuple[str, ...]

    @property
    def names(self) -> set[str]:
        return {*self.starts, *self.ends}

    def words(self, currency: str) -> str:
        return tr("{start} – {end} closed", start=listed(self.starts), end=listed(self.ends))

    def renamed(self, renames: Renames, places: set[str]) -> RoadClosed:
        def follow(names: Iterable[str]) -> tuple[str, ...]:
            found: list[str] = []
            for name in names:
                new = [renames[t][name] for t in PLACE_TABLES if name in renames.get(t, {})]
                is_reused = any(name in renames.get(t, {}).values() for t in PLACE_TABLES)
                found += new + [name] * (not new or (name in places and not is_reused))
            return tuple(dict.fromkeys(found))

        return RoadClosed(follow(self.starts), follow(self.ends))


@dataclass(frozen=True)
class StretchClosed:
    """A point on the measured roads."""

    lat: float
    lon: float
    name: str = field(compare=False)

    @property
    def closure(self) -> Closure:
        return Closure(self.lat, self.lon, self.name)

    @property
    def names(self) -> set[str]:
        return set()

    def words(self, currency: str) -> str:
        return tr("{road} closed", road=self.closure.label)

    def renamed(self, renames: Renames, places: set[str]) -> StretchClosed:
        return self


@dataclass(frozen=True)
class ReserveOut:
    name: str

    @property
    def names(self) -> set[str]:
        return {self.name}

    def words(self, currency: str) -> str:
        return tr("Without {reserves}", reserves=self.name)

    def renamed(self, renames: Renames, places: set[str]) -> ReserveOut:
        return ReserveOut(renames.get("supply", {}).get(self.name, self.name))


@dataclass(frozen=True)
class Values:
    """A setting, a cell, or many cells of one table that were changed together."""

    table: str
    overrides: tuple[Override, ...]

    @property
    def names(self) -> set[str]:
        if self.table == "settings":
            return set()
        fixed = {column.name for column in TABLES[self.table].columns}
        return {o.row for o in self.overrides} | {o.column for o in self.overrides} - fixed

    @property
    def factor(self) -> float | None:
        """What every cell was multiplied by, if they all were."""
        factors = [
            o.after / o.before
            for o in self.overrides
            if isinstance(o.after, float) and isinstance(o.before, float) and o.before
        ]
        is_even = all(math.isclose(factor, factors[0]) for factor in factors)
        return factors[0] if is_even and len(factors) == len(self.overrides) else None

    def words(self, currency: str) -> str:
        first, table = self.overrides[0], TABLES[self.table]
        column = self._fixed_column(first)
        of_goods = tr("Capacity") if self.table == "capacity" else table.title
        figure = column.title if column else of_goods
        if len(self.overrides) > 1:
            rows = table.counted(len({override.row for override in self.overrides}))
            if self.factor is None:
                # Translators: figure is a heading such as "Demand", and rows is "3 areas"
                return tr("{figure} changed for {rows}", figure=figure, rows=rows)
            share = percent(self.factor)
            return tr("{figure} at {share} for {rows}", figure=figure, share=share, rows=rows)
        if self.table == "settings":
            return setting_with_value(first.row, first.after)
        if first.column == "status":
            return center_with_status(first.row, str(first.after))
        value = self.value_in_words(first, first.after, currency)
        if first.column == "rent":
            return tr("{center} rent {rent}", center=first.row, rent=value)
        if column:
            # Translators: as in "Priority of Yueqing: 2"
            return tr("{figure} of {name}: {value}", figure=figure, name=first.row, value=value)
        # Translators: as in "Demand of Masks at Yueqing: 1,000"
        return tr(
            "{figure} of {item} at {place}: {value}",
            figure=figure,
            item=first.column,
            place=first.row,
            value=value,
        )

    def value_in_words(self, override: Override, value: Value, currency: str) -> str:
        if self.table == "settings":
            return setting_in_words(override.row, value)
        column = self._fixed_column(override)
        if value is None or value == "":
            return tr("unlimited")
        if isinstance(value, str):
            return choice_title(value) if column and column.choices else value
        if override.column == "rent":
            return money(value, currency)
        return f"{significant(value)} {column.unit_title if column else ''}".strip()

    def _fixed_column(self, override: Override) -> Column | None:
        """None for an item's or a vehicle's."""
        return next((c for c in TABLES[self.table].columns if c.name == override.column), None)

    def renamed(self, renames: Renames, places: set[str]) -> Values:
        rows = renames.get(TABLES[self.table].about or self.table, {})
        columns = {
            old: new for t in TABLES[self.table].lists for old, new in renames.get(t, {}).items()
        }
        overrides = (
            o._replace(row=rows.get(o.row, o.row), column=columns.get(o.column, o.column))
            for o in self.overrides
        )
        return replace(self, overrides=tuple(overrides))


@dataclass(frozen=True)
class Promised:
    """In the stead of any promise that the tables have for this area and item."""

    area: str
    item: str
    at_least: float | None
    at_most: float | None

    @property
    def names(self) -> set[str]:
        return {self.area, self.item}

    def words(self, currency: str) -> str:
        return promise_in_words(self.area, self.item, self.at_least, self.at_most)

    def renamed(self, renames: Renames, places: set[str]) -> Promised:
        area = renames.get("demand", {}).get(self.area, self.area)
        return replace(self, area=area, item=renames.get("items", {}).get(self.item, self.item))


@dataclass(frozen=True)
class Budget:
    """It is `implied` if nobody set it: it is the cost of a plan picked for being cheaper."""

    amount: float
    implied: bool = field(default=False, compare=False)

    @property
    def names(self) -> set[str]:
        return set()

    def words(self, currency: str) -> str:
        return tr("Budget {budget}", budget=money(self.amount, currency))

    def renamed(self, renames: Renames, places: set[str]) -> Budget:
        return self


Assumption: TypeAlias = RoadClosed | StretchClosed | ReserveOut | Values | Promised | Budget
# Libraries hold these words, and the names of the fields above.
_KINDS = {
    RoadClosed: "road",
    StretchClosed: "stretch",
    ReserveOut: "reserve",
    Values: "values",
    Promised: "promise",
    Budget: "budget",
}


def to_json(assumptions: Iterable[Assumption]) -> list[dict[str, Any]]:
    return [{"kind": _KINDS[type(found)], **asdict(found)} for found in assumptions]


def from_json(stored: Iterable[Mapping[str, Any]]) -> tuple[Assumption, ...]:
    def read(data: Mapping[str, Any]) -> Assumption:
        if data["kind"] == "road":
            return RoadClosed(tuple(data["starts"]), tuple(data["ends"]))
        if data["kind"] == "stretch":
            return StretchClosed(data["lat"], data["lon"], data["name"])
        if data["kind"] == "reserve":
            return ReserveOut(data["name"])
        if data["kind"] == "promise":
            return Promised(data["area"], data["item"], data["at_least"], data["at_most"])
        if data["kind"] == "budget":
            return Budget(data["amount"], data["implied"])
        return Values(data["table"], tuple(Override(*cell) for cell in data["overrides"]))

    return tuple(map(read, stored))
