"""A trade-off curve laid through a given plan, and the plan that does better than that one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from planner.analysis.measures import LESS_FAIR, guarantees_missed
from planner.plan import Plan, Progress

# Plans nearer than these shares of the cost and of the loss are one point.
_SAME_COST, _SAME_LOSS = 0.005, 0.001
_AS_FAIR = 1e-6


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
    if fairer_by > LESS_FAIR or fairer_by < -_AS_FAIR:
        return fairer_by > 0
    tolerance = plan.scenario.network.loss_tolerance
    if other.loss * (1 + tolerance + _SAME_LOSS) < plan.loss:
        return True
    accepted = plan.loss
    if plan.request.budget is None and plan.request.max_loss is None:
        accepted = max(accepted, _least_loss(plan) * (1 + tolerance))
    return other.loss <= accepted and _is_cheaper(other, plan)


def successor(plan: Plan, others: Iterable[Plan]) -> Plan | None:
    """The best of `others` that beats `plan` at its own question, as the answer to that question.

    It takes over the request, the search's record, and the bounds that still hold.
    """
    best, budget = plan, plan.request.budget
    for other in others:
        fits = other.scenario == plan.scenario and (budget is None or other.cost <= budget)
        if fits and beats(other, best):
            best = _in_place_of(best, other)
    return None if best is plan else best


def _in_place_of(plan: Plan, better: Plan) -> Plan:
    loss_bound = better.loss_bound if better.request.budget is None else 0.0
    cost_bound, history = better.cost_bound, plan.history
    if guarantees_missed(plan) - guarantees_missed(better) > LESS_FAIR:
        history = ()  # the losses of less fair plans say nothing of this one
    else:
        loss_bound, cost_bound = max(loss_bound, plan.loss_bound), max(cost_bound, plan.cost_bound)
    loss_bound = min(loss_bound, better.loss)
    least = min(better.loss, _least_loss(plan)) if history else better.loss
    return replace(
        better,
        status="feasible",
        loss_bound=loss_bound,
        cost_bound=min(cost_bound, better.cost),
        seconds=plan.seconds,
        request=plan.request,
        history=(*history, Progress(plan.seconds, "loss", least, loss_bound)),
    )


def _least_loss(plan: Plan) -> float:
    """What its search reached before it gave a little up to save cost."""
    return min([plan.loss, *(moment.value for moment in plan.history if moment.goal == "loss")])


def _is_cheaper(other: Plan, plan: Plan) -> bool:
    return other.cost < (1 - _SAME_COST) * plan.cost
