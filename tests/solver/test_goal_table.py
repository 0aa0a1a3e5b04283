import sys
from dataclasses import replace

import pytest

import planner
from planner.plan import Request
from planner.solver.goal_table import goal_cells
from planner.text.formatting import number
from tests.cases import tiny
from tests.figures.plans import tiny_plan
from tests.plan.tours import plan_of, several_stops, tours_scenario


def worst_cost(plan):
    return planner.goal_table(plan).set_index("goal").loc["cost", "worst"]


def test_the_worst_cost_counts_hire_and_the_bypass():
    vehicles = tiny().vehicles.assign(hire=7)
    assert worst_cost(planner.solve(tiny(vehicles=vehicles))) == 110 + 3 * (2 * 150 + 7)

    roads = tiny().distances.iloc[:2].assign(**{"from": "Depot", "to": ["Near", "Far"]})
    no_centers = tiny(vehicles=vehicles, capacity=tiny().capacity[:0], distances=roads)
    assert worst_cost(planner.solve(no_centers)) == 3 * (2 * 30 + 7)


@pytest.mark.parametrize(("shift", "hours"), [(4, 4), (None, 10)])
def test_the_worst_tours_drive_for_their_shift_or_the_longest_wait(shift, hours):
    scenario = tours_scenario(vehicles=tours_scenario().vehicles.assign(shift_hours=shift))
    trucks, hub = 2 * (50 + hours * 50 * 2), 100 + 2 * (20 + hours * 50)
    assert worst_cost(plan_of(centers=(), scenario=scenario)) == trucks + hub + 10
    assert worst_cost(plan_of(centers=(), scenario=scenario.replace(max_centers=1))) == trucks + hub


def test_a_tours_plan_lies_between_its_ideal_and_worst():
    plan = several_stops()
    table = planner.goal_table(plan)
    assert table["achieved"].tolist() == [plan.loss, plan.cost]
    assert table["deviation_share"].between(0, 1).all()


def cells(plan):
    return goal_cells(planner.goal_table(plan), number)


def test_only_a_proven_level_is_shown_bare():
    plan = tiny_plan(tiny())
    proven = replace(plan, loss_bound=plan.loss)
    assert cells(proven).loc["Loss"].tolist() == ["53,000", "53,000", "200,000", "0", "0%"]
    unproven = ["53,000", "at most 53,000", "200,000", "not known", "not known"]
    assert cells(replace(plan, loss_bound=50_000)).loc["Loss"].tolist() == unproven
    assert cells(replace(proven, request=Request(budget=400))).loc["Loss"].tolist() == unproven
    held = replace(plan, loss_bound=50_000, request=Request(max_loss=60_000))
    assert cells(held).loc["Loss", ["ideal", "deviation"]].tolist() == [
        "at least 50,000",
        "at most 3,000",
    ]


def test_a_worst_cost_that_ran_out_of_time_says_so(monkeypatch):
    monkeypatch.setattr(sys.modules[goal_cells.__module__], "_WORST_COST_SECONDS", 0)
    cost = cells(tiny_plan(tiny())).loc["Cost"]
    assert (cost["worst"], cost["deviation_share"]) == ("at least 400", "at most 100%")
