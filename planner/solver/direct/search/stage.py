"""One goal of a solve: its best plan, its proven bound and its clock. `tactics.py` moves them."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from planner.solver.backends.engines import Effort
from planner.solver.clock import Clock
from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.heuristics.greedy import fit
from planner.solver.direct.heuristics.lns import Walker
from planner.solver.direct.heuristics.repair import finish
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Aim
from planner.solver.direct.search.solution_pool import Archive, Solution

SMALLEST_GAP = 1e-9
# Asking for a gap below this is asking for a proof, however long it takes.
PROOF_GAP = 5e-7
SMALL_LANES = 400
LARGE_LANES = 30_000
_MOST_AREAS_FOR_SIMPLEX = 700
_SECONDS_TO_FINISH = 0.4


@dataclass(frozen=True)
class Settings:
    engine: str = "scip"
    seed: int = 0
    threads: int = 2
    gap: float = 1e-4
    patience: int = 12  # fruitless neighbourhoods before the search gives up


class Stage:
    """`enough` may end the stage before its gap is closed."""

    def __init__(
        self,
        archive: Archive,
        aim: Aim,
        settings: Settings,
        clock: Clock,
        warm: Relaxation | None = None,
        on_progress: Callable[[Stage], None] = lambda stage: None,
        enough: Callable[[Stage], bool] = lambda stage: False,
    ) -> None:
        self.archive, self.aim, self.settings = archive, aim, settings
        self.outer_clock, self.clock = clock, Clock(clock.left)
        self.relaxation, self._on_progress, self._enough = warm, on_progress, enough
        problem = archive.problem
        least = {"loss": problem.fixed_loss, "cost": problem.cost(Shipments.none(problem.network))}
        self.bound = least.get(aim.goal, 0.0)
        rent_is_free = aim.goal != "cost" and not np.isfinite(aim.limit)
        if rent_is_free and problem.may_open.sum() <= problem.network.max_centers:
            problem = problem.with_centers(problem.may_open)
        if aim.goal == "shortfall":
            # With no more to deliver than the guarantees, the relaxation is far tighter.
            problem = replace(problem, need=problem.floor)
        self.problem = problem
        self.is_small = archive.problem.lane_count <= SMALL_LANES
        self.is_large = archive.problem.lane_count > LARGE_LANES
        self.is_vast = len(problem.areas) > _MOST_AREAS_FOR_SIMPLEX
        self.walker: Walker | None = None
        self.lock = threading.Lock()

    @property
    def best(self) -> Solution:
        return self.archive.best(self.aim)

    @property
    def start(self) -> Shipments:
        return self.seen(self.best)

    def seen(self, solution: Solution) -> Shipments:
        """The solution with one row a lane, cut down to what the stage's models deliver."""
        shipments = solution.shipments.merged()
        return fit(self.problem, shipments) if self.aim.goal == "shortfall" else shipments

    @property
    def value(self) -> float:
        """The best plan's value, or infinity while no plan keeps the limit and the floors."""
        best = self.best
        fair = self.aim.goal == "shortfall" or best.shortfall == 0
        return best.value(self.aim) if fair and best.within(self.aim) else np.inf

    @property
    def gap(self) -> float:
        value = self.value
        if not np.isfinite(value):
            return np.inf
        return max(0.0, value - self.bound) / value if value > 0 else 0.0

    def is_over(self) -> bool:
        if self.gap <= max(self.settings.gap, SMALLEST_GAP) or self._enough(self):
            self.clock.stop()
        return not self.clock.left

    def raise_bound(self, bound: float) -> None:
        with self.lock:
            self.bound = max(self.bound, bound)
        self._on_progress(self)

    def publish(self, shipments: Shipments) -> Solution:
        """Finish the shipments and offer them to the archive, even just after the deadline."""
        grace = Clock(self.outer_clock.left + _SECONDS_TO_FINISH)
        solution = self.archive.add(finish(self.archive.problem, self.aim, shipments, grace))
        self._on_progress(self)
        self.is_over()
        return solution

    def new_walker(self, problem: Problem, guide: Relaxation, plan: Shipments) -> Walker:
        least = min(
            known.loss if self.aim.limits_loss else known.cost for known in self.archive.solutions
        )
        return Walker(problem, self.aim, guide, plan, max(0.0, self.aim.limit - least))

    def effort(self, nodes: int | None, share_of_gap: float, seed: int = 0) -> Effort:
        settings, relaxed = self.settings, self.relaxation.value if self.relaxation else 0.0
        size = min(self.value, max(self.bound, relaxed))
        tolerance = share_of_gap * max(settings.gap, SMALLEST_GAP) * size
        return Effort(settings.engine, settings.seed + seed, nodes, tolerance)
