"""Measuring roads on the Scenario page, and closing one on the Plan page's map."""

from playwright.sync_api import expect

from tests.browser.driving import go_to, open_tab, press, settle, type_in_cell
from tests.browser.plan_page import adopt, key_figure, link_to, the_map, wait_for_plan
from tests.geography.roads.maps import degrees, scenario_with, valley, write_extract


def click_on_map(page, spot):
    container = the_map(page).locator(".leaflet-container")
    point = container.evaluate("(_, spot) => plannerMap.map.latLngToContainerPoint(spot)", spot)
    container.click(position=point)


def test_measure_close_a_bridge_and_move_a_place(page, server, tmp_path):
    page.goto(link := link_to(server, scenario_with()).replace("/?", "/scenario?"))
    open_tab(page, "Distances")
    page.get_by_text("Measure roads on a map").click()
    extract = write_extract(tmp_path / "valley.osm.pbf", valley())
    (tmp_path / "cut.osm.pbf").write_bytes(extract.read_bytes()[:-9])
    page.get_by_role("textbox", name="Or name a file").fill(str(tmp_path / "cut.osm.pbf"))
    press(page, "Measure roads")
    expect(page.get_by_text("cut.osm.pbf is cut short or damaged")).to_be_visible()
    settle(page)
    page.locator(".st-key-roads input[type=file]").set_input_files(extract)
    page.get_by_text("valley.osm.pbf").wait_for()
    settle(page)
    press(page, "Measure roads")
    expect(page.get_by_text("Measured on real roads.")).to_be_visible()

    go_to(page, "Plan")
    wait_for_plan(page)
    expect(key_figure(page, "Cost")).to_contain_text("28")  # 10 + 15 + 3 km
    expect(the_map(page).get_by_text("OpenStreetMap contributors")).to_be_visible()
    click_on_map(page, degrees(5.3, 0))
    the_map(page).get_by_role("button", name="Close the road here").click()
    expect(key_figure(page, "Cost")).to_contain_text("44")  # 18 + 23 + 3 km
    expect(the_map(page).locator(".site .closure")).to_be_visible()
    wait_for_plan(page)
    adopt(page, "Adopt")

    expect(page.get_by_text("Plan adopted")).to_be_visible()
    page.goto(link)
    expect(page.get_by_text("Bridge on N1, 5 km from East closed").first).to_be_visible()
    settle(page)
    type_in_cell(page, 1, 3, str(degrees(13, 0)[1]))
    go_to(page, "Plan")
    expect(key_figure(page, "Cost")).to_contain_text("42")
