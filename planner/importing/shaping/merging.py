"""Put a file's places in the stead of a table's, and keep what the file does not speak of."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Any

from planner.importing.sheet import text_of
from planner.importing.tables.totals import Entry
from planner.importing.vocabulary import fold
from planner.scenario import Tables
from planner.scenario.cells import is_blank
from planner.scenario.links import folded, names_in
from planner.scenario.names import Names


def merged(
    tables: Tables, table: str, entries: Sequence[Entry], *, is_one_place: bool
) -> tuple[list[Entry], list[str]]:
    """The table's new rows, and the names of the places that it no longer has.

    Figures are replaced by kind: all needs and head counts, all stocks, or all vehicles. A file
    about one place, or only about vehicles, leaves the other places in the table.
    """
    given = {folded(column) for entry in entries for column in entry.values}
    items = {"people", *map(folded, names_in(tables, "items"))}
    vehicles = set(map(folded, names_in(tables, "vehicles")))
    replaced = given.union(*(kind for kind in (items, vehicles) if kind & given)) - {"lat", "lon"}
    earlier = {
        name: row
        for name, row in zip(names_in(tables, table), tables[table].to_dict("records"), strict=True)
        if name
    }
    find = _finder(earlier, [text_of(entry.values.get("name")) for entry in entries])
    for entry in entries:
        if (name := find(text_of(entry.values.get("name")))) in earlier:
            _inherit(entry, earlier.pop(name), replaced)
            entry.values["name"] = name
    is_fleet = bool(vehicles & given) and not items & given and table != "center_vehicles"
    if not (is_one_place or is_fleet):
        return list(entries), list(earlier)
    last = max(entry.row for entry in entries)
    others = [Entry(last + 1 + at, {"name": name}) for at, name in enumerate(earlier)]
    for other, row in zip(others, earlier.values(), strict=True):
        _inherit(other, row, () if is_one_place else replaced)
    return [*others, *entries] if is_one_place else [*entries, *others], []


def _inherit(entry: Entry, row: dict[Any, Any], replaced: Collection[str]) -> None:
    has_spot = any(entry.values.get(axis) is not None for axis in ("lat", "lon"))
    for column, cell in row.items():
        is_replaced = folded(column) in replaced or (has_spot and column in ("lat", "lon"))
        if not is_replaced and not is_blank(cell):
            entry.values[column] = cell


def _finder(known: Collection[str], names: Sequence[str]) -> Callable[[str], str]:
    """The scenario's own spelling, by which its roads go. The file's may lack accents."""
    lookup, exact = Names(known), set(map(str.casefold, names))
    bare: dict[str, list[str]] = defaultdict(list)
    for name in known:
        bare[fold(name)].append(name)

    def find(name: str) -> str:
        alike = bare.get(fold(name), [])
        found = lookup.find(name) or (alike[0] if len(alike) == 1 else "")
        is_taken = found.casefold() != name.casefold() and found.casefold() in exact
        return "" if is_taken else found

    return find
