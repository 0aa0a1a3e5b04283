"""Figures and plans in an official's words, for the pages, the commands and the papers alike.

Everything here is plain text that may hold users' names: escape it where it is shown.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from planner.plan.plan import Plan


def amount(value: float) -> str:
    """1,250 or 12.5: decimals only where they matter."""
    if value == 0 or abs(value) >= 100:
        return f"{value + 0.0:,.0f}"
    decimals = max(0, 2 - math.floor(math.log10(abs(value))))
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def rounded(value: float) -> str:
    """126.3 million, for figures too long to take in."""
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if abs(value) >= size:
            return f"{value / size:,.{2 if abs(value) < 10 * size else 1}f} {word}"
    return amount(value)


def money(value: float, currency: str) -> str:
    return f"{rounded(value)} {currency}".strip()


def percent(share: float) -> str:
    """A share that never rounds to all or nothing unless it is."""
    if 0 < abs(share) < 0.00001:
        return "under 0.001%"
    if 0 < abs(share) < 0.1:
        return f"{float(f'{share * 100:.2g}'):g}%"
    if 0.99 < share < 1 - 1e-9:
        return f"{math.floor(share * 1000) / 10:g}%"
    return f"{share:,.0%}"


def duration(hours: float) -> str:
    whole_hours, minutes = divmod(round(hours * 60), 60)
    if whole_hours == 0:
        return f"{minutes} min"
    return f"{whole_hours:,} h {minutes} min" if minutes else f"{whole_hours:,} h"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    """A, B and C; a long list ends in "and 5 more"."""
    shown = (
        list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"]
    )
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def decision(plan: Plan) -> str:
    """The plan in one sentence."""
    network, flows = plan.scenario.network, plan.flows
    if not plan.trips:
        if not network.need.any():
            return "Send nothing: no area needs anything."
        return "Send nothing: this plan meets none of the need."
    centers = plan.open_centers
    rented = listed(centers) if len(centers) <= 3 else counted(len(centers), "distribution center")
    met = 1 - (flows.unmet @ network.kg_per_unit).sum() / (network.need @ network.kg_per_unit).sum()
    served, in_need = flows.delivered.any(axis=1).sum(), network.need.any(axis=1).sum()
    areas = counted(in_need, "area")
    if served < in_need:
        areas = f"{served:,} of {areas}"
    return (
        f"Rent {rented} and send {counted(flows.count.sum(), 'vehicle')} to {areas}, "
        f"meeting {percent(met)} of the need by weight "
        f"within {duration(plan.latest_arrival_hours)} "
        f"for {money(plan.cost, plan.scenario.currency)}."
    )


def proof(plan: Plan) -> str:
    """How close to the best the plan is proven to be."""
    loss = f"loss is within {percent(plan.loss_gap)} of the least possible"
    cost = f"cost is within {percent(plan.cost_gap)} of the least for that loss"
    claim = cost if plan.request.max_loss is not None else f"{loss}, and its {cost}"
    claim = claim.replace("within 0% of ", "").replace("within under", "within")
    opening = "Proven best" if plan.status == "optimal" else "Best plan found"
    return f"{opening}: its {claim}."
