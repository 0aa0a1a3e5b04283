"""What the adopted plan's papers say besides the plan: when it starts, and who adopted it."""

from __future__ import annotations

from contextlib import suppress
from datetime import datetime

import streamlit as st

from planner.dashboard.state import operation, session
from planner.library import Adoption, LibraryError
from planner.library.records import UNNAMED_AUTHOR
from planner.text.language import tr
from planner.text.markdown import bullets, plain


def show_paper_details(record: Adoption, start: datetime | None) -> None:
    with st.container():
        with suppress(LibraryError):
            if overlap := operation.ledger().overlap():
                st.warning(plain(overlap), icon=":material/inventory:")
        if refusals := operation.refusals():
            st.error(bullets(refusals), title=tr("Not saved"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = f"orders.start.{record.id}.{start}"
        st.datetime_input(
            tr("The plan starts on"),
            start,
            format="YYYY-MM-DD",
            help=tr("By the drivers' own clocks. The papers then give clock times, for everyone."),
            key=key,
            on_change=_set_start,
            args=(record, key),
            width=240,
        )
        if record.author == UNNAMED_AUTHOR:
            st.text_input(
                tr("Who adopted it?"),
                max_chars=80,
                placeholder=tr("The name for the papers"),
                key="orders.adopter",
                on_change=_sign,
                args=[record],
                width=240,
            )


def _set_start(record: Adoption, key: str) -> None:
    with operation.attempt():
        operation.ledger().journal.set_start(record.id, st.session_state[key])


def _sign(record: Adoption) -> None:
    library = session.draft().library
    if name := st.session_state["orders.adopter"].strip():
        with operation.attempt():
            library.sign(record, name)
            if not session.author():
                library.remember(session.owner(), name=name)
