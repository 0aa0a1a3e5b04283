"""Take coordinates from a second file, by name or code."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from planner.importing.shaping.hints import hints, level_of
from planner.importing.shaping.proposal import with_coordinates
from planner.importing.shaping.rows import reader_for
from planner.importing.shaping.shape import Shape
from planner.importing.shaping.source import Source
from planner.importing.sheet import Sheet
from planner.importing.vocabulary import fold
from planner.scenario import blank_tables
from planner.scenario.places import SAME_PLACE_KM, great_circle_km

Spot: TypeAlias = tuple[float, float]
_MOST_KEY_COLUMNS = 30
_SAMPLE = 1000


def are_one_place(spots: Sequence[Spot]) -> bool:
    if len(set(spots)) < 2:
        return True
    lat, lon = np.array(spots).T
    return bool(great_circle_km(lat[0], lon[0], lat, lon).max() <= SAME_PLACE_KM)


class Locations:
    """A file of places with their coordinates."""

    def __init__(self, sheet: Sheet) -> None:
        self.source = Source(sheet, "capacity", blank_tables(), has_header=True)
        self._shape = with_coordinates(self.source, Shape())
        self._indexes: dict[tuple[str, ...], dict[tuple[str, ...], Spot | None]] = {}

    @property
    def keys(self) -> list[str]:
        """The columns that could say which place a row is."""
        free = [h for h in self.source.of_kind("words", "figures") if h not in self._shape.headers]
        return free[:_MOST_KEY_COLUMNS]

    @cached_property
    def spots(self) -> list[Spot | None]:
        source, shape = self.source, self._shape
        reader, spots = reader_for(source, shape, source.tables, shape.columns), []
        for record in source.grid.records:
            values = reader.entry(record).values
            lat, lon = values.get("lat"), values.get("lon")
            is_spot = isinstance(lat, float) and isinstance(lon, float) and (lat or lon)
            spots.append((lat, lon) if is_spot else None)
        return spots  # type: ignore[return-value]

    def index(self, headers: Sequence[str]) -> Mapping[tuple[str, ...], Spot | None]:
        """The spot for each key. It is None where namesakes share the key."""
        if tuple(headers) not in self._indexes:
            found = defaultdict(list)
            for key, spot in zip(keys_of(self.source, headers), self.spots, strict=True):
                if spot and key[0]:
                    found[key].append(spot)
            index = {
                key: spots[0] if are_one_place(spots) else None for key, spots in found.items()
            }
            self._indexes[tuple(headers)] = index
        return self._indexes[tuple(headers)]

    def propose(self, source: Source, shape: Shape) -> dict[str, str]:
        """The columns, one pair or two, that find most of the places. A name goes before a code."""
        places = list(zip(*map(source.texts, (shape.name, shape.parent, shape.group)), strict=True))
        rows = list({place: at for at, place in enumerate(places)}.values())
        rows = rows[:: len(rows) // _SAMPLE + 1]
        described = [
            header
            for header in source.of_kind("words", "figures")
            if hints(header, "code") or level_of(header, source.table) is not None
        ][:_MOST_KEY_COLUMNS]
        codes = [h for h in described if len(source.values(h)) == len(set(places))]
        own = {
            h: keys_of(source, [h]) for h in filter(None, [shape.name, shape.parent, *described])
        }
        own |= {h: keys_of(source, [h]) for h in filter(None, [shape.group])}

        def found_by(join: dict[str, str]) -> int:
            index = self.index(list(join.values()))
            return sum(bool(index.get(tuple(own[h][at][0] for h in join))) for at in rows)

        def shared(header: str, other: str) -> int:
            known = {key for key in keys_of(self.source, [other]) if key[0]}
            return sum(own[header][at] in known for at in rows)

        firsts = list(dict.fromkeys(filter(None, [shape.name, *codes, shape.group])))
        pairs = {(h, other): shared(h, other) for h in own for other in self.keys}
        most = max((count for (h, _), count in pairs.items() if h in firsts), default=0)
        joins = [
            {h: other}
            for h in firsts
            for other in self.keys
            if 2 * pairs[h, other] > most and not (_is_row_number(source, h) and h != shape.name)
        ]
        joins += [
            join | {h: other}
            for join in joins
            for (h, other), count in pairs.items()
            if 2 * count > most and h not in join and other not in join.values()
        ]
        return max(joins, key=found_by, default={})


def keys_of(source: Source, headers: Sequence[str]) -> list[tuple[str, ...]]:
    """Accents, punctuation and a code's leading zeros do not count."""
    return [tuple(map(_key, row)) for row in zip(*map(source.texts, headers), strict=True)]


def _key(text: str) -> str:
    if text.replace(".", "", 1).isdecimal():
        return repr(float(text)) if len(text) < 16 else text.lstrip("0")
    return fold(text).replace(" ", "")


def _is_row_number(source: Source, header: str) -> bool:
    texts = source.texts(header)
    return texts in ([str(start + n) for n in range(len(texts))] for start in (0, 1))
