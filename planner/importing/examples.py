"""The example scenarios: each is a folder of CSVs under data/, with a README of assumptions."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from planner.importing import load
from planner.installation import data_folder
from planner.scenario import Scenario
from planner.scenario.variants import same_places

FIRST_EXAMPLE = "wenzhou"


@dataclass(frozen=True)
class Example:
    """`notes` is Markdown that says which figures are real and which are assumed."""

    title: str
    folder: Path
    notes: str


def _describe(folder: Path) -> Example:
    with (folder / "settings.csv").open(encoding="utf-8", newline="") as file:
        settings = {row["setting"]: row["value"] for row in csv.DictReader(file)}
    readme = folder / "README.md"
    notes = readme.read_text(encoding="utf-8") if readme.exists() else ""
    return Example(settings.get("name", folder.name), folder, notes)


def _find_examples() -> dict[str, Example]:
    folders = sorted(
        (settings.parent for settings in data_folder().glob("*/settings.csv")),
        key=lambda folder: (folder.name != FIRST_EXAMPLE, folder.name),
    )
    return {folder.name: _describe(folder) for folder in folders}


EXAMPLES: dict[str, Example] = _find_examples()


@cache
def load_example(key: str) -> Scenario:
    return load(EXAMPLES[key].folder)


def source_notes(scenario: Scenario) -> str:
    """Markdown on where the figures come from: an example's notes, for exactly its data.

    A changed copy is only said to be one, and any other scenario has none, whatever its name.
    """
    for key, example in EXAMPLES.items():
        shipped = load_example(key)
        if not same_places(scenario, shipped):
            continue
        if scenario.name != shipped.name:
            shipped = shipped.replace(name=scenario.name)
        if scenario == shipped:
            return example.notes.partition("\n")[2].strip()
        return (
            f"This is a changed copy of the example “{example.title}”, whose notes on sources no "
            "longer hold. Any figure left from the example describes no real event."
        )
    return ""
