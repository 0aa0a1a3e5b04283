"""Causes in tours plans built by hand, so that each holds whatever the search finds."""

from dataclasses import replace

import pytest

from planner.analysis.fair_shares import fair_shares
from planner.analysis.shortfalls import CAUSES, shortfall_reasons
from planner.plan import Request
from tests.analysis.cases import closed, edited
from tests.plan.tours import TOURS_PLANS, call, drive, goods, plan_of, tours_scenario

ONE_TRUCK = edited("supply", Truck=[1, 0], Masks=[2000, 0], Gowns=[300, 0])
ONE_TRUCK |= edited("center_vehicles", Van=0) | edited("demand", Gowns=[250, 40, 10])


def to_near(changes, masks=600, gowns=140):
    """The truck goes through Hub to Near and is home after 2.3 h. By default it is full."""
    scenario, near = tours_scenario(**ONE_TRUCK | changes), goods("Near", masks, gowns)
    calls = call("Depot", pickup=[near]), call("Hub"), call("Near", drop=[near]), call("Depot")
    return plan_of(drive("Truck", *calls, scenario=scenario), scenario=scenario)


def why(plan, area="Far", item="Masks"):
    return tuple(shortfall_reasons(plan).set_index(["area", "item"]).loc[area, item])


THROUGH_HUB = {"bypass_centers": "no", "max_centers": 1}
HUB_VANS = edited("center_vehicles", Van=1)


@pytest.mark.parametrize(
    ("changes", "cause", "words"),
    [
        ({}, "search", "a longer search may"),
        # Reloading, 1.8 h there, the stop and 1.8 h back would end after 6.9 h.
        (edited("vehicles", shift_hours=6.9), "search", "has the space and the hours"),
        (edited("vehicles", shift_hours=6), "shift", "overrun its 6-hour shift by 54 min"),
        (edited("vehicles", max_loads=1), "loads", "has loaded as often as it may"),
        (edited("items", max_wait_hours=4), "late", "the longest wait of 4 hours"),
        (closed(("Far", "Depot")), "way_home", "an open road back"),
        (THROUGH_HUB | edited("capacity", Masks=[600, 0]), "center", "Hub is full"),
        (THROUGH_HUB | edited("capacity", Masks=[600, 600]), "center_limit", "limit of 1"),
        (
            THROUGH_HUB | edited("capacity", Truck=1, status=["open", "closed"]),
            "center", "Hub takes no more calls",
        ),
        (edited("vehicles", max_loads=1) | HUB_VANS, "search", "a longer search may"),
        (
            edited("vehicles", shift_hours=[2.5, 3.5]) | HUB_VANS,
            "vehicles", "more to Hub, where an unused Van from Hub could take it on",
        ),
        (
            edited("vehicles", shift_hours=[4.5, 3.5]) | HUB_VANS,
            "search", "a longer search may",
        ),
    ],
)  # fmt: skip
def test_each_cause_is_told_from_the_others(changes, cause, words):
    found, reason = why(to_near(changes))
    assert (found, found in CAUSES) == (cause, True)
    assert words in reason


def test_a_vehicle_with_space_is_not_said_to_lack_loads():
    assert why(to_near(edited("vehicles", max_loads=1), gowns=50))[0] == "search"


def test_a_larger_delivery_at_a_stop_takes_no_more_hours():
    tight = edited("vehicles", shift_hours=2.3)
    assert why(to_near(tight, masks=500, gowns=50), "Near")[0] == "search"
    too_short_for_far = edited("vehicles", shift_hours=4.9)
    assert why(to_near(too_short_for_far, masks=500, gowns=50), "Far")[0] == "shift"


def test_cargo_space_is_named_where_weight_does_not_bind():
    plan = to_near(edited("vehicles", max_loads=1), masks=0, gowns=200)
    assert why(plan, "Near", "Gowns")[1].endswith("is full by volume at 40% of its payload.")


def test_the_budget_is_blamed_for_what_it_cannot_pay():
    plan = to_near({})
    plan = replace(plan, request=Request(budget=plan.cost + 100))
    assert why(plan)[1].endswith("does not cover another stop or run.")


@pytest.mark.parametrize(
    ("changes", "cause", "words"),
    [
        (edited("vehicles", shift_hours=3), "no_tour", "within its shift"),
        (edited("items", m3_per_unit=11), "vehicles", "No vehicle can carry one box"),
        (
            edited("items", m3_per_unit=5) | edited("vehicles", visits_areas=["no", "yes"]),
            "vehicles", "No vehicle that may visit areas can carry Gowns",
        ),
    ],
)  # fmt: skip
def test_what_no_plan_could_deliver_is_named(changes, cause, words):
    plan = plan_of(centers=(), scenario=tours_scenario(**changes))
    found, reason = why(plan, item="Gowns")
    assert (found, words in reason) == (cause, True)
    assert ("Far" in fair_shares(plan).left_with_nothing) == (cause != "no_tour")


def test_stock_that_went_to_others_is_not_said_to_be_too_little_for_the_guarantee():
    plan = to_near({"fairness": 0.8} | edited("supply", Masks=[600, 0]), gowns=0)
    assert "other areas are served first" in why(plan)[1]


@pytest.mark.parametrize("build", TOURS_PLANS)
def test_every_shortfall_has_a_reason(build):
    plan = build()
    assert len(shortfall_reasons(plan)) == (plan.flows.unmet > 0).sum()
    assert 0 <= fair_shares(plan).lowest_share <= 1
