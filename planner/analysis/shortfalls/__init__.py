"""Why each area goes short of each item, read from the plan without solving.

A delivery needs a road, stock at its start, a vehicle, room in a center and money. The cause is one
of these that no route to the area has left.
"""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from planner.analysis.shortfalls.leftovers import CAUSES, shortest_routes
from planner.analysis.shortfalls.tours import TourLeftovers
from planner.analysis.shortfalls.trips import TripLeftovers
from planner.plan import Plan
from planner.plan.findings import unreachable_areas
from planner.plan.flows import Flows

__all__ = ["CAUSES", "shortest_routes", "shortfall_reasons"]

# Several parts of a page ask about one plan, and large tours take seconds to explain.
_KNOWN: WeakKeyDictionary[Flows, pd.DataFrame] = WeakKeyDictionary()


def shortfall_reasons(plan: Plan) -> pd.DataFrame:
    """One row a shortfall: area, item, cause (a key of `CAUSES`) and reason (a sentence)."""
    if plan.flows not in _KNOWN:
        _KNOWN[plan.flows] = _explained(plan)
    return _KNOWN[plan.flows].copy()


def _explained(plan: Plan) -> pd.DataFrame:
    network, rows = plan.scenario.network, []
    unreachable = unreachable_areas(network)
    has_route = network.in_range(network.shortest_route_km.min(axis=0))
    for item in np.flatnonzero(plan.flows.unmet.any(axis=0)).tolist():
        leftovers = TourLeftovers(plan, item) if network.is_tours else TripLeftovers(plan, item)
        for area in np.flatnonzero(plan.flows.unmet[:, item]).tolist():
            name = network.areas[area]
            if name in unreachable:
                cause = "no_tour" if has_route[area] else "range", unreachable[name]
            else:
                cause = leftovers.cause(area)
            rows.append((name, network.items[item], *cause))
    return pd.DataFrame(rows, columns=["area", "item", "cause", "reason"], dtype="str")
