"""The steps of a stage: each runs one heuristic or bounding method, and submits what it finds."""

from __future__ import annotations

import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.branch_and_price import BranchAndPrice
from planner.solver.direct.bounds.column_generation import generate_columns
from planner.solver.direct.bounds.exact import solve_exactly
from planner.solver.direct.bounds.lagrangian import cost_bound_at, lagrangian_relaxation
from planner.solver.direct.bounds.pricing import Prices
from planner.solver.direct.bounds.restricted_master import Relaxation, RestrictedMaster
from planner.solver.direct.heuristics import destroy
from planner.solver.direct.heuristics.drop_centers import drop_centers
from planner.solver.direct.heuristics.greedy import cut_to_fit, fill_greedily
from planner.solver.direct.heuristics.kernel_search import lanes_that_could_improve
from planner.solver.direct.heuristics.repair import make_feasible
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.search.stage import Stage
from planner.solver.parameters import (
    BRANCHING,
    COLUMNS,
    DROP,
    EXACT,
    GREEDY,
    KERNEL,
    LAGRANGIAN,
    LNS,
    SIZES,
)

_log = logging.getLogger(__name__)
_ENGINE_SEEDS = 1000


def log_step(stage: Stage, step: str) -> None:
    """One line for a step that has ended, with where it leaves the stage."""
    if _log.isEnabledFor(logging.INFO):
        figures = stage.value, stage.bound, 100 * stage.gap
        _log.info(
            "%s: %s; incumbent %.10g, bound %.10g, gap %.3g%%", stage.objective.goal, step, *figures
        )


def drop_incumbent_centers(stage: Stage) -> None:
    """A cheaper solution at once: close as many centers of the incumbent as its loss allows."""
    instance, objective, incumbent = stage.instance, stage.objective, stage.incumbent
    has_spare_loss = objective.limits_loss and incumbent.loss < objective.limit
    if not has_spare_loss or not instance.undecided.any():
        return
    sent, clock = incumbent.shipments.merged(), stage.clock.share(DROP.incumbent_share)
    free = replace(Prices.free(instance, instance.network.unit_loss), cost=1.0)
    # Bisect on the price of loss, about the one at which the spare loss would buy all the cost.
    price, step = incumbent.cost / (objective.limit - incumbent.loss), DROP.first_price_step
    best = sent
    for _ in range(DROP.bisections):
        dropped = drop_centers(instance, objective, replace(free, loss=price), sent, clock)
        fits = instance.loss(dropped) <= objective.limit and not instance.missing(dropped).any()
        if fits and instance.cost(dropped) < instance.cost(best):
            best = dropped
        price, step = price / step if fits else price * step, step**0.5
    if best is not sent:
        stage.submit(best)
    log_step(stage, "drop heuristic")


def solve_root(stage: Stage) -> Relaxation | None:
    """The root relaxation, started from the last stage's and from the incumbent."""
    if stage.is_vast:
        clock = stage.clock.share(LAGRANGIAN.time_share)
        root = lagrangian_relaxation(stage.instance, stage.objective, clock, stage.relaxation)
        if root is not None:
            stage.relaxation = root
            stage.raise_bound(root.bound)
        log_step(stage, "Lagrangian relaxation")
        return root
    start = stage.start
    master = RestrictedMaster(stage.instance, stage.objective, stage.relaxation or start)
    if stage.relaxation is not None:
        master.add_columns(start.singles())
    large, limits_loss = stage.is_large, stage.objective.limits_loss
    share = COLUMNS.root_share_large_cost if large and limits_loss else COLUMNS.root_share
    return _generate_root(stage, master, stage.clock.share(share), links=not _defers_links(stage))


def finish_root(stage: Stage, root: Relaxation) -> Relaxation:
    """Go on where the root ran out of time, as most of its bound comes in the last rounds."""
    if stage.is_vast or (_has_converged(root) and not _defers_links(stage)):
        return root
    master = RestrictedMaster(stage.instance, stage.objective, root)
    if not _has_converged(root):
        root = _generate_root(stage, master, stage.clock, links=not _defers_links(stage)) or root
    if _defers_links(stage):
        root = _generate_root(stage, master, stage.clock, links=True) or root
    return root


def _defers_links(stage: Stage) -> bool:
    """They slow each round, and a large cost stage might then end with no good bound at all."""
    return stage.is_large and stage.objective.limits_loss


def _has_converged(root: Relaxation) -> bool:
    return root.value - root.bound <= COLUMNS.root_gap_large * abs(root.value)


