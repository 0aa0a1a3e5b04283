import pandas as pd
import pytest

import planner
from planner.solver import least_loss_plan
from tests.cases import madagascar, synthetic, tiny


def delivered(plan):
    return plan.tables["deliveries"]["delivered"].tolist()


def below(plan):
    return set(plan.tables["deliveries"].query("below_guarantee > 0")["area"])


@pytest.mark.parametrize(("fairness", "far"), [(0, 500), (0.8, 600), (1, 750)])
@pytest.mark.parametrize("engine", ["scip", "cp-sat"])
def test_each_area_gets_its_part_of_the_fair_share(fairness, far, engine):
    plan = planner.solve(tiny(), fairness=fairness, engine=engine)
    assert delivered(plan) == pytest.approx([1500 - far, far])


def test_an_area_out_of_range_lowers_nobody_elses_guarantee():
    plan = planner.solve(tiny(), fairness=1, radius=60)
    assert (delivered(plan), below(plan), plan.status) == ([1000, 0], {"Far"}, "optimal")


def test_what_is_missing_is_spread_evenly():
    base = tiny()
    scenario = base.replace(
        capacity=base.capacity.assign(Masks=[900, 0]),
        demand=base.demand.assign(Masks=[1000, 500]),
    )
    near, far = delivered(planner.solve(scenario, fairness=1))
    assert near + far == pytest.approx(900)
    assert near / 1000 == pytest.approx(far / 500, abs=0.05)


def test_a_small_area_gets_a_vehicle_before_a_large_one_gets_its_second():
    base = tiny()
    scenario = base.replace(
        supply=pd.DataFrame({"name": ["Depot"], "Masks": [5000], "Truck": [2]}),
        demand=base.demand.assign(Masks=[2000, 100]),
    )
    assert delivered(planner.solve(scenario)) == pytest.approx([2000, 0])
    assert delivered(planner.solve(scenario, fairness=1)) == pytest.approx([1000, 100])


def test_fairness_ranks_above_loss_within_a_budget():
    assert delivered(planner.solve(tiny(), fairness=0.5, budget=400)) == pytest.approx([1000, 500])
    assert planner.solve(tiny(), fairness=0.5, budget=250).cost == 200


def test_the_front_keeps_the_guarantees_until_it_sends_nothing():
    *fair, nothing = planner.pareto(tiny(fairness=0.8))
    assert fair and not any(map(below, fair))
    assert nothing.trips == ()


def test_the_county_case_meets_every_guarantee(tmp_path):
    plan = planner.solve(synthetic("county", "stock", 1, tmp_path), fairness=0.8, time_limit=4)
    assert not below(plan)


def test_madagascar_meets_every_guarantee_that_roads_allow():
    assert below(least_loss_plan(madagascar().replace(fairness=0.3))) == {"Sambava"}
    generous = least_loss_plan(madagascar().replace(fairness=0.8), gap=0.05)
    assert (generous.tables["areas"]["delivered_kg"] > 0).all()
