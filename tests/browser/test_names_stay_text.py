"""Names that look like HTML, Markdown or templates read as typed, and nothing in them runs."""

from playwright.sync_api import expect

from tests.browser.driving import download, go_to
from tests.browser.plan_page import link_to, the_map, wait_for_plan
from tests.figures.plans import ODD_NAMES, tiny_scenario


def text_of(locator):
    return locator.text_content().replace("\u2060", "")


def assert_nothing_ran(page):
    assert page.evaluate("window.ran") is None
    for frame in page.frames:
        assert frame.locator("[src=x], [href=x], [href*='www.x'], .katex, u").count() == 0


def test_on_the_map_the_page_and_the_briefing(page, server, tmp_path):
    scenario = tiny_scenario(names=ODD_NAMES)
    page.goto(link_to(server, scenario.replace(coverage_radius_km=60, currency="<u>$</u>")))
    wait_for_plan(page)
    assert ODD_NAMES["Hub"] in text_of(page.locator(".plan-decision"))
    assert ODD_NAMES["Masks"] in text_of(page.locator(".need-met"))
    assert ODD_NAMES["Far"] in text_of(page.get_by_test_id("stAlert").filter(has_text="reach"))
    card = the_map(page).get_by_role("tooltip")
    for symbol, name in (
        (".site .reserve", "Depot"),
        (".site .center", "Hub"),
        (".site .unused", "Annex"),
        ("path.area", "Near"),
    ):
        the_map(page).locator(symbol).first.hover()
        expect(card.locator("strong")).to_have_text(ODD_NAMES[name])
    the_map(page).locator("path.route").first.dispatch_event("mouseover")
    expect(card).to_contain_text(f"1 × {ODD_NAMES['Truck']}")
    assert_nothing_ran(page)

    briefing = tmp_path / "briefing.html"
    briefing.write_bytes(download(page, "Briefing").path().read_bytes())
    page.goto(briefing.as_uri())
    assert ODD_NAMES["Far"] in text_of(page.locator("body"))
    expect(page.get_by_role("img", name="Loss against cost")).to_be_visible()
    assert_nothing_ran(page)


def test_in_the_flow_diagram_and_the_charts(page, server):
    page.goto(link_to(server, tiny_scenario({}, ODD_NAMES)))
    expect(page.locator(".node-label")).to_have_text(
        [ODD_NAMES[name] for name in ("Depot", "Hub", "Near", "Far")]
    )
    assert_nothing_ran(page)
    go_to(page, "Trade-offs")
    page.get_by_text("How this was worked out").click()
    expect(page.locator(".st-key-loss_curve .legendtext")).to_have_text(ODD_NAMES["Masks"])
    assert_nothing_ran(page)
