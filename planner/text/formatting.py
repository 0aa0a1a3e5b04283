"""Numbers, plurals, lists and dates in the reader's language, formatted by Babel.

Everything here is plain text that may hold users' names: escape it where it is shown.
"""

from __future__ import annotations

import decimal
import math
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import cache, lru_cache

from babel import Locale
from babel.dates import format_datetime
from babel.lists import format_list
from babel.numbers import NumberPattern, format_scientific, parse_pattern

from planner.text.catalogues import ENGLISH
from planner.text.language import language, locale, locale_of, tr, trc, trn

_INTERNATIONAL_ENGLISH = Locale("en", "001")  # it puts no comma before "and"
_EXACT = decimal.Context(prec=1_000)  # enough digits for any float
_CACHED_FIGURES = 20_000
_TOO_LONG_TO_READ = (10**12, 10**9, 10**6)
_MYRIADS = {"zh": {10**12: "万亿", 10**8: "亿", 10**4: "万"}}
_FEWEST_MYRIADS = 10**5  # below this, digits are read as easily
_WRITTEN_OUT_FROM, _WRITTEN_OUT_BELOW = 1e-9, 1e15
_NOISE = 1e-9
_FINEST_IN_WORDS = 2  # more digits than this, and 88.812 million is written out
_MOST_DIGITS_FINER = 12


def number(value: float, decimals: int = 0) -> str:
    """1,250, or 1,250.00 with two `decimals`."""
    return _formatted(value, "#,##0" + ("." + "0" * decimals if decimals else ""), decimals)


def significant(value: float, digits: int = 6) -> str:
    """1,250.5 or 0.001: a figure as it was typed, to at most `digits` significant digits."""
    if value == 0 or not math.isfinite(value):
        return number(value)
    if not _WRITTEN_OUT_FROM <= abs(value) < _WRITTEN_OUT_BELOW:
        return format_scientific(value, f"0.{'#' * (digits - 1)}E0", locale=locale())
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return _formatted(value, "#,##0" + ("." + "#" * decimals if decimals else ""), decimals)


def amount(value: float, *, finer: int = 0) -> str:
    """1,250 or 12.5: decimals only where they matter, or `finer` digits more."""
    return significant(value, 3 + finer) if abs(value) < 100 else number(value, finer)


def rounded(value: float, *, finer: int = 0) -> str:
    """126.3 million or 1.26亿, for figures too long to take in."""
    myriads = _MYRIADS.get(language(), {})
    for size in myriads or _TOO_LONG_TO_READ:
        if abs(value) >= max(size, _FEWEST_MYRIADS):
            if finer > _FINEST_IN_WORDS:
                return amount(value, finer=finer - _FINEST_IN_WORDS - 1)
            figure = number(value / size, (2 if abs(value) < 10 * size else 1) + finer)
            return figure + myriads[size] if myriads else _in_words(figure, value / size, size)
    return amount(value, finer=finer)


def money(value: float, currency: str, *, finer: int = 0) -> str:
    """3.19 million CNY. The currency is the user's own text, and may be empty."""
    return f"{rounded(value, finer=finer)} {currency}".strip()


def percent(share: float, *, finer: int = 0) -> str:
    """A share that never rounds to all or nothing unless it is."""
    if 0 < abs(share) < 0.00001 and not finer:
        return tr("under {share}", share=percent(0.00001))
    if 0 < abs(share) < 0.1:
        figure = significant(share * 100, 2 + finer)
    elif 0.99 < share < 1 - _NOISE:
        steps = 10 ** (1 + finer)
        figure = significant(math.floor(share * 100 * steps + _NOISE) / steps, 3 + finer)
    else:
        figure = number(share * 100, 0 if alike(share, 1) or share == 0 else finer)
    return _with_percent_sign(figure)


def percent_format() -> str:
    """For a slider, whose whole percents the browser writes with printf."""
    return _with_percent_sign("{}").replace("%", "%%").format("%d")


def alike(first: float, second: float) -> bool:
    """Whether two figures differ by no more than the noise of arithmetic."""
    return math.isclose(first, second, rel_tol=_NOISE, abs_tol=_NOISE)


def apart(*values: float, write: Callable[..., str] = rounded) -> list[str]:
    """Figures with as many digits as it takes to read differently, unless they are `alike`.

    `apart(88_810_000, 88_790_000)` gives 88.81 million and 88.79 million. `write` is `amount`,
    `rounded`, `percent` or `partial(money, currency=...)`.
    """
    firsts = [next((other for other in values if alike(other, value)), value) for value in values]
    for finer in range(_MOST_DIGITS_FINER):
        texts = [write(value, finer=finer) for value in firsts]
        if len(set(texts)) == len(set(firsts)):
            break
    return texts


