"""The short solve that gives a briefing its trade-off curve."""

from __future__ import annotations

from functools import partial

from planner.jobs import Job, JobQueue
from planner.plan import Plan
from planner.solver import pareto
from planner.solver.pareto import front_from

FRONT_SECONDS = 8.0
_FRONT_POINTS = 8


def submit_front(
    queue: JobQueue, plan: Plan, *, seconds: float = FRONT_SECONDS, owner: str = ""
) -> Job:
    """The job's `latest` is as much of the curve as has been found."""
    submit = partial(
        queue.submit,
        points=_FRONT_POINTS,
        time_limit=seconds,
        owner=owner,
        deadline=seconds,
        updates="on_front",
    )
    if plan.request.budget is None and plan.request.max_loss is None:
        return submit(front_from, plan)
    return submit(pareto, plan.scenario, start=plan)  # the curve goes on beyond such a plan
