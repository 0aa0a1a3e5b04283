"""Readers of several languages share one plan, and one solve."""

import pickle

import pytest

from planner.analysis.shortfalls import loss_by_cause, shortfall_reasons
from planner.plan import Plan, Request
from planner.plan.waybills import waybills
from planner.solver.errors import budget_too_small, loss_too_low
from planner.text.catalogues import PSEUDO
from planner.text.language import speaking
from tests.cases import tiny
from tests.plan import tours
from tests.plan.test_audit import BEST


def test_findings_follow_the_reader_but_json_does_not():
    plan = Plan(tiny(coverage_radius_km=1), (), ())
    stored = plan.to_dict()
    with speaking(PSEUDO):
        assert plan.to_dict() == stored
        assert list(plan.findings) != stored["findings"]


def test_each_reader_of_a_plan_has_their_own_reasons_for_the_same_causes():
    plan = Plan(tiny(), BEST, ("Hub",))
    with speaking(PSEUDO):
        first, losses = shortfall_reasons(plan), loss_by_cause(plan)
    english = shortfall_reasons(plan)
    assert "".join(english["reason"]).isascii() and not "".join(first["reason"]).isascii()
    assert first["cause"].equals(english["cause"]) and losses == loss_by_cause(plan)


def test_a_waybill_has_translated_instructions_under_the_same_numbers():
    plan = tours.handover()
    with speaking(PSEUDO):
        bills = waybills(plan)
    calls = [call for bill in bills for call in bill.calls]
    assert not any(words.isascii() for call in calls for words in (*call.loads, *call.unloads))
    assert [(bill.number, bill.vehicle) for bill in bills] == [
        (bill.number, bill.vehicle) for bill in waybills(plan)
    ]


@pytest.mark.parametrize(
    "error",
    [budget_too_small(10, 70), loss_too_low(Request(max_loss=1), least=70, bound=2, proven=False)],
)
def test_an_unattainable_limit_is_worded_when_it_is_shown(error):
    received = pickle.loads(pickle.dumps(error))
    assert (str(received), received.least) == (str(error), 70)
    with speaking(PSEUDO):
        assert not str(received).isascii()
