"""Numbers as people type them. Only the rest of the file can tell what 1,234 or 1.234 means."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from planner.text.formatting import decimal_mark

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_PARTS = re.compile(
    r"(?P<sign>[+-]?)(?P<before>[^\d.,+-]*?) ?(?P<number>[+-]?[.,]?\d(?:[\d.,]|[ '](?=\d))*"
    r"(?:[eE][+-]?\d{1,3})?) ?(?P<after>[^\d.,+-].*)?"
)
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}(?P<group>[{other} '])(\d{{3}}(?P=group))*\d{{3}}"
        rf"|[1-9]\d?([{other}]\d\d)+[{other}]\d{{3}})"  # 1,46,000
        rf"({re.escape(mark)}\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_PUNCTUATION = str.maketrans("−–’′″”º٫٬", "--''\"\"°.,")
_DEGREES = re.compile(
    r"(?P<before>[NSEW]|[北南]纬|[东西]经)? ?(?P<sign>[+-]?)"
    r"(?P<degrees>\d{1,3}(?:[.,]\d+)?) ?[°度]? ?"
    r"(?:(?<=[°度 ])(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?['分]? ?"
    r"(?:(?<=['分 ])(?P<seconds>[0-5]?\d(?:[.,]\d+)?) ?(?:\"|''|秒)?)?)? ?(?P<after>[NSEW])?"
)
_PAIR = re.compile(r"[(\[]?(.+?)(?:\s*;\s*|,\s+|(?<=[NS])\s+|(?<=\d)\s+(?=[-\d]))(.+?)[)\]]?")
# Survey tools add the altitude and the accuracy. Well-known text has the longitude first.
_GEOPOINT = re.compile(r"(?P<lat>-?\d+\.\d+) (?P<lon>-?\d+\.\d+)(?: -?[\d.]+(?:E-?\d+)?){1,2}")
_WKT_POINT = re.compile(
    r"(?:SRID=4326;)?POINT ?Z? ?\( ?(?P<lon>\S+) (?P<lat>[^\s)]+)(?: [^\s)]+)? ?\)", re.I
)
_LONGEST_COORDINATES = 120
_DIGITS_AS_ONE = str.maketrans("23456789", "1" * 8)
_MYRIADS = {"": 1, "千": 1e3, "万": 1e4, "百万": 1e6, "千万": 1e7, "亿": 1e8, "万亿": 1e12}
OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True)
class Typed:
    """A number's digits, and any currency or unit typed around them."""

    digits: str
    unit: str = ""

    def value(self, decimal_mark: str) -> float | None:
        if not _WITH_MARK[decimal_mark].fullmatch(self.digits):
            return None
        bare = re.sub(f"[{OTHER_MARK[decimal_mark]} ']", "", self.digits)
        return float(bare.replace(decimal_mark, "."))

    @property
    def is_ambiguous(self) -> bool:
        return _AMBIGUOUS.fullmatch(self.digits) is not None

    @property
    def decimal_mark(self) -> str | None:
        """The mark that this number proves: 1.5 and 1,234,567 both prove the point."""
        if self.digits.isdigit():
            return None
        possible = [mark for mark in ".," if _WITH_MARK[mark].fullmatch(self.digits)]
        return possible[0] if len(possible) == 1 else None


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_PUNCTUATION))
        text = "".join(char for char in text if unicodedata.category(char) != "Cf")
    return " ".join(text.split())


def split_number(text: str) -> Typed | None:
    if _PLAIN.fullmatch(text):
        return Typed(text)
    text = tidy(text).removeprefix("'")
    if wrapped := re.fullmatch(r'="(.*)"', text):  # how exports keep Excel from reformatting
        text = wrapped[1]
    if text.startswith("(") and text.endswith(")"):  # an accountant's negative
        text = f"-{text[1:-1]}"
    parts = _PARTS.fullmatch(text) if len(text) < 80 else None
    if parts is None:
        return None
    unit = f"{parts['after'] or ''} {parts['before']}".strip()
    return Typed(parts["sign"] + parts["number"], unit)


def typed_number(text: str) -> float | None:
    """As typed on a page. 1.500 is one and a half in English, and fifteen hundred in Spanish."""
    typed = split_number(text)
    if typed is None or typed.unit not in _MYRIADS:
        return None
    value = typed.value(typed.decimal_mark or decimal_mark())
    return float(f"{value * _MYRIADS[typed.unit]:.15g}") if value and typed.unit else value


