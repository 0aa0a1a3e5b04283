"""Lexicographic goal programming, as far as direct plans and tours share it."""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Generic

import numpy as np

from planner.plan import Plan, Progress, Request
from planner.plan.plan import relative_gap
from planner.scenario import Scenario
from planner.solver.clock import Clock
from planner.solver.errors import budget_too_small
from planner.solver.parameters import Settings
from planner.solver.solution_pool import Goal, Kind, Pool
from planner.solver.tolerances import SUM_ERROR

PointSolver = Callable[[float, Clock], float]
"""Puts the cheapest solution found within a loss limit in the pool, and returns a bound on it."""


class GoalSearch(ABC, Generic[Kind]):
    """Promises and fairness, then loss, then cost: what a solve's or a front's stages hand on."""

    pool: Pool[Kind]

    def __init__(
        self, scenario: Scenario, request: Request, settings: Settings, clock: Clock
    ) -> None:
        self.scenario, self.request, self.settings, self.clock = scenario, request, settings, clock
        self.budget = np.inf if request.budget is None else request.budget
        self.loss_bound = self.cost_bound = 0.0
        self.fairness_proven = False
        self.history: list[Progress] = []
        self.on_change: Callable[[], None] = lambda: None
        self._lock = threading.Lock()
        rent = float(scenario.network.rent @ scenario.network.forced_open)
        if rent > self.budget:
            raise budget_too_small(self.budget, rent)

    @abstractmethod
    def run(self, start: Plan | None, *, with_cost: bool = True) -> None:
        """Every goal in turn, from what still fits of `start`."""

    @abstractmethod
    def nothing(self) -> Kind:
        """The solution that sends nothing."""

    @abstractmethod
    def point_solver(self, settings: Settings) -> PointSolver:
        """For one thread of a front."""

    @abstractmethod
    def cheapest_alike(self, start: Plan, clock: Clock) -> Kind:
        """The cheapest solution found that brings each area as much as `start`."""

    @abstractmethod
    def least_cost(self, loss_limit: float) -> float:
        """A bound that needs no search."""

    @abstractmethod
    def _audited(self, solution: Kind, request: Request) -> Plan: ...

    def sketch(self, budgets: int) -> bool:
        """Put rough cheaper solutions in the pool at once, if it can; say whether it did."""
        return False

    def front_anchor(self, clock: Clock) -> Callable[[], Kind | None]:
        """Looks for a solution that the front must hold, and returns what gives the best one."""
        return lambda: None

    @property
    def least_loss(self) -> Kind:
        return self.pool.best("loss", self.budget)

    @property
    def loss_limit(self) -> float:
        """The most loss that the plan asked for may have."""
        if self.request.max_loss is not None:
            return self.request.max_loss
        tolerance = self.scenario.network.loss_tolerance if self.request.budget is None else 0.0
        return self.least_loss.loss * (1 + tolerance)

    @property
    def answer(self) -> Kind:
        """The cheapest known solution within the limits, among the fairest."""
        least, limit = self.least_loss, self.loss_limit
        return min(
            (
                known
                for known in self.pool.solutions
                if known.shortfall <= least.shortfall and known.within("cost", limit)
            ),
            key=lambda known: (known.cost, known.loss),
            default=least,
        )

    def plan(self, solution: Kind, request: Request, cost_bound: float) -> Plan:
        """The audited plan, called optimal only if every goal asked for is proven."""
        plan, gap = self._audited(solution, request), request.gap + SUM_ERROR
        loss_proven = (
            request.max_loss is not None
            or relative_gap(self.least_loss.loss, self.loss_bound) <= gap
        )
        proven = self.fairness_proven and loss_proven and relative_gap(plan.cost, cost_bound) <= gap
        return replace(
            plan,
            status="optimal" if proven else "feasible",
            loss_bound=max(0.0, min(self.loss_bound, self.least_loss.loss, plan.loss)),
            cost_bound=max(0.0, min(cost_bound, plan.cost)),
            seconds=self.clock.elapsed,
            history=tuple(self.history),
        )

    def note_progress(self, goal: Goal, value: float, bound: float) -> None:
        if goal != "shortfall" and np.isfinite(value):
            # The loss limit only ever tightens, so an earlier bound on cost still holds.
            bound = min(max(bound, getattr(self, f"{goal}_bound")), value)
            setattr(self, f"{goal}_bound", bound)
            with self._lock:
                last = self.history[-1] if self.history else None
                if last is None or (last.goal, last.value, last.bound) != (goal, value, bound):
                    self.history.append(Progress(self.clock.elapsed, goal, value, bound))
        self.on_change()
