"""Shorten a list of problems for people: fold repeats, and pick those that decide the plan."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from planner.scenario.messages import Check
from planner.scenario.problems import Problem
from planner.text.formatting import listed, number
from planner.text.language import tr, trn

_EXAMPLES = 3
_MOST_COLUMNS = 6
_MOST_PLACES_NAMED = 6
_HARMLESS = (Check.TOURS_ONLY, Check.NO_ITEM_VOLUME, Check.NO_CARGO_SPACE, Check.BYPASS_FORCED)
_DECISIVE_CODES = frozenset(kind.code for kind in Check if kind not in _HARMLESS)


def decides_plan(problem: Problem) -> bool:
    """Whether the plan is likely to be another once this is mended."""
    if problem.code == Check.UNKNOWN_PLACE.code:  # real road tables list more places than are used
        return bool(problem.values.get("closed"))
    return problem.code in _DECISIVE_CODES


def fold_repeats(problems: Iterable[Problem]) -> list[Problem]:
    """Of many problems of one kind in one table, a few examples and one that counts the rest."""
    kinds: dict[object, list[Problem]] = {}
    for found in problems:
        kind = found.severity, found.code or found.message, found.table, decides_plan(found)
        kinds.setdefault(kind, []).append(found)
    return [shown for alike in kinds.values() for shown in _folded(alike)]


def weightiest_first(problems: Iterable[Problem]) -> list[Problem]:
    """Folded, for a list that may be cut short."""
    return sorted(fold_repeats(problems), key=lambda found: not decides_plan(found))


def _folded(alike: Sequence[Problem]) -> Sequence[Problem]:
    by_column: dict[str | None, int] = {}
    by_message: dict[str, int] = {}
    for at, found in enumerate(alike):
        by_column.setdefault(found.column, at)
        by_message.setdefault(found.message, at)
    shown = set(list(by_column.values())[:_MOST_COLUMNS])
    for at in by_message.values():
        if len(shown) < _EXAMPLES:
            shown.add(at)
    if len(alike) <= max(len(shown), _EXAMPLES) + 1:
        return alike
    rest = [found for at, found in enumerate(alike) if at not in shown]
    return [*(alike[at] for at in sorted(shown)), _summary(rest)]


def _summary(rest: Sequence[Problem]) -> Problem:
    """Unlike other problems, it is in the reader's language: it is only ever made to be shown."""
    rows = [str(row) for row in dict.fromkeys(found.row for found in rest) if row is not None]
    columns = list(dict.fromkeys(found.column for found in rest if found.column))
    more = number(len(rest))
    if columns and len(rows) <= 1:
        message = trn(
            "{more} more of this kind, in column {columns}.",
            "{more} more of this kind, in columns {columns}.",
            len(columns),
            more=more,
            columns=listed(columns, _MOST_PLACES_NAMED),
        )
    elif rows:
        message = trn(
            "{more} more of this kind, in row {rows}.",
            "{more} more of this kind, in rows {rows}.",
            len(rows),
            more=more,
            rows=listed(rows, _MOST_PLACES_NAMED),
        )
    else:
        message = tr("{more} more of this kind.", more=more)
    column = columns[0] if len(columns) == 1 else None
    return replace(rest[0], row=None, column=column, message=message, fix="")
