"""Seeded tours scenarios, from plain to awkward in every way that the tables allow."""

import numpy as np
import pandas as pd

from planner import Scenario


def scenario_of(settings, **tables):
    frames = {name: pd.DataFrame(table) for name, table in tables.items()}
    return Scenario(frames).replace(**{"delivery": "tours"} | settings)


def random_tours(seed, areas=9):
    rng = np.random.default_rng(seed)
    centers = int(rng.integers(0, 4))

    def sometimes(values, chance=0.3):
        return np.where(rng.random(np.shape(values)) < chance, values, np.nan)

    def places(prefix, count):
        names = [f"{prefix}{number}" for number in range(count)]
        return {"name": names, "lat": rng.random(count), "lon": rng.random(count)}

    supply, capacity, demand = places("R", 2), places("C", centers), places("A", areas)
    names = supply["name"] + capacity["name"] + demand["name"]
    listed = [
        (
            start,
            end,
            "closed" if rng.random() < 0.3 else rng.integers(0, 150),
            rng.choice([0, 0, 3]),
        )
        for share in [rng.choice([0, 0.15, 0.7])]
        for start in names
        for end in names
        if start != end and rng.random() < share
    ]
    status = rng.choice(["optional", "open", "closed"], centers, p=[0.7, 0.15, 0.15])
    return scenario_of(
        {
            "bypass_centers": "yes" if not centers or rng.random() < 0.3 else "no",
            "waiting_curve": rng.choice(["square", "linear"]),
            "unlisted_roads": "closed" if len(listed) > 5 * areas and rng.random() < 0.5 else None,
            "coverage_radius_km": rng.choice([None, None, 140]),
            "max_centers": rng.choice([None, None, max(1, sum(status == "open"))]),
            "fairness": rng.choice([0, 0, 0.5, 1]),
        },
        items={
            "item": ["Gel", "Crates", "Masks"],
            "unit": ["l", "crate", "box"],
            "kg_per_unit": [0.9, rng.choice([7, 130]), 0.25],
            "m3_per_unit": [0.001, 0.2, 0.01],
            "max_loss": [30, 2000, rng.choice([0, 50, 50])],
            "max_wait_hours": rng.choice([6, 24, 168], 3),
        },
        vehicles={
            "vehicle": ["Van", "Truck"],
            "load_kg": [700, 4000],
            "load_m3": sometimes([4, 20], 0.6),
            "cost_per_km": [0.6, rng.choice([0, 2])],
            "hire": sometimes([40, 200]),
            "speed_kmh": [60, 45],
            "stop_minutes": sometimes([10, 30], 0.7),
            "shift_hours": sometimes([7, 10], 0.5),
            "max_loads": sometimes([2, 1]),
            "visits_areas": ["yes", rng.choice(["yes", "no"])],
        },
        supply=supply
        | {
            "Gel": rng.uniform(0, 300 * areas, 2),
            "Crates": rng.integers(0, 4 * areas, 2),
            "Masks": rng.integers(0, 200 * areas, 2),
            "Van": rng.integers(0, 2, 2),
            "Truck": [1, rng.integers(0, 2)],
        },
        capacity=capacity
        | {
            "rent": rng.integers(0, 400, centers),
            "status": status,
            "Gel": sometimes(rng.uniform(0, 1500, centers)),
            "Van": sometimes(rng.integers(0, 3, centers)),
            "Truck": sometimes(rng.integers(0, 3, centers)),
        },
        center_vehicles={"name": capacity["name"], "Van": rng.integers(0, 3, centers)},
        demand=demand
        | {
            "priority": rng.choice([1, 1, 3], areas),
            "Gel": sometimes(rng.uniform(0, 600, areas), 0.8),
            "Crates": sometimes(rng.integers(0, 8, areas), 0.8),
            "Masks": sometimes(rng.integers(0, 400, areas), 0.8),
        },
        distances=pd.DataFrame(listed, columns=["from", "to", "km", "hours"]),
    )


def districts(**settings):
    """Twelve districts on a ring, four 5 t trucks, and stock for all."""
    angle = np.arange(12) * np.pi / 6
    return scenario_of(
        settings,
        items={"item": ["Masks"], "max_loss": [100], "max_wait_hours": [72]},
        vehicles={"vehicle": ["Truck"], "load_kg": [5000], "cost_per_km": [2], "speed_kmh": [50]},
        supply={"name": ["Store"], "lat": [0], "lon": [0], "Masks": [12_000], "Truck": [4]},
        capacity={"name": ["East", "West"], "lat": 0, "lon": [0.1, -0.1], "rent": [300, 200]},
        demand={
            "name": [f"District {number}" for number in range(12)],
            "lat": np.sin(angle),
            "lon": np.cos(angle),
            "Masks": 1000,
        },
    )
