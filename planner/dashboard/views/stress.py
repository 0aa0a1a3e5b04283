"""The Stress test page: what may go wrong, and how the centers fare."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import streamlit as st

from planner.analysis.stress import StressTest, Uncertainty, most_solves, stress
from planner.analysis.trials import budget_of
from planner.dashboard.state import current, progress, solving
from planner.dashboard.widgets import plan_view
from planner.dashboard.widgets.analysis import in_currency, plan_key, scheduler
from planner.dashboard.widgets.tables import show_table
from planner.figures.share_charts import share_shift_chart, spread_chart
from planner.plan import Plan
from planner.solver import default_time_limit
from planner.text.formatting import listed, number, percent_format
from planner.text.language import marked, tr, trc, trn
from planner.text.markdown import bullets, plain

_MOST_CHARTED = 10
_SLIDERS = {
    "spread": (
        marked("Spread in each area"),
        60,
        marked("How far one area's need typically strays, up or down."),
    ),
    "surge": (
        marked("Shared surge, at most"),
        200,
        marked("All needs rise together, by anything up to this."),
    ),
    "center_outage": (
        marked("Chance a center fails"),
        50,
        marked("For each center, in each sample."),
    ),
    "road_outage": (
        marked("Chance a road closes"),
        50,
        marked("For each road that a vehicle may drive."),
    ),
}


@dataclass(frozen=True)
class Asked:
    uncertainty: Uncertainty
    samples: int
    seed: int


def ask_for_test(plan: Plan) -> Asked | None:
    """The test that this visitor last started, while its plan is still the one in hand."""
    network, usual = plan.scenario.network, Uncertainty()
    areas = len(network.areas)
    with st.form("stress.form"):
        chances = {}
        for column, (name, (label, most, tip)) in zip(
            st.columns(len(_SLIDERS), gap="medium"), _SLIDERS.items(), strict=True
        ):
            typed = column.slider(
                tr(label),
                min_value=0,
                max_value=most,
                value=round(100 * getattr(usual, name)),
                format=percent_format(),
                help=tr(tip),
                key=f"stress.{name}",
                persist_state="session",
                disabled=name == "center_outage" and not network.centers,
            )
            chances[name] = typed / 100
        with st.container(horizontal=True, vertical_alignment="bottom"):
            enough = 200 if areas <= 40 else 50 if areas <= 200 else 10
            if network.is_tours:  # each sample takes longer, as no bound spares a solve
                enough = max(10, enough // 40 * 10)
            samples = st.number_input(
                tr("Samples"),
                min_value=10,
                max_value=2000,
                value=enough,
                step=10,
                width=160,
                key=f"stress.samples.{enough}",
                persist_state="session",
            )
            with st.popover(tr("More"), type="tertiary"):
                seed = st.number_input(
                    tr("Seed"),
                    min_value=0,
                    max_value=10**9,
                    value=0,
                    help=tr("The same number draws the same samples again."),
                    key="stress.seed",
                    persist_state="session",
                )
            if st.form_submit_button(
                tr("Run the test"), type="primary", icon=":material/play_arrow:"
            ):
                solving.forget("stress")
                asked = Asked(Uncertainty(**chances), samples, seed)
                st.session_state["stress.started"] = plan_key(plan), asked
        st.caption(tr("These chances are assumptions. Set them from what you know."))
    about, started = st.session_state.setdefault(
        "stress.started", solving.resumed("stress") or (None, None)
    )
    return started if about == plan_key(plan) else None


def run_test(plan: Plan, asked: Asked) -> StressTest | None:
    task = solving.run(
        "stress",
        (plan_key(plan), asked),
        stress,
        plan,
        **vars(asked),
        scheduler=scheduler(),
        deadline=most_solves(asked.samples) * default_time_limit(plan.scenario),
        updates="on_result",
        lane="batch",
    )
    done = 0 if task.latest is None else len(task.latest.loss)
    doing = trn(
        "{done} of {count} sample planned",
        "{done} of {count} samples planned",
        asked.samples,
        done=number(done),
    )
    with st.container():
        progress.watch(
            task,
            doing if done < asked.samples else tr("Failing each center and road alone"),
            lambda test: 0.95 * len(test.loss) / test.samples,
        )
    return task.latest


def show_spread(test: StressTest) -> None:
    st.markdown(bullets(test.findings()))
    spread = test.spread
    for column, name, title in zip(
        st.columns(2, gap="large"),
        ("need_met", "loss"),
        (tr("Need met, by weight"), in_currency(tr("Loss"), test.plan)),
        strict=True,
    ):
        values = getattr(test, name)[:, 0]
        figure = spread_chart(values, spread[name]["planned"], title, is_share=name == "need_met")
        with column:
            alt = tr("{measure}, over the samples", measure=title)
            plan_view.show_chart(figure, f"stress.{name}.chart", alt=alt)


def show_center_sets(test: StressTest) -> None:
    if not test.plan.scenario.network.centers:
        return
    st.header(tr("Which centers hold up best"), anchor=False)
    titles = {"mean_loss": tr("Best on average"), "worst_tenth_loss": tr("Best in the worst tenth")}
    for column, (measure, title) in zip(st.columns(2, border=True), titles.items(), strict=True):
        best, why = test.advice(measure)
        with column:
            st.caption(title)
            st.markdown(f"**{plain(best['label'])}**  \n{plain(why)}")
            if best.name != 0 and st.button(
                tr("Plan with these centers"), key=f"stress.use.{measure}"
            ):
                _plan_with(test.plan, best["centers"], best["label"])
    sets = test.center_sets
    frame = sets[["label", "rent", "mean_loss", "worst_tenth_loss"]].assign(
        share=sets["mean_need_met"],
        centers=[listed(names, 8) or trc("no centers", "None") for names in sets["centers"]],
    )
    labels = {
        "label": tr("On the same samples"),
        "rent": in_currency(tr("Rent"), test.plan),
        "mean_loss": tr("Average loss"),
        "worst_tenth_loss": tr("Loss in the worst tenth"),
        "share": tr("Average need met"),
    }
    show_table(frame, labels, height="content", alt=tr("Sets of centers compared"))
    if screening := test.screening():
        st.caption(plain(screening))


def _plan_with(plan: Plan, centers: list[str], label: str) -> None:
    capacity = plan.scenario.capacity
    capacity["status"] = np.where(capacity["name"].isin(centers), "open", "closed")
    current.try_scenario(plan.scenario.replace(capacity=capacity), label, budget=budget_of(plan))


def show_areas(test: StressTest) -> None:
    areas = test.areas
    if areas.empty:
        return
    st.header(tr("Areas most at risk"), anchor=False)
    names, planned, worst = (
        list(areas[name][:_MOST_CHARTED]) for name in ("area", "planned", "worst_tenth")
    )
    figure = share_shift_chart(names, planned, worst, (tr("As planned"), tr("In its worst tenth")))
    plan_view.show_chart(
        figure, "stress.areas", alt=tr("Need met as planned and in the worst tenth")
    )
    with st.expander(tr("Every area as a table")):
        labels = {
            "planned_share": tr("As planned"),
            "mean_share": tr("On average"),
            "worst_tenth_share": tr("In its worst tenth"),
            "chance_of_nothing_share": tr("Chance of getting nothing"),
        }
        frame = areas.set_index("area").add_suffix("_share").reset_index()
        show_table(frame, labels, alt=tr("Need met in each area"))


def show_failures(test: StressTest) -> None:
    if not test.failures:
        return
    st.header(tr("If one thing fails"), anchor=False)
    st.markdown(
        tr("Each center and road in use fails alone, at today's demand. The worst is first.")
        if test.plan.open_centers
        else tr("Each road in use fails alone, at today's demand. The worst is first.")
    )
    if test.plan.scenario.network.is_tours:
        st.caption(
            tr(
                "That includes the ways home, and each leg of the route from reserve to area, "
                "which has to be open even where a tour drives another way."
            )
        )
    rows = [
        (failure.words, failure.loss, test.loss_added_by(failure), failure.need_met)
        for failure in test.failures
    ]
    frame = pd.DataFrame(rows, columns=["failure", "loss", "added", "share"])
    labels = {
        "loss": in_currency(tr("Loss"), test.plan),
        "added": tr("Loss added"),
        "share": tr("Need met"),
    }
    show_table(frame, labels, height=min(270, 36 * len(rows) + 38), alt=tr("Single failures"))
