"""The what-if controls beside the Plan page's map. Each change starts a new solve."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from planner.analysis.assuming import alike
from planner.dashboard.state import current, session
from planner.dashboard.state.current import Question, describe
from planner.figures.axes import round_step
from planner.figures.scene import driven_legs
from planner.geography.roads.measured import roads_of, with_closures
from planner.plan import Plan
from planner.scenario import Scenario, ScenarioError, variants
from planner.scenario.closures import Closure
from planner.scenario.variants import Road
from planner.text.formatting import significant
from planner.text.markdown import bullets, plain

_STATUSES = {"optional": "Optional", "open": "Open", "closed": "Closed"}


def what_if_panel(asked: Question, base: Question, plan: Plan | None) -> None:
    """`plan` is the one on the map, whose roads can be closed."""
    st.header("What if…", anchor=False)
    _radius(asked.scenario, base.scenario)
    _fairness(asked.scenario)
    _budget(asked, base)
    if asked.scenario.network.centers:
        _center(asked.scenario)
    if variants.same_places(asked.scenario, base.scenario):
        _outages(asked.scenario, base.scenario, plan)
    _summary(asked, base)


def close_stretch(plan: Plan, lat: float, lon: float, is_route: bool) -> None:
    """Close the road that was clicked on this plan's map."""
    roads, scenario = roads_of(plan.scenario), current.question().scenario
    closure = roads and roads.closure_near(lat, lon, driven_legs(plan) if is_route else None)
    if closure:
        current.change(with_closures(scenario, [*scenario.stamps.closures, closure]))
    session.notify(f"Closed: {closure.name}." if closure else "No road was found there.")


def _control(
    name: str, value: Any, apply: Callable[[Any], None], takes: str = "value"
) -> dict[str, Any]:
    """A widget's key, callback and first value, which it `takes` under that argument's name.

    When the question moves under a widget, a new key replaces it. Setting its state instead is
    lost if the page redraws before the browser has built the widget.
    """
    shown = st.session_state.setdefault("what_if.shown", {})
    edition, first, held = shown.get(name, (0, value, value))
    edition += held != value
    key = f"what_if.{name}.{edition}"
    if key not in st.session_state:
        first = value
    shown[name] = edition, first, value

    def on_change() -> None:
        if shown[name][0] != edition:
            return  # a replaced widget, reported late by a slow browser
        shown[name] = edition, first, st.session_state[key]
        try:
            apply(st.session_state[key])
        except ScenarioError as error:
            st.toast(plain(error), icon=":material/block:", duration="long")

    # A number field can be emptied only if it began empty, so it keeps the value it began with.
    return {"key": key, "on_change": on_change, takes: first if name == "budget" else value}


def _set(**settings: float | None) -> None:
    current.change(current.question().scenario.replace(**settings))


def _radius(scenario: Scenario, base: Scenario) -> None:
    def apply(km: float) -> None:
        _set(coverage_radius_km=km if math.isfinite(km) else None)

    radius = float(scenario.network.radius_km)
    st.select_slider(
        "Coverage radius",
        sorted({*_radius_steps(base), float(base.network.radius_km), radius, math.inf}),
        format_func=lambda km: f"{significant(km)} km" if math.isfinite(km) else "No limit",
        help="The longest route from a reserve, through any center, to an area. "
        "A tour of several stops may be longer.",
        **_control("radius", radius, apply),
    )


def _radius_steps(scenario: Scenario) -> list[float]:
    """Round lengths up to that at which every reserve reaches every area."""
    network = scenario.network
    lengths = np.append(network.shortest_route_km, 1.2 * network.radius_km)
    longest = 1.1 * lengths[np.isfinite(lengths)].max(initial=1.0)
    step = round_step(longest / 60)
    return [round(step * turn, 6) for turn in range(1, math.ceil(longest / step) + 1)]


def _fairness(scenario: Scenario) -> None:
    st.slider(
        "Fair share guaranteed",
        0,
        100,
        step=5,
        format="%d%%",
        help="An area's fair share is its need, cut back evenly when stock is short. "
        "Every area gets this part of it before loss is counted, "
        "as far as stock, vehicles and roads allow.",
        **_control(
            "fairness",
            round(100 * scenario.network.fairness),
            lambda part: _set(fairness=part / 100),
        ),
    )


