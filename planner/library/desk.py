"""One person's what-ifs and pinned plans, kept after every change and seen by nobody else."""

from __future__ import annotations

import json
import secrets
import sqlite3
import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias

from planner.library.database import LibraryError, is_outdated
from planner.library.library import Library
from planner.library.snapshot import Snapshot, drop_unused, fetch
from planner.plan import AuditError, Plan
from planner.scenario import Scenario, ScenarioError
from planner.scenario.assumptions import Assumption, from_json, to_json
from planner.text.language import tr

Kind: TypeAlias = Literal["what-if", "pin"]
Slot: TypeAlias = tuple[Kind, str]
"""A what-if goes by its scenario's id, and a pin by its label."""


@dataclass(frozen=True, eq=False)
class SetAside:
    """A question, with its `plan` if one was chosen. `made_for` is the `substance` of its tables.

    A what-if that can follow edits also has those `tables` as typed, the assumptions that it
    `adds`, and those in force that it `suspends`.
    """

    label: str
    scenario: Scenario
    budget: float | None
    plan: Plan | None
    made_for: str
    tables: Snapshot | None = None
    adds: tuple[Assumption, ...] = ()
    suspends: tuple[Assumption, ...] = ()


class Desk:
    """Changes never fail: if the disk does, they stay in memory and `fault` says why.

    An owner's tabs each hold a `Desk` of the same stored rows. A row's stamp tells when another
    tab has written it. `refused` gathers the labels of stored plans that failed their audit.
    """

    def __init__(self, library: Library, owner: str) -> None:
        self.library, self.owner = library, owner
        self.fault: LibraryError | None = None
        self.refused: list[str] = []
        self._lock = threading.RLock()
        self._held: dict[Slot, SetAside] = {}
        self._stamps: dict[Slot, str] = {}
        self._unwritten: dict[Slot, SetAside | None] = {}

    def get(self, kind: Kind, name: str) -> SetAside | None:
        return self._held.get((kind, name))

    def pins(self) -> dict[str, SetAside]:
        """The oldest first."""
        with self._lock:
            return {name: held for (kind, name), held in self._held.items() if kind == "pin"}

    def put(self, kind: Kind, name: str, kept: SetAside | None) -> None:
        """None clears the slot."""
        with self._lock:
            if kept is not None:
                self._held[kind, name] = kept
            elif self._held.pop((kind, name), None) is None:
                return
            self._unwritten[kind, name] = kept
            self._flush()

    def refresh(self, scenario: str) -> None:
        """Take in the pins and this scenario's what-if, and retry what the disk refused."""
        with self._lock:
            self._flush()
            try:
                with self.library.database.transaction() as connection:
                    if not is_outdated(connection):
                        self._catch_up(connection, scenario)
            except LibraryError as fault:
                self.fault = fault

    def _catch_up(self, connection: sqlite3.Connection, scenario: str) -> None:
        rows = connection.execute(
            """SELECT kind, name, stamp FROM set_aside
               WHERE owner = ? AND (kind = 'pin' OR name = ?) ORDER BY rowid""",
            [self.owner, scenario],
        )
        stamps = {(row["kind"], row["name"]): row["stamp"] for row in rows}
        for slot in self._stamps.keys() - stamps.keys() - self._unwritten.keys():
            del self._stamps[slot]
            self._held.pop(slot, None)
        for slot, stamp in stamps.items():
            if stamp != self._stamps.get(slot) and slot not in self._unwritten:
                self._read(connection, slot)
                self._stamps[slot] = stamp

    def _read(self, connection: sqlite3.Connection, slot: Slot) -> None:
        row = connection.execute(
            "SELECT * FROM set_aside WHERE owner = ? AND kind = ? AND name = ?", [self.owner, *slot]
        ).fetchone()
        content = json.loads(row["content"])
        own, *tables = fetch(connection, json.loads(row["snapshots"]))
        try:
            scenario = _checked(own)
            plan = content["plan"] and Plan.from_dict(scenario, content["plan"])
        except (AuditError, ScenarioError):
            self.refused.append(content["label"] or tr("What-if"))
            self._held.pop(slot, None)
            self._unwritten[slot] = None
            return
        self._held[slot] = SetAside(
            content["label"],
            scenario,
            content["budget"],
            plan,
            content["made_for"],
            next(iter(tables), None),
            from_json(content["adds"]),
            from_json(content["suspends"]),
        )

    def _flush(self) -> None:
        self.fault = None
        try:
            for slot, kept in list(self._unwritten.items()):
                stamp = secrets.token_hex(8)
                with self.library.database.transaction(write=True) as connection:
                    self._write(connection, slot, kept, stamp)
                self._stamps[slot] = stamp
                del self._unwritten[slot]
        except LibraryError as fault:
            self.fault = fault

    def _write(
        self, connection: sqlite3.Connection, slot: Slot, kept: SetAside | None, stamp: str
    ) -> None:
        key, where = [self.owner, *slot], "set_aside WHERE owner = ? AND kind = ? AND name = ?"
        earlier = connection.execute(f"SELECT snapshots FROM {where}", key).fetchone()
        connection.execute(f"DELETE FROM {where}", key)
        if kept is not None:
            snapshots = filter(None, (Snapshot.of(kept.scenario.tables), kept.tables))
            digests = [snapshot.store(connection) for snapshot in snapshots]
            content = {
                "label": kept.label,
                "budget": kept.budget,
                "plan": kept.plan and kept.plan.to_dict(),
                "made_for": kept.made_for,
                "adds": to_json(kept.adds),
                "suspends": to_json(kept.suspends),
            }
            connection.execute(
                "INSERT INTO set_aside VALUES (?, ?, ?, ?, ?, ?)",
                [*key, stamp, json.dumps(digests), json.dumps(content)],
            )
        if earlier is not None:
            stored = json.loads(earlier["snapshots"])
            drop_unused(connection, {key for digests in stored for key in digests.values()})


@lru_cache(maxsize=4)
def _checked(snapshot: Snapshot) -> Scenario:
    """Most of a person's pins are plans for the same tables."""
    return Scenario(snapshot.tables())
