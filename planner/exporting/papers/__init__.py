"""The papers to print and sign: loading lists, waybills and receiving notes, each on its own A4."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from planner.exporting.provenance import Provenance
from planner.exporting.templates import TEMPLATES
from planner.figures.captions import weight
from planner.plan import Plan
from planner.plan.waybills import Call, Delivery, Waybill, waybills
from planner.scenario import Network
from planner.text.formatting import amount, duration, listed
from planner.text.language import sentences, tr, trc, trn

# The room for the items' columns on a page, and what 10 pt figures take of it, all in mm.
_UPRIGHT_MM, _SIDEWAYS_MM = 78, 176
_DIGIT_MM, _PADDING_MM, _LEAST_COLUMN_MM, _LEVEL_HEADING_MM = 1.75, 2.2, 12, 25


@dataclass(frozen=True)
class Line:
    """`cells` stand before the amounts. One that `is_received` has room to write others below."""

    cells: Sequence[str]
    load: np.ndarray | None = None
    note: str = ""
    is_received: bool = False
    is_signed: bool = False
    style: str = ""


@dataclass(frozen=True)
class Paper:
    """Its lines' second cell says what is done. `blanks` and `signers` are filled in by hand."""

    kind: str
    name: str
    facts: str
    headers: Sequence[str]
    lines: Sequence[Line]
    last_header: str
    signers: Sequence[str]
    blanks: Sequence[str] = ()
    blanks_on_top: bool = False

    @property
    def amounts(self) -> np.ndarray:
        """[line, item]"""
        return np.array([line.load for line in self.lines if line.load is not None])


def papers_html(plan: Plan, provenance: Provenance | None = None) -> str:
    provenance, network = provenance or Provenance(), plan.scenario.network
    bills = waybills(plan, provenance.adoption)
    papers = [
        *_loading_lists(bills, network, provenance),
        *(_waybill(bill, network, provenance) for bill in bills),
        *_receiving_notes(bills, network, provenance),
    ]
    widths = [_column_widths(paper) for paper in papers]
    is_sideways = any(np.maximum(w[w > 0], _LEVEL_HEADING_MM).sum() > _UPRIGHT_MM for w in widths)
    room = _SIDEWAYS_MM if is_sideways else _UPRIGHT_MM
    return TEMPLATES.get_template("papers/papers.html").render(
        plan=plan,
        network=network,
        provenance=provenance,
        source=provenance.source(plan),
        is_sideways=is_sideways,
        pages=[
            (paper, items, len(items) * _LEVEL_HEADING_MM > room)
            for paper, own in zip(papers, widths, strict=True)
            for items in _in_pages(own, room)
        ],
    )


def _waybill(bill: Waybill, network: Network, provenance: Provenance) -> Paper:
    lines = []
    for number, call in enumerate(bill.calls):
        times = provenance.time(call.arrive_hours), provenance.time(call.leave_hours)
        cells, style = (str(number), call.place, *times), "first"
        for words, load, is_received in _tasks(call, is_tour=network.is_tours):
            lines.append(Line(cells, load, words, is_received, load is not None, style))
            cells, style = ("", "", "", ""), ""
    trip = tr("{vehicle}, from {place}.", vehicle=bill.vehicle, place=bill.calls[0].place)
    km, carried = amount(bill.km), weight(bill.carried @ network.kg_per_unit)
    if bill.count > 1:
        cargo = tr("{km} km, carrying {weight} in all, shared equally.", km=km, weight=carried)
    else:
        cargo = tr("{km} km, carrying {weight}.", km=km, weight=carried)
    return Paper(
        kind=tr("Waybill"),
        name=bill.number,
        facts=sentences(trip, cargo),
        blanks=(tr("Driver"), tr("Phone"), tr("Plate")),
        blanks_on_top=True,
        headers=(
            trc("on a tour", "Stop"),
            tr("Place"),
            trc("a time", "Arrive"),
            trc("a time", "Leave"),
        ),
        lines=lines,
        last_header=tr("Name and signature"),
        signers=(tr("Dispatched by"), tr("Driver")),
    )


def _tasks(call: Call, *, is_tour: bool) -> list[tuple[str, np.ndarray | None, bool]]:
    """What to do at a stop, with which goods, and whether someone receives them."""
    tasks: list[tuple[str, np.ndarray | None, bool]] = [
        *(
            (tr("Deliver {number}", number=delivery.number), delivery.load, True)
            for delivery in call.deliveries
        ),
        *(
            (tr("Unload for {vehicle}", vehicle=vehicle), load, True)
            for vehicle, load in call.handed_over.items()
        ),
    ]
    wait = duration(call.wait_hours) if round(60 * call.wait_hours) else ""
    if call.loads:
        return [*tasks, (_loading(call, wait), np.sum([*call.loads.values()], axis=0), False)]
    if call.leave_hours is None and is_tour:
        return tasks or [(tr("End of the tour"), None, False)]
    if wait:
        return [*tasks, (tr("Wait {duration}", duration=wait), None, False)]
    idle = tr("Leave empty") if call.arrive_hours is None else tr("Pass through")
    return tasks or [(idle, None, False)]


