"""What one plan gains and costs against another, in plain text, and how sure that is."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from planner.plan import Plan
from planner.text.formatting import counted, money, percent, quantity

# A price is rough where the searches left room of this share of it, and of the goal itself.
_ROOM_IN_PRICE, _ROOM_IN_GOAL = 0.25, 0.005
_CRUMB = 1e-6  # of a need


def price(other: Plan, plan: Plan) -> str:
    """takes 900 (9%) off the loss and adds 20 (5%) to the cost"""

    def moved(noun: str, after: float, before: float) -> str:
        if abs(after - before) <= 1e-9 * before:
            return f"leaves the {noun} as it is"
        share = f" ({percent(abs(after - before) / before)})" if before else ""
        size = f"{money(abs(after - before), plan.scenario.currency)}{share}"
        return f"adds {size} to the {noun}" if after > before else f"takes {size} off the {noun}"

    return f"{moved('loss', other.loss, plan.loss)} and {moved('cost', other.cost, plan.cost)}"


def giving_way(other: Plan, plan: Plan, promised: Collection[tuple[str, str]]) -> list[str]:
    """Who gets less in `other`, the hardest hit first. `promised` areas and items are left out."""
    network, less = plan.scenario.network, plan.flows.delivered - other.flows.delivered
    shares = less / np.where(network.need > 0, network.need, np.inf)
    for area, item in promised:
        shares[network.areas.index(area), network.items.index(item)] = 0
    hardest, counts = shares.argmax(axis=1), (shares > _CRUMB).sum(axis=1)
    return [
        f"{network.areas[area]} gets {quantity(less[area, item], network.units[item])} less"
        + f" of {network.items[item]}" * (len(network.items) > 1)
        + f" (and less of {counted(counts[area] - 1, 'other item')})" * int(counts[area] > 1)
        for area in np.argsort(-shares.max(axis=1), kind="stable")[: np.count_nonzero(counts)]
        for item in [hardest[area]]
    ]


def is_rough(other: Plan, plan: Plan) -> bool:
    """Whether better plans on either side could move the price by much."""

    def moves(room: float, after: float, before: float) -> bool:
        return room > max(_ROOM_IN_PRICE * abs(after - before), _ROOM_IN_GOAL * before)

    both = other, plan
    # Loss within the tolerance is given up on purpose, and no longer search would win it back.
    loss_room = max(p.loss - p.loss_bound * (1 + p.scenario.network.loss_tolerance) for p in both)
    cost_room = max(p.cost - p.cost_bound for p in both)
    return moves(loss_room, other.loss, plan.loss) or moves(cost_room, other.cost, plan.cost)
