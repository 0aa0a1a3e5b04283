"""Warn of coordinates that are probably wrong: 0, 0, far off, swapped, or two for one name."""

from __future__ import annotations

import numpy as np

from planner.scenario.cleaning import Cleaned
from planner.scenario.messages import Check
from planner.scenario.places import great_circle_km
from planner.scenario.schema import PLACE_TABLES

_FAR_OFF_KM = 500
_FAR_OFF_SPREADS = 8
_MENDED_SHARE = 0.25  # of a distance, that may be left once a slip is undone
_SLIPS = {
    "swapped": lambda lat, lon: (np.where(abs(lon) <= 90, lon, np.nan), lat),
    "lat_sign": lambda lat, lon: (-lat, lon),
    "lon_sign": lambda lat, lon: (lat, -lon),
}


def warn_of_positions(cleaned: Cleaned) -> np.ndarray:
    """[place] Whether its position is in doubt, so that no road is blamed for it."""
    places = cleaned.places
    for at in np.flatnonzero(places.at_null_island):
        cleaned.note(Check.NULL_ISLAND(name=places.names[at]), *cleaned.place_rows[at], "lat")
    _warn_of_namesakes(cleaned)
    doubted, located = ~places.is_located | places.has_namesake, np.flatnonzero(places.is_located)
    if len(located) > 1:
        doubted[located] |= _warn_of_stray_places(cleaned, located)
    return doubted


def _warn_of_namesakes(cleaned: Cleaned) -> None:
    places = cleaned.places
    firsts: dict[int, int] = {}
    for at in np.flatnonzero(places.has_namesake).tolist():
        first = firsts.setdefault(places.name[at], at)
        if places.site[at] != places.site[first]:
            fault = Check.NAME_AT_TWO_POSITIONS(
                name=places.names[at],
                other_table=cleaned.place_rows[first][0],
                km=places.straight_km(first, at),
                has_roads=places.name[at] in cleaned.roads.start
                or places.name[at] in cleaned.roads.end,
            )
            cleaned.note(fault, *cleaned.place_rows[at], "name")


def _warn_of_stray_places(cleaned: Cleaned, located: np.ndarray) -> np.ndarray:
    lat, lon = cleaned.places.lat[located], cleaned.places.lon[located]
    middle = _middle(lat, lon)
    away = great_circle_km(lat, lon, *middle)
    far = away > max(_FAR_OFF_KM, _FAR_OFF_SPREADS * float(np.median(away)))
    if not far.any():
        far = _swapped_half(lat, lon)
    if not far.any():
        return far
    middle = _middle(lat[~far], lon[~far])
    away = great_circle_km(lat, lon, *middle)
    near_enough = np.maximum(_MENDED_SHARE * away, away[~far].max())
    slips = np.full(len(lat), None)
    for slip, undo in reversed(_SLIPS.items()):
        slips[far & (great_circle_km(*undo(lat, lon), *middle) <= near_enough)] = slip
    tables = np.array([cleaned.place_rows[at][0] for at in located])
    explained = _warn_of_disagreeing_tables(cleaned, tables, far, slips, away)
    for at in np.flatnonzero(far & ~explained):
        fault = Check.FAR_OFF_PLACE(
            name=cleaned.places.names[located[at]],
            km=away[at],
            looks_swapped=slips[at] == "swapped",
            slip=slips[at],
        )
        cleaned.note(fault, *cleaned.place_rows[int(located[at])], "lat")
    return far | explained.any()


def _middle(lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    # Longitudes are unwrapped about their mean direction, so that Fiji's middle is in Fiji.
    heading = np.degrees(np.angle(np.exp(1j * np.radians(lon)).sum()))
    return np.median(lat), heading + np.median((lon - heading + 180) % 360 - 180)


def _swapped_half(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Two groups of like size have their middle between them, and neither is far from it."""
    away = great_circle_km(lat, lon, lat[0], lon[0])
    mended = great_circle_km(*_SLIPS["swapped"](lat, lon), lat[0], lon[0])
    far = (away > _FAR_OFF_KM) & (mended < away)
    spread = np.where(far, mended, away).max()
    return far & (spread < _MENDED_SHARE * away.min(where=far, initial=np.inf))


def _warn_of_disagreeing_tables(
    cleaned: Cleaned, tables: np.ndarray, far: np.ndarray, slips: np.ndarray, away: np.ndarray
) -> np.ndarray:
    """The far places that this explains. A slip can fill a whole table, so rows are no votes."""
    shares = {name: far[tables == name].mean() for name in PLACE_TABLES if name in tables}
    astray = [name for name, share in shares.items() if share > 0.5]
    others = [name for name in shares if name not in astray]
    found = slips[far & np.isin(tables, astray)].tolist()
    slip = max(found, key=found.count, default=None)
    if not astray or not others or (slip is None and len(astray) == 1):
        return np.zeros_like(far)
    # The table that stands alone; of two, the later.
    (table,), rest = sorted((astray, others), key=lambda s: (len(s), -PLACE_TABLES.index(s[0])))
    explained = far & (slips == slip)
    fault = Check.TABLES_DISAGREE(
        table=table, others=rest, km=np.median(away[explained]), slip=slip
    )
    cleaned.note(fault, table, column="lat")
    return explained
