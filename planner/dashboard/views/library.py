"""The open scenario's history: its revisions, what changed, and its adopted plans."""

from __future__ import annotations

from urllib.parse import urlencode

import pandas as pd
import streamlit as st

from planner.dashboard.state import operation, session
from planner.dashboard.widgets.downloads import downloads_panel
from planner.dashboard.widgets.history import show_changes, when
from planner.dashboard.widgets.shelf import library_action
from planner.library import Adoption, ConflictError, Draft, LibraryError, Snapshot, compare
from planner.library.records import UNNAMED_AUTHOR, author_in_words, note_in_words
from planner.plan import Plan, wording
from planner.scenario import Scenario, ScenarioError, Tables
from planner.text.formatting import amount, listed, money, separated
from planner.text.language import marked, sentences, tr, trc
from planner.text.markdown import plain

_DRAFT = 0  # stands beside the revisions' numbers, which start at 1
_WITHDRAW_TIP = marked("For everyone. It stays listed here, and what it assumed stays in force.")


def show_link() -> None:
    draft = session.draft()
    site = (st.context.url or "").rpartition("/")[0]
    st.code(f"{site}/?{urlencode({session.LINK_PARAMETER: draft.scenario})}", language=None)
    st.caption(
        tr("This link opens the latest revision for a colleague. It never shows your draft.")
    )


def show_revisions() -> None:
    draft = session.draft()
    revisions = draft.library.revisions(draft.scenario)
    rows = [
        (r.number, when(r.saved_at), author_in_words(r.author), note_in_words(r.note))
        for r in revisions
    ]
    st.dataframe(
        pd.DataFrame(rows, columns=["Revision", "Saved", "By", "Note"]),
        column_config={
            "Revision": st.column_config.NumberColumn(
                tr("Revision"), width="small", alignment="left"
            ),
            "Saved": trc("when a revision was saved", "Saved"),
            "By": trc("who saved a revision", "By"),
            "Note": st.column_config.TextColumn(tr("Note"), width="large"),
        },
        hide_index=True,
        height="auto" if len(rows) <= 6 else 240,
        alt=tr("Revisions"),
    )
    versions = [_DRAFT] * draft.unsaved + [revision.number for revision in revisions]
    if len(versions) > 1:
        _show_comparison(draft, versions, revisions[0].number)


def show_adoptions() -> None:
    draft = session.draft()
    records = draft.library.adoptions(draft.scenario)
    if not records:
        st.caption(tr("No plan has been adopted for this scenario."))
        return
    labels = {
        r: tr(
            "Plan {number}: {time}, {author}",
            number=r.id,
            time=when(r.adopted_at),
            author=author_in_words(r.author),
        )
        for r in records
    }
    record = records[0]
    if len(records) > 1:
        record = st.selectbox(
            tr("Adopted plan"), records, format_func=labels.__getitem__, width=420
        )
    plan = session.stored_plan(record)
    in_force = record == records[0] and not record.withdrawn
    differs = draft.differs_from(record.revision)
    stale = differs or session.adoption() == (record, True)
    with st.container(border=True):
        colour, standing = (
            "gray",
            trc("a plan", "Withdrawn") if record.withdrawn else trc("a plan", "Replaced"),
        )
        if in_force and stale:
            colour, standing = "orange", trc("a plan", "Stale")
        elif in_force:
            colour, standing = "blue", trc("a plan", "In force")
        st.markdown(f":{colour}-badge[{standing}] **{plain(wording.decision(plan))}**")
        st.caption(plain(sentences(_provenance(record, plan), wording.proof(plan))))
        revision = draft.library.snapshot(draft.scenario, record.revision)
        if what_if := compare(Snapshot.of(_checked(revision)), Snapshot.of(plan.scenario.tables)):
            with st.expander(tr("What this plan assumed beyond the tables")):
                show_changes(what_if, _label(record.revision), tr("This plan"))
        if differs and (changes := compare(revision, draft.snapshot)):
            with st.expander(tr("How the open tables differ")):
                show_changes(changes, _label(record.revision), tr("Now"))
        downloads_panel(plan, operation.ledger().provenance(record))
        if in_force and st.button(tr("Withdraw this plan"), help=tr(_WITHDRAW_TIP)):
            session.drop_adopted()
            st.rerun()
        if not differs and (stale or not in_force):
            _offer_again(record, plan)


