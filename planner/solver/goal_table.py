"""The goal-programming table of the paper: ideal and worst levels, and the deviations."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.plan import Plan
from planner.scenario import Network
from planner.solver.backends.engines import Effort, solve_integer
from planner.solver.backends.program import Program
from planner.solver.clock import Clock


def goal_table(plan: Plan, recommended: Plan | None = None) -> pd.DataFrame:
    """One row a goal. `recommended` supplies the least loss when `plan` is another point.

    The ideal loss is the least found; the ideal cost is that of sending nothing. The deviation is
    (achieved - ideal), and its share is of (worst - ideal).
    """
    network, first = plan.scenario.network, recommended or plan
    found = [moment.value for moment in first.history if moment.goal == "loss"]
    least = min([first.loss, plan.loss, *found])
    if first.request.max_loss is not None:
        least = min(least, first.loss_bound)  # that solve did not look for the least loss
    table = pd.DataFrame(
        {
            "goal": ["loss", "cost"],
            "ideal": [least, float(network.rent @ network.forced_open)],
            "worst": [network.worst_loss, max(plan.cost, worst_cost(network))],
            "achieved": [plan.loss, plan.cost],
        }
    )
    span = table["worst"] - table["ideal"]
    table["deviation"] = table["achieved"] - table["ideal"]
    table["deviation_share"] = (table["deviation"] / span.where(span > 0)).fillna(0.0)
    return table


def worst_cost(network: Network) -> float:
    """The most that the rules allow: centers rented, and vehicles sent on the longest routes."""
    longest = np.full(network.legs.km("reserve", "center").shape, -1.0)
    for reserve, inbound in enumerate(network.legs.km("reserve", "center")):
        km = inbound[:, None] + network.legs.km("center", "area")
        longest[reserve] = np.where(network.in_range(km), km, -1).max(axis=1)
    room = np.minimum(network.vehicle_room, network.fleet.sum(axis=0))
    program = Program()
    opened = program.add_variables(~network.forced_closed, lower=network.forced_open, integer=True)
    # With the centers chosen this is a transport problem, whose optimum is in whole vehicles.
    sent = program.add_variables(network.fleet[:, None, :], where=(longest >= 0)[..., None])
    program.add_costs(opened, -network.rent)
    program.add_costs(sent, -longest[..., None] * network.cost_per_km)
    program.add_terms(program.add_rows(network.fleet)[:, None, :], sent, 1)
    berths = program.add_rows(np.zeros(room.shape))
    program.add_terms(berths, sent, 1)
    program.add_terms(berths, opened[:, None], -room)
    program.add_terms(program.add_rows([network.max_centers]), opened, 1)
    matrix = program.matrix()
    result = solve_integer(matrix, Clock(2), Effort())
    return 0.0 if result.values is None else -float(matrix.cost @ result.values)
