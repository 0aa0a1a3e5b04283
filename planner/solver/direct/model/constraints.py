"""The rows and variables that every formulation shares: all but the vehicles and their loads.

Numbers in brackets are the equations of Zhan et al. (2022); docs/model.md has them in full.
"""

from __future__ import annotations

import numpy as np

from planner.solver.backends.program import ABSENT, Program
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.objective import BEYOND_LEEWAY, Aim


class Frame:
    """`linked[center, area]` marks the pairs that get a tight link. `strict` allows no overrun."""

    def __init__(self, problem: Problem, aim: Aim, linked: np.ndarray, strict: bool) -> None:
        self.problem, self.aim, self.program = problem, aim, Program()
        self.constant = aim.loss_weight * problem.fixed_loss + aim.cost_weight * problem.fixed_cost
        self._limit_other_goal(strict)
        self._account_for_need(strict)
        self._limit_reserves()
        self._choose_centers()
        self._limit_centers()
        self._link_areas_to_centers(linked)

    def add_vehicles(self, variables: np.ndarray, lanes: Lanes) -> None:
        """Each variable counts vehicles on its lane."""
        self.program.add_terms(self.fleet_rows[lanes.reserve, lanes.vehicle], variables, 1)
        self.program.add_terms(self.vehicle_room_rows[lanes.center, lanes.vehicle], variables, 1)
        self._add_to_cost(variables, lanes.trip_cost)

    def add_goods(self, variables: np.ndarray, lanes: Lanes, units: np.ndarray | float) -> None:
        """Each variable moves `units` of an item; both broadcast to [lane, item]."""
        program, weights = self.program, self.problem.network.kg_per_unit
        program.add_terms(self.need_rows[lanes.area], variables, units)
        program.add_terms(self.stock_rows[lanes.reserve], variables, units)
        program.add_terms(self.item_room_rows[lanes.center], variables, units)
        links = self.link_rows[lanes.center, lanes.area, None]
        program.add_terms(links, variables, units * weights)
        self._add_to_loss(variables, units * lanes.waiting_loss)

    def values_for(self, shipments: Shipments) -> np.ndarray:
        """A value for every variable, with the frame's own filled in to match `shipments`."""
        problem, aim = self.problem, self.aim
        values = np.zeros(self.program.variable_count + 1)  # the last one takes ABSENT
        missing = problem.missing(shipments)
        values[self.unmet] = np.maximum(0, problem.need - shipments.delivered - missing)
        values[self.missing] = aim.floor_slices(problem, missing)
        values[self.opened] = problem.must_open | shipments.centers_used
        other = problem.loss(shipments) if aim.limits_loss else problem.cost(shipments)
        overrun = max(0.0, other - aim.limit)
        values[self.overrun] = min(overrun, aim.leeway), max(0.0, overrun - aim.leeway)
        return values

    def _add_to_loss(self, variables: np.ndarray, loss: np.ndarray) -> None:
        """Loss, (1)-(3)."""
        self.program.add_costs(variables, self.aim.loss_weight * loss)
        self.program.add_terms(self.limit_row if self.aim.limits_loss else ABSENT, variables, loss)

    def _add_to_cost(self, variables: np.ndarray, cost: np.ndarray) -> None:
        """Cost, (4)."""
        self.program.add_costs(variables, self.aim.cost_weight * cost)
        self.program.add_terms(ABSENT if self.aim.limits_loss else self.limit_row, variables, cost)

    def _limit_other_goal(self, strict: bool) -> None:
        """The other goal is at most its level plus a priced deviation, (15)-(18)."""
        problem, aim, program = self.problem, self.aim, self.program
        limited = np.array([np.isfinite(aim.limit)])
        fixed = problem.fixed_loss if aim.limits_loss else problem.fixed_cost
        self.limit_row = program.add_rows(aim.limit - fixed, where=limited)
        if aim.limits_loss:
            scale = (problem.network.unit_loss * problem.typical_amount).max()
        else:
            scale = max(problem.network.rent.max(), 1e-2 * aim.limit)
        scale = scale if 0 < scale < np.inf else 1.0
        self.overrun = program.add_variables(
            [aim.leeway, np.inf],
            scale=scale,
            where=limited & (not strict) & [True, aim.leeway < np.inf],
        )
        program.add_terms(self.limit_row, self.overrun, -1)
        program.add_costs(self.overrun, aim.overrun_price * np.array([1, BEYOND_LEEWAY]))

    def _account_for_need(self, strict: bool) -> None:
        """Delivered plus unmet is the need, (11). Unmet need below a floor has its own price."""
        problem, aim, program = self.problem, self.aim, self.program
        needed, scale = problem.need > 0, problem.typical_amount
        self.need_rows = program.add_rows(problem.need, lower=problem.need, where=needed)
        self.unmet = program.add_variables(problem.need - problem.floor, scale=scale, where=needed)
        program.add_terms(self.need_rows, self.unmet, 1)
        self._add_to_loss(self.unmet, problem.network.unit_loss)

        slices = aim.floor_slices(problem, problem.floor)
        breakable = (slices > 0) & (not strict or aim.goal == "shortfall")
        self.missing = program.add_variables(slices, scale=scale[..., None], where=breakable)
        program.add_terms(self.need_rows[..., None], self.missing, 1)
        self._add_to_loss(self.missing, problem.network.unit_loss[..., None])
        program.add_costs(self.missing, aim.floor_prices(problem))

    def _limit_reserves(self) -> None:
        """A reserve sends at most its vehicles (6) and its stock (7)."""
        problem = self.problem
        self.fleet_rows = self.program.add_rows(problem.fleet, where=problem.fleet > 0)
        self.stock_rows = self.program.add_rows(problem.stock, where=problem.stock > 0)

    def _choose_centers(self) -> None:
        """Each center is rented or not (12), up to `max_centers`."""
        problem, program = self.problem, self.program
        self.opened = program.add_variables(problem.may_open, lower=problem.must_open, integer=True)
        self._add_to_cost(self.opened, problem.network.rent)
        most = problem.network.max_centers
        self.count_row = program.add_rows(most, where=[problem.may_open.sum() > most])
        program.add_terms(self.count_row, self.opened, 1)

    def _limit_centers(self) -> None:
        """A center passes at most its vehicles (8) and items (9), and none unless rented."""
        problem, program = self.problem, self.program
        rows = []
        for room, most in (
            (problem.vehicle_room, problem.fleet.sum(axis=0)),
            (problem.item_room, np.minimum(problem.stock.sum(axis=0), problem.need.sum(axis=0))),
        ):
            can_bind = problem.undecided[:, None] | (problem.must_open[:, None] & (room < most))
            rows.append(program.add_rows(0, where=can_bind & (room > 0)))
            program.add_terms(rows[-1], self.opened[:, None], -np.minimum(room, most))
        self.vehicle_room_rows, self.item_room_rows = rows

    def _link_areas_to_centers(self, linked: np.ndarray) -> None:
        """What a center sends to an area is at most that area's need times its being rented."""
        problem, program = self.problem, self.program
        self.link_rows = program.add_rows(0, where=linked & problem.undecided[:, None])
        program.add_terms(self.link_rows, self.opened[:, None], -problem.need_kg)
