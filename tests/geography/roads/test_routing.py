"""Which way is driven, and where places meet the roads."""

from math import inf

import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import floyd_warshall

from planner.geography.roads.extract import read_extract
from planner.geography.roads.router import Router
from tests.cases import shared
from tests.geography.roads.maps import (
    AREAS,
    degrees,
    km,
    road,
    scenario_with,
    valley,
    write_extract,
)


def named(scenario, code):
    return [
        name for found in scenario.warnings if found.code == code for name in found.values["names"]
    ]


@pytest.mark.parametrize(
    ("bridge", "there", "back"),
    [
        ({}, 10, 10),
        ({"oneway": "yes"}, 10, 18),
        ({"oneway": "-1"}, 18, 10),
        ({"junction": "roundabout"}, 10, 18),
        ({"access": "private"}, 18, 18),
        ({"access": "no", "motor_vehicle": "yes"}, 10, 10),
        ({"motorcar": "no"}, 18, 18),
        ({"highway": "footway"}, 18, 18),
        ({"highway": "construction"}, 18, 18),
        ({"highway": "track", "maxspeed": ""}, 18, 18),
        ({"surface": "mud"}, 18, 18),
        ({"surface": "gravel"}, 10, 10),
        ({"smoothness": "impassable"}, 18, 18),
    ],
)
def test_tags_decide_whether_the_bridge_is_taken(measure, bridge, there, back):
    measured = measure(valley(**bridge))
    assert (km(measured, "Depot", "East"), km(measured, "East", "Depot")) == (there, back)


@pytest.mark.parametrize(
    ("tags", "length"),
    [
        ({"barrier": "bollard"}, 18),
        ({"barrier": "gate"}, 10),
        ({"barrier": "gate", "access": "private"}, 18),
        ({"barrier": "gate", "locked": "yes"}, 18),
        ({"barrier": "toll_booth"}, 10),
        ({"barrier": "chain", "motor_vehicle": "yes"}, 10),
    ],
)
def test_barriers(measure, tags, length):
    assert km(measure(barriers={(5, 0): tags}), "Depot", "East") == length


def test_hours_follow_the_surface_and_count_the_way_to_the_road(measure):
    measured = measure(valley(surface="gravel"), scenario_with({"Off": (8, -1.5)}))
    (row,) = measured.distances.itertuples()
    assert (row.km, row.hours) == pytest.approx((9.5, 6 / 60 + 2 / 40 + 1.5 / 15), abs=2e-3)


ISLAND = [road((20, 0), (24, 0))]
FERRY = [(((15, 0), (20, 0)), {"route": "ferry", "duration": "01:30"})]


def test_a_ferry_is_used_only_when_asked_for(measure):
    ways, scenario = valley() + ISLAND + FERRY, scenario_with(AREAS | {"Isle": (24, 0)})
    without = measure(ways, scenario)
    assert without.distances.set_index(["from", "to"])["km"]["Depot", "Isle"] == "closed"
    assert named(without, "cut_off_by_road") == ["Isle"]
    row = (
        measure(ways, scenario, ferries=True)
        .distances.set_index(["from", "to"])
        .loc["Depot", "Isle"]
    )
    assert (row["km"], row["hours"]) == pytest.approx((24, 1.5 + 19 / 60), abs=0.01)


def test_places_off_the_roads_are_named_and_not_guessed_at(measure):
    measured = measure(
        [*valley(), road((15, 0), (15, 30))],
        scenario_with(AREAS | {"Bush": (2, 20), "Abroad": (90, 0)}),
    )
    assert (named(measured, "far_from_roads"), named(measured, "outside_extract")) == (
        ["Bush"],
        ["Abroad"],
    )
    assert km(measured, "Depot", "Bush") == km(measured, "Depot", "Abroad") == inf


def test_a_stray_fragment_and_a_tunnel_are_passed_over(measure):
    tunnel = road((0, 0), (0, -2), (10, -2), (10, 0), tunnel="yes")
    measured = measure(
        [*valley(), tunnel, road((8, -1.9), (8.2, -1.9))], scenario_with({"Hill": (8, -1.9)})
    )
    assert km(measured, "Depot", "Hill") == 9.9


def test_no_place_is_snapped_across_the_sea(measure):
    def shore(*points):
        return points, {"natural": "coastline"}

    coast = [shore((15.5, -9), (15.5, 9)), shore((17, -1), (17, 1), (19, 1), (19, -1), (17, -1))]
    measured = measure(valley() + coast, scenario_with({"Islet": (18, 0), "Pier": (16, 0)}))
    assert (km(measured, "Depot", "Islet"), km(measured, "Depot", "Pier")) == (inf, 16)


def test_with_no_coastline_a_small_islands_own_roads_still_count(measure):
    ways = [*valley(), road((-3, 0), (-300, 0)), road((18, 0), (21, 0))]
    measured = measure(ways, scenario_with({"A": (18, 0), "B": (21, 0)}))
    assert (km(measured, "Depot", "A"), km(measured, "A", "B")) == (inf, 3)


@pytest.mark.parametrize("seed", range(3))
def test_routes_are_the_fastest_of_a_random_town(tmp_path, seed):
    random, side, ways = np.random.default_rng(seed), 5, []
    hours = np.full((side * side,) * 2, inf)
    for at, step in ((at, step) for at in range(side * side) for step in (1, side)):
        if at + step < side * side and (step > 1 or (at + 1) % side):
            limit, is_one_way = int(random.integers(10, 100)), random.random() < 0.15
            ends = divmod(at, side), divmod(at + step, side)
            ways.append(road(*ends, maxspeed=str(limit), oneway="yes" * is_one_way))
            hours[at, at + step] = 1 / (0.8 * limit)
            hours[at + step, at] = inf if is_one_way else hours[at, at + step]
    hours[0, 1] = hours[1, 0] = hours[-1, -2] = hours[-2, -1] = 1 / 100  # or a corner is a dead end
    ways += [road((0, 0), (0, 1), maxspeed="125"), road((4, 4), (4, 3), maxspeed="125")]
    network = read_extract(write_extract(tmp_path / "a.osm.pbf", ways), ferries=False, on_points=id)
    lat, lon = np.array([degrees(*divmod(at, side)) for at in range(side * side)]).T
    router, (origin, target) = Router(network, lat, lon), np.indices(hours.shape).reshape(2, -1)
    lengths, found = router.measure(origin, target)
    assert found == pytest.approx(floyd_warshall(hours).ravel(), abs=1e-3)
    driven = [abs(route.end - route.begin).sum() / 1000 for route in router.routes(origin, target)]
    assert driven == pytest.approx(lengths, abs=0.01)


@pytest.mark.parametrize("name", ["andorra", "comoros", "djibouti-main-roads"])
def test_lengths_agree_with_osrm(name):
    routes = pd.read_csv(shared("osm/osrm.csv")).query("extract == @name")
    network = read_extract(shared(f"osm/{name}.osm.pbf"), ferries=False, on_points=id)
    lat, lon = (np.append(routes[f"from_{axis}"], routes[f"to_{axis}"]) for axis in ("lat", "lon"))
    lengths, _ = Router(network, lat, lon).measure(*np.arange(len(lat)).reshape(2, -1))
    errors = abs(lengths / routes["km"] - 1)
    assert errors.median() < 0.01 and errors.quantile(0.9) < 0.05
