"""Plotly charts of plans. They set no background or text colour, so they suit either theme."""

from __future__ import annotations

import html
from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from planner.analysis.measures import need_met
from planner.figures import palette
from planner.figures.axes import labelled_ticks, log_ticks, round_ticks, spans_magnitudes
from planner.figures.captions import in_currency
from planner.figures.front_marks import AS_MUCH_LABEL, cheapest_as_much
from planner.figures.scene import plan_scene
from planner.plan import Plan, Progress
from planner.plan.wording import is_telling
from planner.text.formatting import (
    alternatives,
    decimal_mark,
    duration,
    group_mark,
    money,
    number,
    percent,
    separated,
)
from planner.text.language import tr, trn

_MOST_CURVES = 8
_MOST_FLOW_AREAS = 60
_SMALLEST_GAP = 1e-5
_NAMES_LEAN_LEFT_FROM = 0.85  # of the cost axis
_AXIS = {"fixedrange": True, "exponentformat": "none"}  # 5k and 1.2M are English


def chart_text(text: str) -> str:
    """Users' text for a chart, where tags, entities, %{fields} and $maths$ would be read."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def pareto_chart(
    front: Sequence[Plan],
    chosen: int | None = None,
    star: int = 0,
    names: Mapping[int, str] | None = None,
) -> go.Figure:
    """Loss against cost. The first trace holds every plan, with its position as custom data.

    `star` is the position of the recommended plan, and `names` labels points by position.
    """
    currency = front[0].scenario.currency
    hover = [_hover(plan) for plan in front]
    as_much, names = cheapest_as_much(front, star), {star: tr("Recommended"), **(names or {})}
    looks = [(13, "circle", palette.BLUE)] * len(front)
    for at in names:
        looks[at] = (21, "star", palette.ORANGE) if at == star else (14, "square", palette.INBOUND)
    if as_much is not None:
        looks[as_much] = 17, "diamond", palette.GREEN
        names.setdefault(as_much, tr(AS_MUCH_LABEL))
    sizes, symbols, colours = zip(*looks, strict=True)
    marker = {"size": sizes, "symbol": symbols, "color": colours, "opacity": 1, "line_width": 0}
    figure = go.Figure(
        go.Scatter(
            x=[plan.cost for plan in front],
            y=[plan.loss for plan in front],
            customdata=list(range(len(front))),
            mode="lines+markers",
            line={"color": palette.GREY, "width": 1.5, "dash": "dot"},
            marker=marker,
            unselected={"marker": {"opacity": 1}},
            hovertext=hover,
            hoverinfo="text",
            cliponaxis=False,
        )
    )
    logarithmic = spans_magnitudes(plan.loss for plan in front)
    if chosen is not None:
        ring = {"symbol": "circle-open", "size": 30, "color": palette.BLUE, "line": {"width": 2.5}}
        figure.add_scatter(
            x=[front[chosen].cost],
            y=[front[chosen].loss],
            mode="markers",
            marker=ring,
            unselected={"marker": {"opacity": 1}},
            hoverinfo="skip",
            cliponaxis=False,
        )
    most_cost, losses = max(plan.cost for plan in front), [plan.loss for plan in front]
    for at, words in names.items():
        # The star's name goes below the curve and the others above, each on a line of its own.
        above = sorted(set(names) - {star})
        leans_left = at == star or front[at].cost > _NAMES_LEAN_LEFT_FROM * most_cost
        figure.add_annotation(
            text=f"<b>{chart_text(words)}</b>",
            x=front[at].cost,
            y=np.log10(front[at].loss) if logarithmic else front[at].loss,
            showarrow=False,
            font={"color": colours[at]},
            xanchor="right" if leans_left else "left",
            xshift=14 if leans_left else 6,
            yshift=-26 if at == star else 24 + 16 * above.index(at),
        )
    lay_out(figure, _titled(tr("Cost"), currency), _titled(tr("Loss"), currency), height=430)
    if logarithmic:
        ticks = log_ticks(min(losses), max(losses))
        figure.update_yaxes(type="log")
    else:
        ticks = round_ticks(min(losses), max(losses))
    figure.update_yaxes(labelled_ticks(ticks))
    figure.update_xaxes(labelled_ticks(round_ticks(0, most_cost)))
    return figure.update_layout(showlegend=False, hovermode="closest", hoverdistance=30)


def _hover(plan: Plan) -> str:
    currency = plan.scenario.currency
    centers = trn("{count} center", "{count} centers", len(plan.open_centers))
    vehicles = trn("{count} vehicle", "{count} vehicles", plan.flows.vehicle_count)
    lines = (
        tr("Cost {cost}", cost=money(plan.cost, currency)),
        tr("Loss {loss}", loss=money(plan.loss, currency)),
        tr("{share} of the need met", share=percent(need_met(plan))),
        tr("Last arrival after {time}", time=duration(plan.latest_arrival_hours)),
        separated([centers, vehicles]),
    )
    return "<br>".join(map(chart_text, lines))


def loss_curve_chart(plan: Plan) -> go.Figure:
    """What one unit loses as it waits, with this plan's deliveries shaded."""
    network = plan.scenario.network
    curves: dict[tuple[float, float], list[int]] = {}
    for at, shape in enumerate(
        zip(network.importance * network.max_loss, network.max_wait_hours, strict=True)
    ):
        curves.setdefault(shape, []).append(at)
    hours = np.union1d(
        np.linspace(0, 1.2 * network.max_wait_hours.max(), 61), network.max_wait_hours
    )
    hover = tr("{loss} after {hours} h", loss="%{y:,.4~r}", hours="%{x:,.0f}")
    figure = go.Figure()
    for turn, ((worst, _), items) in enumerate(list(curves.items())[:_MOST_CURVES]):
        figure.add_scatter(
            x=hours,
            y=worst * network.waiting_share(hours)[:, items[0]],
            name=chart_text(separated(network.items[at] for at in items)),
            mode="lines",
            line={"dash": ("solid", "dash", "dot", "dashdot")[turn % 4], "width": 2.5},
            hovertemplate=f"{hover}<extra></extra>",
        )
    if plan.flows.delivers_anything:
        note = tr("This plan delivers by here")
        figure.add_vrect(
            0,
            plan.latest_arrival_hours,
            fillcolor=palette.GREY,
            opacity=0.25,
            line_width=0,
            annotation={"text": f"← {note}", "xanchor": "left", "yshift": -40},
            annotation_position="top right",
        )
    return lay_out(
        figure, tr("Hours of waiting"), _titled(tr("Loss per unit"), plan.scenario.currency)
    )


