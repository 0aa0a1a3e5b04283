"""One goal of a tours solve: ever longer rounds of annealing, each from the incumbent."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from planner.plan.plan import relative_gap
from planner.solver.clock import Clock
from planner.solver.parameters import SETTLING
from planner.solver.solution_pool import Pool
from planner.solver.tolerances import NEGLIGIBLE
from planner.solver.tours.chain import Chain, Target
from planner.solver.tours.instance import TourInstance
from planner.solver.tours.loads import best_loads
from planner.solver.tours.parameters import ANNEALING
from planner.solver.tours.routing import Routing, TourSolution

_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Stage:
    """Solutions go into `pool`, with their shortfall measured against the floors of `judged_by`."""

    instance: TourInstance
    target: Target
    pool: Pool[TourSolution]
    judged_by: Target
    settles: bool = False
    is_over: Callable[[TourSolution], bool] = lambda incumbent: False
    on_progress: Callable[[TourSolution], None] = lambda incumbent: None

    @property
    def incumbent(self) -> TourSolution:
        return self.pool.best(self.target.goal, self.target.limit)

    def run(
        self,
        chains: list[Chain],
        clock: Clock,
        *,
        polishing_rounds: int = 0,
        most_rounds: float = math.inf,
    ) -> None:
        """Until a round gains nothing or time is up, with a thread for each chain."""
        areas, goal = self.instance.area_count, self.target.goal
        first = ANNEALING.first_steps_per_area * areas
        steps = float(np.clip(first, ANNEALING.least_first_steps, ANNEALING.most_first_steps))
        settling_steps = max(ANNEALING.settling_steps * areas**2, ANNEALING.least_settling_steps)
        rounds, taken, last_seconds = 0, 0, 0.0
        self.on_progress(self.incumbent)
        while self.instance.can_deliver and rounds < most_rounds and clock.left:
            start, round_clock = self.incumbent, clock.share(1)
            if self.is_over(start):
                break
            # A round that would leave no time for the next takes all that there is. If that is
            # no more than the last one had, it could not rebuild what great heat would undo.
            expected = 0.0 if clock.is_held else ANNEALING.growth * last_seconds
            is_last = (1 + ANNEALING.growth) * expected > clock.left and rounds + 1 < most_rounds
            polishes = rounds < polishing_rounds or clock.left < expected / 2
            done = self._round(
                chains,
                start,
                steps=math.inf if is_last else steps,
                heat=ANNEALING.polishing_heat if polishes else ANNEALING.first_heat,
                clock=round_clock,
            )
            rounds, taken, steps = rounds + 1, taken + done, steps * ANNEALING.growth
            best, last_seconds = self.incumbent, round_clock.elapsed
            figures = done, best.shortfall, best.loss, best.cost
            _log.info(
                "%s: annealing, %d steps; shortfall %.6g, loss %.10g, cost %.10g", goal, *figures
            )
            gain = relative_gap(start.value(goal), best.value(goal))
            only_waits = goal == "loss" and self._meets_all_need(best.routing)
            least_gain = ANNEALING.least_waiting_gain if only_waits else ANNEALING.least_gain
            least_gain = max(least_gain, SETTLING.least_gain * self.settles)
            if is_last or (gain <= least_gain and taken >= settling_steps):
                break

    def _round(
        self, chains: list[Chain], start: TourSolution, *, steps: float, heat: float, clock: Clock
    ) -> int:
        def anneal(chain: Chain) -> int:
            seen: set[bytes] = set()

            def on_small(routing: Routing) -> None:
                """Greedy loads can hide a good tour, and on few stops the best are soon found."""
                key = routing.counts.tobytes() + routing.stops["exit"].tobytes()
                if key not in seen:
                    seen.add(key)
                    self._reload(chain, routing, clock)

            return chain.anneal(
                start,
                self.target,
                steps=steps,
                heat=heat,
                clock=clock.share(1 - ANNEALING.loading_share),
                on_best=partial(self._submit, chain),
                on_small=on_small,
            )

        with ThreadPoolExecutor(len(chains)) as executor:
            try:
                done = max(executor.map(anneal, chains))
            except BaseException:  # such as Ctrl-C, which the other threads do not see
                clock.stop()
                raise
        self._reload(chains[0], self.incumbent.routing, clock)
        return done

    def _submit(self, chain: Chain, routing: Routing, *, fills: bool = False) -> None:
        self.pool.offer(chain.settle(routing, self.judged_by, fills=fills))
        self.on_progress(self.incumbent)

    def _meets_all_need(self, routing: Routing) -> bool:
        wanted = self.target.most.sum(axis=0) * (1 - NEGLIGIBLE)
        return bool((routing.loads.sum(axis=0) >= wanted).all())

    def _reload(self, chain: Chain, routing: Routing, clock: Clock) -> None:
        """Solve for the loads, unless each area gets all that it may in one visit."""
        visits = len(routing.visits)
        if visits and not (self._meets_all_need(routing) and visits == self.instance.area_count):
            reloaded = best_loads(self.instance, routing, self.target, clock)
            if reloaded is not None:
                self._submit(chain, reloaded)
                self._submit(chain, reloaded, fills=True)
