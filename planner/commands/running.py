"""Run the solver in its worker, with progress on standard error."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

from planner.commands import FAULT, UNATTAINABLE, CommandError, say, warn
from planner.commands.opening import open_scenario
from planner.scenario import Scenario, ScenarioError
from planner.solver import UnattainableError
from planner.solver.api import with_settings
from planner.solver.compilation import COMPILE_SECONDS, compile_tours, is_compiled
from planner.text.language import sentences, tr


def scenario_to_solve(arguments: argparse.Namespace) -> Scenario:
    try:
        return with_settings(
            open_scenario(arguments.scenario), arguments.radius, arguments.fairness
        )
    except ScenarioError as error:
        raise CommandError(str(error)) from None


def compile_if_needed(scenario: Scenario) -> None:
    """Compile before any worker starts, so that it is done once and under no time limit."""
    if scenario.network.is_tours and not is_compiled():
        say(tr("Compiling the search for tours. This is done once, and takes about a minute."))
        compile_tours()


def run_solver(
    arguments: argparse.Namespace,
    function: Callable[..., Any],
    scenario: Scenario,
    *,
    default_time_limit: float,
    updates: str,
    describe: Callable[[Any], str],
    **options: Any,
) -> Any:
    """The result, or the best so far after a crash, a hang or Ctrl-C.

    `updates` names the function's callback, and `describe` words what that is given.
    """
    compile_if_needed(scenario)
    if scenario.network.is_tours:  # the worker loads it outside the solve's deadline
        arguments.queue.submit(compile_tours, deadline=COMPILE_SECONDS).wait()
    time_limit = arguments.time_limit or default_time_limit
    job = arguments.queue.submit(
        function,
        scenario,
        deadline=time_limit,
        updates=updates,
        engine=arguments.engine,
        time_limit=time_limit,
        gap=arguments.gap,
        **options,
    )
    shown = None
    try:
        while not job.wait(1):
            if job.latest is not None and (progress := describe(job.latest)) != shown:
                say(f"{job.seconds:4.0f} s  {progress}")
                shown = progress
    except KeyboardInterrupt:
        job.cancel()
        if job.latest is None:
            raise
        say(tr("Stopped. This is the best found so far."))
    if isinstance(job.error, UnattainableError):
        raise CommandError(str(job.error), UNATTAINABLE, least=job.error.least)
    if job.error is not None:
        if job.latest is None:
            raise CommandError(tr("No plan was found: {reason}", reason=job.error), FAULT)
        warn(sentences(str(job.error), tr("This is the best found before that.")))
    return job.latest
