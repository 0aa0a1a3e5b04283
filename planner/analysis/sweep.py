"""The recommended plan over a grid of radius, rent, demand and fairness."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from planner.analysis.trials import run_seconds
from planner.analysis.workers import open_workers
from planner.plan import Plan
from planner.scenario import Scenario
from planner.solver import UnattainableError, solve
from planner.solver.reporter import Reporter
from planner.text.formatting import number
from planner.text.language import trn

MOST_RUNS = 1000


@dataclass(frozen=True)
class Point:
    """One what-if. A radius of None is no limit; the factors multiply every rent and every need."""

    radius: float | None
    rent_factor: float
    demand_factor: float
    fairness: float

    def applied_to(self, scenario: Scenario) -> Scenario:
        changes: dict[str, Any] = {"coverage_radius_km": self.radius, "fairness": self.fairness}
        network = scenario.network
        if self.rent_factor != 1:
            changes["capacity"] = scenario.capacity.assign(rent=network.rent * self.rent_factor)
        if self.demand_factor != 1:
            changes["demand"] = scenario.demand
            changes["demand"][list(network.items)] = network.need * self.demand_factor
        return scenario.replace(**changes)


@dataclass(frozen=True)
class Run:
    """`plan` is None only where a budget cannot pay for the centers that must be open."""

    point: Point
    plan: Plan | None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self.point) | {"plan": self.plan and self.plan.to_dict()}


def grid(
    scenario: Scenario,
    radius: Sequence[float] | None = None,
    rent_factor: Sequence[float] | None = None,
    demand_factor: Sequence[float] | None = None,
    fairness: Sequence[float] | None = None,
) -> list[Point]:
    """Every combination, the last input changing fastest. One not given stays as it is."""
    axes: list[Sequence[Any]] = [
        [scenario.settings["coverage_radius_km"]] if radius is None else radius,
        [1.0] if rent_factor is None else rent_factor,
        [1.0] if demand_factor is None else demand_factor,
        [scenario.settings["fairness"]] if fairness is None else fairness,
    ]
    if (runs := math.prod(map(len, axes))) > MOST_RUNS:
        raise ValueError(
            trn(
                "That is {count} run, and the limit is {most}. Give fewer values.",
                "That is {count} runs, and the limit is {most}. Give fewer values.",
                runs,
                most=number(MOST_RUNS),
            )
        )
    return [Point(*values) for values in itertools.product(*axes)]


def sweep(
    scenario: Scenario,
    *,
    radius: Sequence[float] | None = None,
    rent_factor: Sequence[float] | None = None,
    demand_factor: Sequence[float] | None = None,
    fairness: Sequence[float] | None = None,
    budget: float | None = None,
    time_limit: float | None = None,
    start: Plan | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    on_result: Callable[[list[Run]], None] | None = None,
) -> list[Run]:
    """A run for each combination of the values given. `time_limit` is for each one.

    They run on `workers` local processes, or on the Dask `scheduler`. `on_result` gets the runs
    that have ended so far.
    """
    points = grid(scenario, radius, rent_factor, demand_factor, fairness)
    # Made here, so that a value that the tables refuse stops the sweep before any solving.
    variants = {point: point.applied_to(scenario) for point in points}
    distinct = list(dict.fromkeys(variants.values()))
    plans: dict[Scenario, Plan | None] = {}
    reporter = Reporter(on_result)

    def so_far() -> list[Run]:
        return [Run(point, plans[variants[point]]) for point in points if variants[point] in plans]

    count = 1 if len(distinct) == 1 else workers
    with open_workers(count, scheduler, run_seconds(scenario, time_limit)) as pool:
        for at, plan in pool.run(partial(_solve, budget, time_limit, start), distinct):
            plans[distinct[at]] = plan
            reporter.offer(so_far)
    return so_far()


def _solve(
    budget: float | None, time_limit: float | None, start: Plan | None, scenario: Scenario
) -> Plan | None:
    try:
        return solve(scenario, budget=budget, time_limit=time_limit, start=start, threads=1)
    except UnattainableError:
        return None