def _budget(asked: Question, base: Question) -> None:
    st.number_input(
        _in_currency("Budget", asked.scenario),
        min_value=0.0,
        step=round_step(max(asked.scenario.network.rent.max(initial=0) / 10, 1)),
        format="%.0f",
        placeholder="No limit",
        help="The most to spend on rent, hire and transport. The plan then loses the least it can.",
        **_control("budget", asked.budget, current.set_budget),
    )
    with st.container(key="lift_budget"):
        if asked.budget not in (None, base.budget):
            st.button("Lift the budget", type="tertiary", on_click=current.set_budget, args=(None,))


def _center(scenario: Scenario) -> None:
    network = scenario.network
    name = st.selectbox("Distribution center", network.centers, key="what_if.center")
    row = scenario.capacity.iloc[network.centers.index(name)]

    def setter(column: str) -> Callable[[Any], None]:
        return lambda value: current.change(
            variants.with_center(current.question().scenario, name, column, value)
        )

    st.segmented_control(
        "Status",
        _STATUSES,
        format_func=_STATUSES.__getitem__,
        required=True,
        width="stretch",
        label_visibility="collapsed",
        **_control(f"status.{name}", row["status"], setter("status"), "default"),
    )
    st.number_input(
        _in_currency("Its rent", scenario),
        min_value=0.0,
        step=round_step(max(np.median(network.rent) / 20, 1)),
        format="%.0f" if float(row["rent"]).is_integer() else "%.2f",
        **_control(f"rent.{name}", float(row["rent"]), setter("rent")),
    )


def _outages(scenario: Scenario, base: Scenario, plan: Plan | None) -> None:
    def changer(vary: Callable[[Scenario, Scenario, Any], Scenario]) -> Callable[[Any], None]:
        return lambda chosen: current.change(vary(current.question().scenario, base, chosen))

    def close_roads(scenario: Scenario, base: Scenario, chosen: list[Road | Closure]) -> Scenario:
        pairs = [road for road in chosen if not isinstance(road, Closure)]
        variant = variants.with_roads_closed(scenario, base, pairs)
        if roads_of(variant) is None:
            return variant
        stretches = (road for road in chosen if isinstance(road, Closure))
        return with_closures(variant, [*base.stamps.closures, *stretches])

    pairs, stretches = (
        variants.roads_closed(scenario, base),
        variants.stretches_closed(scenario, base),
    )
    st.multiselect(
        "Close a road",
        [*stretches, *sorted({*pairs, *(_roads_used(plan) if plan else [])})],
        format_func=lambda road: road.label if isinstance(road, Closure) else " – ".join(road),
        placeholder="Click it on the map" if roads_of(scenario) else "A road in this plan",
        select_all=False,
        **_control("roads", [*pairs, *stretches], changer(close_roads), "default"),
    )
    st.multiselect(
        "Take out a reserve",
        variants.working_reserves(base),
        placeholder="Its stock and vehicles",
        select_all=False,
        **_control(
            "reserves",
            variants.reserves_out(scenario, base),
            changer(variants.with_reserves_out),
            "default",
        ),
    )


def _summary(asked: Question, base: Question) -> None:
    active = asked is not base
    with st.container(horizontal=True):
        st.button("Reset", icon=":material/undo:", on_click=current.reset, disabled=not active)
        st.button(
            "Keep in tables",
            help="Write these changes into the scenario. The Scenario page can undo it.",
            on_click=current.keep_in_tables,
            disabled=alike(asked.scenario, session.tables_as_scenario() or asked.scenario),
        )
    if active:
        st.caption(bullets(describe(asked, base), most=8))


def _in_currency(label: str, scenario: Scenario) -> str:
    return plain(f"{label} ({scenario.currency})" if scenario.currency else label)


def _roads_used(plan: Plan) -> list[Road]:
    names = plan.scenario.network.places
    roads: dict[frozenset[str], Road] = {}
    for start, end in driven_legs(plan):
        # A road closes both ways, so the way back is no second choice.
        roads.setdefault(frozenset((names[start], names[end])), (names[start], names[end]))
    return [(start, end) for start, end in roads.values() if start != end]
