"""A plan's flows as DataFrames. Column names are part of the export formats."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.plan.flows import Flows
from planner.scenario import Scenario


def summary_table(
    flows: Flows, scenario: Scenario, *, status: str, loss_bound: float, cost_bound: float
) -> pd.DataFrame:
    network = flows.network
    figures = {
        "scenario": scenario.name,
        "currency": scenario.currency,
        "delivery": scenario.settings["delivery"],
        "status": status,
        "loss": flows.loss,
        "loss_from_waiting": float(flows.waiting_loss.sum()),
        "loss_from_going_without": float(flows.unmet_loss.sum()),
        "loss_bound": loss_bound,
        "worst_loss": network.worst_loss,
        "cost": flows.cost,
        "rent": flows.rent,
        "hire": flows.hire,
        "transport_cost": flows.transport_cost,
        "cost_bound": cost_bound,
        "centers_used": len(flows.open_centers),
        "vehicles_used": flows.vehicle_count,
        "driven_km": float(flows.convoy_km @ flows.convoys.count),
        "delivered_kg": float(flows.delivery_kg.sum()),
        "delivered_m3": float(flows.delivery_m3.sum()),
        "latest_arrival_hours": flows.latest_arrival_hours,
        "estimated_legs": flows.estimated_legs,
    }
    return pd.DataFrame(list(figures.items()), columns=["figure", "value"], dtype=object)


def items_table(flows: Flows) -> pd.DataFrame:
    network = flows.network
    need, unmet = network.need.sum(axis=0), flows.unmet.sum(axis=0)
    return pd.DataFrame(
        {
            "item": network.items,
            "unit": network.units,
            "stock": network.stock.sum(axis=0),
            "need": need,
            "delivered": flows.delivered.sum(axis=0),
            "still_needed": unmet,
            "share_met": _share_met(unmet, need),
        }
    )


def centers_table(flows: Flows) -> pd.DataFrame:
    network = flows.network
    own = {"own_vehicles": flows.center_fleet_used.sum(axis=1).astype(int)}
    return pd.DataFrame(
        {
            "center": network.centers,
            "open": [name in flows.open_centers for name in network.centers],
            "rent": network.rent,
            "vehicles": flows.vehicles_through.sum(axis=1).astype(int),
            "weight_kg": flows.items_through @ network.kg_per_unit,
            "areas_served": flows.areas_served,
            **(own if network.center_fleet.any() else {}),
        }
    )


def deliveries_table(flows: Flows) -> pd.DataFrame:
    """One row for each item that an area needs."""
    network = flows.network
    area, item = needed = np.nonzero(network.need)
    return pd.DataFrame(
        {
            "area": pick(network.areas, area),
            "item": pick(network.items, item),
            "unit": pick(network.units, item),
            "need": network.need[needed],
            "delivered": flows.delivered[needed],
            "still_needed": flows.unmet[needed],
            "share_met": _share_met(flows.unmet, network.need)[needed],
            "guarantee": network.guarantee[needed],
            "below_guarantee": flows.below_guarantee[needed],
            "latest_arrival_hours": flows.latest_arrival[needed],
            "loss": (flows.waiting_loss + flows.unmet_loss)[needed],
        }
    )


def areas_table(flows: Flows) -> pd.DataFrame:
    """One row an area, with all items added up by weight."""
    network = flows.network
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


def stock_left_table(flows: Flows) -> pd.DataFrame:
    network = flows.network
    reserve, item = held = np.nonzero(network.stock)
    stock, sent = network.stock[held], flows.stock_used[held]
    return pd.DataFrame(
        {
            "reserve": pick(network.reserves, reserve),
            "item": pick(network.items, item),
            "unit": pick(network.units, item),
            "stock": stock,
            "sent": sent,
            "left": np.where(stock - sent > 1e-9 * stock, stock - sent, 0.0),
        }
    )


def fleet_left_table(flows: Flows) -> pd.DataFrame:
    """Where centers have vehicles, those of the rented ones follow, under a column `center`."""
    network = flows.network
    fleets = np.vstack([network.fleet, flows.rented_fleet]).astype(int)
    home, vehicle = held = np.nonzero(fleets)
    fleet, sent = fleets[held], flows.vehicles_used[held].astype(int)
    names, is_reserve = pick(network.places, home), home < len(network.reserves)
    return pd.DataFrame(
        {
            "reserve": names.where(is_reserve),
            **({"center": names.mask(is_reserve)} if network.center_fleet.any() else {}),
            "vehicle": pick(network.vehicles, vehicle),
            "fleet": fleet,
            "sent": sent,
            "left": fleet - sent,
        }
    )


def pick(names: tuple[str, ...], chosen: np.ndarray) -> pd.Series:
    return pd.Series([names[position] for position in chosen], dtype="str")


def _share_met(unmet: np.ndarray, need: np.ndarray) -> np.ndarray:
    return 1 - unmet / np.where(need > 0, need, 1)
