"""One person's working copy of a scenario, with its undo history, kept after every edit."""

from __future__ import annotations

import json
import sqlite3
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import chain

from planner.library.alignment import followed
from planner.library.changes import combine, compare
from planner.library.database import LibraryError
from planner.library.library import Library
from planner.library.records import EXAMPLE_PREFIX, Standing
from planner.library.snapshot import Snapshot, drop_unused, fetch
from planner.plan import Plan
from planner.scenario.assumptions import Assumption
from planner.text.language import tr

UNDO_STEPS = 50


class TablesChangedError(Exception):
    """The tables are no longer those for which a plan was made."""

    def __init__(self) -> None:
        super().__init__(tr("The tables or assumptions have changed since this plan was made."))


@dataclass(frozen=True)
class _State:
    """`saved` is revision `base`, from which the edits in `steps` started."""

    base: int
    saved: Snapshot
    steps: tuple[Snapshot, ...]
    position: int = 0

    @property
    def current(self) -> Snapshot:
        return self.steps[self.position]

    def then(self, snapshot: Snapshot) -> _State:
        if snapshot == self.current:
            return self
        steps = (*self.steps[: self.position + 1], snapshot)[-UNDO_STEPS - 1 :]
        return replace(self, steps=steps, position=len(steps) - 1)

    def moved(self, by: int) -> _State:
        return replace(self, position=min(max(self.position + by, 0), len(self.steps) - 1))


