"""A trade-off curve laid through a plan that is already on show, which it never replaces."""

from __future__ import annotations

from collections.abc import Sequence

from planner.analysis.measures import LESS_FAIR, guarantees_missed
from planner.plan import Plan

# Plans nearer than these shares of the cost and of the loss are one point.
_SAME_COST, _SAME_LOSS = 0.005, 0.001


def curve_through(plan: Plan, front: Sequence[Plan]) -> list[Plan]:
    """`plan` itself, with each plan of `front` that is cheaper or does better, by falling cost."""
    others = [other for other in front if _is_cheaper(other, plan) or beats(other, plan)]
    return sorted([plan, *others], key=lambda point: -point.cost)


def with_point(curve: Sequence[Plan], plan: Plan, keep: Sequence[Plan] = ()) -> list[Plan]:
    """`plan` takes the place of the points that are no better in loss or cost, but for `keep`."""
    others = [
        other
        for other in curve
        if other.cost < plan.cost or other.loss < plan.loss or any(other is kept for kept in keep)
    ]
    return sorted([*others, plan], key=lambda point: -point.cost)


def position_of(plan: Plan, curve: Sequence[Plan]) -> int:
    return next(at for at, point in enumerate(curve) if point is plan)


def beats(other: Plan, plan: Plan) -> bool:
    """Whether it is clearly better by the goals in their order: guarantees, loss, cost."""
    fairer_by = guarantees_missed(plan) - guarantees_missed(other)
    if abs(fairer_by) > LESS_FAIR:
        return fairer_by > 0
    tolerance = plan.scenario.network.loss_tolerance + _SAME_LOSS
    loses_less = other.loss * (1 + tolerance) < plan.loss
    return loses_less or (other.loss <= plan.loss and _is_cheaper(other, plan))


def better_than(plan: Plan, front: Sequence[Plan]) -> Plan | None:
    """The best of those that beat `plan`."""
    best = plan
    for other in front:
        if beats(other, best):
            best = other
    return None if best is plan else best


def _is_cheaper(other: Plan, plan: Plan) -> bool:
    return other.cost < (1 - _SAME_COST) * plan.cost
