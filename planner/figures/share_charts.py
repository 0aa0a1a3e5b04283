"""Charts of who gets how much: between two plans, in days of cover, and in a stress test."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from planner.figures import palette
from planner.figures.axes import labelled_ticks, round_ticks, share_ticks
from planner.figures.charts import chart_text, lay_out
from planner.plan import Plan
from planner.plan.cover import least_cover
from planner.text.formatting import apart, days, percent, rounded
from planner.text.language import tr, trn

MOST_AREAS = 30
_BINS = 24
_LEAST_SPAN = 0.02


def share_shift_chart(
    areas: Sequence[str], before: Sequence[float], after: Sequence[float], names: tuple[str, str]
) -> go.Figure:
    figures = [apart(*pair, write=percent) for pair in zip(before, after, strict=True)]
    figure = _shift_chart(areas, before, after, names, figures, tr("Need met, by weight"))
    return figure.update_xaxes(share_ticks(), range=[-0.03, 1.03])


def cover_chart(plan: Plan) -> go.Figure:
    """The areas that run out first, even with the plan."""
    network, (before, after) = plan.scenario.network, least_cover(plan.flows)
    shown = np.lexsort((before, after.round(6)))[: min(MOST_AREAS, np.isfinite(after).sum())]
    figures = [[days(round(cover[at], 1)) for cover in (before, after)] for at in shown]
    areas, names = [network.areas[at] for at in shown], (tr("Before"), tr("With this plan"))
    figure = _shift_chart(
        areas, before[shown].tolist(), after[shown].tolist(), names, figures, tr("Days")
    )
    figure.add_vline(
        network.cover_days,
        line={"color": palette.GREY, "dash": "dash", "width": 2},
        name=tr("Aim: {days}", days=days(network.cover_days)),
        showlegend=True,
    )
    longest = max(network.cover_days, after[shown].max()) or 1
    return figure.update_xaxes(range=[-0.03 * longest, 1.03 * longest])


def _shift_chart(
    areas: Sequence[str],
    before: Sequence[float],
    after: Sequence[float],
    names: tuple[str, str],
    figures: Sequence[Sequence[str]],
    title: str,
) -> go.Figure:
    """A line for each area, from a hollow point to a full one. `figures` has both in words."""
    rows = list(range(len(areas)))
    figure = go.Figure(
        go.Scatter(
            x=[share for pair in zip(before, after, strict=True) for share in (*pair, None)],
            y=np.repeat(rows, 3),
            mode="lines",
            line={"color": palette.GREY, "width": 2},
            hoverinfo="skip",
            showlegend=False,
        )
    )
    colours = [
        palette.ORANGE if new < old else palette.BLUE
        for old, new in zip(before, after, strict=True)
    ]
    for side, shares, marker in (
        (0, before, {"symbol": "circle-open", "color": palette.GREY, "line": {"width": 2}}),
        (1, after, {"color": colours}),
    ):
        figure.add_scatter(
            x=list(shares),
            y=rows,
            name=chart_text(names[side]),
            mode="markers",
            marker={"size": 12, **marker},
            hovertext=[
                chart_text(
                    tr("{area}, {plan}: {value}", area=area, plan=names[side], value=pair[side])
                )
                for area, pair in zip(areas, figures, strict=True)
            ],
            hoverinfo="text",
        )
    lay_out(figure, title, "", height=130 + 28 * len(areas))
    figure.update_xaxes(showgrid=True, zeroline=False)
    return figure.update_yaxes(
        tickvals=rows,
        ticktext=[chart_text(area) for area in areas],
        range=[len(areas) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )


def spread_chart(values: np.ndarray, planned: float, title: str, *, is_share: bool) -> go.Figure:
    """How many samples end at each loss or share, with the worst tenth set apart."""
    low, high = min(values.min(), planned), max(values.max(), planned)
    if is_share:  # widened downwards, as no share is above all
        low = max(0.0, min(low, high - _LEAST_SPAN))
        high = max(high, _LEAST_SPAN)
    edges = np.linspace(
        low, high if is_share else max(high, low * (1 + _LEAST_SPAN), 1e-6), _BINS + 1
    )
    ends = apart(*edges, write=percent if is_share else rounded)
    worst_first = np.sort(values)[:: 1 if is_share else -1]
    tenth = -(-len(values) // 10)
    figure = go.Figure()
    for name, part, colour in (
        (tr("Samples"), worst_first[tenth:], palette.BLUE),
        (tr("Worst tenth"), worst_first[:tenth], palette.ORANGE),
    ):
        counts, _ = np.histogram(part, edges)
        figure.add_bar(
            x=(edges[:-1] + edges[1:]) / 2,
            y=counts,
            name=name,
            marker_color=colour,
            hovertext=[
                trn(
                    "{count} sample from {start} to {end}",
                    "{count} samples from {start} to {end}",
                    count,
                    start=start,
                    end=end,
                )
                for count, start, end in zip(counts, ends, ends[1:], strict=False)
            ],
            hoverinfo="text",
        )
    figure.add_vline(
        planned,
        line={"color": palette.GREY, "dash": "dash", "width": 2},
        name=tr("As planned"),
        showlegend=True,
    )
    lay_out(figure, chart_text(title), tr("Samples"), height=290)
    if len(values) <= _BINS:  # so few that the axis would count half samples
        figure.update_yaxes(dtick=1)
    if is_share:
        figure.update_xaxes(share_ticks(edges[0], edges[-1]))
    else:
        figure.update_xaxes(labelled_ticks(round_ticks(edges[0], edges[-1])[::2]))
    return figure.update_layout(barmode="stack", bargap=0.08, legend_traceorder="normal")
