"""Measure road routing against OSRM's routes, and its speed. All but `generated` need ../shared."""

from __future__ import annotations

import argparse
import multiprocessing
import os
import resource
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import osmium
import pandas as pd

import planner
from planner.geography.detour import learn_detour
from planner.geography.roads.extract import read_extract
from planner.geography.roads.measured import roads_of, with_closures
from planner.geography.roads.router import Router
from planner.scenario.distances import Detour

SHARED = Path(__file__).resolve().parents[2] / "shared"
EXTRACTS = SHARED / "osm"
POINTS_A_STRETCH = 6
Rows = Iterator[tuple[str, ...]]


def against_osrm() -> Rows:
    yield (
        "Extract",
        "Routes",
        "Length: median",
        "90th percentile",
        "Time: median",
        "90th percentile",
    )
    for name, routes in pd.read_csv(EXTRACTS / "osrm.csv").groupby("extract"):
        path = next(EXTRACTS.glob(f"{name}*.osm.pbf"))
        network = read_extract(path, ferries=False, on_points=lambda _: None)
        lat, lon = (
            np.append(routes[f"from_{axis}"], routes[f"to_{axis}"]) for axis in ("lat", "lon")
        )
        found = Router(network, lat, lon).measure(*np.arange(len(lat)).reshape(2, -1))
        errors = (
            abs(own / routes[column] - 1)
            for own, column in zip(found, ("km", "hours"), strict=True)
        )
        figures = [f"{error.quantile(share):.1%}" for error in errors for share in (0.5, 0.9)]
        yield str(name), str(len(routes)), *figures


def scenario_at(lat: np.ndarray, lon: np.ndarray, reserves: int, centers: int) -> planner.Scenario:
    """Synthetic stocks and needs, delivered by tours."""
    places = pd.DataFrame({"name": [f"Place {n}" for n in range(len(lat))], "lat": lat, "lon": lon})
    hubs = reserves + centers
    van = {"vehicle": ["Van"], "load_kg": [1000], "cost_per_km": [1], "speed_kmh": [50]}
    tables = {
        "items": pd.DataFrame({"item": ["Masks"], "unit": ["kg"], "max_wait_hours": [24]}),
        "vehicles": pd.DataFrame(van),
        "supply": places[:reserves].assign(Masks=100 * len(lat), Van=2),
        "capacity": places[reserves:hubs].assign(rent=100),
        "demand": places[hubs:].assign(Masks=100),
    }
    return planner.Scenario(tables).replace(delivery="tours", bypass_centers="yes")


def comoros() -> Rows:
    path = EXTRACTS / "comoros.osm.pbf"
    points = read_extract(path, ferries=False, on_points=lambda _: None).roads
    chosen = np.random.default_rng(1).choice(len(points.lat), 200, replace=False)
    scenario = scenario_at(points.lat[chosen], points.lon[chosen], 5, 15)
    yield "The Comoros, 200 places, 20 of them reserves and centers", "Time"
    began = time.perf_counter()
    measured = planner.measure_roads(scenario, path)
    yield f"From the file to {len(measured.distances):,} checked rows", _since(began)
    roads = roads_of(measured)
    assert roads is not None
    legs = [(0, area) for area in range(20, 200)]
    busiest = np.bincount(np.concatenate([r.stretch for r in roads.routes(legs).values()])).argmax()
    began = time.perf_counter()
    closed = with_closures(measured, [roads.closure_at(int(busiest), 0)])
    seconds, both = _since(began), closed.distances.merge(measured.distances, on=["from", "to"])
    yield f"Close a road, which changes {(both['km_x'] != both['km_y']).sum():,} rows", seconds
    demand = measured.demand
    demand.loc[0, ["lat", "lon"]] = points.lat[0], points.lon[0]
    began = time.perf_counter()
    planner.measure_roads(measured.replace(demand=demand))
    yield "Move a place", _since(began)


