"""Plans made by hand, so that figures are tested apart from the solver."""

from dataclasses import replace

import numpy as np
import pandas as pd

from planner.plan import Loading, Plan, Trip
from planner.scenario import Scenario
from tests.cases import tiny_tables

ODD_NAMES = {
    "Depot": "{{7*7}} ${1} {% raw %} {# a_div",
    "Hub": "</script><b>Hub</b> &amp; **bold** :red[x]",
    "Annex": 'Côte d\'Ivoire "瑞安" =1+1 \\n',
    "Near": "<img src=x onerror=top.ran=1>",
    "Far": "[link](x) ![i](x) $x$ :smile: a--b www.x.y",
    "Masks": "<i>Masks</i> %{x} `1`",
    "Truck": "<u>Truck</u>",
}
SPOTS = {
    "Depot": (28.0, 120.6),
    "Hub": (27.9, 120.5),
    "Annex": (27.8, 120.8),
    "Near": (27.7, 120.6),
    "Far": (27.5, 119.9),
}


def tiny_scenario(spots=SPOTS, names=None):
    tables = tiny_tables()
    for table in ("supply", "capacity", "demand"):
        located = [spots.get(name, (None, None)) for name in tables[table]["name"]]
        tables[table][["lat", "lon"]] = pd.DataFrame(located)
    names = names or {}
    return Scenario(
        {key: table.replace(names).rename(columns=names) for key, table in tables.items()}
    )


def tiny_plan(scenario, loads=(1000, 500)):
    """One truck through the first center to each area that has a load."""
    network = scenario.network
    route = network.reserves[0], network.centers[0]
    trips = tuple(
        Trip(*route, area, network.vehicles[0], 1, km, km / 50, load, (Loading(1, load),))
        for area, km, amount in zip(network.areas, (50, 100), loads, strict=True)
        if amount and (load := {network.items[0]: amount})
    )
    return Plan(scenario, trips, network.centers[:1] if trips else ())


def wasteful_plan(scenario):
    """The loss of `tiny_plan` at a cost of 500, not 400: two half-empty trucks go to Near."""
    plan = tiny_plan(scenario)
    near, far = plan.trips
    return replace(plan, trips=(replace(near, count=2, loading=(Loading(2, {"Masks": 500}),)), far))


def districts_tables():
    """A new user's synthetic file: 12 districts of about 1 t, four 5 t trucks, stock for all."""
    turns = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    reach = 0.35 + 0.12 * (np.arange(12) % 3)
    return {
        "items": pd.DataFrame({"item": ["Masks"], "max_loss": [100], "max_wait_hours": [72]}),
        "vehicles": pd.DataFrame(
            {"vehicle": ["Truck"], "load_kg": [5000], "cost_per_km": [2], "speed_kmh": [50]}
        ),
        "supply": pd.DataFrame(
            {"name": ["Depot"], "lat": [0.3], "lon": [36.0], "Masks": [15_000], "Truck": [4]}
        ),
        "capacity": pd.DataFrame({"name": ["Hub"], "lat": [0.33], "lon": [36.06], "rent": [100]}),
        "demand": pd.DataFrame(
            {
                "name": [f"District {number}" for number in range(1, 13)],
                "lat": (0.3 + reach * np.sin(turns)).round(3),
                "lon": (36 + reach * np.cos(turns)).round(3),
                "Masks": 800 + 100 * (np.arange(12) % 5),
            }
        ),
    }


def plan_without_gowns(spots=SPOTS, gowns=(1, 0), needed=(1, 1)):
    """Both areas get all their masks, so that by weight the gowns hardly show."""
    scenario = tiny_scenario(spots)
    scenario = scenario.replace(
        items=pd.DataFrame({"item": ["Masks", "Gowns"], "max_loss": 100, "max_wait_hours": 10}),
        supply=scenario.supply.assign(Masks=2000, Gowns=1),
        demand=scenario.demand.assign(Masks=900, Gowns=needed),
    )
    loads = [{"Masks": 900} | ({"Gowns": amount} if amount else {}) for amount in gowns]
    trips = tuple(
        Trip("Depot", "Hub", area, "Truck", 1, km, km / 50, load, (Loading(1, load),))
        for area, km, load in zip(("Near", "Far"), (50, 100), loads, strict=True)
    )
    return Plan(scenario, trips, ("Hub",))
