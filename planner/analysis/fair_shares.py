"""How evenly a plan treats the areas."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.analysis.shortfalls import shortfall_reasons
from planner.plan import Plan, tables
from planner.plan.reach import beyond_every_tour


@dataclass(frozen=True, eq=False)
class FairShares:
    """Shares are of an area's need by weight, over the areas that need something."""

    lowest_share: float
    highest_share: float
    left_with_nothing: tuple[str, ...]  # in range of a reserve that holds something they need
    below: pd.DataFrame  # area, item, unit, guarantee, delivered, reason

    @property
    def spread(self) -> float:
        return self.highest_share - self.lowest_share


def fair_shares(plan: Plan) -> FairShares:
    network, flows = plan.scenario.network, plan.flows
    shares = tables.areas_table(plan.flows).query("need_kg > 0")["share_met"].clip(0, 1)
    stocked_in_range = network.in_range(network.shortest_route_km).T @ (network.stock > 0)
    reachable = (stocked_in_range & (network.allowed > 0)).any(axis=1)
    if network.is_tours:
        reachable &= ~beyond_every_tour(network)
    left_out = np.flatnonzero(reachable & ~flows.delivered.any(axis=1))
    below = tables.deliveries_table(plan.flows).query("below_guarantee > 0")
    below = below[["area", "item", "unit", "guarantee", "delivered"]]
    if below.empty:
        below = below.assign(reason="")
    else:
        below = below.merge(shortfall_reasons(plan)[["area", "item", "reason"]], how="left")
    return FairShares(
        lowest_share=float(min(shares, default=1.0)),
        highest_share=float(max(shares, default=1.0)),
        left_with_nothing=tuple(network.areas[area] for area in left_out),
        below=below,
    )
