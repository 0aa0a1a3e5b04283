"""What differs between two plans: who gains, who loses, and which routes change.

Places go by name, so the plans may come from different tables.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.plan import Plan, tables
from planner.plan.flows import Flows
from planner.plan.wording import areas_without
from planner.scenario.legs import NO_CENTER
from planner.text.formatting import listed, number
from planner.text.language import tr, trn

_ROUTE = ["reserve", "center", "area"]
# Below this, a change in the share met is the solver's rounding.
_NOTICEABLE = 5e-5
NOTICEABLE_HOURS = 1 / 60


def area_changes(before: Plan, after: Plan) -> pd.DataFrame:
    """The areas in need in both plans whose share met changes, the greatest gain first."""
    old, new = (tables.areas_table(plan.flows).query("need_kg > 0") for plan in (before, after))
    both = old.merge(new, on="area", suffixes=("_before", "_after"))
    both["change"] = both["share_met_after"] - both["share_met_before"]
    both["change_kg"] = both["delivered_kg_after"] - both["delivered_kg_before"]
    both["change_loss"] = both["loss_after"] - both["loss_before"]
    columns = ["area", "share_met_before", "share_met_after", "change", "change_kg", "change_loss"]
    changed = both.loc[both["change"].abs() > _NOTICEABLE, columns]
    return changed.sort_values("change", ascending=False, kind="stable", ignore_index=True)


def newly_lacking(before: Plan, after: Plan) -> dict[str, list[str]]:
    """By item, the areas that got some of it and now get none. By weight that may hardly show."""
    network = before.scenario.network
    served = np.argwhere((network.need > 0) & ~before.flows.lacking)
    had = {(network.areas[area], network.items[item]) for area, item in served}
    return {
        item: names
        for item, areas in areas_without(after).items()
        if (names := [area for area in areas if (area, item) in had])
    }


def route_changes(before: Plan, after: Plan) -> pd.DataFrame:
    """The routes of goods whose weight changes, the greatest change first.

    A route is a reserve, a center and an area, whatever way the vehicles drive.
    """
    old, new = (_weight_by_route(plan.flows) for plan in (before, after))
    both = old.merge(new, how="outer", on=_ROUTE, suffixes=("_before", "_after")).fillna(0.0)
    was, now = both["weight_kg_before"], both["weight_kg_after"]
    change = pd.Series("More", both.index).mask(now < was, "Less")
    both.insert(0, "change", change.mask(was == 0, "New").mask(now == 0, "Dropped"))
    size = (now - was).abs()
    order = size[size > _NOTICEABLE * (now + was)].sort_values(ascending=False, kind="stable")
    return both.loc[order.index].reset_index(drop=True)


def arrival_changes(before: Plan, after: Plan) -> pd.DataFrame:
    """The areas served in both plans that are reached by another way or at another hour.

    `change_hours` is of the last arrival, and the greatest change comes first.
    """
    old, new = (_arrivals(plan.flows) for plan in (before, after))
    both = old.merge(new, on="area", suffixes=("_before", "_after"))
    both["change_hours"] = both["hours_after"] - both["hours_before"]
    changed = both["way_before"] != both["way_after"]
    changed |= both["change_hours"].abs() >= NOTICEABLE_HOURS
    return both[changed].sort_values(
        "change_hours", key=abs, ascending=False, kind="stable", ignore_index=True
    )


def driving(plan: Plan) -> str:
    """What the vehicles do, to follow the plan's name."""
    flows = plan.flows
    if not flows.delivers_anything:
        # Translators: follows the name of a plan, as do "has ... direct trips" and "has ... tours"
        return tr("sends nothing")
    km = number(flows.convoy_km @ flows.convoys.count)
    if not flows.network.is_tours:
        return trn(
            "has {count} direct trip: {km} km, without the way home",
            "has {count} direct trips: {km} km, without the way home",
            flows.vehicle_count,
            km=km,
        )
    stops = [stop for tour in plan.tours for stop in tour.stops]
    loads = sum(bool(stop.pickup) for stop in stops)
    calls = sum(stop.kind == "area" for stop in stops)
    return trn(
        "has {count} tour with {loads} and {stops}: {km} km, out and home",
        "has {count} tours with {loads} and {stops}: {km} km, out and home",
        len(plan.tours),
        loads=trn("{count} load", "{count} loads", loads),
        stops=trn("{count} delivery stop", "{count} delivery stops", calls),
        km=km,
    )


def _arrivals(flows: Flows) -> pd.DataFrame:
    """For each area served, the last legs by which its goods come, and when the last arrive."""
    network, ways = flows.network, dict[int, set[str]]()
    for area, leg in zip(flows.deliveries.area, flows.leg_to_area, strict=True):
        origin = network.places[flows.legs.origin[leg]]
        vehicle = network.vehicles[flows.leg_vehicle[leg]]
        way = tr("{vehicle} from {place}", vehicle=vehicle, place=origin)
        ways.setdefault(area, set()).add(way)
    rows = [
        (network.areas[area], listed(sorted(ways[area])), np.nanmax(flows.latest_arrival[area]))
        for area in sorted(ways)
    ]
    table = pd.DataFrame(rows, columns=["area", "way", "hours"])
    return table.astype({"area": "str", "way": "str", "hours": float})


def _weight_by_route(flows: Flows) -> pd.DataFrame:
    """The center is blank for goods that pass none."""
    network, deliveries = flows.network, flows.deliveries
    routes = {
        "reserve": [network.reserves[at] for at in deliveries.reserve],
        "center": ["" if at == NO_CENTER else network.centers[at] for at in deliveries.center],
        "area": [network.areas[at] for at in deliveries.area],
    }
    table = pd.DataFrame(routes, dtype="str").assign(weight_kg=flows.delivery_kg)
    return table.groupby(_ROUTE, as_index=False)["weight_kg"].sum()
