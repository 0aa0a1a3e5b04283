import pytest

from planner.dashboard.state import solving
from planner.dashboard.state.result_cache import ResultCache
from planner.jobs.sharing import SharedJobs
from tests.dashboard.views.driving import Queue


@pytest.fixture
def queue(monkeypatch):
    queue, cache = Queue(), ResultCache()
    monkeypatch.setattr(solving, "job_queue", lambda lane: queue)
    jobs = SharedJobs()
    monkeypatch.setattr(solving, "_shared_jobs", lambda: jobs)
    monkeypatch.setattr(solving, "_cache", lambda: cache)
    return queue
