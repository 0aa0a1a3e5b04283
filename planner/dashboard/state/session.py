"""The scenario that this visitor has open. Pages read and change it only through here."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NoReturn, TypeVar

import streamlit as st

from planner.analysis.assuming import Assumed, assume
from planner.dashboard.server import sign_in
from planner.geography.roads.measuring import up_to_date
from planner.importing.examples import EXAMPLES, FIRST_EXAMPLE, load_example
from planner.library import (
    Adoption,
    ConflictError,
    Desk,
    Draft,
    Library,
    LibraryError,
    Snapshot,
    Standing,
    TablesChangedError,
)
from planner.library.records import EXAMPLE_PREFIX, UNNAMED_AUTHOR, author_in_words
from planner.library.settings import with_settings
from planner.plan import Plan
from planner.scenario import Problem, Scenario, ScenarioError, Tables
from planner.scenario.assumptions import Assumption
from planner.text.formatting import listed
from planner.text.language import language, sentences, tr
from planner.text.markdown import plain

LINK_PARAMETER = "scenario"
Value = TypeVar("Value")


@dataclass(frozen=True)
class _Shared:
    """What everyone has of a scenario, as this page last read it."""

    scenario: str
    latest: int = 0
    adoption: Adoption | None = None
    standing: Standing = field(default_factory=Standing)


def session_id() -> str:
    """This tab's own id. It changes with a reload; `owner` does not."""
    return st.session_state.setdefault("session.id", uuid.uuid4().hex)


def owner() -> str:
    return sign_in.identity() or session_id()


def author() -> str:
    """The account, else the name last given in this browser, else nothing."""
    with suppress(LibraryError):
        return sign_in.account() or draft().library.visitor(owner())[0] or ""
    return ""


def draft() -> Draft:
    if "session.draft" not in st.session_state:
        _open_first()
    return st.session_state["session.draft"]


def desk() -> Desk:
    if "session.desk" not in st.session_state:
        st.session_state["session.desk"] = Desk(draft().library, owner())
    return st.session_state["session.desk"]


def refresh() -> None:
    """Take in what other tabs and colleagues have done. Until then a page sees one state."""
    draft().refresh()
    desk().refresh(draft().scenario)
    while desk().refused:
        name = desk().refused.pop()
        notify(tr("“{name}” no longer passes its checks, and has been removed.", name=name))
    _read_shared()


def tables() -> Tables:
    """A copy of the open tables as typed, valid or not."""
    return draft().snapshot.tables()


def tables_saying(variant: Scenario) -> Tables:
    """The open tables, with those replaced in which `variant` differs. The name stays."""
    bare = tables_as_scenario()
    assert bare is not None
    before, after = bare.tables, with_settings(variant.tables, name=bare.name)
    return tables() | {name: rows for name, rows in after.items() if not rows.equals(before[name])}


def set_tables(tables: Tables) -> None:
    """One undoable edit, kept in the draft. Measured roads follow it, if that is quick."""
    draft().edit(Snapshot.of(up_to_date(tables, only_if_quick=True)))


def keep_edit(tables: Tables, message: str) -> NoReturn:
    """The same, then say so and draw the page again."""
    set_tables(tables)
    notify(message)
    st.rerun()


def problems() -> list[Problem]:
    return list(_checked()[1])


def tables_as_scenario() -> Scenario | None:
    """The open tables alone, if they have no errors."""
    return _checked()[0]


def scenario() -> Scenario | None:
    """What is planned for: the open tables under the assumptions in force."""
    found = assumed()
    return None if found is None else found.scenario


def assumed() -> Assumed | None:
    bare, assumptions = tables_as_scenario(), tuple(in_force().values())
    if bare is None:
        return None
    return kept("assumed", (bare, assumptions), lambda: assume(bare, assumptions))


def in_force() -> dict[Assumption, Assumption]:
    """Each standing assumption as it is stored, and under the open tables' names."""
    opened, standing = draft(), _shared().standing

    def follow() -> dict[Assumption, Assumption]:
        return dict(zip(standing.assumptions, opened.in_force(standing), strict=True))

    with suppress(LibraryError):
        key = opened.scenario, opened.snapshot, standing
        return kept("in_force", key, follow, has_words=False)
    return {assumption: assumption for assumption in standing.assumptions}


