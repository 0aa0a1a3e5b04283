import json

import pytest

from planner.analysis.comparison import area_changes, arrival_changes, driving, route_changes
from planner.analysis.sweep import sweep
from planner.cli import main
from planner.solver import solve
from tests.analysis.cases import centers, write_folder
from tests.cases import tiny
from tests.plan.tours import direct_bypass, handover, nothing_sent, reload


def test_each_input_changes_what_it_should():
    updates = []
    runs = sweep(tiny(), radius=[60, 100], rent_factor=[1, 2], workers=1, on_result=updates.append)
    assert [(run.point.radius, run.point.rent_factor) for run in runs] == [
        (60, 1), (60, 2), (100, 1), (100, 2),
    ]  # fmt: skip
    assert [run.plan.cost for run in runs] == [200, 300, 400, 500]
    assert [run.plan.loss for run in runs] == pytest.approx([101_000] * 2 + [53_000] * 2)
    assert updates[0] == runs[:1]

    half, fair = sweep(tiny(), demand_factor=[0.5, 1], fairness=[1], workers=1)
    assert half.plan.loss == pytest.approx(2500)
    assert fair.plan.flows.delivered[:, 0] == pytest.approx([750, 750])


def test_a_rent_beyond_the_budget_costs_one_run_and_not_the_sweep():
    scenario = tiny(capacity=centers(status=["open", "optional"]))
    within, beyond = sweep(scenario, rent_factor=[1, 9], budget=400, workers=1)
    assert (within.plan.cost, beyond.plan) == (400, None)


def test_the_command_prints_only_the_json_of_the_contract(tmp_path, capfd):
    folder = write_folder(tiny(), tmp_path)
    assert main(["sweep", folder, "--radius", "60,100,60", "--json", "--workers", "2"]) == 0
    runs = json.loads(capfd.readouterr().out)["runs"]
    assert [run.pop("plan")["cost"] for run in runs] == [200, 400, 200]
    assert runs[0] == {"radius": 60, "rent_factor": 1, "demand_factor": 1, "fairness": 0}


def test_the_command_reads_as_a_table(tmp_path, capsys):
    assert main(["sweep", write_folder(tiny(), tmp_path)]) == 0
    row = " ".join(capsys.readouterr().out.splitlines()[-1].split())
    assert row.startswith("no limit x 1 x 1 0 Hub 53,000 400 75%")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--demand-factor", "1e20"], "Masks"),
        (["--radius", ",".join(map(str, range(1001)))], "1,001 runs"),
    ],
)
def test_an_impossible_sweep_is_bad_input(tmp_path, capsys, flags, words):
    assert main(["sweep", write_folder(tiny(), tmp_path), *flags]) == 2
    assert words in capsys.readouterr().err


def test_a_comparison_names_who_gains_and_which_routes_change():
    plain, fair, narrow = (
        solve(tiny(), threads=1, **options) for options in ({}, {"fairness": 1}, {"radius": 60})
    )
    areas = area_changes(plain, fair)
    assert list(areas["area"]) == ["Far", "Near"]
    assert list(areas["change_kg"]) == pytest.approx([250, -250])
    routes = route_changes(plain, fair)
    assert dict(zip(routes["area"], routes["change"], strict=True)) == {
        "Far": "More",
        "Near": "Less",
    }
    assert list(route_changes(plain, narrow)["change"]) == ["Dropped"]
    assert list(route_changes(solve(tiny(), budget=0), narrow)["change"]) == ["New"]
    assert area_changes(plain, plain).empty
    assert route_changes(plain, plain).empty


def test_a_comparison_of_tours_names_the_areas_reached_by_another_way_or_at_another_hour():
    changes = arrival_changes(reload(), handover())
    assert changes[["area", "way_before", "way_after"]].to_numpy().tolist() == [
        ["Hill", "Truck from Far", "Van from Hub"],
        ["Far", "Truck from Hub", "Truck from Hub"],
        ["Near", "Truck from Hub", "Truck from Depot"],
    ]
    assert list(changes["change_hours"]) == pytest.approx([-4.2, -2.3, -0.2])
    assert arrival_changes(reload(), reload()).empty
    assert arrival_changes(nothing_sent(), reload()).empty


def test_a_direct_plan_compares_with_tours():
    assert list(arrival_changes(direct_bypass(), handover())["area"]) == ["Far"]
    assert route_changes(direct_bypass(), handover())[["change", "area"]].to_numpy().tolist() == [
        ["New", "Hill"]
    ]
    assert driving(direct_bypass()) == "has 2 direct trips: 140 km, without the way home"
    assert driving(reload()) == "has 1 tour with 2 loads and 3 delivery stops: 290 km, out and home"
