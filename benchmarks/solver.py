"""The solver against its targets and against the model as printed.

    python -m benchmarks.solver [SECTION ...] [--seeds 7,8]

Prints the tables of docs/performance.md. All but Wenzhou's cases come from ../shared.
"""

from __future__ import annotations

import argparse
import resource
import runpy
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import planner
from benchmarks.printed_model import SOLVERS, PrintedRun, printed_matrix, solve_as_printed
from planner import Plan, Scenario
from planner.importing.examples import load_example
from planner.jobs import JobQueue
from planner.solver.clock import Clock
from planner.solver.direct.bounds.column_generation import generate_columns
from planner.solver.direct.bounds.restricted_master import RestrictedMaster
from planner.solver.direct.heuristics.kernel_search import lanes_that_could_improve
from planner.solver.direct.model.formulation import Formulation
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective

SHARED = Path(__file__).parent.parent.parent / "shared"
SHORTAGES = ("stock", "fleet", "none")
PRINTED_SECONDS = 60
BUDGET_SHARE = 0.6
Rows = Iterator[tuple[object, ...]]


@dataclass(frozen=True)
class Run:
    plan: Plan
    first_plan_seconds: float
    peak_mb: float

    def seconds_to(self, loss: float) -> float:
        found = (step for step in self.plan.history if step.goal == "loss" and step.value <= loss)
        return min((step.seconds for step in found), default=float("inf"))

    def seconds_to_gap(self, gap: float) -> float:
        """When a plan was both found and proven that close."""
        steps = (step for step in self.plan.history if step.goal == "loss" and step.gap <= gap)
        return min((step.seconds for step in steps), default=float("inf"))

    def loss_at(self, seconds: float) -> float:
        steps = (step for step in self.plan.history if step.goal == "loss")
        worst = self.plan.scenario.network.worst_loss
        return min((step.value for step in steps if step.seconds <= seconds), default=worst)


def _solve_and_measure(scenario: Scenario, **options: Any) -> tuple[Plan, float, float]:
    moments: list[float] = []
    plan = planner.solve(scenario, on_plan=lambda found: moments.append(found.seconds), **options)
    return plan, min(moments, default=plan.seconds), resource.getrusage(0).ru_maxrss / 1024


def measure(scenario: Scenario, **options: Any) -> Run:
    """One solve in a fresh worker, as the commands run it."""
    with closing(JobQueue(slots=1, background=False)) as queue:
        job = queue.submit(_importable("_solve_and_measure"), scenario, deadline=900, **options)
        job.wait()
    if job.error:
        raise job.error
    return Run(*job.latest)


def _importable(name: str) -> Callable[..., Any]:
    import benchmarks.solver  # a worker cannot import this file as __main__

    return getattr(benchmarks.solver, name)


def generated(script: str, function: str, *arguments: object, **options: object) -> Scenario:
    with tempfile.TemporaryDirectory() as folder:
        runpy.run_path(str(SHARED / script))[function](*arguments, Path(folder), **options)
        return planner.load(folder)


def synthetic(size: str, seeds: Iterable[int]) -> Iterator[Scenario]:
    for seed in seeds:
        for shortage in SHORTAGES:
            yield generated("make_scenario.py", "write", size, shortage, seed)


def small(seeds: list[int]) -> Rows:
    yield "Case", "Time", "Result"
    wenzhou = load_example("wenzhou")
    plan = measure(wenzhou).plan
    yield (
        "Wenzhou, recommended",
        secs(plan.seconds),
        f"loss {plan.loss:,.0f}, cost {plan.cost:,.0f}, {plan.status}",
    )
    started, front = time.monotonic(), planner.pareto(wenzhou)
    worst_gap = max(point.cost_gap for point in front)
    yield (
        "Wenzhou, front",
        secs(time.monotonic() - started),
        f"{len(front)} points, cost gaps up to {worst_gap:.2%}",
    )
    if not SHARED.exists():
        return
    for limit in (3, None):
        plan = measure(madagascar(), time_limit=limit).plan
        loss, cost = plan.loss / 88_409_169 - 1, plan.cost / 25_637.2 - 1
        above = f"loss {loss:+.3%} and cost {cost:+.2%} from the optima"
        yield f"Madagascar, {'3 s' if limit else 'default'} limit", secs(plan.seconds), above
    errors, times = [], []
    for line in (SHARED / "orlib" / "optima.txt").read_text().splitlines():
        name, optimum = line.split()
        scenario = generated("orlib/to_scenario.py", "convert", SHARED / "orlib" / f"{name}.txt")
        plan = measure(scenario, max_loss=1, gap=1e-7).plan
        errors.append(abs(plan.cost / float(optimum) - 1) if plan.status == "optimal" else 1.0)
        times.append(plan.seconds)
    proven = sum(error <= 1e-6 for error in errors)
    matched = f"{proven} of {len(errors)} optima proven, off by at most {max(errors):.0e}"
    yield "OR-Library, slowest", secs(max(times)), matched


