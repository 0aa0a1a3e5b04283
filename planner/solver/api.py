"""The solver's entry points: `solve`, and a quick variant for the analyses."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from planner.plan import Plan, Request
from planner.scenario import Scenario
from planner.solver.backends.engines import ENGINES
from planner.solver.clock import Clock
from planner.solver.compilation import compile_tours
from planner.solver.direct.search.lexicographic import DirectSearch
from planner.solver.goal_search import GoalSearch
from planner.solver.parameters import GOALS, REPORTS, SIZES, Settings
from planner.solver.reporter import Reporter
from planner.solver.solution_pool import Solution
from planner.solver.tolerances import FEASIBILITY, SUM_ERROR
from planner.solver.tours.parameters import ANNEALING
from planner.text.formatting import alternatives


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
    settle: bool = False,
    on_plan: Callable[[Plan], None] | None = None,
) -> Plan:
    """Find the least loss, then the cheapest plan within the scenario's `loss_tolerance` of it.

    The search ends at `gap`, at `time_limit`, or when nothing improves. It logs its stages at
    level INFO, under the logger "planner.solver".

    Parameters
    ----------
    scenario
        What to plan.
    max_loss
        Find the cheapest plan within this loss instead.
    budget
        Find the least loss within this cost instead.
    radius
        Replaces the scenario's `coverage_radius_km`; `math.inf` lifts it.
    fairness
        Replaces the scenario's `fairness`, from 0 to 1.
    engine
        The mixed-integer solver for direct plans, "scip" or "cp-sat".
    time_limit
        Seconds for the whole solve. The default goes by the scenario's size. The first solve of
        tours on a computer also compiles their search, which is not counted.
    gap
        Stop once each goal is proven within this share of its best.
    seed
        Seeds the search's random choices.
    start
        A plan to start from, which may be for any similar scenario.
    threads
        With 1, a solve that ends within half its time limit repeats exactly.
    settle
        Stop sooner, once the gains are too small for a reader to notice. The dashboard does.
    on_plan
        Called with better plans as they are found, possibly from another thread.

    Returns
    -------
    Plan
        The best plan found, audited, with its proven bounds.

    Raises
    ------
    UnattainableError
        No plan keeps `max_loss` or `budget`.
    ScenarioError
        `radius` or `fairness` is out of range.
    ValueError
        `engine` is unknown, or another number is negative or not finite.
    """
    started = time.monotonic()
    scenario = with_settings(scenario, radius, fairness)
    request = Request(
        max_loss=max_loss, budget=budget, engine=engine, time_limit=time_limit, gap=gap, seed=seed
    )
    search = new_search(scenario, request, threads=threads, started=started, settles=settle)
    if on_plan is not None:
        search.on_change = _PlanUpdates(search, Reporter(on_plan)).offer
    search.run(start)
    return search.plan(search.answer, search.request, search.cost_bound)


def least_loss_plan(
    scenario: Scenario,
    *,
    budget: float | None = None,
    time_limit: float | None = None,
    gap: float = 1e-3,
    seed: int = 0,
    start: Plan | None = None,
) -> Plan:
    """`solve` without the cost goal, on one thread and with little patience: for many re-solves."""
    request = Request(budget=budget, time_limit=time_limit, gap=gap, seed=seed)
    search = new_search(
        scenario, request, threads=1, started=time.monotonic(), patience=GOALS.quick_patience
    )
    search.run(start, with_cost=False)
    return search.plan(search.least_loss, search.request, 0.0)


def cheapest_alike(plan: Plan, time_limit: float | None = None) -> Plan:
    """The cheapest plan found that brings each area as much as `plan`, however late."""
    scenario, request = plan.scenario, replace(plan.request, budget=None, time_limit=time_limit)
    search = new_search(scenario, request, threads=Settings.threads, started=time.monotonic())
    found = search.cheapest_alike(plan, search.clock)
    request = replace(search.request, max_loss=found.loss * (1 + SUM_ERROR))
    cheapest = search.plan(found, request, search.least_cost(found.loss))
    delivers_as_much = (cheapest.flows.delivered >= plan.flows.delivered * (1 - FEASIBILITY)).all()
    return cheapest if delivers_as_much and cheapest.cost < plan.cost else plan


def default_time_limit(scenario: Scenario) -> float:
    """Seconds for a whole solve, by the scenario's size. Most end well before."""
    network = scenario.network
    if network.is_tours:
        return next(time for most, time in ANNEALING.time_limits if len(network.areas) <= most)
    return next(seconds for most, seconds in SIZES.time_limits if most_lanes(scenario) <= most)


