"""A plan's tables in an official's words. Cells and headers are plain text, never Markdown."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from planner.analysis.shortfalls import shortfall_reasons
from planner.dashboard.state.per_plan import per_plan
from planner.dashboard.widgets.plan_view import show_timeline
from planner.figures import palette
from planner.plan import Plan, tables
from planner.plan.cover import cover_table
from planner.plan.flows import Flows
from planner.text.formatting import decimal_mark, duration, unit_name, with_unit
from planner.text.language import language, tr, trc

_NOISE = 1e-9
_View = tuple[str, Callable[[Plan], Any]]


def show_table(frame: pd.DataFrame, labels: Mapping[str, str] | None = None, **options: Any) -> Any:
    frame, config = readable_table(frame, labels)
    return st.dataframe(frame, column_config=config, hide_index=True, placeholder="", **options)


def readable_table(
    frame: pd.DataFrame, labels: Mapping[str, str] | None = None
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Readable headers and numbers; a column whose name has "share" in it becomes a bar.

    `labels` are in the reader's language. A column that has none is headed by its name.
    """
    labels = _usual_labels() | dict(labels or {})
    frame, config = frame.copy(), dict[str, Any]()
    if "unit" in frame:
        frame["unit"] = frame["unit"].map({u: unit_name(1, u) for u in frame["unit"].unique()})
    for name in frame:
        label = labels.get(name, name)
        if not pd.api.types.is_numeric_dtype(frame[name]) or frame[name].dtype == bool:
            config[name] = st.column_config.Column(label)
        elif "share" in name and ": " not in name:
            frame[name] = _in_percent(frame[name])
            style = "%g%%"
            if decimal_mark() != ".":  # a format with the sign would keep the point
                label, style = with_unit(label, "%"), "localized"
            config[name] = st.column_config.ProgressColumn(
                label, format=style, min_value=0, max_value=100, width=125, color=palette.BLUE
            )
        else:
            frame[name] = _readable(frame[name])
            config[name] = st.column_config.NumberColumn(label, format="localized")
    return frame, config


def _usual_labels() -> dict[str, str]:
    return {
        "area": tr("Area"),
        "areas_served": tr("Areas served"),
        "center": tr("Center"),
        "centers": tr("Centers"),
        "change": trc("a column", "Change"),
        "cost": tr("Cost"),
        "count": tr("Vehicles"),
        "daily_use": tr("Daily use"),
        "days_after": tr("Days after"),
        "days_before": tr("Days before"),
        "days_of_cover": tr("Days of cover"),
        "delivered": tr("Gets"),
        "failure": tr("Failure"),
        "figure": tr("Figure"),
        "fleet": tr("Fleet"),
        "home": trc("a column", "Home"),
        "hours": tr("Hours"),
        "in_transit": tr("On the road"),
        "item": tr("Item"),
        "km": tr("Distance (km)"),
        "latest_arrival_hours": tr("Last arrival (hours)"),
        "left": trc("a column", "Left"),
        "loads": trc("a column", "Loads"),
        "loss": tr("Loss"),
        "need": tr("Needs"),
        "on_hand": tr("On hand"),
        "open": tr("Rented"),
        "own_vehicles": tr("Own vehicles"),
        "place": tr("Place"),
        "plan": tr("Plan"),
        "promise": tr("Promise"),
        "reason": tr("Why"),
        "rent": tr("Rent"),
        "rented": tr("Rented"),
        "reserve": tr("Reserve"),
        "round": tr("Round"),
        "sent": trc("a column", "Sent"),
        "share_met": tr("Share met"),
        "short": trc("a column", "Short"),
        "still_needed": tr("Still needed"),
        "stock": tr("Stock"),
        "stockout_hours": tr("Without stock (hours)"),
        "stop": trc("a column", "Stop"),
        "tour": tr("Tour"),
        "unit": tr("Unit"),
        "vehicle": tr("Vehicle type"),
        "vehicles": tr("Vehicles"),
        "volume_share": tr("Full by volume"),
        "weight_kg": tr("Weight (kg)"),
        "weight_share": tr("Full by weight"),
    }


def _in_percent(shares: pd.Series) -> pd.Series:
    """Only all reads 100%, and only nothing 0%."""
    tenths = (shares * 1000).round().mask(shares.between(0.999, 1 - _NOISE), 999)
    tiny = shares.between(_NOISE, 0.001)
    return (tenths / 10).mask(tiny, shares[tiny].map(lambda share: float(f"{100 * share:.1g}")))


def _readable(figures: pd.Series) -> pd.Series:
    """Decimals only where they matter. The grid shows three at most."""
    size = figures.abs()
    return (
        figures.round(0).where(size >= 100, figures.round(2).where(size >= 1, figures.round(3))) + 0
    )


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
        st.success(tr("Nobody: every area gets all that it needs."), icon=":material/check_circle:")
    else:
        show_table(shortfalls(plan), alt=tr("Who goes short"))
        if plan.scenario.network.is_tours:
            st.caption(
                tr("Hours, loads and space are those left on these tours. Others may differ.")
            )


