"""The Plan page's notices: areas out of reach, fairness, rents and assumptions."""

from __future__ import annotations

from collections.abc import Mapping

import streamlit as st

from planner.analysis.fair_shares import fair_shares
from planner.dashboard.state import current
from planner.dashboard.state.current import Current
from planner.dashboard.state.per_plan import per_plan
from planner.dashboard.widgets.problem_list import sentence
from planner.dashboard.widgets.tables import shortfalls, show_table
from planner.figures.assumptions import assumptions, estimated_roads
from planner.importing.examples import source_notes
from planner.plan import Plan
from planner.plan.cover import stockout_warnings
from planner.plan.findings import late_areas, unreachable_areas
from planner.plan.wording import below_fair_share, evenness
from planner.scenario import variants
from planner.scenario.digest import decides_plan, weightiest_first
from planner.text.formatting import listed, money, number, percent
from planner.text.language import sentences, tr, trn
from planner.text.markdown import bullets, plain

# A search that carries on from a plan may cut its loss by this share, whatever the rent.
_SEARCH_LUCK = 0.01
_ROUNDING = 1e-6
shares_of = per_plan(fair_shares)


def show_findings(plan: Plan) -> None:
    network = plan.scenario.network
    unreachable, late = unreachable_areas(network), late_areas(network)
    stockouts = stockout_warnings(plan.flows)
    _warn(
        unreachable,
        trn("{count} area out of reach.", "{count} areas out of reach.", len(unreachable)),
        "wrong_location",
    )
    _warn(
        late,
        trn(
            "{count} area too far to supply in time.",
            "{count} areas too far to supply in time.",
            len(late),
        ),
        "schedule",
    )
    _warn(
        stockouts,
        trn(
            "{count} area without stock before the delivery.",
            "{count} areas without stock before the delivery.",
            len(stockouts),
        ),
        "hourglass_bottom",
    )


def _warn(findings: Mapping[str, str], headline: str, icon: str) -> None:
    """The first area's finding in full, and the others by name."""
    if findings:
        (_, first), *others = findings.items()
        names = [name for name, _ in others]
        rest = tr("Also {areas}.", areas=listed(names, most=6)) if others else ""
        st.warning(f"**{headline}** {plain(sentences(first, rest))}", icon=f":material/{icon}:")


def show_doubtful_inputs(plan: Plan) -> None:
    """Warnings that are likely to decide the plan stand beside its headline."""
    if doubts := list(filter(decides_plan, plan.scenario.warnings)):
        first = sentence(doubts[0], plan.scenario.tables)
        more = tr("Assumptions, below, lists {count} more.", count=number(len(doubts) - 1))
        found = plain(sentences(first, more * (len(doubts) > 1)))
        st.warning(tr("**Check the tables.** {doubts}", doubts=found), icon=":material/rule:")


def explain_rent_change(now: Current, plan: Plan, baseline: Plan | None) -> None:
    if baseline is None or not now.is_what_if or not now.done or now.question.budget is not None:
        return
    if plan.open_centers != baseline.open_centers:
        return
    if abs(plan.loss - baseline.loss) > _SEARCH_LUCK * baseline.loss:
        return
    if not variants.only_rents_differ(plan.scenario, baseline.scenario):
        return
    effect = (
        tr("This rent changes nothing.")
        if plan.rent == baseline.rent
        else tr("This rent moves only the bill.")
    )
    why = tr(
        "Loss ranks above cost, so the same centers are rented. Set a budget to make cost count."
    )
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f":blue[:material/info:] **{effect}** {why}", width="stretch")
        budget = float(round(min(plan.cost, baseline.cost) + 0.5))
        if plan.cost <= budget:
            budget = float(round(0.9 * plan.cost))
        st.button(
            plain(tr("Spend at most {amount}", amount=money(budget, plan.scenario.currency))),
            on_click=current.set_budget,
            args=(budget,),
        )


def show_fairness(plan: Plan) -> None:
    """The lowest and highest share met, and who is below the guarantee."""
    shares, network = shares_of(plan), plan.scenario.network
    if len(short := shortfalls(plan)):
        # A light item can be missing altogether from an area that does well by weight.
        worst = short.iloc[0]
        lowest = tr(
            "Lowest for one item: **{share}** ({item} in {area}).",
            share=percent(worst["share_met"]),
            item=plain(worst["item"]),
            area=plain(worst["area"]),
        )
        evenly = plain(evenness(shares.lowest_share, shares.highest_share))
        st.markdown(sentences(evenly, lowest * (len(network.items) > 1)))
    if not network.fairness or short.empty:
        return
    if shares.below.empty:
        share = percent(network.fairness)
        if (network.guarantee < network.fairness * network.fair_share - _ROUNDING).any():
            words = tr(
                "Every area gets at least the guaranteed {share} of its fair share, "
                "rounded down to whole pieces.",
                share=share,
            )
        else:
            words = tr(
                "Every area gets at least the guaranteed {share} of its fair share.", share=share
            )
        st.success(words, icon=":material/balance:")
        return
    below = listed(list(shares.below["area"].unique()), most=12)
    names = plain(tr("{areas}.", areas=below))
    st.warning(names, title=below_fair_share(plan), icon=":material/balance:")
    with st.expander(tr("What is missing from the guarantee, and why")):
        show_table(shares.below, {"guarantee": tr("Asked for")})


def show_caveats(plan: Plan) -> None:
    """One line under the map, for what a reader should know before trusting it."""
    line = estimated_roads(plan)
    if warnings := plan.scenario.warnings:
        warned = trn(
            "The tables have {count} warning: see Assumptions below.",
            "The tables have {count} warnings: see Assumptions below.",
            len(warnings),
        )
        line = sentences(line, warned)
    st.caption(plain(line))


def show_assumptions(plan: Plan) -> None:
    if warnings := plan.scenario.warnings:
        tables = plan.scenario.tables
        lines = [sentence(found, tables) for found in weightiest_first(warnings)]
        st.warning(bullets(lines, most=10), title=tr("Check the tables"), icon=":material/rule:")
    st.markdown(bullets(assumptions(plan)))
    if notes := source_notes(plan.scenario):
        with st.expander(tr("About this example: what is real and what is assumed")):
            st.markdown(notes)
