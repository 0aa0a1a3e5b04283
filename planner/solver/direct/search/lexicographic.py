"""Lexicographic goal programming: fairness, then loss, then cost, each limiting the next."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.plan import Plan, Progress, Request
from planner.plan.plan import relative_gap
from planner.scenario import Scenario
from planner.solver.clock import Clock
from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.heuristics.greedy import cut_to_fit, fill_greedily
from planner.solver.direct.heuristics.repair import make_feasible, repair
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.direct.model.trips import open_centers_of, shipments_of, trips_of
from planner.solver.direct.search.schedule import run_stage
from planner.solver.direct.search.solution_pool import Solution, SolutionPool
from planner.solver.direct.search.stage import Stage
from planner.solver.direct.search.steps import log_step
from planner.solver.errors import budget_too_small, loss_too_low
from planner.solver.parameters import GOALS, SIZES, Settings
from planner.solver.tolerances import PROOF_GAP, SUM_ERROR

_log = logging.getLogger(__name__)


class LexicographicSearch:
    """What the stages of one solve, or of one Pareto front, hand on to each other."""

    def __init__(
        self, scenario: Scenario, request: Request, settings: Settings, clock: Clock
    ) -> None:
        self.scenario, self.request, self.settings, self.clock = scenario, request, settings, clock
        self.pool = SolutionPool(Instance.of(scenario.network))
        self.budget = np.inf if request.budget is None else request.budget
        self.loss_bound, self.cost_bound = self.instance.fixed_loss, 0.0
        self.fairness_proven = not self.instance.floor.any()
        self.warm_start: Relaxation | None = None
        self.history: list[Progress] = []
        self.on_change: Callable[[], None] = lambda: None
        self._lock = threading.Lock()
        if self.instance.forced_cost > self.budget:
            raise budget_too_small(self.budget, self.instance.forced_cost)

    @property
    def instance(self) -> Instance:
        return self.pool.instance

    @property
    def least_loss(self) -> Solution:
        return self.pool.best(Objective("loss", self.budget))

    @property
    def loss_limit(self) -> float:
        """The most loss that the plan asked for may have."""
        if self.request.max_loss is not None:
            return self.request.max_loss
        tolerance = self.instance.network.loss_tolerance if self.request.budget is None else 0.0
        return self.least_loss.loss * (1 + tolerance)

    @property
    def answer(self) -> Solution:
        """The cheapest known solution within the limits, among the fairest."""
        least, limited = self.least_loss, Objective("cost", self.loss_limit)
        return min(
            (
                known
                for known in self.pool.solutions
                if known.shortfall <= least.shortfall and known.within(limited)
            ),
            key=lambda known: (known.cost, known.loss),
            default=least,
        )

    def run(self, start: Plan | None, *, with_cost: bool = True) -> None:
        """Every goal in turn, from the trips of `start` that still fit."""
        self._begin(start)
        self._minimise_shortfall()
        if with_cost:
            self._minimise_loss_before_cost()
            self._minimise_cost()
        else:
            self._minimise_loss(self.settings, self.clock, lambda stage: False)

    def plan(self, solution: Solution, request: Request, cost_bound: float) -> Plan:
        """The audited plan, called optimal only if every goal asked for is proven."""
        shipments = solution.shipments
        plan = Plan(
            self.scenario,
            trips_of(shipments),
            open_centers_of(shipments),
            seconds=self.clock.elapsed,
            request=request,
            history=tuple(self.history),
        )
        gap = request.gap + SUM_ERROR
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

    def _begin(self, start: Plan | None) -> None:
        instance, network = self.instance, self.scenario.network
        _log.info("instance: %d areas in need, %d lanes", len(instance.areas), instance.lane_count)
        sent = Shipments.none(network)
        if start is not None:
            sent = cut_to_fit(instance, shipments_of(start, network), self.budget)
            self.pool.add(make_feasible(instance, sent))
            self._add_repaired(sent)
        self._fill_greedily(sent)

    def _fill_greedily(self, sent: Shipments) -> None:
        instance, objective = self.instance, Objective.of(self.instance, "loss", self.budget)
        clock = Clock(max(GOALS.greedy_share * self.clock.left, GOALS.greedy_seconds))
        sent = fill_greedily(instance, objective, sent, clock)
        self.pool.add(make_feasible(instance, sent))
        self.on_change()
        repaired = self._add_repaired(sent)
        self.on_change()
        _log.info("greedy construction: loss %.10g, cost %.10g", repaired.loss, repaired.cost)

    def _add_repaired(self, sent: Shipments) -> Solution:
        objective = Objective.of(self.instance, "loss", self.budget)
        clock = self.clock.share(GOALS.repair_share)
        return self.pool.add(repair(self.instance, objective, sent, clock))

    def _minimise_shortfall(self) -> None:
        """Get as near to every guarantee as can be, then hold later goals to what was reached."""
        if self.fairness_proven:
            return
        instance = self.instance
        objective = Objective.of(instance, "shortfall", self.budget)
        stage = self._run_stage(objective, self.settings, self.clock.share(GOALS.fairness_share))
        self.fairness_proven = stage.gap <= self.settings.gap
        fairest = stage.incumbent.shipments
        self.pool = self.pool.with_floors(instance.floor - instance.missing(fairest))
        self.warm_start = stage.relaxation
        self._fill_greedily(fairest)

    def _minimise_loss_before_cost(self) -> None:
        """Go well inside the gap while that is quick, but leave time for the cost goal."""
        gap, max_loss = self.settings.gap, self.request.max_loss
        clock = self.clock.share(GOALS.loss_share)
        sharpening = clock.within(GOALS.sharpening_seconds)
        before_handover = clock.share(GOALS.handover_share)

        def is_good_enough(stage: Stage) -> bool:
            if max_loss is not None:
                return stage.value <= max_loss and stage.relaxation is not None
            if not before_handover.left and gap >= PROOF_GAP:
                return stage.gap <= _handover_gap(stage)
            # One thread must repeat exactly, so it does not look at the clock.
            is_late = not sharpening.left and self.settings.threads > 1
            return is_late and stage.gap <= gap * GOALS.loss_gap_share

        small = self.instance.lane_count <= SIZES.small_lanes
        share = GOALS.loss_gap_share_small if small else GOALS.loss_gap_share
        self._minimise_loss(replace(self.settings, gap=gap * share), clock, is_good_enough)

    def _minimise_loss(
        self, settings: Settings, clock: Clock, is_good_enough: Callable[[Stage], bool]
    ) -> None:
        objective = Objective.of(self.instance, "loss", self.budget)
        stage = self._run_stage(objective, settings, clock, is_good_enough)
        max_loss = self.request.max_loss
        self.warm_start = stage.relaxation
        if max_loss is not None and not stage.incumbent.within(Objective("cost", max_loss)):
            raise loss_too_low(
                self.request,
                least=stage.incumbent.loss,
                bound=stage.bound,
                proven=stage.gap <= self.settings.gap,
            )

    def _minimise_cost(self) -> None:
        """Run again if a lower loss turns up that leaves the cheapest plan outside the limit."""
        for _ in range(GOALS.cost_rounds):
            objective = Objective.of(self.instance, "cost", self.loss_limit)
            stage = self._run_stage(objective, self.settings, self.clock)
            if self.answer.cost <= stage.incumbent.cost * (1 + self.settings.gap):
                break

    def _run_stage(
        self,
        objective: Objective,
        settings: Settings,
        clock: Clock,
        is_good_enough: Callable[[Stage], bool] = lambda stage: False,
    ) -> Stage:
        stage = Stage(
            self.pool,
            objective,
            settings,
            clock,
            warm_start=self.warm_start,
            on_progress=self._note_progress,
            is_good_enough=is_good_enough,
        )
        log_step(stage, f"stage begins, with {clock.left:.1f} s")
        run_stage(stage)
        self._note_progress(stage)
        log_step(stage, "stage ends")
        return stage

    def _note_progress(self, stage: Stage) -> None:
        goal, value = stage.objective.goal, stage.value
        if goal != "shortfall" and np.isfinite(value):
            # The loss limit only ever tightens, so an earlier bound on cost still holds.
            bound = min(max(stage.bound, getattr(self, f"{goal}_bound")), value)
            setattr(self, f"{goal}_bound", bound)
            with self._lock:
                last = self.history[-1] if self.history else None
                if last is None or (last.goal, last.value, last.bound) != (goal, value, bound):
                    self.history.append(Progress(self.clock.elapsed, goal, value, bound))
        self.on_change()


def _handover_gap(stage: Stage) -> float:
    """A loss gap that is close enough to hand the remaining time to cost."""
    if stage.is_vast:
        return GOALS.handover_gap_vast
    return GOALS.handover_gap_large if stage.is_large else GOALS.handover_gap
