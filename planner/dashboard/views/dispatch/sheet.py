"""Download the dispatch sheet, and record one that was filled in."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from planner.dashboard.state import operation, session
from planner.dashboard.widgets import signing
from planner.dashboard.widgets.history import browser_zone
from planner.exporting.spreadsheet import XLSX_MIME
from planner.importing.formats.sources import EXTENSIONS, open_files
from planner.library import Adoption
from planner.operation.deliveries import Dispatch
from planner.operation.ledger import Ledger, Mark
from planner.operation.sheet import read_marks, sheet_workbook
from planner.scenario import ScenarioError
from planner.text.file_names import file_stem
from planner.text.formatting import listed, number
from planner.text.language import in_language, tr, trc
from planner.text.markdown import bullets, plain

_EDITION = "dispatch.upload"


def show_sheet(ledger: Ledger, adoption: Adoption, dispatches: Sequence[Dispatch]) -> None:
    provenance, zone = ledger.provenance(adoption), browser_zone()
    name = file_stem(session.draft().snapshot.name)

    def build() -> bytes:
        plan = ledger.library.plan(adoption)
        return sheet_workbook(dispatches, plan, provenance.written_now(zone))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.download_button(
            tr("Download the dispatch sheet"),
            in_language(build),
            file_name=trc("a file's name", "{name} dispatch sheet", name=name)
            + f" P{adoption.id}.xlsx",
            mime=XLSX_MIME,
            icon=":material/download:",
            on_click="ignore",
        )
        st.caption(tr("Fill in each status, or how much arrived. Rows left blank change nothing."))
    key = f"{_EDITION}.{st.session_state.get(_EDITION, 0)}"
    upload = st.file_uploader(tr("The filled-in sheet"), list(EXTENSIONS), key=key)
    if upload is None:
        return
    try:
        marks, assumed = read_marks(open_files([(upload.name, upload.getvalue())]), ledger)
    except ScenarioError as error:
        st.error(bullets(error.problems, most=12), title=tr("Nothing was recorded"))
        return
    if assumed:
        st.warning(bullets(assumed, most=6), title=tr("Check the sheet"))
    counts = Counter(mark.outcome.in_words for mark in marks)
    said = [
        trc("deliveries with a status", "{count} {status}", count=number(count), status=words)
        for words, count in counts.items()
    ]
    summary = tr("The sheet marks {statuses}.", statuses=listed(said, most=8))
    st.markdown(plain(summary if marks else tr("Nothing is filled in on this sheet.")))
    st.button(
        tr("Record the sheet"), type="primary", disabled=not marks, on_click=_record, args=[marks]
    )


def _record(marks: Sequence[Mark]) -> None:
    with operation.attempt():
        session.notify(str(operation.ledger().record(marks, signing.name())))
        st.session_state[_EDITION] = st.session_state.get(_EDITION, 0) + 1
