import pandas as pd
import pytest

from planner.analysis.fair_shares import fair_shares
from planner.analysis.shortfalls import CAUSES, loss_by_cause, shortfall_reasons, unmet_by_cause
from planner.importing.examples import load_example
from planner.plan import Plan, Request
from planner.solver import solve
from tests.analysis.cases import centers, depot, without_centers
from tests.cases import tiny, wenzhou

PLENTY = depot(masks=2000)
HUB_ONLY = {"status": ["optional", "closed"]}


def masks(**columns):
    return tiny().items.assign(**columns)


@pytest.mark.parametrize(
    ("changes", "options", "cause", "words"),
    [
        ({}, {}, "stock", "covers 75% of all need, and other areas are served first"),
        ({"fairness": 1}, {}, "stock", "covers 75% of all need."),
        ({"supply": depot(masks=0)}, {}, "stock", "No reserve holds Masks"),
        ({"supply": depot(2000, trucks=1)}, {}, "vehicles", "all its vehicles are in use"),
        ({"supply": depot(2000, trucks=0)}, {}, "vehicles", "it has no vehicles"),
        ({"supply": PLENTY, "coverage_radius_km": 60}, {}, "range", "Far is 100 km"),
        (
            {"supply": PLENTY, "capacity": centers(Masks=[1200, 0], **HUB_ONLY)},
            {}, "center", "Hub is full: it can handle 1,200 kg of Masks",
        ),
        (
            {"supply": PLENTY, "capacity": centers(Truck=[1, 0], **HUB_ONLY)},
            {}, "center", "Hub has no room for another",
        ),
        (
            {"supply": PLENTY, "capacity": centers(Truck=[1, 1]), "max_centers": 1},
            {}, "center_limit", "the limit of 1",
        ),
        ({"supply": PLENTY}, {"budget": 205}, "budget", "The budget of 205"),
        ({"supply": PLENTY}, {"max_loss": 101_000}, "budget", "accepts more loss"),
        ({"supply": PLENTY, "items": masks(max_wait_hours=1.5)}, {}, "late", "1.5 hours"),
        ({"supply": PLENTY, "items": masks(importance=0)}, {}, "saving", "importance"),
        (
            {"supply": PLENTY, "items": masks(unit="box", kg_per_unit=5000)},
            {}, "vehicles", "No vehicle can carry one box",
        ),
    ],
)  # fmt: skip
def test_each_cause_is_told_from_the_others(changes, options, cause, words):
    reasons = shortfall_reasons(solve(tiny(**changes), threads=1, **options)).set_index("area")
    assert reasons.loc["Far", "cause"] == cause
    assert cause in CAUSES
    assert words in reasons.loc["Far", "reason"]


def reason_for_far(plan):
    return tuple(shortfall_reasons(plan).set_index("area").loc["Far", ["cause", "reason"]])


def test_cargo_space_is_named_where_weight_does_not_bind():
    bulky = {"items": masks(m3_per_unit=0.01), "vehicles": tiny().vehicles.assign(load_m3=4)}
    cause, reason = reason_for_far(solve(without_centers(supply=PLENTY, **bulky), threads=1))
    assert cause == "vehicles"
    assert reason.endswith("(Truck) leaves full by volume at 40% of its payload.")


def test_hire_counts_against_the_budget():
    for hire, words in ((0, "budget of 250 sends no more"), (100, "does not cover another trip")):
        scenario = without_centers(supply=PLENTY, vehicles=tiny().vehicles.assign(hire=hire))
        assert words in reason_for_far(Plan(scenario, (), (), request=Request(budget=250)))[1]


@pytest.mark.parametrize(("by_annex", "cause"), [(0, "search"), (11, "late")])
def test_a_delivery_is_too_late_only_if_the_longer_route_is_too(by_annex, cause):
    distances = tiny().distances.assign(hours=[0, 0, 11, 0, 0, by_annex])
    assert reason_for_far(Plan(tiny(supply=PLENTY, distances=distances), (), ()))[0] == cause


def test_a_plan_that_meets_every_need_has_no_reasons():
    assert shortfall_reasons(solve(tiny(supply=PLENTY), threads=1)).empty


def test_an_unfinished_search_is_not_blamed_on_the_scenario():
    assert set(shortfall_reasons(Plan(tiny(supply=PLENTY), (), ()))["cause"]) == {"search"}


def test_a_guarantee_beyond_the_stock_in_range_is_named_with_the_reason():
    supply = pd.DataFrame({"name": ["Depot", "Port"], "Masks": [0, 2000], "Truck": [3, 3]})
    more = pd.DataFrame([("Port", "Hub", 60), ("Port", "Annex", 90)], columns=["from", "to", "km"])
    scenario = tiny(
        supply=supply, distances=pd.concat([tiny().distances, more]), coverage_radius_km=120
    )
    shares = fair_shares(solve(scenario, fairness=0.5, threads=1))
    [below] = shares.below.itertuples()
    assert (below.area, below.guarantee, below.delivered) == ("Far", 500, 0)
    assert "Port, 140 km away; the radius is 120 km" in below.reason
    assert shares.left_with_nothing == ()


def test_shares_before_and_after_a_guarantee():
    scenario = tiny(supply=depot(masks=1000))
    plain, fair = (fair_shares(solve(scenario, fairness=f, threads=1)) for f in (0, 0.8))
    assert (plain.lowest_share, plain.spread, plain.left_with_nothing) == (0, 1, ("Far",))
    assert (fair.lowest_share, fair.spread) == pytest.approx((0.4, 0.2), abs=1e-4)
    assert fair.left_with_nothing == ()
    assert fair.below.empty


@pytest.mark.parametrize(
    ("changes", "parts"),
    [
        ({}, {"stock": 500}),
        ({"supply": depot(1600, trucks=1)}, {"stock": 400, "vehicles": 600}),
        ({"supply": depot(1010, trucks=1)}, {"stock": 990, "vehicles": 10}),
        ({"coverage_radius_km": 60}, {"stock": 500, "range": 500}),
        ({"supply": depot(800), "coverage_radius_km": 60}, {"stock": 1200}),
        ({"supply": depot(2000, trucks=1)}, {"vehicles": 1000}),
        ({"supply": depot(0, trucks=0)}, {"stock": 2000}),
    ],
)
def test_the_need_less_the_stock_is_lack_of_stock_and_the_parts_add_up(changes, parts):
    plan = solve(tiny(**changes), threads=1)
    assert unmet_by_cause(plan).sum().to_dict() == pytest.approx(parts, abs=0.2)
    assert sum(loss_by_cause(plan).values()) == pytest.approx(plan.loss)


def test_a_stranded_remnant_is_told_after_the_lack_of_stock():
    cause, reason = reason_for_far(solve(tiny(supply=depot(1010, trucks=1)), threads=1))
    assert cause == "stock"
    assert reason.endswith("10 kg. Depot still has Masks, but all its vehicles are in use.")


def test_kenya_lacks_stock_whatever_else_holds_it_back():
    plan = Plan(load_example("kenya"), (), ())
    lacking = unmet_by_cause(plan).groupby("item")["stock"].sum().to_dict()
    assert lacking == {"Masks": 114_280, "Gloves": 11_570, "Coveralls": 64_456, "Sanitizer": 19_570}


def test_the_range_is_not_blamed_for_what_one_more_vehicle_would_deliver():
    plan = solve(wenzhou(), threads=1)
    assert loss_by_cause(plan) == pytest.approx(
        {"No vehicles": 70e6, "Too little stock": 52e6, "Waiting": 4.33e6}, rel=0.01
    )
