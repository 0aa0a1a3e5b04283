"""Warn of input that can be planned but is probably not what was meant."""

from __future__ import annotations

from planner.scenario.cleaning import Cleaned
from planner.scenario.default_checks import warn_of_defaults
from planner.scenario.messages import Check
from planner.scenario.network import by_area
from planner.scenario.position_checks import warn_of_positions
from planner.scenario.problems import has_errors
from planner.scenario.reach import warn_of_missing_roads
from planner.scenario.road_checks import warn_of_roads
from planner.scenario.schema import KG_PER_MASS_UNIT, TABLES, is_divisible

# Other tools switch a mode of transport off with values such as speed 0.000001 or cost 1e8.
_DISABLED_SPEED_KMH = 0.01
_DISABLED_COST_PER_KM = 1e7
_ROUNDING = 1e-9


def note_warnings(cleaned: Cleaned) -> None:
    warn_of_roads(cleaned, doubted=warn_of_positions(cleaned))
    _warn_of_items(cleaned)
    _warn_of_vehicles(cleaned)
    if not has_errors(cleaned.problems):  # these would take a faulty cell for a blank one
        warn_of_defaults(cleaned)
        _warn_of_volumes(cleaned)
        _warn_of_tours_inputs(cleaned)
        _warn_of_fleets(cleaned)
        _warn_of_promises(cleaned)
        _warn_of_idle_stock(cleaned)
        warn_of_missing_roads(cleaned)


def _warn_of_items(cleaned: Cleaned) -> None:
    items, supply = cleaned.tables["items"], cleaned.tables["supply"]
    largest_load = cleaned.tables["vehicles"]["load_kg"].max()
    for row, item in items.dropna(subset=["item"]).iterrows():
        name, unit, weight = item["item"], item["unit"], item["kg_per_unit"]
        if name in ("name", "status") or name not in supply or name not in cleaned.tables["demand"]:
            continue
        needed = cleaned.need(name, item["per_person"]).sum() > 0
        if needed and len(supply) and supply[name].eq(0).all():
            cleaned.note(Check.ITEM_NOT_STOCKED(item=name), "supply", column=name)
        if not is_divisible(unit) and weight > largest_load:
            fault = Check.ITEM_TOO_HEAVY(item=name, unit=unit, kg=weight)
            cleaned.note(fault, "items", row, "kg_per_unit")
        implied = KG_PER_MASS_UNIT.get(unit.casefold())
        if implied is not None and weight < implied * 0.9:
            fault = Check.WEIGHT_CONTRADICTS_UNIT(item=name, unit=unit, kg=weight, unit_kg=implied)
            cleaned.note(fault, "items", row, "kg_per_unit")


def _warn_of_vehicles(cleaned: Cleaned) -> None:
    for row, vehicle in cleaned.tables["vehicles"].iterrows():
        name, speed, cost = vehicle["vehicle"], vehicle["speed_kmh"], vehicle["cost_per_km"]
        if speed < _DISABLED_SPEED_KMH:
            fault = Check.VEHICLE_TOO_SLOW(vehicle=name, speed_kmh=speed)
            cleaned.note(fault, "vehicles", row, "speed_kmh")
        if cost >= _DISABLED_COST_PER_KM:
            fault = Check.VEHICLE_TOO_COSTLY(vehicle=name, cost_per_km=cost)
            cleaned.note(fault, "vehicles", row, "cost_per_km")


def _warn_of_volumes(cleaned: Cleaned) -> None:
    items, vehicles = cleaned.tables["items"], cleaned.tables["vehicles"]
    has_volumes, has_spaces = items["m3_per_unit"].any(), vehicles["load_m3"].notna().any()
    if has_spaces and not has_volumes:
        cleaned.note(Check.NO_ITEM_VOLUME(), "vehicles", column="load_m3")
    if has_volumes and not has_spaces:
        cleaned.note(Check.NO_CARGO_SPACE(), "items", column="m3_per_unit")
    pieces = items[~items["unit"].map(is_divisible)]
    for row, name, unit, kg, m3 in pieces[
        ["item", "unit", "kg_per_unit", "m3_per_unit"]
    ].itertuples():
        spaces = vehicles["load_m3"][vehicles["load_kg"] >= kg]
        if len(spaces) and (spaces < m3).all():
            fault = Check.ITEM_TOO_BULKY(item=name, unit=unit, m3=m3)
            cleaned.note(fault, "items", row, "m3_per_unit")


def _warn_of_tours_inputs(cleaned: Cleaned) -> None:
    if cleaned.settings["delivery"] == "tours":
        return
    for column in TABLES["vehicles"].columns:
        cells = cleaned.tables["vehicles"][column.name]
        if column.tours_only and cells.dropna().ne(column.default).any():
            cleaned.note(Check.TOURS_ONLY(is_table=False), "vehicles", column=column.name)
    if cleaned.fleet("center_vehicles").any(axis=None):
        cleaned.note(Check.TOURS_ONLY(is_table=True), "center_vehicles")


def _warn_of_fleets(cleaned: Cleaned) -> None:
    is_tours = cleaned.settings["delivery"] == "tours"
    at_reserves, at_centers = (cleaned.fleet(name).any() for name in ("supply", "center_vehicles"))
    if at_centers.any() and not at_reserves.any():
        cleaned.note(Check.FLEET_ONLY_AT_CENTERS(is_tours=is_tours), "supply")
    visits = cleaned.tables["vehicles"]["visits_areas"][(at_reserves | at_centers).to_numpy()]
    if is_tours and len(visits) and visits.eq("no").all():
        cleaned.note(Check.NO_VEHICLE_VISITS_AREAS(), "vehicles", column="visits_areas")


def _warn_of_promises(cleaned: Cleaned) -> None:
    rates = cleaned.tables["items"].set_index("item")["per_person"]
    for item, rows in cleaned.tables["promises"].groupby("item"):
        need = cleaned.need(str(item), rates[str(item)]).set_axis(cleaned.names("demand"))
        for row, area, at_least in rows[["area", "at_least"]].itertuples():
            if at_least > need[area] * (1 + _ROUNDING):
                fault = Check.PROMISE_ABOVE_NEED(
                    area=area, item=item, at_least=at_least, need=need[area]
                )
                cleaned.note(fault, "promises", row, "at_least")


def _warn_of_idle_stock(cleaned: Cleaned) -> None:
    for item in cleaned.names("items") if len(cleaned.tables["on_hand"]) else ():
        held, use = (by_area(cleaned.tables, table, item) for table in ("on_hand", "daily_use"))
        for name in cleaned.tables["demand"].loc[(held > 0) & use.isna(), "name"].head(1):
            cleaned.note(Check.ON_HAND_NOT_USED(item=item, name=name), "on_hand", column=item)
