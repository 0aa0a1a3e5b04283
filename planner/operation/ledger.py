"""Read and record what became of a scenario's deliveries. Several people may do so at once."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from planner.exporting.provenance import Provenance
from planner.library import Adoption, Library
from planner.library.journal import STATUS_WORDS, STATUSES, Journal, Outcome, Record, Round, Status
from planner.operation.deliveries import Dispatch
from planner.operation.messages import Refusal, refused
from planner.plan.waybills import waybills
from planner.scenario import Network, ScenarioError
from planner.scenario.cells import CellError, as_text, parse_cell
from planner.scenario.names import Names
from planner.scenario.schema import Column
from planner.text.formatting import listed
from planner.text.language import marked, sentences, tr, trn

AMOUNT = Column("", "", "number", marked("An amount, in the item's unit."), required=True)
_BEFORE_THE_FIRST = Round(number=0, revision=1, last_entry=0, last_adoption=0, days=0, waived={})


@dataclass(frozen=True)
class Mark:
    """An entry to be made. `seen` is the last that its author knew of; `place` is in a sheet."""

    dispatch: Dispatch
    outcome: Outcome
    note: str = ""
    seen: float = math.inf
    place: tuple[str | None, int | None, str | None] = (None, None, None)


@dataclass(frozen=True)
class Recorded:
    """The numbers of the deliveries that got an entry, and of the settled ones passed over."""

    numbers: Sequence[str]
    passed_over: Sequence[str] = ()

    def __str__(self) -> str:
        recorded = trn(
            "Recorded {count} delivery.", "Recorded {count} deliveries.", len(self.numbers)
        )
        left = tr("Already settled, and left so: {numbers}.", numbers=listed(self.passed_over))
        return sentences(
            recorded if self.numbers else tr("Nothing new to record."),
            left * bool(self.passed_over),
        )


@dataclass(frozen=True, eq=False)
class Adopted:
    """What the ledger needs of an adopted plan."""

    network: Network
    centers: tuple[str, ...]
    dispatches: list[Dispatch]


class Ledger:
    """Any method may raise `LibraryError`, and those that record `ScenarioError` too."""

    def __init__(self, library: Library, scenario: str) -> None:
        self.library, self.scenario, self.journal = library, scenario, Journal(library, scenario)
        self._adopted: dict[int, Adopted] = {}

    def last_round(self) -> Round:
        return (self.journal.rounds() or [_BEFORE_THE_FIRST])[-1]

    def adoptions(self, *, this_round: bool = False) -> list[Adoption]:
        """The newest first."""
        after = self.last_round().last_adoption if this_round else 0
        return [found for found in self.library.adoptions(self.scenario) if found.id > after]

    def newest(self) -> Adoption:
        if not (adoptions := self.adoptions()):
            raise refused(Refusal.NO_ADOPTED_PLAN(round=1))
        return adoptions[0]

    def adopted(self, adoption: Adoption) -> Adopted:
        if adoption.id not in self._adopted:
            plan = self.library.plan(adoption)
            network, bills = plan.scenario.network, waybills(plan, adoption.id)
            dispatches = [Dispatch(adoption, network, d) for bill in bills for d in bill.deliveries]
            self._adopted[adoption.id] = Adopted(network, plan.open_centers, dispatches)
        return self._adopted[adoption.id]

    def dispatches(self, adoption: Adoption) -> list[Dispatch]:
        latest = self._latest()
        return [
            replace(dispatch, record=latest.get(dispatch.delivery.number))
            for dispatch in self.adopted(adoption).dispatches
        ]

    def recorded(self, last_entry: float = math.inf) -> list[Dispatch]:
        """The deliveries of every plan that have an entry, as they stood after that one."""
        latest = self._latest(last_entry)
        plans = {record.adoption for record in latest.values()}
        return [
            replace(dispatch, record=record)
            for adoption in reversed(self.adoptions())
            if adoption.id in plans
            for dispatch in self.adopted(adoption).dispatches
            if (record := latest.get(dispatch.delivery.number))
        ]

    def open_dispatches(self) -> list[Dispatch]:
        """Those of the newest plan, and of earlier ones that are still on the road."""
        newest = self.adoptions()[:1]
        earlier = [
            d for d in self.recorded() if d.adoption not in newest and d.outcome.status == "sent"
        ]
        return [*(d for adoption in newest for d in self.dispatches(adoption)), *earlier]

    def overlap(self) -> str:
        """A warning, if the newest plan counts on stock that has left under an earlier one."""
        earlier = {adoption.id for adoption in self.adoptions(this_round=True)[1:]}
        gone = [
            record.delivery
            for record in self._latest().values()
            if record.adoption in earlier and record.outcome.status != "planned"
            if not (record.outcome.status == "failed" and record.outcome.returned)
        ]
        return bool(gone) * tr(
            "Goods have left under an earlier plan of this round ({numbers}), but the tables "
            "still count them as stock. Start the next round, and then plan again.",
            numbers=listed(gone),
        )

    def provenance(self, adoption: Adoption) -> Provenance:
        newest = self.newest()
        return Provenance(
            revision=adoption.revision,
            adoption=adoption.id,
            adopted_by=adoption.author,
            adopted_at=adoption.adopted_at,
            is_in_force=newest.id == adoption.id and not newest.withdrawn,
            start=self.journal.start_of(adoption.id),
        )

    def by_number(self, numbers: Iterable[str]) -> dict[str, list[Dispatch]]:
        """What each stands for, if anything: P7 is a plan's deliveries, and P7-V1 a waybill's."""
        wanted = {number: as_text(number).upper() for number in numbers}
        plans = {number.partition("-")[0] for number in wanted.values()}
        known: dict[str, list[Dispatch]] = {}
        for adoption in self.adoptions():
            for dispatch in self.dispatches(adoption) if f"P{adoption.id}" in plans else ():
                delivery = dispatch.delivery
                stop = delivery.number.partition(".")[0]
                for number in {f"P{adoption.id}", delivery.waybill, stop, delivery.number}:
                    known.setdefault(number, []).append(dispatch)
        return {typed: known.get(number, []) for typed, number in wanted.items()}

    def numbered(self, numbers: Iterable[str]) -> list[Dispatch]:
        known = self.by_number(numbers)
        for number in (number for number, found in known.items() if not found):
            raise refused(Refusal.UNKNOWN_DELIVERY(number=number, example=self.example_number()))
        return list(dict.fromkeys(dispatch for found in known.values() for dispatch in found))

    def example_number(self) -> str | None:
        return next((dispatch.delivery.number for dispatch in self.open_dispatches()), None)

    def mark(
        self,
        dispatches: Sequence[Dispatch],
        status: Status,
        author: str,
        *,
        received: Mapping[str, float] | None = None,
        returned: bool = False,
        note: str = "",
    ) -> Recorded:
        """Of several deliveries, the settled ones are passed over, unless all go back to planned.

        `received` has the items of which less arrived than was sent.
        """
        if status not in STATUSES:
            raise refused(Refusal.UNKNOWN_STATUS(status=status, statuses=STATUSES, in_sheet=False))
        outcome = Outcome(status, returned=returned and status == "failed")
        if received or status == "partial":
            try:
                outcome = _in_part(dispatches, status, received or {}, returned=returned)
            except CellError as error:
                raise refused(error.fault) from None
        spares_settled = len(dispatches) > 1 and status != "planned"
        marks = [
            Mark(dispatch, outcome, note, seen=dispatch.record.id if dispatch.record else 0)
            for dispatch in dispatches
            if not (spares_settled and dispatch.outcome.is_settled)
        ]
        passed_over = [
            dispatch.delivery.number
            for dispatch in dispatches
            if spares_settled and dispatch.outcome.is_settled and dispatch.outcome != outcome
        ]
        return Recorded(self.record(marks, author).numbers, passed_over)

    def record(self, marks: Sequence[Mark], author: str) -> Recorded:
        """All or none. What is already so recorded is not recorded again."""
        author = named(author)
        with self.library.database.transaction(write=True):
            latest, new, problems = self._latest(), [], []
            for mark in marks:
                number = mark.dispatch.delivery.number
                last = latest.get(number)
                outcome, note = (last.outcome, last.note) if last else (Outcome(), "")
                if outcome == mark.outcome and mark.note in ("", note):
                    continue
                if last and last.id > mark.seen and _overrules(mark.outcome, outcome):
                    words = STATUS_WORDS[outcome.status]
                    fault = Refusal.RECORDED_MEANWHILE(
                        author=last.author, number=number, status=words
                    )
                    problems.append(fault.at(*mark.place))
                new.append((mark.dispatch.adoption.id, number, mark.outcome, mark.note))
            if problems:
                raise ScenarioError(problems)
            self.journal.add(new, author)
        return Recorded([number for _, number, _, _ in new])

    def _latest(self, last_entry: float = math.inf) -> dict[str, Record]:
        return {r.delivery: r for r in self.journal.records() if r.id <= last_entry}


def named(author: str) -> str:
    if not (name := as_text(author or "")):
        raise refused(Refusal.NO_AUTHOR())
    return name


def _overrules(new: Outcome, old: Outcome) -> bool:
    """A delivery that only moves on, as from sent to received, contradicts nobody."""
    return new != old and (old.is_settled or new.status == "planned")


def _in_part(
    dispatches: Sequence[Dispatch], status: Status, received: Mapping[str, float], *, returned: bool
) -> Outcome:
    if len(dispatches) != 1:
        raise CellError(Refusal.AMOUNTS_FOR_SEVERAL(count=len(dispatches)))
    (dispatch,) = dispatches
    number, load = dispatch.delivery.number, dispatch.load
    if status not in ("received", "partial"):
        raise CellError(Refusal.STATUS_CONTRADICTED(number=number, status=STATUS_WORDS[status]))
    if not received:
        raise CellError(Refusal.AMOUNT_MISSING(number=number, item=next(iter(load))))
    items = Names(load)
    typed = {items.find(item) or item: as_amount(units) for item, units in received.items()}
    arrived = {item: dispatch.counted(item, units) for item, units in typed.items()}
    return dispatch.outcome_of(load | arrived, returned=returned)


def as_amount(figure: object) -> float:
    """Raises `CellError` unless it is a number of 0 or more."""
    return float(parse_cell(figure, AMOUNT) or 0.0)
