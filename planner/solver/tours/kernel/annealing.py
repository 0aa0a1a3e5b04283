"""Simulated annealing on ruin and recreate, with trials of other centers and feeds.

The temperature is `heat` times a running quantile of the worsening steps, so it needs no knowledge
of the scenario's units. A step that misses more of the fairness floors is never accepted, unless
fairness is the goal.
"""

from __future__ import annotations

import numba
import numpy as np

from planner.solver.tours.kernel import structure
from planner.solver.tours.kernel.arrays import (
    BEST,
    CRUMB,
    CURRENT,
    FOCUS,
    NONE,
    QUEUE,
    ROUNDING,
    TRIAL,
    Data,
    Record,
    State,
    empty_arguments,
)
from planner.solver.tours.kernel.editing import commit, copy_vehicle, enqueue, undo
from planner.solver.tours.kernel.formulas import below, uniform
from planner.solver.tours.kernel.jit import entry_point, inner
from planner.solver.tours.kernel.rebuild import rebuild
from planner.solver.tours.kernel.recreate import clear_queue, recreate
from planner.solver.tours.kernel.ruin import ruin


@entry_point
def run(data: Data, state: State, fills: bool, steps: int) -> None:
    """Rebuild the current solution, serve every area that it can if it `fills`, and take steps.

    With no steps, it also drops the feeds that nothing draws on.
    """
    search = state.search[0]
    rebuild(data, state, steps == 0)
    if fills:
        for area in range(len(state.areas)):
            enqueue(state, area)
        recreate(data, state, fills)
        rebuild(data, state, steps == 0)
    clear_queue(state)
    commit(state)
    last = search.step + steps
    while search.step < last:
        _note_if_best(state)
        if search.trial_share and search.until_trial <= 0:
            began = search.step
            _trial(data, state)
            search.until_trial = (search.step - began) * (1 / search.trial_share - 1)
        else:
            search.until_trial -= 1
            _step(data, state)
    if steps:
        _note_if_best(state)


def compile_entry_points() -> None:
    arguments = (*empty_arguments(), False, 0)
    run.compile(tuple(map(numba.typeof, arguments)))  # type: ignore[attr-defined]


@inner
def _overrun(search: Record) -> float:
    limited = search.unmet + search.waiting if search.limits_loss else search.cost
    return max(0.0, limited - search.limit)


@inner
def _energy(search: Record) -> float:
    energy = search.loss_price * (search.unmet + search.waiting) + search.cost_price * search.cost
    energy += search.overrun_price * _overrun(search)
    return energy + search.goal_is_fairness * search.floor_weight * search.shortfall


@inner
def _leaves_out(search: Record, unmet: float) -> bool:
    return search.keeps_deliveries and search.unmet - unmet > ROUNDING * search.worst_loss


@inner
def _accepts(search: Record, energy: float, shortfall: float, overrun: float) -> bool:
    """The Metropolis rule against these earlier values, after the rules that are hard."""
    if search.is_broken or (search.limit_is_hard and _overrun(search) > overrun):
        return False
    if not search.goal_is_fairness and abs(search.shortfall - shortfall) > search.shortfall_noise:
        return search.shortfall < shortfall
    return _energy(search) - energy <= -search.heat * search.scale * np.log(1 - uniform(search))


@inner
def _step(data: Data, state: State) -> None:
    search = state.search[0]
    search.step += 1
    shortfall, unmet, waiting, cost = search.shortfall, search.unmet, search.waiting, search.cost
    energy, overrun = _energy(search), _overrun(search)
    ruin(data, state)
    recreate(data, state, False)
    rise = _energy(search) - energy
    leaves_out = _leaves_out(search, unmet)
    is_fair = search.goal_is_fairness or search.shortfall <= shortfall + search.shortfall_noise
    if rise > CRUMB * energy and is_fair and not (leaves_out or search.focused):
        tuning = search.tuning
        search.scale = _tracked(search.scale, rise, tuning.scale_quantile, tuning.scale_step)
    if not leaves_out and _accepts(search, energy, shortfall, overrun):
        commit(state)
    else:
        undo(data, state)
        search.shortfall, search.unmet, search.waiting, search.cost = (
            shortfall,
            unmet,
            waiting,
            cost,
        )
    search.over_limit += _overrun(search) > 0


@inner
def _tracked(estimate: float, value: float, quantile: float, step: float) -> float:
    """Stochastic approximation of a quantile of positive values, on a logarithmic scale."""
    return estimate * (1 + step * (quantile - (value < estimate))) if estimate else value


@inner
def _note_if_best(state: State) -> None:
    """The best is the fairest within the limit, and then the best for the goal."""
    search = state.search[0]
    loss, overrun = search.unmet + search.waiting, _overrun(search)
    goal, other = (search.cost, loss) if search.limits_loss else (loss, search.cost)
    value = goal + search.tie_weight * other
    if overrun != search.best_overrun:
        is_better = overrun < search.best_overrun
    elif abs(search.shortfall - search.best_shortfall) > search.shortfall_noise:
        is_better = search.shortfall < search.best_shortfall
    else:
        is_better = value < search.best_value
    if is_better:
        search.best_overrun, search.best_value = overrun, value
        search.best_shortfall = search.shortfall
        for v in range(search.vehicles):
            if state.vehicles[v].differs_from_best:
                state.vehicles[v].differs_from_best = False
                copy_vehicle(state, v, CURRENT, BEST)


@inner
def _trial(data: Data, state: State) -> None:
    """Change the structure, let a burst of steps adapt the tours to it, then judge the whole."""
    search = state.search[0]
    energy, shortfall, overrun = _energy(search), search.shortfall, _overrun(search)
    unmet, weighted = search.unmet, _weighted(search)
    for v in range(search.vehicles):
        copy_vehicle(state, v, CURRENT, TRIAL)
    opened = closed = NONE
    if search.moves_centers and not (search.moves_feeds and below(search, 2)):
        opened, closed = structure.change_centers(data, state)
    else:
        structure.change_feeds(data, state)
    rebuild(data, state, False)
    search.focused = search.queued
    for entry in range(search.queued):
        state.lists[FOCUS, entry] = state.lists[QUEUE, entry]
    recreate(data, state, False)
    search.step += 1 + int(
        (search.focused + len(state.areas) / search.tuning.mean_removed)
        / search.tuning.mean_removed
    )

    # Bursts take most of the time, so most go only to the moves that start best.
    rise, tuning = _weighted(search) - weighted, search.tuning
    is_promising = rise < search.trial_scale or uniform(search) < tuning.burst_chance
    if rise > CRUMB * abs(weighted):
        search.trial_scale = _tracked(
            search.trial_scale, rise, tuning.burst_quantile, tuning.burst_quantile_step
        )
    if is_promising and not search.is_broken:
        commit(state)
        for _ in range(tuning.burst * search.focused):
            _step(data, state)
    search.focused = 0
    structure.release_centers(state, opened, closed)
    rebuild(data, state, True)
    if _leaves_out(search, unmet) or not _accepts(search, energy, shortfall, overrun):
        for v in range(search.vehicles):
            copy_vehicle(state, v, TRIAL, CURRENT)
        rebuild(data, state, False)
    clear_queue(state)
    commit(state)


@inner
def _weighted(search: Record) -> float:
    """The objective as the insertions see it, in which nothing is hard."""
    loss = search.unmet_weight * search.unmet + search.waiting_weight * search.waiting
    return loss + search.cost_weight * search.cost + search.floor_weight * search.shortfall
