"""Exact answers for tiny scenarios by trying every use of every vehicle. Shares no solver code."""

import itertools

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp

from planner import Scenario


def random_scenario(seed, kg=1.0, money=1.0):
    """Three vehicles in all, with awkward loads, bulky pieces, full and forced centers.

    `kg` scales every divisible amount and weight, and `money` every price.
    """
    rng = np.random.default_rng(seed)

    def amounts(count, most):
        return rng.integers(0, most, count) * (rng.random(count) > 0.15)

    crate_kg = float(rng.choice([3.5, 130, 420, 700]))
    crates = int(2500 / crate_kg) + 2
    fleet = np.bincount(rng.integers(0, 4, 3), minlength=4).reshape(2, 2)
    status = [["optional"] * 2, ["open", "optional"], ["optional", "closed"]][
        rng.choice(3, p=[0.7, 0.2, 0.1])
    ]
    roads = [
        (start, end, "closed" if rng.random() < 0.1 else int(rng.integers(5, 90)))
        for starts, ends in ((["R1", "R2"], ["C1", "C2"]), (["C1", "C2"], ["A1", "A2"]))
        for start in starts
        for end in ends
    ]
    tables = {
        "items": {
            "item": ["Gel", "Crates"],
            "unit": ["kg", "crate" if seed % 2 else "l"],
            "kg_per_unit": [1, crate_kg * kg],
            "importance": rng.uniform(0.2, 1, 2).round(2),
            "max_loss": np.array([50 / kg, 60 * crate_kg]) * money,
            "max_wait_hours": rng.choice([3, 8, 168], 2),
        },
        "vehicles": {
            "vehicle": ["Van", "Lorry"],
            "load_kg": np.array([rng.choice([500, 1237]), rng.choice([1000, 2000])]) * kg,
            "cost_per_km": rng.uniform(0.5, 3, 2).round(1) * money,
            "speed_kmh": [60, 40],
        },
        "supply": {
            "name": ["R1", "R2"],
            "Gel": amounts(2, 2500) * kg,
            "Crates": amounts(2, crates),
            "Van": fleet[:, 0],
            "Lorry": fleet[:, 1],
        },
        "capacity": {
            "name": ["C1", "C2"],
            "rent": rng.integers(0, 400, 2) * money,
            "status": status,
            "Gel": np.where(rng.random(2) < 0.4, rng.integers(300, 2000, 2) * kg, np.nan),
            "Van": np.where(rng.random(2) < 0.3, 1, np.nan),
        },
        "demand": {
            "name": ["A1", "A2"],
            "priority": rng.choice([1, 1, 2.5], 2),
            "Gel": amounts(2, 2200) * kg,
            "Crates": amounts(2, crates),
        },
    }
    return Scenario(
        {name: pd.DataFrame(table) for name, table in tables.items()}
        | {"distances": pd.DataFrame(roads, columns=["from", "to", "km"])}
    ).replace(
        coverage_radius_km=rng.choice([None, 90, 130]), max_centers=rng.choice([None, None, 1])
    )


def extended_scenario(seed, kg=1.0, money=1.0):
    """The same, with volume in most, and any of hire, listed hours, a linear curve and a bypass.

    Unlisted roads are closed, though every place has coordinates. Some have no centers.
    """
    base, rng = random_scenario(seed, kg, money), np.random.default_rng([seed, 1])
    m3_per_kg = rng.permutation([rng.choice([0, 0.001, 0.004]), rng.choice([0.006, 0.015])])
    load_m3 = base.vehicles["load_kg"] * rng.choice([0.0015, 0.003, 0.005, np.nan], 2)
    shortcuts = [
        (start, end, int(rng.integers(20, 150))) for start in ("R1", "R2") for end in ("A1", "A2")
    ]
    roads = pd.concat([base.distances, pd.DataFrame(shortcuts, columns=["from", "to", "km"])])
    slow = (rng.random(len(roads)) < rng.choice([0, 0.5, 0.5])) & (roads["km"] != "closed")
    roads = roads.assign(hours=np.where(slow, rng.uniform(0.5, 4, len(roads)), np.nan))
    roads, capacity = roads[rng.random(len(roads)) > 0.15], base.capacity
    if rng.random() < 0.15:
        roads, capacity = roads[~(roads["from"] + roads["to"]).str.contains("C")], capacity[:0]
    return base.replace(
        items=base.items.assign(m3_per_unit=m3_per_kg * base.items["kg_per_unit"]),
        vehicles=base.vehicles.assign(load_m3=load_m3, hire=rng.choice([0, 40, 300], 2) * money),
        supply=base.supply.assign(lat=10.0, lon=10.0),
        capacity=capacity.assign(lat=10.0, lon=10.1),
        demand=base.demand.assign(lat=10.1, lon=10.0),
        distances=roads,
        waiting_curve=rng.choice(["square", "linear"]),
        bypass_centers=rng.choice(["yes", "no"]),
        unlisted_roads="closed",
    )


