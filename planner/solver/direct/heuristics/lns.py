"""Large neighbourhood search: remove some shipments, and solve for them again by kernel search."""

from __future__ import annotations

import threading
from dataclasses import replace

import numpy as np

from planner.solver.backends.engines import EngineOptions
from planner.solver.clock import Clock
from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.heuristics import destroy
from planner.solver.direct.heuristics.greedy import cut_to_fit
from planner.solver.direct.heuristics.kernel_search import kernel_search
from planner.solver.direct.heuristics.repair import without_spare_vehicles
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import LNS
from planner.solver.tolerances import LIMIT_SLACK, NEGLIGIBLE


class LargeNeighbourhoodSearch:
    """A `current` solution that several threads improve at once.

    A limit on loss or cost is handled by an adaptive penalty, which rises until the solution is
    back within it. A hard limit would let the first small savings use up the room for better ones.

    Parameters
    ----------
    guide
        A relaxation. Its prices choose the neighbourhoods, and its columns start each solve.
    start
        The first solution.
    slack
        How far the limit lies above the least that the limited goal can be.
    """

    def __init__(
        self,
        instance: Instance,
        objective: Objective,
        *,
        guide: Relaxation,
        start: Shipments,
        slack: float,
    ) -> None:
        self.instance, self.objective, self.guide = instance, objective, guide
        self.current = start.merged()
        self._size = float(LNS.first_size)
        self._price = max(guide.limit_price, LNS.least_price_share * objective.overrun_price)
        self._charge, self._penalty = LNS.first_charge, LNS.first_penalty  # multiples of the price
        self._allowance = np.inf
        if np.isfinite(objective.limit):
            self._allowance = min(slack, LNS.allowance_share * guide.value / self._price)
        self._rounding_margin = 0.0  # what rounding to whole pieces is expected to add to the loss
        self._needs_headroom = False  # set once packing has broken a floor
        self._stall = 0.0  # the patience used up since the last record
        self._records = [np.inf, np.inf]  # of the merit, and of the incumbent's value
        self._has_restarted = False
        self._lock = threading.Lock()

    @property
    def penalised(self) -> Objective:
        """The objective that the steps minimise, at the present penalty."""
        objective = self.objective
        if not np.isfinite(objective.limit):
            return objective
        return replace(
            objective,
            limit=objective.limit - self._rounding_margin,
            limited_weight=self._charge * self._price,
            overrun_price=min(objective.overrun_price, self._penalty * self._price),
            allowance=self._allowance,
        )

    def merit(self, solution: Shipments) -> float:
        """A solution's value at a fixed penalty, so that different steps can be compared."""
        price = LNS.merit_penalty * self._price
        fixed = replace(self.objective, overrun_price=price, allowance=self._allowance)
        return fixed.value(self.instance, solution)

    def step(self, clock: Clock, options: EngineOptions, rng: np.random.Generator) -> bool:
        """Destroy and solve one neighbourhood; say whether the current solution changed."""
        origin, objective = self.current, self.penalised
        chosen = self._destroy(origin, rng)
        removed = origin[chosen.removed]
        part = self.instance.after(origin[~chosen.removed]).only(chosen.areas)
        outcome = kernel_search(
            part,
            objective,
            self.guide,
            clock=clock,
            options=options,
            incumbent=cut_to_fit(part, removed),
            lanes_per_type=int(rng.integers(1, LNS.most_lanes_per_type + 1)),
            headroom=self._needs_headroom,
        )
        with self._lock:
            changed = outcome.shipments is not None and self._accept(
                origin, objective, removed=removed, added=outcome.shipments
            )
            self._adapt(changed=changed, finished=outcome.finished)
        return changed

    def make_whole(self, areas: np.ndarray, clock: Clock, options: EngineOptions) -> None:
        """Relax and fix: replace the fractions of vehicles that go to `areas` by whole ones."""
        for last_try in (False, True):
            _, part = self._without(areas)
            found = kernel_search(
                part, self.penalised, self.guide, clock=clock, options=options
            ).shipments
            with self._lock:
                kept, part = self._without(areas)
                if found is None:
                    found = self.current[areas[self.current.lanes.area]].rounded_down()
                # Another thread may have taken the same spare vehicles meanwhile.
                if part.is_feasible(found) or last_try or not clock.left:
                    self.current = (kept + cut_to_fit(part, found)).merged()
                    return

    def note_repair(self, solution: Shipments, repaired: Shipments) -> None:
        """Take over the repair's loads if they are better, and allow for the loss that it added."""
        instance = self.instance
        with self._lock:
            if self.objective.limits_loss and instance.network.whole.any():
                added = instance.loss(repaired) - instance.loss(solution)
                self._rounding_margin = max(added, self._rounding_margin / 2)
            objective = self.penalised
            broke_floors = objective.goal != "shortfall" and bool(
                instance.missing(repaired).any() and not instance.missing(solution).any()
            )
            self._needs_headroom |= broke_floors
            gains = objective.value(instance, repaired) < objective.value(instance, self.current)
            if gains or broke_floors:  # `current` could never be used as it is
                self.current = repaired.merged()

    def note_progress(self, incumbent_value: float, noticeable: float) -> None:
        """Use up patience, unless the merit or the incumbent has improved by `noticeable`."""
        with self._lock:
            # A step that takes in most of the solution says more than a small one.
            stall = LNS.stall_per_plan * self._size / max(1, len(self.current))
            self._stall += np.clip(stall, LNS.least_stall, LNS.most_stall)
            for position, value in enumerate((self.merit(self.current), incumbent_value)):
                if value < self._records[position] - noticeable:
                    self._stall, self._records[position] = 0.0, value

    def has_stalled(self, patience: float) -> bool:
        return self._stall >= patience

    def restart_from(self, incumbent: Shipments) -> bool:
        """Once, go back to a better incumbent and go on under a hard limit; say whether it did."""
        with self._lock:
            value, best = (
                self.objective.value(self.instance, solution)
                for solution in (self.current, incumbent)
            )
            if self._has_restarted or not value > best * (1 + LNS.restart_gap):
                return False
            self.current, self._has_restarted = incumbent.merged(), True
            self._charge, self._penalty, self._stall = 0.0, np.inf, self._stall / 2
            return True

    def _destroy(self, solution: Shipments, rng: np.random.Generator) -> destroy.Neighbourhood:
        instance, size, draw = self.instance, round(self._size), rng.random()
        if draw < LNS.reserve_draw:
            return destroy.around_reserves(instance, solution, size, rng)
        if draw < LNS.center_draw and instance.undecided.any():
            return destroy.around_center(instance, solution, size, rng)
        return destroy.around_area(instance, solution, self.guide, size, rng)

    def _without(self, areas: np.ndarray) -> tuple[Shipments, Instance]:
        """The shipments to all other areas, and the instance that they leave for these."""
        current = self.current
        kept = current[~areas[current.lanes.area]]
        return kept, self.instance.after(kept).only(areas)

    def _accept(
        self, origin: Shipments, objective: Objective, *, removed: Shipments, added: Shipments
    ) -> bool:
        """Swap the shipments if that improves `current`, which may have moved on from `origin`."""
        rows = self.current.lanes.find(removed.lanes)
        if self.current is not origin and (rows < 0).any():
            return False
        kept = self.current[~np.isin(np.arange(len(self.current)), rows)]
        candidate = (kept + cut_to_fit(self.instance.after(kept), added)).merged()
        candidate = without_spare_vehicles(candidate)
        before = objective.value(self.instance, self.current)
        if objective.value(self.instance, candidate) >= before - NEGLIGIBLE * abs(before):
            return False
        self.current = candidate
        return True

    def _adapt(self, *, changed: bool, finished: bool) -> None:
        """Fit the neighbourhood's size to what the engine can solve, and update the penalty."""
        factor = LNS.shrink if not finished else 1.0 if changed else LNS.growth
        self._size = float(np.clip(self._size * factor, LNS.least_size, LNS.most_size))
        limited = self.objective.limited_value(self.instance, self.current)
        if limited <= self.penalised.limit * (1 + LIMIT_SLACK):
            self._penalty = max(LNS.least_penalty, self._penalty / LNS.penalty_step)
            self._charge *= 1.0 if changed else LNS.charge_decay
        else:
            self._penalty *= LNS.penalty_step if changed else LNS.idle_penalty_step
