"""The questions with which a new scenario starts: its country, its currency and its items."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import streamlit as st

from planner.dashboard.widgets.item_worth import ask_for_days
from planner.dashboard.widgets.number_field import number_field
from planner.dashboard.widgets.relabelling import choice_key
from planner.geography.gazetteer import countries, currency_of
from planner.importing import catalogue
from planner.library.settings import with_settings
from planner.scenario import Tables, blank_tables
from planner.scenario.cells import as_text
from planner.scenario.edits import name_objection, with_cells
from planner.scenario.remembered import COUNTRY, PER_DOLLAR, remembering
from planner.scenario.schema import STARTING_SETTINGS
from planner.text.language import in_every_language, tr, trc
from planner.text.markdown import plain

DOLLAR = "USD"
_USUAL_ITEMS = ["Surgical masks", "Gloves", "Gowns"]


def ask_for_start() -> Tables | None:
    """The first tables, on the run in which the user confirms."""
    left, middle, right = st.columns([3, 2, 3])
    names = countries()
    country = left.selectbox(
        tr("Country"), names, None, names.__getitem__, placeholder=tr("Type to search")
    )
    currency = as_text(
        middle.text_input(tr("Currency"), currency_of(country) or DOLLAR, max_chars=12)
    )
    with right:
        rate = ask_for_rate(currency, "start")
    days = ask_for_items([], _USUAL_ITEMS, "start")
    suggestion = tr("{country} response", country=names[country]) if country else tr("New scenario")
    name = as_text(st.text_input(tr("Scenario name"), placeholder=suggestion, max_chars=120))
    if not st.button(trc("begin a new scenario", "Start"), type="primary"):
        return None
    if rate is None:
        st.error(plain(tr("Say about how many {currency} one US dollar is.", currency=currency)))
        return None
    if days is None:
        st.error(tr("Fill in every figure."))
        return None
    settings = {"name": name or suggestion, "currency": currency, **STARTING_SETTINGS}
    tables = remembering(
        with_settings(blank_tables(), **settings), {COUNTRY: country, PER_DOLLAR: rate}
    )
    return with_items(tables, days)


def ask_for_rate(currency: str, key: str) -> float | None:
    if currency.upper() in ("", DOLLAR):
        return 1.0
    return number_field(
        plain(tr("{currency} to one US dollar", currency=currency)),
        None,
        minimum=1e-6,
        help=tr("Roughly. It turns the catalogue's assumed costs into your currency."),
        key=f"{key}.rate",
    )


def ask_for_items(present: list[str], usual: list[str], key: str) -> dict[str, float] | None:
    """The days of protection of each item chosen. None while a figure is blank or faulty."""
    taken = set(map(str.casefold, present))
    offered = {
        name: tr(name)
        for name in catalogue.EQUIPMENT
        if taken.isdisjoint(map(str.casefold, in_every_language(partial(tr, name))))
    }
    chosen = st.multiselect(
        tr("Items"),
        offered,
        usual,
        format_func=lambda name: offered.get(name, name),
        accept_new_options=True,
        select_all=False,
        max_selections=20,
        placeholder=tr("Choose or type some, or let your files name them"),
        key=choice_key(f"{key}.items"),
    )
    typed = (as_text(offered.get(name, name)) for name in chosen)
    names = dict.fromkeys(n for n in typed if n and n.casefold() not in taken)
    items = {name: (_unit(name), catalogue.usual_days(name, _unit(name)) or 1) for name in names}
    days = ask_for_days(items, key)
    st.caption(plain(tr(catalogue.CREDIT)))
    return days


def with_items(tables: Tables, days: Mapping[str, float]) -> Tables:
    rows = {
        name: catalogue.item_row(name, _unit(name), tables, days[name])
        | {"per_person": catalogue.usual_need(name, _unit(name))}
        for name in days
        if not name_objection(tables, "items", name)
    }
    return with_cells(tables, "items", rows)


def _unit(name: str) -> str:
    kind = catalogue.equipment_named(name)
    return kind.unit if kind else "piece"
