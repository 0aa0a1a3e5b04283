"""The Sweep page: which inputs to vary, and the plans as they arrive."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from planner.analysis.measures import areas_below_guarantee, areas_lacking, need_met
from planner.analysis.sweep import Run, sweep
from planner.analysis.trials import loss_noise
from planner.dashboard.state import current, planning, progress, solving
from planner.dashboard.state.current import Question
from planner.dashboard.state.pins import pin_button
from planner.dashboard.widgets import plan_view
from planner.dashboard.widgets.analysis import NOISE_NOTE, in_currency, scheduler
from planner.dashboard.widgets.tables import show_table
from planner.figures.axes import round_step
from planner.figures.sweep_charts import MEASURES, Axis, sweep_curve, sweep_heat_map
from planner.plan import Plan
from planner.scenario import Scenario
from planner.solver import default_time_limit
from planner.text.formatting import amount, apart, counted, listed, percent
from planner.text.markdown import plain

_MOST_STEPS = 9

Axes = tuple[tuple[str, tuple[float, ...]], ...]


@dataclass(frozen=True)
class _Input:
    """What is typed is `scale` times the sweep's value."""

    label: str
    unit: str
    scale: float
    most: float
    usual: Callable[[Scenario], tuple[float, float]]

    def words(self, values: tuple[float, ...]) -> list[str]:
        """No two alike, since a plan goes by its label."""
        if self.scale == 100:
            return apart(*values, write=percent)
        return [f"{figure} {self.unit}" for figure in apart(*values, write=amount)]


def _usual_radii(scenario: Scenario) -> tuple[float, float]:
    """Five round steps, past both the radius and the furthest area."""
    network = scenario.network
    lengths = np.append(network.shortest_route_km.min(axis=0), network.radius_km)
    furthest = lengths[np.isfinite(lengths)].max(initial=1.0)
    grain = round_step(furthest / 100)
    step = grain * math.ceil(furthest / 5 / grain)
    return 2 * step, 6 * step


_INPUTS = {
    "radius": _Input("Coverage radius", "km", 1, 1e6, _usual_radii),
    "rent_factor": _Input("Rent", "% of today's", 100, 1e5, lambda _: (0, 200)),
    "demand_factor": _Input("Demand", "% of today's", 100, 1e5, lambda _: (50, 150)),
    "fairness": _Input("Fairness", "% of a fair share", 100, 100, lambda _: (0, 100)),
}


def question() -> Question:
    """The Plan page's, unless that shows a plan opened from here: then the sweep goes on."""
    asked = current.question()
    opened, swept = st.session_state.get("sweep.opened", (None, None))
    return swept if opened is not None and asked.answer is opened else asked


def _open(plan: Plan, label: str) -> None:
    st.session_state["sweep.opened"] = plan, question()
    current.open_plan(plan, label)


def ask_for_axes(asked: Question) -> Axes | None:
    """The sweep that this visitor last started, while its scenario is still the one in hand."""
    about, started = st.session_state.setdefault(
        "sweep.started", solving.resumed("sweep") or (None, ())
    )
    if about != (asked.scenario.fingerprint, asked.budget):
        started = ()
    with st.container(border=True):
        has_centers = bool(asked.scenario.network.centers)
        inputs = [name for name in _INPUTS if has_centers or name != "rent_factor"]
        first = _axis_row("Vary", inputs, asked.scenario)
        assert first is not None
        others = ["", *(name for name in inputs if name != first[0])]
        second = _axis_row("And, for a heat map", others, asked.scenario)
        axes = (first, second) if second else (first,)
        count = math.prod(len(values) for _, values in axes)
        label = f"Work out {counted(count, 'plan')}"
        if st.button(label, key="sweep.run", type="primary", icon=":material/play_arrow:"):
            solving.forget("sweep")
            started = axes
            st.session_state["sweep.started"] = (asked.scenario.fingerprint, asked.budget), axes
    return started or None


def _axis_row(
    label: str, choices: list[str], scenario: Scenario
) -> tuple[str, tuple[float, ...]] | None:
    choice, *ends, count = st.columns([3, 2, 2, 2], vertical_alignment="bottom")
    name = choice.selectbox(
        label,
        choices,
        format_func=lambda name: _INPUTS[name].label if name else "Nothing else",
        key=f"sweep.{label}",
        persist_state="session",
    )
    if not name:
        return None
    varied = _INPUTS[name]
    low, high = (
        column.number_input(
            f"{end} ({varied.unit})",
            min_value=0.0,
            max_value=float(varied.most),
            value=float(min(usual, varied.most)),
            step=10.0,
            format="%g",
            key=f"sweep.{name}.{end}.{usual}",
            persist_state="session",
        )
        for column, end, usual in zip(ends, ("From", "To"), varied.usual(scenario), strict=True)
    )
    steps = count.number_input(
        "Steps",
        min_value=2,
        max_value=_MOST_STEPS,
        value=5,
        key=f"sweep.{name}.steps",
        persist_state="session",
    )
    values = np.linspace(min(low, high), max(low, high), steps) / varied.scale
    return name, tuple(dict.fromkeys(float(f"{value:.4g}") for value in values))


