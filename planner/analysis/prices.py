"""What one plan gains and costs against another, in plain text, and how sure that is."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from planner.plan import Plan
from planner.text.formatting import money, percent, quantity
from planner.text.language import marked, tr, trn

# A price is rough where the searches left room of this share of it, and of the goal itself.
_ROOM_IN_PRICE, _ROOM_IN_GOAL = 0.25, 0.005
_CRUMB = 1e-6  # of a need
_ON_LOSS = (
    # Translators: these six say what another plan does, and follow a subject such as "It"
    marked("leaves the loss as it is"),
    marked("adds {size} to the loss"),
    marked("takes {size} off the loss"),
)
_ON_COST = (
    marked("leaves the cost as it is"),
    marked("adds {size} to the cost"),
    marked("takes {size} off the cost"),
)


def price(other: Plan, plan: Plan) -> str:
    """takes 900 (9%) off the loss and adds 20 (5%) to the cost"""

    def moved(messages: tuple[str, str, str], after: float, before: float) -> str:
        (same, more, less), change = messages, abs(after - before)
        if change <= 1e-9 * before:
            return tr(same)
        size = money(change, plan.scenario.currency)
        if before:
            size = tr("{amount} ({share})", amount=size, share=percent(change / before))
        return tr(more, size=size) if after > before else tr(less, size=size)

    # Translators: joins "takes 900 off the loss" and "adds 20 to the cost"
    return tr(
        "{on_loss} and {on_cost}",
        on_loss=moved(_ON_LOSS, other.loss, plan.loss),
        on_cost=moved(_ON_COST, other.cost, plan.cost),
    )


def giving_way(other: Plan, plan: Plan, promised: Collection[tuple[str, str]]) -> list[str]:
    """Who gets less in `other`, the hardest hit first. `promised` areas and items are left out."""
    network, less = plan.scenario.network, plan.flows.delivered - other.flows.delivered
    shares = less / np.where(network.need > 0, network.need, np.inf)
    for area, item in promised:
        shares[network.areas.index(area), network.items.index(item)] = 0
    hardest, counts = shares.argmax(axis=1), (shares > _CRUMB).sum(axis=1)

    def gets_less(area: int) -> str:
        name, item = network.areas[area], hardest[area]
        size = quantity(less[area, item], network.units[item])
        if len(network.items) == 1:
            return tr("{area} gets {quantity} less", area=name, quantity=size)
        values = {"area": name, "quantity": size, "item": network.items[item]}
        if counts[area] == 1:
            return tr("{area} gets {quantity} less of {item}", **values)
        return trn(
            "{area} gets {quantity} less of {item} (and less of {count} other item)",
            "{area} gets {quantity} less of {item} (and less of {count} other items)",
            counts[area] - 1,
            **values,
        )

    hardest_hit = np.argsort(-shares.max(axis=1), kind="stable")[: np.count_nonzero(counts)]
    return [gets_less(area) for area in hardest_hit]


def is_rough(other: Plan, plan: Plan) -> bool:
    """Whether better plans on either side could move the price by much."""

    def moves(room: float, after: float, before: float) -> bool:
        return room > max(_ROOM_IN_PRICE * abs(after - before), _ROOM_IN_GOAL * before)

    both = other, plan
    # Loss within the tolerance is given up on purpose, and no longer search would win it back.
    loss_room = max(p.loss - p.loss_bound * (1 + p.scenario.network.loss_tolerance) for p in both)
    cost_room = max(p.cost - p.cost_bound for p in both)
    return moves(loss_room, other.loss, plan.loss) or moves(cost_room, other.cost, plan.cost)