def _offer_again(record: Adoption, plan: Plan) -> None:
    draft = session.draft()
    own = draft.library.assumed(draft.scenario, record.revision, plan)
    currency = plan.scenario.currency
    ended = [other.words(currency) for other in session.in_force().values() if other not in own]
    if ended:
        words = tr(
            "Adopting it again lifts what it did not assume: {assumptions}.",
            assumptions=listed(ended),
        )
        st.caption(plain(words))
    # A callback, so that it acts on the tables and assumptions that were on screen.
    st.button(tr("Adopt it again"), on_click=_adopt_again, args=[plan])


def _adopt_again(plan: Plan) -> None:
    session.adopt(plan)


def _checked(snapshot: Snapshot) -> Tables:
    """With defaults filled in, as a plan's own tables have them."""
    try:
        return Scenario(snapshot.tables()).tables
    except ScenarioError:
        return snapshot.tables()


def _provenance(record: Adoption, plan: Plan) -> str:
    request, currency = plan.request, plan.scenario.currency
    limits = []
    if request.max_loss is not None:
        limits.append(tr("loss at most {amount}", amount=money(request.max_loss, currency)))
    if request.budget is not None:
        limits.append(tr("budget {amount}", amount=money(request.budget, currency)))
    if request.time_limit is not None:
        limits.append(tr("time limit {seconds} s", seconds=amount(request.time_limit)))
    program = f"PPE Planner {record.version}"
    return tr(
        "Adopted by {author} on {time}, from revision {number} with {program}.",
        author=author_in_words(record.author),
        time=when(record.adopted_at),
        number=record.revision,
        program=tr("{program} ({limits})", program=program, limits=separated(limits))
        if limits
        else program,
    )


def _show_comparison(draft: Draft, versions: list[int], latest: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        older = st.selectbox(tr("Compare"), versions, index=1, format_func=_label, width=200)
        newer = st.selectbox(trc("compare with", "With"), versions, format_func=_label, width=200)
        if older == latest and draft.unsaved:
            tip = tr("Undo on the Scenario page brings them back.")
            if st.button(tr("Discard my changes"), help=tip):
                with library_action():
                    draft.take_latest()
        elif older not in (_DRAFT, latest) and not draft.is_example:
            st.button(
                tr("Restore revision {number}", number=older),
                icon=":material/history:",
                help=tr(
                    "Saves it again as the latest revision. Nothing is erased, and Undo on the "
                    "Scenario page brings back any unsaved changes."
                ),
                on_click=_restore,
                args=[draft, older, latest],
            )
    if older == newer:
        st.caption(tr("Choose two different versions."))
    else:
        before, after = (_snapshot(draft, version) for version in (older, newer))
        show_changes(compare(before, after), _label(older), _label(newer))


def _restore(draft: Draft, revision: int, latest_seen: int) -> None:
    """A callback, so that `latest_seen` is what was on screen when the button was clicked."""
    author, note = session.author() or UNNAMED_AUTHOR, f"Restored revision {revision}"
    try:
        number = draft.save_over(latest_seen, _snapshot(draft, revision), author, note)
    except (ConflictError, LibraryError) as obstacle:
        session.notify(sentences(tr("Nothing was restored."), str(obstacle)))
    else:
        session.notify(tr("Revision {old} is back, as revision {new}.", old=revision, new=number))


def _snapshot(draft: Draft, version: int) -> Snapshot:
    return draft.snapshot if version == _DRAFT else draft.library.snapshot(draft.scenario, version)


def _label(version: int) -> str:
    return tr("My draft") if version == _DRAFT else tr("Revision {number}", number=version)
