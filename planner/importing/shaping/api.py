"""Import one table from a file into a scenario's folder or workbook."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

from planner.geography.gazetteer import country_code
from planner.geography.look_up import likely_country, propose, with_coordinates
from planner.geography.roads.measuring import up_to_date
from planner.importing.assembly import assemble
from planner.importing.formats.sources import Sources, open_path
from planner.importing.messages import FileCheck
from planner.importing.outcome import Choices, Reading
from planner.importing.shaping import proposal
from planner.importing.shaping.importer import likely_sheets, run_import
from planner.importing.shaping.joining import Locations
from planner.importing.shaping.report import Imported
from planner.importing.shaping.shape import Shape, recalled
from planner.importing.shaping.source import Source
from planner.importing.shaping.storing import require_writable, store
from planner.importing.sheet import Sheet
from planner.scenario import TABLES, Problem, ScenarioError, Tables, check_tables
from planner.scenario.problems import has_errors
from planner.scenario.readiness import beyond_checklist, unplaced_names
from planner.scenario.schema import with_fixed_columns

IMPORTABLE = tuple(name for name in TABLES if name != "settings")
_NOTHING_YET = (FileCheck.NO_FILES.code, FileCheck.NO_TABLE_FOUND.code)
# These leave the other choices to the proposal, or to what is remembered.
_ASIDE = {"join", "only_joined", "decimal_mark", "month_first", "has_header"}
FilePath = str | PathLike[str]


def import_table(
    file: FilePath,
    into: FilePath,
    table: str,
    *,
    sheet: str | None = None,
    coordinates: FilePath | None = None,
    look_up: str | None = None,
    guess: bool = False,
    today: date | None = None,
    dry_run: bool = False,
    **choices: Any,
) -> dict[str, Any]:
    """Replace one table of a scenario by what a ledger, a batch list or a census table holds.

    With no `choices`, those last made for such a file are used, or else all are proposed from its
    contents. With any, only the other columns are proposed: no row is left out or added up unasked.

    Parameters
    ----------
    file : str or path-like
        A CSV file, a workbook or a GeoJSON file.
    into : str or path-like
        The scenario: a folder, which may be empty, or an .xlsx workbook.
    table : str
        Such as "demand", "supply" or "capacity".
    sheet : str, optional
        The workbook's sheet to read.
    coordinates : str or path-like, optional
        A second file to take coordinates from.
    look_up : str, optional
        A country's name or code, or "auto". Places without coordinates are looked up there.
    guess : bool
        Also take the look-up's doubtful matches.
    today : date, optional
        Stock that expired before this day is left out, if `expiry` is chosen.
    dry_run : bool
        Change nothing.
    **choices
        `name`, `item`, `quantity`, `unit`, `point`, `latest`, `expiry`, `parent` and `group` each
        take a header. `pack` takes a header or a size, and `place` the name of the file's only
        place. `where` and `without` map headers to a value or a list of them. `columns` maps
        headers to the table's columns or to items, `units` headers to units, `items` the file's
        names to the scenario's, `priorities` words to numbers, and `join` headers to those of
        `coordinates`. `sum`, `only_joined`, `month_first` and `has_header` are true or false, and
        `decimal_mark` is "." or ",". docs/importing.md explains each.

    Returns
    -------
    dict
        What was read, left out and added up, as `ppe-planner import --json` prints it.

    Raises
    ------
    ScenarioError
        If the file, the choices or the scenario are at fault. The scenario is then as it was.
    TypeError, ValueError
        For an unknown choice, table or country.
    """
    options = {"sheet": sheet, "coordinates": coordinates, "look_up": look_up, "guess": guess}
    return import_file(
        file, into, table, choices, today=today, dry_run=dry_run, **options
    ).to_json()


def import_file(
    file: FilePath, into: FilePath, table: str, choices: dict[str, Any], **options: Any
) -> Imported:
    if table not in IMPORTABLE:
        raise ValueError(f'"{table}" is not one of {", ".join(IMPORTABLE)}.')
    country = (
        options["look_up"] and options["look_up"] != "auto" and country_code(options["look_up"])
    )
    given = _shape_of(choices)
    sources, reading = open_path(Path(file)), _open_scenario(Path(into), table)
    tables = with_fixed_columns(reading.tables)
    source = Source(
        _sheet(sources, table, options["sheet"]), table, tables, choices.get("has_header")
    )
    shape, notices = _completed(source, given, asks_for_steps=bool(choices.keys() - _ASIDE))
    locations = None
    if options["coordinates"] is not None:
        locations = Locations(_sheet(open_path(Path(options["coordinates"])), "capacity", None))
        if not shape.join and set(shape.headers) <= set(source.headers):
            shape = replace(shape, join=locations.propose(source, shape))
    result = run_import(source, shape, locations, options["today"])
    result.problems += sources.problems + notices
    if result.tables is None or result.errors:
        raise ScenarioError(result.problems)
    if options["look_up"] and result.unplaced:
        result.tables = _looked_up(result, result.tables, country or None, options["guess"])
    new = up_to_date(result.tables)
    result.remaining = [
        p for p in beyond_checklist(check_tables(new), new) if p.severity == "error"
    ]
    if not options["dry_run"]:
        changed = {name: frame for name, frame in new.items() if frame is not tables.get(name)}
        result.written = list(map(str, store(Path(into), changed, reading.homes)))
    return result


def _shape_of(choices: dict[str, Any]) -> Shape:
    def texts(values: Any) -> list[str]:
        return list(map(str, values if isinstance(values, list | tuple | set) else [values]))

    tidy = dict(choices)
    for name in {"where", "without"} & tidy.keys():
        tidy[name] = {header: texts(values) for header, values in dict(tidy[name] or {}).items()}
    if isinstance(tidy.get("pack"), int | float):
        tidy["pack"] = str(tidy["pack"])
    return Shape.from_json(tidy)


def _open_scenario(path: Path, table: str) -> Reading:
    """Its items, its vehicles and the table must be readable, or something would be lost."""
    require_writable(path)
    reading = assemble(open_path(path), Choices())
    faults = [
        fault
        for fault in reading.faults
        if fault.severity == "error" and fault.code not in _NOTHING_YET
        if fault.table in (None, "items", "vehicles", "settings")
        or not reading.tables
        or (fault.table == table and table not in reading.tables)
    ]
    if faults:
        raise ScenarioError(faults)
    return reading


def _sheet(sources: Sources, table: str, name: str | None) -> Sheet:
    if has_errors(sources.problems):
        raise ScenarioError(sources.problems)
    sheets = likely_sheets(sources, table)
    if not sheets:
        raise ScenarioError([FileCheck.NO_ROWS_LEFT(rows=0).at(table)])
    named = [sheet for sheet in sheets if name is None or sheet.name.casefold() == name.casefold()]
    if not named:
        names = [sheet.name or sheet.file for sheet in sheets]
        fault = FileCheck.SHEET_NOT_FOUND(file=sheets[0].file, name=name, sheets=names)
        raise ScenarioError([fault.at(table)])
    if name is None and len(sheets) > 1:
        sources.problems.append(FileCheck.SHEET_CHOSEN(sheet=named[0].reference).at(table))
    return named[0]


def _completed(
    source: Source, given: Shape, *, asks_for_steps: bool
) -> tuple[Shape, list[Problem]]:
    """The whole shape, and a warning of each column that may call for a step not taken."""
    given = _as_headed(given, source)
    if not set(given.headers) <= set(source.headers):
        return given, []  # the import names the column
    if not asks_for_steps:
        known = recalled(source.tables, source.table, source.headers)
        shape = known or proposal.propose(source, replace(given, join={}))
        return replace(shape, **given.to_json()), []
    shape = proposal.propose_columns(source, given)
    likely = proposal.propose_steps(source, shape)
    passed_over = {likely.expiry, likely.latest, likely.pack, *likely.without}
    return shape, [
        FileCheck.STEP_NOT_TAKEN().at(source.table, column=header)
        for header in source.headers
        if header in passed_over and header not in shape.headers
    ]


def _as_headed(shape: Shape, source: Source) -> Shape:
    """With each header spelled as the file does, if it differs only in letter case or spacing."""
    known = {" ".join(header.casefold().split()): header for header in source.headers}

    def spelled(header: str) -> str:
        return (
            header
            if header in source.positions
            else known.get(" ".join(header.casefold().split()), header)
        )

    changes: dict[str, Any] = {}
    for name in (*shape.roles, "latest", "expiry", "pack", "parent", "group"):
        changes[name] = getattr(shape, name) and spelled(getattr(shape, name))
    for name in ("columns", "units", "where", "without", "join"):
        changes[name] = {spelled(header): value for header, value in getattr(shape, name).items()}
    return replace(shape, **changes)


def _looked_up(result: Imported, tables: Tables, country: str | None, guess: bool) -> Tables:
    proposals = propose(tables, country or likely_country(tables), result.parents)
    found = [each for each in proposals if each.candidates and each.name in set(result.unplaced)]
    result.doubtful = [each for each in found if each.doubt]
    chosen = {each.name: each.candidates[0].town for each in found if guess or not each.doubt}
    tables = tables | {result.table: with_coordinates(tables, chosen)[result.table]}
    result.looked_up, result.unplaced = len(chosen), unplaced_names(tables, [result.table])
    return tables
