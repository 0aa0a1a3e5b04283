"""Each fault is reported once, with its table, row, column and fix."""

import pandas as pd
import pytest

from planner.scenario import Scenario, ScenarioError, blank_tables, check_tables, checks
from tests import cases


def edited(*edits, tables=None):
    tables = {name: rows.astype(object) for name, rows in (tables or cases.tiny().tables).items()}
    for table, row, column, cell in edits:
        tables[table].loc[row - 1, column] = cell
    return tables


def where(problems):
    return [(problem.table, problem.row, problem.column) for problem in problems]


@pytest.mark.parametrize(
    ("table", "row", "column", "cell", "cause"),
    [
        ("demand", 2, "Masks", -1, "negative"),
        ("demand", 2, "Masks", float("inf"), "not a finite number"),
        ("demand", 2, "Masks", "many", "not a number"),
        ("demand", 2, "Masks", True, "not a number"),
        ("demand", 2, "Masks", 1e16, "out of range"),
        ("demand", 2, "lat", 91, "out of range"),
        ("demand", 3, "name", "NEAR ", "Duplicate name"),
        ("supply", 1, "Truck", 2.5, "not a whole number"),
        ("capacity", 2, "status", "maybe", "not a choice"),
        ("vehicles", 1, "speed_kmh", 0, "0 is not possible"),
        ("vehicles", 1, "load_kg", None, "empty"),
        ("items", 2, "item", "Rent", "already the name"),
        ("distances", 1, "km", "far", "not a number"),
        ("settings", 10, "value", 1.5, "fairness"),
        ("settings", 10, "setting", "fairnes", "not a setting"),
        ("settings", 12, "value", 5, "newer release"),
        ("items", 1, "m3_per_unit", -1, "negative"),
        ("vehicles", 1, "load_m3", 0, "0 is not possible"),
        ("vehicles", 1, "hire", "free", "not a number"),
        ("vehicles", 1, "stop_minutes", -5, "negative"),
        ("vehicles", 1, "shift_hours", 0, "0 is not possible"),
        ("vehicles", 1, "max_loads", 1.5, "not a whole number"),
        ("vehicles", 1, "max_loads", 0, "0 is not possible"),
        ("vehicles", 1, "visits_areas", "sometimes", "not a choice"),
        ("center_vehicles", 1, "name", "Near", "not a distribution center"),
        ("distances", 1, "hours", -1, "negative"),
        ("settings", 3, "value", "drones", "delivery"),
        ("settings", 4, "value", 2, "bypass_centers"),
        ("settings", 7, "value", "open", "unlisted_roads"),
        ("settings", 8, "value", "cubic", "waiting_curve"),
    ],
)
def test_one_bad_cell_is_one_error(table, row, column, cell, cause):
    problems = check_tables(edited((table, row, column, cell)))
    assert where(problems) == [(table, row, column)]
    assert (problems[0].severity, bool(problems[0].fix)) == ("error", True)
    assert cause in problems[0].message


def test_all_errors_are_raised_together_with_the_given_row_numbers():
    tables = edited(("demand", 1, "Masks", -1), ("demand", 2, "priority", "high"))
    with pytest.raises(ScenarioError) as refusal:
        Scenario(tables, {"demand": [7, 9]})
    assert where(refusal.value.problems) == [("demand", 7, "Masks"), ("demand", 9, "priority")]
    assert str(refusal.value).startswith("demand, row 7, column Masks: -1 is negative.")


def test_a_misspelt_column_names_its_nearest_match():
    (problem,) = check_tables(edited(("demand", 1, "Maks", 5)))
    assert (problem.column, '"Masks"' in problem.fix) == ("Maks", True)


@pytest.mark.parametrize(("tables", "cause"), [({}, "missing"), (blank_tables(), "no rows")])
def test_four_tables_are_required(tables, cause):
    problems = check_tables(tables)
    assert [p.table for p in problems] == ["items", "vehicles", "supply", "demand"]
    assert all(cause in problem.message for problem in problems)


