"""The solver's tuning values, in one frozen class a method. Each says what it trades off.

None of them can make a plan unsound or a bound untrue. Tolerances are in `tolerances.py`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """What the caller chooses for one solve."""

    engine: str = "scip"
    seed: int = 0
    threads: int = 2
    gap: float = 1e-4
    #: Neighbourhoods without progress before a stage gives up. More finds late gains, slowly.
    patience: int = 12
    #: Whether to stop once more searching would gain nothing that a reader would notice.
    settles: bool = False


@dataclass(frozen=True)
class SettlingParameters:
    """When a plan has settled. Less of any of these ends sooner, and further from the best."""

    #: These take the place of the caller's gap, and on large instances of its patience.
    gap: float = 1e-3
    patience: int = 5
    #: Cost is settled once it is proven within this share.
    cost_gap: float = 0.02
    #: Loss is never settled beyond this gap: under a budget, other centers can halve it.
    most_loss_gap: float = 0.05
    #: Once it has built a plan, a stage that is not large ends after these seconds without a
    #: noticeable gain, or sooner within a close gap. Both are shares, of shortfall, loss and cost.
    quiet: float = 1.5
    quiet_if_close: float = 0.5
    noticeable: tuple[float, ...] = (0.05, 0.001, 0.01)
    close_gaps: tuple[float, ...] = (0.5, 0.0015, 0.06)
    #: But it goes on while it mends an infeasible solution that is below this share of the best.
    promise: float = 0.95
    #: Above this gap the centers may be wrong, so it waits for the tree; for cost, this many nodes.
    gap_worth_branching: float = 0.05
    branch_nodes: int = 4
    #: A round of annealing tours that gains less than this is the last.
    least_gain: float = 2e-3


@dataclass(frozen=True)
class SizeParameters:
    """Where one method gives way to another. Higher limits prove more, but start slower."""

    #: Up to this many lanes, a proof is always tried.
    small_lanes: int = 400
    #: Above this many lanes, there is no proof.
    large_lanes: int = 30_000
    #: Above this many areas, the Lagrangian relaxation replaces the simplex.
    vast_areas: int = 700
    #: Default seconds for a solve, by its most lanes. Longer narrows the gaps, and the user waits.
    time_limits: tuple[tuple[float, float], ...] = (
        (50_000, 20.0),
        (1_000_000, 45.0),
        (math.inf, 300.0),
    )


@dataclass(frozen=True)
class GoalParameters:
    """How the goals share the time. A share is of the time then left; later goals get the rest."""

    #: On one thread no share is enforced before this part of the limit. More lets longer solves
    #: repeat exactly, and leaves the later goals less where time is short. `solve` promises half.
    repeatable_share: float = 0.5
    #: The greedy first plan. More fills a huge scenario further before anything is shown.
    greedy_share: float = 0.3
    #: Its least time, so that even a limit of 0 gives a plan. More overruns a short limit.
    greedy_seconds: float = 0.3
    #: Repairing a first plan. More gives it better loads, later.
    repair_share: float = 0.2
    #: The fairness goal. More evens out the guarantees, at the expense of loss.
    fairness_share: float = 0.4
    #: The loss goal. More lowers the loss, at the expense of cost.
    loss_share: float = 0.85
    #: The part of that after which a handover gap is enough. Less favours cost.
    handover_share: float = 0.4
    #: Those gaps, for ordinary, large and vast instances. Wider favours cost.
    handover_gap: float = 0.0015
    handover_gap_large: float = 0.005
    handover_gap_vast: float = 0.02
    #: Loss aims at this share of the gap, as the loss tolerance comes on top. Less takes longer.
    loss_gap_share: float = 0.5
    #: The same on small instances, where going further is usually quick.
    loss_gap_share_small: float = 0.01
    #: How long a small instance may pursue that. More sharpens the least loss, and delays cost.
    sharpening_seconds: float = 1.0
    #: Cost stages, where one finds a lower loss and so moves its own limit. More seldom helps.
    cost_rounds: int = 3
    #: The patience of the many quick solves of a front or an analysis. More is better and slower.
    quick_patience: int = 2


@dataclass(frozen=True)
class ReportParameters:
    """When a better plan is handed to the caller. Sooner is livelier, and slows the search."""

    #: A plan with fewer trips or stops than this is cheap to build, and is reported at once.
    cheap_size: int = 1000
    #: The extra pause before reporting a plan of which only the bounds have moved.
    bound_pause_seconds: float = 0.5


@dataclass(frozen=True)
class ScheduleParameters:
    """The order of a stage's steps, and the work allowed to each."""

    #: How often threads look whether the stage is over. Less ends it sooner, and spins more.
    poll_seconds: float = 0.01
    #: The time to repair a solution found at the deadline. More saves it, and overruns.
    grace_seconds: float = 0.4
    #: A large construction starts only with this much time left. Less risks a half-built plan.
    construction_seconds_per_area: float = 0.008
    #: Where time is short, a plan this close to the relaxation's cost is improved and not built
    #: anew: whole vehicles would seldom keep the loss limit. More misses better sets of centers.
    gap_worth_building: float = 0.15
    #: On one thread, tree nodes and proof nodes for each unit of patience. More proves more.
    branch_nodes_per_patience: int = 5
    proof_nodes_per_patience: int = 50
    #: Above this gap, the search for plans waits for the tree. Less waits more often.
    gap_worth_branching: float = 0.02
    #: Up to this many lanes, the proof starts without branching. More risks a slow proof.
    lanes_proven_at_once: int = 100
    #: Once plans stop improving, a proof gets the longer of these seconds and the time so far
    #: over this divisor. Longer proves more plans optimal, and keeps the user waiting.
    proof_wait_seconds: float = 0.5
    proof_wait_divisor: float = 3
    #: Up to this many lanes a proof is sure to end, and is worth the longer wait.
    lanes_surely_proven: int = 30
    sure_proof_wait_seconds: float = 5.0


