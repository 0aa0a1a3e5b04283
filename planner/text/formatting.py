"""Figures in words."""

from __future__ import annotations

import math
from collections.abc import Sequence


def amount(value: float) -> str:
    """1,250 or 12.5: decimals only where they matter."""
    if value == 0 or abs(value) >= 100:
        return f"{value + 0.0:,.0f}"
    decimals = max(0, 2 - math.floor(math.log10(abs(value))))
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def rounded(value: float) -> str:
    """126.3 million, for figures too long to take in."""
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if abs(value) >= size:
            return f"{value / size:,.{2 if abs(value) < 10 * size else 1}f} {word}"
    return amount(value)


def money(value: float, currency: str) -> str:
    return f"{rounded(value)} {currency}".strip()


def percent(share: float) -> str:
    """A share that never rounds to all or nothing unless it is."""
    if 0 < abs(share) < 0.00001:
        return "under 0.001%"
    if 0 < abs(share) < 0.1:
        return f"{float(f'{share * 100:.2g}'):g}%"
    if 0.99 < share < 1 - 1e-9:
        return f"{math.floor(share * 1000) / 10:g}%"
    return f"{share:,.0%}"


def duration(hours: float) -> str:
    whole_hours, minutes = divmod(round(hours * 60), 60)
    if whole_hours == 0:
        return f"{minutes} min"
    return f"{whole_hours:,} h {minutes} min" if minutes else f"{whole_hours:,} h"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    """A, B and C; a long list ends in "and 5 more"."""
    shown = (
        list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"]
    )
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
