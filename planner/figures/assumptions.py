"""A plan's assumptions, as sentences for the Plan page and the briefing."""

from __future__ import annotations

import numpy as np

from planner.analysis.measures import areas_below_guarantee
from planner.geography.roads.network import CREDIT
from planner.plan import Plan
from planner.scenario import Network
from planner.scenario.distances import Detour
from planner.text.formatting import (
    amount,
    counted,
    duration,
    listed,
    money,
    number,
    percent,
    plural,
    quantity,
    significant,
)


def estimated_roads(plan: Plan) -> str:
    """Of the roads that routes can use; for tours, which can use any, of those driven."""
    flows = plan.flows
    legs, estimated, which = flows.network.legs.count, flows.estimated_legs, ""
    if plan.delivery == "tours":
        if not plan.tours:
            return "No road is driven."
        legs = len(set(zip(flows.legs.origin, flows.legs.target, strict=True)))
        which = " on these tours"
    credit = f" {CREDIT}." * bool(plan.scenario.stamps.network)
    if not estimated:
        return f"None of the {number(legs)} road lengths{which} is estimated.{credit}"
    detour = Detour.of(plan.scenario.settings)
    by_length = f" at 100 km, and {'more' if detour.growth > 0 else 'less'} beyond" * bool(
        detour.growth
    )
    some = "All" if estimated == legs else f"{number(estimated)} of"
    return (
        f"{some} {counted(legs, 'road length')}{which} {plural(estimated, 'is', 'are')} estimated, "
        f"as the straight line times {significant(detour.factor)}{by_length}.{credit}"
    )


def assumptions(plan: Plan) -> list[str]:
    scenario, request = plan.scenario, plan.request
    network, most_centers = scenario.network, scenario.settings["max_centers"]
    growth = "in step with" if network.waiting_power == 1 else "with the square of"
    sentences = [
        estimated_roads(plan),
        *(_rules_of_tours(network) if network.is_tours else _rules_of_trips(network)),
        *_vehicle_rules(network),
        f"Loss is the harm of waiting and of going without, put in money. It grows {growth} the "
        f"wait. Delivering nothing would lose {money(network.worst_loss, scenario.currency)}.",
    ]
    if scenario.settings["unlisted_roads"] == "closed":
        sentences.insert(1, "A road that the Distances table lacks cannot be driven.")
    if scenario.stamps.network:
        closed = listed([closure.label for closure in scenario.stamps.closures] or [""], most=8)
        sentences.insert(
            1,
            "Measured legs take the fastest road, at assumed speeds. Weight limits and turn "
            "restrictions are not counted." + f" Closed: {closed}." * bool(closed),
        )
    if request.max_loss is None:
        near = f"within {percent(network.loss_tolerance)} of" if network.loss_tolerance else "with"
        sentences.append(
            f"Loss ranks above cost: this is the cheapest plan found {near} the least loss found."
        )
    else:
        limit = money(request.max_loss, scenario.currency)
        sentences.append(f"This is the cheapest plan found that loses at most {limit}.")
    if request.budget is not None:
        sentences.append(f"The budget is {money(request.budget, scenario.currency)}.")
    if most_centers is not None:
        sentences.append(f"At most {counted(most_centers, 'center')} may be rented.")
    if promises := int(network.has_promise.sum()):
        binds = plural(promises, "binds", "bind")
        sentences.append(f"{counted(promises, 'promise')} {binds} it, ahead of fairness and loss.")
    if network.daily_use.any():
        sentences.append(
            f"Where daily use is known, a blank need is for {quantity(network.cover_days, 'day')} "
            "less what is on hand or on the road, and fair shares level the days of cover."
        )
    if network.fairness:
        missed = areas_below_guarantee(plan)
        below = f"{counted(missed, 'area')} {plural(missed, 'gets', 'get')} less of some item"
        sentences.append(
            f"Fairness ranks above loss: {percent(network.fairness)} of its fair share was asked "
            f"for every area, {f'but {below}' if missed else 'and each gets it'}."
        )
    return sentences


def _rules_of_trips(network: Network) -> list[str]:
    km = network.radius_km
    limit = f"No trip exceeds {amount(km)} km." if np.isfinite(km) else "Any length is allowed."
    return [f"Each vehicle makes one trip, {_route(network)}, and is paid one way. {limit}"]


def _rules_of_tours(network: Network) -> list[str]:
    goods = f"Goods go {_route(network)}."
    if np.isfinite(network.radius_km):
        goods += (
            f" No such route exceeds {amount(network.radius_km)} km, "
            "but a vehicle with several stops may drive further."
        )
    if network.centers:
        goods += " At a center they may change vehicles."
    times = "Times count from the start of the plan, with no rests and no nights."
    if not network.stop_hours.any():
        times += " Loading and unloading take no time."
    if np.isinf(network.shift_hours).all():
        times += " A vehicle may be out for any length of time."
    return [
        "Each vehicle leaves its home, may make several stops and reload, and returns. "
        "Every kilometer is paid, the way home included.",
        goods,
        times,
    ]


def _route(network: Network) -> str:
    if not network.centers:
        return "from a reserve to an area with no center"
    if network.legs.bypass:
        return "from a reserve to an area, with or without a center on the way"
    return "from a reserve through a center to an area"


def _vehicle_rules(network: Network) -> list[str]:
    sentences = []
    if not (network.m3_per_unit.any() and np.isfinite(network.load_m3).any()):
        sentences.append("Only weight limits a load: bulky goods may fill a vehicle sooner.")
    if network.hire.any():
        sentences.append("Hire is paid once for each vehicle used.")
    for at, vehicle in enumerate(network.vehicles if network.is_tours else ()):
        rules = []
        if network.stop_hours[at]:
            rules.append(f"{duration(network.stop_hours[at])} at each stop to load or unload")
        if np.isfinite(network.shift_hours[at]):
            rules.append(f"out for at most {duration(network.shift_hours[at])}")
        if np.isfinite(network.max_loads[at]):
            rules.append(f"at most {counted(network.max_loads[at], 'load')}")
        if not network.visits_areas[at]:
            rules.append("only between reserves and centers")
        if rules:
            sentences.append(f"{vehicle}: {'; '.join(rules)}.")
    return sentences
