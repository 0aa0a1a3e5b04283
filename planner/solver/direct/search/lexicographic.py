"""Goal programming: fairness first, then loss, then cost, each a stage on one shared archive."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.plan import Plan, Progress, Request
from planner.plan.plan import relative_gap
from planner.scenario import Scenario
from planner.solver.clock import Clock
from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.heuristics.greedy import fill, fit
from planner.solver.direct.heuristics.repair import finish, make_sound
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Aim
from planner.solver.direct.model.trips import shipments_of, trips_of
from planner.solver.direct.search.schedule import run_stage
from planner.solver.direct.search.solution_pool import Archive, Solution
from planner.solver.direct.search.stage import PROOF_GAP, SMALL_LANES, Settings, Stage


def _late_loss_gap(stage: Stage) -> float:
    """Close enough to hand the remaining time to cost."""
    return 0.02 if stage.is_vast else 0.005 if stage.is_large else 0.0015


class UnattainableError(ValueError):
    """No plan keeps the loss or cost that was asked for. `least` is the lowest that one has."""

    def __init__(self, message: str, least: float) -> None:
        super().__init__(message, least)
        self.least = least

    def __str__(self) -> str:
        return self.args[0]


class Search:
    """The state that the stages of one solve, or of one Pareto front, hand on to each other."""

    def __init__(
        self, scenario: Scenario, request: Request, settings: Settings, clock: Clock
    ) -> None:
        self.scenario, self.request, self.settings, self.clock = scenario, request, settings, clock
        self.archive = Archive(Problem.of(scenario.network))
        self.budget = np.inf if request.budget is None else request.budget
        self.loss_bound, self.cost_bound = self.problem.fixed_loss, 0.0
        self.fairness_proven = not self.problem.floor.any()
        self.warm: Relaxation | None = None
        self.history: list[Progress] = []
        self.on_change: Callable[[], None] = lambda: None
        self._lock = threading.Lock()
        rent = self.problem.cost(Shipments.none(scenario.network))
        if rent > self.budget:
            raise UnattainableError(
                f"A budget of {self.budget:,.0f} is too small: the centers that must be open cost "
                f"{math.ceil(rent):,} to rent. Raise the budget, or make a center optional.",
                rent,
            )

    @property
    def problem(self) -> Problem:
        return self.archive.problem

    @property
    def least_loss(self) -> Solution:
        return self.archive.best(Aim("loss", self.budget))

    @property
    def loss_limit(self) -> float:
        """The most loss that the plan asked for may have."""
        if self.request.max_loss is not None:
            return self.request.max_loss
        tolerance = self.problem.network.loss_tolerance if self.request.budget is None else 0.0
        return self.least_loss.loss * (1 + tolerance)

    @property
    def answer(self) -> Solution:
        """The cheapest known plan within the limits, among the fairest."""
        least = self.least_loss
        return min(
            (
                known
                for known in self.archive.solutions
                if known.shortfall <= least.shortfall and known.within(Aim("cost", self.loss_limit))
            ),
            key=lambda known: (known.cost, known.loss),
            default=least,
        )

    def begin(self, start: Plan | None) -> None:
        """A first plan: the trips of `start` that still fit, or none, filled up greedily."""
        problem, network = self.problem, self.scenario.network
        aim = Aim.of(problem, "loss", self.budget)
        sent = Shipments.none(network)
        if start is not None:
            sent = fit(problem, shipments_of(start, network), self.budget)
            self.archive.add(make_sound(problem, sent))
            self.archive.add(finish(problem, aim, sent, self.clock.share(0.2)))
        self._fill_up(sent)

    def _fill_up(self, sent: Shipments) -> None:
        problem, aim = self.problem, Aim.of(self.problem, "loss", self.budget)
        sent = fill(problem, aim, sent, Clock(max(0.3 * self.clock.left, 0.3)))
        self.archive.add(make_sound(problem, sent))
        self.on_change()
        self.archive.add(finish(problem, aim, sent, self.clock.share(0.2)))
        self.on_change()

    def share_fairly(self) -> None:
        """Get as near to every guarantee as can be, then hold later goals to what was reached."""
        if self.fairness_proven:
            return
        stage = self._run(
            Aim.of(self.problem, "shortfall", self.budget), self.settings, self.clock.share(0.4)
        )
        self.fairness_proven = stage.gap <= self.settings.gap
        problem = self.problem
        self.archive = self.archive.with_floors(
            problem.floor - problem.missing(stage.best.shipments)
        )
        self.warm = stage.relaxation
        self._fill_up(stage.best.shipments)

    def minimise_loss_alone(self) -> None:
        """The loss goal with no cost goal to follow."""
        self._minimise_loss(self.settings, self.clock, lambda stage: False)

    def minimise_loss(self) -> None:
        """Go well inside the gap while that is quick, since the tolerance comes on top of it."""
        gap, max_loss = self.settings.gap, self.request.max_loss
        small = self.problem.lane_count <= SMALL_LANES
        clock = self.clock.share(0.85)
        quick, fair_part = clock.within(1), clock.share(0.4)

        def enough(stage: Stage) -> bool:
            if max_loss is not None:
                return stage.value <= max_loss and stage.relaxation is not None
            if not fair_part.left and gap >= PROOF_GAP:
                return stage.gap <= _late_loss_gap(stage)
            # One thread must repeat exactly, so it does not look at the clock.
            return stage.gap <= gap / 2 and not quick.left and self.settings.threads > 1

        self._minimise_loss(
            replace(self.settings, gap=gap * (0.01 if small else 0.5)), clock, enough
        )

    def _minimise_loss(
        self, settings: Settings, clock: Clock, enough: Callable[[Stage], bool]
    ) -> None:
        stage = self._run(Aim.of(self.problem, "loss", self.budget), settings, clock, enough)
        max_loss = self.request.max_loss
        self.warm = stage.relaxation
        if max_loss is not None and not stage.best.within(Aim("cost", max_loss)):
            raise self._too_little_loss(max_loss, stage)

    def _too_little_loss(self, max_loss: float, stage: Stage) -> UnattainableError:
        within = "" if self.request.budget is None else " within the budget"
        verdict = "can have" if stage.bound > max_loss else "was found with"
        least = f"{math.ceil(100 * stage.best.loss) / 100:,.2f}"
        if stage.gap <= self.settings.gap:
            advice = f"The least loss that can be had is {least}."
        else:
            advice = f"The least loss found is {least}, and no plan is below {stage.bound:,.2f}."
        message = f"No plan{within} {verdict} a loss of {max_loss:,.12g} or less. {advice}"
        return UnattainableError(message, stage.best.loss)

    def minimise_cost(self) -> None:
        """Run again if a lower loss turns up that leaves the cheapest plan outside the limit."""
        for _ in range(3):
            stage = self._run(
                Aim.of(self.problem, "cost", self.loss_limit), self.settings, self.clock
            )
            if self.answer.cost <= stage.best.cost * (1 + self.settings.gap):
                break

    def _run(
        self,
        aim: Aim,
        settings: Settings,
        clock: Clock,
        enough: Callable[[Stage], bool] = lambda stage: False,
    ) -> Stage:
        stage = Stage(self.archive, aim, settings, clock, self.warm, self._note_progress, enough)
        run_stage(stage)
        self._note_progress(stage)
        return stage

    def _note_progress(self, stage: Stage) -> None:
        goal, value = stage.aim.goal, stage.value
        if goal != "shortfall" and np.isfinite(value):
            # The loss limit only ever tightens, so an earlier bound on cost still holds.
            bound = min(max(stage.bound, getattr(self, f"{goal}_bound")), value)
            setattr(self, f"{goal}_bound", bound)
            with self._lock:
                last = self.history[-1] if self.history else None
                if last is None or (last.goal, last.value, last.bound) != (goal, value, bound):
                    self.history.append(Progress(self.clock.elapsed, goal, value, bound))
        self.on_change()

    def plan(self, solution: Solution, request: Request, cost_bound: float) -> Plan:
        """The audited plan, called optimal only if every goal asked for is proven."""
        network, shipments = self.scenario.network, solution.shipments
        opened = network.forced_open | shipments.centers_used
        plan = Plan(
            self.scenario,
            trips_of(shipments),
            tuple(name for name, is_open in zip(network.centers, opened, strict=True) if is_open),
            seconds=self.clock.elapsed,
            request=request,
            history=tuple(self.history),
        )
        gap = request.gap + 1e-12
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
        )
