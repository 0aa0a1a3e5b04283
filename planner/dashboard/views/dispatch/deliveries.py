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
from planner.operation.deliveries import Dispatch
from planner.operation.ledger import Ledger, as_amount, named
from planner.scenario.cells import CellError
from planner.text.formatting import amount, counted, listed, number
from planner.text.markdown import bullets, plain

_EDITION, _ASKING = "dispatch.edition", "dispatch.asking"
_MARKS: dict[Status, str] = {
    "planned": "○",
    "sent": "➜",
    "received": "✔",
    "partial": "◐",
    "failed": "✖",
}
_FATES = ("Lost or unusable", "Back in the reserve's stock")
_MOST_ENTRIES, _STATUS_PIXELS = 2000, 215


def show_deliveries(ledger: Ledger, adoption: Adoption, dispatches: Sequence[Dispatch]) -> None:
    counts = Counter(dispatch.outcome.status for dispatch in dispatches)
    with st.container(horizontal=True, key="key_figures"):
        for status in STATUSES:
            label = "On the road" if status == "sent" else STATUS_WORDS[status].capitalize()
            st.metric(label, number(counts[status]))
    buttons = st.container(horizontal=True, vertical_alignment="center")
    # A colleague's entry must not clear the selection, and other rows must not inherit it.
    rows = hashlib.sha256(" ".join(d.delivery.number for d in dispatches).encode()).hexdigest()
    picked = st.dataframe(
        _table(ledger, dispatches),
        column_config={"Status": st.column_config.Column(width=_STATUS_PIXELS)},
        hide_index=True,
        placeholder="",
        on_select="rerun",
        selection_mode="multi-row",
        key=f"deliveries.{rows[:12]}.{st.session_state.get(_EDITION, 0)}",
        alt=f"Deliveries of plan {adoption.id}",
    )
    with buttons:
        _show_buttons([dispatches[row] for row in picked["selection"]["rows"]])
    if asking := st.session_state.get(_ASKING):
        title = "Received in part" if asking[0] == "partial" else "Failed"
        st.dialog(title, on_dismiss=_close)(_ask_what_happened)(*asking)


def show_entries(ledger: Ledger) -> None:
    records = ledger.journal.records()[::-1]
    rows = [
        (
            *(when(r.recorded_at), r.author, r.delivery, r.outcome.in_words.capitalize()),
            ", ".join(f"{item} {amount(units)}" for item, units in r.outcome.received.items()),
            r.note,
        )
        for r in records[:_MOST_ENTRIES]
    ]
    if not rows:
        st.caption("Nothing has been recorded yet.")
        return
    st.caption(
        f"The newest {counted(len(rows), 'entry')}. A correction is a new entry; none is erased."
    )
    columns = ["When", "By", "Delivery", "Status", "Received", "Note"]
    st.dataframe(pd.DataFrame(rows, columns=columns), hide_index=True, alt="Entries")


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
            "Recorded": record and f"{record.author}, {when(record.recorded_at)}",
            "Note": record and record.note,
        }
        for dispatch in dispatches
        for record in [dispatch.record]
    ).dropna(axis="columns", how="all")


def _show_buttons(chosen: list[Dispatch]) -> None:
    """Callbacks, so that they act on the deliveries as they were on screen."""
    buttons: list[tuple[Status, str, str]] = [
        ("sent", "Sent", "local_shipping"),
        ("received", "Received in full", "check"),
        ("partial", "Received in part", "contrast"),
        ("failed", "Failed", "close"),
        ("planned", "Not sent after all", "undo"),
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
        f"{number(len(chosen))} selected" if chosen else "Tick deliveries in the first column."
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
    st.markdown(plain(listed([f"{d.delivery.number} to {d.delivery.area}" for d in chosen])))
    with st.form("dispatch.details", border=False):
        for item, sent in first.load.items() if status == "partial" else ():
            label = plain(f"{item}: how much of {first.quantity(item)} arrived?")
            typed[item] = st.text_input(label, amount(first.outcome.received.get(item, sent)))
        fate = st.radio("Where is what did not arrive?", _FATES, index=None)
        note = st.text_input("Note", max_chars=500, placeholder="What happened")
        if not st.form_submit_button("Record", type="primary"):
            return
    faults, received = ["Say where the goods are."] * (fate is None), {}
    for item, cell in typed.items():
        try:
            received[item] = as_amount(typed_amount(cell))
        except CellError as error:
            faults.append(str(error.fault.at(item)))
    if not faults:
        with operation.attempt():
            _mark(status, chosen, received=received, returned=fate == _FATES[1], note=note.strip())
    if faults := faults or operation.refusals():
        st.error(bullets(faults), title="Not recorded")
    else:
        _close()
        st.rerun()
