"""Gather rows into places, tell namesakes apart, and group places into their districts."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.importing.messages import FileCheck
from planner.importing.shaping.joining import Spot, are_one_place
from planner.importing.shaping.rows import total
from planner.importing.shaping.shape import Shape
from planner.importing.shaping.source import Source
from planner.importing.tables.totals import Entry
from planner.scenario import Problem
from planner.scenario.links import names_in
from planner.scenario.names import match_key
from planner.scenario.places import great_circle_km

_AXES = ("lat", "lon")
_NEVER_ADDED = ("name", *_AXES, "priority", "status")


@dataclass
class Row:
    """A row of the file, or several gathered into one."""

    entry: Entry
    name: str
    parent: str = ""
    group: str = ""

    @property
    def spot(self) -> Spot | None:
        lat, lon = map(self.entry.values.get, _AXES)
        return (lat, lon) if isinstance(lat, float) and isinstance(lon, float) else None


def place_key(row: Row, shape: Shape) -> Hashable:
    """In a plain list, Xi'an and Xian are two places. In a ledger they are two spellings."""
    key = match_key if shape.item or shape.sum or shape.latest else str.casefold
    return key(row.name), match_key(row.parent), match_key(row.group)


class Gathering:
    """`places` are the table's rows. Columns in `added` were summed over a place's rows.

    `counted` are the columns that count goods row by row. Any other figure of a long table, or one
    that every place repeats on each of its rows, is the place's own and counts once.
    """

    def __init__(
        self, source: Source, shape: Shape, rows: Sequence[Row], counted: Collection[str]
    ) -> None:
        self._source, self._shape = source, shape
        self.problems: list[Problem] = []
        self.repeats = 0  # rows that were added to an earlier one of their place and item
        by_place: dict[Hashable, list[Row]] = defaultdict(list)
        for row in rows:
            by_place[place_key(row, shape)].append(row)
        columns = list(dict.fromkeys(column for row in rows for column in row.entry.values))
        figures = [column for column in columns if column not in _NEVER_ADDED]
        self.added = {
            column
            for column in figures
            if column in counted or (not shape.item and _varies(by_place.values(), column))
        }
        self._check_repeats(by_place.values())
        self.places = [self._combined(same, self.added) for same in by_place.values()]
        self.grouped = len(self.places) if shape.group else 0
        if shape.group:
            self.places = self._grouped(self.places, figures)
        self.namesakes = self._name_namesakes()

    def _check_repeats(self, places: Collection[list[Row]]) -> None:
        table, shape = self._source.table, self._shape
        first_repeat: tuple[Row, Row] | None = None
        for same in places:
            spotted = [row for row in same if row.spot]
            if not are_one_place([row.spot for row in spotted if row.spot]):
                other = next(row for row in spotted if row.spot != spotted[0].spot)
                fault = FileCheck.NAMESAKES(name=other.name, first_row=spotted[0].entry.row)
                self.problems.append(fault.at(table, other.entry.row, shape.name))
                continue
            firsts: dict[Hashable, Row] = {}
            for row in same:
                item = frozenset(self.added.intersection(row.entry.values)) if shape.item else None
                if firsts.setdefault(item, row) is not row:
                    self.repeats += 1
                    first_repeat = first_repeat or (firsts[item], row)
        if first_repeat and not shape.sum:
            first, again = first_repeat
            fault = FileCheck.REPEATED_ROWS(
                name=again.name,
                first_row=first.entry.row,
                count=self.repeats,
                are_several=self.repeats > 1,
            )
            self.problems.append(fault.at(table, again.entry.row, shape.name))

    def _combined(self, rows: list[Row], added: Collection[str]) -> Row:
        if len(rows) == 1:
            return rows[0]
        cells: dict[str, list[Any]] = defaultdict(list)
        for row in rows:
            for column, value in row.entry.values.items():
                cells[column] += [] if value is None else [value]
        values = {
            column: total(found) if column in added else _one_of(found)
            for column, found in cells.items()
        }
        if spots := [row.spot for row in rows if row.spot]:
            values |= dict(zip(_AXES, _most_central(spots), strict=True))
        first = rows[0]
        return Row(Entry(first.entry.row, values), first.name, first.parent, first.group)

    def _grouped(self, places: list[Row], figures: list[str]) -> list[Row]:
        """A parent tells districts apart only if it is coarser. A place in none stays itself."""
        parents = len({match_key(place.parent) for place in places})
        uses_parent = parents <= len({match_key(place.group) for place in places}) + 1 and (
            parents < len(places)
        )
        groups: dict[Hashable, list[Row]] = defaultdict(list)
        for place in places:
            parent = place.parent if uses_parent and place.parent != place.group else ""
            row = Row(place.entry, place.group or place.name, parent)
            groups[match_key(row.name), match_key(parent)].append(row)
        return [self._combined(members, figures) for members in groups.values()]

    def _name_namesakes(self) -> int:
        """Each gets its parent in brackets, as does one that the scenario already knows so."""
        counts = Counter(place.name.casefold() for place in self.places)
        known = set(map(match_key, names_in(self._source.tables, self._source.table)))
        renamed = 0
        for place in self.places:
            full = f"{place.name} ({place.parent})"
            if place.parent and (counts[place.name.casefold()] > 1 or match_key(full) in known):
                place.name, renamed = full, renamed + 1
            place.entry.values["name"] = place.name
        return renamed


def _varies(places: Collection[list[Row]], column: str) -> bool:
    """Unless the places that have several rows all repeat one figure on them."""
    several = [rows for rows in places if len(rows) > 1]
    return not several or any(
        len({row.entry.values.get(column) for row in rows} - {None}) > 1 for rows in several
    )


def _one_of(values: list[Any]) -> Any:
    """The highest figure, unless a cell is faulty or a word."""
    words = [value for value in values if isinstance(value, str)]
    return words[0] if words else max(values, default=None)


def _most_central(spots: list[Spot]) -> Spot:
    """One of the places themselves, as their mean may lie in a lake."""
    distinct = list(dict.fromkeys(spots))
    if len(distinct) < 3:
        return distinct[0]
    lat, lon = np.array(distinct).T
    return distinct[int(great_circle_km(np.median(lat), np.median(lon), lat, lon).argmin())]
