"""The exact method: the whole mixed-integer model in one solve, for instances small enough."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from planner.solver.backends.engines import EngineOptions
from planner.solver.clock import Clock
from planner.solver.direct.model.formulation import (
    Formulation,
    MipOutcome,
    fine_grid,
    single_vehicle_lanes,
)
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes, Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import EXACT, FORMULATION


def solve_exactly(
    instance: Instance,
    objective: Objective,
    lanes: Lanes,
    *,
    incumbent: Shipments | None,
    covers: np.ndarray,
    clock: Clock,
    options: EngineOptions,
) -> Iterator[MipOutcome]:
    """The outcomes of ever stricter models, each with a bound for every solution on `lanes`.

    Pieces are first divisible where they are many, then whole, then loaded vehicle by vehicle.
    With an `incumbent`, which keeps the objective's limit and floors, those are hard.
    """
    if incumbent is not None:
        lanes |= incumbent.lanes
    whole = instance.network.whole
    gridded = options.engine == "cp-sat"

    def attempt(on: Lanes, few_pieces: float, singles: bool = False) -> Iterator[MipOutcome]:
        formulate = partial(
            Formulation,
            instance,
            lanes=on,
            strict=incumbent is not None,
            covers=covers,
            few_pieces=few_pieces,
            singles=singles,
        )
        hint = None if singles else incumbent
        outcome = formulate(objective).solve(clock, options, hint)
        if not gridded or (whole.all() and objective.goal != "shortfall"):
            yield outcome
            return
        yield replace(outcome, bound=-np.inf)  # a bound on a coarse grid proves nothing
        if len(on) <= EXACT.most_lanes_on_fine_grid and not instance.floor.any():
            # Any solution, rounded down to the grid, loses at most this much more.
            grid = fine_grid(instance)
            slack = float((instance.network.unit_loss[on.area] * grid * ~whole).sum())
            loose = replace(objective, limit=objective.limit + slack * objective.limits_loss)
            outcome = formulate(loose).solve(clock, options, hint, grid)
            yield replace(outcome, bound=outcome.bound - objective.loss_weight * slack)

    attempts = [attempt(lanes, np.inf)]
    if not gridded and (instance.most_units(lanes) * whole > FORMULATION.few_pieces).any():
        attempts.insert(0, attempt(lanes, FORMULATION.few_pieces))
    if (singles := single_vehicle_lanes(instance, lanes)) is not None:
        attempts.append(attempt(singles, np.inf, singles=True))
    for outcomes in attempts:
        for outcome in outcomes:
            yield outcome
            if not outcome.finished:
                return
