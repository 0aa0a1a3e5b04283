import pytest

import planner
from tests.solver.tours.enumeration import Enumeration, tiny_tours


@pytest.mark.parametrize("seed", range(6))
def test_tiny_cases_reach_the_optimum_and_their_bounds_hold(seed):
    scenario = tiny_tours(seed)
    exact = Enumeration(scenario)
    least = exact.least_loss()
    plan = planner.solve(scenario, threads=1)
    assert plan.loss_bound <= least * (1 + 1e-9) <= plan.loss * (1 + 2e-9) <= least * 1.000101
    assert plan.cost_bound <= plan.cost == pytest.approx(exact.least_cost(least * 1.0001))

    budget = 0.7 * plan.cost
    thrifty = planner.solve(scenario, threads=1, budget=budget)
    assert thrifty.loss_bound <= thrifty.loss == pytest.approx(exact.least_loss(budget))

    max_loss = least + 0.3 * (scenario.network.worst_loss - least)
    cheap = planner.solve(scenario, threads=1, max_loss=max_loss)
    assert cheap.cost_bound <= cheap.cost == pytest.approx(exact.least_cost(max_loss))
