"""The ways to find a better plan or a higher bound for a stage."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from planner.solver.direct.bounds.branch_and_price import CenterTree
from planner.solver.direct.bounds.column_generation import relax
from planner.solver.direct.bounds.exact import solve_exactly
from planner.solver.direct.bounds.lagrangian import relax_smoothly
from planner.solver.direct.bounds.pricing import Prices
from planner.solver.direct.bounds.restricted_master import Master, Relaxation
from planner.solver.direct.heuristics import destroy
from planner.solver.direct.heuristics.drop_centers import close_centers
from planner.solver.direct.heuristics.greedy import fill, fit
from planner.solver.direct.heuristics.kernel_search import lanes_that_could_improve
from planner.solver.direct.heuristics.repair import make_sound
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.search.stage import SMALL_LANES, Stage

_BLOCK_AREAS = 35
_BLOCK_NODES = 100
_NEIGHBOURHOOD_NODES = 60
_PROVABLE_LANES, _PROVABLE_AREAS = 3000, 60


def trim_centers(stage: Stage) -> None:
    """A cheaper plan at once: close centers of the best one, as many as the loss limit allows."""
    problem, aim, known = stage.problem, stage.aim, stage.best
    if not aim.limits_loss or not problem.undecided.any() or not known.loss < aim.limit:
        return
    sent, clock = known.shipments.merged(), stage.clock.share(0.15)
    free = replace(Prices.free(problem, problem.network.unit_loss), cost=1.0)
    # Bisect on the price of loss, about the one at which the spare loss would buy all the cost.
    middle, step, kept = known.cost / (aim.limit - known.loss), 30.0, None
    for _ in range(7):
        trimmed = close_centers(problem, aim, replace(free, loss=middle), sent, clock)
        fits = problem.loss(trimmed) <= aim.limit and not problem.missing(trimmed).any()
        if fits and problem.cost(trimmed) < problem.cost(sent if kept is None else kept):
            kept = trimmed
        middle, step = middle / step if fits else middle * step, step**0.5
    if kept is not None:
        stage.publish(kept)


def relax_root(stage: Stage) -> Relaxation | None:
    """The relaxation of the whole stage, started from the last one and from the best plan."""
    if stage.is_vast:
        root = relax_smoothly(stage.problem, stage.aim, stage.clock.share(0.3), stage.relaxation)
        if root is not None:
            stage.relaxation = root
            stage.raise_bound(root.bound)
        return root
    known = stage.start
    master = Master(stage.problem, stage.aim, stage.relaxation or known)
    if stage.relaxation is not None:
        master.add_columns(known.singles())
    root = relax(
        master,
        stage.clock.share(0.35 if stage.is_large and stage.aim.limits_loss else 0.6),
        gap=1e-3 if stage.is_large else 0.1 * stage.settings.gap,
        links=not stage.is_large,
        on_round=lambda solved: stage.raise_bound(solved.bound),
    )
    stage.relaxation = root or stage.relaxation
    return root


def choose_centers(stage: Stage, root: Relaxation) -> Relaxation | None:
    """A relaxation on a set of centers that closing them one by one arrives at."""
    problem, aim, clock = stage.problem, stage.aim, stage.clock.share(0.4)
    if not problem.undecided.any():
        return root
    leaf, caution = None, 1.0
    for _ in range(4):
        relaxation = leaf or root
        prices = replace(relaxation.prices, loss=caution * relaxation.prices.loss)
        flow = close_centers(problem, aim, prices, relaxation.flow, clock)
        rented = problem.must_open | flow.centers_used
        if leaf is not None and (rented == (leaf.opened > 0.5)).all():
            break
        if stage.is_vast:
            return relax_smoothly(problem.with_centers(rented), aim, clock, relaxation)
        master = Master(problem.with_centers(rented), aim, relaxation)
        master.add_columns(flow.singles())
        solved = relax(master, clock, gap=1e-3, rounds=8, cuts=False)
        if solved is None:
            break
        if aim.limits_loss and solved.limit_price > 0.99 * aim.overrun_price:
            caution *= 5  # these centers cannot keep the loss limit
        elif leaf is None or solved.value < leaf.value:
            leaf = solved
        else:
            break
    return leaf


def round_down(stage: Stage, root: Relaxation) -> None:
    """A passable plan at once, where building a good one will take a while."""
    if stage.is_large and stage.aim.goal == "loss":
        stage.publish(_filled(stage, fit(stage.problem, root.flow.rounded_down())))


def _filled(stage: Stage, sent: Shipments) -> Shipments:
    """Spare vehicles carry what is still needed, unless the goal is cost."""
    if stage.aim.limits_loss:
        return sent
    return fill(stage.problem, stage.aim, sent, stage.outer_clock.share(0.3))


def construct(stage: Stage, leaf: Relaxation, threads: int = 1) -> None:
    """Whole vehicles from a relaxation with whole centers, a block of areas at a time."""
    problem, flow, clock = stage.problem, leaf.flow, stage.clock.share(0.8)
    builder = stage.new_walker(problem.with_centers(leaf.opened > 0.5), leaf, flow)
    blocks = destroy.blocks(flow, _BLOCK_AREAS)

    def work_from(end: int) -> None:
        # From opposite ends, two threads seldom want the same reserve's spare vehicles.
        while True:
            with stage.lock:
                if not blocks:
                    return
                areas, turns = blocks.pop(-(end % 2)), len(blocks) / threads + 1
            builder.make_whole(areas, clock.share(min(1, 3 / turns)), stage.effort(_BLOCK_NODES, 1))

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(work_from, range(threads)))
    built = stage.seen(stage.publish(_filled(stage, builder.plan)))
    with stage.lock:
        if stage.walker is None or leaf.value < stage.walker.guide.value:
            walker = stage.new_walker(problem, leaf, built)
            # Flaws are mended soon on small plans and slowly on large ones.
            if stage.is_large or not clock.left:
                walker.plan = min(walker.plan, stage.start, key=walker.merit_of)
            stage.walker = walker


def improve(stage: Stage, root: Relaxation, helper: int = 0) -> None:
    """Decide one neighbourhood after another again, until that stops helping."""
    rng = np.random.default_rng([stage.settings.seed, helper])
    with stage.lock:
        stage.walker = stage.walker or stage.new_walker(stage.problem, root, stage.start)
    unpublished = 0
    while not stage.is_over():
        walker = stage.walker
        if walker.is_stuck(stage.settings.patience) and not walker.restart_from(stage.start):
            break
        effort = stage.effort(_NEIGHBOURHOOD_NODES, 0.1, seed=int(rng.integers(1000)))
        unpublished += walker.step(stage.clock.within(3 + stage.clock.left / 10), effort, rng)
        # Finishing solves for all loads, which on a large plan costs as much as several steps.
        if unpublished > len(walker.plan) // 500:
            unpublished, plan = 0, walker.plan
            walker.learn_from(plan, stage.seen(stage.publish(plan)))
        remaining = min(stage.value, walker.merit) - stage.bound
        # Loss ranks first, so a far smaller step in it is worth waiting for.
        noticeable = effort.tolerance * (100 if stage.aim.limits_loss else 10)
        walker.note_progress(stage.value, max(noticeable, 0.02 * remaining))
    if unpublished:
        stage.publish(stage.walker.plan)


def branch(stage: Stage, root: Relaxation, most_nodes: float = np.inf) -> None:
    """Branch on centers for the bound, and build a plan on each clearly better set."""
    if not stage.problem.undecided.any() or stage.is_large:
        return
    gap = stage.settings.gap
    tree, nodes = CenterTree(stage.problem, stage.aim, root, min(1e-3, 10 * gap)), 0
    waiting: list[Relaxation] = []
    while nodes < most_nodes and tree.can_rise() and not stage.is_over():
        nodes += 1
        waiting += tree.expand(stage.value * (1 - gap), stage.clock)
        stage.raise_bound(min(tree.bound, stage.value))
        leaf = min(waiting, key=lambda found: found.value, default=None)
        is_last = nodes >= most_nodes or not tree.can_rise()
        # Building takes far longer than a node, so wait a little for a leaf near the bound.
        if leaf is not None and (is_last or nodes % 8 == 0 or leaf.value < 1.005 * tree.bound):
            waiting, walker = [], stage.walker
            if walker is None or leaf.value < walker.guide.value * (1 - min(2e-3, 20 * gap)):
                construct(stage, leaf)


def prove(stage: Stage, root: Relaxation, nodes: int | None = None) -> None:
    """Solve the whole model, less the lanes that cannot help, if it is small enough."""
    if stage.is_over() or stage.is_large:
        return
    problem, cutoff = stage.problem, stage.value
    lanes = lanes_that_could_improve(problem, root, cutoff)
    few_areas = len(problem.areas) <= _PROVABLE_AREAS
    if len(lanes) > (_PROVABLE_LANES if few_areas else SMALL_LANES):
        return
    known = stage.start if np.isfinite(cutoff) else None
    effort, covers = stage.effort(nodes, 0.5), root.tightening.covers
    for outcome in solve_exactly(problem, stage.aim, lanes, known, covers, stage.clock, effort):
        if outcome.shipments is not None:
            stage.archive.add(make_sound(stage.archive.problem, outcome.shipments))
            stage.publish(outcome.shipments)
            stage.raise_bound(min(outcome.bound, cutoff))
        if stage.is_over():
            return
