"""Dispatch orders of a direct plan: a sheet a reserve, and a line a vehicle."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from planner.exporting.orders.cargo import Cargo
from planner.exporting.spreadsheet import Field, Spreadsheet, TotalRow
from planner.plan import Plan, Trip

# Beyond this many, vehicles with the same route and load share a line.
MOST_VEHICLE_LINES = 100_000


def add_trip_orders(book: Spreadsheet, plan: Plan) -> None:
    network, deliveries = plan.scenario.network, plan.flows.deliveries
    shared_lines = plan.flows.vehicle_count > MOST_VEHICLE_LINES
    for reserve in np.unique(deliveries.reserve):
        sent = np.flatnonzero(deliveries.reserve == reserve)
        cargo = Cargo(network, deliveries.load[sent])
        fields = [
            Field("Vehicles" if shared_lines else "No.", "#,##0"),
            *(Field(header) for header in ("Vehicle", "Through center", "To area")),
            Field("Distance (km)", "#,##0.0"),
            Field("Hours", "#,##0.0"),
            *cargo.fields,
            *cargo.fullness_fields,
            Field("Driver and time out"),
        ]
        rows: list[Sequence[Any]] = []
        for trip, count, load in _loadings([plan.trips[at] for at in sent], network.items):
            route = trip.vehicle, trip.center, trip.area, trip.km, trip.hours
            vehicle = network.vehicles.index(trip.vehicle)
            line = [*route, *cargo.cells(load), *cargo.fullness(load, vehicle), None]
            numbers = [count] if shared_lines else range(len(rows) + 1, len(rows) + count + 1)
            rows += [[number, *line] for number in numbers]
        totals = cargo.cells(deliveries.load[sent].sum(axis=0))
        rows.append(TotalRow([None, "Total", None, None, None, None, *totals]))
        loads = "Loads are for each vehicle of a line." if shared_lines else "One line a vehicle."
        name = network.reserves[reserve]
        heading = (f"Dispatch order: {name}", f"{plan.scenario.name}. {loads}")
        book.add_table(f"Dispatch {name}", fields, rows, heading=heading)


def _loadings(
    trips: Sequence[Trip], items: Sequence[str]
) -> Iterator[tuple[Trip, int, np.ndarray]]:
    for trip in sorted(trips, key=lambda trip: (trip.center or "", trip.area, trip.vehicle)):
        for part in trip.loading:
            yield trip, int(part.count), np.array([part.load.get(item, 0.0) for item in items])
