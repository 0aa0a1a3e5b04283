"""`Operation`: a scenario in the library, for Python programs and the command line."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from datetime import datetime
from os import PathLike
from pathlib import Path

import pandas as pd

from planner.importing.formats.sources import open_path
from planner.library.journal import Status
from planner.operation import planning
from planner.operation.deliveries import deliveries_table
from planner.operation.files import write_file
from planner.operation.history import history
from planner.operation.rounds import NextRound, next_round, start_round
from planner.operation.sheet import read_marks
from planner.plan import Plan
from planner.scenario import Scenario


class Operation:
    """A scenario in the library, which the dashboard shares: its plans, deliveries and rounds.

    Every change is on the disk when its method returns, and is made whole or not at all. Any
    method raises `OSError` if the library cannot be used, and `ScenarioError` if it refuses.

    Parameters
    ----------
    name : str
        The scenario's name, or its id as in the dashboard's links.
    """

    def __init__(self, name: str) -> None:
        self._ledger = planning.open_ledger(name)

    @classmethod
    def create(cls, scenario: Scenario, *, by: str) -> Operation:
        """Add a scenario to the library.

        Parameters
        ----------
        scenario : Scenario
            Its name is numbered if the library has it already.
        by : str
            Who does so.

        Returns
        -------
        Operation
        """
        return cls(planning.new_ledger(scenario, by).scenario)

    @property
    def scenario(self) -> Scenario:
        """What to plan for: the latest revision, under the assumptions in force."""
        return planning.to_plan_for(self._ledger).scenario

    @property
    def deliveries(self) -> pd.DataFrame:
        """Those of the newest plan, and earlier ones still on the road: a row for each item."""
        return deliveries_table(self._ledger.open_dispatches())

    @property
    def history(self) -> pd.DataFrame:
        """The need met and the days of cover, for each round and area."""
        return history(self._ledger)

    def adopt(self, plan: Plan, *, by: str, start: datetime | None = None) -> int:
        """Make a plan the one to act on, in place of any other.

        Parameters
        ----------
        plan : Plan
            For `scenario`, or a variant of it with the same places, stock and needs.
        by : str
            Who adopts it.
        start : datetime, optional
            When it starts, by the drivers' clocks. Its papers then give clock times.

        Returns
        -------
        int
            The plan's number: plan 7 has the waybills P7-V1, P7-V2 and so on.
        """
        adoption = planning.adopt(self._ledger, plan, by, start)
        if overlap := self._ledger.overlap():
            warnings.warn(overlap, stacklevel=2)
        return adoption.id

    def write(self, path: str | PathLike[str]) -> None:
        """Write the newest plan's papers, or the dispatch sheet to fill in for `record_sheet`.

        Parameters
        ----------
        path : str or path-like
            An .html file gets the waybills, loading lists and receiving notes, to print from a
            browser. An .xlsx or .csv file gets the dispatch sheet.
        """
        write_file(self._ledger, path)

    def record(
        self,
        deliveries: str | Iterable[str],
        status: Status,
        *,
        by: str,
        received: Mapping[str, float] | None = None,
        returned: bool = False,
        note: str = "",
    ) -> list[str]:
        """Record what became of deliveries.

        Of several, those already received or failed are passed over. Name one alone to correct it.

        Parameters
        ----------
        deliveries : str or iterable of str
            Their numbers. That of a waybill or a plan, such as P7-V1 or P7, stands for all of its.
        status : {"sent", "received", "partial", "failed", "planned"}
            "planned" takes an earlier entry back.
        by : str
            Who records it.
        received : mapping, optional
            For one delivery, by item: how much arrived. An item left out arrived in full.
        returned : bool, default False
            Whether what did not arrive is back in its reserve's stock. Otherwise it is lost.
        note : str, optional
            Kept with the entry.

        Returns
        -------
        list of str
            The numbers of the deliveries that got a new entry.
        """
        ledger = self._ledger
        named = ledger.numbered([deliveries] if isinstance(deliveries, str) else deliveries)
        recorded = ledger.mark(named, status, by, received=received, returned=returned, note=note)
        return list(recorded.numbers)

    def record_sheet(self, path: str | PathLike[str], *, by: str) -> list[str]:
        """Record all that a filled-in dispatch sheet says, or nothing if it has an error.

        Parameters
        ----------
        path : str or path-like
            A workbook or a CSV file. What its reader had to assume comes as a `UserWarning`.
        by : str
            Who records it.

        Returns
        -------
        list of str
            The numbers of the deliveries that got a new entry.
        """
        marks, assumed = read_marks(open_path(Path(path)), self._ledger)
        recorded = self._ledger.record(marks, by)
        for problem in assumed:
            warnings.warn(str(problem), stacklevel=2)
        return list(recorded.numbers)

    def next_round(
        self,
        days: float,
        *,
        by: str = "",
        supplies: Mapping[str, Mapping[str, float]] | None = None,
        rents_paid: bool = False,
        dry_run: bool = False,
    ) -> NextRound:
        """Save a new revision from what really happened, and end the plan in force.

        Parameters
        ----------
        days : float
            How many have gone by since the tables were true.
        by : str
            Who starts the round. A dry run needs no name.
        supplies : mapping, optional
            New stock, by reserve and item: `{"Depot": {"Masks": 500}}`.
        rents_paid : bool, default False
            Whether the centers that were rented stay paid for through the next round.
        dry_run : bool, default False
            Work the changes out, and save nothing.

        Returns
        -------
        NextRound
        """
        added = [
            (r, item, units) for r, own in (supplies or {}).items() for item, units in own.items()
        ]
        coming = next_round(self._ledger, days, added, rents_paid=rents_paid)
        if not dry_run:
            start_round(self._ledger, coming, by)
        return coming
