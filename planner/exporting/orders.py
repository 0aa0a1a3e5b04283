"""Dispatch orders for each reserve, and receiving lists for each center and area."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from planner.exporting.spreadsheet import Field, Spreadsheet, TotalRow
from planner.plan import Plan, Trip
from planner.plan.flows import NO_LEG, Flows
from planner.scenario import Network
from planner.scenario.legs import NO_CENTER

# Beyond this many, vehicles with the same route and load share a line.
MOST_VEHICLE_LINES = 100_000
_MOST_PAGE_BREAKS = 1023  # Excel's limit


class _Cargo:
    """The columns for the items that are in any of some loads, and for their weight."""

    def __init__(self, network: Network, loads: Sequence[Mapping[str, float]]) -> None:
        carried = {item for load in loads for item, amount in load.items() if amount}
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
    """One sheet for each reserve that sends anything, with a line for each vehicle."""
    shared_lines = plan.flows.vehicle_count > MOST_VEHICLE_LINES
    for reserve, trips in _trips_by_reserve(plan).items():
        cargo = _Cargo(plan.scenario.network, [trip.load for trip in trips])
        fields = [
            Field("Vehicles" if shared_lines else "No.", "#,##0"),
            *(Field(header) for header in ("Vehicle", "Through center", "To area")),
            Field("Distance (km)", "#,##0.0"),
            Field("Hours", "#,##0.0"),
            *cargo.fields,
            Field("Driver and time out"),
        ]
        rows: list[Sequence[Any]] = []
        for number, (trip, count, load) in enumerate(_vehicles(trips, shared_lines), start=1):
            route = trip.vehicle, trip.center, trip.area, trip.km, trip.hours
            rows.append([count if shared_lines else number, *route, *cargo.cells(load), None])
        totals = cargo.cells(*(trip.load for trip in trips))
        rows.append(TotalRow([None, "Total", None, None, None, None, *totals, None]))
        loads = "Loads are for each vehicle of a line." if shared_lines else "One line a vehicle."
        heading = (f"Dispatch order: {reserve}", f"{plan.scenario.name}. {loads}")
        book.add_table(f"Dispatch {reserve}", fields, rows, heading=heading)


def _trips_by_reserve(plan: Plan) -> dict[str, list[Trip]]:
    """In the scenario's order of reserves."""
    trips: dict[str, list[Trip]] = {name: [] for name in plan.scenario.network.reserves}
    for trip in plan.trips:
        trips[trip.reserve].append(trip)
    return {name: found for name, found in trips.items() if found}


def _vehicles(
    trips: Sequence[Trip], shared_lines: bool
) -> Iterator[tuple[Trip, int, Mapping[str, float]]]:
    for trip in sorted(trips, key=lambda trip: (trip.center, trip.area, trip.vehicle)):
        for part in trip.loading:
            for count in [part.count] if shared_lines else [1] * part.count:
                yield trip, count, part.load


class _Receipt(NamedTuple):
    """A delivery as it arrives at its center or its area."""

    reserve: str
    other_stop: str | None  # the area at a center, and any center at an area
    vehicle: str
    vehicles: int
    hours: float
    load: Mapping[str, float]
    leg: int


def add_receiving_lists(book: Spreadsheet, flows: Flows) -> None:
    """One sheet for the centers and one for the areas. Each place prints on a page of its own."""
    cargo = _Cargo(flows.network, _loads(flows))
    stop: Literal["center", "area"]
    for stop, other_stop in (("center", "On to area"), ("area", "Through center")):
        headers = stop.capitalize(), "From reserve", other_stop, "Vehicle"
        fields = [
            *(Field(header) for header in headers),
            Field("Vehicles", "#,##0"),
            Field("Due after (hours)", "#,##0.0"),
            *cargo.fields,
            Field("Received by"),
        ]
        rows: list[Sequence[Any]] = []
        page_ends = []
        for place, receipts in _receipts(flows, stop).items():
            for due in sorted(receipts, key=lambda due: due.hours):
                arrival = due.reserve, due.other_stop, due.vehicle, due.vehicles, due.hours
                rows.append([place, *arrival, *cargo.cells(due.load), None])
            # A vehicle that brings several deliveries at once counts once.
            vehicles = sum({due.leg: due.vehicles for due in receipts}.values())
            totals = cargo.cells(*(due.load for due in receipts))
            rows.append(TotalRow([place, None, None, "Total", vehicles, None, *totals, None]))
            page_ends.append(len(rows) + 1)
        sheet = book.add_table(f"Receiving by {stop}", fields, rows)
        if len(page_ends) <= _MOST_PAGE_BREAKS:
            sheet.set_h_pagebreaks(page_ends[:-1])


def _receipts(flows: Flows, stop: Literal["center", "area"]) -> dict[str, list[_Receipt]]:
    """By the center or area that receives them, in the scenario's order of places."""
    network, deliveries = flows.network, flows.deliveries
    arriving_on = flows.leg_to_center if stop == "center" else flows.leg_to_area
    receipts: dict[int, list[_Receipt]] = {}
    for at, (leg, load) in enumerate(zip(arriving_on.tolist(), _loads(flows), strict=True)):
        if leg == NO_LEG:
            continue
        center = deliveries.center[at]
        through = None if center == NO_CENTER else network.centers[center]
        receipt = _Receipt(
            reserve=network.reserves[deliveries.reserve[at]],
            other_stop=network.areas[deliveries.area[at]] if stop == "center" else through,
            vehicle=network.vehicles[flows.leg_vehicle[leg]],
            vehicles=int(flows.leg_count[leg]),
            hours=float(flows.legs.arrive_hours[leg]),
            load=load,
            leg=leg,
        )
        receipts.setdefault(flows.legs.target[leg], []).append(receipt)
    return {network.places[place]: receipts[place] for place in sorted(receipts)}


def _loads(flows: Flows) -> list[dict[str, float]]:
    """Each delivery's amounts by item name."""
    items = flows.network.items
    return [dict(zip(items, load, strict=True)) for load in flows.deliveries.load.tolist()]
