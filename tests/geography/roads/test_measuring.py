"""What measuring does to a scenario, and what follows from its roads."""

import json
import shutil
from math import inf

import pandas as pd
import pytest

import planner
from planner.analysis.assuming import alike, assume, assumptions_of
from planner.analysis.stress import Uncertainty, stress
from planner.analysis.stress.sampling import Sample, under
from planner.analysis.stress.stretches import Stretches
from planner.cli import main
from planner.exporting.geojson import plan_geojson
from planner.exporting.scenario_workbook import scenario_workbook
from planner.figures.print_map import map_svg
from planner.figures.scene import plan_scene
from planner.geography.roads import measuring, network
from planner.geography.roads.measured import roads_of, with_closures
from planner.scenario import variants
from planner.scenario.assumptions import from_json, to_json
from planner.scenario.closures import Closure
from tests.geography.roads.maps import degrees, km, road, scenario_with, valley, write_extract

BRIDGE = Closure(*degrees(5.3, 0), "The bridge")


def forget_networks():
    shutil.rmtree(network.store_folder())


def moved(scenario, name, spot):
    demand = scenario.demand
    demand.loc[demand["name"] == name, ["lat", "lon"]] = degrees(*spot)
    return scenario.replace(demand=demand)


def test_typed_rows_stay_and_so_does_a_measured_row_once_it_is_edited(measure):
    typed = pd.DataFrame(
        [("East", "Depot", 12), ("Depot", "West", "closed")], columns=["from", "to", "km"]
    )
    measured = measure(scenario=scenario_with(distances=typed))
    assert [km(measured, "Depot", area) for area in ("East", "West", "Far")] == [12, inf, 15]
    rows = measured.distances
    rows.loc[(rows["from"] == "Depot") & (rows["to"] == "Far"), "km"] = 16
    again = measure(valley(access="no"), measured.replace(distances=rows))
    assert (km(again, "Depot", "Far"), km(again, "West", "Far")) == (16, 26)


def test_a_row_typed_afterwards_overrules_the_measured_one(measure):
    measured = measure()
    typed = pd.DataFrame([("Depot", "East", 11)], columns=["from", "to", "km"])
    both = measured.replace(distances=pd.concat([measured.distances, typed]))
    assert (km(both, "East", "Depot"), km(both, "Depot", "Far"), both.warnings) == (11, 15, ())


def test_a_moved_place_is_flagged_and_measured_without_the_extract(measure, tmp_path):
    shifted = moved(measure(), "Far", (5, 4))
    (tmp_path / "map.osm.pbf").unlink()
    assert [found.code for found in shifted.warnings] == ["roads_out_of_date"]
    again = planner.measure_roads(shifted)
    assert (km(again, "Depot", "Far"), km(again, "Far", "East"), again.warnings) == (9, 9, ())


def test_tours_get_nearest_neighbours_and_never_an_estimate(measure, monkeypatch):
    monkeypatch.setattr(measuring, "NEIGHBOURS", 2)
    areas = {f"A{n}": (n, 0) for n in range(1, 11)}
    measured = measure(scenario=scenario_with(areas, delivery="tours"))
    assert [km(measured, "A5", other) for other in ("A4", "A6", "A9", "Depot")] == [1, 1, inf, 5]
    tables = measured.tables
    tables["settings"] = tables["settings"].query("setting != 'unlisted_roads'")
    assert planner.Scenario(tables) == measured


def test_closing_a_stretch_routes_every_leg_over_it_again(measure):
    measured = measure()
    closed = with_closures(measured, [BRIDGE])
    assert [km(closed, "Depot", area) for area in ("East", "Far", "West")] == [18, 23, 3]
    assert closed.warnings == ()
    assert variants.changes(closed, measured) == ["The bridge closed"]
    assert alike(with_closures(closed, []), measured)


def test_a_closure_cuts_only_what_lies_beyond_it(measure):
    measured = measure(scenario=scenario_with({"Before": (11, 0), "Beyond": (14, 0)}))
    closed = with_closures(measured, [Closure(*degrees(12, 0))])
    assert (km(closed, "Depot", "Before"), km(closed, "Depot", "Beyond")) == (11, inf)
    assert len(assumptions_of(closed, measured)) == 1


def test_both_carriageways_of_a_divided_road_close(measure):
    ways = [
        *valley(oneway="yes"),
        road((6, 0), (5.9, 0.02), (4.1, 0.02), (4, 0), oneway="yes", ref="N1"),
    ]
    closed = with_closures(measure(ways), [BRIDGE])
    assert (km(closed, "Depot", "East"), km(closed, "East", "Depot")) == (18, 18)


