"""Give each row one name in several versions of the tables, so that rows can be matched by name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

from planner.library.snapshot import Snapshot
from planner.scenario.assumptions import Assumption, Renames
from planner.scenario.links import names_in
from planner.scenario.renames import (
    NAMED_TABLES,
    facts_of,
    find_renames,
    with_renames,
    without_row,
)
from planner.scenario.schema import PLACE_TABLES, Tables

# Each edit follows assumptions along the same revisions and undo steps again.
_STEPS_REMEMBERED = 128


def under_later_names(before: Snapshot, after: Snapshot) -> tuple[Snapshot, Renames]:
    """`before` with its rows named as in `after`, and the renames that this took."""
    changed = tuple(name for name in NAMED_TABLES if before.names(name) != after.names(name))
    return _renamed(before, after, changed) if changed else (before, {})


@lru_cache(maxsize=_STEPS_REMEMBERED)
def _renamed(before: Snapshot, after: Snapshot, changed: Sequence[str]) -> tuple[Snapshot, Renames]:
    old, new, renames = before.tables(), after.tables(), {}
    for table in changed:
        if found := find_renames(old, new, table):
            old, renames[table] = with_renames(old, table, found), found
    return (Snapshot.of(old) if renames else before), renames


def followed(assumptions: Sequence[Assumption], trail: Iterable[Snapshot]) -> list[Assumption]:
    """Assumptions about the first tables of `trail`, under the names of the last.

    Small steps tell a rename best. One that loses a name, as while it is retyped, is passed over.
    """
    at_anchor = latest = list(assumptions)
    if not _mentioned(latest):
        return latest
    steps = iter(trail)
    anchor = next(steps)
    for step in steps:
        renames, places = under_later_names(anchor, step)[1], _names(step, PLACE_TABLES)
        latest = [assumption.renamed(renames, places) for assumption in at_anchor]
        if _lost(latest, step) <= _lost(at_anchor, anchor):
            anchor, at_anchor = step, latest
    return latest


def later_names(trail: Iterable[Snapshot]) -> Renames:
    """For each row of the first tables of `trail` that the last still have, its name there."""
    steps = iter(trail)
    anchor = next(steps)
    names = {table: {name: name for name in anchor.names(table)} for table in NAMED_TABLES}
    for step in steps:
        for table, renames in under_later_names(anchor, step)[1].items():
            names[table] = {first: renames.get(name, name) for first, name in names[table].items()}
        anchor = step
    last = {table: {name.casefold(): name for name in anchor.names(table)} for table in names}
    return {
        table: {
            first: name for first, now in own.items() if (name := last[table].get(now.casefold()))
        }
        for table, own in names.items()
    }


def aligned(base: Snapshot, mine: Snapshot, theirs: Snapshot) -> tuple[list[Snapshot], int]:
    """The three under the names that their merge will have, and the clashes over whole rows."""
    versions = [base, mine, theirs]
    changed = [name for name in NAMED_TABLES if len({v.names(name) for v in versions}) > 1]
    if not changed:
        return versions, 0
    tables, clashes = [version.tables() for version in versions], 0
    renamed: dict[str, list[set[str]]] = {}
    for table in changed:
        tables, renamed[table], count = _share_names(tables, table)
        clashes += count
    for table in changed:
        tables, count = _settle_removals(tables, table, renamed[table])
        clashes += count
    return [Snapshot.of(version) for version in tables], clashes


def _mentioned(assumptions: Iterable[Assumption]) -> set[str]:
    return {name for assumption in assumptions for name in assumption.names}


def _names(snapshot: Snapshot, tables: Iterable[str]) -> set[str]:
    return {name for table in tables for name in snapshot.names(table)}


def _lost(assumptions: Iterable[Assumption], snapshot: Snapshot) -> set[str]:
    return _mentioned(assumptions) - _names(snapshot, NAMED_TABLES)


def _share_names(versions: list[Tables], table: str) -> tuple[list[Tables], list[set[str]], int]:
    """Also gives the names that each side gave. Where both renamed a row, my name is kept."""
    base, mine, theirs = versions
    by_me, by_them = find_renames(base, mine, table), find_renames(base, theirs, table)
    accepted = {
        old: new for old, new in by_them.items() if old not in by_me and new not in by_me.values()
    }
    final = {old: old for old in by_them} | accepted | by_me
    clashes = sum(final[old] != new for old, new in by_them.items())
    versions = [
        with_renames(version, table, {own.get(old, old): new for old, new in final.items()})
        for version, own in ((base, {}), (mine, by_me), (theirs, by_them))
    ]
    return versions, [set(by_me.values()), set(accepted.values())], clashes


def _settle_removals(
    versions: list[Tables], table: str, renamed: list[set[str]]
) -> tuple[list[Tables], int]:
    """A row that one side removed and the other changed goes or stays whole, roads and all.

    Taken out of the base, it and its links count as added by me, or as never there.
    """
    base, mine, theirs = versions
    names, my_names, their_names = (set(names_in(version, table)) - {""} for version in versions)
    contested = sorted(names & (my_names ^ their_names))
    if not contested:
        return versions, 0
    before, my_facts, their_facts = (facts_of(version, table) for version in versions)
    clashes = 0
    for name in contested:
        is_mine = name in my_names
        facts, given = (my_facts, renamed[0]) if is_mine else (their_facts, renamed[1])
        if name in given or facts[name] - before[name]:
            clashes += 1
            base, theirs = (without_row(version, table, name) for version in (base, theirs))
    return [base, mine, theirs], clashes
