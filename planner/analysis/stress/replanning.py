"""The stress test's work for one sample: planning the deliveries again for each set of centers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from planner.analysis.measures import guarantees_missed, need_met, need_met_by_area
from planner.analysis.stress.sampling import Sample, under
from planner.plan import Plan
from planner.plan.plan import relative_gap
from planner.scenario import Network, Scenario
from planner.solver import least_loss_plan

GAP = 5e-3
Centers: TypeAlias = frozenset[int]


@dataclass(frozen=True, eq=False)
class Outcome:
    loss: float
    need_met: float
    guarantees_missed: float
    by_area: np.ndarray  # [area] the share met
    by_center: np.ndarray  # [center] the weight handled
    gap: float
    timed_out: bool


@dataclass(frozen=True, eq=False)
class Replanner:
    """What a worker needs to plan samples. Each solve begins from `start`, the tested plan."""

    network: Network
    start: Plan
    budget: float | None
    time_limit: float

    @classmethod
    def of(cls, plan: Plan, *, budget: float | None, time_limit: float) -> Replanner:
        network = plan.scenario.network
        # Workers get a copy with each sample, so what they do not need is left out.
        start = replace(plan, scenario=_Arrays(network), history=())
        return cls(network=network, start=start, budget=budget, time_limit=time_limit)

    def outcomes(self, sets: Sequence[Centers], sample: Sample) -> list[Outcome]:
        network, start = under(self.network, sample), self.start
        if network.is_tours and self.budget is None:
            return self._shared_outcomes(network, sets, sample)
        if self.budget is not None or network.fairness or network.promised.any():
            # Rent or guarantees come into it, so that more centers need not mean less loss.
            plans = [self._solve(network, rented, sample, start) for rented in sets]
            return [self._outcome(plan, plan.loss_bound) for plan in plans]

        # A plan serves every set that holds the centers it uses, and a set's bound holds for its
        # subsets. Solving the largest first, then the smallest, settles the most.
        solved: dict[Centers, Plan] = {}

        def known(working: Centers) -> tuple[Plan | None, float]:
            plans = [plan for plan in solved.values() if working >= plan.flows.centers_visited]
            bounds = [plan.loss_bound for centers, plan in solved.items() if centers >= working]
            return min(plans, key=lambda plan: plan.loss, default=None), max(bounds, default=0.0)

        *smaller, largest = sorted(sets, key=len)
        for rented in (largest, *smaller):
            working = rented - sample.failed_centers
            best, bound = known(working)
            if working not in solved and (best is None or best.loss * (1 - GAP) > bound):
                nearest = best or next(reversed(solved.values()), start)
                solved[working] = self._solve(network, rented, sample, nearest)
        results = [known(rented - sample.failed_centers) for rented in sets]
        return [self._outcome(plan, bound) for plan, bound in results if plan is not None]

    def _shared_outcomes(
        self, network: Network, sets: Sequence[Centers], sample: Sample
    ) -> list[Outcome]:
        """For tours, whose bounds settle nothing: each set gets the best plan that it could drive.

        So a lucky search cannot make fewer centers look better than more.
        """
        working = [rented - sample.failed_centers for rented in sets]
        solved = {
            centers: self._solve(network, centers, sample, self.start)
            for centers in dict.fromkeys(working)
        }
        outcomes = []
        for centers in working:
            usable = (plan for plan in solved.values() if centers >= plan.flows.centers_visited)
            best = min(usable, key=lambda plan: (guarantees_missed(plan), plan.loss))
            outcomes.append(self._outcome(best, solved[centers].loss_bound))
        return outcomes

    def plan(self, rented: Centers, sample: Sample) -> Plan:
        return self._solve(under(self.network, sample), rented, sample, self.start)

    def _solve(self, network: Network, rented: Centers, sample: Sample, start: Plan) -> Plan:
        positions = np.arange(len(network.centers))
        working = np.isin(positions, list(rented - sample.failed_centers))
        budget = self.budget
        if budget is not None:  # the rent of a center that fails has been paid all the same
            budget = max(0.0, budget - network.rent[list(rented)].sum())
        kept = replace(
            network, forced_open=working, forced_closed=~working, rent=np.zeros(len(positions))
        )
        return least_loss_plan(
            _Arrays(kept), budget=budget, time_limit=self.time_limit, gap=GAP, start=start
        )

    def _outcome(self, plan: Plan, bound: float) -> Outcome:
        return Outcome(
            loss=plan.loss,
            need_met=need_met(plan),
            guarantees_missed=guarantees_missed(plan),
            by_area=need_met_by_area(plan),
            by_center=plan.flows.items_through @ self.network.kg_per_unit,
            gap=relative_gap(plan.loss, bound),
            timed_out=plan.seconds >= self.time_limit,
        )


class _Arrays(Scenario):
    """A scenario with no tables, as checking those would take longer than the solve.

    Its plans are audited like any other, but only their figures leave this module.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
