"""The Reasons, Sweep, Compare and Stress test pages, on a scenario that solves at once."""

from playwright.sync_api import expect

from tests.analysis.cases import depot, without_centers
from tests.browser.driving import go_to, press, settle
from tests.browser.plan_page import click_middle, key_figure, link_to, wait_for_plan
from tests.cases import tiny

ODD_NAME = "<b>Far</b> *x*"


def open_plan(page, server, scenario):
    page.goto(link_to(server, scenario))
    wait_for_plan(page)


def wait_for_work(page):
    expect(page.get_by_role("button", name="Cancel")).to_have_count(0)
    settle(page)


def test_apply_a_remedy_and_compare_the_plans(page, server):
    scenario = tiny(
        supply=depot(masks=1000, trucks=1),
        demand=tiny().demand.replace("Far", ODD_NAME),
        distances=tiny().distances.replace("Far", ODD_NAME),
    )
    open_plan(page, server, scenario)
    press(page, "Pin")
    expect(page.get_by_role("button", name="Unpin")).to_be_visible()
    go_to(page, "Reasons")
    expect(page.locator(".st-key-rents")).to_contain_text("loss ranks above cost")
    expect(page.locator(".st-key-remedies")).to_contain_text(
        "One more vehicle (Truck) at Depot, and 1,000 kg more Masks at Depot"
    )
    wait_for_work(page)
    press(page, "Apply")
    expect(key_figure(page, "Loss")).to_contain_text("5,000")
    wait_for_plan(page)

    go_to(page, "Compare")
    expect(page.get_by_text("2 differences: Supply 2.")).to_be_visible()
    expect(page.get_by_text(f"1 area gains in B: {ODD_NAME}.")).to_be_visible()
    expect(page.locator(".ytick").get_by_text(ODD_NAME)).to_be_visible()


def test_apply_tours_to_a_direct_plan_and_compare_the_two(page, server):
    open_plan(page, server, without_centers(supply=depot(masks=2000, trucks=1)))
    press(page, "Pin")
    expect(page.get_by_role("button", name="Unpin")).to_be_visible()
    go_to(page, "Reasons")
    expect(page.locator(".st-key-remedies")).to_contain_text("Tours with several stops")
    wait_for_work(page)
    expect(page.locator(".st-key-rents")).to_have_count(0)
    page.get_by_role("button", name="Apply").first.click()
    expect(key_figure(page, "Loss")).to_contain_text("17,000")
    wait_for_plan(page)

    go_to(page, "Compare")
    expect(page.get_by_text("Plan A has 1 direct trip: 50 km")).to_be_visible()
    expect(page.get_by_text("Plan B has 1 tour with 2 loads and 2 delivery stops")).to_be_visible()


def test_a_click_on_a_curve_or_a_heat_map_opens_that_plan(page, server):
    open_plan(page, server, tiny())
    go_to(page, "Sweep")
    press(page, "Work out 5 plans")
    points = page.locator("[class*=st-key-sweep-chart-Loss] .point")
    expect(points).to_have_count(5)
    wait_for_work(page)
    click_middle(page, points.nth(1))
    expect(page.locator(".plan-decision")).to_contain_text("1 of 2 areas")

    go_to(page, "Sweep")
    expect(points).to_have_count(5)
    page.get_by_role("combobox", name="And, for a heat map").click()
    page.get_by_role("option", name="Rent").click()
    expect(page.get_by_role("spinbutton", name="Steps")).to_have_count(2)
    page.get_by_role("spinbutton", name="Steps").last.fill("2")
    page.keyboard.press("Enter")
    press(page, "Work out 10 plans")
    cells = page.locator("[class*=st-key-sweep-chart-heat] .point")
    expect(cells).to_have_count(10)
    wait_for_work(page)
    click_middle(page, cells.last)
    expect(key_figure(page, "Cost").first).to_contain_text("500")


def test_a_stress_test_advises_a_spare_center_and_plans_with_it(page, server):
    open_plan(page, server, tiny())
    go_to(page, "Stress test")
    page.get_by_role("spinbutton", name="Samples").fill("20")
    press(page, "Run the test")
    expect(page.get_by_text("The single failure that hurts most: Hub fails.")).to_be_visible()
    expect(page.get_by_text("Over 20 samples")).to_be_visible()
    wait_for_work(page)
    page.get_by_role("button", name="Plan with these centers").first.click()
    expect(page.locator(".plan-decision")).to_contain_text("Rent Hub and Annex")


def test_a_reload_finds_the_stress_test_and_can_cancel_it(page, server):
    open_plan(page, server, tiny())
    go_to(page, "Stress test")
    page.get_by_role("spinbutton", name="Samples").fill("2000")
    press(page, "Run the test")
    expect(page.get_by_text("of 2,000 samples planned")).to_be_visible()
    page.reload()
    expect(page.get_by_text("of 2,000 samples planned")).to_be_visible()
    press(page, "Cancel")
    expect(page.get_by_text("Cancelled.")).to_be_visible()
