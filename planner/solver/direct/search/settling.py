"""Settling: when a stage stops because more searching would gain nothing that a reader notices."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import get_args

from planner.plan.plan import relative_gap
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import SETTLING, SIZES, Settings
from planner.solver.solution_pool import Goal


def settling_settings(instance: Instance, objective: Objective, settings: Settings) -> Settings:
    """Those for a stage that may settle. A small instance is soon proven, so it runs to the end."""
    if instance.lane_count <= SIZES.small_lanes:
        return replace(settings, settles=False)
    is_impatient = instance.lane_count > SIZES.large_lanes and objective.goal != "shortfall"
    patience = SETTLING.patience if is_impatient else settings.patience
    return replace(settings, gap=max(settings.gap, SETTLING.gap), patience=patience)


class SettlingWatch:
    """Follows one stage's incumbent, to tell when it has been quiet for long enough."""

    def __init__(self, goal: Goal) -> None:
        self._goal = goal
        self._record, self._record_seconds = math.inf, 0.0  # the last noticeably better value

    def has_settled(self, *, value: float, bound: float, seconds: float, may_idle: bool) -> bool:
        """Only where it `may_idle` does a quiet spell count."""
        goal, gap = self._goal, relative_gap(value, bound) if math.isfinite(value) else math.inf
        if goal == "cost" and gap <= SETTLING.cost_gap:
            return True
        may_keep_all = goal == "shortfall" and bound <= 0
        if not may_idle or may_keep_all or (goal == "loss" and gap > SETTLING.most_loss_gap):
            return False
        at = get_args(Goal).index(goal)
        if value < (1 - SETTLING.noticeable[at]) * self._record:
            self._record, self._record_seconds = value, seconds
        quiet = SETTLING.quiet_if_close if gap <= SETTLING.close_gaps[at] else SETTLING.quiet
        return seconds - self._record_seconds >= quiet
