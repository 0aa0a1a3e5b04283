"""The Sweep page: which inputs to vary, and the plans as they arrive."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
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
from planner.dashboard.widgets.analysis import in_currency, noise_note, scheduler
from planner.dashboard.widgets.number_field import number_field
from planner.dashboard.widgets.relabelling import choice_key
from planner.dashboard.widgets.tables import show_table
from planner.figures.axes import round_step
from planner.figures.sweep_charts import MEASURES, Axis, sweep_curve, sweep_heat_map
from planner.plan import Plan
from planner.scenario import Scenario
from planner.solver import default_time_limit
from planner.text.formatting import amount, apart, listed, percent, separated
from planner.text.language import marked, tr, trc, trn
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
        return [f"{figure} {tr(self.unit)}" for figure in apart(*values, write=amount)]


def _usual_radii(scenario: Scenario) -> tuple[float, float]:
    """Five round steps, past both the radius and the furthest area."""
    network = scenario.network
    lengths = np.append(network.shortest_route_km.min(axis=0), network.radius_km)
    furthest = lengths[np.isfinite(lengths)].max(initial=1.0)
    grain = round_step(furthest / 100)
    step = grain * math.ceil(furthest / 5 / grain)
    return 2 * step, 6 * step


_INPUTS = {
    "radius": _Input(marked("Coverage radius"), marked("km"), 1, 1e6, _usual_radii),
    "rent_factor": _Input(marked("Rent"), marked("% of today's"), 100, 1e5, lambda _: (0, 200)),
    "demand_factor": _Input(
        marked("Demand"), marked("% of today's"), 100, 1e5, lambda _: (50, 150)
    ),
    "fairness": _Input(
        marked("Fairness"), marked("% of a fair share"), 100, 100, lambda _: (0, 100)
    ),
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
        first = _axis_row(marked("Vary"), inputs, asked.scenario)
        assert first is not None
        others = ["", *(name for name in inputs if name != first[0])]
        second = _axis_row(marked("And, for a heat map"), others, asked.scenario)
        axes = (first, second) if second else (first,)
        count = math.prod(len(values) for _, values in axes)
        label = trn("Work out {count} plan", "Work out {count} plans", count)
        if st.button(
            label, key="sweep.run", type="primary", icon=":material/play_arrow:", disabled=not count
        ):
            solving.forget("sweep")
            started = axes
            st.session_state["sweep.started"] = (asked.scenario.fingerprint, asked.budget), axes
    return started or None


def _axis_row(
    label: str, choices: list[str], scenario: Scenario
) -> tuple[str, tuple[float, ...]] | None:
    """It has no values while either end is blank or faulty."""
    choice, *ends, count = st.columns([3, 2, 2, 2], vertical_alignment="bottom")
    name = choice.selectbox(
        tr(label),
        choices,
        format_func=lambda name: tr(_INPUTS[name].label) if name else tr("Nothing else"),
        key=choice_key(f"sweep.{label}"),
        persist_state="session",
    )
    if not name:
        return None
    varied = _INPUTS[name]
    unit, (least, most) = tr(varied.unit), varied.usual(scenario)
    with ends[0]:
        low = _end(tr("From ({unit})", unit=unit), f"sweep.{name}.from", least, varied.most)
    with ends[1]:
        high = _end(tr("To ({unit})", unit=unit), f"sweep.{name}.to", most, varied.most)
    steps = count.number_input(
        tr("Steps"),
        min_value=2,
        max_value=_MOST_STEPS,
        value=5,
        key=f"sweep.{name}.steps",
        persist_state="session",
    )
    if low is None or high is None:
        return name, ()
    values = np.linspace(min(low, high), max(low, high), steps) / varied.scale
    return name, tuple(dict.fromkeys(float(f"{value:.4g}") for value in values))


def _end(label: str, key: str, usual: float, most: float) -> float | None:
    """Kept as a number, so that it outlasts a change of page or of language."""
    key, typed = f"{key}.{usual}", st.session_state.setdefault("sweep.ends", {})
    value = typed.get(key, min(usual, most))
    return number_field(
        label, value, maximum=most, key=key, on_change=partial(typed.__setitem__, key)
    )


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
        progress.watch(task, tr("Working out the plans"), lambda runs: len(runs) / len(cells))
    runs: list[Run] = task.latest or []
    ended = {tuple(getattr(run.point, name) for name in names): run.plan for run in runs}
    plans = [ended.get(cell) for cell in cells]
    steps = (
        [f"{tr(_INPUTS[name].label)} {words}" for words in _INPUTS[name].words(values)]
        for name, values in axes
    )
    labels = [separated(cell) for cell in itertools.product(*steps)]
    if beyond := sum(run.plan is None for run in runs):
        st.warning(
            trn(
                "In {count} case the budget does not cover the centers that must be open.",
                "In {count} cases the budget does not cover the centers that must be open.",
                beyond,
            )
        )
    found = {at: plan for at, plan in enumerate(plans) if plan}
    if found:
        clicked = _show_charts(axes, plans, next(iter(found.values())))
        if clicked is not None and (plan := plans[clicked]) is not None:
            _open(plan, labels[clicked])
        if any(map(loss_noise, found.values())):
            st.caption(noise_note())
        _show_list(found, labels)


def _show_charts(axes: Axes, plans: list[Plan | None], any_plan: Plan) -> int | None:
    """Returns the number of the run that was clicked."""
    drawn = [Axis(tr(_INPUTS[name].label), _INPUTS[name].words(values)) for name, values in axes]
    titles = {
        name: in_currency(tr(measure.label), any_plan)
        if name in ("loss", "cost")
        else tr(measure.label)
        for name, measure in MEASURES.items()
        if name != "centers" or any_plan.scenario.network.centers
    }
    if len(drawn) == 2:
        measure = st.segmented_control(
            tr("Show"),
            list(titles),
            default="loss",
            required=True,
            key=choice_key("sweep.measure"),
            format_func=lambda name: plain(titles[name]),
            persist_state="session",
        )
        st.caption(tr("Darker is more. Click a cell to open its plan."))
        figure = sweep_heat_map(drawn[0], drawn[1], plans, measure)
        return _clickable(figure, "heat", MEASURES[measure].label)
    st.caption(tr("Click a point to open its plan."))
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
        alt=tr("{measure} of each plan", measure=tr(label)),
    )
    points = [point for point in event["selection"]["points"] if "customdata" in point]
    return int(np.ravel(points[0]["customdata"])[0]) if points else None


def _show_list(plans: dict[int, Plan], names: list[str]) -> None:
    """Both go by the number of the run."""
    st.header(tr("The plans"), anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        at = st.selectbox(
            tr("Plan"),
            list(plans),
            format_func=names.__getitem__,
            key=choice_key("sweep.pick"),
            width=380,
        )
        picked = plans[at]
        if st.button(tr("Open on the Plan page"), icon=":material/map:"):
            _open(picked, names[at])
        pin_button(picked, names[at], "sweep.pin")
    none = trc("no centers", "None")
    rows = [
        (names[at], plan.loss, plan.cost, need_met(plan), listed(plan.open_centers) or none)
        for at, plan in plans.items()
    ]
    frame = pd.DataFrame(rows, columns=["plan", "loss", "cost", "share", "centers"])
    frame.insert(4, "lacking", list(map(areas_lacking, plans.values())))
    if any(below := list(map(areas_below_guarantee, plans.values()))):
        frame.insert(5, "below", below)
    if not picked.scenario.network.centers:
        del frame["centers"]
    labels = {
        "loss": in_currency(tr("Loss"), picked),
        "cost": in_currency(tr("Cost"), picked),
        "share": tr("Need met"),
        "lacking": tr("Areas that lack an item"),
        "below": tr("Areas below the fairness asked for"),
    }
    show_table(frame, labels, alt=tr("The plans of the sweep"))
