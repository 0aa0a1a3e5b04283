"""What came of an import: the tables, the totals before and after, and what was done, in words."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from planner.importing.shaping.shape import Shape
from planner.scenario import TABLES, Problem, Tables
from planner.text.formatting import counted, listed, number, plural

_MOST_REASONS = 6


@dataclass(frozen=True)
class Total:
    """One column's sum, in the scenario's unit. `before` is that of the table it replaces."""

    column: str
    unit: str
    in_file: float
    left_out: float
    imported: float
    before: float

    @property
    def figures(self) -> tuple[float, ...]:
        return self.in_file, self.left_out, self.imported, self.before


@dataclass
class Imported:
    """`tables` are the whole scenario's, with faulty cells as typed; None if nothing can be made.

    `problems` are the file's own, and never those of the scenario's other tables.
    """

    table: str
    shape: Shape
    problems: list[Problem] = field(default_factory=list)
    tables: Tables | None = None
    row_numbers: list[int] = field(default_factory=list)
    rows_read: int = 0
    left_out: dict[str, int] = field(default_factory=dict)  # rows, by reason
    added_up: int = 0
    grouped: int = 0
    namesakes: int = 0
    joined: int = 0
    totals: list[Total] = field(default_factory=list)
    unused_columns: list[str] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)  # the item for each name in the file
    created: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    unplaced: list[str] = field(default_factory=list)
    parents: dict[str, str] = field(default_factory=dict)
    # Only where it goes into a folder or a workbook:
    looked_up: int = 0
    doubts: dict[str, str] = field(default_factory=dict)  # of the look-up, by place
    remaining: list[Problem] = field(default_factory=list)  # the scenario's errors afterwards
    written: list[str] = field(default_factory=list)

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity == "error"]

    @property
    def size(self) -> str:
        return counted(len(self.row_numbers), TABLES[self.table].row_noun)

    def sentences(self) -> list[str]:
        """What was left out, added up or changed."""
        shape, noun = self.shape, TABLES[self.table].row_noun
        reasons = sorted(self.left_out.items(), key=lambda pair: -pair[1])
        lines = [
            f"{counted(rows, 'row')} left out: {why}." for why, rows in reasons[:_MOST_REASONS]
        ]
        if rest := sum(rows for _, rows in reasons[_MOST_REASONS:]):
            lines.append(f"{counted(rest, 'more row')} left out for other reasons.")
        if shape.pack:
            lines.append(f"Amounts are multiplied by the pack size: {shape.pack}.")
        if self.added_up and shape.sum:
            same = "place and item" if shape.item else "place"
            lines.append(f"{counted(self.added_up, 'row')} added to others of the same {same}.")
        if renamed := [f"{a} is {b}" for a, b in self.labels.items() if b and a != b]:
            lines.append(f"Matched: {listed(renamed, most=8)}.")
        if self.grouped:
            lines.append(f"{counted(self.grouped, 'place')} grouped by {shape.group}.")
        if self.namesakes:
            lines.append(f"{counted(self.namesakes, 'namesake')} told apart by {shape.parent}.")
        if self.joined:
            keys = listed([f"{own} = {other}" for own, other in shape.join.items()])
            lines.append(f"Coordinates for {counted(self.joined, 'place')} joined by {keys}.")
        if self.looked_up:
            lines.append(f"Coordinates for {counted(self.looked_up, 'place')} looked up by name.")
        if self.removed:
            leave = plural(
                len(self.removed), "is not in the file and goes", "are not in the file and go"
            )
            lines.append(f"{counted(len(self.removed), noun)} {leave}: {listed(self.removed)}.")
        if self.unused_columns:
            lines.append(f"Columns not used: {listed(self.unused_columns, most=8)}.")
        return lines

    def headline(self) -> str:
        return f"{self.size} from {number(self.rows_read)} {plural(self.rows_read, 'row', 'rows')}"

    def to_json(self) -> dict[str, Any]:
        return {
            "table": self.table,
            "rows": len(self.row_numbers),
            "rows_read": self.rows_read,
            "left_out": self.left_out,
            "added_up": self.added_up,
            "totals": [asdict(total) for total in self.totals],
            "unused_columns": self.unused_columns,
            "created": self.created,
            "removed": self.removed,
            "unplaced": self.unplaced,
            "doubts": self.doubts,
            "written": self.written,
            "choices": self.shape.to_json(),
            "problems": [asdict(problem) for problem in self.problems],
        }
