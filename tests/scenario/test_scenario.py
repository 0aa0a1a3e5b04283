"""Defaults, equality and immutability."""

import math
import pickle

import pandas as pd
import pytest

from planner.scenario import Scenario, ScenarioError
from tests import cases


def test_blank_cells_take_their_defaults():
    network = cases.tiny().network
    assert (network.units, network.kg_per_unit[0], network.importance[0]) == (("kg",), 1, 1)
    assert network.item_room.min() == network.vehicle_room.min() == network.radius_km == math.inf
    assert (network.max_centers, network.fairness, network.loss_tolerance) == (2, 0, 0.0001)


def test_the_unit_decides_weight_and_whether_an_item_ships_whole():
    items = pd.DataFrame({"item": ["Masks", "Soap", "Kits"], "unit": ["T", "l", "box"]})
    network = cases.tiny(items=items).network
    assert network.kg_per_unit.tolist() == [1000, 1, 1]
    assert network.whole.tolist() == [False, False, True]


def test_people_fill_a_blank_need_but_not_a_zero():
    demand = pd.DataFrame({"name": ["Near", "Far"], "people": [30, 40], "Masks": [None, 0]})
    scenario = cases.tiny(items=cases.tiny().items.assign(per_person=2), demand=demand)
    assert scenario.network.need.tolist() == [[60], [0]]


def test_wenzhou_has_the_papers_worst_loss_and_only_estimated_legs():
    network = cases.wenzhou().network
    assert (network.worst_loss, network.legs.estimated_count) == (28_222_000_000, 3 * 2 + 2 * 5)


def test_nothing_given_to_or_taken_from_a_scenario_can_change_it():
    given = cases.tiny_tables()
    scenario = Scenario(given)
    for demand in (given["demand"], scenario.demand, scenario.tables["demand"]):
        demand.loc[0, "Masks"] = 1
    with pytest.raises(AttributeError):
        scenario.demand = given["demand"]
    with pytest.raises(TypeError):
        scenario.settings["fairness"] = 1
    with pytest.raises(ValueError, match="read-only"):
        scenario.network.need[0, 0] = 1
    assert scenario == cases.tiny()


def test_replace_makes_a_checked_variant():
    scenario = cases.tiny()
    variant = scenario.replace(coverage_radius_km=60)
    assert (scenario.network.radius_km, variant.network.radius_km) == (math.inf, 60)
    assert variant != scenario == variant.replace(coverage_radius_km=None)
    with pytest.raises(ScenarioError, match="fairness"):
        scenario.replace(fairness=2)
    with pytest.raises(TypeError, match="radius"):
        scenario.replace(radius=60)


def test_equal_content_is_one_scenario_however_it_was_typed_or_copied():
    tables = cases.tiny_tables()
    tables["demand"] = pd.DataFrame({" MASKS": ["1000", 1000.0], "Name": [" Near", "Far "]})
    copies = [
        Scenario(tables),
        Scenario(cases.tiny().tables),
        pickle.loads(pickle.dumps(cases.tiny())),
    ]
    assert set(copies) == {cases.tiny()}
