"""`ppe-planner roads`"""

from __future__ import annotations

import argparse
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from planner.commands import CommandError, print_json, warn
from planner.commands.opening import LIBRARY_PREFIX, open_scenario, path_of, refusal
from planner.exporting.scenario_workbook import scenario_workbook
from planner.geography.detour import FEWEST_ROADS, learn_detour
from planner.geography.roads.api import Progress, survey
from planner.geography.roads.network import CREDIT
from planner.importing.assembly import assemble
from planner.importing.formats.sources import open_path
from planner.importing.outcome import Choices
from planner.importing.shaping.storing import csv_bytes, replace_all
from planner.library.settings import with_settings
from planner.scenario import Scenario, ScenarioError, Tables
from planner.scenario.schema import with_fixed_columns
from planner.text.formatting import percent
from planner.text.language import in_language, sentences, tr
from planner.text.terminal import printable

_WORKBOOK, _TABLE = ".xlsx", ".csv"


def run(arguments: argparse.Namespace) -> int:
    out: Path | None = arguments.out
    if out and (out.suffix.lower() not in (_WORKBOOK, _TABLE) or not out.parent.is_dir()):
        raise CommandError(
            tr(
                "Cannot write {file}. In a folder that exists, name an .xlsx file for the whole "
                "scenario, or a .csv file for its distances.",
                file=out,
            )
        )
    if arguments.scenario.startswith(LIBRARY_PREFIX):
        raise CommandError(
            tr("Measure the roads of a scenario in the library on its Scenario page.")
        )
    scenario = open_scenario(arguments.scenario)
    tables = assemble(open_path(path_of(arguments.scenario)), Choices()).tables  # blanks stay blank
    tables = with_fixed_columns(tables)
    try:
        if arguments.extract or scenario.stamps.network:
            tables, report, lines = _measured(tables, arguments)
        else:
            tables, report, lines = _estimated(tables, scenario, out)
        if out:
            is_workbook = out.suffix.lower() == _WORKBOOK
            workbook = in_language(scenario_workbook, arguments.lang)
            replace_all({out: workbook(tables) if is_workbook else csv_bytes(tables["distances"])})
    except ScenarioError as error:
        raise refusal(error, tr("Nothing was changed.")) from None
    except OSError as error:
        raise CommandError(
            tr("Cannot write {file}: {reason}.", file=out, reason=error.strerror)
        ) from None
    if arguments.json:
        print_json(report | {"written": out and str(out)})
    else:
        print(
            printable(
                "\n".join(
                    [
                        *lines,
                        tr("Wrote {files}.", files=out)
                        if out
                        else tr("To keep it, add --out FILE."),
                    ]
                )
            )
        )
    return 0


def _measured(
    tables: Tables, arguments: argparse.Namespace
) -> tuple[Tables, dict[str, Any], list[str]]:
    found = survey(tables, arguments.extract, ferries=arguments.ferries, on_progress=_show)
    _show(Progress(1, ""))
    for warning in found.warnings:
        warn(warning)
    report = {name: getattr(found, name) for name in ("measured", "closed", "typed")}
    report["problems"] = list(map(asdict, found.warnings))
    tables = with_settings(tables | {"distances": found.distances}, unlisted_roads="closed")
    return tables, report, [sentences(found.words(), f"{tr(CREDIT)}.")]


def _estimated(
    tables: Tables, scenario: Scenario, out: Path | None
) -> tuple[Tables, dict[str, Any], list[str]]:
    if (learnt := learn_detour(scenario)) is None:
        raise CommandError(
            tr(
                "Name an OpenStreetMap extract, or list at least {fewest} roads between places "
                "with coordinates, to learn the detour from.",
                fewest=FEWEST_ROADS,
            )
        )
    if out and out.suffix.lower() != _WORKBOOK:
        raise CommandError(tr("A detour is a setting, so it can only go into an .xlsx file."))
    report = {"roads": learnt.roads, "errors": learnt.errors, "errors_now": learnt.errors_now}
    report |= learnt.settings | {"is_better": learnt.is_better}
    if not learnt.is_better:
        return (
            tables,
            report,
            [learnt.words(), tr("The present setting is about as good, and stays.")],
        )
    return with_settings(tables, **learnt.settings), report, [learnt.words()]


def _show(progress: Progress) -> None:
    if sys.stderr.isatty():
        line = progress.doing and f"{progress.doing} ({percent(round(progress.share, 2))})"
        print(f"\r{line:<70}\r", end="", file=sys.stderr, flush=True)
