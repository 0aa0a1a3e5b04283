"""The plan on the Plan page: the adopted or recommended one, or a what-if laid over it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from planner.analysis.assuming import Assumed, Outcome, alike, assume, assumptions_of, substance
from planner.dashboard.state import planning, progress, session, solving
from planner.dashboard.state.solving import Task
from planner.library import SetAside, TablesChangedError
from planner.plan import Plan
from planner.scenario import Scenario, variants
from planner.scenario.assumptions import Assumption, Budget
from planner.text.formatting import money
from planner.text.language import marked, tr

PLAN_PAGE, SCENARIO_PAGE = "pages/plan.py", "pages/scenario.py"
ADOPTED_PLAN, CHEAPER_PLAN = marked("Adopted plan"), marked("Cheaper plan")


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

    @property
    def title(self) -> str:
        """Our own labels are stored in English. Any other reads as it was given."""
        return tr(self.label) if self.label in (ADOPTED_PLAN, CHEAPER_PLAN) else self.label

    def same_as(self, other: Question) -> bool:
        return self.budget == other.budget and alike(self.scenario, other.scenario)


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
        if self.question.label or self.is_what_if:
            return self.question.title or tr("What-if")
        return tr("Recommended plan") if self.done else tr("Best plan so far")


@dataclass(frozen=True)
class Overlay:
    """This visitor's what-if, as it stands on the open tables.

    `lapsed` are its changes that no longer hold there, and `suspends` the standing assumptions that
    it does without. It `is_replanned` if edits have overtaken the plan that was chosen for it. A
    plan pinned under other tables `is_foreign`: it can be looked at and varied, but not adopted.
    """

    question: Question
    lapsed: tuple[Outcome, ...] = ()
    suspends: tuple[Assumption, ...] = ()
    is_replanned: bool = False
    is_foreign: bool = False


def baseline() -> Question:
    """What a reset returns to. The page stops here if the tables have errors."""
    session.require_scenario()
    assumed, adopted = session.assumed(), session.adopted_plan()
    assert assumed is not None
    if adopted is None:
        return Question(assumed.scenario, assumed.budget)
    return Question.answered_by(adopted, ADOPTED_PLAN)


def overlay() -> Overlay | None:
    """None also while the tables have errors; the what-if is then kept for when they are mended."""
    kept, assumed = _kept_what_if(), session.assumed()
    if kept is None or assumed is None:
        return None
    key, lay = _overlay_key(kept, assumed), partial(_laid_over, kept, assumed)
    laid = session.kept("overlay", key, lay, has_words=False)
    # Only what has lapsed is in words, so another language leaves any other what-if as it is.
    return session.kept("lapsed overlay", key, lay) if laid.lapsed else laid


def what_if() -> Question | None:
    laid = overlay()
    return None if laid is None or _is_baseline(laid.question) else laid.question


def question() -> Question:
    base = baseline()
    return what_if() or base


def describe(asked: Question, base: Question) -> list[str]:
    """How the question differs from the baseline."""
    found = variants.changes(asked.scenario, base.scenario)
    if asked.budget == base.budget:
        return found
    if asked.budget is None:
        return [*found, tr("Budget unlimited")]
    return [*found, tr("Budget {amount}", amount=money(asked.budget, asked.scenario.currency))]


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
        progress.watch(now.task, tr("Working out the plan first"))
        st.stop()
    assert now.plan is not None
    return now.plan


def ask(asked: Question) -> None:
    """Make `asked` the what-if; asking for the baseline again ends it."""
    if _is_baseline(asked):
        reset()
    else:
        _keep(asked, made_for())


def made_for() -> str:
    """The `substance` of the tables from which the Plan page's question was asked."""
    kept, laid = _kept_what_if(), overlay()
    return kept.made_for if kept and laid and laid.is_foreign else substance(_tables())


def change(scenario: Scenario) -> None:
    """Vary the scenario, keeping any budget."""
    ask(Question(scenario, question().budget))


def set_budget(budget: float | None) -> None:
    ask(replace(question(), budget=budget, label="", answer=None))