def percentages(parts: Sequence[float]) -> list[str]:
    """Each part's share of their sum, rounded to tenths that add up to 100%."""
    shares = [part / sum(parts) for part in parts]
    tenths = [math.floor(1000 * share + _NOISE) for share in shares]
    by_remainder = sorted(range(len(tenths)), key=lambda at: tenths[at] - 1000 * shares[at])
    for at in by_remainder[: 1000 - sum(tenths)]:
        tenths[at] += 1
    return [
        _with_percent_sign(significant(tenth / 10)) if 0 < tenth < 1000 else percent(share)
        for tenth, share in zip(tenths, shares, strict=True)
    ]


def duration(hours: float) -> str:
    """45 min, 2 h or 2 h 30 min."""
    whole_hours, minutes = divmod(round(hours * 60), 60)
    if whole_hours == 0:
        return tr("{minutes} min", minutes=minutes)
    if minutes == 0:
        return tr("{hours} h", hours=number(whole_hours))
    return tr("{hours} h {minutes} min", hours=number(whole_hours), minutes=minutes)


def quantity(value: float, unit: str) -> str:
    """1 box, 1,200 boxes or 12.5 kg."""
    return f"{amount(value)} {unit_name(value, unit)}"


def unit_name(value: float, unit: str) -> str:
    """A unit is the user's own text, so only those that we know are translated or take a plural."""
    match unit:
        case "piece":
            return trn("piece", "pieces", value)
        case "box":
            return trn("box", "boxes", value)
        case "pair":
            return trn("pair", "pairs", value)
        case "kit":
            return trn("kit", "kits", value)
        case "carton":
            return trn("carton", "cartons", value)
    return unit


def with_unit(name: str, unit: str) -> str:
    """Masks (box), as a heading."""
    return tr("{name} ({unit})", name=name, unit=unit_name(1, unit)) if unit else name


def days(count: float) -> str:
    """1 day, or 2.5 days."""
    return trn("{count} day", "{count} days", count, count=amount(count))


def listed(names: Sequence[str], most: int = 4) -> str:
    """A, B and C; a long list ends in "and 5 more"."""
    shown = list(names)
    if len(shown) > most:
        # Translators: ends a list, as in "A, B and 5 more"
        shown[most - 1 :] = [tr("{count} more", count=number(len(shown) - most + 1))]
    return format_list(shown, locale=_list_locale())


def alternatives(names: Sequence[str]) -> str:
    """A, B or C."""
    return format_list(list(names), "or", locale=_list_locale())


def separated(parts: Iterable[str]) -> str:
    """A, B, C: with the language's comma, and no "and"."""
    return trc("between the parts of a list", ", ").join(parts)


def date_and_time(moment: datetime) -> str:
    """5 Mar 2026, 14:30, in the moment's own time zone."""
    return _dated(moment, trc("Unicode date pattern", "d MMM y, HH:mm"))


def day_and_time(moment: datetime) -> str:
    """5 Mar 14:30, where the year is plain."""
    return _dated(moment, trc("Unicode date pattern", "d MMM HH:mm"))


def timestamp(moment: datetime) -> str:
    """2026-03-05 14:30 (UTC+0800), for papers that may be read in another time zone."""
    return _dated(moment, trc("Unicode date pattern", "y-MM-dd HH:mm ('UTC'Z)"))


def decimal_mark() -> str:
    return locale().number_symbols["latn"]["decimal"]


def group_mark() -> str:
    return locale().number_symbols["latn"]["group"]


def in_full(value: float) -> str:
    """Every digit, for a cell that may be edited and must read back the same."""
    return f"{value:,.15g}".translate({ord(","): group_mark(), ord("."): decimal_mark()})


def _dated(moment: datetime, pattern: str) -> str:
    return format_datetime(moment, pattern, locale=locale())


def _list_locale() -> Locale:
    return _INTERNATIONAL_ENGLISH if language() == ENGLISH else locale()


def _in_words(figure: str, count: float, size: int) -> str:
    forms = locale().compact_decimal_formats["long"]
    form = locale().plural_form(decimal.Decimal(f"{abs(count):.2f}"))
    words = forms.get(form, {}).get(str(size)) or forms["other"][str(size)]
    return words.prefix[0] + figure + words.suffix[0]


def _with_percent_sign(figure: str) -> str:
    sign = locale().percent_formats[None]
    return sign.prefix[0] + figure + sign.suffix[0]


def _formatted(value: float, pattern: str, decimals: int) -> str:
    # Rounded first, so that the many figures of a large map are mostly found in the cache.
    return _applied(pattern, round(float(value), decimals) + 0.0, language())  # + 0 mends -0


@lru_cache(maxsize=_CACHED_FIGURES)
def _applied(pattern: str, value: float, code: str) -> str:
    if not math.isfinite(value):
        return str(value)
    with decimal.localcontext(_EXACT):
        return _pattern(pattern).apply(decimal.Decimal(value), locale_of(code))


@cache
def _pattern(text: str) -> NumberPattern:
    return parse_pattern(text)
