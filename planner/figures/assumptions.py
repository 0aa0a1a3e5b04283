"""A plan's assumptions, as sentences for the Plan page and the briefing."""

from __future__ import annotations

from planner.plan import Plan
from planner.scenario import Scenario
from planner.text.formatting import amount, counted, money, number, percent, plural, significant


def estimated_roads(scenario: Scenario) -> str:
    legs, estimated = scenario.network.legs.count, scenario.network.legs.estimated_count
    if not estimated:
        return f"None of the {number(legs)} road lengths is estimated."
    some = "All" if estimated == legs else f"{number(estimated)} of"
    return (
        f"{some} {counted(legs, 'road length')} {plural(estimated, 'is', 'are')} estimated, "
        f"as the straight line times {significant(scenario.settings['detour_factor'])}."
    )


def assumptions(plan: Plan) -> list[str]:
    scenario, request = plan.scenario, plan.request
    radius, most_centers = (scenario.settings[n] for n in ("coverage_radius_km", "max_centers"))
    sentences = [
        estimated_roads(scenario),
        "Each vehicle makes one trip, from a reserve through a center to an area, and is paid "
        "one way. "
        + ("Any length is allowed." if radius is None else f"No trip exceeds {amount(radius)} km."),
        "Loss is the harm of waiting and of going without, put in money. Delivering nothing "
        f"would lose {money(scenario.network.worst_loss, scenario.currency)}.",
    ]
    if request.max_loss is None:
        sentences.append(
            "Loss ranks above cost: this is the cheapest plan found within "
            f"{percent(scenario.network.loss_tolerance)} of the least loss."
        )
    else:
        limit = money(request.max_loss, scenario.currency)
        sentences.append(f"This is the cheapest plan found that loses at most {limit}.")
    if request.budget is not None:
        sentences.append(f"The budget is {money(request.budget, scenario.currency)}.")
    if most_centers is not None:
        sentences.append(f"At most {counted(most_centers, 'center')} may be rented.")
    if scenario.network.fairness:
        sentences.append(
            f"Every area is guaranteed {percent(scenario.network.fairness)} of its fair share, "
            "as far as roads and vehicles allow."
        )
    return sentences
