"""The whole job in a real browser. The fixtures block outside requests and fail on any."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driving import download, go_to, grid_cell, press, type_in_cell
from tests.browser.plan_page import (
    adopt,
    click_middle,
    key_figure,
    link_to,
    slide,
    the_map,
    wait_for_plan,
)
from tests.figures.plans import tiny_scenario

VIEW = "() => [plannerMap.map.getZoom(), plannerMap.map.getCenter().toString(), window.mark]"


def test_from_the_tables_to_the_workbook(page, server):
    page.goto(server.url)
    wait_for_plan(page)
    expect(page.locator(".plan-decision")).to_contain_text("Rent DC1 and DC2")
    expect(the_map(page).locator("path.route").first).to_be_visible()
    expect(the_map(page).locator("path.area")).to_have_count(5)
    rings = the_map(page).locator("path.area.ringed")
    expect(rings).to_have_count(2)
    expect(rings.first).to_have_css("stroke", "rgb(156, 15, 46)")
    the_map(page).get_by_label("Colour the areas by").select_option("Protective clothing")
    expect(the_map(page).locator("path.area[fill='#9c0f2e']")).to_have_count(2)
    expect(the_map(page).locator("path.land.near")).to_be_visible()
    expect(the_map(page).locator(".name", has_text="Taishun")).to_be_visible()

    go_to(page, "Scenario")
    type_in_cell(page, 0, 6, "100000")
    expect(page.get_by_text("Unsaved changes")).to_be_visible()
    go_to(page, "Plan")
    go_to(page, "Scenario")
    expect(grid_cell(page, 0, 6)).to_have_text(re.compile("^100,?000$"))
    go_to(page, "Plan")
    wait_for_plan(page)

    slide(page, "Coverage radius", "ArrowLeft", 6)
    finding = "Taishun is 141 km by the shortest route; the radius is 120 km."
    expect(page.get_by_role("alert").filter(has_text=finding)).to_be_visible()
    expect(page.locator(".plan-decision")).to_contain_text("4 of 5 areas")
    expect(key_figure(page, "Loss").get_by_test_id("stMetricDelta")).to_contain_text("billion")
    wait_for_plan(page)

    recommended = page.locator(".plan-decision").inner_text()
    go_to(page, "Trade-offs")
    points = page.locator("[class*=st-key-front-curve] .trace").first.locator(".point")
    points.nth(2).wait_for()
    # The curve must hold still for the click, so cancel it unless it has just finished.
    page.get_by_role("button", name="Cancel").evaluate_all("found => found[0]?.click()")
    page.get_by_text("How this was worked out").click()
    page.get_by_text("Above the ideal by").wait_for()
    wait_for_plan(page)
    expect(page.locator(".plan-decision")).to_have_text(recommended)
    click_middle(page, points.nth(1))
    expect(page.get_by_role("heading", name="Plan costing")).to_be_visible()
    expect(key_figure(page, "Cost").get_by_test_id("stMetricDelta")).to_contain_text("-")
    decision = page.locator(".plan-decision").text_content()
    adopt(page, "Adopt this plan")
    expect(page.get_by_text("Plan adopted")).to_be_visible()

    go_to(page, "Plan")
    page.reload()
    expect(page.locator(".plan-decision")).to_have_text(decision)
    sheets = pd.read_excel(
        download(page, "Workbook and orders").path(), sheet_name=None, engine="calamine"
    )
    summary = sheets["Summary"].set_index("Figure")["Value"]
    assert summary["Decision"] == decision
    deliveries = sheets["Deliveries"].set_index(["Area", "Item"])
    assert deliveries.loc[("Rui'an", "Masks"), "Need"] == 100_000
    assert 0 < sheets["Trips"]["Distance (km)"].max() <= 120
    assert sheets["Trips"]["Masks (kg)"].sum() == pytest.approx(
        deliveries.xs("Masks", level="Item")["Delivered"].sum()
    )


def test_what_ifs_redraw_the_same_map_and_can_be_reset_or_kept(page, server):
    scenario = tiny_scenario()
    page.goto(link_to(server, scenario.replace(supply=scenario.supply.assign(Masks=1000))))
    decision = page.locator(".plan-decision")
    expect(page.get_by_text("Far gets nothing")).to_be_visible()
    # 400 masks wait two hours instead of one, in a second truck.
    expect(page.get_by_text("adds 1,200 (1.2%) to the loss and adds 200 (100%)")).to_be_visible()
    frame = the_map(page).locator("body")
    expect(the_map(page).locator("path.route")).to_have_count(2)
    frame.evaluate("() => { window.mark = 1; plannerMap.map.zoomOut(1, {animate: false}); }")
    the_map(page).locator(".legend").click()
    view = frame.evaluate(VIEW)

    rent = page.get_by_role("textbox", name="Its rent")
    rent.fill("150")
    rent.press("Enter")
    expect(page.get_by_text("This rent moves only the bill.")).to_be_visible()
    press(page, "Spend at most 200")
    expect(page.get_by_role("textbox", name="Budget")).to_have_value("200")
    expect(decision).to_contain_text("Send nothing")
    press(page, "Reset")
    expect(rent).to_have_value("100")
    expect(page.get_by_role("textbox", name="Budget")).to_have_value("")

    page.get_by_role("combobox", name="Close a road").click()
    page.get_by_role("option", name="Depot – Hub").click()
    expect(decision).to_contain_text("Rent Annex")
    page.keyboard.press("Escape")
    press(page, "Reset")
    expect(decision).to_contain_text("Rent Hub")

    press(page, "Use the fair plan")
    expect(page.get_by_text("Every area gets at least the guaranteed 80%")).to_be_visible()
    expect(the_map(page).locator("path.route")).to_have_count(3)
    press(page, "Keep in tables")
    expect(page.get_by_text("Unsaved changes")).to_be_visible()
    expect(page.get_by_role("button", name="Reset")).to_be_disabled()
    expect(decision).to_contain_text("2 vehicles to 2 areas")
    assert frame.evaluate(VIEW) == view
