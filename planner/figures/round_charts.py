"""How each area has fared over the rounds: a row for an area, and a column for a round."""

from __future__ import annotations

import math
from collections.abc import Callable

import pandas as pd
import plotly.graph_objects as go

from planner.figures import palette
from planner.figures.charts import chart_text, lay_out
from planner.text.formatting import percent, significant
from planner.text.language import tr

MOST_AREAS = 60
_ROW_PIXELS = 28


def need_met_by_round(rounds: pd.DataFrame, under_way: int) -> go.Figure:
    return _heatmap(rounds, "share_met", 1, percent, under_way)


def cover_by_round(rounds: pd.DataFrame, under_way: int, cover_days: float) -> go.Figure:
    return _heatmap(
        rounds,
        "days_of_cover",
        cover_days or 1,
        lambda days: significant(round(days, 1)),
        under_way,
    )


def _heatmap(
    rounds: pd.DataFrame, column: str, full: float, write: Callable[[float], str], under_way: int
) -> go.Figure:
    """In the map's colours, with the worst served first."""
    areas = rounds.groupby("area", sort=False)["share_met"].mean().sort_values(kind="stable")
    grid = (
        rounds.groupby(["area", "round"])[column].min().unstack().reindex(areas.index[:MOST_AREAS])
    )
    figures, count = grid.to_numpy().tolist(), len(palette.SHARE_BANDS)
    figure = go.Figure(
        go.Heatmap(
            z=[
                [None if math.isnan(f) else palette.share_band(f / full) for f in row]
                for row in figures
            ],
            text=[["" if math.isnan(f) else write(f) for f in row] for row in figures],
            texttemplate="%{text}",
            textfont={"size": 13},
            colorscale=[
                (at / (count - 1), colour) for at, (_, colour) in enumerate(palette.SHARE_BANDS)
            ],
            zmin=0,
            zmax=count - 1,
            showscale=False,
            xgap=3,
            ygap=3,
            hoverinfo="skip",
        )
    )
    lay_out(figure, "", "", height=60 + _ROW_PIXELS * len(grid))
    names = [
        tr("Round {round} so far", round=at) if at == under_way else tr("Round {round}", round=at)
        for at in grid.columns
    ]
    figure.update_xaxes(
        tickvals=list(range(len(names))), ticktext=names, side="top", zeroline=False
    )
    return figure.update_yaxes(
        tickvals=list(range(len(grid))),
        ticktext=[chart_text(area) for area in grid.index],
        autorange="reversed",
        showgrid=False,
        zeroline=False,
    )
