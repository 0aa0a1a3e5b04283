"""The finished solutions that no other beats, shared by every thread and stage of a solve."""

from __future__ import annotations

import threading
from dataclasses import dataclass

import numpy as np

from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Aim

# Half the audit's tolerance, so that whatever is within a limit here passes there.
_SLACK = 1 + 5e-10


@dataclass(frozen=True, eq=False)
class Solution:
    shipments: Shipments
    shortfall: float
    loss: float
    cost: float

    def value(self, aim: Aim) -> float:
        return getattr(self, aim.goal)

    def within(self, aim: Aim) -> bool:
        return (self.loss if aim.limits_loss else self.cost) <= aim.limit * _SLACK

    def beats(self, other: Solution) -> bool:
        return (
            self.shortfall <= other.shortfall
            and self.loss <= other.loss * (1 + 1e-12)
            and self.cost <= other.cost * (1 + 1e-12)
        )


class Archive:
    def __init__(self, problem: Problem) -> None:
        self.problem, self._fairness = problem, Aim.of(problem, "shortfall")
        self._lock = threading.Lock()
        self.solutions: list[Solution] = []
        self.add(Shipments.none(problem.network))

    def add(self, shipments: Shipments) -> Solution:
        """Keep finished `shipments` unless a known solution is as good in every way."""
        problem = self.problem
        shortfall = self._fairness.floor_penalty(problem, shipments)
        new = Solution(shipments, shortfall, problem.loss(shipments), problem.cost(shipments))
        with self._lock:
            if problem.admits(shipments) and not any(known.beats(new) for known in self.solutions):
                self.solutions = [old for old in self.solutions if not new.beats(old)] + [new]
        return new

    def best(self, aim: Aim) -> Solution:
        """Within the limit if any is; then the fairest; then the best for the goal."""
        solutions = self.solutions
        if aim.limits_loss:
            fairest = min(solution.shortfall for solution in solutions)
            solutions = [solution for solution in solutions if solution.shortfall == fairest]
        within = [solution for solution in solutions if solution.within(aim)]
        if not within:
            return min(solutions, key=lambda found: found.loss if aim.limits_loss else found.cost)
        return min(within, key=lambda found: (found.shortfall, found.value(aim), found.loss))

    def with_floors(self, floor: np.ndarray) -> Archive:
        """The same solutions, judged against other floors."""
        archive = Archive(self.problem.with_floors(floor))
        for solution in self.solutions:
            archive.add(solution.shipments)
        return archive
