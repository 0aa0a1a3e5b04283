"""The goal-programming table of the paper: ideal and worst levels, and the deviations."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.plan import Plan
from planner.scenario import Network
from planner.solver.backends.engines import EngineOptions, solve_integer
from planner.solver.backends.program import Program
from planner.solver.clock import Clock

_WORST_COST_SECONDS = 2


def goal_table(plan: Plan, recommended: Plan | None = None) -> pd.DataFrame:
    """Set a plan's loss and cost against their ideal and worst levels.

    Parameters
    ----------
    plan
        The plan to judge.
    recommended
        The recommended plan of the same scenario. It supplies the least loss where `plan` is
        another point of the front.

    Returns
    -------
    pandas.DataFrame
        A row for each `goal`, loss and cost. `ideal` is the least loss found, or the cost of
        sending nothing. `worst` is the loss of sending nothing, or the most that the rules allow
        to be spent. `deviation` is `achieved` less `ideal`, and `deviation_share` is that over
        `worst` less `ideal`.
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
    centers, areas = np.ogrid[: len(network.centers), : len(network.areas)]
    lengths = (network.legs.route_km(at, centers, areas) for at in range(len(network.reserves)))
    longest = np.array([np.where(network.in_range(km), km, -1).max(axis=1) for km in lengths])
    room = np.minimum(network.vehicle_room, network.fleet.sum(axis=0))
    program = Program()
    opened = program.add_variables(
        "rented[center]", ~network.forced_closed, lower=network.forced_open, integer=True
    )
    # With the centers chosen this is a transport problem, whose optimum is in whole vehicles.
    sent = program.add_variables(
        "vehicles[reserve,center,vehicle]", network.fleet[:, None, :], where=longest[..., None] >= 0
    )
    program.add_costs(opened, -network.rent)
    program.add_costs(sent, -longest[..., None] * network.cost_per_km)
    fleet = program.add_rows("fleet[reserve,vehicle]", network.fleet)
    program.add_terms(fleet[:, None, :], sent, 1)
    capacity = program.add_rows("center_vehicles[center,vehicle]", np.zeros(room.shape))
    program.add_terms(capacity, sent, 1)
    program.add_terms(capacity, opened[:, None], -room)
    program.add_terms(program.add_rows("max_centers", [network.max_centers]), opened, 1)
    matrix = program.matrix()
    result = solve_integer(matrix, Clock(_WORST_COST_SECONDS), EngineOptions())
    return 0.0 if result.values is None else -float(matrix.cost @ result.values)
