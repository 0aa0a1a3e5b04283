"""What the inputs of tours mean, and the warnings about those that cannot work."""

import pandas as pd
import pytest

from planner.scenario import Scenario, check_tables
from tests.cases import tiny, tiny_tables, wenzhou
from tests.plan.tours import tours_scenario


def codes(scenario):
    return [warning.code for warning in scenario.warnings]


def roads(*rows, besides=None):
    listed = pd.DataFrame(rows, columns=["from", "to", "km"])
    return listed if besides is None else pd.concat([besides.distances, listed])


@pytest.mark.parametrize(
    ("cells", "answer"),
    [([True, 1, "TRUE", " Y", "oui", "是"], True), ([False, 0.0, "No", "n", "FAUX", "否"], False)],
)
def test_yes_and_no_are_read_as_people_type_them(cells, answer):
    assert {tiny(bypass_centers=cell).network.legs.bypass for cell in cells} == {answer}


def test_direct_delivery_warns_of_each_tours_input_and_ignores_center_vehicles():
    direct = tours_scenario(delivery="direct")
    assert [(w.code, w.table, w.column) for w in direct.warnings] == [
        ("tours_only", "vehicles", "stop_minutes"),
        ("tours_only", "center_vehicles", None),
    ]
    assert not direct.network.center_fleet.any()
    assert codes(tours_scenario()) == codes(Scenario(tiny().tables)) == []


def test_no_centers_means_bypass_with_a_warning_only_if_it_was_refused():
    tables = wenzhou().tables
    del tables["capacity"]
    assert codes(Scenario(tables)) == ["bypass_forced"]
    del tables["settings"]
    scenario = Scenario(tables)
    assert (scenario.settings["bypass_centers"], scenario.network.legs.bypass) == ("yes", True)
    assert codes(scenario) == codes(Scenario(scenario.tables)) == []


def test_with_no_centers_a_direct_place_needs_one_leg():
    tables = tiny_tables() | {"capacity": pd.DataFrame(), "distances": roads(("Depot", "Near", 5))}
    assert [(p.code, p.table, p.row) for p in check_tables(tables)] == [
        ("leg_without_length", "demand", 2)
    ]


def test_a_bypass_leg_may_be_missing():
    assert codes(tiny(bypass_centers="yes")) == ["no_bypass_road"]
    one_road = roads(("Depot", "Far", 9), besides=tiny())
    assert codes(tiny(bypass_centers="yes", distances=one_road)) == []


@pytest.mark.parametrize("setting", [{"unlisted_roads": "closed"}, {"delivery": "tours"}])
def test_an_area_without_roads_is_only_a_warning(setting):
    listed = roads(("Depot", "Hub", 20), ("Hub", "Near", 30), ("Near", "Depot", 40))
    (warning,) = tiny(distances=listed, **setting).warnings
    assert (warning.code, warning.table, warning.row) == ("no_way_in", "demand", 2)


def test_the_way_home_may_lead_through_other_areas_or_to_a_center_with_vehicles():
    (warning,) = tiny(delivery="tours").warnings
    assert (warning.code, warning.values["more"]) == ("no_way_home", 1)
    chain = roads(("Far", "Near", 9), ("Near", "Depot", 9), besides=tiny())
    assert codes(tiny(delivery="tours", distances=chain)) == []
    based = pd.DataFrame({"name": ["hub"], "Truck": [1]})
    assert codes(tiny(delivery="tours", center_vehicles=based)) == []


def test_a_piece_must_fit_one_vehicle_by_both_weight_and_volume():
    base = tours_scenario()
    items = base.items.assign(kg_per_unit=[1, 600], m3_per_unit=[50, 5])
    assert codes(base.replace(items=items)) == []
    (warning,) = base.replace(items=items, vehicles=base.vehicles.assign(load_m3=[4, 10])).warnings
    assert (warning.code, warning.row) == ("item_too_bulky", 2)


def test_only_vehicles_that_exist_can_visit_areas():
    base = tours_scenario()
    trailers = base.replace(vehicles=base.vehicles.assign(visits_areas=["no", "yes"]))
    assert codes(trailers) == []
    assert codes(trailers.replace(center_vehicles=pd.DataFrame())) == ["no_vehicle_visits_areas"]


def test_every_new_input_changes_the_fingerprint():
    base = tiny()
    variants = [
        base.replace(waiting_curve="linear"),
        base.replace(items=base.items.assign(m3_per_unit=1)),
        base.replace(vehicles=base.vehicles.assign(shift_hours=8)),
        base.replace(distances=base.distances.assign(hours=1)),
        base.replace(center_vehicles=pd.DataFrame({"name": ["Hub"], "Truck": [1]})),
    ]
    assert len({base, *variants}) == 1 + len(variants)
    without_hours = base.tables["distances"].drop(columns="hours")
    assert base.replace(distances=without_hours, format_version=1) == base


def test_a_direct_scenario_shows_only_the_new_columns_that_it_uses():
    assert list(tiny().vehicles) == ["vehicle", "load_kg", "cost_per_km", "speed_kmh"]
    assert list(tiny().distances) == ["from", "to", "km"]
    assert list(tiny(vehicles=tiny().vehicles.assign(hire=5)).vehicles)[4:] == ["hire"]
    assert list(tiny(delivery="tours").vehicles) == list(tiny().tables["vehicles"])
