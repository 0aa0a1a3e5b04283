import math

import pandas as pd
import pytest

from planner.library import ConflictError, Snapshot
from planner.library.draft import UNDO_STEPS
from planner.scenario import Scenario
from tests.cases import tiny, wenzhou
from tests.library.helpers import needs, set_need, what_if_plan, with_need


def test_a_draft_comes_back_as_typed_even_if_invalid(draft_of):
    draft = draft_of("a")
    tables = draft.snapshot.tables()
    cells = [
        ["007", "lots"],
        ["NA", -1.5],
        [None, math.inf],
        ["瑞安'); DROP TABLE drafts;--", None],
    ]
    tables["demand"] = pd.DataFrame(cells, columns=["name", "Masks"], dtype=object)
    draft.edit(Snapshot.of(tables))
    assert draft_of("a").snapshot.tables()["demand"].to_numpy().tolist() == cells


def test_a_snapshot_gives_back_the_same_scenario():
    assert Scenario(Snapshot.of(wenzhou().tables).tables()) == wenzhou()


def test_a_colleague_sees_only_what_was_saved(draft_of, library):
    mine = draft_of("a")
    set_need(mine, "Near", 5)
    assert needs(draft_of("b").snapshot) == [1000, 1000]
    assert [entry.unsaved for owner in "ab" for entry in library.entries(owner)] == [True, False]
    assert mine.save("Ops", "Recount") == 2
    assert needs(draft_of("b").snapshot) == [5, 1000]
    assert [(r.number, r.author, r.note) for r in library.revisions(mine.scenario)] == [
        (2, "Ops", "Recount"),
        (1, "First", "Start"),
    ]


def test_undo_and_redo_survive_a_reload(draft_of):
    for masks in (1, 2, 3):
        set_need(draft_of("a"), "Near", masks)
    draft_of("a").undo()
    draft_of("a").undo()
    draft_of("a").redo()
    draft = draft_of("a")
    assert needs(draft.snapshot) == [2, 1000] and draft.can_redo
    set_need(draft, "Far", 9)
    assert not draft.can_redo


def test_old_undo_steps_leave_the_file_but_saved_tables_stay(draft_of, library):
    draft = draft_of("a")
    for masks in range(UNDO_STEPS + 10):
        set_need(draft, "Near", masks)
    with library.database.transaction() as connection:
        assert connection.execute("SELECT count(*) FROM sheets").fetchone()[0] == 9 + UNDO_STEPS + 1
    assert needs(library.snapshot(draft.scenario, 1)) == [1000, 1000]


def test_two_tabs_of_one_person_keep_both_edits(draft_of):
    first, second = draft_of("a"), draft_of("a")
    set_need(first, "Near", 1)
    set_need(second, "Far", 2)
    first.refresh()
    assert needs(first.snapshot) == needs(second.snapshot) == [1, 2]


def test_the_second_to_save_is_stopped_and_can_keep_both(draft_of, library):
    first, second = draft_of("a"), draft_of("b")
    set_need(first, "Near", 1)
    set_need(second, "Far", 2)
    first.save("A")
    with pytest.raises(ConflictError) as conflict:
        second.save("B")
    assert conflict.value.latest.author == "A"
    assert needs(draft_of("b").snapshot) == [1000, 2]
    combined, clashes = second.combined_with(2)
    assert (second.save_over(2, combined, "B", ""), clashes) == (3, 0)
    assert needs(library.snapshot(second.scenario, 3)) == [1, 2]


def test_a_choice_does_not_apply_to_a_revision_that_was_not_seen(draft_of):
    first, second = draft_of("a"), draft_of("b")
    for masks in (1, 2):
        set_need(first, "Near", masks)
        first.save("A")
    with pytest.raises(ConflictError):
        second.save_over(2, second.snapshot, "B", "")


def test_taking_theirs_can_be_undone(draft_of):
    first, second = draft_of("a"), draft_of("b")
    set_need(second, "Near", 2)
    set_need(first, "Near", 1)
    first.save("A")
    second.take_latest()
    assert needs(second.snapshot)[0] == 1 and not second.unsaved
    second.undo()
    assert needs(second.snapshot)[0] == 2


def test_a_saved_draft_follows_later_revisions_when_reopened(draft_of):
    for owner, masks in (("a", 1), ("b", 2)):
        draft = draft_of(owner)
        set_need(draft, "Near", masks)
        draft.save(owner)
    assert (draft_of("a").base, needs(draft_of("a").snapshot)[0]) == (3, 2)


def test_renaming_publishes_only_the_name(draft_of, library):
    draft = draft_of("a")
    set_need(draft, "Near", 1)
    draft.rename("Flood", "A")
    theirs = draft_of("b").snapshot
    assert (theirs.name, needs(theirs)) == ("Flood", [1000, 1000])
    assert draft.save("A") == 3 and library.latest(draft.scenario).name == "Flood"
    assert library.free_name("flood") == "flood (2)"


def test_saving_as_new_leaves_the_original(draft_of, library, scenario):
    draft = draft_of("a")
    set_need(draft, "Near", 1)
    copy = draft.save_as_new("Copy", "A", "")
    assert (copy.snapshot.name, needs(copy.snapshot)[0]) == ("Copy", 1)
    assert library.latest(scenario).number == 1 and not draft.unsaved


def test_an_archived_scenario_keeps_its_history(library, scenario):
    for archived in (True, False):
        library.set_archived(scenario, archived)
        assert [entry.archived for entry in library.entries()] == [archived]
        assert len(library.revisions(scenario)) == 1


def test_an_example_follows_the_release_and_stays_off_the_list(library):
    shipped = Snapshot.of(tiny().tables)
    for snapshot in (shipped, shipped, with_need(shipped, "Near", 1)):
        library.stock_example("example-tiny", snapshot)
    assert library.latest("example-tiny").number == 2
    assert library.entries() == []


def test_an_adopted_plan_keeps_its_revision_options_and_what_if(draft_of, library, scenario):
    draft = draft_of("a")
    set_need(draft, "Far", 900)
    draft.adopt(what_if_plan(), "A")
    (record,) = library.adoptions(scenario)
    assert (record.revision, record.author) == (2, "A") and record.version[0].isdigit()
    assert library.plan(record) == what_if_plan()


def test_a_plan_is_stale_while_the_tables_differ(draft_of):
    draft = draft_of("a")
    draft.rename("Another name", "A")
    assert not draft.differs_from(1)
    set_need(draft, "Near", 1)
    assert draft.differs_from(1)
    draft.undo()
    assert not draft.differs_from(1)


def test_adopting_never_overwrites_a_colleague(draft_of, library, scenario):
    first, second = draft_of("a"), draft_of("b")
    set_need(first, "Near", 1)
    first.save("A")
    with pytest.raises(ConflictError):
        second.adopt(what_if_plan(), "B")
    assert library.adoptions(scenario) == [] and library.latest(scenario).number == 2
