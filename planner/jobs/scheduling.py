"""The job queue: it shares the workers fairly between owners, and stops jobs that overrun."""

from __future__ import annotations

import atexit
import itertools
import os
import threading
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from planner.jobs.job import Job, JobError, State
from planner.jobs.process import WorkerProcess
from planner.text.language import language, marked

_CRASHED = marked("The solver stopped unexpectedly.")
_HUNG = marked("The solver overran its time limit and was stopped.")


class JobQueue:
    """Runs `slots` jobs at once. One that overruns its deadline by 10% plus `grace` is killed.

    A `background` queue serves many jobs: its workers give way to the server's pages, and it
    keeps a spare one, so that the job after a cancelled one need not wait for imports.
    The workers of a `long` one give way to those of the others too.
    """

    def __init__(
        self,
        slots: int | None = None,
        grace: float = 3.0,
        background: bool = True,
        long: bool = False,
    ) -> None:
        self.slots = slots or max(2, (os.cpu_count() or 2) // 2)
        self.grace, self._keeps_spare = grace, background and not long
        self._options = ["--background"] * background + ["--long"] * long
        self._lock = threading.RLock()
        self._waiting: list[Job] = []
        self._running: dict[Job, WorkerProcess] = {}
        self._last_turn: dict[str, int] = {}
        self._turns = itertools.count(1)
        self._idle = [WorkerProcess(*self._options)]
        self._closed = False
        atexit.register(self.close)

    def submit(
        self,
        function: Callable[..., Any],
        /,
        *args: Any,
        owner: str = "",
        deadline: float,
        updates: str | None = None,
        **kwargs: Any,
    ) -> Job:
        """`function` must be importable. `updates` names its callback argument, if it has one."""
        job = Job(self, (function, args, kwargs, updates, language()), owner, deadline)
        with self._lock:
            self._waiting.append(job)
            self._start_next()
        return job

    def place_of(self, job: Job) -> int:
        with self._lock:
            return self._line().index(job) + 1 if job in self._waiting else 0

    def end(self, job: Job, state: State, error: BaseException | None = None) -> None:
        """End a job that has not ended, and kill its worker."""
        self._release(job, state, error, reusable=False)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for job in [*self._waiting, *self._running]:
                job.cancel()
            while self._idle:
                self._idle.pop().kill()
        atexit.unregister(self.close)

    def _line(self) -> list[Job]:
        """Owners with the fewest jobs ahead go first, and of those the one served longest ago."""
        ahead = Counter(job.owner for job in self._running)
        rank = {}
        for job in self._waiting:
            rank[job] = ahead[job.owner], self._last_turn.get(job.owner, 0)
            ahead[job.owner] += 1
        return sorted(self._waiting, key=rank.__getitem__)

    def _start_next(self) -> None:
        while self._waiting and len(self._running) < self.slots and not self._closed:
            job = self._line()[0]
            self._waiting.remove(job)
            self._idle = [worker for worker in self._idle if worker.alive]
            worker = self._idle.pop(0) if self._idle else WorkerProcess(*self._options)
            self._running[job], job.state = worker, "running"
            self._last_turn[job.owner] = next(self._turns)
            threading.Thread(target=self._supervise, args=(job, worker), daemon=True).start()
            if self._keeps_spare and not self._idle:
                self._idle.append(WorkerProcess(*self._options))

    def _supervise(self, job: Job, worker: WorkerProcess) -> None:
        limit = min(1.1 * job.deadline + self.grace, threading.TIMEOUT_MAX)
        watchdog = threading.Timer(limit, self.end, (job, "failed", JobError(_HUNG)))
        watchdog.daemon = True
        try:
            for kind, content in worker.run(job.call):
                if job.finished:
                    return
                if kind == "started":
                    job.started = time.monotonic()
                    watchdog.start()
                elif kind == "error":
                    self._release(job, "failed", content, reusable=True)
                else:
                    job.latest = content
                    if kind == "result":
                        self._release(job, "done", None, reusable=True)
        except (OSError, EOFError):
            self.end(job, "failed", JobError(_CRASHED))
        except Exception as error:  # such as a call that cannot be pickled
            self.end(job, "failed", error)
        finally:
            watchdog.cancel()

    def _release(self, job: Job, state: State, error: BaseException | None, reusable: bool) -> None:
        with self._lock:
            if job.finished:
                return
            if job in self._waiting:
                self._waiting.remove(job)
            elif worker := self._running.pop(job, None):
                if reusable and worker.is_lean and len(self._idle) <= self.slots:
                    self._idle.insert(0, worker)
                else:
                    worker.kill()
            job.close(state, error)
            self._start_next()
