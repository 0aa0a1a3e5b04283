"""Cheaper solutions at once, for a first sketch of a front: a plan's least useful parts cut off."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices
from planner.solver.direct.heuristics.drop_centers import drop_centers
from planner.solver.direct.heuristics.greedy import cut_to_fit
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import PARETO
from planner.solver.tolerances import TINY


def trimmed(instance: Instance, sent: Shipments, budgets: np.ndarray) -> Iterator[Shipments]:
    """For each budget, the best trips that it pays for, on the best of ever fewer centers."""
    orders = [_best_first(instance, each) for each in _on_fewer_centers(instance, sent.merged())]
    totals = [_running_totals(instance, order) for order in orders]
    for budget in budgets:
        saved = [np.interp(budget, costs, gains, left=0) for costs, gains in totals]
        yield cut_to_fit(instance, orders[int(np.argmax(saved))], budget)


def _on_fewer_centers(instance: Instance, sent: Shipments) -> Iterator[Shipments]:
    """The drop heuristic, as cost counts for more and more against loss."""
    yield sent
    objective, free = (
        Objective.of(instance, "cost"),
        Prices.free(instance, instance.network.unit_loss),
    )
    worth = _gains(instance, sent).sum() / max(instance.cost(sent), TINY)
    for weight in worth * np.geomspace(*PARETO.sketch_weights):
        prices = replace(free, loss=1.0, cost=weight)
        fewer = drop_centers(instance, objective, prices, sent, Clock(np.inf))
        if not len(fewer):
            return
        if fewer.centers_used.sum() < sent.centers_used.sum():
            yield (sent := fewer)


def _gains(instance: Instance, sent: Shipments) -> np.ndarray:
    """[row] The loss that it averts."""
    lanes = sent.lanes
    return (sent.load * (instance.network.unit_loss[lanes.area] - lanes.waiting_loss)).sum(axis=1)


def _best_first(instance: Instance, sent: Shipments) -> Shipments:
    """By loss averted for the money, after the rows without which a floor would be missed."""
    area = sent.lanes.area
    spare = (sent.delivered - instance.floor)[area]
    is_needed = ((sent.load > spare) & (instance.floor[area] > 0)).any(axis=1)
    ratio = _gains(instance, sent) / np.maximum(sent.count * sent.lanes.trip_cost, TINY)
    return sent[np.lexsort((-ratio, ~is_needed))]


def _running_totals(instance: Instance, sent: Shipments) -> tuple[np.ndarray, np.ndarray]:
    """[row] The cost of the rows up to each, with the rents that they need, and their gain."""
    centers, firsts = np.unique(sent.lanes.center, return_index=True)
    costs = sent.count * sent.lanes.trip_cost
    costs[firsts] += (instance.rent * ~instance.must_open)[centers]
    return instance.forced_cost + costs.cumsum(), _gains(instance, sent).cumsum()
