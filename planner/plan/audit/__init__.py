"""The audit: every rule, checked on the trips or tours alone. It shares no solver code."""

from __future__ import annotations

from collections.abc import Sequence

from planner.plan.audit.tours import audit_tours
from planner.plan.audit.trips import audit_trips
from planner.plan.breaches import AuditError
from planner.plan.flows import Flows
from planner.plan.tour import Tour
from planner.plan.trip import Trip
from planner.scenario import Network


def audit(
    network: Network, trips: Sequence[Trip], tours: Sequence[Tour], open_centers: Sequence[str]
) -> Flows:
    """The flows of a sound plan. Any other raises `AuditError`, with its breaches in words."""
    if network.is_tours:
        if trips:
            raise AuditError(["The scenario delivers by tours, but the plan has direct trips."])
        return audit_tours(network, tours, open_centers)
    if tours:
        raise AuditError(["The scenario delivers by direct trips, but the plan has tours."])
    return audit_trips(network, trips, open_centers)
