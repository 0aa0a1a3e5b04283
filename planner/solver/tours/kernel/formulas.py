"""Closed forms for times and losses, and the chain's random numbers."""

from __future__ import annotations

import numpy as np

from planner.solver.tours.kernel.arrays import CRUMB, Record
from planner.solver.tours.kernel.jit import inner

# Knuth's 64-bit linear congruential generator. numba's own is shared by all chains of a thread.
_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_WEAK_BITS, _UNIT = np.uint64(11), 2.0**-53


@inner
def uniform(search: Record) -> float:
    search.random = search.random * _MULTIPLIER + _INCREMENT
    return (search.random >> _WEAK_BITS) * _UNIT


@inner
def below(search: Record, count: int) -> int:
    """A random whole number from 0 to `count` - 1."""
    return int(uniform(search) * count)


@inner
def leg_hours(least_hours: np.ndarray, origin: int, target: int, driving: float) -> float:
    return max(driving, least_hours[origin, target]) if least_hours.shape[0] else driving


@inner
def route_km(km: np.ndarray, search: Record, reserve: int, center: int, place: int) -> float:
    """The length of a consignment's route, or infinity if that is beyond the radius."""
    if center == search.no_center:
        length = km[reserve, place]
    else:
        length = km[reserve, center] + km[center, place]
    return length if length <= search.radius else np.inf


@inner
def raised(search: Record, value: float) -> float:
    """To the power of the waiting curve."""
    return value * value if search.power == 2 else value


@inner
def delay_loss(search: Record, stop: Record, delay: float) -> float:
    """The added loss, in constant time, if this stop is reached `delay` hours later.

    The next wait for goods absorbs its part of the delay.
    """
    rates, moments = stop.rates - stop.later_rates, stop.moments - stop.later_moments
    later = max(0.0, delay - stop.wait)
    if search.power == 1:
        return rates * delay + stop.later_rates * later
    before_wait = delay * (2 * moments + rates * delay)
    return before_wait + later * (2 * stop.later_moments + stop.later_rates * later)


@inner
def shortfall(slice_prices: np.ndarray, need: Record, delivered: float) -> float:
    """The convex price, in units, of what is then missing from a floor."""
    missing = need.floor - delivered
    if missing <= CRUMB * need.floor:
        return 0.0
    slices = missing / need.slice
    last = min(int(slices), len(slice_prices) - 2)
    price = slice_prices[last + 1] - slice_prices[last]
    total = need.slice * (slice_prices[last] + (slices - last) * price)
    if delivered < (1 - CRUMB) * need.held:
        total += need.held_price * (2 - delivered / need.held)
    return total
