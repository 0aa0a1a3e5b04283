import json
import pickle
import random
from dataclasses import FrozenInstanceError, replace

import pandas as pd
import pytest

from planner.plan import AuditError, Consignment, Plan, Request, Tour
from tests.plan import tours
from tests.plan.tours import call, drive, goods, plan_of, tours_scenario, tours_tables

SCENARIO = tours_scenario()
NEAR, FAR, HILL = goods("Near", 100), goods("Far", 100), goods("Hill", 100)
SEVERAL, RELOAD, HANDOVER = tours.several_stops(), tours.reload(), tours.handover()


def changed(table, **columns):
    return SCENARIO.replace(**{table: tours_tables()[table].assign(**columns)})


def with_road(start, end, km, hours=0):
    road = pd.DataFrame({"from": [start], "to": [end], "km": [km], "hours": [hours]})
    roads = pd.concat([road, tours_tables()["distances"]], ignore_index=True)
    return SCENARIO.replace(distances=roads.drop_duplicates(["from", "to"]))


def truck(*calls, scenario=SCENARIO):
    return drive("Truck", *calls, scenario=scenario)


def van(*calls, scenario=SCENARIO):
    return drive("Van", *calls, scenario=scenario)


def carrying(load, dropped=None):
    drop = call(load.area, drop=[dropped or load])
    return truck(call("Depot", pickup=[load]), call("Hub"), drop, call("Depot"))


def with_stop(tour, at, **changes):
    stops = [replace(stop, **changes) if n == at else stop for n, stop in enumerate(tour.stops)]
    return replace(tour, stops=stops)


def bringing(*loads):
    return truck(call("Depot", pickup=loads), call("Hub", drop=loads), call("Depot"))


def collecting(load, leave=0.9):
    return van(call("Hub", pickup=[load], leave=leave), call(load.area, drop=[load]), call("Hub"))


@pytest.mark.parametrize(
    ("breach", "scenario", "plan"),
    [
        ("longer than the coverage radius", tours_scenario(coverage_radius_km=99), SEVERAL),
        # The truck never drives from Hub to Far, but its goods' route is closed.
        ("through Hub to Far uses a closed road", with_road("Hub", "Far", "closed"), SEVERAL),
        ("bypasses the centers", tours_scenario(bypass_centers="no"), HANDOVER),
        ("closed road from Far to Depot", with_road("Far", "Depot", "closed"), SEVERAL),
        ("wrong time of arrival at Far", with_road("Near", "Far", 60, hours=2), SEVERAL),
        (
            "leaves Near before its stop there is over",
            changed("vehicles", stop_minutes=31),
            SEVERAL,
        ),
        ("by weight on leaving Depot", changed("vehicles", load_kg=999), RELOAD),
        ("by volume on leaving Depot", changed("vehicles", load_m3=6.9), RELOAD),
        ("may not visit areas", changed("vehicles", visits_areas=["yes", "no"]), HANDOVER),
        ("more than its shift of 7.7", changed("vehicles", shift_hours=7.7), RELOAD),
        ("loads at 2 stops", changed("vehicles", max_loads=1), RELOAD),
        ("more than the stock", changed("supply", Gowns=99), RELOAD),
        ("more than the need", changed("demand", Masks=599), RELOAD),
        ("Truck at Depot: 2 is more than the fleet", changed("supply", Truck=1), HANDOVER),
        ("Van at Hub: 1 is more than the fleet", changed("center_vehicles", Van=0), HANDOVER),
        ("Masks at Hub", changed("capacity", Masks=899), HANDOVER),
        ("Truck at Hub: 2 is more than the capacity", changed("capacity", Truck=1), RELOAD),
        ("must stay closed", changed("capacity", status=["closed", "optional"]), SEVERAL),
        ("Annex must be open", changed("capacity", status="open"), SEVERAL),
        ("more than the limit of 0", tours_scenario(max_centers=0), SEVERAL),
        ("but the plan has tours", tours_scenario(delivery="direct"), SEVERAL),
        ("but the plan has direct trips", SCENARIO, tours.direct_bypass()),
    ],
)
def test_a_sound_plan_fails_under_a_tighter_scenario(breach, scenario, plan):
    with pytest.raises(AuditError, match=breach):
        replace(plan, scenario=scenario)


ONE = carrying(NEAR)
LOADED, DELIVERED = call("Depot", pickup=[NEAR]), call("Near", drop=[NEAR])


