"""The download buttons for a plan's exports. A file is built only when it is asked for."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from planner.exporting.exports import FORMATS, Format
from planner.plan import Plan

Front = list[Plan] | Callable[[], list[Plan] | None] | None
_PAPERS = {".html": ":material/description:", ".xlsx": ":material/local_shipping:"}


def downloads_panel(plan: Plan, front: Front = None) -> None:
    """`front` adds the trade-off curve to the briefing; a function is called only on that click."""
    with st.container(horizontal=True):
        for kind in FORMATS:
            st.download_button(
                kind.label,
                partial(_build, kind, plan, front),
                file_name=f"{file_stem(plan.scenario.name)} plan{kind.extension}",
                mime=kind.mime,
                help=kind.help,
                icon=_PAPERS.get(kind.extension, ":material/download:"),
                type="primary" if kind.extension in _PAPERS else "secondary",
                on_click="ignore",
                key=f"download_plan_{kind.extension[1:]}",
            )


def file_stem(name: str) -> str:
    """A scenario's name as a file name that every system accepts."""
    return " ".join(re.sub(r"[^\w'()-]", " ", name).split())[:80] or "Scenario"


def _build(kind: Format, plan: Plan, front: Front) -> bytes:
    if kind.extension == ".html" and front:
        from planner.exporting.briefing import briefing_html

        return briefing_html(plan, front() if callable(front) else front).encode()
    return kind.build(plan)
