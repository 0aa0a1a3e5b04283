"""Numbers, plurals, lists and dates in an official's words, formatted by Babel.

Everything here is plain text that may hold users' names: escape it where it is shown.
"""

from __future__ import annotations

import decimal
import math
from collections.abc import Sequence
from datetime import datetime
from functools import cache, lru_cache

from babel import Locale
from babel.dates import format_datetime
from babel.lists import format_list
from babel.numbers import NumberPattern, format_scientific, parse_pattern

_LOCALE = Locale("en")
_LIST_LOCALE = Locale("en", "001")  # international English puts no comma before "and"
_EXACT = decimal.Context(prec=1_000)  # enough digits for any float
_CACHED_FIGURES = 20_000
_TOO_LONG_TO_READ = (10**12, 10**9, 10**6)
_WRITTEN_OUT_FROM, _WRITTEN_OUT_BELOW = 1e-9, 1e15


def number(value: float, decimals: int = 0) -> str:
    """1,250, or 1,250.00 with two `decimals`."""
    return _formatted(value, "#,##0" + ("." + "0" * decimals if decimals else ""), decimals)


def significant(value: float, digits: int = 6) -> str:
    """1,250.5 or 0.001: a figure as it was typed, to at most `digits` significant digits."""
    if value == 0 or not math.isfinite(value):
        return number(value)
    if not _WRITTEN_OUT_FROM <= abs(value) < _WRITTEN_OUT_BELOW:
        return format_scientific(value, f"0.{'#' * (digits - 1)}E0", locale=_LOCALE)
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return _formatted(value, "#,##0" + ("." + "#" * decimals if decimals else ""), decimals)


def amount(value: float) -> str:
    """1,250 or 12.5: decimals only where they matter."""
    return significant(value, 3) if abs(value) < 100 else number(value)


def rounded(value: float) -> str:
    """126.3 million, for figures too long to take in."""
    for size in _TOO_LONG_TO_READ:
        if abs(value) >= size:
            words = _LOCALE.compact_decimal_formats["long"]["other"][str(size)]
            figure = number(value / size, 2 if abs(value) < 10 * size else 1)
            return words.prefix[0] + figure + words.suffix[0]
    return amount(value)


def money(value: float, currency: str) -> str:
    """3.19 million CNY. The currency is the user's own text, and may be empty."""
    return f"{rounded(value)} {currency}".strip()


def percent(share: float) -> str:
    """A share that never rounds to all or nothing unless it is."""
    if 0 < abs(share) < 0.00001:
        return f"under {percent(0.00001)}"
    if 0 < abs(share) < 0.1:
        figure = significant(share * 100, 2)
    elif 0.99 < share < 1 - 1e-9:
        figure = significant(math.floor(share * 1000) / 10)
    else:
        figure = number(share * 100)
    sign = _LOCALE.percent_formats[None]
    return sign.prefix[0] + figure + sign.suffix[0]


def duration(hours: float) -> str:
    """45 min, 2 h or 2 h 30 min."""
    whole_hours, minutes = divmod(round(hours * 60), 60)
    if whole_hours == 0:
        return f"{minutes} min"
    return f"{number(whole_hours)} h {minutes} min" if minutes else f"{number(whole_hours)} h"


def plural(count: float, one: str, other: str) -> str:
    """The form of a word that goes with `count`: `plural(2, "is", "are")`."""
    return one if _LOCALE.plural_form(float(count)) == "one" else other


def counted(count: float, noun: str) -> str:
    """1 area, or 1,200 areas."""
    return f"{number(count)} {plural(count, noun, noun + 's')}"


def listed(names: Sequence[str], most: int = 4) -> str:
    """A, B and C; a long list ends in "and 5 more"."""
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{number(len(shown) - most + 1)} more"]
    return format_list(shown, locale=_LIST_LOCALE)


def alternatives(names: Sequence[str]) -> str:
    """A, B or C."""
    return format_list(list(names), "or", locale=_LIST_LOCALE)


def date_and_time(moment: datetime) -> str:
    """5 Mar 2026, 14:30, in the moment's own time zone."""
    return format_datetime(moment, "d MMM y, HH:mm", locale=_LOCALE)


def timestamp(moment: datetime) -> str:
    """2026-03-05 14:30 (UTC+0800), for papers that may be read in another time zone."""
    return format_datetime(moment, "y-MM-dd HH:mm ('UTC'Z)", locale=_LOCALE)


def _formatted(value: float, pattern: str, decimals: int) -> str:
    # Rounded first, so that the many figures of a large map are mostly found in the cache.
    return _applied(pattern, round(float(value), decimals) + 0.0)  # adding 0 turns -0 into 0


@lru_cache(maxsize=_CACHED_FIGURES)
def _applied(pattern: str, value: float) -> str:
    if not math.isfinite(value):
        return str(value)
    with decimal.localcontext(_EXACT):
        return _pattern(pattern).apply(decimal.Decimal(value), _LOCALE)


@cache
def _pattern(text: str) -> NumberPattern:
    return parse_pattern(text)
