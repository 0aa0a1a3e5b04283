"""The sentences that sum up a plan and its proof, for the pages, commands and exports.

Everything here is plain text that may hold users' names: escape it where it is shown.
"""

from __future__ import annotations

from planner.plan.plan import Plan
from planner.text.formatting import counted, duration, listed, money, number, percent

_SMALLEST_GAP_SHOWN = 1e-5


def decision(plan: Plan) -> str:
    """The plan in one sentence."""
    network, flows = plan.scenario.network, plan.flows
    if not flows.delivers_anything:
        if not network.need.any():
            return "Send nothing: no area needs anything."
        return "Send nothing: this plan meets none of the need."
    centers = plan.open_centers
    rented = listed(centers) if len(centers) <= 3 else counted(len(centers), "distribution center")
    met = 1 - (flows.unmet @ network.kg_per_unit).sum() / (network.need @ network.kg_per_unit).sum()
    served, in_need = flows.delivered.any(axis=1).sum(), network.need.any(axis=1).sum()
    areas = counted(in_need, "area")
    if served < in_need:
        areas = f"{number(served)} of {areas}"
    return (
        f"Rent {rented} and send {counted(flows.vehicle_count, 'vehicle')} to {areas}, "
        f"meeting {percent(met)} of the need by weight "
        f"within {duration(plan.latest_arrival_hours)} "
        f"for {money(plan.cost, plan.scenario.currency)}."
    )


def proof(plan: Plan) -> str:
    """How close to the best the plan is proven to be."""
    loss = f"loss is {_within(plan.loss_gap)}the least possible"
    cost = f"cost is {_within(plan.cost_gap)}the least for that loss"
    claim = cost if plan.request.max_loss is not None else f"{loss}, and its {cost}"
    opening = "Proven best" if plan.status == "optimal" else "Best plan found"
    return f"{opening}: its {claim}."


def _within(gap: float) -> str:
    return f"within {percent(max(gap, _SMALLEST_GAP_SHOWN))} of " if gap else ""
