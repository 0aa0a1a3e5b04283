"""The other plans that the Plan page offers: tours, a fair one, a bypass and a cheaper one."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from planner.analysis.prices import is_rough, price
from planner.dashboard.state import current, planning, progress, solving
from planner.dashboard.state.current import CHEAPER_PLAN, Current, Question
from planner.dashboard.state.per_plan import per_plan
from planner.dashboard.state.solving import Task
from planner.dashboard.views.plan import prospects
from planner.dashboard.views.plan.notices import shares_of
from planner.plan import Plan
from planner.text.formatting import listed
from planner.text.language import sentences, tr, trn
from planner.text.markdown import plain

OFFERED_FAIRNESS = 0.8
_WARNING, _TIP = ":orange[:material/warning:]", ":blue[:material/lightbulb:]"
_short_of_vehicles = per_plan(prospects.short_of_vehicles)
_long_detour = per_plan(prospects.long_detour)


class Offers:
    """Each is solved in spare time: after the plan itself, and one at a time, as they are shown."""

    def __init__(self, now: Current, plan: Plan) -> None:
        self._now, self._plan = now, plan
        self._is_idle = now.done and now.plan is plan
        self._tours_may_help = False

    def show_tours(self) -> None:
        """Say that vehicles are what is lacking, and what tours would make of the same fleet."""
        plan, short = self._plan, _short_of_vehicles(self._plan)
        task = self._solve_variant("tours offer", bool(short), delivery="tours")
        if not short:
            return
        words = trn(
            "**{count} area goes short for want of vehicles:** {areas}. "
            "In this plan a vehicle drives once, to one area.",
            "**{count} areas go short for want of vehicles:** {areas}. "
            "In this plan a vehicle drives once, to one area.",
            len(short),
            areas=plain(listed(short, most=6)),
        )
        with st.container(border=True, key="tours_offer", gap="xsmall"):
            st.markdown(f"{_WARNING} {words}")
            self._tours_may_help = not (task.finished if task else self._now.settled)
            if task is None:
                return
            if (tours := task.latest) and prospects.delivers_more(tours, plan):
                self._tours_may_help = True
                _offer(
                    plain(_tours_offer(task, plan)),
                    tr("Use tours"),
                    partial(current.change, tours.scenario),
                    primary=True,
                )
            elif task.state == "done":
                st.markdown(
                    tr("No plan was found in which tours of several stops deliver much more.")
                )
            progress.watch(task, tr("Working out what tours would deliver"))

    def show_fair_plan(self) -> None:
        """Name the reachable areas that get nothing, and offer a fair plan that supplies more."""
        plan = self._plan
        left_out = () if self._tours_may_help else shares_of(plan).left_with_nothing
        wanted = bool(left_out) and plan.scenario.network.fairness < OFFERED_FAIRNESS
        task = self._solve_variant("fair offer", wanted, fairness=OFFERED_FAIRNESS)
        if not left_out:
            return
        nothing = trn(
            "**{areas} gets nothing**, although within reach.",
            "**{areas} get nothing**, although within reach.",
            len(left_out),
            areas=plain(listed(left_out, most=6)),
        )
        words = f"{_WARNING} {nothing}"
        with st.container(border=True, key="fair_offer", gap="xsmall"):
            if task and (fair := task.latest) and prospects.supplies_more_areas(fair, plan):
                _offer(
                    sentences(words, plain(_fair_offer(task, plan))),
                    tr("Use the fair plan"),
                    partial(current.change, fair.scenario),
                    primary=True,
                )
            elif task and task.state == "done":
                in_vain = tr("A search for a fair plan found none that supplies more areas.")
                st.markdown(sentences(words, in_vain))
            else:
                st.markdown(words)
            if task is not None:
                progress.watch(task, tr("Working out a fair plan"))

    def show_bypass(self) -> None:
        """Nothing shows unless going straight has proved to be better."""
        plan, detour = self._plan, _long_detour(self._plan)
        task = self._solve_variant("bypass offer", detour is not None, bypass_centers="yes")
        if task is None:
            return
        if task.state == "done" and prospects.is_better(task.latest, plan):
            # Translators: {reach} and {price} are predicates, such as "serves all 3 areas"
            gain = tr(
                "If goods may go straight from a reserve to an area, the plan {reach}. It {price}.",
                reach=prospects.reach(task.latest),
                price=price(task.latest, plan),
            )
            offer = plain(sentences(detour, gain, _roughness(task, plan)))
            with st.container(border=True, key="bypass_offer"):
                _offer(
                    f"{_TIP} **{tr('A center forces a detour.')}** {offer}",
                    tr("Allow bypassing"),
                    partial(current.change, task.latest.scenario),
                )
        progress.await_quietly(task)

    def show_cheaper_plan(self) -> None:
        """Not for a plan that was already chosen: adopted, or brought from another page."""
        plan, slot = self._plan, "cheaper offer"
        wanted = self._now.question.answer is None and prospects.serves_everyone(plan)
        task = self._solve(slot, wanted, lambda: planning.live_cheapest_alike(slot, plan))
        if task is None:
            return
        if task.state == "done" and prospects.is_cheaper(task.latest, plan):
            if planning.put_forward(plan.scenario, [task.latest], self._now.question.budget):
                st.rerun()
            with st.container(border=True, key="cheaper_offer"):
                _offer(
                    f"{_TIP} {plain(prospects.saving(task.latest, plan))}",
                    tr("Use the cheaper plan"),
                    partial(current.ask, Question.answered_by(task.latest, CHEAPER_PLAN)),
                )
        progress.await_quietly(task)

    def _solve_variant(self, slot: str, wanted: bool, **settings: str | float) -> Task | None:
        def start() -> Task:
            scenario = self._plan.scenario.replace(**settings)
            return planning.live_plan(slot, scenario, self._now.question.budget, spare=True)

        return self._solve(slot, wanted, start)

    def _solve(self, slot: str, wanted: bool, start: Callable[[], Task]) -> Task | None:
        if not (wanted and self._is_idle):
            solving.forget(slot)
            return None
        task = start()
        self._is_idle = task.finished
        return task


def _tours_offer(task: Task, plan: Plan) -> str:
    reach = prospects.reach(task.latest)
    return sentences(
        tr("With tours it can make several stops and reload."),
        # Translators: {reach} is a predicate, such as "serves all 3 areas"
        tr("That plan {reach}.", reach=reach)
        if task.state == "done"
        else tr("So far that plan {reach}.", reach=reach),
        # Translators: {price} is a predicate, such as "adds 20 to the cost"
        tr("It {price}, with the way home paid too.", price=price(task.latest, plan)),
        _roughness(task, plan),
    )


def _fair_offer(task: Task, plan: Plan) -> str:
    gives, costs = prospects.fairness_reached(task.latest), price(task.latest, plan)
    return sentences(
        # Translators: {gives} and {price} are predicates, such as "adds 20 to the cost"
        tr("The fair plan {gives}. It {price}.", gives=gives, price=costs)
        if task.state == "done"
        else tr("So far the fair plan {gives}. It {price}.", gives=gives, price=costs),
        _roughness(task, plan),
    )


def _roughness(task: Task, plan: Plan) -> str:
    if task.state == "done" and not is_rough(task.latest, plan):
        return ""
    return tr("That price is rough: more searching could change it.")


def _offer(markdown: str, label: str, take: Callable[[], None], *, primary: bool = False) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(markdown, width="stretch")
        st.button(label, type="primary" if primary else "secondary", on_click=take)
