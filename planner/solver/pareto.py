"""The Pareto front, from the recommended plan down to doing nothing."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

from planner.plan import Plan
from planner.scenario import Scenario
from planner.solver.api import checked_request, default_time_limit, new_search
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Aim
from planner.solver.direct.search.lexicographic import Search
from planner.solver.direct.search.schedule import run_stage
from planner.solver.direct.search.solution_pool import Solution
from planner.solver.direct.search.stage import Stage

_TIE_BREAK_LANES = 60
_RESOLUTION = 1e-5  # losses closer than this share are one point


def front_time_limit(scenario: Scenario) -> float:
    """The default seconds for a whole front."""
    return 3 * default_time_limit(scenario)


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
    """At most `points` plans by rising loss and falling cost. The first is the recommended one.

    Each is the cheapest plan found within its loss. All but the last, which sends nothing, keep
    the fairness guarantees. `time_limit` is for the whole front. `on_front` gets it as it grows.
    """
    started = time.monotonic()
    if points < 2:
        raise ValueError(f"points is {points}; a front needs at least 2.")
    if time_limit is None:
        time_limit = front_time_limit(scenario)
    request = checked_request(scenario, None, None, engine, time_limit, gap, seed)
    search = new_search(scenario, request, threads, started)
    whole_clock = search.clock
    search.clock = whole_clock.share(max(0.35, 2 / points))
    search.begin(start)
    search.share_fairly()
    search.minimise_loss()
    search.minimise_cost()
    search.clock = whole_clock
    front = _Front(search, points, on_front)
    front.report()
    with ThreadPoolExecutor(search.settings.threads) as pool:
        try:
            list(pool.map(lambda _: front.fill(), range(search.settings.threads)))
        finally:
            whole_clock.stop()
    return front.plans()


class _Front:
    """Each new loss limit halves the largest box between two neighbouring points."""

    def __init__(
        self, search: Search, points: int, on_front: Callable[[list[Plan]], None] | None
    ) -> None:
        self.search, self.points, self.on_front = search, points, on_front
        self.nothing = search.archive.add(Shipments.none(search.scenario.network))
        self.cost_bounds: dict[float, float] = {}  # by loss limit
        self.seconds: dict[float, float] = {}
        self.pending: set[float] = set()
        self._lock = threading.Lock()

    def solutions(self) -> dict[Solution, float]:
        """The distinct points so far, each with the largest loss limit that it answers."""
        search, first = self.search, self.search.answer
        found = {first: search.loss_limit}
        for limit in sorted(self.cost_bounds):
            if limit > search.loss_limit:
                found[search.archive.best(Aim("cost", limit))] = limit
        found = {
            point: limit
            for point, limit in found.items()
            if point is first or point.cost > self.nothing.cost
        }
        if first.cost > self.nothing.cost and self.nothing.loss > max(
            point.loss for point in found
        ):
            found[self.nothing] = self.nothing.loss
        return found

    def plans(self) -> list[Plan]:
        search = self.search
        plans: list[Plan] = []
        for point, limit in self.solutions().items():
            if not plans:
                plans.append(search.plan(point, search.request, search.cost_bound))
                continue
            # A bound under a looser limit holds under a tighter one too.
            bounds = [bound for looser, bound in self.cost_bounds.items() if looser >= point.loss]
            request = replace(search.request, max_loss=limit * (1 + 1e-12))
            plan = search.plan(point, request, max([self.nothing.cost, *bounds]))
            plans.append(replace(plan, history=(), seconds=self.seconds.get(limit, 0.0)))
        return plans

    def report(self) -> None:
        if self.on_front is not None:
            self.on_front(self.plans())

    def fill(self) -> None:
        search, warm = self.search, self.search.warm
        settings = replace(
            search.settings, threads=1, patience=2, gap=max(search.settings.gap, 1e-4)
        )
        while search.clock.left:
            with self._lock:
                missing = self.points - len(self.solutions()) - len(self.pending)
                limit = (
                    self._next_limit()
                    if missing > 0 and len(self.cost_bounds) < 4 * self.points
                    else None
                )
                if limit is None:
                    return
                self.pending.add(limit)
            clock = search.clock.share(min(0.7, search.settings.threads / (missing + 1)))
            stage = Stage(
                search.archive, Aim.of(search.problem, "cost", limit), settings, clock, warm
            )
            run_stage(stage)
            warm = stage.relaxation
            if search.problem.lane_count <= _TIE_BREAK_LANES:
                run_stage(
                    Stage(
                        search.archive, Aim.of(search.problem, "loss", stage.value), settings, clock
                    )
                )
            with self._lock:
                self.pending.remove(limit)
                self.cost_bounds[limit], self.seconds[limit] = stage.bound, clock.elapsed
                self.report()

    def _next_limit(self) -> float | None:
        """Loss is on a log scale, shifted so that a narrow range still opens up near its least."""
        found = self.solutions()
        least, worst = self.search.answer.loss, self.nothing.loss
        if worst <= least:
            return None
        offset = min(max(least, 1e-4 * worst), 0.01 * (worst - least)) - least
        boxes = []
        for (left, explored), (right, _) in pairwise(found.items()):
            inside = sorted(limit for limit in self.pending if explored < limit < right.loss)
            # Where halving keeps finding the same plan, one try at the far end settles the box.
            barren = sum(left.loss <= limit <= explored for limit in self.cost_bounds) > 1
            for low, high in pairwise([explored, *inside, right.loss]):
                if high - low > 2 * _RESOLUTION * high and not (barren and inside):
                    height = (left.cost - right.cost) / (len(inside) + 1)
                    middle = math.sqrt((low + offset) * (high + offset)) - offset
                    limit = high * (1 - _RESOLUTION) if barren else middle
                    boxes.append((height * math.log((high + offset) / (low + offset)), limit))
        return max(boxes)[1] if boxes else None
