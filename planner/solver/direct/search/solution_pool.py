"""The solution pool: the non-dominated solutions, shared by every thread and stage of a solve."""

from __future__ import annotations

import threading
from dataclasses import dataclass

import numpy as np

from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.tolerances import GOAL_LIMIT_SLACK, SUM_ERROR


@dataclass(frozen=True, eq=False)
class Solution:
    """Repaired shipments and the value of each goal."""

    shipments: Shipments
    shortfall: float
    loss: float
    cost: float

    def value(self, objective: Objective) -> float:
        return getattr(self, objective.goal)

    def within(self, objective: Objective) -> bool:
        return (self.loss if objective.limits_loss else self.cost) <= objective.limit * (
            1 + GOAL_LIMIT_SLACK
        )

    def dominates(self, other: Solution) -> bool:
        return (
            self.shortfall <= other.shortfall
            and self.loss <= other.loss * (1 + SUM_ERROR)
            and self.cost <= other.cost * (1 + SUM_ERROR)
        )


class SolutionPool:
    """It starts with sending nothing, so it is never empty."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self._fairness = instance, Objective.of(instance, "shortfall")
        self._lock = threading.Lock()
        self.solutions: list[Solution] = []
        self.add(Shipments.none(instance.network))

    def add(self, shipments: Shipments) -> Solution:
        """Keep repaired `shipments`, unless they are infeasible or dominated."""
        instance = self.instance
        shortfall = self._fairness.floor_penalty(instance, shipments)
        new = Solution(shipments, shortfall, instance.loss(shipments), instance.cost(shipments))
        with self._lock:
            if instance.is_feasible(shipments) and not any(
                known.dominates(new) for known in self.solutions
            ):
                self.solutions = [old for old in self.solutions if not new.dominates(old)] + [new]
        return new

    def best(self, objective: Objective) -> Solution:
        """The incumbent: within the limit if any is, then fairest, then best for the goal."""
        solutions = self.solutions
        if objective.limits_loss:
            fairest = min(solution.shortfall for solution in solutions)
            solutions = [solution for solution in solutions if solution.shortfall == fairest]
        within = [solution for solution in solutions if solution.within(objective)]
        if not within:
            return min(
                solutions, key=lambda found: found.loss if objective.limits_loss else found.cost
            )
        return min(within, key=lambda found: (found.shortfall, found.value(objective), found.loss))

    def with_floors(self, floor: np.ndarray) -> SolutionPool:
        """The same solutions, judged against other floors."""
        pool = SolutionPool(self.instance.with_floors(floor))
        for solution in self.solutions:
            pool.add(solution.shipments)
        return pool
