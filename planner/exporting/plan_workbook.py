"""A plan as a formatted workbook: its tables, receiving lists and dispatch orders."""

from __future__ import annotations

from itertools import compress

import pandas as pd

from planner.exporting.orders.receiving import add_receiving_lists
from planner.exporting.orders.tours import add_tour_orders
from planner.exporting.orders.trips import add_trip_orders
from planner.exporting.provenance import Provenance
from planner.exporting.spreadsheet import Field, Spreadsheet
from planner.plan import Plan, wording
from planner.plan.cover import stockout_warnings
from planner.plan.findings import area_findings
from planner.text.formatting import listed

_HEADERS = {
    "status": "Proof",
    "loss_bound": "No plan{limits} can lose less than",
    "worst_loss": "Loss if nothing is sent",
    "cost_bound": "No plan with this loss{limits} can cost less than",
    "estimated_legs": "Road lengths estimated from coordinates",
    "count": "Vehicles",
    "km": "Distance (km)",
    "open": "Rented",
    "weight_share": "Full, by weight",
    "volume_share": "Full, by volume",
    "back_hours": "Back home (hours)",
    "in_transit": "On the road",
    "stockout_hours": "Without stock (hours)",
}
_NUMBER_FORMATS = {
    **dict.fromkeys(("share_met", "weight_share", "volume_share"), "0.0%"),
    **dict.fromkeys(("km", "hours", "latest_arrival_hours"), "#,##0.0"),
    **dict.fromkeys(("days_before", "days_after", "stockout_hours"), "#,##0.0"),
    **dict.fromkeys(("arrive_hours", "leave_hours", "wait_hours", "back_hours"), "#,##0.00"),
    **dict.fromkeys(("volume_m3", "on_board_m3"), "#,##0.00"),
}
_UNITS = {"kg": "kg", "m3": "m³", "km": "km", "hours": "hours"}
_ITEM_COLUMNS = {"load": "", "drop": "Drop: ", "pickup": "Pickup: "}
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
    for name, table in tables.items():
        fields = [Field(_header(key, plan), _NUMBER_FORMATS.get(key, "amount")) for key in table]
        rows = table.to_numpy(dtype=object).tolist()
        sheet = book.add_table(_header(name, plan), fields, rows, keys=_KEY_COLUMNS.get(name, 1))
        sheet.autofilter(0, 0, len(table), len(fields) - 1)
    add_receiving_lists(book, plan.flows, provenance)
    add_orders = add_tour_orders if plan.delivery == "tours" else add_trip_orders
    add_orders(book, plan, provenance)
    return book.to_bytes()


def _header(key: str, plan: Plan) -> str:
    network = plan.scenario.network
    if key in _HEADERS:
        return _HEADERS[key].format(limits=wording.limits_of_proof(plan))
    prefix, _, item = key.partition(": ")
    if item:
        return f"{_ITEM_COLUMNS[prefix]}{item} ({network.units[network.items.index(item)]})"
    *words, last = key.capitalize().split("_")
    return " ".join([*words, f"({_UNITS[last]})" if words and last in _UNITS else last])


def _add_summary(
    book: Spreadsheet, plan: Plan, summary: pd.DataFrame, provenance: Provenance
) -> None:
    figures = dict(zip(summary["figure"], summary["value"], strict=True))
    figures["status"] = wording.proof(plan)
    without = wording.areas_without(plan).items() if plan.flows.delivers_anything else ()
    rows = [
        ("Decision", wording.decision(plan)),
        ("Standing", f"{provenance.status}. {provenance.source(plan)}"),
        *((_header(key, plan), value) for key, value in figures.items()),
        *((f"Areas that get no {item}", listed(areas, _MOST_NAMED)) for item, areas in without),
        *(("Out of reach", finding) for finding in area_findings(plan.scenario.network)),
        *(("Promise", finding) for finding in plan.broken_promises),
        *(("Runs out", finding) for finding in stockout_warnings(plan.flows).values()),
    ]
    if below := list(compress(plan.scenario.network.areas, map(any, plan.flows.below_guarantee))):
        rows.append(
            ("Fairness", f"{wording.below_fair_share(plan)}: {listed(below, _MOST_NAMED)}.")
        )
    sheet = book.add_table("Summary", [Field("Figure"), Field("Value", width=84)], rows)
    for row, (label, value) in enumerate(rows, start=1):
        book.write(sheet, row, 0, label, bold=True, valign="top", text_wrap=True)
        book.write(
            sheet, row, 1, value, num_format="amount", align="left", valign="top", text_wrap=True
        )
