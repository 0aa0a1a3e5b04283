"""Share a short stock out: by need, or so that the areas' days of cover end level."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np


def fair_shares(
    stock: float,
    need: np.ndarray,
    least: np.ndarray,
    most: np.ndarray,
    *,
    daily_use: np.ndarray,
    on_hand: np.ndarray,
) -> np.ndarray:
    """[area] The shares of one item, each between `least` and `most` if the stock allows.

    Need decides how much goes to the areas with a known use, all together. They then share that so
    that whoever would run out first is helped first.
    """
    if least.sum() >= stock:
        return least * (stock / least.sum() if stock else 0.0)
    shares = _water_filled(stock, need, np.zeros_like(need), least, most)
    if (uses := daily_use > 0).any():
        bounds = least[uses], most[uses]
        shares[uses] = _water_filled(shares[uses].sum(), daily_use[uses], on_hand[uses], *bounds)
    return shares


def _water_filled(
    total: float, rate: np.ndarray, held: np.ndarray, least: np.ndarray, most: np.ndarray
) -> np.ndarray:
    """`rate * level - held` within the bounds, at the level where that adds up to `total`."""

    def at(level: float) -> np.ndarray:
        return np.clip(rate * level - held, least, most)

    rising = rate > 0
    kinks = np.unique([(bound + held)[rising] / rate[rising] for bound in (least, most)])
    above = bisect_left(kinks, total, key=lambda level: at(level).sum())
    if above == len(kinks):
        return most.copy()
    low, high = at(kinks[max(above - 1, 0)]), at(kinks[above])
    rise = high.sum() - low.sum()
    return low + (high - low) * ((total - low.sum()) / rise) if rise > 0 else high
