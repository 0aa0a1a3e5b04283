"""Units in headers and cells, converted exactly to the units of the scenario."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from planner.importing.cells.currencies import MONEY_WORDS
from planner.importing.vocabulary import fold, words
from planner.scenario.schema import KG_PER_MASS_UNIT
from planner.text.typed_numbers import tidy

ONE = Fraction(1)


def _sizes(listings: dict[str, float | Fraction]) -> dict[str, Fraction]:
    return {word: Fraction(str(size)) for names, size in listings.items() for word in words(names)}


_MASS = _sizes({**KG_PER_MASS_UNIT, "metric tons, metric tonnes, toneladas": 1000, "斤": 0.5})
_VOLUME = _sizes(
    {"l, litre, litres, liter, liters, litro, litros, lt, ltr, 升": 1, "ml": 0.001, "m3": 1000}
)
# In m³. Only a column of volumes reads these, so "8 cbm" elsewhere stays a remark.
_SPACE = {word: size / 1000 for word, size in _VOLUME.items()} | _sizes(
    {
        "cbm, cu m, cubic metre, cubic metres, cubic meter, cubic meters, 立方米, 立方": 1,
        "dm3": 0.001,
        "cm3, cc": 0.000001,
        "ft3, cft, cuft, cu ft, cubic foot, cubic feet": Fraction("0.3048") ** 3,
    }
)
_LENGTH = _sizes(
    {
        "km, kms, kilometre, kilometres, kilometer, kilometers, 公里, 千米": 1,
        "m, metre, metres, meter, meters, 米": 0.001,
        "mi, mile, miles": 1.609344,
    }
)
_TIME = _sizes(
    {
        "h, hr, hrs, hour, hours, heures, horas, 小时, 时": 1,
        "d, day, days, jours, días, 天": 24,
        "week, weeks": 168,
        "min, mins, minutes, 分钟": Fraction(1, 60),
        "s, sec, seconds": Fraction(1, 3600),
    }
)
_SPEED = _sizes({"kmh, kph, kmph, km h": 1, "mph": 1.609344})
_MULTIPLIERS = _sizes(
    {
        "hundreds, 百": 100,
        "k, thousand, thousands, milliers, miles de, 千": 1000,
        "万": 10_000,
        "lakh, lakhs": 100_000,
        "million, millions, mn, mio, millones, 百万": 1_000_000,
    }
)
_PIECES = words("piece, pieces, pc, pcs, each, ea, pièces, pieza, piezas, peça, peças, 个, 件, 只")
_COUNTS = words(
    "unit, units, item, items, qty, quantity, number, no, count, vehicle, vehicles, trucks, "
    "people, persons, unité, unités, unidad, unidade, unidades, un, und, 辆, 台, 人"
)
_PACKS = words("box, boxes, carton, cartons, kit, kits, pack, packs, pair, pairs, pallets, 箱, 套")
# Those of which one is plainly more than one thing, unlike a kit.
_OF_SEVERAL = (_PACKS - words("kit, kits, 套")) | words(
    "case, cases, bag, bags, bale, bales, packet, packets, package, packages, pallet, crate, "
    "dozen, bundle, boîte, boîtes, caja, cajas, caixa, paire, 盒, 包"
)
_THINGS = words("unit, units, item, items, unité, unités, unidad, unidade, unidades")
_ANGLES = words("deg, degree, degrees, dd, decimal degrees, wgs84, 度")
_KNOWN_WORDS = {"", "%"}.union(
    _MASS, _VOLUME, _LENGTH, _TIME, _SPEED, _PIECES, _COUNTS, _PACKS, MONEY_WORDS, _ANGLES
)
_BRACKETS = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]][ .:*]*")
_TITLE_UNIT = re.compile(
    r"[(\[]([^()\[\]]+)[)\]]|(?:\bunits? ?:|单位 ?:|\b(?:in|en)\b) ?((?:\d[,.]\d|[^().,;])+)", re.I
)
_BARE_MASS = re.compile(r"(\b1,?000 ?|\b)(kg|tonnes|tons)\b", re.I)
_POWER_OF_TEN = re.compile(
    r"(?:[x×*] ?)?(?<!\d)(?<!\d[,.])(10{0,2}(?:[,. ']?000)+|10+|'?000)(?:'?s\b)?(?!\d)"
)


@dataclass(frozen=True)
class Unit:
    """ "1,000 USD/km" has the multiplier 1,000, the word "usd" and is `per` "km"."""

    multiplier: Fraction = ONE
    word: str = ""
    per: str = ""

    @property
    def is_known(self) -> bool:
        return self.word in _KNOWN_WORDS and self != Unit()


@dataclass(frozen=True)
class ItemUnit:
    """`kg` is the weight of one unit, if the items table gives it."""

    unit: str
    kg: float | None = None


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    text = re.sub(r"10(?:\^|(?=[³⁴⁶]))([346³⁴⁶])", lambda m: str(10 ** int(tidy(m[1]))), text)
    text = re.sub(r"^(in|en) ", "", tidy(text).casefold())
    if text in ("%", "percent"):
        return Unit(Fraction(1, 100), "%")
    text, per = [*re.split(r"/|\bper\b|\bpar\b|每", text, maxsplit=1), ""][:2]
    if not text and fold(per) in _MASS:  # "Masks/t" is how Chinese tables give a unit
        text, per = per, ""
    multiplier = ONE
    if power := _POWER_OF_TEN.search(text):
        multiplier = Fraction(10 ** power[1].count("0"))
        text = text.replace(power[0], " ", 1)
    text = "".join(" usd " if unicodedata.category(char) == "Sc" else char for char in text)
    if re.search(r"[<>~≈≤≥?+]", text):
        return Unit(word=text)
    word = fold(text)
    if word not in _MASS and word not in _LENGTH:
        for name in sorted(_MULTIPLIERS, key=len, reverse=True):
            pattern = rf"\b{name}\b( of\b)?" if name.isascii() else f"^{name}"
            word, found = re.subn(pattern, "", word, count=1)
            multiplier *= _MULTIPLIERS[name] if found else 1
    word = word.strip()
    return Unit(multiplier, "usd" if word and set(word.split()) <= MONEY_WORDS else word, fold(per))


def split_brackets(header: str) -> tuple[str, str]:
    match = _BRACKETS.fullmatch(header.translate(str.maketrans("（）【】", "()[]")))
    return (match[1], match[2].strip()) if match else (header, "")


def unit_in_title(title: str) -> str:
    """The unit in "Demands (1,000 kg; vehicles)", "Stock in tonnes at noon" or "单位：吨"."""
    title = tidy(title[:300])
    for match in _TITLE_UNIT.finditer(title):
        parts = (match[1] or match[2]).partition(";")[0].split()
        for length in range(min(len(parts), 4), 0, -1):
            text = " ".join(parts[:length]).rstrip(",")
            if parse_unit(text).is_known and (length == len(parts) or len(text) > 1):
                return "" if text.isdigit() and length < len(parts) else text
    bare = _BARE_MASS.search(title)
    return bare[0] if bare else ""


def is_mass(unit: Unit) -> bool:
    return unit.word in _MASS


def is_measure(text: str) -> bool:
    """A weight or a volume."""
    return parse_unit(text).word in _MASS | _VOLUME


def is_space(unit: Unit) -> bool:
    return unit.word.replace(" 3", "3") in _SPACE


def is_length(unit: Unit) -> bool:
    return unit.word in _LENGTH and not unit.per


def is_time(unit: Unit) -> bool:
    return unit.word in _TIME and not unit.per


def is_count(unit: Unit) -> bool:
    return unit.word in _COUNTS | _PIECES


def may_mean_pieces(unit: Unit, item: ItemUnit) -> bool:
    """ "Units" of an item that is counted in boxes may be the boxes, or what is in them."""
    own = fold(item.unit)
    is_pack = bool(_OF_SEVERAL.intersection(own.split()) or re.search(r"\d", own))
    return unit.word in _THINGS and is_pack and unit != parse_unit(item.unit)


def is_hours_or_minutes(unit: Unit) -> bool:
    return _TIME.get(unit.word) in (1, Fraction(1, 60)) and not unit.per


def is_pace(unit: Unit) -> bool:
    """Time per distance, such as the paper's s/m: the inverse of a speed."""
    return unit.word in _TIME and unit.per in _LENGTH


