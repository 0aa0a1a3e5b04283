"""`ppe-planner solve`"""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from planner.commands import BAD_INPUT, CommandError, print_json, say, say_written
from planner.commands.adopting import Adopter
from planner.commands.running import run_solver, scenario_to_solve
from planner.commands.verbose import with_log
from planner.exporting.briefing.front import FRONT_SECONDS, submit_front
from planner.exporting.exports import WAYBILLS, check_destination, write_plan, write_whole
from planner.plan import Plan
from planner.plan.driving_tables import tours_table
from planner.plan.findings import estimated_legs
from planner.plan.wording import (
    action,
    below_fair_share,
    fullness,
    gap_words,
    itinerary,
    lacks,
    proof,
)
from planner.solver import default_time_limit, goal_table, solve
from planner.solver.goal_table import goal_cells
from planner.solver.write_model import check_model_file, write_model
from planner.text.formatting import (
    amount,
    duration,
    listed,
    money,
    number,
    percent,
    quantity,
    separated,
    unit_name,
)
from planner.text.language import in_language, sentences, tr, trn
from planner.text.terminal import printable, table

_MOST_ROWS = 25
_WIDTH = 100


def run(arguments: argparse.Namespace) -> int:
    out, model_file = arguments.out, arguments.write_model
    with _as_bad_input():
        if out is not None:
            check_destination(out)
        if arguments.papers is not None:
            check_destination(arguments.papers, [WAYBILLS])
    scenario = scenario_to_solve(arguments)
    with _as_bad_input():
        if model_file is not None:
            check_model_file(scenario, model_file)
    adopter = Adopter(arguments, scenario)
    plan = run_solver(
        arguments,
        partial(with_log, solve) if arguments.verbose else solve,
        scenario,
        default_time_limit=default_time_limit(scenario),
        updates="on_plan",
        describe=_progress,
        max_loss=arguments.max_loss,
        budget=adopter.budget,
    )
    if arguments.json:
        print_json(plan.to_dict())
    else:
        print(printable("\n\n".join(filter(None, _summary(plan)))))
    provenance = adopter.put(plan)

    def write_out(path: Path) -> None:
        write_plan(plan, path, _front(arguments, plan, path), provenance)

    def write_papers(path: Path) -> None:
        write_whole(path, WAYBILLS.content(plan, provenance))

    written = [
        _write(out, in_language(write_out, arguments.lang)),
        _write(arguments.papers, in_language(write_papers, arguments.lang)),
        _write(model_file, partial(write_model, plan)),
    ]
    return 0 if all(written) else BAD_INPUT


@contextmanager
def _as_bad_input() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise CommandError(str(error)) from None


def _write(path: Path | None, write: Callable[[Path], object]) -> bool:
    """Write a file that was asked for. False if that failed."""
    if path is not None:
        try:
            write(path)
        except OSError as error:
            say(
                tr(
                    "{file} could not be written: {reason}.",
                    file=path,
                    reason=error.strerror or error,
                )
            )
            return False
        say_written(path)
    return True


def _front(arguments: argparse.Namespace, plan: Plan, path: Path) -> list[Plan] | None:
    """For a briefing, as much of the trade-off as a short wait allows."""
    if path.suffix.lower() != ".html":
        return None
    seconds = min(FRONT_SECONDS, arguments.time_limit or FRONT_SECONDS)
    job = submit_front(arguments.queue, plan, seconds=seconds)
    job.wait()
    return job.latest


def _progress(plan: Plan) -> str:
    return tr(
        "loss {loss} (gap: {gap}), cost {cost}",
        loss=number(plan.loss),
        gap=gap_words(plan.loss_gap),
        cost=number(plan.cost),
    )


