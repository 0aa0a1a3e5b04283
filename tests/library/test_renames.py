"""One person renames a row while another edits it, renames it too, or removes it."""

import pytest

from planner.library import Change, Snapshot, compare
from planner.library.changes import combine
from planner.scenario import Scenario
from tests.cases import tiny, wenzhou
from tests.library.helpers import edited, removed, renamed

BASE = Snapshot.of(tiny().tables)
ROWS = [
    ("supply", "Depot", "Masks"),
    ("capacity", "Hub", "rent"),
    ("demand", "Far", "Masks"),
    ("items", "Masks", "max_loss"),
    ("vehicles", "Truck", "load_kg"),
]
each_row = pytest.mark.parametrize(("table", "name", "column"), ROWS)


def merged(base, mine, theirs):
    both, clashes = combine(base, mine, theirs)
    Scenario(both.tables())
    return both, clashes


def assert_merge(base, mine, theirs, expected, clashes):
    both, counted = merged(base, mine, theirs)
    assert (compare(expected, both), counted) == ([], clashes)


@each_row
def test_an_edit_follows_the_other_sides_rename(table, name, column):
    edit = edited(edited(BASE, table, name, column, 7), "supply", "Depot", "Truck", 9)
    edit = edited(edit, "distances", "Depot", "km", "closed")
    rename, expected = (renamed(version, table, name, "New") for version in (BASE, edit))
    assert_merge(BASE, rename, edit, expected, 0)
    assert_merge(BASE, edit, rename, expected, 0)


@each_row
def test_where_both_rename_my_name_is_kept_with_their_figure(table, name, column):
    edit = edited(BASE, table, name, column, 7)
    mine, theirs = renamed(BASE, table, name, "Mine"), renamed(edit, table, name, "Theirs")
    assert_merge(BASE, mine, theirs, renamed(edit, table, name, "Mine"), 1)


@pytest.mark.parametrize(("table", "name"), [("capacity", "Hub"), ("demand", "Far")])
def test_a_row_removed_by_one_and_changed_by_the_other_goes_or_stays_whole(table, name):
    gone = removed(BASE, table, name)
    for kept in (renamed(BASE, table, name, "New"), edited(BASE, table, name, "Masks", 7)):
        assert_merge(BASE, kept, gone, kept, 1)
        assert_merge(BASE, gone, kept, gone, 1)


def test_an_item_renamed_by_me_and_removed_by_them_keeps_its_columns():
    base = Snapshot.of(wenzhou().tables)
    mine = renamed(base, "items", "Masks", "N95")
    assert_merge(base, mine, removed(base, "items", "Masks"), mine, 1)


def test_a_place_is_known_by_its_position_when_all_else_is_new():
    base = mine = Snapshot.of(wenzhou().tables)
    for column in base.tables()["supply"].columns[3:]:
        mine = edited(mine, "supply", "Yongjia", column, 1)
    mine = renamed(mine, "supply", "Yongjia", "North")
    both, clashes = merged(base, mine, edited(base, "supply", "Yongjia", "Masks", 7))
    assert (compare(mine, both), clashes) == ([], 1)


def test_a_new_place_with_a_removed_ones_needs_is_another_place():
    base = Snapshot.of(wenzhou().tables)
    tables = base.tables()
    tables["demand"].loc[4, ["name", "lat", "lon"]] = "Elsewhere", 28.5, 121.5
    assert [change.kind for change in compare(base, Snapshot.of(tables))] == ["added", "removed"]


def test_two_places_that_trade_names_keep_their_edits():
    def swapped(snapshot):
        for old, new in (("Hub", "x"), ("Annex", "Hub"), ("x", "Annex")):
            snapshot = renamed(snapshot, "capacity", old, new)
        return snapshot

    edit = edited(BASE, "capacity", "Hub", "rent", 7)
    assert_merge(BASE, swapped(BASE), edit, swapped(edit), 0)


def test_everything_is_renamed_at_once_while_they_add_an_area():
    def translated(snapshot):
        for table, name, _ in ROWS:
            snapshot = renamed(snapshot, table, name, f"Le {name}")
        return snapshot

    tables = BASE.tables()
    tables["demand"].loc[2, ["name", "Masks"]] = "Third", 5
    tables["distances"].loc[6, ["from", "to", "km"]] = "Hub", "Third", 9
    tables["distances"].loc[7, ["from", "to", "km"]] = "Annex", "Third", 19
    theirs = Snapshot.of(tables)
    assert_merge(BASE, translated(BASE), theirs, translated(theirs), 0)


@each_row
def test_a_rename_shows_as_one_difference(table, name, column):
    key = BASE.tables()[table].columns[0]
    for new in ("New", name.upper()):
        changes = compare(BASE, renamed(BASE, table, name, new))
        assert changes == [Change(table, new, key, "changed", name, new)]


def test_a_rename_is_known_with_its_position_put_right_and_a_figure_changed():
    base = mine = Snapshot.of(wenzhou().tables)
    row = base.tables()["supply"].set_index("name").loc["Yongjia"]
    for column, value in (("lat", row["lat"] + 0.01), ("lon", row["lon"] - 0.01), ("Masks", 7)):
        mine = edited(mine, "supply", "Yongjia", column, value)
    last = row.index[-1]
    theirs, expected = (edited(version, "supply", "Yongjia", last, 77) for version in (base, mine))
    mine, expected = (renamed(version, "supply", "Yongjia", "N") for version in (mine, expected))
    assert_merge(base, theirs, mine, expected, 0)


def test_two_tabs_of_one_person_combine_a_rename_and_an_edit(draft_of):
    first, second = draft_of("a"), draft_of("a")
    first.edit(renamed(first.snapshot, "supply", "Depot", "Store"))
    second.edit(edited(second.snapshot, "supply", "Depot", "Masks", 7))
    supply = Scenario(second.snapshot.tables()).supply
    assert supply[["name", "Masks"]].to_numpy().tolist() == [["Store", 7]]
