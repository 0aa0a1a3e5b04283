import json

import numpy as np
import pandas as pd
import pytest

import planner
from planner.cli import main
from planner.exporting.scenario_workbook import scenario_workbook
from planner.geography.detour import learn_detour
from tests.geography.roads.maps import km, scenario_with

STRAIGHT = [5, 10, 20, 40, 80, 100, 160, 320, 640, 1000]


def listing(ratios):
    areas = {f"A{length}": (length, 0) for length in STRAIGHT} | {"Unlisted": (0, 100)}
    rows = [("Depot", f"A{n}", n * ratio) for n, ratio in zip(STRAIGHT, ratios, strict=False)]
    return scenario_with(areas, distances=pd.DataFrame(rows, columns=["from", "to", "km"]))


def test_a_detour_that_grows_with_length_is_learnt_despite_one_road_round_a_lake():
    ratios = 1.6 + 0.3 * np.log10(np.array(STRAIGHT) / 100)
    ratios[2] = 4
    learnt = learn_detour(scenario := listing(ratios))
    assert learnt.detour == (1.6, 0.3) and learnt.is_better
    assert learnt.errors[0] < 0.001 < 0.1 < learnt.errors_now[0]
    assert km(scenario, "Depot", "Unlisted") == 130  # until it is taken up
    assert km(scenario.replace(**learnt.settings), "Depot", "Unlisted") == 160


def test_nothing_is_offered_from_too_few_roads_or_where_the_setting_is_right():
    assert learn_detour(listing([2] * 4)) is None
    assert not learn_detour(listing([1.25, 1.35] * 5)).is_better


def test_the_error_is_that_of_roads_held_out():
    assert learn_detour(listing([1, 1, 1, 2, 2, 2])).errors[0] == pytest.approx(0.75)


def test_the_command_with_no_extract(tmp_path, capsys):
    (book := tmp_path / "a.xlsx").write_bytes(scenario_workbook(listing([1.8] * 6).tables))
    assert main(["roads", str(book), "--out", str(tmp_path / "b.xlsx"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["roads"] == 6
    assert planner.load(tmp_path / "b.xlsx").settings["detour_factor"] == 1.8
