"""A handle on one queued call: its state, its latest result, and a way to cancel it."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Any, Literal, Protocol

from planner.text.language import tr

State = Literal["queued", "running", "done", "cancelled", "failed"]


class JobError(RuntimeError):
    """The worker crashed or hung. Readers of any language may share the job."""

    def __str__(self) -> str:
        return tr(super().__str__())


class Scheduler(Protocol):
    """What a job needs from the queue that holds it."""

    def place_of(self, job: Job) -> int: ...

    def end(self, job: Job, state: State) -> None: ...


class Job:
    """A call that waits for a worker, runs in one, or has ended.

    `latest` is the last update or the result, and outlives a cancel or a crash.
    """

    def __init__(
        self,
        queue: Scheduler,
        call: tuple[Callable[..., Any], tuple[Any, ...], dict[str, Any], str | None, str],
        owner: str,
        deadline: float,
    ) -> None:
        self.call, self.owner, self.deadline = call, owner, deadline
        self.state: State = "queued"
        self.latest: Any = None
        self.error: BaseException | None = None
        self.started: float | None = None
        self._ended: float | None = None
        self._queue, self._finished = queue, threading.Event()

    @property
    def finished(self) -> bool:
        return self._finished.is_set()

    @property
    def seconds(self) -> float:
        """Time spent running, without the wait in line."""
        if self.started is None:
            return 0.0
        return (self._ended or time.monotonic()) - self.started

    @property
    def place_in_line(self) -> int:
        """1 if next, 0 if not waiting."""
        return self._queue.place_of(self)

    def cancel(self) -> None:
        self._queue.end(self, "cancelled")

    def wait(self, timeout: float | None = None) -> bool:
        return self._finished.wait(timeout)

    def close(self, state: State, error: BaseException | None) -> None:
        """Record how the job ended and wake those who wait. Only the queue calls this."""
        self.error, self._ended, self.state = error, time.monotonic(), state
        self._finished.set()