def degrees(text: str, axis: str) -> float | None:
    """27.78, 27,78, 27.78°N or 27°46'48"N. No coordinate is large enough to have thousands."""
    text = tidy(text).removeprefix("'").upper()
    text = re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", text)  # accountants' negatives
    if _PLAIN.fullmatch(text.replace(",", ".")):
        return float(text.replace(",", "."))
    parts = _DEGREES.fullmatch(text)
    if parts is None:
        return None
    side = (parts["before"] or parts["after"] or "")[:1]
    if side not in ("NS北南" if axis == "lat" else "EW东西") or (
        parts["sign"] and side in set("NE")
    ):
        return None
    whole, minutes, seconds = (
        float((parts[name] or "0").replace(",", ".")) for name in ("degrees", "minutes", "seconds")
    )
    size = round(whole + minutes / 60 + seconds / 3600, 10)
    return -size if parts["sign"] == "-" or side in set("SW南西") else size


def split_coordinates(text: str) -> tuple[str, str] | None:
    """The latitude and the longitude, from one cell that holds both."""
    if len(text) > _LONGEST_COORDINATES:
        return None
    if point := _GEOPOINT.fullmatch(text) or _WKT_POINT.fullmatch(text):
        return point["lat"], point["lon"]
    pair = _PAIR.fullmatch(
        text.replace(",", ", ") if text.count(",") == 1 and "." in text else text
    )
    if pair is None or degrees(pair[1], "lat") is None or degrees(pair[2], "lon") is None:
        return None
    return pair[1], pair[2]


@dataclass(frozen=True)
class Evidence:
    """What some cells say about the decimal mark.

    `grouping` is the mark in numbers such as 146,000 that stand beside ones such as 160: no
    spreadsheet pads one number with zeros and not the other.
    """

    marks: frozenset[str] = frozenset()
    grouping: str | None = None

    @classmethod
    def of(cls, cells: Iterable[Any]) -> Evidence:
        distinct = set(cells)
        texts = [cell for cell in distinct if isinstance(cell, str)]
        numbers = [number for text in _one_of_each_shape(texts) if (number := split_number(text))]
        marks = frozenset(mark for number in numbers if (mark := number.decimal_mark))
        padded = {n.digits[-4] for n in numbers if n.digits.endswith("0") and n.is_ambiguous}
        bare = any(number.digits.isdigit() and len(number.digits) < 4 for number in numbers)
        bare = bare or any(isinstance(cell, int | float) and cell % 1 == 0 for cell in distinct)
        return cls(marks, padded.pop() if bare and len(padded) == 1 else None)

    @classmethod
    def of_coordinates(cls, cells: Iterable[Any]) -> Evidence:
        text = " ".join(cell for cell in cells if isinstance(cell, str))
        return cls(frozenset(re.findall(r"\d([.,])\d", text)))


def _one_of_each_shape(texts: list[str]) -> list[str]:
    """To the evidence, one digit other than 0 is as good as another."""
    return list(set("\0".join(texts).translate(_DIGITS_AS_ONE).split("\0")))


@dataclass(frozen=True)
class Convention:
    """Evidence on a sheet's decimal mark, from the nearest to the farthest."""

    delimiter: str | None
    chosen: str | None
    amounts: frozenset[str]
    coordinates: frozenset[str]
    grouping: str | None
    siblings: frozenset[str]  # files with the same delimiter, or the workbook's other sheets

    def decide(self, number: Typed, column: Evidence, whole: bool) -> tuple[str | None, bool]:
        """The decimal mark for an ambiguous number, or None; and whether that is certain."""
        if self.chosen:
            return self.chosen, True
        if column.marks:
            return _only(column.marks), True
        seen = number.digits[-4]
        # Coordinates are often pasted with points into a file that otherwise has decimal commas.
        pasted = self.delimiter != "," and self.coordinates == {"."}
        nearby = self.amounts or (frozenset() if pasted else self.coordinates)
        round_thousand = number.digits.endswith("000")
        if mark := _only(nearby):
            return mark, mark != seen or not (column.grouping or round_thousand)
        if self.delimiter == "," and seen == "." and "," not in nearby | self.siblings:
            return ".", not (column.grouping or round_thousand)
        distant = _only(self.coordinates or self.siblings) if not nearby else None
        if column.grouping == seen or (whole and not round_thousand):
            return OTHER_MARK[seen], distant == OTHER_MARK[seen]
        if distant:
            unusual = distant == "." and self.delimiter == ";"
            return distant, not unusual and not (distant == seen and round_thousand)
        if self.grouping == seen and not nearby:
            return OTHER_MARK[seen], False
        is_english = self.delimiter == "," or (round_thousand and self.delimiter != ";")
        if seen == "," and is_english and not nearby:
            return ".", False
        return None, False


def _only(marks: frozenset[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None
