"""Turn a matrix of road lengths into a list of from, to and km."""

from __future__ import annotations

from collections.abc import Collection

from planner.importing.cells.units import is_length, is_time, parse_unit, split_brackets
from planner.importing.messages import FileCheck
from planner.importing.sheet import text_of
from planner.importing.tables.layout import Grid, Record, is_number
from planner.importing.tables.totals import is_total
from planner.importing.vocabulary import COLUMN_WORDS, fold, words
from planner.scenario.names import match_key

_WORDS = COLUMN_WORDS["distances"]
_TIME_WORDS = words("time, times, duration, durations, durée, temps, tiempo, 时间, 用时, 行驶时间")


class _Unfolded(Grid):
    def locate(self, record: Record, position: int) -> tuple[int, str]:
        return record.row, record.cells[1] if position == 2 else self.label(position)


def is_matrix(grid: Grid, places: Collection[str]) -> bool:
    """Whether the headers are places, rather than "to" and "km". `places` are match keys."""
    known = {_WORDS.get(fold(split_brackets(header)[0])) for header in grid.headers[1:]}
    if {"to", "km"} <= known or not grid.records:
        return False
    left = _first_column(grid)
    starts = {match_key(text_of(cell)) for cell in set(grid.column(left))}
    ends = [match_key(header) for header in grid.headers[left + 1 :] if header]
    return 2 * sum(end in places or end in starts for end in ends) >= len(ends) > 0 or (
        any(end in places for end in ends) and not known - {None}
    )


def unfold_matrix(grid: Grid, places: Collection[str]) -> Grid:
    """Each cell keeps its place for the messages. A matrix's corner cell may give its unit."""
    left = _first_column(grid)
    corner, title_unit = grid.headers[left], grid.shared_units[-1]
    backwards = fold(corner).split()[:2] in (["to", "from"], ["destination", "origin"])
    records, ends = grid.records, list(enumerate(grid.headers))[left + 1 :]
    if is_total(text_of(records[-1].cells[left])) and ends and is_total(ends[-1][1]):
        records, ends = records[:-1], ends[:-1]
    unit = first_unit = _unit_in_corner(corner)
    stated, cells = [unit or title_unit], []
    for record in records:
        texts = [text_of(cell) for cell in record.cells]
        filled = [text for text in texts[left + 1 :] if text]
        if filled and all(not is_number(text) and match_key(text) in places for text in filled):
            ends = list(enumerate(texts))[left + 1 :]  # a second matrix, for the other leg
            unit = _unit_in_corner(texts[left]) or unit
            stated.append(unit)
            continue
        start = record.cells[left]
        cells += [
            (record.row, [start, end, record.cells[at]], unit) for at, end in ends if texts[at]
        ]
    listed = _Unfolded(grid.table, grid.sheet, problems=grid.problems)
    listed.headers = ["to", "from"] if backwards else ["from", "to"]
    if times := [text for text in stated if _says_time(text)]:
        listed.note(FileCheck.TIMES_NOT_LENGTHS(unit=times[0]), column=grid.label(left))
    elif any(unit != first_unit for *_, unit in cells):
        listed.headers += ["distance", "unit"]
        listed.records = [Record(row, [*road, unit]) for row, road, unit in cells]
    else:
        listed.headers.append(f"km ({first_unit})" if first_unit else "distance")
        listed.records = [Record(row, road) for row, road, _ in cells]
    listed.shared_units = ["", "", title_unit, ""][: len(listed.headers)]
    return listed


def _first_column(grid: Grid) -> int:
    return next((at for at in range(len(grid.headers)) if any(map(text_of, grid.column(at)))), 0)


def _unit_in_corner(corner: str) -> str:
    """From such as "m", "From/To (miles)", "dist_m" or "Travel time"."""
    if bracketed := split_brackets(corner)[1]:
        return bracketed
    if is_length(parse_unit(corner)):
        return corner
    # The D of "O/D" is no day, and "min" may be short for minimum.
    parts = [part for part in fold(corner).split() if part not in ("d", "s")]
    lengths = [part for part in parts if is_length(parse_unit(part))]
    if lengths or any(_WORDS.get(part) == "km" for part in parts):
        return "".join(lengths[-1:])
    return corner if any(map(_says_time, parts)) else ""


def _says_time(text: str) -> bool:
    return any(part in _TIME_WORDS or is_time(parse_unit(part)) for part in fold(text).split())
