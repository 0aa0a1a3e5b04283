"""Throttled reports of a long computation's results so far."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Generic, TypeVar

Result = TypeVar("Result")

_MOST_TIME_SHARE = 0.1


class Reporter(Generic[Result]):
    """Hands on the results so far, but spends at most a tenth of the time on doing so."""

    def __init__(self, listener: Callable[[Result], None] | None) -> None:
        self._listener, self._quiet_until = listener, 0.0

    def is_due(self, after_seconds: float = 0.0) -> bool:
        """Whether the pause that the last report earned ended at least this long ago."""
        return time.monotonic() >= self._quiet_until + after_seconds

    def offer(self, so_far: Callable[[], Result]) -> None:
        """Report if it is due. `so_far` is called only then."""
        if self.is_due():
            self.report(so_far)

    def report(self, so_far: Callable[[], Result]) -> None:
        if self._listener is not None:
            began = time.monotonic()
            self._listener(so_far())
            self._quiet_until = began + (time.monotonic() - began) / _MOST_TIME_SHARE
