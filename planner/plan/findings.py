"""Sentences on a scenario that need no solving: areas out of reach, shortages, estimated legs."""

from __future__ import annotations

import numpy as np

from planner.scenario import Network
from planner.text.formatting import counted, number, significant


def unreachable_areas(network: Network) -> dict[str, str]:
    """For each area in need that no route reaches, a sentence that says why."""
    shortest = network.shortest_route_km.min(axis=0)
    findings = {}
    for area in np.flatnonzero(~network.in_range(shortest) & network.need.any(axis=1)):
        name, km = network.areas[area], shortest[area]
        if np.isfinite(km):
            digits = 0 if round(km) > round(network.radius_km) else 2
            findings[name] = (
                f"{name} is {number(km, digits)} km by the shortest route; "
                f"the radius is {significant(network.radius_km)} km."
            )
        else:
            findings[name] = f"{name} cannot be reached: each route has a closed road or center."
    return findings


def shortages(network: Network) -> list[str]:
    """Where all reserves together hold too little stock, or too few vehicles to carry it."""
    need, stock = network.need.sum(axis=0), network.stock.sum(axis=0)
    found = [
        f"{item} ({network.units[at]}): "
        f"{number(stock[at])} in stock against a need of {number(need[at])}."
        for at, item in enumerate(network.items)
        if stock[at] < need[at]
    ]
    to_carry = np.minimum(need, stock) @ network.kg_per_unit
    capacity = network.fleet.sum(axis=0) @ network.load_kg
    if capacity < to_carry:
        found.append(
            f"The vehicles carry {number(capacity)} kg, and {number(to_carry)} kg could be sent."
        )
    return found


def estimated_legs(network: Network) -> list[str]:
    """A sentence on how many legs have no listed length, if any has none."""
    count = network.legs.estimated_count
    return [f"Estimated from coordinates: {counted(count, 'leg')}."] if count else []
