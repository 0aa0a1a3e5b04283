"""Dispatch orders of a tours plan: a sheet a home, and a page a vehicle to follow stop by stop."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from planner.exporting.orders.cargo import Cargo, time_cell, time_field
from planner.exporting.provenance import Provenance
from planner.exporting.spreadsheet import Field, RuledRow, Spreadsheet, TotalRow
from planner.plan import Plan
from planner.plan.flows import Flows
from planner.plan.waybills import Call, Goods, Waybill, waybills
from planner.text.formatting import duration
from planner.text.language import sentences, tr, trc

_Task = tuple[str, np.ndarray | None]  # what to do, and with which goods [item]


def add_tour_orders(book: Spreadsheet, plan: Plan, provenance: Provenance) -> None:
    flows, network = plan.flows, plan.scenario.network
    bills = waybills(plan, provenance.adoption)
    for home in np.unique(flows.convoys.home):
        convoys = np.flatnonzero(flows.convoys.home == home).tolist()
        cargo = Cargo(network, flows.leg_load[np.isin(flows.legs.convoy, convoys)])
        fields = [
            Field(tr("Vehicle")),
            Field(trc("on a tour", "Stop"), "0"),
            Field(tr("Place")),
            Field(tr("Distance (km)"), "#,##0.0"),
            *(
                time_field(header, provenance)
                for header in (trc("a time", "Arrive"), trc("a time", "Leave"))
            ),
            Field(tr("What to do")),
            *cargo.fields,
            *cargo.fullness_fields,
            Field(tr("Signed for by"), width=12),
        ]
        rows = [row for at in convoys for row in _rows(flows, at, bills[at], cargo, provenance)]
        name = network.places[home]
        heading = (
            tr("Dispatch order: {place}", place=name),
            sentences(
                provenance.timing,
                tr("Load in the order listed: the last goods on are the first off."),
            ),
        )
        spare = len(cargo.fullness_fields) + 1  # the waybills have room to sign
        book.add_table(
            trc("a sheet's name", "Dispatch {place}", place=name),
            fields,
            rows,
            heading=heading,
            totals_end_pages=True,
            keys=7,
            spare=spare,
        )


def _rows(
    flows: Flows, convoy: int, bill: Waybill, cargo: Cargo, provenance: Provenance
) -> Iterator[Sequence[Any]]:
    for number, call in enumerate(bill.calls):
        times = (time_cell(hours, provenance) for hours in (call.arrive_hours, call.leave_hours))
        stop = [number, call.place, call.km, *times]
        goes = flows.first_leg[convoy] + number
        on_board = None if call.leave_hours is None else flows.leg_load[goes]
        fullness = cargo.fullness(on_board, flows.convoys.vehicle[convoy])
        (words, load), *others = _tasks(call)
        yield RuledRow([bill.vehicle, *stop, words, *cargo.cells(load), *fullness])
        for words, load in others:
            yield [bill.vehicle, *[None] * len(stop), words, *cargo.cells(load)]
    whole = None, None, bill.km, None, None, tr("Total carried")
    yield TotalRow([bill.vehicle, *whole, *cargo.cells(bill.carried)])


def _tasks(call: Call) -> list[_Task]:
    """In the order to do them."""
    tasks = _with_total(call.unloads, tr("Unload in all"))
    if call.leave_hours is None:
        return [*tasks, (tr("End of the tour"), None)]
    if round(60 * call.wait_hours):
        tasks.append((tr("Wait {duration}", duration=duration(call.wait_hours)), None))
    if not (call.loads or call.unloads):
        is_first = call.arrive_hours is None
        tasks.append(
            (tr("Leave empty") if is_first else tr("Pass through with the goods on board"), None)
        )
    return [*tasks, *_with_total(call.loads, tr("Load in all"))]


def _with_total(tasks: Goods, words: str) -> list[_Task]:
    """Several lines come after their total, for whoever counts the goods."""
    if len(tasks) < 2:
        return [*tasks.items()]
    parts = [(f"   {part}", load) for part, load in tasks.items()]
    return [(words, np.sum([*tasks.values()], axis=0)), *parts]
