"""Instances and shipments for the tests of single methods."""

import numpy as np
import pandas as pd

from planner import Scenario
from planner.solver.clock import Clock
from planner.solver.direct.bounds.column_generation import generate_columns
from planner.solver.direct.bounds.restricted_master import RestrictedMaster
from planner.solver.direct.model.lanes import Lanes, Shipments


def shipments(network, *rows):
    """Each row is (area, reserve, center, vehicle), the number of vehicles, and their load."""
    routes, counts, loads = zip(*rows, strict=True)
    lanes = Lanes.of(network, *np.array(routes).T)
    return Shipments(lanes, np.array(counts, dtype=float), np.array(loads, dtype=float))


def root_of(instance, objective, **options):
    master = RestrictedMaster(instance, objective, Shipments.none(instance.network))
    return generate_columns(master, Clock(60), gap=1e-9, **options)


def triangle():
    """Three areas, each served only by the two centers beside it.

    Any two centers serve all three, for a rent of 200 at least. The relaxation rents half of each,
    for 165.
    """
    roads = [("Depot", center, 0) for center in "XYZ"] + [
        (center, area, 0 if center in area else "closed")
        for center in "XYZ"
        for area in ("XY", "YZ", "XZ")
    ]
    tables = {
        "items": {"item": ["Masks"], "max_loss": [100], "max_wait_hours": [10]},
        "vehicles": {"vehicle": ["Van"], "load_kg": [100], "cost_per_km": [1], "speed_kmh": [50]},
        "supply": {"name": ["Depot"], "Masks": [300], "Van": [3]},
        "capacity": {"name": list("XYZ"), "rent": [90, 110, 130]},
        "demand": {"name": ["XY", "YZ", "XZ"], "Masks": 100},
    }
    frames = {name: pd.DataFrame(table) for name, table in tables.items()}
    return Scenario(frames | {"distances": pd.DataFrame(roads, columns=["from", "to", "km"])})
