"""Start the next round, and look back over those so far."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta

import streamlit as st

from planner.dashboard.state import current, operation, session
from planner.dashboard.widgets import signing
from planner.dashboard.widgets.figure_grid import ask_for_figures
from planner.dashboard.widgets.history import show_changes
from planner.dashboard.widgets.plan_view import show_chart
from planner.dashboard.widgets.tables import show_table
from planner.figures.round_charts import MOST_AREAS, cover_by_round, need_met_by_round
from planner.library import Adoption
from planner.operation.history import history, short_more_than_once
from planner.operation.ledger import Ledger
from planner.operation.rounds import BALANCE_LABELS, NextRound, Supplies, next_round, start_round
from planner.scenario import Network, ScenarioError
from planner.text.formatting import counted, listed, number
from planner.text.markdown import bullets


def show_next_round(ledger: Ledger) -> None:
    adoptions, draft = ledger.adoptions(this_round=True), session.draft()
    if not adoptions:
        st.info("Adopt a plan for this round first.", icon=":material/map:")
        return
    if draft.unsaved or draft.base != draft.library.latest(draft.scenario).number:
        step = "Save or discard your changes" if draft.unsaved else "Open the latest revision"
        st.info(
            f"A round starts from the tables as last saved. {step} first.", icon=":material/save:"
        )
        return
    network, key = session.require_scenario().network, f"round.{draft.scenario}.{adoptions[-1].id}"
    days, supplies, rents_paid, faults = _ask(ledger, adoptions, network, key)
    try:
        coming = next_round(ledger, days, supplies, rents_paid=rents_paid)
    except ScenarioError as error:
        faults += [str(problem) for problem in error.problems if problem.severity == "error"]
    if faults:
        st.error(bullets(faults, most=6))
    else:
        _show_preview(coming, (days, supplies, rents_paid))


def show_history(ledger: Ledger) -> None:
    rounds = history(ledger)
    under_way = ledger.last_round().number + 1
    if short := short_more_than_once(rounds):
        lines = [
            f"In {counted(count, 'round')}: {listed([a for a in short if short[a] == count], 20)}"
            for count in dict.fromkeys(short.values())
        ]
        title = f"{counted(len(short), 'area')} left short more than once"
        st.warning(bullets(lines), title=title, icon=":material/repeat:")
    elif rounds["round"].nunique() > 1:
        st.success("No area has been left short more than once.", icon=":material/check_circle:")
    has_cover = bool(rounds["days_of_cover"].notna().any())
    met, *cover = st.columns(1 + has_cover, gap="large")
    with met:
        st.subheader("Need met, by weight", anchor=False)
        show_chart(need_met_by_round(rounds, under_way), "rounds.met", alt="Need met in each round")
    for column in cover:
        with column:
            st.subheader("Days of cover", anchor=False)
            target = ledger.adopted(ledger.newest()).network.cover_days
            chart = cover_by_round(rounds, under_way, target)
            show_chart(chart, "rounds.cover", alt="Days of cover in each round")
    areas = rounds["area"].nunique()
    st.caption(
        "Goods count once they are sent, and no longer if they fail to arrive."
        + " Days of cover are for the item that lasts least, with the round's goods." * has_cover
        + f" The {MOST_AREAS} worst served of {number(areas)} areas are drawn."
        * (areas > MOST_AREAS)
    )
    with st.expander("As a table"):
        labels = {"need_kg": "Need (kg)", "brought_kg": "Brought (kg)", "share_met": "Need met"}
        show_table(rounds.dropna(axis="columns", how="all"), labels, alt="Rounds")


def _ask(
    ledger: Ledger, adoptions: list[Adoption], network: Network, key: str
) -> tuple[float, Supplies, bool, list[str]]:
    last = ledger.last_round()
    revisions = ledger.library.revisions(ledger.scenario)
    began = (
        next(r.saved_at for r in revisions if r.number == last.revision)
        if last.number
        else adoptions[-1].adopted_at
    )
    days = st.number_input(
        "Days gone by",
        min_value=0.0,
        value=float(max(0, round((datetime.now(UTC) - began) / timedelta(days=1)))),
        step=1.0,
        format="%g",
        help="Since the tables were true. Each area has used its daily use for that long.",
        key=f"{key}.days",
        width=200,
    )
    st.markdown("New supplies")
    items = {
        item: f"{item} ({unit})" for item, unit in zip(network.items, network.units, strict=True)
    }
    reserves = {reserve: reserve for reserve in network.reserves}
    added, faults = ask_for_figures(
        "New supplies", "Reserve", reserves, items, {}, f"{key}.{session.draft().base}"
    )
    has_rents = bool(last.waived) or any(ledger.adopted(a).centers for a in adoptions)
    rents_paid = has_rents and st.checkbox(
        "The rented centers are paid for the next round too",
        key=f"{key}.rents",
        help="Their rents become 0. They come back in the first round without this tick.",
    )
    supplies = [
        (reserve, item, units) for reserve, own in added.items() for item, units in own.items()
    ]
    return days, supplies, rents_paid, list(faults)


def _show_preview(coming: NextRound, asked: object) -> None:
    if coming.notes:
        st.warning(bullets(coming.notes), title="Before you start", icon=":material/rule:")
    totals, cells = st.columns(2, gap="large")
    balance = coming.balance
    used = [column for column in BALANCE_LABELS if balance[column].any() or column == "stock"]
    figures = balance[used].T.set_axis([f"item: {at}" for at in balance.index], axis="columns")
    labels = dict(zip(figures, balance["item"] + " (" + balance["unit"] + ")", strict=True))
    figures.insert(0, "figure", [BALANCE_LABELS[column] for column in used])
    with totals:
        st.markdown("**Every unit accounted for**")
        show_table(figures, labels, height="content", alt="Balance")
    with cells:
        st.markdown("**What changes in the tables**")
        show_changes(coming.differences, f"Round {coming.number - 1}", f"Round {coming.number}")
    st.button(
        "Start the next round",
        # By its answers, so that a click never saves changes that have not been shown.
        key=f"round.start.{hash(repr(asked))}",
        type="primary",
        icon=":material/skip_next:",
        help="Saves these changes as a new revision, and ends the plan in force.",
        on_click=_start,
        args=[coming],
    )


def _start(coming: NextRound) -> None:
    with operation.attempt():
        start_round(operation.ledger(), coming, signing.name())
        session.draft().take_latest()
        current.reset()
        session.notify(f"Round {coming.number} has started, as revision {coming.revision}.")
