"""The outlines and towns shipped in data/basemap, cut to a view."""

from __future__ import annotations

import gzip
import math
from dataclasses import astuple, dataclass
from functools import cache, lru_cache

import numpy as np
import shapely

from planner.geography.roads.measured import main_roads
from planner.geography.roads.network import RoadNetwork
from planner.installation import data_folder

Ring = list[list[float]]
"""[latitude, longitude] pairs."""
Town = tuple[str, float, float]

_SMALLEST_SPAN = 0.1
_POLE = 85.0


@dataclass(frozen=True)
class View:
    """A box in degrees. Across 180°, west or east lies beyond ±180."""

    south: float
    west: float
    north: float
    east: float

    @classmethod
    def around(cls, lat: np.ndarray, lon: np.ndarray) -> View:
        """The box that holds points whose longitudes went through `unwrapped`."""
        if not len(lat):
            return cls(-50, -150, 65, 150)
        lat = np.clip(lat, -_POLE, _POLE)
        tight = cls(float(lat.min()), float(lon.min()), float(lat.max()), float(lon.max()))
        return tight.grown(max(0.0, _SMALLEST_SPAN - tight.span) / 2)

    @property
    def span(self) -> float:
        return max(self.north - self.south, self.east - self.west)

    @property
    def is_tall(self) -> bool:
        return self.north - self.south > 0.8 * (self.east - self.west)

    @property
    def corners(self) -> Ring:
        return [[self.south, self.west], [self.north, self.east]]

    def grown(self, degrees: float) -> View:
        south, north = max(-_POLE, self.south - degrees), min(_POLE, self.north + degrees)
        return View(south, self.west - degrees, north, self.east + degrees)


def unwrapped(lon: np.ndarray) -> np.ndarray:
    """Longitudes moved by whole turns to lie together, so that lines go the short way."""
    if len(lon) < 2:
        return lon
    ordered = np.sort(lon)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    first = ordered[(gaps.argmax() + 1) % len(ordered)]
    return np.where(lon < first, lon + 360, lon)


@lru_cache(maxsize=16)
def land(view: View, steps_across: int = 3000) -> list[list[Ring]]:
    """Country polygons cut to `view`, with no detail finer than its span over `steps_across`."""
    tolerance = view.span / steps_across
    countries = _countries("10m" if tolerance < 0.02 else "50m" if tolerance < 0.2 else "110m")
    decimals = min(4, max(1, math.ceil(-math.log10(tolerance))))
    polygons = []
    for turn in (-360, 0, 360):
        box = view.west - turn, view.south, view.east - turn, view.north
        near = countries.geometries[countries.query(shapely.box(*box))]
        cut = shapely.simplify(shapely.clip_by_rect(near, *box), tolerance, preserve_topology=False)
        for part in shapely.get_parts(cut):
            if part.geom_type == "Polygon" and not part.is_empty:
                rings = (shapely.get_coordinates(ring) for ring in shapely.get_rings(part))
                polygons.append(
                    [np.round(ring[:-1, ::-1] + (0, turn), decimals).tolist() for ring in rings]
                )
    return polygons


def roads(
    network: RoadNetwork, view: View, steps_across: int, most_points: int
) -> list[np.ndarray]:
    """The main roads in and around `view`."""
    box = astuple(view.grown(0.4 * view.span))
    return main_roads(network, box, view.span / steps_across, most_points)


def towns(view: View, most: int) -> list[Town]:
    """The largest towns in `view`, largest first."""
    names, lat, lon = _towns()
    lon = (lon - view.west) % 360 + view.west
    inside = np.flatnonzero((lat >= view.south) & (lat <= view.north) & (lon <= view.east))
    return [(names[at], float(lat[at]), round(float(lon[at]), 3)) for at in inside[:most]]


@cache
def _countries(resolution: str) -> shapely.STRtree:
    with np.load(data_folder() / "basemap" / f"outlines-{resolution}.npz") as stored:
        points = stored["steps"].cumsum(axis=0) / 1000
        offsets = stored["rings"], stored["polygons"]
    return shapely.STRtree(shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, offsets))


@cache
def _towns() -> tuple[list[str], np.ndarray, np.ndarray]:
    text = gzip.decompress((data_folder() / "basemap" / "towns.tsv.gz").read_bytes()).decode()
    cells = text.rstrip("\n").replace("\n", "\t").split("\t")
    return cells[::3], np.array(cells[1::3], dtype=float), np.array(cells[2::3], dtype=float)
