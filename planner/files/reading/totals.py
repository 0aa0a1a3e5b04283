"""Rows that are not records: totals, and the notes under a table."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from planner.files.reading.vocabulary import FOOTNOTE, TOTAL, fold
from planner.scenario import TABLES, Problem

_NOT_SUMMED = ("lat", "lon", "priority")
_ROUNDING = 0.005


@dataclass
class Entry:
    """One row, read. Its problems count only if it turns out to be a record."""

    row: int
    values: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    alone: bool = False  # the row has one filled cell
    after_gap: bool = False


def is_total(label: str) -> bool:
    return TOTAL.fullmatch(fold(label)) is not None


def without_totals(
    table: str, entries: Sequence[Entry], named_elsewhere: Collection[str]
) -> tuple[list[Entry], list[Problem]]:
    """A place really called Total has coordinates or roads; an item has a column."""
    key, kept, problems = TABLES[table].key, [], []
    labels = [str(entry.values.get(key) or "") for entry in entries]
    suspects = {at for at, label in enumerate(labels) if not label or is_total(label)}
    parts = [entry for at, entry in enumerate(entries) if at not in suspects]
    block: list[Entry] = []
    in_notes = False

    def warn(message: str, fix: str) -> None:
        problems.append(Problem(table, entry.row, key, message, fix, "warning"))

    for at, (entry, label) in enumerate(zip(entries, labels, strict=True)):
        is_named = label.casefold() in named_elsewhere
        in_notes = entry.alone and (in_notes or entry.after_gap or at == len(entries) - 1)
        if entry.alone and not is_named and label and FOOTNOTE.match(label):
            continue
        if in_notes and not is_named and table != "items" and len(label.split()) > 3:
            warn(f'"{label}" was taken for a note, and left out.', "If it is not, fill in its row.")
            continue
        if at not in suspects or not parts or len(suspects) > 1000:
            kept.append(entry)
            block.append(entry)
            continue
        rows = next((rows for rows in (parts, block) if _adds_up(entry, rows)), [])
        placed = isinstance(entry.values.get("lat"), float) and not (
            len(rows) > 1 and _adds_up(entry, rows, ("lat",)) and _adds_up(entry, rows, ("lon",))
        )
        is_record = table in ("items", "vehicles") and not entry.alone and not len(rows) > 1
        if not label and (len(rows) < 2 or placed):
            kept.append(entry)
        elif label and (is_named or placed or is_record):
            kept.append(entry)
            if len(rows) > 1:
                warn(f'"{label}" is the sum of the other rows, but was kept as a {TABLES[table].row_noun}.',
                     "If it is a total, delete the row.")  # fmt: skip
        else:
            block = []
            if not label:
                warn("This row has no name and adds up the others, so it was left out as a total.",
                     "If it is not a total, give it a name.")  # fmt: skip
            elif not rows and _figures(entry):
                warn(f'"{label}" was left out as a total, but it is not the sum of the other rows.',
                     "Check for a missing row. If it is a place, give it lat and lon.")  # fmt: skip
    return kept, problems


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
