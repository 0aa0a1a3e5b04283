"""Find the table on a sheet: below its titles, with its header on one row or two."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from planner.importing.cells.units import parse_unit, split_brackets, unit_in_title
from planner.importing.messages import FileCheck
from planner.importing.sheet import Sheet, Spanned, text_of
from planner.importing.vocabulary import COLUMN_WORDS, SETTING_WORDS, fold
from planner.scenario import TABLES, Problem
from planner.scenario.cells import is_blank
from planner.scenario.faults import Fault
from planner.text.typed_numbers import split_number

_HEADER_SEARCH_ROWS = 40
_HEADER_SEARCH_COLUMNS = 200
_UNIT_LABEL = re.compile(r"(\bunits?|单位) ?[:：]", re.IGNORECASE)
_HASHTAG = re.compile(r"# ?[a-z][\w-]*( *\+ *[\w-]*)*", re.IGNORECASE)


@dataclass(slots=True)
class Record:
    row: int
    cells: list[Any]
    after_gap: bool = False


@dataclass
class Grid:
    """`shared_units` come from a title or a group heading; `tags` are HXL hashtags.

    A table that ran down the page has been turned: `header_rows` then says where each header was.
    """

    table: str
    sheet: Sheet
    headers: list[str] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    shared_units: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    header_rows: list[int] | None = None
    problems: list[Problem] = field(default_factory=list)

    def note(self, fault: Fault, row: int | None = None, column: str | None = None) -> None:
        self.problems.append(fault.at(self.table, row, column))

    def column(self, position: int) -> list[Any]:
        return [record.cells[position] for record in self.records]

    def label(self, position: int) -> str:
        """A column's header, or its letter if it has none."""
        letters, rest = "", position + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return self.headers[position] or letters

    def locate(self, record: Record, position: int) -> tuple[int, str]:
        if self.header_rows is not None:
            return self.header_rows[position], text_of(record.cells[0])
        return record.row, self.label(position)


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        number = split_number(cell)
        if number is None or not number.unit:
            return number is not None
        unit = parse_unit(number.unit)
        # "Masks_5/14" is no rate.
        return unit.is_known and bool(unit.word or not unit.per or parse_unit(unit.per).is_known)
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def find_grid(table: str, sheet: Sheet, recognises: Callable[[str], bool]) -> Grid:
    grid, records = Grid(table, sheet), _filled_records(sheet)
    if not records:
        return grid
    at, score = _find_header(records, recognises, enough=2 if table == "distances" else 999)
    if table == "settings" and not score:
        return _settings_without_header(grid, records)
    above, header, body = records[:at], records[at], records[at + 1 :]
    width = len(header.cells)
    grid.headers, grid.shared_units = [text_of(cell) for cell in header.cells], [""] * width
    if body and _are_hashtags(_texts(body[0])):
        grid.tags = _tags(body.pop(0))
    elif _are_hashtags(_texts(header)):
        grid.tags = _tags(header)
    elif body and _continues(header, body[0], recognises):
        _combine(grid, header, body.pop(0))
    elif above and above[-1].row == header.row - 1 and _heads_groups(above[-1]):
        _combine(grid, above.pop(), header)
    if not grid.tags and body and _are_hashtags(_texts(body[0])):
        grid.tags = _tags(body.pop(0))
    titles = [sheet.name or PurePosixPath(sheet.file).stem, *(" ".join(_texts(r)) for r in above)]
    title_units = [unit for title in titles if (unit := unit_in_title(title))]
    if title_units:
        grid.shared_units = [unit or title_units[-1] for unit in grid.shared_units]
    grid.records = _without_repeats(body, [text_of(cell) for cell in header.cells])
    _warn_of_skipped_figures(grid, above)
    _warn_of_ragged_rows(grid, header)
    if score <= 1 and table != "distances":
        _turn_if_sideways(grid, header.row, recognises)
    return grid


def grid_without_header(table: str, sheet: Sheet) -> Grid:
    """Its columns go by their letters."""
    records = _filled_records(sheet)
    width = len(records[0].cells) if records else 0
    return Grid(table, sheet, [""] * width, records, [""] * width)


