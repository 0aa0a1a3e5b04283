"""The immutable plan. One that fails its audit cannot be made."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from planner.plan import findings, tables
from planner.plan.audit import AuditError, audit, exceeds
from planner.plan.flows import Flows
from planner.plan.trip import Trip
from planner.scenario import Scenario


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
    """Audited trips for `scenario`, which includes any radius or fairness given to the solve.

    No plan within the budget loses less than `loss_bound`. No plan within this plan's loss limit
    costs less than `cost_bound`. With fairness, both speak of plans that keep its guarantees.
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

    def __post_init__(self) -> None:
        breaches = audit(self.scenario.network, self.trips, self.open_centers)
        if not breaches:
            for noun, value, limit in (
                ("loss", self.loss, self.request.max_loss),
                ("cost", self.cost, self.request.budget),
            ):
                if limit is not None and exceeds(value, limit):
                    breaches.append(f"The {noun} of {value:,.12g} is above {limit:,.12g}.")
        if breaches:
            raise AuditError(breaches)

    @cached_property
    def flows(self) -> Flows:
        """The trips as arrays. Not part of the public API."""
        return Flows.of(self.scenario.network, self.trips)

    @cached_property
    def loss(self) -> float:
        return float(self.flows.waiting_loss.sum() + self.flows.unmet_loss.sum())

    @cached_property
    def rent(self) -> float:
        network = self.scenario.network
        return float(sum(network.rent[network.centers.index(name)] for name in self.open_centers))

    @cached_property
    def cost(self) -> float:
        return self.rent + float(self.flows.transport_cost.sum())

    @property
    def loss_gap(self) -> float:
        return relative_gap(self.loss, self.loss_bound)

    @property
    def cost_gap(self) -> float:
        return relative_gap(self.cost, self.cost_bound)

    @property
    def latest_arrival_hours(self) -> float:
        return max((trip.hours for trip in self.trips), default=0.0)

    @property
    def findings(self) -> tuple[str, ...]:
        """Areas that nothing can reach, each with the reason."""
        return tuple(findings.unreachable_areas(self.scenario.network).values())

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """summary, items, centers, areas, trips, deliveries, stock_left and fleet_left."""
        return {name: build(self) for name, build in tables.BUILDERS.items()}

    def to_dict(self) -> dict[str, Any]:
        """The plan as JSON values, without its scenario."""
        return {
            "status": self.status,
            "loss": self.loss,
            "cost": self.cost,
            "loss_bound": self.loss_bound,
            "cost_bound": self.cost_bound,
            "seconds": self.seconds,
            "open_centers": list(self.open_centers),
            "trips": [trip.to_dict() for trip in self.trips],
            "worst_loss": self.scenario.network.worst_loss,
            "findings": list(self.findings),
            "request": asdict(self.request),
            "history": [asdict(moment) for moment in self.history],
        }

    @classmethod
    def from_dict(cls, scenario: Scenario, data: Mapping[str, Any]) -> Plan:
        """Reopen a stored plan, auditing it again. `scenario` is the plan's own."""
        return cls(
            scenario,
            tuple(Trip.from_dict(trip) for trip in data["trips"]),
            tuple(data["open_centers"]),
            data["status"],
            data["loss_bound"],
            data["cost_bound"],
            data["seconds"],
            Request(**data["request"]),
            tuple(Progress(**moment) for moment in data["history"]),
        )

    def __repr__(self) -> str:
        return f"<Plan {self.status}: loss {self.loss:,.0f}, cost {self.cost:,.0f}>"


def relative_gap(value: float, bound: float) -> float:
    """How far `value` may be above the best, as a share of `value`."""
    return max(0.0, value - bound) / value if value > 0 else 0.0
