"""The officer's last word: change what an area gets, and see what that costs and who gives way."""

from __future__ import annotations

from typing import Any

import pandas as pd
import streamlit as st

from planner.analysis.prices import giving_way, is_rough, price
from planner.dashboard.state import current, session
from planner.dashboard.state.current import Current
from planner.dashboard.widgets.figure_grid import typed_amount
from planner.dashboard.widgets.tables import readable_table
from planner.plan import Plan, tables
from planner.scenario import ScenarioError, variants
from planner.scenario.cells import CellError
from planner.text.formatting import amount, listed, separated
from planner.text.language import marked, sentences, tr
from planner.text.markdown import bullets, plain

_EDITION = "promising.edition"
_MOST_NAMED = 5
# By whether there are other changes, and whether the search is done.
_PRICES = {
    # Translators: {price} is a predicate, such as "adds 20 to the cost"
    (False, True): marked("That {price}."),
    (False, False): marked("That so far {price}."),
    (True, True): marked("With the other changes, that {price}."),
    (True, False): marked("With the other changes, that so far {price}."),
}


def show_promises(now: Current, plan: Plan, baseline: Plan | None) -> None:
    """What the what-if's promises cost, and any promise that the plan does not keep."""
    if now.plan is None:
        return
    if broken := plan.broken_promises:
        st.warning(
            bullets(broken, most=3) if broken[1:] else plain(broken[0]), icon=":material/handshake:"
        )
    if baseline is None or not variants.same_places(plan.scenario, baseline.scenario):
        return
    if not (changed := variants.promises_changed(plan.scenario, baseline.scenario)):
        return
    made = listed([variants.promise_in_words(*key, *bounds) for key, bounds in changed.items()], 3)
    others = len(current.describe(now.question, current.baseline())) > len(changed)
    less = giving_way(plan, baseline, changed)
    rough = tr("The searches were not exact, so these figures are rough.")
    effects = sentences(
        tr(_PRICES[others, now.done], price=price(plan, baseline)),
        tr("Giving way: {areas}.", areas=listed(less, _MOST_NAMED))
        if less
        else tr("No other area gets less."),
        rough * (now.done and is_rough(plan, baseline)),
    )
    words = tr("**{promises}.** {effects}", promises=plain(made), effects=plain(effects))
    st.info(words, icon=":material/handshake:")


def show_deliveries(plan: Plan) -> None:
    """A figure typed under Gets becomes a promise of exactly that much."""
    rows, promises = tables.deliveries_table(plan.flows), variants.promises_of(plan.scenario)
    keys = list(zip(rows["area"], rows["item"], strict=True))
    rows["promise"] = [
        variants.terms_in_words(*promises[k]) if k in promises else None for k in keys
    ]
    rows["delivered"] = pd.Series(map(amount, rows["delivered"]), dtype="string")
    columns = ["area", "item", "unit", "need", "delivered", *["promise"] * bool(promises)]
    frame, config = readable_table(rows[[*columns, "share_met", "latest_arrival_hours"]])
    config["delivered"] = st.column_config.TextColumn(tr("Gets"), alignment="right")
    key = f"deliveries.{plan.scenario.fingerprint[:12]}.{st.session_state.get(_EDITION, 0)}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            tr(
                "Type another amount under Gets to promise it, and the plan is made around that. "
                "Clear the cell to lift a promise."
            ),
            width="stretch",
        )
        if promises:
            st.button(
                tr("Try without promises"),
                on_click=_promise,
                args=[dict.fromkeys(promises, variants.NO_PROMISE)],
            )
    st.data_editor(
        frame,
        column_config=config,
        disabled=[column for column in frame if column != "delivered"],
        hide_index=True,
        placeholder="",
        key=key,
        on_change=_take_edits,
        args=(key, keys),
        alt=tr("Deliveries"),
    )


def _take_edits(key: str, rows: list[tuple[str, str]]) -> None:
    edits: dict[Any, dict[str, Any]] = st.session_state[key]["edited_rows"]
    st.session_state[_EDITION] = st.session_state.get(_EDITION, 0) + 1
    promises = {}
    for row, cells in edits.items():
        try:
            units = typed_amount(cells["delivered"])
            promises[rows[int(row)]] = units, units
        except CellError as error:
            problem = error.fault.at(separated(rows[int(row)]))
            session.notify(sentences(tr("Not promised."), str(problem)))
    _promise(promises)


def _promise(promises: variants.Promises) -> None:
    scenario = current.question().scenario
    try:
        if (changed := variants.with_promises(scenario, promises)) != scenario:
            current.change(changed)
    except ScenarioError as error:
        session.notify(sentences(tr("Not promised."), str(error)))
