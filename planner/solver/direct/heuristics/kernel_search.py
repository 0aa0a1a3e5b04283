"""Which lanes deserve a place in a mixed-integer model, judged by the relaxation's prices."""

from __future__ import annotations

import numpy as np

from planner.solver.backends.engines import Effort
from planner.solver.clock import Clock
from planner.solver.direct.bounds.column_generation import relax
from planner.solver.direct.bounds.pricing import best_vehicles
from planner.solver.direct.bounds.restricted_master import Master, Relaxation
from planner.solver.direct.model.cuts import Rounding
from planner.solver.direct.model.formulation import Formulation, Outcome
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Lanes, Shipments, best_in_groups
from planner.solver.direct.model.objective import Aim

_ROUNDS = 6  # a part of the plan starts from the whole's columns, so it needs few


def lane_regrets(problem: Problem, relaxation: Relaxation, lanes: Lanes) -> np.ndarray:
    """The least by which one vehicle on each lane raises the relaxation's bound."""
    return -best_vehicles(problem, relaxation.prices, Rounding.of(problem), lanes)[1]


def promising_lanes(problem: Problem, relaxation: Relaxation, per_type: int) -> Lanes:
    """The relaxation's own lanes, and the best few for each area and vehicle type."""
    lanes = problem.lanes()
    regret, network = lane_regrets(problem, relaxation, lanes), problem.network
    # Vehicles belong to reserves, so another reserve is worth more than another center.
    kind = lanes.area * len(network.vehicles) + lanes.vehicle
    best = best_in_groups(lanes.source, regret, 1)
    best = best[best_in_groups(kind[best], regret[best], per_type)]
    return lanes[best] | relaxation.flow.lanes


def lanes_that_could_improve(problem: Problem, relaxation: Relaxation, cutoff: float) -> Lanes:
    """All lanes but those on which a single vehicle already lifts the bound above `cutoff`."""
    lanes = problem.lanes()
    return lanes[relaxation.price_bound + lane_regrets(problem, relaxation, lanes) <= cutoff]


def area_regrets(problem: Problem, relaxation: Relaxation, shipments: Shipments) -> np.ndarray:
    """[area] How much worse each is served than in the relaxation, at the relaxation's prices."""
    prices, network = relaxation.prices, problem.network

    def burden(sent: Shipments) -> np.ndarray:
        lanes = sent.lanes
        per_unit = prices.loss * lanes.waiting_loss + prices.stock[lanes.reserve]
        per_unit += prices.item_room[lanes.center]
        per_vehicle = prices.per_vehicle(lanes) + prices.cover[lanes.area, lanes.vehicle]
        spent = (per_unit * sent.load).sum(axis=1) + per_vehicle * sent.count
        unmet = prices.loss * network.unit_loss * (problem.need - sent.delivered)
        return np.bincount(lanes.area, spent, len(problem.need)) + unmet.sum(axis=1)

    return np.maximum(0, burden(shipments) - burden(relaxation.flow))


def solve_on_kernel(
    problem: Problem,
    aim: Aim,
    start: Relaxation,
    clock: Clock,
    effort: Effort,
    known: Shipments | None = None,
    per_type: int = 1,
) -> Outcome:
    """Relax, then solve the mixed-integer model on the promising lanes, starting from `known`.

    This is the paper's improved branch and bound, carried from centers to routes.
    """
    master = Master(problem, aim, start)
    cutoff = np.inf
    if known is not None:
        master.add_columns(known.singles())
        cutoff = aim.value(problem, known) - effort.tolerance
    relaxation = relax(master, clock, gap=1e-7, cutoff=cutoff, rounds=_ROUNDS)
    if relaxation is None or relaxation.bound >= cutoff:
        return Outcome(known, -np.inf, finished=relaxation is not None)
    lanes = promising_lanes(problem, relaxation, per_type)
    if known is not None:
        lanes |= known.lanes
    hint = relaxation.flow.rounded_down() if known is None else known
    model = Formulation(problem, aim, lanes, covers=relaxation.tightening.covers)
    outcome = model.solve(clock, effort, hint)
    return Outcome(
        hint if outcome.shipments is None else outcome.shipments, -np.inf, outcome.finished
    )
