"""From a promise to the next round, as two colleagues would."""

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from planner.exporting.exports import WAYBILLS
from planner.importing.catalogue import EQUIPMENT
from planner.plan import Consignment
from tests.browser.driving import download, go_to, grid_cell, open_tab, press, settle
from tests.browser.plan_page import key_figure, link_to, the_map, wait_for_plan
from tests.figures.plans import tiny_scenario
from tests.operation.helpers import by_name
from tests.plan.tours import call, drive, plan_of, tours_scenario

ROW_PIXELS = 35


def type_in(grid, row, column, text):
    """Into any grid. Rows and columns count from 0."""
    page = grid.page
    grid.locator(f"#glide-cell-0-{row}").wait_for(state="attached")
    grid.locator(".dvn-scroller").click(position={"x": 20, "y": ROW_PIXELS * (row + 1) + 12})
    for step in range(column + 1):
        if step:
            page.keyboard.press("ArrowRight")
        grid.locator(f"#glide-cell-{step}-{row}[aria-selected=true]").wait_for(state="attached")
    page.keyboard.press("Enter")
    (field := page.locator("#portal").locator("input, textarea")).fill(text)
    page.keyboard.press("Enter")
    field.wait_for(state="detached")


def tick(page, row):
    """Row -1 is the header, which ticks all."""
    grid = page.locator("[class*=st-key-deliveries]")
    grid.locator("#glide-cell-1-0").wait_for(state="attached")
    settle(page)
    grid.locator(".dvn-scroller").click(position={"x": 16, "y": ROW_PIXELS * (row + 1) + 17})
    expect(page.get_by_text(" selected")).to_be_visible()


def give_name(page, label, name):
    page.get_by_label(label).fill(name)
    page.keyboard.press("Enter")
    settle(page)


def test_a_promise_is_adopted_driven_recorded_and_followed_by_a_round(server, visitor, tmp_path):
    page, colleague = visitor(), visitor()
    page.goto(link_to(server, tiny_scenario().replace(daily_use=by_name(Masks={"Far": 100}))))
    wait_for_plan(page)
    expect(page.get_by_text("Far has no Masks left, and waits 2 h")).to_be_visible()
    the_map(page).get_by_label("Colour the areas by").select_option("Cover after")
    expect(the_map(page).get_by_text("Use not known")).to_be_visible()
    open_tab(page, "Deliveries")
    type_in(page.locator("[class*=st-key-deliveries]"), 1, 4, "900")
    expect(page.get_by_text("Giving way: Near gets 400 kg less.").first).to_be_visible()
    wait_for_plan(page)
    press(page, "Adopt")
    expect(page.get_by_text("The adopted plan is in the library")).to_be_visible()

    go_to(page, "Orders")
    give_name(page, "Who adopted it?", "Officer")
    expect(page.get_by_text("adopted by Officer")).to_be_visible()
    papers = download(page, "Waybills").path().read_text()
    assert "adopted by Officer" in papers and "DRAFT" not in papers

    go_to(page, "Dispatch")
    tick(page, -1)
    press(page, "Sent")
    expect(key_figure(page, "On the road")).to_contain_text("2")
    page.get_by_text("Record from a filled-in sheet").click()
    download(page, "Download the dispatch sheet").save_as(sheet := tmp_path / "sheet.xlsx")
    book = openpyxl.load_workbook(sheet)
    book.active["G6"] = "received"
    book.save(sheet)

    colleague.goto(page.url)
    give_name(colleague, "Your name", "Clinic")
    tick(colleague, 0)
    press(colleague, "Received in part")
    colleague.get_by_label("how much of 900 kg arrived").fill("700")
    colleague.get_by_text("Lost or unusable").click()
    press(colleague.get_by_role("dialog"), "Record")
    expect(colleague.get_by_text("Recorded 1 delivery.")).to_be_visible()

    page.locator("input[type=file]").set_input_files(sheet)
    press(page, "Record the sheet")
    expect(key_figure(page, "Received in part")).to_contain_text("1")
    expect(key_figure(page, "On the road")).to_contain_text("0")
    open_tab(page, "Next round")
    expect(page.get_by_text("Every unit accounted for")).to_be_visible()
    press(page, "Start the next round")
    expect(page.get_by_text("Round 2 has started")).to_be_visible()
    open_tab(page, "Across rounds")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("70%")
    go_to(page, "Scenario")
    open_tab(page, "Demand")
    expect(page.locator("[class*=st-key-grid-] tr").nth(2)).to_contain_text("300")


def test_daily_use_is_estimated_from_staff(page, server):
    scenario = tiny_scenario()
    page.goto(link_to(server, scenario.replace(items=scenario.items.assign(unit="piece"))))
    settle(page)
    go_to(page, "Scenario")
    open_tab(page, "Daily use")
    press(page, "Estimate from staff and patients")
    expect(page.get_by_text("Essential Supplies Forecasting Tool")).to_be_visible()
    type_in(page.get_by_role("dialog").get_by_test_id("stDataFrame").first, 0, 1, "25")
    press(page, "Fill in the daily use")
    expect(grid_cell(page, 0, 2)).to_have_text("100")


def long_tour(item_count):
    """Eight clinics on one tour, each getting some of every item."""
    base, items = tours_scenario(), list(EQUIPMENT)[:item_count]
    areas = [f"District Hospital {number}" for number in range(8)]
    where = {"lat": [0.01 * (1 + at) for at in range(8)], "lon": 36.1}
    scenario = base.replace(
        items=pd.DataFrame({"item": items, "unit": "piece", "kg_per_unit": 0.001}),
        supply=base.supply.drop(columns=["Masks", "Gowns"]).assign(**dict.fromkeys(items, 99_000)),
        capacity=base.capacity[["name", "lat", "lon"]],
        demand=pd.DataFrame({"name": areas, **where, **dict.fromkeys(items, 4500)}),
        distances=base.distances[:0],
    )
    loads = [Consignment("Depot", None, area, dict.fromkeys(items, 4500)) for area in areas]
    stops = [call(load.area, drop=[load]) for load in loads]
    tour = drive("Truck", call("Depot", pickup=loads), *stops, call("Depot"), scenario=scenario)
    return plan_of(tour, centers=(), scenario=scenario)


@pytest.mark.parametrize(("item_count", "width_mm"), [(2, 190), (12, 277)])
def test_each_paper_prints_on_one_page_without_shrinking(page, item_count, width_mm):
    page.set_content(WAYBILLS.content(long_tour(item_count)).decode())
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 1 + 1 + 8
    sizes, widest = page.evaluate(
        """() => [[...document.querySelectorAll("section *")].map(
            (part) => parseFloat(getComputedStyle(part).fontSize)), document.body.scrollWidth]"""
    )
    assert min(sizes) * 72 / 96 > 9.99 and widest * 25.4 / 96 < width_mm + 0.5
