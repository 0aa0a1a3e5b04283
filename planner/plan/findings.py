"""What can be said of a scenario before any solving."""

from __future__ import annotations

import numpy as np

from planner.scenario import Network


def unreachable_areas(network: Network) -> dict[str, str]:
    """For each area in need that no route reaches, a sentence that says why."""
    shortest = network.shortest_route_km.min(axis=0)
    findings = {}
    for area in np.flatnonzero(~network.in_range(shortest) & network.need.any(axis=1)):
        name, km = network.areas[area], shortest[area]
        if np.isfinite(km):
            digits = 0 if round(km) > round(network.radius_km) else 2
            findings[name] = (
                f"{name} is {km:,.{digits}f} km by the shortest route; "
                f"the radius is {network.radius_km:,g} km."
            )
        else:
            findings[name] = f"{name} cannot be reached: each route has a closed road or center."
    return findings


def shortages(network: Network) -> list[str]:
    """Where all reserves together hold too little stock, or too few vehicles to carry it."""
    need, stock = network.need.sum(axis=0), network.stock.sum(axis=0)
    found = [
        f"{item} ({network.units[at]}): "
        f"{stock[at]:,.0f} in stock against a need of {need[at]:,.0f}."
        for at, item in enumerate(network.items)
        if stock[at] < need[at]
    ]
    to_carry = np.minimum(need, stock) @ network.kg_per_unit
    capacity = network.fleet.sum(axis=0) @ network.load_kg
    if capacity < to_carry:
        found.append(
            f"The vehicles carry {capacity:,.0f} kg, and {to_carry:,.0f} kg could be sent."
        )
    return found
