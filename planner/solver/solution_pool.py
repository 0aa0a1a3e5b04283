"""The solution pool: the non-dominated solutions, shared by every thread and stage of a solve."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from planner.solver.tolerances import GOAL_LIMIT_SLACK, SUM_ERROR

Goal = Literal["shortfall", "loss", "cost"]
"""The shortfall is what is missing from the promises or the fairness guarantees."""


@dataclass(frozen=True, eq=False)
class Solution:
    """The value of each goal. Each solver adds what is driven."""

    shortfall: float
    loss: float
    cost: float

    @property
    def size(self) -> int:
        """How many trips or stops it has."""
        raise NotImplementedError

    def value(self, goal: Goal) -> float:
        return getattr(self, goal)

    def within(self, goal: Goal, limit: float) -> bool:
        """Whether it keeps the limit of that goal's stage: on loss for cost, else on cost."""
        return (self.loss if goal == "cost" else self.cost) <= limit * (1 + GOAL_LIMIT_SLACK)

    def dominates(self, other: Solution) -> bool:
        return (
            self.shortfall <= other.shortfall
            and self.loss <= other.loss * (1 + SUM_ERROR)
            and self.cost <= other.cost * (1 + SUM_ERROR)
        )


Kind = TypeVar("Kind", bound=Solution)


class Pool(Generic[Kind]):
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self.solutions: list[Kind] = []

    def offer(self, new: Kind) -> None:
        """Keep a feasible solution, unless it is dominated."""
        with self._lock:
            if not any(known.dominates(new) for known in self.solutions):
                self.solutions = [old for old in self.solutions if not new.dominates(old)] + [new]

    def best(self, goal: Goal, limit: float) -> Kind:
        """The incumbent: within the limit if any is, then fairest, then best for the goal."""
        solutions = self.solutions
        if goal == "cost":
            fairest = min(solution.shortfall for solution in solutions)
            solutions = [solution for solution in solutions if solution.shortfall == fairest]
        within = [solution for solution in solutions if solution.within(goal, limit)]
        if not within:
            return min(solutions, key=lambda found: found.loss if goal == "cost" else found.cost)
        return min(within, key=lambda found: (found.shortfall, found.value(goal), found.loss))
