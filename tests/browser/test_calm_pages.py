"""What is in view on a laptop and a phone, and what axe-core says of each page."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.driving import download, go_to, grid_cell, settle
from tests.browser.plan_page import adopt, link_to, the_map, wait_for_plan
from tests.cases import wenzhou

PAGES = ("Scenario", "Library", "Trade-offs", "Compare", "Reasons", "Sweep", "Stress test")


def violations(page):
    """Of a page at rest: what is still fading in has no final colour."""
    page.wait_for_function("document.getAnimations().every(a => a.playState != 'running')")
    found = Axe().run(page).response["violations"]
    return [(rule["id"], node["html"]) for rule in found for node in rule["nodes"]]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing(visitor, server, scheme):
    page = visitor(color_scheme=scheme)
    page.goto(server.url)
    wait_for_plan(page)
    assert violations(page) == []
    for title in PAGES:
        go_to(page, title)
        expect(page.get_by_role("button", name="Cancel")).to_have_count(0)
        settle(page)
        assert violations(page) == [], title


def test_a_laptop_shows_the_decision_and_the_whole_map(visitor, server):
    page = visitor(viewport={"width": 1366, "height": 768})
    page.goto(f"{server.url}/?scenario=example-kenya")
    page.get_by_text("although within reach").wait_for()
    for part in (page.locator(".plan-decision"), page.locator("iframe[title*=folium]")):
        expect(part).to_be_in_viewport(ratio=1)
    expect(the_map(page).locator(".legend")).to_be_in_viewport(ratio=0.99)


def test_on_a_phone_the_tables_toolbar_covers_no_text(visitor, server):
    page = visitor(viewport={"width": 390, "height": 800}, is_mobile=True, has_touch=True)
    page.goto(link_to(server, wenzhou()).replace("/?", "/scenario?"))
    grid_cell(page, 0, 1).wait_for(state="attached")
    settle(page)
    text = page.get_by_text("The affected areas and what each needs").bounding_box()
    toolbar = page.locator("[class*=st-key-grid-]").get_by_label("Search").first.bounding_box()
    assert toolbar["y"] >= text["y"] + text["height"]


def test_orders_are_those_of_the_adopted_plan(page, server):
    page.goto(link_to(server, wenzhou()))
    wait_for_plan(page)
    decision = page.locator(".plan-decision").inner_text()
    go_to(page, "Orders")
    expect(page.get_by_text("No plan is adopted yet")).to_be_visible()
    go_to(page, "Plan")
    wait_for_plan(page)
    adopt(page, "Adopt")
    go_to(page, "Orders")
    expect(page.locator(".plan-decision")).to_have_text(decision, use_inner_text=True)
    assert violations(page) == []
    assert download(page, "Workbook and orders").suggested_filename.endswith(".xlsx")