def lift(stored: Assumption, words: str) -> None:
    try:
        draft().library.lift(draft().scenario, stored)
    except LibraryError as fault:
        notify(sentences(tr("Nothing was lifted."), str(fault)))
    else:
        notify(tr("Lifted for everyone: {assumption}.", assumption=words))


def set_error_view(show_errors: Callable[[], None]) -> None:
    """Name what `require_scenario` draws in place of the rest of a page."""
    st.session_state["session.error_view"] = show_errors


def require_scenario() -> Scenario:
    """The open scenario. If it has errors, the page draws the error view and stops."""
    checked = scenario()
    if checked is None:
        st.session_state["session.error_view"]()
        st.stop()
    return checked


def storage_fault() -> str | None:
    """Why work is not reaching the disk, if it is not."""
    fault = draft().fault or desk().fault or st.session_state.get("session.no_library")
    return None if fault is None else str(fault)


def open_scenario(scenario_id: str) -> None:
    """Raises `LibraryError` if it is not there."""
    switch_to(_draft_of(draft().library, scenario_id))


def switch_to(opened: Draft) -> None:
    st.session_state["session.draft"] = opened
    with suppress(LibraryError):
        opened.library.remember(opened.owner, opened=opened.scenario)


def move_to(copy: Draft) -> None:
    """Open the scenario that the open tables have just become, with any what-if on them."""
    original = draft().scenario
    if copy.scenario != original:
        desk().put("what-if", copy.scenario, desk().get("what-if", original))
        desk().put("what-if", original, None)
        switch_to(copy)


def start_scenario(tables: Tables, note: str) -> None:
    """Add these tables to the library as a new scenario and open it."""
    library, snapshot = draft().library, Snapshot.of(tables)
    name = library.free_name(snapshot.name)
    snapshot = snapshot if name == snapshot.name else snapshot.named(name)
    open_scenario(library.create(snapshot, author() or UNNAMED_AUTHOR, note))


def notify(message: str) -> None:
    """Plain text to show briefly at the start of the next run."""
    st.session_state.setdefault("session.notices", []).append(message)


def show_notices() -> None:
    for message in st.session_state.pop("session.notices", []):
        st.toast(plain(message), duration="long")


def adopt(plan: Plan) -> bool:
    """Store the plan with the revision of the open tables, which are saved first if need be.

    It is refused, with a notice, if the tables or assumptions are not as this page last read them.
    """
    opened, seen, before = draft(), _shared(), _holding()
    try:
        adopting = opened.adopt(plan, author() or UNNAMED_AUTHOR, seen.standing)
    except ConflictError as conflict:
        step = (
            tr("Save or discard your changes, then check the plan again.")
            if opened.unsaved
            else tr("Open the latest revision, then check the plan again.")
        )
        notify_not_adopted(str(conflict), step)
        return False
    except TablesChangedError as change:
        notify_not_adopted(str(change), tr("Check the new plan."))
        return False
    except LibraryError as fault:
        notify_not_adopted(str(fault), tr("You can still download the plan."))
        return False
    move_to(adopting)
    _read_shared()
    news = [tr("The adopted plan is in the library, with revision {number}.", number=adopting.base)]
    if seen.adoption:
        earlier = author_in_words(seen.adoption.author)
        news.append(tr("It replaces the one that {author} adopted.", author=earlier))
    if ended := [words for words in before if words not in _holding()]:
        news.append(tr("No longer assumed: {assumptions}.", assumptions=listed(ended)))
    notify(sentences(*news))
    return True


def notify_not_adopted(reason: str, advice: str) -> None:
    notify(sentences(tr("Not adopted."), reason, advice))


def adoption() -> tuple[Adoption, bool] | None:
    """The record of the plan in force, and whether its tables or assumptions have changed since."""
    opened, shared = draft(), _shared()
    if record := shared.adoption:
        with suppress(LibraryError):
            key = record, shared.latest, opened.snapshot
            differs = kept(
                "stale", key, lambda: opened.differs_from(record.revision), has_words=False
            )
            return record, differs or not shared.standing.intact
    return None


