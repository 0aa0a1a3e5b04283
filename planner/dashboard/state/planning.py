"""Live solves of plans and fronts, each started from the nearest plan this visitor has seen.

Given inputs have one recommended plan on a server: the first whose search finished, until any
other search comes upon a better one. That then takes its place, for every page and visitor.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np
import streamlit as st

from planner.analysis.curve import curve_through, successor
from planner.dashboard.state import session, solving, unfinished
from planner.dashboard.state.solving import Task
from planner.exporting.briefing.front import FRONT_SECONDS, submit_front
from planner.plan import Plan
from planner.scenario import Scenario
from planner.scenario.legs import ROUTE_LEGS
from planner.solver import cheapest_alike, default_time_limit, front_time_limit, solve
from planner.solver.pareto import front_from
from planner.text.formatting import alike, date_and_time
from planner.text.language import tr

FRONT_POINTS = 12
_REMEMBERED = 8
_SKETCH_SECONDS, _SKETCH_STEP = 10, 0.1
_PATIENCE_SECONDS = 0.5
# A search that was stopped may have gained on the loss, and not yet have worked on the cost.
_RUNNER_UP_COST = 1.05


def live_plan(
    slot: str, scenario: Scenario, budget: float | None = None, *, spare: bool = False
) -> Task:
    """The recommended plan within `budget`. The task's `latest` is the best plan so far."""
    limit, key = default_time_limit(scenario), (scenario.fingerprint, budget)
    task = solving.run(
        slot,
        key,
        solve,
        scenario,
        budget=budget,
        time_limit=limit,
        settle=not solving.is_further(slot),
        start=nearest_plan(scenario, budget),
        deadline=limit,
        updates="on_plan",
        patience=0 if spare else _PATIENCE_SECONDS,
        spare=spare,
    )
    if task.state == "done":
        if not spare:
            _keep(_first_shown(), key, _first_shown().get(key, task.latest))
        put_forward(scenario, _rivals(task), budget)
        task = replace(task, latest=finished_plan(scenario, budget) or task.latest)
    if task.latest is not None:
        remember(task.latest)
        unfinished.note([task.latest], is_done=task.state == "done")
    return task


def _rivals(search: Task) -> list[Plan]:
    """The finished search's plan, and the others on hand that may do better."""
    plan, runner_up = search.latest, search.runner_up
    seen = [other for other in _seen().values() if not unfinished.is_unfinished(other)]
    is_rival = runner_up is not None and runner_up.cost <= _RUNNER_UP_COST * plan.cost
    return [plan, *seen, *(known_front(plan.scenario) or []), *[runner_up] * is_rival]


def put_forward(scenario: Scenario, plans: Sequence[Plan], budget: float | None = None) -> bool:
    """Whether any of `plans` has become the recommended one, with no budget or within `budget`."""
    is_changed = False
    for limit in {None, budget}:
        standing = finished_plan(scenario, limit)
        if standing is not None and (better := successor(standing, plans)) is not None:
            solving.supersede(solve, (scenario.fingerprint, limit), standing, better)
            is_changed = True
    return is_changed


def superseded_by(plan: Plan) -> Plan | None:
    """The finished plan that this visitor was first shown, if `plan` has since taken its place."""
    budget = plan.request.budget
    first = _first_shown().get((plan.scenario.fingerprint, budget))
    if first is None or plan is not finished_plan(plan.scenario, budget):
        return None
    return None if alike(first.loss, plan.loss) and alike(first.cost, plan.cost) else first


def dated(name: str) -> str:
    """For a recommended plan that is set aside, since another may be recommended later."""
    return tr("{name} as of {time}", name=name, time=date_and_time(datetime.now()))


def live_cheapest_alike(slot: str, plan: Plan) -> Task:
    """The cheapest plan that delivers as much, in spare time."""
    limit = default_time_limit(plan.scenario)
    key = plan.scenario.fingerprint, plan.request.budget, plan.flows.delivered.round(6).tobytes()
    return solving.run(
        slot, key, cheapest_alike, plan, time_limit=limit, deadline=limit, spare=True
    )


def finished_plan(scenario: Scenario, budget: float | None = None) -> Plan | None:
    return solving.cached(solve, (scenario.fingerprint, budget))


def known_plan(scenario: Scenario, budget: float | None = None) -> Plan | None:
    """The finished plan if there is one, else the best that this visitor has seen."""
    return finished_plan(scenario, budget) or _seen().get((scenario.fingerprint, budget, None))


