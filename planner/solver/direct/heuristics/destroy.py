"""Destroy operators of the large neighbourhood search: which shipments to remove."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments, with_bypass
from planner.solver.parameters import DESTROY
from planner.solver.tolerances import TINY

_UNREACHABLE_KM = 1e9  # finite, so that differences of distances are defined


@dataclass(frozen=True)
class Neighbourhood:
    removed: np.ndarray  # a mask over the solution's shipments
    areas: np.ndarray  # a mask of the areas that may be served anew


def blocks(flow: Shipments, size: int) -> list[np.ndarray]:
    """A partition of the areas into masks of about `size`, keeping those of a reserve together."""
    network, lanes = flow.network, flow.lanes
    weight = np.zeros((len(network.areas), len(network.reserves)))
    np.add.at(weight, (lanes.area, lanes.reserve), flow.weight_kg)
    km = network.shortest_route_km.clip(max=_UNREACHABLE_KM)
    source = np.where(weight.any(axis=1), weight.argmax(axis=1), km.argmin(axis=0))
    # Chain the reserves, each to the one that shares most areas with it.
    shared = (weight > 0).T.astype(float) @ (weight > 0)
    chain = [int(km.mean(axis=1).argmax())]
    while len(chain) < len(shared):
        shared[:, chain[-1]] = -1
        chain.append(int(shared[chain[-1]].argmax()))
    nearest_center = with_bypass(network, network.legs.km("center", "area"), np.inf).argmin(axis=0)
    order = np.lexsort((nearest_center, np.argsort(chain)[source]))
    parts = np.array_split(order, max(1, round(len(order) / size)))
    return [np.isin(np.arange(len(order)), part) for part in parts]


def around_area(
    instance: Instance, solution: Shipments, guide: Relaxation, size: int, rng: np.random.Generator
) -> Neighbourhood:
    """Worst and related removal: a badly served area, and those near it or on its reserves."""
    lanes, regret = solution.lanes, _regrets(instance, solution, guide)
    regret = regret + (instance.missing(solution) > 0).any(axis=1) * (1 + regret.max())
    chance = (regret + DESTROY.base_regret * regret.mean() + TINY) * instance.need.any(axis=1)
    seed = rng.choice(len(chance), p=chance / chance.sum())
    km = instance.network.shortest_route_km.clip(max=_UNREACHABLE_KM)
    sources = np.append(lanes.reserve[lanes.area == seed], km[:, seed].argmin())
    # One more reserve nearby lets vehicles and stock be exchanged between the two.
    sources = np.append(sources, _noisy(km[:, seed], rng).argmin())
    related = np.isin(np.arange(len(chance)), lanes.area[np.isin(lanes.reserve, sources)])
    distance_rank = abs(km - km[:, [seed]]).mean(axis=0).argsort().argsort()
    weight = np.sqrt(chance / chance.max()) * (DESTROY.unrelated_weight + related)
    weight /= np.sqrt(size + distance_rank)
    weight[seed] = np.inf
    return _of_areas(solution, np.argsort(-weight / rng.exponential(size=len(weight))), size)


def around_center(
    instance: Instance, solution: Shipments, size: int, rng: np.random.Generator
) -> Neighbourhood:
    """Facility removal: all that passes a center with a high rent and little traffic."""
    network, lanes = instance.network, solution.lanes
    trips = np.bincount(lanes.center, minlength=len(instance.rent))
    closable = (trips > 0) & ~instance.must_open
    chance = np.where(closable, instance.rent, 0) / np.maximum(trips, 1) ** 2
    if not chance.any():
        return around_reserves(instance, solution, size, rng)
    center = rng.choice(len(chance), p=chance / chance.sum())
    through = lanes.center == center
    km = _noisy(network.legs.km("center", "area")[center].clip(max=_UNREACHABLE_KM), rng)
    nearby = _of_areas(solution, km.argsort(), max(0, size - through.sum()))
    areas = nearby.areas | np.isin(np.arange(len(km)), lanes.area[through])
    return Neighbourhood(nearby.removed | through, areas)


def around_reserves(
    instance: Instance, solution: Shipments, size: int, rng: np.random.Generator
) -> Neighbourhood:
    """Depot removal: shipments of neighbouring reserves, free to swap areas or take a new one."""
    lanes, km = solution.lanes, instance.network.shortest_route_km.clip(max=_UNREACHABLE_KM)
    reserve = rng.integers(len(km))
    apart = _noisy(abs(km - km[reserve]).mean(axis=1), rng)
    chosen = np.lexsort((rng.random(len(solution)), apart[lanes.reserve]))[:size]
    removed = np.isin(np.arange(len(solution)), chosen)
    unmet = instance.need - solution.delivered
    in_need = (unmet > DESTROY.least_unmet * instance.need).any(axis=1)
    nearest = np.where(in_need, _noisy(km[reserve], rng), np.inf).argsort()
    extra = nearest[: DESTROY.extra_areas + size // DESTROY.shipments_per_extra_area]
    areas = np.isin(np.arange(len(in_need)), np.append(lanes.area[removed], extra))
    return Neighbourhood(removed, areas)


def _regrets(instance: Instance, solution: Shipments, guide: Relaxation) -> np.ndarray:
    """[area] How much worse each is served than in the relaxation, at the relaxation's prices."""
    prices, network = guide.prices, instance.network

    def priced(sent: Shipments) -> np.ndarray:
        lanes = sent.lanes
        per_unit = prices.loss * lanes.waiting_loss + prices.stock[lanes.reserve]
        per_unit += prices.item_room[lanes.center]
        per_vehicle = prices.per_vehicle(lanes) + prices.cover[lanes.area, lanes.vehicle]
        spent = (per_unit * sent.load).sum(axis=1) + per_vehicle * sent.count
        unmet = prices.loss * network.unit_loss * (instance.need - sent.delivered)
        return np.bincount(lanes.area, spent, len(instance.need)) + unmet.sum(axis=1)

    return np.maximum(0, priced(solution) - priced(guide.flow))


def _noisy(km: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return km * rng.uniform(DESTROY.least_noise, 1, len(km))


def _of_areas(solution: Shipments, ranked: np.ndarray, size: int) -> Neighbourhood:
    """Whole areas in the order `ranked`, until they hold about `size` shipments."""
    trips = np.bincount(solution.lanes.area, minlength=len(ranked)).clip(1)[ranked]
    areas = np.isin(np.arange(len(ranked)), ranked[trips.cumsum() - trips < size])
    return Neighbourhood(areas[solution.lanes.area], areas)
