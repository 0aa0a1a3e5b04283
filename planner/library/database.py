"""The SQLite file: its format, its transactions, its faults in plain words, and its backup."""

from __future__ import annotations

import errno
import os
import sqlite3
import tempfile
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from planner.installation import home_folder
from planner.text.language import tr

FILE_NAME = "library.sqlite3"
FORMAT_VERSION = 6
_APPLICATION_ID = int.from_bytes(b"PPEP")
_BUSY_SECONDS = 20

# A "snapshot" is a JSON object from table names to the digests of their sheets, so that an edit
# stores only the table that it changed.
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = 1;
CREATE TABLE sheets (digest TEXT PRIMARY KEY, packed BLOB NOT NULL);
CREATE TABLE scenarios (id TEXT PRIMARY KEY, archived INTEGER NOT NULL DEFAULT 0);
CREATE TABLE revisions (
    scenario TEXT NOT NULL REFERENCES scenarios, number INTEGER NOT NULL, name TEXT NOT NULL,
    saved_at TEXT NOT NULL, author TEXT NOT NULL, note TEXT NOT NULL, snapshot TEXT NOT NULL,
    PRIMARY KEY (scenario, number));
CREATE TABLE drafts (
    owner TEXT NOT NULL, scenario TEXT NOT NULL REFERENCES scenarios, base INTEGER NOT NULL,
    snapshots TEXT NOT NULL, position INTEGER NOT NULL, unsaved INTEGER NOT NULL,
    serial INTEGER NOT NULL, PRIMARY KEY (owner, scenario));
CREATE TABLE adoptions (
    id INTEGER PRIMARY KEY, scenario TEXT NOT NULL, revision INTEGER NOT NULL,
    adopted_at TEXT NOT NULL, author TEXT NOT NULL, version TEXT NOT NULL,
    withdrawn INTEGER NOT NULL DEFAULT 0, snapshot TEXT NOT NULL, plan TEXT NOT NULL,
    FOREIGN KEY (scenario, revision) REFERENCES revisions);
CREATE TABLE visitors (owner TEXT PRIMARY KEY, name TEXT, last_opened TEXT)
"""
_ADDED_IN_FORMAT = {
    3: """
CREATE TABLE assumptions (
    scenario TEXT PRIMARY KEY, revision INTEGER NOT NULL, intact INTEGER NOT NULL,
    listed TEXT NOT NULL, FOREIGN KEY (scenario, revision) REFERENCES revisions);
CREATE TABLE set_aside (
    owner TEXT NOT NULL, kind TEXT NOT NULL, name TEXT NOT NULL, stamp TEXT NOT NULL,
    snapshots TEXT NOT NULL, content TEXT NOT NULL, PRIMARY KEY (owner, kind, name))
""",
    6: """
CREATE TABLE dispatches (
    id INTEGER PRIMARY KEY, adoption INTEGER NOT NULL REFERENCES adoptions, delivery TEXT NOT NULL,
    status TEXT NOT NULL, received TEXT NOT NULL, returned INTEGER NOT NULL, note TEXT NOT NULL,
    author TEXT NOT NULL, recorded_at TEXT NOT NULL);
CREATE TABLE rounds (
    scenario TEXT NOT NULL, number INTEGER NOT NULL, revision INTEGER NOT NULL,
    last_entry INTEGER NOT NULL, last_adoption INTEGER NOT NULL, days REAL NOT NULL,
    waived TEXT NOT NULL, PRIMARY KEY (scenario, number),
    FOREIGN KEY (scenario, revision) REFERENCES revisions);
