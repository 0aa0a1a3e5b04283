"""The stress test's three steps: the sets of centers to compare, the samples, single failures."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from planner.analysis.stress.failures import MOST_FAILURES, with_single_failures
from planner.analysis.stress.replanning import Centers, Outcome, Replanner
from planner.analysis.stress.report import SCREENING_SAMPLES, SetLabel, StressTest
from planner.analysis.stress.sampling import Sample, Uncertainty, draw_samples
from planner.analysis.stress.stretches import Stretches
from planner.analysis.trials import SEARCH_NOISE, budget_of, run_seconds
from planner.analysis.workers import Workers, open_workers
from planner.geography.roads.measured import roads_of
from planner.plan import Plan
from planner.solver import default_time_limit
from planner.solver.reporter import Reporter
from planner.text.formatting import number
from planner.text.language import marked

MOST_SAMPLES = 10_000
_MOST_SETS = 5
_PILOT_SAMPLES = 8
_HOPELESS = 0.05  # this much more loss than the plan's centers


def most_solves(samples: int) -> int:
    return _PILOT_SAMPLES + MOST_FAILURES + _MOST_SETS * samples


def stress(
    plan: Plan,
    *,
    samples: int = 200,
    seed: int = 0,
    uncertainty: Uncertainty | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    on_result: Callable[[StressTest], None] | None = None,
) -> StressTest:
    """Test the plan's centers, and some other sets of them, on the same seeded samples.

    The plan's fairness and budget stay in force. `time_limit` is for each solve. They run on
    `workers` local processes, or on the Dask `scheduler`; the result does not depend on which.
    `on_result` gets the test as it stands after the samples that have ended so far.
    """
    if not 1 <= samples <= MOST_SAMPLES:
        raise ValueError(
            f"samples is {samples}; use a whole number from 1 to {number(MOST_SAMPLES)}."
        )
    network, uncertainty = plan.scenario.network, uncertainty or Uncertainty()
    limit = time_limit or default_time_limit(plan.scenario)
    replanner = Replanner.of(plan, budget=budget_of(plan), time_limit=limit)
    drawn = draw_samples(network, uncertainty, max(samples, _PILOT_SAMPLES), seed)
    roads = roads_of(plan.scenario)
    stretches = Stretches(roads, network) if roads else None
    if stretches:
        chance = uncertainty.road_outage
        drawn = [stretches.sampled(one, chance, (seed, at, 2)) for at, one in enumerate(drawn)]
    results: dict[Sample, dict[Centers, Outcome]] = {}
    reporter = Reporter(on_result)

    with open_workers(workers, scheduler, run_seconds(plan.scenario, limit, _MOST_SETS)) as pool:
        sets = _plausible_sets(plan, replanner, drawn[:_PILOT_SAMPLES], pool)
        test = StressTest(plan, samples=samples, seed=seed, uncertainty=uncertainty, sets=sets)

        def so_far() -> StressTest:
            ended = [results[sample] for sample in drawn[:samples] if sample in results]
            return test.with_outcomes([[row[centers] for centers in test.sets] for row in ended])

        def replan(count: int) -> None:
            new = [sample for sample in dict.fromkeys(drawn[:count]) if sample not in results]
            for at, outcomes in pool.run(partial(replanner.outcomes, list(test.sets)), new):
                results[new[at]] = dict(zip(test.sets, outcomes, strict=True))
                reporter.offer(so_far)

        if samples > 2 * SCREENING_SAMPLES:
            replan(SCREENING_SAMPLES)
            test = _without_hopeless_sets(so_far())
        replan(samples)
        return with_single_failures(so_far(), replanner, pool, stretches)


def _chosen(plan: Plan) -> Centers:
    return frozenset(map(plan.scenario.network.centers.index, plan.open_centers))


def _plausible_sets(
    plan: Plan, replanner: Replanner, pilots: list[Sample], pool: Workers
) -> dict[Centers, SetLabel]:
    """The chosen centers and their neighbours, as far as statuses, limit and budget allow.

    Which center to add or drop goes by what each handles when all are available.
    """
    network, chosen = plan.scenario.network, _chosen(plan)
    every = frozenset(np.flatnonzero(~network.forced_closed).tolist())
    bypasses_all = network.legs.bypass and not chosen
    own = marked("No center, as planned") if bypasses_all else marked("The plan's centers")
    sets = {chosen: SetLabel(own)}
    if not every:
        return sets
    free = replace(network, max_centers=len(network.centers))
    unbound = partial(replace(replanner, network=free, budget=None).outcomes, [every])
    by_pilot = dict(pool.run(unbound, list(dict.fromkeys(pilots))))
    handled = sum(
        (by_pilot[at][0].by_center for at in sorted(by_pilot)), np.zeros(len(network.centers))
    )
    busiest = np.argsort(-handled, kind="stable").tolist()
    add = [at for at in busiest if at in every - chosen][:1]
    drop = [at for at in busiest if at in chosen and not network.forced_open[at]][-1:]
    added, dropped = ("".join(network.centers[at] for at in some) for some in (add, drop))

    for centers, label in (
        (chosen.union(add), marked("Add {added}")),
        (chosen.difference(drop), marked("Drop {dropped}")),
        (chosen.union(add).difference(drop), marked("{added} instead of {dropped}")),
        (every, marked("Every center")),
    ):
        budget = replanner.budget
        affordable = budget is None or network.rent[list(centers)].sum() <= budget
        can_deliver = bool(centers) or network.legs.bypass
        if affordable and can_deliver and len(centers) <= network.max_centers:
            sets.setdefault(centers, SetLabel(label, added, dropped))
    return sets


def _without_hopeless_sets(test: StressTest) -> StressTest:
    """Spend no more samples on sets clearly worse on average and no better in the worst tenth."""
    table = test.center_sets
    own = table.iloc[0]
    luck = SEARCH_NOISE * test.plan.scenario.network.is_tours
    hopeless = table["mean_loss"] > own["mean_loss"] * (1 + _HOPELESS + luck)
    hopeless &= table["worst_tenth_loss"] >= own["worst_tenth_loss"]
    added = zip(test.sets.values(), (table["mean_loss"] - own["mean_loss"]).tolist(), strict=True)
    return replace(
        test,
        sets=dict(compress(test.sets.items(), ~hopeless)),
        ruled_out=dict(compress(added, hopeless)),
    )