class Draft:
    """Edits never fail: if the disk does, they stay in memory and `fault` says why.

    An owner's tabs each hold a `Draft` of the same stored row. A serial number tells when another
    tab has written, and that tab's edits are then combined with this one's, not overwritten.
    """

    def __init__(self, library: Library, scenario: str, owner: str) -> None:
        self.library, self.scenario, self.owner = library, scenario, owner
        self.fault: LibraryError | None = None
        self._lock = threading.RLock()
        self._serial = 0
        with library.database.transaction() as connection:
            latest = library.latest(scenario).number
            saved = library.snapshot(scenario, latest)
            self._state = self._stored = _State(latest, saved, (saved,))
            self._catch_up(connection)
        if self.base != latest and not self.unsaved:
            self.take_latest()

    @property
    def snapshot(self) -> Snapshot:
        return self._state.current

    @property
    def base(self) -> int:
        """The revision from which this draft's changes were made."""
        return self._state.base

    @property
    def saved(self) -> Snapshot:
        return self._state.saved

    @property
    def unsaved(self) -> bool:
        return self.snapshot != self.saved

    @property
    def is_example(self) -> bool:
        """An example stays as shipped: changes to it are saved with `save_as_new`."""
        return self.scenario.startswith(EXAMPLE_PREFIX)

    @property
    def can_undo(self) -> bool:
        return self._state.position > 0

    @property
    def can_redo(self) -> bool:
        return self._state.position < len(self._state.steps) - 1

    def edit(self, snapshot: Snapshot, since: Snapshot | None = None) -> None:
        """Make the changes that lead from `since`, by default the present tables, to `snapshot`."""
        seen = since or self.snapshot
        self._step(lambda state: state.then(combine(seen, snapshot, state.current)[0]))

    def undo(self) -> None:
        self._step(lambda state: state.moved(-1))

    def redo(self) -> None:
        self._step(lambda state: state.moved(1))

    def refresh(self) -> None:
        """Take in other tabs' edits, and try again to keep any that the disk refused."""
        with self._lock:
            try:
                with self.library.database.transaction() as connection:
                    self._catch_up(connection)
                if self._state is not self._stored:
                    self._step(lambda state: state)
                else:
                    self.fault = None
            except LibraryError as fault:
                self.fault = fault

    def take_latest(self) -> None:
        """Put the latest revision in place of this draft. Undo brings the draft back."""
        latest = self.library.latest(self.scenario).number
        saved = self.library.snapshot(self.scenario, latest)
        self._step(lambda state: replace(state.then(saved), base=latest, saved=saved))

    def save(self, author: str, note: str = "") -> int:
        """The new revision's number, once it is on the disk. May raise `ConflictError`."""
        with self._writing():
            return self._publish(self.snapshot, self.base, author, note)

    def save_over(self, revision: int, snapshot: Snapshot, author: str, note: str) -> int:
        """Save `snapshot` after `revision`, which the user has seen. It must be the latest."""
        with self._writing():
            return self._publish(snapshot, revision, author, note)

    def save_as_new(self, name: str, author: str, note: str) -> Draft:
        """Move the changes to a scenario of their own, and return its draft."""
        with self._writing():
            tables = self.snapshot if name == self.snapshot.name else self.snapshot.named(name)
            assumptions = self.in_force(self.library.standing(self.scenario))
            scenario = self.library.create(tables, author, note, assumptions=assumptions)
            self._state = self._state.then(self.saved)
        return Draft(self.library, scenario, self.owner)

    def combined_with(self, revision: int) -> tuple[Snapshot, int]:
        """This draft's changes made on a later revision, and how many of them clash with it."""
        return combine(self.saved, self.snapshot, self.library.snapshot(self.scenario, revision))

    def rename(self, name: str, author: str) -> None:
        """A revision that changes only the name. Unsaved changes stay unsaved."""
        with self._writing():
            latest = self.library.latest(self.scenario)
            if name != latest.name:
                renamed = self.library.snapshot(self.scenario, latest.number).named(name)
                note = f"Renamed from {latest.name}"
                number = self.library.save(self.scenario, renamed, latest.number, author, note)
                if self.base == latest.number:
                    self._state = replace(self._state, base=number, saved=renamed)
            self._state = self._state.then(self.snapshot.named(name))

    def adopt(self, plan: Plan, author: str, standing: Standing | None = None) -> Draft:
        """Keep `plan` with the revision of the tables as this tab has them, saved if need be.

        An example is copied first, and the draft returned is then the copy's. Raises
        `TablesChangedError` if another tab has edited the tables or `standing` is no longer in
        force, and `ConflictError` if a colleague has saved.
        """
        seen = self.snapshot
        with self._writing():
            now = self.library.standing(self.scenario)
            if (
                _plans_differ(seen, self.snapshot)
                or (standing or now).assumptions != now.assumptions
            ):
                raise TablesChangedError
            draft = self
            if self.is_example:
                note = "Copied from the example to adopt a plan"
                draft = self.save_as_new(self.snapshot.name, author, note)
            elif self.unsaved or self.library.latest(self.scenario).number != self.base:
                self._publish(self.snapshot, self.base, author, "Saved to adopt a plan")
            self.library.adopt(draft.scenario, draft.base, plan, author)
        return draft

    def differs_from(self, revision: int) -> bool:
        """Whether a plan for that revision is stale: these tables differ, or the latest do."""
        latest = self.library.latest(self.scenario).number
        if revision == self.base == latest and not self.unsaved:
            return False
        then, newest = (self.library.snapshot(self.scenario, n) for n in (revision, latest))
        return _plans_differ(then, self.snapshot) or _plans_differ(then, newest)

    def in_force(self, standing: Standing) -> list[Assumption]:
        """The standing assumptions, under the names that this draft has for things."""
        revisions = self.library.trail(self.scenario, standing.revision, self.base)
        return followed(standing.assumptions, chain(revisions, self._steps_since(self.saved)))

    def follow(self, assumptions: Sequence[Assumption], since: Snapshot) -> list[Assumption]:
        """Assumptions about earlier tables, under the names that this draft has for things."""
        return followed(assumptions, [since, *self._steps_since(since)])

    def _steps_since(self, snapshot: Snapshot) -> Sequence[Snapshot]:
        """Those that led from `snapshot` to the present tables, if undo still has them."""
        steps = self._state.steps[: self._state.position + 1]
        start = max((at for at, step in enumerate(steps) if step == snapshot), default=-1)
        return steps[start:]

    def _publish(self, snapshot: Snapshot, base: int, author: str, note: str) -> int:
        number = self.library.save(self.scenario, snapshot, base, author, note)
        self._state = replace(self._state.then(snapshot), base=number, saved=snapshot)
        return number

    def _step(self, change: Callable[[_State], _State]) -> None:
        with self._lock:
            try:
                with self._writing():
                    self._state = change(self._state)
            except LibraryError as fault:
                with suppress(LibraryError), self.library.database.transaction() as connection:
                    self._catch_up(connection)
                self._state, self.fault = change(self._state), fault

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """Store the state that the block leaves, or on any failure put the old one back."""
        with self._lock:
            before = self._state, self._stored, self._serial
            try:
                with self.library.database.transaction(write=True) as connection:
                    self._catch_up(connection)
                    yield
                    if self._state is not self._stored:
                        self._store(connection)
            except BaseException:
                self._state, self._stored, self._serial = before
                raise
            self.fault = None

    def _catch_up(self, connection: sqlite3.Connection) -> None:
        row = connection.execute(
            "SELECT * FROM drafts WHERE owner = ? AND scenario = ? AND serial != ?",
            [self.owner, self.scenario, self._serial],
        ).fetchone()
        if row is None:
            return
        steps = tuple(fetch(connection, json.loads(row["snapshots"])))
        saved = self.library.snapshot(self.scenario, row["base"])
        stored = _State(row["base"], saved, steps, row["position"])
        both, _ = combine(self._stored.current, self.snapshot, stored.current)
        self._state, self._stored, self._serial = stored.then(both), stored, row["serial"]

    def _store(self, connection: sqlite3.Connection) -> None:
        state = self._state
        digests = [step.store(connection) for step in state.steps]
        connection.execute(
            """INSERT OR REPLACE INTO drafts
               VALUES (:owner, :scenario, :base, :snapshots, :position, :unsaved, :serial)""",
            {
                "owner": self.owner,
                "scenario": self.scenario,
                "base": state.base,
                "snapshots": json.dumps(digests),
                "position": state.position,
                "unsaved": self.unsaved,
                "serial": self._serial + 1,
            },
        )
        drop_unused(connection, _digests(self._stored) - _digests(state))
        self._stored, self._serial = state, self._serial + 1


def _plans_differ(first: Snapshot, second: Snapshot) -> bool:
    """A new name for the scenario changes no plan."""
    return any((c.table, c.row) != ("settings", "name") for c in compare(first, second))


def _digests(state: _State) -> set[str]:
    return {digest for step in state.steps for digest in step.digests.values()}