def _routes(scenario, reserve, vehicle):
    """Each open route's center or None, area, km and hours, from the listed roads alone."""
    n = scenario.network
    roads = {
        (start, end): (km, max(km / n.speed_kmh[vehicle], np.nan_to_num(hours)))
        for start, end, km, hours in scenario.tables["distances"].to_numpy()
        if km != "closed"
    }
    bypass = [None] * (scenario.settings["bypass_centers"] == "yes" or not n.centers)
    for center in [*np.flatnonzero(~n.forced_closed), *bypass]:
        for area, name in enumerate(n.areas):
            via = [] if center is None else [n.centers[center]]
            legs = list(itertools.pairwise([n.reserves[reserve], *via, name]))
            if all(leg in roads for leg in legs):
                km, hours = np.sum([roads[leg] for leg in legs], axis=0)
                if km <= n.radius_km:
                    yield center, area, km, hours


def every_plan(scenario):
    """The least loss and the cost of every way to send the vehicles, as rows of an array."""
    n = scenario.network
    choices = []
    for reserve, vehicle in np.argwhere(n.fleet):
        routes = [
            (reserve, center, area, vehicle, km * n.cost_per_km[vehicle] + n.hire[vehicle], hours)
            for center, area, km, hours in _routes(scenario, reserve, vehicle)
        ]
        count = int(n.fleet[reserve, vehicle])
        choices.append(list(itertools.combinations_with_replacement([None, *routes], count)))
    plans = []
    for choice in itertools.product(*choices):
        sent = [route for group in choice for route in group if route]
        through = np.zeros(n.vehicle_room.shape)
        for _, center, _, vehicle, _, _ in sent:
            if center is not None:
                through[center, vehicle] += 1
        opened = through.any(axis=1) | n.forced_open
        if opened.sum() <= n.max_centers and (through <= n.vehicle_room).all():
            cost = n.rent @ opened + sum(trip_cost for *_, trip_cost, _ in sent)
            plans.append((_least_loss(n, sent), cost))
    return np.array(plans)


def _least_loss(n, sent):
    worth = n.priority[:, None] * n.importance * n.max_loss
    worst = (worth * n.need).sum()
    if not sent or worst == 0:
        return worst
    reserve, center, area, vehicle, _, hours = map(np.array, zip(*sent, strict=True))
    gain = worth[area] * (1 - np.minimum(1, (hours[:, None] / n.max_wait_hours) ** n.waiting_power))
    each_item = np.eye(len(n.items))
    rows = [
        (np.kron(np.eye(len(sent)), size), limit[vehicle])
        for size, limit in ((n.kg_per_unit, n.load_kg), (n.m3_per_unit, n.load_m3))
    ] + [
        (np.kron(np.arange(len(limit))[:, None] == place, each_item), limit.ravel())
        for place, limit in ((reserve, n.stock), (center, n.item_room), (area, n.need))
        if len(limit)
    ]
    result = milp(
        -1e6 * gain.ravel() / worst,
        constraints=[LinearConstraint(terms, ub=limit) for terms, limit in rows],
        integrality=np.tile(n.whole, len(sent)),
        bounds=Bounds(0),
        options={"mip_rel_gap": 0},
    )
    return worst + result.fun * worst / 1e6


def cheapest_within(plans, loss):
    return plans[plans[:, 0] <= loss * (1 + 1e-9), 1].min()
