"""What became of a scenario's adopted plans: deliveries and rounds. Entries are only ever added."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, TypeAlias

from planner.library.database import is_outdated
from planner.library.library import Library, now
from planner.text.language import marked, tr

Status: TypeAlias = Literal["planned", "sent", "received", "partial", "failed"]
STATUS_WORDS: dict[Status, str] = {
    "planned": marked("not sent"),
    "sent": marked("sent"),
    "received": marked("received"),
    "partial": marked("received in part"),
    "failed": marked("failed"),
}
STATUSES = tuple(STATUS_WORDS)
_WORDS_IF_RETURNED = {
    "partial": marked("received in part (the rest returned)"),
    "failed": marked("failed (goods returned)"),
}
_WORDS_IF_LOST = {
    "partial": marked("received in part (the rest lost)"),
    "failed": marked("failed (goods lost)"),
}
_SINCE_FORMAT = 6


@dataclass(frozen=True)
class Outcome:
    """`received` is by item, for a partial delivery. What did not arrive is `returned` or lost."""

    status: Status = "planned"
    received: Mapping[str, float] = field(default_factory=dict)
    returned: bool = False

    @property
    def is_settled(self) -> bool:
        return self.status not in ("planned", "sent")

    @property
    def in_words(self) -> str:
        with_fate = _WORDS_IF_RETURNED if self.returned else _WORDS_IF_LOST
        return tr(with_fate.get(self.status, STATUS_WORDS[self.status]))


@dataclass(frozen=True)
class Record:
    """One entry about one delivery. Its latest is the one that counts."""

    id: int
    adoption: int
    delivery: str
    outcome: Outcome
    note: str
    author: str
    recorded_at: datetime


@dataclass(frozen=True)
class Round:
    """A round that has ended. `revision` begins the next, and holds entries up to `last_entry`.

    `waived` has the rents that it set to 0 because they were paid, by center.
    """

    number: int
    revision: int
    last_entry: int
    last_adoption: int
    days: float
    waived: Mapping[str, float]


class Journal:
    """Any method may raise `LibraryError`."""

    def __init__(self, library: Library, scenario: str) -> None:
        self._database, self._scenario = library.database, scenario

    def records(self) -> list[Record]:
        """The oldest first."""
        rows = self._select(
            """SELECT dispatches.* FROM dispatches JOIN adoptions ON adoptions.id = adoption
               WHERE scenario = ? ORDER BY dispatches.id""",
            self._scenario,
        )
        return [
            Record(
                id=row["id"],
                adoption=row["adoption"],
                delivery=row["delivery"],
                outcome=Outcome(row["status"], json.loads(row["received"]), bool(row["returned"])),
                note=row["note"],
                author=row["author"],
                recorded_at=datetime.fromisoformat(row["recorded_at"]),
            )
            for row in rows
        ]

    def add(self, entries: Iterable[tuple[int, str, Outcome, str]], author: str) -> None:
        """Each is an adoption's id, a delivery's number, its outcome and a note."""
        self._insert(
            "INSERT INTO dispatches VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                (
                    adoption,
                    delivery,
                    o.status,
                    json.dumps(o.received),
                    o.returned,
                    note,
                    author,
                    now(),
                )
                for adoption, delivery, o, note in entries
            ),
        )

    def rounds(self) -> list[Round]:
        """The oldest first."""
        rows = self._select(
            """SELECT number, revision, last_entry, last_adoption, days, waived FROM rounds
               WHERE scenario = ? ORDER BY number""",
            self._scenario,
        )
        return [Round(**{**row, "waived": json.loads(row["waived"])}) for row in map(dict, rows)]

    def end(self, ended: Round) -> None:
        figures = ended.number, ended.revision, ended.last_entry, ended.last_adoption, ended.days
        row = self._scenario, *figures, json.dumps(ended.waived)
        self._insert("INSERT INTO rounds VALUES (?, ?, ?, ?, ?, ?, ?)", [row])

    def start_of(self, adoption: int) -> datetime | None:
        """When the plan starts, by the drivers' own clocks."""
        rows = self._select("SELECT start FROM starts WHERE adoption = ? AND start != ''", adoption)
        return datetime.fromisoformat(rows[0]["start"]) if rows else None

    def set_start(self, adoption: int, start: datetime | None) -> None:
        text = "" if start is None else start.replace(tzinfo=None).isoformat(timespec="minutes")
        self._insert("INSERT OR REPLACE INTO starts VALUES (?, ?)", [(adoption, text)])

    def _select(self, query: str, *values: Any) -> list[sqlite3.Row]:
        with self._database.transaction() as connection:
            if is_outdated(connection, _SINCE_FORMAT):
                return []
            return connection.execute(query, values).fetchall()

    def _insert(self, statement: str, rows: Iterable[tuple[Any, ...]]) -> None:
        with self._database.transaction(write=True) as connection:
            connection.executemany(statement, rows)
