"""Flows made by hand, of plans that no list of trips can describe."""

import io
from dataclasses import dataclass

import numpy as np
import openpyxl
import pytest

from planner.analysis.comparison import route_changes
from planner.analysis.shortfalls import shortfall_reasons
from planner.exporting.briefing import briefing_html
from planner.exporting.plan_workbook import plan_workbook
from planner.figures.scene import plan_scene
from planner.plan import Plan, wording
from planner.plan.direct import trip_flows
from planner.plan.flows import NO_LEG, Flows
from planner.plan.movements import Convoys, Deliveries, DrivenLegs, Rides
from planner.scenario.legs import NO_CENTER
from tests.cases import tiny
from tests.figures.plans import tiny_scenario
from tests.plan.test_audit import BEST, trip

DEPOT, HUB, ANNEX, NEAR, FAR = range(5)


@dataclass(frozen=True, repr=False)
class PlanOfFlows(Plan):
    """It has no trips, so whatever is shown of it comes from its flows."""

    flows: Flows = None

    def __post_init__(self):
        pass


def plan_of(homes, legs, deliveries, scenario=None):
    """One truck a home. A leg is (truck, origin, target, km, arrival); a delivery is (center,
    area, masks, the legs it rides)."""
    scenario = scenario or tiny_scenario()
    convoy, origin, target, km, arrival = map(np.array, zip(*legs, strict=True))
    center, area, masks, ridden = zip(*deliveries, strict=True)
    flows = Flows(
        network=scenario.network,
        open_centers=("Hub",),
        deliveries=Deliveries(
            reserve=np.zeros(len(area), dtype=int),
            center=np.array(center),
            area=np.array(area),
            hours=arrival[[way[-1] for way in ridden]],
            load=np.array(masks, dtype=float)[:, None],
        ),
        convoys=Convoys(
            home=np.array(homes), vehicle=np.zeros(len(homes), dtype=int), count=np.ones(len(homes))
        ),
        legs=DrivenLegs(
            convoy=convoy,
            origin=origin,
            target=target,
            km=km,
            hours=km / 50,
            leave_hours=arrival - km / 50,
            arrive_hours=arrival,
            stop_hours=0 * km,
        ),
        rides=Rides(
            delivery=np.repeat(range(len(ridden)), [len(way) for way in ridden]),
            leg=np.concatenate(ridden),
        ),
    )
    return PlanOfFlows(scenario, (), flows.open_centers, flows=flows)


def one_truck_to_two_areas(near=600, scenario=None):
    legs = [
        (0, DEPOT, HUB, 20, 0.4),
        (0, HUB, NEAR, 30, 1),
        (0, NEAR, FAR, 100, 3),
        (0, FAR, DEPOT, 90, 4.8),
    ]
    return plan_of([DEPOT], legs, [(0, 0, near, [0, 1]), (0, 1, 400, [0, 1, 2])], scenario)


def handover_and_bypass():
    """Depot's truck leaves Far's masks at Hub for Hub's own, reloads, and goes straight to Near."""
    legs = [
        (0, DEPOT, HUB, 20, 0.4),
        (0, HUB, DEPOT, 20, 0.8),
        (0, DEPOT, NEAR, 60, 2),
        (0, NEAR, DEPOT, 60, 3.2),
        (1, HUB, FAR, 80, 2),
        (1, FAR, HUB, 80, 3.6),
    ]
    return plan_of([DEPOT, HUB], legs, [(0, 1, 500, [0, 4]), (NO_CENTER, 0, 1000, [2])])


def receiving_list(plan, stop):
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(plan)))
    return [row[:7] for row in book[f"Receiving by {stop}"].iter_rows(min_row=2, values_only=True)]


def test_a_trip_is_one_delivery_on_two_legs():
    flows = trip_flows(tiny().network, [trip(count=2, each=400), trip("Far", each=500)])
    legs = flows.legs
    assert legs.origin.tolist() == [DEPOT, HUB, DEPOT, HUB]
    assert legs.target.tolist() == [HUB, NEAR, HUB, FAR]
    assert legs.km.tolist() == [20, 30, 20, 80]
    assert legs.hours == pytest.approx([0.4, 0.6, 0.4, 1.6])
    assert legs.arrive_hours == pytest.approx([0.4, 1, 0.4, 2])
    assert flows.leg_count.tolist() == [2, 2, 1, 1]
    assert flows.leg_load[:, 0].tolist() == [800, 800, 500, 500]


