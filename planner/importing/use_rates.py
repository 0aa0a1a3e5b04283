"""Estimate daily use from counts of staff and patients, at the rates that WHO publishes."""

from __future__ import annotations

from collections.abc import Mapping

from planner.importing.catalogue import equipment_named
from planner.text.language import marked

CREDIT = marked(
    "The rates are from WHO's COVID-19 Essential Supplies Forecasting Tool, for each person and "
    "day. They do not include heavy-duty gloves. Change them to suit your disease and practice."
)
WARD_WORKERS = marked("Ward health workers")  # their rates are the catalogue's
# By the catalogue's names, and in its units.
# fmt: off
_RATES: dict[str, dict[str, float]] = {
    marked("Ward cleaners"): {
        "Surgical masks": 4, "Gowns": 1, "Goggles": 0.1, "Face shields": 1, "Hand rub": 1 / 30,
        "Liquid soap": 1 / 60, "Waste bags": 0.5},
    marked("Inpatients"): {"Surgical masks": 2},
    marked("Inpatients' caregivers"): {
        "Surgical masks": 2, "Gloves": 4, "Gowns": 1, "Liquid soap": 0.01},
    marked("Ambulance workers"): {
        "Surgical masks": 4, "Gloves": 4, "Gowns": 1, "Goggles": 0.1, "Hand rub": 1 / 30,
        "Liquid soap": 1 / 60, "Waste bags": 0.5},
    marked("Biomedical engineers"): {
        "Surgical masks": 1, "Gloves": 2, "Gowns": 1, "Face shields": 1, "Hand rub": 1 / 30,
        "Liquid soap": 1 / 60, "Waste bags": 0.5},
    marked("Screening health workers"): {
        "Surgical masks": 4, "Gloves": 8, "Gowns": 2, "Goggles": 0.1, "Hand rub": 0.03,
        "Liquid soap": 0.02, "Waste bags": 0.5},
    marked("Patients screened"): {"Surgical masks": 1, "Hand rub": 0.01, "Liquid soap": 0.01},
    marked("Patients in isolation"): {"Surgical masks": 1, "Hand rub": 0.01},
    marked("Caregivers in isolation"): {"Surgical masks": 2, "Gloves": 4, "Hand rub": 1 / 30},
    marked("Laboratory technicians"): {
        "Surgical masks": 4, "Gloves": 8, "Gowns": 2, "Goggles": 1 / 15, "Face shields": 2,
        "Hand rub": 0.03, "Liquid soap": 0.02, "Waste bags": 0.4},
    marked("Laboratory cleaners"): {
        "Gowns": 1, "Hand rub": 0.03, "Liquid soap": 0.02, "Waste bags": 0.5},
}
# fmt: on
ROLES = (WARD_WORKERS, *_RATES)
USUAL_ROLES = (WARD_WORKERS, "Ward cleaners", "Inpatients")

ByRole = Mapping[str, float]


def published_rates(item: str, unit: str) -> ByRole:
    """In that unit. Empty for an item that WHO does not rate, or a unit of unknown size."""
    kind = equipment_named(item)
    size = kind.units_in(unit) if kind and kind.is_rated else None
    if not (kind and size):
        return {}
    rates = {WARD_WORKERS: kind.daily} | {
        role: own.get(kind.name, 0) for role, own in _RATES.items()
    }
    return {role: float(f"{rate / size:.4g}") for role, rate in rates.items()}


def daily_use(
    counts: Mapping[str, ByRole], rates: Mapping[str, ByRole]
) -> dict[str, dict[str, float]]:
    """By area and item, for the areas where somebody is counted and the items that have a rate."""
    return {
        area: {
            item: float(f"{sum(count * each.get(role, 0) for role, count in people.items()):.10g}")
            for item, each in rates.items()
            if each
        }
        for area, people in counts.items()
        if people and any(rates.values())
    }
