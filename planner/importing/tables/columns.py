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
from planner.importing.tables.naming import fineness, is_code, road_end
from planner.importing.tables.row_units import MONEY_COLUMNS, measured_by, unit_column
from planner.importing.tables.vintage import Vintage
from planner.importing.vocabulary import (
    COORDINATES,
    CURRENCY,
    CURRENCY_WORDS,
    LONG_ITEM,
    LONG_QUANTITY,
    LONG_UNIT,
    fold,
)
from planner.scenario import TABLES, Problem
from planner.scenario.messages import Check
from planner.scenario.problems import nearest_name

# What the user may choose for a column, besides one of the table's own.
LEAVE_OUT, NEW_ITEM = "\0leave out", "\0new item"
_VEHICLE_WORDS = vocabulary.words("vehicle, vehicles, truck, trucks, 车, 车辆")
_MOST_SUGGESTIONS = 100
_LONGEST_HEADER = 200
_SAMPLE_ROWS = 200
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}\b")
_UNKNOWN_LEVEL = 2  # "Area" and "Location" count as much as a district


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
    _settle_unit_columns(grid, matches, matcher)
    _settle_long_columns(grid, matches, matcher)
    if grid.table == "distances":
        _assume_road_ends(grid, matches)
    else:
        _settle_name_column(grid, matches, matcher.table.key)
    taken = {match.target for match in matches}
    if COORDINATES in taken:
        taken |= {"lat", "lon"}
    candidates = _ask_for_quantity(grid, matches)
    first: dict[str, Match] = {}
    for at, match in enumerate(matches):
        if match.state == "unknown" and at not in candidates:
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
    tag = grid.tags[at] if grid.tags else ""
    for pattern, target in vocabulary.HXL_TAGS:
        if re.match(pattern, tag) and target in vocabulary.COLUMN_WORDS[grid.table].values():
            return Match(label, target)
    texts = _texts(grid, at)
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


def _texts(grid: Grid, at: int) -> list[str]:
    return [text for cell in grid.column(at) if (text := text_of(cell))]


def _has_figures(grid: Grid, at: int) -> bool:
    return any(map(is_number, _texts(grid, at)))


def _settle_unit_columns(grid: Grid, matches: list[Match], matcher: Matcher) -> None:
    """ "Load unit" holds the units of "Load", unless it holds figures as "Weight unit" may."""
    for at, match in enumerate(matches):
        if match.state == "chosen" or match.target in (LONG_UNIT, "unit"):
            continue
        others = {other.target for other in matches if other is not match}
        measured = measured_by(match.header)
        found = matcher.find(measured) if measured else None
        if found and found[0] in others and not _has_figures(grid, at):
            target = LONG_UNIT if found[0] == LONG_QUANTITY else unit_column(found[0])
            matches[at] = Match(match.header, target)
        elif fold(match.header) in CURRENCY_WORDS and others.intersection(MONEY_COLUMNS):
            matches[at] = Match(match.header, CURRENCY)


def _settle_long_columns(grid: Grid, matches: list[Match], matcher: Matcher) -> None:
    """A long table has a column of items and one of quantities. Either alone may be a mistake."""

    def goods_in(at: int) -> float:
        names = set(_texts(grid, at)[:_SAMPLE_ROWS])
        found = sum(bool(f and f[0] in matcher.goods) for f in map(matcher.find, names))
        return found / max(len(names), 1)

    targets = {match.target for match in matches}
    if {LONG_ITEM, LONG_QUANTITY} <= targets:
        return
    unknown = [at for at, match in enumerate(matches) if match.state == "unknown"]
    is_ledger = not targets.intersection(matcher.items) and any(
        _has_figures(grid, at) for at in unknown
    )
    if LONG_ITEM in targets and is_ledger:
        return
    if LONG_QUANTITY in targets or is_ledger:
        # With no header to go by, one town that is named like an item is not enough.
        least = 0 if LONG_QUANTITY in targets else 0.5
        for at in unknown:
            if goods_in(at) > least:
                matches[at].target, matches[at].state = LONG_ITEM, "known"
                return
    quantity = next((match for match in matches if match.target == LONG_QUANTITY), None)
    is_only_item = len(matcher.items) == 1 and matcher.items[0] not in targets
    if quantity and is_only_item and quantity.state == "known":
        _assume(grid, quantity, matcher.items[0])
    for match in matches:
        if match.target in (LONG_ITEM, LONG_QUANTITY) and match.state != "chosen":
            match.target, match.state = None, "unknown"


