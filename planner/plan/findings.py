"""Sentences on a scenario that need no solving: areas too far off, shortages, estimated legs."""

from __future__ import annotations

import numpy as np

from planner.plan.flows import Flows
from planner.plan.reach import beyond_every_tour, earliest_arrival_hours
from planner.scenario import Network
from planner.text.formatting import alike, amount, apart, counted, listed, significant


def unreachable_areas(network: Network) -> dict[str, str]:
    """For each area in need that no route or no tour reaches, a sentence that says why."""
    shortest = network.shortest_route_km.min(axis=0)
    has_route = network.in_range(shortest)
    reached = has_route & ~beyond_every_tour(network) if network.is_tours else has_route
    findings = {}
    for area in np.flatnonzero(~reached & network.need.any(axis=1)):
        name, km = network.areas[area], shortest[area]
        if has_route[area]:
            findings[name] = f"{name} cannot be reached: {_why_no_tour(network)}."
        elif np.isfinite(km):
            length, _ = apart(km, network.radius_km, write=amount)
            findings[name] = (
                f"{name} is {length} km by the shortest route; "
                f"the radius is {significant(network.radius_km)} km."
            )
        else:
            closed = "road or center" if network.centers else "road"
            findings[name] = f"{name} cannot be reached: each route has a closed {closed}."
    return findings


def late_areas(network: Network) -> dict[str, str]:
    """For each area that an item cannot reach within its longest wait, a sentence that says so."""
    hours, unreachable, findings = earliest_arrival_hours(network), unreachable_areas(network), {}
    late = (network.need > 0) & (hours[:, None] >= network.max_wait_hours)
    for area in np.flatnonzero(late.any(axis=1) & np.isfinite(hours)):
        name, items = network.areas[area], np.flatnonzero(late[area])
        waits = network.max_wait_hours[items]
        away, wait = apart(round(hours[area], 1), waits.max(), write=amount)
        if name not in unreachable:
            findings[name] = (
                f"{name} is {away} h away, and the longest wait for "
                f"{listed([network.items[item] for item in items])} is "
                f"{'at most ' * (len(set(waits)) > 1)}{wait} h."
            )
    return findings


def area_findings(network: Network) -> list[str]:
    return [*unreachable_areas(network).values(), *late_areas(network).values()]


def _why_no_tour(network: Network) -> str:
    serving = _most_loads_to_areas(network) > 0
    if not serving.any():
        return "no vehicle may take a load to an area"
    within = " within its shift" if np.isfinite(network.shift_hours[serving]).any() else ""
    return f"no vehicle can get there and back{within}"


def shortages(network: Network) -> list[str]:
    """Where all reserves together hold too little stock, or all vehicles have too little room."""
    need, stock = network.need.sum(axis=0), network.stock.sum(axis=0)
    found = [
        "{} ({}): {} in stock against a need of {}.".format(
            item, network.units[at], *apart(stock[at], need[at], write=amount)
        )
        for at, item in enumerate(network.items)
        if stock[at] < need[at] and not alike(stock[at], need[at])
    ]
    to_send = np.minimum(need, stock)
    loads = _most_loads_to_areas(network)
    if network.is_tours and to_send.any() and not loads.any():
        return [*found, "No vehicle may take a load to an area."]
    for unit, per_item, per_vehicle in (
        ("kg", network.kg_per_unit, network.load_kg),
        ("m³", network.m3_per_unit, network.load_m3),
    ):
        room, size = loads[loads > 0] @ per_vehicle[loads > 0], to_send @ per_item
        if room < size and not alike(room, size) and (unit == "kg" or room):
            reloading = " in all the loads that they may take" * network.is_tours
            carried, ready = apart(room, size, write=amount)
            found.append(
                f"The vehicles carry {carried} {unit}{reloading}, and {ready} {unit} could be sent."
            )
    return found


def _most_loads_to_areas(network: Network) -> np.ndarray:
    """[vehicle] Over all vehicles of the type. A shift may allow fewer."""
    fleet = network.fleet.sum(axis=0)
    if not network.is_tours:
        return fleet
    fleet = fleet + network.center_fleet[~network.forced_closed].sum(axis=0)
    return fleet * np.where((fleet > 0) & network.visits_areas, network.max_loads, 0)


def estimated_legs(source: Network | Flows) -> list[str]:
    """A sentence on how many legs of a scenario or a plan have no listed length, if any."""
    count = source.estimated_legs if isinstance(source, Flows) else source.legs.estimated_count
    return [f"Estimated from coordinates: {counted(count, 'leg')}."] if count else []
