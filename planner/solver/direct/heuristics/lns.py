"""The working plan of one stage, which threads improve one neighbourhood at a time."""

from __future__ import annotations

import threading
from dataclasses import replace

import numpy as np

from planner.solver.backends.engines import Effort
from planner.solver.clock import Clock
from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.heuristics import destroy
from planner.solver.direct.heuristics.destroy import Neighbourhood
from planner.solver.direct.heuristics.greedy import fit
from planner.solver.direct.heuristics.kernel_search import area_regrets, solve_on_kernel
from planner.solver.direct.heuristics.repair import without_spare_vehicles
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Aim

_FIRST_SIZE, _SMALLEST_SIZE, _LARGEST_SIZE = 40, 12, 250


class Walker:
    """Under a limit it may overrun at a price, which rises until it is back within the limit.

    A hard limit would let the first small savings use up all the room for better ones.
    """

    def __init__(
        self, problem: Problem, aim: Aim, guide: Relaxation, plan: Shipments, slack: float
    ) -> None:
        """`slack` is how far the limit lies above the least that its goal can be."""
        self.problem, self.target, self.guide, self.plan = problem, aim, guide, plan.merged()
        self._price = max(guide.limit_price, 1e-6 * aim.overrun_price)
        self._leeway = (
            min(slack, 0.03 * guide.value / self._price) if np.isfinite(aim.limit) else np.inf
        )
        self._size = float(_FIRST_SIZE)
        self._margin = 0.0  # what rounding to whole pieces is expected to add to the loss
        self._thrift, self._pressure = 0.8, 0.6  # as multiples of the relaxation's price
        self._fruitless, self._records = 0.0, [np.inf, np.inf]
        self._has_restarted = False
        self._lock = threading.Lock()

    @property
    def aim(self) -> Aim:
        target = self.target
        if not np.isfinite(target.limit):
            return target
        overrun = min(target.overrun_price, self._pressure * self._price)
        return replace(
            target,
            limit=target.limit - self._margin,
            other_price=self._thrift * self._price,
            overrun_price=overrun,
            leeway=self._leeway,
        )

    @property
    def merit(self) -> float:
        """The plan's value at a steady price, to judge progress by."""
        return self.merit_of(self.plan)

    def merit_of(self, plan: Shipments) -> float:
        steady = replace(self.target, overrun_price=2 * self._price, leeway=self._leeway)
        return steady.value(self.problem, plan)

    @property
    def within_limit(self) -> bool:
        measure = self.problem.loss if self.target.limits_loss else self.problem.cost
        return measure(self.plan) <= self.aim.limit * (1 + 1e-10)

    def note_progress(self, best_value: float, worthwhile: float) -> None:
        """A step is fruitless unless it sets a record for the walk or for the best sound plan."""
        with self._lock:
            # A step that takes in most of the plan says more than a small one.
            self._fruitless += np.clip(4 * self._size / max(1, len(self.plan)), 0.1, 3)
            for position, value in enumerate((self.merit, best_value)):
                if value < self._records[position] - worthwhile:
                    self._fruitless, self._records[position] = 0.0, value

    def is_stuck(self, patience: int) -> bool:
        return self._fruitless >= patience

    def restart_from(self, best: Shipments) -> bool:
        """Once, go back to the best sound plan and improve it under a hard limit."""
        with self._lock:
            wandered = self.target.value(self.problem, self.plan) > self.target.value(
                self.problem, best
            ) * (1 + 1e-5)
            if self._has_restarted or not wandered:
                return False
            self.plan, self._has_restarted = best.merged(), True
            self._thrift, self._pressure, self._fruitless = 0.0, np.inf, self._fruitless / 2
            return True

    def learn_from(self, plan: Shipments, finished: Shipments) -> None:
        """Take over better loads, and allow for what finishing `plan` added to its loss."""
        problem = self.problem
        with self._lock:
            if self.target.limits_loss and problem.network.whole.any():
                self._margin = max(problem.loss(finished) - problem.loss(plan), self._margin / 2)
            if self.aim.value(problem, finished) < self.aim.value(problem, self.plan):
                self.plan = finished.merged()

    def make_whole(self, areas: np.ndarray, clock: Clock, effort: Effort) -> None:
        """Replace the fractions of vehicles that go to `areas` by whole ones."""
        for last_try in (False, True):
            _, part = self._split(Neighbourhood(areas[self.plan.lanes.area], areas))
            found = solve_on_kernel(part, self.aim, self.guide, clock, effort).shipments
            with self._lock:
                rows = areas[self.plan.lanes.area]
                kept, part = self._split(Neighbourhood(rows, areas))
                if found is None:
                    found = self.plan[rows].rounded_down()
                # Another thread may have taken the same spare vehicles meanwhile.
                if part.admits(found) or last_try or not clock.left:
                    self.plan = (kept + fit(part, found)).merged()
                    return

    def step(self, clock: Clock, effort: Effort, rng: np.random.Generator) -> bool:
        """Decide one neighbourhood again; say whether the plan changed."""
        plan, aim = self.plan, self.aim
        chosen = self._choose(plan, rng)
        removed, part = plan[chosen.rows], self.problem.after(plan[~chosen.rows]).only(chosen.areas)
        known = fit(part, removed)
        outcome = solve_on_kernel(
            part, aim, self.guide, clock, effort, known, int(rng.integers(1, 3))
        )
        with self._lock:
            changed = outcome.shipments is not None and self._swap(
                plan, removed, outcome.shipments, aim
            )
            growth = 0.8 if not outcome.finished else 1.0 if changed else 1.15
            self._size = float(np.clip(self._size * growth, _SMALLEST_SIZE, _LARGEST_SIZE))
            if self.within_limit:
                self._pressure = max(0.4, self._pressure / 1.5)
                self._thrift *= 1.0 if changed else 0.8
            else:
                self._pressure *= 1.5 if changed else 3
        return changed

    def _choose(self, plan: Shipments, rng: np.random.Generator) -> Neighbourhood:
        problem, size, draw = self.problem, round(self._size), rng.random()
        if draw < 0.2:
            return destroy.around_reserves(problem, plan, size, rng)
        if draw < 0.45 and problem.undecided.any():
            return destroy.around_center(problem, plan, size, rng)
        regret = area_regrets(problem, self.guide, plan)
        missing = (problem.missing(plan) > 0).any(axis=1)
        return destroy.around_area(problem, plan, regret + missing * (1 + regret.max()), size, rng)

    def _split(self, chosen: Neighbourhood) -> tuple[Shipments, Problem]:
        kept = self.plan[~chosen.rows]
        return kept, self.problem.after(kept).only(chosen.areas)

    def _swap(self, origin: Shipments, removed: Shipments, added: Shipments, aim: Aim) -> bool:
        """Put `added` in place of `removed`, if that still fits and helps."""
        rows = self.plan.lanes.find(removed.lanes)
        if self.plan is not origin and (rows < 0).any():
            return False
        kept = self.plan[~np.isin(np.arange(len(self.plan)), rows)]
        candidate = (kept + fit(self.problem.after(kept), added)).merged()
        candidate = without_spare_vehicles(candidate)
        before = aim.value(self.problem, self.plan)
        if aim.value(self.problem, candidate) >= before - 1e-9 * abs(before):
            return False
        self.plan = candidate
        return True
