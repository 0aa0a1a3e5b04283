"""Why each area goes short of each item, read from the plan without solving.

A delivery needs a road, stock at its start, a vehicle, room in a center and money. The cause is one
of these that no route to the area has left. What all the stock together cannot cover is put down to
the stock, whoever goes without it: no other remedy, and no other order of serving, would supply it.
"""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from planner.analysis.shortfalls.leftovers import CAUSES, Cause, Leftovers, shortest_routes
from planner.analysis.shortfalls.tours import TourLeftovers
from planner.analysis.shortfalls.trips import TripLeftovers
from planner.plan import Plan
from planner.plan.findings import unreachable_areas
from planner.plan.flows import Flows

__all__ = ["CAUSES", "shortest_routes", "shortfall_reasons", "unmet_by_cause"]


class _Explained(NamedTuple):
    reasons: pd.DataFrame
    amounts: pd.DataFrame


# Several parts of a page ask about one plan, and large tours take seconds to explain.
_KNOWN: WeakKeyDictionary[Flows, _Explained] = WeakKeyDictionary()


def shortfall_reasons(plan: Plan) -> pd.DataFrame:
    """One row a shortfall: area, item, cause (a key of `CAUSES`) and reason (in sentences)."""
    return _explained(plan).reasons.copy()


def unmet_by_cause(plan: Plan) -> pd.DataFrame:
    """All that is still needed, each unit once: item, cause, still_needed, unit and loss."""
    return _explained(plan).amounts.copy()


def _explained(plan: Plan) -> _Explained:
    if plan.flows not in _KNOWN:
        _KNOWN[plan.flows] = _explain(plan)
    return _KNOWN[plan.flows]


def _explain(plan: Plan) -> _Explained:
    network, rows, amounts = plan.scenario.network, [], []
    unreachable = unreachable_areas(network)
    has_route = network.in_range(network.shortest_route_km.min(axis=0))
    out_of_reach: dict[int, Cause] = {
        area: ("no_tour" if has_route[area] else "range", unreachable[name])
        for area, name in enumerate(network.areas)
        if name in unreachable
    }
    for item in np.flatnonzero(plan.flows.unmet.any(axis=0)).tolist():
        kind: type[Leftovers] = TourLeftovers if network.is_tours else TripLeftovers
        causes, parts = kind(plan, item).explain(out_of_reach)
        name, unit = network.items[item], network.units[item]
        rows += [(network.areas[area], name, *cause) for area, cause in causes.items()]
        amounts += [
            (name, cause, part.sum(), unit, part @ network.unit_loss[:, item])
            for cause, part in parts.items()
            if part.any()
        ]
    by_cause = pd.DataFrame(amounts, columns=["item", "cause", "still_needed", "unit", "loss"])
    return _Explained(
        reasons=pd.DataFrame(rows, columns=["area", "item", "cause", "reason"], dtype="str"),
        amounts=by_cause.sort_values("loss", ascending=False, kind="stable", ignore_index=True),
    )
