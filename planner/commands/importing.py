"""`ppe-planner import`"""

from __future__ import annotations

import argparse
from dataclasses import fields
from typing import Any

from planner.commands import CommandError, print_json, say
from planner.commands.opening import refusal
from planner.importing.shaping.api import import_file
from planner.importing.shaping.report import Imported
from planner.importing.shaping.shape import Shape
from planner.importing.shaping.storing import BACKUP_SUFFIX
from planner.scenario import ScenarioError
from planner.scenario.digest import fold_repeats
from planner.text.formatting import counted, listed, significant
from planner.text.terminal import printable, table

_OPTIONS = ("sheet", "coordinates", "look_up", "guess", "today", "dry_run")
_DIGITS, _MOST_DOUBTS = 12, 10


def run(arguments: argparse.Namespace) -> int:
    options = {name: getattr(arguments, name) for name in _OPTIONS}
    try:
        result = import_file(
            arguments.file, arguments.into, arguments.table, _choices(arguments), **options
        )
    except ScenarioError as error:
        raise refusal(error, "Nothing was imported.") from None
    except ValueError as error:
        raise CommandError(str(error)) from None
    for warning in fold_repeats(result.problems):
        say(printable(f"warning: {warning}"))
    if arguments.json:
        print_json(result.to_json())
    else:
        print(printable("\n".join(_lines(result))))
    return 0


def _choices(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {field.name: getattr(arguments, field.name) for field in fields(Shape)}
    choices = {name: value for name, value in given.items() if value is not None}
    for name in ("columns", "units", "items", "priorities", "join"):
        if name in choices:
            choices[name] = dict(choices[name])
    for name in {"where", "without"} & choices.keys():
        pairs = choices[name]
        choices[name] = {header: [v for h, v in pairs if h == header] for header, _ in pairs}
    return choices


def _lines(result: Imported) -> list[str]:
    lines = [f"{result.headline()}.", result.shape.in_words(), *result.sentences()]
    if result.totals:
        header = ("Column", "Unit", "In the file", "Left out", "Imported", "Was")
        rows = [
            (t.column, t.unit, *(significant(n, _DIGITS) for n in t.figures)) for t in result.totals
        ]
        lines += ["", table(header, rows, names=2), ""]
    lines += [f"{name}: {words}" for name, words in result.doubts.items()][:_MOST_DOUBTS]
    if len(result.doubts) > _MOST_DOUBTS:
        lines.append(f"{counted(len(result.doubts), 'match')} are in doubt. --json lists them all.")
    if result.unplaced:
        way = "Add --guess" if result.doubts else "Add --look-up COUNTRY or --coordinates FILE"
        lines.append(
            f"No coordinates for {counted(len(result.unplaced), 'place')}: "
            f"{listed(result.unplaced)}. {way}, or leave them out with --without."
        )
    lines += [f"Still to mend: {problem}" for problem in fold_repeats(result.remaining)]
    if not result.written:
        return [*lines, "Nothing was changed."]
    kept = f"Any file that was replaced is kept as {BACKUP_SUFFIX} beside it."
    return [*lines, f"Wrote {listed(result.written)}. {kept}"]
