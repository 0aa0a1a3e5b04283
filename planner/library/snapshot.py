"""A scenario's tables at one moment, as typed, in a form that outlives any version of the code."""

from __future__ import annotations

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from numbers import Real
from typing import Any, TypeAlias

import pandas as pd

from planner.library.database import LibraryError
from planner.library.settings import settings_of, with_settings
from planner.scenario.cells import as_text, is_blank
from planner.scenario.links import names_in
from planner.scenario.schema import SETTINGS, Tables, blank_tables
from planner.text.language import tr

Cell: TypeAlias = str | float | None


@dataclass(frozen=True)
class Sheet:
    """One table as compressed JSON: `[header, row, row, ...]`. Equal content, equal digest."""

    digest: str
    packed: bytes = field(compare=False, repr=False)

    @classmethod
    def of(cls, header: Iterable[Any], rows: Iterable[Sequence[Any]]) -> Sheet:
        grid = [list(map(str, header)), *([_plain(cell) for cell in row] for row in rows)]
        text = json.dumps(grid, separators=(",", ":")).encode()
        return cls(hashlib.sha256(text).hexdigest(), zlib.compress(text, 1))

    def unpack(self) -> tuple[list[str], list[list[Cell]]]:
        header, *rows = json.loads(zlib.decompress(self.packed))
        return header, rows


@dataclass(frozen=True)
class Snapshot:
    sheets: Mapping[str, Sheet]

    def __hash__(self) -> int:
        return hash(frozenset(self.sheets.items()))

    @classmethod
    def of(cls, tables: Tables) -> Snapshot:
        return cls(
            {
                name: Sheet.of(frame.columns, frame.to_numpy(dtype=object).tolist())
                for name, frame in (blank_tables() | tables).items()
            }
        )

    def tables(self, *names: str) -> Tables:
        """The named tables, or all."""
        unpacked = {name: self.sheets[name].unpack() for name in names or self.sheets}
        return {
            name: pd.DataFrame(rows, columns=header, dtype=object)
            for name, (header, rows) in unpacked.items()
        }

    def names(self, table: str) -> tuple[str, ...]:
        """Its row names, with "" for a blank one."""
        return _names(table, self.sheets[table])

    @property
    def name(self) -> str:
        name = settings_of(self.tables("settings")).get("name")
        return as_text(SETTINGS["name"].default if is_blank(name) else name)

    def named(self, name: str) -> Snapshot:
        renamed = Snapshot.of(with_settings(self.tables("settings"), name=name))
        return Snapshot({**self.sheets, "settings": renamed.sheets["settings"]})

    @property
    def digests(self) -> dict[str, str]:
        return {name: sheet.digest for name, sheet in self.sheets.items()}

    def store(self, connection: sqlite3.Connection) -> dict[str, str]:
        """Write the sheets that are new, and return the digests by which `fetch` finds them."""
        connection.executemany(
            "INSERT OR IGNORE INTO sheets VALUES (?, ?)",
            [(sheet.digest, sheet.packed) for sheet in self.sheets.values()],
        )
        return self.digests


def fetch(connection: sqlite3.Connection, stored: Sequence[Mapping[str, str]]) -> list[Snapshot]:
    sheets = {}
    for digest in {digest for digests in stored for digest in digests.values()}:
        row = connection.execute("SELECT packed FROM sheets WHERE digest = ?", [digest]).fetchone()
        if row is None:
            raise LibraryError(tr("A table is missing from the library. Restore a backup."))
        sheets[digest] = Sheet(digest, row["packed"])
    blank = Snapshot.of({}).sheets  # for the tables that an earlier format did not have
    return [
        Snapshot({**blank, **{name: sheets[key] for name, key in digests.items()}})
        for digests in stored
    ]


def drop_unused(connection: sqlite3.Connection, digests: Iterable[str]) -> None:
    connection.executemany(
        """DELETE FROM sheets WHERE digest = :digest
           AND NOT EXISTS (SELECT 1 FROM drafts WHERE instr(snapshots, :digest))
           AND NOT EXISTS (SELECT 1 FROM set_aside WHERE instr(snapshots, :digest))
           AND NOT EXISTS (SELECT 1 FROM revisions WHERE instr(snapshot, :digest))
           AND NOT EXISTS (SELECT 1 FROM adoptions WHERE instr(snapshot, :digest))""",
        [{"digest": digest} for digest in digests],
    )


@lru_cache(maxsize=256)
def _names(table: str, sheet: Sheet) -> tuple[str, ...]:
    return tuple(names_in(Snapshot({table: sheet}).tables(), table))


def _plain(cell: Any) -> Cell:
    if is_blank(cell):
        return None
    if isinstance(cell, bool) or not isinstance(cell, float | int | Real):
        return str(cell)
    if isinstance(cell, int):
        return cell
    number = float(cell)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
