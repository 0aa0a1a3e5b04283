"""The recommended plan."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable

from planner.plan import Plan, Request
from planner.scenario import Scenario
from planner.solver.backends.engines import ENGINES
from planner.solver.clock import Clock
from planner.solver.direct.model.objective import Aim
from planner.solver.direct.search.lexicographic import Search
from planner.solver.direct.search.solution_pool import Solution
from planner.solver.direct.search.stage import Settings


def default_time_limit(scenario: Scenario) -> float:
    """Seconds for a whole solve, by the scenario's size. Most end well before."""
    network = scenario.network
    lanes = network.legs.km("reserve", "center").size * len(network.areas) * len(network.vehicles)
    return 20.0 if lanes <= 50_000 else 45.0 if lanes <= 1_000_000 else 300.0


def solve(
    scenario: Scenario,
    *,
    max_loss: float | None = None,
    budget: float | None = None,
    radius: float | None = None,
    fairness: float | None = None,
    engine: str = "scip",
    time_limit: float | None = None,
    gap: float = 1e-4,
    seed: int = 0,
    start: Plan | None = None,
    threads: int = 2,
    on_plan: Callable[[Plan], None] | None = None,
) -> Plan:
    """The least loss, then the cheapest plan within the scenario's `loss_tolerance` of it.

    With `max_loss`, the cheapest plan within that loss; with `budget`, the least loss within that
    cost. `UnattainableError` says when there is none. `radius` and `fairness` replace the
    scenario's settings. The search ends at `gap`, after `time_limit` seconds, or when nothing
    improves. `start` may be a plan for any similar scenario. `on_plan` gets better plans as they
    are found. With `threads=1`, a solve that ends before its time limit repeats exactly.
    """
    started = time.monotonic()
    scenario = with_settings(scenario, radius, fairness)
    request = checked_request(scenario, max_loss, budget, engine, time_limit, gap, seed)
    search = new_search(scenario, request, threads, started)
    if on_plan is not None:
        search.on_change = _Reporter(search, on_plan).report
    search.begin(start)
    search.share_fairly()
    search.minimise_loss()
    search.minimise_cost()
    return search.plan(search.answer, request, search.cost_bound)


def least_loss_plan(
    scenario: Scenario,
    *,
    budget: float | None = None,
    time_limit: float | None = None,
    gap: float = 1e-3,
    seed: int = 0,
    start: Plan | None = None,
) -> Plan:
    """The loss goal alone, on one thread and with little patience: for many quick re-solves."""
    request = checked_request(scenario, None, budget, "scip", time_limit, gap, seed)
    search = new_search(scenario, request, 1, time.monotonic(), patience=2)
    search.begin(start)
    search.share_fairly()
    search.minimise_loss_alone()
    return search.plan(search.least_loss, request, 0.0)


def with_settings(scenario: Scenario, radius: float | None, fairness: float | None) -> Scenario:
    changes: dict[str, float | None] = {}
    if radius is not None:
        changes["coverage_radius_km"] = None if radius == math.inf else radius
    if fairness is not None:
        changes["fairness"] = fairness
    return scenario.replace(**changes) if changes else scenario


def checked_request(
    scenario: Scenario,
    max_loss: float | None,
    budget: float | None,
    engine: str,
    time_limit: float | None,
    gap: float,
    seed: int,
) -> Request:
    if engine not in ENGINES:
        raise ValueError(f'engine is "{engine}"; use {" or ".join(ENGINES)}.')
    numbers = {
        "max_loss": max_loss,
        "budget": budget,
        "time_limit": time_limit,
        "gap": gap,
        "seed": seed,
    }
    for name, number in numbers.items():
        if number is not None and not 0 <= number < math.inf:
            raise ValueError(f"{name} is {number}; use a finite number of 0 or more.")
    if time_limit is None:
        time_limit = default_time_limit(scenario)
    return Request(max_loss, budget, engine, time_limit, gap, seed)


def new_search(
    scenario: Scenario, request: Request, threads: int, started: float, patience: int = 12
) -> Search:
    clock = Clock((request.time_limit or 0.0) - (time.monotonic() - started))
    clock.started = started
    settings = Settings(request.engine, request.seed, max(1, threads), request.gap, patience)
    return Search(scenario, request, settings, clock)


class _Reporter:
    """Hands on each better plan, but spends at most a tenth of the time on doing so."""

    def __init__(self, search: Search, on_plan: Callable[[Plan], None]) -> None:
        self.search, self.on_plan = search, on_plan
        self._shown: tuple[Solution, float, float] | None = None
        self._quiet_until = 0.0
        self._lock = threading.Lock()

    def report(self) -> None:
        search, began = self.search, time.monotonic()
        if not self._lock.acquire(blocking=False):
            return
        try:
            state = answer, _, cost_bound = search.answer, search.loss_bound, search.cost_bound
            is_new = self._shown is None or self._shown[0] is not answer
            due = is_new or (state != self._shown and began > self._quiet_until + 0.5)
            if (
                due
                and answer.within(Aim("cost", search.loss_limit))
                and (began >= self._quiet_until or (is_new and len(answer.shipments) < 1000))
            ):
                self.on_plan(search.plan(answer, search.request, cost_bound))
                self._shown = state
                self._quiet_until = began + 10 * (time.monotonic() - began)
        finally:
            self._lock.release()
