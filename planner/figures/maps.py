"""Folium maps that need no internet.

Folium makes the page and the map. Places and routes go to assets/map.js as one block of JSON: a
Folium object for each would take seconds at 2,000 areas, and would read names as HTML.
"""

from __future__ import annotations

import base64
import json
import re
from dataclasses import asdict
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import folium
from folium.template import Template
from xstatic.pkg import leaflet

from planner.figures import basemap, palette
from planner.figures.basemap import View
from planner.figures.map_words import map_words
from planner.figures.scene import Scene, draft_scene, plan_scene
from planner.figures.traffic import line_width
from planner.geography.roads.network import RoadNetwork
from planner.plan import Plan
from planner.scenario import Tables
from planner.text.language import language, trn

_ASSETS = Path(__file__).with_name("assets")
_LEAFLET = Path(leaflet.BASE_DIR)
# Inside JSON strings these mean something to HTML, Jinja or streamlit-folium's renaming.
_MEANINGFUL = re.compile(r"[<>&%#_]|(?<=\{)\{")


def plan_map(plan: Plan) -> folium.Map:
    """The plan's places and routes. Every place needs coordinates: see `scene.has_map`."""
    return _map_of(plan_scene(plan))


def places_map(tables: Tables) -> folium.Map:
    """The places of tables that may be unfinished or wrong; the world if there are none."""
    return _map_of(draft_scene(tables), draft=True)


def base_map(view: View, roads: RoadNetwork | None = None, *, draft: bool = False) -> folium.Map:
    """Outlines, towns and legend. It stays in place while `scene_layer`s come and go."""
    folium_map = folium.Map(
        location=[(view.south + view.north) / 2, (view.west + view.east) / 2],
        tiles=None,
        font_size="12px",
        zoom_snap=0.1,
        min_zoom=1,
        max_zoom=17,
        scroll_wheel_zoom=False,
    )
    folium_map.default_js = [("leaflet", _leaflet_script())]
    folium_map.default_css = []
    folium_map.glyphicons_css = ""
    _Base(_base_json(view, roads, draft, language())).add_to(folium_map)
    return folium_map


def scene_json(scene: Scene, *, can_close: bool = False) -> str:
    """With `can_close`, a click on a measured road offers to close it."""
    places = [
        [p.kind, p.name, round(p.lat, 5), round(p.lon, 5), p.size, p.colour, p.shift, p.lines]
        + ([p.bands, p.is_ringed] if p.bands else [])
        + [p.cover] * bool(p.cover)
        for p in scene.places
    ]
    legs = [
        [leg.start, leg.end, leg.inbound, leg.width, leg.name, leg.lines]
        for leg in ([] if scene.courses else scene.legs)
    ]
    tours = [asdict(course) for course in scene.courses]
    width = line_width(scene.courses)
    return _inert_json(
        {"places": places, "legs": legs, "tours": tours, "tourWidth": width, "items": scene.items}
        | {"ways": {f"{a},{b}": way.tolist() for (a, b), way in scene.ways.items()}}
        | {
            "closures": [(c.lat, c.lon, c.label) for c in scene.closures],
            "coverBands": scene.cover_bands,
            "allTours": trn("Pick the tour", "All {count} tours", len(tours)),
            "canClose": can_close and bool(scene.roads),
        }
    )


def scene_layer(data: str) -> folium.FeatureGroup:
    """Places and routes from `scene_json`, for a `base_map`."""
    layer = folium.FeatureGroup(name="Plan")
    _Scene(data).add_to(layer)
    return layer


def _map_of(scene: Scene, *, draft: bool = False) -> folium.Map:
    view = scene.view
    if draft and 0 < len(scene.places) < 3:
        view = view.grown(0.5)  # room to click the next place
    folium_map = base_map(view, scene.roads, draft=draft)
    scene_layer(scene_json(scene)).add_to(folium_map)
    return folium_map


class _Verbatim(folium.Element):
    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def render(self, **kwargs: Any) -> str:
        return self._text


class _Drawing(folium.MacroElement):
    def __init__(self, data: str) -> None:
        super().__init__()
        self.data = data

    def render(self, **kwargs: Any) -> Any:
        """Folium would compile the finished text as a template again, on every page run."""
        for part in ("header", "script"):
            if macro := getattr(self._template.module, part, None):
                text = _Verbatim(macro(self, kwargs))
                getattr(self.get_root(), part).add_child(text, name=self.get_name())


class _Base(_Drawing):
    _template = Template("""
        {% macro header(this, kwargs) %}<style>{{ this.styles() }}</style>{% endmacro %}
        {% macro script(this, kwargs) %}
            {{ this.code() }}
            window.plannerMap = setUpPlannerMap({{ this._parent.get_name() }}, {{ this.data }});
        {% endmacro %}
    """)

    @staticmethod
    @cache
    def styles() -> str:
        return (_LEAFLET / "leaflet.css").read_text("utf-8") + (_ASSETS / "map.css").read_text(
            "utf-8"
        )

    @staticmethod
    @cache
    def code() -> str:
        names = "overlays.js", "colouring.js", "tours.js", "roads.js", "map.js"
        return "\n".join((_ASSETS / name).read_text("utf-8") for name in names)


class _Scene(_Drawing):
    _template = Template("""
        {% macro script(this, kwargs) %}
            window.plannerMap.draw({{ this._parent.get_name() }}, {{ this.data }});
        {% endmacro %}
    """)


@lru_cache(maxsize=16)
def _base_json(view: View, roads: RoadNetwork | None, draft: bool, code: str) -> str:
    """`code` is the reader's language, which keeps each one's words apart in the cache."""
    near = view.grown(max(1.2 * view.span, 1.5))
    middle = (view.west + view.east) / 2
    towns = basemap.towns(view.grown(0.3 * view.span), 700) + basemap.towns(near, 300)
    return _inert_json(
        {
            "view": view.corners,
            "near": near.corners,
            "land": basemap.land(near),
            "world": basemap.land(View(-60, middle - 270, 85, middle + 270), 1500),
            "roads": roads and [line.tolist() for line in basemap.roads(roads, view, 4000, 15_000)],
            "language": code,
            "words": map_words(),
            "towns": list(dict.fromkeys(towns)),
            "bands": None if draft else palette.share_bands(),
            "colours": {
                "inbound": palette.INBOUND,
                "outbound": palette.OUTBOUND,
                "lacking": palette.NOTHING,
                "unneeded": palette.GREY,
            },
        }
    )


def _inert_json(value: object) -> str:
    text = json.dumps(value, separators=(",", ":"))
    return _MEANINGFUL.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


@cache
def _leaflet_script() -> str:
    encoded = base64.b64encode((_LEAFLET / "leaflet.js").read_bytes()).decode()
    return f"data:text/javascript;base64,{encoded}"
