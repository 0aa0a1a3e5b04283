"""Single failures: each center and road that the plan depends on, out of use alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.analysis.measures import guarantees_missed, need_met
from planner.analysis.stress.replanning import Centers, Replanner
from planner.analysis.stress.report import Failure, StressTest
from planner.analysis.stress.sampling import NO_ROAD, Roads, Sample
from planner.analysis.stress.stretches import Stretches
from planner.analysis.workers import Workers
from planner.geography.roads.measured import Ends
from planner.plan.flows import Flows
from planner.scenario.legs import NO_CENTER

MOST_FAILURES = 60


class _Exposure(NamedTuple):
    failure: Sample
    places: tuple[str, ...]
    loss: float  # at stake
    delivery: int
    leg: Ends


class _Replanned(NamedTuple):
    guarantees_missed: float
    loss: float
    need_met: float
    timed_out: bool
    exposed_to: frozenset[Sample]


def with_single_failures(
    test: StressTest, replanner: Replanner, pool: Workers, stretches: Stretches | None
) -> StressTest:
    """At the tables' demand. No center or road that is not in use can hurt."""
    at_stake: dict[Sample, float] = defaultdict(float)
    names: dict[Sample, tuple[str, ...]] = {}
    labels: dict[Sample, str] = {}
    flows, left_out = test.plan.flows, 0
    exposures = list(_exposures(flows))
    routed = stretches.roads.routes(found.leg for found in exposures) if stretches else {}
    carried: dict[Ends, dict[int, float]] = defaultdict(dict)
    for failure, places, loss, delivery, leg in exposures:
        if failure.closed_roads and leg in routed:
            carried[leg][delivery] = loss
        else:
            at_stake[failure] += loss
            names.setdefault(failure, places)
    if stretches:
        vital, count = stretches.vital(carried, MOST_FAILURES)
        left_out = count - len(vital)
        for failure, leg, labels[failure], at_stake[failure] in vital:
            names[failure] = tuple(flows.network.places[end] for end in leg)
    tested = sorted(at_stake, key=lambda failure: -at_stake[failure])[:MOST_FAILURES]
    ended = dict(pool.run(partial(_replan, replanner, next(iter(test.sets))), tested))
    failures = []
    for at, failure in enumerate(tested):
        best = ended[at]
        if replanner.network.is_tours and not failure.closed_points:
            # Tours found for one failure serve any other that they avoid. Without this, one
            # unlucky search could rank a road to a center above the center itself.
            usable = (other for other in ended.values() if failure not in other.exposed_to)
            best = min([best, *usable], key=lambda found: found[:3])
        failures.append(Failure(names[failure], best.loss, best.need_met, labels.get(failure, "")))
    return replace(
        test,
        failures=tuple(sorted(failures, key=lambda failure: -failure.loss)),
        failures_untested=len(at_stake) - len(tested) + left_out,
        timed_out=test.timed_out + sum(found.timed_out for found in ended.values()),
    )


def _replan(replanner: Replanner, rented: Centers, failure: Sample) -> _Replanned:
    plan = replanner.plan(rented, failure)
    return _Replanned(
        guarantees_missed=guarantees_missed(plan),
        loss=plan.loss,
        need_met=need_met(plan),
        timed_out=plan.seconds >= replanner.time_limit,
        exposed_to=frozenset(found.failure for found in _exposures(plan.flows)),
    )


def _exposures(flows: Flows) -> Iterator[_Exposure]:
    """For each center and road that a delivery depends on."""
    network, deliveries, rides = flows.network, flows.deliveries, flows.rides
    roads, centers = Roads.of(network), network.places_of("center")
    losses = (deliveries.load * network.unit_loss[deliveries.area]).sum(axis=1)
    ridden = zip(
        rides.delivery, flows.legs.origin[rides.leg], flows.legs.target[rides.leg], strict=True
    )
    needs = list(ridden)
    if network.is_tours:
        needs = list(dict.fromkeys([*needs, *_other_legs_needed(flows)]))
    for delivery, origin, target in needs:
        names = network.places[origin], network.places[target]
        stake = losses[delivery], int(delivery), (int(origin), int(target))
        if centers.start <= target < centers.stop:
            failed = frozenset([int(target) - centers.start])
            yield _Exposure(Sample(failed_centers=failed), names[1:], *stake)
        if (road := int(roads.between(origin, target))) != NO_ROAD:
            yield _Exposure(Sample(closed_roads=(road,)), names, *stake)


def _other_legs_needed(flows: Flows) -> Iterator[tuple[int, int, int]]:
    """A delivery, and the ends of a leg that it needs without riding on it.

    Its route must be open whatever way it is driven, and its vehicle must get on from the drop.
    """
    network, deliveries, legs = flows.network, flows.deliveries, flows.legs
    first_center, first_area = network.places_of("center").start, network.places_of("area").start
    for delivery, center in enumerate(deliveries.center):
        through = [] if center == NO_CENTER else [first_center + center]
        route = deliveries.reserve[delivery], *through, first_area + deliveries.area[delivery]
        yield from ((delivery, *ends) for ends in pairwise(route))
    for leg in np.flatnonzero(flows.leg_kg == 0):
        loaded = np.flatnonzero((legs.convoy == legs.convoy[leg]) & (flows.leg_kg > 0))
        nearest = loaded[np.abs(loaded - leg).argmin()]
        for delivery in flows.rides.delivery[flows.rides.leg == nearest]:
            yield delivery, legs.origin[leg], legs.target[leg]
