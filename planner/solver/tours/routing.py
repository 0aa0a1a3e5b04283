"""A solution outside the kernel: the stops of all vehicles, one vehicle after the other."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.solution_pool import Solution
from planner.solver.tours.kernel.arrays import AREA, HANDOVER, LOAD, STOP


@dataclass(frozen=True, eq=False)
class Routing:
    counts: np.ndarray  # [vehicle] its stops
    feeding: np.ndarray  # [vehicle] how many of them are in feeder runs
    stops: np.ndarray  # [stop] the kernel's records
    loads: np.ndarray  # [stop, item]

    @classmethod
    def none(cls, vehicles: int, items: int) -> Routing:
        counts = np.zeros(vehicles, dtype=int)
        return cls(counts, counts, np.zeros(0, STOP), np.zeros((0, items)))

    @property
    def vehicle(self) -> np.ndarray:
        """[stop]"""
        return np.arange(len(self.counts)).repeat(self.counts)

    @property
    def run(self) -> np.ndarray:
        """[stop] Counted over all vehicles."""
        return np.cumsum(self.stops["kind"] == LOAD) - 1

    @property
    def feeder_runs(self) -> np.ndarray:
        """[feed] The run that brings it."""
        is_feed = self.stops["kind"] == HANDOVER
        runs = np.zeros(self.stops["feed"].max(initial=0) + 1, dtype=int)
        runs[self.stops["feed"][is_feed]] = self.run[is_feed]
        return runs

    @property
    def visits(self) -> np.ndarray:
        """The positions of the stops at areas."""
        return np.flatnonzero(self.stops["kind"] == AREA)


@dataclass(frozen=True, eq=False)
class TourSolution(Solution):
    routing: Routing
    delivered: np.ndarray  # [area, item]
    rented: np.ndarray  # [center] a mask

    @property
    def size(self) -> int:
        return len(self.routing.stops)
