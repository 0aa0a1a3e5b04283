"""The scenario that this visitor has open."""

from __future__ import annotations

import uuid

import streamlit as st

from planner.files.examples import load_example
from planner.plan import Plan
from planner.scenario import Problem, Scenario, ScenarioError, Tables


def session_id() -> str:
    return st.session_state.setdefault("session.id", uuid.uuid4().hex)


def tables() -> Tables:
    """The open tables as typed, valid or not."""
    if "session.tables" not in st.session_state:
        set_tables(load_example("wenzhou").tables)
    return {name: frame.copy() for name, frame in st.session_state["session.tables"].items()}


def set_tables(tables: Tables) -> None:
    st.session_state["session.tables"] = tables
    try:
        checked = Scenario(tables)
        st.session_state["session.checked"] = checked, list(checked.warnings)
    except ScenarioError as error:
        st.session_state["session.checked"] = None, list(error.problems)
    drop_adopted()


def problems() -> list[Problem]:
    tables()
    return st.session_state["session.checked"][1]


def scenario() -> Scenario | None:
    tables()
    return st.session_state["session.checked"][0]


def require_scenario() -> Scenario:
    checked = scenario()
    if checked is None:
        st.text("\n".join(map(str, problems())))
        st.stop()
    return checked


def adopt(plan: Plan) -> None:
    st.session_state["session.adopted"] = plan


def adopted_plan() -> Plan | None:
    return st.session_state.get("session.adopted")


def drop_adopted() -> None:
    st.session_state.pop("session.adopted", None)
