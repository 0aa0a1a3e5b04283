"""The table on one sheet, and what kind of cells each of its columns holds."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from planner.importing.cells.dates import looks_like_date
from planner.importing.shaping.hints import is_telling
from planner.importing.sheet import Sheet, text_of
from planner.importing.tables.columns import Match, Matcher, match_columns
from planner.importing.tables.layout import Grid, find_grid, grid_without_header, is_number
from planner.importing.tables.matrices import is_matrix, unfold_matrix
from planner.importing.tables.vintage import Vintage
from planner.importing.vocabulary import means_nothing
from planner.scenario import Tables
from planner.scenario.checks import MAX_ROWS
from planner.scenario.links import names_in
from planner.scenario.names import match_key
from planner.scenario.schema import PLACE_TABLES
from planner.text.typed_numbers import split_coordinates

_SAMPLE = 200
# A column is of a kind if this share of its distinct cells is.
_MOSTLY = 0.7
_YEAR = re.compile(r"(19|20)\d\d")


def matcher_for(table: str, tables: Tables) -> Matcher:
    items, vehicles = (
        list(filter(None, names_in(tables, name)))[: 2 * MAX_ROWS["items"]]
        for name in ("items", "vehicles")
    )
    return Matcher(table, items, vehicles, Vintage.CURRENT)


class Source:
    """With `has_header` None, the first row is a header unless it looks like a record."""

    def __init__(
        self, sheet: Sheet, table: str, tables: Tables, has_header: bool | None = None
    ) -> None:
        self.table, self.tables, self.matcher = table, tables, matcher_for(table, tables)
        self._places = {
            match_key(name)
            for kind in (PLACE_TABLES if table == "distances" else ())
            for name in names_in(tables, kind)
        }
        grid = find_grid(table, sheet, self._recognises)
        if table == "distances" and is_matrix(grid, self._places):
            grid = unfold_matrix(grid, self._places)
        self.has_header = self._is_header(grid) if has_header is None else has_header
        self.grid = grid if self.has_header else grid_without_header(table, sheet)
        self.positions: dict[str, int] = {}
        seen = Counter[str]()
        for at, header in enumerate(self.grid.headers):
            if header or any(map(text_of, self.grid.column(at))):
                seen[label := self.grid.label(at)] += 1
                if seen[label] > 1:
                    self.grid.headers[at] = f"{label} #{seen[label]}"
                self.positions[self.grid.label(at)] = at
        self._texts: dict[str, list[str]] = {}
        self._values: dict[str, Counter[str]] = {}

    @property
    def headers(self) -> list[str]:
        return list(self.positions)

    def cells(self, header: str) -> list[Any]:
        return self.grid.column(self.positions[header])

    def texts(self, header: str | None) -> list[str]:
        """One for each row; all blank for no column."""
        if header is None:
            return [""] * len(self.grid.records)
        if header not in self._texts:
            self._texts[header] = list(map(text_of, self.cells(header)))
        return self._texts[header]

    def values(self, header: str) -> Counter[str]:
        """How often each filled cell occurs."""
        if header not in self._values:
            self._values[header] = Counter(filter(None, self.texts(header)))
        return self._values[header]

    @cached_property
    def kinds(self) -> Mapping[str, str]:
        """By header: "figures", "dates", "points", "words" or "empty"."""
        return {header: self._kind(header) for header in self.positions}

    def of_kind(self, *kinds: str) -> list[str]:
        return [header for header, kind in self.kinds.items() if kind in kinds]

    @cached_property
    def matches(self) -> Mapping[str, Match]:
        """What the reader of whole scenarios would make of each column."""
        found = match_columns(replace(self.grid, problems=[]), self.matcher, {})
        return {header: found[at] for header, at in self.positions.items()}

    def _kind(self, header: str) -> str:
        sample = [text for text in list(self.values(header))[:_SAMPLE] if not means_nothing(text)]
        for kind, fits in (
            ("dates", looks_like_date),
            ("figures", is_number),
            ("points", _is_point),
        ):
            if sample and sum(map(fits, sample)) >= _MOSTLY * len(sample):
                return kind
        return "words" if sample else "empty"

    def _recognises(self, text: str) -> bool:
        is_place = bool(self._places) and match_key(text) in self._places
        return is_place or self.matcher.recognises(text) or is_telling(text)

    def _is_header(self, grid: Grid) -> bool:
        headers = list(filter(None, grid.headers))
        figures = [text for text in headers if is_number(text) and not _YEAR.fullmatch(text)]
        known = [text for text in headers if self.matcher.recognises(text)]
        if figures:
            return len(known) > len(figures) or 2 * len(figures) < len(headers) - 1
        if len(headers) == 1 and not any(
            map(text_of, (c for r in grid.records for c in r.cells[1:]))
        ):
            return bool(known) or is_telling(headers[0])
        return True


def _is_point(text: str) -> bool:
    """A pair of whole numbers may be anything."""
    return bool(re.search(r"\d[.°]|POINT", text, re.IGNORECASE) and split_coordinates(text))