def show_trips(plan: Plan) -> None:
    trips = plan.driving_tables["trips"].round({"km": 0, "hours": 1})
    trips = trips.sort_values(["reserve", "center", "area"]).fillna({"center": tr("(bypassed)")})
    route = ["reserve", *["center"] * bool(plan.open_centers), "area", "vehicle", "count"]
    loads = _item_labels(plan, "load")
    _show_driving(
        trips, [*route, *_fullness(plan), *loads, "km", "hours", "cost"], loads, tr("Trips")
    )


def show_tours(plan: Plan) -> None:
    tours = plan.driving_tables["tours"].round({"km": 0, "back_hours": 1})
    loads = _item_labels(plan, "load")
    columns = ["tour", "home", "areas_served", "loads", *_fullness(plan), "km", "back_hours"]
    labels = {"areas_served": tr("Areas"), "back_hours": tr("Back after (hours)")}
    _show_driving(tours, [*columns, "cost", *loads], labels | loads, tr("Tours"))
    st.caption(tr("How full a vehicle is at its fullest. The amounts are all that it loads."))


def show_stops(plan: Plan, clock: Callable[[float], str] | None = None) -> None:
    """`clock` tells the time at so many hours from the start."""
    stops = plan.driving_tables["stops"].round({"km": 0})
    tour = st.selectbox(
        tr("Tour"),
        plan.flows.convoy_names,
        None,
        placeholder=tr("All tours"),
        key="stops_of",
        width=280,
    )
    stops = stops if tour is None else stops[stops["tour"] == tour]
    is_last = stops["weight_share"].isna()
    stops = stops.assign(
        arrive_hours=stops["arrive_hours"].map(clock or duration).mask(stops["stop"] == 0),
        leave_hours=stops["leave_hours"].map(clock or duration).mask(is_last),
        **{name: stops[name].where(stops[name] > 0) for name in ("drop_kg", "pickup_kg")},
    )
    labels = {
        "arrive_hours": tr("Arrives") if clock else tr("Arrives after"),
        "leave_hours": tr("Leaves") if clock else tr("Leaves after"),
        "drop_kg": tr("Unloads (kg)"),
        "pickup_kg": tr("Loads (kg)"),
    }
    goods = {
        key: tr("Unloads {goods}", goods=label) for key, label in _item_labels(plan, "drop").items()
    }
    goods |= {
        key: tr("Loads {goods}", goods=label) for key, label in _item_labels(plan, "pickup").items()
    }
    columns = ["tour", "stop", "place", *labels, *_fullness(plan), "km", *goods]
    _show_driving(stops, columns, labels | goods, tr("Stops"))
    st.caption(
        tr("How full the vehicle is as it leaves each stop. The numbers are those on the map.")
    )


def show_details(plan: Plan, show_deliveries: Callable[[Plan], None]) -> None:
    """What is driven and the other tables, one tab each; only the open tab is built."""

    def table(name: str, build: Callable[[Flows], pd.DataFrame]) -> _View:
        return name, lambda plan: show_table(build(plan.flows), alt=name)

    network = plan.scenario.network
    views: list[_View] = (
        [(tr("Tours"), show_tours), (tr("Stops"), show_stops)]
        if plan.delivery == "tours"
        else [(tr("Trips"), show_trips), (tr("Timeline"), show_timeline)]
    )
    views.append((tr("Deliveries"), show_deliveries))
    if network.daily_use.any():
        views.append(table(tr("Days of cover"), cover_table))
    if network.centers:
        views.append(table(tr("Centers"), tables.centers_table))
    views.append(table(tr("Stock left"), tables.stock_left_table))
    views.append(table(tr("Vehicles left"), tables.fleet_left_table))
    key = f"plan_tables.{plan.delivery}.{language()}"  # the open tab is kept by its name
    tabs = st.tabs([name for name, _ in views], key=key, on_change="rerun")
    for tab, (_, show) in zip(tabs, views, strict=True):
        if tab.open:
            with tab:
                show(plan)


def _item_labels(plan: Plan, prefix: str) -> dict[str, str]:
    network = plan.scenario.network
    items = zip(network.items, network.units, strict=True)
    return {f"{prefix}: {item}": with_unit(item, unit) for item, unit in items}


def _fullness(plan: Plan) -> list[str]:
    has_volume = np.isfinite(plan.scenario.network.load_m3).any()
    return ["weight_share", "volume_share"] if has_volume else ["weight_share"]


def _show_driving(
    frame: pd.DataFrame, columns: list[str], labels: Mapping[str, str], name: str
) -> None:
    """An item that is not carried stays blank."""
    goods = [column for column in columns if ": " in column]
    frame[goods] = frame[goods].where(frame[goods] > 0)
    show_table(frame[columns], labels, alt=name)
