"""The map and the flow diagram as plain SVG, which prints the same everywhere."""

from __future__ import annotations

import math
import unicodedata
from dataclasses import dataclass, field, replace
from html import escape
from itertools import pairwise

import numpy as np
import shapely

from planner.figures import basemap, palette
from planner.figures.basemap import View
from planner.figures.scene import Place, Scene
from planner.figures.traffic import Course, Leg, line_width
from planner.geography.roads.measured import Ends
from planner.geography.roads.network import CREDIT
from planner.text.formatting import number, significant
from planner.text.language import tr

WIDTH = 700
_MARGIN = 48
_FONT_SIZE, _LETTER_WIDTH = 10.5, 6.2
_INK = "#1b2733"
_MOST_NAMED_AREAS = 150
_MOST_FLOW_ROWS = 44
_KEYS_IN_A_ROW, _KEY_ROW_HEIGHT = 5, 16
_SHORTEST_LEG_WITH_ARROW = 36
_TOUR_BOW = 0.07
_OUTLINE_POINTS, _SMALL_OUTLINE_POINTS = 1200, 300
_ROAD_POINTS = 4000
_SMALL_MAP_SYMBOLS = 1.6  # times their size, since the whole sheet is printed small
_KM_PER_RADIAN = 6371.0


def svg(height: float, title: str, parts: list[str]) -> str:
    return (
        f'<svg viewBox="0 0 {WIDTH} {height:.0f}" role="img" aria-label="{escape(title)}" '
        f'font-size="{_FONT_SIZE}">{"".join(parts)}</svg>'
    )


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(words)}</text>'


