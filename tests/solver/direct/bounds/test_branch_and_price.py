import numpy as np
import pytest

from planner.solver.clock import Clock
from planner.solver.direct.bounds.branch_and_price import (
    CLOSE,
    OPEN,
    BranchAndPrice,
    Pseudocosts,
    fractional_centers,
)
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.objective import Objective
from tests.solver.direct.cases import root_of, triangle


def tree_and_root():
    instance = Instance.of(triangle().network)
    objective = Objective.of(instance, "cost", limit=0)
    root = root_of(instance, objective)
    return BranchAndPrice(instance, objective, root, gap=1e-9), root


def test_branching_closes_the_gap_that_half_rented_centers_leave():
    tree, root = tree_and_root()
    assert (root.bound, fractional_centers(root).tolist()) == (pytest.approx(165), [0, 1, 2])
    bounds, leaves = [tree.bound], []
    while tree.can_rise():
        leaves += tree.expand(np.inf, Clock(60))
        bounds.append(tree.bound)
    assert bounds == sorted(bounds)
    assert tree.bound == pytest.approx(200)
    assert min(leaves, key=lambda leaf: leaf.value).rented.tolist() == [True, True, False]


def test_no_leaf_comes_from_above_the_cutoff():
    tree, _ = tree_and_root()
    while tree.can_rise():
        assert tree.expand(180, Clock(60)) == []
    assert 180 <= tree.bound <= 200 + 1e-6


def test_a_node_that_runs_out_of_time_keeps_its_parents_bound():
    tree, root = tree_and_root()
    assert tree.expand(np.inf, Clock(0)) == []
    assert (tree.bound, tree.can_rise()) == (root.bound, False)


def test_pseudocosts_favour_the_center_that_raised_the_bound_both_ways():
    pseudocosts = Pseudocosts(centers=3)
    for center, rises in ((0, (100, 1)), (1, (20, 19))):
        for branch, rise in zip((CLOSE, OPEN), rises, strict=True):
            pseudocosts.record(branch, center, rise)
    untried = (100 + 20) / 2 * (1 + 19) / 2
    assert pseudocosts.scores(np.ones((2, 3)), least=0).tolist() == [100, 380, untried]
