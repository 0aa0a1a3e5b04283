"""The goal-programming table of the paper: ideal and worst levels, and the deviations."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from planner.plan import Plan, Request
from planner.plan.plan import relative_gap
from planner.scenario import Network
from planner.solver.backends.engines import EngineOptions, solve_integer
from planner.solver.backends.program import Program
from planner.solver.clock import Clock
from planner.solver.direct.model.lanes import center_count, with_bypass
from planner.solver.tolerances import SUM_ERROR
from planner.text.formatting import percent
from planner.text.language import marked, tr

_WORST_COST_SECONDS = 2
_EXACT, _AT_MOST, _AT_LEAST = "exact", "at most", "at least"
_OPPOSITE = {_EXACT: _EXACT, _AT_MOST: _AT_LEAST, _AT_LEAST: _AT_MOST}
_INEXACT = {_AT_MOST: marked("at most {figure}"), _AT_LEAST: marked("at least {figure}")}
_GOALS = {"loss": marked("Loss"), "cost": marked("Cost")}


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
        to be spent. Tours could drive on for ever, so there a vehicle with no shift counts for
        the longest `max_wait_hours`. `deviation` is `achieved` less `ideal`, and `deviation_share`
        is that over `worst` less `ideal`. `ideal_is` and `worst_is` are "exact", or else say that
        the true level is "at most" or "at least" the figure, as where a search ran out of time.
    """
    network, first = plan.scenario.network, recommended or plan
    found = [moment.value for moment in first.history if moment.goal == "loss"]
    least = min([first.loss, plan.loss, *found])
    bound = first.loss_bound if first.request.budget is None else 0.0
    least_is = _EXACT if relative_gap(least, bound) <= Request.gap + SUM_ERROR else _AT_MOST
    # That solve did not look for the least loss. A bound for tours is too weak to stand in for it.
    if first.request.max_loss is not None and not network.is_tours and 0 < bound < least:
        least, least_is = bound, _EXACT if least_is == _EXACT else _AT_LEAST
    most_cost, most_is = (
        (_worst_tours_cost(network), _EXACT) if network.is_tours else _worst_direct_cost(network)
    )
    table = pd.DataFrame(
        {
            "goal": ["loss", "cost"],
            "ideal": [least, float(network.rent @ network.forced_open)],
            "worst": [network.worst_loss, max(plan.cost, first.cost, most_cost)],
            "achieved": [plan.loss, plan.cost],
        }
    )
    span = table["worst"] - table["ideal"]
    table["deviation"] = table["achieved"] - table["ideal"]
    table["deviation_share"] = (table["deviation"] / span.where(span > 0)).fillna(0.0)
    return table.assign(ideal_is=[least_is, _EXACT], worst_is=[_EXACT, most_is])


def goal_cells(table: pd.DataFrame, figure: Callable[[float], str]) -> pd.DataFrame:
    """A goal table's figures in words, by goal. One that is not exact says which way it may err."""

    def cell(words: str, accuracy: str) -> str:
        return words if accuracy == _EXACT else tr(_INEXACT[accuracy], figure=words)

    def cells(row: Any) -> dict[str, str]:
        # No goal is unsure of both its levels.
        share_is = _OPPOSITE[row.worst_is if row.ideal_is == _EXACT else row.ideal_is]
        is_open = row.ideal_is == _AT_MOST and not row.deviation  # "at least 0" says nothing
        return {
            "achieved": figure(row.achieved),
            "ideal": cell(figure(row.ideal), row.ideal_is),
            "worst": cell(figure(row.worst), row.worst_is),
            "deviation": cell(figure(row.deviation), _OPPOSITE[row.ideal_is]),
            "deviation_share": cell(percent(row.deviation_share), share_is),
        } | (dict.fromkeys(("deviation", "deviation_share"), tr("not known")) if is_open else {})

    goals = table["goal"].map(lambda goal: tr(_GOALS[goal]))
    return pd.DataFrame(map(cells, table.itertuples()), index=goals)


def _worst_tours_cost(network: Network) -> float:
    """The dearest centers rented, and every vehicle hired and driving for all of its hours."""
    has_shift = np.isfinite(network.shift_hours)
    hours = np.where(has_shift, network.shift_hours, network.max_wait_hours.max())
    per_vehicle = network.hire + hours * network.speed_kmh * network.cost_per_km
    per_center = network.rent + network.center_fleet @ per_vehicle
    optional = np.sort(per_center[~network.forced_open & ~network.forced_closed])[::-1]
    chosen = optional[: max(0, network.max_centers - network.forced_open.sum())]
    return float(
        (network.fleet @ per_vehicle).sum() + per_center @ network.forced_open + chosen.sum()
    )


def _worst_direct_cost(network: Network) -> tuple[float, str]:
    """The most that the rules allow: centers rented, and vehicles sent on the longest routes."""
    centers, areas = np.ogrid[: center_count(network), : len(network.areas)]
    lengths = (network.legs.route_km(at, centers, areas) for at in range(len(network.reserves)))
    longest = np.array([np.where(network.in_range(km), km, -1).max(axis=1) for km in lengths])
    room = np.minimum(with_bypass(network, network.vehicle_room, np.inf), network.fleet.sum(axis=0))
    program = Program()
    opened = program.add_variables(
        "rented[center]",
        with_bypass(network, ~network.forced_closed, True),
        lower=with_bypass(network, network.forced_open, True),
        integer=True,
    )
    rented = opened[: len(network.centers)]
    # With the centers chosen this is a transport problem, whose optimum is in whole vehicles.
    sent = program.add_variables(
        "vehicles[reserve,center,vehicle]", network.fleet[:, None, :], where=longest[..., None] >= 0
    )
    program.add_costs(rented, -network.rent)
    program.add_costs(sent, -longest[..., None] * network.cost_per_km - network.hire)
    fleet = program.add_rows("fleet[reserve,vehicle]", network.fleet)
    program.add_terms(fleet[:, None, :], sent, 1)
    capacity = program.add_rows("center_vehicles[center,vehicle]", np.zeros(room.shape))
    program.add_terms(capacity, sent, 1)
    program.add_terms(capacity, opened[:, None], -room)
    program.add_terms(program.add_rows("max_centers", [network.max_centers]), rented, 1)
    matrix = program.matrix()
    result = solve_integer(matrix, Clock(_WORST_COST_SECONDS), EngineOptions())
    most = 0.0 if result.values is None else -float(matrix.cost @ result.values)
    return most, _EXACT if result.finished else _AT_LEAST
