"""A sweep as curves over one input, or a heat map over two.

Each clickable point carries its run's number as custom data. A run that has not ended is None.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from planner.analysis.measures import areas_lacking, need_met
from planner.analysis.trials import SEARCH_NOISE
from planner.figures import palette
from planner.figures.axes import (
    labelled_ticks,
    log_ticks,
    round_ticks,
    share_ticks,
    spans_magnitudes,
)
from planner.figures.charts import chart_text, lay_out
from planner.plan import Plan
from planner.text.formatting import amount, listed, money, percent, rounded, separated
from planner.text.language import marked, tr, trn

_MOST_NAMED_CENTERS = 12
_LEAST_SPAN = 0.02  # of the largest value
_NOISES_IN_SCALE = 4
_SCALE = [[0, "#dcecf7"], [1, "#17568a"]]


@dataclass(frozen=True)
class Measure:
    label: str
    of: Callable[[Plan], float]
    word: Callable[[float], str]


MEASURES = {
    "loss": Measure(marked("Loss"), lambda plan: plan.loss, rounded),
    "cost": Measure(marked("Cost"), lambda plan: plan.cost, rounded),
    "need_met": Measure(marked("Need met"), need_met, percent),
    "centers": Measure(marked("Centers rented"), lambda plan: len(plan.open_centers), amount),
}


@dataclass(frozen=True)
class Axis:
    title: str
    labels: Sequence[str]


def sweep_curve(axis: Axis, plans: Sequence[Plan | None], measure: str) -> go.Figure:
    """`measure` is a key of `MEASURES`."""
    ended = [(at, plan) for at, plan in enumerate(plans) if plan is not None]
    centers = list(dict.fromkeys(name for _, plan in ended for name in plan.open_centers))
    figure = lay_out(go.Figure(), axis.title, "", height=270)
    if measure == "centers" and 0 < len(centers) <= _MOST_NAMED_CENTERS:
        centers.sort(key=ended[0][1].scenario.network.centers.index)
        ended = [(at, plan) for at, plan in ended for _ in plan.open_centers]
        values: list[float] = [
            centers.index(name) for plan in plans if plan for name in plan.open_centers
        ]
        mode, marker = "markers", {"color": palette.CENTER, "symbol": "diamond", "size": 13}
        figure.update_yaxes(
            tickvals=list(range(len(centers))),
            ticktext=[chart_text(name) for name in centers],
            range=[len(centers) - 0.5, -0.5],
        )
    else:
        values = [MEASURES[measure].of(plan) for _, plan in ended]
        mode, marker = "lines+markers", {"color": palette.BLUE, "size": 12}
        _scale_values(figure, measure, values)
    figure.add_scatter(
        x=[at for at, _ in ended],
        y=values,
        customdata=[at for at, _ in ended],
        mode=mode,
        marker=marker,
        line={"color": palette.GREY, "width": 1.5},
        hovertext=[_hover(axis.labels[at], plan) for at, plan in ended],
        hoverinfo="text",
        cliponaxis=False,
    )
    figure.update_xaxes(_positions(axis))
    return figure.update_layout(showlegend=False, hovermode="closest", hoverdistance=30)


def sweep_heat_map(across: Axis, up: Axis, plans: Sequence[Plan | None], measure: str) -> go.Figure:
    """`plans` go by `across`, then by `up`. Each cell states its value, so there is no scale."""
    shown, rows = MEASURES[measure], len(up.labels)
    ended = [(at, plan) for at, plan in enumerate(plans) if plan is not None]
    values = np.array([shown.of(plan) for _, plan in ended], dtype=float)
    depth = np.log(values) if ended and spans_magnitudes(values.tolist()) else values
    # Differences within the solver's own precision must not look like a pattern.
    has_tours = any(plan.scenario.network.is_tours for _, plan in ended)
    least_span = _NOISES_IN_SCALE * SEARCH_NOISE if has_tours else _LEAST_SPAN
    least_span = least_span * (1 if depth is not values else values.max(initial=0)) or 1
    depth = (depth - depth.min()) / max(np.ptp(depth), least_span) if ended else depth
    cells = np.full(len(plans), np.nan)
    cells[[at for at, _ in ended]] = depth
    figure = go.Figure(
        go.Heatmap(
            z=cells.reshape(-1, rows).T,
            zmin=0,
            zmax=1,
            colorscale=_SCALE,
            showscale=False,
            xgap=3,
            ygap=3,
            hoverinfo="skip",
        )
    )
    # A heat map's cells cannot be selected, so points lie over them.
    figure.add_scatter(
        x=[at // rows for at, _ in ended],
        y=[at % rows for at, _ in ended],
        customdata=[at for at, _ in ended],
        mode="markers+text",
        marker={"symbol": "square", "size": 44, "color": "rgba(0,0,0,0)"},
        text=[shown.word(value).replace(" ", "<br>") for value in values],
        textfont={"color": ["#ffffff" if deep > 0.6 else "#10202c" for deep in depth], "size": 13},
        hovertext=[
            _hover(separated([across.labels[at // rows], up.labels[at % rows]]), plan)
            for at, plan in ended
        ],
        hoverinfo="text",
    )
    lay_out(figure, across.title, up.title, height=110 + 58 * rows)
    figure.update_xaxes(_positions(across)).update_yaxes(_positions(up))
    return figure.update_layout(showlegend=False, hovermode="closest", hoverdistance=120)


def _positions(axis: Axis) -> dict[str, object]:
    return {
        "tickvals": list(range(len(axis.labels))),
        "ticktext": [chart_text(label) for label in axis.labels],
        "range": [-0.5, len(axis.labels) - 0.5],
        "showgrid": False,
        "zeroline": False,
    }


def _scale_values(figure: go.Figure, measure: str, values: list[float]) -> None:
    if measure == "need_met":
        figure.update_yaxes(share_ticks(), range=[0, 1.05])
        return
    if measure == "loss" and values and spans_magnitudes(values):
        ticks = log_ticks(min(values), max(values))
        figure.update_yaxes(type="log", range=np.log10([ticks[0], ticks[-1]]))
    else:
        ticks = round_ticks(0, max([1.0, *values]))
        ticks = [tick for tick in ticks if measure != "centers" or tick % 1 == 0]
        figure.update_yaxes(range=[0, 1.05 * ticks[-1]])
    figure.update_yaxes(labelled_ticks(ticks))


def _hover(title: str, plan: Plan) -> str:
    currency, lacking = plan.scenario.currency, areas_lacking(plan)
    rented = listed(plan.open_centers)
    without = trn("Without some item: {count} area", "Without some item: {count} areas", lacking)
    lines = (
        title,
        tr("Loss {loss}", loss=money(plan.loss, currency)),
        tr("Cost {cost}", cost=money(plan.cost, currency)),
        tr("{share} of the need met, by weight", share=percent(need_met(plan))),
        *[without] * bool(lacking),
        tr("Rents {centers}", centers=rented) if rented else tr("Rents no center"),
    )
    return "<br>".join(map(chart_text, lines))
