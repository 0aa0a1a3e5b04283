"""Round numbers for axes and sliders."""

from __future__ import annotations

import math
from collections.abc import Iterable

from babel.numbers import format_compact_decimal, format_percent

from planner.text.formatting import significant
from planner.text.language import language, locale

_TICK_DIGITS = 7
_IN_WORDS_FROM = {"zh": 1e4}  # elsewhere, from a million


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
    """89.25 million or 8925万: exact, so that neighbouring ticks never read alike."""
    if value < _IN_WORDS_FROM.get(language(), 1e6):
        return significant(value, _TICK_DIGITS)
    return format_compact_decimal(
        value, format_type="long", fraction_digits=_TICK_DIGITS - 1, locale=locale()
    )


def labelled_ticks(ticks: list[float]) -> dict[str, object]:
    """For a Plotly axis, whose own 5k and 1.2M are English."""
    return {"tickvals": ticks, "ticktext": [tick_label(tick) for tick in ticks]}


def share_ticks(low: float = 0, high: float = 1) -> dict[str, object]:
    """The same in percent."""
    ticks = [round(tick, _TICK_DIGITS) for tick in round_ticks(low, high)]
    texts = [format_percent(tick, locale=locale(), decimal_quantization=False) for tick in ticks]
    return {"tickvals": ticks, "ticktext": texts}


def spans_magnitudes(values: Iterable[float]) -> bool:
    """Whether a logarithmic axis helps. It does not if the least is as good as zero."""
    ordered = sorted(values)
    return bool(10 * ordered[0] < ordered[-1] < 1e7 * ordered[0])
