"""`ppe-planner next-round`"""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from planner.commands import CommandError, print_json, say
from planner.commands.opening import LIBRARY_PREFIX, plain_refusals
from planner.exporting.exports import write_whole
from planner.exporting.scenario_workbook import scenario_workbook
from planner.operation.history import history, short_more_than_once
from planner.operation.planning import open_ledger
from planner.operation.rounds import BALANCE_LABELS, NextRound, next_round, start_round
from planner.text.formatting import amount, counted, listed, significant
from planner.text.terminal import printable, table

_MOST_ROWS, _DIGITS = 40, 12


def run(arguments: argparse.Namespace) -> int:
    out = arguments.out
    if out and (out.suffix.lower() != ".xlsx" or not out.parent.is_dir()):
        raise CommandError("--out takes an .xlsx file, in a folder that exists.")
    with plain_refusals("No round was started."):
        ledger = open_ledger(arguments.scenario.removeprefix(LIBRARY_PREFIX))
        coming = next_round(
            ledger, arguments.days, arguments.add or (), rents_paid=arguments.rents_paid
        )
        if not arguments.dry_run:
            start_round(ledger, coming, arguments.by)
    ending = f"Round {coming.number} has started, as revision {coming.revision}."
    ending = "Nothing was saved." if arguments.dry_run else ending
    with plain_refusals(ending):
        short = short_more_than_once(history(ledger))
        if out:
            write_whole(out, scenario_workbook(coming.snapshot.tables()))
            say(f"Wrote {out}")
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
        notes = [
            *coming.notes,
            *[f"Left short more than once: {listed(list(short), 12)}."] * bool(short),
        ]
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
        return "No figure changes."
    more = f"\n{counted(len(rows), 'change')} in all; --json lists them." * (len(rows) > _MOST_ROWS)
    return table(("Table", "Row", "Column", "Before", "After"), rows[:_MOST_ROWS], names=3) + more


def _balance(coming: NextRound) -> str:
    balance = coming.balance
    rows = [
        (label, *map(amount, balance[column]))
        for column, label in BALANCE_LABELS.items()
        if balance[column].any() or column == "stock"
    ]
    return table(("", *(balance["item"] + " (" + balance["unit"] + ")")), rows)