def _loading(call: Call, wait: str) -> str:
    feeders = listed(call.taken_from)
    if wait and feeders:
        return tr("Wait {duration}, then load from {vehicles}", duration=wait, vehicles=feeders)
    if wait:
        return tr("Wait {duration}, then load", duration=wait)
    return (
        tr("Load from {vehicles}", vehicles=feeders) if feeders else trc("an instruction", "Load")
    )


def _loading_lists(
    bills: Sequence[Waybill], network: Network, provenance: Provenance
) -> Iterator[Paper]:
    """One for each reserve, and for each center at which goods change vehicles."""
    at_place: defaultdict[tuple[bool, str], list[tuple[Waybill, Call]]] = defaultdict(list)
    for bill in bills:
        for call in bill.calls:
            if call.loads:
                at_place[bool(call.taken_from), call.place].append((bill, call))
    for (_, place), loadings in sorted(at_place.items(), key=lambda found: found[0][0]):
        lines, total = [], np.zeros(len(network.items))
        for bill, call in sorted(loadings, key=lambda loading: loading[1].leave_hours or 0.0):
            load = np.sum([*call.loads.values()], axis=0)
            cells = bill.number, bill.vehicle, provenance.time(call.leave_hours)
            parts = [Line(("", "", ""), part, words) for words, part in call.loads.items()]
            words = parts.pop().note if len(parts) == 1 else tr("Load in all")
            lines += [Line(cells, load, words, is_signed=True, style="first"), *parts]
            total += load
        in_all = trn(
            "{count} load, {weight} in all.",
            "{count} loads, {weight} in all.",
            len(loadings),
            weight=weight(total @ network.kg_per_unit),
        )
        in_order = tr("Load in the order listed: the last on is the first off.")
        yield Paper(
            kind=tr("Loading list"),
            name=place,
            facts=sentences(in_all, in_order * network.is_tours),
            headers=(tr("Waybill"), tr("Vehicle"), trc("a time", "Leaves")),
            lines=[*lines, Line(("", tr("Total"), ""), total, style="total")],
            last_header=tr("Loaded by"),
            signers=(tr("Storekeeper"), tr("Checked by")),
        )


def _receiving_notes(
    bills: Sequence[Waybill], network: Network, provenance: Provenance
) -> Iterator[Paper]:
    due: dict[str, list[Delivery]] = {area: [] for area in network.areas}
    for bill in bills:
        for delivery in bill.deliveries:
            due[delivery.area].append(delivery)
    for area, deliveries in due.items():
        lines = [
            Line(
                (delivery.number, delivery.vehicle, provenance.time(delivery.hours)),
                delivery.load,
                tr("From {reserve}", reserve=delivery.reserve),
                is_received=True,
                is_signed=True,
                style="first",
            )
            for delivery in sorted(deliveries, key=lambda delivery: delivery.hours)
        ]
        total = np.sum([delivery.load for delivery in deliveries], axis=0)
        if lines:
            in_all = trn(
                "{count} delivery, {weight} in all.",
                "{count} deliveries, {weight} in all.",
                len(lines),
                weight=weight(total @ network.kg_per_unit),
            )
            yield Paper(
                kind=tr("Receiving note"),
                name=area,
                facts=sentences(in_all, tr("Count what arrives, and write it below each amount.")),
                headers=(trc("one of a plan's", "Delivery"), tr("Vehicle"), tr("Due")),
                lines=lines
                + [Line(("", tr("Total"), ""), total, style="total")] * (len(lines) > 1),
                last_header=tr("Time, and driver's signature"),
                signers=(tr("Received by"),),
                blanks=(tr("Damage or remarks"),),
            )


def _column_widths(paper: Paper) -> np.ndarray:
    """[item] In mm; 0 for an item that the paper lacks."""
    largest = paper.amounts.max(axis=0)
    digits = np.array([len(amount(most)) for most in largest])
    return np.maximum(digits * _DIGIT_MM + _PADDING_MM, _LEAST_COLUMN_MM) * (largest > 0)


def _in_pages(widths: np.ndarray, room: float) -> list[list[int]]:
    """Items that do not fit across a page go on to another, since the print must not shrink."""
    pages: list[list[int]] = [[]]
    for item in np.flatnonzero(widths).tolist():
        if pages[-1] and widths[[*pages[-1], item]].sum() > room:
            pages.append([])
        pages[-1].append(item)
    return pages
