"""A new user's districts, from a direct file to adopted tours; and the other plans on offer."""

import re

import pandas as pd
from playwright.sync_api import expect

from planner.scenario import Scenario
from tests.browser.driving import go_to, open_tab, press, settle
from tests.browser.plan_page import key_figure, link_to, the_map, wait_for_plan
from tests.browser.test_names_stay_text import assert_nothing_ran, text_of
from tests.figures.plans import ODD_NAMES, districts_tables, tiny_scenario

DISTRICT, TRUCK = ODD_NAMES["Near"], ODD_NAMES["Truck"]


def upload_districts(page, server):
    names = {"District 1": DISTRICT, "Truck": TRUCK}
    files = [
        {
            "name": f"{name}.csv",
            "mimeType": "text/csv",
            "buffer": table.replace(names).rename(columns=names).to_csv(index=False).encode(),
        }
        for name, table in districts_tables().items()
    ]
    page.goto(f"{server.url}/scenario")
    settle(page)
    open_tab(page, "Upload")
    page.locator("input[type=file]").set_input_files(files)
    expect(page.get_by_text(re.compile("Ready to import.*12 areas"))).to_be_visible()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("The upload is open as a new scenario.")).to_be_visible()


def test_four_trucks_serve_twelve_districts(compiled_tours, page, server):
    upload_districts(page, server)
    go_to(page, "Plan")
    notice, decision = page.locator(".st-key-tours_offer"), page.locator(".plan-decision")
    expect(notice).to_contain_text("8 areas go short for want of vehicles")
    expect(decision).to_contain_text("4 of 12 areas")
    assert notice.bounding_box()["y"] < decision.bounding_box()["y"]
    expect(notice).to_contain_text("That plan serves all 12 areas and meets 100% of the need")
    expect(notice).to_contain_text("to the cost")
    assert_nothing_ran(page)

    press(page, "Use tours")
    expect(decision).to_contain_text("to 12 areas, meeting 100% of the need")
    expect(page.get_by_text("Nobody: every area gets all that it needs.")).to_be_visible()
    expect(notice).to_have_count(0)
    expect(page.locator(".st-key-timeline .ytick").first).to_have_text(f"{TRUCK} 1")

    drawn = the_map(page)
    picker, numbers = drawn.get_by_label("Tour to show"), drawn.locator(".stop-number")
    expect(numbers).to_have_count(0)
    picker.press("ArrowDown")
    expect(picker).to_have_value(f"{TRUCK} 1")
    expect(numbers.first).to_contain_text("Start")
    expect(numbers.filter(has_text="2")).to_be_visible()
    shown = sorted(", ".join(numbers.all_inner_texts()).split(", "))
    assert shown == [*map(str, range(1, len(shown))), "Start"]
    picker.press("Escape")
    expect(numbers).to_have_count(0)
    drawn.locator("path.route").first.dispatch_event("click")
    expect(picker).to_have_value(f"{TRUCK} 1")
    press(drawn, "Show all")
    drawn.locator("path.area").last.click()
    numbers.filter(has_text="2").hover()
    expect(drawn.get_by_role("tooltip")).to_contain_text(re.compile("Stop 2.*unloads"))
    assert f"Served by {TRUCK}" in text_of(drawn.get_by_role("tooltip"))
    open_tab(page, "Stops")
    expect(page.get_by_role("region", name="Stops", exact=True)).to_be_visible()
    assert_nothing_ran(page)

    wait_for_plan(page)
    sentence = decision.inner_text()
    press(page, "Adopt")
    expect(page.get_by_text("Plan adopted")).to_be_visible()
    page.reload()
    expect(decision).to_have_text(sentence)
    expect(page.get_by_role("button", name="Withdraw")).to_be_visible()


def test_a_bypass_and_then_a_cheaper_plan_are_offered(page, server):
    tables = tiny_scenario().tables
    slow = {"vehicle": ["Truck", "Cart"], "cost_per_km": [2, 0.5], "speed_kmh": [50, 25]}
    tables["vehicles"] = pd.DataFrame(slow).assign(load_kg=1000)
    tables["supply"] = tables["supply"].assign(Masks=2000, Cart=2)
    tables["distances"].loc[6, ["from", "to", "km"]] = "Depot", "Far", 25
    tables["distances"].loc[7, ["from", "to", "km"]] = "Depot", "Near", 50
    page.goto(link_to(server, Scenario({n: t for n, t in tables.items() if len(t)})))
    detour = "From Depot to Far is 100 km through Hub, and 25 km without it."
    expect(page.locator(".st-key-bypass_offer")).to_contain_text(detour)
    press(page, "Allow bypassing")
    expect(page.locator(".plan-decision")).to_contain_text("Send 2 vehicles to 2 areas")
    expect(page.locator(".st-key-cheaper_offer")).to_contain_text(
        "(75%); its goods arrive 45 min later on average, the last after 2 h instead of 1 h."
    )
    wait_for_plan(page)
    press(page, "Use the cheaper plan")
    expect(key_figure(page, "Cost")).to_contain_text("37.5")
    expect(page.locator(".st-key-cheaper_offer")).to_have_count(0)
