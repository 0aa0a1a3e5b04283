"""`ppe-planner stress`: solve a scenario, stress-test its plan and print the result."""

from __future__ import annotations

import argparse
from dataclasses import fields

from planner.analysis.stress import StressTest, Uncertainty, stress
from planner.analysis.workers import WorkersError, check_scheduler
from planner.commands import BAD_INPUT, FAULT, CommandError, print_json, say, warn
from planner.commands.running import compile_if_needed, scenario_to_solve
from planner.plan.wording import decision
from planner.solver import default_time_limit, solve
from planner.solver.parameters import GOALS
from planner.text.formatting import listed, number, percent
from planner.text.language import marked, sentences, tr, trn
from planner.text.terminal import printable, table

_MOST_ROWS = 5


def run(arguments: argparse.Namespace) -> int:
    scenario = scenario_to_solve(arguments)
    given = {field.name: getattr(arguments, field.name) for field in fields(Uncertainty)}
    tenths_shown = 0

    def show_progress(test: StressTest) -> None:
        nonlocal tenths_shown
        if (tenths := 10 * len(test.loss) // test.samples) > tenths_shown:
            say(
                trn(
                    "{done} of {count} sample",
                    "{done} of {count} samples",
                    test.samples,
                    done=number(len(test.loss)),
                )
            )
            tenths_shown = tenths

    try:
        check_scheduler(arguments.scheduler)
        compile_if_needed(scenario)
        # On one thread and with time to end by itself, so that the plan under test repeats too.
        limit = arguments.time_limit or 4 * default_time_limit(scenario)
        plan = solve(scenario, time_limit=limit, threads=1)
        say(printable(tr("Testing this plan: {decision}", decision=decision(plan))))
        if plan.seconds >= GOALS.repeatable_share * limit:
            warn(tr("That plan took over half its time limit, so a rerun may test another."))
        test = stress(
            plan,
            samples=arguments.samples,
            seed=arguments.seed,
            uncertainty=Uncertainty(**{k: v for k, v in given.items() if v is not None}),
            time_limit=arguments.time_limit,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            on_result=show_progress,
        )
    except WorkersError as error:
        raise CommandError(str(error), FAULT if error.midway else BAD_INPUT) from None
    if arguments.json:
        print_json(test.to_dict())
    else:
        print(printable("\n\n".join(_summary(test))))
    return 0


def _summary(test: StressTest) -> list[str]:
    areas = [
        (row.area, *map(percent, (row.planned, row.mean, row.worst_tenth, row.chance_of_nothing)))
        for row in test.areas[:_MOST_ROWS].itertuples()
    ]
    failures = [
        (failure.words, number(failure.loss), percent(failure.need_met))
        for failure in test.failures[:_MOST_ROWS]
    ]
    sets = [
        (row.label, *map(number, (row.rent, row.mean_loss, row.worst_tenth_loss)))
        for row in test.center_sets.itertuples()
    ]
    advice = []
    for words, measure in (
        (marked("Best on average: {centers}."), "mean_loss"),
        (marked("Best in the worst tenth: {centers}."), "worst_tenth_loss"),
    ):
        best, why = test.advice(measure)
        centers = listed(best["centers"], most=12) or tr("no center")
        advice.append(sentences(tr(words, centers=centers), why))
    on_centers = [
        table((tr("Centers"), tr("Rent"), tr("Average loss"), tr("Worst tenth")), sets),
        "\n".join([*advice, test.screening()]).rstrip(),
    ]
    shares = tr("As planned"), tr("Average"), tr("Worst tenth"), tr("Chance of nothing")
    return [
        "\n".join([test.plan.scenario.name, *test.findings()]),
        table((tr("Need met in"), *shares), areas),
        table((tr("Single failure"), tr("Loss"), tr("Need met")), failures),
        *(on_centers if test.plan.scenario.network.centers else ()),
        sentences(*test.caveats()),
    ]
