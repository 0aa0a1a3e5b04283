"""The sentences that sum up a plan and its proof, for the pages, commands and exports.

Everything here is plain text that may hold users' names: escape it where it is shown.
"""

from __future__ import annotations

import numpy as np

from planner.plan.plan import Plan, Request
from planner.plan.tour import Stop, Tour
from planner.text.formatting import alternatives, apart, duration, listed, money, number, percent
from planner.text.language import marked, sentences, tr, trc, trn

_SMALLEST_GAP_SHOWN = 1e-5
_MOST_AREAS_NAMED, _MOST_ITEMS_NAMED = 3, 8
# A bound of half the value or less says more about the bound than about the plan.
MEANINGLESS_GAP = 0.5
# By whether there is a budget, a promise and fairness.
_LIMITS = {
    (False, False, False): "",
    # Translators: this and the next six follow "the least possible" or "No plan", with their space
    (True, False, False): marked(" within the budget"),
    (False, True, False): marked(" with these promises"),
    (False, False, True): marked(" with this fairness"),
    (False, True, True): marked(" with these promises and this fairness"),
    (True, True, False): marked(" within the budget with these promises"),
    (True, False, True): marked(" within the budget with this fairness"),
    (True, True, True): marked(" within the budget with these promises and this fairness"),
}


def decision(plan: Plan) -> str:
    """The headline: what to do, and then what any area goes wholly without."""
    return sentences(action(plan), lacks(plan))


def action(plan: Plan) -> str:
    """The plan in one sentence."""
    network, flows = plan.scenario.network, plan.flows
    if not flows.delivers_anything:
        if not network.need.any():
            return tr("Send nothing: no area needs anything.")
        return tr("Send nothing: this plan meets none of the need.")
    served, in_need = flows.delivered.any(axis=1).sum(), network.need.any(axis=1).sum()
    areas = trn("{count} area", "{count} areas", in_need)
    if served < in_need:
        areas = trn(
            "{served} of {count} area", "{served} of {count} areas", in_need, served=number(served)
        )
    figures = {
        "vehicles": trn("{count} vehicle", "{count} vehicles", flows.vehicle_count),
        "areas": areas,
        "share": percent(flows.share_met),
        "time": duration(plan.latest_arrival_hours),
        "cost": money(plan.cost, plan.scenario.currency),
    }
    if not (centers := plan.open_centers):
        return tr(
            "Send {vehicles} to {areas}, "
            "meeting {share} of the need by weight within {time} for {cost}.",
            **figures,
        )
    several = trn("{count} distribution center", "{count} distribution centers", len(centers))
    return tr(
        "Rent {centers} and send {vehicles} to {areas}, "
        "meeting {share} of the need by weight within {time} for {cost}.",
        centers=listed(centers) if len(centers) <= 3 else several,
        **figures,
    )


def lacks(plan: Plan) -> str:
    """Who gets none of an item, which a share by weight can hide. Empty if nobody, or everybody."""
    by_item = list(areas_without(plan).items()) if plan.flows.delivers_anything else []
    items_of: dict[tuple[str, ...], list[str]] = {}
    for item, areas in by_item[:_MOST_ITEMS_NAMED]:
        items_of.setdefault(areas, []).append(item)
    clauses = [_going_without(areas, items) for areas, items in items_of.items()]
    if rest := len(by_item[_MOST_ITEMS_NAMED:]):
        clauses.append(
            trn(
                "{count} more item misses at least one area altogether",
                "{count} more items miss at least one area altogether",
                rest,
            )
        )
    return tr("{clauses}.", clauses=trc("between clauses", "; ").join(clauses)) if clauses else ""


def _going_without(areas: tuple[str, ...], items: list[str]) -> str:
    several = trn("{count} area", "{count} areas", len(areas))
    return trn(
        "{areas} gets no {items}",
        "{areas} get no {items}",
        len(areas),
        areas=listed(areas) if len(areas) <= _MOST_AREAS_NAMED else several,
        items=alternatives(items),
    )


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
        return tr("By weight, every area gets {share} of its need.", share=worst)
    return tr(
        "By weight, the worst served area gets {worst} of its need and the best served {best}.",
        worst=worst,
        best=best,
    )


