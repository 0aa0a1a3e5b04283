"""Which trips to take out of a plan and decide again."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Shipments


@dataclass(frozen=True)
class Neighbourhood:
    rows: np.ndarray  # a mask over the plan's shipments
    areas: np.ndarray  # a mask of the areas that may be served anew


def blocks(flow: Shipments, size: int) -> list[np.ndarray]:
    """The areas in masks of about `size`, with those that share a reserve kept together."""
    network, lanes = flow.network, flow.lanes
    weight = np.zeros((len(network.areas), len(network.reserves)))
    np.add.at(weight, (lanes.area, lanes.reserve), flow.weight_kg)
    km = network.shortest_route_km.clip(max=1e9)
    source = np.where(weight.any(axis=1), weight.argmax(axis=1), km.argmin(axis=0))
    # Walk from each reserve to the one that shares most areas with it.
    shared = (weight > 0).T.astype(float) @ (weight > 0)
    tour = [int(km.mean(axis=1).argmax())]
    while len(tour) < len(shared):
        shared[:, tour[-1]] = -1
        tour.append(int(shared[tour[-1]].argmax()))
    order = np.lexsort((network.legs.km("center", "area").argmin(axis=0), np.argsort(tour)[source]))
    parts = np.array_split(order, max(1, round(len(order) / size)))
    return [np.isin(np.arange(len(order)), part) for part in parts]


def around_area(
    problem: Problem, plan: Shipments, regret: np.ndarray, size: int, rng: np.random.Generator
) -> Neighbourhood:
    """A badly served area, and others that draw on the same reserves or lie near it."""
    network, lanes = problem.network, plan.lanes
    urge = (regret + 0.1 * regret.mean() + 1e-300) * problem.need.any(axis=1)
    seed = rng.choice(len(urge), p=urge / urge.sum())
    km = network.shortest_route_km.clip(max=1e9)
    sources = np.append(lanes.reserve[lanes.area == seed], km[:, seed].argmin())
    # One more reserve nearby lets vehicles and stock be exchanged between the two.
    sources = np.append(sources, (km[:, seed] * rng.uniform(0.3, 1, len(km))).argmin())
    shares = np.isin(np.arange(len(urge)), lanes.area[np.isin(lanes.reserve, sources)])
    apart = abs(km - km[:, [seed]]).mean(axis=0).argsort().argsort()
    weight = np.sqrt(urge / urge.max()) * (0.05 + shares) / np.sqrt(size + apart)
    weight[seed] = np.inf
    return _of_areas(plan, np.argsort(-weight / rng.exponential(size=len(weight))), size)


def around_center(
    problem: Problem, plan: Shipments, size: int, rng: np.random.Generator
) -> Neighbourhood:
    """Everything through a center that does little for its rent, so that it can close or move."""
    network, lanes = problem.network, plan.lanes
    trips = np.bincount(lanes.center, minlength=len(network.centers))
    urge = np.where((trips > 0) & ~problem.must_open, network.rent, 0) / np.maximum(trips, 1) ** 2
    if not urge.any():
        return around_reserves(problem, plan, size, rng)
    center = rng.choice(len(urge), p=urge / urge.sum())
    through = lanes.center == center
    km = network.legs.km("center", "area")[center].clip(max=1e9) * rng.uniform(
        0.3, 1, len(network.areas)
    )
    nearby = _of_areas(plan, km.argsort(), max(0, size - through.sum()))
    areas = nearby.areas | np.isin(np.arange(len(km)), lanes.area[through])
    return Neighbourhood(nearby.rows | through, areas)


def around_reserves(
    problem: Problem, plan: Shipments, size: int, rng: np.random.Generator
) -> Neighbourhood:
    """Trips from a few neighbouring reserves, free to go to each other's areas or a new one."""
    network, lanes = problem.network, plan.lanes
    km = network.shortest_route_km.clip(max=1e9)
    reserve = rng.integers(len(km))
    apart = abs(km - km[reserve]).mean(axis=1) * rng.uniform(0.3, 1, len(km))
    chosen = np.lexsort((rng.random(len(plan)), apart[lanes.reserve]))[:size]
    rows = np.isin(np.arange(len(plan)), chosen)
    wanting = (problem.need - plan.delivered > 1e-6 * problem.need).any(axis=1)
    extra = np.where(wanting, km[reserve] * rng.uniform(0.3, 1, len(wanting)), np.inf).argsort()
    areas = np.isin(np.arange(len(wanting)), np.append(lanes.area[rows], extra[: 2 + size // 5]))
    return Neighbourhood(rows, areas)


def _of_areas(plan: Shipments, ranked: np.ndarray, size: int) -> Neighbourhood:
    trips = np.bincount(plan.lanes.area, minlength=len(ranked)).clip(1)[ranked]
    areas = np.isin(np.arange(len(ranked)), ranked[trips.cumsum() - trips < size])
    return Neighbourhood(areas[plan.lanes.area], areas)
