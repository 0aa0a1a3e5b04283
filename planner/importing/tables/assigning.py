"""Decide which sheet or file holds which table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from pathlib import PurePosixPath

from planner.importing.cells.units import split_brackets
from planner.importing.messages import FileCheck
from planner.importing.sheet import Sheet, text_of
from planner.importing.tables.vintage import Vintage
from planner.importing.vocabulary import (
    COLUMN_WORDS,
    fold,
    is_notes,
    names_center_vehicles,
    table_named,
)
from planner.scenario import TABLES, Problem
from planner.text.language import in_every_language, marked, tr

# Columns that, together, only one table has.
_TELLING_COLUMNS = (
    ("distances", {"from", "to", "km"}),
    ("settings", {"setting", "value"}),
    ("vehicles", {"load_kg", "speed_kmh"}),
    ("items", {"item", "kg_per_unit"}),
    ("items", {"item", "max_loss"}),
    ("capacity", {"name", "rent", "lat"}),
    ("demand", {"name", "people"}),
    ("demand", {"name", "priority"}),
)
# An older file may have a sheet "On hand" or "Promises" of its own, which must stay unread.
_BY_OWN_NAME = ("on_hand", "in_transit", "daily_use", "promises")
_PLAN_SHEETS = (marked("Summary"), marked("Trips"), marked("Deliveries"), marked("Stock left"))
_MISSPELLED, _BY_HEADERS, _FIRST_IN_FILE = 3, 4, 5
_HIDDEN = 10


def assign_sheets(
    sheets: Sequence[Sheet], choices: Mapping[str, str | None], vintage: Vintage
) -> tuple[dict[str, Sheet], list[Problem]]:
    """The sheet for each table. `choices` gives the user's own answer, by the sheet's label."""
    problems: list[Problem] = []
    sheets = _without_plans(sheets, problems)
    in_file = Counter(sheet.file for sheet in sheets if not sheet.hidden)
    claims: dict[str, list[tuple[int, Sheet]]] = {}
    found = {sheet: _claim(sheet, vintage, alone=in_file[sheet.file] == 1) for sheet in sheets}
    for sheet, (table, rank) in (found | _claims_by_file(found, choices, vintage)).items():
        if sheet.label in choices:
            table, rank = choices[sheet.label], -1
        elif table is None and not (sheet.hidden or is_notes(sheet.name)):
            fault = FileCheck.SHEET_NOT_USED(sheet=sheet.reference, tables=list(TABLES))
            problems.append(fault.at(None))
        if table is not None:
            claims.setdefault(table, []).append((rank, sheet))
    assigned = {table: _settle(table, rivals, problems) for table, rivals in claims.items()}
    return assigned, problems


def unread_sheets(sheets: Sequence[Sheet], assigned: Collection[Sheet]) -> list[Sheet]:
    """Those that were given no table, though they could hold one."""
    return [
        sheet
        for sheet in _without_plans(sheets, [])
        if not (sheet in assigned or sheet.hidden or is_notes(sheet.name))
    ]


def _without_plans(sheets: Sequence[Sheet], problems: list[Problem]) -> list[Sheet]:
    """An exported plan has sheets called Items and Centers too, and often lies among the tables."""
    names: dict[str, set[str]] = {}
    for sheet in sheets:
        names.setdefault(sheet.file, set()).add(sheet.name)
    plans = [file for file, found in names.items() if _are_of_a_plan(found)]
    if plans and len(plans) == len(names):
        problems.append(FileCheck.PLAN_NOT_SCENARIO(file=plans[0]).at(None))
    return [sheet for sheet in sheets if sheet.file not in plans]


def _are_of_a_plan(names: set[str]) -> bool:
    """In any language. Most files have too few other sheets to be worth opening the catalogues."""
    return len(names - TABLES.keys()) >= len(_PLAN_SHEETS) and any(
        in_every_language(lambda: names >= set(map(tr, _PLAN_SHEETS)))
    )


def _claim(sheet: Sheet, vintage: Vintage, alone: bool) -> tuple[str | None, int]:
    names = [sheet.name, PurePosixPath(sheet.file).stem if alone and not sheet.hidden else ""]
    if own := next((name for name in names if name in _BY_OWN_NAME), None):
        return own, _HIDDEN * sheet.hidden
    if any(names_center_vehicles(n) and vintage.reads(n, "center_vehicles") for n in names):
        return "center_vehicles", ("center_vehicles" not in names) + _HIDDEN * sheet.hidden
    table, rank = min((table_named(name) for name in names), key=lambda claim: claim[1])
    if (
        rank > 1
        and not is_notes(sheet.name)
        and (told := _table_by_headers(sheet)) not in (None, table)
    ):
        table, rank = told, _BY_HEADERS
    return table, rank + _HIDDEN * sheet.hidden


def _claims_by_file(
    found: Mapping[Sheet, tuple[str | None, int]],
    choices: Mapping[str, str | None],
    vintage: Vintage,
) -> dict[Sheet, tuple[str | None, int]]:
    """The first sheet of each workbook that is named after a table, where no sheet says more."""
    claims: dict[Sheet, tuple[str | None, int]] = {}
    settled = {sheet.file for sheet, (table, _) in found.items() if choices.get(sheet.label, table)}
    taken = {table for table, _ in found.values()}
    for sheet in found:
        if sheet.file not in settled and not sheet.hidden and not is_notes(sheet.name):
            settled.add(sheet.file)
            if (table := _claim(sheet, vintage, alone=True)[0]) not in taken:
                claims[sheet] = table, _FIRST_IN_FILE
    return claims


def _table_by_headers(sheet: Sheet) -> str | None:
    for cells in sheet.rows[:10]:
        headers = {fold(split_brackets(text_of(cell))[0]) for cell in cells[:100]}
        for table, telling in _TELLING_COLUMNS:
            if telling <= {COLUMN_WORDS[table].get(header) for header in headers}:
                return table
    return None


def _settle(table: str, rivals: list[tuple[int, Sheet]], problems: list[Problem]) -> Sheet:
    # In a zip, the files nearest the top come before those in a folder such as "old".
    ranked = sorted(((rank, sheet.file.count("/")), at) for at, (rank, sheet) in enumerate(rivals))
    (best_rank, best_at), *others = ranked
    best = rivals[best_at][1]
    if best_rank[0] >= _MISSPELLED:
        is_first = best_rank[0] == _FIRST_IN_FILE
        fault = FileCheck.SHEET_ASSUMED(
            sheet=best.reference, hidden=best.hidden, is_first=is_first, table=table
        )
        problems.append(fault.at(table))
    for rank, at in others:
        other = rivals[at][1]
        if rank == best_rank:
            fault = FileCheck.DUPLICATE_SHEET(sheet=best.reference, other=other.reference)
        else:
            fault = FileCheck.SHEET_SUPERSEDED(sheet=other.reference, other=best.reference)
        problems.append(fault.at(table))
    return best
