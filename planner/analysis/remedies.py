"""What would help most: single changes and pairs, each confirmed by planning again."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar, get_args

from planner.analysis.changes import Change, Kind, candidate_changes, rule_changes
from planner.analysis.measures import need_met
from planner.analysis.trials import budget_of, loss_noise, trial_seconds
from planner.analysis.workers import Workers, open_workers
from planner.plan import Plan
from planner.scenario import Scenario
from planner.solver import least_loss_plan
from planner.solver.reporter import Reporter
from planner.text.formatting import alike, percent
from planner.text.language import tr

_VEHICLES, _RULES = ("vehicle", "center_vehicle"), ("tours", "bypass")
_GAP = 1e-4
_MOST_OF_A_GROUP = {"vehicle": 9, "center_vehicle": 6, "stock": 3}
_MOST_OF_OTHER_GROUPS = 3
_MOST_SINGLES = 30
_MOST_PAIRS = 12
_RERUNS = 3  # of the search for tours with no change, to see what luck alone gains
MOST_SOLVES = 1 + _RERUNS + _MOST_SINGLES + 2 * _MOST_PAIRS + len(_RULES)
# A pair counts when this much of its gain comes from neither change alone.
_SYNERGY = 0.05

Changes = tuple[Change, ...]
Item = TypeVar("Item")


@dataclass(frozen=True)
class Remedy:
    """`loss` is the least found with the changes, and `alone` that with each by itself."""

    changes: Changes
    loss: float
    gain: float
    need_met: float
    alone: tuple[float, ...]
    to_rent: str  # a center that gets a vehicle, and that the plan does not rent
    share_sent: float  # of any added stock

    @property
    def words(self) -> str:
        words, *others = (change.phrase for change in self.changes)
        for other in others:
            # Translators: two changes that are made together
            words = tr("{first}, and {second}", first=words, second=other)
        return words[0].upper() + words[1:]

    @property
    def caveat(self) -> str:
        """What to know before acting, such as that most added stock would stay at the reserve."""
        if self.to_rent:
            return tr("{center} would have to be rented.", center=self.to_rent)
        if any(change.kind == "tours" for change in self.changes):
            return tr("Tours also pay for the way home.")
        if self.share_sent <= 0 or alike(self.share_sent, 0):
            return tr("No more of that item is sent in all.")
        if self.share_sent < 0.5:
            return tr("Only {share} of the added stock is sent.", share=percent(self.share_sent))
        return ""

    def apply(self, plan: Plan) -> tuple[Scenario, float | None]:
        """The changed scenario and budget."""
        return _changed(plan, self.changes)


@dataclass(frozen=True)
class Remedies:
    """Best first. A change helps only if it gains more than `noise`, which a search alone may.

    `other_rules` are the ways of delivering that help with nothing added.
    """

    least_loss: float
    noise: float
    need_met: float
    singles: tuple[Remedy, ...]
    pairs: tuple[Remedy, ...]
    other_rules: tuple[Remedy, ...]
    no_help: tuple[Remedy, ...]
    share_done: float

    @property
    def distinct(self) -> list[Remedy]:
        """The singles, with each vehicle type, item or other kind at its best place only."""
        best: dict[tuple[str, str], Remedy] = {}
        for remedy in self.singles:
            best.setdefault((remedy.changes[0].kind, remedy.changes[0].column), remedy)
        return list(best.values())


def remedies(
    plan: Plan,
    *,
    workers: int | None = None,
    on_result: Callable[[Remedies], None] | None = None,
) -> Remedies:
    """Try more of what `plan` has used up; then, after each change, more of what runs out next."""
    base, noise = _baseline(plan)
    groups = candidate_changes(base)
    singles = _in_turns(
        [group[: _MOST_OF_A_GROUP.get(group[0].kind, _MOST_OF_OTHER_GROUPS)] for group in groups]
    )[:_MOST_SINGLES]
    tried: dict[Changes, Plan] = {}
    reporter = Reporter(on_result)

    def try_all(pool: Workers, batch: Iterable[Changes], before: float, after: float) -> None:
        new = [changes for changes in dict.fromkeys(batch) if changes not in tried]
        for done, (at, result) in enumerate(pool.run(partial(_resolve, base), new), start=1):
            tried[new[at]] = result
            share_done = before + (after - before) * done / len(new)
            reporter.offer(partial(_ranked, base, noise, tried, share_done))

    with open_workers(workers) as pool:
        try_all(pool, [(change,) for change in singles], 0.0, 0.5)
        pairs = list(dict.fromkeys(_in_turns(list(_pairings(base, groups, tried)))))[:_MOST_PAIRS]
        try_all(pool, [*((change,) for pair in pairs for change in pair), *pairs], 0.5, 0.9)
        # Last, as a first search for tours has to be compiled.
        try_all(pool, [(change,) for change in rule_changes(base)], 0.9, 1.0)
    return _ranked(base, noise, tried, 1.0)


def _baseline(plan: Plan) -> tuple[Plan, float]:
    """The least loss with no change, and the gain that a change has to exceed.

    For trips that is the gap to the proven bound. For tours the bound is seldom close, so searching
    on with no change shows what a trial can gain by itself.
    """
    base = first = _resolve(plan, ())
    noise = base.loss - base.loss_bound
    if plan.scenario.network.is_tours:
        reruns = (_resolve(first, (), seed) for seed in range(1, 1 + _RERUNS))
        base = min(first, *reruns, key=lambda rerun: rerun.loss)
        noise = max(loss_noise(base), first.loss - base.loss)
    return base, max(noise, _GAP * base.loss)


def _changed(plan: Plan, changes: Changes) -> tuple[Scenario, float | None]:
    scenario, budget = plan.scenario, budget_of(plan)
    for change in changes:
        scenario, budget = change.apply(scenario, budget)
    return scenario, budget


def _resolve(start: Plan, changes: Changes, seed: int = 0) -> Plan:
    scenario, budget = _changed(start, changes)
    limit = trial_seconds(scenario)
    return least_loss_plan(
        scenario, budget=budget, time_limit=limit, gap=_GAP, seed=seed, start=start
    )


def _pairings(
    base: Plan, groups: list[list[Change]], tried: dict[Changes, Plan]
) -> Iterator[list[Changes]]:
    """The best of each group, with changes of other kinds that its own plan calls for."""
    leaders = []
    for group in groups:
        known = [change for change in group if (change,) in tried]
        known.sort(key=lambda change: _rank(base, (change,), tried[change,].loss))
        best_of_each_type = {change.column: change for change in reversed(known)}
        leaders += [change for change in known if change in best_of_each_type.values()]
    for first in sorted(leaders, key=lambda change: tried[change,].loss):
        seconds = []
        for group in candidate_changes(tried[first,]):
            if group[0].kind != first.kind:
                # Stock and the vehicle to carry it belong at the same reserve.
                group.sort(key=lambda change: (change.place != first.place, change not in leaders))
                seconds.append(group[0])
        yield [tuple(sorted((first, second), key=_kind_order)) for second in seconds]


def _kind_order(change: Change) -> int:
    return get_args(Kind).index(change.kind)


def _rank(base: Plan, changes: Changes, loss: float) -> tuple[float, ...]:
    """By gain, to two figures; among equals, the smaller vehicle or radius asks for less."""
    network = base.scenario.network
    loads = dict(zip(network.vehicles, network.load_kg, strict=True))
    asked = sum(loads[c.column] if c.kind in _VEHICLES else c.size for c in changes)
    return -float(f"{base.loss - loss:.2g}"), asked, loss


def _ranked(base: Plan, noise: float, tried: dict[Changes, Plan], share_done: float) -> Remedies:
    singles, pairs, other_rules, no_help = (list[Remedy]() for _ in range(4))
    for changes in sorted(tried, key=lambda c: (_rank(base, c, tried[c].loss), repr(c))):
        plan = tried[changes]
        alone = tuple(tried[change,].loss for change in changes if (change,) in tried)
        remedy = Remedy(
            changes=changes,
            loss=plan.loss,
            gain=base.loss - plan.loss,
            need_met=need_met(plan),
            alone=alone,
            to_rent=_to_rent(base, changes),
            share_sent=_share_sent(base, plan, changes),
        )
        if len(changes) == 1:
            helpful = other_rules if changes[0].kind in _RULES else singles
            (helpful if remedy.gain > noise else no_help).append(remedy)
        elif len(alone) == 2:
            extra = remedy.gain - sum(max(0.0, base.loss - loss) for loss in alone)
            # With tours, the luck of the searches for each change alone comes on top.
            luck = 2 * noise if base.scenario.network.is_tours else noise
            if extra > max(_SYNERGY * remedy.gain, luck):
                pairs.append(remedy)
    return Remedies(
        least_loss=base.loss,
        noise=noise,
        need_met=need_met(base),
        singles=tuple(singles),
        pairs=tuple(pairs),
        other_rules=tuple(other_rules),
        no_help=tuple(no_help),
        share_done=share_done,
    )


def _to_rent(base: Plan, changes: Changes) -> str:
    centers = (change.place for change in changes if change.kind == "center_vehicle")
    return next((center for center in centers if center not in base.open_centers), "")


def _share_sent(base: Plan, plan: Plan, changes: Changes) -> float:
    for change in changes:
        if change.kind == "stock":
            item = base.scenario.network.items.index(change.column)
            return float((plan.flows.delivered - base.flows.delivered)[:, item].sum() / change.size)
    return 1.0


def _in_turns(groups: list[list[Item]]) -> list[Item]:
    """The first of each group, then the second of each, so that a cut falls evenly."""
    turns = max(map(len, groups), default=0)
    return [group[turn] for turn in range(turns) for group in groups if turn < len(group)]
