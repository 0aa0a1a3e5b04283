"""Dispatch orders of a tours plan: a sheet a home, and a page a vehicle to follow stop by stop."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from planner.exporting.orders.cargo import Cargo
from planner.exporting.spreadsheet import Field, RuledRow, Spreadsheet, TotalRow
from planner.plan import Plan, Tour
from planner.plan.flows import Flows
from planner.text.formatting import duration

_CLOCK = "[h]:mm"
_MINUTES_A_DAY = 24 * 60

_Task = tuple[str, np.ndarray | None]  # what to do, and with which goods [item]


def add_tour_orders(book: Spreadsheet, plan: Plan) -> None:
    flows, network = plan.flows, plan.scenario.network
    tasks = _Tasks(flows)
    for home in np.unique(flows.convoys.home):
        convoys = np.flatnonzero(flows.convoys.home == home).tolist()
        cargo = Cargo(network, flows.leg_load[np.isin(flows.legs.convoy, convoys)])
        fields = [
            Field("Vehicle"),
            Field("Stop", "0", wraps=True),
            Field("Place"),
            Field("Distance (km)", "#,##0.0", wraps=True),
            Field("Arrive", _CLOCK, wraps=True),
            Field("Leave", _CLOCK, wraps=True),
            Field("What to do", wraps=True),
            *cargo.fields,
            *cargo.fullness_fields,
            Field("Signed for by"),
        ]
        rows = [row for at in convoys for row in _rows(flows, at, plan.tours[at], tasks, cargo)]
        name = network.places[home]
        heading = (
            f"Dispatch order: {name}",
            f"{plan.scenario.name}. Times are hours and minutes from the plan's start. "
            "Load in the order listed: the last goods on are the first off.",
        )
        book.add_table(f"Dispatch {name}", fields, rows, heading=heading, totals_end_pages=True)


def _rows(
    flows: Flows, convoy: int, tour: Tour, tasks: _Tasks, cargo: Cargo
) -> Iterator[Sequence[Any]]:
    name, vehicle = flows.convoy_names[convoy], flows.convoys.vehicle[convoy]
    legs = range(flows.first_leg[convoy], flows.first_leg[convoy] + len(tour.stops) - 1)
    for number, (stop, came, goes) in enumerate(zip_longest(tour.stops, [None, *legs], legs)):
        call = [
            number,
            stop.place,
            None if came is None else flows.legs.km[came],
            None if came is None else _on_the_clock(stop.arrive_hours),
            None if goes is None else _on_the_clock(stop.leave_hours),
        ]
        fullness = cargo.fullness(None if goes is None else flows.leg_load[goes], vehicle)
        (words, load), *others = tasks.at_stop(came, goes)
        yield RuledRow([name, *call, words, *cargo.cells(load), *fullness])
        for words, load in others:
            yield [name, *[None] * len(call), words, *cargo.cells(load)]
    carried = sum(load for leg in legs for load in tasks.loading[leg].values())
    whole = None, None, tour.km, None, None, "Total carried"
    yield TotalRow([name, *whole, *cargo.cells(np.asarray(carried))])


def _on_the_clock(hours: float) -> float:
    """Spreadsheets count time in days, and cut seconds off rather than round them."""
    return round(hours * 60) / _MINUTES_A_DAY


class _Tasks:
    """What is loaded before each leg and unloaded after it: the goods, by their instruction."""

    def __init__(self, flows: Flows) -> None:
        self._flows = flows
        self.loading: defaultdict[int, dict[str, np.ndarray]] = defaultdict(dict)
        self._unloading: defaultdict[int, dict[str, np.ndarray]] = defaultdict(dict)
        stages = flows.stages
        for at in np.argsort(-stages.last_leg, kind="stable"):
            load = flows.deliveries.load[stages.delivery[at]]
            for tasks, words in (
                (self.loading[stages.first_leg[at]], self._how_to_load(at)),
                (self._unloading[stages.last_leg[at]], self._how_to_unload(at)),
            ):
                tasks[words] = tasks.get(words, 0.0) + load

    def at_stop(self, came: int | None, goes: int | None) -> list[_Task]:
        """In the order to do them, between the leg that ends at the stop and the next."""
        tasks = [] if came is None else _with_total(self._unloading[came], "Unload in all")
        if goes is None:
            return [*tasks, ("End of the tour", None)]
        if round(60 * (wait := self._flows.leg_wait_hours[goes])):
            tasks.append((f"Wait {duration(wait)}", None))
        loads = _with_total(self.loading[goes], "Load in all")
        if not (loads or (came is not None and self._unloading[came])):
            words = "Leave empty" if came is None else "Pass through with the goods on board"
            tasks.append((words, None))
        return [*tasks, *loads]

    def _how_to_load(self, stage: int) -> str:
        flows, stages = self._flows, self._flows.stages
        leg = stages.last_leg[stage]
        number = leg - flows.first_leg[flows.legs.convoy[leg]] + 1
        words = f"Load for stop {number}, {flows.network.places[flows.legs.target[leg]]}"
        if self._goes_on(stage):
            words += f", on its way to {self._area(stage)}"
        if stage and self._goes_on(stage - 1):
            words += f", from {self._vehicle(stage - 1)}"
        return words

    def _how_to_unload(self, stage: int) -> str:
        if not self._goes_on(stage):
            return "Deliver"
        return f"Unload for {self._vehicle(stage + 1)} to take to {self._area(stage)}"

    def _goes_on(self, stage: int) -> bool:
        delivery = self._flows.stages.delivery
        return stage + 1 < len(delivery) and delivery[stage + 1] == delivery[stage]

    def _area(self, stage: int) -> str:
        flows = self._flows
        return flows.network.areas[flows.deliveries.area[flows.stages.delivery[stage]]]

    def _vehicle(self, stage: int) -> str:
        flows = self._flows
        return flows.convoy_names[flows.legs.convoy[flows.stages.first_leg[stage]]]


def _with_total(tasks: dict[str, np.ndarray], words: str) -> list[_Task]:
    """Several lines come after their total, for whoever counts the goods."""
    if len(tasks) < 2:
        return [*tasks.items()]
    parts = [(f"   {part}", load) for part, load in tasks.items()]
    return [(words, np.sum([*tasks.values()], axis=0)), *parts]
