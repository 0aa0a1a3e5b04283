from functools import cache

import numpy as np
import pytest

import planner
from planner.solver.clock import Clock
from planner.solver.direct.bounds.column_generation import generate_columns
from planner.solver.direct.bounds.lagrangian import lagrangian_relaxation
from planner.solver.direct.bounds.restricted_master import RestrictedMaster
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from tests.solver.enumeration import cheapest_within, every_plan, extended_scenario, random_scenario

EXTENDED = range(1001, 1007)  # these have the inputs that the paper lacks
SEEDS, FEW_SEEDS = [*range(16), *EXTENDED], [*range(8), *EXTENDED[:5]]


def scenario_of(seed, kg=1.0, money=1.0):
    return (extended_scenario if seed in EXTENDED else random_scenario)(seed, kg, money)


@cache
def case(seed):
    scenario = scenario_of(seed)
    return scenario, every_plan(scenario)


def assert_recommended(plan, plans, status="optimal"):
    least = plans[:, 0].min()
    assert plan.loss_bound <= least * (1 + 1e-7)
    assert least * (1 - 1e-7) <= plan.loss <= least * 1.000102
    assert plan.cost == pytest.approx(cheapest_within(plans, least * 1.0001), rel=1e-4)
    assert plan.cost_bound <= plan.cost
    assert plan.status == status


@pytest.mark.parametrize("engine", ["scip", "cp-sat"])
@pytest.mark.parametrize("seed", SEEDS)
def test_recommended_plan(seed, engine):
    scenario, plans = case(seed)
    # CP-SAT's bound omits need that no lane of its model serves: true, but here too low to prove.
    status = "feasible" if (seed, engine) == (1005, "cp-sat") else "optimal"
    assert_recommended(planner.solve(scenario, engine=engine), plans, status)


@pytest.mark.parametrize(("kg", "money"), [(1e6, 1e7), (1e-5, 1e-5), (1e6, 1e-5), (1e-5, 1e5)])
@pytest.mark.parametrize("seed", [*range(4), EXTENDED[1]])
def test_huge_and_tiny_magnitudes_change_nothing(seed, kg, money):
    assert_recommended(planner.solve(scenario_of(seed, kg, money)), case(seed)[1] * money)


@pytest.mark.parametrize("seed", SEEDS)
def test_max_loss_and_budget(seed):
    scenario, plans = case(seed)
    max_loss = plans[:, 0].min() + 0.43 * np.ptp(plans[:, 0])
    plan = planner.solve(scenario, max_loss=max_loss * (1 + 1e-8))
    assert plan.cost == pytest.approx(cheapest_within(plans, max_loss), rel=1e-4)
    assert plan.loss_bound <= plans[:, 0].min() * (1 + 1e-7)

    budget = plans[:, 1].min() + 0.47 * np.ptp(plans[:, 1])
    least = plans[plans[:, 1] <= budget, 0].min()
    plan = planner.solve(scenario, budget=budget)
    assert plan.loss == pytest.approx(least, rel=2e-6)
    assert plan.cost == pytest.approx(cheapest_within(plans, plan.loss * (1 + 1e-8)), rel=1e-4)
    assert plan.loss_bound <= least * (1 + 1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_pricing_bound_holds_in_every_round(seed):
    scenario, plans = case(seed)
    instance, limit = Instance.of(scenario.network), np.median(plans[:, 0])
    for objective, optimum in (
        (Objective.of(instance, "loss"), plans[:, 0].min()),
        (Objective.of(instance, "cost", limit), cheapest_within(plans, limit)),
    ):
        rounds = []
        master = RestrictedMaster(instance, objective, Shipments.none(scenario.network))
        generate_columns(master, Clock(60), gap=1e-6, on_round=rounds.append)
        assert rounds
        assert max(solved.lagrangian_bound for solved in rounds) <= optimum * (1 + 1e-7) + 1e-6


@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_no_plan_beats_a_point_of_the_front(seed):
    scenario, plans = case(seed)
    for point in planner.pareto(scenario, points=5)[1:]:
        assert point.cost == pytest.approx(
            cheapest_within(plans, point.loss * (1 + 1e-8)), rel=1e-4
        )
        assert point.loss == pytest.approx(
            plans[plans[:, 1] <= point.cost * (1 + 1e-9), 0].min(), rel=2e-4
        )


@pytest.mark.parametrize("seed", range(8))
def test_more_of_anything_never_raises_the_least_loss(seed):
    scenario = random_scenario(100 + seed).replace(loss_tolerance=0)
    supply, before = scenario.supply, planner.solve(scenario).loss
    for richer in (
        scenario.replace(supply=supply.assign(Gel=supply["Gel"] + 700)),
        scenario.replace(supply=supply.assign(Van=supply["Van"] + 1)),
        scenario.replace(coverage_radius_km=None),
    ):
        assert planner.solve(richer).loss <= before * (1 + 2e-6)


@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_the_smoothed_bound_holds(seed):
    scenario, plans = case(seed)
    instance, (loss, cost) = Instance.of(scenario.network), np.median(plans, axis=0)
    for objective, optimum in (
        (Objective.of(instance, "loss"), plans[:, 0].min()),
        (Objective.of(instance, "cost", loss), cheapest_within(plans, loss)),
        (Objective.of(instance, "loss", cost), plans[plans[:, 1] <= cost, 0].min()),
    ):
        assert (
            lagrangian_relaxation(instance, objective, Clock(60), None).bound
            <= optimum * (1 + 1e-7) + 1e-6
        )
