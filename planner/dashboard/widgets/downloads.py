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
from planner.text.catalogues import ENGLISH, LANGUAGES
from planner.text.file_names import file_stem
from planner.text.language import in_language, language, sentences, tr, trc

Front = list[Plan] | Callable[[], list[Plan] | None] | None
_ICONS = {BRIEFING: "description", WAYBILLS: "local_shipping"}


def downloads_panel(
    plan: Plan, provenance: Provenance, front: Front = None, caution: str | None = None
) -> None:
    """`front` adds the trade-off curve to the briefing; a function is called only on that click.

    `caution` says why the plan is not final, and its files are then named as drafts.
    """
    with st.container(horizontal=True, vertical_alignment="bottom"):
        of_papers = _ask_for_language()
        for kind in (BRIEFING, WAYBILLS, *FORMATS[1:]):
            noun = "waybills" if kind is WAYBILLS else "plan"
            code = of_papers if kind.is_paper else language()
            st.download_button(
                tr(kind.label),
                partial(in_language(_build, code), kind, plan, provenance, browser_zone(), front),
                file_name=in_language(_file_stem, code)(kind, plan, bool(caution)) + kind.extension,
                mime=kind.mime,
                help=tr(kind.help),
                icon=f":material/{_ICONS.get(kind, 'download')}:",
                type="primary" if kind in _ICONS else "secondary",
                on_click="ignore",
                key=f"download_{noun}_{kind.extension[1:]}",
            )
        if caution:
            words = sentences(caution, tr("Its files are named as drafts."))
            st.caption(f":orange[:material/warning:] {words}")


def _ask_for_language() -> str:
    """It goes back to the screen's whenever that changes."""
    names = LANGUAGES.copy()
    names.setdefault(language(), tr(LANGUAGES[ENGLISH]))  # the pseudo-language
    return st.selectbox(
        tr("Language of the papers"),
        list(names),
        list(names).index(language()),
        format_func=names.__getitem__,
        key=f"download_language_{language()}",
        width=170,
    )


def _file_stem(kind: Format, plan: Plan, is_draft: bool) -> str:
    name = file_stem(plan.scenario.name)
    if kind is WAYBILLS and is_draft:
        return trc("a file's name", "{name} draft waybills", name=name)
    if kind is WAYBILLS:
        return trc("a file's name", "{name} waybills", name=name)
    if is_draft:
        return trc("a file's name", "{name} draft plan", name=name)
    return trc("a file's name", "{name} plan", name=name)


def _build(kind: Format, plan: Plan, provenance: Provenance, zone: tzinfo, front: Front) -> bytes:
    plans = None if kind is not BRIEFING else front() if callable(front) else front
    return kind.content(plan, provenance.written_now(zone), plans)
