"""Lead an unfinished scenario to its first plan, one missing step at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

import streamlit as st

from planner.dashboard.state import current, session
from planner.dashboard.views.scenario.catalogue_forms import add_items, add_vehicles
from planner.dashboard.views.scenario.locating import locate_panel
from planner.dashboard.views.scenario.table_import import table_import_panel
from planner.dashboard.widgets.checklist import is_unfinished, open_checklist, show_checklist
from planner.dashboard.widgets.number_field import number_field
from planner.dashboard.widgets.problem_list import show_problems
from planner.importing import catalogue
from planner.importing.sheet import text_of
from planner.importing.tables.reading import rows_of
from planner.scenario import Tables
from planner.scenario.cells import as_text, sum_of_figures
from planner.scenario.edits import with_cells
from planner.scenario.links import names_in
from planner.scenario.readiness import beyond_checklist, needs_coordinates, says_any
from planner.text.formatting import days, number, percent, with_unit
from planner.text.language import marked, tr
from planner.text.markdown import plain

_GUIDED = "guide.scenario"
_THOUSAND = 1000
_USUAL_PEOPLE = 100_000


def show_guide(tables: Tables) -> None:
    """The checklist with its next step, and whatever is wrong beyond what it speaks of."""
    steps, problems, scenario = open_checklist(), session.problems(), session.draft().scenario
    following = next((step.name for step in steps if not step.is_done), None)
    if is_unfinished(steps):
        st.session_state[_GUIDED] = scenario
    is_guided = st.session_state.get(_GUIDED) == scenario
    problems_left = beyond_checklist(problems, tables)
    if is_guided and following:
        problems_left = [problem for problem in problems_left if problem.severity == "error"]
        with st.container(border=True, key="guide"):
            show_checklist(steps)
            title, show_step = _STEPS[following]
            st.header(tr(title), anchor=False)
            show_step(tables)
    elif needs_coordinates(tables, problems):
        with st.container(border=True, key="guide"):
            locate_panel(tables)
    elif is_guided and session.scenario() is not None:
        with st.container(border=True, key="guide"):
            show_checklist(steps)
            if st.button(tr("See the plan"), type="primary", icon=":material/map:"):
                del st.session_state[_GUIDED]
                st.switch_page(current.PLAN_PAGE)
    show_problems(problems_left, tables)


def _ask_for_areas(tables: Tables) -> None:
    st.markdown(
        tr(
            "Bring a list of names, a census table or a ledger of requests, just as it is. "
            "Or type them under Demand, below."
        )
    )
    table_import_panel(tables, "demand", "guide")


def _ask_for_needs(tables: Tables) -> None:
    has_people, items = says_any(tables, "demand", ["people"]), _items(tables)
    with st.form("guide.needs", border=False):
        people = None
        if not has_people:
            people = number_field(
                tr("People in each area"), _USUAL_PEOPLE, minimum=1, key="guide.people", width=220
            )
        st.markdown(tr("Needed for every {count} people:", count=number(_THOUSAND)))
        usual = {
            name: (unit, round(_THOUSAND * (rate or catalogue.usual_need(name, unit) or 0), 6))
            for name, (unit, rate) in items.items()
        }
        with st.container(horizontal=True):
            rates = _ask_for_amounts(usual, "guide.needs")
        st.caption(
            tr(
                "Filled in from an assumption: {share} of people are health workers, to be "
                "supplied for {duration}. Each area's own figures go under Demand, below.",
                share=percent(catalogue.WORKERS_PER_PERSON),
                duration=days(catalogue.DAYS_OF_NEED),
            )
        )
        is_sent = st.form_submit_button(tr("Use these needs"), type="primary")
        if is_sent and (rates is None or not (has_people or people)):
            st.error(tr("Fill in every figure."))
        elif is_sent and rates is not None:
            rows = {name: {"per_person": rate / _THOUSAND} for name, rate in rates.items()}
            tables = with_cells(tables, "items", rows)
            if people:
                areas = {name: {"people": people} for name in names_in(tables, "demand") if name}
                tables = with_cells(tables, "demand", areas)
            session.keep_edit(tables, tr("Needs follow from each area's people."))
    with st.expander(tr("Or bring the needs from a file"), icon=":material/upload:"):
        table_import_panel(tables, "demand", "guide")


def _ask_for_stock(tables: Tables) -> None:
    by_area = {name: _needs(tables, name) for name in _items(tables)}
    needs = {name: need for name, each in by_area.items() if (need := sum_of_figures(each))}
    units = {name: unit for name, (unit, _) in _items(tables).items()}
    shares = [
        sum(by_area[item][at] / needs[item] for item in needs)
        for at in range(len(tables["demand"]))
    ]
    neediest = sorted(zip(names_in(tables, "demand"), shares, strict=True), key=lambda p: -p[1])
    places = list(filter(None, [*names_in(tables, "supply"), *(name for name, _ in neediest)]))
    with st.form("guide.stock", border=False):
        with st.container(horizontal=True):
            reserve = st.selectbox(
                tr("Town of the reserve"),
                list(dict.fromkeys(places)),
                accept_new_options=True,
                help=tr("Choose an area, or type another town."),
                width=220,
            )
            wanted = needs or dict.fromkeys(units, 0.0)
            stock = _ask_for_amounts(
                {name: (units[name], _whole(need)) for name, need in wanted.items()}, "guide.stock"
            )
        st.caption(
            tr(
                "Filled in with all that is needed: type what you really have. "
                "More reserves go under Supply, below."
            )
        )
        is_sent = st.form_submit_button(tr("Add this reserve"), type="primary")
        if is_sent and stock is None:
            st.error(tr("Fill in every figure."))
        elif is_sent and stock is not None and as_text(reserve or ""):
            name = as_text(reserve)
            areas = dict(zip(names_in(tables, "demand"), rows_of(tables, "demand"), strict=True))
            is_listed = name in names_in(tables, "supply")
            spot = {
                a: areas[name].get(a) for a in ("lat", "lon") if name in areas and not is_listed
            }
            tables = with_cells(tables, "supply", {name: spot | stock})
            session.keep_edit(tables, tr("Added {names}.", names=name))
    with st.expander(tr("Or bring the stock from a file"), icon=":material/upload:"):
        table_import_panel(tables, "supply", "guide")


def _ask_for_amounts(items: Mapping[str, tuple[str, float]], key: str) -> dict[str, float] | None:
    """`items` has each item's unit and amount so far. None while any is blank or faulty."""
    typed = {
        name: number_field(
            plain(with_unit(name, unit)), usual, key=f"{key}.{name}.{usual}", width=220
        )
        for name, (unit, usual) in items.items()
    }
    amounts = {name: amount for name, amount in typed.items() if amount is not None}
    return amounts if len(amounts) == len(items) else None


