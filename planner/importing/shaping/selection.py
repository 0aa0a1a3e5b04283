"""Which rows count: by a value, by their expiry, or by being the latest."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from datetime import date

from planner.importing.cells.dates import is_month_first, read_date
from planner.importing.messages import FileCheck
from planner.importing.shaping.hints import is_unfit
from planner.importing.shaping.shape import Shape
from planner.importing.shaping.source import Source
from planner.importing.vocabulary import means_nothing
from planner.scenario.faults import Fault
from planner.scenario.names import match_key
from planner.scenario.problems import Problem, nearest_name
from planner.text.formatting import alternatives
from planner.text.language import marked, tr

BLANK = marked("(blank)")
_MOST_COMPARED = 2000


@dataclass(frozen=True)
class Reason:
    """Why rows are left out: a `marked` clause, with the name and values that fill it."""

    clause: str
    name: str = ""
    values: tuple[str, ...] = ()

    def __str__(self) -> str:
        values = alternatives([value or tr(BLANK) for value in self.values])
        return tr(self.clause, name=self.name, value=values)


# Translators: each of these clauses follows "3 rows left out:". The name is a column's.
COLUMN_IS = marked("{name} is {value}")
_COLUMN_IS_NOT = marked("{name} is not {value}")
_REPLACED = marked("a later row by {name} replaces it")
_EXPIRED = marked("expired before {value}")


class Selection:
    """`reasons` says for each row why it is left out, or holds None if it counts."""

    def __init__(self, source: Source, shape: Shape, today: date) -> None:
        self._source, self._shape = source, shape
        self.reasons: list[Reason | None] = [None] * len(source.grid.records)
        self.problems: list[Problem] = []
        for header, values in shape.where.items():
            reason = Reason(_COLUMN_IS_NOT, header, tuple(values))
            for at, is_listed in enumerate(self._are_listed(header, values, must_occur=True)):
                self.leave_out(at, None if is_listed else reason)
        for header, values in shape.without.items():
            texts = source.texts(header)
            for at, is_listed in enumerate(self._are_listed(header, values, must_occur=False)):
                self.leave_out(at, Reason(COLUMN_IS, header, (texts[at],)) if is_listed else None)
        if shape.expiry:
            reason = Reason(_EXPIRED, values=(str(today),))
            for at, day in self._dates(shape.expiry).items():
                self.leave_out(at, reason if day < today else None)

    @property
    def kept(self) -> list[int]:
        return [at for at, reason in enumerate(self.reasons) if reason is None]

    def leave_out(self, at: int, reason: Reason | None) -> None:
        """A row keeps its first reason."""
        self.reasons[at] = self.reasons[at] or reason

    def keep_latest(self, keys: Sequence[Hashable]) -> None:
        """Of the rows with one key, those of the last date. A row with none is the oldest."""
        header = self._shape.latest
        if header is None:
            return
        texts, kept = self._source.texts(header), self.kept
        if all(texts[at].isdecimal() or not texts[at] for at in kept):  # such as weeks
            moments = {at: float(texts[at]) for at in kept if texts[at]}
        else:
            moments = {at: day.toordinal() for at, day in self._dates(header).items()}
        last: dict[Hashable, float] = {}
        for at, moment in moments.items():
            last[keys[at]] = max(moment, last.get(keys[at], moment))
        for at in kept:
            if moments.get(at, -1) < last.get(keys[at], -1):
                self.leave_out(at, Reason(_REPLACED, header))

    def _are_listed(self, header: str, values: Sequence[str], *, must_occur: bool) -> list[bool]:
        keys = list(map(match_key, self._source.texts(header)))
        present, wanted = set(keys), {match_key(value): value for value in values}
        for key, value in wanted.items():
            if must_occur and key not in present:
                nearest = nearest_name(value, list(self._source.values(header))[:_MOST_COMPARED])
                self._note(FileCheck.VALUE_NOT_FOUND(value=value, nearest=nearest), None, header)
        return [key in wanted for key in keys]

    def _dates(self, header: str) -> dict[int, date]:
        """Those of the rows that still count. A cell that says "expired" is the earliest."""
        cells, texts = self._source.cells(header), self._source.texts(header)
        month_first = self._shape.month_first
        if month_first is None and (month_first := is_month_first(cells)) is None:
            self._note(FileCheck.DAY_FIRST_ASSUMED(), None, header)
        read: dict[str, date | None] = {}
        dates = {}
        for at in self.kept:
            text = texts[at]
            if text not in read:
                day = read_date(cells[at], month_first=bool(month_first))
                read[text] = date.min if is_unfit(text) else day
            if day := read[text]:
                dates[at] = day
            elif not means_nothing(text):
                self._note(FileCheck.NOT_A_DATE(cell=text), at, header)
        return dates

    def _note(self, fault: Fault, at: int | None, header: str) -> None:
        row = None if at is None else self._source.grid.records[at].row
        self.problems.append(fault.at(self._source.table, row, header))
