import pytest

import planner
from planner.solver.direct.model.trips import shipments_of, trips_of
from tests.plan.tours import direct_bypass, several_stops


def test_a_bypass_trip_survives_the_round_trip_unless_the_bypass_is_gone():
    plan = direct_bypass()
    centers = {trip.center for trip in trips_of(shipments_of(plan, plan.scenario.network))}
    assert centers == {None, "Hub"}
    without = plan.scenario.replace(bypass_centers="no").network
    assert [trip.center for trip in trips_of(shipments_of(plan, without))] == ["Hub"]


def test_a_tours_plan_and_an_oversized_load_are_safe_starts():
    plan = direct_bypass()
    cramped = plan.scenario.replace(vehicles=plan.scenario.vehicles.assign(load_m3=1))
    least = planner.solve(cramped).loss
    for start in (several_stops(), plan):
        assert planner.solve(cramped, start=start).loss == pytest.approx(least, rel=2e-4)
