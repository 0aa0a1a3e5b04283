from playwright.sync_api import expect

from planner.library import Library, Snapshot
from planner.library.database import FILE_NAME
from tests.browser.driving import go_to, grid_cell, press, settle, submit_with_enter, type_in_cell
from tests.cases import tiny
from tests.library.helpers import needs, what_if_plan

MASKS = 6


def stocked(server, name):
    library = Library(server.home / FILE_NAME)
    return library, library.create(Snapshot.of(tiny(name=name).tables), "First", "Start")


def edit(page, row, masks):
    type_in_cell(page, row, MASKS, masks)
    expect(page.get_by_text("Unsaved changes")).to_be_visible()


def test_the_second_to_save_sees_the_difference_and_chooses(server, visitor):
    library, scenario = stocked(server, "Shared")
    first, second = visitor(), visitor()
    first.goto(f"{server.url}/scenario?scenario={scenario}")
    edit(first, 0, "111")
    second.goto(first.url)
    expect(grid_cell(second, 0, MASKS)).to_have_text("1,000")
    edit(second, 1, "222")

    press(first, "Save…")
    first.get_by_label("Your name").fill("Day shift")
    first.get_by_label("Note").fill("Recount")
    press(first.get_by_role("dialog"), "Save")
    expect(first.get_by_text("Saved as revision 2.")).to_be_visible()

    press(second, "Save…")
    dialog = second.get_by_role("dialog")
    expect(dialog).to_contain_text("Day shift saved revision 2")
    expect(dialog.get_by_role("gridcell", name="111", include_hidden=True)).to_be_attached()
    dialog.get_by_text("Keep both sets of changes").click()
    press(dialog, "Confirm")
    expect(grid_cell(second, 0, MASKS)).to_have_text("111")
    assert needs(library.snapshot(scenario, 3)) == [111, 222]

    go_to(second, "Library")
    press(second, "Restore revision 2")
    expect(second.get_by_text("Revision 2 is back, as revision 4.")).to_be_visible()
    assert needs(library.snapshot(scenario, 4)) == [111, 1000]


def test_an_adopted_plan_reopens_and_goes_stale(server, page):
    library, scenario = stocked(server, "Adopted")
    library.adopt(scenario, 1, what_if_plan(), "Chief")
    page.goto(f"{server.url}/library?scenario={scenario}")
    expect(page.get_by_text("Rent Hub and send 1 vehicle")).to_be_visible()
    expect(page.get_by_text("Adopted by Chief")).to_contain_text("budget 250")
    go_to(page, "Scenario")
    edit(page, 0, "5")
    expect(page.get_by_text("Adopted plan is stale")).to_be_visible()


def test_rename_duplicate_archive_and_restore(server, page):
    library, scenario = stocked(server, "Old name")
    page.goto(f"{server.url}/library?scenario={scenario}")
    entry = page.locator(f".st-key-entry-{scenario}")
    press(entry, "Rename")
    submit_with_enter(page.get_by_label("Scenario name"), "<b>*New*</b>")
    expect(entry).to_contain_text("<b>*New*</b>")
    settle(page)
    press(entry, "Duplicate")
    expect(page.get_by_role("heading", name="History of <b>*New*</b> (copy)")).to_be_visible()
    settle(page)
    press(entry, "Archive")
    expect(entry).to_have_count(0)
    page.get_by_text("Show the archive").click()
    press(entry, "Restore")
    expect(entry).to_have_count(0)
    assert not library.entry(scenario).archived
