"""Bringing a file in through the Scenario page."""

import io

import openpyxl
from playwright.sync_api import expect

from tests.browser.driving import download, grid_cell, open_tab, press, settle

MISSPELT = "District;Breite;lon;Maks (t)\nRui'an;27,78;120,66;1,5\n<b>Pingyang</b>;27,66;120,57;2\n"


def open_scenario_page(page, server):
    page.goto(f"{server.url}/scenario")
    settle(page)


def upload(page, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator("input[type=file]").first.set_input_files(file)


def choose(page, label, option):
    """By typing, as a list that was opened by a click closes when the page scrolls."""
    box = page.get_by_role("combobox", name=label)
    box.scroll_into_view_if_needed()
    settle(page)
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def downloaded_demand(page):
    content = download(page, "Download workbook").path().read_bytes()
    book = openpyxl.load_workbook(io.BytesIO(content))
    header, *rows = book["demand"].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_failed_import_changes_nothing_and_unknown_columns_are_mapped(page, server):
    open_scenario_page(page, server)
    page.get_by_text("Replace this table from a file").click()
    import_button = page.get_by_role("button", name="Import", exact=True)
    upload(page, "needs.xlsx", b"PK\3\4 cut short")
    expect(page.get_by_text("Nothing has been imported")).to_be_visible()
    expect(import_button).to_be_disabled()
    page.get_by_role("button", name="Cancel", exact=True).click()
    expect(import_button).to_be_hidden()
    assert len(downloaded_demand(page)) == 5

    upload(page, "needs.csv", MISSPELT.encode())
    choose(page, "Other columns to use", "Breite")
    page.keyboard.press("Escape")
    expect(page.get_by_text("Breite as latitude")).to_be_visible()
    expect(page.get_by_text("Ready to import: 2 areas")).to_be_visible()
    import_button.click()
    expect(import_button).to_be_hidden()
    assert [(row["name"], row["lat"], row["Masks"]) for row in downloaded_demand(page)] == [
        ("Rui'an", 27.78, 1500),
        ("<b>Pingyang</b>", 27.66, 2000),
    ]


def test_pasted_names_get_coordinates_once_the_user_confirms(page, server):
    open_scenario_page(page, server)
    page.get_by_text("Replace this table from a file").click()
    pasted = page.get_by_role("textbox", name="Or paste cells")
    pasted.fill("名称\tMasks\nTaishun\t5\n瑞安\t7\n")
    pasted.press("Control+Enter")
    page.get_by_role("button", name="Import and look them up").click()
    expect(page.get_by_role("button", name="Use these coordinates")).to_be_disabled()
    page.get_by_text("Take the likeliest for each").click()
    page.get_by_role("button", name="Use these coordinates for 1 place").click()
    expect(page.get_by_text("has no coordinates")).to_be_hidden()
    expect(grid_cell(page, 0, 1)).to_have_text("Taishun")
    positions = [(round(row["lat"], 2), round(row["lon"], 2)) for row in downloaded_demand(page)]
    assert positions == [(27.56, 119.71), (27.78, 120.66)]


def test_next_weeks_file_takes_one_click(page, server):
    week = "District,Product,Qty,Kind\nTaishun,Masks,{},A\nTaishun,Masks,2,A\nCangnan,Masks,9,B\n"
    open_scenario_page(page, server)
    page.get_by_text("Replace this table from a file").click()
    upload(page, "week 1.csv", week.format(5).encode())
    expect(page.get_by_text("1 row added to others")).to_be_visible()
    open_tab(page, "Rows")
    for label, option in (("Keep only some rows", "Kind"), ("Values of Kind", "A (2 rows)")):
        choose(page, label, option)
        page.keyboard.press("Escape")
    expect(page.get_by_text("1 row left out: Kind is not A.")).to_be_visible()
    press(page, "Import")
    expect(grid_cell(page, 0, 1)).to_have_text("Taishun")

    open_scenario_page(page, server)
    page.get_by_text("Replace this table from a file").click()
    upload(page, "week 2.csv", week.format(30).encode())
    expect(page.get_by_text("It is read as the last such file was.")).to_be_visible()
    press(page, "Import")
    expect(page.get_by_text("Ready to import")).to_be_hidden()
    assert [(row["name"], row["Masks"]) for row in downloaded_demand(page)] == [("Taishun", 32)]
