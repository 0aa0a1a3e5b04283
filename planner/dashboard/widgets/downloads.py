"""The download buttons for a plan's exports. A file is built only when it is asked for."""

from __future__ import annotations

from collections.abc import Callable
from datetime import tzinfo
from functools import partial

import streamlit as st

from planner.dashboard.widgets.history import browser_zone
from planner.exporting.exports import BRIEFING, FORMATS, WAYBILLS, Format
from planner.exporting.provenance import Provenance
from planner.plan import Plan
from planner.text.file_names import file_stem

Front = list[Plan] | Callable[[], list[Plan] | None] | None
_ICONS = {BRIEFING: "description", WAYBILLS: "local_shipping"}


def downloads_panel(
    plan: Plan, provenance: Provenance, front: Front = None, caution: str | None = None
) -> None:
    """`front` adds the trade-off curve to the briefing; a function is called only on that click.

    `caution` says why the plan is not final, and its files are then named as drafts.
    """
    name = f"{file_stem(plan.scenario.name)} {'draft ' * bool(caution)}"
    with st.container(horizontal=True):
        for kind in (BRIEFING, WAYBILLS, *FORMATS[1:]):
            noun = "waybills" if kind is WAYBILLS else "plan"
            st.download_button(
                kind.label,
                partial(_build, kind, plan, provenance, browser_zone(), front),
                file_name=name + noun + kind.extension,
                mime=kind.mime,
                help=kind.help,
                icon=f":material/{_ICONS.get(kind, 'download')}:",
                type="primary" if kind in _ICONS else "secondary",
                on_click="ignore",
                key=f"download_{noun}_{kind.extension[1:]}",
            )
        if caution:
            st.caption(f":orange[:material/warning:] {caution} Its files are named as drafts.")


def _build(kind: Format, plan: Plan, provenance: Provenance, zone: tzinfo, front: Front) -> bytes:
    plans = None if kind is not BRIEFING else front() if callable(front) else front
    return kind.content(plan, provenance.written_now(zone), plans)
