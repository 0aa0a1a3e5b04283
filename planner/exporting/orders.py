"""Dispatch orders for each reserve, and receiving lists for each center and area."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from planner.exporting.spreadsheet import Field, Spreadsheet, TotalRow
from planner.plan import Plan, Trip

# Beyond this many, vehicles with the same route and load share a line.
MOST_VEHICLE_LINES = 100_000
_MOST_PAGE_BREAKS = 1023  # Excel's limit


class _Cargo:
    """The columns for the items that some trips carry, and their weight."""

    def __init__(self, plan: Plan, trips: Sequence[Trip]) -> None:
        network = plan.scenario.network
        carried = {item for trip in trips for item, amount in trip.load.items() if amount}
        self._weights = {
            item: weight
            for item, weight in zip(network.items, network.kg_per_unit.tolist(), strict=True)
            if item in carried
        }
        units = dict(zip(network.items, network.units, strict=True))
        self.fields = [Field(f"{item} ({units[item]})", "amount") for item in self._weights]
        self.fields.append(Field("Weight (kg)", "amount"))

    def cells(self, *loads: Mapping[str, float]) -> list[float | None]:
        amounts = {item: sum(load.get(item, 0.0) for load in loads) for item in self._weights}
        weight = sum(amount * self._weights[item] for item, amount in amounts.items())
        return [*(amount or None for amount in amounts.values()), weight]


def add_dispatch_orders(book: Spreadsheet, plan: Plan) -> None:
    shared_lines = sum(trip.count for trip in plan.trips) > MOST_VEHICLE_LINES
    for reserve, trips in _trips_by(plan, "reserve").items():
        cargo = _Cargo(plan, trips)
        fields = [
            Field("Vehicles" if shared_lines else "No.", "#,##0"),
            *(Field(header) for header in ("Vehicle", "Through center", "To area")),
            Field("Distance (km)", "#,##0.0"),
            Field("Hours", "#,##0.0"),
            *cargo.fields,
            Field("Driver and time out"),
        ]
        rows: list[Sequence[Any]] = [
            [count if shared_lines else number, trip.vehicle, trip.center, trip.area,
             trip.km, trip.hours, *cargo.cells(load), None]
            for number, (trip, count, load) in enumerate(_vehicles(trips, shared_lines), start=1)
        ]  # fmt: skip
        totals = cargo.cells(*(trip.load for trip in trips))
        rows.append(TotalRow([None, "Total", None, None, None, None, *totals, None]))
        loads = "Loads are for each vehicle of a line." if shared_lines else "One line a vehicle."
        heading = (f"Dispatch order: {reserve}", f"{plan.scenario.name}. {loads}")
        book.add_table(f"Dispatch {reserve}", fields, rows, heading=heading)


def _vehicles(
    trips: Sequence[Trip], shared_lines: bool
) -> Iterator[tuple[Trip, int, Mapping[str, float]]]:
    for trip in sorted(trips, key=lambda trip: (trip.center, trip.area, trip.vehicle)):
        for part in trip.loading:
            for count in [part.count] if shared_lines else [1] * part.count:
                yield trip, count, part.load


def add_receiving_lists(book: Spreadsheet, plan: Plan) -> None:
    """One sheet for the centers and one for the areas. Each place prints on a page of its own."""
    cargo, network = _Cargo(plan, plan.trips), plan.scenario.network
    speeds = dict(zip(network.vehicles, network.speed_kmh.tolist(), strict=True))
    reserves = {name: position for position, name in enumerate(network.reserves)}
    centers = {name: position for position, name in enumerate(network.centers)}

    def hours_to(stop: str, trip: Trip) -> float:
        if stop == "area":
            return trip.hours
        km = network.legs.km("reserve", "center")[reserves[trip.reserve], centers[trip.center]]
        return float(km) / speeds[trip.vehicle]

    stop: Literal["center", "area"]
    for stop, other, label in (
        ("center", "area", "On to area"),
        ("area", "center", "Through center"),
    ):
        fields = [
            *(Field(header) for header in (stop.capitalize(), "From reserve", label, "Vehicle")),
            Field("Vehicles", "#,##0"),
            Field("Due after (hours)", "#,##0.0"),
            *cargo.fields,
            Field("Received by"),
        ]
        rows: list[Sequence[Any]] = []
        page_ends = []
        for place, trips in _trips_by(plan, stop).items():
            rows += [
                [place, trip.reserve, getattr(trip, other), trip.vehicle, trip.count,
                 hours_to(stop, trip), *cargo.cells(trip.load), None]
                for trip in sorted(trips, key=lambda trip: hours_to(stop, trip))
            ]  # fmt: skip
            count, totals = sum(trip.count for trip in trips), cargo.cells(*(t.load for t in trips))
            rows.append(TotalRow([place, None, None, "Total", count, None, *totals, None]))
            page_ends.append(len(rows) + 1)
        sheet = book.add_table(f"Receiving by {stop}", fields, rows)
        if len(page_ends) <= _MOST_PAGE_BREAKS:
            sheet.set_h_pagebreaks(page_ends[:-1])


def _trips_by(plan: Plan, stop: Literal["reserve", "center", "area"]) -> dict[str, list[Trip]]:
    """Trips by the place they leave or reach, in the scenario's order of places."""
    trips: dict[str, list[Trip]] = {name: [] for name in getattr(plan.scenario.network, f"{stop}s")}
    for trip in plan.trips:
        trips[getattr(trip, stop)].append(trip)
    return {name: found for name, found in trips.items() if found}
