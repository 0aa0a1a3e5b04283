"""A leg is its own row, else the reverse, else 0 within one place, else an estimate."""

import math

import pandas as pd
import pytest

from planner.scenario.legs import measure_legs

DEGREE_KM = math.radians(6371.0088)


def leg(*roads, start=("A", 0, 0), end=("B", 0, 1)):
    origins, targets = (pd.DataFrame([at], columns=["name", "lat", "lon"]) for at in (start, end))
    legs = measure_legs(origins, targets, pd.DataFrame(roads, columns=["from", "to", "km"]), 1.5)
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
