"""The save dialog, where the second of two people to save sees the difference and chooses."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from planner.dashboard.server import sign_in
from planner.dashboard.state import session
from planner.dashboard.widgets.history import saved_by, show_changes
from planner.exporting.scenario_workbook import scenario_workbook
from planner.exporting.spreadsheet import XLSX_MIME
from planner.library import ConflictError, Draft, LibraryError, Revision, compare
from planner.library.records import UNNAMED_AUTHOR, note_in_words
from planner.text.file_names import file_stem
from planner.text.language import in_language, sentences, tr, trn
from planner.text.markdown import plain

_OPEN = "saving.open"


def open_save_dialog() -> None:
    st.session_state[_OPEN] = True


def save_dialog() -> None:
    """Drawn on every run while open, so that a solve ending behind it does not close it."""
    if st.session_state.get(_OPEN):
        st.dialog(tr("Save to the library"), width="medium", on_dismiss=_close)(_dialog)()


def download_tables(label: str, key: str) -> None:
    """Built from memory on the click, so it works whatever state the disk is in."""
    draft, planned, tip = session.draft(), session.scenario(), None
    written = None
    if session.in_force() and planned is None:
        tip = tr(
            "The tables as typed. While they have errors, the assumptions in force are left out."
        )
    elif session.in_force() and planned is not None:
        tip = tr(
            "The assumptions in force are written into these tables. A budget has no cell there."
        )
        written = session.tables_saying(planned)
    st.download_button(
        label,
        in_language(lambda: scenario_workbook(written or draft.snapshot.tables())),
        help=tip,
        file_name=f"{file_stem(draft.snapshot.name)}.xlsx",
        mime=XLSX_MIME,
        key=key,
        on_click="ignore",
        icon=":material/download:",
    )


def _close() -> None:
    st.session_state.pop(_OPEN, None)


def _dialog() -> None:
    draft = session.draft()
    try:
        latest = draft.library.latest(draft.scenario)
        if draft.is_example:
            _save_example(draft)
        elif latest.number == draft.base:
            _save(draft)
        else:
            _resolve(draft, latest)
    except ConflictError:
        st.rerun()
    except LibraryError as fault:
        st.error(tr("**Not saved.** {fault} Your changes are still open here.", fault=plain(fault)))
        download_tables(tr("Download my tables"), "saving.download")


def _save_example(draft: Draft) -> None:
    st.write(
        tr("The example stays as it is. Your version becomes a scenario that colleagues can open.")
    )
    with st.form("saving.example", border=False):
        suggestion = draft.library.free_name(draft.snapshot.name)
        name = st.text_input(tr("Scenario name"), suggestion, max_chars=120).strip()
        author, note = _signature()
        if st.form_submit_button(tr("Save"), type="primary"):
            _save_as_new(draft, name or suggestion, author, note)


def _save(draft: Draft) -> None:
    saved = tr("Revision {number}", number=draft.base)
    show_changes(compare(draft.saved, draft.snapshot), saved, tr("Yours"))
    with st.form("saving.revision", border=False):
        author, note = _signature()
        with st.container(horizontal=True):
            if st.form_submit_button(tr("Save"), type="primary"):
                _finish(lambda: draft.save(author, note) if draft.unsaved else draft.base, author)
            if st.form_submit_button(tr("Save as a new scenario")):
                _save_as_new(draft, draft.snapshot.name, author, note)


def _resolve(draft: Draft, latest: Revision) -> None:
    theirs = draft.library.snapshot(draft.scenario, latest.number)
    combined, clashes = draft.combined_with(latest.number)
    # Translators: {saved} is a clause, such as "Ana saved revision 3 on 5 Mar 2026"
    warning = tr(
        "**Nothing has been saved yet.** {saved}, while you were working on revision {number}.",
        saved=plain(saved_by(latest)),
        number=draft.base,
    )
    note = tr("Their note: “{note}”", note=note_in_words(latest.note)) if latest.note else ""
    st.warning(sentences(warning, plain(note)))
    show_changes(compare(theirs, draft.snapshot), tr("Theirs"), tr("Yours"))
    overlap = (
        trn(
            "Your changes clash in {count} place; there, yours are kept.",
            "Your changes clash in {count} places; there, yours are kept.",
            clashes,
        )
        if clashes
        else tr("You changed different values, so nothing is lost.")
    )
    choices = {
        "both": (tr("Keep both sets of changes"), overlap),
        "mine": (
            tr("Keep only mine"),
            tr("Theirs stays in the history as revision {number}.", number=latest.number),
        ),
        "theirs": (tr("Keep only theirs"), tr("Undo on the Scenario page brings yours back.")),
        "new": (tr("Save mine as a new scenario"), tr("This scenario stays as they saved it.")),
    }
    # The key names the revision, so a choice never applies to one that the user has not seen.
    with st.form(f"saving.conflict.{latest.number}", border=False):
        choice = st.radio(
            tr("What should happen?"),
            list(choices),
            index=None,
            format_func=lambda choice: choices[choice][0],
            captions=[caption for _, caption in choices.values()],
        )
        author, note = _signature()
        confirmed = st.form_submit_button(tr("Confirm"), type="primary")
    if not confirmed:
        return
    if choice is None:
        st.error(tr("Choose one of the four."))
    elif choice in ("both", "mine"):
        kept = combined if choice == "both" else draft.snapshot
        _finish(lambda: draft.save_over(latest.number, kept, author, note), author)
    elif choice == "theirs":
        draft.take_latest()
        _close()
        st.rerun()
    else:
        _save_as_new(draft, draft.snapshot.name, author, note)


def _signature() -> tuple[str, str]:
    """Who saves, and why. What was typed carries over if a conflict changes the form."""
    typed_author = st.session_state.get("saving.author", session.author())
    typed_note = st.session_state.get("saving.note", "")
    author = sign_in.account() or st.text_input(
        tr("Your name"), typed_author, max_chars=80, key="saving.author"
    )
    note = st.text_input(
        tr("Note"),
        typed_note,
        max_chars=500,
        placeholder=tr("What changed, and why"),
        key="saving.note",
    )
    return author.strip() or UNNAMED_AUTHOR, note.strip()


def _save_as_new(draft: Draft, name: str, author: str, note: str) -> None:
    def save() -> int:
        session.move_to(draft.save_as_new(draft.library.free_name(name), author, note))
        return 1

    _finish(save, author)


def _finish(save: Callable[[], int], author: str) -> None:
    number = save()
    _close()
    if author != UNNAMED_AUTHOR:
        with suppress(LibraryError):
            session.draft().library.remember(session.owner(), name=author)
    if session.storage_fault():
        session.notify(tr("Saved as revision {number} in this tab only.", number=number))
    else:
        session.notify(tr("Saved as revision {number}.", number=number))
    st.rerun()
