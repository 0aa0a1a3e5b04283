"""The open scenario's ledger of deliveries, and how the plan on show stands."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import streamlit as st

from planner.dashboard.state import session
from planner.exporting.provenance import Provenance
from planner.library import LibraryError
from planner.operation.ledger import Ledger
from planner.plan import Plan
from planner.scenario import ScenarioError

_REFUSALS = "operation.refusals"


def ledger() -> Ledger:
    library, scenario = session.draft().library, session.draft().scenario
    return session.kept(
        "ledger", (library, scenario), lambda: Ledger(library, scenario), has_words=False
    )


def provenance(plan: Plan) -> Provenance:
    """Any plan but the one in force is a draft."""
    draft, adoption = session.draft(), session.adoption()
    if adoption and plan is session.adopted_plan():
        with suppress(LibraryError):
            return ledger().provenance(adoption[0])
    return Provenance(draft.base, draft.unsaved or plan.scenario != session.tables_as_scenario())


@contextmanager
def attempt() -> Iterator[None]:
    """For a callback that changes the ledger. `refusals` then says why it could not."""
    try:
        yield
    except ScenarioError as error:
        st.session_state[_REFUSALS] = [str(problem) for problem in error.problems]
    except LibraryError as fault:
        st.session_state[_REFUSALS] = [str(fault)]


def refusals() -> list[str]:
    return st.session_state.pop(_REFUSALS, [])
