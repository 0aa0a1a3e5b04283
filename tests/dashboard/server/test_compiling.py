import sqlite3
from contextlib import closing

import pytest

from planner.dashboard.server import compiling


def test_no_other_server_gets_a_turn_until_the_work_has_ended(tmp_path):
    lock_file = tmp_path / "turn.lock"

    def take_turn():
        with closing(sqlite3.connect(lock_file, timeout=0)) as other:
            other.execute("BEGIN IMMEDIATE")

    with pytest.raises(sqlite3.OperationalError, match="locked"):
        compiling.in_turn(lock_file, take_turn)
    take_turn()


def test_without_a_lock_the_work_is_still_done(tmp_path):
    done = []
    compiling.in_turn(tmp_path / "missing" / "turn.lock", lambda: done.append(True))
    assert done == [True]


def test_a_cached_search_starts_no_worker(monkeypatch):
    monkeypatch.setattr(compiling, "is_compiled", lambda: True)
    monkeypatch.setattr(compiling, "JobQueue", None)
    assert not compiling.Compiler().busy
