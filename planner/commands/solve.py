"""`ppe-planner solve`"""

from __future__ import annotations

import argparse
from pathlib import Path

from planner.commands import CommandError, print_json, say
from planner.commands.running import run_solver, scenario_to_solve
from planner.exporting.exports import check_destination, write_plan
from planner.plan import Plan
from planner.plan.wording import decision, proof
from planner.solver import default_time_limit, goal_table, pareto, solve
from planner.text.formatting import amount, counted, duration, listed, money, percent
from planner.text.terminal import printable, table

_MOST_ROWS = 25
_FRONT_SECONDS = 8


def run(arguments: argparse.Namespace) -> int:
    out = None if arguments.out is None else Path(arguments.out)
    if out is not None:
        try:
            check_destination(out)
        except ValueError as error:
            raise CommandError(str(error)) from None
    scenario = scenario_to_solve(arguments)
    plan = run_solver(
        arguments, solve, scenario, default_time_limit(scenario), "on_plan", _progress,
        max_loss=arguments.max_loss, budget=arguments.budget,
    )  # fmt: skip
    if arguments.json:
        print_json(plan.to_dict())
    else:
        print(printable("\n\n".join(filter(None, _summary(plan)))))
    if out is not None:
        try:
            write_plan(
                plan, out, _front(arguments, plan) if out.suffix.lower() == ".html" else None
            )
        except OSError as error:
            say(f"{out} could not be written: {error.strerror or error}.")
            return 2
        say(f"Wrote {out}")
    return 0


def _front(arguments: argparse.Namespace, plan: Plan) -> list[Plan] | None:
    """As much of the trade-off as a short wait allows, for the briefing."""
    seconds = min(_FRONT_SECONDS, arguments.time_limit or _FRONT_SECONDS)
    job = arguments.queue.submit(
        pareto, plan.scenario, points=8, time_limit=seconds, start=plan,
        deadline=seconds, updates="on_front",
    )  # fmt: skip
    job.wait()
    return job.latest


def _progress(plan: Plan) -> str:
    return f"loss {plan.loss:,.0f} (gap {percent(plan.loss_gap)}), cost {plan.cost:,.0f}"


def _summary(plan: Plan) -> list[str]:
    tables, network, currency = plan.tables, plan.scenario.network, plan.scenario.currency
    short = tables["deliveries"].query("still_needed > 0").sort_values("loss", ascending=False)
    notes = [*plan.findings[:_MOST_ROWS]]
    if below := list(dict.fromkeys(short.query("below_guarantee > 0")["area"])):
        notes.append(f"Below their guaranteed share: {listed(below, 8)}.")
    if network.legs.estimated_count:
        notes.append(f"Estimated from coordinates: {counted(network.legs.estimated_count, 'leg')}.")
    goals = [
        (
            row.goal.title(),
            *(f"{value:,.0f}" for value in (row.achieved, row.ideal, row.worst, row.deviation)),
            percent(row.deviation_share),
        )
        for row in goal_table(plan).itertuples()
    ]
    items = [
        (row.item, row.unit, amount(row.need), amount(row.delivered), percent(row.share_met))
        for row in tables["items"].itertuples()
    ]
    shortfalls = [
        (row.area, row.item, f"{amount(row.still_needed)} {row.unit}", percent(row.share_met))
        for row in short.itertuples()
    ]
    trips = [
        (
            f"{trip.reserve} > {trip.center} > {trip.area}",
            f"{trip.count:,} x {trip.vehicle}",
            ", ".join(f"{item} {amount(units)}" for item, units in trip.load.items()),
            duration(trip.hours),
        )
        for trip in plan.trips
    ]
    return [
        f"{plan.scenario.name}\n{decision(plan)}\n{proof(plan)} Solved in {plan.seconds:.1f} s.",
        f"Rented for {money(plan.rent, currency)}: {listed(plan.open_centers, 99) or 'nothing'}",
        table(
            (f"Goal {currency}", "This plan", "Ideal", "Worst", "Deviation", "Of the range"), goals
        ),
        table(("Item", "Unit", "Need", "Delivered", "Met"), items, names=2),
        _shortened(("Goes short", "Of", "Still needed", "Met"), shortfalls, names=2),
        _shortened(("Route", "Vehicles", "Load", "Arrives in"), trips, names=3),
        "\n".join(notes),
    ]


def _shortened(header: tuple[str, ...], rows: list[tuple[str, str, str, str]], names: int) -> str:
    if not rows:
        return ""
    more = len(rows) - _MOST_ROWS
    rest = f"\n... and {more:,} more; --out plan.xlsx has them all." if more > 0 else ""
    return table(header, rows[:_MOST_ROWS], names) + rest