def solves_slowly(scenario: Scenario) -> bool:
    """Whether a direct solve takes longer than the shortest default limit."""
    return most_lanes(scenario) > SIZES.time_limits[0][0]


def most_lanes(scenario: Scenario) -> int:
    network = scenario.network
    centers = len(network.centers) + network.legs.bypass
    return len(network.reserves) * centers * len(network.areas) * len(network.vehicles)


def with_settings(scenario: Scenario, radius: float | None, fairness: float | None) -> Scenario:
    """The scenario with whichever of the two settings is given."""
    changes: dict[str, float | None] = {}
    if radius is not None:
        changes["coverage_radius_km"] = None if radius == math.inf else radius
    if fairness is not None:
        changes["fairness"] = fairness
    return scenario.replace(**changes) if changes else scenario


def new_search(
    scenario: Scenario,
    request: Request,
    *,
    threads: int,
    started: float,
    patience: int = Settings.patience,
    settles: bool = False,
) -> GoalSearch[Any]:
    """A search for a checked `request`, whose time counts from `started`, less any compiling."""
    _check(request)
    if scenario.network.is_tours:
        loading = time.monotonic()
        compile_tours()
        started += time.monotonic() - loading
    seconds = default_time_limit(scenario) if request.time_limit is None else request.time_limit
    clock = Clock(seconds, held_until=started + GOALS.repeatable_share * seconds * (threads <= 1))
    clock.started, clock.deadline = started, started + seconds
    settings = Settings(
        engine=request.engine,
        seed=request.seed,
        threads=max(1, threads),
        gap=request.gap,
        patience=patience,
        settles=settles,
    )
    request = replace(request, time_limit=seconds)
    if not scenario.network.is_tours:
        return DirectSearch(scenario, request, settings, clock)
    from planner.solver.tours.search import TourSearch  # direct plans need not wait for numba

    return TourSearch(scenario, request, settings, clock)


def _check(request: Request) -> None:
    if request.engine not in ENGINES:
        raise ValueError(f'engine is "{request.engine}"; use {alternatives(ENGINES)}.')
    for name in ("max_loss", "budget", "time_limit", "gap", "seed"):
        value = getattr(request, name)
        if value is not None and not 0 <= value < math.inf:
            raise ValueError(f"{name} is {value}; use a finite number of 0 or more.")


class _PlanUpdates:
    """Decides which changes of a search are worth a report."""

    def __init__(self, search: GoalSearch[Any], reporter: Reporter[Plan]) -> None:
        self._search, self._reporter = search, reporter
        self._shown: tuple[Solution, float, float] | None = None
        self._lock = threading.Lock()

    def offer(self) -> None:
        search, reporter = self._search, self._reporter
        if not self._lock.acquire(blocking=False):
            return
        try:
            state = answer, _, cost_bound = search.answer, search.loss_bound, search.cost_bound
            if self._shown is None or self._shown[0] is not answer:
                is_due = answer.size < REPORTS.cheap_size or reporter.is_due()
            else:
                is_due = state != self._shown and reporter.is_due(REPORTS.bound_pause_seconds)
            if is_due and answer.within("cost", search.loss_limit):
                reporter.report(lambda: search.plan(answer, search.request, cost_bound))
                self._shown = state
        finally:
            self._lock.release()
