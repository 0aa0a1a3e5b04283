"""What every page says about the open scenario: its name, its revision, and whether it is saved."""

from __future__ import annotations

from contextlib import suppress

import streamlit as st

from planner.dashboard.server import sign_in
from planner.dashboard.state import current, session
from planner.dashboard.widgets.history import saved_by, when
from planner.dashboard.widgets.languages import language_switch
from planner.dashboard.widgets.saving import open_save_dialog
from planner.library import Adoption, Draft, LibraryError
from planner.library.records import author_in_words
from planner.text.language import tr
from planner.text.markdown import bullets, plain

_WATCH_SECONDS = 5


def show_sidebar() -> None:
    draft = session.draft()
    with st.sidebar:
        with st.container(gap="xsmall"):
            st.markdown(f"**{plain(draft.snapshot.name)}**")
            with suppress(LibraryError):
                _show_revision(draft)
            _show_adoption()
            _show_what_if()
        st.button(
            tr("Save…"),
            key="sidebar.save",
            icon=":material/save:",
            type="primary" if draft.unsaved else "secondary",
            disabled=not (draft.unsaved or draft.is_example),
            on_click=open_save_dialog,
            width="stretch",
        )
        language_switch()
        sign_in.sign_out_control()


def _show_revision(draft: Draft) -> None:
    entry = draft.library.entry(draft.scenario)
    if draft.is_example or entry is None:
        st.caption(tr("An example, yours to try out."))
    elif entry.latest.number == draft.base:
        latest = entry.latest
        revision, author = (
            tr("Revision {number}", number=latest.number),
            author_in_words(latest.author),
        )
        st.caption(f"{revision} · {plain(author)} · {when(latest.saved_at)}")
    else:
        st.caption(tr("You are on revision {number}.", number=draft.base))
        st.info(f"{plain(saved_by(entry.latest))}.")
        if draft.unsaved:
            st.button(tr("See the difference"), on_click=open_save_dialog, width="stretch")
        else:
            st.button(tr("Open the latest"), on_click=draft.take_latest, width="stretch")
    if entry and entry.archived:
        st.badge(tr("Archived"), icon=":material/archive:", color="gray")
    if draft.unsaved:
        st.badge(tr("Unsaved changes"), icon=":material/edit:", color="orange")
        if not session.storage_fault():
            st.caption(tr("Kept as your draft. Colleagues see them once you save."))


def _show_adoption() -> None:
    if found := session.adoption():
        record, stale = found
        if stale:
            st.badge(tr("Adopted plan is stale"), icon=":material/history:", color="orange")
            st.caption(session.why_stale(record))
        else:
            st.badge(tr("Plan adopted"), icon=":material/check:", color="blue")
            _watch_adoption(record)


def _watch_adoption(record: Adoption) -> None:
    """A tab that nobody touches must not go on showing a plan that has been overtaken."""
    drawing_page = True

    @st.fragment(run_every=_WATCH_SECONDS)
    def watch() -> None:
        if not drawing_page:
            session.refresh()
            if session.adoption() != (record, False):
                st.rerun()

    watch()
    drawing_page = False


def _show_what_if() -> None:
    """It outlasts the visit, so every page says that it is there."""
    if asked := current.what_if():
        st.badge(tr("What-if in place"), icon=":material/tune:", color="orange")
        st.caption(bullets(current.describe(asked, current.baseline()) or [asked.title], most=3))
        st.button(
            tr("End the what-if"), type="tertiary", icon=":material/undo:", on_click=current.reset
        )
