"""What reading one table takes from its own cells and from the scenario's other tables."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from planner.importing.cells import units
from planner.importing.sheet import text_of
from planner.importing.tables.columns import Match, Matcher
from planner.importing.tables.layout import Grid
from planner.importing.tables.records import Context
from planner.importing.tables.totals import Entry
from planner.importing.vocabulary import LONG_QUANTITY, is_file_only
from planner.scenario import Tables
from planner.text.typed_numbers import Convention, Evidence

_TEXT_COLUMNS = {
    "name",
    "area",
    "item",
    "unit",
    "vehicle",
    "status",
    "visits_areas",
    "from",
    "to",
    "osm_stamp",
    "setting",
}


@dataclass
class Located:
    """A table found on its sheet, with its columns matched but its figures not yet read."""

    grid: Grid
    matcher: Matcher
    matches: list[Match]
    amounts: Evidence = field(init=False)
    coordinates: frozenset[str] = field(init=False)

    def __post_init__(self) -> None:
        figures: list[Any] = []
        angles: list[Any] = []
        for at, match in enumerate(self.matches):
            if match.target in ("lat", "lon"):
                angles += self.grid.column(at)
            elif match.target and _holds_figures(match.target):
                figures += self.grid.column(at)
        self.amounts = Evidence.of(figures)
        self.coordinates = Evidence.of_coordinates(angles).marks

    def cells(self, target: str) -> list[Any]:
        found = [at for at, match in enumerate(self.matches) if match.target == target]
        return self.grid.column(found[0]) if found else []

    def convention(self, chosen: str | None, others: Collection[Located] = ()) -> Convention:
        delimiter = self.grid.sheet.delimiter
        siblings = frozenset(
            mark
            for other in others
            if other is not self and other.grid.sheet.delimiter == delimiter
            for mark in other.amounts.marks or other.coordinates
        )
        return Convention(
            delimiter=delimiter,
            chosen=chosen,
            amounts=self.amounts.marks,
            coordinates=self.coordinates,
            grouping=self.amounts.grouping,
            siblings=siblings,
        )


def settings_in(tables: Tables) -> dict[str, Any]:
    return {text_of(row.get("setting")): row.get("value") for row in rows_of(tables, "settings")}


def rows_of(tables: Tables, table: str) -> list[dict[Any, Any]]:
    return tables[table].to_dict("records") if table in tables else []


def context_of(tables: Tables, named_elsewhere: Collection[str] = ()) -> Context:
    items = {text_of(row.get("item")): row for row in rows_of(tables, "items")}
    return Context(
        items={
            name: units.ItemUnit(text_of(row.get("unit")) or "kg", _weight(row.get("kg_per_unit")))
            for name, row in items.items()
        },
        per_person={name for name, row in items.items() if text_of(row.get("per_person"))},
        named_elsewhere=named_elsewhere,
        currency=text_of(settings_in(tables).get("currency")),
    )


def weigh_multiples(items: list[Entry]) -> None:
    """An item counted in "1,000 kg" or "metric tons" does not weigh the default 1 kg."""
    for entry in items:
        unit = units.parse_unit(entry.values.get("unit") or "")
        is_multiple = units.is_mass(unit) and units.kg_in(unit) != 1
        if entry.values.get("kg_per_unit") is None and is_multiple:
            entry.values["kg_per_unit"] = units.kg_in(unit)


def _holds_figures(column: str) -> bool:
    return column == LONG_QUANTITY or not (column in _TEXT_COLUMNS or is_file_only(column))


def _weight(cell: Any) -> float | None:
    return float(cell) if isinstance(cell, int | float) and 0 < cell < float("inf") else None
