"""Warn of areas that are cut off because roads are unlisted, or have no length."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.scenario.cleaning import Cleaned
from planner.scenario.faults import Kind
from planner.scenario.messages import Check
from planner.scenario.network import Network
from planner.scenario.schema import PLACE_TABLES


def warn_of_missing_roads(cleaned: Cleaned) -> None:
    """For tables that have no errors."""
    tables, settings = cleaned.tables, cleaned.settings
    estimates = settings["unlisted_roads"] == "estimate"
    all_placed = not any(tables[name]["lat"].isna().any() for name in PLACE_TABLES)
    all_required = settings["delivery"] == "direct" and settings["bypass_centers"] == "no"
    if estimates and (all_placed or all_required):
        return  # every leg has a length, and one that is closed was closed on purpose
    network = Network.from_tables(tables, settings)
    legs, in_need = network.legs, network.need.any(axis=1)
    everywhere = (np.ones(len(names), dtype=bool) for names in (network.reserves, network.centers))
    has_route = np.isfinite(legs.shortest_routes(*everywhere).km)

    def note(kind: Kind, cut_off: pd.Series) -> None:
        if len(cut_off):
            fault = kind(name=cut_off.iloc[0], more=len(cut_off) - 1, estimates=estimates)
            cleaned.note(fault, "demand", cut_off.index[0], "name")

    areas = tables["demand"]["name"]
    # Where roads were measured and none was found, nothing is missing from the tables.
    found = cleaned.roads.only(cleaned.stamps.is_measured)
    is_measured = np.isin(legs.sites[network.places_of("area")], [found.start, found.end])
    note(Check.NO_WAY_IN, areas[in_need & ~has_route & ~is_measured])
    if network.is_tours:
        note(Check.NO_WAY_HOME, areas[in_need & has_route & _without_way_home(network)])
    if legs.bypass and has_route.any() and np.isinf(legs.km("reserve", "area")).all():
        cleaned.note(Check.NO_BYPASS_ROAD(estimates=estimates), "distances")


def _without_way_home(network: Network) -> np.ndarray:
    """[area] A tour stops only where it has work, so an empty vehicle cannot go by a center."""
    fleets = np.vstack([network.fleet, network.center_fleet])
    reached = np.flatnonzero(fleets[:, network.visits_areas].any(axis=1))
    areas = np.arange(len(network.places))[network.places_of("area")]
    stranded = np.full(len(areas), len(reached) > 0)
    while len(reached) and stranded.any():
        km = network.legs.measure(areas[stranded, None], reached).km
        reached = areas[stranded][np.isfinite(km).any(axis=1)]
        stranded &= ~np.isin(areas, reached)
    return stranded
