"""Why each area goes short of each item, read from the plan without solving.

A delivery needs a road, stock at its start, a vehicle, room in a center and money. The cause is one
of these that no route to the area has left. What all the stock together cannot cover is put down to
the stock, whoever goes without it: no other remedy, and no other order of serving, would supply it.
"""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from planner.analysis.shortfalls.leftovers import CAUSES, Cause, shortest_routes
from planner.analysis.shortfalls.tours import TourLeftovers
from planner.analysis.shortfalls.trips import TripLeftovers
from planner.plan import Plan
from planner.plan.findings import unreachable_areas
from planner.plan.flows import Flows
from planner.text.language import language, marked

__all__ = [
    "CAUSES",
    "WAITING",
    "loss_by_cause",
    "shortest_routes",
    "shortfall_reasons",
    "unmet_by_cause",
]

WAITING = marked("Waiting")
_KEYS = ["area", "item"]
# Several parts of a page ask about one plan, and large tours take seconds to explain.
_KNOWN: WeakKeyDictionary[Flows, dict[str, pd.DataFrame]] = WeakKeyDictionary()  # by language


def shortfall_reasons(plan: Plan) -> pd.DataFrame:
    """One row a shortfall: area, item, cause (a key of `CAUSES`) and reason (in sentences)."""
    return _explained(plan)[[*_KEYS, "cause", "reason"]]


def unmet_by_cause(plan: Plan) -> pd.DataFrame:
    """All that is still needed, each unit once: by area and item, a column for each cause."""
    parts = _explained(plan).set_index(_KEYS)[list(CAUSES)]
    return parts.loc[:, parts.any()]


def loss_by_cause(plan: Plan) -> dict[str, float]:
    """The whole loss, by the causes' English names and `WAITING`. The largest part is first."""
    losses = unmet_by_cause(plan).mul(_explained(plan)["unit_loss"].to_numpy(), axis=0).sum()
    parts = {CAUSES[str(cause)]: float(loss) for cause, loss in losses.items()}
    parts[WAITING] = float(plan.flows.waiting_loss.sum())
    return {name: loss for name, loss in sorted(parts.items(), key=lambda part: -part[1]) if loss}


def _explained(plan: Plan) -> pd.DataFrame:
    known = _KNOWN.setdefault(plan.flows, {})
    if language() not in known:
        known[language()] = _explain(plan)
    return known[language()]


def _explain(plan: Plan) -> pd.DataFrame:
    network, words, figures = plan.scenario.network, [], []
    unreachable = unreachable_areas(network)
    has_route = network.in_range(network.shortest_route_km.min(axis=0))
    out_of_reach: dict[int, Cause] = {
        area: ("no_tour" if has_route[area] else "range", unreachable[name])
        for area, name in enumerate(network.areas)
        if name in unreachable
    }
    for item in np.flatnonzero(plan.flows.unmet.any(axis=0)).tolist():
        leftovers = TourLeftovers(plan, item) if network.is_tours else TripLeftovers(plan, item)
        for area, cause, reason, parts in leftovers.explain(out_of_reach):
            words.append((network.areas[area], network.items[item], cause, reason))
            figures.append([network.unit_loss[area, item], *(parts.get(key, 0) for key in CAUSES)])
    return pd.DataFrame(words, columns=[*_KEYS, "cause", "reason"], dtype="str").join(
        pd.DataFrame(figures, columns=["unit_loss", *CAUSES], dtype=float)
    )
