"""Recognise a row under a new name, from what else two versions of the tables say about it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from itertools import product
from typing import Any, TypeAlias

from planner.scenario.cells import is_blank, is_default
from planner.scenario.links import carry, folded, names_in
from planner.scenario.names import match_key
from planner.scenario.schema import PLACE_TABLES, TABLES, Tables

NAMED_TABLES = ("items", "vehicles", *PLACE_TABLES, "center_vehicles")
"""Each comes before the tables that use its names."""

Facts: TypeAlias = frozenset[tuple[Hashable, Any]]
"""What is said of one row: its cells, its columns in other tables, and its roads."""

# The share of a row's own facts that must be left, if it has moved in its table or if it has not.
_SHARE_IF_MOVED, _SHARE_IN_PLACE = 0.6, 0.3
_COORDINATES = ("lat", "lon")
_NEARBY_DEGREES = 0.05  # about 5 km: a position put right, not another place


def find_renames(before: Tables, after: Tables, table: str) -> dict[str, str]:
    """The new name of each row of `table` that has one."""
    old_rows, new_rows = _row_numbers(before, table), _row_numbers(after, table)
    if [name for name in old_rows if name in new_rows] == list(new_rows):
        return {}
    old, new = facts_of(before, table, after), facts_of(after, table, before)
    respelt = {match_key(name): name for name in new_rows if name not in old_rows}
    renames = {
        name: other
        for name in old_rows
        if name not in new and (other := respelt.pop(match_key(name), None))
    }
    gone = [name for name in old_rows if name not in new and name not in renames]
    come = [name for name in new_rows if name not in old and name not in renames.values()]
    renames |= _passed_on(old, new, gone, come)
    for name, other in _likely_pairs(old, new, gone, come, old_rows, new_rows):
        if name not in renames and other not in renames.values():
            renames[name] = other
    # A name is free only if the row that had it has another.
    while taken := [name for name, to in renames.items() if to in old and to not in renames]:
        del renames[taken[0]]
    return renames


def with_renames(tables: Tables, table: str, renames: Mapping[str, str]) -> Tables:
    """Rename all at once, here and wherever the names are used."""
    steps = [(old, new) for old, new in renames.items() if old != new]
    if any(new in renames for _, new in steps):
        aside = {old: f"{old} while it is renamed" for old, _ in steps}
        steps = [*aside.items(), *((aside[old], new) for old, new in steps)]
    for old, new in steps:
        if old in (names := names_in(tables, table)):
            frame = tables[table].astype(object)
            frame.loc[frame.index[names.index(old)], TABLES[table].key] = new
            tables = carry(tables | {table: frame}, table, old, new)
    return tables


def without_row(tables: Tables, table: str, name: str) -> Tables:
    kept = tables[table][[other != name for other in names_in(tables, table)]]
    return carry(tables | {table: kept}, table, name, None)


def facts_of(tables: Tables, table: str, other: Tables | None = None) -> dict[str, Facts]:
    """By row name. With `other`, facts that involve a name which it lacks are left out."""
    facts: dict[str, set[tuple[Hashable, Any]]] = {n: set() for n in _row_numbers(tables, table)}
    by_folded_name = {folded(name): found for name, found in facts.items()}
    lacking = set() if other is None else _all_names(tables) - _all_names(other)
    for name, where, involved, value in _statements(tables, table):
        if name in by_folded_name and involved not in lacking:
            by_folded_name[name].add((where, value))
    return {name: frozenset(found) for name, found in facts.items()}


def _statements(tables: Tables, table: str) -> Iterator[tuple[str, Hashable, str, Any]]:
    """Of which row, where it stands, what other name it involves, and the value."""
    for name, column, value in _cells(tables, table):
        yield name, column, column, value
    for user in TABLES.values():
        if table in user.lists:
            for place, column, value in _cells(tables, user.name):
                yield column, (user.name, place), place, value
        if user.about == table and user.named_by == 1:
            for name, column, value in _cells(tables, user.name):
                yield name, (user.name, column), column, value
    if table in PLACE_TABLES:
        for road in tables["distances"].to_dict("records"):
            start, end = folded(road.get("from")), folded(road.get("to"))
            if not is_blank(km := road.get("km")):
                yield start, ("to", end), end, km
                yield end, ("from", start), start, km


def _cells(tables: Tables, table: str) -> Iterator[tuple[str, str, Any]]:
    """Those that say more than a blank one, by their row's and column's folded names."""
    frame, schema = tables[table], TABLES[table]
    headers, declared = list(map(folded, frame.columns)), {c.name: c for c in schema.columns}
    for name, row in zip(names_in(tables, table), frame.to_numpy(object).tolist(), strict=True):
        for header, cell in zip(headers, row, strict=True):
            column = declared.get(header)
            if header != schema.key and not (
                is_default(cell, column) if column else is_blank(cell)
            ):
                yield folded(name), header, cell


def _passed_on(
    old: dict[str, Facts], new: dict[str, Facts], gone: list[str], come: list[str]
) -> dict[str, str]:
    """Rows that are unchanged but for a name that another row has, or had, as in a swap."""
    changed = [name for name in old if name in new and _is_another_row(old[name], new[name])]
    holders = {new[name]: name for name in [*come, *changed] if new[name]}
    return {
        name: other
        for name in [*gone, *changed]
        if (other := holders.get(old[name])) and (name in changed or other in changed)
        if holders.pop(old[name])
    }


def _is_another_row(old: Facts, new: Facts) -> bool:
    """Two stocks that trade values are edits; two places that trade positions or roads are not."""
    if _position(old) or _position(new):
        return _position(old) != _position(new)
    return any(isinstance(where, tuple) for where, _ in old - new)


def _likely_pairs(
    old: dict[str, Facts],
    new: dict[str, Facts],
    gone: list[str],
    come: list[str],
    old_rows: dict[str, int],
    new_rows: dict[str, int],
) -> list[tuple[str, str]]:
    """The likeliest first. A fact that several rows share, like a standard kit, tells nothing."""
    counts = Counter(fact for facts in old.values() for fact in facts)
    positions = {name: _position(new[name]) for name in come}
    # Counted among the rows that stay, so that a row added or removed above moves nothing.
    old_slots, new_slots = _slots(old_rows, new_rows), _slots(new_rows, old_rows)
    scored = []
    for name in gone:
        own, position = {fact for fact in old[name] if counts[fact] == 1}, _position(old[name])
        for other in come:
            share = len(own & new[other]) / len(own) if own else 0.0
            in_place = old_slots[name] == new_slots[other] and _is_near(position, positions[other])
            same_position = bool(position) and position == positions[other]
            is_twin = old[name] == new[other] and (in_place or bool(old[name]))
            enough = _SHARE_IN_PLACE if in_place else _SHARE_IF_MOVED
            if is_twin or same_position or share >= enough:
                apart = abs(old_rows[name] - new_rows[other])
                scored.append(((not is_twin, not same_position, -share, apart), name, other))
    return [(name, other) for _, name, other in sorted(scored)]


def _slots(rows: dict[str, int], other: dict[str, int]) -> dict[str, int]:
    slots, staying = {}, 0
    for name in rows:
        slots[name] = staying
        staying += name in other
    return slots


def _position(facts: Facts) -> Facts:
    return frozenset(fact for fact in facts if fact[0] in _COORDINATES)


def _is_near(first: Facts, second: Facts) -> bool:
    """As far as the two positions are known."""
    return all(
        abs(one - other) <= _NEARBY_DEGREES
        for (axis, one), (other_axis, other) in product(first, second)
        if axis == other_axis and isinstance(one, float | int) and isinstance(other, float | int)
    )


def _row_numbers(tables: Tables, table: str) -> dict[str, int]:
    return {name: row for row, name in enumerate(names_in(tables, table)) if name}


def _all_names(tables: Tables) -> set[str]:
    return {folded(name) for table in NAMED_TABLES for name in names_in(tables, table)}
