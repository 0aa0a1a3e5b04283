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
            Field("Vehicles" if shared_lines else "No.", "#,##0"),
            *(Field(header) for header in ("Vehicle", "Through center", "To area")),
            Field("Distance (km)", "#,##0.0"),
            due_field("Hours", provenance),
            *cargo.fields,
            *cargo.fullness_fields,
            Field("Waybill"),
            Field("Driver and time out", width=20),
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
        rows.append(TotalRow([None, "Total", None, None, None, None, *cargo.cells(loads.sum(0))]))
        lines = "Loads are for each vehicle of a line." if shared_lines else "One line a vehicle."
        heading = f"Dispatch order: {name}", lines
        book.add_table(f"Dispatch {name}", fields, rows, heading=heading, keys=4)
