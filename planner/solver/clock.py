"""A deadline that can also be brought forward, interrupting the solvers that run under it."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class _Signal:
    raised: bool = False
    listeners: list[Callable[[], object]] = field(default_factory=list)


class Clock:
    """The time that some work may take. Clocks made from one another are stopped together.

    Until `held_until`, it and those made from it stand still. Work then ends on counts alone, so it
    repeats exactly. After that, each has the deadline that it would have had all along.
    """

    def __init__(self, seconds: float, *, held_until: float = -math.inf) -> None:
        self.started = time.monotonic()
        self.deadline = self.started + seconds
        self._held_until, self._left_while_held = held_until, seconds
        self._signal = _Signal()

    @property
    def elapsed(self) -> float:
        """Real seconds, even while it is held."""
        return time.monotonic() - self.started

    @property
    def is_held(self) -> bool:
        return time.monotonic() < self._held_until

    @property
    def left(self) -> float:
        return self._left(self.is_held)

    @property
    def longest_call(self) -> float:
        """For an engine's own timer, which cannot be held."""
        return max(self._left(held=False), self._held_until - time.monotonic())

    def within(self, seconds: float) -> Clock:
        """A shorter deadline that stops when this one is stopped."""
        return self._derived(lambda left: min(seconds, left), self._signal)

    def share(self, fraction: float) -> Clock:
        """A clock for this part of the time left."""
        return self._derived(lambda left: fraction * left, self._signal)

    def apart(self, seconds: Callable[[float], float] = lambda left: left) -> Clock:
        """A clock that is stopped on its own. Its `seconds` go by the time left."""
        return self._derived(seconds, _Signal())

    def _left(self, held: bool) -> float:
        if self._signal.raised:
            return 0.0
        return self._left_while_held if held else max(0.0, self.deadline - time.monotonic())

    def _derived(self, seconds: Callable[[float], float], signal: _Signal) -> Clock:
        clock = Clock(seconds(self._left(held=False)), held_until=self._held_until)
        clock._left_while_held, clock._signal = seconds(self._left(held=True)), signal
        return clock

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
