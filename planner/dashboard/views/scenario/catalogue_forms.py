"""Add items and vehicles from the catalogue, and say what the items are worth."""

from __future__ import annotations

import math
from functools import partial

import streamlit as st

from planner.dashboard.state import session
from planner.dashboard.views.scenario.use_form import estimate_use
from planner.dashboard.widgets.item_worth import ask_for_days
from planner.dashboard.widgets.number_field import number_field
from planner.dashboard.widgets.starting import ask_for_items, ask_for_rate, with_items
from planner.importing import catalogue
from planner.importing.sheet import text_of
from planner.importing.tables.reading import rows_of, settings_in
from planner.scenario import Tables
from planner.scenario.cells import sum_of_figures
from planner.scenario.edits import name_objection, with_cells
from planner.scenario.links import names_in
from planner.scenario.remembered import PER_DOLLAR, remembering
from planner.text.formatting import listed, quantity, separated
from planner.text.language import in_every_language, sentences, tr, trc
from planner.text.markdown import plain

_MOST_SUGGESTED = 50
_FEWEST_SUGGESTED = 2


def catalogue_buttons(table: str) -> None:
    from_catalogue = tr("From the catalogue"), "menu_book"
    forms = {
        "items": [(*from_catalogue, add_items), (tr("Worth"), "scale", _set_worth)],
        "vehicles": [(*from_catalogue, add_vehicles)],
        "daily_use": [(tr("Estimate from staff and patients"), "calculate", estimate_use)],
    }
    for label, icon, form in forms.get(table, ()):
        if st.button(label, key=f"{icon}.{table}", icon=f":material/{icon}:"):
            st.dialog(label, width="medium")(form)("dialog")


def add_items(key: str) -> None:
    tables = session.tables()
    days = ask_for_items(names_in(tables, "items"), [], f"add_items.{key}")
    label = tr("Add these items")
    if st.button(label, type="primary", disabled=not days, key=f"add_items.{key}.add") and days:
        session.keep_edit(with_items(tables, days), tr("Added {names}.", names=listed(list(days))))


def add_vehicles(key: str) -> None:
    """How many of each type stand at a reserve. A type is created once it is counted."""
    tables = session.tables()
    reserves = list(filter(None, names_in(tables, "supply")))
    if not reserves:
        st.info(tr("Vehicles stand at a reserve. Add one under Supply first."))
        return
    own = list(filter(None, names_in(tables, "vehicles")))
    new = {tr(name): kind for name, kind in catalogue.VEHICLES.items() if _is_new(tables, name)}
    suggested = {} if own else _enough_for_stock(tables)
    with st.form(f"add_vehicles.{key}", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            reserve = st.selectbox(
                trc("the reserve at which vehicles stand", "At"), reserves, width=200
            )
            counts = {
                name: _ask_for_count(name, suggested.get(name), new.get(name))
                for name in [*own, *new]
            }
        currency = text_of(settings_in(tables).get("currency"))
        rate = catalogue.per_dollar(tables) or ask_for_rate(currency, f"add_vehicles.{key}")
        st.caption(
            sentences(
                tr(
                    "The loads, speeds and costs are assumed, and you can edit them under Vehicles."
                ),
                tr("The number filled in would carry all the stock at once.") * bool(suggested),
            )
        )
        if not st.form_submit_button(tr("Add these vehicles"), type="primary"):
            return
    counts = {name: count for name, count in counts.items() if count}
    if not counts or (rate is None and counts.keys() & new):
        st.error(tr("Fill in the exchange rate.") if counts else tr("Count at least one vehicle."))
        return
    types = {name: new[name].row(rate or 1) for name in counts if name in new}
    tables = with_cells(remembering(tables, {PER_DOLLAR: rate}), "vehicles", types)
    session.keep_edit(
        with_cells(tables, "supply", {reserve: counts}),
        tr("Counted at {reserve}.", reserve=reserve),
    )


def _is_new(tables: Tables, kind: str) -> bool:
    """A colleague may have added it in another language."""
    names = in_every_language(partial(tr, kind))
    return not any(name_objection(tables, "vehicles", name) for name in names)


def _ask_for_count(name: str, suggested: int | None, new: catalogue.Vehicle | None) -> int | None:
    label = separated([name, quantity(new.load_kg, "kg")]) if new else name
    return st.number_input(plain(label), 0, 100_000, suggested, placeholder="0", width=140)


def _enough_for_stock(tables: Tables) -> dict[str, int]:
    """Of the smallest type that needs no more vehicles than there are areas."""
    kg = m3 = 0.0
    for item in rows_of(tables, "items"):
        stock = sum_of_figures(tables["supply"].get(text_of(item.get("item")), ()))
        kg += stock * (sum_of_figures([item.get("kg_per_unit")]) or 1)
        m3 += stock * sum_of_figures([item.get("m3_per_unit")])
    for name in ("Van", "Truck", "Trailer"):
        kind = catalogue.VEHICLES[name]
        count = max(_FEWEST_SUGGESTED, math.ceil(max(kg / kind.load_kg, m3 / kind.load_m3)))
        if count <= min(max(len(tables["demand"]), _FEWEST_SUGGESTED), _MOST_SUGGESTED):
            break
    return {tr(name): min(count, 100_000)}


def _set_worth(key: str) -> None:
    tables = session.tables()
    day, currency = catalogue.day_worth(tables), text_of(settings_in(tables).get("currency"))
    items = {
        name: (text_of(row.get("unit")) or "kg", catalogue.worth_of(row) / day)
        for name, row in zip(names_in(tables, "items"), rows_of(tables, "items"), strict=True)
        if name
    }
    with st.form(f"worth.{key}", border=False):
        days = ask_for_days(items, "worth")
        label = tr(
            "One person's day without protection is a loss of ({currency})",
            currency=currency or tr("money"),
        )
        loss = number_field(
            plain(label),
            day,
            minimum=1e-6,
            key=f"worth.{key}.{day}",
            help=tr("It scales the loss beside the cost, and changes no choice between items."),
        )
        if not st.form_submit_button(tr("Set the worth"), type="primary", disabled=not items):
            return
    if days is None or loss is None:
        st.error(tr("Fill in every figure."))
        return
    rows = {name: {"max_loss": float(f"{loss * each:.6g}")} for name, each in days.items()}
    session.keep_edit(with_cells(tables, "items", rows), tr("The items' losses are set."))
