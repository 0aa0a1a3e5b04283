import numpy as np
import pytest

from planner.plan.direct import trip_flows
from planner.plan.flows import NO_LEG
from planner.scenario.legs import NO_CENTER
from tests.cases import tiny
from tests.plan import tours
from tests.plan.test_audit import trip


def test_a_trip_is_one_delivery_on_two_legs():
    flows = trip_flows(tiny().network, [trip(count=2, each=400), trip("Far", each=500)])
    legs, places = flows.legs, np.array(flows.network.places)
    assert places[legs.origin].tolist() == ["Depot", "Hub", "Depot", "Hub"]
    assert places[legs.target].tolist() == ["Hub", "Near", "Hub", "Far"]
    assert legs.km.tolist() == [20, 30, 20, 80]
    assert legs.hours == pytest.approx([0.4, 0.6, 0.4, 1.6])
    assert legs.leave_hours == pytest.approx([0, 0.4, 0, 0.4])
    assert legs.arrive_hours == pytest.approx([0.4, 1, 0.4, 2])
    assert flows.leg_count.tolist() == [2, 2, 1, 1]
    assert flows.leg_load[:, 0].tolist() == [800, 800, 500, 500]
    assert flows.leg_weight_share.tolist() == [0.4, 0.4, 0.5, 0.5]


def test_a_trip_that_bypasses_drives_one_leg_and_pays_its_hire():
    plan = tours.direct_bypass()
    flows = plan.flows
    assert flows.legs.km.tolist() == [40, 20, 80]
    assert (flows.leg_to_center.tolist(), flows.leg_to_area.tolist()) == ([NO_LEG, 1], [0, 2])
    assert (plan.rent, plan.hire, flows.transport_cost, plan.cost) == (100, 100, 280, 480)


def test_a_tour_loses_by_its_arrivals_and_pays_for_the_way_home():
    plan = tours.several_stops()
    waiting = (500 * 100 + 50 * 200) * 0.1**2 + (320 * 100 + 40 * 200) * 0.27**2
    assert plan.loss == pytest.approx(waiting + 680 * 100 + 10 * 200)
    assert (plan.cost, plan.latest_arrival_hours) == (100 + 50 + 2 * 200, 2.7)
    assert plan.flows.leg_kg.tolist() == [1000, 1000, 400, 0]
    assert plan.flows.legs.stop_hours.tolist() == [0, 0.5, 0.5, 0]


def test_a_center_counts_each_call_but_the_fleet_each_vehicle():
    flows = tours.reload().flows
    assert flows.vehicles_through[0].tolist() == [2, 0]
    assert (flows.vehicle_count, flows.fleet_used[0].tolist()) == (1, [1, 0])


def test_goods_can_change_vehicles_or_pass_no_center():
    flows = tours.handover().flows
    assert flows.convoy_names == ["Truck 1", "Van 1", "Truck 2"]
    assert flows.deliveries.center.tolist() == [0, 0, NO_CENTER]
    assert flows.center_fleet_used[0].tolist() == [0, 1]
    assert flows.vehicles_through[0].tolist() == [1, 0]
    assert flows.items_through[0].tolist() == [900, 50]
    assert flows.leg_to_center.tolist() == [0, 0, NO_LEG]
    assert flows.leg_to_area.tolist() == [1, 3, 5]
    assert flows.leg_wait_hours.tolist() == [0, 0, 0, 0.9, 0, 0, 0]
    stages = flows.stages
    assert [*zip(stages.delivery, stages.first_leg, stages.last_leg, strict=True)] == [
        (0, 0, 1),
        (1, 0, 0),
        (1, 3, 3),
        (2, 5, 5),
    ]
