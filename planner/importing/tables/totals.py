"""Leave out the rows that are not records: totals, and the notes under a table."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from planner.importing.cells.units import unit_in_title
from planner.importing.messages import FileCheck
from planner.importing.vocabulary import FOOTNOTE, TOTAL, fold
from planner.scenario import TABLES, Problem
from planner.scenario.faults import Fault
from planner.scenario.names import match_key

_NOT_SUMMED = ("lat", "lon", "priority")
_ROUNDING = 0.005
_MOST_TOTALS = 1000


@dataclass
class Entry:
    """One row, read. Its problems count only if it turns out to be a record."""

    row: int
    values: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    alone: bool = False  # the row has one filled cell
    after_gap: bool = False


class _Verdict(NamedTuple):
    keep: bool
    warning: Fault | None = None


def is_total(label: str) -> bool:
    return TOTAL.fullmatch(fold(label)) is not None


def without_totals(
    table: str, entries: Sequence[Entry], named_elsewhere: Collection[str]
) -> tuple[list[Entry], list[Problem]]:
    """A place really called Total has coordinates or roads; such an item has a column."""
    key, kept, problems = TABLES[table].key, [], []
    labels = [str(entry.values.get(key) or "") for entry in entries]
    suspects = {at for at, label in enumerate(labels) if not label or is_total(label)}
    parts = [entry for at, entry in enumerate(entries) if at not in suspects]
    if not parts or len(suspects) > _MOST_TOTALS:
        suspects = set()
    block: list[Entry] = []
    in_notes = False
    for at, (entry, label) in enumerate(zip(entries, labels, strict=True)):
        is_named = match_key(label) in named_elsewhere
        in_notes = entry.alone and (in_notes or entry.after_gap or at == len(entries) - 1)
        is_sentence = in_notes and table != "items" and len(label.split()) > 3
        if entry.alone and not is_named and (is_sentence or FOOTNOTE.match(label)):
            verdict = _judge_note(label)
        elif at in suspects:
            summed = next((rows for rows in (parts, block) if _adds_up(entry, rows)), [])
            verdict = _judge_total(table, entry, label, summed, is_named)
        else:
            verdict = _Verdict(keep=True)
        if verdict.keep:
            kept.append(entry)
            block.append(entry)
        else:
            block = []
        if verdict.warning:
            problems.append(verdict.warning.at(table, entry.row, key))
    return kept, problems


def _judge_note(text: str) -> _Verdict:
    if unit := unit_in_title(text):
        return _Verdict(False, FileCheck.NOTE_UNIT_IGNORED(unit=unit))
    if FOOTNOTE.match(text):
        return _Verdict(False)
    return _Verdict(False, FileCheck.NOTE_LEFT_OUT(text=text))


def _judge_total(
    table: str, entry: Entry, label: str, summed: Sequence[Entry], is_named: bool
) -> _Verdict:
    """`summed` holds the rows that the entry adds up, if it does. One row proves little."""
    is_sum, axes = len(summed) > 1, ("lat", "lon")
    has_position = all(isinstance(entry.values.get(axis), float) for axis in axes)
    placed = has_position and not (is_sum and _adds_up(entry, summed, axes))
    if not label:
        if placed or not is_sum:
            return _Verdict(True)
        return _Verdict(False, FileCheck.UNNAMED_TOTAL_LEFT_OUT())
    if (is_named or placed) and is_sum:
        return _Verdict(True, FileCheck.TOTAL_KEPT(name=label, table=table))
    if is_named or placed or (table in ("items", "vehicles") and not entry.alone and not is_sum):
        return _Verdict(True)
    if summed or not (_figures(entry) or entry.alone):
        return _Verdict(False)
    if len(fold(label).removeprefix("grand").split()) > 1:  # such as "Total Energies depot"
        return _Verdict(True)
    return _Verdict(False, FileCheck.WRONG_TOTAL_LEFT_OUT(name=label))


def _figures(entry: Entry) -> list[str]:
    return [
        name
        for name, value in entry.values.items()
        if isinstance(value, float) and name not in _NOT_SUMMED
    ]


def _adds_up(entry: Entry, rows: Sequence[Entry], columns: Sequence[str] = ()) -> bool:
    columns = columns or _figures(entry)
    totals = [entry.values.get(name) for name in columns]
    if not any(totals):
        return False
    for name, total in zip(columns, totals, strict=True):
        cells = [row.values.get(name) for row in rows]
        if any(isinstance(cell, str) for cell in cells):
            continue  # a faulty cell has its own error
        added = sum(cell for cell in cells if cell is not None)
        if not isinstance(total, float) or abs(added - total) > _ROUNDING * abs(total):
            return False
    return True
