"""Lexicographic goal programming for tours, by rounds of annealing on each thread."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import compress, count

import numpy as np

from planner.plan import Plan, Request
from planner.plan.plan import relative_gap
from planner.scenario import Scenario
from planner.solver.clock import Clock
from planner.solver.errors import loss_too_low
from planner.solver.goal_search import GoalSearch, PointSolver
from planner.solver.parameters import Settings
from planner.solver.solution_pool import Goal, Pool
from planner.solver.tolerances import NEGLIGIBLE
from planner.solver.tours.bounds import Bounds
from planner.solver.tours.chain import Chain, Target
from planner.solver.tours.conversion import routing_of, tours_of
from planner.solver.tours.instance import TourInstance
from planner.solver.tours.parameters import ANNEALING, LIMITS
from planner.solver.tours.routing import Routing, TourSolution
from planner.solver.tours.stage import Stage

_log = logging.getLogger(__name__)


class TourSearch(GoalSearch[TourSolution]):
    def __init__(
        self, scenario: Scenario, request: Request, settings: Settings, clock: Clock
    ) -> None:
        super().__init__(scenario, request, settings, clock)
        self.instance = instance = TourInstance.of(scenario.network)
        self._floor, self._held = instance.floor, np.zeros(instance.floor.shape)
        self._chain_numbers = count()
        self._chains = [self._new_chain() for _ in range(settings.threads)]
        self._empty = Routing.none(len(instance.home), len(scenario.network.items))
        self.pool = Pool()
        self._submit(self._chains[0], self._empty)
        self.fairness_proven = not self._floor.any()

    def run(self, start: Plan | None, *, with_cost: bool = True) -> None:
        self._begin(start)
        self.loss_bound = self._bounds.least_loss()
        self.cost_bound = self.instance.forced_cost
        is_quick, max_loss = not with_cost, self.request.max_loss
        self._minimise_shortfall(is_quick)
        self._stage(self._target("loss", self.budget)).run(
            self._chains,
            self.clock.share(ANNEALING.loss_share if with_cost else 1),
            polishing_rounds=int(start is not None and bool(start.tours)),
            most_rounds=1 if is_quick else math.inf,
        )
        least = self.least_loss
        if max_loss is not None and not least.within("cost", max_loss):
            proven = relative_gap(least.loss, self.loss_bound) <= self.settings.gap
            raise loss_too_low(self.request, least=least.loss, bound=self.loss_bound, proven=proven)
        if with_cost:
            # The loss tolerance leaves room for little more than tidying up.
            tidies = max_loss is None
            rounds = ANNEALING.tidying_rounds
            self._stage(self._cost_target(self.loss_limit)).run(
                self._chains,
                self.clock,
                polishing_rounds=rounds if tidies else 0,
                most_rounds=rounds if tidies else math.inf,
            )

    def nothing(self) -> TourSolution:
        return self._submit(self._chains[0], self._empty)

    def point_solver(self, settings: Settings) -> PointSolver:
        chain = self._new_chain()

        def solve_point(loss_limit: float, clock: Clock) -> float:
            stage = self._stage(self._cost_target(loss_limit), reports=False)
            stage.run([chain], clock, most_rounds=ANNEALING.point_rounds)
            return self.least_cost(loss_limit)

        return solve_point

    def cheapest_alike(self, start: Plan, clock: Clock) -> TourSolution:
        self.loss_bound = self._bounds.least_loss()
        room = self._chains[0].state.stops.shape[1]
        delivered = np.minimum(start.flows.delivered, self.instance.most)
        return self._cheapest_with(delivered, routing_of(self.instance, start.tours, room), clock)

    def front_anchor(self, clock: Clock) -> Callable[[], TourSolution | None]:
        """The cheapest that brings each area as much as the recommended plan."""
        first = self.answer
        found = self._cheapest_with(
            first.delivered, first.routing, clock.share(ANNEALING.alike_share)
        )

        def cheapest() -> TourSolution | None:
            wanted = self.answer.delivered * (1 - NEGLIGIBLE)
            alike = (
                known
                for known in (*self.pool.solutions, found)
                if (known.delivered >= wanted).all()
            )
            return min(alike, key=lambda known: (known.cost, known.loss), default=None)

        return cheapest

    def least_cost(self, loss_limit: float) -> float:
        return self._bounds.least_cost(loss_limit)

    def _cheapest_with(self, delivered: np.ndarray, start: Routing, clock: Clock) -> TourSolution:
        chain, target = self._chains[0], Target("cost", np.inf, floor=delivered, most=delivered)
        alike: Pool[TourSolution] = Pool()
        alike.offer(chain.settle(start, target, fills=self.instance.can_deliver))
        Stage(instance=self.instance, target=target, pool=alike, judged_by=target).run(
            self._chains, clock
        )
        return self._submit(chain, alike.best("cost", np.inf).routing)

    def _audited(self, solution: TourSolution, request: Request) -> Plan:
        return Plan(
            scenario=self.scenario,
            trips=(),
            tours=tours_of(self.instance, solution.routing),
            open_centers=tuple(compress(self.scenario.network.centers, solution.rented)),
            request=request,
        )

    @cached_property
    def _bounds(self) -> Bounds:
        return Bounds(self.instance)

    def _new_chain(self) -> Chain:
        return Chain(self.instance, [self.settings.seed, next(self._chain_numbers)])

    def _target(self, goal: Goal, limit: float) -> Target:
        return Target(goal, limit, floor=self._floor, most=self.instance.most, held=self._held)

    def _cost_target(self, loss_limit: float) -> Target:
        worth = (self.instance.network.unit_loss * self.instance.most).sum(axis=1)
        typical = np.median(worth[worth > 0]) if worth.any() else 0.0
        is_tight = loss_limit - self.least_loss.loss < LIMITS.least_spare_share * typical
        return replace(self._target("cost", loss_limit), keeps_deliveries=bool(is_tight))

    def _submit(self, chain: Chain, routing: Routing, *, fills: bool = False) -> TourSolution:
        solution = chain.settle(routing, self._target("loss", self.budget), fills=fills)
        self.pool.offer(solution)
        return solution

    def _begin(self, start: Plan | None) -> None:
        """A first solution: what still fits of `start`, or nothing, topped up greedily."""
        chain, instance = self._chains[0], self.instance
        _log.info(
            "instance: %d areas in need, %d vehicles", instance.area_count, len(instance.home)
        )
        if instance.can_deliver:
            if start is not None and start.tours:
                routing = routing_of(instance, start.tours, chain.state.stops.shape[1])
                self._submit(chain, routing)
                self._submit(chain, routing, fills=True)
            first = self._submit(chain, self._empty, fills=True)
            _log.info("greedy construction: loss %.10g, cost %.10g", first.loss, first.cost)
        self.on_change()

    def _minimise_shortfall(self, is_quick: bool) -> None:
        """Get as near to the promises as can be, then to the guarantees, and hold that."""
        if self.fairness_proven:
            return
        instance, known = self.instance, self.pool.solutions
        nothing = held = np.zeros(instance.floor.shape)
        fairest, is_proven = self.pool.best("shortfall", self.budget), True
        for asked in (instance.network.promised, instance.network.guarantee):
            floor = np.maximum(np.minimum(asked, instance.most), held)
            if (floor > held).any():
                if instance.network.promised.any():
                    self._judge_by(floor, held, [*self.pool.solutions, *known])
                    for start in (fairest.routing, self._empty):
                        self._submit(self._chains[0], start, fills=instance.can_deliver)
                self._stage(replace(self._target("shortfall", self.budget), most=floor)).run(
                    self._chains,
                    self.clock.share(ANNEALING.fairness_share),
                    most_rounds=1 if is_quick else math.inf,
                )
                fairest = self.pool.best("shortfall", self.budget)
                is_proven &= fairest.shortfall == 0 or not instance.can_deliver
                held = np.minimum(floor, fairest.delivered)
        self.fairness_proven = is_proven
        self._judge_by(held, nothing, self.pool.solutions)
        self._submit(self._chains[0], fairest.routing, fills=instance.can_deliver)

    def _judge_by(self, floor: np.ndarray, held: np.ndarray, known: list[TourSolution]) -> None:
        self._floor, self._held, self.pool = floor, held, Pool()
        for solution in known:
            self._submit(self._chains[0], solution.routing)

    def _stage(self, target: Target, *, reports: bool = True) -> Stage:
        """One that works on the search's own pool."""
        max_loss, bound = self.request.max_loss, 0.0
        if target.goal != "shortfall":
            bound = self.loss_bound if target.goal == "loss" else self.least_cost(target.limit)

        def is_over(best: TourSolution) -> bool:
            if target.goal == "loss" and max_loss is not None and best.within("cost", max_loss):
                return True
            return relative_gap(best.value(target.goal), bound) <= self.settings.gap

        def on_progress(best: TourSolution) -> None:
            if reports:
                self.note_progress(target.goal, best.value(target.goal), bound)

        return Stage(
            instance=self.instance,
            target=target,
            pool=self.pool,
            judged_by=self._target("loss", self.budget),
            settles=self.settings.settles,
            is_over=is_over,
            on_progress=on_progress,
        )
