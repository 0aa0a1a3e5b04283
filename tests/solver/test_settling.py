"""What the dashboard relies on: settled plans, a front's sketch, and the bounds behind them."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import planner
from planner.importing.examples import load_example
from planner.solver.clock import Clock
from planner.solver.direct.bounds.column_generation import generate_columns
from planner.solver.direct.bounds.pricing import Prices
from planner.solver.direct.bounds.restricted_master import RestrictedMaster
from planner.solver.direct.bounds.smoothed_dual import SmoothedDual
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import LAGRANGIAN
from planner.solver.pareto import front_from
from tests.cases import tiny, wenzhou


@pytest.fixture(scope="module")
def kenya():
    return planner.solve(load_example("kenya"), settle=True, threads=1, time_limit=600)


def test_a_settled_plan_is_near_its_bounds(kenya):
    assert kenya.loss_gap < kenya.scenario.network.loss_tolerance + 0.002
    assert kenya.cost_gap < 0.05


def test_a_small_case_is_proven_all_the_same():
    assert planner.solve(wenzhou(), settle=True).status == "optimal"


def test_a_front_with_no_time_is_a_sketch_over_the_whole_range(kenya):
    front = front_from(kenya, points=12, time_limit=0)
    assert 10 <= len(front) <= 12 and front[-1].cost == 0
    for dearer, cheaper in pairwise(front):
        assert dearer.loss < cheaper.loss
        assert 0 < dearer.cost - cheaper.cost < kenya.cost / 3
    assert all(plan.status == "feasible" for plan in front[1:-1])


def test_the_smoothed_dual_counts_rents_and_stays_a_bound():
    """The best of loss plus cost is 53,400, through Hub, whose rent is 100."""
    network = tiny().network
    instance = Instance.of(network)
    free = Prices.free(instance, network.unit_loss)
    dual = SmoothedDual(instance, replace(free, cost=1.0))
    dual.ascend(LAGRANGIAN.temperatures * 2, Clock(np.inf))
    without_rents = 53_000 + 100 + 0.5 * 200
    assert without_rents < dual.bound <= 53_400


def test_cover_cuts_count_a_floor_beside_another_items_whole_need():
    """Each area needs a little over whole trucks for its masks and its floor of gowns."""
    scenario = tiny(
        items=tiny().items.loc[[0, 0]].assign(item=["Masks", "Gowns"], max_loss=[100, 1]),
        supply=tiny().supply.assign(Masks=9000, Gowns=9000, Truck=3),
        demand=tiny().demand.assign(Masks=[900, 1900], Gowns=[900, 900]),
        fairness=0.25,
    )
    instance = Instance.of(scenario.network)
    objective, none = Objective.of(instance, "loss"), Shipments.none(scenario.network)
    root = generate_columns(RestrictedMaster(instance, objective, none), Clock(60), gap=1e-9)
    best = planner.solve(scenario.replace(loss_tolerance=0), gap=1e-7)
    assert best.status == "optimal"
    assert root.bound == pytest.approx(best.loss, rel=1e-6)
