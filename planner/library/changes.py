"""What differs between two snapshots, and how two people's edits combine.

Rows are matched by name, so sorting a table or inserting a row is not a hundred changes. A renamed
row is first given the same name in every version.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypeVar

from planner.library.alignment import aligned, under_later_names
from planner.library.snapshot import Cell, Sheet, Snapshot
from planner.scenario.cells import as_text, is_default
from planner.scenario.remembered import REMEMBERED, remembered, remembering
from planner.scenario.schema import SETTINGS, TABLES, Column

# A name may be repeated or blank in a draft, so each key also counts its repeats.
Key: TypeAlias = tuple[str, int]
Row: TypeAlias = dict[Key, Cell]
Value = TypeVar("Value")


@dataclass(frozen=True)
class Change:
    """One changed cell, or a row that was added or removed, with its cells as text."""

    table: str
    row: str
    column: str
    kind: Literal["added", "removed", "changed"]
    before: Cell
    after: Cell


def compare(before: Snapshot, after: Snapshot) -> list[Change]:
    before, renames = under_later_names(before, after)
    return [
        Change(table, new, TABLES[table].key, "changed", old, new)
        for table, names in renames.items()
        for old, new in names.items()
    ] + [
        change
        for table in TABLES
        if before.sheets[table] != after.sheets[table]
        for change in _table_changes(table, before.sheets[table], after.sheets[table])
    ]


def combine(base: Snapshot, mine: Snapshot, theirs: Snapshot) -> tuple[Snapshot, int]:
    """Both sets of edits to `base`, and the number of clashes, in which mine are kept."""
    if base in (mine, theirs):
        return (theirs if base == mine else mine), 0
    (base, mine, theirs), row_clashes = aligned(base, mine, theirs)
    sheets = dict(mine.sheets)
    clashes: list[object] = []
    for table in TABLES:
        versions = [snapshot.sheets[table] for snapshot in (base, mine, theirs)]
        if len(set(versions)) < 3:
            sheets[table] = _pick(versions, clashes)
        else:
            sheets[table] = _combine_table(table, versions, clashes)
    if any(REMEMBERED in snapshot.sheets for snapshot in (mine, theirs)):
        sheets[REMEMBERED] = _combine_remembered([base, mine, theirs])
    return Snapshot(sheets), row_clashes + len(clashes)


def _combine_remembered(versions: list[Snapshot]) -> Sheet:
    """No plan depends on it, so a clash is not worth a word."""
    base, mine, theirs = (
        remembered(version.tables(REMEMBERED)) if REMEMBERED in version.sheets else {}
        for version in versions
    )
    both = {
        about: _pick([side.get(about) for side in (base, mine, theirs)], [])
        for about in theirs | mine
    }
    return Snapshot.of(remembering({}, both)).sheets[REMEMBERED]


def _table_changes(table: str, before: Sheet, after: Sheet) -> Iterator[Change]:
    (old_columns, old_rows), (new_columns, new_rows) = _keyed(table, before), _keyed(table, after)
    columns = dict.fromkeys(new_columns + old_columns)
    declared = {column.name: column for column in TABLES[table].columns}
    for key in new_rows | old_rows:
        old, new = old_rows.get(key, {}), new_rows.get(key, {})
        if old == new:
            continue
        if table == "settings":
            values = old.get(("value", 0)), new.get(("value", 0))
            if key[0] != "format_version" and _differ(*values, SETTINGS.get(key[0])):
                yield Change(table, key[0], "", "changed", *values)
        elif not old:
            yield Change(table, key[0], "", "added", None, _describe(table, new))
        elif not new:
            yield Change(table, key[0], "", "removed", _describe(table, old), None)
        else:
            for column in columns:
                if _differ(old.get(column), new.get(column), declared.get(column[0])):
                    yield Change(
                        table, key[0], column[0], "changed", old.get(column), new.get(column)
                    )


def _differ(old: Cell, new: Cell, column: Column | None) -> bool:
    """Tables of an earlier format lack a column that later ones fill with its default."""
    if column is not None and column.since > 1 and is_default(old, column):
        return not is_default(new, column)
    return old != new


def _combine_table(table: str, versions: list[Sheet], clashes: list[object]) -> Sheet:
    (base_columns, base), (my_columns, mine), (their_columns, theirs) = (
        _keyed(table, sheet) for sheet in versions
    )
    rows: list[Row] = []
    for key in mine | theirs | base:
        sides = [rows_of.get(key, {}) for rows_of in (base, mine, theirs)]
        if key in mine and key in theirs:
            row = {
                column: _pick([side.get(column) for side in sides], clashes)
                for column in mine[key] | theirs[key]
            }
        else:
            row = _pick(sides, clashes)
        if row:
            rows.append(row)
    columns = [
        column
        for column in dict.fromkeys(my_columns + their_columns)
        if column not in base_columns
        or (column in my_columns and column in their_columns)
        or any(row.get(column) is not None for row in rows)
    ]
    cells = ([row.get(column) for column in columns] for row in rows)
    return Sheet.of((name for name, _ in columns), cells)


def _pick(versions: list[Value], clashes: list[object]) -> Value:
    base, mine, theirs = versions
    if mine == base:
        return theirs
    if theirs not in (base, mine):
        clashes.append(theirs)
    return mine


def _keyed(table: str, sheet: Sheet) -> tuple[list[Key], dict[Key, Row]]:
    """The columns, and each row's filled cells by the row's name."""
    header, cells = sheet.unpack()
    columns = _numbered(header)
    rows: list[Row] = [
        {column: cell for column, cell in zip(columns, row, strict=True) if cell is not None}
        for row in cells
    ]
    rows = list(filter(None, rows))
    naming = _naming_columns(table)
    names = (" → ".join(as_text(row.get(column, "")) for column in naming) for row in rows)
    return columns, dict(zip(_numbered(names), rows, strict=True))


def _naming_columns(table: str) -> list[Key]:
    return [(column, 0) for column in TABLES[table].naming]


def _numbered(names: Iterable[str]) -> list[Key]:
    seen: Counter[str] = Counter()
    keys = []
    for name in names:
        keys.append((name, seen[name]))
        seen[name] += 1
    return keys


def _describe(table: str, row: Row) -> str:
    naming = _naming_columns(table)
    return ", ".join(f"{key[0]} {cell}" for key, cell in row.items() if key not in naming)
