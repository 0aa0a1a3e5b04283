"""Decide what each column of a file stands for. Report every one that is left out."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from planner.importing import vocabulary
from planner.importing.cells.units import (
    column_factor,
    is_hours_or_minutes,
    is_money,
    is_space,
    parse_unit,
    split_brackets,
)
from planner.importing.messages import FileCheck
from planner.importing.sheet import text_of
from planner.importing.tables.layout import Grid, is_number
from planner.importing.tables.vintage import Vintage
from planner.importing.vocabulary import COORDINATES, LONG_ITEM, LONG_QUANTITY, fold
from planner.scenario import TABLES, Problem
from planner.scenario.messages import Check
from planner.scenario.problems import nearest_name

# What the user may choose for a column, besides one of the table's own.
LEAVE_OUT, NEW_ITEM = "\0leave out", "\0new item"
_VEHICLE_WORDS = vocabulary.words("vehicle, vehicles, truck, trucks, 车, 车辆")
_MOST_SUGGESTIONS = 100
_LONGEST_HEADER = 200


@dataclass
class Match:
    """An "unknown" column may have a `target`: the nearest match, which is only a suggestion."""

    header: str
    target: str | None = None
    unit: str = ""
    state: Literal["known", "assumed", "chosen", "unused", "unknown"] = "known"
    sample: str = ""
    is_cell: bool = False  # an item's name in a long table, where a wide one has a header


class Matcher:
    """Knows the columns that one table can have, given the scenario's items and vehicles."""

    def __init__(
        self, table: str, items: Sequence[str], vehicles: Sequence[str], vintage: Vintage
    ) -> None:
        self.table, self._vintage = TABLES[table], vintage
        self.newer = {column.name: column for column in self.table.columns if column.since > 1}
        self.items = list(items) if self.table.per_item else []
        self.vehicles = list(vehicles) if self.table.per_vehicle else []
        self.fixed = [column.name for column in self.table.columns]
        self.goods = [
            name for name in self.items + self.vehicles if name.casefold() not in self.fixed
        ]
        self._exact = {name.casefold(): name for name in reversed(self.fixed + self.goods)}
        self._words = vocabulary.COLUMN_WORDS[table]
        self._loose: dict[str, set[str]] = {}
        fillers = vocabulary.AMOUNT_WORDS.get(table, frozenset())
        for name in self.goods:
            for spelling in _spellings(fold(name), name in self.vehicles, fillers):
                self._loose.setdefault(spelling, set()).add(name)
        self._fillers = fillers

    def recognises(self, header: str) -> bool:
        found = self.find(header)
        return found is not None and not self.is_doubtful(header, found[0])

    def is_doubtful(self, header: str, target: str | None) -> bool:
        """Whether the file may be older than the column that this header seems to name."""
        return target in self.newer and not self._vintage.reads(header, str(target))

    def find(self, header: str) -> tuple[str, str] | None:
        """The column that a header names, and the unit that it adds."""
        found = self._find(header)
        if found and found[0] == "load_kg" and "load_m3" in self.fixed:
            return ("load_m3", found[1]) if is_space(parse_unit(found[1])) else found
        return found or self._told_by_unit(header)

    def _told_by_unit(self, header: str) -> tuple[str, str] | None:
        """A header that is only a unit, such as "CBM" or "Minutes". A lone "L" is a length."""
        if not 1 < len(header) <= _LONGEST_HEADER:
            return None
        fitting = (("m3_per_unit", is_space), ("load_m3", is_space), ("hours", is_hours_or_minutes))
        for name, fits in fitting:
            if name in self.fixed and fits(parse_unit(header)):
                return name, header
        return None

    def _find(self, header: str) -> tuple[str, str] | None:
        if header.casefold() in self._exact:
            return self._exact[header.casefold()], ""
        if len(header) > _LONGEST_HEADER:
            return None
        name, unit = split_brackets(header)
        if unit and (found := self._named(name)) and not self._only_goods(fold(header)):
            return found, "" if fold(unit) in self._fillers else unit
        if found := self._named(header):
            return found, "%" if "%" in header else ""
        for gap in re.finditer(r"[\s_,:]+|(?=/)", header):
            unit = header[gap.end() :].replace("_", " ")
            parsed = parse_unit(unit)
            is_unit = parsed.is_known or (parsed.per and not parsed.word)
            is_unit = is_unit or (bool(self.newer) and is_space(parsed))
            if is_unit and not unit.isdigit() and (found := self._named(header[: gap.start()])):
                return found, unit
        if "speed_kmh" in self.fixed:
            unit = split_brackets(header)[1] or header
            parsed = parse_unit(unit)
            if (parsed.word or parsed.per) and column_factor(parsed, "speed_kmh"):
                return "speed_kmh", unit
            if is_money(parsed) and parsed.per and unit == header:
                return "cost_per_km", unit
        if "km" in self.fixed and fold(header) in ("miles", "mi", "metres", "meters"):
            return "km", header
        return None

    def _only_goods(self, folded: str) -> str | None:
        same = [name for name in self.goods if fold(name) == folded]
        return same[0] if len(same) == 1 and folded else None

    def _named(self, text: str) -> str | None:
        folded = fold(text)
        loose = self._loose.get(folded.replace(" ", ""), set())
        return (
            self._exact.get(text.casefold())
            or self._only_goods(folded)
            or self._words.get(folded)
            or (next(iter(loose)) if len(loose) == 1 and folded else None)
        )

    def unknown(self, header: str, taken: set[str | None], suggest: bool = True) -> Match:
        name, unit = split_brackets(header)
        free = {name: name for name in self.fixed + self.goods if name not in taken}
        spelled_out = {
            word: target for word, target in self._words.items() if target in free and len(word) > 6
        }
        nearest = nearest_name(name, free) if suggest else None
        if nearest is None and suggest:
            near = nearest_name(fold(name), spelled_out)
            nearest = spelled_out[near] if near and near[:2] == fold(name)[:2] else None
        return Match(header, nearest, unit, "unknown")

    def complaint(self, match: Match, row: int | None, column: str) -> Problem:
        """An unknown name: a column's header, or with a `row` the item in a long table."""
        values = {"name": match.header, "nearest": match.target, "lists": self.table.lists}
        if row is None:
            fault = Check.UNKNOWN_COLUMN(**values, in_file=True)
        else:
            fault = FileCheck.UNKNOWN_ITEM(**values, may_be_vehicle=bool(self.vehicles))
        return fault.at(self.table.name, row, column)

    def chosen(self, header: str, choice: str) -> Match:
        if choice == LEAVE_OUT:
            return Match(header, None, state="chosen")
        if choice == NEW_ITEM:
            choice = self._exact.get(new_item(header)[0].casefold(), header)
        return Match(
            header, choice, "" if choice == header else split_brackets(header)[1], "chosen"
        )


