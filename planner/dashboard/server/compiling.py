"""Compile the tours search once, in the background, however many servers share its cache."""

from __future__ import annotations

import sqlite3
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from planner.jobs import JobQueue
from planner.jobs.process import give_way
from planner.solver.compilation import COMPILE_SECONDS, cache_folder, compile_tours, is_compiled


class Compiler:
    """It has a worker of its own, so that it takes no visitor's turn in the queue."""

    def __init__(self) -> None:
        self._ended = threading.Event()
        if is_compiled():
            self._ended.set()
        else:
            threading.Thread(target=self._compile, daemon=True).start()

    @property
    def busy(self) -> bool:
        """After a failure it is False too, and each tours solve compiles for itself."""
        return not self._ended.is_set()

    def _compile(self) -> None:
        try:
            with closing(JobQueue(slots=1, background=False)) as queue:
                # It may first wait as long again for another server.
                queue.submit(_compile_at_low_priority, deadline=2 * COMPILE_SECONDS).wait()
        finally:
            self._ended.set()


def _compile_at_low_priority() -> None:
    give_way(to_solves=True)
    compile_in_turn()


def compile_in_turn() -> None:
    """Whoever has had to wait for a turn usually finds the work done."""
    in_turn(cache_folder() / "turn.lock", lambda: is_compiled() or compile_tours())


def in_turn(lock_file: Path, work: Callable[[], object]) -> None:
    """SQLite's lock works on every system, and ends with its process however that ends."""
    with closing(sqlite3.connect(":memory:", timeout=COMPILE_SECONDS)) as lock:
        with suppress(sqlite3.Error):  # without the lock, the worst is work done twice
            lock.execute("ATTACH ? AS turn", (str(lock_file),))
            lock.execute("BEGIN IMMEDIATE")
        work()
