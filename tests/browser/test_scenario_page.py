import re

import pandas as pd
from playwright.sync_api import expect

from tests.browser.driving import (
    download,
    go_to,
    grid_cell,
    open_tab,
    press,
    settle,
    submit_with_enter,
    type_in_cell,
)

NAME, LATITUDE, MASKS = 1, 2, 6


def downloaded_tables(page):
    workbook = download(page, "Download workbook").path()
    return pd.read_excel(workbook, sheet_name=None, engine="calamine")


def test_no_edit_is_lost_to_an_error_a_page_switch_or_a_closed_tab(server, page):
    page.goto(f"{server.url}/scenario")
    type_in_cell(page, 0, MASKS, "lots")
    expect(page.get_by_role("alert")).to_contain_text("Demand, row 1 (Rui'an), column Masks")
    type_in_cell(page, 1, MASKS, "222")
    type_in_cell(page, 2, MASKS, "333", then=None)
    go_to(page, "Library")
    reopened = page.context.new_page()
    page.close()
    reopened.goto(f"{server.url}/scenario")
    for row, text in enumerate(["lots", "222", "333"]):
        expect(grid_cell(reopened, row, MASKS)).to_have_text(text)
    press(reopened, "Undo")
    expect(grid_cell(reopened, 2, MASKS)).to_have_text("165,000")


def test_pasted_rows_and_a_rename_reach_the_workbook(server, visitor):
    page = visitor(permissions=["clipboard-read", "clipboard-write"])
    page.goto(f"{server.url}/scenario")
    type_in_cell(page, 4, NAME, "", then="Escape")
    expect(grid_cell(page, 4, NAME)).to_be_focused()
    cells = "=1+1\t27,5\t120.1\t1\t\t1,200\t0\n瑞安\t27.6\t120.2\t1\t\t1 300\t5"
    page.evaluate("text => navigator.clipboard.writeText(text)", cells)
    page.keyboard.press("Control+v")
    expect(page.get_by_text("6 areas.")).to_be_visible()
    expect(grid_cell(page, 5, NAME)).to_have_text("瑞安")
    open_tab(page, "Items")
    expect(grid_cell(page, 0, NAME)).to_have_text("Masks")
    type_in_cell(page, 0, NAME, "N95")
    open_tab(page, "Settings")
    page.get_by_label("Coverage radius (km)").fill("120")
    tables = downloaded_tables(page)
    pasted = tables["demand"][["name", "lat", "N95"]].to_numpy().tolist()[4:]
    assert pasted == [["=1+1", 27.5, 1200], ["瑞安", 27.6, 1300]]
    assert tables["settings"].set_index("setting")["value"]["coverage_radius_km"] == 120


def test_a_blank_scenario_gets_an_area_by_form_and_by_map(server, page):
    page.goto(f"{server.url}/scenario")
    page.get_by_test_id("stMenuButton").get_by_role("button").click()
    page.get_by_role("menuitem", name="Your own scenario").click()
    page.get_by_role("button", name="Start", exact=True).click()
    expect(page.get_by_text("Which areas are in need?")).to_be_visible()
    settle(page)
    press(page, "Add area")
    submit_with_enter(page.get_by_role("textbox", name="Name", exact=True), "Harbour")
    expect(grid_cell(page, 0, NAME)).to_have_text("Harbour")
    open_tab(page, "Map")
    page.get_by_role("combobox", name="Place", exact=True).click()
    page.get_by_role("option", name="Harbour").click()
    expect(page.get_by_text("Click the map where Harbour is.")).to_be_visible()
    settle(page)
    page.frame_locator("iframe").locator(".leaflet-container").click()
    expect(page.get_by_text("Placed Harbour.")).to_be_visible()
    open_tab(page, "Demand")  # a map that is still loading may start another run
    expect(grid_cell(page, 0, LATITUDE)).to_have_text(re.compile(r"\d"))
    assert -90 < downloaded_tables(page)["demand"]["lat"].item() < 90


def test_choosing_tours_brings_its_inputs_and_keeps_the_open_tab(server, page):
    page.goto(f"{server.url}/scenario")
    open_tab(page, "Settings")
    expect(page.get_by_role("tab", name="Center vehicles")).to_have_count(0)
    page.get_by_role("combobox", name="Delivery").click()
    page.get_by_role("option", name="tours").click()
    expect(page.get_by_role("tab", name="Center vehicles")).to_be_visible()
    expect(page.get_by_role("tab", name="Settings")).to_have_attribute("aria-selected", "true")
    open_tab(page, "Center vehicles")
    press(page, "Add center fleet")
    page.get_by_role("combobox", name="Name").click()
    page.get_by_role("option", name="DC2").click()
    submit_with_enter(page.get_by_role("textbox", name="Light"), "3")
    expect(grid_cell(page, 0, NAME)).to_have_text("DC2")
    assert downloaded_tables(page)["center_vehicles"]["Light"].tolist() == [3]
