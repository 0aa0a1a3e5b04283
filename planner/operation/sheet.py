"""The dispatch sheet: a row for each delivery and item, to fill in away from the dashboard.

It is read in whichever language it was written. The code calls its columns by their English names.
"""

from __future__ import annotations

import csv
import io
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeVar

from planner.exporting.provenance import Provenance
from planner.exporting.spreadsheet import Field, RuledRow, Spreadsheet
from planner.importing.cells.units import ItemUnit
from planner.importing.cells.values import CellReader
from planner.importing.formats.sources import Sources
from planner.importing.sheet import Sheet, Spanned, text_of
from planner.importing.vocabulary import fold
from planner.library.journal import STATUS_WORDS, STATUSES, Outcome, Status
from planner.operation.deliveries import Dispatch
from planner.operation.ledger import AMOUNT, Ledger, Mark
from planner.operation.messages import Refusal
from planner.plan import Plan
from planner.scenario import Problem, ScenarioError
from planner.scenario.cells import CellError, parse_cell
from planner.scenario.faults import Fault
from planner.scenario.names import Names
from planner.scenario.problems import has_errors
from planner.scenario.schema import YES_OR_NO, Column, choice_title
from planner.text.catalogues import ENGLISH
from planner.text.csv_cells import inert
from planner.text.formatting import unit_name
from planner.text.language import in_every_language, speaking, tr, trc
from planner.text.typed_numbers import Convention, Evidence

Meaning = TypeVar("Meaning")

_HEADER_WITHIN_ROWS = 30
_YES_OR_NO = Column("", "", "choice", "", choices=YES_OR_NO)
_OTHER_STATUS_WORDS: dict[str, Status] = {
    **{status: status for status in STATUSES},
    **dict.fromkeys(("dispatched", "shipped", "in transit", "on the road"), "sent"),
    **dict.fromkeys(("delivered", "arrived"), "received"),
    **dict.fromkeys(("in part", "partly received", "partially received"), "partial"),
}


def sheet_workbook(dispatches: Sequence[Dispatch], plan: Plan, provenance: Provenance) -> bytes:
    book = Spreadsheet(plan.scenario.name, (provenance.source(plan), provenance.status))
    fields, rows = _fields(), list(_rows(dispatches))
    how = tr(
        "Fill in Status, or how much was Received, and upload this sheet. "
        "Blank rows change nothing."
    )
    heading = tr("Dispatch sheet"), how
    sheet = book.add_table(tr("Dispatch"), list(fields.values()), rows, heading=heading)
    choices = {
        "Status": map(tr, STATUS_WORDS.values()),
        "Rest returned": map(choice_title, YES_OR_NO),
    }
    for header, words in choices.items():
        column, rule = list(fields).index(header), {"validate": "list", "source": list(words)}
        sheet.data_validation(4, column, len(rows) + 4, column, rule)
    return book.to_bytes()


def sheet_csv(dispatches: Sequence[Dispatch]) -> bytes:
    text = io.StringIO()
    with speaking(ENGLISH):
        csv.writer(text).writerows(
            [list(_fields()), *(map(inert, row) for row in _rows(dispatches))]
        )
    return text.getvalue().encode("utf-8-sig")


def read_marks(sources: Sources, ledger: Ledger) -> tuple[list[Mark], list[Problem]]:
    """What a filled-in sheet says, and what had to be assumed. Raises `ScenarioError`."""
    problems = list(sources.problems)
    rows = [row for sheet in sources.sheets for row in _filled_rows(sheet)]
    if not (has_errors(problems) or any(map(_header_row, sources.sheets))):
        problems.append(Refusal.NO_DISPATCH_SHEET().at(None))
    known, by_delivery = ledger.by_number(row.text("Delivery") for row in rows), defaultdict(list)
    example = None if all(known.values()) else ledger.example_number()
    for row in rows:
        if not (dispatches := known[number := row.text("Delivery")]):
            problems.append(
                row.at(Refusal.UNKNOWN_DELIVERY(number=number, example=example), "Delivery")
            )
        elif len(dispatches) > 1 and row.text("Received"):
            problems.append(row.at(Refusal.AMOUNTS_FOR_SEVERAL(count=len(dispatches)), "Delivery"))
        else:
            for dispatch in dispatches:
                by_delivery[dispatch].append(row)
    marks = []
    for dispatch, own in by_delivery.items():
        try:
            marks.append(_mark(dispatch, own, problems))
        except ScenarioError as error:
            problems += error.problems
    problems = list(dict.fromkeys(problems))
    if has_errors(problems):
        raise ScenarioError(problems)
    return marks, problems


