"""The list of deliveries, and the buttons that record what became of those selected."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from planner.dashboard.state import operation, session
from planner.dashboard.widgets import signing
from planner.dashboard.widgets.figure_grid import typed_amount
from planner.dashboard.widgets.history import when
from planner.library import Adoption
from planner.library.journal import STATUS_WORDS, STATUSES, Status
from planner.library.records import author_in_words
from planner.operation.deliveries import Dispatch
from planner.operation.ledger import Ledger, as_amount, named
from planner.scenario.cells import CellError
from planner.text.formatting import amount, listed, number, separated
from planner.text.language import marked, tr, trc, trn
from planner.text.markdown import bullets, plain

_EDITION, _ASKING = "dispatch.edition", "dispatch.asking"
_MARKS: dict[Status, str] = {
    "planned": "○",
    "sent": "➜",
    "received": "✔",
    "partial": "◐",
    "failed": "✖",
}
_FATES = {"lost": marked("Lost or unusable"), "returned": marked("Back in the reserve's stock")}
_MOST_ENTRIES, _STATUS_PIXELS = 2000, 215


def show_deliveries(ledger: Ledger, adoption: Adoption, dispatches: Sequence[Dispatch]) -> None:
    counts = Counter(dispatch.outcome.status for dispatch in dispatches)
    with st.container(horizontal=True, key="key_figures"):
        for status in STATUSES:
            label = tr("On the road") if status == "sent" else tr(STATUS_WORDS[status]).capitalize()
            st.metric(label, number(counts[status]))
    buttons = st.container(horizontal=True, vertical_alignment="center")
    # A colleague's entry must not clear the selection, and other rows must not inherit it.
    rows = hashlib.sha256(" ".join(d.delivery.number for d in dispatches).encode()).hexdigest()
    picked = st.dataframe(
        _table(ledger, dispatches),
        column_config=_headers()
        | {"Status": st.column_config.Column(tr("Status"), width=_STATUS_PIXELS)},
        hide_index=True,
        placeholder="",
        on_select="rerun",
        selection_mode="multi-row",
        key=f"deliveries.{rows[:12]}.{st.session_state.get(_EDITION, 0)}",
        alt=tr("Deliveries of plan {plan}", plan=adoption.id),
    )
    with buttons:
        _show_buttons([dispatches[row] for row in picked["selection"]["rows"]])
    if asking := st.session_state.get(_ASKING):
        title = (
            tr("Received in part")
            if asking[0] == "partial"
            else trc("a delivery's status", "Failed")
        )
        st.dialog(title, on_dismiss=_close)(_ask_what_happened)(*asking)


def show_entries(ledger: Ledger) -> None:
    records = ledger.journal.records()[::-1]
    rows = [
        (
            *(
                when(r.recorded_at),
                author_in_words(r.author),
                r.delivery,
                r.outcome.in_words.capitalize(),
            ),
            separated(
                tr("{item} {amount}", item=item, amount=amount(units))
                for item, units in r.outcome.received.items()
            ),
            r.note,
        )
        for r in records[:_MOST_ENTRIES]
    ]
    if not rows:
        st.caption(tr("Nothing has been recorded yet."))
        return
    st.caption(
        trn(
            "The newest {count} entry. A correction is a new entry; none is erased.",
            "The newest {count} entries. A correction is a new entry; none is erased.",
            len(rows),
        )
    )
    columns = ["When", "By", "Delivery", "Status", "Received", "Note"]
    st.dataframe(
        pd.DataFrame(rows, columns=columns),
        column_config=_headers(),
        hide_index=True,
        alt=tr("Entries"),
    )


def _headers() -> dict[str, Any]:
    return {
        "Delivery": trc("one of a plan's", "Delivery"),
        "Status": tr("Status"),
        "To": trc("a delivery's area", "To"),
        "From": trc("a delivery's reserve", "From"),
        "Vehicle": tr("Vehicle"),
        "Due": tr("Due"),
        "Goods": tr("Goods"),
        "Recorded": trc("by whom and when", "Recorded"),
        "Note": tr("Note"),
        "When": trc("of an entry", "When"),
        "By": trc("of an entry", "By"),
        "Received": trc("an amount", "Received"),
    }


def _table(ledger: Ledger, dispatches: Sequence[Dispatch]) -> pd.DataFrame:
    clocks = {
        adoption: ledger.provenance(adoption) for adoption in {d.adoption for d in dispatches}
    }
    return pd.DataFrame(
        {
            "Delivery": dispatch.delivery.number,
            "Status": f"{_MARKS[dispatch.outcome.status]} {dispatch.outcome.in_words.capitalize()}",
            "To": dispatch.delivery.area,
            "From": dispatch.delivery.reserve,
            "Vehicle": dispatch.delivery.vehicle,
            "Due": clocks[dispatch.adoption].due(dispatch.delivery.hours),
            "Goods": dispatch.goods_in_words,
            "Recorded": record
            and tr(
                "{author}, {date}",
                author=author_in_words(record.author),
                date=when(record.recorded_at),
            ),
            "Note": record and record.note,
        }
        for dispatch in dispatches
        for record in [dispatch.record]
    ).dropna(axis="columns", how="all")


def _show_buttons(chosen: list[Dispatch]) -> None:
    """Callbacks, so that they act on the deliveries as they were on screen."""
    buttons: list[tuple[Status, str, str]] = [
        ("sent", trc("a delivery's status", "Sent"), "local_shipping"),
        ("received", tr("Received in full"), "check"),
        ("partial", tr("Received in part"), "contrast"),
        ("failed", trc("a delivery's status", "Failed"), "close"),
        ("planned", tr("Not sent after all"), "undo"),
    ]
    for status, label, icon in buttons:
        st.button(
            label,
            icon=f":material/{icon}:",
            type="primary" if status in ("sent", "received") else "secondary",
            disabled=len(chosen) != 1 if status == "partial" else not chosen,
            on_click=_ask if status in ("partial", "failed") else _record,
            args=(status, chosen),
        )
    st.caption(
        trn("{count} selected", "{count} selected", len(chosen))
        if chosen
        else tr("Tick deliveries in the first column.")
    )


def _record(status: Status, chosen: list[Dispatch]) -> None:
    with operation.attempt():
        _mark(status, chosen)


def _mark(status: Status, chosen: list[Dispatch], **details: Any) -> None:
    session.notify(str(operation.ledger().mark(chosen, status, signing.name(), **details)))
    st.session_state[_EDITION] = st.session_state.get(_EDITION, 0) + 1


def _ask(status: Status, chosen: list[Dispatch]) -> None:
    with operation.attempt():
        named(signing.name())
        st.session_state[_ASKING] = status, chosen


def _close() -> None:
    st.session_state.pop(_ASKING, None)


def _ask_what_happened(status: Status, chosen: list[Dispatch]) -> None:
    first, typed = chosen[0], {}
    fates = {fate: tr(label) for fate, label in _FATES.items()}
    names = [
        tr("{number} to {area}", number=d.delivery.number, area=d.delivery.area) for d in chosen
    ]
    st.markdown(plain(listed(names)))
    with st.form("dispatch.details", border=False):
        for item, sent in first.load.items() if status == "partial" else ():
            label = plain(
                tr("{item}: how much of {sent} arrived?", item=item, sent=first.quantity(item))
            )
            typed[item] = st.text_input(label, amount(first.outcome.received.get(item, sent)))
        fate = st.radio(
            tr("Where is what did not arrive?"),
            list(fates),
            index=None,
            format_func=fates.__getitem__,
        )
        note = st.text_input(tr("Note"), max_chars=500, placeholder=tr("What happened"))
        if not st.form_submit_button(trc("a button", "Record"), type="primary"):
            return
    faults, received = [tr("Say where the goods are.")] * (fate is None), {}
    for item, cell in typed.items():
        try:
            received[item] = as_amount(typed_amount(cell))
        except CellError as error:
            faults.append(str(error.fault.at(item)))
    if not faults:
        with operation.attempt():
            _mark(status, chosen, received=received, returned=fate == "returned", note=note.strip())
    if faults := faults or operation.refusals():
        st.error(bullets(faults), title=tr("Not recorded"))
    else:
        _close()
        st.rerun()
