"""A deadline that can also be brought forward, interrupting the solvers that run under it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class _Signal:
    raised: bool = False
    listeners: list[Callable[[], object]] = field(default_factory=list)


class Clock:
    """The time that some work may take. Clocks made from one another are stopped together."""

    def __init__(self, seconds: float, signal: _Signal | None = None) -> None:
        self.started = time.monotonic()
        self.deadline = self.started + seconds
        self._signal = signal or _Signal()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return 0.0 if self._signal.raised else max(0.0, self.deadline - time.monotonic())

    def within(self, seconds: float) -> Clock:
        """A shorter deadline that stops when this one is stopped."""
        return Clock(min(seconds, self.left), self._signal)

    def share(self, fraction: float) -> Clock:
        """A clock for this part of the time left."""
        return self.within(fraction * self.left)

    def stop(self) -> None:
        """End the time now. A solver that is just starting can miss this, so callers repeat it."""
        self._signal.raised = True
        for interrupt in list(self._signal.listeners):
            interrupt()

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Within the block, `stop` also calls `interrupt`."""
        self._signal.listeners.append(interrupt)
        try:
            yield
        finally:
            self._signal.listeners.remove(interrupt)
