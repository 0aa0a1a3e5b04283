"""The example scenarios: each is a folder of CSVs under data/, with a README of assumptions."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from planner.importing import load
from planner.installation import data_folder
from planner.scenario import Scenario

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
