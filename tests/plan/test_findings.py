import pandas as pd
import pytest

from planner.plan.findings import estimated_legs, shortages, unreachable_areas
from tests.cases import tiny, wenzhou
from tests.plan.tours import several_stops, tours_scenario, tours_tables


def test_estimated_legs_are_mentioned_only_if_there_are_any():
    assert estimated_legs(wenzhou().network) == ["Estimated from coordinates: 16 legs."]
    assert estimated_legs(tiny().network) == []


def test_of_a_tours_plan_only_the_driven_legs_count():
    assert estimated_legs(several_stops().scenario.network) != []
    assert estimated_legs(several_stops().flows) == []


def fleet(delivery="tours", **columns):
    return tours_scenario(vehicles=tours_tables()["vehicles"].assign(**columns), delivery=delivery)


@pytest.mark.parametrize(
    ("options", "found"),
    [
        ({"load_kg": 10, "load_m3": 1}, []),
        (
            {"delivery": "direct", "load_m3": 4},
            ["The vehicles carry 8 m³, and 12.5 m³ could be sent."],
        ),
        (
            {"load_kg": 200, "max_loads": 2},
            [
                "The vehicles carry 1,600 kg in all the loads that they may take, "
                "and 1,700 kg could be sent."
            ],
        ),
        ({"visits_areas": "no"}, ["No vehicle may take a load to an area."]),
    ],
)
def test_a_shortage_of_vehicles_knows_volume_and_reloading(options, found):
    assert shortages(fleet(**options).network) == found


def test_an_area_beyond_every_shift_is_out_of_reach_of_tours_alone():
    """Hub's van needs 3.45 h for Far, and 2.25 h for Hill."""
    assert unreachable_areas(fleet(shift_hours=2.25).network) == {
        "Far": "Far cannot be reached: no vehicle can get there and back within its shift."
    }
    assert unreachable_areas(fleet("direct", shift_hours=2.25).network) == {}


def test_a_quicker_detour_keeps_an_area_within_reach():
    scenario = fleet(shift_hours=2.25)
    roads = scenario.distances
    roads.loc[(roads["from"] == "Near") & (roads["to"] == "Far"), "km"] = 10
    assert unreachable_areas(scenario.replace(distances=roads).network) == {}


def test_an_area_with_no_way_back_is_out_of_reach():
    roads = [("Depot", "Near", 40), ("Depot", "Far", 90), ("Far", "Depot", "closed")]
    distances = pd.DataFrame(roads, columns=["from", "to", "km"])
    assert unreachable_areas(
        tours_scenario(distances=distances, unlisted_roads="closed").network
    ) == {
        "Far": "Far cannot be reached: no vehicle can get there and back.",
        "Hill": "Hill cannot be reached: each route has a closed road or center.",
    }
