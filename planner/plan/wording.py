"""The sentences that sum up a plan and its proof, for the pages, commands and exports.

Everything here is plain text that may hold users' names: escape it where it is shown.
"""

from __future__ import annotations

import numpy as np

from planner.plan.plan import Plan, Request
from planner.plan.tour import Tour
from planner.text.formatting import (
    alternatives,
    apart,
    counted,
    duration,
    listed,
    money,
    number,
    percent,
    plural,
)

_SMALLEST_GAP_SHOWN = 1e-5
_MOST_AREAS_NAMED, _MOST_ITEMS_NAMED = 3, 8
# A bound of half the value or less says more about the bound than about the plan.
MEANINGLESS_GAP = 0.5
NO_PROOF = "no proof of how close it is"


def decision(plan: Plan) -> str:
    """The headline: what to do, and then what any area goes wholly without."""
    return f"{action(plan)} {lacks(plan)}".rstrip()


def action(plan: Plan) -> str:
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


def lacks(plan: Plan) -> str:
    """Who gets none of an item, which a share by weight can hide. Empty if nobody, or everybody."""
    by_item = list(areas_without(plan).items()) if plan.flows.delivers_anything else []
    items_of: dict[tuple[str, ...], list[str]] = {}
    for item, areas in by_item[:_MOST_ITEMS_NAMED]:
        items_of.setdefault(areas, []).append(item)
    clauses = [
        f"{listed(areas) if len(areas) <= _MOST_AREAS_NAMED else counted(len(areas), 'area')} "
        f"{plural(len(areas), 'gets', 'get')} no {alternatives(items)}"
        for areas, items in items_of.items()
    ]
    if rest := len(by_item[_MOST_ITEMS_NAMED:]):
        misses = plural(rest, "misses", "miss")
        clauses.append(f"{counted(rest, 'more item')} {misses} at least one area altogether")
    return f"{'; '.join(clauses)}." if clauses else ""


def areas_without(plan: Plan) -> dict[str, tuple[str, ...]]:
    """By item, the areas that need it and get none. The item that most areas lack is first."""
    network, lacking = plan.scenario.network, plan.flows.lacking
    return {
        network.items[item]: tuple(network.areas[at] for at in np.flatnonzero(lacking[:, item]))
        for item in np.argsort(-lacking.sum(axis=0), kind="stable")
        if lacking[:, item].any()
    }


def evenness(lowest: float, highest: float) -> str:
    """The shares of the worst and the best served area."""
    worst, best = apart(lowest, highest, write=percent)
    if worst == best:
        return f"By weight, every area gets {worst} of its need."
    return f"By weight, the worst served area gets {worst} of its need and the best served {best}."


def below_fair_share(plan: Plan) -> str:
    """To head the areas whose guarantee the plan does not keep, so it calls none guaranteed."""
    asked = percent(plan.scenario.network.fairness)
    return f"Below the {asked} of their fair share that was asked for, in at least one item"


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
    only_cost = plan.request.max_loss is not None or not is_telling(plan.loss_gap)
    goals = [
        ("loss", plan.loss_gap, f"the least possible{limits_of_proof(plan)}"),
        ("cost", plan.cost_gap, f"the least for that loss{_under_fairness(plan) * only_cost}"),
    ]
    if plan.request.max_loss is not None:
        del goals[0]
    claims = [f"its {goal} is {_within(gap)}{best}" for goal, gap, best in goals if is_telling(gap)]
    unproven = [goal for goal, gap, _ in goals if not is_telling(gap)]
    if not claims:
        return f"Best plan found, with {NO_PROOF} to the best possible."
    if unproven:
        return f"Best plan found: {claims[0]}. For its {unproven[0]} there is {NO_PROOF}."
    opening = "Proven best" if _is_proven_best(plan) else "Best plan found"
    return f"{opening}: {', and '.join(claims)}."


def limits_of_proof(plan: Plan) -> str:
    """The bound on the loss speaks only of plans that keep these. Empty, or with a space first."""
    return " within the budget" * (plan.request.budget is not None) + _under_fairness(plan)


def _under_fairness(plan: Plan) -> str:
    network = plan.scenario.network
    kept = ["these promises"] * bool(network.has_promise.any())
    kept += ["this fairness"] * bool(network.fairness)
    return f" with {listed(kept)}" if kept else ""


def _is_proven_best(plan: Plan) -> bool:
    """A search that was told to stop at a wide gap ends "optimal" too."""
    if plan.status != "optimal" or plan.request.gap <= Request.gap:
        return plan.status == "optimal"
    loss_gap = plan.loss_gap - plan.scenario.network.loss_tolerance
    return max(loss_gap * (plan.request.max_loss is None), plan.cost_gap) <= Request.gap


def is_telling(gap: float) -> bool:
    """Whether a gap is worth stating as a percentage. Where it is not, say `NO_PROOF`."""
    return gap < MEANINGLESS_GAP


def gap_words(gap: float) -> str:
    """1.5%, or "no proof": a gap in a table's cell or a line of progress."""
    return percent(gap) if is_telling(gap) else "no proof"


def _within(gap: float) -> str:
    return f"within {percent(max(gap, _SMALLEST_GAP_SHOWN))} of " if gap else ""
