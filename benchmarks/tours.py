"""The tours search against its targets.

    python -m benchmarks.tours [SECTION ...] [--seeds 7,8]

Prints tables of docs/performance.md. The cases come from ../shared, and `pyvrp` needs the extra
`benchmarks`. Each search is compiled and loaded before it is timed.
"""

from __future__ import annotations

import csv
import runpy
import tempfile
from collections.abc import Callable
from pathlib import Path

import planner
from benchmarks.pyvrp_tours import pyvrp_plan
from benchmarks.solver import SHARED, Rows, generated, main, measure, secs
from planner import Plan, Scenario

ROUTING_SECONDS = 20
REGION_SECONDS = 10
# From 40 million annealing moves with no splits or handovers, for seed 1.
REFERENCE_LOSS = {"district": 1_230, "region": 80_556}


def clinics(size: str, seed: int, shortage: str = "none", center_vans: int = 0) -> Scenario:
    with tempfile.TemporaryDirectory() as folder:
        write = runpy.run_path(str(SHARED / "make_clinics.py"))["write"]
        write(size, shortage, seed, Path(folder), center_vans)
        return planner.load(folder)


def routing(seeds: list[int]) -> Rows:
    yield "Instance", "Problem", "Best known", "Found", "Difference", "Ends"
    differences = []
    with (SHARED / "routing" / "best_known.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            source, best = SHARED / "routing" / row["file"], float(row["best_known"])
            scenario = generated("routing/to_scenario.py", "convert", source, seed=str(seeds[0]))
            max_loss = 1 if row["goal"] == "cost" else None
            plan = measure(scenario, max_loss=max_loss, time_limit=ROUTING_SECONDS).plan
            found = getattr(plan, row["goal"])
            differences.append(found / best - 1)
            figures = f"{best:,.10g}", f"{found:,.2f}", f"{differences[-1]:+.2%}"
            yield source.stem, row["problem"], *figures, secs(plan.seconds)
    above = sum(max(0.0, difference) for difference in differences) / len(differences)
    yield "Mean, counting those below as 0", "", "", "", f"{above:+.2%}", ""


def references(seeds: list[int]) -> Rows:
    yield (
        "Case",
        "First plan",
        "Reference reached",
        "Within 0.1% of its end",
        "Ends",
        "Loss",
        "Reference",
    )
    for size, reference in REFERENCE_LOSS.items():
        scenario = clinics(size, 1)
        run = measure(scenario, time_limit=REGION_SECONDS if size == "region" else None)
        yield (
            scenario.name,
            secs(run.first_plan_seconds),
            secs(run.seconds_to(reference)),
            secs(run.seconds_to(1.001 * run.plan.loss)),
            secs(run.plan.seconds),
            f"{run.plan.loss:,.0f}",
            f"{reference:,}",
        )


def region(seeds: list[int]) -> Rows:
    yield (
        "Case",
        "Loss",
        "Radius -10%, 2 s",
        "Rents doubled, 2 s",
        "With center vans",
        "Against PyVRP",
    )
    for seed in seeds:
        scenario = clinics("region", seed)
        base, capacity = measure(scenario, time_limit=REGION_SECONDS).plan, scenario.capacity
        longest = scenario.network.shortest_route_km.max()
        answers = []
        for variant in (
            scenario.replace(coverage_radius_km=0.9 * longest),
            scenario.replace(capacity=capacity.assign(rent=2 * capacity["rent"])),
        ):
            quick = measure(variant, start=base, time_limit=2).plan
            full = measure(variant, time_limit=REGION_SECONDS).plan
            answers.append(f"{secs(quick.seconds)}, {quick.loss / full.loss - 1:+.2%}")
        vans = measure(clinics("region", seed, center_vans=2), time_limit=REGION_SECONDS).plan
        theirs = pyvrp_plan(scenario, REGION_SECONDS)
        yield (
            scenario.name,
            f"{base.loss:,.0f}",
            *answers,
            f"{vans.loss / base.loss - 1:+.0%}, {_handovers(vans)} handovers",
            f"{base.loss / theirs.loss - 1:+.0%}",
        )


def country(seeds: list[int]) -> Rows:
    yield "Case", "First plan", "Loss in 60 s", "In 10 minutes", "Difference", "Peak memory"
    scenario = clinics("country", seeds[0])
    short, long = (measure(scenario, time_limit=seconds) for seconds in (60, 600))
    yield (
        scenario.name,
        secs(short.first_plan_seconds),
        f"{short.plan.loss:,.0f}",
        f"{long.plan.loss:,.0f}",
        f"{short.plan.loss / long.plan.loss - 1:+.1%}",
        f"{max(short.peak_mb, long.peak_mb):,.0f} MB",
    )


def _handovers(plan: Plan) -> int:
    stops = (stop for tour in plan.tours for stop in tour.stops)
    return sum(stop.kind == "center" and bool(stop.drop) for stop in stops)


SECTIONS: dict[str, Callable[[list[int]], Rows]] = {
    "routing": routing,
    "references": references,
    "region": region,
    "country": country,
}

if __name__ == "__main__":
    main(SECTIONS, __doc__)
