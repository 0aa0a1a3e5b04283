"""Common protective equipment and vehicles, to start from. Every figure can be edited afterwards.

A unit's worth is the days for which it protects one person, times the worth of such a day.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from statistics import median
from typing import Any

from planner.importing.cells.packs import factor_to
from planner.importing.cells.units import ItemUnit
from planner.importing.sheet import text_of
from planner.importing.vocabulary import fold
from planner.scenario import TABLES, Tables
from planner.scenario.remembered import PER_DOLLAR, remembered
from planner.text.language import marked

# Assumed. The worth of a day only scales the loss, so it changes no plan.
DAY_IN_DOLLARS = 100.0
WORKERS_PER_PERSON, DAYS_OF_NEED = 0.002, 14
_DEFAULT_WORTH = next(c.default for c in TABLES["items"].columns if c.name == "max_loss")


@dataclass(frozen=True)
class Equipment:
    """`daily` is what one health worker on a ward uses. `words` finds it under other names.

    Weight and volume are the IFRC's if `is_weighed`, and the use WHO's if `is_rated`. The rest is
    assumed.
    """

    name: str
    unit: str
    kg: float
    litres: float
    daily: float
    words: str
    is_weighed: bool = False
    is_rated: bool = True

    def units_in(self, unit: str) -> float | None:
        """How many of its own units one `unit` is, if that can be known."""
        factor = factor_to(ItemUnit(self.unit, self.kg), unit)
        return None if factor is None else float(factor)


@dataclass(frozen=True)
class Vehicle:
    """All assumed."""

    name: str
    load_kg: float
    load_m3: float
    dollars_per_km: float
    speed_kmh: float
    stop_minutes: float
    words: str

    def row(self, per_dollar: float) -> dict[str, Any]:
        return {
            "vehicle": self.name,
            "load_kg": self.load_kg,
            "cost_per_km": _tidy(self.dollars_per_km * per_dollar),
            "speed_kmh": self.speed_kmh,
            "load_m3": self.load_m3,
            "stop_minutes": self.stop_minutes,
        }


# The first whose words match is meant, so a respirator comes before a mask. The words must also
# match each translation of the name, since an entry is added under that.
# fmt: off
EQUIPMENT = {entry.name: entry for entry in (
    Equipment(marked("Respirators"), "piece", 0.025, 0.16, 1,
              r"\b(k?n ?95|ffp ?[23]|pff ?[23])\b|respirator|(n ?95 ?|防护)口罩"),
    Equipment(marked("Face shields"), "piece", 0.04, 0.6, 1,
              "shield|visi?e?ra?e?s?\\b|facia|careta|面屏"),
    Equipment(marked("Surgical masks"), "piece", 0.005, 0.068, 4,
              "mask|masque|mascar|cubreboca|口罩", is_weighed=True),
    Equipment(marked("Gloves"), "pair", 0.015, 0.048, 24,
              r"glove|\bgants?\b|guante|luva|手套", is_weighed=True),
    Equipment(marked("Gowns"), "piece", 0.15, 2.109, 1,
              r"gown|blouse|\bbatas?\b|avental|aventais|隔离衣", is_weighed=True),
    Equipment(marked("Coveralls"), "piece", 0.2, 3.456, 1,
              "overall|overol|protective (cloth|suit)|combinaison|macacao|防护服",
              is_weighed=True, is_rated=False),
    Equipment(marked("Goggles"), "piece", 0.08, 0.7, 0.1, "goggle|lunette|gafas|oculos|护目镜"),
    Equipment(marked("Aprons"), "piece", 0.02, 0.06, 1, "apron|tablier|delantal|围裙"),
    Equipment(marked("Caps and shoe covers"), "piece", 0.005, 0.04, 3,
              r"\bcaps?\b|shoe cover|charlotte|gorro|touca|sapatilha|鞋套", is_rated=False),
    Equipment(marked("Hand rub"), "l", 0.95, 1.4, 1 / 30,
              "hand ?rub|saniti[sz]er|alcoh?ol|洗手液|手消毒|酒精"),
    Equipment(marked("Liquid soap"), "l", 1.1, 1.4, 1 / 60, "soap|savon|jabon|sabao|sabonete|皂液"),
    Equipment(marked("Waste bags"), "piece", 0.04, 0.1, 0.5,
              "(waste|hazard(ous)?) bag|sacs? a dechet|bolsas? (de|para) residuo|垃圾袋"),
)}
VEHICLES = {entry.name: entry for entry in (
    Vehicle(marked("Motorcycle"), 60, 0.25, 0.1, 35, 10,
            "motorcycle|motorbike|moto|motocicleta|摩托车"),
    Vehicle(marked("Pickup"), 900, 4, 0.4, 50, 15, "pick ?up|camioneta|皮卡"),
    Vehicle(marked("Van"), 1200, 8, 0.6, 50, 15, "van|fourgon|furgoneta|面包车"),
    Vehicle(marked("Truck"), 6000, 30, 1.4, 45, 30,
            "truck|lorry|lorrie|camion|camione|caminhao|卡车|货车"),
    Vehicle(marked("Trailer"), 20_000, 80, 2.6, 45, 60,
            "(semi )?trailer|semi remorque|semirremolque|半挂车"),
)}
# fmt: on
CREDIT = marked(
    "The weights and volumes of surgical masks, gloves, gowns and coveralls are from the IFRC's "
    "catalogue of relief items. Daily use is from WHO's Essential Supplies Forecasting Tool, "
    "except for coveralls, caps and shoe covers. All other figures are assumed."
)


def equipment_named(name: str) -> Equipment | None:
    return next((kind for kind in EQUIPMENT.values() if re.search(kind.words, fold(name))), None)


def vehicle_named(name: str) -> Vehicle | None:
    found = (kind for kind in VEHICLES.values() if re.fullmatch(f"({kind.words})s?", fold(name)))
    return next(found, None)


def usual_days(name: str, unit: str) -> float | None:
    """For how long one unit of an item protects one person, if the catalogue knows it."""
    kind = equipment_named(name)
    size = kind.units_in(unit) if kind else None
    return size / kind.daily if kind and size else None


def usual_need(name: str, unit: str) -> float | None:
    """Per head of population: what its health workers use in a fortnight."""
    days = usual_days(name, unit)
    return days and _tidy(WORKERS_PER_PERSON * DAYS_OF_NEED / days)


def worth_of(item: dict[Any, Any]) -> float:
    worth = item.get("max_loss")
    return float(worth if isinstance(worth, int | float) and worth > 0 else _DEFAULT_WORTH or 0)


def day_worth(tables: Tables) -> float:
    """What the scenario's items imply, so that a new one is neither ignored nor put first."""
    items = [row for row in tables["items"].to_dict("records") if text_of(row.get("item"))]
    days = [usual_days(text_of(row["item"]), text_of(row.get("unit")) or "kg") for row in items]
    implied = [worth_of(row) / each for row, each in zip(items, days, strict=True) if each]
    worths = implied or [worth_of(row) for row in items]
    return _tidy(median(worths) if worths else DAY_IN_DOLLARS * (per_dollar(tables) or 1))


def per_dollar(tables: Tables) -> float | None:
    """How much of the scenario's currency a US dollar is, if the user has said."""
    rate = remembered(tables).get(PER_DOLLAR)
    return float(rate) if isinstance(rate, int | float) and rate > 0 else None


def item_row(name: str, unit: str, tables: Tables, days: float | None = None) -> dict[str, Any]:
    """A new item. One that the catalogue does not know has no weight, and protects for a day."""
    worth = _tidy((days or usual_days(name, unit) or 1) * day_worth(tables))
    row: dict[str, Any] = {"item": name, "unit": unit, "max_loss": worth}
    kind, items = equipment_named(name), tables["items"]
    if kind and (size := kind.units_in(unit)):
        row["kg_per_unit"] = _tidy(size * kind.kg)
        if items.empty or any(text_of(cell).strip("0") for cell in items.get("m3_per_unit", ())):
            row["m3_per_unit"] = _tidy(size * kind.litres / 1000)
    return row


def _tidy(figure: float) -> float:
    return float(f"{figure:.4g}")
