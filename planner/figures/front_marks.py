"""The point of a trade-off curve that its charts mark, beside the recommended plan."""

from __future__ import annotations

from collections.abc import Sequence

from planner.plan import Plan

AS_MUCH_LABEL = "Delivers as much"
_ROUNDING = 1e-6


def cheapest_as_much(front: Sequence[Plan]) -> int | None:
    """The position of the cheapest other plan that gives every area all that the first does."""
    least = (1 - _ROUNDING) * front[0].flows.delivered
    alike = [at for at, plan in enumerate(front) if (plan.flows.delivered >= least).all()]
    return min(alike, key=lambda at: front[at].cost) or None
