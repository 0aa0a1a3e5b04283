"""The files here stand for what people have saved. Never make them again."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from planner import Operation
from planner.analysis.assuming import substance
from planner.importing.shaping.shape import Shape, recalled
from planner.library import Desk, Draft, Library, Snapshot, compare, database
from planner.library.changes import combine
from planner.library.journal import Journal
from planner.library.settings import with_settings
from planner.scenario import Scenario, blank_tables
from planner.scenario.edits import TableEdit
from planner.scenario.remembered import COUNTRY, remembered, remembering
from tests.cases import tiny_tables
from tests.library.helpers import needs, set_need, what_if_plan
from tests.plan.tours import handover, tours_tables


@pytest.fixture
def stored(scratch_home):
    def copy(version):
        source = Path(__file__).with_name(f"library-v{version}.sqlite3")
        return shutil.copy(source, scratch_home / database.FILE_NAME)

    return copy


def version_and_rows(path):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0], list(connection.iterdump())


def test_a_version_1_library_opens_whole_with_no_row_rewritten(stored):
    version, rows = version_and_rows(path := stored(1))
    library = Library.open()
    migrated, rows_now = version_and_rows(path)
    added = [row.split(" (")[0] for row in rows_now if row not in rows]
    assert (version, migrated, set(rows) - set(rows_now)) == (1, 6, set())
    assert added == [
        f"CREATE TABLE {name}"
        for name in ("assumptions", "dispatches", "rounds", "set_aside", "starts")
    ]
    assert [(e.latest.name, e.latest.number, e.archived) for e in library.entries()] == [
        ("Shelved", 1, True),
        ("Tiny", 2, False),
    ]
    assert library.revisions("tiny")[0].note == "Recount"
    (adoption,) = library.adoptions("tiny")
    assert library.plan(adoption) == what_if_plan()
    draft = Draft(library, "tiny", "owner")
    assert needs(draft.snapshot) == ["lots", 900]
    draft.undo()
    assert needs(draft.snapshot) == [1000, 900] and not draft.unsaved
    assert not Draft(library, "tiny", "owner").differs_from(2)


def test_a_read_only_version_1_library_is_read_and_migrates_once_it_can(stored, monkeypatch):
    def read_only(name, connect=database._connect):
        connection = connect(name)
        connection.execute("PRAGMA query_only = ON")
        return connection

    path = stored(1)
    with monkeypatch.context() as patch:
        patch.setattr(database, "_connect", read_only)
        draft = Draft(Library.open(), "tiny", "colleague")
        set_need(draft, "Near", 5)
    assert version_and_rows(path)[0] == 1
    draft.refresh()
    assert (draft.fault, version_and_rows(path)[0]) == (None, 6)


def test_an_edit_typed_back_leaves_a_version_1_table_saved(stored):
    stored(1)
    draft = Draft(Library.open(), "tiny", "colleague")
    edit = TableEdit(draft.snapshot.tables(), "vehicles")
    for load, unsaved in (("5", True), ("1000", False)):
        draft.edit(Snapshot.of(edit.apply({0: {1: load}})))
        assert draft.unsaved == unsaved


def test_the_defaults_of_version_2_are_no_difference(library):
    old = Snapshot.of(with_settings(blank_tables() | tiny_tables(), format_version=1))
    tables = with_settings(blank_tables() | tiny_tables(), format_version=2, delivery="direct")
    tables["vehicles"] = tables["vehicles"].assign(hire=0, visits_areas="yes")
    for snapshot in (old, Snapshot.of(tables)):
        library.stock_example("example-tiny", snapshot)
    assert library.latest("example-tiny").number == 1
    tables["vehicles"]["hire"] = 40
    assert [(c.column, c.after) for c in compare(old, Snapshot.of(tables))] == [("hire", 40)]


def test_two_people_add_center_vehicles_to_a_version_1_scenario(stored):
    stored(1)
    base = Library.open().snapshot("tiny", 2)
    mine, theirs = (
        Snapshot.of(TableEdit(base.tables(), "center_vehicles").apply(added=[{0: name, 1: "2"}]))
        for name in ("Hub", "Annex")
    )
    both, clashes = combine(base, mine, theirs)
    assert [(c.table, c.row, c.after) for c in compare(base, both)] == [
        ("center_vehicles", "Hub", "Truck 2"),
        ("center_vehicles", "Annex", "Truck 2"),
    ]
    assert not clashes


def test_a_version_2_library_opens_with_its_tours(stored):
    stored(2)
    library = Library.open()
    assert Scenario(library.snapshot("tours", 1).tables()) == Scenario(tours_tables())
    assert library.plan(library.adoptions("tours")[0]) == handover()
    assert needs(Draft(library, "tours", "owner").snapshot) == ["lots", 600, 300]


def test_what_a_version_1_plan_assumed_is_in_force(stored):
    stored(1)
    words = [found.words("") for found in Library.open().standing("tiny").assumptions]
    assert words == ["Demand of Masks at Far: 1,000", "Coverage radius 60 km", "Budget 250"]


def test_a_version_3_library_opens_with_its_assumptions_what_ifs_and_pins(stored):
    stored(3)
    library = Library.open()
    standing = library.standing("tiny")
    assert [found.words("") for found in standing.assumptions] == [
        "Annex – Far closed",
        "Without Spare",
        "Budget 250",
    ]
    assert not standing.intact
    (desk := Desk(library, "owner")).refresh("tiny")
    assert desk.pins()["Short radius"].plan == what_if_plan()
    what_if = desk.get("what-if", "tiny")
    assert [found.words("") for found in (*what_if.adds, *what_if.suspends)] == [
        "Fairness 80%",
        "Budget 250",
    ]


def test_a_version_4_library_opens_with_what_it_remembers(stored):
    stored(4)
    tables = Library.open().snapshot("tiny", 1).tables()
    assert Scenario(tables) == Scenario(tiny_tables())
    assert remembered(tables)[COUNTRY] == "KE"
    assert recalled(tables, "demand", ["Who", "Asked"]) == Shape(
        name="Who", columns={"Asked": "Masks"}, sum=True
    )


def test_what_two_people_had_remembered_is_combined(stored):
    stored(4)
    base = Library.open().snapshot("tiny", 1)
    mine, theirs = (
        Snapshot.of(remembering(base.tables(), new)) for new in ({COUNTRY: "UG"}, {"a": 1})
    )
    both, clashes = combine(base, mine, theirs)
    assert (remembered(both.tables()), clashes) == (remembered(mine.tables()) | {"a": 1}, 0)


def test_a_version_5_library_opens_with_its_closed_stretch(stored):
    stored(5)
    library = Library.open()
    assert [found.words("") for found in library.standing("valley").assumptions] == [
        "The bridge closed"
    ]
    assert Scenario(library.snapshot("valley", 1).tables()).stamps.is_current.all()


def test_a_stored_what_if_is_still_of_its_tables(stored):
    stored(3)
    (desk := Desk(library := Library.open(), "owner")).refresh("tiny")
    tables = Scenario(Draft(library, "tiny", "owner").snapshot.tables())
    assert desk.get("what-if", "tiny").made_for == substance(tables)


def test_a_version_6_library_opens_with_its_rounds_and_deliveries(stored):
    stored(6)
    operation = Operation("Valley")
    assert operation.history["brought_kg"].tolist() == [700, 530, 0, 0, 0, 0]
    rows = operation.deliveries.query("status == 'sent'")
    assert set(zip(rows["delivery"], rows["area"], strict=True)) == {("P1-V3-S1", "Near")}
    assert operation.scenario.promises["at_least"].tolist() == [100]
    assert operation.next_round(1, dry_run=True).scenario.network.rent.tolist() == [100, 10]


def test_a_read_only_version_5_library_has_no_entries(stored, monkeypatch):
    stored(5)
    monkeypatch.setattr(database, "_migrate", lambda _: None)
    assert Journal(Library.open(), "valley").records() == []
