"""`ppe-planner roads`"""

from __future__ import annotations

import argparse
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from planner.commands import CommandError, print_json, say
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
from planner.text.terminal import printable

_WORKBOOK, _TABLE = ".xlsx", ".csv"


def run(arguments: argparse.Namespace) -> int:
    out: Path | None = arguments.out
    if out and (out.suffix.lower() not in (_WORKBOOK, _TABLE) or not out.parent.is_dir()):
        raise CommandError(
            f"Cannot write {out}. In a folder that exists, name an {_WORKBOOK} file for the whole "
            f"scenario, or a {_TABLE} file for its distances."
        )
    if arguments.scenario.startswith(LIBRARY_PREFIX):
        raise CommandError("Measure the roads of a scenario in the library on its Scenario page.")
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
            replace_all(
                {out: scenario_workbook(tables) if is_workbook else csv_bytes(tables["distances"])}
            )
    except ScenarioError as error:
        raise refusal(error, "Nothing was changed.") from None
    except OSError as error:
        raise CommandError(f"Cannot write {out}: {error.strerror}.") from None
    if arguments.json:
        print_json(report | {"written": out and str(out)})
    else:
        print(
            printable(
                "\n".join([*lines, f"Wrote {out}." if out else "To keep it, add --out FILE."])
            )
        )
    return 0


def _measured(
    tables: Tables, arguments: argparse.Namespace
) -> tuple[Tables, dict[str, Any], list[str]]:
    found = survey(tables, arguments.extract, ferries=arguments.ferries, on_progress=_show)
    _show(Progress(1, ""))
    for warning in found.warnings:
        say(printable(f"warning: {warning}"))
    report = {name: getattr(found, name) for name in ("measured", "closed", "typed")}
    report["problems"] = list(map(asdict, found.warnings))
    tables = with_settings(tables | {"distances": found.distances}, unlisted_roads="closed")
    return tables, report, [f"{found.words()} {CREDIT}."]


def _estimated(
    tables: Tables, scenario: Scenario, out: Path | None
) -> tuple[Tables, dict[str, Any], list[str]]:
    if (learnt := learn_detour(scenario)) is None:
        raise CommandError(
            f"Name an OpenStreetMap extract, or list at least {FEWEST_ROADS} roads between places "
            "with coordinates, to learn the detour from."
        )
    if out and out.suffix.lower() != _WORKBOOK:
        raise CommandError(f"A detour is a setting, so it can only go into an {_WORKBOOK} file.")
    report = {"roads": learnt.roads, "errors": learnt.errors, "errors_now": learnt.errors_now}
    report |= learnt.settings | {"is_better": learnt.is_better}
    if not learnt.is_better:
        return tables, report, [learnt.words(), "The present setting is about as good, and stays."]
    return with_settings(tables, **learnt.settings), report, [learnt.words()]


def _show(progress: Progress) -> None:
    if sys.stderr.isatty():
        line = progress.doing and f"{progress.doing} ({progress.share:.0%})"
        print(f"\r{line:<70}\r", end="", file=sys.stderr, flush=True)
