"""Live solves of plans and fronts, each started from the nearest plan this visitor has seen.

Given inputs have one recommended plan on a server: the first whose search finished. Only
`search_further` replaces it, and then for every visitor.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from datetime import datetime

import numpy as np
import streamlit as st

from planner.analysis.curve import curve_through
from planner.dashboard.state import session, solving, unfinished
from planner.dashboard.state.solving import Task
from planner.exporting.briefing.front import FRONT_SECONDS, submit_front
from planner.plan import Plan
from planner.scenario import Scenario
from planner.scenario.legs import ROUTE_LEGS
from planner.solver import cheapest_alike, default_time_limit, front_time_limit, solve
from planner.solver.pareto import front_from
from planner.text.formatting import date_and_time

FRONT_POINTS = 12
_REMEMBERED = 8
_PATIENCE_SECONDS = 0.5


def live_plan(
    slot: str, scenario: Scenario, budget: float | None = None, *, spare: bool = False
) -> Task:
    """The recommended plan within `budget`. The task's `latest` is the best plan so far."""
    limit, key = default_time_limit(scenario), (scenario.fingerprint, budget)
    further_key, further_from = st.session_state.get("planning.further", (None, None))
    task = solving.run(
        slot,
        key,
        solve,
        scenario,
        budget=budget,
        time_limit=limit,
        start=further_from if further_key == key else nearest_plan(scenario, budget),
        deadline=limit,
        updates="on_plan",
        patience=0 if spare else _PATIENCE_SECONDS,
        spare=spare,
    )
    if task.latest is not None:
        remember(task.latest)
        if further_key == key:
            del st.session_state["planning.further"]
        unfinished.note([task.latest], is_done=task.state == "done")
    if task.state == "done" and not spare:
        _announce_change(key, task.latest)
    return task


def search_further(slot: str, start: Plan, budget: float | None = None) -> None:
    """Carry on the slot's `live_plan` from `start`."""
    st.session_state["planning.further"] = (start.scenario.fingerprint, budget), start
    st.session_state.pop("planning.standing", None)
    solving.run_again(slot)


def _announce_change(key: Hashable, plan: Plan) -> None:
    known_key, known = st.session_state.get("planning.standing", (None, None))
    if known_key == key and (known.loss, known.cost) != (plan.loss, plan.cost):
        st.toast("Someone has searched further, and this plan is the result.", duration="long")
    st.session_state["planning.standing"] = key, plan


def dated(name: str) -> str:
    """For a recommended plan that is set aside, since another may be recommended later."""
    return f"{name} as of {date_and_time(datetime.now())}"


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


def known_front(scenario: Scenario) -> list[Plan] | None:
    """The finished front around the recommended plan, and that plan."""
    if (recommended := finished_plan(scenario)) is None:
        return None
    front = solving.cached(front_from, _front_key(recommended))
    return None if front is None else curve_through(recommended, front)


def _front_key(recommended: Plan) -> Hashable:
    return recommended.scenario.fingerprint, recommended.loss, recommended.cost


def front_on_demand(plan: Plan) -> Callable[[], list[Plan] | None]:
    """For the briefing, which is built on a click and off the page: the known curve, else as much
    of it as a short wait allows."""
    known = known_front(plan.scenario)
    queue, compiler, owner = solving.job_queue(), solving.compiler(), session.session_id()

    def work_out() -> list[Plan] | None:
        if known is not None or (plan.delivery == "tours" and compiler.busy):
            return known
        job = submit_front(queue, plan, owner=owner)
        job.wait(2 * FRONT_SECONDS)  # it may first have to wait its turn
        job.cancel()
        return job.latest

    return work_out


def remember(plan: Plan) -> None:
    seen = _seen()
    key = plan.scenario.fingerprint, plan.request.budget, plan.request.max_loss
    seen.pop(key, None)
    seen[key] = plan
    while len(seen) > _REMEMBERED:
        del seen[next(iter(seen))]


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
