"""Column generation for the linear relaxation, with a Lagrangian bound in every round.

For any prices, the master's dual value less the best gain of each reserve's whole fleet bounds the
instance, however inexact the prices are and however few lanes the master has seen.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import best_vehicles, undominated_lanes
from planner.solver.direct.bounds.restricted_master import Relaxation, RestrictedMaster
from planner.solver.direct.model.lanes import Shipments, best_in_groups
from planner.solver.parameters import COLUMNS
from planner.solver.tolerances import REDUCED_COST


def generate_columns(
    master: RestrictedMaster,
    clock: Clock,
    *,
    gap: float,
    cutoff: float = np.inf,
    rounds: int = COLUMNS.rounds,
    rounding_cuts: bool = True,
    link_cuts: bool = True,
    on_round: Callable[[Relaxation], None] | None = None,
) -> Relaxation | None:
    """Solve, price and cut until the bound is within `gap` of the master or above `cutoff`.

    The result is None if no round was finished in time.
    """
    relaxation, bound, previous = None, -np.inf, np.inf
    for _ in range(rounds):
        solved = master.solve(clock)
        if solved is None:
            break
        columns, fleet_gain = _price(master, solved)
        bound = max(bound, solved.bound - fleet_gain)
        relaxation = replace(solved, bound=bound, lagrangian_bound=solved.bound - fleet_gain)
        if on_round:
            on_round(relaxation)
        size = abs(solved.value)
        converged = solved.value - bound <= gap * size or not len(columns)
        settled = converged or previous - solved.value <= COLUMNS.settled_gain * size
        stalled = converged and abs(previous - solved.value) <= gap * size
        has_cut = master.separate(
            relaxation, rounding=rounding_cuts and settled and not stalled, links=link_cuts
        )
        if (converged and not has_cut) or bound >= cutoff or not clock.left:
            break
        master.add_columns(columns)
        previous = solved.value
    return relaxation


def _price(master: RestrictedMaster, solved: Relaxation) -> tuple[Shipments, float]:
    """The best new columns, and the most that all vehicles together could still gain."""
    instance, prices = master.instance, solved.prices
    worthwhile = REDUCED_COST * abs(solved.value)
    best_gain = np.zeros(instance.fleet.shape)
    columns = []
    centers_per_source = COLUMNS.centers_per_source if instance.undecided.any() else 1
    for chunk in undominated_lanes(instance, prices):
        vehicles, gain = best_vehicles(instance, prices, master.cuts, chunk, above=0.0)
        lanes = vehicles.lanes
        np.maximum.at(best_gain, (lanes.reserve, lanes.vehicle), gain)
        good = np.flatnonzero(gain > worthwhile)
        good = good[best_in_groups(lanes.source[good], -gain[good], centers_per_source)]
        per_kg = gain[good] / lanes.load_kg[good]
        good = good[best_in_groups(lanes.area[good], -per_kg, COLUMNS.new_columns_per_area)]
        columns.append(vehicles[good])
    return Shipments.join(columns), float((best_gain * instance.fleet).sum())
