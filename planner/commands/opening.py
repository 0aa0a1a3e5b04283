"""The scenario that a command was given."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from planner.commands import CommandError, say
from planner.importing import load
from planner.importing.examples import EXAMPLES
from planner.operation.planning import open_ledger, to_plan_for
from planner.scenario import Scenario, ScenarioError
from planner.scenario.assumptions import Budget
from planner.scenario.digest import fold_repeats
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
            say(printable(f"assumed: {outcome.assumption.words(assumed.scenario.currency)}"))
    return assumed.scenario


def open_scenario(name: str) -> Scenario:
    with plain_refusals():
        scenario = read_scenario(name)
    for warning in fold_repeats(scenario.warnings):
        say(f"warning: {warning}")
    return scenario


@contextmanager
def plain_refusals(*closing: str) -> Iterator[None]:
    """Bad input, and a library or file that cannot be used, end the command with their message."""
    try:
        yield
    except ScenarioError as error:
        raise refusal(error, *closing) from None
    except OSError as error:
        raise CommandError(" ".join([f"{str(error).rstrip('.')}.", *closing])) from None


def refusal(error: ScenarioError, *closing: str) -> CommandError:
    lines = [f"{problem.severity}: {problem}" for problem in fold_repeats(error.problems)]
    problems = [asdict(problem) for problem in error.problems]
    return CommandError(printable("\n".join([*lines, *closing])), problems=problems)