@dataclass(frozen=True)
class PenaltyParameters:
    """Prices for breaking a limit or a floor. Too low invites it; too high upsets the engines."""

    #: A guarantee is priced in this many slices. More spreads a shortfall more evenly, in a
    #: larger model.
    shortfall_slices: int = 20
    #: Each slice costs this many times the last. Steeper is fairer, and widens the coefficients.
    shortfall_growth: float = 1.4
    #: Passing a loss limit by the larger of these shares, of the limit and of one vehicle load's
    #: loss, costs as much as a center and a trip.
    overrun_of_limit: float = 1e-6
    overrun_of_load: float = 1e-5
    #: Passing a budget by a center and a trip costs this many vehicle loads of loss.
    budget_overrun: float = 1e4
    #: Missing one load of a floor costs this many centers and trips, or this many loads of loss.
    floor_in_cost: float = 1e3
    floor_in_loss: float = 1e2
    #: An overrun beyond the objective's allowance costs this many times more.
    beyond_allowance: float = 10
    #: A typical overrun as a share of the budget, for scaling its variable.
    typical_budget_overrun: float = 1e-2


@dataclass(frozen=True)
class FormulationParameters:
    """The mixed-integer model on a list of lanes."""

    #: Up to this many pieces on a lane are integer. More rounds better, and branches more.
    few_pieces: float = 200
    #: The most of a vehicle that is kept free for packing. More keeps floors, with more vehicles.
    most_headroom: float = 0.01
    #: An item below this share of a vehicle gets its own row. More is tighter, and larger.
    small_share: float = 0.25
    #: CP-SAT's quick grid has at most this many digits. More fits odd figures, and is slower.
    grid_digits: int = 5
    #: Its fine grid has this many steps to a typical load. More proves closer, and is slower.
    fine_steps: float = 1e8
    #: The step of an overrun, as a share of its typical size. Less is exacter, and slower.
    overrun_step: float = 1e-6
    #: The most lanes in a model file. More makes files that other solvers cannot handle.
    most_lanes_in_file: int = 200_000


@dataclass(frozen=True)
class CutParameters:
    """Mixed-integer rounding cuts. More cuts raise the bound, and slow each linear program."""

    #: How many step sizes are used.
    most_steps: int = 3
    #: A step is at least the largest vehicle over this. Finer steps also slow the pricing.
    most_steps_per_vehicle: int = 24
    #: Up to this many items, every subset is a bundle.
    most_items_for_all_bundles: int = 5
    #: A remainder this close to a whole step, as a share of it, gives no cut.
    least_remainder: float = 1e-4
    #: A need of more steps than this gives no cut.
    most_steps_in_need: float = 1e6
    #: A cut is added once it is broken by this share of its step.
    least_violation: float = 1e-3


