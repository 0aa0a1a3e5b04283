"""The model files, solved by HiGHS, which shares nothing with the planner's own engines."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import planner
from planner.solver.write_model import check_model_file, write_model
from tests.cases import tiny, wenzhou
from tests.solver.enumeration import every_plan, extended_scenario, random_scenario

# In a process of its own, as highspy cannot be imported beside OR-Tools.
HIGHS = """
import json, sys, highspy
optima = []
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 1e-7)
    assert highs.readModel(path) != highspy.HighsStatus.kError, path
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal, path
    optima.append(highs.getObjectiveValue())
print(json.dumps(optima))
"""


@pytest.fixture(params=[".lp", ".mps"])
def optima_of(request, tmp_path):
    def solve_files(*plans):
        paths = [tmp_path / f"{number}{request.param}" for number in range(len(plans))]
        for plan, path in zip(plans, paths, strict=True):
            write_model(plan, path)
        return json.loads(subprocess.check_output([sys.executable, "-c", HIGHS, *paths]))

    return solve_files


def test_wenzhous_file_has_the_same_least_loss(optima_of):
    plan = planner.solve(wenzhou())
    least = planner.goal_table(plan)["ideal"][0]
    assert optima_of(plan) == [pytest.approx(least, rel=2e-6)]


def test_the_files_agree_with_enumeration_bulky_pieces_included(optima_of):
    scenarios = [random_scenario(seed) for seed in range(4)]
    scenarios += [extended_scenario(seed) for seed in range(1001, 1004)]
    least = [every_plan(scenario)[:, 0].min() for scenario in scenarios]
    assert optima_of(*map(planner.solve, scenarios)) == pytest.approx(least, rel=1e-6)


def test_a_file_keeps_the_budget_the_loss_limit_and_the_guarantees(optima_of):
    far_is_closed = tiny(coverage_radius_km=60, fairness=1)
    plans = [
        planner.solve(tiny(), budget=250),
        planner.solve(tiny(), max_loss=110_000),
        planner.solve(tiny(), fairness=1),
        planner.solve(far_is_closed),
        planner.solve(tiny(coverage_radius_km=0)),
    ]
    assert optima_of(*plans) == pytest.approx([101_000, 200, 53_750, 101_000, 200_000])


def test_rows_are_named_by_family_and_table_row_and_keep_every_digit(tmp_path):
    scenario = tiny(supply=tiny().supply.assign(Masks=1234.56789012))
    write_model(planner.solve(scenario), tmp_path / "model.lp")
    text = " ".join((tmp_path / "model.lp").read_text().split())
    assert "<= 1234.56789012" in text
    assert "payload_r1_c2_a1_v1: - 1000.0 vehicles_r1_c2_a1_v1 + 1.0 load_r1_c2_a1_v1_i1" in text
    assert all(f" {row}:" in text for row in ("need_a2_i1", "fleet_r1_v1", "stock_r1_i1"))


def test_volume_has_its_rows_and_the_bypass_is_center_0(tmp_path):
    scenario = tiny(
        items=tiny().items.assign(m3_per_unit=0.02),
        vehicles=tiny().vehicles.assign(load_m3=10),
        distances=pd.concat(
            [tiny().distances, pd.DataFrame([{"from": "Depot", "to": "Near", "km": 40}])]
        ),
        bypass_centers="yes",
        unlisted_roads="closed",
    )
    write_model(planner.solve(scenario), tmp_path / "model.lp")
    text = " ".join((tmp_path / "model.lp").read_text().split())
    assert "volume_r1_c0_a1_v1: - 10.0 vehicles_r1_c0_a1_v1 + 0.02 load_r1_c0_a1_v1_i1" in text


def test_a_tours_scenario_is_refused(tmp_path):
    with pytest.raises(ValueError, match='Set "delivery" to "direct"'):
        check_model_file(tiny(delivery="tours"), tmp_path / "model.lp")


def test_a_model_too_large_for_a_file_is_refused(tmp_path):
    base, copies = wenzhou(), np.arange(900)
    demand = base.demand.iloc[copies % 5].assign(name=[f"Area {row}" for row in copies])
    capacity = base.capacity.iloc[copies[:30] % 2].assign(name=[f"DC{row}" for row in range(30)])
    large = base.replace(demand=demand, capacity=capacity, coverage_radius_km=None)
    with pytest.raises(ValueError, match="243,000 routes by vehicle type"):
        check_model_file(large, tmp_path / "model.lp")
