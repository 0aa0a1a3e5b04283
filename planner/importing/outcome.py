"""What the user may decide about a file, and what came of reading it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from planner.importing.messages import FileCheck
from planner.importing.sheet import Sheet
from planner.importing.tables.columns import Match
from planner.scenario import TABLES, Problem, Scenario, ScenarioError, Tables
from planner.scenario.default_checks import ABOUT_DEFAULTS
from planner.scenario.messages import Check
from planner.scenario.problems import has_errors
from planner.scenario.schema import PLACE_TABLES

UNKNOWN_NAME_CODES = (Check.UNKNOWN_COLUMN.code, FileCheck.UNKNOWN_ITEM.code)
_CODES_OF_NO_CENTERS = {
    kind.code
    for kind in (
        Check.UNKNOWN_CENTER,
        Check.BYPASS_FORCED,
        Check.LEG_WITHOUT_LENGTH,
        Check.NO_WAY_IN,
    )
}
_DECIMAL_MARK_CODES = (FileCheck.AMBIGUOUS_NUMBER.code, FileCheck.DECIMAL_MARK_ASSUMED.code)


@dataclass(frozen=True)
class Choices:
    """Answers to what a file leaves open: `tables` by sheet, `columns` by table and header."""

    tables: Mapping[str, str | None] = field(default_factory=dict)
    columns: Mapping[tuple[str, str], str] = field(default_factory=dict)
    decimal_mark: str | None = None


@dataclass
class Reading:
    """`tables` keep faulty cells as typed. `scenario` is set only if nothing is wrong."""

    tables: Tables = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    scenario: Scenario | None = None
    sheets: dict[str, str | None] = field(default_factory=dict)  # label: the table it was read as
    labelled: dict[str, Sheet] = field(default_factory=dict)  # label: the sheet, for its title
    homes: dict[str, Sheet] = field(default_factory=dict)  # the sheet of each table
    columns: dict[str, list[Match]] = field(default_factory=dict)
    targets: dict[str, list[str]] = field(default_factory=dict)  # the columns each table can have
    code_page: str | None = None
    row_numbers: dict[str, list[int]] = field(default_factory=dict)
    faults: list[Problem] = field(default_factory=list)  # the reader's own share of `problems`
    reported: set[tuple[str, int, str]] = field(default_factory=set)  # cells among the faults

    @property
    def undecided(self) -> list[tuple[str, Match]]:
        """The unknown columns, each with its table."""
        matches = ((table, match) for table, found in self.columns.items() for match in found)
        return [(table, match) for table, match in matches if match.state == "unknown"]

    @property
    def is_complete(self) -> bool:
        """Whether `tables` hold all of the file, so that the editor can mend the rest."""
        lost = any(fault.severity == "error" and fault.row is None for fault in self.faults)
        return bool(self.row_numbers) and not self.undecided and not lost

    @property
    def doubts_decimal_mark(self) -> bool:
        return any(fault.code in _DECIMAL_MARK_CODES for fault in self.faults)

    def refused(self) -> Reading:
        self.tables, self.row_numbers, self.columns = {}, {}, {}
        self.problems = self.faults
        return self

    def check(self) -> None:
        """Run the scenario's checks, and join their problems to the reader's."""
        scenario = None
        try:
            scenario = Scenario(self.tables, self.row_numbers)
            found = scenario.warnings
        except ScenarioError as error:
            found = error.problems
        unread = {p.table for p in self.faults if p.severity == "error"} - self.tables.keys()
        own = [fault for fault in self.faults if not self._lacks_its_list(fault)]
        new = [self._as_seen(p) for p in found if not self._follows_from_a_fault(p, unread)]
        order = {name: position for position, name in enumerate(TABLES)}
        self.problems = sorted(
            dict.fromkeys(own + new),
            key=lambda p: (p.severity, order.get(p.table or "", -1), p.row or 0),
        )
        if scenario is not None and not has_errors(self.faults):
            self.scenario = scenario.with_warnings(self.problems)
        elif not has_errors(self.problems):
            self.problems = [*self.faults, *found]

    def _is_unnamed(self, table: str) -> bool:
        frame = self.tables.get(table)
        return frame is None or frame.empty or TABLES[table].key not in frame

    def _lacks_its_list(self, fault: Problem) -> bool:
        """Without the items or vehicles table, each of their columns would be called unknown."""
        if fault.table not in TABLES or fault.code not in UNKNOWN_NAME_CODES:
            return False
        return any(map(self._is_unnamed, TABLES[fault.table].lists))

    def _follows_from_a_fault(self, problem: Problem, unread: set[str | None]) -> bool:
        if (problem.table, problem.row, problem.column) in self.reported or problem.table in unread:
            return True
        if problem.code in ABOUT_DEFAULTS:
            # A cell that could not be read is not blank, and a header may have said as much.
            return any(
                f.severity == "error" or (f.code, f.table) == (problem.code, problem.table)
                for f in self.faults
            )
        if None in unread and problem.table not in self.tables:
            return True
        if problem.table == "distances" and problem.severity == "warning":
            has_centers = len(self.tables.get("capacity", ())) or "capacity" in unread
            return any(self._is_unnamed(t) for t in PLACE_TABLES if t != "capacity" or has_centers)
        if "capacity" in unread and problem.code in _CODES_OF_NO_CENTERS:
            return True
        roads = self.tables.get("distances")
        roads_lost = roads is not None and len(roads) > 0 and not {"from", "to"} <= set(roads)
        lacks_length = problem.code == Check.LEG_WITHOUT_LENGTH.code
        return lacks_length and ("distances" in unread or roads_lost)

    def _as_seen(self, problem: Problem) -> Problem:
        """Name the column as the file does."""
        for match in self.columns.get(problem.table or "", ()):
            if match.target is not None and match.target == problem.column:
                return replace(problem, column=match.header)
        return problem
