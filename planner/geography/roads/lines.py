"""Many polylines in flat arrays: their lengths, their parts, and which of them is near a point."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.scenario.places import EARTH_RADIUS_KM, great_circle_km

METERS_A_DEGREE = 1000 * math.radians(EARTH_RADIUS_KM)


class Nearest(NamedTuple):
    """[line found] The nearest first. `at` is the nearest point, on the scale of `Lines.along`."""

    line: np.ndarray
    meters: np.ndarray
    at: np.ndarray


@dataclass(frozen=True, eq=False)
class Lines:
    lat: np.ndarray  # [point]
    lon: np.ndarray
    first: np.ndarray  # [line + 1] where each begins, and where the last ends

    def __len__(self) -> int:
        return len(self.first) - 1

    @cached_property
    def along(self) -> np.ndarray:
        """[point] Meters along all the lines in turn, a meter apart: one number says where."""
        steps = 1000 * great_circle_km(self.lat[:-1], self.lon[:-1], self.lat[1:], self.lon[1:])
        steps[self.first[1:-1] - 1] = 1.0
        return np.concatenate([[0.0], steps.cumsum()])

    @cached_property
    def ends(self) -> tuple[np.ndarray, np.ndarray]:
        """[line] Where each begins and ends."""
        return self.along[self.first[:-1]], self.along[self.first[1:] - 1]

    @cached_property
    def meters(self) -> np.ndarray:
        return self.ends[1] - self.ends[0]

    def points_at(self, at: np.ndarray | float) -> np.ndarray:
        """[..., latitude or longitude]"""
        return np.stack([np.interp(at, self.along, axis) for axis in (self.lat, self.lon)], -1)

    def course(self, begin: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The points of these parts of lines, one after another. A part may run backward."""
        low = self.along.searchsorted(np.minimum(begin, end))
        high = self.along.searchsorted(np.maximum(begin, end), "right")
        index, part = ranges(low, high + 1)
        is_last = index == high[part]
        index = np.where((begin > end)[part], (low + high - 1)[part] - index, index)
        at = np.where(is_last, end[part], self.along[index.clip(0, len(self.along) - 1)])
        return self.points_at(np.concatenate([begin[:1], at]))

    def nearest(self, lat: float, lon: float, meters: float) -> Nearest:
        """All the lines within `meters`."""
        point, line, start, step = self._segments_around(lat, lon, meters)
        share = (-(start * step).sum(0) / np.maximum((step * step).sum(0), 1e-12)).clip(0, 1)
        away = np.hypot(*(start + share * step))
        order = np.argsort(away, kind="stable")
        order = order[np.sort(np.unique(line[order], return_index=True)[1])]
        order = order[away[order] <= meters]
        before, after = self.along[point[order]], self.along[point[order] + 1]
        return Nearest(line[order], away[order], before + share[order] * (after - before))

    def crossings(self, lat: float, lon: float, targets: np.ndarray) -> np.ndarray:
        """[target] How many of the lines the straight way from a point to it crosses."""
        ways = _flat(targets[:, 0], targets[:, 1], lat, lon)[:, :, None]
        _, _, start, step = self._segments_around(lat, lon, float(np.hypot(*ways).max()))
        straddles = (_cross(ways, start) > 0) != (_cross(ways, start + step) > 0)
        is_reached = (_cross(step, -start) > 0) != (_cross(step, ways - start[:, None]) > 0)
        return (straddles & is_reached).sum(axis=1)

    @cached_property
    def boxes(self) -> list[np.ndarray]:
        """[line] South, west, north and east."""
        extremes, axes = (np.minimum, np.maximum), (self.lat, self.lon)
        return [extreme.reduceat(axis, self.first[:-1]) for extreme in extremes for axis in axes]

    def _segments_around(self, lat: float, lon: float, meters: float) -> tuple[np.ndarray, ...]:
        """Each one's first point and line, and its start and step in meters from the point."""
        south, west, north, east = self.boxes
        tall = meters / METERS_A_DEGREE
        wide = tall / max(math.cos(math.radians(lat)), 0.01)
        lines = np.flatnonzero((south <= lat + tall) & (north >= lat - tall))
        lines = lines[(west[lines] <= lon + wide) & (east[lines] >= lon - wide)]
        point, part = ranges(self.first[lines], self.first[lines + 1] - 1)
        start, end = (_flat(self.lat[at], self.lon[at], lat, lon) for at in (point, point + 1))
        return point, lines[part], start, end - start


def ranges(begin: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The whole numbers of each range in turn, and which range each is of."""
    sizes = end - begin
    part = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(part)) + (begin - sizes.cumsum() + sizes)[part], part


def _flat(lat: np.ndarray, lon: np.ndarray, at_lat: float, at_lon: float) -> np.ndarray:
    east = (lon - at_lon) * math.cos(math.radians(at_lat))
    return METERS_A_DEGREE * np.array([east, lat - at_lat])


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[0] * b[1] - a[1] * b[0]
