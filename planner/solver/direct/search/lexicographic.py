"""Lexicographic goal programming for direct plans: one stage a goal, each limiting the next."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.plan import Plan, Request
from planner.scenario import Scenario
from planner.solver.clock import Clock
from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.heuristics.greedy import cut_to_fit, fill_greedily
from planner.solver.direct.heuristics.repair import make_feasible, repair
from planner.solver.direct.heuristics.trimming import trimmed
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.direct.model.trips import open_centers_of, shipments_of, trips_of
from planner.solver.direct.search.schedule import run_stage
from planner.solver.direct.search.settling import settling_settings
from planner.solver.direct.search.solutions import DirectPool, DirectSolution
from planner.solver.direct.search.stage import Stage
from planner.solver.direct.search.steps import log_step
from planner.solver.errors import loss_too_low
from planner.solver.goal_search import GoalSearch, PointSolver
from planner.solver.parameters import GOALS, PARETO, SIZES, Settings
from planner.solver.tolerances import PROOF_GAP

_log = logging.getLogger(__name__)


class DirectSearch(GoalSearch[DirectSolution]):
    pool: DirectPool

    def __init__(
        self, scenario: Scenario, request: Request, settings: Settings, clock: Clock
    ) -> None:
        super().__init__(scenario, request, settings, clock)
        self.pool = DirectPool(Instance.of(scenario.network))
        self.loss_bound = self.instance.fixed_loss
        self.fairness_proven = not self.instance.floor.any()
        self.warm_start: Relaxation | None = None

    @property
    def instance(self) -> Instance:
        return self.pool.instance

    def run(self, start: Plan | None, *, with_cost: bool = True) -> None:
        self._begin(start)
        self._minimise_shortfall()
        if with_cost:
            self._minimise_loss_before_cost()
            self._minimise_cost()
        else:
            self._minimise_loss(self.settings, self.clock, lambda stage: False)

    def nothing(self) -> DirectSolution:
        return self.pool.add(Shipments.none(self.scenario.network))

    def point_solver(self, settings: Settings) -> PointSolver:
        warm_start = self.warm_start

        def solve_point(loss_limit: float, clock: Clock) -> float:
            nonlocal warm_start
            cheapest = Objective.of(self.instance, "cost", loss_limit)
            stage = Stage(self.pool, cheapest, settings, clock, warm_start=warm_start)
            run_stage(stage)
            warm_start = stage.relaxation
            if self.instance.lane_count <= PARETO.tie_break_lanes:
                least_loss = Objective.of(self.instance, "loss", stage.value)
                run_stage(Stage(self.pool, least_loss, settings, clock))
            return stage.bound

        return solve_point

    def sketch(self, budgets: int) -> bool:
        instance, first = self.instance, self.answer
        if instance.lane_count <= SIZES.small_lanes or not len(first.shipments):
            return False
        amounts = np.linspace(instance.forced_cost, first.cost, budgets + 2)[1:-1]
        for sent in trimmed(instance, first.shipments, amounts):
            self.pool.add(make_feasible(instance, sent))
        return True

    def cheapest_alike(self, start: Plan, clock: Clock) -> DirectSolution:
        network = self.scenario.network
        pool = self.pool.with_floors(np.minimum(start.flows.delivered, self.instance.need))
        pool.add(make_feasible(pool.instance, shipments_of(start, network)))
        stage = Stage(
            pool, Objective.of(pool.instance, "cost", network.worst_loss), self.settings, clock
        )
        run_stage(stage)
        return self.pool.add(stage.incumbent.shipments)

    def least_cost(self, loss_limit: float) -> float:
        return self.instance.forced_cost

    def _audited(self, solution: DirectSolution, request: Request) -> Plan:
        shipments = solution.shipments
        return Plan(self.scenario, trips_of(shipments), open_centers_of(shipments), request=request)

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
        clock = self.clock.apart(lambda left: max(GOALS.greedy_share * left, GOALS.greedy_seconds))
        sent = fill_greedily(instance, objective, sent, clock)
        self.pool.add(make_feasible(instance, sent))
        self.on_change()
        repaired = self._add_repaired(sent)
        self.on_change()
        _log.info("greedy construction: loss %.10g, cost %.10g", repaired.loss, repaired.cost)

    def _add_repaired(self, sent: Shipments) -> DirectSolution:
        objective = Objective.of(self.instance, "loss", self.budget)
        clock = self.clock.share(GOALS.repair_share)
        return self.pool.add(repair(self.instance, objective, sent, clock))

    def _minimise_shortfall(self) -> None:
        """Get as near to the promises as can be, then to the guarantees, and hold that."""
        if self.fairness_proven:
            return
        network, known = self.scenario.network, self.pool.solutions
        promised, guaranteed = (
            np.minimum(asked, self.instance.need) for asked in (network.promised, network.guarantee)
        )
        held, fairest, is_proven = np.zeros(promised.shape), Shipments.none(network), True
        for floor in (promised, guaranteed):
            if (floor > held).any():
                self.pool = self.pool.with_floors(floor, held)
                for solution in known:  # one goal's pool drops what the next may want
                    self.pool.add(solution.shipments)
                stage = self._approach_floors(fairest)
                fairest = stage.incumbent.shipments
                is_proven &= stage.gap <= self.settings.gap
                held = self.instance.floor - self.instance.missing(fairest)
                self.warm_start = stage.relaxation
        self.pool, self.fairness_proven = self.pool.with_floors(held), is_proven
        self._fill_greedily(fairest)

    def _approach_floors(self, start: Shipments) -> Stage:
        instance, clock = self.instance, self.clock.share(GOALS.greedy_share)
        objective = Objective.of(instance, "shortfall", self.budget)
        only_floors = instance.only_floors()
        sent = fill_greedily(only_floors, objective, cut_to_fit(only_floors, start), clock)
        self.pool.add(make_feasible(instance, sent))
        return self._run_stage(objective, self.settings, self.clock.share(GOALS.fairness_share))

    def _minimise_loss_before_cost(self) -> None:
        """Go well inside the gap while that is quick, but leave time for the cost goal."""
        gap, max_loss = self.settings.gap, self.request.max_loss
        clock = self.clock.share(GOALS.loss_share)
        sharpening = clock.within(GOALS.sharpening_seconds)
        before_handover = clock.share(GOALS.handover_share)

        def is_good_enough(stage: Stage) -> bool:
            if max_loss is not None:
                return stage.value <= max_loss and stage.relaxation is not None
            if stage.is_vast and stage.gap <= GOALS.handover_gap_large:
                return True
            if not before_handover.left and gap >= PROOF_GAP:
                return stage.gap <= _handover_gap(stage)
            return not sharpening.left and stage.gap <= gap * GOALS.loss_gap_share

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
        if max_loss is not None and not stage.incumbent.within("cost", max_loss):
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
        if settings.settles:
            settings = settling_settings(self.instance, objective, settings)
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
        if stage.objective.limits_loss and not stage.is_small:
            stage.tighten(self.loss_limit)  # there may be no time to run it again
        self.note_progress(stage.objective.goal, stage.value, stage.bound)


def _handover_gap(stage: Stage) -> float:
    """A loss gap that is close enough to hand the remaining time to cost."""
    if stage.is_vast:
        return GOALS.handover_gap_vast
    return GOALS.handover_gap_large if stage.is_large else GOALS.handover_gap
