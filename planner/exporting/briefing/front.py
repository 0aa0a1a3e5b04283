"""The short solve that gives a briefing its trade-off curve."""

from __future__ import annotations

from planner.jobs import Job, JobQueue
from planner.plan import Plan
from planner.solver import pareto

FRONT_SECONDS = 8.0
_FRONT_POINTS = 8


def submit_front(
    queue: JobQueue, plan: Plan, *, seconds: float = FRONT_SECONDS, owner: str = ""
) -> Job:
    """The job's `latest` is as much of the curve as has been found."""
    return queue.submit(
        pareto,
        plan.scenario,
        points=_FRONT_POINTS,
        time_limit=seconds,
        start=plan,
        owner=owner,
        deadline=seconds,
        updates="on_front",
    )
