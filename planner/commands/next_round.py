"""`ppe-planner next-round`"""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from planner.commands import CommandError, print_json, say_written
from planner.commands.opening import LIBRARY_PREFIX, plain_refusals
from planner.exporting.exports import write_whole
from planner.exporting.scenario_workbook import scenario_workbook
from planner.operation.history import history, short_more_than_once
from planner.operation.planning import open_ledger
from planner.operation.rounds import BALANCE_LABELS, NextRound, next_round, start_round
from planner.text.formatting import (
    amount,
    listed,
    number,
    significant,
    with_unit,
)
from planner.text.language import in_language, tr
from planner.text.terminal import printable, table

_MOST_ROWS, _DIGITS = 40, 12


def run(arguments: argparse.Namespace) -> int:
    out = arguments.out
    if out and (out.suffix.lower() != ".xlsx" or not out.parent.is_dir()):
        raise CommandError(tr("--out takes an .xlsx file, in a folder that exists."))
    with plain_refusals(tr("No round was started.")):
        ledger = open_ledger(arguments.scenario.removeprefix(LIBRARY_PREFIX))
        coming = next_round(
            ledger, arguments.days, arguments.add or (), rents_paid=arguments.rents_paid
        )
        if not arguments.dry_run:
            start_round(ledger, coming, arguments.by)
    ending = tr(
        "Round {round} has started, as revision {revision}.",
        round=coming.number,
        revision=coming.revision,
    )
    ending = tr("Nothing was saved.") if arguments.dry_run else ending
    with plain_refusals(ending):
        short = short_more_than_once(history(ledger))
        if out:
            workbook = in_language(scenario_workbook, arguments.lang)
            write_whole(out, workbook(coming.snapshot.tables()))
            say_written(out)
    if arguments.json:
        print_json(
            {
                "round": coming.number,
                "revision": coming.revision,
                "saved": not arguments.dry_run,
                "changes": coming.changes.to_dict("records"),
                "balance": coming.balance.to_dict("records"),
                "notes": coming.notes,
                "short_more_than_once": short,
            }
        )
    else:
        notes = [*coming.notes]
        if short:
            notes.append(tr("Left short more than once: {areas}.", areas=listed(list(short), 12)))
        parts = _changes(coming), _balance(coming), "\n".join([*notes, ending])
        print(printable("\n\n".join(parts)))
    return 0


def _changes(coming: NextRound) -> str:
    def cell(value: str | float | None) -> str:
        return significant(value, _DIGITS) if isinstance(value, int | float) else value or "-"

    rows: Sequence[Sequence[str]] = [
        (c.table, c.row, c.column, cell(c.before), cell(c.after)) for c in coming.differences
    ]
    if not rows:
        return tr("No figure changes.")
    header = tr("Table"), tr("Row"), tr("Column"), tr("Before"), tr("After")
    more = tr("Changes in all: {count}. --json lists them.", count=number(len(rows)))
    return table(header, rows[:_MOST_ROWS], names=3) + f"\n{more}" * (len(rows) > _MOST_ROWS)


def _balance(coming: NextRound) -> str:
    balance = coming.balance
    rows = [
        (tr(label), *map(amount, balance[column]))
        for column, label in BALANCE_LABELS.items()
        if balance[column].any() or column == "stock"
    ]
    return table(("", *map(with_unit, balance["item"], balance["unit"])), rows)
