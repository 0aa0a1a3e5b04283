import sqlite3
import threading
from contextlib import closing

import pytest

from planner.library import Library, LibraryError, Snapshot, backup, database
from tests.cases import tiny_tables
from tests.library.helpers import needs, set_need


@pytest.mark.parametrize(
    ("statement", "message"),
    [("PRAGMA user_version = 7", "newer release"), ("PRAGMA application_id = 1", "not a PPE")],
)
def test_a_newer_or_foreign_file_is_refused_untouched(draft_of, tmp_path, statement, message):
    already_open = draft_of("a")
    path = already_open.library.database.path
    with closing(sqlite3.connect(path)) as connection:
        connection.execute(statement)
    before = path.read_bytes()
    for attempt in (
        Library.open,
        lambda: backup(tmp_path / "copy"),
        lambda: already_open.save("A"),
    ):
        with pytest.raises(LibraryError, match=message):
            attempt()
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


def test_a_damaged_file_is_named_and_left(scratch_home):
    path = scratch_home / database.FILE_NAME
    path.write_bytes(b"not a database" * 100)
    with pytest.raises(LibraryError, match="damaged"):
        Library.open()
    assert path.read_bytes() == b"not a database" * 100


@pytest.mark.parametrize(
    ("pragma", "message"), [("max_page_count = 1", "is full"), ("query_only = ON", "read-only")]
)
def test_edits_outlast_a_failing_disk(draft_of, monkeypatch, pragma, message):
    def failing(name, connect=database._connect):
        connection = connect(name)
        connection.execute(f"PRAGMA {pragma}")
        return connection

    draft = draft_of("a")
    long_text = "".join(map(str, range(9000)))
    with monkeypatch.context() as patch:
        patch.setattr(database, "_connect", failing)
        set_need(draft, "Near", long_text)
        set_need(draft, "Far", 2)
        assert message in str(draft.fault) and needs(draft.snapshot) == [long_text, 2]
        with pytest.raises(LibraryError, match=message):
            draft.save("A")
        assert draft.base == 1 and draft.unsaved
    draft.refresh()
    assert draft.fault is None and needs(draft_of("a").snapshot) == [long_text, 2]


def test_a_backup_made_during_saves_is_whole(draft_of, scenario, tmp_path):
    def keep_saving():
        draft = draft_of("a")
        for masks in range(2, 25):
            set_need(draft, "Near", masks)
            draft.save("A")

    writer = threading.Thread(target=keep_saving)
    writer.start()
    copies = [tmp_path / f"copy-{number}" for number in range(6)]
    for copy in copies:
        backup(copy)
    writer.join()
    backup(copies[-1])
    for copy in map(Library, copies):
        latest = copy.latest(scenario).number
        assert needs(copy.snapshot(scenario, latest))[0] == (latest if latest > 1 else 1000)
    assert latest == 24


def test_a_backup_names_what_is_wrong(scratch_home, tmp_path):
    with pytest.raises(LibraryError, match="no library"):
        backup(tmp_path / "copy")
    Library.open().create(Snapshot.of(tiny_tables()), "A", "")
    with pytest.raises(LibraryError, match="library itself"):
        backup(scratch_home / database.FILE_NAME)
    with pytest.raises(LibraryError, match="does not exist"):
        backup(tmp_path / "missing" / "copy")


def test_writes_are_flushed_from_the_drives_cache(library):
    with library.database.transaction() as connection:
        assert connection.execute("PRAGMA fullfsync").fetchone()[0] == 1
