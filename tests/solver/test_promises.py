"""Promises, and shares that level the days of cover, for direct plans and for tours."""

import pandas as pd
import pytest

import planner
from planner.analysis.prices import giving_way
from planner.analysis.shortfalls import shortfall_reasons
from planner.plan import AuditError, Plan
from planner.scenario.variants import with_promises
from tests.cases import tiny as one_way
from tests.cases import wenzhou
from tests.operation.helpers import by_name

pytestmark = pytest.mark.parametrize("delivery", ["direct", "tours"])


def tiny(**changes):
    """With roads on which a tour can get home."""
    home = pd.DataFrame({"from": ["Near", "Far"], "to": "Depot", "km": [50, 100]})
    return one_way(distances=pd.concat([one_way().distances, home], ignore_index=True), **changes)


def solved(scenario, delivery, promises=None, **options):
    promised = {(area, "Masks"): bounds for area, bounds in (promises or {}).items()}
    scenario = with_promises(scenario.replace(delivery=delivery), promised)
    return planner.solve(scenario, **{"time_limit": 0.6} | options)


def gets(plan):
    return pytest.approx(plan.flows.delivered[:, 0].tolist(), abs=1e-3)


def two_clinics(**changes):
    base = tiny()
    return base.replace(
        items=base.items.assign(unit="box"),
        supply=base.supply.assign(Masks=260),
        demand=base.demand.assign(Masks=None),
        on_hand=by_name(Masks={"Near": 300}),
        daily_use=by_name(Masks={"Near": 50, "Far": 20}),
        **changes,
    )


@pytest.mark.parametrize(
    ("promises", "fairness", "expected"),
    [
        ({"Far": (900, None)}, 0, [600, 900]),
        ({"Far": (900, None)}, 1, [600, 900]),
        ({"Near": (None, 200)}, 1, [200, 1000]),
        ({"Near": (0, 0)}, 0, [0, 1000]),
        ({"Far": (620, 620)}, 1, [880, 620]),
    ],
)
def test_a_promise_binds_ahead_of_fairness_and_loss(delivery, promises, fairness, expected):
    plan = solved(tiny(fairness=fairness), delivery, promises)
    assert (expected, plan.broken_promises) == (gets(plan), [])


def test_the_only_vehicle_goes_to_the_promise(delivery):
    base = tiny(fairness=1)
    scenario = base.replace(
        supply=base.supply.assign(Truck=1), vehicles=base.vehicles.assign(max_loads=1)
    )
    assert gets(solved(scenario, delivery, {"Far": (1000, None)})) == [0, 1000]


@pytest.mark.parametrize(
    ("changes", "asked", "words"),
    [
        ({"supply": tiny().supply.assign(Masks=700)}, 900, "is 700 kg. The reserves hold no more."),
        ({"coverage_radius_km": 60}, 900, "is 0 kg. Far is 100 km by the shortest route"),
        ({}, 1200, "is 1,000 kg. It needs no more."),
    ],
)
def test_a_promise_that_cannot_be_kept_is_named_with_the_most(delivery, changes, asked, words):
    plan = solved(tiny(**changes), delivery, {"Far": (asked, None)})
    (sentence,) = plan.broken_promises
    assert sentence.startswith("The promise to Far of Masks") and sentence in plan.findings
    assert f"cannot be kept: the most that can be had {words}" in sentence


def test_a_bottleneck_is_filled_with_the_promise(delivery):
    base = tiny(fairness=1)
    plan = solved(
        base.replace(capacity=base.capacity.assign(Masks=[400, 0])), delivery, {"Far": (900, None)}
    )
    assert gets(plan) == [0, 400] and "400 kg" in plan.broken_promises[0]


def test_the_audit_refuses_more_than_a_promise_allows(delivery):
    plan = solved(tiny(), delivery)
    with pytest.raises(AuditError, match="promised limit"):
        Plan.from_dict(with_promises(plan.scenario, {("Near", "Masks"): (None, 5)}), plan.to_dict())


def test_who_gives_way_and_why_one_goes_short(delivery):
    before, after = solved(tiny(), delivery), solved(tiny(), delivery, {"Far": (900, 900)})
    assert giving_way(after, before, [("Far", "Masks")]) == ["Near gets 400 kg less"]
    assert "A promise limits it to 900 kg." in set(shortfall_reasons(after)["reason"])


def test_every_plan_of_the_trade_off_but_the_last_keeps_a_promise(delivery):
    scenario = with_promises(tiny(delivery=delivery), {("Far", "Masks"): (900, None)})
    *sending, last = planner.pareto(scenario, points=4, time_limit=2)
    assert sending and not any(plan.broken_promises for plan in sending)
    assert "is not kept: this plan brings 0 kg" in last.broken_promises[0]


def test_promises_of_several_items_hold_beside_fairness(delivery):
    scenario = wenzhou().replace(delivery=delivery, fairness=0.8)
    network = scenario.network
    promises = {
        (network.areas[-1], item): (network.need[-1, at], None)
        for at, item in enumerate(network.items)
    }
    plan = planner.solve(with_promises(scenario, promises), time_limit=3)
    assert plan.tables["promises"]["kept"].all() and not plan.flows.below_guarantee.any()


def test_fair_shares_level_the_days_of_cover(delivery):
    plan = solved(two_clinics(fairness=1), delivery)
    assert plan.scenario.network.need[:, 0].tolist() == [400, 280]
    assert gets(plan) == [100, 160]
    cover = plan.tables["cover"]
    assert (cover["days_before"].tolist(), cover["days_after"].tolist()) == ([6, 0], [8, 8])
    (warning,) = plan.findings
    assert warning.startswith("Far has no Masks left, and waits 2 h")


def test_goods_on_the_road_count_as_held(delivery):
    plan = solved(two_clinics(fairness=1, in_transit=by_name(Masks={"Far": 140})), delivery)
    assert gets(plan) == [200, 60]
