"""What unfinished tables still lack, as the steps of a checklist."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from planner.scenario.cells import is_blank
from planner.scenario.links import folded, names_in
from planner.scenario.messages import Check
from planner.scenario.problems import Problem
from planner.scenario.schema import PLACE_TABLES, TABLES, Tables

StepName: TypeAlias = Literal["areas", "coordinates", "items", "needs", "stock", "vehicles"]
ABOUT_COORDINATES = frozenset(
    kind.code for kind in (Check.LEG_WITHOUT_LENGTH, Check.NO_WAY_IN, Check.NO_WAY_HOME)
)
_ABOUT_NO_ROWS = frozenset((Check.EMPTY_TABLE.code, Check.MISSING_TABLE.code))


@dataclass(frozen=True)
class Step:
    name: StepName
    is_done: bool


def checklist(tables: Tables, problems: Sequence[Problem]) -> list[Step]:
    """In the order in which to take them. A mistyped cell counts as filled: it has its error."""
    items, vehicles = (_named(tables, table) for table in ("items", "vehicles"))
    has_areas = bool(_named(tables, "demand"))
    by_head = says_any(tables, "demand", ["people"]) and says_any(tables, "items", ["per_person"])
    by_use = "daily_use" in tables and says_any(tables, "daily_use", items)
    fleets = (table for table in ("supply", "center_vehicles") if table in tables)
    return [
        Step("areas", has_areas),
        Step("coordinates", has_areas and not needs_coordinates(tables, problems)),
        Step("items", bool(items)),
        Step("needs", by_head or by_use or says_any(tables, "demand", items)),
        Step("stock", says_any(tables, "supply", items)),
        Step("vehicles", any(says_any(tables, table, vehicles) for table in fleets)),
    ]


def needs_coordinates(tables: Tables, problems: Sequence[Problem]) -> bool:
    """Places can do without them where their roads are listed."""
    lacks_roads = tables["distances"].empty or any(p.code in ABOUT_COORDINATES for p in problems)
    return lacks_roads and bool(unplaced_names(tables))


def beyond_checklist(problems: Iterable[Problem], tables: Tables) -> list[Problem]:
    """Those that no step of the checklist speaks of."""
    covered = _ABOUT_NO_ROWS | (ABOUT_COORDINATES if unplaced_names(tables) else frozenset())
    return [problem for problem in problems if problem.code not in covered]


def unplaced_names(tables: Tables, among: Sequence[str] = PLACE_TABLES) -> list[str]:
    names: dict[str, None] = {}
    for table in among:
        blank = [None] * len(tables[table])
        lats, lons = (tables[table].get(axis, blank) for axis in ("lat", "lon"))
        for name, lat, lon in zip(names_in(tables, table), lats, lons, strict=True):
            if name and is_blank(lat) and is_blank(lon):
                names[name] = None
    return list(names)


def says_any(tables: Tables, table: str, columns: Iterable[str]) -> bool:
    """Whether a cell of these columns is filled in, if only with 0."""
    frame, wanted = tables[table], set(map(folded, columns))
    positions = [at for at, header in enumerate(frame.columns) if folded(header) in wanted]
    return not all(map(is_blank, frame.iloc[:, positions].to_numpy().ravel()))


def _named(tables: Tables, table: str) -> list[str]:
    return list(filter(None, names_in(tables, table))) if TABLES[table].key in tables[table] else []
