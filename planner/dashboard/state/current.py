"""The plan on the Plan page: the adopted or recommended one, or a what-if laid over it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import streamlit as st

from planner.dashboard.state import planning, session, solving
from planner.dashboard.state.solving import Task
from planner.plan import Plan
from planner.scenario import Scenario

PLAN_PAGE = "pages/plan.py"


@dataclass(frozen=True)
class Question:
    """What to plan. With `answer`, a plan brought from elsewhere, nothing needs solving."""

    scenario: Scenario
    budget: float | None = None
    label: str = ""
    answer: Plan | None = None

    @classmethod
    def answered_by(cls, plan: Plan, label: str) -> Question:
        # A plan held to a loss is carried into what-ifs as the budget that it needed.
        budget = plan.request.budget if plan.request.max_loss is None else plan.cost
        return cls(plan.scenario, budget, label, plan)

    def same_as(self, other: Question) -> bool:
        return (self.scenario, self.budget) == (other.scenario, other.budget)


@dataclass(frozen=True)
class Current:
    """`plan` is None until a first one is found. `task` is None when nothing needed solving."""

    question: Question
    plan: Plan | None
    task: Task | None
    is_what_if: bool

    @property
    def settled(self) -> bool:
        return self.task is None or self.task.finished

    @property
    def done(self) -> bool:
        """Settled without a cancel or a failure, so that further solves are welcome."""
        return self.task is None or self.task.state == "done"

    @property
    def label(self) -> str:
        return self.question.label or ("What-if" if self.is_what_if else "Recommended plan")


@dataclass
class _Overlay:
    tables: Scenario
    question: Question


def baseline() -> Question:
    """What a reset returns to. The page stops here if the tables have errors."""
    scenario, adopted = session.require_scenario(), session.adopted_plan()
    return Question(scenario) if adopted is None else Question.answered_by(adopted, "Adopted plan")


def what_if() -> Question | None:
    """The what-if, which lapses when the tables under it change."""
    overlay: _Overlay | None = st.session_state.get("current.overlay")
    if overlay is not None and overlay.tables != session.scenario():
        reset()
        return None
    return overlay.question if overlay else None


def question() -> Question:
    base = baseline()
    return what_if() or base


def current() -> Current:
    """How the Plan page's plan stands now, with its solve started if need be."""
    asked, is_what_if = question(), what_if() is not None
    if asked.answer is not None:
        solving.forget("plan")
        planning.remember(asked.answer)
        return Current(asked, asked.answer, None, is_what_if)
    task = planning.live_plan("plan", asked.scenario, asked.budget)
    plan = task.latest or planning.known_plan(asked.scenario, asked.budget)
    return Current(asked, plan, task, is_what_if)


def current_plan() -> Plan:
    """The Plan page's plan. Until its solve ends, this shows the progress and stops the page."""
    now = current()
    if now.task is not None and (now.plan is None or not now.settled):
        solving.watch(now.task, "Working out the plan first")
        st.stop()
    assert now.plan is not None
    return now.plan


def ask(asked: Question) -> None:
    """Make `asked` the what-if; asking for the baseline again ends it."""
    base = baseline()
    if asked.same_as(base) and asked.answer in (None, base.answer):
        st.session_state.pop("current.overlay", None)
    else:
        st.session_state["current.overlay"] = _Overlay(session.require_scenario(), asked)


def change(scenario: Scenario) -> None:
    """Vary the scenario, keeping any budget."""
    ask(Question(scenario, question().budget))


def set_budget(budget: float | None) -> None:
    ask(replace(question(), budget=budget, label="", answer=None))


def reset() -> None:
    st.session_state.pop("current.overlay", None)


def open_plan(plan: Plan, label: str) -> None:
    """Go to the Plan page and show `plan` there, unsolved. Not for use in a widget's callback."""
    ask(Question.answered_by(plan, label))
    st.switch_page(PLAN_PAGE)


def try_scenario(scenario: Scenario, label: str, *, budget: float | None = None) -> None:
    """Go to the Plan page and solve `scenario` as a what-if. Not for use in a callback.

    The budget in force stays unless another is given.
    """
    ask(Question(scenario, question().budget if budget is None else budget, label))
    st.switch_page(PLAN_PAGE)


def adopt(plan: Plan) -> None:
    """Make `plan` the baseline, stored with the scenario."""
    session.adopt(plan)
    if session.adopted_plan() == plan:
        reset()


def keep_in_tables() -> None:
    """Write the what-if's changes into the open tables. A budget has no table and stays on."""
    asked, tables = question(), session.tables()
    before = session.require_scenario().tables
    changed = {
        name: frame
        for name, frame in asked.scenario.tables.items()
        if not frame.equals(before[name])
    }
    session.set_tables(tables | changed)
    ask(Question(session.require_scenario(), asked.budget))
