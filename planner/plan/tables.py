"""A plan as DataFrames. Column names are part of the export formats."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from planner.plan.plan import Plan


def summary_table(plan: Plan) -> pd.DataFrame:
    network, flows = plan.scenario.network, plan.flows
    figures = {
        "scenario": plan.scenario.name,
        "currency": plan.scenario.currency,
        "status": plan.status,
        "loss": plan.loss,
        "loss_from_waiting": float(flows.waiting_loss.sum()),
        "loss_from_going_without": float(flows.unmet_loss.sum()),
        "loss_bound": plan.loss_bound,
        "worst_loss": network.worst_loss,
        "cost": plan.cost,
        "rent": plan.rent,
        "transport_cost": float(flows.transport_cost.sum()),
        "cost_bound": plan.cost_bound,
        "centers_used": len(plan.open_centers),
        "vehicles_used": int(flows.count.sum()),
        "delivered_kg": float(flows.weight_kg.sum()),
        "latest_arrival_hours": plan.latest_arrival_hours,
        "estimated_legs": network.legs.estimated_count,
    }
    return pd.DataFrame(list(figures.items()), columns=["figure", "value"], dtype=object)


def items_table(plan: Plan) -> pd.DataFrame:
    network = plan.scenario.network
    need, unmet = network.need.sum(axis=0), plan.flows.unmet.sum(axis=0)
    return pd.DataFrame(
        {
            "item": network.items,
            "unit": network.units,
            "stock": network.stock.sum(axis=0),
            "need": need,
            "delivered": plan.flows.delivered.sum(axis=0),
            "still_needed": unmet,
            "share_met": _share_met(unmet, need),
        }
    )


def centers_table(plan: Plan) -> pd.DataFrame:
    network, flows = plan.scenario.network, plan.flows
    served = np.zeros(network.legs.km("center", "area").shape, dtype=bool)
    served[flows.center, flows.area] = True
    return pd.DataFrame(
        {
            "center": network.centers,
            "open": [name in plan.open_centers for name in network.centers],
            "rent": network.rent,
            "vehicles": flows.vehicles_through.sum(axis=1).astype(int),
            "weight_kg": flows.items_through @ network.kg_per_unit,
            "areas_served": served.sum(axis=1),
        }
    )


def trips_table(plan: Plan) -> pd.DataFrame:
    """One row a trip, with a column `load: ITEM` for each item."""
    flows = plan.flows
    route = ("reserve", "center", "area", "vehicle")
    return pd.DataFrame(
        {field: pd.array([getattr(trip, field) for trip in plan.trips], "str") for field in route}
        | {
            "count": flows.count.astype(int),
            "km": flows.km,
            "hours": flows.hours,
            "weight_kg": flows.weight_kg,
            "cost": flows.transport_cost,
        }
        | {f"load: {item}": flows.load[:, at] for at, item in enumerate(flows.network.items)}
    )


def deliveries_table(plan: Plan) -> pd.DataFrame:
    """One row for each item that an area needs."""
    network, flows = plan.scenario.network, plan.flows
    area, item = needed = np.nonzero(network.need)
    latest = np.full(network.need.shape, np.nan)
    np.fmax.at(latest, flows.area, np.where(flows.load > 0, flows.hours[:, None], np.nan))
    return pd.DataFrame(
        {
            "area": _pick(network.areas, area),
            "item": _pick(network.items, item),
            "unit": _pick(network.units, item),
            "need": network.need[needed],
            "delivered": flows.delivered[needed],
            "still_needed": flows.unmet[needed],
            "share_met": _share_met(flows.unmet, network.need)[needed],
            "guarantee": network.guarantee[needed],
            "below_guarantee": flows.below_guarantee[needed],
            "latest_arrival_hours": latest[needed],
            "loss": (flows.waiting_loss + flows.unmet_loss)[needed],
        }
    )


def areas_table(plan: Plan) -> pd.DataFrame:
    """One row an area, with all items added up by weight."""
    network, flows = plan.scenario.network, plan.flows
    need_kg, unmet_kg = network.need @ network.kg_per_unit, flows.unmet @ network.kg_per_unit
    return pd.DataFrame(
        {
            "area": network.areas,
            "need_kg": need_kg,
            "delivered_kg": flows.delivered @ network.kg_per_unit,
            "share_met": _share_met(unmet_kg, need_kg),
            "loss": (flows.waiting_loss + flows.unmet_loss).sum(axis=1),
        }
    )


def stock_left_table(plan: Plan) -> pd.DataFrame:
    network = plan.scenario.network
    reserve, item = held = np.nonzero(network.stock)
    stock, sent = network.stock[held], plan.flows.stock_used[held]
    return pd.DataFrame(
        {
            "reserve": _pick(network.reserves, reserve),
            "item": _pick(network.items, item),
            "unit": _pick(network.units, item),
            "stock": stock,
            "sent": sent,
            "left": np.where(stock - sent > 1e-9 * stock, stock - sent, 0.0),
        }
    )


def fleet_left_table(plan: Plan) -> pd.DataFrame:
    network = plan.scenario.network
    reserve, vehicle = held = np.nonzero(network.fleet)
    fleet, sent = network.fleet[held].astype(int), plan.flows.fleet_used[held].astype(int)
    return pd.DataFrame(
        {
            "reserve": _pick(network.reserves, reserve),
            "vehicle": _pick(network.vehicles, vehicle),
            "fleet": fleet,
            "sent": sent,
            "left": fleet - sent,
        }
    )


def _pick(names: tuple[str, ...], chosen: np.ndarray) -> pd.Series:
    return pd.Series([names[position] for position in chosen], dtype="str")


def _share_met(unmet: np.ndarray, need: np.ndarray) -> np.ndarray:
    return 1 - unmet / np.where(need > 0, need, 1)


BUILDERS: dict[str, Callable[[Plan], pd.DataFrame]] = {
    "summary": summary_table,
    "items": items_table,
    "centers": centers_table,
    "areas": areas_table,
    "trips": trips_table,
    "deliveries": deliveries_table,
    "stock_left": stock_left_table,
    "fleet_left": fleet_left_table,
}