def live_front(recommended: Plan) -> Task:
    """The task's `latest` is the plans found so far, for `curve_through`."""
    limit = front_time_limit(recommended.scenario)
    task = solving.run(
        "front",
        _front_key(recommended),
        front_from,
        recommended,
        points=FRONT_POINTS,
        time_limit=limit,
        deadline=limit,
        updates="on_front",
    )
    unfinished.note(task.latest or [], is_done=task.state == "done")
    return task


def live_sketch(rough: Plan) -> Task:
    """A first curve around a plan whose search goes on. It is drawn anew when that gains much."""
    steps = [round(math.log1p(value) / _SKETCH_STEP) for value in (rough.loss, rough.cost)]
    key = rough.scenario.fingerprint, "sketch", *steps
    task = solving.run(
        "sketch",
        key,
        front_from,
        rough,
        points=FRONT_POINTS,
        time_limit=0,
        deadline=_SKETCH_SECONDS,
    )
    last = st.session_state.get("planning.sketch")
    if task.latest is None and last and last[0].scenario == rough.scenario:
        return replace(task, latest=last)
    st.session_state["planning.sketch"] = task.latest
    return task


def known_front(scenario: Scenario) -> list[Plan] | None:
    """The finished front around the recommended plan, and that plan."""
    if (recommended := finished_plan(scenario)) is None:
        return None
    front = solving.cached(front_from, _front_key(recommended))
    return None if front is None else curve_through(recommended, front)


def _front_key(recommended: Plan) -> Hashable:
    """One front for each search: a successor keeps the seconds of the plan that it replaces."""
    return recommended.scenario.fingerprint, recommended.seconds


def front_on_demand(plan: Plan) -> Callable[[], list[Plan] | None]:
    """For the briefing, which is built on a click and off the page: the known curve, else as much
    of it as a short wait allows."""
    known = known_front(plan.scenario)
    queue, compiler, owner = solving.job_queue("quick"), solving.compiler(), session.owner()

    def work_out() -> list[Plan] | None:
        if known is not None or (plan.delivery == "tours" and compiler.busy):
            return known
        job = submit_front(queue, plan, owner=owner)
        job.wait(2 * FRONT_SECONDS)  # it may first have to wait its turn
        job.cancel()
        put_forward(plan.scenario, job.latest or [], plan.request.budget)
        return job.latest

    return work_out


def remember(plan: Plan) -> None:
    _keep(_seen(), (plan.scenario.fingerprint, plan.request.budget, plan.request.max_loss), plan)


def _keep(plans: dict[Hashable, Plan], key: Hashable, plan: Plan) -> None:
    plans.pop(key, None)
    plans[key] = plan
    while len(plans) > _REMEMBERED:
        del plans[next(iter(plans))]


def nearest_plan(scenario: Scenario, budget: float | None = None) -> Plan | None:
    """Of the plans seen for the same areas, the one whose inputs differ least."""
    candidates = [*_seen().values(), *(known_front(scenario) or [])]
    areas = set(scenario.network.areas)
    similar = [plan for plan in candidates if not areas.isdisjoint(plan.scenario.network.areas)]
    return min(similar, key=lambda plan: _distance(plan, scenario, budget), default=None)


def _distance(plan: Plan, scenario: Scenario, budget: float | None) -> tuple[bool, float, float]:
    """A plan of the other kind of delivery comes after all those of the same."""
    known, wanted = plan.scenario.network, scenario.network
    distance = sum(
        not np.array_equal(value, getattr(known, name))
        for name, value in vars(wanted).items()
        if isinstance(value, np.ndarray) and name in wanted.__dataclass_fields__
    )
    distance += sum(
        not np.array_equal(known.legs.km(*kinds), wanted.legs.km(*kinds)) for kinds in ROUTE_LEGS
    )
    distance += not plan.scenario.distances.equals(scenario.distances)
    distance += known.legs.bypass != wanted.legs.bypass
    distance += known.waiting_power != wanted.waiting_power
    spread = _apart(known.radius_km, wanted.radius_km) + abs(known.fairness - wanted.fairness)
    if budget is not None:
        spread += _apart(plan.cost, budget)
    elif plan.request.budget is not None or plan.request.max_loss is not None:
        spread += 1
    return known.is_tours != wanted.is_tours, distance + spread, plan.loss


def _apart(first: float, second: float) -> float:
    return 0.0 if first == second else 1 - min(first, second) / max(first, second)


def _seen() -> dict[Hashable, Plan]:
    return st.session_state.setdefault("planning.seen", {})


def _first_shown() -> dict[Hashable, Plan]:
    return st.session_state.setdefault("planning.first_shown", {})
