import pytest

from planner.dashboard.state import solving
from planner.dashboard.state.result_cache import ResultCache
from tests.dashboard.views.driving import Queue


@pytest.fixture
def queue(monkeypatch):
    queue, cache = Queue(), ResultCache()
    monkeypatch.setattr(solving, "job_queue", lambda: queue)
    monkeypatch.setattr(solving, "_cache", lambda: cache)
    return queue
