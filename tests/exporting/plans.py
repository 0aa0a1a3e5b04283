"""A plan written out by hand, so that the exports are tested without the solver."""

import pandas as pd

from planner.plan import Loading, Plan, Trip
from planner.scenario import Scenario

RESERVE, CENTER, NEAR, FAR = "=1+1", "<b>Hub</b>", "Côte d'Ivoire", "瑞安"
MASKS, KITS, TRUCK = "{{7*7}}", "@Kits", "007"


def fiji_plan(reserve=RESERVE):
    """Five trucks from Suva, through a center across 180°, with awkward names throughout."""
    roads = [(reserve, CENTER, 50), (CENTER, NEAR, 25), (CENTER, FAR, 100)]
    tables = {
        "items": {"item": [MASKS, KITS], "unit": ["kg", "box"], "kg_per_unit": [1, 30]},
        "vehicles": {"vehicle": [TRUCK], "load_kg": [1000], "cost_per_km": [2], "speed_kmh": [50]},
        "supply": {"name": [reserve], "lat": [-18], "lon": [179],
                   MASKS: [3000], KITS: [70], TRUCK: [6]},
        "capacity": {"name": [CENTER, "Annex"], "lat": [-17, -18], "lon": [-179, 178],
                     "rent": [100, 10]},
        "demand": {"name": [NEAR, FAR], "lat": [-17.5, -16], "lon": [-178.5, -179.5],
                   MASKS: [2500.5, 1000], KITS: [0, 50]},
    }  # fmt: skip
    frames = {name: pd.DataFrame(columns) for name, columns in tables.items()}
    frames["distances"] = pd.DataFrame(roads, columns=["from", "to", "km"])
    near = (Loading(2, {MASKS: 1000.0}), Loading(1, {MASKS: 500.5}))
    far = (Loading(1, {KITS: 33.0, MASKS: 10.0}), Loading(1, {KITS: 17.0, MASKS: 400.0}))
    trips = (
        Trip(reserve, CENTER, NEAR, TRUCK, 3, 75.0, 1.5, {MASKS: 2500.5}, near),
        Trip(reserve, CENTER, FAR, TRUCK, 2, 150.0, 3.0, {MASKS: 410.0, KITS: 50.0}, far),
    )
    return Plan(Scenario(frames), trips, (CENTER,))
