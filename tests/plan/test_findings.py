from planner.plan.findings import estimated_legs
from tests.cases import tiny, wenzhou


def test_estimated_legs_are_mentioned_only_if_there_are_any():
    assert estimated_legs(wenzhou().network) == ["Estimated from coordinates: 16 legs."]
    assert estimated_legs(tiny().network) == []
