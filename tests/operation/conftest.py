import pytest

from planner import Operation
from tests.plan.tours import handover


@pytest.fixture
def operation():
    """Plan 1 takes 600 masks and 40 gowns to Far, 300 and 10 to Hill, and 600 and 50 to Near."""
    plan = handover()
    operation = Operation.create(plan.scenario.replace(name="Valley"), by="First")
    operation.adopt(plan, by="First")
    return operation
