"""The choices by which a file becomes a table, and how a scenario remembers them."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from planner.scenario import TABLES, Tables
from planner.scenario.remembered import remembered, remembering
from planner.text.catalogues import ENGLISH
from planner.text.formatting import listed
from planner.text.language import language, sentences, tr, trc

_MOST_REMEMBERED = 8  # for each table
_MOST_HEADERS = 200
# A file is of the same shape if this share of all headers is in both.
_SAME_HEADERS = 0.75
_ROLES = ("name", "item", "quantity", "unit", "point")


@dataclass(frozen=True)
class Shape:
    """Columns go by their headers. `planner.import_table` explains each choice."""

    has_header: bool = True
    name: str | None = None
    place: str | None = None
    item: str | None = None
    quantity: str | None = None
    unit: str | None = None
    point: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    items: Mapping[str, str] = field(default_factory=dict)
    priorities: Mapping[str, float] = field(default_factory=dict)
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    without: Mapping[str, Sequence[str]] = field(default_factory=dict)
    latest: str | None = None
    expiry: str | None = None
    month_first: bool | None = None
    sum: bool = False
    pack: str | None = None
    parent: str | None = None
    group: str | None = None
    join: Mapping[str, str] = field(default_factory=dict)
    only_joined: bool = False
    decimal_mark: str | None = None

    @property
    def roles(self) -> dict[str, str]:
        """The column chosen for each role that has one."""
        return {role: getattr(self, role) for role in _ROLES if getattr(self, role)}

    @property
    def other_columns(self) -> dict[str, str]:
        return {h: to for h, to in self.columns.items() if to and h not in self.roles.values()}

    @property
    def headers(self) -> list[str]:
        """Every column that it uses."""
        pack = None if self.pack is None or self.pack[:1].isdigit() else self.pack
        steps = (self.latest, self.expiry, pack, self.parent, self.group)
        named = [*self.roles.values(), *self.other_columns, *self.where, *self.without, *self.join]
        return list(dict.fromkeys(filter(None, [*named, *steps])))

    def in_words(self) -> str:
        """What each column is read as."""
        pairs = [*((h, role) for role, h in self.roles.items()), *self.other_columns.items()]
        nouns, read = _nouns(), []
        for header, to in pairs:
            column = f"{header} ({self.units[header]})" if self.units.get(header) else header
            read.append(tr("{column} as {meaning}", column=column, meaning=nouns.get(to, to)))
        columns = listed(read, most=10)
        return sentences(
            # Translators: tells what was done, as in "Read Facility as name and Qty as quantity."
            tr("Read {columns}.", columns=columns)
            if self.has_header
            else tr("Read column {columns}.", columns=columns),
            self.place and tr("Every row is at {place}.", place=self.place),
        )

    def to_json(self) -> dict[str, Any]:
        """Only what differs from the defaults."""
        defaults = asdict(Shape())
        return {name: value for name, value in asdict(self).items() if value != defaults[name]}

    @classmethod
    def from_json(cls, data: Any) -> Shape:
        """Raises `TypeError` if it is not what `to_json` gives."""
        shape = cls(**data)
        for name, value in data.items():
            if not _is_valid(name, value):
                raise TypeError(f"Not a valid {name}: {value!r}")
        return shape


def _nouns() -> dict[str, str]:
    """What a column may be read as. The tables' own columns are named in English already."""
    tables = TABLES.values() if language() != ENGLISH else ()
    return {column.name: column.title for table in tables for column in table.columns} | {
        "name": trc("what a column is read as", "name"),
        "item": trc("what a column is read as", "item"),
        "quantity": trc("what a column is read as", "quantity"),
        "unit": trc("what a column is read as", "unit"),
        "point": trc("what a column is read as", "coordinates"),
        "lat": trc("what a column is read as", "latitude"),
        "lon": trc("what a column is read as", "longitude"),
    }


def _is_valid(name: str, value: Any) -> bool:
    def is_text(given: Any) -> bool:
        return isinstance(given, str)

    if name in ("has_header", "month_first", "sum", "only_joined"):
        return isinstance(value, bool | None)
    if name == "decimal_mark":
        return value in (None, ".", ",")
    if not isinstance(getattr(Shape(), name), Mapping):
        return value is None or is_text(value)
    if not isinstance(value, Mapping) or not all(map(is_text, value)):
        return False
    if name in ("where", "without"):
        return all(isinstance(v, list | tuple) and all(map(is_text, v)) for v in value.values())
    kind = (int, float) if name == "priorities" else str
    return all(isinstance(each, kind) for each in value.values())


def recalled(tables: Tables, table: str, headers: Sequence[str]) -> Shape | None:
    """The choices last made for a file like this one."""
    own = set(headers[:_MOST_HEADERS])
    for kept in reversed(_kept_for(tables, table).values()):
        try:
            earlier, shape = set(kept["headers"]), Shape.from_json(kept["choices"])
        except (KeyError, TypeError):
            continue
        is_alike = len(own & earlier) >= _SAME_HEADERS * len(own | earlier)
        if is_alike and set(shape.headers) <= set(headers):
            return shape
    return None


def with_shape(tables: Tables, table: str, headers: Sequence[str], shape: Shape) -> Tables:
    """The tables, remembering these choices. A list with no header has no shape to know again."""
    if not shape.has_header:
        return tables
    known = sorted(headers[:_MOST_HEADERS])
    about = f"import {table} {hashlib.sha256(repr(known).encode()).hexdigest()[:8]}"
    others = [name for name in _kept_for(tables, table) if name != about]
    oldest = dict.fromkeys(others[: max(0, len(others) + 1 - _MOST_REMEMBERED)])
    return remembering(tables, oldest | {about: {"headers": known, "choices": shape.to_json()}})


def _kept_for(tables: Tables, table: str) -> dict[str, Any]:
    kept = remembered(tables)
    return {about: value for about, value in kept.items() if about.startswith(f"import {table} ")}
