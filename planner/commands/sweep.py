"""`ppe-planner sweep`: solve a grid of what-ifs and print a line for each."""

from __future__ import annotations

import argparse

from planner.analysis.measures import areas_below_guarantee, areas_lacking, need_met
from planner.analysis.sweep import Run, grid, sweep
from planner.analysis.workers import WorkersError
from planner.commands import BAD_INPUT, FAULT, CommandError, print_json, say
from planner.commands.opening import open_scenario
from planner.commands.running import compile_if_needed
from planner.plan.wording import gap_words
from planner.scenario import TABLES
from planner.text.formatting import (
    listed,
    number,
    percent,
    significant,
)
from planner.text.language import tr, trn
from planner.text.terminal import printable, table

_AXES = "radius", "rent_factor", "demand_factor", "fairness"


def run(arguments: argparse.Namespace) -> int:
    scenario = open_scenario(arguments.scenario)
    axes = {name: getattr(arguments, name) for name in _AXES}
    try:
        total = len(grid(scenario, **axes))
        compile_if_needed(scenario)
        runs = sweep(
            scenario,
            **axes,
            time_limit=arguments.time_limit,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            on_result=lambda ended: say(
                trn("{done} of {count} plan", "{done} of {count} plans", total, done=len(ended))
            ),
        )
    except WorkersError as error:
        raise CommandError(str(error), FAULT if error.midway else BAD_INPUT) from None
    except ValueError as error:
        raise CommandError(str(error)) from None
    if arguments.json:
        print_json({"runs": [ended.to_dict() for ended in runs]})
        return 0
    loss, cost = (f"{goal} {scenario.currency}".strip() for goal in (tr("Loss"), tr("Cost")))
    header = [tr("Radius"), tr("Rent"), tr("Demand"), tr("Fairness"), tr("Centers"), loss, cost]
    header += tr("Need met"), tr("Loss gap"), tr("Lack an item"), tr("Below fairness")
    print(printable(scenario.name))
    print(table(header, map(_row, runs), names=5))
    return 0


def _row(ended: Run) -> tuple[str, ...]:
    point, plan = ended.point, ended.plan
    assert plan is not None  # there is no budget
    return (
        tr("no limit") if point.radius is None else tr("{km} km", km=significant(point.radius)),
        f"x {significant(point.rent_factor)}",
        f"x {significant(point.demand_factor)}",
        significant(point.fairness),
        listed(plan.open_centers) or tr("none"),
        number(plan.loss),
        number(plan.cost),
        percent(need_met(plan)),
        gap_words(plan.loss_gap),
        TABLES["demand"].counted(areas_lacking(plan)),
        TABLES["demand"].counted(areas_below_guarantee(plan)),
    )
