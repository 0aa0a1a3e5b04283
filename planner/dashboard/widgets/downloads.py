"""The download buttons for a plan's exports. A file is built only when it is asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from planner.exporting.exports import FORMATS, Format
from planner.plan import Plan
from planner.text.file_names import file_stem

Front = list[Plan] | Callable[[], list[Plan] | None] | None
_PAPERS = {".html": ":material/description:", ".xlsx": ":material/local_shipping:"}


def downloads_panel(plan: Plan, front: Front = None, caution: str | None = None) -> None:
    """`front` adds the trade-off curve to the briefing; a function is called only on that click.

    `caution` says why the plan is not final, and its files are then named as drafts.
    """
    name = f"{file_stem(plan.scenario.name)} {'draft plan' if caution else 'plan'}"
    with st.container(horizontal=True):
        for kind in FORMATS:
            st.download_button(
                kind.label,
                partial(_build, kind, plan, front),
                file_name=name + kind.extension,
                mime=kind.mime,
                help=kind.help,
                icon=_PAPERS.get(kind.extension, ":material/download:"),
                type="primary" if kind.extension in _PAPERS else "secondary",
                on_click="ignore",
                key=f"download_plan_{kind.extension[1:]}",
            )
        if caution:
            st.caption(f":orange[:material/warning:] {caution} Its files are named as drafts.")


def _build(kind: Format, plan: Plan, front: Front) -> bytes:
    if kind.extension == ".html" and front:
        from planner.exporting.briefing import briefing_html

        return briefing_html(plan, front() if callable(front) else front).encode()
    return kind.build(plan)
