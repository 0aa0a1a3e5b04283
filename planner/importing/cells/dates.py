"""Dates as ledgers and batch lists write them. Only the column can tell what 03/04/2027 means."""

from __future__ import annotations

import calendar
import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import cache
from typing import Any

from babel.dates import get_month_names

from planner.importing.sheet import Spanned, text_of
from planner.importing.vocabulary import fold
from planner.text.typed_numbers import tidy

_LANGUAGES = ("en", "fr", "es", "pt")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年] ?(\d\d?)(?:[-/.月] ?(\d\d?)(?!\d).*|月)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?:[ T,].*)?")
_MONTH_AND_YEAR = re.compile(r"(\d\d?)[-/.](\d{4}|\d\d)")
_COMPACT = re.compile(r"(20\d\d)(?:(\d\d)(\d\d)?)?")
_WEEK = re.compile(r"(\d{4})-?W(\d\d?)", re.IGNORECASE)
_SERIALS = range(30_000, 80_000)  # a spreadsheet's days, from 1982 to 2118
_FIRST_SERIAL = date(1899, 12, 30)


def read_date(cell: Any, *, month_first: bool) -> date | None:
    """None if it is no date. A month, week or year stands for its last day."""
    cell = cell.value if isinstance(cell, Spanned) else cell
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    try:
        return _from_text(tidy(text_of(cell))[:60], month_first)
    except (ValueError, OverflowError):
        return None


def is_month_first(cells: Iterable[Any]) -> bool | None:
    """What the dates that can be read one way only say. None if some are left in doubt."""
    found = (_YEAR_LAST.fullmatch(cell.strip()) for cell in set(cells) if isinstance(cell, str))
    pairs = [(int(match[1]), int(match[3])) for match in found if match]
    if any(first > 12 for first, _ in pairs) or all(first == second for first, second in pairs):
        return False
    return True if any(second > 12 for _, second in pairs) else None


def looks_like_date(cell: Any) -> bool:
    """A bare number may be one too, but does not look it."""
    is_number = text_of(cell).replace(".", "", 1).isdigit()
    return not is_number and read_date(cell, month_first=is_month_first([cell]) is True) is not None


def _from_text(text: str, month_first: bool) -> date | None:
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return _last_day(found[1], found[2] or 12, found[3])
    if found := _YEAR_LAST.fullmatch(text):
        day, month = (found[3], found[1]) if month_first else (found[1], found[3])
        return _last_day(found[4], month, day)
    if found := _MONTH_AND_YEAR.fullmatch(text):
        return _last_day(found[2], found[1])
    if found := _WEEK.fullmatch(text):
        return date.fromisocalendar(int(found[1]), int(found[2]), 7)
    if text.isdecimal() and int(text) in _SERIALS:
        return _FIRST_SERIAL + timedelta(int(text))
    parts = re.findall(r"\d+|[a-z]+", fold(re.sub(r"\d\d?:\d\d.*", "", text)))
    months = [_months()[part] for part in parts if part in _months()]
    numbers = [part for part in parts if part.isdigit()]
    if len(months) != 1 or len(numbers) not in (1, 2):
        return None
    *day, year = sorted(numbers, key=lambda number: len(number) == 4)
    return _last_day(year, months[0], *day)


def _last_day(year: str, month: str | int, day: str | None = None) -> date:
    full_year = int(year) + 2000 * (len(year) == 2)
    if len(year) not in (2, 4):
        raise ValueError(year)
    return date(full_year, int(month), int(day or calendar.monthrange(full_year, int(month))[1]))


@cache
def _months() -> dict[str, int]:
    return {"sept": 9} | {
        fold(name): number
        for language in _LANGUAGES
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=language).items()
    }
