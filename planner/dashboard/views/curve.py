"""The plans of the Trade-offs page, laid around the recommended one, and what each is called."""

from __future__ import annotations

from dataclasses import dataclass

from planner.analysis.curve import curve_through, position_of, with_point
from planner.dashboard.state import planning, progress
from planner.dashboard.state.current import Question
from planner.dashboard.state.solving import Task
from planner.dashboard.views.plan import prospects
from planner.plan import Plan
from planner.text.formatting import alike
from planner.text.language import tr


@dataclass(frozen=True)
class Curve:
    """`plans` go by falling cost. `star` is the position of the recommended one."""

    plans: list[Plan]
    star: int
    names: dict[int, str]  # by position; the star has one

    @property
    def recommended(self) -> Plan:
        return self.plans[self.star]


def plans_found(recommended: Plan, front: Task) -> list[Plan]:
    """The front so far; when it is done, with the cheaper plan that the Plan page offers."""
    plans = curve_through(recommended, front.latest or [])
    if front.state != "done" or not prospects.serves_everyone(recommended):
        return plans
    task = planning.live_cheapest_alike("cheapest on the front", recommended)
    progress.await_quietly(task)
    cheap = task.latest
    if cheap is None or any(p.cost <= cheap.cost and p.loss <= cheap.loss for p in plans):
        return plans
    return curve_through(recommended, with_point(plans, cheap))


def named_curve(
    recommended: Plan, plans: list[Plan], star_name: str, others: dict[str, Plan | None]
) -> Curve:
    """`others` are plans in use elsewhere, by name. Those for the same inputs get a point too."""
    named = [(recommended, star_name)]
    for name, plan in others.items():
        if plan is None or plan.scenario != recommended.scenario:
            continue
        twin = next((at for at, (known, _) in enumerate(named) if _same(known, plan)), None)
        if twin is None:
            plans = with_point(plans, plan, keep=[known for known, _ in named])
            named.append((plan, name))
        else:
            named[twin] = named[twin][0], f"{named[twin][1]} · {name}"
    names = {position_of(plan, plans): name for plan, name in named}
    return Curve(plans, position_of(recommended, plans), names)


def star_name(asked: Question, *, is_changed: bool, is_done: bool) -> str:
    """The curve keeps the Plan page's changes to the tables, but not its budget."""
    name = tr("Recommended plan") if is_done else tr("Best plan so far")
    # A point of the curve that is adopted or opened lends its cost as a budget to what-ifs only.
    if (asked.answer.request if asked.answer else asked).budget is None:
        return tr("{plan} with these changes", plan=name) if is_changed else name
    if is_changed:
        return tr("{plan} with these changes and no budget", plan=name)
    return tr("{plan} without the budget", plan=name)


def _same(first: Plan, second: Plan) -> bool:
    return alike(first.loss, second.loss) and alike(first.cost, second.cost)
