"""The rent at which the choice of each center flips, found by planning with and without it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from planner.analysis.trials import budget_of, trial_seconds
from planner.analysis.workers import open_workers
from planner.plan import Plan
from planner.scenario import Scenario
from planner.solver import UnattainableError, least_loss_plan, solve
from planner.solver.reporter import Reporter
from planner.text.formatting import money

SOLVES_PER_CENTER = 3
_GAP = 1e-4
_TOSS_UP = "A toss-up: at today's rent a plan with the other choice is at least as good."


@dataclass(frozen=True)
class RentFlip:
    """The center is rented below `flips_at` and not above. None if no rent changes the choice."""

    center: str
    rented: bool
    rent: float
    flips_at: float | None
    reason: str


def rent_flips(
    plan: Plan,
    *,
    workers: int | None = None,
    on_result: Callable[[list[RentFlip]], None] | None = None,
) -> list[RentFlip]:
    """One a center, the rented ones first. Every other rent is held as it is."""
    unused = [name for name in plan.scenario.network.centers if name not in plan.open_centers]
    order = [*plan.open_centers, *unused]
    found: dict[str, RentFlip] = {}
    others: list[Plan] = []
    reporter = Reporter(on_result)

    def so_far() -> list[RentFlip]:
        return [found[name] for name in order if name in found]

    with open_workers(workers) as pool:
        for _, (flip, without) in pool.run(partial(_if_dearer, plan), plan.open_centers):
            found[flip.center] = flip
            others.append(without)
            reporter.offer(so_far)
        # What replaces a rented center is a known good use of an unused one.
        tasks = [(name, [p for p in others if name in p.open_centers]) for name in unused]
        for _, flip in pool.run(partial(_if_cheaper, plan), tasks):
            found[flip.center] = flip
            reporter.offer(so_far)
    return so_far()


def _if_dearer(plan: Plan, center: str) -> tuple[RentFlip, Plan]:
    """The flip of a rented center, and the best plan without it."""
    network, budget = plan.scenario.network, budget_of(plan)
    at = network.centers.index(center)
    answer = partial(RentFlip, center, True, rent := float(network.rent[at]))
    if network.forced_open[at]:
        return answer(None, "Its status is set to open."), plan
    without = _without(plan, center)
    if _less_fair(without, plan):
        return answer(None, "Without it, areas fall further below their guarantee."), without
    if budget is None and without.loss > _loss_limit(plan):
        certain = "" if without.loss_bound > _loss_limit(plan) else " in the best plan found"
        rise = money(without.loss - plan.loss, plan.scenario.currency)
        reason = f"Without it the loss is {rise} higher{certain}, and loss ranks above cost."
        return answer(None, reason), without
    if budget is None:
        margin, reason = without.cost - plan.cost, "other centers keep the loss as low for less"
    else:
        margin = _margin(plan, center, without, [plan]) or 0.0
        reason = "the budget is better spent without it"
    if margin <= _GAP * plan.cost:
        return answer(rent, _TOSS_UP), without
    return answer(rent + margin, f"Above this rent, {reason}."), without


def _if_cheaper(plan: Plan, task: tuple[str, list[Plan]]) -> RentFlip:
    """The flip of a center that is not rented, given the plans known to use it."""
    (center, known), network = task, plan.scenario.network
    at = network.centers.index(center)
    answer = partial(RentFlip, center, False, rent := float(network.rent[at]))
    if network.forced_closed[at]:
        return answer(None, "Its status is set to closed.")
    if network.forced_open.sum() >= network.max_centers:
        return answer(None, "The limit on centers leaves no place for it.")
    margin = _margin(plan, center, plan, known)
    if margin is None:
        return answer(None, "Even for free, no plan found with it keeps the loss as low.")
    if rent + margin <= _GAP * plan.cost:
        return answer(None, "Even for free, no plan found with it has less loss or cost.")
    if margin >= -_GAP * plan.cost:
        return answer(rent, _TOSS_UP)
    worth = "saves more than it costs" if budget_of(plan) is None else "stretches the budget"
    return answer(rent + margin, f"Below this rent, renting it {worth}.")


def _loss_limit(plan: Plan) -> float:
    """The loss within which `plan` is the cheapest."""
    least = min([plan.loss, *(moment.value for moment in plan.history if moment.goal == "loss")])
    return max(plan.loss, least * (1 + plan.scenario.network.loss_tolerance))


def _without(plan: Plan, center: str) -> Plan:
    """The cheapest plan as good without the center, or else the one with the least loss."""
    scenario, budget = _with_status(plan.scenario, center, "closed"), budget_of(plan)
    limit = trial_seconds(scenario)
    if budget is not None:
        return solve(scenario, budget=budget, time_limit=limit, start=plan, threads=1)
    least = least_loss_plan(scenario, time_limit=limit, gap=_GAP / 2, start=plan)
    if least.loss > _loss_limit(plan):
        return least
    return _cheapest(scenario, _loss_limit(plan), least) or least


def _margin(plan: Plan, center: str, without: Plan, known: list[Plan]) -> float | None:
    """How much more rent the center could ask before `without` is the better plan."""
    budget, scenario = budget_of(plan), _with_status(plan.scenario, center, "open")
    # It wins by matching the loss for less money, or by cutting the loss within the budget.
    contests = [(_loss_limit(plan) if budget is None else without.loss, without.cost)]
    if budget is not None and without.loss > 0:
        contests.append((without.loss * (1 - _GAP), budget))
    margins = []
    for loss, to_spend in contests:
        rivals = [rival for rival in known if rival.loss <= loss]
        start = min(rivals, key=lambda rival: rival.cost, default=plan)
        rivals += filter(None, [_cheapest(scenario, loss, start)])
        margins += [to_spend - rival.cost for rival in rivals if not _less_fair(rival, without)]
    return max(margins, default=None)


def _cheapest(scenario: Scenario, max_loss: float, start: Plan) -> Plan | None:
    limit = trial_seconds(scenario)
    try:
        return solve(scenario, max_loss=max_loss, time_limit=limit, start=start, threads=1)
    except UnattainableError:
        return None


def _less_fair(plan: Plan, other: Plan) -> bool:
    guarantee = plan.scenario.network.guarantee
    more_missing = plan.flows.below_guarantee - other.flows.below_guarantee
    return bool((more_missing[guarantee > 0] / guarantee[guarantee > 0]).sum() > 0.01)


def _with_status(scenario: Scenario, center: str, status: str) -> Scenario:
    capacity = scenario.capacity
    capacity.loc[capacity["name"] == center, "status"] = status
    return scenario.replace(capacity=capacity)