@dataclass(frozen=True)
class ColumnGenerationParameters:
    """Column generation and its restricted master."""

    #: The most rounds. Only a cycle reaches it.
    rounds: int = 200
    #: Columns added for each area in a round. More needs fewer rounds, each slower.
    new_columns_per_area: int = 6
    #: Centers offered for one reserve, area and vehicle type while some are undecided. One keeps
    #: the columns varied, but a center shows its true price only once it has columns.
    centers_per_source: int = 3
    #: Non-basic columns kept for each area. More avoids finding them again, in a larger master.
    spare_columns_per_area: int = 8
    #: A master with no more columns than this drops none.
    columns_always_kept: int = 300
    #: Cuts wait until a round gains less than this share. Earlier cuts are mostly wasted.
    settled_gain: float = 0.02
    #: Routes priced at once. More is quicker in NumPy, and takes memory.
    routes_per_chunk: int = 40_000
    #: The root's share of a stage's time. More raises the bound, at the expense of plans.
    root_share: float = 0.6
    root_share_large_cost: float = 0.35
    #: The root ends at this share of the stage's gap, or on large instances at this gap.
    root_gap_share: float = 0.1
    root_gap_large: float = 1e-3


@dataclass(frozen=True)
class LagrangianParameters:
    """The smoothed Lagrangian dual, for instances too large for the simplex."""

    #: Its share of a stage's time. More raises the bound, at the expense of plans.
    time_share: float = 0.3
    #: Softmax temperatures, as shares of a kilogram's mean value. Hot climbs fast; cold is exact.
    temperatures: tuple[float, ...] = (0.3, 0.1, 0.03, 0.02, 0.01, 0.005)
    #: How many of them the first and the later weight trials skip, as they start warm.
    skipped_at_first: int = 1
    skipped_later: int = 3
    #: The first guess at the dual's value is the worst loss over this, and each later guess is at
    #: least the last over the second. Larger divisors cool sooner.
    first_value_divisor: float = 5
    later_value_divisor: float = 10
    #: L-BFGS steps at each temperature, and the steps it remembers. More climbs higher, slowly.
    steps: int = 80
    memory: int = 20
    #: A center opens gradually, over this share of its rent. Less is exacter, and harder to climb.
    rent_width: float = 0.05
    #: A resource is scaled as at least this share of all weight. Less lets small ones jump.
    least_resource_share: float = 1e-4
    #: Lanes in each area's softmax. More misses fewer good ones, and slows each step.
    lanes_per_area: int = 80
    #: Lanes up to this many times the shortest stay in view. More prices centers better, slowly.
    detour: float = 1.15
    #: A flow is dropped below these shares of a delivery and of a need. More guides more coarsely.
    least_share_of_delivery: float = 0.01
    least_share_of_need: float = 1e-6
    #: Weights of cost against loss that are tried under a limit, and the first factor between
    #: them. More trials meet the limit more closely, at a whole ascent each.
    weight_trials: int = 5
    weight_step: float = 10.0
    #: The first weight trades the spare loss for the cost over this. A poor guess wastes trials.
    first_weight_divisor: float = 3
    #: The spare loss is taken as at least this share of the limit, lest the weight start at 0.
    least_spare_loss: float = 1e-3


@dataclass(frozen=True)
class BranchingParameters:
    """Branch and price on the centers."""

    #: Column generation rounds at a node. More tightens each node, and visits fewer.
    rounds: int = 30
    #: A node ends at this multiple of the stage's gap, up to the second value. The same trade.
    node_gap_factor: float = 10
    most_node_gap: float = 1e-3
    #: A plan is built on the best leaf every so many nodes, or at once if it is within this
    #: factor of the bound. Building takes far longer than a node.
    nodes_between_plans: int = 8
    near_bound: float = 1.005
    #: A leaf must beat the last by this multiple of the gap, up to the second value, to be built.
    leaf_gain_factor: float = 20
    most_leaf_gain: float = 2e-3