def _fields() -> dict[str, Field]:
    return {
        "Delivery": Field(trc("one of a plan's", "Delivery")),
        "Area": Field(tr("Area")),
        "Item": Field(tr("Item")),
        "Unit": Field(tr("Unit")),
        "Planned": Field(trc("an amount", "Planned"), "amount"),
        "So far": Field(trc("a delivery's status", "So far")),
        "Status": Field(
            tr("Status"),
            note=tr("Blank leaves the delivery as it is. One row can speak for all of it."),
            width=15,
        ),
        "Received": Field(
            trc("an amount", "Received"),
            note=tr("How much arrived. Not needed where the status is received or failed."),
        ),
        "Rest returned": Field(
            tr("Rest returned"),
            note=tr("Yes if what did not arrive is back in stock. Blank is lost."),
        ),
        "Note": Field(tr("Note"), width=16),
        "Last entry": Field(
            tr("Last entry"),
            "0",
            tr("Leave this as it is. It tells if a colleague has recorded since."),
        ),
    }


def _meanings(wording: Callable[[], Mapping[Meaning, str]]) -> dict[str, Meaning]:
    """By the folded word of any language. English wins where two languages share a word."""
    languages = reversed(in_every_language(wording))
    return {fold(word): meaning for words in languages for meaning, word in words.items()}


@cache
def _headers() -> dict[str, str]:
    return _meanings(lambda: {name: field.header for name, field in _fields().items()})


@cache
def _statuses() -> dict[str, Status]:
    own = _meanings(lambda: {status: tr(words) for status, words in STATUS_WORDS.items()})
    on_the_button: dict[str, Status] = _meanings(lambda: {"received": tr("Received in full")})
    return on_the_button | own | _OTHER_STATUS_WORDS


@cache
def _answers() -> dict[str, str]:
    return _meanings(lambda: {answer: choice_title(answer) for answer in YES_OR_NO})


def _rows(dispatches: Sequence[Dispatch]) -> Iterator[list[Any]]:
    for dispatch in dispatches:
        delivery, network = dispatch.delivery, dispatch.network
        for line, (item, units) in enumerate(dispatch.load.items()):
            unit = unit_name(1, network.units[network.items.index(item)])
            so_far = tr(STATUS_WORDS[dispatch.outcome.status])
            cells = delivery.number, delivery.area, item, unit, units, so_far
            row = [*cells, None, None, None, None, dispatch.record.id if dispatch.record else 0]
            yield row if line else RuledRow(row)


@dataclass(frozen=True)
class _Row:
    sheet: str
    number: int
    cells: dict[str, Any]
    reader: CellReader
    headed: Mapping[str, str]  # each column's header in the file

    def text(self, header: str) -> str:
        return text_of(self.cells.get(header))

    def place(self, header: str) -> tuple[str, int, str]:
        return self.sheet, self.number, self.headed.get(header, header)

    def at(self, fault: Fault, header: str) -> Problem:
        return fault.at(*self.place(header))

    def refuses(self, fault: Fault, header: str) -> ScenarioError:
        return ScenarioError([self.at(fault, header)])

    @property
    def status(self) -> Status | None:
        if (text := self.text("Status")) and fold(text) not in _statuses():
            words = list(STATUS_WORDS.values())
            fault = Refusal.UNKNOWN_STATUS(status=text, statuses=words, in_sheet=True)
            raise self.refuses(fault, "Status")
        return _statuses().get(fold(text))

    @property
    def is_returned(self) -> bool:
        text = self.text("Rest returned")
        try:
            return parse_cell(_answers().get(fold(text), text), _YES_OR_NO) == "yes"
        except CellError as error:
            raise self.refuses(error.fault, "Rest returned") from None

    def item(self, dispatch: Dispatch) -> str | None:
        """None if the row speaks for a whole delivery of several items."""
        items, typed = list(dispatch.load), self.text("Item")
        item = Names(items).find(typed) if typed else items[0] if len(items) == 1 else None
        if item is None and (typed or self.text("Received")):
            fault = Refusal.ITEM_NOT_CARRIED(
                number=dispatch.delivery.number, item=typed, items=items
            )
            raise self.refuses(fault, "Item")
        return item

    def received(self, dispatch: Dispatch, item: str, assumed: list[Problem]) -> float | None:
        network = dispatch.network
        at = network.items.index(item)
        unit = ItemUnit(network.units[at], float(network.kg_per_unit[at]))
        reader = replace(self.reader, item=unit, assumed={}, stated_units=[])
        try:
            units = reader.read(self.cells.get("Received"))
            assumed += (self.at(fault, "Received") for fault in reader.assumed.values())
            return None if units is None else dispatch.counted(item, units)
        except CellError as error:
            raise self.refuses(error.fault, "Received") from None


