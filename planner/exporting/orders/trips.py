"""Dispatch orders of a direct plan: a sheet a reserve, and a line a vehicle."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from planner.exporting.orders.cargo import Cargo, due_cell, due_field
from planner.exporting.provenance import Provenance
from planner.exporting.spreadsheet import Field, Spreadsheet, TotalRow
from planner.plan import Plan
from planner.plan.waybills import waybills
from planner.text.language import tr, trc

# Beyond this many, vehicles with the same route and load share a line.
MOST_VEHICLE_LINES = 100_000


def add_trip_orders(book: Spreadsheet, plan: Plan, provenance: Provenance) -> None:
    network = plan.scenario.network
    shared_lines = plan.flows.vehicle_count > MOST_VEHICLE_LINES
    for name, group in groupby(waybills(plan, provenance.adoption), lambda b: b.calls[0].place):
        bills = list(group)
        loads = np.array([bill.carried for bill in bills])
        cargo = Cargo(network, loads)
        fields = [
            Field(tr("Vehicles") if shared_lines else tr("No."), "#,##0"),
            *(Field(header) for header in (tr("Vehicle"), tr("Through center"), tr("To area"))),
            Field(tr("Distance (km)"), "#,##0.0"),
            due_field(tr("Hours"), provenance),
            *cargo.fields,
            *cargo.fullness_fields,
            Field(tr("Waybill")),
            Field(tr("Driver and time out"), width=20),
        ]
        rows: list[Sequence[Any]] = []
        for bill, load in zip(bills, loads, strict=True):
            (delivery,), each = bill.deliveries, load / bill.count
            center = bill.calls[1].place if len(bill.calls) > 2 else None
            route = center, delivery.area, bill.km, due_cell(delivery.hours, provenance)
            fullness = cargo.fullness(each, network.vehicles.index(bill.vehicle_type))
            line = [bill.vehicle_type, *route, *cargo.cells(each), *fullness, bill.number]
            own = range(len(rows) + 1, len(rows) + bill.count + 1)
            rows += [[number, *line] for number in ([bill.count] if shared_lines else own)]
        rows.append(
            TotalRow([None, tr("Total"), None, None, None, None, *cargo.cells(loads.sum(0))])
        )
        lines = (
            tr("Loads are for each vehicle of a line.")
            if shared_lines
            else tr("One line a vehicle.")
        )
        heading = tr("Dispatch order: {place}", place=name), lines
        title = trc("a sheet's name", "Dispatch {place}", place=name)
        book.add_table(title, fields, rows, heading=heading, keys=4)
