"""A leg is its own row, else the reverse, else 0 within one place, else an estimate."""

import math

import numpy as np
import pandas as pd
import pytest

from planner.scenario.distances import Detour, Distances, Roads
from planner.scenario.places import Places, great_circle_km
from tests.cases import tiny, wenzhou

DEGREE_KM = math.radians(6371.0088)


def leg(*roads, start=("A", 0, 0), end=("B", 0, 1)):
    origins, targets = (pd.DataFrame([at], columns=["name", "lat", "lon"]) for at in (start, end))
    listed = pd.DataFrame(roads, columns=["from", "to", "km"]).assign(hours=0)
    places = Places([origins, targets])
    legs = Distances(places, Roads.of(listed, places), Detour(1.5)).measure(0, 1)
    return legs.km.item(), legs.estimated.item()


def test_a_row_beats_its_reverse_whatever_their_order_and_case():
    assert leg(("a", "b", 7), ("B", "A", 9)) == leg(("B", "A", 9), ("A", "B", 7)) == (7, False)


def test_the_reverse_row_serves_both_ways():
    assert leg(("B", "A", 9)) == (9, False)


def test_a_closed_road_is_endless_but_its_listed_reverse_is_not():
    assert leg(("B", "A", "closed")) == (math.inf, False)
    assert leg(("B", "A", "closed"), ("A", "B", 7)) == (7, False)


def test_one_name_is_one_place_unless_a_row_says_otherwise():
    assert leg(end=("a", 5, 5)) == (0, False)
    assert leg(("A", "A", 3), end=("A", 5, 5)) == (3, False)


def test_an_estimate_is_the_great_circle_times_the_detour_factor():
    assert leg() == (pytest.approx(1.5 * DEGREE_KM), True)
    assert leg(end=("B", 0, 180))[0] == pytest.approx(1.5 * 180 * DEGREE_KM)


def test_an_estimate_takes_the_short_way_across_180_degrees():
    assert leg(start=("A", 0, 179.5), end=("B", 0, -179.5))[0] == pytest.approx(1.5 * DEGREE_KM)


def test_no_coordinates_and_no_row_give_no_length():
    assert math.isnan(leg(end=("B", math.nan, math.nan))[0])


def test_any_two_places_have_a_leg():
    legs = wenzhou().network.legs
    first, second = wenzhou().network.places_of("area").start + np.array([0, 4])
    lat, lon = wenzhou().demand[["lat", "lon"]].to_numpy().T
    km = wenzhou().settings["detour_factor"] * great_circle_km(lat[0], lon[0], lat[4], lon[4])
    assert legs.measure(first, second).km == pytest.approx(km)
    assert legs.measure(first, first).km == 0
    assert legs.km("area", "reserve") == pytest.approx(legs.km("reserve", "area").T)


def test_a_route_is_its_two_legs_at_the_vehicles_speed():
    legs, depot, hub, far = tiny().network.legs, 0, 0, 1
    assert legs.hours(legs.measure(0, 1), vehicle=0) == 0.4
    assert (legs.route_km(depot, hub, far), legs.route_hours(depot, hub, far, 0)) == (100, 2)
    assert legs.km_of_routes_to(np.array([far])).tolist() == [[[100, 150]]]


def test_closing_a_leg_leaves_the_original_open():
    legs = tiny().network.legs
    closed = legs.with_closed(np.array([0]), np.array([1]))
    assert closed.km("reserve", "center").tolist() == [[math.inf, 50]]
    assert legs.km("reserve", "center").tolist() == [[20, 50]]


def test_the_shortest_routes_use_only_the_places_allowed():
    legs, depot = tiny().network.legs, np.array([True])
    either = legs.shortest_routes(depot, np.array([True, True]))
    annex = legs.shortest_routes(depot, np.array([False, True]))
    assert (either.km.tolist(), either.center.tolist()) == ([50, 100], [0, 0])
    assert (annex.km.tolist(), annex.center.tolist()) == ([100, 150], [1, 1])
    assert np.isinf(legs.shortest_routes(~depot, np.array([True, True])).km).all()
    assert legs.longest_route_km == 150


def test_places_of_every_kind_share_one_numbering():
    network = tiny().network
    assert network.places[network.places_of("center")] == ("Hub", "Annex")
    assert [network.place(at) for at in (0, 2, 3)] == [("reserve", 0), ("center", 1), ("area", 0)]
