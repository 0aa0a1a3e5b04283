"""What a spreadsheet's number format adds to a cell: a percent sign, leading zeros or a unit."""

from __future__ import annotations

import re
from functools import lru_cache

from planner.importing.sheet import Formatted
from planner.scenario.cells import as_text
from planner.text.typed_numbers import split_number

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]'
    r"|(?P<silent>\[[^\]]*\]|[_*].|General|[eE][+-])|(?P<digits>[0#?][0#?.,]*)|(?P<plain>.)",
    re.IGNORECASE | re.DOTALL,
)
_DATE_OR_TEXT = frozenset("dmyhs@")
# After a format that divides by thousands, these only say by how much.
_SCALE_WORDS = ("k", "m", "b", "bn", "mm", "mn")


def changes_appearance(number_format: str) -> bool:
    is_padded = len(number_format) > 1 and set(number_format) == {"0"}
    return number_format.endswith("0%") or is_padded or bool(_unit_in(number_format)[0])


def formatted(number: float, number_format: str) -> float:
    result = Formatted(number)
    unit, divisor = _unit_in(number_format)
    if number_format.endswith("%"):
        result.shown = f"{number * 100:.12g}%"
    elif set(number_format) == {"0"} and float(number).is_integer():
        result.shown = f"{int(number):0{len(number_format)}d}"
    elif unit:
        result.shown, result.unit, result.divisor = as_text(number), unit, divisor
    else:
        return number
    return result


def format_showing(text: str, number: float) -> str:
    """A format with the unit of `text`, for files that store what each cell shows."""
    typed = split_number(text)
    if typed is None or not typed.unit:
        return ""
    shown = [abs(value) for mark in ".," if (value := typed.value(mark)) is not None]
    commas = min(
        range(3), key=lambda n: min((abs(abs(number) - v * 1000**n) for v in shown), default=0)
    )
    return '0{}"{}"'.format("," * commas, typed.unit.replace('"', ""))


@lru_cache(maxsize=1000)
def _unit_in(number_format: str) -> tuple[str, int]:
    """The words beside a positive number, and what the number is divided by to go with them."""
    words, divisor = "", 1
    for token in _TOKEN.finditer(number_format):
        if token["plain"] == ";":
            break
        if (token["plain"] or "").lower() in _DATE_OR_TEXT:
            return "", 1
        if digits := token["digits"]:
            words, divisor = f"{words} ", 1000 ** (len(digits) - len(digits.rstrip(",")))
        elif not token["silent"]:
            words += token[str(token.lastgroup)]
    unit = " ".join(words.split()).strip("()+-/%.,°: ")
    return ("", 1) if divisor > 1 and unit.lower() in _SCALE_WORDS else (unit, divisor)
