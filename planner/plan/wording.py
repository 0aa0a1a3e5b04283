"""The sentences that sum up a plan and its proof, for the pages, commands and exports.

Everything here is plain text that may hold users' names: escape it where it is shown.
"""

from __future__ import annotations

from planner.plan.plan import Plan
from planner.plan.tour import Tour
from planner.text.formatting import counted, duration, listed, money, number, percent

_SMALLEST_GAP_SHOWN = 1e-5
# A bound of half the value or less says more about the bound than about the plan.
MEANINGLESS_GAP = 0.5
NO_PROOF = "no proof of how close it is"


def decision(plan: Plan) -> str:
    """The plan in one sentence."""
    network, flows = plan.scenario.network, plan.flows
    if not flows.delivers_anything:
        if not network.need.any():
            return "Send nothing: no area needs anything."
        return "Send nothing: this plan meets none of the need."
    centers = plan.open_centers
    rented = listed(centers) if len(centers) <= 3 else counted(len(centers), "distribution center")
    served, in_need = flows.delivered.any(axis=1).sum(), network.need.any(axis=1).sum()
    areas = counted(in_need, "area")
    if served < in_need:
        areas = f"{number(served)} of {areas}"
    send = f"Rent {rented} and send" if centers else "Send"
    return (
        f"{send} {counted(flows.vehicle_count, 'vehicle')} to {areas}, "
        f"meeting {percent(flows.share_met)} of the need by weight "
        f"within {duration(plan.latest_arrival_hours)} "
        f"for {money(plan.cost, plan.scenario.currency)}."
    )


def itinerary(tour: Tour) -> list[str]:
    """Its places in order, with the work at each reserve and center on the way."""
    places = [tour.stops[0].place]
    for stop in tour.stops[1:]:
        work = [verb for verb, goods in (("unload", stop.drop), ("load", stop.pickup)) if goods]
        places.append(
            f"{stop.place} ({listed(work)})" if work and stop.kind != "area" else stop.place
        )
    return places


def fullness(weight_share: float, volume_share: float) -> str:
    """How full a vehicle is. A volume share of NaN or 0 says nothing, and is left out."""
    by_volume = f", {percent(volume_share)} by volume" if volume_share > 0 else ""
    return f"{percent(weight_share)} by weight{by_volume}"


def proof(plan: Plan) -> str:
    """How close to the best the plan is proven to be."""
    goals = [
        ("loss", plan.loss_gap, "the least possible"),
        ("cost", plan.cost_gap, "the least for that loss"),
    ]
    if plan.request.max_loss is not None:
        del goals[0]
    claims = [f"its {goal} is {_within(gap)}{best}" for goal, gap, best in goals if is_telling(gap)]
    unproven = [goal for goal, gap, _ in goals if not is_telling(gap)]
    if not claims:
        return f"Best plan found, with {NO_PROOF} to the best possible."
    if unproven:
        return f"Best plan found: {claims[0]}. For its {unproven[0]} there is {NO_PROOF}."
    opening = "Proven best" if plan.status == "optimal" else "Best plan found"
    return f"{opening}: {', and '.join(claims)}."


def is_telling(gap: float) -> bool:
    """Whether a gap is worth stating as a percentage. Where it is not, say `NO_PROOF`."""
    return gap < MEANINGLESS_GAP


def gap_words(gap: float) -> str:
    """1.5%, or "no proof": a gap in a table's cell or a line of progress."""
    return percent(gap) if is_telling(gap) else "no proof"


def _within(gap: float) -> str:
    return f"within {percent(max(gap, _SMALLEST_GAP_SHOWN))} of " if gap else ""