def why_stale(record: Adoption) -> str:
    if not _shared().standing.intact:
        return tr("Something that it assumed has been lifted.")
    if draft().base < record.revision:
        return tr("It was adopted for revision {number}.", number=record.revision)
    return tr("The tables have changed since revision {number}.", number=record.revision)


def adopted_plan() -> Plan | None:
    """The plan in force. None if there is none or it is stale."""
    found = adoption()
    if found is None or found[1]:
        return None
    with suppress(LibraryError):
        return stored_plan(found[0])
    return None


def stored_plan(record: Adoption) -> Plan:
    return kept("plan", record, lambda: draft().library.plan(record), has_words=False)


def drop_adopted() -> None:
    """Withdraw the adopted plan, for everyone. It stays in the scenario's history."""
    if record := _shared().adoption:
        try:
            draft().library.withdraw(record)
        except LibraryError as fault:
            notify(sentences(tr("The plan could not be withdrawn."), str(fault)))
        _read_shared()


def _holding() -> list[str]:
    """The assumptions that set the plan apart from the tables, in words."""
    now = assumed()
    if now is None:
        return []
    effective = (found for found in now.outcomes if found.holds and not found.is_in_tables)
    return [found.assumption.words(now.scenario.currency) for found in effective]


def _shared() -> _Shared:
    shared = st.session_state.get("session.shared")
    return shared if shared and shared.scenario == draft().scenario else _read_shared()


def _read_shared() -> _Shared:
    """If the library cannot be read, what was last read of it stays in force."""
    library, scenario_id = draft().library, draft().scenario
    shared = st.session_state.get("session.shared")
    if shared is None or shared.scenario != scenario_id:
        shared = _Shared(scenario_id)
    with suppress(LibraryError), library.database.transaction():
        record = next(iter(library.adoptions(scenario_id)), None)
        shared = _Shared(
            scenario_id,
            library.latest(scenario_id).number,
            None if record is None or record.withdrawn else record,
            library.standing(scenario_id),
        )
    st.session_state["session.shared"] = shared
    return shared


def _open_first() -> None:
    try:
        switch_to(_first_draft(Library.open()))
    except LibraryError as fault:
        st.session_state["session.no_library"] = fault
        switch_to(_draft_of(Library(None), EXAMPLE_PREFIX + FIRST_EXAMPLE))


def _first_draft(library: Library) -> Draft:
    """The link's scenario, else the one that this person last had open, else the example."""
    linked = st.query_params.get(LINK_PARAMETER)
    for wanted in filter(None, (linked, library.visitor(owner())[1])):
        if _example_key(wanted) or library.entry(wanted):
            return _draft_of(library, wanted)
        if wanted == linked:
            st.session_state["session.broken_link"] = True
    return _draft_of(library, EXAMPLE_PREFIX + FIRST_EXAMPLE)


def _draft_of(library: Library, scenario_id: str) -> Draft:
    if key := _example_key(scenario_id):
        library.stock_example(scenario_id, _example(key))
    return Draft(library, scenario_id, owner())


def _example_key(scenario_id: str) -> str | None:
    return next((key for key in EXAMPLES if scenario_id == EXAMPLE_PREFIX + key), None)


@cache
def _example(key: str) -> Snapshot:
    return Snapshot.of(load_example(key).tables)


def _checked() -> tuple[Scenario | None, tuple[Problem, ...]]:
    snapshot = draft().snapshot
    return kept("checked", snapshot, lambda: _check(snapshot.digests, snapshot), has_words=False)


@st.cache_resource(max_entries=8, show_spinner=False)
def _check(
    digests: dict[str, str], _snapshot: Snapshot
) -> tuple[Scenario | None, tuple[Problem, ...]]:
    try:
        checked = Scenario(_snapshot.tables())
    except ScenarioError as error:
        return None, error.problems
    return checked, checked.warnings


def kept(name: str, key: Any, make: Callable[[], Value], *, has_words: bool = True) -> Value:
    """The last value made under `name` in this session, if it was made for `key`.

    One that `has_words` is made anew in another language. Any other stays the same object.
    """
    slot, key = f"session.kept.{name}", (key, language() if has_words else None)
    if slot not in st.session_state or st.session_state[slot][0] != key:
        st.session_state[slot] = key, make()
    return st.session_state[slot][1]
