"""Lexicographic goal programming for tours, by rounds of annealing on each thread."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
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
from planner.solver.tours.loads import best_loads
from planner.solver.tours.parameters import ANNEALING, LIMITS
from planner.solver.tours.routing import Routing, TourSolution

_log = logging.getLogger(__name__)


class TourSearch(GoalSearch[TourSolution]):
    def __init__(
        self, scenario: Scenario, request: Request, settings: Settings, clock: Clock
    ) -> None:
        super().__init__(scenario, request, settings, clock)
        self.instance = instance = TourInstance.of(scenario.network)
        self._floor = instance.floor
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
        self._minimise(
            self._target("loss", self.budget),
            self.clock.share(ANNEALING.loss_share if with_cost else 1),
            polishes=is_quick and start is not None,
            most_rounds=1 if is_quick else math.inf,
        )
        least = self.least_loss
        if max_loss is not None and not least.within("cost", max_loss):
            proven = relative_gap(least.loss, self.loss_bound) <= self.settings.gap
            raise loss_too_low(self.request, least=least.loss, bound=self.loss_bound, proven=proven)
        if with_cost:
            # The loss tolerance leaves room for little more than tidying up.
            tidies = max_loss is None
            self._minimise(
                self._cost_target(self.loss_limit),
                self.clock,
                polishes=tidies,
                most_rounds=2 if tidies else math.inf,
            )

    def nothing(self) -> TourSolution:
        return self._submit(self._chains[0], self._empty)

    def point_solver(self, settings: Settings) -> PointSolver:
        chain = self._new_chain()

        def solve_point(loss_limit: float, clock: Clock) -> float:
            self._minimise(self._cost_target(loss_limit), clock, chains=[chain], most_rounds=3)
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
        self._minimise(target, clock, own_pool=alike)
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
        return Target(goal, limit, floor=self._floor, most=self.instance.most)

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
        """Get as near to every guarantee as can be, then hold later goals to what was reached."""
        if self.fairness_proven:
            return
        self._minimise(
            replace(self._target("shortfall", self.budget), most=self._floor),
            self.clock.share(ANNEALING.fairness_share),
            most_rounds=1 if is_quick else math.inf,
        )
        fairest, known = self.pool.best("shortfall", self.budget), self.pool.solutions
        self.fairness_proven = fairest.shortfall == 0 or not self.instance.can_deliver
        self._floor, self.pool = np.minimum(self._floor, fairest.delivered), Pool()
        for solution in known:
            self._submit(self._chains[0], solution.routing)
        self._submit(self._chains[0], fairest.routing, fills=self.instance.can_deliver)

    def _minimise(
        self,
        target: Target,
        clock: Clock,
        *,
        chains: list[Chain] | None = None,
        own_pool: Pool[TourSolution] | None = None,
        polishes: bool = False,
        most_rounds: float = math.inf,
    ) -> None:
        """Ever longer rounds from the best solution, until one gains nothing or time is up.

        `own_pool` takes the solutions in place of the search's, judged by the target's floors.
        """
        stage = _Stage(self, target, own_pool, reports=chains is None and own_pool is None)
        chains, areas = chains or self._chains, self.instance.area_count
        steps: float = np.clip(
            ANNEALING.first_steps_per_area * areas,
            ANNEALING.least_first_steps,
            ANNEALING.most_first_steps,
        )
        settling_steps = ANNEALING.settling_steps * max(areas, ANNEALING.least_settling_areas) ** 2
        taken, rounds, seconds_per_step = 0, 0, 0.0
        heat = ANNEALING.polishing_heat if polishes else ANNEALING.first_heat
        stage.note_progress()
        while rounds < most_rounds and clock.left and not stage.is_over():
            start, round_clock = stage.incumbent, clock.share(1)
            # A round that would leave no time for the next one takes all that there is.
            is_last = (1 + ANNEALING.growth) * steps * seconds_per_step > clock.left
            length = math.inf if is_last and rounds + 1 < most_rounds else steps
            done = stage.run_round(chains, start, steps=length, heat=heat, clock=round_clock)
            rounds, taken = rounds + 1, taken + done
            seconds_per_step, steps = round_clock.elapsed / done, steps * ANNEALING.growth
            best = stage.incumbent
            _log.info(
                "%s: annealing, %d steps; shortfall %.6g, loss %.10g, cost %.10g",
                *(target.goal, done, best.shortfall, best.loss, best.cost),
            )
            least_gain = min(ANNEALING.least_gain, self.settings.gap)
            gain = relative_gap(start.value(target.goal), best.value(target.goal))
            if length == math.inf or (gain <= least_gain and taken >= settling_steps):
                break


class _Stage:
    """One target's incumbent, and what becomes of the solutions that the chains hand in."""

    def __init__(
        self, search: TourSearch, target: Target, own_pool: Pool[TourSolution] | None, reports: bool
    ) -> None:
        self.search, self.target, self.own_pool, self.reports = search, target, own_pool, reports

    @property
    def incumbent(self) -> TourSolution:
        return (self.own_pool or self.search.pool).best(self.target.goal, self.target.limit)

    @property
    def bound(self) -> float:
        if self.target.goal == "cost":
            return self.search.least_cost(self.target.limit)
        return self.search.loss_bound if self.target.goal == "loss" else 0.0

    def is_over(self) -> bool:
        search, goal, best = self.search, self.target.goal, self.incumbent
        max_loss = search.request.max_loss
        if goal == "loss" and max_loss is not None and best.within("cost", max_loss):
            return True
        is_proven = relative_gap(best.value(goal), self.bound) <= search.settings.gap
        return is_proven or not search.instance.can_deliver

    def note_progress(self) -> None:
        if self.reports:
            goal = self.target.goal
            self.search.note_progress(goal, self.incumbent.value(goal), self.bound)

    def run_round(
        self, chains: list[Chain], start: TourSolution, *, steps: float, heat: float, clock: Clock
    ) -> int:
        def anneal(chain: Chain) -> int:
            def on_best(routing: Routing) -> None:
                self._submit(chain, routing)

            own_clock = clock.share(1 - ANNEALING.loading_share)
            return chain.anneal(
                start, self.target, steps=steps, heat=heat, clock=own_clock, on_best=on_best
            )

        with ThreadPoolExecutor(len(chains)) as executor:
            try:
                done = max(executor.map(anneal, chains))
            except BaseException:  # such as Ctrl-C, which the other threads do not see
                clock.stop()
                raise
        self._reload(chains[0], clock)
        return done

    def _submit(self, chain: Chain, routing: Routing, *, fills: bool = False) -> None:
        if self.own_pool is None:
            self.search._submit(chain, routing, fills=fills)
        else:
            self.own_pool.offer(chain.settle(routing, self.target, fills=fills))
        self.note_progress()

    def _reload(self, chain: Chain, clock: Clock) -> None:
        """Solve for the incumbent's loads, unless each area gets all it may in one visit."""
        best, instance = self.incumbent, self.search.instance
        visits = len(best.routing.visits)
        is_plain = (best.delivered >= self.target.most).all() and visits == instance.area_count
        if visits and not is_plain:
            routing = best_loads(instance, best.routing, self.target, clock)
            if routing is not None:
                self._submit(chain, routing)
                self._submit(chain, routing, fills=True)
