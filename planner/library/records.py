"""The library's records of revisions, listed scenarios and adopted plans. Times are in UTC."""

from __future__ import annotations

import re
import sqlite3
from dataclasses import dataclass
from datetime import datetime

from planner.scenario.assumptions import Assumption
from planner.text.formatting import days
from planner.text.language import marked, tr, trc

# The shipped examples are in the library so that people can have drafts of them.
EXAMPLE_PREFIX = "example-"
UNNAMED_AUTHOR = "Unnamed"
_OWN_NOTES = (
    marked("Example"),
    marked("Uploaded"),
    marked("Started blank"),
    marked("Added to adopt a plan"),
    marked("Saved to adopt a plan"),
    marked("Copied from the example to adopt a plan"),
)


@dataclass(frozen=True)
class Revision:
    scenario: str
    number: int
    name: str
    saved_at: datetime
    author: str
    note: str

    @classmethod
    def of(cls, row: sqlite3.Row) -> Revision:
        return cls(
            scenario=row["scenario"],
            number=row["number"],
            name=row["name"],
            saved_at=datetime.fromisoformat(row["saved_at"]),
            author=row["author"],
            note=row["note"],
        )


@dataclass(frozen=True)
class Entry:
    """A scenario in the list. `unsaved` is true if the one who asks has unsaved changes to it."""

    latest: Revision
    archived: bool
    unsaved: bool


@dataclass(frozen=True)
class Adoption:
    """The record of an adopted plan; `version` is the release of PPE Planner that made it."""

    id: int
    scenario: str
    revision: int
    adopted_at: datetime
    author: str
    version: str
    withdrawn: bool

    @classmethod
    def of(cls, row: sqlite3.Row) -> Adoption:
        return cls(
            id=row["id"],
            scenario=row["scenario"],
            revision=row["revision"],
            adopted_at=datetime.fromisoformat(row["adopted_at"]),
            author=row["author"],
            version=row["version"],
            withdrawn=bool(row["withdrawn"]),
        )


@dataclass(frozen=True)
class Standing:
    """The assumptions in force for a scenario, under the names of its `revision`.

    They are `intact` until one is lifted, which the adopted plan cannot outlive.
    """

    revision: int = 1
    assumptions: tuple[Assumption, ...] = ()
    intact: bool = True


def note_in_words(note: str) -> str:
    """The program's own notes are stored in English and read in any language. Others stay."""
    if found := re.fullmatch(r"Renamed from (.+)", note):
        return tr("Renamed from {name}", name=found[1])
    if found := re.fullmatch(r"Copied from revision (\d+) of (.+)", note):
        return tr("Copied from revision {number} of {name}", number=found[1], name=found[2])
    if found := re.fullmatch(r"Restored revision (\d+)", note):
        return tr("Restored revision {number}", number=found[1])
    if found := re.fullmatch(r"Round (\d+) starts, after (\d[\d,]*(?:\.\d+)?) days?", note):
        after = days(float(found[2].replace(",", "")))
        return tr("Round {number} starts, after {days}", number=found[1], days=after)
    return tr(note) if note in _OWN_NOTES else note


def author_in_words(author: str) -> str:
    return trc("an author", "Unnamed") if author == UNNAMED_AUTHOR else author
