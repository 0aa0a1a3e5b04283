"""Finished results, shared between visitors and bounded in memory."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

from planner.plan import Plan

# The cache is bounded by trips and stops, which are what takes the memory: about 100 MB in all.
_CACHED_BULK = 100_000
_CACHED_RESULTS = 200
_BULK_ASSUMED_IN_OTHER_RESULTS = 5_000


class ResultCache:
    """Finished results by what was asked, the least recently used dropped first."""

    def __init__(self) -> None:
        self._results: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.RLock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
            return self._results.get(key)

    def settle(self, key: Hashable, result: Any, replaces: Any = None) -> Any:
        """The one result that everyone is given: the first, unless this one `replaces` that."""
        with self._lock:
            standing = self.get(key)
            if result is None or not (standing is None or standing is replaces):
                return None if standing is replaces else standing
            self.put(key, result)
            return result

    def put(self, key: Hashable, result: Any) -> None:
        with self._lock:
            self._results[key] = result
            while len(self._results) > 1 and (
                len(self._results) > _CACHED_RESULTS
                or sum(map(bulk, self._results.values())) > _CACHED_BULK
            ):
                self._results.popitem(last=False)


def bulk(result: Any, other: int = _BULK_ASSUMED_IN_OTHER_RESULTS) -> int:
    """How many trips, stops and areas a result holds."""
    if isinstance(result, Plan):
        stops = sum(len(tour.stops) for tour in result.tours)
        return len(result.trips) + stops + len(result.scenario.network.areas)
    if isinstance(result, list | tuple) and result and isinstance(result[0], Plan):
        return sum(map(bulk, result))
    return other
