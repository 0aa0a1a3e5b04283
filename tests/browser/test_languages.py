"""Each visitor reads and types in their own language, and no text bypasses the catalogues."""

import io
import re

import openpyxl
from playwright.sync_api import expect

from planner.text.catalogues import PSEUDO
from planner.text.language import in_language, tr
from tests.browser.driving import download, go_to, grid_cell, press, settle, type_in_cell
from tests.browser.plan_page import link_to
from tests.figures.plans import tiny_scenario
from tests.foreign import english_in, foreign_scenario

pseudo = in_language(tr, PSEUDO)
# All that is read or read out, with the tables' accessible copies and the charts' labels.
_TEXT = """() => {
    const found = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const unread = "script, style, noscript, [data-testid=stIconMaterial], [translate=no],"
        + " [data-testid$=Icon], .st-key-redraw, [aria-label^='Download as CSV']";  // hidden
    while (walker.nextNode()) {
        if (!walker.currentNode.parentElement.closest(unread)) found.push(walker.currentNode.data);
    }
    for (const name of ["aria-label", "placeholder", "title"]) {
        for (const part of document.querySelectorAll(`[${name}]`)) {
            if (!part.closest(unread)) found.push(part.getAttribute(name));
        }
    }
    for (const field of document.querySelectorAll("input[type=text]")) found.push(field.value);
    return found;
}"""
_TABLES_ARE_READABLE = """() => [...document.querySelectorAll("[data-testid=stDataFrame]")].every(
    (table) => !table.checkVisibility() || table.querySelector("th"))"""


def wait_for_rest(page):
    settle(page)
    expect(page.get_by_role("button", name=pseudo("Cancel"))).to_have_count(0)
    settle(page)


def english_on(page):
    """In the page, its map, and each of its tabs."""

    def look():
        wait_for_rest(page)
        page.wait_for_function(_TABLES_ARE_READABLE)
        assert not page.get_by_test_id("stException").count()
        return {text for frame in page.frames for text in frame.evaluate(_TEXT) if english_in(text)}

    found = look()
    for tab in page.get_by_role("tab").filter(visible=True).all()[1:]:
        tab.click()
        expect(tab).to_have_attribute("aria-selected", "true")
        found |= look()
    return found


def english_in_plan(page, server, delivery):
    """On the Plan and Orders pages, and in the papers. The plan is then adopted."""
    page.goto(f"{link_to(server, foreign_scenario(delivery), author='Ж')}&lang={PSEUDO}")
    page.locator(".plan-decision").wait_for()
    found = english_on(page)
    press(page, pseudo("Adopt"))
    page.get_by_text(pseudo("Plan adopted")).wait_for()
    go_to(page, pseudo("Orders"))
    found |= english_on(page)
    content = download(page, pseudo("Workbook and orders")).path().read_bytes()
    book = openpyxl.load_workbook(io.BytesIO(content))
    cells = {*book.sheetnames, *(cell for sheet in book for row in sheet.values for cell in row)}
    found |= {cell for cell in cells if isinstance(cell, str) and english_in(cell)}
    paper = page.context.new_page()
    for label in ("Briefing", "Waybills"):
        paper.set_content(download(page, pseudo(label)).path().read_text("utf-8"))
        found |= set(filter(english_in, paper.evaluate(_TEXT)))
    paper.close()  # a tab behind another is drawn once a second, and each click waits for two
    return found


def test_no_text_on_any_page_bypasses_the_catalogues(page, server):
    assert english_in_plan(page, server, "direct") == set()
    for title in (
        "Dispatch",
        "Reasons",
        "Trade-offs",
        "Compare",
        "Sweep",
        "Stress test",
        "Scenario",
    ):
        go_to(page, pseudo(title))
        assert english_on(page) == set(), title
    go_to(page, pseudo("Library"))
    page.get_by_placeholder(pseudo("Find by name")).fill("Долина")  # others' scenarios are here too
    page.keyboard.press("Enter")
    expect(page.get_by_text(re.compile("· (?!Ж)\\w+ ·"))).to_have_count(0)
    assert english_on(page) == set()


def test_no_text_about_tours_bypasses_the_catalogues(compiled_tours, page, server):
    assert english_in_plan(page, server, "tours") == set()


def test_visitors_share_a_plan_and_each_keep_their_own_language(server, visitor):
    link = link_to(server, tiny_scenario())
    french, chinese = visitor(locale="fr-CA"), visitor(locale="de-DE")
    french.goto(link)
    expect(french.locator(".plan-decision")).to_contain_text("véhicules")
    chinese.goto(f"{link}&lang=zh")
    expect(chinese.locator(".plan-decision")).to_contain_text("需求点")
    go_to(chinese, "情景")
    chinese.reload()
    expect(chinese.get_by_role("tab", name="需求", exact=True)).to_be_visible()

    french.get_by_label("Langue", exact=True).click()
    french.get_by_role("option", name="Español").click()
    expect(french.locator(".plan-decision")).to_contain_text("vehículos")
    settle(french)
    french.goto(link)
    expect(french.locator("html")).to_have_attribute("lang", "es")
    french.get_by_label(in_language(tr, "es")("Language of the papers")).click()
    french.get_by_role("option", name="简体中文").click()
    expect(french.get_by_role("option")).to_have_count(0)
    assert "运单" in download(french, "Cartas de porte").path().read_text("utf-8")


def test_a_number_is_typed_and_shown_in_the_visitors_language(server, visitor):
    page = visitor(locale="es-MX")
    page.goto(link_to(server, tiny_scenario()))
    settle(page)
    go_to(page, "Escenario")
    expect(grid_cell(page, 0, 6)).to_have_text("1.000")
    type_in_cell(page, 0, 6, "1.500")
    expect(page.get_by_text("Cambios sin guardar")).to_be_visible()
    page.goto(re.sub(r"\?", "?lang=en&", page.url, count=1))
    expect(grid_cell(page, 0, 6)).to_have_text("1,500")
