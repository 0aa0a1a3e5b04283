"""What became of the adopted plan's deliveries, and the next round that follows from it."""

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.state import current, operation
from planner.dashboard.views.dispatch import deliveries, rounds
from planner.dashboard.views.dispatch.sheet import show_sheet
from planner.dashboard.widgets import plan_view, signing
from planner.dashboard.widgets.history import browser_zone
from planner.dashboard.widgets.relabelling import tabs_key
from planner.library import Adoption, LibraryError
from planner.operation.ledger import Ledger
from planner.text.language import tr
from planner.text.markdown import bullets, plain


def show_standing(ledger: Ledger, newest: Adoption) -> None:
    number = ledger.last_round().number + 1
    if not ledger.adoptions(this_round=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                tr(
                    "**Round {round}** has no plan yet. Entries made now count when it ends.",
                    round=number,
                )
            )
            st.page_link(
                current.PLAN_PAGE,
                label=tr("Plan round {round}", round=number),
                icon=":material/map:",
            )
        return
    status = ledger.provenance(newest).written_now(browser_zone()).status_sentence
    st.markdown(tr("**Round {round}.** {status}", round=number, status=plain(status)))
    if overlap := ledger.overlap():
        st.warning(plain(overlap), icon=":material/inventory:")


def show_deliveries(ledger: Ledger, adoptions: list[Adoption]) -> None:
    adoption = adoptions[0]
    if len(adoptions) > 1:
        labels = {a.id: tr("Plan {plan}", plan=a.id) for a in adoptions} | {
            adoption.id: tr("Plan {plan}, and all on the road", plan=adoption.id)
        }
        chosen = st.selectbox(
            tr("Deliveries of"), list(labels), format_func=labels.__getitem__, width=280
        )
        adoption = next(found for found in adoptions if found.id == chosen)
    listed = ledger.open_dispatches() if adoption is adoptions[0] else ledger.dispatches(adoption)
    if not listed:
        st.caption(tr("This plan sends nothing."))
        return
    deliveries.show_deliveries(ledger, adoption, listed)
    with st.expander(tr("Record from a filled-in sheet"), icon=":material/upload:"):
        show_sheet(ledger, adoption, listed)


def show_page(ledger: Ledger) -> None:
    adoptions = ledger.adoptions()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(tr("Dispatch"), anchor=False, width="stretch")
        if adoptions:
            signing.ask_for_name()
    if not adoptions:
        st.info(
            tr(
                "No plan is adopted yet. Once one is, record here what was sent and what arrived, "
                "and start the next round from that."
            ),
            icon=":material/fact_check:",
        )
        st.page_link(
            current.PLAN_PAGE, label=tr("Adopt one on the Plan page"), icon=":material/map:"
        )
        return
    with st.container():
        show_standing(ledger, adoptions[0])
        if refusals := operation.refusals():
            st.error(
                bullets(refusals, most=8), title=tr("Nothing was recorded"), icon=":material/error:"
            )
    views = {
        tr("Deliveries"): lambda: show_deliveries(ledger, adoptions),
        tr("Next round"): lambda: rounds.show_next_round(ledger),
        tr("Across rounds"): lambda: rounds.show_history(ledger),
        tr("Entries"): lambda: deliveries.show_entries(ledger),
    }
    tabs = st.tabs(list(views), key=tabs_key("dispatch.tab", list(views)), on_change="rerun")
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                show()


enter_page()
plan_view.add_styles()
try:
    show_page(operation.ledger())
except LibraryError as fault:
    st.error(plain(fault))
