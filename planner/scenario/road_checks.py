"""Warn of listed roads whose length or time cannot be right."""

from __future__ import annotations

from typing import Any

import numpy as np

from planner.scenario.cleaning import Cleaned
from planner.scenario.distances import Roads, least_road_km
from planner.scenario.faults import Kind
from planner.scenario.messages import Check

# One road may go round a lake or a range; all roads together do not.
_MOST_DETOUR, _MOST_DETOUR_KM = 6.0, 50.0
_USUAL_DETOURS = (0.93, 4.0)
_NEARLY_ALL = 0.75
_MEASURABLE_KM = 0.5  # nearer than this, the ratio to the straight line is noise
_LONGEST_ROAD_KM = 20_000
# What a length is likely to be in, by its ratio to the straight line.
_LENGTH_UNITS = {"hours": (0.01, 0.06), "miles": (0.55, 0.93), "meters": (500, 3000),
                 "feet": (3000, 10_000)}  # fmt: skip
_ROADS_TO_BLAME_A_PLACE = 3
_BEYOND_A_WRONG_POSITION = 100  # times the straight line
_SLOWEST_KMH, _FASTEST_KMH = 2.5, 200.0
_LONGEST_HOLD_UP_HOURS = 12  # a ferry or a border can make a short road this slow
_SECONDS_BELOW_KMH = 0.05
_MOST_NOTED = 20


def warn_of_roads(cleaned: Cleaned, doubted: np.ndarray) -> None:
    """`doubted` marks the places whose coordinates say nothing about their roads."""
    factor = cleaned.settings["detour_factor"]
    if not 1 <= factor <= _MOST_DETOUR:
        row = cleaned.setting_rows["detour_factor"]
        cleaned.note(Check.ODD_DETOUR_FACTOR(factor=factor), "settings", row, "value")
    _warn_of_old_measurements(cleaned)
    roads = cleaned.roads.only(~cleaned.stamps.is_measured).known()
    roads = roads.only(np.isfinite(roads.km) & (roads.start != roads.end))
    if not len(roads.km):
        return
    places = cleaned.places
    place_of = np.full(len(places.name), -1)
    place_of[places.name[~doubted]] = np.flatnonzero(~doubted)
    start, end = place_of[roads.start], place_of[roads.end]
    straight = np.where((start >= 0) & (end >= 0), places.straight_km(start, end), np.nan)
    if _warn_of_all_lengths(cleaned, roads.km, straight):
        return
    odd = (roads.km < least_road_km(straight)) | (
        roads.km > _MOST_DETOUR * straight + _MOST_DETOUR_KM
    )
    unexplained = odd & ~_warn_of_misplaced(cleaned, np.array([start, end]), odd, roads, straight)
    for is_short in (True, False):
        which = unexplained & ((roads.km < straight) == is_short)
        _note_each(cleaned, Check.ROAD_LENGTH_ODD, roads, which, "km", straight_km=straight,
                   is_short=is_short)  # fmt: skip
    endless = np.isnan(straight) & (roads.km > _LONGEST_ROAD_KM)
    _note_each(cleaned, Check.ROAD_TOO_LONG, roads, endless, "km")
    _warn_of_times(cleaned, roads.only(~odd & ~endless & (roads.hours > 0) & (roads.km > 0)))


def _warn_of_old_measurements(cleaned: Cleaned) -> None:
    stamps = cleaned.stamps
    if len(stamps.roads.only(stamps.is_measured & ~stamps.is_current).known().km):
        cleaned.note(Check.ROADS_OUT_OF_DATE(), "distances")
    elif stamps.closures and not stamps.network:
        row = cleaned.setting_rows["closed_stretches"]
        cleaned.note(Check.CLOSURES_NOT_APPLIED(), "settings", row, "value")


