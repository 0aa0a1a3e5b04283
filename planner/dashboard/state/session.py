"""The scenario that this visitor has open. Pages read and change it only through here."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

import streamlit as st

from planner.dashboard.server import sign_in
from planner.importing.examples import EXAMPLES, FIRST_EXAMPLE, load_example
from planner.library import Adoption, ConflictError, Draft, Library, LibraryError, Snapshot
from planner.library.records import EXAMPLE_PREFIX
from planner.plan import Plan
from planner.scenario import Problem, Scenario, ScenarioError, Tables
from planner.text.markdown import plain

LINK_PARAMETER = "scenario"
UNNAMED_AUTHOR = "Unnamed"
Value = TypeVar("Value")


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


def tables() -> Tables:
    """A copy of the open tables as typed, valid or not."""
    return draft().snapshot.tables()


def set_tables(tables: Tables) -> None:
    """One undoable edit, kept in the draft."""
    draft().edit(Snapshot.of(tables))


def problems() -> list[Problem]:
    return list(_checked()[1])


def scenario() -> Scenario | None:
    return _checked()[0]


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
    fault = draft().fault or st.session_state.get("session.no_library")
    return None if fault is None else str(fault)


def open_scenario(scenario_id: str) -> None:
    """Raises `LibraryError` if it is not there."""
    switch_to(_draft_of(draft().library, scenario_id))


def switch_to(opened: Draft) -> None:
    st.session_state["session.draft"] = opened
    with suppress(LibraryError):
        opened.library.remember(opened.owner, opened=opened.scenario)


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


def adopt(plan: Plan) -> None:
    """Store the plan with the revision of the open tables, which are saved first if need be."""
    by, earlier = author() or UNNAMED_AUTHOR, adoption()
    try:
        if draft().is_example:
            note = "Copied from the example to adopt a plan"
            switch_to(draft().save_as_new(draft().snapshot.name, by, note))
        draft().adopt(plan, by)
    except (ConflictError, LibraryError) as obstacle:
        st.session_state["session.unstored_plan"] = draft().scenario, draft().snapshot, plan
        notify(f"The plan is adopted in this tab only, not in the library. {obstacle}")
    else:
        st.session_state.pop("session.unstored_plan", None)
        replaced = f" It replaces the one that {earlier[0].author} adopted." if earlier else ""
        notify(f"The adopted plan is in the library, with revision {draft().base}.{replaced}")


def unstored_plan() -> Plan | None:
    """A plan adopted for these very tables that a conflict or the disk kept out of the library."""
    scenario_id, snapshot, plan = st.session_state.get("session.unstored_plan", (None,) * 3)
    return plan if (scenario_id, snapshot) == (draft().scenario, draft().snapshot) else None


def adoption() -> tuple[Adoption, bool] | None:
    """The record of the plan in force, and whether the tables have changed since."""
    opened = draft()
    with suppress(LibraryError):
        record = next(iter(opened.library.adoptions(opened.scenario)), None)
        if record and not record.withdrawn:
            key = record, opened.snapshot
            return record, _kept("stale", key, lambda: opened.differs_from(record.revision))
    return None


def adopted_plan() -> Plan | None:
    """The plan in force, with its own what-if changes. None if there is none or it is stale."""
    if plan := unstored_plan():
        return plan
    found = adoption()
    if found is None or found[1]:
        return None
    with suppress(LibraryError):
        return stored_plan(found[0])
    return None


def stored_plan(record: Adoption) -> Plan:
    return _kept("plan", record, lambda: draft().library.plan(record))


def drop_adopted() -> None:
    """Withdraw the adopted plan, for everyone. It stays in the scenario's history."""
    if unstored_plan():
        del st.session_state["session.unstored_plan"]
    elif found := adoption():
        try:
            draft().library.withdraw(found[0])
        except LibraryError as fault:
            notify(f"The plan could not be withdrawn. {fault}")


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
    return _kept("checked", snapshot, lambda: _check(snapshot.digests, snapshot))


@st.cache_resource(max_entries=8, show_spinner=False)
def _check(
    digests: dict[str, str], _snapshot: Snapshot
) -> tuple[Scenario | None, tuple[Problem, ...]]:
    try:
        checked = Scenario(_snapshot.tables())
    except ScenarioError as error:
        return None, error.problems
    return checked, checked.warnings


def _kept(name: str, key: Any, make: Callable[[], Value]) -> Value:
    """The last value made under `name` in this session, if it was made for `key`."""
    slot = f"session.kept.{name}"
    if slot not in st.session_state or st.session_state[slot][0] != key:
        st.session_state[slot] = key, make()
    return st.session_state[slot][1]
