"""What is driven, as DataFrames: trips, or tours and stops. Column names are export formats."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from planner.plan.direct import trip_flows
from planner.plan.flows import Flows
from planner.plan.tour import Consignment, Tour
from planner.plan.trip import Trip, positions
from planner.scenario import Network


def trips_table(network: Network, trips: Sequence[Trip]) -> pd.DataFrame:
    """One row a trip, with a column `load: ITEM` for each item."""
    flows = trip_flows(network, trips)
    route = ("reserve", "center", "area", "vehicle")
    return pd.DataFrame(
        {field: _text(getattr(trip, field) for trip in trips) for field in route}
        | {
            "count": flows.convoys.count.astype(int),
            "km": flows.convoy_km,
            "hours": flows.deliveries.hours,
            "weight_kg": flows.delivery_kg,
            "cost": flows.convoy_cost,
        }
        | _item_columns("load", network, flows.deliveries.load)
        | {"volume_m3": flows.delivery_m3, **_fullest(flows)}
    )


def tours_table(flows: Flows, tours: Sequence[Tour]) -> pd.DataFrame:
    """One row a vehicle. Its load is all that it picks up, and its shares are at its fullest."""
    network = flows.network
    load = _amounts(
        network, [[goods for stop in tour.stops for goods in stop.pickup] for tour in tours]
    )
    areas = [{stop.place for stop in tour.stops if stop.kind == "area"} for tour in tours]
    loads = [sum(bool(stop.pickup) for stop in tour.stops) for tour in tours]
    return pd.DataFrame(
        {
            "tour": _text(flows.convoy_names),
            "vehicle": _text(tour.vehicle for tour in tours),
            "home": _text(tour.stops[0].place for tour in tours),
            "areas_served": np.array([*map(len, areas)], dtype=int),
            "loads": np.array(loads, dtype=int),
            "km": flows.convoy_km,
            "leave_hours": flows.legs.leave_hours[flows.first_leg],
            "back_hours": np.array([tour.stops[-1].arrive_hours for tour in tours], dtype=float),
            "weight_kg": load @ network.kg_per_unit,
            "volume_m3": load @ network.m3_per_unit,
            **_fullest(flows),
            "cost": flows.convoy_cost,
        }
        | _item_columns("load", network, load)
    )


def stops_table(flows: Flows, tours: Sequence[Tour]) -> pd.DataFrame:
    """One row a stop. A tour's start is its stop 0, so stop `n` ends its `n`th leg."""
    network, stops = flows.network, [stop for tour in tours for stop in tour.stops]
    sizes = np.array([len(tour.stops) for tour in tours], dtype=int)
    drop = _amounts(network, [stop.drop for stop in stops])
    pickup = _amounts(network, [stop.pickup for stop in stops])

    def on_leaving(of_legs: np.ndarray, at_the_end: float = 0.0) -> np.ndarray:
        return np.insert(of_legs, np.cumsum(sizes - 1), at_the_end)

    return pd.DataFrame(
        {
            "tour": _text(flows.convoy_names).repeat(sizes),
            "stop": np.array([number for size in sizes for number in range(size)], dtype=int),
            "kind": _text(stop.kind for stop in stops),
            "place": _text(stop.place for stop in stops),
            "km": np.insert(flows.legs.km, flows.first_leg, 0.0),
            "arrive_hours": np.array([stop.arrive_hours for stop in stops], dtype=float),
            "leave_hours": np.array([stop.leave_hours for stop in stops], dtype=float),
            "wait_hours": on_leaving(flows.leg_wait_hours),
            "drop_kg": drop @ network.kg_per_unit,
            "pickup_kg": pickup @ network.kg_per_unit,
            "on_board_kg": on_leaving(flows.leg_kg),
            "on_board_m3": on_leaving(flows.leg_m3),
            "weight_share": on_leaving(flows.leg_weight_share, np.nan),
            "volume_share": on_leaving(flows.leg_volume_share, np.nan),
        }
        | _item_columns("drop", network, drop)
        | _item_columns("pickup", network, pickup)
    )


def _fullest(flows: Flows) -> dict[str, np.ndarray]:
    return {
        "weight_share": np.maximum.reduceat(flows.leg_weight_share, flows.first_leg),
        "volume_share": np.maximum.reduceat(flows.leg_volume_share, flows.first_leg),
    }


def _amounts(network: Network, rows: Sequence[Sequence[Consignment]]) -> np.ndarray:
    """[row, item] The total of each row's consignments."""
    column, amounts = positions(network.items), np.zeros((len(rows), len(network.items)))
    for row, consignments in enumerate(rows):
        for goods in consignments:
            for item, amount in goods.load.items():
                amounts[row, column[item]] += amount
    return amounts


def _item_columns(prefix: str, network: Network, amounts: np.ndarray) -> dict[str, np.ndarray]:
    return {f"{prefix}: {item}": amounts[:, at] for at, item in enumerate(network.items)}


def _text(cells: Iterable[str | None]) -> pd.api.extensions.ExtensionArray:
    return pd.array(list(cells), "str")
