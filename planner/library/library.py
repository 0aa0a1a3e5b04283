"""Store and read the shared scenarios, revisions and adopted plans. None is ever erased."""

from __future__ import annotations

import json
import secrets
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from planner.analysis.assuming import assumptions_of
from planner.installation import home_folder, installed_version
from planner.library.alignment import followed
from planner.library.changes import compare
from planner.library.database import FILE_NAME, Database, LibraryError, is_outdated
from planner.library.records import (
    EXAMPLE_PREFIX,
    UNNAMED_AUTHOR,
    Adoption,
    Entry,
    Revision,
    Standing,
)
from planner.library.snapshot import Snapshot, fetch
from planner.plan import AuditError, Plan
from planner.scenario import Scenario, ScenarioError
from planner.scenario.assumptions import Assumption, Budget, from_json, to_json
from planner.text.language import tr


class ConflictError(Exception):
    """Someone saved `latest` after the revision from which these changes were made."""

    def __init__(self, latest: Revision) -> None:
        super().__init__(tr("Revision {number} was saved in the meantime.", number=latest.number))
        self.latest = latest


class Library:
    """Any method may raise `LibraryError`. With `path` None, nothing outlives the process."""

    def __init__(self, path: Path | None) -> None:
        self.database = Database(path)
        self._read_from_plans: dict[Adoption, Standing] = {}

    @classmethod
    def open(cls) -> Library:
        return cls(home_folder() / FILE_NAME)

    def entries(self, owner: str = "") -> list[Entry]:
        """Every scenario but the examples, the most recently saved first."""
        rows = self._select(
            """SELECT revisions.*, max(number), archived, unsaved FROM revisions
               JOIN scenarios ON id = revisions.scenario
               LEFT JOIN drafts ON drafts.scenario = id AND owner = ?
               WHERE instr(id, ?) != 1 GROUP BY id ORDER BY revisions.rowid DESC""",
            owner,
            EXAMPLE_PREFIX,
        )
        return [Entry(Revision.of(r), bool(r["archived"]), bool(r["unsaved"])) for r in rows]

    def entry(self, scenario: str) -> Entry | None:
        rows = self._select(
            """SELECT * FROM revisions JOIN scenarios ON id = scenario
               WHERE id = ? ORDER BY number DESC LIMIT 1""",
            scenario,
        )
        return Entry(Revision.of(rows[0]), bool(rows[0]["archived"]), False) if rows else None

    def latest(self, scenario: str) -> Revision:
        entry = self.entry(scenario)
        if entry is None:
            raise LibraryError(tr("This scenario is not in the library."))
        return entry.latest

    def revisions(self, scenario: str) -> list[Revision]:
        """The newest first."""
        query = "SELECT * FROM revisions WHERE scenario = ? ORDER BY number DESC"
        return [Revision.of(row) for row in self._select(query, scenario)]

    def snapshot(self, scenario: str, number: int) -> Snapshot:
        query = "SELECT snapshot FROM revisions WHERE scenario = ? AND number = ?"
        rows = self._select(query, scenario, number)
        if not rows:
            raise LibraryError(
                tr("Revision {number} of this scenario is not in the library.", number=number)
            )
        return self._fetch(rows[0])

    def trail(self, scenario: str, first: int, last: int) -> Iterator[Snapshot]:
        """The revisions from one to another, in either direction."""
        step = 1 if last >= first else -1
        return (self.snapshot(scenario, number) for number in range(first, last + step, step))

    def create(
        self,
        snapshot: Snapshot,
        author: str,
        note: str,
        scenario: str = "",
        assumptions: Sequence[Assumption] = (),
    ) -> str:
        """A new scenario at revision 1, and its id. A copy brings its `assumptions` along."""
        scenario = scenario or secrets.token_hex(6)
        with self.database.transaction(write=True) as connection:
            connection.execute("INSERT INTO scenarios (id) VALUES (?)", [scenario])
            self._append(scenario, 1, snapshot, author, note)
            self._set_standing(scenario, Standing(1, tuple(assumptions)))
        return scenario

    def duplicate(self, scenario: str, author: str) -> str:
        """A copy of the latest revision with the assumptions in force, and its id."""
        with self.database.transaction(write=True):
            latest = self.latest(scenario)
            name = self.free_name(f"{latest.name} (copy)")
            return self.create(
                self.snapshot(scenario, latest.number).named(name),
                author,
                f"Copied from revision {latest.number} of {latest.name}",
                assumptions=list(self.in_force(scenario).values()),
            )

    def stock_example(self, scenario: str, snapshot: Snapshot) -> None:
        """Make sure that an example is here, as this release ships it."""
        with self.database.transaction():
            entry = self.entry(scenario)
            if entry and not compare(self.snapshot(scenario, entry.latest.number), snapshot):
                return
        with self.database.transaction(write=True):
            entry = self.entry(scenario)
            if entry is None:
                self.create(snapshot, "PPE Planner", "Example", scenario)
            elif compare(self.snapshot(scenario, entry.latest.number), snapshot):
                self._append(scenario, entry.latest.number + 1, snapshot, "PPE Planner", "Example")

    def save(self, scenario: str, snapshot: Snapshot, base: int, author: str, note: str) -> int:
        """The next revision's number, or `ConflictError` if `base` is no longer the latest."""
        with self.database.transaction(write=True):
            latest = self.latest(scenario)
            if latest.number != base:
                raise ConflictError(latest)
            self._append(scenario, base + 1, snapshot, author, note)
        return base + 1

    def free_name(self, name: str) -> str:
        """`name`, numbered if another scenario has it."""
        taken = {entry.latest.name.casefold() for entry in self.entries()}
        candidates = (name if n == 1 else f"{name} ({n})" for n in range(1, len(taken) + 2))
        return next(candidate for candidate in candidates if candidate.casefold() not in taken)

    def set_archived(self, scenario: str, archived: bool) -> None:
        self._change("UPDATE scenarios SET archived = ? WHERE id = ?", archived, scenario)

    def adopt(self, scenario: str, revision: int, plan: Plan, author: str) -> None:
        """Keep the plan with its own tables, and put in force what it assumes beyond these."""
        with self.database.transaction(write=True) as connection:
            digests = Snapshot.of(plan.scenario.tables).store(connection)
            connection.execute(
                """INSERT INTO adoptions
                   (scenario, revision, adopted_at, author, version, snapshot, plan)
                   VALUES (:scenario, :revision, :now, :author, :version, :snapshot, :plan)""",
                {
                    "scenario": scenario,
                    "revision": revision,
                    "now": now(),
                    "author": author,
                    "version": installed_version() or "unreleased",
                    "snapshot": json.dumps(digests),
                    "plan": json.dumps(plan.to_dict()),
                },
            )
            self._set_standing(scenario, Standing(revision, self.assumed(scenario, revision, plan)))

    def assumed(self, scenario: str, revision: int, plan: Plan) -> tuple[Assumption, ...]:
        """What a plan assumes beyond a revision. One held to a loss assumes its own cost."""
        found: list[Assumption] = []
        with suppress(ScenarioError):
            tables = Scenario(self.snapshot(scenario, revision).tables())
            found += assumptions_of(plan.scenario, tables)
        if plan.request.max_loss is not None:
            found.append(Budget(plan.cost, implied=plan.request.budget is None))
        elif plan.request.budget is not None:
            found.append(Budget(plan.request.budget))
        return tuple(found)

    def standing(self, scenario: str) -> Standing:
        """What the last adopted plan assumed and nobody has lifted."""
        with self.database.transaction() as connection:
            query = "SELECT * FROM assumptions WHERE scenario = ?"
            for row in [] if is_outdated(connection) else self._select(query, scenario):
                assumptions = from_json(json.loads(row["listed"]))
                return Standing(row["revision"], assumptions, bool(row["intact"]))
            # Earlier formats kept no list, and a withdrawal there ended the plan's assumptions.
            record = next(iter(self.adoptions(scenario)), None)
            if record is None or record.withdrawn:
                return Standing()
            return self._standing_of(record)

    def in_force(self, scenario: str) -> dict[Assumption, Assumption]:
        """Each standing assumption as it is stored, and under the latest revision's names."""
        with self.database.transaction():
            standing = self.standing(scenario)
            trail = self.trail(scenario, standing.revision, self.latest(scenario).number)
            return dict(
                zip(standing.assumptions, followed(standing.assumptions, trail), strict=True)
            )

    def lift(self, scenario: str, assumption: Assumption) -> None:
        """For everyone. The plan that assumed it stays in the history."""
        with self.database.transaction(write=True):
            standing = self.standing(scenario)
            if assumption in standing.assumptions:
                left = tuple(other for other in standing.assumptions if other != assumption)
                self._set_standing(scenario, Standing(standing.revision, left, intact=False))

    def adoptions(self, scenario: str) -> list[Adoption]:
        """The newest first. It is the one in force, unless withdrawn."""
        rows = self._select(
            """SELECT id, scenario, revision, adopted_at, author, version, withdrawn
               FROM adoptions WHERE scenario = ? ORDER BY id DESC""",
            scenario,
        )
        return [Adoption.of(row) for row in rows]

    def sign(self, adoption: Adoption, author: str) -> None:
        """Name who adopted a plan, if nobody was named then."""
        query = "UPDATE adoptions SET author = ? WHERE id = ? AND author = ?"
        self._change(query, author, adoption.id, UNNAMED_AUTHOR)

    def withdraw(self, adoption: Adoption) -> None:
        """Its assumptions stay in force, but for a budget that was only the plan's own cost."""
        with self.database.transaction(write=True):
            if adoption == self.adoptions(adoption.scenario)[0]:
                standing = self.standing(adoption.scenario)
                left = (
                    a for a in standing.assumptions if not (isinstance(a, Budget) and a.implied)
                )
                self._set_standing(adoption.scenario, replace(standing, assumptions=tuple(left)))
            self._change("UPDATE adoptions SET withdrawn = 1 WHERE id = ?", adoption.id)

    def plan(self, adoption: Adoption) -> Plan:
        """The adopted plan, audited again but not solved again."""
        try:
            return self._plan(adoption)
        except (AuditError, ScenarioError) as fault:
            message = tr("The stored plan no longer passes its checks: {fault}", fault=fault)
            raise LibraryError(message) from fault

    def visitor(self, owner: str) -> tuple[str | None, str | None]:
        """The name that this person last saved under, and the scenario they last opened."""
        rows = self._select("SELECT name, last_opened FROM visitors WHERE owner = ?", owner)
        return (rows[0]["name"], rows[0]["last_opened"]) if rows else (None, None)

    def remember(self, owner: str, *, name: str | None = None, opened: str | None = None) -> None:
        self._change(
            """INSERT INTO visitors VALUES (?, ?, ?) ON CONFLICT (owner) DO UPDATE SET
               name = coalesce(excluded.name, name),
               last_opened = coalesce(excluded.last_opened, last_opened)""",
            owner,
            name,
            opened,
        )

    def _standing_of(self, record: Adoption) -> Standing:
        if record not in self._read_from_plans:
            assumptions: tuple[Assumption, ...] = ()
            with suppress(AuditError, ScenarioError):
                assumptions = self.assumed(record.scenario, record.revision, self._plan(record))
            self._read_from_plans[record] = Standing(record.revision, assumptions)
        return self._read_from_plans[record]

    def _plan(self, adoption: Adoption) -> Plan:
        (row,) = self._select("SELECT snapshot, plan FROM adoptions WHERE id = ?", adoption.id)
        return Plan.from_dict(Scenario(self._fetch(row).tables()), json.loads(row["plan"]))

    def _set_standing(self, scenario: str, standing: Standing) -> None:
        self._change(
            "INSERT OR REPLACE INTO assumptions VALUES (?, ?, ?, ?)",
            scenario,
            standing.revision,
            standing.intact,
            json.dumps(to_json(standing.assumptions)),
        )

    def _append(
        self, scenario: str, number: int, snapshot: Snapshot, author: str, note: str
    ) -> None:
        with self.database.transaction(write=True) as connection:
            digests = json.dumps(snapshot.store(connection))
            values = scenario, number, snapshot.name, now(), author, note, digests
            connection.execute("INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?, ?)", values)

    def _fetch(self, row: sqlite3.Row) -> Snapshot:
        with self.database.transaction() as connection:
            return fetch(connection, [json.loads(row["snapshot"])])[0]

    def _select(self, query: str, *values: Any) -> list[sqlite3.Row]:
        with self.database.transaction() as connection:
            return connection.execute(query, values).fetchall()

    def _change(self, statement: str, *values: Any) -> None:
        with self.database.transaction(write=True) as connection:
            connection.execute(statement, values)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
