"""`ppe-planner pareto`"""

from __future__ import annotations

import argparse

from planner.analysis.measures import areas_lacking
from planner.commands import print_json
from planner.commands.running import run_solver, scenario_to_solve
from planner.plan.wording import gap_words
from planner.scenario import TABLES
from planner.solver import front_time_limit, pareto
from planner.text.formatting import (
    listed,
    number,
    percent,
)
from planner.text.language import tr, trn
from planner.text.terminal import printable, table


def run(arguments: argparse.Namespace) -> int:
    scenario = scenario_to_solve(arguments)
    plans = run_solver(
        arguments,
        pareto,
        scenario,
        default_time_limit=front_time_limit(scenario),
        updates="on_front",
        describe=lambda front: trn(
            "{done} of {count} plan", "{done} of {count} plans", arguments.points, done=len(front)
        ),
        points=arguments.points,
    )
    if arguments.json:
        print_json({"plans": [plan.to_dict() for plan in plans]})
        return 0
    rows = [
        (
            str(point),  # none is called recommended: `solve` is another search, and may differ
            listed(plan.open_centers) or tr("none"),
            number(plan.loss),
            number(plan.cost),
            number(plan.flows.vehicle_count),
            percent(plan.flows.share_met),
            gap_words(plan.cost_gap),
            TABLES["demand"].counted(areas_lacking(plan)),
        )
        for point, plan in enumerate(plans, start=1)
    ]
    loss, cost = (f"{goal} {scenario.currency}".strip() for goal in (tr("Loss"), tr("Cost")))
    print(printable(scenario.name))
    header = [tr("Plan"), tr("Centers"), loss, cost, tr("Vehicles"), tr("Need met")]
    header += tr("Cost gap"), tr("Lack an item")
    print(table(header, rows, names=2))
    return 0