def per_person_factor(unit: Unit, item: ItemUnit) -> Fraction | None:
    """For "kg", "per 1,000" or "boxes per 100 people"."""
    people = parse_unit(re.sub(r"\b(person|capita|head)\b", "", unit.per))
    amount = item_factor(Unit(unit.multiplier, unit.word), item)
    is_head_count = people.word in {"", *_COUNTS} and not re.search(r"\bper\b", unit.per)
    return amount / people.multiplier if amount and is_head_count else None


def is_money(unit: Unit) -> bool:
    return unit.word in MONEY_WORDS


def kg_in(unit: Unit) -> float:
    return float(unit.multiplier * _MASS[unit.word])


def scaled(number: float, factor: Fraction) -> float:
    """In decimal arithmetic, so that 1.001 t is exactly 1,001 kg."""
    if factor == 1 or not math.isfinite(number) or abs(number) > 1e100:
        return number
    above, below = Decimal(repr(float(number))).as_integer_ratio()
    return above * factor.numerator / (below * factor.denominator)


def item_factor(unit: Unit, item: ItemUnit) -> Fraction | None:
    """How many of the item's own units one `unit` is, or None if that cannot be known."""
    own = parse_unit(item.unit)
    if unit == own:
        return ONE
    if unit.per:
        return None
    if not unit.word or (unit.word in _COUNTS and own.word not in _MASS | _VOLUME):
        return unit.multiplier
    ratio = unit.multiplier / own.multiplier
    singular, plural = sorted((unit.word, own.word), key=len)
    same = plural in (singular, f"{singular}s", f"{singular}es")
    if same or (unit.word in _PIECES and own.word in _PIECES | _COUNTS):
        return ratio
    for sizes in (_MASS, _VOLUME):
        if unit.word in sizes and own.word in sizes:
            return ratio * sizes[unit.word] / sizes[own.word]
    if unit.word in _MASS and item.kg:
        return unit.multiplier * _MASS[unit.word] / Fraction(repr(item.kg))
    return None


