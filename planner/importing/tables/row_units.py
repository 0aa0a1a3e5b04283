"""Columns that give each row's unit: `unit`, `currency`, or one column's own, as in `load unit`."""

from __future__ import annotations

from collections.abc import Collection

from planner.importing.cells import units
from planner.importing.vocabulary import LONG_UNIT, UNIT_WORDS, fold

MONEY_COLUMNS = ("rent", "max_loss", "hire", "cost_per_km")
# A unit that could be for several of a table's columns is for the first that the file has.
_MEASURED = {
    "vehicles": ("load_kg", "load_m3", "speed_kmh", "cost_per_km", "shift_hours", "stop_minutes"),
    "distances": ("km", "hours"),
    "capacity": ("rent",),
    "demand": ("people",),
}


def unit_column(target: str) -> str:
    """The target of a column that holds the units of `target` alone."""
    return f"{LONG_UNIT} of {target}"


def measured_by(header: str) -> str | None:
    """ "load" for the headers "Load unit" and "Unit of load"."""
    folded = fold(header)
    for word in UNIT_WORDS:
        for rest in (
            folded.removesuffix(word if not word.isascii() else f" {word}"),
            folded.removeprefix(f"{word} ").removeprefix("of ").removeprefix("de "),
        ):
            if rest and rest != folded and word in folded:
                return rest
    return None


def column_for(unit_text: str, table: str, present: Collection[str], has_items: bool) -> str | None:
    """The fixed column that a row's `unit` is for. It may prove not to fit, which is an error."""
    unit = units.parse_unit(unit_text)
    columns = [name for name in _MEASURED.get(table, ()) if name in present]
    if has_items:
        return "rent" if "rent" in columns and units.is_money(unit) else None
    if not unit.is_known or (units.is_count(unit) and unit.multiplier == 1):
        return None
    fitting = (name for name in columns if units.column_factor(unit, name) is not None)
    return next(fitting, columns[0] if columns and table in ("vehicles", "distances") else None)
