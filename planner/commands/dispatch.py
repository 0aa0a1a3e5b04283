"""`ppe-planner dispatch`: list the adopted plan's deliveries, and record what became of them."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from planner.commands import CommandError, print_json, say, say_written, warn
from planner.commands.opening import LIBRARY_PREFIX, plain_refusals
from planner.importing.formats.sources import open_path
from planner.library.journal import STATUS_WORDS, STATUSES
from planner.operation.deliveries import Dispatch, deliveries_table
from planner.operation.files import WRITTEN_AS, write_file
from planner.operation.ledger import Ledger, Recorded
from planner.operation.planning import open_ledger
from planner.operation.sheet import read_marks
from planner.text.formatting import number, separated
from planner.text.language import in_language, tr, trc
from planner.text.terminal import printable, table


def run(arguments: argparse.Namespace) -> int:
    if arguments.out and arguments.out.suffix.lower() not in WRITTEN_AS:
        raise CommandError(
            tr("End the name after --out in one of: {endings}.", endings=separated(WRITTEN_AS))
        )
    with plain_refusals(tr("Nothing was recorded.")):
        ledger = open_ledger(arguments.scenario.removeprefix(LIBRARY_PREFIX))
        newest = ledger.newest()
        recorded = _record(arguments, ledger)
    with plain_refusals():
        if recorded is not None:
            say(printable(str(recorded)))
        if arguments.start:
            ledger.journal.set_start(newest.id, arguments.start)
        if arguments.out:
            in_language(write_file, arguments.lang)(ledger, arguments.out)
            say_written(arguments.out)
        dispatches, overlap = ledger.open_dispatches(), ledger.overlap()
    if overlap:
        warn(overlap)
    if arguments.json:
        rows = deliveries_table(dispatches).to_dict("records")
        numbers = list(recorded.numbers) if recorded else []
        print_json({"plan": newest.id, "recorded": numbers, "deliveries": rows})
    else:
        is_listing = recorded is None and not arguments.out
        lines = [_table(dispatches)] * is_listing + [ledger.provenance(newest).status]
        print(printable("\n".join([*lines, _counts(dispatches)])))
    return 0


def _record(arguments: argparse.Namespace, ledger: Ledger) -> Recorded | None:
    status = next((status for status in STATUSES if getattr(arguments, status, None)), None)
    if status is None and (arguments.amounts or arguments.returned or arguments.note):
        raise CommandError(
            tr("--amount, --returned and --note go with --received, --failed and so on.")
        )
    if arguments.sheet:
        marks, assumed = read_marks(open_path(Path(arguments.sheet)), ledger)
        for problem in assumed:
            warn(problem)
        return ledger.record(marks, arguments.by)
    if status is None:
        return None
    return ledger.mark(
        ledger.numbered(getattr(arguments, status)),
        status,
        arguments.by,
        received=dict(arguments.amounts or ()),
        returned=arguments.returned,
        note=arguments.note,
    )


def _table(dispatches: Sequence[Dispatch]) -> str:
    rows = [
        (
            *(d.delivery.number, d.delivery.vehicle, d.delivery.area, d.outcome.in_words),
            *(d.record.author if d.record else "", d.goods_in_words),
        )
        for d in dispatches
    ]
    header = (
        trc("one of a plan's", "Delivery"),
        tr("Vehicle"),
        tr("Area"),
        tr("Status"),
        tr("By"),
        tr("Goods"),
    )
    return table(header, rows, names=6) + "\n"


def _counts(dispatches: Sequence[Dispatch]) -> str:
    counts = Counter(dispatch.outcome.status for dispatch in dispatches)
    parts = (
        f"{tr(STATUS_WORDS[status])} {number(counts[status])}"
        for status in STATUSES
        if counts[status]
    )
    return tr("Deliveries: {counts}.", counts=separated(parts) or tr("none"))
