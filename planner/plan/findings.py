"""Sentences on a scenario that need no solving: areas too far off, shortages, estimated legs."""

from __future__ import annotations

import numpy as np

from planner.plan.flows import Flows
from planner.plan.reach import beyond_every_tour, earliest_arrival_hours
from planner.scenario import Network
from planner.text.formatting import alike, amount, apart, listed, significant, with_unit
from planner.text.language import marked, tr, trn


def unreachable_areas(network: Network) -> dict[str, str]:
    """For each area in need that no route or no tour reaches, a sentence that says why."""
    shortest = network.shortest_route_km.min(axis=0)
    has_route = network.in_range(shortest)
    reached = has_route & ~beyond_every_tour(network) if network.is_tours else has_route
    findings = {}
    for area in np.flatnonzero(~reached & network.need.any(axis=1)):
        name, km = network.areas[area], shortest[area]
        if has_route[area]:
            findings[name] = tr(_why_no_tour(network), area=name)
        elif np.isfinite(km):
            findings[name] = tr(
                "{area} is {km} km by the shortest route; the radius is {radius} km.",
                area=name,
                km=apart(km, network.radius_km, write=amount)[0],
                radius=significant(network.radius_km),
            )
        elif network.centers:
            findings[name] = tr(
                "{area} cannot be reached: each route has a closed road or center.", area=name
            )
        else:
            findings[name] = tr(
                "{area} cannot be reached: each route has a closed road.", area=name
            )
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
            message = (
                marked(
                    "{area} is {hours} h away, and the longest wait for {items} "
                    "is at most {wait} h."
                )
                if len(set(waits)) > 1
                else marked(
                    "{area} is {hours} h away, and the longest wait for {items} is {wait} h."
                )
            )
            names = listed([network.items[item] for item in items])
            findings[name] = tr(message, area=name, hours=away, items=names, wait=wait)
    return findings


def area_findings(network: Network) -> list[str]:
    return [*unreachable_areas(network).values(), *late_areas(network).values()]


def _why_no_tour(network: Network) -> str:
    serving = _most_loads_to_areas(network) > 0
    if not serving.any():
        return marked("{area} cannot be reached: no vehicle may take a load to an area.")
    if np.isfinite(network.shift_hours[serving]).any():
        return marked(
            "{area} cannot be reached: no vehicle can get there and back within its shift."
        )
    return marked("{area} cannot be reached: no vehicle can get there and back.")


def shortages(network: Network) -> list[str]:
    """Where all reserves together hold too little stock, or all vehicles have too little room."""
    need, stock = network.need.sum(axis=0), network.stock.sum(axis=0)
    found = [
        _too_little_stock(with_unit(item, network.units[at]), stock[at], need[at])
        for at, item in enumerate(network.items)
        if stock[at] < need[at] and not alike(stock[at], need[at])
    ]
    to_send = np.minimum(need, stock)
    loads = _most_loads_to_areas(network)
    if network.is_tours and to_send.any() and not loads.any():
        return [*found, tr("No vehicle may take a load to an area.")]
    for unit, per_item, per_vehicle in (
        ("kg", network.kg_per_unit, network.load_kg),
        ("m³", network.m3_per_unit, network.load_m3),
    ):
        room, size = loads[loads > 0] @ per_vehicle[loads > 0], to_send @ per_item
        if room < size and not alike(room, size) and (unit == "kg" or room):
            message = (
                marked(
                    "The vehicles carry {carried} {unit} in all the loads that they may take, "
                    "and {ready} {unit} could be sent."
                )
                if network.is_tours
                else marked(
                    "The vehicles carry {carried} {unit}, and {ready} {unit} could be sent."
                )
            )
            carried, ready = apart(room, size, write=amount)
            found.append(tr(message, carried=carried, ready=ready, unit=unit))
    return found


def _too_little_stock(item: str, stock: float, need: float) -> str:
    held, needed = apart(stock, need, write=amount)
    return tr(
        "{item}: {stock} in stock against a need of {need}.", item=item, stock=held, need=needed
    )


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
    sentence = trn(
        "Estimated from coordinates: {count} leg.",
        "Estimated from coordinates: {count} legs.",
        count,
    )
    return [sentence] if count else []