def _warn_of_all_lengths(cleaned: Cleaned, km: np.ndarray, straight: np.ndarray) -> bool:
    measurable = straight >= _MEASURABLE_KM
    km, straight = km[measurable], straight[measurable]
    if len(km) < 2:
        return False
    ratios, (least, most) = km / straight, _USUAL_DETOURS
    # By a margin in km too, or the rounding of a few short roads would count.
    short = (ratios < least) & (straight - km > _MEASURABLE_KM)
    long = (ratios > most) & (km - straight > _MOST_DETOUR_KM)
    ratio = float(np.median(ratios))
    # Winding roads in miles are longer than the straight line, so there half is enough.
    if long.mean() < _NEARLY_ALL and (short.mean() <= 0.5 or ratio >= least):
        return False
    unit = next((name for name, (low, high) in _LENGTH_UNITS.items() if low <= ratio < high), None)
    fault = Check.ROAD_LENGTHS_ODD(ratio=ratio, is_short=ratio < 1, unit=unit)
    cleaned.note(fault, "distances", column="km")
    return True


def _warn_of_misplaced(
    cleaned: Cleaned, ends: np.ndarray, odd: np.ndarray, roads: Roads, straight: np.ndarray
) -> np.ndarray:
    """[road] Those explained by a place that most of its own roads contradict."""
    count, explained = len(cleaned.places.name), np.zeros_like(odd)
    suspect = odd & (roads.km < _BEYOND_A_WRONG_POSITION * straight)
    listed = np.bincount(ends[:, np.isfinite(straight)].ravel(), minlength=count)
    for _ in range(_MOST_NOTED):
        against = np.bincount(ends[:, suspect & ~explained].ravel(), minlength=count)
        against[(against < _ROADS_TO_BLAME_A_PLACE) | (2 * against < listed)] = 0
        if not against.any():
            break
        at = int(against.argmax())
        its_own = suspect & (ends == at).any(axis=0)
        fault = Check.POSITION_CONTRADICTS_ROADS(
            name=cleaned.places.names[at],
            roads=its_own.sum(),
            listed=listed[at],
            first_row=cleaned.road_at(roads.position[its_own][0])[0],
        )
        cleaned.note(fault, *cleaned.place_rows[at], "lat")
        explained |= its_own
    return explained


def _warn_of_times(cleaned: Cleaned, roads: Roads) -> None:
    if not len(roads.km):
        return
    speeds, kmh = cleaned.tables["vehicles"]["speed_kmh"], roads.km / roads.hours
    slow = kmh < min(_SLOWEST_KMH, speeds.min() / 2)
    fast = (kmh > max(_FASTEST_KMH, 2 * speeds.max())) & (roads.km > _MOST_DETOUR_KM)
    if slow.sum() > 1 and slow.mean() >= _NEARLY_ALL:
        typical = float(np.median(kmh))
        unit = "seconds" if typical < _SECONDS_BELOW_KMH else "minutes"
        cleaned.note(Check.ROAD_TIMES_ODD(kmh=typical, unit=unit), "distances", column="hours")
        return
    for which, is_slow in ((slow & (roads.hours > _LONGEST_HOLD_UP_HOURS), True), (fast, False)):
        _note_each(cleaned, Check.ROAD_TIME_ODD, roads, which, "hours", hours=roads.hours, kmh=kmh,
                   is_slow=is_slow)  # fmt: skip


def _note_each(
    cleaned: Cleaned, kind: Kind, roads: Roads, which: np.ndarray, column: str, **values: Any
) -> None:
    """A value may be an array by road. Of very many roads, the first stands for all."""
    found = np.flatnonzero(which)
    noted = found if len(found) <= _MOST_NOTED else found[:1]
    for at in noted:
        row, start, end = cleaned.road_at(roads.position[at])
        own = {name: v[at] if isinstance(v, np.ndarray) else v for name, v in values.items()}
        fault = kind(start=start, end=end, km=roads.km[at], more=len(found) - len(noted), **own)
        cleaned.note(fault, "distances", row, column)
