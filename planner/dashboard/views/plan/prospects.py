"""When another way to deliver is worth a solve, and what its plan gains, in plain text."""

from __future__ import annotations

import numpy as np

from planner.analysis.measures import guarantees_missed, need_met
from planner.analysis.shortfalls import shortfall_reasons
from planner.plan import Plan
from planner.plan.trip import positions
from planner.text.formatting import amount, duration, money, number, percent
from planner.text.language import tr, trn

# An area that lacks less of its need than this is named under "Who goes short" alone.
_SHORT_SHARE = 0.05
_LONG_DETOUR_KM, _LONG_DETOUR_FACTOR = 25.0, 1.5
# Shares of the loss, the need or the cost. A search's own luck can account for less.
_REAL_GAIN, _REAL_SAVING = 0.01, 0.03
_ROUNDING = 1e-3
_TOKEN_SHARE = 0.1  # of a fair share


def short_of_vehicles(plan: Plan) -> list[str]:
    """The areas of a direct plan that lack much of what is in stock, with nothing to carry it."""
    network, flows = plan.scenario.network, plan.flows
    if network.is_tours:
        return []
    areas, items = positions(network.areas), positions(network.items)
    left = network.stock.sum(axis=0) - flows.stock_used.sum(axis=0)
    lacking = np.zeros(network.need.shape)
    for row in shortfall_reasons(plan).query("cause == 'vehicles'").itertuples():
        at = areas[row.area], items[row.item]
        lacking[at] = min(flows.unmet[at], left[at[1]])
    # Where stock is what is lacking, a stranded remnant of it is not the first thing to say.
    stranded_kg = np.minimum(lacking.sum(axis=0), left) @ network.kg_per_unit
    unmet_kg = (flows.unmet @ network.kg_per_unit).sum()
    if stranded_kg < _SHORT_SHARE * min(unmet_kg, flows.delivery_kg.sum()):
        return []
    short = lacking @ network.kg_per_unit > _SHORT_SHARE * network.need @ network.kg_per_unit
    return [network.areas[area] for area in np.flatnonzero(short)]


def long_detour(plan: Plan) -> str | None:
    """A sentence on the longest detour that the centers force, if any is long."""
    network, sent = plan.scenario.network, plan.flows.deliveries
    legs = network.legs
    if legs.bypass:
        return None
    straight_km = legs.km("reserve", "area")
    through = legs.route_km(sent.reserve, sent.center, sent.area)
    straight = straight_km[sent.reserve, sent.area]
    is_long = (through >= _LONG_DETOUR_FACTOR * straight) & (through >= straight + _LONG_DETOUR_KM)
    if is_long.any():
        worst = np.where(is_long, through - straight, 0).argmax()
        reserve, area = network.reserves[sent.reserve[worst]], network.areas[sent.area[worst]]
        return tr(
            "From {reserve} to {area} is {long} km through {center}, and {short} km without it.",
            reserve=reserve,
            area=area,
            long=amount(through[worst]),
            center=network.centers[sent.center[worst]],
            short=amount(straight[worst]),
        )
    cut_off = ~network.in_range(network.shortest_route_km).any(axis=0) & network.need.any(axis=1)
    if in_reach := (cut_off & network.in_range(straight_km).any(axis=0)).sum():
        return trn(
            "The way through a center puts {count} area out of reach.",
            "The way through a center puts {count} areas out of reach.",
            in_reach,
        )
    return None


def serves_everyone(plan: Plan) -> bool:
    """Every area in need gets goods, and nothing that is needed stays in stock."""
    network, flows = plan.scenario.network, plan.flows
    sendable = np.minimum(network.allowed.sum(axis=0), network.stock.sum(axis=0))
    is_sent = flows.delivered.sum(axis=0) >= (1 - _ROUNDING) * sendable - network.whole
    return bool(is_sent.all()) and 0 < _served(plan) == network.need.any(axis=1).sum()


def delivers_more(other: Plan, plan: Plan) -> bool:
    """And is better by the goals, in which the guaranteed shares rank above the loss."""
    is_more = _served(other) > _served(plan) or need_met(other) > need_met(plan) + _REAL_GAIN
    return is_more and _does_more_good(other, plan)


def is_better(other: Plan, plan: Plan) -> bool:
    """It does more good, or as much for less money."""
    is_no_worse = (
        other.loss <= (1 + _ROUNDING + plan.scenario.network.loss_tolerance) * plan.loss
        and _unfairness(other) <= _unfairness(plan) + _ROUNDING
    )
    return _does_more_good(other, plan) or (is_no_worse and is_cheaper(other, plan))