def _filled_records(sheet: Sheet) -> list[Record]:
    width = max(map(len, sheet.rows), default=0)
    rows = [row if len(row) == width else row + [""] * (width - len(row)) for row in sheet.rows]
    filled = [not all(map(is_blank, cells)) for cells in rows]
    for row in {row for row, _ in sheet.merged}:
        rows[row] = rows[row].copy()  # the sheet may be read again, with other choices
    for (row, column), (top, left) in sheet.merged.items():
        if not is_blank(value := sheet.rows[top][left]):
            rows[row][column] = Spanned(value, from_above=column == left)
    return [
        Record(at + 1, cells, at > 0 and not filled[at - 1])
        for at, cells in enumerate(rows)
        if filled[at]
    ]


def _texts(record: Record) -> list[str]:
    return [text for cell in record.cells[:_HEADER_SEARCH_COLUMNS] if (text := text_of(cell))]


def _find_header(
    records: list[Record], recognises: Callable[[str], bool], enough: int
) -> tuple[int, int]:
    """The row with most known headers and fewest numbers, and how many headers it knows.

    Of the rows that know `enough`, the first wins.
    """
    candidates = [_texts(record) for record in records[:_HEADER_SEARCH_ROWS]]
    widest = max(map(len, candidates))
    ranks = []
    for at, texts in enumerate(candidates):
        known = {text for text in texts if recognises(text)}
        numbers = sum(is_number(text) for text in texts if text not in known)
        is_wide = 2 * len(texts) > widest or len(known) > 1
        if len(known) == len(texts) == 1 and widest == 2:  # one item beside an empty corner
            is_wide = is_blank(records[at].cells[0])
        score = 0.5 if _are_hashtags(texts) else min(len(known), enough) - numbers
        ranks.append((is_wide, score, -at, len(known)))
    _, _, at, known_count = max(ranks)
    return -at, known_count


def _without_repeats(records: list[Record], headers: list[str]) -> list[Record]:
    """A printed report has its header again on every page."""
    if sum(map(bool, headers)) < 2:
        return records
    firsts = {cell for cell in {r.cells[0] for r in records} if text_of(cell) == headers[0]}
    return [r for r in records if r.cells[0] not in firsts or [*map(text_of, r.cells)] != headers]


def _are_hashtags(texts: list[str]) -> bool:
    """Real rows of HXL tags have slips in them, such as a forgotten #."""
    tags = sum(bool(_HASHTAG.fullmatch(text)) for text in texts)
    return 2 * tags > len(texts) and not any(map(is_number, texts))


def _tags(record: Record) -> list[str]:
    return ["#" + text_of(cell).lower().replace(" ", "").lstrip("#") for cell in record.cells]


def _says_unit(text: str) -> bool:
    return COLUMN_WORDS["items"].get(fold(text)) == "unit"


def _as_unit(text: str) -> str:
    name, unit = split_brackets(text)
    return unit if unit and not name else text if parse_unit(text).is_known else ""


def _continues(header: Record, below: Record, recognises: Callable[[str], bool]) -> bool:
    """Whether the next row is the header's second line: units, or the items under a heading."""
    first = next((at for at, cell in enumerate(header.cells) if text_of(cell)), 0)
    corner, texts = below.cells[first], _texts(below)
    is_units = _says_unit(text_of(corner))
    if not (is_units or is_blank(corner) or isinstance(corner, Spanned)):
        return False
    return not any(is_number(text) and not text[-1].isalpha() for text in texts) and any(
        _as_unit(text) or (recognises(text) and not is_units) for text in texts[is_units:]
    )


def _heads_groups(record: Record) -> bool:
    """A title starts in the first column and stands alone; headings of groups of columns do not."""
    if unit_in_title(text_of(record.cells[0])) or _UNIT_LABEL.search(" ".join(_texts(record))):
        return False
    return any(map(text_of, record.cells[1:])) and not any(map(is_number, record.cells))


