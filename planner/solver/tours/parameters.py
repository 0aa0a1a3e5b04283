"""The tuning values of the tours search. Each says what it trades off."""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class StepParameters:
    """One step of ruin and recreate. The kernel reads these as its `tuning`."""

    #: Stops removed in a step, and the most in one string. More reaches further, in fewer steps.
    mean_removed: float = 10
    longest_string: int = 10
    #: How often a string spares its middle, and how often it is a whole run. More is more varied.
    split_string_chance: float = 0.5
    run_removal_chance: float = 0.03
    #: The most areas that go short and join a step. More shares scarce goods better, slowly.
    short_areas: int = 6
    #: How often a better insertion is overlooked. More is more varied, and less greedy.
    blink_chance: float = 0.01
    #: The same in a wild step, which may even leave an area out.
    wild_blink: float = 0.4
    #: How often an insertion is judged per unit delivered. More splits more deliveries.
    prorate_chance: float = 0.35
    #: How often such a step for the cost goal favours part deliveries. More fills vehicles better,
    #: at more stops.
    parts_chance: float = 0.5
    #: How often floors, or the items worth most for their room, go first. The same trade.
    floors_first_chance: float = 0.5
    dense_first_chance: float = 0.15
    #: How often a new run may go before a vehicle's others. More finds those, and slows a step.
    early_run_chance: float = 0.2
    #: How often a visit is made that does not pay for itself. More opens new runs, often in vain.
    optimism_chance: float = 0.3
    #: How often a step delivers no more than keeps a hard limit on loss. More saves, and strands.
    stop_at_limit_chance: float = 0.5
    #: In a larger fleet than this, only the vehicles of so many neighbours are priced, and always
    #: only so many reserves. More misses fewer insertions, and slows a step.
    scan_all_up_to: int = 24
    neighbours_scanned: int = 15
    reserves_tried: int = 5
    #: A trial of other centers or feeds takes this many steps for each area that it unsettles,
    #: and frees at most this many near a new center. More judges it better, in fewer trials.
    burst: int = 4
    most_freed: int = 40
    #: A burst goes to the trials that start within this quantile, which is tracked this fast, and
    #: to this share of the others. More overlooks fewer good moves, and makes fewer trials.
    burst_quantile: float = 0.15
    burst_quantile_step: float = 0.3
    burst_chance: float = 0.1
    #: The most stops in one vehicle's feeder runs, and how often one loads away from home.
    most_feeding: int = 16
    other_reserve_chance: float = 0.2
    #: The quantile of worsening steps that scales the temperature, and how fast it is tracked.
    scale_quantile: float = 0.2
    scale_step: float = 0.01


@dataclass(frozen=True)
class AnnealingParameters:
    """The rounds of annealing. Each is longer than the last, and starts from the best so far."""

    #: Steps for each area in the first round, and the growth of the rounds. Smaller and slower
    #: answers sooner, and spends more on short rounds.
    first_steps_per_area: int = 60
    least_first_steps: int = 500
    most_first_steps: int = 10_000
    growth: float = 4
    #: A goal is settled by a round that gains less than this share, once it has had this many
    #: steps times the square of the areas, and no fewer than the least. Stricter finds late gains,
    #: and keeps the user waiting. Loss is laxer where all need is met, as it is then only
    #: waiting.
    least_gain: float = 1e-4
    least_waiting_gain: float = 0.01
    settling_steps: float = 40
    least_settling_steps: int = 30_000
    #: Steps are wild with this chance over the number of areas, up to the second value. A small
    #: scenario has few greedy solutions to choose from; a large one would only waste the steps.
    wild_steps: float = 2
    most_wild_chance: float = 0.3
    #: The temperature at a round's start and end, in typical worsening steps. Hotter escapes more
    #: local optima, and needs more steps.
    first_heat: float = 3.0
    last_heat: float = 0.022
    #: The start of a round that is only to polish a good solution.
    polishing_heat: float = 0.1
    #: The rounds that tidy up the cost of a recommended plan, and the most for a point of a front.
    tidying_rounds: int = 2
    point_rounds: int = 3
    #: Up to this many areas, the loads are solved for every tour that a chunk ends on. More finds
    #: tours that greedy loads hide, at a linear program each.
    small_areas: int = 6
    #: Python steers a round in this many chunks, each of these many steps at least and at most.
    #: More chunks steer more finely, at a call each.
    chunks: int = 100
    least_chunk: int = 20
    most_chunk: int = 1000
    #: A chain hands in its best every so many steps. Fewer shows gains sooner, and costs time.
    steps_between_reports: int = 10_000
    #: The share of steps in trials of centers and feeds: where they are likely to pay, and where
    #: a handover is merely possible. More chooses them better, and leaves less for the tours.
    trial_share: float = 0.4
    unlikely_trial_share: float = 0.05
    #: Trials end at this part of a round, as a burst cannot match tours that have cooled.
    trials_until: float = 0.8
    #: The loss goal's share of the time. The rest goes to cost.
    loss_share: float = 0.92
    #: The part of the time kept back for solving the loads. More leaves less for the tours.
    loading_share: float = 0.02
    #: The fairness goal's share, and the share of a front that the cheapest alike plan gets.
    fairness_share: float = 0.3
    alike_share: float = 0.2
    #: Default seconds for a solve, by its most areas.
    time_limits: tuple[tuple[float, float], ...] = ((200, 20.0), (1500, 60.0), (math.inf, 180.0))


@dataclass(frozen=True)
class LimitParameters:
    """A limit on loss or cost is priced, and the price follows the chain back to the limit."""

    #: The price's factor after a chunk, at a round's start and end. More is quicker, and swings.
    first_price_step: float = 1.5
    last_price_step: float = 1.05
    #: The price stays within this factor of its first guess.
    price_range: float = 1e6
    #: An overrun costs this many times the price on top. More keeps closer, and explores less.
    overrun_factor: float = 1.0
    #: From this part of a round the limit is hard, and the chain goes on from its best.
    hard_from: float = 0.7
    #: With less spare loss than this share of a typical area's, no delivery is given up.
    least_spare_share: float = 0.01
    #: The other goal breaks ties with this share of the goal's weight.
    tie_share: float = 1e-6
    #: A floor, or a delivery that must be kept, outweighs all else by this factor.
    dominance: float = 1e3


@dataclass(frozen=True)
class CapacityParameters:
    """The size of the kernel's arrays. More allows more unusual solutions, and takes memory."""

    most_vehicles: int = 3000
    most_feeds: int = 200
    neighbours: int = 100
    #: A tour has room for this many times an even share of the stops, and for this many more.
    stops_factor: float = 4
    spare_stops: int = 200
    most_stops: int = 1_000_000  # over all vehicles


STEP = StepParameters()
ANNEALING = AnnealingParameters()
LIMITS = LimitParameters()
CAPACITY = CapacityParameters()
