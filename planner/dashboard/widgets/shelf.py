"""The list of scenarios: open, start, rename, duplicate, archive and restore."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from planner.dashboard.state import current, session
from planner.dashboard.widgets.history import when
from planner.dashboard.widgets.starting import ask_for_start
from planner.importing.examples import EXAMPLES
from planner.library import ConflictError, Draft, Entry, LibraryError
from planner.library.records import EXAMPLE_PREFIX, UNNAMED_AUTHOR, author_in_words
from planner.scenario.cells import as_text
from planner.text.language import tr, trc
from planner.text.markdown import plain

_PER_PAGE = 10


@contextmanager
def library_action() -> Iterator[None]:
    """Redraw the page after the block, or say in place why the library refused."""
    try:
        yield
    except (ConflictError, LibraryError) as obstacle:
        st.error(tr("**Nothing was changed.** {fault}", fault=plain(obstacle)))
    else:
        st.rerun()


def new_scenario_menu() -> None:
    """What is open stays in its draft, so none of these needs a warning."""
    labels = {"": tr("Your own scenario…")} | {
        key: tr("Example: {name}", name=plain(example.title)) for key, example in EXAMPLES.items()
    }
    chosen = st.menu_button(
        trc("a new scenario", "New"),
        list(labels),
        format_func=labels.__getitem__,
        icon=":material/add:",
    )
    if chosen == "":
        st.dialog(tr("New scenario"), width="medium")(_start)()
    elif chosen is not None:
        with library_action():
            session.open_scenario(EXAMPLE_PREFIX + chosen)


def show_shelf() -> None:
    entries = session.draft().library.entries(session.owner())
    if not entries:
        st.info(tr("No scenario is saved yet. Save your version of an example, or choose New."))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        search = st.text_input(
            tr("Find a scenario"),
            type="search",
            placeholder=trc("in a search field", "Find by name"),
            label_visibility="collapsed",
            width=320,
        )
        archived = st.toggle(tr("Show the archive"))
    found = [
        entry
        for entry in entries
        if entry.archived == archived and search.casefold() in entry.latest.name.casefold()
    ]
    if not found:
        st.caption(tr("No archived scenario matches.") if archived else tr("No scenario matches."))
    page = st.pagination(math.ceil(len(found) / _PER_PAGE)) if len(found) > _PER_PAGE else 1
    for entry in found[(page - 1) * _PER_PAGE : page * _PER_PAGE]:
        _show_entry(entry)


def _show_entry(entry: Entry) -> None:
    latest, library = entry.latest, session.draft().library
    scenario = latest.scenario
    is_open = scenario == session.draft().scenario
    badges = f" :blue-badge[{tr('Open now')}]" * is_open
    badges += f" :orange-badge[{tr('Unsaved changes')}]" * entry.unsaved
    with st.container(
        border=True, horizontal=True, vertical_alignment="center", key=f"entry-{scenario}"
    ):
        with st.container(gap=None):
            st.markdown(f"**{plain(latest.name)}**{badges}")
            revision = tr("Revision {number}", number=latest.number)
            st.caption(
                f"{revision} · {plain(author_in_words(latest.author))} · {when(latest.saved_at)}"
            )
        if st.button(trc("a scenario", "Open"), key=f"open.{scenario}", disabled=is_open):
            with library_action():
                session.open_scenario(scenario)
        if st.button(tr("Rename"), key=f"rename.{scenario}"):
            st.dialog(tr("Rename scenario"))(_ask_to_rename)(scenario, latest.name)
        if st.button(tr("Duplicate"), key=f"duplicate.{scenario}"):
            with library_action():
                author = session.author() or UNNAMED_AUTHOR
                session.open_scenario(library.duplicate(scenario, author))
        if st.button(
            tr("Restore") if entry.archived else tr("Archive"),
            key=f"archive.{scenario}.{entry.archived}",
        ):
            with library_action():
                library.set_archived(scenario, not entry.archived)
                session.notify(
                    tr("{scenario} is restored.", scenario=latest.name)
                    if entry.archived
                    else tr("{scenario} is archived.", scenario=latest.name)
                )


def _start() -> None:
    if (tables := ask_for_start()) is not None:
        with library_action():
            session.start_scenario(tables, "Started blank")
            st.switch_page(current.SCENARIO_PAGE)


def _ask_to_rename(scenario: str, name_now: str) -> None:
    if name := _name_form(name_now):
        draft = session.draft()
        with library_action():
            if draft.scenario != scenario:
                draft = Draft(draft.library, scenario, draft.owner)
            draft.rename(name, session.author() or UNNAMED_AUTHOR)


def _name_form(name_now: str) -> str | None:
    with st.form("shelf.name", border=False):
        name = as_text(st.text_input(tr("Scenario name"), name_now, max_chars=120))
        if not st.form_submit_button(tr("Rename"), type="primary"):
            return None
    if not name:
        st.error(tr("Type a name."))
    return name