def _ask_for_quantity(grid: Grid, matches: list[Match]) -> list[int]:
    """The columns that may be the quantity, if a long table has none."""
    headers = {match.target: match.header for match in matches}
    if LONG_ITEM not in headers or LONG_QUANTITY in headers:
        return []
    candidates = [
        at
        for at, match in enumerate(matches)
        if match.state == "unknown" and _has_figures(grid, at)
    ]
    fault = FileCheck.QUANTITY_NOT_FOUND(
        item_column=headers[LONG_ITEM], candidates=[grid.label(at) for at in candidates]
    )
    grid.note(fault, column=grid.label(candidates[0]) if len(candidates) == 1 else None)
    return candidates


def _assume(grid: Grid, match: Match, target: str, unit: str = "") -> None:
    match.target, match.state = target, "assumed"
    grid.note(FileCheck.COLUMN_ASSUMED(column=target, unit=unit), column=match.header)


def _settle_name_column(grid: Grid, matches: list[Match], key: str) -> None:
    """Of Province, District and Clinic, the finest that tells the rows apart names them."""

    def level(at: int) -> int | None:
        said = (grid.headers[at], *grid.tags[at : at + 1]) if key == "name" else ()
        levels = (fineness(text, grid.table) for text in said)
        return next((found for found in levels if found is not None), None)

    def has_words(at: int) -> bool:
        return not all(is_number(text) or _DATE.match(text) for text in _texts(grid, at))

    def claim(at: int) -> tuple[bool, bool, int, int, bool]:
        match, found = matches[at], level(at)
        return (
            match.state == "chosen",
            fold(match.header) == key,
            len(set(_texts(grid, at))),
            _UNKNOWN_LEVEL if found is None else found,
            match.target == key,
        )

    unknown = [at for at, match in enumerate(matches) if match.state == "unknown"]
    named = [at for at, match in enumerate(matches) if match.target == key]
    rivals = named + [at for at in unknown if level(at) is not None and has_words(at)]
    # Failing those, any column of words, and a code only if no other column can.
    codes = [at for at in unknown if is_code(grid.headers[at]) and _texts(grid, at)]
    rivals = rivals or [at for at in unknown if at not in codes and has_words(at)][:1] or codes[:1]
    if not rivals:
        return
    best = max(rivals, key=claim)
    if best not in named and grid.headers[best]:
        _assume(grid, matches[best], key)
    elif best not in named:
        matches[best].target, matches[best].state = key, "known"
    for match in (matches[at] for at in rivals):
        if match.header != matches[best].header:
            match.target, match.state = None, "unused"
            fault = FileCheck.NAME_COLUMN_NOT_USED(other=matches[best].header, column=key)
            grid.note(fault, column=match.header)


def _assume_road_ends(grid: Grid, matches: list[Match]) -> None:
    missing = [end for end in ("from", "to") if end not in {match.target for match in matches}]
    for match in sorted(matches, key=lambda match: is_code(match.header)):
        if match.state == "unknown" and (end := road_end(match.header)) in missing:
            match.target, match.state = missing.pop(missing.index(end)), "known"
    for match in matches:
        parts = fold(match.header).split()
        is_place = " ".join(parts) in vocabulary.PLACE_NOUNS or parts[-1:] in (["name"], ["place"])
        if missing and match.state == "unknown" and is_place and not road_end(match.header):
            _assume(grid, match, missing.pop(0))


def _report_unknown(grid: Grid, at: int, matcher: Matcher, taken: set[str | None]) -> Match:
    """Figures that nothing would read are an error. Words for people to read are a warning."""
    header, label = grid.headers[at], grid.label(at)
    filled = [record for record in grid.records if text_of(record.cells[at])]
    has_figures = _has_figures(grid, at)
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
    texts = set(_texts(grid, at))
    if texts and grid.table in ("supply", "demand") and vocabulary.qualifies_amounts(header, texts):
        grid.note(FileCheck.COLUMN_CHANGES_AMOUNTS(), column=label)
    else:
        grid.note(FileCheck.COLUMN_NOT_USED(nearest=match.target, newer=None), column=label)
    return Match(label, state="unused")