def _header_row(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    for number, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS], start=1):
        found = ((_headers().get(fold(text_of(cell))), at) for at, cell in enumerate(row))
        columns = {header: at for header, at in reversed(list(found)) if header}
        if "Delivery" in columns and columns.keys() & {"Status", "Received"}:
            return number, columns
    return None


def _filled_rows(sheet: Sheet) -> Iterator[_Row]:
    """Those in which somebody has written."""
    if (header := _header_row(sheet)) is None:
        return
    top, columns = header

    def cell(row: int, column: int) -> Any:
        if anchor := sheet.merged.get((row, column)):
            return Spanned(sheet.rows[anchor[0]][anchor[1]], from_above=anchor[1] == column)
        return sheet.rows[row][column] if column < len(sheet.rows[row]) else None

    rows = {
        at + 1: {header: cell(at, column) for header, column in columns.items()}
        for at in range(top, len(sheet.rows))
    }
    planned, typed = (
        Evidence.of(row.get(h) for row in rows.values()) for h in ("Planned", "Received")
    )
    none = frozenset[str]()
    convention = Convention(sheet.delimiter, None, planned.marks, none, planned.grouping, none)
    reader = CellReader(AMOUNT, convention, typed, is_goods=True)
    headed = {header: text_of(sheet.rows[top - 1][at]) for header, at in columns.items()}
    for number, cells in rows.items():
        row = _Row(sheet.title, number, cells, reader, headed)
        is_header = _headers().get(fold(row.text("Delivery"))) == "Delivery"
        if not is_header and any(map(row.text, ("Status", "Received", "Rest returned", "Note"))):
            yield row


def _mark(dispatch: Dispatch, rows: Sequence[_Row], assumed: list[Problem]) -> Mark:
    entries = [re.fullmatch(r"(\d{1,15})([.,]0+)?", row.text("Last entry")) for row in rows]
    return Mark(
        dispatch,
        _outcome(dispatch, rows, assumed),
        note=" ".join(dict.fromkeys(filter(None, (row.text("Note") for row in rows)))),
        seen=min((int(entry[1]) for entry in entries if entry), default=math.inf),
        place=rows[0].place("Status"),
    )


def _outcome(dispatch: Dispatch, rows: Sequence[_Row], assumed: list[Problem]) -> Outcome:
    """A row speaks for its own item. Where all with a status agree, they speak for the rest."""
    number, load = dispatch.delivery.number, dispatch.load
    statuses = {status: row for row in rows if (status := row.status)}
    is_returned = True in {row.is_returned for row in rows}
    arrived: dict[str, float] = {}
    first_rows: dict[str, _Row] = {}
    for row in rows:
        item = row.item(dispatch)
        units = None if item is None else row.received(dispatch, item, assumed)
        if units and row.status == "failed":
            raise row.refuses(Refusal.STATUS_CONTRADICTED(number=number, status="failed"), "Status")
        if item and units is None and row.status in ("received", "failed"):
            units = load[item] * (row.status == "received")
        if item and units is not None and arrived.setdefault(item, units) != units:
            raise row.refuses(Refusal.ROW_REPEATED(first_row=first_rows[item].number), "Received")
        if item:
            first_rows.setdefault(item, row)
    if not (statuses or arrived):  # only a note, or word of the goods' return
        was = dispatch.outcome
        return (
            replace(was, returned=True)
            if is_returned and was.status in ("partial", "failed")
            else was
        )
    for status in statuses.keys() & {"planned", "sent"}:
        if arrived:
            fault = Refusal.STATUS_CONTRADICTED(number=number, status=STATUS_WORDS[status])
            raise statuses[status].refuses(fault, "Status")
        if other := next((row for said, row in statuses.items() if said != status), None):
            raise statuses[status].refuses(Refusal.ROW_REPEATED(first_row=other.number), "Status")
        return Outcome(status)
    for item in load.keys() - arrived.keys():
        if list(statuses) not in (["received"], ["failed"]):
            fault = Refusal.AMOUNT_MISSING(number=number, item=item)
            raise first_rows.get(item, rows[0]).refuses(fault, "Received")
        arrived[item] = load[item] * ("received" in statuses)
    return dispatch.outcome_of({item: arrived[item] for item in load}, returned=is_returned)
