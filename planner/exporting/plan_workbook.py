"""A plan as a formatted workbook: its tables, receiving lists and dispatch orders."""

from __future__ import annotations

from itertools import compress

import pandas as pd

from planner.exporting.orders.receiving import add_receiving_lists
from planner.exporting.orders.tours import add_tour_orders
from planner.exporting.orders.trips import add_trip_orders
from planner.exporting.plan_headers import column_headers, kinds_of_place, summary_labels
from planner.exporting.provenance import Provenance
from planner.exporting.spreadsheet import Field, Spreadsheet
from planner.plan import Plan, wording
from planner.plan.cover import stockout_warnings
from planner.plan.findings import area_findings
from planner.scenario.schema import choice_title
from planner.text.formatting import listed, unit_name, with_unit
from planner.text.language import marked, sentences, tr, trc

# The importer knows a plan's workbook by these names.
_SHEETS = {
    "items": marked("Items"),
    "centers": marked("Centers"),
    "areas": marked("Areas"),
    "trips": marked("Trips"),
    "tours": marked("Tours"),
    "stops": marked("Stops"),
    "deliveries": marked("Deliveries"),
    "stock_left": marked("Stock left"),
    "fleet_left": marked("Fleet left"),
    "promises": marked("Promises"),
    "cover": marked("Cover"),
}
_NUMBER_FORMATS = {
    **dict.fromkeys(("share_met", "weight_share", "volume_share"), "0.0%"),
    **dict.fromkeys(("km", "hours", "latest_arrival_hours"), "#,##0.0"),
    **dict.fromkeys(("days_before", "days_after", "stockout_hours"), "#,##0.0"),
    **dict.fromkeys(("arrive_hours", "leave_hours", "wait_hours", "back_hours"), "#,##0.00"),
    **dict.fromkeys(("volume_m3", "on_board_m3"), "#,##0.00"),
}
_ITEM_COLUMNS = {"drop": marked("Drop: {item}"), "pickup": marked("Pickup: {item}")}
_KEY_COLUMNS = {"trips": 4, "stops": 2, "deliveries": 2, "cover": 2}
_MOST_NAMED = 30
_FAIRNESS_COLUMNS = ["guarantee", "below_guarantee"]


def plan_workbook(plan: Plan, provenance: Provenance | None = None) -> bytes:
    provenance = provenance or Provenance()
    book = Spreadsheet(plan.scenario.name, (provenance.source(plan), provenance.status))
    tables = plan.tables
    _add_summary(book, plan, tables.pop("summary"), provenance)
    if not plan.scenario.network.fairness:
        tables["deliveries"] = tables["deliveries"].drop(columns=_FAIRNESS_COLUMNS)
    if "stops" in tables:
        tables["stops"]["kind"] = tables["stops"]["kind"].map(kinds_of_place())
    headers = column_headers()
    for name, table in tables.items():
        fields = [
            Field(headers.get(key) or _item_header(key, plan), _NUMBER_FORMATS.get(key, "amount"))
            for key in table
        ]
        if "unit" in table:
            table["unit"] = [unit_name(1, unit) for unit in table["unit"]]
        for key in table.select_dtypes(bool):
            table[key] = table[key].map({True: choice_title("yes"), False: choice_title("no")})
        rows = table.to_numpy(dtype=object).tolist()
        sheet = book.add_table(tr(_SHEETS[name]), fields, rows, keys=_KEY_COLUMNS.get(name, 1))
        sheet.autofilter(0, 0, len(table), len(fields) - 1)
    add_receiving_lists(book, plan.flows, provenance)
    add_orders = add_tour_orders if plan.delivery == "tours" else add_trip_orders
    add_orders(book, plan, provenance)
    return book.to_bytes()


def _item_header(key: str, plan: Plan) -> str:
    network, (prefix, _, item) = plan.scenario.network, key.partition(": ")
    goods = with_unit(item, network.units[network.items.index(item)])
    return goods if prefix == "load" else tr(_ITEM_COLUMNS[prefix], item=goods)


def _add_summary(
    book: Spreadsheet, plan: Plan, summary: pd.DataFrame, provenance: Provenance
) -> None:
    figures = dict(zip(summary["figure"], summary["value"], strict=True))
    figures["status"] = wording.proof(plan)
    figures["delivery"] = choice_title(figures["delivery"])
    labels = summary_labels(wording.limits_of_proof(plan))
    without = wording.areas_without(plan).items() if plan.flows.delivers_anything else ()
    rows = [
        (tr("Decision"), wording.decision(plan)),
        (
            trc("of a plan", "Standing"),
            sentences(provenance.status_sentence, provenance.source(plan)),
        ),
        *((labels[key], value) for key, value in figures.items()),
        *(
            (tr("Areas that get no {item}", item=item), listed(areas, _MOST_NAMED))
            for item, areas in without
        ),
        *((tr("Out of reach"), finding) for finding in area_findings(plan.scenario.network)),
        *((tr("Promise"), finding) for finding in plan.broken_promises),
        *((tr("Runs out"), finding) for finding in stockout_warnings(plan.flows).values()),
    ]
    if below := list(compress(plan.scenario.network.areas, map(any, plan.flows.below_guarantee))):
        heading, names = wording.below_fair_share(plan), listed(below, _MOST_NAMED)
        rows.append((tr("Fairness"), tr("{heading}: {names}.", heading=heading, names=names)))
    fields = [Field(tr("Figure")), Field(tr("Value"), width=84)]
    sheet = book.add_table(tr("Summary"), fields, rows)
    for row, (label, value) in enumerate(rows, start=1):
        book.write(sheet, row, 0, label, bold=True, valign="top", text_wrap=True)
        book.write(
            sheet, row, 1, value, num_format="amount", align="left", valign="top", text_wrap=True
        )
