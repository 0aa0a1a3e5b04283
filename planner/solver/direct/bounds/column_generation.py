"""The linear relaxation by column generation, and the bound that it proves in every round.

For any prices, the master's dual value less the best gain of each reserve's whole fleet bounds the
problem, however inexact the prices are and however few lanes the master has seen.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import best_vehicles, undominated_lanes
from planner.solver.direct.bounds.restricted_master import Master, Relaxation
from planner.solver.direct.model.lanes import Shipments, best_in_groups

_NEW_COLUMNS_PER_AREA = 6


def relax(
    master: Master,
    clock: Clock,
    *,
    gap: float = 1e-6,
    cutoff: float = np.inf,
    rounds: int = 200,
    cuts: bool = True,
    links: bool = True,
    on_round: Callable[[Relaxation], None] | None = None,
) -> Relaxation | None:
    """Generate columns until within `gap` or above `cutoff`; None if no round was finished."""
    relaxation, bound, previous = None, -np.inf, np.inf
    for _ in range(rounds):
        solved = master.solve(clock)
        if solved is None:
            break
        offers, fleet_gain = _price(master, solved)
        bound = max(bound, solved.bound - fleet_gain)
        relaxation = replace(solved, bound=bound, price_bound=solved.bound - fleet_gain)
        if on_round:
            on_round(relaxation)
        size = abs(solved.value)
        converged = solved.value - bound <= gap * size or not len(offers)
        # Rounding rows are worth their weight only once the columns have nearly settled.
        settled = converged or previous - solved.value <= 0.02 * size
        stalled = converged and abs(previous - solved.value) <= gap * size
        tightened = master.tighten(relaxation, cuts and settled and not stalled, links)
        if (converged and not tightened) or bound >= cutoff or not clock.left:
            break
        master.add_columns(offers)
        previous = solved.value
    return relaxation


def _price(master: Master, solved: Relaxation) -> tuple[Shipments, float]:
    """The best new columns, and the most that all vehicles together could still gain."""
    problem, prices = master.problem, solved.prices
    worthwhile = 1e-10 * abs(solved.value)
    best_gain = np.zeros(problem.fleet.shape)
    offers = []
    # One center for each reserve and vehicle type keeps the new columns varied, but a center
    # that is not yet rented shows its true price only once it has columns.
    centers_per_source = 3 if problem.undecided.any() else 1
    for chunk in undominated_lanes(problem, prices):
        vehicles, gain = best_vehicles(problem, prices, master.rounding, chunk, above=0.0)
        lanes = vehicles.lanes
        np.maximum.at(best_gain, (lanes.reserve, lanes.vehicle), gain)
        good = np.flatnonzero(gain > worthwhile)
        source = lanes.source
        good = good[best_in_groups(source[good], -gain[good], centers_per_source)]
        per_kg = gain[good] / lanes.load_kg[good]
        offers.append(
            vehicles[good[best_in_groups(lanes.area[good], -per_kg, _NEW_COLUMNS_PER_AREA)]]
        )
    return Shipments.join(offers), float((best_gain * problem.fleet).sum())
