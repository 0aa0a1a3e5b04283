"""A plan on a page: its decision, key figures, need met and map."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit_folium import st_folium

from planner.dashboard.state.per_plan import per_plan
from planner.dashboard.static import STATIC
from planner.dashboard.widgets.scripts import run_script
from planner.figures.basemap import View
from planner.figures.captions import part_of
from planner.figures.charts import flow_diagram
from planner.figures.maps import base_map, scene_json, scene_layer
from planner.figures.scene import places_without_coordinates, plan_scene
from planner.figures.share_charts import MOST_AREAS, cover_chart
from planner.figures.timeline import MOST_ROWS, timeline_chart
from planner.geography.roads.network import RoadNetwork
from planner.plan import Plan
from planner.plan.tables import items_table
from planner.plan.wording import action, areas_without, lacks
from planner.text.formatting import (
    amount,
    duration,
    listed,
    number,
    percent,
    rounded,
    with_unit,
)
from planner.text.language import marked, sentences, tr, trn
from planner.text.markdown import plain

LOSS_HELP = marked(
    "The harm of waiting and of going without, put in money. Less is better. "
    "The plan keeps it least first, and only then saves cost."
)
_STYLES = STATIC / "plan_view.css"
_NO_CHANGE = 5e-6


def add_styles() -> None:
    st.html(_STYLES)


def picture() -> tuple[Any, Any]:
    """Places for the figures and, beside them, a map that ends where the window does."""
    run_script(STATIC / "fit_map.js")
    with st.container(key="plan_picture"):
        return st.container(gap="xsmall", key="plan_figures"), st.container(gap="xsmall")


def show_decision(plan: Plan) -> None:
    without = f' <span class="lacks">{escape(words)}</span>' if (words := lacks(plan)) else ""
    st.html(f'<p class="plan-decision" role="status">{escape(action(plan))}{without}</p>')


def show_key_figures(plan: Plan, baseline: Plan | None = None) -> None:
    """With `baseline`, each figure also shows its difference from it."""
    network, currency = plan.scenario.network, plan.scenario.currency
    figures: list[tuple[str, Callable[[Plan], float], Callable[[float], str], str | None]] = [
        (with_unit(tr("Loss"), currency), lambda p: p.loss, rounded, tr(LOSS_HELP)),
        (with_unit(tr("Cost"), currency), lambda p: p.cost, rounded, None),
        (tr("Latest arrival"), lambda p: p.latest_arrival_hours, duration, None),
    ]
    if network.centers:
        figures.append((tr("Centers used"), lambda p: len(p.open_centers), amount, None))
    if network.is_tours or not network.centers:
        figures.append((tr("Vehicles"), lambda p: p.flows.vehicle_count, number, None))
    with st.container(horizontal=True, key="key_figures"):
        for label, measure, word, tip in figures:
            value, delta, changed = measure(plan), None, False
            if baseline is not None:
                difference = value - measure(baseline)
                changed = abs(difference) > _NO_CHANGE * max(value, measure(baseline))
                changed &= word(abs(difference)) != word(0)
                delta = f"{'+' if difference > 0 else '-'}{word(abs(difference))}"
                delta = delta if changed else tr("no change")
            shown = word(value)
            if word is amount:
                shown = tr("{used} of {centers}", used=shown, centers=number(len(network.centers)))
            judged = changed and word is rounded
            st.metric(
                plain(label),
                shown,
                delta,
                delta_color=("orange" if difference > 0 else "blue") if judged else "off",
                delta_arrow="auto" if changed else "off",
                help=tip,
            )


def show_need_met(plan: Plan, baseline: Plan | None = None) -> None:
    before = {} if baseline is None else items_table(baseline.flows).set_index("item")["share_met"]
    without, bars = areas_without(plan), []
    for row in items_table(plan.flows).query("need > 0").itertuples():
        share, was = percent(row.share_met), percent(before.get(row.item, row.share_met))
        earlier = tr("was {share}", share=was)
        change = "" if was == share else f'<span class="was">{earlier}</span>'
        detail = tr(
            "{item}: {amounts}", item=row.item, amounts=part_of(row.delivered, row.need, row.unit)
        )
        lacking = trn(
            "None in {count} area", "None in {count} areas", len(without.get(row.item, ()))
        )
        none = f'<div class="lacks">{lacking}</div>' if row.item in without else ""
        met = tr("{share} met", share=f"<b>{share}</b>")
        bars.append(
            f'<div title="{escape(detail)}"><div class="words">'
            f'<span class="item">{escape(row.item)}</span>'
            f'<span class="share">{met}</span></div>'
            f'<div class="words"><div class="bar"><div style="width:{row.share_met:.1%}"></div>'
            f"</div>{change}</div>{none}</div>"
        )
    st.html(f'<div class="need-met">{"".join(bars)}</div>')


def show_map(
    plan: Plan,
    key: str,
    height: int | None = None,
    on_close: Callable[[float, float, bool], None] | None = None,
) -> None:
    """The map, or the flow diagram. A new plan for the same places keeps the reader's view.

    `on_close` gets the point at which the reader closes a road, and whether it is on a route.
    """

    def heard() -> None:
        said = st.session_state.get(key) or {}
        if on_close and "close" in said and said["at"] != st.session_state.get(f"{key}.heard"):
            st.session_state[f"{key}.heard"] = said["at"]
            on_close(float(said["close"][0]), float(said["close"][1]), bool(said["is_route"]))

    missing = places_without_coordinates(plan.scenario)
    if not missing:
        view, roads, data = (_drawing_to_close if on_close else _drawing)(plan)
        st_folium(
            base_map(view, roads),
            key=key,
            height=height or (680 if view.is_tall else 540),
            use_container_width=True,
            feature_group_to_add=scene_layer(data),
            returned_objects=[],
            on_change=heard if on_close else None,
        )
        return
    if plan.flows.delivers_anything:
        show_chart(flow_diagram(plan), f"{key}.flows", alt=tr("Flows from reserves to areas"))
    drawn = (
        tr("From reserves through centers to areas, by weight.")
        if plan.open_centers
        else tr("From reserves to areas, by weight.")
    )
    wanted = tr("A map needs coordinates for {places}.", places=listed(missing))
    st.caption(plain(sentences(drawn, wanted)))


def show_timeline(plan: Plan) -> None:
    show_chart(_timeline(plan), "timeline", alt=tr("What each vehicle does, hour by hour"))
    if (rows := len(plan.tours or plan.trips)) > MOST_ROWS:
        st.caption(
            tr(
                "The first {shown} of {total}. The tables have them all.",
                shown=MOST_ROWS,
                total=number(rows),
            )
        )


def show_cover(plan: Plan) -> None:
    show_chart(_cover(plan), "cover", alt=tr("Days of cover before and after the plan"))
    network = plan.scenario.network
    areas = int(network.daily_use.any(axis=1).sum())
    counts = tr("Before counts what is on hand and on the road.")
    least = tr("Each area is shown by the item that lasts least.")
    first = tr(
        "These {shown} of {total} areas run out first.", shown=MOST_AREAS, total=number(areas)
    )
    st.caption(sentences(counts, least * (len(network.items) > 1), first * (areas > MOST_AREAS)))


def show_chart(figure: go.Figure, key: str, **options: Any) -> Any:
    return st.plotly_chart(figure, key=key, config={"displayModeBar": False}, **options)


_timeline, _cover = per_plan(timeline_chart), per_plan(cover_chart)


def _draw(plan: Plan, *, can_close: bool) -> tuple[View, RoadNetwork | None, str]:
    scene = plan_scene(plan)
    return scene.view, scene.roads, scene_json(scene, can_close=can_close)


_drawing = per_plan(partial(_draw, can_close=False))
_drawing_to_close = per_plan(partial(_draw, can_close=True))
