"""How a plan stands to the promises in its scenario: a table, and a sentence on each not kept."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.plan.findings import unreachable_areas
from planner.plan.flows import Flows
from planner.plan.tables import pick
from planner.text.formatting import amount, apart, quantity

_DUST = 1e-6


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
    network, sentences = flows.network, []
    broken = np.argwhere(flows.below_promise)
    unreachable = unreachable_areas(network) if len(broken) else {}
    for area, item in broken:
        name, unit, gets = network.areas[area], network.units[item], flows.delivered[area, item]
        asked, _ = apart(network.at_least[area, item], gets, write=amount)
        promise = f"The promise to {name} of {network.items[item]} (at least {asked})"
        reason = unreachable.get(name) or _certain_reason(flows, area, item)
        if reason or is_proven:
            limits = " within the budget" * has_budget
            limits += " beside the other promises" * (int(np.count_nonzero(network.promised)) > 1)
            most = f"the most that can be had{'' if reason else limits} is {quantity(gets, unit)}"
            sentences.append(f"{promise} cannot be kept: {most}. {reason}".rstrip())
        else:
            sentences.append(f"{promise} is not kept: this plan brings {quantity(gets, unit)}.")
    return sentences


def _certain_reason(flows: Flows, area: int, item: int) -> str:
    """Why no plan could bring more, where the tables alone show it."""
    network, gets = flows.network, flows.delivered[area, item]
    if gets >= (1 - _DUST) * network.promised[area, item]:
        if network.at_least[area, item] > network.need[area, item]:
            return "It needs no more."
        return "Pieces ship whole."
    in_range = network.in_range(network.shortest_route_km[:, area])
    held = network.stock[in_range, item]
    stock = (np.floor(held + _DUST) if network.whole[item] else held).sum()
    where = "" if in_range.all() else " in range"
    if gets >= (1 - _DUST) * stock:
        return f"The reserves{where} hold {'no more' if stock else 'none'}."
    for_promises = np.minimum(flows.delivered, network.promised)[:, item].sum()
    if for_promises >= (1 - _DUST) * network.stock[:, item].sum() - network.whole[item] * 0.5:
        return "The rest of the stock goes to other promises."
    return ""
