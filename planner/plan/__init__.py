"""The immutable `Plan`, its flows, its tables and its audit."""

from planner.plan.breaches import AuditError
from planner.plan.plan import Plan, Progress, Request
from planner.plan.tour import Consignment, Stop, Tour
from planner.plan.trip import Loading, Trip

__all__ = [
    "AuditError",
    "Consignment",
    "Loading",
    "Plan",
    "Progress",
    "Request",
    "Stop",
    "Tour",
    "Trip",
]