def test_the_totals_of_one_truck_that_serves_two_areas():
    plan = one_truck_to_two_areas()
    flows = plan.flows
    assert plan.loss == pytest.approx(600 * 1 + 400 * 9 + 1000 * 100)
    assert (plan.cost, plan.latest_arrival_hours) == (100 + 2 * 240, 3)
    assert (flows.vehicle_count, flows.fleet_used.tolist()) == (1, [[1]])
    assert flows.vehicles_through.tolist() == [[1], [0]]
    assert flows.leg_kg.tolist() == [1000, 1000, 400, 0]


def test_its_tables_count_the_truck_once():
    tables = one_truck_to_two_areas().tables
    summary = dict(tables["summary"].to_numpy())
    assert (summary["vehicles_used"], summary["transport_cost"]) == (1, 480)
    assert tables["centers"].iloc[0].tolist() == ["Hub", True, 100, 1, 1000, 2]
    assert tables["deliveries"]["latest_arrival_hours"].tolist() == [1, 3]
    assert tables["areas"]["share_met"].tolist() == pytest.approx([0.6, 0.4])
    assert tables["stock_left"]["left"].tolist() == [500]
    assert tables["fleet_left"]["left"].tolist() == [2]


def test_its_map_shows_each_leg_with_what_is_on_board():
    scene = plan_scene(one_truck_to_two_areas())
    truck = "Vehicles: 1 × Truck"
    assert {leg.name: leg.lines for leg in scene.legs} == {
        "Depot → Hub": ["1 t over 20 km", truck, "Masks: 1,000 kg", "Delivered after 1 h to 3 h"],
        "Hub → Near": ["1 t over 30 km", truck, "Masks: 1,000 kg", "Delivered after 1 h to 3 h"],
        "Near → Far": ["400 kg over 100 km", truck, "Masks: 400 kg", "Delivered after 3 h"],
        "Far → Depot": ["0 kg over 90 km", truck],
    }
    assert scene.places[HUB].lines[-1] == "1 t on 1 vehicle"
    assert scene.places[FAR].lines[-1] == "Last arrival after 3 h"


def test_its_decision_briefing_and_receiving_list():
    plan = one_truck_to_two_areas()
    assert wording.decision(plan).startswith("Rent Hub and send 1 vehicle to 2 areas, meeting 50%")
    assert "This plan averts 48% of that loss" in briefing_html(plan)
    assert receiving_list(plan, "center") == [
        ("Hub", "Depot", "Near", "Truck", 1, 0.4, 600),
        ("Hub", "Depot", "Far", "Truck", 1, 0.4, 400),
        ("Hub", None, None, "Total", 1, None, 1000),
    ]


@pytest.mark.parametrize(("near", "cause"), [(500, "center"), (600, "vehicles")])
def test_a_full_center_is_blamed_only_if_the_truck_has_space_all_the_way(near, cause):
    scenario = tiny(
        supply=tiny().supply.assign(Masks=2000, Truck=1),
        capacity=tiny().capacity.assign(Masks=near + 400),
    )
    reasons = shortfall_reasons(one_truck_to_two_areas(near, scenario))
    assert reasons["cause"].tolist() == [cause, cause]


def test_goods_can_change_vehicles_or_pass_no_center():
    plan = handover_and_bypass()
    flows = plan.flows
    assert (plan.loss, plan.cost) == pytest.approx((1500 * 4 + 500 * 100, 100 + 2 * 320))
    assert flows.vehicles_used[:, 0].tolist() == [1, 1, 0, 0, 0]
    assert flows.vehicles_through.tolist() == [[1], [0]]
    assert flows.items_through.tolist() == [[500], [0]]
    assert (flows.areas_served.tolist(), flows.centers_visited) == ([1, 0], {0})
    assert (flows.leg_to_center.tolist(), flows.leg_to_area.tolist()) == ([0, NO_LEG], [4, 2])
    assert receiving_list(plan, "area")[::2] == [
        ("Near", "Depot", None, "Truck", 1, 2, 1000),
        ("Far", "Depot", "Hub", "Truck", 1, 2, 500),
    ]
    changes = route_changes(Plan(tiny(), BEST, ("Hub",)), plan)
    assert changes[["change", "center", "area"]].to_numpy().tolist() == [
        ["New", "", "Near"],
        ["Dropped", "Hub", "Near"],
    ]