def column_factor(unit: Unit, column: str, currency: str = "") -> Fraction | None:
    """The same for a fixed column or a setting. Any other `column` is a plain count."""
    size: Fraction | None
    match column:
        case "load_kg" | "kg_per_unit":
            size = _MASS.get(unit.word or "kg")
        case "km" | "coverage_radius_km":
            size = None if unit.per else _LENGTH.get(unit.word or "km")
        case "load_m3" | "m3_per_unit":
            is_each = unit.per in {"", *_COUNTS, *_PIECES, *_PACKS}
            size = _SPACE.get(unit.word.replace(" 3", "3") or "m3") if is_each else None
        case "max_wait_hours" | "shift_hours" | "hours":
            size = None if unit.per else _TIME.get(unit.word or "h")
        case "stop_minutes":
            hours = _TIME.get(unit.word or "min") if unit.per in ("", "stop") else None
            size = hours and hours * 60
        case "speed_kmh":
            size = None if unit.per else _SPEED.get(unit.word or "kmh")
            if unit.word in _LENGTH and unit.per in _TIME:
                size = _LENGTH[unit.word] / _TIME[unit.per]
            elif is_pace(unit):
                size = _TIME[unit.word] / _LENGTH[unit.per]  # to hours per km
        case "cost_per_km":
            if unit.word in _LENGTH and not unit.per:
                unit = Unit(unit.multiplier, per=unit.word)
            per = parse_unit(re.sub(r"(?<=\d)(?=\D)", " ", unit.per or "km"))
            known = unit.word in {"", fold(currency), *MONEY_WORDS} and per.word in _LENGTH
            size = 1 / (per.multiplier * _LENGTH[per.word]) if known else None
        case "rent" | "max_loss" | "hire":
            known = unit.word in {"", fold(currency), *MONEY_WORDS}
            size = ONE if known and unit.per in {"", *_COUNTS} else None
        case "importance" | "priority" | "fairness" | "loss_tolerance" | "detour_factor":
            size = ONE if unit.word in ("", "%") and not unit.per else None
        case _:
            size = ONE if unit.word in {"", *_COUNTS, *_PIECES} and not unit.per else None
    return None if size is None else size * unit.multiplier