def new_item(header: str) -> tuple[str, str]:
    """The name and unit of the item that a column becomes."""
    name, unit = split_brackets(header)
    return (name, unit) if name and parse_unit(unit).is_known else (header, "")


def _spellings(name: str, is_vehicle: bool, fillers: frozenset[str]) -> Iterator[str]:
    forms = [name]
    if is_vehicle:
        forms += [f"{name}s", *(f"{name} {word}" for word in _VEHICLE_WORDS)]
        forms += [name.removesuffix(f" {word}") for word in _VEHICLE_WORDS]
    for form in forms:
        yield form.replace(" ", "")
        for word in fillers:
            for spelling in (form + word, word + form, f"{word}of{form}"):
                yield spelling.replace(" ", "")


def match_columns(grid: Grid, matcher: Matcher, choices: Mapping[str, str]) -> list[Match]:
    """One match for each column of the grid. What is wrong goes to `grid.problems`."""
    matches = [_match(grid, at, matcher, choices) for at in range(len(grid.headers))]
    _settle_long_columns(grid, matches, matcher)
    if grid.table == "distances":
        _assume_road_ends(grid, matches)
    else:
        _settle_name_column(grid, matches, matcher.table.key)
    taken = {match.target for match in matches}
    if COORDINATES in taken:
        taken |= {"lat", "lon"}
    first: dict[str, Match] = {}
    for at, match in enumerate(matches):
        if match.state == "unknown":
            match = matches[at] = _report_unknown(grid, at, matcher, taken)
            taken.add(match.target)
        elif match.target and first.setdefault(match.target, match) is not match:
            fault = Check.DUPLICATE_COLUMN(other=first[match.target].header)
            grid.note(fault, column=match.header)
            match.target, match.state = None, "unknown"
        if match.state != "known" or match.target:
            texts = (text for record in grid.records[:50] if (text := text_of(record.cells[at])))
            match.sample = "; ".join(list(dict.fromkeys(texts))[:3])
    return matches