def is_cheaper(other: Plan, plan: Plan) -> bool:
    return other.cost < (1 - _REAL_SAVING) * plan.cost


def reach(plan: Plan) -> str:
    """serves all 12 areas and meets 100% of the need within 9 h"""
    served, in_need = _served(plan), plan.scenario.network.need.any(axis=1).sum()
    share, time = percent(need_met(plan)), duration(plan.latest_arrival_hours)
    if in_need > 1 and served < in_need:
        # Translators: follows a subject such as "That plan"
        return tr(
            "serves {served} of {areas} areas and meets {share} of the need within {time}",
            served=number(served),
            areas=number(in_need),
            share=share,
            time=time,
        )
    # Translators: follows a subject such as "That plan"
    return trn(
        "serves {count} area and meets {share} of the need within {time}",
        "serves all {count} areas and meets {share} of the need within {time}",
        in_need,
        share=share,
        time=time,
    )


def supplies_more_areas(fair: Plan, plan: Plan) -> bool:
    """It leaves fewer areas with nothing, where a token load to one of those does not count."""
    network, had = plan.scenario.network, plan.flows.delivered.any(axis=1)
    gets = fair.flows.delivered
    is_real = ((gets > 0) & (gets >= _TOKEN_SHARE * network.fair_share)).any(axis=1)
    return bool((is_real & ~had).sum() > (had & ~gets.any(axis=1)).sum())


def fairness_reached(fair: Plan) -> str:
    """What a plan that was asked for fair shares gives, which may be less than was asked."""
    network, flows = fair.scenario.network, fair.flows
    in_need, share = network.need.any(axis=1), percent(network.fairness)
    areas, served = in_need.sum(), _served(fair)
    kept = (in_need & flows.delivered.any(axis=1) & ~flows.below_guarantee.any(axis=1)).sum()
    is_rounded = network.guarantee < (1 - _ROUNDING) * network.fairness * network.fair_share
    if kept == areas and is_rounded.any():
        # Translators: this and the next three follow "The fair plan"
        return tr(
            "gives every area at least {share} of its fair share, rounded down to whole pieces",
            share=share,
        )
    if kept == areas:
        return tr("gives every area at least {share} of its fair share", share=share)
    figures = {"areas": number(areas), "below": number(areas - kept), "share": share}
    if served == areas:
        return tr(
            "serves all {areas} areas, but in {below} of the {areas} at least "
            "one item stays below {share} of the fair share",
            **figures,
        )
    return tr(
        "serves {served} of {areas} areas, but in {below} of the {areas} at least "
        "one item stays below {share} of the fair share",
        served=number(served),
        **figures,
    )


def saving(cheaper: Plan, plan: Plan) -> str:
    """One sentence on a plan that delivers as much: what it saves, and how much later it is."""
    saved, delay = plan.cost - cheaper.cost, _mean_arrival(cheaper) - _mean_arrival(plan)
    last, was = (duration(one.latest_arrival_hours) for one in (cheaper, plan))
    # Translators: the clauses read "its goods arrive 2 h later on average" and "the last after 9 h"
    return tr(
        "The cheapest plan found that delivers as much saves {amount} ({share}); "
        "{on_average}, {the_last}.",
        amount=money(saved, plan.scenario.currency),
        share=percent(saved / plan.cost),
        on_average=tr("its goods arrive {delay} later on average", delay=duration(delay))
        if round(60 * delay) > 0
        else tr("its goods arrive no later on average"),
        the_last=tr("the last after {time} as now", time=last)
        if last == was
        else tr("the last after {time} instead of {before}", time=last, before=was),
    )


def _served(plan: Plan) -> int:
    return int(plan.flows.delivered.any(axis=1).sum())


def _does_more_good(other: Plan, plan: Plan) -> bool:
    fairer_by = _unfairness(plan) - _unfairness(other)
    loses_less = other.loss < (1 - _REAL_GAIN) * plan.loss
    return fairer_by > _REAL_GAIN or (loses_less and fairer_by > -_ROUNDING)


def _unfairness(plan: Plan) -> float:
    """The mean share that is missing from a guarantee; far more where a promise is not kept."""
    return guarantees_missed(plan) / max(1, int(np.count_nonzero(plan.scenario.network.guarantee)))


def _mean_arrival(plan: Plan) -> float:
    return float(np.average(plan.flows.deliveries.hours, weights=plan.flows.delivery_kg))
