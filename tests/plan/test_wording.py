import re

import pytest

from planner.plan import Plan, Request, wording
from tests.cases import ROOT, tiny
from tests.figures.plans import plan_without_gowns
from tests.plan import tours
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


def test_with_no_center_nothing_is_rented():
    assert wording.decision(tours.bypass()).startswith(
        "Send 1 vehicle to 2 of 3 areas, meeting 59%"
    )


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        ({}, "Best plan found, with no proof of how close it is to the best possible."),
        (
            {"loss_bound": 53_000, "cost_bound": 200},
            "Best plan found: its loss is the least possible. "
            "For its cost there is no proof of how close it is.",
        ),
        (
            {"cost_bound": 204},
            "Best plan found: its cost is within 49% of the least for that loss. "
            "For its loss there is no proof of how close it is.",
        ),
        (
            {"cost_bound": 400, "request": Request(max_loss=60_000)},
            "Best plan found: its cost is the least for that loss.",
        ),
    ],
)
def test_a_weak_bound_is_no_proof(options, sentence):
    assert wording.proof(Plan(tiny(), BEST, ("Hub",), **options)) == sentence


def test_a_gap_is_a_percentage_only_while_it_tells_something():
    assert [wording.gap_words(gap) for gap in (0.015, 0.5)] == ["1.5%", "no proof"]


def test_an_itinerary_names_the_work_on_the_way():
    assert wording.itinerary(tours.reload().tours[0])[2:5] == ["Near", "Depot (load)", "Hub"]
    assert wording.itinerary(tours.handover().tours[0])[1] == "Hub (unload)"


@pytest.mark.parametrize(
    ("options", "ending"),
    [
        ({}, "for 400. Far gets no Gowns."),
        ({"gowns": (0, 0)}, "for 400. Near and Far get no Gowns."),
        ({"gowns": (0.5, 0.5)}, "for 400."),
        ({"needed": (1, 0)}, "for 400."),
    ],
)
def test_the_headline_names_what_an_area_wholly_lacks(options, ending):
    assert wording.decision(plan_without_gowns(**options)).endswith(ending)


def test_a_tours_headline_names_it_too():
    assert re.search(r"gets? no \w+", wording.lacks(tours.bypass()))


def test_a_proof_names_its_limits_and_a_wide_gap_is_not_proven_best():
    bounds = {"status": "optimal", "loss_bound": 50_000, "cost_bound": 400}
    plan = Plan(tiny(), BEST, ("Hub",), request=Request(budget=400, gap=0.1), **bounds)
    assert wording.proof(plan).startswith(
        "Best plan found: its loss is within 5.7% of the least possible within the budget"
    )


def test_shares_that_round_alike_are_not_told_as_a_difference():
    assert wording.evenness(0.8, 0.8) == "By weight, every area gets 80% of its need."
    assert "80.1% of its need and the best served 80.4%" in wording.evenness(0.801, 0.804)


def test_all_that_is_documented_on_a_plan_exists():
    attributes = Plan.__doc__.partition("----------")[2].partition("Raises")[0]
    names = re.findall(r"\w+", " ".join(re.findall(r"^ *(\w+(?:, \w+)*)$", attributes, re.M)))
    for page in (ROOT / "docs").glob("*.md"):
        names += re.findall(r"(?:`|>>> )[Pp]lan\.(?!xlsx|html)([a-z_]+)", page.read_text("utf-8"))
    plan = Plan(tiny(), BEST, ("Hub",))
    assert {"worst_loss", "history", "tables"} <= set(names)
    assert [name for name in names if not hasattr(plan, name)] == []
    assert plan.worst_loss == 200_000
