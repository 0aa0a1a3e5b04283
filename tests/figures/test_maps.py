import json
import re

import numpy as np
import pandas as pd
import pytest
import shapely

from planner.figures import basemap, palette
from planner.figures.basemap import View, unwrapped
from planner.figures.maps import places_map, plan_map, scene_json
from planner.figures.scene import draft_scene, has_map, plan_scene
from planner.scenario import blank_tables
from tests.figures.plans import ODD_NAMES, SPOTS, tiny_plan, tiny_scenario

FIJI = {
    "Depot": (-18.14, 178.44),
    "Hub": (-16.78, 179.34),
    "Annex": (-17.68, 178.83),
    "Near": (-16.8, -179.98),
    "Far": (-18.2, -178.8),
}


def by_name(scene):
    return {place.name: place for place in scene.places}


def test_places_are_told_apart_and_areas_coloured_by_share_met():
    places = by_name(plan_scene(tiny_plan(tiny_scenario(), (1000, 0))))
    assert {name: place.kind for name, place in places.items()} == {
        "Depot": "reserve", "Hub": "center", "Annex": "unused", "Near": "area", "Far": "area",
    }  # fmt: skip
    bands = dict(palette.SHARE_BANDS)
    assert (places["Near"].colour, places["Far"].colour) == (bands["All"], bands["Nothing"])


@pytest.mark.parametrize(
    ("share", "band"),
    [(0, "Nothing"), (1e-6, "<25%"), (0.5, "<75%"), (0.9999, "<100%"), (1, "All")],
)
def test_only_nothing_and_all_take_the_end_colours(share, band):
    assert palette.share_colour(share) == dict(palette.SHARE_BANDS)[band]


def test_areas_are_sized_by_need():
    scenario = tiny_scenario()
    scenario = scenario.replace(demand=scenario.demand.assign(Masks=[1000, 4000]))
    places = by_name(plan_scene(tiny_plan(scenario)))
    assert places["Far"].size == pytest.approx(2 * places["Near"].size)


def test_legs_add_up_their_trips_and_widen_with_weight():
    shared, near, far = plan_scene(tiny_plan(tiny_scenario())).legs
    assert (shared.name, shared.kg, near.kg, far.kg) == ("Depot → Hub", 1500, 1000, 500)
    assert shared.width > near.width > far.width
    assert shared.lines == [
        "1.5 t over 20 km", "Vehicles: 2 × Truck", "Masks: 1,500 kg", "Delivered after 1 h to 2 h",
    ]  # fmt: skip


def test_places_at_one_spot_are_drawn_apart():
    spots = SPOTS | {"Depot": SPOTS["Near"], "Hub": SPOTS["Near"]}
    places = by_name(plan_scene(tiny_plan(tiny_scenario(spots))))
    depot, hub, near = (np.array(places[name].shift) for name in ("Depot", "Hub", "Near"))
    assert not near.any()
    assert min(np.hypot(*depot), np.hypot(*hub)) > places["Near"].size
    assert np.hypot(*(depot - hub)) > places["Depot"].size + places["Hub"].size


def test_routes_across_180_degrees_go_the_short_way_over_land():
    view = plan_scene(tiny_plan(tiny_scenario(FIJI))).view
    assert view.east - view.west == pytest.approx(2.76)
    shores = np.concatenate([polygon[0] for polygon in basemap.land(view)])
    assert shores[:, 1].min() < 180 < shores[:, 1].max()
    assert "Suva" in [name for name, _, _ in basemap.towns(view.grown(0.2), 10)]


def test_longitudes_either_side_of_greenwich_stay_as_they_are():
    assert unwrapped(np.array([-3.0, 2.0, -1.0])).tolist() == [-3, 2, -1]


def test_outlines_are_cut_to_the_view_and_tell_land_from_sea():
    view = View(-26, 42, -11, 52)
    polygons = [shapely.Polygon(rings[0]) for rings in basemap.land(view)]
    assert (
        shapely.box(-26, 42, -11, 52).buffer(0.01).contains(shapely.MultiPolygon(polygons).envelope)
    )
    assert any(polygon.contains(shapely.Point(-18.9, 47.5)) for polygon in polygons)
    assert not any(polygon.contains(shapely.Point(-18.9, 51)) for polygon in polygons)
    assert basemap.towns(view, 1)[0][0] == "Antananarivo"


def test_a_saved_map_loads_nothing_from_outside():
    page = plan_map(tiny_plan(tiny_scenario())).get_root().render()
    sources = re.findall(r'<(?:script|link)[^>]* (?:src|href)="([^"]*)"', page)
    assert sources
    assert all(source.startswith("data:") for source in sources)


def test_names_reach_a_saved_map_unchanged():
    plan = tiny_plan(tiny_scenario(names=ODD_NAMES))
    data = scene_json(plan_scene(plan))
    assert data in plan_map(plan).get_root().render()
    assert "<" not in data
    assert [place[1] for place in json.loads(data)["places"]] == list(ODD_NAMES.values())[:5]


def test_one_place_without_coordinates_means_no_map():
    assert has_map(tiny_scenario())
    assert not has_map(tiny_scenario({name: SPOTS[name] for name in SPOTS if name != "Far"}))


def test_a_draft_shows_the_rows_that_have_usable_coordinates():
    rows = [("Typed", "27.5", "120"), (None, 27, 121), ("Blank", None, None), ("Bad", "north", 500)]
    tables = blank_tables() | {"demand": pd.DataFrame(rows, columns=["name", "lat", "lon"])}
    assert [place.name for place in draft_scene(tables).places] == ["Typed", "Unnamed"]
    assert '"places":[]' in places_map(blank_tables()).get_root().render()