def by_size(
    size: str, target_gap: float, time_limit: float | None = None
) -> Callable[[list[int]], Rows]:
    def section(seeds: list[int]) -> Rows:
        yield (
            "Case",
            "First plan",
            f"Loss proven within {100 * target_gap:g}%",
            "Ends",
            "Loss gap",
            "Cost gap",
            "Peak memory",
        )
        for scenario in synthetic(size, seeds if size == "province" else seeds[:1]):
            run = measure(scenario, time_limit=time_limit)
            plan = run.plan
            yield (
                scenario.name,
                secs(run.first_plan_seconds),
                secs(run.seconds_to_gap(target_gap)),
                secs(plan.seconds),
                f"{plan.loss_gap:.3%}",
                f"{plan.cost_gap:.1%}",
                f"{run.peak_mb:,.0f} MB",
            )

    return section


def what_if(seeds: list[int]) -> Rows:
    """Each change as the dashboard solves it, from the plan before, against a run of up to 60 s."""
    yield "Case", "Radius -10%", "Rents doubled", "Budget of 60%", "Fairness 0.8"
    for scenario in (load_example("kenya"), madagascar(), *synthetic("province", seeds[:1])):
        base, capacity = planner.solve(scenario, settle=True), scenario.capacity
        questions: list[tuple[Scenario, float | None]] = [
            (scenario.replace(coverage_radius_km=0.9 * scenario.network.radius_km), None),
            (scenario.replace(capacity=capacity.assign(rent=2 * capacity["rent"])), None),
            (scenario, BUDGET_SHARE * base.cost),
            (scenario.replace(fairness=0.8), None),
        ]
        cells = []
        for variant, budget in questions:
            quick = planner.solve(variant, budget=budget, start=base, settle=True)
            long = planner.solve(variant, budget=budget, time_limit=60)
            above = f"{quick.loss / long.loss - 1:+.2%}, {quick.cost / long.cost - 1:+.1%}"
            cells.append(f"{secs(quick.seconds)}: {above}")
        yield scenario.name, *cells


def limits(seeds: list[int]) -> Rows:
    yield "Case", "Ends", "Loss gap", "Cost gap"
    nation = generated("make_scenario.py", "write", "nation", "fleet", seeds[0])
    budget = BUDGET_SHARE * planner.solve(nation).cost
    for name, plan in (
        (f"{nation.name}, budget of 60%", planner.solve(nation, budget=budget)),
        ("The same, settled", planner.solve(nation, budget=budget, settle=True)),
        (f"{nation.name}, fairness 0.5", planner.solve(nation, fairness=0.5)),
        ("Madagascar, fairness 0.8", planner.solve(madagascar(), fairness=0.8, time_limit=10)),
    ):
        yield name, secs(plan.seconds), f"{plan.loss_gap:.2%}", f"{plan.cost_gap:.1%}"


def fronts(seeds: list[int]) -> Rows:
    yield "Case", "First curve", "Ends", "Points", "Widest step in cost", "Median cost gap"
    nation = generated("make_scenario.py", "write", "nation", "fleet", seeds[0])
    for scenario in (load_example("kenya"), nation):
        started, reports = time.monotonic(), list[tuple[float, int]]()
        front = planner.pareto(scenario, on_front=partial(_note_front, reports))
        (first, points), costs = reports[0], np.array([plan.cost for plan in front])
        yield (
            scenario.name,
            f"{points} points in {secs(first - started)}",
            secs(time.monotonic() - started),
            len(front),
            f"{(-np.diff(costs)).max() / costs[0]:.0%}",
            f"{np.median([plan.cost_gap for plan in front[:-1]]):.1%}",
        )


def _note_front(reports: list[tuple[float, int]], front: list[Plan]) -> None:
    reports.append((time.monotonic(), len(front)))


def madagascar() -> Scenario:
    return planner.load(SHARED / "scenarios" / "madagascar")


def run_printed(scenario: Scenario) -> dict[str, PrintedRun]:
    """Each solver uses one core, so the two run side by side."""
    with closing(JobQueue(slots=len(SOLVERS), grace=30, background=False)) as queue:
        jobs = {
            solver: queue.submit(
                solve_as_printed,
                scenario,
                solver,
                PRINTED_SECONDS,
                deadline=PRINTED_SECONDS,
                updates="on_run",
            )
            for solver in SOLVERS
        }
        for job in jobs.values():
            job.wait()
    nothing = PrintedRun(((0.0, scenario.network.worst_loss),), PRINTED_SECONDS)
    return {solver: job.latest or nothing for solver, job in jobs.items()}


