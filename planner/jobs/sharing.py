"""One job for each question, which runs for as long as someone is there to see it."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import NamedTuple

from planner.jobs.job import Job

GRACE_SECONDS = 15.0  # for a reload, or a short break in the network
_LOOK_SECONDS = 2.0


class Viewer(NamedTuple):
    """One place on the pages of one tab. A reload gives the same `owner` a new `tab`."""

    owner: str
    tab: str
    slot: str


@dataclass
class _Hold:
    key: Hashable
    job: Job
    last_seen: float


class SharedJobs:
    """A job is cancelled when its last viewer lets go, or has had no tab open for a while."""

    def __init__(self) -> None:
        self._owners_by_tab: dict[str, str] = {}
        self._holds: dict[Viewer, _Hold] = {}
        self._lock = threading.RLock()

    def open_tab(self, tab: str, owner: str) -> None:
        with self._lock:
            self._owners_by_tab[tab] = owner

    def close_tab(self, tab: str) -> None:
        with self._lock:
            self._owners_by_tab.pop(tab, None)

    def hold(
        self, viewer: Viewer, key: Hashable, start: Callable[[], Job], *, afresh: bool = False
    ) -> Job:
        """Anyone's job for `key`, else a new one. With `afresh`, a done one does not count."""
        usable = ("queued", "running") if afresh else ("queued", "running", "done")
        with self._lock:
            jobs = (hold.job for hold in self._holds.values() if hold.key == key)
            job = next((job for job in jobs if job.state in usable), None)
            self._drop(self._in_place_of(viewer), sparing=job)
            job = job or start()
            self._holds[viewer] = _Hold(key, job, time.monotonic())
            return job

    def release(self, viewer: Viewer) -> None:
        with self._lock:
            self._drop(self._in_place_of(viewer))

    def left_behind(self, viewer: Viewer) -> Hashable:
        """The key of the job that this owner had in this place, in a tab that has closed."""
        with self._lock:
            holds = [self._holds[other] for other in self._in_place_of(viewer) if other != viewer]
            return holds[-1].key if holds else None

    def drop_abandoned(self, now: float) -> None:
        with self._lock:
            present = set(self._owners_by_tab.values())
            for viewer, hold in self._holds.items():
                hold.last_seen = now if viewer.owner in present else hold.last_seen
            self._drop(
                [v for v, hold in self._holds.items() if now - hold.last_seen > GRACE_SECONDS]
            )

    def keep_watch(self) -> None:
        """For a thread of its own."""
        while True:
            time.sleep(_LOOK_SECONDS)
            self.drop_abandoned(time.monotonic())

    def _in_place_of(self, viewer: Viewer) -> list[Viewer]:
        return [
            other
            for other in self._holds
            if (other.owner, other.slot) == (viewer.owner, viewer.slot)
            and (other == viewer or other.tab not in self._owners_by_tab)
        ]

    def _drop(self, viewers: list[Viewer], sparing: Job | None = None) -> None:
        jobs = {self._holds.pop(viewer).job for viewer in viewers}
        for job in jobs - {sparing, *(hold.job for hold in self._holds.values())}:
            job.cancel()
