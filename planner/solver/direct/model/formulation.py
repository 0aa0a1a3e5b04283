"""The model on a list of lanes: a count of vehicles (13) and a load of each item (14) on each.

Routes beyond the coverage radius (5) are never listed. The other rows are in `frame.py`.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.backends.engines import Effort, solve_integer
from planner.solver.backends.grid import natural_grid, on_grid
from planner.solver.backends.linear import solve_linear
from planner.solver.backends.program import values_at
from planner.solver.clock import Clock
from planner.solver.direct.model.constraints import Frame
from planner.solver.direct.model.cuts import Rounding
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.objective import Aim

# Pieces are counted one by one only where there are so few that rounding would matter.
FEW_PIECES = 200
_SMALL_SHARE = 0.25


@dataclass(frozen=True)
class Outcome:
    shipments: Shipments | None
    bound: float
    finished: bool


class Formulation:
    """With `counts` the vehicles are fixed. With `singles` each entry is at most one vehicle."""

    def __init__(
        self,
        problem: Problem,
        aim: Aim,
        lanes: Lanes,
        *,
        strict: bool = False,
        counts: np.ndarray | None = None,
        singles: bool = False,
        covers: np.ndarray | None = None,
        few_pieces: float = FEW_PIECES,
    ) -> None:
        self.problem, self.aim, self.lanes = problem, aim, lanes
        network = problem.network
        linked = np.zeros(network.legs.km("center", "area").shape, dtype=bool)
        linked[lanes.center, lanes.area] = True
        self.frame = frame = Frame(problem, aim, linked, strict)
        self.program = program = frame.program

        most_units, self.per_vehicle = problem.most_units(lanes), problem.most_per_vehicle(lanes)
        self.capacity_kg = np.minimum(lanes.load_kg, self.per_vehicle @ network.kg_per_unit)
        if counts is None:
            most = np.ones(len(lanes)) if singles else problem.useful_vehicles(lanes)
            self.count = program.add_variables(most, integer=True)
        else:
            most = counts
            self.count = program.add_variables(counts, lower=counts)
        most_units = np.minimum(most_units, most[:, None] * self.per_vehicle)
        self.load = program.add_variables(
            most_units,
            integer=network.whole & (most_units <= few_pieces),
            scale=problem.typical_amount[lanes.area],
            where=most_units > 0,
        )
        frame.add_vehicles(self.count, lanes)
        frame.add_goods(self.load, lanes, 1.0)
        self._fit_loads_in_vehicles()
        if counts is None:
            self._fit_each_item_in_vehicles()
            self._round_areas_to_whole_vehicles(covers)
            self._send_a_vehicle_for_each_floor()

    def _fit_loads_in_vehicles(self) -> None:
        """The load weighs at most what the vehicles carry (10), or could usefully carry."""
        rows = self.program.add_rows(np.zeros(len(self.lanes)))
        self.program.add_terms(rows[:, None], self.load, self.problem.network.kg_per_unit)
        self.program.add_terms(rows, self.count, -self.capacity_kg)

    def _fit_each_item_in_vehicles(self) -> None:
        """A small need takes a whole vehicle too, and bulky pieces cannot share the gaps."""
        network = self.problem.network
        share = (
            self.per_vehicle * network.kg_per_unit / np.maximum(self.capacity_kg, 1e-300)[:, None]
        )
        bulky = network.whole & (self.problem.units_per_vehicle[self.lanes.vehicle] <= FEW_PIECES)
        rows = self.program.add_rows(
            0, where=(share > 0) & (share < np.where(bulky, 1, _SMALL_SHARE))
        )
        self.program.add_terms(rows, self.load, 1)
        self.program.add_terms(rows, self.count[:, None], -self.per_vehicle)

    def _round_areas_to_whole_vehicles(self, covers: np.ndarray | None) -> None:
        """What the vehicles to an area cannot cover is unmet; see `cuts.py`."""
        rounding = Rounding.of(self.problem)
        chosen = np.zeros_like(rounding.useful)
        chosen[:, [0, -1]] = True
        if covers is not None and covers.shape == chosen.shape:
            chosen |= covers
        chosen &= rounding.useful
        rounding.add_cover_rows(self.frame, chosen, self.count, self.lanes.area, self.capacity_kg)

    def _send_a_vehicle_for_each_floor(self) -> None:
        """A fraction of a vehicle has room for a small guarantee, but a whole one must go."""
        floor, program = self.problem.floor, self.program
        rows = program.add_rows(-floor, where=(floor > 0) & (floor < self.problem.need))
        brought = np.minimum(self.per_vehicle, floor[self.lanes.area])
        program.add_terms(rows[self.lanes.area], self.count[:, None], -brought)
        program.add_terms(rows[..., None], self.frame.missing, -1)

    def solve(
        self,
        clock: Clock,
        effort: Effort,
        hint: Shipments | None = None,
        grid: np.ndarray | None = None,
    ) -> Outcome:
        """The best shipments found, and a bound for these lanes. `hint` must use only them.

        CP-SAT counts loads on `grid`, and its bound holds for that grid alone.
        """
        values = None if hint is None else self._values_for(hint)
        matrix = self.program.matrix()
        if effort.engine == "cp-sat":
            grid = natural_grid(self.problem) if grid is None else grid
            matrix = on_grid(matrix, self.frame, self.load, grid)
        result = solve_integer(matrix, clock, effort, values)
        shipments = None if result.values is None else self._shipments(result.values)
        return Outcome(shipments, self.frame.constant + result.bound, result.finished)

    def solve_loads(self, clock: Clock) -> Shipments | None:
        """With the vehicles fixed: the best loads, pieces counted as divisible."""
        result = solve_linear(self.program.matrix(), clock)
        return None if result is None else self._shipments(result.values)

    def _values_for(self, shipments: Shipments) -> np.ndarray:
        values = self.frame.values_for(shipments)
        shipments = shipments.merged()
        row = self.lanes.find(shipments.lanes)
        values[self.count[row]] = shipments.count
        values[self.load[row]] = shipments.load
        return values[:-1]

    def _shipments(self, values: np.ndarray) -> Shipments:
        count, load = values[self.count].round(), values_at(values, self.load)
        load[load < 1e-9 * self.problem.typical_amount[self.lanes.area]] = 0
        return Shipments(self.lanes, count, load)[(count > 0) & load.any(axis=1)]