@pytest.mark.parametrize(
    ("breach", "driven"),
    [
        ("not a known vehicle", [replace(ONE, vehicle="Barge")]),
        ("not a known area", [with_stop(ONE, 2, place="Depot")]),
        ("not a known kind", [with_stop(ONE, 2, kind="clinic")]),
        ("not a known item", [carrying(replace(NEAR, load={"Soap": 1}))]),
        ("not a known center", [carrying(goods("Near", 1, center="Atlantis"))]),
        ("carries nothing", [Tour("Truck", 0, ())]),
        ("carries nothing", [truck(call("Depot"), call("Depot"))]),
        ("starts at an area", [truck(call("Near"), LOADED, call("Hub"), DELIVERED)]),
        ("does not end at its home", [truck(LOADED, call("Hub"), DELIVERED, call("Port"))]),
        ("not their reserve or center", [carrying(goods("Near", 100, reserve="Port"))]),
        ("not their center or area", [with_stop(ONE, 2, place="Far")]),
        ("not passed their center", [truck(LOADED, DELIVERED, call("Hub"), call("Depot"))]),
        ("not on board", [carrying(NEAR, dropped=goods("Near", 100.001))]),
        ("not on board", [carrying(NEAR, dropped=goods("Near", 100, gowns=1))]),
        ("left on board", [carrying(NEAR, dropped=goods("Near", 99.999))]),
        ("left on board", [truck(LOADED, call("Depot"))]),
        ("left at Hub", [bringing(NEAR)]),
        ("left at Hub", [bringing(NEAR), collecting(goods("Near", 99))]),
        ("no vehicle brings them first", [collecting(NEAR)]),
        ("no vehicle brings them first", [bringing(NEAR), collecting(NEAR), collecting(NEAR)]),
        ("before its goods are there", [bringing(NEAR), collecting(NEAR, leave=0.3)]),
        ("before its goods are there", [bringing(NEAR), collecting(NEAR, leave=0.89)]),
        ("Annex for nothing", [truck(LOADED, call("Annex"), *ONE.stops[1:])]),
        ("Hub for nothing", [truck(LOADED, call("Hub"), DELIVERED, call("Hub"), call("Depot"))]),
        ("wrong time of arrival", [with_stop(ONE, 2, arrive_hours=0.9)]),
        ("wrong time of arrival", [with_stop(ONE, 3, arrive_hours=9, leave_hours=9)]),
        ("negative or endless time", [with_stop(ONE, 0, arrive_hours=-1)]),
        ("negative or endless time", [with_stop(ONE, 3, leave_hours=float("nan"))]),
        ("before it is there", [with_stop(ONE, 0, arrive_hours=1)]),
        ("wrong length", [replace(ONE, km=50)]),
        ("splits a piece", [carrying(goods("Near", gowns=1.5))]),
        ("negative or endless amount", [carrying(goods("Near", -1))]),
        ("empty consignment", [carrying(goods("Near"))]),
    ],
)
def test_each_fault_of_a_tour_is_named(breach, driven):
    with pytest.raises(AuditError, match=breach):
        plan_of(*driven, scenario=SCENARIO)


def test_a_center_is_rented_for_its_goods_or_its_vehicles_and_for_nothing_else():
    straight = goods("Near", 100, center=None)
    stops = call("Depot", pickup=[straight]), call("Near", drop=[straight])
    fetching = van(call("Hub"), *stops, call("Hub"))
    assert plan_of(fetching).rent == 100
    for tour in (fetching, ONE):
        with pytest.raises(AuditError, match="used but not rented"):
            plan_of(tour, centers=())
    with pytest.raises(AuditError, match="Annex is rented but idle"):
        plan_of(ONE, centers=("Hub", "Annex"))


@pytest.mark.parametrize("asked", [Request(max_loss=5_000), Request(budget=859)])
def test_a_tours_plan_must_keep_what_was_asked(asked):
    with pytest.raises(AuditError, match="is above"):
        replace(HANDOVER, request=asked)


@pytest.fixture(scope="module")
def timeless():
    """Depot and Hub are one place and stops take no time, so times cannot order the handovers."""
    return with_road("Depot", "Hub", 0).replace(vehicles=SCENARIO.vehicles.assign(stop_minutes=0))


def test_vehicles_cannot_wait_for_each_other_in_a_circle(timeless):
    def relay(taken, brought):
        return van(
            call("Hub", pickup=[taken]),
            call("Depot", pickup=[brought]),
            call("Hub", drop=[brought]),
            call(taken.area, drop=[taken]),
            call("Hub"),
            scenario=timeless,
        )

    with pytest.raises(AuditError, match="no vehicle brings them first"):
        plan_of(relay(NEAR, FAR), relay(FAR, NEAR), scenario=timeless)


