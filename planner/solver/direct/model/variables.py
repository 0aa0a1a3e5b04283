"""The decision variables and the objective function that every formulation shares.

Numbers in brackets are the equations of Zhan et al. (2022); docs/model.md has them in full.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.backends.program import Program
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import PENALTIES

Terms = list[tuple[np.ndarray, np.ndarray]]
"""A linear expression, as pairs of variables and their coefficients."""


@dataclass(frozen=True, eq=False)
class LaneVariables:
    """The vehicles x (13) and the loads y (14), as `goods` variables that each move `units`.

    The compact formulation has a variable for each lane and item, moving one unit. In the
    restricted master a column is both the vehicle and its goods.
    """

    lanes: Lanes
    vehicles: np.ndarray  # [lane]
    goods: np.ndarray  # broadcasts to [lane, item]
    units: np.ndarray | float  # broadcasts to [lane, item]


class Model:
    """A program with the variables that belong to no lane. `strict` makes the elastic rows hard.

    `overrun`: θ⁺ of (16), within and beyond the objective's allowance.
    `unmet[area, item]`: u, the need above the floor that is not delivered.
    `missing[area, item, slice]`: s, the part of the floor that is not delivered.
    `opened[center]`: z of (12), fixed where the center has a status, and for the bypass.
    """

    def __init__(self, instance: Instance, objective: Objective, *, strict: bool) -> None:
        self.instance, self.objective, self.program = instance, objective, Program()
        program, scale = self.program, instance.typical_amount
        self.constant = (
            objective.loss_weight * instance.fixed_loss
            + objective.cost_weight * instance.fixed_cost
        )
        elastic = np.isfinite(objective.limit) and not strict
        self.overrun = program.add_variables(
            "overrun[tier]",
            [objective.allowance, np.inf],
            scale=self._typical_overrun(),
            where=[elastic, elastic and objective.allowance < np.inf],
        )
        self.unmet = program.add_variables(
            "unmet[area,item]", instance.need - instance.floor, scale=scale, where=instance.need > 0
        )
        slices = objective.floor_slices(instance, instance.floor)
        self.missing = program.add_variables(
            "missing[area,item,slice]",
            slices,
            scale=scale[..., None],
            where=(slices > 0) & (not strict or objective.goal == "shortfall"),
        )
        self.opened = program.add_variables(
            "rented[center]", instance.may_open, lower=instance.must_open, integer=True
        )

    def loss(self, sent: LaneVariables) -> Terms:
        """Loss (1)-(3):  Σ w·(u + s) + Σ w·min(1, t/T)^p·y"""
        unit_loss = self.instance.network.unit_loss
        return [
            (self.unmet, unit_loss),
            (self.missing, unit_loss[..., None]),
            (sent.goods, sent.units * sent.lanes.waiting_loss),
        ]

    def cost(self, sent: LaneVariables) -> Terms:
        """Cost (4):  Σ c·z + Σ (D·f + e)·x"""
        return [(self.opened, self.instance.rent), (sent.vehicles, sent.lanes.trip_cost)]

    def set_objective(self, sent: LaneVariables) -> None:
        """The stage's goal (15), plus the penalties for an overrun and for missing floors."""
        objective, program = self.objective, self.program
        for weight, terms in (
            (objective.cost_weight, self.cost(sent)),
            (objective.loss_weight, self.loss(sent)),
        ):
            for variables, coefficients in terms:
                program.add_costs(variables, weight * coefficients)
        tiers = np.array([1, PENALTIES.beyond_allowance])
        program.add_costs(self.overrun, objective.overrun_price * tiers)
        program.add_costs(self.missing, objective.floor_prices(self.instance))

    def values_for(self, shipments: Shipments) -> np.ndarray:
        """These variables' values under `shipments`, and 0 for the rest. One more takes ABSENT."""
        instance, objective = self.instance, self.objective
        values = np.zeros(self.program.variable_count + 1)
        missing = instance.missing(shipments)
        values[self.unmet] = np.maximum(0, instance.need - shipments.delivered - missing)
        values[self.missing] = objective.floor_slices(instance, missing)
        values[self.opened] = instance.must_open | shipments.centers_used
        overrun = max(0.0, objective.limited_value(instance, shipments) - objective.limit)
        allowed = objective.allowance
        values[self.overrun] = min(overrun, allowed), max(0.0, overrun - allowed)
        return values

    def _typical_overrun(self) -> float:
        network = self.instance.network
        if self.objective.limits_loss:
            size = (network.unit_loss * self.instance.typical_amount).max()
        else:
            share = PENALTIES.typical_budget_overrun
            size = max(self.instance.rent.max(), share * self.objective.limit)
        return size if 0 < size < np.inf else 1.0
