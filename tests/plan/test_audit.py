import pickle
from dataclasses import replace

import pandas as pd
import pytest

from planner.plan import AuditError, Loading, Plan, Request, Trip
from tests.cases import tiny, tiny_tables
from tests.plan.tours import direct_bypass


def trip(area="Near", count=1, each=1000, center="Hub", item="Masks"):
    km = {"Near": 50, "Far": 100}.get(area, 50) + 50 * (center == "Annex")
    loading = (Loading(count, {item: each}),)
    return Trip("Depot", center, area, "Truck", count, km, km / 50, {item: count * each}, loading)


BEST = (trip(), trip("Far", each=500))


def changed(table, **columns):
    return tiny(**{table: tiny_tables()[table].assign(**columns)})


def test_loss_and_cost_come_from_the_trips():
    plan = Plan(tiny(), BEST, ("Hub",))
    assert (plan.loss, plan.cost, plan.latest_arrival_hours) == pytest.approx((53_000, 400, 2))


def test_priority_and_importance_weigh_the_loss():
    scenario = changed("demand", priority=[1, 2]).replace(items=tiny().items.assign(importance=0.5))
    assert Plan(scenario, BEST, ("Hub",)).loss == pytest.approx(0.5 * (1_000 + 2 * 52_000))


def test_a_delivery_after_the_longest_wait_is_no_better_than_none():
    assert Plan(changed("items", max_wait_hours=0.5), BEST, ("Hub",)).loss == 200_000


CLOSED = changed("distances", km=[20, "closed", 80, 50, 50, 100])
BOTH = (trip(), trip("Far", each=500, center="Annex"))
UNEVEN = replace(trip(count=2, each=400), loading=(Loading(1, {"Masks": 800}), Loading(1, {})))


@pytest.mark.parametrize(
    ("breach", "scenario", "trips", "centers"),
    [
        ("coverage radius", tiny(coverage_radius_km=99), BEST, ["Hub"]),
        ("closed road", CLOSED, BEST, ["Hub"]),
        ("more than the fleet", tiny(), [trip(count=4, each=100)], ["Hub"]),
        ("more than the stock", tiny(), [trip(), trip("Far", each=501)], ["Hub"]),
        ("Truck at Hub", changed("capacity", Truck=1), BEST, ["Hub"]),
        ("Masks at Hub", changed("capacity", Masks=1499), BEST, ["Hub"]),
        ("overloaded", changed("vehicles", load_kg=999), BEST, ["Hub"]),
        ("more than the need", tiny(), [trip(count=2, each=501)], ["Hub"]),
        ("used but not rented", tiny(), BEST, []),
        ("rented but idle", tiny(), BEST, ["Hub", "Annex"]),
        ("rented twice", tiny(), BEST, ["Hub", "Hub"]),
        ("must stay closed", changed("capacity", status="closed"), BEST, ["Hub"]),
        ("must be open", changed("capacity", status="open"), BEST, ["Hub"]),
        ("more than the limit of 1", tiny(max_centers=1), BOTH, ["Hub", "Annex"]),
        ("whole number of vehicles", tiny(), [trip(count=1.5, each=100)], ["Hub"]),
        ("negative", tiny(), [trip(each=-1)], ["Hub"]),
        ("negative or endless", tiny(), [trip(each=float("nan"))], ["Hub"]),
        ("splits a piece", changed("items", unit="box"), [trip(count=2, each=0.5)], ["Hub"]),
        ("empty vehicle", tiny(), [UNEVEN], ["Hub"]),
        ("do not add up", tiny(), [replace(trip(each=5), load={"Masks": 900})], ["Hub"]),
        ("each of its vehicles", tiny(), [replace(trip(), count=2)], ["Hub"]),
        ("wrong length or time", tiny(), [replace(trip(), hours=0.1)], ["Hub"]),
        ("not a known area", tiny(), [trip("Atlantis")], ["Hub"]),
        ("not a known item", tiny(), [trip(item="Gowns")], ["Hub"]),
    ],
)
def test_each_broken_rule_is_named(breach, scenario, trips, centers):
    with pytest.raises(AuditError, match=breach):
        Plan(scenario, tuple(trips), tuple(centers))


@pytest.mark.parametrize("asked", [Request(max_loss=52_999), Request(budget=399)])
def test_a_plan_must_keep_what_was_asked(asked):
    with pytest.raises(AuditError, match="is above"):
        Plan(tiny(), BEST, ("Hub",), request=asked)


def test_a_stored_plan_reopens_equal_and_is_audited_again():
    plan = Plan(tiny(), BEST, ("Hub",))
    reopened = Plan.from_dict(tiny(), plan.to_dict())
    assert reopened == plan == pickle.loads(pickle.dumps(reopened))
    with pytest.raises(TypeError):
        reopened.trips[0].load["Masks"] = 1
    with pytest.raises(AuditError):
        Plan.from_dict(tiny(coverage_radius_km=60), plan.to_dict())


def test_tables_account_for_everything():
    tables = Plan(tiny(), BEST, ("Hub",)).tables
    assert all(isinstance(table, pd.DataFrame) for table in tables.values())
    assert tables["deliveries"]["still_needed"].tolist() == [0, 500]
    assert tables["deliveries"]["loss"].tolist() == pytest.approx([1_000, 52_000])
    assert tables["centers"]["open"].tolist() == [True, False]
    assert tables["stock_left"]["left"].tolist() == [0]
    assert tables["fleet_left"]["left"].tolist() == [1]


def test_a_plan_stored_without_its_delivery_is_direct():
    data = Plan(tiny(), BEST, ("Hub",)).to_dict()
    assert data.pop("delivery") == Plan.from_dict(tiny(), data).delivery == "direct"


def test_a_trip_keeps_to_volume_listed_hours_and_the_bypass_setting():
    plan = direct_bypass()
    scenario = plan.scenario
    for breach, changes in {
        "overloaded by volume": {"vehicles": scenario.vehicles.assign(load_m3=5.4)},
        "wrong length or time": {"distances": scenario.distances.assign(hours=1)},
        "from Depot to Near bypasses the centers": {"bypass_centers": "no"},
    }.items():
        with pytest.raises(AuditError, match=breach):
            replace(plan, scenario=scenario.replace(**changes))
