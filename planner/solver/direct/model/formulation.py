"""The compact mixed-integer formulation on a list of lanes: vehicles and loads on each."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from planner.solver.backends.engines import EngineOptions, solve_integer
from planner.solver.backends.grid import MOST_STEPS, coarsest_step, on_grid
from planner.solver.backends.linear import solve_linear
from planner.solver.backends.program import ABSENT, Matrix, values_at
from planner.solver.clock import Clock
from planner.solver.direct.model import constraints
from planner.solver.direct.model.cuts import RoundingCuts
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.direct.model.variables import LaneVariables, Model
from planner.solver.parameters import EXACT, FORMULATION
from planner.solver.tolerances import INTEGRALITY, NEGLIGIBLE


@dataclass(frozen=True)
class MipOutcome:
    shipments: Shipments | None
    bound: float
    finished: bool  # solved to the tolerance, or proven to have no solution


class Formulation:
    """The mixed-integer program for `objective`, using only `lanes`.

    Parameters
    ----------
    strict
        The limit and the floors are hard, and not elastic.
    counts
        Fixes the vehicles on each lane, so that only the loads are chosen.
    singles
        Each entry of `lanes` is at most one vehicle, so that pieces fit vehicle by vehicle.
    covers
        A mask of more cover cuts to include, such as those that the relaxation needed.
    few_pieces
        A load of at most this many pieces is an integer variable, and any other continuous.
    headroom
        Each vehicle keeps a little room free, so that rounding and packing leave no piece behind.
    """

    def __init__(
        self,
        instance: Instance,
        objective: Objective,
        lanes: Lanes,
        *,
        strict: bool = False,
        counts: np.ndarray | None = None,
        singles: bool = False,
        covers: np.ndarray | None = None,
        few_pieces: float = FORMULATION.few_pieces,
        headroom: bool = False,
    ) -> None:
        self.instance, self.lanes = instance, lanes
        self.model = model = Model(instance, objective, strict=strict)
        self.program = program = model.program
        network, per_vehicle = instance.network, instance.most_per_vehicle(lanes)

        if counts is None:
            most = np.ones(len(lanes)) if singles else instance.useful_vehicles(lanes)
            self.count = program.add_variables("vehicles[lane]", most, integer=True)
        else:
            most = counts
            self.count = program.add_variables("vehicles[lane]", counts, lower=counts)
        most_units = np.minimum(instance.most_units(lanes), most[:, None] * per_vehicle)
        self.load = program.add_variables(
            "load[lane,item]",
            most_units,
            integer=network.whole & (most_units <= few_pieces),
            scale=instance.typical_amount[lanes.area],
            where=most_units > 0,
        )
        sent = LaneVariables(lanes, vehicles=self.count, goods=self.load, units=1.0)
        model.set_objective(sent)

        linked = np.zeros(instance.pairs_shape, dtype=bool)
        linked[lanes.center, lanes.area] = True
        self.rows = constraints.add_shared_constraints(model, sent, linked)
        capacities = instance.capacities(lanes, per_vehicle)
        usable = np.minimum(capacities, _below_brim(instance, lanes)) if headroom else capacities
        constraints.limit_payloads(model, sent, usable[0])
        if len(usable) > 1:
            constraints.limit_volumes(model, sent, usable[1])
        if counts is None:
            cuts = RoundingCuts.of(instance)
            constraints.limit_each_item(model, sent, per_vehicle, capacities)
            cuts.add_cover_rows(model, sent, cuts.basic_covers_and(covers), capacities)
            constraints.cover_floors(model, sent, per_vehicle)

    def solve(
        self,
        clock: Clock,
        options: EngineOptions,
        hint: Shipments | None = None,
        grid: np.ndarray | None = None,
    ) -> MipOutcome:
        """The best shipments found, and a bound for these lanes. `hint` must use only them.

        CP-SAT counts loads on `grid`, and its bound holds for that grid alone.
        """
        values = None if hint is None else self._values_for(hint)
        matrix = self.program.matrix()
        if options.engine == "cp-sat":
            matrix = self._on_grid(matrix, natural_grid(self.instance) if grid is None else grid)
        result = solve_integer(matrix, clock, options, values)
        shipments = None if result.values is None else self._shipments(result.values)
        return MipOutcome(shipments, self.model.constant + result.bound, result.finished)

    def solve_loads(self, clock: Clock) -> Shipments | None:
        """With the vehicles fixed: the best loads, pieces counted as divisible."""
        result = solve_linear(self.program.matrix(), clock)
        return None if result is None else self._shipments(result.values)

    def _on_grid(self, matrix: Matrix, grid: np.ndarray) -> Matrix:
        """Every amount of an item in steps of `grid[item]`, with the needs rounded down to it."""
        model, step = self.model, np.ones(len(matrix.cost) + 1)  # the last one takes ABSENT
        step[self.load], step[model.unmet], step[model.missing] = grid, grid, grid[:, None]
        overrun = model.overrun[model.overrun != ABSENT]
        step[overrun] = FORMULATION.overrun_step * matrix.scale[overrun]
        needed = self.rows.need != ABSENT
        need = (np.floor(self.instance.need / grid + INTEGRALITY) * grid)[needed]
        row_lower, row_upper = matrix.row_lower.copy(), matrix.row_upper.copy()
        row_lower[self.rows.need[needed]] = row_upper[self.rows.need[needed]] = need
        return on_grid(replace(matrix, row_lower=row_lower, row_upper=row_upper), step[:-1])

    def _values_for(self, shipments: Shipments) -> np.ndarray:
        values = self.model.values_for(shipments)
        shipments = shipments.merged()
        row = self.lanes.find(shipments.lanes)
        values[self.count[row]] = shipments.count
        values[self.load[row]] = shipments.load
        return values[:-1]

    def _shipments(self, values: np.ndarray) -> Shipments:
        count, load = values[self.count].round(), values_at(values, self.load)
        load[load < NEGLIGIBLE * self.instance.typical_amount[self.lanes.area]] = 0
        return Shipments(self.lanes, count, load)[(count > 0) & load.any(axis=1)]


def with_headroom(instance: Instance, shipments: Shipments) -> Shipments:
    """The same vehicles, with loads cut down to what a model with `headroom` allows."""
    lanes, load = shipments.lanes, shipments.load
    filled = np.array([load @ each.size for each in instance.measures]) / shipments.count
    over = (filled / _below_brim(instance, lanes)).max(axis=0, initial=1)[:, None]
    cut = np.where(instance.network.whole & (over > 1), np.floor(load / over), load / over)
    return Shipments(lanes, shipments.count, cut)


def _below_brim(instance: Instance, lanes: Lanes) -> np.ndarray:
    """[measure, lane] A vehicle's capacity less the largest piece, unless pieces are bulky."""
    whole, share = instance.network.whole, FORMULATION.most_headroom
    return np.array(
        [
            capacity - np.minimum((size * whole).max(), share * capacity)
            for size, capacity, _ in instance.measures
        ]
    )[:, lanes.vehicle]


