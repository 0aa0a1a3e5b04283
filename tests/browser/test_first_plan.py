"""From a list of names, a ledger or a census table to a first plan, inside the product."""

import re

from playwright.sync_api import expect

from tests.browser.driving import go_to, open_tab, press, settle
from tests.browser.test_import import downloaded_demand
from tests.cases import shared

PASTED = "Gulu Lira Kitgum Pader Apac Oyam Dokolo Nwoya Amuru Kole Alebtong Agago"
DISTRICTS = PASTED.split()


class Official:
    """Counts each click, each typed text and each chosen file as one action."""

    def __init__(self, page, server):
        self.page, self.actions = page, 0
        page.goto(f"{server.url}/scenario")
        settle(page)

    def do(self, action, *arguments):
        self.actions += 1
        action(*arguments)

    def press(self, label):
        self.page.get_by_role("button", name=label).wait_for()
        settle(self.page)
        self.do(press, self.page, label)

    def reach(self, title):
        self.page.get_by_role("heading", name=title).wait_for()
        settle(self.page)

    def upload(self, label, file):
        uploader = self.page.get_by_test_id("stFileUploader").filter(has_text=label).first
        self.do(uploader.locator("input[type=file]").set_input_files, file)

    def start(self, country, rate, *, keeps_items=True):
        page = self.page
        self.do(page.get_by_test_id("stMenuButton").get_by_role("button").click)
        self.do(page.get_by_role("menuitem", name="Your own scenario").click)
        page.get_by_role("button", name="Start", exact=True).wait_for()
        settle(page)
        self.do(page.get_by_role("combobox", name="Country").fill, country)
        self.do(page.get_by_role("option", name=country, exact=True).click)
        field = page.get_by_role("textbox", name="to one US dollar")
        field.wait_for()
        settle(page)
        if not keeps_items:
            self.do(page.get_by_test_id("stMultiSelect").get_by_label("Clear all").click)
            expect(page.get_by_text("For how many days")).to_be_hidden()
            settle(page)
        self.do(field.fill, rate)
        self.press("Start")
        self.reach("Which areas are in need?")

    def finish(self):
        """Take the proposed stock and vehicles, and wait for the plan."""
        self.reach("What is in stock")
        self.press("Add this reserve")
        self.reach("What can carry it?")
        self.press("Add these vehicles")
        self.press("See the plan")
        expect(self.page.locator(".plan-decision")).to_contain_text(re.compile("[Ss]end"))
        expect(self.page.locator(".need-met")).to_contain_text("met")


def test_twelve_pasted_district_names_become_a_plan_in_fifteen_actions(page, server):
    official = Official(page, server)
    official.start("Uganda", "3700")
    expect(page.get_by_text(re.compile(r"\d+ problems?"))).to_have_count(0)
    pasted = page.locator(".st-key-guide").get_by_role("textbox", name="Or paste cells")
    official.do(pasted.fill, "\n".join(DISTRICTS))
    official.do(pasted.press, "Control+Enter")
    expect(page.get_by_text("Ready to import: 12 areas")).to_be_visible()
    official.press("Import and look them up")
    official.press("Use these coordinates for 12 places")
    official.press("Use these needs")
    official.finish()
    assert official.actions <= 15
    expect(page.locator(".need-met")).to_contain_text("Surgical masks")
    go_to(page, "Scenario")
    areas = downloaded_demand(page)
    assert [area["name"] for area in areas] == DISTRICTS
    assert all(1.5 < area["lat"] < 3.7 and 31.5 < area["lon"] < 33.7 for area in areas)


def test_the_brazilian_ledger_and_its_states_become_a_plan(page, server):
    ledger = shared("real-files/brazil-distribuicao_epi.csv")
    states = shared("real-files/brazil-estados.csv")
    official = Official(page, server)
    official.start("Brazil", "5", keeps_items=False)
    official.upload("Upload a file for Demand", ledger)
    expect(page.get_by_text("Ready to import: 28 areas from 7,055 rows.")).to_be_visible()
    open_tab(page, "Places")
    official.upload("Take coordinates from a second file", states)
    expect(page.get_by_text("Coordinates for 27 places joined")).to_be_visible()
    page.get_by_text("Leave out places that are not in that file").click()
    expect(page.get_by_text("Ready to import: 27 areas")).to_be_visible()
    official.press("Import")
    official.reach("What is in stock")
    (acre,) = (area for area in downloaded_demand(page) if area["name"] == "Acre")
    assert (acre["Máscara Cirúrgica"], acre["Álcool"], acre["lat"]) == (1_365_750, 2429.9, -8.77)
    official.finish()


def test_the_census_table_becomes_a_plan(page, server):
    census = shared("real-files/hdx-cod-admpop-adm2.csv")
    official = Official(page, server)
    official.start("Democratic Republic of the Congo", "2800")
    official.upload("Upload a file for Demand", census)
    expect(page.get_by_text("Ready to import: 189 areas from 189 rows.")).to_be_visible()
    official.press("Import and look them up")
    page.get_by_text("Take the likeliest for each").click()
    official.press("Use these coordinates for 189 places")
    official.reach("What is in stock")
    areas = downloaded_demand(page)
    assert (len(areas), sum(area["people"] for area in areas)) == (189, 103_199_358)
    official.finish()
