"""A plan's assumptions, as sentences for the Plan page and the briefing."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.analysis.measures import areas_below_guarantee
from planner.figures.captions import clauses
from planner.plan import Plan
from planner.scenario import Network
from planner.scenario.distances import Detour
from planner.text.formatting import (
    amount,
    days,
    duration,
    listed,
    money,
    number,
    percent,
    significant,
)
from planner.text.language import sentences, tr, trn


def estimated_roads(plan: Plan) -> str:
    """Of the roads that routes can use; for tours, which can use any, of those driven."""
    flows, legs = plan.flows, plan.flows.network.legs.count
    if is_tours := plan.delivery == "tours":
        if not plan.tours:
            return tr("No road is driven.")
        legs = len(set(zip(flows.legs.origin, flows.legs.target, strict=True)))
    words = _estimated_on_tours if is_tours else _estimated
    return sentences(
        words(flows.estimated_legs, legs, _method(Detour.of(plan.scenario.settings))),
        tr("Roads © OpenStreetMap contributors.") * bool(plan.scenario.stamps.network),
    )


def assumptions(plan: Plan) -> list[str]:
    network = plan.scenario.network
    return [
        *_road_rules(plan),
        *(_rules_of_tours(network) if network.is_tours else _rules_of_trips(network)),
        *_vehicle_rules(network),
        *_goals(plan),
        *_guarantees(plan),
    ]


def _estimated(estimated: int, legs: int, method: str) -> str:
    if not estimated:
        return trn(
            "The only road length is not estimated.",
            "None of the {count} road lengths is estimated.",
            legs,
        )
    if estimated == legs:
        # Translators: {method} is such as "the straight line times 1.3"
        return trn(
            "The only road length is estimated, as {method}.",
            "All {count} road lengths are estimated, as {method}.",
            legs,
            method=method,
        )
    return trn(
        "{count} of {total} road lengths is estimated, as {method}.",
        "{count} of {total} road lengths are estimated, as {method}.",
        estimated,
        total=number(legs),
        method=method,
    )


def _estimated_on_tours(estimated: int, legs: int, method: str) -> str:
    """A tour drives out and back, so there are at least two `legs`."""
    total = number(legs)
    if not estimated:
        return tr("None of the {total} road lengths on these tours is estimated.", total=total)
    if estimated == legs:
        return tr(
            "All {total} road lengths on these tours are estimated, as {method}.",
            total=total,
            method=method,
        )
    return trn(
        "{count} of {total} road lengths on these tours is estimated, as {method}.",
        "{count} of {total} road lengths on these tours are estimated, as {method}.",
        estimated,
        total=total,
        method=method,
    )


def _method(detour: Detour) -> str:
    factor = significant(detour.factor)
    if detour.growth > 0:
        return tr("the straight line times {factor} at 100 km, and more beyond", factor=factor)
    if detour.growth < 0:
        return tr("the straight line times {factor} at 100 km, and less beyond", factor=factor)
    return tr("the straight line times {factor}", factor=factor)


def _road_rules(plan: Plan) -> Iterator[str]:
    scenario = plan.scenario
    yield estimated_roads(plan)
    if scenario.stamps.network:
        closed = listed([closure.label for closure in scenario.stamps.closures], most=8)
        yield sentences(
            tr(
                "Measured legs take the fastest road, at assumed speeds. Weight limits and turn "
                "restrictions are not counted."
            ),
            tr("Closed: {roads}.", roads=closed) * bool(closed),
        )
    if scenario.settings["unlisted_roads"] == "closed":
        yield tr("A road that the Distances table lacks cannot be driven.")


def _goals(plan: Plan) -> Iterator[str]:
    network, request, currency = plan.scenario.network, plan.request, plan.scenario.currency
    yield sentences(
        tr("Loss is the harm of waiting and of going without, put in money."),
        tr("It grows in step with the wait.")
        if network.waiting_power == 1
        else tr("It grows with the square of the wait."),
        tr("Delivering nothing would lose {loss}.", loss=money(network.worst_loss, currency)),
    )
    if request.max_loss is not None:
        limit = money(request.max_loss, currency)
        yield tr("This is the cheapest plan found that loses at most {loss}.", loss=limit)
    elif network.loss_tolerance:
        yield tr(
            "Loss ranks above cost: this is the cheapest plan found within {share} of the least "
            "loss found.",
            share=percent(network.loss_tolerance),
        )
    else:
        yield tr(
            "Loss ranks above cost: this is the cheapest plan found with the least loss found."
        )
    if request.budget is not None:
        yield tr("The budget is {budget}.", budget=money(request.budget, currency))
    if (most := plan.scenario.settings["max_centers"]) is not None:
        yield trn(
            "At most {count} center may be rented.", "At most {count} centers may be rented.", most
        )


def _guarantees(plan: Plan) -> Iterator[str]:
    network = plan.scenario.network
    if promises := int(network.has_promise.sum()):
        yield trn(
            "{count} promise binds it, ahead of fairness and loss.",
            "{count} promises bind it, ahead of fairness and loss.",
            promises,
        )
    if network.daily_use.any():
        yield tr(
            "Where daily use is known, a blank need is for {days} less what is on hand or on the "
            "road, and fair shares level the days of cover.",
            days=days(network.cover_days),
        )
    if not network.fairness:
        return
    if missed := areas_below_guarantee(plan):
        yield trn(
            "Fairness ranks above loss: {share} of its fair share was asked for every area, "
            "but {count} area gets less of some item.",
            "Fairness ranks above loss: {share} of its fair share was asked for every area, "
            "but {count} areas get less of some item.",
            missed,
            share=percent(network.fairness),
        )
    else:
        yield tr(
            "Fairness ranks above loss: {share} of its fair share was asked for every area, "
            "and each gets it.",
            share=percent(network.fairness),
        )


def _rules_of_trips(network: Network) -> Iterator[str]:
    km = network.radius_km
    yield sentences(
        # Translators: {route} is such as "from a reserve through a center to an area"
        tr("Each vehicle makes one trip, {route}, and is paid one way.", route=_route(network)),
        tr("No trip exceeds {km} km.", km=amount(km))
        if np.isfinite(km)
        else tr("Any length is allowed."),
    )


def _rules_of_tours(network: Network) -> Iterator[str]:
    yield tr(
        "Each vehicle leaves its home, may make several stops and reload, and returns. "
        "Every kilometer is paid, the way home included."
    )
    radius = tr(
        "No such route exceeds {km} km, but a vehicle with several stops may drive further.",
        km=amount(network.radius_km),
    )
    yield sentences(
        # Translators: {route} is such as "from a reserve through a center to an area"
        tr("Goods go {route}.", route=_route(network)),
        radius if np.isfinite(network.radius_km) else "",
        tr("At a center they may change vehicles.") if network.centers else "",
    )
    has_no_shifts = np.isinf(network.shift_hours).all()
    yield sentences(
        tr("Times count from the start of the plan, with no rests and no nights."),
        "" if network.stop_hours.any() else tr("Loading and unloading take no time."),
        tr("A vehicle may be out for any length of time.") if has_no_shifts else "",
    )


def _route(network: Network) -> str:
    if not network.centers:
        return tr("from a reserve to an area with no center")
    if network.legs.bypass:
        return tr("from a reserve to an area, with or without a center on the way")
    return tr("from a reserve through a center to an area")


def _vehicle_rules(network: Network) -> Iterator[str]:
    if not (network.m3_per_unit.any() and np.isfinite(network.load_m3).any()):
        yield tr("Only weight limits a load: bulky goods may fill a vehicle sooner.")
    if network.hire.any():
        yield tr("Hire is paid once for each vehicle used.")
    for at, vehicle in enumerate(network.vehicles if network.is_tours else ()):
        rules = []
        if stop := network.stop_hours[at]:
            rules.append(tr("{time} at each stop to load or unload", time=duration(stop)))
        if np.isfinite(shift := network.shift_hours[at]):
            rules.append(tr("out for at most {time}", time=duration(shift)))
        if np.isfinite(loads := network.max_loads[at]):
            rules.append(trn("at most {count} load", "at most {count} loads", loads))
        if not network.visits_areas[at]:
            rules.append(tr("only between reserves and centers"))
        if rules:
            yield tr("{name}: {value}.", name=vehicle, value=clauses(rules))
