"""The immutable `Plan`, which is audited whenever one is made."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from planner.plan import cover, findings, promises, tables
from planner.plan.audit import audit
from planner.plan.breaches import exceeds, in_full, refuse
from planner.plan.driving_tables import stops_table, tours_table, trips_table
from planner.plan.flows import Flows
from planner.plan.tour import Tour
from planner.plan.trip import Trip
from planner.scenario import Scenario
from planner.text.catalogues import ENGLISH
from planner.text.formatting import number
from planner.text.language import speaking


@dataclass(frozen=True)
class Progress:
    """One moment of a solve: the best value so far of the goal in hand, and its proven bound."""

    seconds: float
    goal: Literal["loss", "cost"]
    value: float
    bound: float

    @property
    def gap(self) -> float:
        return relative_gap(self.value, self.bound)


@dataclass(frozen=True)
class Request:
    """What the solver was asked, beyond the scenario."""

    max_loss: float | None = None
    budget: float | None = None
    engine: str = "scip"
    time_limit: float | None = None
    gap: float = 1e-4
    seed: int = 0


@dataclass(frozen=True, repr=False)
class Plan:
    """Which centers to rent and what to drive. It is immutable, and has passed the audit.

    Attributes
    ----------
    scenario
        What was planned for, with any radius or fairness that was given to the solve.
    delivery
        "direct" or "tours", as in the scenario.
    trips, tours
        What is driven and carried. A direct plan has no tours, and a tours plan no trips.
    open_centers
        The names of the centers to rent.
    status
        "optimal" if both goals are proven within the requested gap, else "feasible".
    loss, cost, rent, hire
        Computed from what is driven and rented. The cost is rent, hire and the kilometers.
    worst_loss
        The loss if nothing is sent.
    loss_bound
        No plan within the budget loses less.
    cost_bound
        No plan within this plan's loss limit costs less. With promises or fairness, both bounds
        speak of plans that keep them as well as this one.
    loss_gap, cost_gap
        How far each goal is above its bound, as a share of the goal.
    latest_arrival_hours
        When the last delivery arrives; 0 if there is none.
    findings
        A sentence for each area that nothing can reach, or not within an item's longest wait;
        for each promise that is not kept; and for each area that runs out before its delivery.
    seconds
        The time spent solving.
    request
        The options of the solve.
    history
        The best value and its bound at each step of the search.

    Raises
    ------
    AuditError
        A `ValueError`, if the plan breaks a rule of the scenario or a limit of the request.
    """

    scenario: Scenario
    trips: tuple[Trip, ...]
    open_centers: tuple[str, ...]
    status: Literal["optimal", "feasible"] = "feasible"
    loss_bound: float = 0.0
    cost_bound: float = 0.0
    seconds: float = field(default=0.0, compare=False)
    request: Request = Request()
    history: tuple[Progress, ...] = field(default=(), compare=False)
    tours: tuple[Tour, ...] = ()

    def __post_init__(self) -> None:
        refuse(
            f"The {noun} of {in_full(value)} is above {in_full(limit)}."
            for noun, value, limit in (
                ("loss", self.flows.loss, self.request.max_loss),
                ("cost", self.flows.cost, self.request.budget),
            )
            if limit is not None and exceeds(value, limit)
        )

    @cached_property
    def flows(self) -> Flows:
        """The audited deliveries and driven legs, with totals. Not part of the public API."""
        return audit(self.scenario.network, self.trips, self.tours, self.open_centers)

    @property
    def delivery(self) -> Literal["direct", "tours"]:
        return "tours" if self.scenario.network.is_tours else "direct"

    @property
    def loss(self) -> float:
        return self.flows.loss

    @property
    def worst_loss(self) -> float:
        return self.scenario.network.worst_loss

    @property
    def rent(self) -> float:
        return self.flows.rent

    @property
    def hire(self) -> float:
        return self.flows.hire

    @property
    def cost(self) -> float:
        return self.flows.cost

    @property
    def loss_gap(self) -> float:
        return relative_gap(self.loss, self.loss_bound)

    @property
    def cost_gap(self) -> float:
        return relative_gap(self.cost, self.cost_bound)

    @property
    def latest_arrival_hours(self) -> float:
        return self.flows.latest_arrival_hours

    @property
    def findings(self) -> tuple[str, ...]:
        return (
            *findings.area_findings(self.scenario.network),
            *self.broken_promises,
            *cover.stockout_warnings(self.flows).values(),
        )

    @property
    def broken_promises(self) -> list[str]:
        """Of `findings`, those on promises. Not part of the public API."""
        # The last point of a front sends nothing, whatever was promised.
        is_proven = self.status == "optimal" and (
            self.flows.delivers_anything or self.request.max_loss is None
        )
        return promises.broken_promises(
            self.flows, is_proven=is_proven, has_budget=self.request.budget is not None
        )

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The plan as tables, built anew on each use.

        Returns
        -------
        dict of DataFrame
            `summary`, `items`, `centers`, `areas`, `trips`, `deliveries`, `stock_left` and
            `fleet_left`, with the columns in docs/exports.md. A tours plan has `tours` and `stops`
            in place of `trips`. With promises there is `promises`, and with a daily use `cover`.
        """
        flows = self.flows
        optional = {"promises": promises.promises_table(flows), "cover": cover.cover_table(flows)}
        return {
            "summary": tables.summary_table(
                flows,
                self.scenario,
                status=self.status,
                loss_bound=self.loss_bound,
                cost_bound=self.cost_bound,
            ),
            "items": tables.items_table(flows),
            "centers": tables.centers_table(flows),
            "areas": tables.areas_table(flows),
            **self.driving_tables,
            "deliveries": tables.deliveries_table(flows),
            "stock_left": tables.stock_left_table(flows),
            "fleet_left": tables.fleet_left_table(flows),
            **{name: table for name, table in optional.items() if len(table)},
        }

    @property
    def driving_tables(self) -> dict[str, pd.DataFrame]:
        """Of `tables`, only `trips`, or `tours` and `stops`. Not part of the public API."""
        if self.delivery == "direct":
            return {"trips": trips_table(self.scenario.network, self.trips)}
        return {
            "tours": tours_table(self.flows, self.tours),
            "stops": stops_table(self.flows, self.tours),
        }

    def to_dict(self) -> dict[str, Any]:
        """The plan as JSON values, without its scenario. Its findings are always in English.

        Returns
        -------
        dict
            What `solve --json` prints, with the keys in docs/commands.md.
        """
        driven = (
            {"tours": [tour.to_dict() for tour in self.tours]}
            if self.delivery == "tours"
            else {"trips": [trip.to_dict() for trip in self.trips]}
        )
        with speaking(ENGLISH):
            in_english = list(self.findings)
        return {
            "delivery": self.delivery,
            "status": self.status,
            "loss": self.loss,
            "cost": self.cost,
            "loss_bound": self.loss_bound,
            "cost_bound": self.cost_bound,
            "seconds": self.seconds,
            "open_centers": list(self.open_centers),
            **driven,
            "worst_loss": self.worst_loss,
            "findings": in_english,
            "request": asdict(self.request),
            "history": [asdict(moment) for moment in self.history],
        }

    @classmethod
    def from_dict(cls, scenario: Scenario, data: Mapping[str, Any]) -> Plan:
        """Reopen a stored plan, and audit it again.

        Parameters
        ----------
        scenario
            The `scenario` of the plan that was stored.
        data
            The result of `to_dict`.

        Returns
        -------
        Plan
            Its loss and cost are computed again, not read from `data`.

        Raises
        ------
        AuditError
            If the plan breaks a rule of `scenario` or a limit of its request.
        KeyError
            If `data` lacks a key.
        """
        has_tours = data.get("delivery") == "tours"  # plans of the first format do not say
        return cls(
            scenario=scenario,
            trips=() if has_tours else tuple(map(Trip.from_dict, data["trips"])),
            tours=tuple(map(Tour.from_dict, data["tours"])) if has_tours else (),
            open_centers=tuple(data["open_centers"]),
            status=data["status"],
            loss_bound=data["loss_bound"],
            cost_bound=data["cost_bound"],
            seconds=data["seconds"],
            request=Request(**data["request"]),
            history=tuple(Progress(**moment) for moment in data["history"]),
        )

    def __repr__(self) -> str:
        return f"<Plan {self.status}: loss {number(self.loss)}, cost {number(self.cost)}>"


def relative_gap(value: float, bound: float) -> float:
    """How far `value` may be above the best, as a share of `value`."""
    return max(0.0, value - bound) / value if value > 0 else 0.0
