"""The plan to act on: whether it is adopted, its papers, and what each vehicle drives."""

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.state import current, operation, planning, session
from planner.dashboard.views.orders import show_paper_details
from planner.dashboard.widgets import plan_view, tables
from planner.dashboard.widgets.downloads import downloads_panel
from planner.dashboard.widgets.history import when
from planner.library.records import author_in_words
from planner.text.language import sentences, tr
from planner.text.markdown import plain

enter_page()
plan_view.add_styles()
st.title(tr("Orders"), anchor=False)
session.require_scenario()
plan, adoption = session.adopted_plan(), session.adoption()
if plan is None or adoption is None:
    lack = (
        sentences(tr("The adopted plan is stale."), session.why_stale(adoption[0]))
        if adoption
        else tr("No plan is adopted yet.")
    )
    why = tr(
        "Orders are for a plan that someone has adopted, so that every driver gets the same one."
    )
    st.info(sentences(plain(lack), why), icon=":material/local_shipping:")
    st.page_link(current.PLAN_PAGE, label=tr("Adopt one on the Plan page"), icon=":material/map:")
    st.stop()

record = adoption[0]
st.caption(
    plain(
        tr(
            "Plan {plan}, adopted by {author} on {date}, from revision {revision}.",
            plan=record.id,
            author=author_in_words(record.author),
            date=when(record.adopted_at),
            revision=record.revision,
        )
    )
)
plan_view.show_decision(plan)
provenance = operation.provenance(plan)
show_paper_details(record, provenance.start)
downloads_panel(plan, provenance, planning.front_on_demand(plan))
st.page_link(
    "pages/dispatch.py", label=tr("Record what is sent and received"), icon=":material/fact_check:"
)
st.header(tr("What each vehicle does"), anchor=False)
if plan.tours:
    tables.show_stops(plan, provenance.due if provenance.start else None)
elif plan.trips:
    tables.show_trips(plan)
else:
    st.caption(tr("This plan sends nothing."))