def _match(grid: Grid, at: int, matcher: Matcher, choices: Mapping[str, str]) -> Match:
    header, label = grid.headers[at], grid.label(at)
    if label in choices and not (choices[label] != LEAVE_OUT and header in grid.headers[:at]):
        return matcher.chosen(label, choices[label])
    if (found := matcher.find(header)) and found[0] in matcher.newer:
        return _match_newer(grid, at, matcher, Match(header, *found))
    if found:
        return Match(header, *found)
    found = matcher.find(header.rpartition("+")[2]) if header.startswith("#") else None
    if found and found[0] in matcher.goods:
        return Match(header, *found)
    tag = grid.tags[at].replace(" ", "") if grid.tags else ""
    for pattern, target in vocabulary.HXL_TAGS:
        if re.match(pattern, tag) and target in vocabulary.COLUMN_WORDS[grid.table].values():
            return Match(label, target)
    texts = [text for cell in grid.column(at) if (text := text_of(cell))]
    counts_rows = at == 0 and texts in (
        [str(n + start) for n in range(len(texts))] for start in (0, 1)
    )
    if not header and (not texts or (counts_rows and len(grid.headers) > 2)):
        return Match(label)
    return Match(label, state="unknown")


def _match_newer(grid: Grid, at: int, matcher: Matcher, match: Match) -> Match:
    """Format 1 passed over any such column of words, and any at all beside a road's length."""
    target, texts = str(match.target), [text_of(cell) for cell in grid.column(at)]
    was_passed_over = grid.table == "distances" or not any(map(is_number, texts))
    if was_passed_over and matcher.is_doubtful(match.header, target):
        grid.note(FileCheck.COLUMN_NOT_USED(nearest=None, newer=target), column=match.header)
        return Match(match.header, state="unused")
    # "Volume" may be in litres, and "Travel time" in minutes.
    unit = matcher.newer[target].unit
    if unit and not match.unit and fold(match.header) != fold(target):
        _assume(grid, match, target, unit)
    return match


def _settle_long_columns(grid: Grid, matches: list[Match], matcher: Matcher) -> None:
    """A long table needs both its item and its quantity column. Either alone is unknown."""
    targets = {match.target for match in matches}
    if LONG_QUANTITY in targets and LONG_ITEM not in targets:
        for at, match in enumerate(matches):
            names = {text_of(cell) for cell in grid.column(at)[:200]}
            found = (matcher.find(name) for name in names)
            if match.state == "unknown" and any(f and f[0] in matcher.goods for f in found):
                match.target, match.state = LONG_ITEM, "known"
                return
        quantity = next(match for match in matches if match.target == LONG_QUANTITY)
        if (
            len(matcher.items) == 1
            and matcher.items[0] not in targets
            and quantity.state == "known"
        ):
            _assume(grid, quantity, matcher.items[0])
    if not {LONG_ITEM, LONG_QUANTITY} <= targets:
        for match in matches:
            if match.target in (LONG_ITEM, LONG_QUANTITY) and match.state != "chosen":
                match.target, match.state = None, "unknown"


