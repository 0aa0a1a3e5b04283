"""What came of an import: the tables, the totals before and after, and what was done, in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from planner.geography.look_up import Proposal
from planner.importing.shaping.selection import Reason
from planner.importing.shaping.shape import Shape
from planner.scenario import TABLES, Problem, Tables
from planner.text.catalogues import ENGLISH
from planner.text.formatting import listed
from planner.text.language import speaking, tr, trc, trn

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
    left_out: dict[Reason, int] = field(default_factory=dict)  # rows, by reason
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
    doubtful: list[Proposal] = field(default_factory=list)  # of the look-up
    remaining: list[Problem] = field(default_factory=list)  # the scenario's errors afterwards
    written: list[str] = field(default_factory=list)

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity == "error"]

    @property
    def doubts(self) -> dict[str, str]:
        """Those of the look-up in words, by place."""
        return {proposal.name: proposal.words() for proposal in self.doubtful}

    @property
    def size(self) -> str:
        return TABLES[self.table].counted(len(self.row_numbers))

    def sentences(self) -> list[str]:
        """What was left out, added up or changed."""
        return [*self._about_rows(), *self._about_places()]

    def _about_rows(self) -> Iterator[str]:
        shape, reasons = self.shape, Counter(self.left_out).most_common()
        for why, rows in reasons[:_MOST_REASONS]:
            yield trn(
                "{count} row left out: {why}.", "{count} rows left out: {why}.", rows, why=why
            )
        if rest := sum(rows for _, rows in reasons[_MOST_REASONS:]):
            yield trn(
                "{count} more row left out for other reasons.",
                "{count} more rows left out for other reasons.",
                rest,
            )
        if shape.pack:
            yield tr("Amounts are multiplied by the pack size: {pack}.", pack=shape.pack)
        if self.added_up and shape.sum and shape.item:
            yield trn(
                "{count} row added to others of the same place and item.",
                "{count} rows added to others of the same place and item.",
                self.added_up,
            )
        elif self.added_up and shape.sum:
            yield trn(
                "{count} row added to others of the same place.",
                "{count} rows added to others of the same place.",
                self.added_up,
            )
        if renamed := [
            trc("a file's name for an item", "{name} is {item}", name=name, item=item)
            for name, item in self.labels.items()
            if item and name != item
        ]:
            yield tr("Matched: {names}.", names=listed(renamed, most=8))

    def _about_places(self) -> Iterator[str]:
        shape = self.shape
        if self.grouped:
            yield trn(
                "{count} place grouped by {column}.",
                "{count} places grouped by {column}.",
                self.grouped,
                column=shape.group,
            )
        if self.namesakes:
            yield trn(
                "{count} namesake told apart by {column}.",
                "{count} namesakes told apart by {column}.",
                self.namesakes,
                column=shape.parent,
            )
        if self.joined:
            yield trn(
                "Coordinates for {count} place joined by {columns}.",
                "Coordinates for {count} places joined by {columns}.",
                self.joined,
                columns=listed([f"{own} = {other}" for own, other in shape.join.items()]),
            )
        if self.looked_up:
            yield trn(
                "Coordinates for {count} place looked up by name.",
                "Coordinates for {count} places looked up by name.",
                self.looked_up,
            )
        if self.removed:
            # Translators: the rows are such as "3 areas"
            yield trn(
                "{rows} is not in the file and goes: {names}.",
                "{rows} are not in the file and go: {names}.",
                len(self.removed),
                rows=TABLES[self.table].counted(len(self.removed)),
                names=listed(self.removed),
            )
        if self.unused_columns:
            yield tr("Columns not used: {columns}.", columns=listed(self.unused_columns, most=8))

    def headline(self) -> str:
        # Translators: the size is such as "3 areas"
        return trn(
            "{size} from {count} row", "{size} from {count} rows", self.rows_read, size=self.size
        )

    def to_json(self) -> dict[str, Any]:
        with speaking(ENGLISH):
            left_out, doubts = {str(why): rows for why, rows in self.left_out.items()}, self.doubts
        return {
            "table": self.table,
            "rows": len(self.row_numbers),
            "rows_read": self.rows_read,
            "left_out": left_out,
            "added_up": self.added_up,
            "totals": [asdict(total) for total in self.totals],
            "unused_columns": self.unused_columns,
            "created": self.created,
            "removed": self.removed,
            "unplaced": self.unplaced,
            "doubts": doubts,
            "written": self.written,
            "choices": self.shape.to_json(),
            "problems": [asdict(problem) for problem in self.problems],
        }