def below_fair_share(plan: Plan) -> str:
    """To head the areas whose guarantee the plan does not keep, so it calls none guaranteed."""
    return tr(
        "Below the {share} of their fair share that was asked for, in at least one item",
        share=percent(plan.scenario.network.fairness),
    )


def itinerary(tour: Tour) -> list[str]:
    """Its places in order, with the work at each reserve and center on the way."""
    return [tour.stops[0].place, *map(_with_work, tour.stops[1:])]


def _with_work(stop: Stop) -> str:
    if stop.kind == "area" or not (stop.drop or stop.pickup):
        return stop.place
    if stop.drop and stop.pickup:
        return tr("{place} (unload and load)", place=stop.place)
    if stop.drop:
        return tr("{place} (unload)", place=stop.place)
    return tr("{place} (load)", place=stop.place)


def fullness(weight_share: float, volume_share: float) -> str:
    """How full a vehicle is. A volume share of NaN or 0 says nothing, and is left out."""
    weight = percent(weight_share)
    if volume_share > 0:
        volume = percent(volume_share)
        return tr("{weight} by weight, {volume} by volume", weight=weight, volume=volume)
    return tr("{weight} by weight", weight=weight)


def proof(plan: Plan) -> str:
    """How close to the best the plan is proven to be."""
    seeks_loss = plan.request.max_loss is None
    loss = _claim_on_loss(plan) if seeks_loss and is_telling(plan.loss_gap) else ""
    limits = "" if loss else _limits(plan, budget=False)
    cost = _claim_on_cost(plan, limits) if is_telling(plan.cost_gap) else ""
    if not (loss or cost):
        return tr("Best plan found, with no proof of how close it is to the best possible.")
    if not cost:
        return sentences(
            tr("Best plan found: {claim}.", claim=loss),
            tr("For its cost there is no proof of how close it is."),
        )
    if seeks_loss and not loss:
        return sentences(
            tr("Best plan found: {claim}.", claim=cost),
            tr("For its loss there is no proof of how close it is."),
        )
    # Translators: joins "its loss is the least possible" and "its cost is the least for that loss"
    claim = tr("{on_loss}, and {on_cost}", on_loss=loss, on_cost=cost) if loss else cost
    if _is_proven_best(plan):
        return tr("Proven best: {claim}.", claim=claim)
    return tr("Best plan found: {claim}.", claim=claim)


def _claim_on_loss(plan: Plan) -> str:
    gap, limits = _shown_gap(plan.loss_gap), limits_of_proof(plan)
    if plan.loss_gap:
        return tr("its loss is within {gap} of the least possible{limits}", gap=gap, limits=limits)
    return tr("its loss is the least possible{limits}", limits=limits)


def _claim_on_cost(plan: Plan, limits: str) -> str:
    if plan.cost_gap:
        return tr(
            "its cost is within {gap} of the least for that loss{limits}",
            gap=_shown_gap(plan.cost_gap),
            limits=limits,
        )
    return tr("its cost is the least for that loss{limits}", limits=limits)


def limits_of_proof(plan: Plan) -> str:
    """The bound on the loss speaks only of plans that keep these. It brings any space it needs."""
    return _limits(plan, budget=plan.request.budget is not None)


def _limits(plan: Plan, *, budget: bool) -> str:
    network = plan.scenario.network
    return tr(_LIMITS[budget, bool(network.has_promise.any()), bool(network.fairness)])


def _is_proven_best(plan: Plan) -> bool:
    """A search that was told to stop at a wide gap ends "optimal" too."""
    if plan.status != "optimal" or plan.request.gap <= Request.gap:
        return plan.status == "optimal"
    loss_gap = plan.loss_gap - plan.scenario.network.loss_tolerance
    return max(loss_gap * (plan.request.max_loss is None), plan.cost_gap) <= Request.gap


def is_telling(gap: float) -> bool:
    """Whether a gap is worth stating as a percentage. Where it is not, there is no proof."""
    return gap < MEANINGLESS_GAP


def gap_words(gap: float) -> str:
    """1.5%, or "no proof": a gap in a table's cell or a line of progress."""
    return percent(gap) if is_telling(gap) else tr("no proof")


def _shown_gap(gap: float) -> str:
    return percent(max(gap, _SMALLEST_GAP_SHOWN))
