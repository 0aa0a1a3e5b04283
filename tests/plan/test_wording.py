from planner.plan import Plan, wording
from tests.cases import tiny
from tests.plan.test_audit import BEST


def test_the_decision_is_one_sentence():
    assert wording.decision(Plan(tiny(currency="EUR"), BEST, ("Hub",))) == (
        "Rent Hub and send 2 vehicles to 2 areas, meeting 75% of the need by weight "
        "within 2 h for 400 EUR."
    )


def test_only_a_proven_plan_is_called_best():
    unproven = Plan(tiny(), BEST, ("Hub",), loss_bound=50_000, cost_bound=400)
    assert wording.proof(unproven).startswith("Best plan found: its loss is within 5.7%")


def test_a_closed_gap_is_the_least_and_a_tiny_one_is_not():
    plan = Plan(tiny(), BEST, ("Hub",), status="optimal", loss_bound=52_999.99, cost_bound=400)
    assert wording.proof(plan) == (
        "Proven best: its loss is within 0.001% of the least possible, "
        "and its cost is the least for that loss."
    )