def _generate_root(
    stage: Stage, master: RestrictedMaster, clock: Clock, *, links: bool
) -> Relaxation | None:
    gap = COLUMNS.root_gap_large if stage.is_large else COLUMNS.root_gap_share * stage.settings.gap
    root = generate_columns(
        master,
        clock,
        gap=gap,
        link_cuts=links,
        on_round=lambda solved: stage.raise_bound(solved.bound),
    )
    stage.relaxation = root or stage.relaxation
    if root is not None and stage.objective.limits_loss and not _has_converged(root):
        stage.raise_bound(cost_bound_at(stage.instance, stage.objective, root.prices))
    log_step(stage, f"column generation, {len(master.columns)} columns, {master.active.count} cuts")
    return root


def choose_centers(stage: Stage, root: Relaxation) -> Relaxation | None:
    """A relaxation with whole centers, by turns of the drop heuristic and solving again."""
    instance, objective = stage.instance, stage.objective
    if not instance.undecided.any():
        return root
    leaf, caution, clock = None, 1.0, stage.clock.share(DROP.relaxation_share)
    for _ in range(DROP.trials):
        relaxation = leaf or root
        prices = replace(relaxation.prices, loss=caution * relaxation.prices.loss)
        flow = drop_centers(instance, objective, prices, relaxation.flow, clock)
        rented = instance.must_open | flow.centers_used
        if leaf is not None and (rented == leaf.rented).all():
            break
        restricted = instance.with_centers(rented)
        if stage.is_vast:
            return lagrangian_relaxation(restricted, objective, clock, relaxation)
        master = RestrictedMaster(restricted, objective, relaxation)
        master.add_columns(flow.singles())
        solved = generate_columns(
            master, clock, gap=DROP.gap, rounds=DROP.rounds, rounding_cuts=False
        )
        if solved is None:
            break
        breaks_limit = solved.limit_price > DROP.limit_broken * objective.overrun_price
        if objective.limits_loss and breaks_limit:
            caution *= DROP.caution_step
        elif leaf is None or solved.value < leaf.value:
            leaf = solved
        else:
            break
    return leaf


def round_down(stage: Stage, root: Relaxation) -> None:
    """A passable solution at once, where constructing a good one will take a while."""
    if stage.is_large and stage.objective.goal == "loss":
        stage.submit(_topped_up(stage, cut_to_fit(stage.instance, root.flow.rounded_down())))
        log_step(stage, "rounding")


def construct(stage: Stage, leaf: Relaxation, threads: int = 1) -> None:
    """Relax and fix: whole vehicles from a relaxation with whole centers, block by block."""
    instance, flow, clock = stage.instance, leaf.flow, stage.clock.share(KERNEL.time_share)
    builder = stage.new_lns(instance.with_centers(leaf.rented), leaf, flow)
    has_time = stage.settings.threads > 1 and not (stage.settings.settles or stage.is_large)
    is_deep = has_time and stage.objective.limits_loss  # shallow blocks seldom keep a loss limit
    blocks = destroy.blocks(flow, KERNEL.deep_block_areas if is_deep else KERNEL.block_areas)
    nodes = LNS.deep_nodes if is_deep or len(blocks) == 1 else KERNEL.block_nodes

    def work_from(end: int) -> None:
        # From opposite ends, two threads seldom want the same reserve's spare vehicles.
        while True:
            with stage.lock:
                if not blocks:
                    return
                areas, turns = blocks.pop(-(end % 2)), len(blocks) / threads + 1
            builder.make_whole(
                areas,
                clock.share(min(1, KERNEL.block_time_factor / turns)),
                stage.engine_options(nodes=nodes, gap_share=1),
            )

    with ThreadPoolExecutor(threads) as executor:
        list(executor.map(work_from, range(threads)))
    built = stage.as_start(stage.submit(_topped_up(stage, builder.current)))
    with stage.lock:
        if stage.lns is None or leaf.value < stage.lns.guide.value:
            lns = stage.new_lns(instance, leaf, built)
            # A poor construction is soon mended, unless it is large or misses tight floors.
            if stage.is_large or not clock.left or stage.misses_floors(built):
                lns.current = min(lns.current, stage.start, key=lns.merit)
            stage.lns = lns
    rented = leaf.rented[: len(instance.network.centers)]
    log_step(stage, f"relax and fix on {rented.sum()} centers")


