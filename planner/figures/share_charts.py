"""Charts of who gets how much: between two plans, and over a stress test's samples."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from planner.figures import palette
from planner.figures.axes import round_ticks, tick_label
from planner.figures.charts import chart_text, lay_out
from planner.text.formatting import counted, percent, rounded

_BINS = 24


def share_shift_chart(
    areas: Sequence[str], before: Sequence[float], after: Sequence[float], names: tuple[str, str]
) -> go.Figure:
    """A line for each area, from a hollow point at one share met to a full one at the other."""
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
    for name, shares, marker in (
        (names[0], before, {"symbol": "circle-open", "color": palette.GREY, "line": {"width": 2}}),
        (names[1], after, {"color": colours}),
    ):
        figure.add_scatter(
            x=list(shares),
            y=rows,
            name=chart_text(name),
            mode="markers",
            marker={"size": 12, **marker},
            hovertext=[
                chart_text(f"{area}, {name}: {percent(share)}")
                for area, share in zip(areas, shares, strict=True)
            ],
            hoverinfo="text",
        )
    lay_out(figure, "Need met, by weight", "", height=130 + 28 * len(areas))
    figure.update_xaxes(range=[-0.03, 1.03], tickformat=".0%", showgrid=True, zeroline=False)
    return figure.update_yaxes(
        tickvals=rows,
        ticktext=[chart_text(area) for area in areas],
        range=[len(areas) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )


def spread_chart(values: np.ndarray, planned: float, title: str, *, is_share: bool) -> go.Figure:
    """How many samples end at each loss or share, with the worst tenth set apart."""
    word = percent if is_share else rounded
    low, high = min(values.min(), planned), max(values.max(), planned)
    edges = np.linspace(low, max(high, low * 1.02, 1e-9), _BINS + 1)
    worst_first = np.sort(values)[:: 1 if is_share else -1]
    tenth = -(-len(values) // 10)
    figure = go.Figure()
    for name, part, colour in (
        ("Samples", worst_first[tenth:], palette.BLUE),
        ("Worst tenth", worst_first[:tenth], palette.ORANGE),
    ):
        counts, _ = np.histogram(part, edges)
        figure.add_bar(
            x=(edges[:-1] + edges[1:]) / 2,
            y=counts,
            name=name,
            marker_color=colour,
            hovertext=[
                f"{counted(count, 'sample')} from {word(start)} to {word(end)}"
                for count, start, end in zip(counts, edges, edges[1:], strict=False)
            ],
            hoverinfo="text",
        )
    figure.add_vline(
        planned,
        line={"color": palette.GREY, "dash": "dash", "width": 2},
        name="As planned",
        showlegend=True,
    )
    lay_out(figure, chart_text(title), "Samples", height=290)
    if len(values) <= _BINS:  # so few that the axis would count half samples
        figure.update_yaxes(dtick=1)
    if is_share:
        figure.update_xaxes(tickformat=".0%" if high - low > 0.06 else ".1%")
    else:
        ticks = round_ticks(edges[0], edges[-1])[::2]
        figure.update_xaxes(tickvals=ticks, ticktext=[tick_label(tick) for tick in ticks])
    return figure.update_layout(barmode="stack", bargap=0.08, legend_traceorder="normal")
