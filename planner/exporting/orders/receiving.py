"""Receiving lists: what each center and area is to expect, from whom and when."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from planner.exporting.orders.cargo import Cargo, due_cell, due_field
from planner.exporting.provenance import Provenance
from planner.exporting.spreadsheet import Field, Spreadsheet, TotalRow
from planner.plan.flows import NO_LEG, Flows
from planner.text.language import tr


def add_receiving_lists(book: Spreadsheet, flows: Flows, provenance: Provenance) -> None:
    """One sheet for the centers and one for the areas. Each place prints on a page of its own."""
    network, load = flows.network, flows.deliveries.load
    cargo = Cargo(network, load)
    names = flows.convoy_names
    if not network.is_tours:
        names = [network.vehicles[vehicle] for vehicle in flows.convoys.vehicle]
    sheets = {
        "center": (tr("Receiving by center"), tr("Center"), tr("On to area")),
        "area": (tr("Receiving by area"), tr("Area"), tr("Through center")),
    }
    for stop, (title, this_stop, other_stop) in sheets.items():
        arriving_on = flows.leg_to_center if stop == "center" else flows.leg_to_area
        onward = _onward(flows) if stop == "center" and network.is_tours else None
        headers = this_stop, tr("From reserve"), other_stop, tr("Vehicle")
        fields = [
            *(Field(header) for header in headers),
            Field(tr("Vehicles"), "#,##0"),
            due_field(tr("Due after (hours)"), provenance),
            *cargo.fields,
            *[Field(tr("Goes on"))] * (onward is not None),
            Field(tr("Received by"), width=16),
        ]
        rows: list[Sequence[Any]] = []
        for place, due in _due_at_each_place(flows, arriving_on).items():
            for at, leg in zip(due, arriving_on[due], strict=True):
                reserve, center, area = flows.route_of(at)
                arrival = names[flows.legs.convoy[leg]], flows.leg_count[leg]
                rows.append(
                    [
                        *(place, reserve, area if stop == "center" else center),
                        *(*arrival, due_cell(flows.legs.arrive_hours[leg], provenance)),
                        *cargo.cells(load[at]),
                        *([onward[at]] if onward else []),
                    ]
                )
            # A vehicle that brings several deliveries at once counts once.
            vehicles = flows.leg_count[np.unique(arriving_on[due])].sum()
            totals = cargo.cells(load[due].sum(axis=0))
            rows.append(TotalRow([place, None, None, tr("Total"), vehicles, None, *totals]))
        book.add_table(title, fields, rows, totals_end_pages=True, keys=4)


def _due_at_each_place(flows: Flows, arriving_on: np.ndarray) -> dict[str, list[int]]:
    """The deliveries by their time, for each place in the scenario's order."""
    arriving = np.flatnonzero(arriving_on != NO_LEG)
    legs = arriving_on[arriving]
    order = np.lexsort((flows.legs.arrive_hours[legs], flows.legs.target[legs]))
    due: dict[str, list[int]] = {}
    for at, place in zip(arriving[order].tolist(), flows.legs.target[legs[order]], strict=True):
        due.setdefault(flows.network.places[place], []).append(at)
    return due


def _onward(flows: Flows) -> list[str]:
    """[delivery] How it leaves its center."""
    stages = flows.stages
    changes = np.bincount(stages.delivery, minlength=len(flows.leg_to_area)) > 1
    return [
        tr("Handed to {vehicle}", vehicle=flows.convoy_names[flows.legs.convoy[leg]])
        if changed
        else tr("Stays on board")
        for leg, changed in zip(flows.leg_to_area, changes, strict=True)
    ]