def test_handovers_at_one_instant_pass_in_any_order_of_the_tours(timeless):
    first = truck(LOADED, call("Hub", drop=[NEAR]), call("Depot"), scenario=timeless)
    takes, home = call("Hub", pickup=[NEAR]), call("Hub")
    second = van(takes, LOADED, call("Hub", drop=[NEAR]), DELIVERED, home, scenario=timeless)
    third = van(takes, DELIVERED, home, scenario=timeless)
    for order in ((first, second, third), (third, second, first)):
        assert plan_of(*order, scenario=timeless).flows.delivered[0, 0] == 200


def test_limits_that_are_just_kept_pass():
    """The van's shift starts when it leaves, and its calls at its own center do not count."""
    scenario = changed("vehicles", shift_hours=[4.8, 2.25], max_loads=1, load_m3=[7, 2])
    capacity = SCENARIO.capacity.assign(Truck=1, Van=0, Masks=900)
    assert replace(HANDOVER, scenario=scenario.replace(capacity=capacity)).cost == HANDOVER.cost


def test_goods_of_two_reserves_share_a_vehicle_that_waits():
    port = goods("Near", 300, reserve="Port")
    stops = call("Port", pickup=[port]), call("Hub", leave=5), call("Near", drop=[port, NEAR])
    flows = plan_of(truck(LOADED, *stops, call("Depot"))).flows
    assert flows.leg_kg.tolist() == [100, 400, 400, 0]
    assert flows.stock_used[:, 0].tolist() == [100, 300]
    assert flows.deliveries.hours.tolist() == [5.6, 5.6]


def test_a_tour_may_end_by_unloading_and_goods_may_change_vehicles_twice():
    fetching = van(call("Hub"), LOADED, call("Hub", drop=[NEAR]))
    errand = goods("Hill", 100, center=None)
    round_trip = truck(
        call("Depot", pickup=[errand]),
        call("Hub", pickup=[NEAR], leave=2),
        call("Hill", drop=[errand]),
        call("Hub", drop=[NEAR]),
        call("Depot"),
    )
    plan = plan_of(collecting(NEAR, leave=5), round_trip, fetching)
    assert plan.flows.stages.delivery.tolist() == [0, 0, 0, 1]


@pytest.mark.parametrize("seed", range(10))
def test_goods_may_be_split_and_merged_anywhere(seed):
    rng = random.Random(seed)

    def split(masks, gowns):
        shares = [rng.random() for _ in range(rng.randint(1, 4))]
        parts = [goods("Near", masks * share / sum(shares)) for share in shares]
        return rng.sample([*parts, goods("Near", gowns=gowns)], len(parts) + 1)

    def brings(*load):
        stops = call("Depot", pickup=split(*load)), call("Hub", drop=split(*load))
        return truck(*stops, call("Depot"))

    def takes(*load):
        stops = call("Hub", pickup=split(*load), leave=1), call("Near", drop=split(*load))
        return van(*stops, call("Hub"))

    driven = [brings(100.1, 3), brings(200.2, 7), takes(250.25, 4), takes(50.05, 6)]
    flows = plan_of(*rng.sample(driven, 4), scenario=SCENARIO).flows
    assert flows.delivered[0] == pytest.approx([300.3, 10])
    assert sorted(flows.leg_kg) == pytest.approx([0, 0, 0, 0, 62.05, 106.1, 214.2, 258.25])


@pytest.mark.parametrize("build", [*tours.TOURS_PLANS, tours.direct_bypass])
def test_a_plan_reopens_equal_from_its_json(build):
    plan = build()
    data = json.loads(json.dumps(plan.to_dict()))
    assert {"tours", "trips"} & data.keys() == {"tours" if data["delivery"] == "tours" else "trips"}
    assert Plan.from_dict(plan.scenario, data) == plan == pickle.loads(pickle.dumps(plan))


def test_the_json_of_a_tour():
    load = {"reserve": "Depot", "center": None, "area": "Near", "load": {"Masks": 600, "Gowns": 50}}
    keys = "kind", "place", "arrive_hours", "leave_hours", "drop", "pickup"
    stops = [
        ("reserve", "Depot", 0, 0, [], [load]),
        ("area", "Near", 0.8, 1.3, [load], []),
        ("reserve", "Depot", 2.1, 2.1, [], []),
    ]
    assert HANDOVER.to_dict()["tours"][2] == {
        "vehicle": "Truck",
        "km": 80,
        "stops": [dict(zip(keys, stop, strict=True)) for stop in stops],
    }


def test_tours_cannot_be_changed():
    load = {"Masks": 1}
    consignment = Consignment("Depot", None, "Near", load)
    load["Masks"] = 2
    assert consignment.load == {"Masks": 1}
    with pytest.raises(TypeError):
        consignment.load["Masks"] = 2
    with pytest.raises(FrozenInstanceError):
        ONE.stops[0].place = "Port"