CREATE TABLE starts (adoption INTEGER PRIMARY KEY REFERENCES adoptions, start TEXT NOT NULL)
""",
}


class LibraryError(OSError):
    """The library cannot be read or written. The message is for users."""


class Database:
    """Transactions on one file, or in memory if `path` is None. Safe to share between threads.

    It keeps SQLite's rollback journal: the library is then one file, readable on a read-only disk.
    """

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self._open = threading.local()
        self._memory_lock = threading.Lock()
        self._memory = None if path else _connect(":memory:")
        with _plain_faults(path):
            if path:
                path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with self._connection() as connection:
                if _is_new(connection, path):
                    connection.execute("BEGIN IMMEDIATE")
                    # Another process may have set it up in the meantime.
                    if _is_new(connection, path):
                        for statement in _SCHEMA.split(";"):
                            connection.execute(statement)
                        _migrate(connection)
                    connection.commit()
                must_migrate = _version(connection) < FORMAT_VERSION
        if must_migrate:
            # On a read-only disk it is read as it is, and the first write that succeeds migrates.
            with suppress(LibraryError), self.transaction(write=True):
                pass

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """All or nothing, and on the disk when the block ends. An inner one joins the outer."""
        outer = getattr(self._open, "connection", None)
        if outer is not None:
            yield outer
            return
        with _plain_faults(self.path), self._connection() as connection:
            self._open.connection = connection
            try:
                connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                _check_format(connection, self.path)
                if write:
                    _migrate(connection)
                yield connection
                connection.commit()
            finally:
                self._open.connection = None
                connection.rollback()

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        if self._memory is not None:
            with self._memory_lock:
                yield self._memory
        else:
            with closing(_connect(str(self.path))) as connection:
                yield connection


def backup(path: str | os.PathLike[str]) -> None:
    """Copy the library as it stands at one moment, even while the dashboard writes to it."""
    source, target = home_folder() / FILE_NAME, Path(path)
    if not source.is_file():
        raise LibraryError(
            tr(
                "There is no library in {folder} yet. Is PPE_PLANNER_HOME set?",
                folder=source.parent,
            )
        )
    if target.is_dir() or (target.exists() and target.samefile(source)):
        raise LibraryError(
            tr("{path} is a folder or the library itself. Name a new file.", path=target)
        )
    with _plain_faults(source), closing(_connect(str(source))) as library:
        _check_format(library, source)
        # An older backup of the same name is replaced only by a complete one.
        with _plain_faults(target), tempfile.TemporaryDirectory(dir=target.parent) as scratch:
            partial = Path(scratch) / FILE_NAME
            with closing(sqlite3.connect(partial)) as copy:
                library.backup(copy)
            partial.replace(target)


def is_outdated(connection: sqlite3.Connection, needed: int = 3) -> bool:
    """An earlier file that could not be migrated lacks the tables of format `needed`."""
    return _version(connection) < needed


def _connect(name: str) -> sqlite3.Connection:
    connection = sqlite3.connect(
        name, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False
    )
    connection.row_factory = sqlite3.Row
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = EXTRA")
    # On macOS a plain fsync leaves the data in the drive's own cache.
    connection.execute("PRAGMA fullfsync = ON")
    return connection


def _is_new(connection: sqlite3.Connection, path: Path | None) -> bool:
    used = "SELECT 1 FROM sqlite_master UNION SELECT 1 FROM pragma_user_version WHERE user_version"
    if not connection.execute(used).fetchall():
        return True
    _check_format(connection, path)
    return False


def _version(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]


def _migrate(connection: sqlite3.Connection) -> None:
    """Each format only adds, so no row is rewritten.

    `snapshot.fetch` supplies format 2's new sheet, and `Library.standing` reads what an earlier
    format's plan assumed. In format 4 a snapshot may have a sheet of remembered choices, in
    5 an assumption may close a stretch of road, and in 6 be a promise. The number keeps earlier
    releases from misreading what is stored now.
    """
    for version, added in _ADDED_IN_FORMAT.items():
        for statement in added.split(";") if is_outdated(connection, version) else ():
            connection.execute(statement)
    if _version(connection) < FORMAT_VERSION:
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _check_format(connection: sqlite3.Connection, path: Path | None) -> None:
    version = _version(connection)
    if version > FORMAT_VERSION:
        raise LibraryError(
            tr(
                "The library {path} is from a newer release of PPE Planner (format {version}; this "
                "release reads up to {newest}). It is untouched. Update PPE Planner.",
                path=path,
                version=version,
                newest=FORMAT_VERSION,
            )
        )
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise LibraryError(
            tr("{path} is not a PPE Planner library. Move it or restore a backup.", path=path)
        )


@contextmanager
def _plain_faults(path: Path | None) -> Iterator[None]:
    try:
        yield
    except LibraryError:
        raise
    except (sqlite3.Error, OSError) as fault:
        raise LibraryError(_explain(fault, path)) from fault


def _explain(fault: sqlite3.Error | OSError, path: Path | None) -> str:
    code = getattr(fault, "sqlite_errorcode", 0) & 0xFF
    number = getattr(fault, "errno", None)
    if code == sqlite3.SQLITE_FULL or number in (errno.ENOSPC, errno.EDQUOT):
        return tr("The disk that holds {path} is full. Free some space on it.", path=path)
    if code == sqlite3.SQLITE_READONLY or number in (errno.EROFS, errno.EACCES, errno.EPERM):
        return tr("{path} is read-only. Allow writing to it and its folder.", path=path)
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return tr("{path} is damaged. Restore a backup.", path=path)
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return tr("Another program holds {path}. Close it and try again.", path=path)
    if number == errno.ENOENT:
        return tr("The folder for {path} does not exist.", path=path)
    return tr(
        "{path} cannot be written. Its disk may be full, read-only or disconnected.", path=path
    )