def _assume(grid: Grid, match: Match, target: str, unit: str = "") -> None:
    match.target, match.state = target, "assumed"
    grid.note(FileCheck.COLUMN_ASSUMED(column=target, unit=unit), column=match.header)


def _settle_name_column(grid: Grid, matches: list[Match], key: str) -> None:
    """Of Province and District, the one that tells the rows apart names them."""
    named = [at for at, match in enumerate(matches) if match.target == key]
    if not named:
        # A code names the rows only if no other column can.
        for at in sorted(range(len(matches)), key=lambda at: _is_code(grid.headers[at])):
            match, is_id = matches[at], _is_code(grid.headers[at])
            cells = [cell for cell in grid.column(at) if text_of(cell)]
            if match.state == "unknown" and cells and (is_id or not all(map(is_number, cells))):
                if grid.headers[at]:
                    _assume(grid, match, key)
                else:
                    match.target, match.state = key, "known"
                return
        return

    def claim(at: int) -> tuple[bool, bool, int]:
        distinct = len({text_of(cell) for cell in grid.column(at)})
        return matches[at].state == "chosen", fold(matches[at].header) == key, distinct

    best = matches[max(named, key=claim)]
    for match in (matches[at] for at in named):
        if match is not best and match.header != best.header:
            match.target, match.state = None, "unused"
            fault = FileCheck.NAME_COLUMN_NOT_USED(other=best.header, column=key)
            grid.note(fault, column=match.header)


def _is_code(header: str) -> bool:
    return fold(header).split()[-1:] in (["id"], ["code"], ["pcode"])


def _assume_road_ends(grid: Grid, matches: list[Match]) -> None:
    missing = [end for end in ("from", "to") if end not in {match.target for match in matches}]
    for match in matches:
        parts = fold(match.header).split()
        is_place = " ".join(parts) in vocabulary.PLACE_NOUNS or parts[-1:] in (["name"], ["place"])
        if missing and match.state == "unknown" and is_place:
            _assume(grid, match, missing.pop(0))


def _report_unknown(grid: Grid, at: int, matcher: Matcher, taken: set[str | None]) -> Match:
    """Figures that nothing would read are an error. Words for people to read are a warning."""
    header, label = grid.headers[at], grid.label(at)
    filled = [record for record in grid.records if text_of(record.cells[at])]
    has_figures = any(is_number(text_of(record.cells[at])) for record in filled)
    match = Match(label, state="unknown")
    if not header and (has_figures or grid.sheet.delimiter):
        row, cell = (filled[0].row, text_of(filled[0].cells[at])) if filled else (None, None)
        fault = FileCheck.COLUMN_WITHOUT_HEADER(cell=cell, delimiter=grid.sheet.delimiter)
        grid.note(fault, row, label)
        return match
    is_travel_time = (
        grid.table == "distances"
        and "km" in taken
        and not re.search("clos|stat|open|block", fold(header))
    )
    counts_goods = has_figures and any(
        f" {fold(name)} " in f" {fold(header)} " for name in matcher.goods
    )
    if counts_goods or not (vocabulary.is_descriptive(header) or is_travel_time):
        match = matcher.unknown(header, taken, suggest=at < _MOST_SUGGESTIONS)
        resembles = match.target and not matcher.is_doubtful(header, match.target)
        if filled and (has_figures or resembles or grid.table == "distances"):
            grid.problems.append(matcher.complaint(match, None, label))
            return match
    grid.note(FileCheck.COLUMN_NOT_USED(nearest=match.target, newer=None), column=label)
    return Match(label, state="unused")