@dataclass(frozen=True)
class ExactParameters:
    """The proof by one mixed-integer solve. Higher limits prove more, or waste a thread."""

    #: The most lanes and areas for which it is tried, beyond the small instances.
    most_lanes: int = 3000
    most_areas: int = 60
    #: The most vehicles that are modelled one by one.
    most_single_vehicles: int = 300
    #: The most lanes on CP-SAT's fine grid.
    most_lanes_on_fine_grid: int = 60
    #: It stops within this share of the stage's gap.
    gap_share: float = 0.5


@dataclass(frozen=True)
class GreedyParameters:
    """The greedy construction."""

    #: Rounds of pricing and adding vehicles. More fills in the last scraps, slowly.
    rounds: int = 40
    #: Vehicles offered to each area in a round. More needs fewer rounds, and chooses worse.
    offers_per_area: int = 4
    #: The share of its offered load that a vehicle must still get. Less wastes vehicles.
    least_fullness: float = 0.999
    #: Its share of a stage's time when it tops up a solution. More leaves less for the search.
    time_share: float = 0.3


@dataclass(frozen=True)
class DropParameters:
    """The drop heuristic for centers. More time or trials find better sets, and delay the plan."""

    #: Dropping centers from the incumbent: its share of the time, and its bisections on the price
    #: of loss, starting with this factor.
    incumbent_share: float = 0.15
    bisections: int = 7
    first_price_step: float = 30.0
    #: Dropping centers from the relaxation: its share of the time, and the sets that it tries.
    relaxation_share: float = 0.4
    trials: int = 4
    #: Each set's relaxation ends at this gap or after these rounds.
    gap: float = 1e-3
    rounds: int = 8
    #: A set breaks the loss limit if the limit's price reaches this share of its penalty.
    limit_broken: float = 0.99
    #: The next trial then prices loss this many times higher. More keeps more centers.
    caution_step: float = 5


@dataclass(frozen=True)
class KernelParameters:
    """Kernel search, and the construction that runs it on one block of areas after another."""

    #: Column generation on a part of the plan, which starts from the whole's columns. More
    #: rounds pick better lanes, and slow each solve.
    rounds: int = 6
    gap: float = 1e-7
    #: Areas in a block, and its tree nodes. More gives a better first plan, later.
    block_areas: int = 14
    block_nodes: int = 15
    #: Areas in a block that is solved deeply, for the cost goal where there is time.
    deep_block_areas: int = 35
    #: The construction's share of a stage's time. More leaves less for improving.
    time_share: float = 0.8
    #: A block may take this many times its even share. More starves the last blocks.
    block_time_factor: float = 3


@dataclass(frozen=True)
class LnsParameters:
    """Large neighbourhood search."""

    #: Shipments removed in a step. More finds deeper changes, in fewer steps.
    first_size: int = 24
    least_size: int = 12
    most_size: int = 250
    #: The size shrinks after an unfinished solve, and grows after one that changed nothing.
    #: Factors further from 1 adapt sooner, and overshoot.
    shrink: float = 0.8
    growth: float = 1.15
    #: Tree nodes in a step, and the share of the stage's gap at which it ends. The same trade.
    nodes: int = 30
    gap_share: float = 0.1
    #: Once this share of the patience is used up, a step gets these nodes, and all cuts and dives.
    deep_after: float = 0.3
    deep_nodes: int = 120
    #: A step may take these seconds plus the time left over this divisor. More lets one hog it.
    step_seconds: float = 3
    step_time_divisor: float = 10
    #: The most kernel lanes for an area and vehicle type. More widens a step, and slows it.
    most_lanes_per_type: int = 2
    #: A draw below the first removes around reserves, and below the second around a center. The
    #: other steps aim at badly served areas.
    reserve_draw: float = 0.2
    center_draw: float = 0.45
    #: The limit's dual price is at least this share of its penalty. Less lets it be ignored.
    least_price_share: float = 1e-6
    #: The overrun allowed, as a share of the relaxation's value. More explores, and may not return.
    allowance_share: float = 0.03
    #: The limited goal is charged this multiple of the dual price even within the limit, so that
    #: small savings do not use up the room for better ones. It decays in each idle step.
    first_charge: float = 0.8
    charge_decay: float = 0.8
    #: An overrun is charged this multiple of the dual price. Less explores, and returns later.
    first_penalty: float = 0.6
    least_penalty: float = 0.4
    #: Its factor after each step, and after an idle one beyond the limit. More swings harder.
    penalty_step: float = 1.5
    idle_penalty_step: float = 3
    #: The fixed multiple at which progress is judged. More counts only solutions near the limit.
    merit_penalty: float = 2
    #: A step without progress uses this much patience for each whole plan that it covers, within
    #: the two limits. More gives up sooner.
    stall_per_plan: float = 4
    least_stall: float = 0.1
    most_stall: float = 3
    #: Progress is a gain of this many step tolerances, in loss and in cost, and of this share of
    #: the open gap. Less keeps searching for gains that nobody would notice.
    noticeable_loss: float = 10
    noticeable_cost: float = 100
    noticeable_gap_share: float = 0.02
    #: It restarts from the incumbent if it stalls this share above it. Less restarts for nothing.
    restart_gap: float = 1e-5
    #: One more change is gathered before a repair for each so many shipments. Fewer saves
    #: repairs, which solve for all loads, and shows gains later.
    shipments_per_unrepaired_change: int = 500


