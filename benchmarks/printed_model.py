"""The paper's equations (1)-(14) as printed, one variable per index, to compare against."""

from __future__ import annotations

import datetime
import os
import re
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt

from planner import Scenario
from planner.solver.backends.linear import model_proto
from planner.solver.backends.program import Matrix, Program

SOLVERS = {"SCIP": mathopt.SolverType.GSCIP, "HiGHS": mathopt.SolverType.HIGHS}
# A line of HiGHS's log ends: bound, best solution, gap, four counts and the time.
_HIGHS_LINE = re.compile(r"(\S+) +(\d\S*) +(?:\S+%|Large|inf)(?: +\S+){4} +[\d.]+s$")


@dataclass(frozen=True)
class PrintedRun:
    """`losses` holds (seconds, loss) for each better plan, starting with sending nothing."""

    losses: tuple[tuple[float, float], ...]
    seconds: float
    proven: bool = False

    def loss_at(self, seconds: float) -> float:
        return min(loss for moment, loss in self.losses if moment <= seconds)


def printed_matrix(scenario: Scenario) -> Matrix:
    """The loss goal, less its constant: the loss if nothing is sent."""
    n, program = scenario.network, Program()
    reserve, center, area, vehicle = np.ix_(
        *(range(len(names)) for names in (n.reserves, n.centers, n.areas, n.vehicles))
    )
    in_range = n.in_range(n.legs.route_km(reserve, center, area))
    hours = np.where(in_range, n.legs.route_hours(reserve, center, area, vehicle), 0)
    rented = program.add_variables("z", ~n.forced_closed, lower=n.forced_open, integer=True)
    # [reserve, center, area, vehicle], and for loads a last axis of items
    vehicles = program.add_variables("x", np.where(in_range, np.inf, 0) + 0 * hours, integer=True)
    loads = program.add_variables(
        "y", np.full((*hours.shape, len(n.items)), np.inf), integer=n.whole
    )
    program.add_costs(loads, n.unit_loss[:, None, :] * (n.waiting_share(hours) - 1))
    program.add_terms(program.add_rows("fleet", n.fleet)[:, None, None, :], vehicles, 1)
    program.add_terms(program.add_rows("stock", n.stock)[:, None, None, None, :], loads, 1)
    passing = program.add_rows("center_vehicles", np.zeros(n.vehicle_room.shape))
    program.add_terms(passing[:, None, :], vehicles, 1)
    program.add_terms(passing, rented[:, None], -np.minimum(n.vehicle_room, n.fleet.sum(axis=0)))
    room = program.add_rows("center_items", np.zeros(n.item_room.shape))
    program.add_terms(room[:, None, None, :], loads, 1)
    program.add_terms(room, rented[:, None], -np.minimum(n.item_room, n.stock.sum(axis=0)))
    capacity = program.add_rows("payload", np.zeros(hours.shape))
    program.add_terms(capacity[..., None], loads, n.kg_per_unit)
    program.add_terms(capacity, vehicles, -n.load_kg)
    program.add_terms(program.add_rows("need", n.need)[:, None, :], loads, 1)
    return program.matrix()


def solve_as_printed(
    scenario: Scenario, solver: str, seconds: float, on_run: Callable[[PrintedRun], None]
) -> PrintedRun:
    """Default settings, to a gap of 0.01%. The time to build the model is not counted."""
    worst = scenario.network.worst_loss
    model = mathopt.Model.from_model_proto(_proto(printed_matrix(scenario), worst))
    losses, started = [(0.0, worst)], time.monotonic()

    def note(loss: float) -> None:
        if loss < losses[-1][1]:
            losses.append((time.monotonic() - started, loss))
        on_run(PrintedRun(tuple(losses), seconds))

    def on_solution(data: mathopt.CallbackData) -> mathopt.CallbackResult:
        note(data.mip_stats.primal_bound)
        return mathopt.CallbackResult()

    def on_log(lines: Sequence[str]) -> None:
        for match in filter(None, map(_HIGHS_LINE.search, lines)):
            note(float(match[2]))

    note(worst)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # SCIP prints harmless errors under a callback
    events = mathopt.CallbackRegistration(events={mathopt.Event.MIP_SOLUTION})
    limit = datetime.timedelta(seconds=seconds)
    result = mathopt.solve(
        model,
        SOLVERS[solver],
        params=mathopt.SolveParameters(time_limit=limit, relative_gap_tolerance=1e-4),
        msg_cb=on_log if solver == "HiGHS" else None,
        callback_reg=events if solver == "SCIP" else None,
        cb=on_solution if solver == "SCIP" else None,
    )
    if result.has_primal_feasible_solution():
        note(result.objective_value())
    proven = result.termination.reason == mathopt.TerminationReason.OPTIMAL
    return PrintedRun(tuple(losses), time.monotonic() - started, proven)


def _proto(matrix: Matrix, constant: float) -> model_pb2.ModelProto:
    model = model_proto(matrix)
    model.variables.integers[:] = matrix.integer.tolist()
    model.objective.offset = constant
    return model
