"""One goal, minimised by an anytime search: plans and a proven bound close in on each other."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from planner.solver import neighbourhoods
from planner.solver.aim import Aim
from planner.solver.archive import Archive, Solution
from planner.solver.branching import CenterTree, round_centers
from planner.solver.clock import Clock
from planner.solver.engines import Effort
from planner.solver.exact import solve_exactly
from planner.solver.finishing import finish, make_sound
from planner.solver.kernel import lanes_that_could_improve
from planner.solver.lanes import Shipments
from planner.solver.master import Master, Relaxation
from planner.solver.relaxation import relax
from planner.solver.walker import Walker

LOG = os.environ.get("LOG")
SMALL_LANES = 400
_PROVABLE_LANES = 3000
_BRANCHABLE_LANES = 30_000
_BLOCK_AREAS = int(os.environ.get("BLOCK", 50))


@dataclass(frozen=True)
class Settings:
    engine: str = "scip"
    seed: int = 0
    threads: int = 2
    gap: float = 1e-4
    patience: int = 12  # fruitless neighbourhoods before the search gives up


class Stage:
    """With one thread, every choice depends on counts and not on time, so runs repeat exactly."""

    def __init__(
        self,
        archive: Archive,
        aim: Aim,
        settings: Settings,
        warm: Relaxation | None = None,
        on_progress: Callable[[Stage], None] = lambda stage: None,
    ) -> None:
        self.archive, self.aim, self.settings, self.on_progress = (
            archive,
            aim,
            settings,
            on_progress,
        )
        problem = archive.problem
        rent_is_free = aim.goal != "cost" and not np.isfinite(aim.limit)
        if rent_is_free and problem.may_open.sum() <= problem.network.max_centers:
            problem = problem.with_centers(problem.may_open)
        self.problem, self.relaxation = problem, warm
        nothing = Shipments.none(problem.network)
        self.bound = {"shortfall": 0.0, "loss": problem.fixed_loss, "cost": problem.cost(nothing)}[
            aim.goal
        ]
        self._walker: Walker | None = None
        self._lock = threading.Lock()
        self._fruitless, self._milestone = 0, np.inf
        self._proving = False

    @property
    def best(self) -> Solution:
        return self.archive.best(self.aim)

    @property
    def value(self) -> float:
        """The best plan's value, or infinity while no plan keeps the limit and the floors."""
        best = self.best
        fair = self.aim.goal == "shortfall" or best.shortfall == 0
        return best.value(self.aim) if fair and best.within(self.aim) else np.inf

    @property
    def gap(self) -> float:
        value = self.value
        if not np.isfinite(value):
            return np.inf
        return max(0.0, value - self.bound) / value if value > 0 else 0.0

    def run(self, clock: Clock, enough: Callable[[Stage], bool] = lambda stage: False) -> None:
        """Search until the gap closes, nothing improves, time is up or `enough` says so."""
        self.clock, self._enough = Clock(clock.left), enough
        if not len(self.problem.areas) or self._is_over():
            return
        with clock.interrupting(self.clock.stop):
            root = self._relax()
            if root is None or self._is_over():
                return
            if self.settings.threads == 1:
                self._work_alone(root)
            else:
                self._work_together(root)
        if self._walker is not None:
            self._publish(self._walker.plan)

    def _is_over(self) -> bool:
        if self.gap <= self.settings.gap or self._enough(self):
            self.clock.stop()
        return not self.clock.left

    def _raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
        self.on_progress(self)

    def _publish(self, shipments: Shipments) -> Solution:
        """Finish the shipments and offer them to the archive."""
        problem = self.archive.problem
        grace = Clock(self.clock.deadline - self.clock.started - self.clock.elapsed + 0.5)
        solution = self.archive.add(finish(problem, self.aim, shipments, grace))
        if LOG:
            print(
                f"{self.aim.goal} {self.clock.elapsed:.2f} publish loss {solution.loss:.8g} cost {solution.cost:.7g} short {solution.shortfall:.3g} bound {self.bound:.8g} gap {self.gap:.2e}"
            )
        self.on_progress(self)
        self._is_over()
        return solution

    def _effort(self, nodes: int | None, seed: int = 0, tolerance: float = 0.1) -> Effort:
        size = min(self.value, max(self.bound, self.relaxation.value if self.relaxation else 0))
        settings = self.settings
        return Effort(settings.engine, settings.seed + seed, nodes, tolerance * settings.gap * size)

    def _relax(self) -> Relaxation | None:
        master = Master(self.problem, self.aim, self.relaxation or self.best.shipments)
        if self.relaxation is not None:
            known = self.best.shipments.merged()
            master.add_columns(known.with_count(np.ones(len(known))))
        large = self.problem.lane_count > _BRANCHABLE_LANES
        gap = 1e-3 if large else 0.1 * self.settings.gap
        relaxation = relax(
            master, self.clock.share(0.6), gap=gap, links=not large,
            on_round=lambda solved: self._raise_bound(solved.bound),
        )  # fmt: skip
        if LOG:
            print(
                f"{self.aim.goal} {self.clock.elapsed:.2f} root {relaxation and relaxation.value} bound {self.bound} price {relaxation and relaxation.limit_price}"
            )
        self.relaxation = relaxation or self.relaxation
        return relaxation

    def _work_alone(self, root: Relaxation) -> None:
        if self.problem.lane_count <= SMALL_LANES:
            self._prove(root, nodes=300)
        if not self._is_over():
            self._construct(round_centers(self.problem, self.aim, root, self.clock.share(0.3)), 1)
        self._improve(0)
        self._branch(root, most_nodes=5 * self.settings.patience)
        self._prove(root, nodes=100 * self.settings.patience)

    def _work_together(self, root: Relaxation) -> None:
        small = self.problem.lane_count <= SMALL_LANES
        branchable = self.problem.undecided.any() and self.problem.lane_count <= _BRANCHABLE_LANES
        constructed = threading.Event()

        def find_plans() -> None:
            try:
                leaf = round_centers(self.problem, self.aim, root, self.clock.share(0.3))
                self._construct(leaf, 1 if small or branchable else self.settings.threads)
            finally:
                constructed.set()
            self._improve(0)
            self._wait_for_proof()

        def prove_or_help(helper: int) -> None:
            if helper == 1:
                self._proving = True
                if not small:
                    self._branch(root)
                    constructed.wait()
                self._prove(root)
                self._proving = False
            constructed.wait()
            self._improve(helper)

        with ThreadPoolExecutor(self.settings.threads) as pool:
            tasks = [pool.submit(find_plans)]
            tasks += [
                pool.submit(prove_or_help, helper) for helper in range(1, self.settings.threads)
            ]
            try:
                while (waited := wait(tasks, 0.02, FIRST_EXCEPTION)).not_done:
                    if self._is_over() or any(task.exception() for task in waited.done):
                        self.clock.stop()
            finally:
                self.clock.stop()
        for task in tasks:
            task.result()

    def _wait_for_proof(self) -> None:
        """Nothing improves any more: a proof gets a little longer, or all the time if asked for."""
        if self.settings.gap >= 1e-5:
            grace = self.clock.within(max(1.0, self.clock.elapsed))
            while self._proving and (
                grace.left or (self._branching and self.gap > 0.02 and self.clock.left)
            ):
                threading.Event().wait(0.02)
            if self._proving:
                self.clock.stop()

    _branching = False

    def _construct(self, leaf: Relaxation, threads: int) -> None:
        """Whole vehicles from a relaxation with whole centers, a block of areas at a time."""
        problem, flow = self.problem, leaf.flow
        walker = Walker(problem, self.aim, leaf, flow)
        blocks = neighbourhoods.blocks(flow, _BLOCK_AREAS)
        clock = self.clock.share(0.8)

        def make_whole(end: int) -> None:
            while blocks:
                with self._lock:
                    if not blocks:
                        return
                    areas, turns = blocks.pop(-(end % 2)), len(blocks) / threads + 1
                t = clock.elapsed
                walker.make_whole(
                    areas, clock.share(min(1, 2 / turns)), self._effort(nodes=NODES, tolerance=1)
                )
                if LOG:
                    print(
                        f"  block {clock.elapsed - t:.2f} {walker.aim.value(problem, walker.plan):.8g}"
                    )

        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(make_whole, range(threads)))
        solution = self._publish(walker.plan)
        with self._lock:
            if self._walker is None:
                self._walker = walker
                walker.consider(self.best.shipments)
        self._walker.consider(solution.shipments, leaf)

    def _improve(self, helper: int) -> None:
        walker, rng = self._walker, np.random.default_rng([self.settings.seed, helper])
        if walker is None:
            return
        patience = self.settings.patience * max(1, len(walker.plan) // 200)
        unpublished = 0
        while not self._is_over() and self._fruitless < patience:
            effort = self._effort(nodes=NODES2, seed=int(rng.integers(1000)))
            unpublished += walker.step(self.clock.within(3 + self.clock.left / 10), effort, rng)
            if unpublished > len(walker.plan) // 500:
                unpublished, plan = 0, walker.plan
                solution = self._publish(plan)
                if self.aim.limits_loss and self.problem.network.whole.any():
                    walker.margin = max(
                        0.0, solution.loss - self.problem.loss(plan), 0.5 * walker.margin
                    )
                walker.consider(solution.shipments)
            walker.consider(self.best.shipments)
            value = min(self.value, self.aim.value(self.problem, walker.plan))
            worthwhile = max(0.1 * self.settings.gap * value, 0.02 * (value - self.bound))
            if value < self._milestone - worthwhile:
                self._fruitless, self._milestone = 0, value
            else:
                self._fruitless += 1

    def _branch(self, root: Relaxation, most_nodes: float = np.inf) -> None:
        if not self.problem.undecided.any() or self.problem.lane_count > _BRANCHABLE_LANES:
            return
        tree, nodes = CenterTree(self.problem, self.aim, root, min(1e-3, 10 * self.settings.gap)), 0
        self._branching = True
        while tree.can_rise() and nodes < most_nodes and not self._is_over():
            nodes += 1
            for leaf in tree.expand(self.value * (1 - self.settings.gap), self.clock):
                guide = self._walker and self._walker.guide
                if LOG:
                    print(
                        f"{self.clock.elapsed:.2f} leaf {leaf.value:.7g} node {nodes} bound {tree.bound:.7g}"
                    )
                if guide is not None and leaf.value < guide.value * (1 - 2e-3):
                    self._construct(leaf, 1)
            self._raise_bound(min(tree.bound, self.value))
        self._branching = False
        if LOG:
            print(f"{self.clock.elapsed:.2f} tree done {nodes} {tree.bound:.8g}")

    def _prove(self, root: Relaxation, nodes: int | None = None) -> None:
        if self._is_over() or self.problem.lane_count > _BRANCHABLE_LANES:
            return
        cutoff = self.value
        lanes = lanes_that_could_improve(self.problem, root, cutoff)
        if LOG:
            print("prove", len(lanes))
        if len(lanes) > _PROVABLE_LANES or (
            len(self.problem.areas) > 60 and len(lanes) > SMALL_LANES
        ):
            return
        known = self.best.shipments if np.isfinite(cutoff) else None
        effort, covers = self._effort(nodes, tolerance=0.5), root.tightening.covers
        for outcome in solve_exactly(
            self.problem, self.aim, lanes, known, covers, self.clock, effort
        ):
            if outcome.shipments is not None:
                self.archive.add(make_sound(self.archive.problem, outcome.shipments))
                self._publish(outcome.shipments)
                self._raise_bound(min(outcome.bound, cutoff))
            if LOG:
                print(f"{self.clock.elapsed:.2f} exact {outcome.bound} {outcome.finished}")
            if self._is_over():
                return
        if outcome.finished:
            self.clock.stop()


NODES = int(os.environ.get("NODES", 50))
NODES2 = int(os.environ.get("NODES2", 30))
