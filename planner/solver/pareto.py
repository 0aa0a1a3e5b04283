"""The Pareto front by the epsilon-constraint method: the least cost under rising loss limits."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from planner.plan import Plan, Request
from planner.scenario import Scenario
from planner.solver.api import default_time_limit, most_lanes, new_search, solves_slowly
from planner.solver.goal_search import GoalSearch
from planner.solver.parameters import GOALS, PARETO, SIZES, Settings
from planner.solver.reporter import Reporter
from planner.solver.solution_pool import Solution
from planner.solver.tolerances import SUM_ERROR


def front_time_limit(scenario: Scenario) -> float:
    """The default seconds for a whole front."""
    is_small = most_lanes(scenario) <= SIZES.small_lanes
    if scenario.network.is_tours or is_small or solves_slowly(scenario):
        return PARETO.time_factor * default_time_limit(scenario)
    return PARETO.middling_seconds


def pareto(
    scenario: Scenario,
    *,
    points: int = 12,
    engine: str = "scip",
    time_limit: float | None = None,
    gap: float = 1e-4,
    seed: int = 0,
    start: Plan | None = None,
    threads: int = 2,
    on_front: Callable[[list[Plan]], None] | None = None,
) -> list[Plan]:
    """Find the trade-off between loss and cost, from the recommended plan to sending nothing.

    Parameters
    ----------
    scenario
        What to plan.
    points
        The most plans, at least 2.
    time_limit
        Seconds for the whole front. The default goes by the scenario's size.
    engine, gap, seed, start, threads
        As for `solve`.
    on_front
        Called with the front as it grows or improves, possibly from another thread.

    Returns
    -------
    list[Plan]
        By rising loss and falling cost, each the cheapest found within its loss. The first is the
        recommended plan. All but the last, which sends nothing, keep promises and guarantees.
        With tours and more than 2 `points`, one is the cheapest found that brings each area as much
        as the first.

    Raises
    ------
    ValueError
        `points` is below 2, `engine` is unknown, or a number is negative or not finite.
    """
    started = time.monotonic()
    if points < 2:
        raise ValueError(f"points is {points}; a front needs at least 2.")
    if time_limit is None:
        time_limit = front_time_limit(scenario)
    request = Request(engine=engine, time_limit=time_limit, gap=gap, seed=seed)
    search = new_search(
        scenario, request, threads=threads, started=started, settles=not scenario.network.is_tours
    )
    whole_clock = search.clock
    search.clock = whole_clock.share(max(PARETO.first_share, PARETO.first_points / points))
    if on_front is not None:
        search.on_change = _Sketches(search, points, on_front).offer
    search.run(start)
    search.clock, search.on_change = whole_clock, lambda: None
    return _traced(search, points, on_front)


def front_from(
    plan: Plan,
    *,
    points: int,
    time_limit: float,
    on_front: Callable[[list[Plan]], None] | None = None,
) -> list[Plan]:
    """`pareto` where `plan` is the recommended plan already: all the time goes to the others.

    The first of the result is a copy of `plan`, or a plan that turned up and does better.
    """
    request = replace(plan.request, time_limit=time_limit)
    search = new_search(plan.scenario, request, threads=Settings.threads, started=time.monotonic())
    whole_clock = search.clock
    search.clock = whole_clock.share(0)
    search.run(plan)  # with no time, this only takes in the plan and the guarantees that it keeps
    search.clock = whole_clock
    search.loss_bound = max(search.loss_bound, plan.loss_bound)
    return _traced(search, points, on_front)


def _traced(
    search: GoalSearch[Any], points: int, on_front: Callable[[list[Plan]], None] | None
) -> list[Plan]:
    """The front, from a search that holds its first point."""
    front = _Front(search, points, on_front)
    front.sketch()
    front.report()
    if points > 2:
        front.anchor = search.front_anchor(search.clock)
    with ThreadPoolExecutor(search.settings.threads) as executor:
        try:
            list(executor.map(lambda _: front.add_points(), range(search.settings.threads)))
        finally:
            search.clock.stop()
    return front.plans()


class _Sketches:
    """Reports a rough front now and then, while the recommended plan is still being looked for."""

    def __init__(
        self, search: GoalSearch[Any], points: int, on_front: Callable[[list[Plan]], None]
    ) -> None:
        self._front, self._reporter = partial(_Front, search, points, None), Reporter(on_front)
        self._search, self._shown, self._lock = search, None, threading.Lock()

    def offer(self) -> None:
        answer = self._search.answer
        if answer is self._shown or not self._lock.acquire(blocking=False):
            return
        try:
            if self._reporter.is_due(PARETO.sketch_pause_seconds * (self._shown is not None)):
                self._shown, front = answer, self._front()
                if front.sketch():
                    self._reporter.report(front.plans)
        finally:
            self._lock.release()


class _Front:
    """A sketch's points are refined first. Then the box method adds any that are missing.

    In that method each new loss limit halves the largest box between two neighbours.
    """

    def __init__(
        self,
        search: GoalSearch[Any],
        points: int,
        on_front: Callable[[list[Plan]], None] | None,
    ) -> None:
        self.search, self.points, self.on_front = search, points, on_front
        self.nothing = search.nothing()
        self.anchor: Callable[[], Solution | None] = lambda: None
        self.cost_bounds: dict[float, float] = {}  # by loss limit
        self.seconds: dict[float, float] = {}  # by loss limit
        self.pending: set[float] = set()  # the limits being solved
        self.rough: list[float] = []  # the limits of the sketch that are still to be solved
        self._lock = threading.Lock()

    def sketch(self) -> bool:
        """Choose rough points at even steps along the curve, if the search can sketch one."""
        search, inner = self.search, self.points - 2
        if not inner or not search.sketch(PARETO.sketch_budgets_per_point * self.points):
            return False
        first, nothing = search.answer, self.nothing
        between = [
            known
            for known in search.pool.solutions
            if known.shortfall <= first.shortfall
            and search.loss_limit < known.loss < nothing.loss
            and nothing.cost < known.cost < first.cost
        ]
        if not between:
            return False
        curve = [first, *sorted(between, key=lambda known: known.loss), nothing]
        costs, losses = np.array([(known.cost, known.loss) for known in curve]).T
        axes = [costs, np.log(losses + self._log_offset())]
        steps = np.hypot(*(np.diff(axis) / np.ptp(axis) for axis in axes))
        along = steps.cumsum()[:-1]
        has_floors = search.scenario.network.floor.any()
        # With guarantees no plan lies between the cheapest fair one and sending nothing.
        end = along[-1] if has_floors else steps.sum() * inner / (inner + 1)
        chosen = {int(abs(along - at).argmin()) for at in np.linspace(0, end, inner + 1)[1:]}
        self.rough = [curve[1 + at].loss for at in sorted(chosen)]
        self.cost_bounds |= dict.fromkeys(self.rough, 0.0)
        return True

    def solutions(self) -> dict[Solution, float]:
        """The distinct points so far, each with the largest loss limit that it answers."""
        search, first = self.search, self.search.answer
        found = {first: search.loss_limit}
        for limit in sorted(self.cost_bounds):
            if limit > search.loss_limit:
                found[search.pool.best("cost", limit)] = limit
        found = {
            point: limit
            for point, limit in found.items()
            if point is first or point.cost > self.nothing.cost
        }
        found = self._with_anchor(found, first)
        most_loss = max(point.loss for point in found)
        if first.cost > self.nothing.cost and self.nothing.loss > most_loss:
            found[self.nothing] = self.nothing.loss
        return found

    def _with_anchor(self, found: dict[Solution, float], first: Solution) -> dict[Solution, float]:
        """The anchor takes the place of any point that would break the front's order."""
        anchor, nothing = self.anchor(), self.nothing
        if not (anchor and nothing.cost < anchor.cost < first.cost and anchor.loss < nothing.loss):
            return found
        others = [
            point
            for point in found
            if point is not first and not (point.dominates(anchor) or anchor.dominates(point))
        ]
        fixed = (first, anchor, nothing)
        points = [first, anchor, *others[: self.points - len(fixed)]]
        return {
            point: found.get(point, point.loss)
            for point in sorted(points, key=lambda point: point.loss)
        }

    def plans(self) -> list[Plan]:
        search = self.search
        plans: list[Plan] = []
        for point, limit in self.solutions().items():
            if not plans:
                plans.append(search.plan(point, search.request, search.cost_bound))
                continue
            # A bound under a looser limit holds under a tighter one too.
            bounds = [bound for looser, bound in self.cost_bounds.items() if looser >= point.loss]
            request = replace(search.request, max_loss=limit * (1 + SUM_ERROR))
            plan = search.plan(point, request, max([search.least_cost(limit), *bounds]))
            plans.append(replace(plan, history=(), seconds=self.seconds.get(limit, 0.0)))
        return plans

    def report(self) -> None:
        if self.on_front is not None:
            self.on_front(self.plans())

    def add_points(self) -> None:
        """Solve one loss limit after another, on this thread, until the front is full."""
        search = self.search
        gap = max(search.settings.gap, PARETO.least_gap)
        settings = replace(
            search.settings, threads=1, patience=GOALS.quick_patience, gap=gap, settles=False
        )
        solve_point = search.point_solver(settings)
        while search.clock.left:
            with self._lock:
                adding = self.pending - self.cost_bounds.keys()
                missing = self.points - len(self.solutions()) - len(adding)
                may_try = len(self.cost_bounds) < PARETO.tries_per_point * self.points
                to_do = max(0, missing) + len(self.rough)
                if self.rough:
                    limit: float | None = self.rough.pop(0)
                else:
                    limit = self._next_limit() if missing > 0 and may_try else None
                if limit is None:
                    return
                self.pending.add(limit)
            share = min(PARETO.most_point_share, search.settings.threads / (to_do + 1))
            clock = search.clock.share(share)
            bound = solve_point(limit, clock)
            with self._lock:
                self.pending.remove(limit)
                self.cost_bounds[limit], self.seconds[limit] = bound, clock.elapsed
                self.report()

    def _next_limit(self) -> float | None:
        """The middle of the largest box, with loss on a log scale that starts near its least."""
        found = self.solutions()
        least, worst = self.search.answer.loss, self.nothing.loss
        if worst <= least:
            return None
        offset, boxes = self._log_offset(), []
        for (left, explored), (right, _) in pairwise(found.items()):
            inside = sorted(limit for limit in self.pending if explored < limit < right.loss)
            # Where halving keeps finding the same plan, one try at the far end settles the box.
            repeats = sum(left.loss <= limit <= explored for limit in self.cost_bounds) > 1
            for low, high in pairwise([explored, *inside, right.loss]):
                if high - low > 2 * PARETO.resolution * high and not (repeats and inside):
                    height = (left.cost - right.cost) / (len(inside) + 1)
                    middle = math.sqrt((low + offset) * (high + offset)) - offset
                    limit = high * (1 - PARETO.resolution) if repeats else middle
                    boxes.append((height * math.log((high + offset) / (low + offset)), limit))
        return max(boxes)[1] if boxes else None

    def _log_offset(self) -> float:
        least, worst = self.search.answer.loss, self.nothing.loss
        origin = max(least, PARETO.least_log_origin * worst)
        return min(origin, PARETO.most_log_origin * (worst - least)) - least
