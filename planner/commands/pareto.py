"""`ppe-planner pareto`"""

from __future__ import annotations

import argparse

from planner.analysis.measures import areas_lacking
from planner.commands import print_json
from planner.commands.running import run_solver, scenario_to_solve
from planner.plan.wording import gap_words
from planner.solver import front_time_limit, pareto
from planner.text.formatting import counted, listed, number, percent
from planner.text.terminal import printable, table


def run(arguments: argparse.Namespace) -> int:
    scenario = scenario_to_solve(arguments)
    plans = run_solver(
        arguments,
        pareto,
        scenario,
        default_time_limit=front_time_limit(scenario),
        updates="on_front",
        describe=lambda front: f"{len(front)} of {arguments.points} plans",
        points=arguments.points,
    )
    if arguments.json:
        print_json({"plans": [plan.to_dict() for plan in plans]})
        return 0
    rows = [
        (
            str(point),  # none is called recommended: `solve` is another search, and may differ
            listed(plan.open_centers) or "none",
            number(plan.loss),
            number(plan.cost),
            number(plan.flows.vehicle_count),
            percent(plan.flows.share_met),
            gap_words(plan.cost_gap),
            counted(areas_lacking(plan), "area"),
        )
        for point, plan in enumerate(plans, start=1)
    ]
    loss, cost = (f"{goal} {scenario.currency}".strip() for goal in ("Loss", "Cost"))
    print(printable(scenario.name))
    header = "Plan", "Centers", loss, cost, "Vehicles", "Need met", "Cost gap", "Lack an item"
    print(table(header, rows, names=2))
    return 0
