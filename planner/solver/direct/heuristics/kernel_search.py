"""Kernel search: solve the mixed-integer model on the lanes with the least reduced costs."""

from __future__ import annotations

import numpy as np

from planner.solver.backends.engines import EngineOptions
from planner.solver.clock import Clock
from planner.solver.direct.bounds.column_generation import generate_columns
from planner.solver.direct.bounds.pricing import best_vehicles
from planner.solver.direct.bounds.restricted_master import Relaxation, RestrictedMaster
from planner.solver.direct.model.cuts import RoundingCuts
from planner.solver.direct.model.formulation import Formulation, MipOutcome, with_headroom
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes, Shipments, best_in_groups
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import KERNEL


def kernel_search(
    instance: Instance,
    objective: Objective,
    start: Relaxation,
    *,
    clock: Clock,
    options: EngineOptions,
    incumbent: Shipments | None = None,
    lanes_per_type: int = 1,
    headroom: bool = False,
) -> MipOutcome:
    """Solve the relaxation from `start`, then the model on its kernel, from `incumbent`.

    This is the paper's improved branch and bound, carried from centers to routes. It proves no
    bound.
    """
    master = RestrictedMaster(instance, objective, start)
    cutoff = np.inf
    if incumbent is not None:
        master.add_columns(incumbent.singles())
        cutoff = objective.value(instance, incumbent) - options.tolerance
    relaxation = generate_columns(
        master, clock, gap=KERNEL.gap, cutoff=cutoff, rounds=KERNEL.rounds
    )
    if relaxation is None or relaxation.bound >= cutoff:
        return MipOutcome(incumbent, -np.inf, finished=relaxation is not None)
    lanes = _kernel(instance, relaxation, lanes_per_type)
    if incumbent is not None:
        lanes |= incumbent.lanes
    hint = relaxation.flow.rounded_down() if incumbent is None else incumbent
    covers = relaxation.active_cuts.covers
    model = Formulation(instance, objective, lanes, covers=covers, headroom=headroom)
    outcome = model.solve(clock, options, with_headroom(instance, hint) if headroom else hint)
    found = hint if outcome.shipments is None else outcome.shipments
    return MipOutcome(found, -np.inf, outcome.finished)


def lanes_that_could_improve(instance: Instance, relaxation: Relaxation, cutoff: float) -> Lanes:
    """Reduced-cost fixing: all lanes but those where one vehicle lifts the bound above `cutoff`."""
    lanes = instance.lanes()
    lifted = relaxation.lagrangian_bound + _reduced_costs(instance, relaxation, lanes)
    return lanes[lifted <= cutoff]


def _kernel(instance: Instance, relaxation: Relaxation, lanes_per_type: int) -> Lanes:
    """The relaxation's own lanes, and the best few for each area and vehicle type."""
    lanes = instance.lanes()
    reduced_cost = _reduced_costs(instance, relaxation, lanes)
    # Vehicles belong to reserves, so another reserve is worth more than another center.
    kind = lanes.area * len(instance.network.vehicles) + lanes.vehicle
    best = best_in_groups(lanes.source, reduced_cost, 1)
    best = best[best_in_groups(kind[best], reduced_cost[best], lanes_per_type)]
    return lanes[best] | relaxation.flow.lanes


def _reduced_costs(instance: Instance, relaxation: Relaxation, lanes: Lanes) -> np.ndarray:
    """[lane] That of its best column."""
    return -best_vehicles(instance, relaxation.prices, RoundingCuts.of(instance), lanes)[1]
