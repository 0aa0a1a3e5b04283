"""The rent at which the choice of each center flips, found by planning with and without it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from planner.analysis.measures import LESS_FAIR, guarantees_missed
from planner.analysis.trials import budget_of, loss_noise, trial_seconds
from planner.analysis.workers import open_workers
from planner.plan import Plan
from planner.scenario import Scenario
from planner.scenario.variants import with_center
from planner.solver import UnattainableError, least_loss_plan, solve
from planner.solver.reporter import Reporter
from planner.text.formatting import money
from planner.text.language import marked, tr

SOLVES_PER_CENTER = 3
_GAP = 1e-4
# The share of hire and driving by which two searches for the same tours are taken to differ.
_COST_NOISE = 0.05
_TOSS_UP = marked("A toss-up: at today's rent a plan with the other choice is at least as good.")
_EITHER = marked("A toss-up: at today's rent, the other choice does about as well or better.")
_TOO_CLOSE = marked(
    "Too close to call: with it or without, the plans found differ no more than by chance."
)
# By whether the rise is proven, and whether it is rounded to what a search can tell.
_MORE_LOSS = {
    (True, False): marked("Without it the loss is {rise} higher, and loss ranks above cost."),
    (True, True): marked("Without it the loss is about {rise} higher, and loss ranks above cost."),
    (False, False): marked(
        "Without it the loss is {rise} higher in the best plan found, and loss ranks above cost."
    ),
    (False, True): marked(
        "Without it the loss is about {rise} higher in the best plan found, "
        "and loss ranks above cost."
    ),
}


@dataclass(frozen=True)
class RentFlip:
    """The center is rented below `flips_at` and not above. None if no rent is known to matter.

    For tours the figure is an estimate, rounded to its `give_or_take`.
    """

    center: str
    rented: bool
    rent: float
    flips_at: float | None
    why: str  # the message of `reason`, which is worded for each reader
    give_or_take: float = 0.0
    loss_rise: float = 0.0  # without the center, where that is the reason
    currency: str = ""

    @property
    def reason(self) -> str:
        return tr(self.why, rise=money(self.loss_rise, self.currency))


def rent_flips(
    plan: Plan,
    *,
    workers: int | None = None,
    on_result: Callable[[list[RentFlip]], None] | None = None,
) -> list[RentFlip]:
    """One a center, the rented ones first. Every other rent is held as it is."""
    unused = [name for name in plan.scenario.network.centers if name not in plan.open_centers]
    noise = _cost_noise(plan)
    order = [*plan.open_centers, *unused]
    found: dict[str, RentFlip] = {}
    others: list[Plan] = []
    reporter = Reporter(on_result)

    def so_far() -> list[RentFlip]:
        return [found[name] for name in order if name in found]

    with open_workers(workers) as pool:
        for _, (flip, without) in pool.run(partial(_if_dearer, plan, noise), plan.open_centers):
            found[flip.center] = flip
            others.append(without)
            reporter.offer(so_far)
        # What replaces a rented center is a known good use of an unused one.
        tasks = [(name, [p for p in others if name in p.open_centers]) for name in unused]
        for _, flip in pool.run(partial(_if_cheaper, plan, noise), tasks):
            found[flip.center] = flip
            reporter.offer(so_far)
    return so_far()


def _cost_noise(plan: Plan) -> float:
    """What another search for tours may save with the same rents, and so no center can claim."""
    if not plan.scenario.network.is_tours:
        return 0.0
    again = _cheapest(plan.scenario, _loss_limit(plan), plan) or plan
    assumed = min(_COST_NOISE * (plan.cost - plan.rent), plan.cost_gap * plan.cost)
    return max(assumed, plan.cost - again.cost)


def _as_known(value: float, noise: float, rounding: Callable[[float], int] = round) -> float:
    """With no digit that is finer than the `noise`."""
    if not noise:
        return value
    step = 10.0 ** math.floor(math.log10(noise))
    return step * rounding(value / step)


def _flip(
    center: str, rented: bool, rent: float, noise: float, at: float | None, why: str
) -> RentFlip:
    if at is None:
        return RentFlip(center, rented, rent, None, why)
    give_or_take = _as_known(noise, noise, math.ceil)
    return RentFlip(center, rented, rent, _as_known(at, noise), why, give_or_take)


def _if_dearer(plan: Plan, noise: float, center: str) -> tuple[RentFlip, Plan]:
    """The flip of a rented center, and the best plan without it."""
    network, budget = plan.scenario.network, budget_of(plan)
    at, currency = network.centers.index(center), plan.scenario.currency
    answer = partial(_flip, center, True, rent := float(network.rent[at]), noise)
    if network.forced_open[at]:
        return answer(None, marked("Its status is set to open.")), plan
    without = _without(plan, center)
    if _less_fair(without, plan):
        why = marked("Without it, areas fall further below their guarantee.")
        return answer(None, why), without
    if budget is None and without.loss > _loss_limit(plan):
        if without.loss - loss_noise(without) <= _loss_limit(plan):
            return answer(None, _TOO_CLOSE), without
        why = _MORE_LOSS[without.loss_bound > _loss_limit(plan), loss_noise(without) > 0]
        rise = _as_known(without.loss - plan.loss, loss_noise(without))
        return replace(answer(None, why), loss_rise=rise, currency=currency), without
    if budget is None:
        margin = without.cost - plan.cost
        why = marked("Above this rent, other centers keep the loss as low for less.")
        if network.legs.bypass:
            why = marked("Above this rent, a plan without it keeps the loss as low for less.")
    else:
        margin = _margin(plan, center, without, [plan]) or 0.0
        why = marked("Above this rent, the budget is better spent without it.")
    if margin <= max(noise, _GAP * plan.cost):
        return answer(rent, _EITHER if noise else _TOSS_UP), without
    return answer(rent + margin, why), without


def _if_cheaper(plan: Plan, noise: float, task: tuple[str, list[Plan]]) -> RentFlip:
    """The flip of a center that is not rented, given the plans known to use it."""
    (center, known), network = task, plan.scenario.network
    at = network.centers.index(center)
    answer = partial(_flip, center, False, rent := float(network.rent[at]), noise)
    if network.forced_closed[at]:
        return answer(None, marked("Its status is set to closed."))
    if network.forced_open.sum() >= network.max_centers:
        return answer(None, marked("The limit on centers leaves no place for it."))
    margin = _margin(plan, center, plan, known)
    if margin is None:
        return answer(None, marked("Even for free, no plan found with it keeps the loss as low."))
    negligible = max(noise, _GAP * plan.cost)
    if rent + margin <= negligible:
        why = marked("Even for free, no plan found with it has less loss or cost.")
        if noise:
            why = marked("Even for free, no plan found with it has clearly less loss or cost.")
        return answer(None, why)
    if margin >= -negligible:
        return answer(rent, _EITHER if noise else _TOSS_UP)
    why = marked("Below this rent, renting it saves more than it costs.")
    if budget_of(plan) is not None:
        why = marked("Below this rent, renting it stretches the budget.")
    return answer(rent + margin, why)


def _loss_limit(plan: Plan) -> float:
    """The loss within which `plan` is the cheapest."""
    least = min([plan.loss, *(moment.value for moment in plan.history if moment.goal == "loss")])
    return max(plan.loss, least * (1 + plan.scenario.network.loss_tolerance))


def _without(plan: Plan, center: str) -> Plan:
    """The cheapest plan as good without the center, or else the one with the least loss."""
    scenario, budget = with_center(plan.scenario, center, "status", "closed"), budget_of(plan)
    limit = trial_seconds(scenario)
    if budget is not None:
        return solve(scenario, budget=budget, time_limit=limit, start=plan, threads=1)
    if scenario.network.is_tours:  # a short search would make any center look needed
        least = solve(scenario, time_limit=limit, start=plan, threads=1)
    else:
        least = least_loss_plan(scenario, time_limit=limit, gap=_GAP / 2, start=plan)
    if least.loss > _loss_limit(plan):
        return least
    return _cheapest(scenario, _loss_limit(plan), least) or least


def _margin(plan: Plan, center: str, without: Plan, known: list[Plan]) -> float | None:
    """How much more rent the center could ask before `without` is the better plan."""
    budget, scenario = budget_of(plan), with_center(plan.scenario, center, "status", "open")
    # It wins by matching the loss for less money, or by cutting the loss within the budget.
    contests = [(_loss_limit(plan) if budget is None else without.loss, without.cost)]
    if budget is not None and without.loss > 0:
        contests.append((without.loss - max(_GAP * without.loss, loss_noise(without)), budget))
    margins = []
    for loss, to_spend in contests:
        rivals = [rival for rival in known if rival.loss <= loss]
        start = min(rivals, key=lambda rival: rival.cost, default=plan)
        rivals += filter(None, [_cheapest(scenario, loss, start)])
        if plan.scenario.network.is_tours:  # what a plan gains while it leaves it idle is luck
            at = plan.scenario.network.centers.index(center)
            rivals = [rival for rival in rivals if at in rival.flows.centers_visited]
        margins += [to_spend - rival.cost for rival in rivals if not _less_fair(rival, without)]
    return max(margins, default=None)


def _cheapest(scenario: Scenario, max_loss: float, start: Plan) -> Plan | None:
    limit = trial_seconds(scenario)
    try:
        return solve(scenario, max_loss=max_loss, time_limit=limit, start=start, threads=1)
    except UnattainableError:
        return None


def _less_fair(plan: Plan, other: Plan) -> bool:
    return guarantees_missed(plan) - guarantees_missed(other) > LESS_FAIR
