"""Branch and price on which centers to rent, best bound first, with pseudocost branching."""

from __future__ import annotations

import heapq
import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.column_generation import generate_columns
from planner.solver.direct.bounds.restricted_master import Relaxation, RestrictedMaster
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import BRANCHING
from planner.solver.tolerances import CENTER_INTEGRALITY, NEGLIGIBLE, TINY

CLOSE, OPEN = 0, 1


def fractional_centers(relaxation: Relaxation) -> np.ndarray:
    opened = relaxation.opened
    return np.flatnonzero((opened > CENTER_INTEGRALITY) & (opened < 1 - CENTER_INTEGRALITY))


class Pseudocosts:
    """The mean rise of the bound per unit of change, on closing and on opening each center."""

    def __init__(self, centers: int) -> None:
        self._rise, self._count = np.zeros((2, centers)), np.zeros((2, centers))

    def record(self, branch: int, center: int, rise_per_unit: float) -> None:
        self._rise[branch, center] += rise_per_unit
        self._count[branch, center] += 1

    def scores(self, change: np.ndarray, least: float) -> np.ndarray:
        """[center] The product rule on `change[branch, center]`. An untried one gets the mean."""
        rise, count = self._rise, self._count
        mean = rise.sum(axis=1, keepdims=True) / np.maximum(1, count.sum(axis=1, keepdims=True))
        rate = np.where(count > 0, rise / np.maximum(1, count), mean)
        return (np.maximum(rate, least) * change).prod(axis=0)


class _Node(NamedTuple):
    bound: float
    number: int  # breaks ties, so that the search repeats
    instance: Instance
    relaxation: Relaxation


class BranchAndPrice:
    """A tree that raises the bound and proposes sets of centers.

    Only centers are branched on. A leaf has whole centers but fractional vehicles, so it is no
    solution, and its bound stays part of the tree's.
    """

    def __init__(
        self, instance: Instance, objective: Objective, root: Relaxation, gap: float
    ) -> None:
        self.objective, self.gap = objective, gap
        self._numbers = itertools.count()
        self._open_nodes = [_Node(root.bound, next(self._numbers), instance, root)]
        self._closed_bound = np.inf  # the least among leaves and pruned nodes
        self._pseudocosts = Pseudocosts(len(instance.may_open))

    @property
    def bound(self) -> float:
        return min(self._closed_bound, self._open_nodes[0].bound if self._open_nodes else np.inf)

    def can_rise(self) -> bool:
        """Whether more branching could raise the bound."""
        return bool(self._open_nodes) and self._open_nodes[0].bound < self._closed_bound

    def expand(self, cutoff: float, clock: Clock) -> list[Relaxation]:
        """Branch on the node with the least bound, and return any leaves below `cutoff`."""
        bound, _, instance, parent = heapq.heappop(self._open_nodes)
        candidates = fractional_centers(parent)
        if bound >= cutoff or not len(candidates):
            self._closed_bound = min(self._closed_bound, bound)
            return []
        change = np.array([parent.opened, 1 - parent.opened])
        scores = self._pseudocosts.scores(change, least=NEGLIGIBLE * abs(bound) + TINY)
        center = candidates[scores[candidates].argmax()]
        leaves = []
        for branch in (CLOSE, OPEN):
            child = _with_center_fixed(instance, center, rented=branch == OPEN)
            master = RestrictedMaster(child, self.objective, parent)
            solved = generate_columns(
                master, clock, gap=self.gap, cutoff=cutoff, rounds=BRANCHING.rounds
            )
            if solved is None:
                self._closed_bound = min(self._closed_bound, bound)
                continue
            rise = max(0.0, min(solved.value, cutoff) - bound)
            self._pseudocosts.record(branch, center, rise / change[branch, center])
            node = _Node(max(bound, solved.bound), next(self._numbers), child, solved)
            heapq.heappush(self._open_nodes, node)
            if solved.value < cutoff and not len(fractional_centers(solved)):
                leaves.append(solved)
        return leaves


def _with_center_fixed(instance: Instance, center: int, *, rented: bool) -> Instance:
    must_open, may_open = instance.must_open.copy(), instance.may_open.copy()
    must_open[center] = may_open[center] = rented
    if must_open.sum() >= instance.most_open:
        may_open = must_open
    return replace(instance, must_open=must_open, may_open=may_open)
