import numpy as np
import pandas as pd
import pytest

from planner.dashboard.views.scenario.placing import place
from planner.scenario import TABLES, Scenario
from planner.scenario.edits import (
    TableEdit,
    columns_of,
    name_objection,
    resolve_stray,
    shown_value,
    typed_value,
)
from tests.cases import tiny
from tests.plan.tours import tours_scenario

MASKS = TABLES["demand"].per_item
LATITUDE = TABLES["demand"].columns[1]


def roads(tables):
    return {(start, end): km for start, end, km, *_ in tables["distances"].to_numpy()}


def legs(tables):
    network = Scenario(tables).network
    places = np.arange(len(network.places))
    return network.legs.measure(places[:, None], places).km.tolist()


@pytest.mark.parametrize(
    ("typed", "value"),
    [("1,200", 1200), ("27,5", 27.5), ("0,125", 0.125), ("1.400,5", 1400.5), ("1 300", 1300),
     ("-5", -5), (" ", None), ("lots", "lots"), ("5 t", "5 t"), ("1e999", "1e999"), ("nan", "nan")],
)  # fmt: skip
def test_numbers_are_read_as_typed_or_kept_as_text(typed, value):
    assert typed_value(typed, MASKS) == value


def test_what_the_grid_shows_reads_back_the_same():
    for value in (0, 1.234, 1234, 1234567.5, 0.00001, 1e15):
        assert typed_value(shown_value(value, MASKS), MASKS) == value
    assert typed_value("27,780", LATITUDE) == 27.78


def test_renaming_an_item_or_vehicle_renames_its_columns():
    tables = TableEdit(tiny().tables, "items").apply({0: {0: "N95"}})
    tables = TableEdit(tables, "vehicles").apply({0: {0: "Lorry"}})
    assert Scenario(tables).supply[["N95", "Lorry"]].to_numpy().tolist() == [[1500, 3]]


@pytest.mark.parametrize("detour", [None, "lat", "Truck"])
def test_a_name_that_passes_through_a_wrong_one_keeps_its_columns(detour):
    edit = TableEdit(tiny().tables, "items")
    edit.apply({0: {0: detour}})
    assert Scenario(edit.apply({0: {0: "N95"}})).demand["N95"].tolist() == [1000, 1000]


def test_removing_takes_columns_and_roads_along():
    tables = TableEdit(tiny().tables, "items").apply(added=[{0: "Gowns"}], deleted=[0])
    tables = TableEdit(tables, "capacity").apply(deleted=[1])
    assert "Masks" not in Scenario(tables).supply
    assert list(roads(tables)) == [("Depot", "Hub"), ("Hub", "Near"), ("Hub", "Far")]


@pytest.mark.parametrize("table", ["supply", "capacity", "demand"])
def test_renaming_one_role_of_a_town_changes_no_leg(table):
    tables = tiny().tables
    for name, old in (("supply", "Depot"), ("capacity", "Hub"), ("demand", "Near")):
        tables[name]["name"] = tables[name]["name"].replace(old, "Town")
    listed = [("Town", "Annex", 50), ("Town", "Far", 80), ("Annex", "Far", 100)]
    tables["distances"] = pd.DataFrame(listed, columns=["from", "to", "km"])
    renamed = TableEdit(tables, table).apply({0: {0: "Renamed"}})
    assert legs(renamed) == legs(tables)


def test_center_vehicles_follow_their_center_and_their_type():
    tables = TableEdit(tours_scenario().tables, "capacity").apply({0: {0: "Yard"}})
    tables = TableEdit(tables, "vehicles").apply({1: {0: "Pickup"}})
    assert Scenario(tables).center_vehicles.to_dict("records") == [
        {"name": "Yard", "Truck": 0, "Pickup": 2}
    ]
    assert Scenario(TableEdit(tables, "capacity").apply(deleted=[0])).center_vehicles.empty


def test_moving_vehicles_to_another_center_renames_nothing():
    before = tours_scenario()
    moved = Scenario(TableEdit(before.tables, "center_vehicles").apply({0: {0: "annex"}}))
    assert moved.network.center_fleet.tolist() == [[0, 0], [0, 2]]
    assert moved.replace(center_vehicles=before.center_vehicles) == before


def test_only_tours_columns_that_say_nothing_count_as_unused():
    unused = TableEdit(tours_scenario().tables, "vehicles").unused_tours_columns()
    assert [column.name for column in unused] == ["shift_hours", "max_loads", "visits_areas"]


def test_rows_pasted_over_others_do_not_inherit_their_roads():
    tables = tiny().tables
    reordered = TableEdit(tables, "demand").apply({0: {0: "Far"}, 1: {0: "Near"}})
    replaced = TableEdit(tables, "demand").apply({0: {0: "X", 5: "1"}, 1: {0: "Y", 5: "2"}})
    assert roads(reordered) == roads(replaced) == roads(tables)


def test_a_stray_column_is_shown_until_moved_or_dropped():
    tables = tiny().tables
    tables["demand"] = tables["demand"].rename(columns={"Masks": "Maks"})
    assert [column.name for column in columns_of(tables, "demand")][-2:] == ["Masks", "Maks"]
    assert Scenario(resolve_stray(tables, "demand", "Maks", "Masks")) == tiny()
    assert not Scenario(resolve_stray(tables, "demand", "Maks", None)).network.need.any()


def test_names_must_be_free():
    tables = tiny().tables
    assert "row 2" in name_objection(tables, "demand", " far ")
    assert "column" in name_objection(tables, "items", "Rent")
    assert name_objection(tables, "demand", "FAR", row=1) is None


def test_a_click_moves_a_listed_place_or_adds_a_new_one():
    tables = place(tiny().tables, "demand", "far", -17.8, 181.5)
    tables = place(tables, "demand", "New", 1.2345678, 2)
    placed = tables["demand"][["name", "lat", "lon"]].to_numpy().tolist()
    assert placed[1:] == [["Far", -17.8, -178.5], ["New", 1.23457, 2]]
