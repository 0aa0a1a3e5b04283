"""Figures that contradict each other, names that nearly agree, and defaults that decide."""

import numpy as np
import pandas as pd
import pytest

from planner import solve
from planner.scenario import Scenario, variants
from planner.scenario.digest import decides_plan
from planner.scenario.links import carry
from tests import cases

NAIROBI, NAKURU, KISUMU, ELDORET = (-1.29, 36.82), (-0.3, 36.07), (-0.09, 34.77), (0.51, 35.27)
ROADS = [("Nairobi", "Nakuru", 158), ("Nakuru", "Kisumu", 183), ("Nakuru", "Eldoret", 156)]


def placed(positions, **columns):
    rows = [(name, *position) for name, position in positions.items()]
    return pd.DataFrame(rows, columns=["name", "lat", "lon"]).assign(**columns)


def kenya(areas=None, roads=(), center="Nakuru", **item):
    return Scenario(
        {
            "items": pd.DataFrame([{"item": "Masks", "unit": "box", "kg_per_unit": 0.2} | item]),
            "vehicles": cases.tiny_tables()["vehicles"],
            "supply": placed({"Nairobi": NAIROBI}, Masks=300, Truck=4),
            "capacity": placed({center: NAKURU}),
            "demand": placed(areas or {"Kisumu": KISUMU, "Eldoret": ELDORET}, Masks=100),
            "distances": pd.DataFrame(roads, columns=["from", "to", "km"]),
        }
    )


def codes(scenario):
    return [warning.code for warning in scenario.warnings]


def test_true_roads_give_no_warning():
    assert codes(kenya(roads=ROADS)) == []


@pytest.mark.parametrize(("times", "unit"), [(1000, "meters"), (0.62, "miles"), (0.02, "hours")])
def test_roads_in_another_unit(times, unit):
    (warning,) = kenya(roads=[(*ends, km * times) for *ends, km in ROADS]).warnings
    assert (warning.values["unit"], decides_plan(warning)) == (unit, True)


@pytest.mark.parametrize("km", [18, 1830])
def test_one_mistyped_road_is_named(km):
    (warning,) = kenya(roads=[ROADS[0], ("Nakuru", "Kisumu", km), ROADS[2]]).warnings
    assert (warning.code, warning.row) == ("road_length_odd", 2)


def test_one_name_at_two_positions_is_two_places():
    scenario = kenya({"Central": KISUMU}, center="Central")
    assert codes(scenario) == ["name_at_two_positions"]
    assert scenario.network.shortest_route_km[0, 0] == pytest.approx(369.9, abs=0.05)
    nearby = kenya({"Central": (-0.31, 36.08)}, center="Central")
    assert (codes(nearby), nearby.network.legs.km("center", "area")[0, 0]) == ([], 0)


def test_zero_zero_is_no_position():
    assert codes(kenya({"Kisumu": KISUMU, "Clinic": (0, 0)})) == ["null_island"]


def test_a_swapped_table_is_blamed_although_it_has_most_rows():
    areas = {"Kisumu": KISUMU[::-1], "Eldoret": ELDORET[::-1], "Kitale": (35.0, 1.02)}
    (warning,) = kenya(areas).warnings
    assert (warning.table, warning.row, "swapped" in warning.fix) == ("demand", None, True)


@pytest.mark.parametrize(
    ("name", "spelling"),
    [
        ("Murang'a", "Murang’a"),
        ("Murang'a", "Muranga"),
        ("Homa Bay", "Homa–Bay"),
        ("Homa Bay", "HomaBay"),
        ("Ward 1", "Ｗａｒｄ　１"),
        ("Thiès", "Thie\u0300s"),
    ],
)
def test_a_road_closes_under_any_spelling(name, spelling):
    scenario = kenya({name: KISUMU}, roads=[("Nakuru", spelling, "closed")])
    assert np.isinf(scenario.network.legs.km("center", "area")[0, 0])
    assert "unknown_place" not in codes(scenario)


def test_a_closure_that_matches_no_place_says_what_follows():
    (warning,) = kenya(roads=[("Nakuru", "Kisimu", "closed")]).warnings
    assert decides_plan(warning)
    assert 'meant to close. Did you mean "Kisumu"?' in str(warning)


def test_what_ifs_and_renames_follow_any_spelling():
    base = kenya({"Murang'a": KISUMU}, roads=[("Murang’a", "Nakuru", 183)])
    closed = variants.with_roads_closed(base, base, [("Nakuru", "Murang'a")])
    assert closed.distances["km"].tolist() == ["closed"]
    tables = base.tables | {"demand": base.demand.assign(name="Kiharu")}
    assert carry(tables, "demand", "Murang'a", "Kiharu")["distances"]["from"].tolist() == ["Kiharu"]


def test_an_assumed_weight_is_warned_of_in_variants_too():
    scenario = kenya(unit="piece", kg_per_unit=None)
    assert codes(scenario) == codes(scenario.replace(fairness=0.5)) == ["weight_assumed"]
    assert codes(scenario.replace(items=scenario.items.assign(kg_per_unit=0.004))) == []


def test_an_area_beyond_the_longest_wait_is_a_finding():
    plan = solve(kenya(max_wait_hours=7), threads=1)
    assert plan.findings == ("Kisumu is 7.4 h away, and the longest wait for Masks is 7 h.",)
    assert plan.flows.delivered[:, 0].tolist() == [0, 100]
