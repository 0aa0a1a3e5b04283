"""Pack sizes, such as "Box of 50" and "12 x 500 ml", and amounts converted through them."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from planner.importing.cells import units
from planner.importing.cells.units import ONE, ItemUnit
from planner.importing.vocabulary import fold, words
from planner.text.typed_numbers import tidy

PAIRS = words("pair, pairs, pr, prs, paire, paires, par, pares, 双, 副")
_DOZENS = words("dozen, dozens, douzaine, docena, dúzia")
_SIZE = re.compile(r"(?<![\d.,a-wyz])(\d+(?:[.,]\d+)*) ?([^\W\dx_][^\W\d_]*)?")
_TIMES = re.compile(r"[x×*]|\b(of|de)\b")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
_LONGEST = 80


class Pack(NamedTuple):
    size: Fraction
    unit: str = ""  # of what is inside, if it is said: a measure, or pairs


@lru_cache(maxsize=1000)
def read_pack(text: str) -> Pack | None:
    text = tidy(text).casefold()
    sizes = list(_SIZE.finditer(text)) if len(text) <= _LONGEST else []
    if not sizes:
        if fold(text) in _DOZENS:
            return Pack(Fraction(12))
        if fold(text) in PAIRS or units.is_measure(text):
            return Pack(ONE, text)
        return Pack(ONE) if units.is_count(units.parse_unit(text)) else None
    total, end = ONE, None
    for size in sizes:
        digits = re.sub("[.,]", "", size[1]) if _GROUPED.fullmatch(size[1]) else size[1]
        is_factor = end is None or _TIMES.search(text[end : size.start()])
        if not is_factor or len(re.findall("[.,]", digits)) > 1:
            return None  # such as "Box of 100, size 7"
        total, end = total * Fraction(digits.replace(",", ".")), size.end(1)
    inside = sizes[-1][2] or ""
    is_said = inside in PAIRS or units.is_measure(inside)
    return Pack(total, inside if is_said else "") if total and text[0] != "-" else None


def factor_to(item: ItemUnit, unit_text: str) -> Fraction | None:
    """How many of the item's units one `unit_text` is. Packs convert if both say their size."""
    if (factor := units.item_factor(units.parse_unit(unit_text), item)) is not None:
        return factor
    pack, own = read_pack(unit_text), read_pack(item.unit)
    if pack is None or own is None or (units.parse_unit(unit_text).per and pack.size == 1):
        return None
    inside, own_inside = _pieces_in(pack.unit), _pieces_in(own.unit)
    if inside and own_inside:
        return pack.size * inside / (own.size * own_inside)
    if inside or own_inside:
        return None
    each = units.item_factor(units.parse_unit(pack.unit), ItemUnit(own.unit))
    return each and pack.size * each / own.size


def units_in_pack(item: ItemUnit, pack: Pack) -> Fraction | None:
    """A size with no unit counts the item's own units, or what is in them if they say how many."""
    if pack.unit:
        each = factor_to(item, pack.unit)
        return each and pack.size * each
    own = read_pack(item.unit)
    return pack.size / own.size if own and not units.is_measure(own.unit) else pack.size


def _pieces_in(unit: str) -> int | None:
    return 1 if not unit else 2 if fold(unit) in PAIRS else None