def _items(tables: Tables) -> dict[str, tuple[str, float]]:
    """Each item's unit, and its need per person or 0."""
    return {
        name: (text_of(row.get("unit")) or "kg", sum_of_figures([row.get("per_person")]))
        for name, row in zip(names_in(tables, "items"), rows_of(tables, "items"), strict=True)
        if name
    }


def _needs(tables: Tables, item: str) -> list[float]:
    rate = _items(tables)[item][1]
    return [
        sum_of_figures([area.get(item)])
        if text_of(area.get(item))
        else rate * sum_of_figures([area.get("people")])
        for area in rows_of(tables, "demand")
    ]


def _whole(need: float) -> int:
    """Rounded up, and within what a number field can hold."""
    return math.ceil(min(max(round(need, 6), 0), 1e15))


_STEPS: dict[str, tuple[str, Callable[[Tables], None]]] = {
    "areas": (marked("Which areas are in need?"), _ask_for_areas),
    "coordinates": (marked("Where are they?"), locate_panel),
    "items": (marked("What do they need?"), lambda _: add_items("guide")),
    "needs": (marked("How much do they need?"), _ask_for_needs),
    "stock": (marked("What is in stock, and where?"), _ask_for_stock),
    "vehicles": (marked("What can carry it?"), lambda _: add_vehicles("guide")),
}