def show_sweep(asked: Question, axes: Axes) -> None:
    names = [name for name, _ in axes]
    cells = list(itertools.product(*(values for _, values in axes)))
    ranges: dict[str, Any] = dict(axes)
    task = solving.run(
        "sweep",
        ((asked.scenario.fingerprint, asked.budget), axes),
        sweep,
        asked.scenario,
        budget=asked.budget,
        start=planning.nearest_plan(asked.scenario, asked.budget),
        scheduler=scheduler(),
        deadline=60 + len(cells) * default_time_limit(asked.scenario),
        updates="on_result",
        lane="batch",
        **ranges,
    )
    with st.container():
        progress.watch(task, "Working out the plans", lambda runs: len(runs) / len(cells))
    runs: list[Run] = task.latest or []
    ended = {tuple(getattr(run.point, name) for name in names): run.plan for run in runs}
    plans = [ended.get(cell) for cell in cells]
    steps = (
        [f"{_INPUTS[name].label} {words}" for words in _INPUTS[name].words(values)]
        for name, values in axes
    )
    labels = [", ".join(cell) for cell in itertools.product(*steps)]
    if beyond := sum(run.plan is None for run in runs):
        st.warning(
            f"In {counted(beyond, 'case')} the budget does not cover the centers that must be open."
        )
    by_label = {label: plan for label, plan in zip(labels, plans, strict=True) if plan}
    if by_label:
        clicked = _show_charts(axes, plans, next(iter(by_label.values())))
        if clicked is not None and (plan := plans[clicked]) is not None:
            _open(plan, labels[clicked])
        if any(map(loss_noise, by_label.values())):
            st.caption(NOISE_NOTE)
        _show_list(by_label)


def _show_charts(axes: Axes, plans: list[Plan | None], any_plan: Plan) -> int | None:
    """Returns the number of the run that was clicked."""
    drawn = [Axis(_INPUTS[name].label, _INPUTS[name].words(values)) for name, values in axes]
    titles = {
        name: in_currency(measure.label, any_plan) if name in ("loss", "cost") else measure.label
        for name, measure in MEASURES.items()
        if name != "centers" or any_plan.scenario.network.centers
    }
    if len(drawn) == 2:
        measure = st.segmented_control(
            "Show",
            list(titles),
            default="loss",
            required=True,
            key="sweep.measure",
            format_func=lambda name: plain(titles[name]),
            persist_state="session",
        )
        st.caption("Darker is more. Click a cell to open its plan.")
        figure = sweep_heat_map(drawn[0], drawn[1], plans, measure)
        return _clickable(figure, "heat", MEASURES[measure].label)
    st.caption("Click a point to open its plan.")
    clicks = []
    for column, measure in zip([*st.columns(2), *st.columns(2)], titles, strict=False):
        with column:
            st.markdown(f"**{plain(titles[measure])}**")
            label = MEASURES[measure].label
            clicks.append(_clickable(sweep_curve(drawn[0], plans, measure), label, label))
    return next((click for click in clicks if click is not None), None)


def _clickable(figure: go.Figure, name: str, label: str) -> int | None:
    event = plan_view.show_chart(
        figure,
        f"sweep.chart.{name}",
        on_select="rerun",
        selection_mode="points",
        alt=f"{label} of each plan",
    )
    points = [point for point in event["selection"]["points"] if "customdata" in point]
    return int(np.ravel(points[0]["customdata"])[0]) if points else None


def _show_list(plans: dict[str, Plan]) -> None:
    st.header("The plans", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = st.selectbox("Plan", list(plans), key="sweep.pick", width=380)
        if st.button("Open on the Plan page", icon=":material/map:"):
            _open(plans[label], label)
        pin_button(plans[label], label, "sweep.pin")
    rows = [
        (name, plan.loss, plan.cost, need_met(plan), listed(plan.open_centers) or "None")
        for name, plan in plans.items()
    ]
    frame = pd.DataFrame(rows, columns=["plan", "loss", "cost", "share", "centers"])
    frame.insert(4, "Areas that lack an item", list(map(areas_lacking, plans.values())))
    if any(below := list(map(areas_below_guarantee, plans.values()))):
        frame.insert(5, "Areas below the fairness asked for", below)
    if not plans[label].scenario.network.centers:
        del frame["centers"]
    labels = {name: in_currency(name.capitalize(), plans[label]) for name in ("loss", "cost")}
    show_table(frame, labels | {"share": "Need met"}, alt="The plans of the sweep")