def test_a_leg_needs_a_road_or_coordinates():
    problems = check_tables(edited(("demand", 3, "name", "Island"), tables=cases.wenzhou().tables))
    assert problems == []
    problems = check_tables(edited(("demand", 6, "name", "Island"), tables=cases.wenzhou().tables))
    assert where(problems) == [("demand", 6, "lat")]
    assert "no length" in problems[0].message


def test_half_a_position_is_an_error():
    assert where(check_tables(edited(("demand", 1, "lat", 5)))) == [("demand", 1, "lon")]


@pytest.mark.parametrize(("km", "expected"), [(20, []), (21, [("distances", 7, "km")])])
def test_a_repeated_road_must_agree(km, expected):
    road = [("distances", 7, *cell) for cell in (("from", "depot"), ("to", "Hub"), ("km", km))]
    assert where(check_tables(edited(*road))) == expected


def test_more_forced_centers_than_allowed():
    capacity = cases.tiny().capacity.assign(status="open")
    with pytest.raises(ScenarioError, match="max_centers is 1"):
        cases.tiny(capacity=capacity, max_centers=1)


def test_the_size_limits(monkeypatch):
    names = [f"Area {number}" for number in range(checks.MAX_ROWS["demand"] + 1)]
    with pytest.raises(ScenarioError, match="size limit of 5,000"):
        cases.tiny(demand=pd.DataFrame({"name": names}))
    monkeypatch.setattr(checks, "MAX_COMBINATIONS", 3)
    with pytest.raises(ScenarioError, match="is 4, and the size limit is 3"):
        cases.tiny()


@pytest.mark.parametrize(
    ("edits", "place", "words"),
    [
        ([("demand", 2, "lat", -27.66)], ("demand", 2, "lat"), "km from the others"),
        ([("supply", row, "Masks", 0) for row in (1, 2, 3)], ("supply", None, "Masks"), "stocks"),
        ([("items", 1, "unit", "crate"), ("items", 1, "kg_per_unit", 20001)],
         ("items", 1, "kg_per_unit"), "heavier than any vehicle"),
        ([("items", 1, "unit", "t")], ("items", 1, "kg_per_unit"), "Type 1,000"),
        ([("vehicles", 1, "speed_kmh", 1e-6)], ("vehicles", 1, "speed_kmh"), "disabled"),
        ([("vehicles", 1, "cost_per_km", 1e8)], ("vehicles", 1, "cost_per_km"), "disabled"),
        ([("distances", 1, "from", "DC1"), ("distances", 1, "to", "Taishunn"),
          ("distances", 1, "km", 5)], ("distances", 1, "to"), '"Taishun"'),
    ],
)  # fmt: skip
def test_doubtful_input_is_planned_with_a_warning(edits, place, words):
    warnings = Scenario(edited(*edits, tables=cases.wenzhou().tables)).warnings
    assert where(warnings) == [place]
    assert words in str(warnings[0])


def placed_demand(*positions):
    return pd.DataFrame(positions, columns=["lat", "lon"]).assign(name=["Near", "Far"], Masks=1)


def test_swapped_coordinates_are_called_so():
    capacity = cases.tiny().capacity.assign(lat=[-19, -19.5], lon=[47, 47])
    demand = placed_demand((-19.2, 47.1), (47, -19.6))
    (warning,) = cases.tiny(capacity=capacity, demand=demand).warnings
    assert (warning.row, "swapped" in warning.fix) == (2, True)


def test_places_on_both_sides_of_180_degrees_are_neighbours():
    capacity = cases.tiny().capacity.assign(lat=[-17, -17.1], lon=[179.9, 179.8])
    demand = placed_demand((-17, -179.9), (-17.2, -179.6))
    assert cases.tiny(capacity=capacity, demand=demand).warnings == ()
