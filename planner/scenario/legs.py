"""The length of every leg: as listed, else the reverse, else the same place, else estimated."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.scenario.schema import CLOSED

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True)
class Legs:
    """`km[from, to]` is infinite where the road is closed and NaN where nothing gives a length."""

    km: np.ndarray
    estimated: np.ndarray


def great_circle_km(
    lat_a: np.ndarray, lon_a: np.ndarray, lat_b: np.ndarray, lon_b: np.ndarray
) -> np.ndarray:
    lat_a, lon_a, lat_b, lon_b = map(np.radians, (lat_a, lon_a, lat_b, lon_b))
    haversine = (
        np.sin((lat_b - lat_a) / 2) ** 2
        + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def measure_legs(
    origins: pd.DataFrame, targets: pd.DataFrame, distances: pd.DataFrame, detour_factor: float
) -> Legs:
    """Legs from each origin to each target. Names are unique in each, whatever their case."""
    km = detour_factor * great_circle_km(
        origins["lat"].to_numpy()[:, None],
        origins["lon"].to_numpy()[:, None],
        targets["lat"].to_numpy(),
        targets["lon"].to_numpy(),
    )
    estimated = np.ones(km.shape, dtype=bool)
    origin_names, target_names = _folded(origins["name"]), _folded(targets["name"])
    starts, ends = _folded(distances["from"]), _folded(distances["to"])
    listed = np.array([np.inf if cell == CLOSED else cell for cell in distances["km"]], dtype=float)
    # Later sources overwrite earlier ones.
    for source, target, length in (
        (origin_names, origin_names, np.zeros(len(origin_names))),
        (ends, starts, listed),
        (starts, ends, listed),
    ):
        rows, columns = origin_names.get_indexer(source), target_names.get_indexer(target)
        found = (rows >= 0) & (columns >= 0)
        km[rows[found], columns[found]] = length[found]
        estimated[rows[found], columns[found]] = False
    return Legs(km, estimated)


def _folded(names: pd.Series) -> pd.Index:
    return pd.Index([name.casefold() for name in names], dtype=object)
