"""Branch and price on which centers to rent: it raises the bound and proposes sets of centers."""

from __future__ import annotations

import heapq
import itertools
from dataclasses import replace

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.column_generation import relax
from planner.solver.direct.bounds.restricted_master import Master, Relaxation
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.objective import Aim

_WHOLE = 1e-4


def fractional_centers(relaxation: Relaxation) -> np.ndarray:
    return np.flatnonzero((relaxation.opened > _WHOLE) & (relaxation.opened < 1 - _WHOLE))


class CenterTree:
    """Best-first search. A leaf has whole centers but fractional vehicles, so its bound stays."""

    def __init__(self, problem: Problem, aim: Aim, root: Relaxation, gap: float) -> None:
        self.aim, self.gap = aim, gap
        self._order = itertools.count()
        self._nodes = [(root.bound, next(self._order), problem, root)]
        self._settled = np.inf  # the least bound among leaves and pruned nodes
        # The mean rise of the bound per unit of change, on closing and on opening each center.
        self._rise = np.zeros((2, len(problem.may_open)))
        self._tried = np.zeros((2, len(problem.may_open)))

    @property
    def bound(self) -> float:
        return min(self._settled, self._nodes[0][0] if self._nodes else np.inf)

    def can_rise(self) -> bool:
        return bool(self._nodes) and self._nodes[0][0] < self._settled

    def expand(self, cutoff: float, clock: Clock) -> list[Relaxation]:
        """Branch the node with the least bound, and return any leaves found."""
        bound, _, problem, parent = heapq.heappop(self._nodes)
        candidates = fractional_centers(parent)
        if bound >= cutoff or not len(candidates):
            self._settled = min(self._settled, bound)
            return []
        change = np.array([parent.opened, 1 - parent.opened])
        typical = self._rise.sum(axis=1, keepdims=True) / np.maximum(
            1, self._tried.sum(axis=1, keepdims=True)
        )
        rate = np.where(self._tried > 0, self._rise / np.maximum(1, self._tried), typical)
        score = (np.maximum(rate, 1e-9 * abs(bound) + 1e-300) * change).prod(axis=0)
        center = candidates[score[candidates].argmax()]
        leaves = []
        for side in (0, 1):
            must_open, may_open = problem.must_open.copy(), problem.may_open.copy()
            must_open[center] = may_open[center] = side
            if must_open.sum() >= problem.network.max_centers:
                may_open = must_open
            child = replace(problem, must_open=must_open, may_open=may_open)
            solved = relax(
                Master(child, self.aim, parent), clock, gap=self.gap, cutoff=cutoff, rounds=30
            )
            if solved is None:
                self._settled = min(self._settled, bound)
                continue
            self._rise[side, center] += (
                max(0.0, min(solved.value, cutoff) - bound) / change[side, center]
            )
            self._tried[side, center] += 1
            heapq.heappush(
                self._nodes, (max(bound, solved.bound), next(self._order), child, solved)
            )
            if solved.value < cutoff and not len(fractional_centers(solved)):
                leaves.append(solved)
        return leaves
