import pandas as pd

from planner.library import Change, Snapshot, compare
from planner.library.changes import combine
from planner.library.settings import with_settings
from tests.cases import tiny_tables


def demand(*rows, columns=("name", "Masks")):
    return Snapshot.of(tiny_tables() | {"demand": pd.DataFrame(rows, columns=list(columns))})


BASE = demand(("Near", 1), ("Far", 2))


def rows_of(snapshot):
    return snapshot.sheets["demand"].unpack()[1]


def test_rows_are_matched_by_name():
    assert compare(BASE, demand(("Far", 2.0), ("Near", 1), (None, None))) == []
    assert compare(BASE, demand(("New", 7), ("Far", 3))) == [
        Change("demand", "New", "", "added", None, "Masks 7"),
        Change("demand", "Far", "Masks", "changed", 2, 3),
        Change("demand", "Near", "", "removed", "Masks 1", None),
    ]


def test_roads_and_settings_are_named():
    tables = with_settings(BASE.tables(), fairness=0.5)
    tables["distances"].loc[0, "km"] = "closed"
    assert compare(BASE, Snapshot.of(tables)) == [
        Change("distances", "Depot → Hub", "km", "changed", 20, "closed"),
        Change("settings", "fairness", "", "changed", None, 0.5),
    ]


def test_separate_edits_combine():
    mine = demand(("Near", 1, 4), ("Far", 2, None), columns=("name", "Masks", "priority"))
    combined, clashes = combine(BASE, mine, demand(("Near", 9), ("New", 5)))
    assert (rows_of(combined), clashes) == ([["Near", 9, 4], ["New", 5, None]], 0)


def test_clashes_are_counted_and_mine_win():
    combined, clashes = combine(BASE, demand(("Near", 5), ("Far", 6)), demand(("Near", 7)))
    assert (rows_of(combined), clashes) == ([["Near", 5], ["Far", 6]], 2)


def test_a_column_that_one_side_removed_stays_removed():
    mine = demand(("Near",), ("Far",), columns=("name",))
    combined, _ = combine(BASE, mine, demand(("Near", 1), ("Far", 2), ("New", None)))
    assert combined.sheets["demand"].unpack() == (["name"], [["Near"], ["Far"], ["New"]])
