"""The example scenarios: each is a folder of CSVs under data/, with a README of assumptions."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from planner.importing import load
from planner.installation import data_folder
from planner.scenario import Scenario
from planner.scenario.variants import same_places
from planner.text.language import tr

FIRST_EXAMPLE = "wenzhou"


@dataclass(frozen=True)
class Example:
    """`paragraphs` are its README's, in English Markdown, less the heading."""

    title: str
    folder: Path
    paragraphs: tuple[str, ...]

    @property
    def notes(self) -> str:
        """Markdown that says which figures are real and which are assumed."""
        return "\n\n".join(map(tr, self.paragraphs))


def _describe(folder: Path) -> Example:
    with (folder / "settings.csv").open(encoding="utf-8", newline="") as file:
        settings = {row["setting"]: row["value"] for row in csv.DictReader(file)}
    readme = folder / "README.md"
    notes = readme.read_text(encoding="utf-8") if readme.exists() else ""
    paragraphs = (" ".join(part.split()) for part in re.split(r"\n\n|\n(?=- )", notes)[1:])
    return Example(settings.get("name", folder.name), folder, tuple(filter(None, paragraphs)))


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
            return example.notes
        return tr(
            "This is a changed copy of the example “{example}”, whose notes on sources no "
            "longer hold. Any figure left from the example describes no real event.",
            example=example.title,
        )
    return ""
