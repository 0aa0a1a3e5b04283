"""Round numbers for axes and sliders."""

from __future__ import annotations

import math
from collections.abc import Iterable

from planner.text.formatting import significant

_TICK_DIGITS = 7


def round_step(at_least: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on, at any magnitude."""
    power = 10.0 ** math.floor(math.log10(at_least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= at_least)


def round_ticks(low: float, high: float) -> list[float]:
    """Evenly spaced values that enclose `low` and `high`."""
    step = round_step((high - low) / 7 or max(high, 1.0))
    first = math.floor(low / step)
    return [step * turn for turn in range(first, max(first + 1, math.ceil(high / step)) + 1)]


def log_ticks(low: float, high: float) -> list[float]:
    """Values that enclose `low` and `high` on a logarithmic axis."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    factors = (1, 2, 5) if high <= 500 * low else (1,)
    ticks = [factor * 10.0**power for power in powers for factor in factors]
    first = max((tick for tick in ticks if tick <= low), default=ticks[0])
    last = min((tick for tick in ticks if tick >= high), default=ticks[-1])
    return [tick for tick in ticks if first <= tick <= last]


def tick_label(value: float) -> str:
    """2 million or 89.25 million: exact, so that neighbouring ticks never read alike."""
    for size, word in ((1e12, " trillion"), (1e9, " billion"), (1e6, " million")):
        if value >= size:
            return f"{significant(value / size, _TICK_DIGITS)}{word}"
    return significant(value, _TICK_DIGITS)


def spans_magnitudes(values: Iterable[float]) -> bool:
    """Whether a logarithmic axis helps. It does not if the least is as good as zero."""
    ordered = sorted(values)
    return bool(10 * ordered[0] < ordered[-1] < 1e7 * ordered[0])
