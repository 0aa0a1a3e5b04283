"""An item that an area wholly lacks shows on every map and paper."""

import io

import openpyxl

from planner.analysis.comparison import newly_lacking
from planner.exporting.briefing import briefing_html
from planner.exporting.geojson import plan_geojson
from planner.exporting.plan_workbook import plan_workbook
from planner.figures import palette
from planner.figures.charts import flow_diagram
from planner.figures.print_map import flow_svg, item_map_svg, map_svg
from planner.figures.scene import plan_scene
from tests.exporting.test_briefing import Page
from tests.figures.plans import plan_without_gowns, tiny_plan, tiny_scenario

RING = f'stroke="{palette.NOTHING}"'


def test_the_area_is_ringed_and_has_a_colour_for_each_item():
    scene = plan_scene(plan_without_gowns())
    near, far = scene.places[-2:]
    assert (near.is_ringed, far.is_ringed) == (False, True)
    assert [palette.SHARE_BANDS[band][0] for band in far.bands] == ["All", "Nothing"]
    assert "Gets no Gowns" in far.lines
    assert map_svg(scene).count(RING) == flow_svg(scene).count(RING) == 1
    assert [item_map_svg(scene, item).count(palette.NOTHING) for item in (0, 1)] == [0, 1]


def test_no_ring_is_drawn_for_what_is_not_needed_or_where_the_colour_says_it():
    unneeded = plan_scene(plan_without_gowns(needed=(1, 0))).places[-1]
    assert (unneeded.is_ringed, unneeded.bands[1]) == (False, None)
    assert not plan_scene(tiny_plan(tiny_scenario(), (1000, 0))).places[-1].is_ringed


def test_the_flow_diagram_names_it_where_there_is_no_map():
    assert "Far (no Gowns)" in flow_diagram(plan_without_gowns({})).data[0].node.label


def test_the_briefing_names_it_and_maps_the_item():
    page = Page(briefing_html(plan_without_gowns()))
    assert page.figures == ["Map of the plan", "Need met of Gowns"]
    for part in ("Far gets no Gowns.", "None of some item", "Too little stock 2.2%"):
        assert part in page.text


def test_the_workbook_names_it_and_rounds_no_share_to_all():
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(plan_without_gowns(needed=(1, 0.1)))))
    summary = dict(book["Summary"].values)
    assert summary["Decision"].endswith("Far gets no Gowns.")
    assert summary["Areas that get no Gowns"] == "Far"
    assert [row[3].number_format for row in book["Areas"].iter_rows(min_row=3)] == ["0.00%"]


def test_geojson_lists_it():
    features = [feature["properties"] for feature in plan_geojson(plan_without_gowns())["features"]]
    assert [area["lacks"] for area in features if area["kind"] == "area"] == [[], ["Gowns"]]


def test_a_comparison_names_who_newly_goes_without():
    to_near, to_far = plan_without_gowns(), plan_without_gowns(gowns=(0, 1))
    assert newly_lacking(to_near, to_far) == {"Gowns": ["Near"]}
    assert newly_lacking(to_near, to_near) == {}
