"""The kernel's data layout. Places are numbered as in `Network.places`.

A **depot** is a reserve or a center. One more depot, after the last center, stands for no center.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

Record = Any
"""One element of a structured array, whose fields are read as attributes."""

LOAD, AREA, HANDOVER, HOME = range(4)
NONE = -1

# `State.vehicles`, `stops` and `loads` hold four copies of the fleet, one after the other.
CURRENT, UNDO, BEST, TRIAL = range(4)
COPIES = 4

WANTED, FITTED = range(2)  # the rows of `State.amounts`

ROUNDING = 1e-12  # the share by which a sum may pass a limit
CRUMB = 1e-9  # a smaller share of a need is not worth carrying


def _record(whole: str = "", real: str = "", **others: Any) -> np.dtype:
    fields = [(name, np.float64) for name in real.split()] + list(others.items())
    return np.dtype(fields + [(name, np.int32) for name in whole.split()], align=True)


# `urgency` is 1 / max_waitᵖ. The nth record's `by_density` is the item that is worth the nth most
# for its room, in each of the ORDERS: by the scarcer of weight and volume, by weight, by volume.
ORDERS = 3
ITEM = _record(whole="is_whole", real="kg m3 max_wait urgency", by_density=(np.int32, ORDERS))
VEHICLE_TYPE = _record(
    whole="max_loads visits_areas", real="kg m3 per_km hire hours_per_km stop_hours shift_hours"
)
FLEET = _record(whole="first count")  # the vehicles of one type at one home

STOP = _record(
    # A LOAD that passes a center has it as its `exit`. Any other stop's exit is its place.
    # `account` is the feed whose record holds the load of the whole feeder run.
    # In a LOAD, `end` is the position after its run, and `aimed_at` the first area of the run
    # when its center was chosen.
    whole="kind place exit reserve center feed account end aimed_at ruined_in",
    # `leg_*` is the leg that ends here. A LOAD's `kg` and `m3` are those of its run.
    # The loss at hour t is `rate`·tᵖ. Summed from here to the tour's end, `rates` is Σ rate and
    # `moments` Σ rate·t. `wait` is the next wait for goods, and `later_*` the sums from there on.
    real="arrive leave_place leave leg_km leg_hours kg m3 rate rates moments"
    " wait later_rates later_moments",
)
VEHICLE = _record(
    # The first `feeding` of its `stops` are feeder runs. A HOME stop follows the last.
    # `fault` is a stop that must go for the tour to be possible, or NONE.
    whole="home type stops feeding loads fault is_saved differs_from_best listed_in",
    real="waiting cost spare_hours",
)
# A forced center has one user more. `best_center` is a reserve's, for the area being inserted.
DEPOT = _record(whole="is_allowed is_forced users best_center", real="rent")
FEED = _record(whole="vehicle reserve center account users", real="ready free_kg free_m3")
# `most` caps what is delivered. `held` is the part of the floor that yields to no other.
NEED = _record(real="need most floor held held_price slice worth delivered")
AREA_STATE = _record(whole="vehicle visits is_queued", real="key depot_km")
SOURCE = _record(whole="reserve center feed", real="ready km")  # km from loading to the area
OPTION = _record(
    whole="vehicle position kind reserve center feed", real="score wanted_value wanted_rate"
)

TUNING = _record(
    whole="longest_string short_areas neighbours_scanned scan_all_up_to reserves_tried"
    " burst most_freed most_feeding",
    real="mean_removed split_string_chance run_removal_chance blink_chance wild_blink"
    " prorate_chance floors_first_chance dense_first_chance early_run_chance optimism_chance"
    " parts_chance stop_at_limit_chance other_reserve_chance"
    " burst_chance burst_quantile burst_quantile_step"
    " scale_quantile scale_step",
)

SEARCH = _record(
    whole="reserves no_center first_area vehicles max_centers power has_floors has_held"
    # What is minimised, and how
    " goal_is_fairness limits_loss limit_is_hard keeps_deliveries moves_centers moves_feeds"
    # Counters
    " rented queued saved focused listed_feeds step listing is_broken until_trial"
    " over_limit"
    # The choices of one recreation
    " item_order favours_parts prorates is_wild is_optimistic tries_early_runs",
    real="radius least_max_wait hours_per_km worst_loss shortfall_noise"
    # Weights steer an insertion, and prices judge a step.
    " floor_weight unmet_weight waiting_weight cost_weight"
    " loss_price cost_price overrun_price limit tie_weight"
    " wild_chance blink_chance heat scale trial_scale trial_share"
    " shortfall unmet waiting cost best_shortfall best_overrun best_value",
    random=np.uint64,
    tuning=TUNING,
)


class Data(NamedTuple):
    """What no search changes."""

    km: np.ndarray  # [from, to]
    km_into: np.ndarray  # [to, from], so that both legs of an insertion are read along a row
    least_hours: np.ndarray  # [from, to], or empty where no leg has a listed time
    items: np.ndarray
    types: np.ndarray
    fleets: np.ndarray
    neighbours: np.ndarray  # [depot or area, rank] the nearest areas; an area's first is itself
    near_reserves: np.ndarray  # [area, rank]
    limits: np.ndarray  # [depot, item, then vehicle type] stock, or a center's room
    slice_prices: np.ndarray  # [slice] the price of all slices before it


class State(NamedTuple):
    """One annealing chain. All but the fleet's copies follows from the current copy."""

    search: np.ndarray  # one record
    vehicles: np.ndarray  # [copy · vehicle]
    stops: np.ndarray  # [copy · vehicle, position]
    loads: np.ndarray  # [copy · vehicle, position, item] what an AREA stop gets
    needs: np.ndarray  # [area, item]
    areas: np.ndarray
    visits: np.ndarray  # [area, vehicle]
    depots: np.ndarray
    left: np.ndarray  # of `Data.limits`
    feeds: np.ndarray
    lists: np.ndarray  # [list, entry]
    sources: np.ndarray
    option: np.ndarray  # one record: the best insertion so far
    amounts: np.ndarray  # [WANTED or FITTED, item]


# The rows of `State.lists`
QUEUE, FOCUS, SAVED, CANDIDATES, FEEDS = range(5)
LISTS = 5


def empty_arguments() -> tuple[Data, State]:
    """Arrays of the right types and no size, to compile for."""

    def of(dtype: Any, dimensions: int = 1) -> np.ndarray:
        return np.zeros((0,) * dimensions, dtype)

    data = Data(
        km=of(float, 2),
        km_into=of(float, 2),
        least_hours=of(float, 2),
        items=of(ITEM),
        types=of(VEHICLE_TYPE),
        fleets=of(FLEET),
        neighbours=of(np.int32, 2),
        near_reserves=of(np.int32, 2),
        limits=of(float, 2),
        slice_prices=of(float),
    )
    state = State(
        search=of(SEARCH),
        vehicles=of(VEHICLE),
        stops=of(STOP, 2),
        loads=of(float, 3),
        needs=of(NEED, 2),
        areas=of(AREA_STATE),
        visits=of(np.int16, 2),
        depots=of(DEPOT),
        left=of(float, 2),
        feeds=of(FEED),
        lists=of(np.int32, 2),
        sources=of(SOURCE),
        option=of(OPTION),
        amounts=of(float, 2),
    )
    return data, state
