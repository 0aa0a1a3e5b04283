"""In which order, and on which threads, a stage tries its tactics."""

from __future__ import annotations

import threading
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.search.stage import PROOF_GAP, Stage
from planner.solver.direct.search.steps import (
    branch,
    choose_centers,
    construct,
    improve,
    prove,
    relax_root,
    round_down,
    trim_centers,
)

_POLL_SECONDS = 0.01
_SECONDS_PER_AREA = 0.008
_LANES_SURELY_PROVEN, _LANES_PROVEN_AT_ONCE = 30, 100
_GAP_WORTH_BRANCHING = 0.02


def run_stage(stage: Stage) -> None:
    """Search until the gap closes, nothing improves, or time is up."""
    if not len(stage.problem.areas) or stage.is_over():
        return
    with stage.outer_clock.interrupting(stage.clock.stop):
        trim_centers(stage)
        root = relax_root(stage)
        if root is None or stage.is_over():
            return
        if stage.settings.threads == 1:
            _work_alone(stage, root)
        else:
            _Team(stage, root).work()


def _first_plan(stage: Stage, root: Relaxation, threads: int) -> None:
    round_down(stage, root)
    leaf = choose_centers(stage, root)
    # A large plan left half built is worse than the one in hand.
    needed = _SECONDS_PER_AREA * len(stage.problem.areas) if stage.is_large else 0
    if leaf is not None and not stage.is_over() and stage.clock.left > needed:
        construct(stage, leaf, threads)


def _work_alone(stage: Stage, root: Relaxation) -> None:
    """Every step ends on a count and not on time, so the run repeats exactly."""
    patience = stage.settings.patience
    _first_plan(stage, root, 1)
    branch(stage, root, most_nodes=5 * patience)
    if stage.is_small:
        prove(stage, root, nodes=50 * patience)
    improve(stage, root)


class _Team:
    """One thread looks for plans while another works on the bound, and then joins it."""

    def __init__(self, stage: Stage, root: Relaxation) -> None:
        self.stage, self.root = stage, root
        self.has_plan, self.branched, self.proved = (threading.Event() for _ in range(3))

    def work(self) -> None:
        stage = self.stage
        with ThreadPoolExecutor(stage.settings.threads) as pool:
            tasks = [pool.submit(self._find_plans), pool.submit(self._raise_bound)]
            tasks += [
                pool.submit(self._help, helper) for helper in range(2, stage.settings.threads)
            ]
            try:
                while (state := wait(tasks, _POLL_SECONDS, FIRST_EXCEPTION)).not_done:
                    if stage.is_over() or any(task.exception() for task in state.done):
                        stage.clock.stop()
            finally:
                stage.clock.stop()
        for task in tasks:
            task.result()

    def _find_plans(self) -> None:
        stage = self.stage
        bound_is_busy = stage.is_small or (stage.problem.undecided.any() and not stage.is_large)
        try:
            _first_plan(stage, self.root, 1 if bound_is_busy else stage.settings.threads)
        finally:
            self.has_plan.set()
        improve(stage, self.root)
        while stage.clock.left and stage.gap > _GAP_WORTH_BRANCHING:
            if self.branched.wait(_POLL_SECONDS):
                break
        improve(stage, self.root)  # branching may have found better centers meanwhile
        if stage.settings.gap >= PROOF_GAP:
            surely_provable = stage.problem.lane_count <= _LANES_SURELY_PROVEN
            self.proved.wait(max(5.0 if surely_provable else 0.5, stage.clock.elapsed / 3))
            if not self.proved.is_set():
                stage.clock.stop()

    def _raise_bound(self) -> None:
        stage = self.stage
        try:
            if stage.problem.lane_count > _LANES_PROVEN_AT_ONCE:
                branch(stage, self.root)
                self.branched.set()
                self.has_plan.wait()
            self.branched.set()
            prove(stage, self.root)
        finally:
            self.proved.set()
        self._help(1)

    def _help(self, helper: int) -> None:
        self.has_plan.wait()
        improve(self.stage, self.root, helper)
