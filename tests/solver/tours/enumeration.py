"""Exact answers for tiny tours scenarios, by trying every tour. It shares no solver code.

There is one reserve and no vehicle at a center. Each load passes one center or none, and goes to
the areas in any order. With the stops fixed, the best loads are a linear program.
"""

from itertools import permutations, product

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from tests.solver.tours.cases import scenario_of

AREAS = ["A", "B", "C"]


def tiny_tours(seed):
    """Two loads in all: two vehicles that load once, or one that may reload."""
    rng = np.random.default_rng(seed)
    names, reloads = ["Store", "X", "Y", *AREAS], seed % 2
    spot = dict(zip(names, rng.uniform(0, 100, (len(names), 2)), strict=True))
    roads = [(a, b, round(np.hypot(*(spot[a] - spot[b])), 1)) for a, b in permutations(names, 2)]
    return scenario_of(
        {
            "bypass_centers": rng.choice(["no", "no", "yes"]),
            "waiting_curve": rng.choice(["square", "linear"]),
        },
        items={
            "item": ["Gel", "Gowns"],
            "m3_per_unit": [0.001, 0.01],
            "max_loss": [50, rng.integers(20, 200)],
            "max_wait_hours": [24, rng.choice([12, 48])],
        },
        vehicles={
            "vehicle": ["Van"],
            "load_kg": [1000],
            "load_m3": [rng.choice([4, 20])],
            "cost_per_km": [1.5],
            "hire": [rng.choice([0, 80])],
            "speed_kmh": [50],
            "stop_minutes": [20],
            "shift_hours": [rng.choice([6, 20])],
            "max_loads": [1 + reloads],
        },
        supply={
            "name": ["Store"],
            "Gel": [rng.integers(500, 1500)],
            "Gowns": [2000],
            "Van": [2 - reloads],
        },
        capacity={"name": ["X", "Y"], "rent": rng.integers(20, 200, 2)},
        demand={
            "name": AREAS,
            "priority": rng.choice([1, 2], 3),
            "Gel": rng.integers(100, 600, 3),
            "Gowns": rng.integers(50, 400, 3),
        },
        distances=pd.DataFrame(roads, columns=["from", "to", "km"]),
    )


class Enumeration:
    def __init__(self, scenario):
        self.n = n = scenario.network
        self.km = {(a, b): km for a, b, km in scenario.distances[["from", "to", "km"]].to_numpy()}
        orders = [order for size in (1, 2, 3) for order in permutations(AREAS, size)]
        runs = list(product(["X", "Y", *[None] * n.legs.bypass], orders))
        pairs = [[[run]] for run in runs] + [
            [[first, second]] if n.fleet.sum() == 1 else [[first], [second]]
            for first, second in product(runs, runs)
        ]
        self.plans = [plan for plan in map(self._driven, pairs) if plan is not None]

    def least_loss(self, budget=np.inf):
        least = self.n.worst_loss
        for cost, hopeful, visits in sorted(self.plans, key=lambda plan: plan[1]):
            if cost <= budget and hopeful < least:
                least = min(least, self._loss(visits))
        return least

    def least_cost(self, max_loss):
        for cost, hopeful, visits in sorted(self.plans, key=lambda plan: plan[0]):
            if hopeful <= max_loss and self._loss(visits) <= max_loss:
                return cost
        raise AssertionError("no plan keeps the limit")

    def _driven(self, tours):
        """Its cost, a loss that it cannot beat, and the run, area and gain of each visit."""
        n, visits, run = self.n, [], 0
        centers = {center for tour in tours for center, _ in tour} - {None}
        cost = sum(n.rent[n.centers.index(center)] for center in centers)
        for tour in tours:
            here, hour, km = "Store", 0, 0
            for center, order in tour:
                hour += n.stop_hours[0] * (km > 0)
                for place in [*[center] * (center is not None), *order, "Store"]:
                    km, hour = (
                        km + self.km[here, place],
                        hour + self.km[here, place] / n.speed_kmh[0],
                    )
                    if place in AREAS:
                        area = AREAS.index(place)
                        waited = np.minimum(1, hour / n.max_wait_hours) ** n.waiting_power
                        visits.append((run, area, n.unit_loss[area] * (1 - waited)))
                        hour += n.stop_hours[0]
                    here = place
                run += 1
            if hour > n.shift_hours[0]:
                return None
            cost += n.hire[0] + km * n.cost_per_km[0]
        best = np.zeros(n.need.shape)
        for _, area, gain in visits:
            best[area] = np.maximum(best[area], gain)
        return cost, n.worst_loss - (best * n.need).sum(), visits

    def _loss(self, visits):
        n, (run, area, gain) = self.n, map(np.array, zip(*visits, strict=True))
        in_run, items = np.eye(2)[run].T, np.eye(2)
        rows = [
            (np.kron(in_run, n.kg_per_unit), [n.load_kg[0]] * 2),
            (np.kron(in_run, n.m3_per_unit), [n.load_m3[0]] * 2),
            (np.kron(np.eye(3)[area].T, items), n.need.ravel()),
            (np.kron(np.ones(len(visits)), items), n.stock[0]),
        ]
        terms, limits = zip(*rows, strict=True)
        return n.worst_loss + linprog(-gain.ravel(), np.vstack(terms), np.concatenate(limits)).fun
