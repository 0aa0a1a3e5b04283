"""Measure a scenario's roads on an OpenStreetMap extract."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from planner.geography.roads.extract import Upload, read_extract
from planner.geography.roads.measuring import Measurement, measure
from planner.geography.roads.network import keep, store_folder, stored
from planner.scenario import Scenario, ScenarioError, Tables
from planner.scenario.cleaning import clean
from planner.scenario.messages import Check
from planner.text.language import tr, trn

# How much of a file is roads is not known until its end. The bar is a quarter full at this many.
_USUAL_POINTS = 500_000
_REPORTS = 50


class Progress(NamedTuple):
    share: float
    doing: str


def measure_roads(
    scenario: Scenario, extract: str | PathLike[str] | None = None, *, ferries: bool = False
) -> Scenario:
    """Fill `distances` with the km and hours of the fastest routes, and close all other roads.

    Rows that were typed stay. The road network is kept on this computer, for maps and closures.

    Parameters
    ----------
    scenario : Scenario
        Its places need coordinates.
    extract : str or path-like, optional
        An OpenStreetMap file, .osm.pbf or .osm. Without it, places that were added or moved are
        measured on the network that the scenario was measured on before.
    ferries : bool
        Whether routes on this extract may use ferries.

    Returns
    -------
    Scenario
        Its `warnings` also name the places that are off the roads or cut off.

    Raises
    ------
    ScenarioError
        If the extract cannot be used, or no place lies on its roads.
    """
    path = None if extract is None else Path(extract)
    return measured_scenario(scenario, survey(scenario.tables, path, ferries=ferries))


def measured_scenario(scenario: Scenario, found: Measurement) -> Scenario:
    measured = scenario.replace(distances=found.distances, unlisted_roads="closed")
    return measured.with_warnings([*found.warnings, *measured.warnings])


def survey(
    tables: Tables,
    extract: Path | Upload | None,
    *,
    ferries: bool = False,
    on_progress: Callable[[Progress], None] = lambda _: None,
) -> Measurement:
    """The same for tables as typed."""
    reported = 0

    def on_points(points: int) -> None:
        share = 0.5 * points / (points + _USUAL_POINTS)
        doing = trn(
            "Reading the extract: {count} road point",
            "Reading the extract: {count} road points",
            points,
        )
        on_progress(Progress(share, doing))

    def on_share(share: float) -> None:
        nonlocal reported
        if int(share * _REPORTS) > reported:
            reported = int(share * _REPORTS)
            on_progress(Progress(0.5 + share / 2, tr("Finding the fastest routes")))

    if extract is not None:
        network = read_extract(extract, ferries=ferries, on_points=on_points)
    elif not (known := stored(clean(tables).stamps.network)):
        raise ScenarioError([Check.NO_ROAD_NETWORK().at("distances")])
    else:
        network = known
    on_progress(Progress(0.5, tr("Finding each place's road")))
    found = measure(tables, network, on_share)
    if not found.measured and found.warnings:
        raise ScenarioError([Check.NOTHING_MEASURED().at("distances"), *found.warnings])
    try:
        keep(network)
    except OSError as error:
        fault = Check.ROADS_NOT_KEPT(folder=str(store_folder()), reason=error.strerror or "unknown")
        return replace(found, warnings=(*found.warnings, fault.at(None)))
    return found