def improve(stage: Stage, root: Relaxation, thread: int = 0) -> None:
    """Run the large neighbourhood search until it stalls. Each thread draws its own numbers."""
    rng = np.random.default_rng([stage.settings.seed, thread])
    with stage.lock:
        stage.lns = stage.lns or stage.new_lns(stage.instance, root, stage.start)
    steps = unrepaired = 0
    while not stage.is_over():
        lns = stage.lns
        if lns.has_stalled(stage.settings.patience) and not lns.restart_from(stage.start):
            break
        is_stuck = lns.has_stalled(LNS.deep_after * stage.settings.patience) and not stage.is_large
        options = stage.engine_options(
            nodes=LNS.deep_nodes if is_stuck else LNS.nodes,
            gap_share=LNS.gap_share,
            seed=int(rng.integers(_ENGINE_SEEDS)),
        )
        clock = stage.clock.within(LNS.step_seconds + stage.clock.left / LNS.step_time_divisor)
        steps, unrepaired = steps + 1, unrepaired + lns.step(clock, options, rng)
        if unrepaired > len(lns.current) // LNS.shipments_per_unrepaired_change:
            unrepaired, solution = 0, lns.current
            lns.note_repair(solution, stage.as_start(stage.submit(solution)))
        open_gap = min(stage.value, lns.merit(lns.current)) - stage.bound
        # Loss ranks first, so a far smaller gain in it is worth waiting for.
        tolerances = LNS.noticeable_cost if stage.objective.limits_loss else LNS.noticeable_loss
        noticeable = max(options.tolerance * tolerances, LNS.noticeable_gap_share * open_gap)
        lns.note_progress(stage.value, noticeable)
    if unrepaired:
        stage.submit(stage.lns.current)
    if steps:
        log_step(stage, f"large neighbourhood search, {steps} steps")


def branch(stage: Stage, root: Relaxation, most_nodes: float = np.inf) -> None:
    """Branch and price for the bound, and construct a solution on each clearly better leaf."""
    if not stage.instance.undecided.any() or stage.is_vast:
        return
    gap = stage.settings.gap
    node_gap = min(BRANCHING.most_node_gap, BRANCHING.node_gap_factor * gap)
    least_gain = min(BRANCHING.most_leaf_gain, BRANCHING.leaf_gain_factor * gap)
    tree, nodes = BranchAndPrice(stage.instance, stage.objective, root, node_gap), 0
    leaves: list[Relaxation] = []
    while nodes < most_nodes and tree.can_rise() and not stage.is_over():
        nodes += 1
        leaves += tree.expand(stage.value * (1 - gap), stage.clock)
        stage.raise_bound(min(tree.bound, stage.value))
        leaf = min(leaves, key=lambda found: found.value, default=None)
        is_last = nodes >= most_nodes or not tree.can_rise()
        is_due = is_last or nodes % BRANCHING.nodes_between_plans == 0
        if leaf is not None and (is_due or leaf.value < BRANCHING.near_bound * tree.bound):
            leaves, lns = [], stage.lns
            if lns is None or leaf.value < lns.guide.value * (1 - least_gain):
                construct(stage, leaf)
    if nodes:
        log_step(stage, f"branch and price, {nodes} nodes")


def prove(stage: Stage, root: Relaxation, nodes: int | None = None) -> None:
    """Solve the whole model, less the lanes that cannot help, if it is small enough."""
    if stage.is_over() or stage.is_large:
        return
    instance, cutoff = stage.instance, stage.value
    lanes = lanes_that_could_improve(instance, root, cutoff)
    few_areas = len(instance.areas) <= EXACT.most_areas
    if len(lanes) > (EXACT.most_lanes if few_areas else SIZES.small_lanes):
        return
    for outcome in solve_exactly(
        instance,
        stage.objective,
        lanes,
        incumbent=stage.start if np.isfinite(cutoff) else None,
        covers=root.active_cuts.covers,
        clock=stage.clock,
        options=stage.engine_options(nodes=nodes, gap_share=EXACT.gap_share),
    ):
        if outcome.shipments is not None:
            stage.pool.add(make_feasible(stage.pool.instance, outcome.shipments))
            stage.submit(outcome.shipments)
            stage.raise_bound(min(outcome.bound, cutoff))
        if stage.is_over():
            break
    log_step(stage, f"exact solve on {len(lanes)} lanes")


def _topped_up(stage: Stage, sent: Shipments) -> Shipments:
    """Spare vehicles carry what is still needed, unless the goal is cost."""
    if stage.objective.limits_loss:
        return sent
    clock = stage.outer_clock.share(GREEDY.time_share)
    return fill_greedily(stage.instance, stage.objective, sent, clock)
