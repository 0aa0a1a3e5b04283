"""Start the next round, and look back over those so far."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta

import streamlit as st

from planner.dashboard.state import current, operation, session
from planner.dashboard.widgets import signing
from planner.dashboard.widgets.figure_grid import ask_for_figures
from planner.dashboard.widgets.history import show_changes
from planner.dashboard.widgets.number_field import number_field
from planner.dashboard.widgets.plan_view import show_chart
from planner.dashboard.widgets.tables import show_table
from planner.figures.round_charts import MOST_AREAS, cover_by_round, need_met_by_round
from planner.library import Adoption
from planner.operation.history import history, short_more_than_once
from planner.operation.ledger import Ledger
from planner.operation.rounds import BALANCE_LABELS, NextRound, Supplies, next_round, start_round
from planner.scenario import Network, ScenarioError
from planner.text.formatting import listed, number, with_unit
from planner.text.language import sentences, tr, trc, trn
from planner.text.markdown import bullets


def show_next_round(ledger: Ledger) -> None:
    adoptions, draft = ledger.adoptions(this_round=True), session.draft()
    if not adoptions:
        st.info(tr("Adopt a plan for this round first."), icon=":material/map:")
        return
    if draft.unsaved or draft.base != draft.library.latest(draft.scenario).number:
        step = (
            tr("Save or discard your changes first.")
            if draft.unsaved
            else tr("Open the latest revision first.")
        )
        st.info(
            sentences(tr("A round starts from the tables as last saved."), step),
            icon=":material/save:",
        )
        return
    network, key = session.require_scenario().network, f"round.{draft.scenario}.{adoptions[-1].id}"
    days, supplies, rents_paid, faults = _ask(ledger, adoptions, network, key)
    if days is None:
        st.error(bullets([tr("Say how many days have gone by."), *faults], most=6))
        return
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
            trn(
                "In {count} round: {areas}",
                "In {count} rounds: {areas}",
                count,
                areas=listed([a for a in short if short[a] == count], 20),
            )
            for count in dict.fromkeys(short.values())
        ]
        title = trn(
            "{count} area left short more than once",
            "{count} areas left short more than once",
            len(short),
        )
        st.warning(bullets(lines), title=title, icon=":material/repeat:")
    elif rounds["round"].nunique() > 1:
        st.success(
            tr("No area has been left short more than once."), icon=":material/check_circle:"
        )
    has_cover = bool(rounds["days_of_cover"].notna().any())
    met, *cover = st.columns(1 + has_cover, gap="large")
    with met:
        st.subheader(tr("Need met, by weight"), anchor=False)
        show_chart(
            need_met_by_round(rounds, under_way), "rounds.met", alt=tr("Need met in each round")
        )
    for column in cover:
        with column:
            st.subheader(tr("Days of cover"), anchor=False)
            target = ledger.adopted(ledger.newest()).network.cover_days
            chart = cover_by_round(rounds, under_way, target)
            show_chart(chart, "rounds.cover", alt=tr("Days of cover in each round"))
    areas = rounds["area"].nunique()
    counting = tr("Goods count once they are sent, and no longer if they fail to arrive.")
    least = tr("Days of cover are for the item that lasts least, with the round's goods.")
    drawn = tr(
        "The {most} worst served of {areas} areas are drawn.", most=MOST_AREAS, areas=number(areas)
    )
    st.caption(sentences(counting, least * has_cover, drawn * (areas > MOST_AREAS)))
    with st.expander(tr("As a table")):
        labels = {
            "round": tr("Round"),
            "area": tr("Area"),
            "need_kg": tr("Need (kg)"),
            "brought_kg": tr("Brought (kg)"),
            "share_met": tr("Need met"),
            "days_of_cover": tr("Days of cover"),
            "short": trc("whether an area went short", "Short"),
        }
        show_table(rounds.dropna(axis="columns", how="all"), labels, alt=tr("Rounds"))


def _ask(
    ledger: Ledger, adoptions: list[Adoption], network: Network, key: str
) -> tuple[float | None, Supplies, bool, list[str]]:
    last = ledger.last_round()
    revisions = ledger.library.revisions(ledger.scenario)
    began = (
        next(r.saved_at for r in revisions if r.number == last.revision)
        if last.number
        else adoptions[-1].adopted_at
    )
    days = number_field(
        tr("Days gone by"),
        max(0, round((datetime.now(UTC) - began) / timedelta(days=1))),
        help=tr("Since the tables were true. Each area has used its daily use for that long."),
        key=f"{key}.days",
        width=200,
    )
    st.markdown(tr("New supplies"))
    items = {
        item: with_unit(item, unit) for item, unit in zip(network.items, network.units, strict=True)
    }
    reserves = {reserve: reserve for reserve in network.reserves}
    added, faults = ask_for_figures(
        tr("New supplies"), tr("Reserve"), reserves, items, {}, f"{key}.{session.draft().base}"
    )
    has_rents = bool(last.waived) or any(ledger.adopted(a).centers for a in adoptions)
    rents_paid = has_rents and st.checkbox(
        tr("The rented centers are paid for the next round too"),
        key=f"{key}.rents",
        help=tr("Their rents become 0. They come back in the first round without this tick."),
    )
    supplies = [
        (reserve, item, units) for reserve, own in added.items() for item, units in own.items()
    ]
    return days, supplies, rents_paid, list(faults)


def _show_preview(coming: NextRound, asked: object) -> None:
    if coming.notes:
        st.warning(bullets(coming.notes), title=tr("Before you start"), icon=":material/rule:")
    balance = coming.balance
    used = [column for column in BALANCE_LABELS if balance[column].any() or column == "stock"]
    figures = balance[used].T.set_axis([f"item: {at}" for at in balance.index], axis="columns")
    labels = dict(zip(figures, map(with_unit, balance["item"], balance["unit"]), strict=True))
    figures.insert(0, "figure", [tr(BALANCE_LABELS[column]) for column in used])
    st.markdown(tr("**Every unit accounted for**"))
    show_table(
        figures,
        labels | {"figure": tr("Figure")},
        height="content",
        alt=trc("of goods", "Balance"),
    )
    st.markdown(tr("**What changes in the tables**"))
    before, after = (tr("Round {round}", round=n) for n in (coming.number - 1, coming.number))
    show_changes(coming.differences, before, after)
    st.button(
        tr("Start the next round"),
        # By its answers, so that a click never saves changes that have not been shown.
        key=f"round.start.{hash(repr(asked))}",
        type="primary",
        icon=":material/skip_next:",
        help=tr("Saves these changes as a new revision, and ends the plan in force."),
        on_click=_start,
        args=[coming],
    )


def _start(coming: NextRound) -> None:
    with operation.attempt():
        start_round(operation.ledger(), coming, signing.name())
        session.draft().take_latest()
        current.reset()
        session.notify(
            tr(
                "Round {round} has started, as revision {revision}.",
                round=coming.number,
                revision=coming.revision,
            )
        )
