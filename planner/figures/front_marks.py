"""The point of a trade-off curve that its charts mark, beside the plan that it is drawn around."""

from __future__ import annotations

from collections.abc import Sequence

from planner.plan import Plan
from planner.text.language import marked

AS_MUCH_LABEL = marked("Delivers as much")
_ROUNDING = 1e-6


def cheapest_as_much(front: Sequence[Plan], star: int = 0) -> int | None:
    """The position of the cheapest other plan that gives every area all that the starred does."""
    least = (1 - _ROUNDING) * front[star].flows.delivered
    alike = [at for at, plan in enumerate(front) if (plan.flows.delivered >= least).all()]
    cheapest = min(alike, key=lambda at: front[at].cost)
    return cheapest if front[cheapest].cost < front[star].cost else None
