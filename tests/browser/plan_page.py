"""Using the Plan and Trade-offs pages as a person would."""

from playwright.sync_api import expect

from planner.library import Library, Snapshot
from planner.library.database import FILE_NAME
from tests.browser.driving import press, settle


def link_to(server, scenario, author="Test"):
    """Put the scenario in the server's library."""
    library = Library(server.home / FILE_NAME)
    return f"{server.url}/?scenario={library.create(Snapshot.of(scenario.tables), author, '')}"


def wait_for_plan(page):
    """Until a plan is on show and nothing is being worked out."""
    page.locator(".plan-decision").wait_for()
    settle(page)
    expect(page.get_by_role("button", name="Cancel")).to_have_count(0)
    settle(page)


def adopt(page, label):
    """Press the button, and go ahead if the page asks because a search was cut short."""
    press(page, label)
    anyway = page.get_by_role("button", name="Adopt it anyway")
    anyway.or_(page.get_by_text("Plan adopted")).wait_for()
    if anyway.count():
        anyway.click()


def the_map(page):
    return page.frame_locator("iframe[title*=folium]")


def key_figure(page, label):
    return page.get_by_test_id("stMetric").filter(has_text=label)


def slide(page, label, key, times):
    slider = page.get_by_role("slider", name=label)
    slider.focus()
    for _ in range(times):
        page.keyboard.press(key)


def click_middle(page, locator):
    """For a chart's points, which lie under the layer that takes the clicks."""
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=50)
