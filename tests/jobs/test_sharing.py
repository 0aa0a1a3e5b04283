import time

import pytest

from planner.jobs.sharing import GRACE_SECONDS, SharedJobs, Viewer
from tests.dashboard.views.driving import Queue

ANN, ANN_RELOADED, BO = (Viewer(*who, "stress") for who in (("a", "1"), ("a", "2"), ("b", "3")))


def start():
    return Queue().submit(print, owner="", deadline=1, updates=None)


@pytest.fixture
def jobs():
    jobs = SharedJobs()
    for viewer in (ANN, BO):
        jobs.open_tab(viewer.tab, viewer.owner)
    return jobs


def test_a_shared_job_ends_when_its_last_viewer_asks_for_another(jobs):
    job = jobs.hold(ANN, "key", start)
    assert jobs.hold(BO, "key", start) is job
    jobs.release(ANN)
    assert job.state == "running"
    jobs.hold(BO, "other", start)
    assert job.state == "cancelled"


def test_a_job_ends_soon_after_its_last_tab_closes(jobs):
    job, other, now = jobs.hold(ANN, "key", start), jobs.hold(BO, "other", start), time.monotonic()
    jobs.drop_abandoned(now := now + 1000)
    jobs.close_tab(ANN.tab)
    jobs.drop_abandoned(now + GRACE_SECONDS - 1)
    assert job.state == "running"
    jobs.drop_abandoned(now + GRACE_SECONDS + 1)
    assert (job.state, other.state) == ("cancelled", "running")


def test_a_reload_finds_the_job_and_can_cancel_it(jobs):
    job = jobs.hold(ANN, "key", start)
    assert jobs.left_behind(ANN_RELOADED) is None
    jobs.close_tab(ANN.tab)
    jobs.open_tab(ANN_RELOADED.tab, ANN.owner)
    jobs.drop_abandoned(time.monotonic() + 1000)
    assert (jobs.left_behind(ANN_RELOADED), jobs.left_behind(BO)) == ("key", None)
    assert jobs.hold(ANN_RELOADED, "key", start) is job
    jobs.release(ANN_RELOADED)
    assert job.state == "cancelled"


def test_a_done_job_is_shared_unless_a_fresh_one_is_asked_for(jobs):
    job = jobs.hold(ANN, "key", start)
    job.close("done", None)
    assert jobs.hold(BO, "key", start) is job
    assert jobs.hold(BO, "key", start, afresh=True) is not job
