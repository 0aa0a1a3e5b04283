"""Fill in the daily use from counts of staff and patients."""

from __future__ import annotations

from typing import Any

import streamlit as st

from planner.dashboard.state import session
from planner.dashboard.widgets.figure_grid import ask_for_figures
from planner.importing import use_rates
from planner.importing.sheet import text_of
from planner.importing.tables.reading import rows_of
from planner.scenario.edits import with_cells
from planner.scenario.links import names_in
from planner.scenario.remembered import remembered, remembering
from planner.text.formatting import listed, with_unit
from planner.text.language import sentences, tr, trc, trn
from planner.text.markdown import bullets, plain

# Scenarios remember the figures under these names.
_COUNTS, _RATES = "people at {}", "use of {} in {}"


def estimate_use(key: str) -> None:
    tables = session.tables()
    areas, known = list(dict.fromkeys(filter(None, names_in(tables, "demand")))), remembered(tables)
    units = {
        text_of(row.get("item")): text_of(row.get("unit")) or "kg"
        for row in rows_of(tables, "items")
    }
    units.pop("", None)
    if not (areas and units):
        st.info(tr("Add the areas under Demand and the items under Items first."))
        return
    counts = {area: _figures(known.get(_COUNTS.format(area))) for area in areas}
    published = {item: use_rates.published_rates(item, unit) for item, unit in units.items()}
    own = {item: _figures(known.get(_RATES.format(item, unit))) for item, unit in units.items()}
    rates = {item: {**published[item], **own[item]} for item in units}
    counted_before = [role for role in use_rates.ROLES if any(role in c for c in counts.values())]
    chosen = st.multiselect(
        tr("Whom do you count?"), use_rates.ROLES, counted_before or use_rates.USUAL_ROLES, tr
    )
    roles, key = {role: tr(role) for role in chosen}, f"use.{key}.{','.join(chosen)}"
    st.markdown(tr("**People in each area, on a usual day**"))
    counts, faults = ask_for_figures(
        tr("People"), tr("Area"), {a: a for a in areas}, roles, counts, f"{key}.counts"
    )
    st.markdown(tr("**What one person uses in a day**"))
    labels = {item: with_unit(item, unit) for item, unit in units.items()}
    rates, more = ask_for_figures(
        trc("what one person uses in a day", "Rates"),
        tr("Item"),
        labels,
        roles,
        rates,
        f"{key}.rates",
    )
    unrated = [item for item in units if not rates[item]]
    left_out = tr("With no rate, and so left as they are: {items}.", items=listed(unrated))
    st.caption(plain(sentences(tr(use_rates.CREDIT), left_out * bool(unrated))))
    if faults := [*faults, *more]:
        st.error(bullets(faults, most=4))
    uses = use_rates.daily_use(counts, rates)
    typed = tables["demand"].loc[
        :, [text_of(c) in rates and bool(rates[text_of(c)]) for c in tables["demand"]]
    ]
    clears = bool(typed.notna().any(axis=None)) and st.checkbox(
        tr("Clear these areas' typed needs, so that they follow from the use"), key=f"{key}.clears"
    )
    if st.button(tr("Fill in the daily use"), type="primary", disabled=bool(faults) or not uses):
        memory: dict[str, Any] = {_COUNTS.format(area): counts[area] or None for area in areas}
        for item, unit in units.items():
            edits = {
                role: rate
                for role, rate in (own[item] | rates[item]).items()
                if rate != published[item].get(role)
            }
            memory[_RATES.format(item, unit)] = edits or None
        tables = with_cells(remembering(tables, memory), "daily_use", uses)
        if clears:
            tables = with_cells(
                tables, "demand", {area: dict.fromkeys(use) for area, use in uses.items()}
            )
        filled = trn(
            "Filled in the daily use of {count} area.",
            "Filled in the daily use of {count} areas.",
            len(uses),
        )
        session.keep_edit(tables, filled)


def _figures(stored: Any) -> dict[str, float]:
    """What was remembered may have been edited in a spreadsheet."""
    pairs = stored.items() if isinstance(stored, dict) else ()
    return {role: float(figure) for role, figure in pairs if isinstance(figure, int | float)}
