"""The scenario that a command was given."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path

from planner.commands import CommandError, say
from planner.importing import load
from planner.importing.examples import EXAMPLES
from planner.scenario import Scenario, ScenarioError
from planner.scenario.digest import fold_repeats
from planner.text.terminal import printable


def path_of(name: str) -> Path:
    """A file or folder of that name wins over a shipped example."""
    path = Path(name)
    return EXAMPLES[name].folder if name in EXAMPLES and not path.exists() else path


def open_scenario(name: str) -> Scenario:
    try:
        scenario = load(path_of(name))
    except ScenarioError as error:
        raise refusal(error) from None
    for warning in fold_repeats(scenario.warnings):
        say(f"warning: {warning}")
    return scenario


def refusal(error: ScenarioError, *closing: str) -> CommandError:
    lines = [f"{problem.severity}: {problem}" for problem in fold_repeats(error.problems)]
    problems = [asdict(problem) for problem in error.problems]
    return CommandError(printable("\n".join([*lines, *closing])), problems=problems)
