"""How a plan stands to the promises in its scenario: a table, and a sentence on each not kept."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.plan.findings import unreachable_areas
from planner.plan.flows import Flows
from planner.plan.tables import pick
from planner.text.formatting import amount, apart, quantity
from planner.text.language import marked, sentences, tr

_DUST = 1e-6
_NOT_KEPT = marked(
    "The promise to {area} of {item} (at least {asked}) is not kept: this plan brings {quantity}."
)
# By whether the budget, and other promises, may be what stands in the way.
_CANNOT_BE_KEPT = {
    (False, False): marked(
        "The promise to {area} of {item} (at least {asked}) cannot be kept: "
        "the most that can be had is {quantity}."
    ),
    (True, False): marked(
        "The promise to {area} of {item} (at least {asked}) cannot be kept: "
        "the most that can be had within the budget is {quantity}."
    ),
    (False, True): marked(
        "The promise to {area} of {item} (at least {asked}) cannot be kept: "
        "the most that can be had beside the other promises is {quantity}."
    ),
    (True, True): marked(
        "The promise to {area} of {item} (at least {asked}) cannot be kept: "
        "the most that can be had within the budget beside the other promises is {quantity}."
    ),
}


def promises_table(flows: Flows) -> pd.DataFrame:
    network = flows.network
    area, item = made = np.nonzero(network.has_promise)
    return pd.DataFrame(
        {
            "area": pick(network.areas, area),
            "item": pick(network.items, item),
            "unit": pick(network.units, item),
            "at_least": np.where(network.at_least > 0, network.at_least, np.nan)[made],
            "at_most": np.where(np.isfinite(network.at_most), network.at_most, np.nan)[made],
            "delivered": flows.delivered[made],
            "kept": flows.below_promise[made] == 0,
        }
    )


def broken_promises(flows: Flows, *, is_proven: bool, has_budget: bool) -> list[str]:
    """`is_proven` says that no plan within the budget comes nearer to the promises."""
    network, found = flows.network, []
    has_others = int(np.count_nonzero(network.promised)) > 1
    broken = np.argwhere(flows.below_promise)
    unreachable = unreachable_areas(network) if len(broken) else {}
    for area, item in broken:
        name, unit, gets = network.areas[area], network.units[item], flows.delivered[area, item]
        asked, _ = apart(network.at_least[area, item], gets, write=amount)
        if reason := unreachable.get(name) or _certain_reason(flows, area, item):
            message = _CANNOT_BE_KEPT[False, False]
        else:
            message = _CANNOT_BE_KEPT[has_budget, has_others] if is_proven else _NOT_KEPT
        goods, most = network.items[item], quantity(gets, unit)
        verdict = tr(message, area=name, item=goods, asked=asked, quantity=most)
        found.append(sentences(verdict, reason))
    return found


def _certain_reason(flows: Flows, area: int, item: int) -> str:
    """Why no plan could bring more, where the tables alone show it."""
    network, gets = flows.network, flows.delivered[area, item]
    if gets >= (1 - _DUST) * network.promised[area, item]:
        if network.at_least[area, item] > network.need[area, item]:
            return tr("It needs no more.")
        return tr("Pieces ship whole.")
    in_range = network.in_range(network.shortest_route_km[:, area])
    held = network.stock[in_range, item]
    stock = (np.floor(held + _DUST) if network.whole[item] else held).sum()
    if gets >= (1 - _DUST) * stock:
        if in_range.all():
            return tr("The reserves hold no more.") if stock else tr("The reserves hold none.")
        if stock:
            return tr("The reserves in range hold no more.")
        return tr("The reserves in range hold none.")
    for_promises = np.minimum(flows.delivered, network.promised)[:, item].sum()
    if for_promises >= (1 - _DUST) * network.stock[:, item].sum() - network.whole[item] * 0.5:
        return tr("The rest of the stock goes to other promises.")
    return ""