def reset() -> None:
    session.desk().put("what-if", session.draft().scenario, None)


def open_plan(plan: Plan, label: str) -> None:
    """Go to the Plan page and show `plan` there, unsolved. Not for use in a widget's callback."""
    asked = Question.answered_by(plan, label)
    pin = next((pin for pin in session.desk().pins().values() if pin.plan is plan), None)
    if pin is None or _is_baseline(asked):
        ask(asked)
    else:
        _keep(asked, pin.made_for)
    st.switch_page(PLAN_PAGE)


def try_scenario(scenario: Scenario, label: str, *, budget: float | None = None) -> None:
    """Go to the Plan page and solve `scenario` as a what-if. Not for use in a callback.

    The budget in force stays unless another is given.
    """
    ask(Question(scenario, question().budget if budget is None else budget, label))
    st.switch_page(PLAN_PAGE)


def adopt(plan: Plan) -> None:
    """Make `plan` the baseline, unless it answers another question than the one now in hand."""
    laid = overlay()
    if laid and laid.is_foreign:
        session.notify_not_adopted(
            tr("This plan was made for other tables."), tr("Reset to plan for these.")
        )
    elif session.scenario() is None or not alike(plan.scenario, question().scenario):
        session.notify_not_adopted(str(TablesChangedError()), tr("Check the new plan."))
    elif session.adopt(plan):
        reset()


def keep_in_tables() -> None:
    """Write all that the plan assumes into the open tables. A budget has no table and stays on."""
    asked = question()
    session.set_tables(session.tables_saying(asked.scenario))
    reset()
    ask(Question(_tables(), asked.budget))


def _tables() -> Scenario:
    tables = session.tables_as_scenario()
    assert tables is not None
    return tables


def _is_baseline(asked: Question) -> bool:
    base = baseline()
    return asked.same_as(base) and asked.answer in (None, base.answer)


def _kept_what_if() -> SetAside | None:
    return session.desk().get("what-if", session.draft().scenario)


def _keep(asked: Question, asked_of: str) -> None:
    kept = SetAside(asked.label, asked.scenario, asked.budget, asked.answer, asked_of)
    draft, assumed = session.draft(), session.assumed()
    if assumed is not None and asked_of == substance(_tables()):
        own, standing = _assumptions(asked), _assumptions(assumed)
        kept = replace(
            kept,
            tables=draft.snapshot,
            adds=tuple(assumption for assumption in own if assumption not in standing),
            suspends=tuple(assumption for assumption in standing if assumption not in own),
        )
        laid = Overlay(asked, suspends=kept.suspends)
        session.kept("overlay", _overlay_key(kept, assumed), lambda: laid, has_words=False)
    session.desk().put("what-if", draft.scenario, kept)


def _overlay_key(kept: SetAside, assumed: Assumed) -> object:
    return kept, session.draft().snapshot, assumed.scenario, assumed.budget


def _assumptions(variant: Question | Assumed) -> list[Assumption]:
    found = assumptions_of(variant.scenario, _tables())
    return found if variant.budget is None else [*found, Budget(variant.budget)]


def _laid_over(kept: SetAside, assumed: Assumed) -> Overlay:
    asked, draft = Question(kept.scenario, kept.budget, kept.label, kept.plan), session.draft()
    if kept.tables is None:
        return Overlay(asked, is_foreign=kept.made_for != substance(_tables()))
    adds, suspends = (draft.follow(part, kept.tables) for part in (kept.adds, kept.suspends))
    standing = [assumption for assumption in _assumptions(assumed) if assumption not in suspends]
    now = assume(_tables(), [*standing, *adds])
    lapsed = tuple(outcome for outcome in now.outcomes[len(standing) :] if not outcome.holds)
    anew = Question(now.scenario, now.budget)
    if anew.same_as(asked):
        return Overlay(asked, lapsed, tuple(suspends))
    return Overlay(anew, lapsed, tuple(suspends), is_replanned=kept.plan is not None)