def _combine(grid: Grid, upper: Record, lower: Record) -> None:
    """Two header rows are a header over its unit, or a heading over a group of headers."""
    tops, bottoms = ([text_of(cell) for cell in record.cells] for record in (upper, lower))
    known, group = COLUMN_WORDS[grid.table], ""
    for at, (top, bottom) in enumerate(zip(tops, bottoms, strict=True)):
        group = top or group
        names_column = top == grid.headers[at] and fold(top) in known and all(tops[at + 1 : at + 2])
        unit = _as_unit(bottom) if fold(bottom) not in known else ""
        if bottom in ("", top) or (at == 0 and grid.table != "items" and _says_unit(bottom)):
            grid.headers[at] = top
        elif top and (unit or names_column):
            grid.headers[at] = f"{top} ({unit or bottom})"
        else:
            grid.headers[at] = bottom
            grid.shared_units[at] = unit_in_title(group) or _as_unit(group)


def _warn_of_skipped_figures(grid: Grid, above: list[Record]) -> None:
    for record in above:
        if sum(map(is_number, record.cells)) > 1:
            grid.note(FileCheck.ROW_ABOVE_HEADER(), record.row)


def _warn_of_ragged_rows(grid: Grid, header: Record) -> None:
    """In a CSV file, a cell too few or too many moves every later value to the wrong column."""
    if grid.sheet.delimiter is None:
        return
    lengths = [len(grid.sheet.rows[record.row - 1]) for record in grid.records]
    expected = len(grid.sheet.rows[header.row - 1])
    named = max((at + 1 for at, text in enumerate(grid.headers) if text), default=0)
    if expected not in lengths and len(set(lengths)) == 1 and lengths[0] >= named:
        return  # a separator at the end of the header only, or of every row
    for record, length in zip(grid.records, lengths, strict=True):
        if length == expected:
            continue
        is_short = length < named and len(_texts(record)) > 1
        if is_short or (length > expected and not any(map(text_of, record.cells[expected:]))):
            grid.note(FileCheck.RAGGED_ROW(cells=length, header_cells=expected), record.row)


def _turn_if_sideways(grid: Grid, header_row: int, recognises: Callable[[str], bool]) -> None:
    """Some tables list their headers down the first column, with one record in each other."""
    if grid.table == "settings" or not grid.records:
        return
    labels = [text_of(cell) for cell in grid.column(0)]
    known = sum(map(recognises, labels[:_HEADER_SEARCH_COLUMNS]))
    if 2 * known <= len(labels) or len(set(labels)) < len(labels) or len(grid.headers) < 2:
        return
    if any(map(recognises, grid.headers[1:])):
        return
    turned = [
        Record(header_row, [header, *grid.column(at)])
        for at, header in enumerate(grid.headers)
        if at and (header or any(map(text_of, grid.column(at))))
    ]
    grid.header_rows = [header_row, *(record.row for record in grid.records)]
    unit = split_brackets(grid.headers[0])[1] or grid.shared_units[0]
    grid.headers, grid.records, grid.tags = [TABLES[grid.table].key, *labels], turned, []
    grid.shared_units = [unit] * len(grid.headers)


def _settings_without_header(grid: Grid, records: list[Record]) -> Grid:
    """Settings as plain pairs, or with their names across the page and the values below."""

    def is_setting(cell: Any) -> bool:
        return fold(split_brackets(text_of(cell))[0]) in SETTING_WORDS

    grid.headers, grid.shared_units = ["setting", "value"], ["", ""]
    if len(records) == 2 and sum(map(is_setting, records[0].cells)) > 1:
        pairs = zip(records[0].cells, records[1].cells, strict=True)
        grid.records = [
            Record(records[1].row, list(pair)) for pair in pairs if any(map(text_of, pair))
        ]
        return grid
    while records and len(_texts(records[0])) == 1 and not any(map(is_setting, records[0].cells)):
        records = records[1:]
    if records:
        left = min(next(at for at, c in enumerate(r.cells) if not is_blank(c)) for r in records)
        extra = max(0, len(records[0].cells) - left - 2)
        grid.headers, grid.shared_units = grid.headers + [""] * extra, [""] * (2 + extra)
        grid.records = [Record(r.row, [*r.cells[left:], ""][: 2 + extra]) for r in records]
    return grid
