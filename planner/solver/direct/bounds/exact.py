"""The whole model in one mixed-integer solve, for scenarios small enough to prove."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.solver.backends.engines import Effort
from planner.solver.backends.grid import fine_grid
from planner.solver.clock import Clock
from planner.solver.direct.model.formulation import FEW_PIECES, Formulation, Outcome
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.objective import Aim

_MOST_SINGLE_VEHICLES = 300
_MOST_LANES_ON_FINE_GRID = 60


def solve_exactly(
    problem: Problem,
    aim: Aim,
    lanes: Lanes,
    known: Shipments | None,
    covers: np.ndarray,
    clock: Clock,
    effort: Effort,
) -> Iterator[Outcome]:
    """Ever stricter models, each with a bound that holds for every plan on `lanes`.

    Pieces are first divisible where they are many, then whole, then loaded vehicle by vehicle.
    `known` is a plan that keeps the aim's limit and floors, which are then hard.
    """
    if known is not None:
        lanes |= known.lanes
    whole = problem.network.whole
    gridded = effort.engine == "cp-sat"

    def attempt(on: Lanes, few_pieces: float, singles: bool = False) -> Iterator[Outcome]:
        def model(within: Aim) -> Formulation:
            return Formulation(
                problem, within, on,
                strict=known is not None, covers=covers, few_pieces=few_pieces, singles=singles,
            )  # fmt: skip

        hint = None if singles else known
        outcome = model(aim).solve(clock, effort, hint)
        if not gridded or (whole.all() and aim.goal != "shortfall"):
            yield outcome
            return
        yield replace(outcome, bound=-np.inf)
        if len(on) <= _MOST_LANES_ON_FINE_GRID and not problem.floor.any():
            # Any plan, rounded down to the grid, loses at most this much more.
            grid = fine_grid(problem)
            slack = float((problem.network.unit_loss[on.area] * grid * ~whole).sum())
            loose = replace(aim, limit=aim.limit + slack) if aim.limits_loss else aim
            outcome = model(loose).solve(clock, effort, hint, grid)
            yield replace(outcome, bound=outcome.bound - aim.loss_weight * slack)

    attempts = [attempt(lanes, np.inf)]
    if not gridded and (problem.most_units(lanes) * whole > FEW_PIECES).any():
        attempts.insert(0, attempt(lanes, FEW_PIECES))
    copies = problem.useful_vehicles(lanes)
    if whole.any() and copies.sum() <= _MOST_SINGLE_VEHICLES:
        singles = Lanes(problem.network, np.repeat(lanes.ids, copies.astype(int)))
        attempts.append(attempt(singles, np.inf, singles=True))
    for outcomes in attempts:
        for outcome in outcomes:
            yield outcome
            if not outcome.finished:
                return
