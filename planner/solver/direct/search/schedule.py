"""The schedule of a stage: the order of its steps, and the threads that run them."""

from __future__ import annotations

import math
import threading
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.search import steps
from planner.solver.direct.search.stage import Stage
from planner.solver.parameters import SCHEDULE, SETTLING
from planner.solver.tolerances import PROOF_GAP


def run_stage(stage: Stage) -> None:
    """Search until the gap closes, nothing improves, or time is up."""
    if not len(stage.instance.areas) or stage.is_over():
        return
    with stage.outer_clock.interrupting(stage.clock.stop):
        steps.drop_incumbent_centers(stage)
        root = steps.solve_root(stage)
        if root is None or stage.is_over():
            return
        if stage.settings.threads == 1:
            _run_in_sequence(stage, root)
        else:
            _ParallelRun(stage, root).run()


def _first_solution(stage: Stage, root: Relaxation, threads: int) -> None:
    steps.round_down(stage, root)
    is_hurried = stage.is_large or stage.settings.settles
    # A smoothed flow pays every rent, so there only the bound says what could be saved.
    least = root.bound if stage.is_vast else root.value
    is_close = least >= (1 - SCHEDULE.gap_worth_building) * stage.value
    skips = is_hurried and is_close and stage.objective.limits_loss
    leaf = None if skips else steps.choose_centers(stage, root)
    needed = SCHEDULE.construction_seconds_per_area * len(stage.instance.areas) * stage.is_large
    if leaf is not None and not stage.is_over() and stage.clock.left > needed:
        steps.construct(stage, leaf, threads)
    stage.has_built = True


def _run_in_sequence(stage: Stage, root: Relaxation) -> None:
    """Every step ends on a count, so the run repeats exactly while its clock is held."""
    patience = stage.settings.patience
    _first_solution(stage, root, threads=1)
    if not stage.is_small:  # a construction often ends just beyond its limit, and is soon mended
        steps.improve(stage, root)
        root = root if stage.is_over() else steps.finish_root(stage, root)
    steps.branch(stage, root, most_nodes=SCHEDULE.branch_nodes_per_patience * patience)
    if stage.is_small:
        steps.prove(stage, root, nodes=SCHEDULE.proof_nodes_per_patience * patience)
    steps.improve(stage, root)


class _ParallelRun:
    """A primal thread looks for solutions. A dual thread raises the bound, and then joins it."""

    def __init__(self, stage: Stage, root: Relaxation) -> None:
        self.stage, self.root = stage, root
        self.constructed, self.branched, self.proved = (threading.Event() for _ in range(3))

    def run(self) -> None:
        stage, threads = self.stage, self.stage.settings.threads
        with ThreadPoolExecutor(threads) as executor:
            tasks = [executor.submit(self._primal), executor.submit(self._dual)]
            tasks += [executor.submit(self._join_search, thread) for thread in range(2, threads)]
            try:
                while (state := wait(tasks, SCHEDULE.poll_seconds, FIRST_EXCEPTION)).not_done:
                    if stage.is_over() or any(task.exception() for task in state.done):
                        stage.clock.stop()
            finally:
                stage.clock.stop()
        for task in tasks:
            task.result()

    def _primal(self) -> None:
        stage = self.stage
        dual_is_busy = stage.is_small or (stage.instance.undecided.any() and not stage.is_vast)
        try:
            _first_solution(stage, self.root, 1 if dual_is_busy else stage.settings.threads)
        finally:
            self.constructed.set()
        steps.improve(stage, self.root)
        worth_branching = (SETTLING if stage.settings.settles else SCHEDULE).gap_worth_branching
        while stage.clock.left and stage.gap > worth_branching:
            if self.branched.wait(SCHEDULE.poll_seconds):
                break
        steps.improve(stage, self.root)  # branching may have found better centers meanwhile
        if stage.settings.settles:
            stage.clock.stop()
        elif stage.settings.gap >= PROOF_GAP:
            is_sure = stage.instance.lane_count <= SCHEDULE.lanes_surely_proven
            least = SCHEDULE.sure_proof_wait_seconds if is_sure else SCHEDULE.proof_wait_seconds
            if not self.proved.wait(max(least, stage.clock.elapsed / SCHEDULE.proof_wait_divisor)):
                stage.clock.stop()

    def _dual(self) -> None:
        stage = self.stage
        try:
            if stage.instance.lane_count > SCHEDULE.lanes_proven_at_once:
                is_brief = stage.settings.settles and stage.objective.limits_loss
                nodes = SETTLING.branch_nodes if is_brief else math.inf
                steps.branch(stage, steps.finish_root(stage, self.root), nodes)
                self.branched.set()
                self.constructed.wait()
            self.branched.set()
            if not stage.settings.settles:
                steps.prove(stage, self.root)
        finally:
            self.proved.set()
        self._join_search(thread=1)

    def _join_search(self, thread: int) -> None:
        self.constructed.wait()
        steps.improve(self.stage, self.root, thread)
