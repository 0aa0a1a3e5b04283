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
from planner.dashboard.widgets.number_field import number_field
from planner.figures.axes import round_step
from planner.figures.scene import driven_legs
from planner.geography.roads.measured import roads_of, with_closures
from planner.plan import Plan
from planner.scenario import Scenario, ScenarioError, variants
from planner.scenario.closures import Closure
from planner.scenario.variants import Road
from planner.text.formatting import percent_format, significant, with_unit
from planner.text.language import language, tr, trc
from planner.text.markdown import bullets, plain


def what_if_panel(asked: Question, base: Question, plan: Plan | None) -> None:
    """`plan` is the one on the map, whose roads can be closed."""
    st.header(tr("What if…"), anchor=False)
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
    session.notify(
        tr("Closed: {road}.", road=closure.label) if closure else tr("No road was found there.")
    )


def _binding(
    name: str, value: Any, apply: Callable[[Any], None]
) -> tuple[str, Callable[[Any], None]]:
    """A widget's key, and what to call with its new value.

    When the question moves under a widget, a new key replaces it. Setting its state instead is
    lost if the page redraws before the browser has built the widget.
    """
    shown = st.session_state.setdefault("what_if.shown", {})
    edition, held = shown.get(name, (0, value))
    edition += held != value
    shown[name] = edition, value

    def take(chosen: Any) -> None:
        if shown[name][0] != edition:
            return  # a replaced widget, reported late by a slow browser
        shown[name] = edition, chosen
        try:
            apply(chosen)
        except ScenarioError as error:
            st.toast(plain(error), icon=":material/block:", duration="long")

    return f"what_if.{name}.{edition}", take


def _control(
    name: str, value: Any, apply: Callable[[Any], None], takes: str = "value"
) -> dict[str, Any]:
    """A widget's key, callback and first value, which it `takes` under that argument's name."""
    key, take = _binding(name, value, apply)
    key += f".{language()}"  # the browser reports a choice by its words
    return {"key": key, "on_change": lambda: take(st.session_state[key]), takes: value}


def _money_field(
    label: str, name: str, value: float | None, apply: Callable[[Any], None], **options: Any
) -> None:
    key, take = _binding(name, value, apply)
    number_field(plain(label), value and round(value, 2), key=key, on_change=take, **options)


def _set(**settings: float | None) -> None:
    current.change(current.question().scenario.replace(**settings))


def _radius(scenario: Scenario, base: Scenario) -> None:
    def apply(km: float) -> None:
        _set(coverage_radius_km=km if math.isfinite(km) else None)

    radius = float(scenario.network.radius_km)
    lengths = sorted({*_radius_steps(base), float(base.network.radius_km), radius} - {math.inf})
    stops = {km: tr("{km} km", km=significant(km)) for km in lengths} | {math.inf: tr("No limit")}
    st.select_slider(
        tr("Coverage radius"),
        list(stops),
        format_func=stops.__getitem__,
        help=tr(
            "The longest route from a reserve, through any center, to an area. "
            "A tour of several stops may be longer."
        ),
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
        tr("Fair share guaranteed"),
        0,
        100,
        step=5,
        format=percent_format(),
        help=tr(
            "An area's fair share is its need, cut back evenly when stock is short. "
            "Every area gets this part of it before loss is counted, "
            "as far as stock, vehicles and roads allow."
        ),
        **_control(
            "fairness",
            round(100 * scenario.network.fairness),
            lambda part: _set(fairness=part / 100),
        ),
    )


def _budget(asked: Question, base: Question) -> None:
    _money_field(
        with_unit(tr("Budget"), asked.scenario.currency),
        "budget",
        asked.budget,
        current.set_budget,
        placeholder=tr("No limit"),
        help=tr(
            "The most to spend on rent, hire and transport. The plan then loses the least it can."
        ),
    )
    with st.container(key="lift_budget"):
        if asked.budget not in (None, base.budget):
            st.button(
                tr("Lift the budget"), type="tertiary", on_click=current.set_budget, args=(None,)
            )


def _center(scenario: Scenario) -> None:
    network = scenario.network
    name = st.selectbox(tr("Distribution center"), network.centers, key="what_if.center")
    row = scenario.capacity.iloc[network.centers.index(name)]

    def setter(column: str) -> Callable[[Any], None]:
        return lambda value: current.change(
            variants.with_center(current.question().scenario, name, column, value)
        )

    def set_rent(rent: float | None) -> None:
        if rent is not None:  # an emptied field gets its figure back
            setter("rent")(rent)

    statuses = {
        "optional": trc("a center's status", "Optional"),
        "open": trc("a center's status", "Open"),
        "closed": trc("a center's status", "Closed"),
    }
    st.segmented_control(
        tr("Status"),
        statuses,
        format_func=statuses.__getitem__,
        required=True,
        width="stretch",
        label_visibility="collapsed",
        **_control(f"status.{name}", row["status"], setter("status"), "default"),
    )
    label = with_unit(tr("Its rent"), scenario.currency)
    _money_field(label, f"rent.{name}", float(row["rent"]), set_rent)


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
        tr("Close a road"),
        [*stretches, *sorted({*pairs, *(_roads_used(plan) if plan else [])})],
        format_func=lambda road: road.label if isinstance(road, Closure) else " – ".join(road),
        placeholder=tr("Click it on the map") if roads_of(scenario) else tr("A road in this plan"),
        select_all=False,
        **_control("roads", [*pairs, *stretches], changer(close_roads), "default"),
    )
    st.multiselect(
        tr("Take out a reserve"),
        variants.working_reserves(base),
        placeholder=tr("Its stock and vehicles"),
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
        st.button(tr("Reset"), icon=":material/undo:", on_click=current.reset, disabled=not active)
        st.button(
            tr("Keep in tables"),
            help=tr("Write these changes into the scenario. The Scenario page can undo it."),
            on_click=current.keep_in_tables,
            disabled=alike(asked.scenario, session.tables_as_scenario() or asked.scenario),
        )
    if active:
        st.caption(bullets(describe(asked, base), most=8))


def _roads_used(plan: Plan) -> list[Road]:
    names = plan.scenario.network.places
    roads: dict[frozenset[str], Road] = {}
    for start, end in driven_legs(plan):
        # A road closes both ways, so the way back is no second choice.
        roads.setdefault(frozenset((names[start], names[end])), (names[start], names[end]))
    return [(start, end) for start, end in roads.values() if start != end]