def single_vehicle_lanes(instance: Instance, lanes: Lanes) -> Lanes | None:
    """Each lane once for each of its vehicles; None without pieces, or if that is too many."""
    copies = instance.useful_vehicles(lanes)
    if not instance.network.whole.any() or copies.sum() > EXACT.most_single_vehicles:
        return None
    return Lanes(instance.network, np.repeat(lanes.ids, copies.astype(int)))


def natural_grid(instance: Instance) -> np.ndarray:
    """[item] The coarsest power of ten that the tables are written in: quick, but no proof."""
    grid = np.ones(len(instance.network.items))
    limits = (instance.need, instance.floor, instance.stock, instance.units_per_vehicle)
    for item in np.flatnonzero(~instance.network.whole):
        amounts = np.concatenate([limit[:, item] for limit in limits])
        typical = instance.typical_amount[:, item].max()
        grid[item] = coarsest_step(amounts, typical, FORMULATION.grid_digits)
    return grid


def fine_grid(instance: Instance) -> np.ndarray:
    """[item] So fine that rounding every load down to it adds next to no loss."""
    finest = np.maximum(
        instance.typical_amount / FORMULATION.fine_steps, instance.need / MOST_STEPS
    )
    fine = 10 ** np.floor(np.log10(finest.max(axis=0)))
    return np.where(instance.network.whole, 1.0, fine)
