import os
import subprocess
import sys
import threading
import time
from contextlib import closing
from types import SimpleNamespace

import psutil
import pytest

from planner.jobs import JobError, JobQueue, process


def chatty_sum(first, second):
    os.write(1, b"a solver's chatter")
    return first + second


def report_then(ending, on_update):
    on_update(os.getpid())
    if ending == "crash":
        os._exit(11)
    if ending == "raise":
        raise ValueError("no such thing")
    threading.Event().wait()


def own_priority():
    return psutil.Process().nice()


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture(scope="module")
def queue():
    with closing(JobQueue(slots=1, grace=0.5)) as started:
        yield started


def test_printing_does_not_corrupt_the_result(queue):
    job = queue.submit(chatty_sum, 1, second=2, deadline=60)
    assert job.wait(60)
    assert (job.state, job.latest) == ("done", 3)


@pytest.mark.parametrize(
    ("ending", "deadline", "error", "words"),
    [
        ("crash", 60, JobError, "unexpectedly"),
        ("hang", 1, JobError, "overran"),
        ("raise", 60, ValueError, "no such"),
    ],
)
def test_a_fault_costs_one_job_and_keeps_its_last_update(queue, ending, deadline, error, words):
    job = queue.submit(report_then, ending, deadline=deadline, updates="on_update")
    following = queue.submit(chatty_sum, 2, 2, deadline=60)
    assert following.wait(60)
    assert (job.state, following.latest) == ("failed", 4)
    assert isinstance(job.error, error) and words in str(job.error)
    assert job.latest is not None


def test_owners_take_turns_and_cancel_kills_the_worker(queue):
    running = queue.submit(report_then, "hang", owner="a", deadline=60, updates="on_update")
    waiting = [queue.submit(chatty_sum, 0, 0, owner=owner, deadline=60) for owner in "aabc"]
    assert [job.place_in_line for job in waiting] == [3, 4, 1, 2]
    waiting[2].cancel()
    assert [job.place_in_line for job in waiting] == [2, 3, 0, 1]
    eventually(lambda: running.latest)
    running.cancel()
    eventually(lambda: not psutil.pid_exists(running.latest))
    assert all(job.wait(60) for job in waiting)
    assert [job.state for job in (running, *waiting)] == [
        "cancelled",
        "done",
        "done",
        "cancelled",
        "done",
    ]


def test_a_workers_memory_counts_when_a_launcher_stands_before_it(monkeypatch):
    hoard = "memory = b'x' * 60 * 2**20; print(flush=True); input()"
    launch = f"import subprocess, sys; subprocess.run([sys.executable, '-S', '-c', {hoard!r}])"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    worker = object.__new__(process.WorkerProcess)
    with subprocess.Popen([sys.executable, "-S", "-c", launch], **pipes) as worker._process:
        worker._process.stdout.readline()
        assert worker.is_lean
        monkeypatch.setattr(process, "_LEAN_BYTES", 50 * 2**20)
        assert not worker.is_lean
        worker._process.communicate(b"\n")


def test_a_background_worker_gives_way_to_the_pages(queue):
    job = queue.submit(own_priority, deadline=60)
    assert job.wait(60)
    if os.name == "nt":
        assert job.latest == psutil.BELOW_NORMAL_PRIORITY_CLASS
    else:
        assert job.latest == min(own_priority() + 5, 19)


def test_on_windows_giving_way_takes_a_priority_class(monkeypatch):
    taken = []
    windows = SimpleNamespace(
        Process=lambda: SimpleNamespace(nice=taken.append),
        Error=psutil.Error,
        BELOW_NORMAL_PRIORITY_CLASS="below normal",
        IDLE_PRIORITY_CLASS="idle",
    )
    monkeypatch.setattr(process, "psutil", windows)
    monkeypatch.setattr(process, "sys", SimpleNamespace(platform="win32"))
    process.give_way()
    process.give_way(to_solves=True)
    assert taken == ["below normal", "idle"]