def test_a_closure_is_an_assumption_that_outlasts_edits(measure):
    measured = measure()
    stored = json.dumps(to_json(assumptions_of(with_closures(measured, [BRIDGE]), measured)))
    edited = planner.measure_roads(moved(measured, "Far", (13, 0)))
    assert km(assume(edited, from_json(json.loads(stored))).scenario, "Depot", "Far") == 21
    forget_networks()
    (outcome,) = assume(edited, from_json(json.loads(stored))).outcomes
    assert not outcome.holds and "road network" in outcome.remark


def test_a_click_beside_a_route_closes_the_stretch_that_it_drives(measure):
    closure = roads_of(measure()).closure_near(*degrees(5.3, 0.3), [(0, 1)])
    assert closure[:2] == pytest.approx(BRIDGE[:2], abs=1e-5)
    assert closure.name == "Bridge on N1, 5 km from East"


def test_exports_follow_the_roads_and_draw_plain_lines_without_them(measure, tmp_path):
    closed = with_closures(measure(scenario=scenario_with({"East": (10, 0)})), [BRIDGE])
    (tmp_path / "a.xlsx").write_bytes(scenario_workbook(closed.tables))
    plan = planner.solve(planner.load(tmp_path / "a.xlsx"))
    assert plan.scenario == closed and plan.scenario.warnings == ()
    line = plan_geojson(plan)["features"][-1]["geometry"]["coordinates"]
    corners = [degrees(*spot)[::-1] for spot in ((0, 0), (0, 4), (10, 4), (10, 0))]
    assert line == [pytest.approx(corner, abs=1e-5) for corner in corners]
    assert "OpenStreetMap" in map_svg(plan_scene(plan))
    forget_networks()
    assert planner.solve(planner.load(tmp_path / "a.xlsx")).cost == plan.cost
    assert len(plan_geojson(plan)["features"][-1]["geometry"]["coordinates"]) == 2


def test_in_a_stress_test_one_stretch_cuts_all_the_routes_over_it(measure):
    measured = measure(valley()[:3])
    stretches = Stretches(roads_of(measured), measured.network)
    reached = {
        tuple(
            under(measured.network, stretches.sampled(Sample(), 0.3, [seed])).legs.km(
                "reserve", "area"
            )[0]
            < inf
        )
        for seed in range(40)
    }
    assert {(east, far) for east, far, _ in reached} == {
        (True, True),
        (True, False),
        (False, False),
    }
    test = stress(
        planner.solve(measured), samples=2, workers=1, uncertainty=Uncertainty(0, 0, 0, 0)
    )
    assert test.failures[0].stretch.startswith("Bridge on N1")
    assert [failure.need_met for failure in test.failures] == pytest.approx([1 / 3, 2 / 3, 2 / 3])


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (lambda content: b"", "not_an_extract"),
        (lambda content: b"name,lat\n", "not_an_extract"),
        (lambda content: content[:-20], "extract_damaged"),
        (lambda content: content[:30], "extract_damaged"),
        (lambda content: content[:-20] + bytes(20), "extract_damaged"),
    ],
)
def test_a_bad_extract_is_refused_and_changes_nothing(tmp_path, capsys, spoil, code):
    extract, out = write_extract(tmp_path / "map.osm.pbf", valley()), tmp_path / "out.xlsx"
    extract.write_bytes(spoil(extract.read_bytes()))
    assert main(["roads", "wenzhou", str(extract), "--out", str(out), "--json"]) == 2
    assert json.loads(capsys.readouterr().out)["problems"][0]["code"] == code
    assert not out.exists() and not network.store_folder().exists()


@pytest.mark.parametrize("out", ["new.xlsx", "scenario/distances.csv"])
def test_the_command_writes_a_scenario_or_its_distances(tmp_path, capsys, out):
    (folder := tmp_path / "scenario").mkdir()
    for name, table in scenario_with().tables.items():
        if name != "settings":
            table.to_csv(folder / f"{name}.csv", index=False)
    extract = write_extract(tmp_path / "map.osm", valley())
    assert main(["roads", str(folder), str(extract), "--out", str(tmp_path / out)]) == 0
    assert "Measured 6 pairs of places. Roads © OpenStreetMap" in capsys.readouterr().out
    written = planner.load(tmp_path / out if out.endswith("xlsx") else folder)
    assert (written, written.warnings) == (planner.measure_roads(scenario_with(), extract), ())
