"""Shipments as members of the solution pool."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.solution_pool import Pool, Solution


@dataclass(frozen=True, eq=False)
class DirectSolution(Solution):
    shipments: Shipments

    @property
    def size(self) -> int:
        return len(self.shipments)


class DirectPool(Pool[DirectSolution]):
    """It starts with sending nothing, so it is never empty unless that breaks what is held."""

    def __init__(self, instance: Instance) -> None:
        super().__init__()
        self.instance, self._fairness = instance, Objective.of(instance, "shortfall")
        self.add(Shipments.none(instance.network))

    def add(self, shipments: Shipments) -> DirectSolution:
        """Keep repaired `shipments`, unless they are infeasible or dominated."""
        instance = self.instance
        new = DirectSolution(
            shortfall=self._fairness.floor_penalty(instance, shipments),
            loss=instance.loss(shipments),
            cost=instance.cost(shipments),
            shipments=shipments,
        )
        if instance.is_feasible(shipments):
            self.offer(new)
        return new

    def with_floors(self, floor: np.ndarray, held: np.ndarray | float = 0.0) -> DirectPool:
        """The same solutions, judged against other floors."""
        pool = DirectPool(self.instance.with_floors(floor, held))
        for solution in self.solutions:
            pool.add(solution.shipments)
        return pool