def _summary(plan: Plan) -> list[str]:
    tables, network, currency = plan.tables, plan.scenario.network, plan.scenario.currency
    short = tables["deliveries"].query("still_needed > 0").sort_values("loss", ascending=False)
    notes = [*plan.findings[:_MOST_ROWS]]
    if below := list(dict.fromkeys(short.query("below_guarantee > 0")["area"])):
        notes.append(
            tr("{finding}: {areas}.", finding=below_fair_share(plan), areas=listed(below, 8))
        )
    notes += estimated_legs(plan.flows)
    goals = list(goal_cells(goal_table(plan), number).itertuples(name=None))
    items = [
        (
            row.item,
            unit_name(1, row.unit),
            amount(row.need),
            amount(row.delivered),
            percent(row.share_met),
        )
        for row in tables["items"].itertuples()
    ]
    shortfalls = [
        (row.area, row.item, quantity(row.still_needed, row.unit), percent(row.share_met))
        for row in short.itertuples()
    ]
    paid = []
    if network.centers:
        rented = listed(plan.open_centers, 99) or tr("nothing")
        paid.append(
            tr("Rented for {rent}: {centers}", rent=money(plan.rent, currency), centers=rented)
        )
    if plan.hire:
        count, hire = plan.flows.vehicle_count, money(plan.hire, currency)
        paid.append(
            trn(
                "Hired for {hire}: {count} vehicle",
                "Hired for {hire}: {count} vehicles",
                count,
                hire=hire,
            )
        )
    solved = tr("The search took {seconds} s.", seconds=number(plan.seconds, 1))
    headline = plan.scenario.name, action(plan), lacks(plan), sentences(proof(plan), solved)
    levels = tr("This plan"), tr("Ideal"), tr("Worst"), tr("Deviation"), tr("Of the range")
    return [
        "\n".join(filter(None, headline)),
        "\n".join(paid),
        table((f"{tr('Goal')} {currency}", *levels), goals)
        + "\n"
        + tr("The range runs from ideal to worst. The proven gaps are above, not these shares."),
        table((tr("Item"), tr("Unit"), tr("Need"), tr("Delivered"), tr("Met")), items, names=2),
        _shortened(
            (tr("Goes short"), tr("Item"), tr("Still needed"), tr("Met")), shortfalls, names=2
        ),
        *(_tours(plan) if plan.delivery == "tours" else [_trips(plan)]),
        "\n".join(notes),
    ]


def _trips(plan: Plan) -> str:
    rows = [
        (
            " > ".join(filter(None, (trip.reserve, trip.center, trip.area))),
            f"{number(trip.count)} x {trip.vehicle}",
            separated(f"{item} {amount(units)}" for item, units in trip.load.items()),
            duration(trip.hours),
        )
        for trip in plan.trips
    ]
    return _shortened((tr("Route"), tr("Vehicles"), tr("Goods"), tr("Arrives in")), rows, names=3)


def _tours(plan: Plan) -> list[str]:
    """A table of the vehicles, and then the way that each takes."""
    rows = [
        (
            row.tour,
            row.home,
            *map(number, (row.areas_served, row.loads, row.km)),
            *map(duration, (row.leave_hours, row.back_hours)),
            fullness(row.weight_share, row.volume_share),
        )
        for row in tours_table(plan.flows, plan.tours).itertuples()
    ]
    header = [tr("Vehicle"), tr("Home"), tr("Areas"), tr("Loads"), tr("km")]
    header += tr("Leaves"), tr("Back home"), tr("Fullest")
    ways = [
        _way(name, itinerary(tour))
        for name, tour in zip(plan.flows.convoy_names, plan.tours[:_MOST_ROWS], strict=False)
    ]
    return [_shortened(header, rows, names=2), "\n".join(ways)]


def _way(name: str, places: Sequence[str]) -> str:
    """Lines break between places, never within a name."""
    lines = [f"{name}: {places[0]}"]
    for place in places[1:]:
        if len(f"{lines[-1]} > {place}") > _WIDTH:
            lines.append("   ")
        lines[-1] += f" > {place}"
    return "\n".join(lines)


def _shortened(header: Sequence[str], rows: Sequence[Sequence[str]], names: int) -> str:
    if not rows:
        return ""
    lines = [table(header, rows[:_MOST_ROWS], names)]
    if (more := len(rows) - _MOST_ROWS) > 0:
        lines.append(tr("... and {count} more; --out plan.xlsx has them all.", count=number(more)))
    return "\n".join(lines)
