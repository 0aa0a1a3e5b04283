"""One stage of goal programming: the incumbent, bound and clock of a single objective."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.plan.plan import relative_gap
from planner.solver.backends.engines import EngineOptions
from planner.solver.clock import Clock
from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.heuristics.greedy import cut_to_fit
from planner.solver.direct.heuristics.lns import LargeNeighbourhoodSearch
from planner.solver.direct.heuristics.repair import repair
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.direct.search.settling import SettlingWatch
from planner.solver.direct.search.solutions import DirectPool, DirectSolution
from planner.solver.parameters import SCHEDULE, SETTLING, SIZES, Settings
from planner.solver.tolerances import NEGLIGIBLE


class Stage:
    """The state that the steps of one minimisation share. `schedule.run_stage` runs them.

    Parameters
    ----------
    pool
        Gives the incumbent, and takes each solution found.
    warm_start
        The relaxation of an earlier stage.
    on_progress
        Called after each new solution or bound.
    is_good_enough
        Ends the stage, before its gap is closed, once it returns true.
    """

    def __init__(
        self,
        pool: DirectPool,
        objective: Objective,
        settings: Settings,
        clock: Clock,
        *,
        warm_start: Relaxation | None = None,
        on_progress: Callable[[Stage], None] = lambda stage: None,
        is_good_enough: Callable[[Stage], bool] = lambda stage: False,
    ) -> None:
        self.pool, self.objective, self.settings = pool, objective, settings
        # The stage's own clock can be stopped without stopping the solve's.
        self.outer_clock, self.clock = clock, clock.apart()
        self.relaxation = warm_start
        self._on_progress, self._is_good_enough = on_progress, is_good_enough
        instance = pool.instance
        least = {"shortfall": 0.0, "loss": instance.fixed_loss, "cost": instance.forced_cost}
        self.bound = least[objective.goal]
        self.is_small = instance.lane_count <= SIZES.small_lanes
        self.is_large = instance.lane_count > SIZES.large_lanes
        self.instance = _simplified(instance, objective)
        self.is_vast = len(self.instance.areas) > SIZES.vast_areas
        self.lns: LargeNeighbourhoodSearch | None = None
        self._watch = SettlingWatch(objective.goal)
        self.has_built = False  # whether the first construction is over
        self.lock = threading.Lock()

    @property
    def incumbent(self) -> DirectSolution:
        return self.pool.best(self.objective.goal, self.objective.limit)

    @property
    def start(self) -> Shipments:
        """The incumbent, as a start for this stage's models."""
        return self.as_start(self.incumbent)

    def as_start(self, solution: DirectSolution) -> Shipments:
        """The solution with one row a lane, cut down to what the stage's models deliver."""
        shipments = solution.shipments.merged()
        if self.objective.goal == "shortfall":
            return cut_to_fit(self.instance, shipments)
        return shipments

    @property
    def value(self) -> float:
        """The incumbent's value, or infinity while it breaks the limit or a floor."""
        incumbent, objective = self.incumbent, self.objective
        fair = objective.goal == "shortfall" or incumbent.shortfall == 0
        is_within = incumbent.within(objective.goal, objective.limit)
        return incumbent.value(objective.goal) if fair and is_within else np.inf

    @property
    def gap(self) -> float:
        value = self.value
        return relative_gap(value, self.bound) if np.isfinite(value) else np.inf

    def tighten(self, limit: float) -> None:
        """Go on under a lower limit. The bound still holds."""
        if limit < self.objective.limit:
            self.objective = replace(self.objective, limit=limit)
            if self.lns is not None:
                self.lns.objective = self.objective

    def misses_floors(self, shipments: Shipments) -> bool:
        return self.objective.goal != "shortfall" and bool(self.instance.missing(shipments).any())

    def is_over(self) -> bool:
        """Whether to stop. Once it is so, the solves that other threads run are interrupted."""
        is_closed = self.gap <= max(self.settings.gap, NEGLIGIBLE)
        if is_closed or self._is_good_enough(self) or self._has_settled():
            self.clock.stop()
        return not self.clock.left

    def _has_settled(self) -> bool:
        if not self.settings.settles:
            return False
        value, lns = self.value, self.lns
        may_idle = self.has_built and not (self.is_large or self.clock.is_held)
        if may_idle and lns and lns.merit(lns.current) < SETTLING.promise * value:
            may_idle = False  # it is mending a far better solution
        return self._watch.has_settled(
            value=value, bound=self.bound, seconds=self.clock.elapsed, may_idle=may_idle
        )

    def raise_bound(self, bound: float) -> None:
        with self.lock:
            self.bound = max(self.bound, bound)
        self._on_progress(self)

    def submit(self, shipments: Shipments) -> DirectSolution:
        """Repair the shipments and offer them to the pool, even just after the deadline."""
        grace = self.outer_clock.apart(lambda left: left + SCHEDULE.grace_seconds)
        solution = self.pool.add(repair(self.pool.instance, self.objective, shipments, grace))
        self._on_progress(self)
        self.is_over()
        return solution

    def new_lns(
        self, instance: Instance, guide: Relaxation, start: Shipments
    ) -> LargeNeighbourhoodSearch:
        objective = self.objective
        least = min(
            known.loss if objective.limits_loss else known.cost for known in self.pool.solutions
        )
        slack = max(0.0, objective.limit - least)
        return LargeNeighbourhoodSearch(instance, objective, guide=guide, start=start, slack=slack)

    def engine_options(
        self, *, nodes: int | None, gap_share: float, seed: int = 0
    ) -> EngineOptions:
        """For one mixed-integer solve, which ends within `gap_share` of the stage's own gap."""
        settings, relaxed = self.settings, self.relaxation.value if self.relaxation else 0.0
        size = min(self.value, max(self.bound, relaxed))
        tolerance = gap_share * max(settings.gap, NEGLIGIBLE) * size
        return EngineOptions(settings.engine, settings.seed + seed, nodes, tolerance)


def _simplified(instance: Instance, objective: Objective) -> Instance:
    """An easier instance with the same optimum for this objective."""
    rent_is_free = objective.goal != "cost" and not np.isfinite(objective.limit)
    if rent_is_free and instance.may_open.sum() <= instance.most_open:
        instance = instance.with_centers(instance.may_open)
    if objective.goal == "shortfall":
        # With no more to deliver than the guarantees, the relaxation is far tighter.
        instance = instance.only_floors()
    return instance
