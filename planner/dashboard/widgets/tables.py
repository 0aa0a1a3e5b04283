"""A plan's tables in an official's words. Cells and headers are plain text, never Markdown."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from planner.analysis.shortfalls import shortfall_reasons
from planner.dashboard.state.per_plan import per_plan
from planner.figures import palette
from planner.plan import Plan, tables
from planner.plan.driving_tables import trips_table

_LABELS = {
    "need": "Needs",
    "delivered": "Gets",
    "reason": "Why",
    "count": "Vehicles",
    "vehicle": "Vehicle type",
    "km": "Distance (km)",
    "weight_kg": "Weight (kg)",
    "open": "Rented",
}


def show_table(frame: pd.DataFrame, labels: Mapping[str, str] | None = None, **options: Any) -> Any:
    """Readable headers and numbers; a column whose name has "share" in it becomes a bar."""
    labels = _LABELS | dict(labels or {})
    frame, config = frame.copy(), dict[str, Any]()
    for name in frame:
        label = labels.get(name) or name.replace("_", " ").capitalize()
        if not pd.api.types.is_numeric_dtype(frame[name]) or frame[name].dtype == bool:
            config[name] = st.column_config.Column(label)
        elif "share" in name and not name.startswith("load: "):
            # Rounded down, so that only a need met in full reads 100%.
            frame[name] = (frame[name] * 1000 + 1e-7) // 1 / 10
            config[name] = st.column_config.ProgressColumn(
                label, format="%.1f%%", min_value=0, max_value=100, width=125, color=palette.BLUE
            )
        else:
            large = frame[name].abs() >= 100
            frame[name] = frame[name].round(0).where(large, frame[name].round(2)) + 0
            config[name] = st.column_config.NumberColumn(label, format="localized")
    return st.dataframe(frame, column_config=config, hide_index=True, placeholder="", **options)


@per_plan
def shortfalls(plan: Plan) -> pd.DataFrame:
    """Who goes short of what and why, the worst served first."""
    short = tables.deliveries_table(plan.flows).query("still_needed > 0")
    reasons = shortfall_reasons(plan)[["area", "item", "reason"]]
    short = short.merge(reasons, how="left", on=["area", "item"])
    short = short.sort_values(["share_met", "loss"], ascending=[True, False])
    return short[["area", "item", "share_met", "still_needed", "unit", "reason"]]


def show_shortfalls(plan: Plan) -> None:
    if shortfalls(plan).empty:
        st.success("Nobody: every area gets all that it needs.", icon=":material/check_circle:")
    else:
        show_table(shortfalls(plan), alt="Who goes short")


def show_trips(plan: Plan) -> None:
    network = plan.scenario.network
    loads = {
        f"load: {item}": f"{item} ({unit})"
        for item, unit in zip(network.items, network.units, strict=True)
    }
    trips = trips_table(network, plan.trips)
    trips[list(loads)] = trips[list(loads)].where(trips[list(loads)] > 0)
    trips = trips.round({"km": 0, "hours": 1})
    order = ["reserve", "center", "area", "vehicle", "count", *loads, "km", "hours", "cost"]
    show_table(trips[order].sort_values(order[:3]), loads, alt="Trips")


def show_details(plan: Plan) -> None:
    """The trips and the other tables, one tab each; only the open tab is built."""
    builders = {
        "Deliveries": lambda: tables.deliveries_table(plan.flows)[
            ["area", "item", "unit", "need", "delivered", "share_met", "latest_arrival_hours"]
        ],
        "Centers": lambda: tables.centers_table(plan.flows),
        "Stock left": lambda: tables.stock_left_table(plan.flows),
        "Vehicles left": lambda: tables.fleet_left_table(plan.flows),
    }
    trips, *others = st.tabs(["Trips", *builders], key="plan_tables", on_change="rerun")
    if trips.open:
        with trips:
            show_trips(plan)
    for tab, (name, build) in zip(others, builders.items(), strict=True):
        if tab.open:
            with tab:
                show_table(build(), {"latest_arrival_hours": "Last arrival (hours)"}, alt=name)