def text_width(words: str) -> float:
    """An estimate. Chinese characters are as wide as they are tall."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in words)
    return _FONT_SIZE * wide + _LETTER_WIDTH * (len(words) - wide)


def map_svg(scene: Scene) -> str:
    height = 520 if scene.view.is_tall else 450
    sheet = _Sheet.fitting(scene.view, height)
    spots, parts = sheet.spots(scene.places), sheet.ground(_OUTLINE_POINTS)
    ways = {ends: sheet.project(way) for ends, way in scene.ways.items()}
    if scene.roads:
        lines = basemap.roads(scene.roads, scene.view, _OUTLINE_POINTS, _ROAD_POINTS)
        paths = "".join(_polyline(sheet.project(line)) for line in lines)
        parts.append(f'<path d="{paths}" fill="none" stroke="#c3c9ce" stroke-width=".8"/>')
    if scene.courses:
        width = 0.75 * line_width(scene.courses)
        parts += [_tour(course, spots, ways, width) for course in scene.courses]
    else:
        parts += [_route(leg, _way((leg.start, leg.end), spots, ways, 0.15)) for leg in scene.legs]
    for closure in scene.closures:
        [(x, y)] = sheet.project(np.array([closure[:2]]))
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5.5" fill="#c4122f" stroke="#fff"/>')
        parts.append(f'<path d="M{x - 3.5:.1f},{y:.1f}h7" stroke="#fff" stroke-width="2"/>')
    placed = [(place, x, y) for place, (x, y) in zip(scene.places, spots, strict=True)]
    placed.sort(key=lambda entry: (entry[0].kind != "area", -entry[0].size))
    parts += [_symbol(*entry) for entry in placed]
    parts += [*_names(sheet, placed), sheet.scale_bar()]
    if scene.roads:
        parts.append(text(WIDTH - 6, height - 6, tr(CREDIT), 'text-anchor="end" font-size="8.5"'))
    key_height, key = _tours_key(scene.courses, height)
    return svg(height + key_height, tr("Map of the plan"), [*parts, *key])


def item_map_svg(scene: Scene, item: int) -> str:
    """A small map of the areas that need one item, coloured by the share of it that they get."""
    sheet = _Sheet.fitting(scene.view, 640 if scene.view.is_tall else 480)
    areas = [
        replace(
            place,
            colour=palette.SHARE_BANDS[band][1],
            size=_SMALL_MAP_SYMBOLS * place.size,
            lacks=(),
        )
        for place in sorted(scene.places, key=lambda place: -place.size)
        if place.bands and (band := place.bands[item]) is not None
    ]
    symbols = [_symbol(area, x, y) for area, (x, y) in zip(areas, sheet.spots(areas), strict=True)]
    title = tr("Need met of {item}", item=scene.items[item])
    return svg(sheet.height, title, [*sheet.ground(_SMALL_OUTLINE_POINTS), *symbols])


def flow_svg(scene: Scene) -> str:
    """Reserves, centers and areas in three columns, keeping the busiest where there are many."""
    traffic = np.zeros(len(scene.places))
    for leg in scene.legs:
        traffic[[leg.start, leg.end]] += leg.kg
    columns = [
        [at for at, place in enumerate(scene.places) if place.kind == kind]
        for kind in ("reserve", "center", "area")
    ]
    height = max(200, 40 + 11 * min(_MOST_FLOW_ROWS, max(map(len, columns))))
    spots, parts = {}, []
    for column, x, noun in zip(
        columns, (130, 340, 570), (tr("Reserves"), tr("Centers"), tr("Areas")), strict=True
    ):
        shown = sorted(sorted(column, key=lambda at: -traffic[at])[:_MOST_FLOW_ROWS])
        if len(shown) < len(column):
            # Translators: {places} is the heading Reserves, Centers or Areas
            noun = tr(
                "{places} (the {shown} busiest of {total})",
                places=noun,
                shown=len(shown),
                total=number(len(column)),
            )
        if shown:
            parts.append(text(x, 16, noun, 'text-anchor="middle" font-weight="600"'))
        for row, at in enumerate(shown):
            spots[at] = x, 26 + (row + 0.5) * (height - 34) / len(shown)
    for leg in scene.legs:
        if leg.start in spots and leg.end in spots:
            (x1, y1), (x2, y2) = spots[leg.start], spots[leg.end]
            middle = (x1 + x2) / 2
            parts.append(
                _route(leg, f"M{x1},{y1:.1f}C{middle},{y1:.1f} {middle},{y2:.1f} {x2},{y2:.1f}")
            )
    for at, (x, y) in spots.items():
        place = scene.places[at]
        parts.append(_symbol(place, x, y, largest=5))
        side = ('text-anchor="end"', -10) if place.kind == "reserve" else ("", 10)
        parts.append(
            text(x + side[1], y + 3.5, _clipped(place.name, 20), f'class="halo" {side[0]}')
        )
    if columns[1]:
        return svg(height, tr("Flows from reserves through centers to areas"), parts)
    return svg(height, tr("Flows from reserves to areas"), parts)


@dataclass
class _Sheet:
    """A Mercator sheet, and the boxes on it that hold a symbol or a name."""

    height: int
    middle: np.ndarray
    scale: float
    taken: list[tuple[float, float, float, float]] = field(default_factory=list)

    @classmethod
    def fitting(cls, view: View, height: int) -> _Sheet:
        corners = _mercator(np.array(view.corners))
        extent = np.maximum(np.abs(corners[1] - corners[0]), 1e-9)
        room = np.array([WIDTH - 2.5 * _MARGIN, height - 1.4 * _MARGIN])
        return cls(height, corners.mean(axis=0), float((room / extent).min()))

    def project(self, points: np.ndarray) -> np.ndarray:
        return (_mercator(points) - self.middle) * self.scale + (WIDTH / 2, self.height / 2)

    def spots(self, places: list[Place]) -> np.ndarray:
        shifts = np.array([place.shift for place in places])
        return self.project(np.array([[place.lat, place.lon] for place in places])) + shifts

    def ground(self, points: int) -> list[str]:
        outline = "".join(
            "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in self.project(np.array(ring))) + "Z"
            for polygon in basemap.land(self.view.grown(0.02 * self.view.span), points)
            for ring in polygon
        )
        return [
            f'<rect width="{WIDTH}" height="{self.height}" fill="#dbe8f1"/>',
            f'<path d="{outline}" fill="#faf9f5" stroke="#aab4bd" stroke-width=".7" '
            'fill-rule="evenodd"/>',
        ]

    @property
    def view(self) -> View:
        half = np.array([WIDTH, self.height]) / 2 / self.scale
        (west, top), (east, bottom) = self.middle - half, self.middle + half
        south, north = (math.degrees(math.atan(math.sinh(-y))) for y in (bottom, top))
        return View(south, math.degrees(west), north, math.degrees(east))

    def claim(self, x: float, y: float, width: float, margin: float = 0) -> bool:
        """Take the box of a name that starts at x, y, if it is on the sheet and free."""
        box = x - margin, y - 9 - margin, x + width + margin, y + 3 + margin
        free = box[0] > 0 and box[2] < WIDTH and box[1] > 0 and box[3] < self.height - 20
        free = free and not any(
            box[0] < b[2] and box[2] > b[0] and box[1] < b[3] and box[3] > b[1] for b in self.taken
        )
        if free:
            self.taken.append(box)
        return free

    def scale_bar(self) -> str:
        km_per_unit = _KM_PER_RADIAN / math.cosh(self.middle[1]) / self.scale
        power = 10 ** math.floor(math.log10(110 * km_per_unit))
        km = max(n * power for n in (1, 2, 5) if n * power <= 110 * km_per_unit)
        shape = f"M10,{self.height - 12}v4h{km / km_per_unit:.1f}v-4"
        bar = f'<path d="{shape}" fill="none" stroke="#56636f"/>'
        length = tr("{km} km", km=significant(km))
        return bar + text(14, self.height - 12, length, 'fill="#56636f" font-size="9"')


def _mercator(points: np.ndarray) -> np.ndarray:
    lat, lon = np.radians(points).T
    return np.column_stack([lon, -np.arcsinh(np.tan(np.clip(lat, -1.49, 1.49)))])


def _arc(start: np.ndarray, end: np.ndarray, bow: float) -> str:
    (x1, y1), (x2, y2) = start, end
    x, y = _bent(start, end, bow)
    return f"M{x1:.1f},{y1:.1f}Q{x:.1f},{y:.1f} {x2:.1f},{y2:.1f}"


def _polyline(points: np.ndarray) -> str:
    points = shapely.get_coordinates(
        shapely.simplify(shapely.linestrings(points), 0.3, preserve_topology=False)
    )
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _way(ends: Ends, spots: np.ndarray, ways: dict[Ends, np.ndarray], bow: float) -> str:
    """Along the road if it was measured, else an arc."""
    return _polyline(ways[ends]) if ends in ways else _arc(spots[ends[0]], spots[ends[1]], bow)


def _bent(start: np.ndarray, end: np.ndarray, bow: float) -> np.ndarray:
    """A point beside the middle of a line, which keeps its two directions apart."""
    return (start + end) / 2 + bow * (end - start)[::-1] * (1, -1)


def _tour(course: Course, spots: np.ndarray, ways: dict[Ends, np.ndarray], width: float) -> str:
    """Dotted where it is empty, and with arrows on its longer legs."""
    parts = []
    for call, following in pairwise(course.calls):
        start, end = spots[call.place], spots[following.place]
        dots = "" if call.loaded else ' stroke-dasharray="1 4"'
        ends = call.place, following.place
        parts.append(f'<path d="{_way(ends, spots, ways, _TOUR_BOW)}"{dots}/>')
        if call.loaded and math.dist(start, end) > _SHORTEST_LEG_WITH_ARROW:
            x, y = _bent(start, end, _TOUR_BOW / 2)
            if ends in ways:
                line = shapely.linestrings(ways[ends])
                start, (x, y), end = shapely.get_coordinates(
                    shapely.line_interpolate_point(line, [0.45, 0.5, 0.55], normalized=True)
                )
            angle = math.degrees(math.atan2(*(end - start)[::-1]))
            turned = f"translate({x:.1f} {y:.1f}) rotate({angle:.0f}) scale({width / 2:.2f})"
            parts.append(f'<path d="M-4,-4L2,0L-4,4" stroke-width="2" transform="{turned}"/>')
    return (
        f'<g class="tour" fill="none" stroke="{course.colour}" stroke-width="{width:.1f}" '
        f'stroke-linecap="round">{"".join(parts)}</g>'
    )


def _tours_key(courses: list[Course], top: int) -> tuple[int, list[str]]:
    """The height and parts of a strip that names each tour, while no two share a colour."""
    if not 0 < len(courses) <= len(palette.TOURS):
        return 0, []
    height = 4 + _KEY_ROW_HEIGHT * math.ceil(len(courses) / _KEYS_IN_A_ROW)
    parts = [f'<rect y="{top}" width="{WIDTH}" height="{height}" fill="#fff"/>']
    for at, course in enumerate(courses):
        row, column = divmod(at, _KEYS_IN_A_ROW)
        x, y = 6 + column * WIDTH / _KEYS_IN_A_ROW, top + 10 + row * _KEY_ROW_HEIGHT
        parts.append(f'<path d="M{x},{y}h16" stroke="{course.colour}" stroke-width="3"/>')
        name, _, count = course.name.rpartition(" ")
        parts.append(text(x + 21, y + 3.5, f"{_clipped(name, 16)} {count}"))
    return height, parts


def _route(leg: Leg, path: str) -> str:
    colour = palette.INBOUND if leg.inbound else palette.OUTBOUND
    return (
        f'<path d="{path}" fill="none" stroke="{colour}" stroke-opacity=".6" '
        f'stroke-width="{0.85 * leg.width:.1f}" stroke-linecap="round"/>'
    )


def _symbol(place: Place, x: float, y: float, largest: float = math.inf) -> str:
    size = round(min(largest, place.size * 0.9), 1)
    if place.kind == "area":
        ring = palette.NOTHING, float(np.clip(0.55 * size, 1.5, 4.5))
        stroke, width = ring if place.is_ringed else (_INK, 0.6)
        return (
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{size:.1f}" fill="{place.colour}" '
            f'stroke="{stroke}" stroke-width="{width:.1f}"/>'
        )
    if place.kind == "reserve":
        shape = f"M{x - size:.1f},{y - size:.1f}h{2 * size:.1f}v{2 * size:.1f}h{-2 * size:.1f}Z"
        return f'<path d="{shape}" fill="{palette.RESERVE}" stroke="#fff"/>'
    fill, stroke = (palette.CENTER, "#fff") if place.kind == "center" else ("#fff", palette.CENTER)
    shape = f"M{x:.1f},{y - size:.1f}l{size},{size} {-size},{size} {-size},{-size}Z"
    return f'<path d="{shape}" fill="{fill}" stroke="{stroke}"/>'


def _names(sheet: _Sheet, placed: list[tuple[Place, float, float]]) -> list[str]:
    """As many names as fit without touching: the scenario's places first, then towns."""
    if sum(place.kind == "area" for place, _, _ in placed) > _MOST_NAMED_AREAS:
        placed = [entry for entry in placed if entry[0].kind == "reserve"]
    sheet.taken += [(x - p.size, y - p.size, x + p.size, y + p.size) for p, x, y in placed]
    order = ("center", "area", "reserve", "unused")
    names, written = [], set()
    for place, x, y in sorted(placed, key=lambda at: (order.index(at[0].kind), not at[0].lacks)):
        name, gap = _clipped(place.name, 28), place.size + 2 + place.is_ringed
        width = text_width(name)
        colour = palette.CENTER if place.kind == "center" else _INK
        weight = 600 if place.kind in ("center", "area") else 400
        corners = (gap, 3.5), (-gap - width, 3.5), (-width / 2, gap + 9), (-width / 2, -gap - 3)
        for dx, dy in corners:
            if (name, place.lat) not in written and sheet.claim(x + dx, y + dy, width):
                style = f'class="halo" fill="{colour}" font-weight="{weight}" text-anchor="middle"'
                names.append(text(x + dx + width / 2, y + dy, name, style))
                written.add((name, place.lat))
    known = {_letters(place.name) for place, _, _ in placed}
    for name, lat, lon in basemap.towns(sheet.view, 25):
        [(x, y)] = sheet.project(np.array([[lat, lon]]))
        if _letters(name) not in known and sheet.claim(
            x - text_width(name) / 2, y, text_width(name), 8
        ):
            style = 'class="halo" fill="#6b7783" font-style="italic" text-anchor="middle"'
            names.append(text(x, y, name, style))
    return names


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFD", name.casefold())))


def _clipped(name: str, most: int) -> str:
    """To the width of `most` Latin letters."""
    room = most * _LETTER_WIDTH
    if text_width(name) <= room:
        return name
    cuts = (name[:end] + "…" for end in reversed(range(most)))
    return next(cut for cut in cuts if text_width(cut) <= room)