def gap_chart(plan: Plan) -> go.Figure:
    """How far from the proven best the plan could still be, as the search went on.

    Each line ends at the plan's own gap. Moments whose bound is too weak to mean anything are
    left out.
    """
    figure = go.Figure()
    history = (
        *plan.history,
        Progress(plan.seconds, "loss", plan.loss, plan.loss_bound),
        Progress(plan.seconds, "cost", plan.cost, plan.cost_bound),
    )
    for goal, name, colour, dash in (
        ("loss", tr("Loss"), palette.BLUE, "solid"),
        ("cost", tr("Cost"), palette.ORANGE, "dash"),
    ):
        moments = [moment for moment in history if moment.goal == goal]
        moments = [moment for moment in moments if is_telling(moment.gap)]
        if moments:
            figure.add_scatter(
                x=[moment.seconds for moment in moments],
                y=[max(moment.gap, _SMALLEST_GAP) for moment in moments],
                name=name,
                mode="lines+markers",
                line={"shape": "hv", "color": colour, "dash": dash},
                hovertext=[
                    tr(
                        "After {seconds} s: {gap} from the best at most",
                        seconds=number(moment.seconds, 1),
                        gap=percent(moment.gap),
                    )
                    for moment in moments
                ],
                hoverinfo="text",
            )
    lay_out(figure, tr("Seconds of searching"), tr("Room for improvement, at most"))
    figure.update_xaxes(rangemode="tozero")
    ticks = [1e-4, 1e-3, 1e-2, 0.1]
    return figure.update_yaxes(
        type="log",
        range=[np.log10(_SMALLEST_GAP) - 0.3, 0],
        tickvals=[_SMALLEST_GAP, *ticks],
        ticktext=[f"≤ {percent(_SMALLEST_GAP)}", *map(percent, ticks)],
    )


