"""The whole model in one mixed-integer solve, for scenarios small enough to prove."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.solver.aim import Aim
from planner.solver.clock import Clock
from planner.solver.engines import Effort
from planner.solver.formulation import FEW_PIECES, Formulation, Outcome
from planner.solver.lanes import Lanes, Shipments
from planner.solver.problem import Problem

_MOST_SINGLE_VEHICLES = 300


def solve_exactly(
    problem: Problem,
    aim: Aim,
    lanes: Lanes,
    known: Shipments | None,
    covers: np.ndarray,
    clock: Clock,
    effort: Effort,
) -> Iterator[Outcome]:
    """Ever stricter models of whole pieces, each a valid bound. Stop once the gap is closed.

    `known` is a plan that keeps the aim's limit and floors, which are then hard.
    """
    strict = known is not None
    if known is not None:
        lanes |= known.lanes
    whole = problem.network.whole
    many_pieces = (problem.most_units(lanes) * whole > FEW_PIECES).any()
    for few_pieces in (FEW_PIECES, np.inf) if many_pieces else (FEW_PIECES,):
        model = Formulation(
            problem, aim, lanes, strict=strict, covers=covers, few_pieces=few_pieces
        )
        outcome = model.solve(clock, effort, known)
        yield outcome
        if not outcome.finished:
            return
    copies = model.most_vehicles.astype(int)
    if whole.any() and copies.sum() <= _MOST_SINGLE_VEHICLES:
        singles = Lanes(problem.network, np.repeat(lanes.ids, copies))
        model = Formulation(problem, aim, singles, strict=strict, singles=True, few_pieces=np.inf)
        yield model.solve(clock, effort)
