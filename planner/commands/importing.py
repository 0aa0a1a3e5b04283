"""`ppe-planner import`"""

from __future__ import annotations

import argparse
from dataclasses import fields
from typing import Any

from planner.commands import CommandError, print_json, warn
from planner.commands.opening import refusal
from planner.importing.shaping.api import import_file
from planner.importing.shaping.report import Imported
from planner.importing.shaping.shape import Shape
from planner.importing.shaping.storing import BACKUP_SUFFIX
from planner.scenario import ScenarioError
from planner.scenario.digest import fold_repeats
from planner.text.formatting import (
    listed,
    number,
    significant,
    unit_name,
)
from planner.text.language import sentences, tr, trn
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
        raise refusal(error, tr("Nothing was imported.")) from None
    except ValueError as error:
        raise CommandError(str(error)) from None
    for warning in fold_repeats(result.problems):
        warn(warning)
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
    lines = [
        tr("{heading}.", heading=result.headline()),
        result.shape.in_words(),
        *result.sentences(),
    ]
    if result.totals:
        header = [tr("Column"), tr("Unit"), tr("In the file"), tr("Left out")]
        header += tr("Imported"), tr("Was")
        rows = [
            (t.column, unit_name(1, t.unit), *(significant(n, _DIGITS) for n in t.figures))
            for t in result.totals
        ]
        lines += ["", table(header, rows, names=2), ""]
    lines += [f"{name}: {words}" for name, words in result.doubts.items()][:_MOST_DOUBTS]
    if (count := len(result.doubts)) > _MOST_DOUBTS:
        lines.append(
            tr("{count} matches are in doubt. --json lists them all.", count=number(count))
        )
    if places := result.unplaced:
        lacking = trn(
            "No coordinates for {count} place: {places}.",
            "No coordinates for {count} places: {places}.",
            len(places),
            places=listed(places),
        )
        way = tr("Add --look-up COUNTRY or --coordinates FILE, or leave them out with --without.")
        if result.doubts:
            way = tr("Add --guess, or leave them out with --without.")
        lines.append(sentences(lacking, way))
    lines += [tr("Still to mend: {problem}", problem=p) for p in fold_repeats(result.remaining)]
    if not result.written:
        return [*lines, tr("Nothing was changed.")]
    kept = tr("Any file that was replaced is kept as {ending} beside it.", ending=BACKUP_SUFFIX)
    return [*lines, sentences(tr("Wrote {files}.", files=listed(result.written)), kept)]
