"""The columns that orders and receiving lists share: times, what is carried, and how full."""

from __future__ import annotations

from datetime import datetime, timedelta

import numpy as np

from planner.exporting.provenance import Provenance
from planner.exporting.spreadsheet import Field
from planner.scenario import Network
from planner.text.formatting import with_unit
from planner.text.language import tr, trc

_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


def time_field(header: str, provenance: Provenance) -> Field:
    on_the_clock = trc("Excel date pattern", "d mmm hh:mm")
    return Field(header, "[h]:mm" if provenance.start is None else on_the_clock)


def time_cell(hours: float | None, provenance: Provenance) -> float | None:
    """Spreadsheets count time in days."""
    if hours is None:
        return None
    moment = provenance.moment(hours)
    since = moment if isinstance(moment, timedelta) else moment - _SPREADSHEET_EPOCH
    return since / timedelta(days=1)


def due_field(header: str, provenance: Provenance) -> Field:
    """Hours under that header, or with a start the time on the clock."""
    if provenance.start is None:
        return Field(header, "#,##0.0")
    return time_field(tr("Due"), provenance)


def due_cell(hours: float, provenance: Provenance) -> float | None:
    return hours if provenance.start is None else time_cell(hours, provenance)


class Cargo:
    """The columns for the items in any of `loads` [row, item], their weight and any volume."""

    def __init__(self, network: Network, loads: np.ndarray) -> None:
        self._network, self._carried = network, np.flatnonzero(loads.any(axis=0))
        self._has_volume = bool(network.m3_per_unit[self._carried].any())
        items = [with_unit(network.items[at], network.units[at]) for at in self._carried]
        self.fields = [
            *(Field(header, "amount") for header in (*items, tr("Weight (kg)"))),
            *[Field(tr("Volume (m³)"), "#,##0.00")] * self._has_volume,
        ]
        self.fullness_fields = [
            Field(tr("Full on leaving, by weight"), "0%"),
            *[Field(tr("Full on leaving, by volume"), "0%")] * self._has_volume,
        ]

    def cells(self, load: np.ndarray | None) -> list[float | None]:
        if load is None:
            return [None] * len(self.fields)
        return [
            *(amount or None for amount in load[self._carried].tolist()),
            float(load @ self._network.kg_per_unit),
            *[float(load @ self._network.m3_per_unit)] * self._has_volume,
        ]

    def fullness(self, on_board: np.ndarray | None, vehicle: int) -> list[float | None]:
        """How full one vehicle of a type is. A blank, where its cargo space is not given."""
        if on_board is None:
            return [None] * len(self.fullness_fields)
        network, space = self._network, self._network.load_m3[vehicle]
        by_volume = on_board @ network.m3_per_unit / space if np.isfinite(space) else None
        by_weight = on_board @ network.kg_per_unit / network.load_kg[vehicle]
        return [by_weight, *[by_volume] * self._has_volume]
