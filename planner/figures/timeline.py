"""A chart of what each vehicle does, hour by hour."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import plotly.graph_objects as go

from planner.figures import palette
from planner.figures.captions import labelled, on_board, time_span
from planner.figures.charts import chart_text, lay_out
from planner.plan import Plan
from planner.plan.flows import Flows
from planner.text.formatting import number
from planner.text.language import tr, trc

MOST_ROWS = 120
_LONGEST_LABEL = 40
_COLOURS = {
    "Driving loaded": palette.BLUE,
    "Driving empty": "#9ccbe6",
    "Loading": palette.GREEN,
    "Unloading": palette.ORANGE,
    "Waiting": palette.GREY,
}


class Spell(NamedTuple):
    """One thing that a row's vehicles do. Loading and unloading may take no time."""

    row: int
    activity: str
    start: float
    end: float
    lines: tuple[str, ...]


def timeline_chart(plan: Plan) -> go.Figure:
    """A row for each of the first `MOST_ROWS` tours or trips."""
    labels = _labels(plan)[:MOST_ROWS]
    by_activity = defaultdict(list)
    for spell in spells(plan.flows):
        by_activity[spell.activity].append(spell)
    figure = go.Figure()
    for activity, colour in _COLOURS.items():
        lasting = [spell for spell in by_activity[activity] if spell.end > spell.start]
        if lasting:
            figure.add_bar(
                base=[spell.start for spell in lasting],
                x=[spell.end - spell.start for spell in lasting],
                orientation="h",
                width=0.62,
                marker={"color": colour, "line": {"width": 0}},
                **_described(lasting, labels),
            )
        if instant := [spell for spell in by_activity[activity] if spell.end <= spell.start]:
            figure.add_scatter(
                x=[spell.start for spell in instant],
                mode="markers",
                marker={"color": colour, "symbol": "line-ns-open", "size": 15, "line_width": 3},
                showlegend=not lasting,
                cliponaxis=False,
                **_described(instant, labels),
            )
    row_height = 30 if len(labels) <= 20 else 19
    lay_out(figure, tr("Hours from the start"), "", height=110 + row_height * len(labels))
    figure.update_xaxes(rangemode="tozero", showgrid=True)
    figure.update_yaxes(
        tickvals=list(range(len(labels))),
        ticktext=[chart_text(_clipped(label)) for label in labels],
        range=[len(labels) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
    return figure.update_layout(barmode="overlay", hovermode="closest", legend_y=1)


def spells(flows: Flows) -> Iterator[Spell]:
    legs, network = flows.legs, flows.network
    loaded_before, unloaded_after = set(flows.stages.first_leg), set(flows.stages.last_leg)
    starts = set(flows.first_leg)
    for leg, row in enumerate(legs.convoy[legs.convoy < MOST_ROWS].tolist()):
        origin, target = network.places[legs.origin[leg]], network.places[legs.target[leg]]
        leave, arrive = float(legs.leave_hours[leg]), float(legs.arrive_hours[leg])
        # A vehicle loads last, once the goods that it has waited for are there.
        loads = leg in loaded_before
        ready = leave - legs.stop_hours[leg - 1] if loads and leg not in starts else leave
        if wait := float(flows.leg_wait_hours[leg]):
            yield Spell(row, "Waiting", max(0.0, ready - wait), ready, (origin,))
        if loads:
            yield Spell(row, "Loading", ready, leave, (origin,))
        if arrive > leave:
            activity = "Driving loaded" if flows.leg_kg[leg] else "Driving empty"
            lines = f"{origin} → {target}", on_board(flows, leg)
            yield Spell(row, activity, leave, arrive, lines)
        # A stop that does both counts as loading.
        if leg in unloaded_after and (leg + 1 in starts or leg + 1 not in loaded_before):
            yield Spell(row, "Unloading", arrive, arrive + legs.stop_hours[leg], (target,))


def _labels(plan: Plan) -> list[str]:
    if plan.tours:
        return plan.flows.convoy_names
    return [
        tr(
            "{number} × {vehicle} to {area}",
            number=number(trip.count),
            vehicle=trip.vehicle,
            area=trip.area,
        )
        for trip in plan.trips
    ]


def _clipped(label: str) -> str:
    """From the middle, as labels differ at their ends."""
    half = _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL else f"{label[: half - 1]}…{label[-half:]}"


def _activity_title(activity: str) -> str:
    return {
        "Driving loaded": trc("what a vehicle is doing", "Driving loaded"),
        "Driving empty": trc("what a vehicle is doing", "Driving empty"),
        "Loading": trc("what a vehicle is doing", "Loading"),
        "Unloading": trc("what a vehicle is doing", "Unloading"),
        "Waiting": trc("what a vehicle is doing", "Waiting"),
    }[activity]


def _described(alike: list[Spell], labels: list[str]) -> dict[str, object]:
    title = _activity_title(alike[0].activity)

    def hover(spell: Spell) -> str:
        lines = labelled(labels[spell.row], title), *spell.lines, time_span(spell.start, spell.end)
        return "<br>".join(map(chart_text, lines))

    return {
        "name": title,
        "legendgroup": alike[0].activity,
        "y": [spell.row for spell in alike],
        "hovertext": [hover(spell) for spell in alike],
        "hoverinfo": "text",
    }