@dataclass(frozen=True)
class DestroyParameters:
    """Which shipments a step removes. More randomness is more varied, and less well aimed."""

    #: Distances are multiplied by a random factor between this and 1.
    least_noise: float = 0.3
    #: Every area is drawn as if it had this share of the mean regret on top of its own.
    base_regret: float = 0.1
    #: The weight of an area that shares no reserve with the seed, beside 1 more for one that does.
    unrelated_weight: float = 0.05
    #: Areas in need that join a neighbourhood of reserves: these, and one for each so many
    #: shipments. More opens new routes, in a larger model.
    extra_areas: int = 2
    shipments_per_extra_area: int = 5
    #: An area counts as in need if it lacks this share.
    least_unmet: float = 1e-6


@dataclass(frozen=True)
class RepairParameters:
    """Loading pieces vehicle by vehicle. More of it saves a little loss, and slows each repair."""

    #: It is tried where rounding to pieces loses more than this share.
    tolerated_loss: float = 2e-5
    #: Its limits in vehicles, seconds and tree nodes.
    most_single_vehicles: int = 400
    seconds: float = 0.5
    nodes: int = 200


@dataclass(frozen=True)
class ParetoParameters:
    """The epsilon-constraint method."""

    #: The default time, in default solves. More narrows each point's gap.
    time_factor: float = 3
    #: The default time for direct plans that are neither small nor large.
    middling_seconds: float = 14
    #: The sketch tries this many budgets for each point. More spreads them more evenly, later.
    sketch_budgets_per_point: int = 2
    #: The least pause between sketches while the recommended plan improves.
    sketch_pause_seconds: float = 2.0
    #: Its weights of cost, as multiples of the plan's gain for its cost: from, to and how many.
    sketch_weights: tuple[float, float, int] = (1e-3, 3.0, 24)
    #: The recommended plan gets this share of the time, or that of this many points if more.
    #: More improves it, at the expense of the others.
    first_share: float = 0.35
    first_points: float = 2
    #: The most of the time left that one point may take. More starves the last points.
    most_point_share: float = 0.7
    #: The least gap for the other points. Less proves what the chart cannot show.
    least_gap: float = 1e-4
    #: Limits tried for each point asked for. More finds the last points of a sparse front.
    tries_per_point: int = 4
    #: Losses closer than this share are one point.
    resolution: float = 1e-5
    #: Up to this many lanes, loss is minimised again at each cost. More sharpens, and is slower.
    tie_break_lanes: int = 60
    #: The log scale of loss starts at no less than this share of the worst loss, and no more than
    #: this share of the range. Less gathers more points near the least loss.
    least_log_origin: float = 1e-4
    most_log_origin: float = 0.01


SIZES = SizeParameters()
SETTLING = SettlingParameters()
GOALS = GoalParameters()
REPORTS = ReportParameters()
SCHEDULE = ScheduleParameters()
PENALTIES = PenaltyParameters()
FORMULATION = FormulationParameters()
CUTS = CutParameters()
COLUMNS = ColumnGenerationParameters()
LAGRANGIAN = LagrangianParameters()
BRANCHING = BranchingParameters()
EXACT = ExactParameters()
GREEDY = GreedyParameters()
DROP = DropParameters()
KERNEL = KernelParameters()
LNS = LnsParameters()
DESTROY = DestroyParameters()
REPAIR = RepairParameters()
PARETO = ParetoParameters()