def loss_progress_chart(plan: Plan) -> go.Figure:
    """The least loss found as the search went on, for a search that proved nothing."""
    moments = [moment for moment in plan.history if moment.goal == "loss"]
    currency = plan.scenario.currency
    figure = go.Figure(
        go.Scatter(
            x=[moment.seconds for moment in moments],
            y=[moment.value for moment in moments],
            mode="lines+markers",
            line={"shape": "hv", "color": palette.BLUE},
            hovertext=[
                chart_text(
                    tr(
                        "After {seconds} s: {loss}, with no proof of how close it is",
                        seconds=number(moment.seconds, 1),
                        loss=money(moment.value, currency),
                    )
                )
                for moment in moments
            ],
            hoverinfo="text",
        )
    )
    lay_out(figure, tr("Seconds of searching"), _titled(tr("Least loss found"), currency))
    losses = [moment.value for moment in moments]
    logarithmic = spans_magnitudes(losses)
    ticks = log_ticks(min(losses), max(losses)) if logarithmic else round_ticks(0, max(losses))
    figure.update_yaxes(
        labelled_ticks(ticks), type="log" if logarithmic else "linear", rangemode="tozero"
    )
    return figure.update_xaxes(rangemode="tozero").update_layout(showlegend=False)


def flow_diagram(plan: Plan) -> go.Figure:
    """Reserves through any centers to areas by weight, for scenarios without coordinates."""
    scene = plan_scene(plan)
    labels = [
        chart_text(
            tr("{area} (no {items})", area=place.name, items=alternatives(place.lacks))
            if place.is_ringed
            else place.name
        )
        for place in scene.places
    ]
    details = ["<br>".join(map(chart_text, (p.name, *p.lines))) for p in scene.places]
    colours = [
        {"area": place.colour, "reserve": palette.GREY}.get(place.kind, palette.CENTER)
        for place in scene.places
    ]
    rings = [3 * place.is_ringed for place in scene.places]
    served = np.flatnonzero(plan.flows.delivered.any(axis=1))
    by_weight = served[
        np.argsort(-plan.flows.delivered[served] @ plan.scenario.network.kg_per_unit)
    ]
    first_area = plan.scenario.network.places_of("area").start
    lumped = set((first_area + by_weight[_MOST_FLOW_AREAS:]).tolist())
    rest = trn("{count} more area", "{count} more areas", len(lumped))
    figure = go.Figure(
        go.Sankey(
            node={
                "label": [*labels, rest],
                "customdata": [*details, rest],
                "color": [*colours, palette.GREY],
                "hovertemplate": "%{customdata}<extra></extra>",
                "line": {"color": palette.NOTHING, "width": [*rings, 0]},
                "pad": 9,
                "thickness": 14,
            },
            link={
                "source": [leg.start for leg in scene.legs],
                "target": [len(labels) if leg.end in lumped else leg.end for leg in scene.legs],
                "value": [leg.kg for leg in scene.legs],
                "customdata": [
                    "<br>".join(map(chart_text, (leg.name, *leg.lines))) for leg in scene.legs
                ],
                "hovertemplate": "%{customdata}<extra></extra>",
                "color": "rgba(133, 147, 161, 0.35)",
            },
            textfont={"shadow": "none", "size": 11},
        )
    )
    rows = min(len(served), _MOST_FLOW_AREAS)
    return figure.update_layout(height=max(400, 16 * rows), margin={"l": 4, "r": 4, "t": 8, "b": 8})


def _titled(noun: str, currency: str) -> str:
    return chart_text(in_currency(noun, currency))


def lay_out(figure: go.Figure, x_title: str, y_title: str, height: int = 320) -> go.Figure:
    return figure.update_layout(
        height=height,
        margin={"l": 8, "r": 16, "t": 24, "b": 8},
        separators=decimal_mark() + group_mark(),
        xaxis={"title": x_title, **_AXIS},
        yaxis={"title": y_title, **_AXIS},
        legend={"orientation": "h", "y": 1.02, "yanchor": "bottom"},
        showlegend=True,
    )