def printed(seeds: list[int]) -> Rows:
    yield (
        "Case",
        "As printed in",
        "Its loss gap, and when it ended",
        "We reach that loss in",
        "Sooner",
        "Ahead at 1, 5, 20, 60 s",
    )
    nation = generated("make_scenario.py", "write", "nation", "fleet", seeds[0])
    for scenario in (*synthetic("province", seeds[:1]), nation):
        ours = measure(scenario)
        for solver, theirs in run_printed(scenario).items():
            loss = theirs.loss_at(float("inf"))
            # Both stop at a gap of 0.01%, so losses closer than that count as equal.
            reached = ours.seconds_to(loss * 1.0001)
            ahead = [
                ours.loss_at(moment) <= theirs.loss_at(moment) * 1.0001 for moment in (1, 5, 20, 60)
            ]
            yield (
                scenario.name,
                solver,
                f"{1 - ours.plan.loss_bound / loss:.2%}, {secs(theirs.seconds)}",
                secs(reached),
                f"{min(theirs.seconds, PRINTED_SECONDS) / reached:,.0f}×",
                ", ".join("yes" if level else "no" for level in ahead),
            )


def table5(seeds: list[int]) -> Rows:
    yield (
        "Wenzhou, least loss",
        "Constraints",
        "Variables",
        "Non-zeros",
        "Above the optimum",
        "Time",
    )
    scenario = load_example("wenzhou")
    ours, instance = measure(scenario), Instance.of(scenario.network)
    least, objective = ours.loss_at(float("inf")), Objective.of(instance, "loss")
    size = printed_matrix(scenario).terms
    for solver, run in run_printed(scenario).items():
        above = abs(run.loss_at(float("inf")) / least - 1)
        verdict = f"{above:.3%}, {'proven' if run.proven else 'not proven'}"
        yield f"As printed, {solver}", *size.shape, size.nnz, verdict, secs(run.seconds)
    instance = instance.with_centers(instance.may_open)
    root = generate_columns(
        RestrictedMaster(instance, objective, Shipments.none(scenario.network)), Clock(60), gap=1e-6
    )
    assert root is not None
    lanes = lanes_that_could_improve(instance, root, least * 1.0001)
    size = (
        Formulation(instance, objective, lanes, covers=root.active_cuts.covers)
        .program.matrix()
        .terms
    )
    yield "Improved", *size.shape, size.nnz, "0.000%, proven", secs(ours.seconds_to_gap(1e-6))


def figure7(seeds: list[int]) -> Rows:
    yield "Loss allowed, times the least", "Cost", "Cost gap", "Time"
    scenario = load_example("wenzhou")
    least = measure(scenario).loss_at(float("inf"))
    for factor in (1.0001, 2, 5, 10, 20, 50, 100):
        plan = planner.solve(scenario, max_loss=factor * least)
        yield f"{factor:g}", f"{plan.cost:,.0f}", f"{plan.cost_gap:.2%}", secs(plan.seconds)


SECTIONS: dict[str, Callable[[list[int]], Rows]] = {
    "small": small,
    "table5": table5,
    "figure7": figure7,
    "province": by_size("province", 0.002),
    "what-if": what_if,
    "nation": by_size("nation", 0.01),
    "limits": limits,
    "fronts": fronts,
    "printed": printed,
    "continent": by_size("continent", 0.03, time_limit=150),
}
_WITHOUT_SHARED = ("small", "table5", "figure7")


def secs(seconds: float) -> str:
    return "never" if seconds == float("inf") else f"{seconds:.{2 if seconds < 1 else 1}f} s"


def main(sections: dict[str, Callable[[list[int]], Rows]], description: str) -> None:
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(sections))
    parser.add_argument("--seeds", default="7,8")
    arguments = parser.parse_args()
    for name in arguments.sections or sections:
        if name not in sections:
            parser.error(f"{name} is not one of {', '.join(sections)}")
        print(f"\n## {name}\n")
        if name not in _WITHOUT_SHARED and not SHARED.exists():
            print("Skipped: it needs the scenario generator in ../shared.")
            continue
        rows = sections[name]([int(seed) for seed in arguments.seeds.split(",")])
        for number, row in enumerate(rows):
            print("| " + " | ".join(map(str, row)) + " |", flush=True)
            if number == 0:
                print("|" + " --- |" * len(row))


if __name__ == "__main__":
    main(SECTIONS, __doc__)