def write_grid(path: Path, points: int) -> float:
    """A synthetic grid of winding roads, every tenth a main road. Returns its side in degrees."""
    side, step = round((points / (2 * POINTS_A_STRETCH - 1)) ** 0.5), 0.01
    random, inner = np.random.default_rng(1), POINTS_A_STRETCH - 1
    ways, node = [], side * side
    with osmium.SimpleWriter(str(path)) as writer:

        def add(number: int, row: float, column: float) -> None:
            writer.add_node(
                osmium.osm.mutable.Node(id=number, location=(column * step, row * step))
            )

        for junction in range(side * side):
            add(junction + 1, *divmod(junction, side))
        for junction in range(side * side):
            row, column = divmod(junction, side)
            for down, across in ((1, 0), (0, 1)):
                if max(row + down, column + across) < side:
                    for at, bend in enumerate(random.normal(0, 0.05, inner).tolist(), start=1):
                        part = at / POINTS_A_STRETCH
                        add(
                            node + at,
                            row + down * part + across * bend,
                            column + across * part + down * bend,
                        )
                    between = range(node + 1, node + inner + 1)
                    is_main = (column if down else row) % 10 == 0
                    ways.append(
                        ([junction + 1, *between, junction + down * side + across + 1], is_main)
                    )
                    node += inner
        for number, (nodes, is_main) in enumerate(ways, start=1):
            tags = {"highway": "primary" if is_main else "unclassified"}
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=nodes, tags=tags))
    return (side - 1) * step


def _measure_grid(path: Path, degrees: float) -> tuple[float, float]:
    lat, lon = np.random.default_rng(2).random((2, 1000)) * degrees
    scenario = scenario_at(lat, lon, 10, 40)
    began = time.perf_counter()
    planner.measure_roads(scenario, path)
    return time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def generated() -> Rows:
    yield "Road points, with 1,000 places", "Time", "Times the first", "Peak memory"
    times = []
    for points in (200_000, 2_000_000):
        path = Path(os.environ["PPE_PLANNER_HOME"]) / f"{points}.osm.pbf"
        with ProcessPoolExecutor(
            1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
        ) as apart:
            degrees = apart.submit(write_grid, path, points).result()
            seconds, megabytes = apart.submit(_measure_grid, path, degrees).result()
        times.append(seconds)
        yield f"{points:,}", f"{seconds:.1f} s", f"{seconds / times[0]:.1f}", f"{megabytes:,.0f} MB"


def detour() -> Rows:
    """Learnt from a few of Madagascar's roads, and judged on all of them. Means of 50 draws."""
    scenario = planner.load(SHARED / "scenarios" / "madagascar")
    stamps, random = scenario.stamps, np.random.default_rng(1)
    roads = stamps.roads.known()
    straight, km = stamps.straight_km(roads.start, roads.end), roads.km
    usable = np.flatnonzero((straight > 1) & np.isfinite(km) & (km > 0))

    def errors(estimate: Detour) -> np.ndarray:
        return np.quantile(abs(estimate.km(straight[usable]) / km[usable] - 1), [0.5, 0.9])

    yield "Madagascar's roads listed", "Median error", "90th percentile"
    yield "None: 1.3 times the straight line", *(f"{error:.0%}" for error in errors(Detour(1.3)))
    for count in (10, 50):
        draws = (roads.position[random.choice(usable, count, replace=False)] for _ in range(50))
        learnt = (
            learn_detour(scenario.replace(distances=scenario.distances.iloc[at])) for at in draws
        )
        means = np.mean([errors(each.detour) for each in learnt if each], axis=0)
        yield str(count), *(f"{error:.0%}" for error in means)


def _since(began: float) -> str:
    return f"{time.perf_counter() - began:.2f} s"


SECTIONS = {"osrm": against_osrm, "comoros": comoros, "generated": generated, "detour": detour}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    with tempfile.TemporaryDirectory() as home:
        os.environ["PPE_PLANNER_HOME"] = home
        for section in parser.parse_args().sections or SECTIONS:
            header, *rows = SECTIONS[section]()
            for row in (header, ["---"] * len(header), *rows):
                print(f"| {' | '.join(row)} |")
            print(flush=True)
