"""The scenario that a command was given."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from planner.commands import CommandError, say, warn
from planner.importing import load
from planner.importing.examples import EXAMPLES
from planner.operation.planning import open_ledger, to_plan_for
from planner.scenario import Problem, Scenario, ScenarioError
from planner.scenario.assumptions import Assumption, Budget
from planner.scenario.digest import fold_repeats
from planner.text.language import tr
from planner.text.terminal import printable

LIBRARY_PREFIX = "library:"


def path_of(name: str) -> Path:
    """A file or folder of that name wins over a shipped example."""
    path = Path(name)
    return EXAMPLES[name].folder if name in EXAMPLES and not path.exists() else path


def read_scenario(name: str) -> Scenario:
    """Raises `ScenarioError`."""
    if not name.startswith(LIBRARY_PREFIX):
        return load(path_of(name))
    try:
        assumed = to_plan_for(open_ledger(name.removeprefix(LIBRARY_PREFIX)))
    except OSError as error:
        raise CommandError(str(error)) from None
    for outcome in assumed.outcomes:
        if outcome.holds and not isinstance(outcome.assumption, Budget):
            say_assumed(outcome.assumption, assumed.scenario)
    return assumed.scenario


def say_assumed(assumption: Assumption, scenario: Scenario) -> None:
    say(printable(tr("assumed: {assumption}", assumption=assumption.words(scenario.currency))))


def open_scenario(name: str) -> Scenario:
    with plain_refusals():
        scenario = read_scenario(name)
    for warning in fold_repeats(scenario.warnings):
        warn(warning)
    return scenario


@contextmanager
def plain_refusals(*closing: str) -> Iterator[None]:
    """Bad input, and a library or file that cannot be used, end the command with their message."""
    try:
        yield
    except ScenarioError as error:
        raise refusal(error, *closing) from None
    except OSError as error:
        raise CommandError("\n".join([str(error), *closing])) from None


def refusal(error: ScenarioError, *closing: str) -> CommandError:
    lines = problem_lines(error.problems)
    problems = [asdict(problem) for problem in error.problems]
    return CommandError(printable("\n".join([*lines, *closing])), problems=problems)


def problem_lines(problems: Iterable[Problem]) -> list[str]:
    return [
        tr("error: {error}", error=found)
        if found.severity == "error"
        else tr("warning: {warning}", warning=found)
        for found in fold_repeats(problems)
    ]
