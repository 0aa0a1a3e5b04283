"""Start, call and kill one worker process. Messages are pickles on its standard streams."""

from __future__ import annotations

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import Any

import psutil

# A worker that has grown beyond this is replaced, as freed memory is seldom handed back.
_LEAN_BYTES = 400 * 2**20
_NICENESS_BELOW_PAGES, _NICENESS_BELOW_SOLVES = 5, 10


class WorkerProcess:
    """A plain subprocess: `multiprocessing` would run the dashboard's main script again in it."""

    def __init__(self, *options: str) -> None:
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join(os.path.abspath(entry) for entry in sys.path),  # noqa: PTH100
            # The solver has its own threads; NumPy's would only fight them for the cores.
            "OPENBLAS_NUM_THREADS": "1",
            "OMP_NUM_THREADS": "1",
        }
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "planner.jobs.worker", *options],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def is_lean(self) -> bool:
        """Children count: in a virtual environment on Windows, ours only launches the worker."""
        try:
            started = psutil.Process(self._process.pid)
            family = started, *started.children(recursive=True)
            return sum(member.memory_info().rss for member in family) < _LEAN_BYTES
        except psutil.Error:
            return False

    def run(self, call: Any) -> Iterator[tuple[str, Any]]:
        """Yield started, any updates, and then the result or an error."""
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None and replies is not None
        pickle.dump(pickle.dumps(call), requests)
        requests.flush()
        kind = ""
        while kind not in ("result", "error"):
            try:
                kind, content = pickle.load(replies)
            except pickle.UnpicklingError as error:  # killed in mid-message
                raise EOFError from error
            yield kind, content

    def kill(self) -> None:
        if self.alive:
            kill_children(self._process.pid)
            self._process.kill()
        threading.Thread(target=self._reap, daemon=True).start()

    def _reap(self) -> None:
        self._process.wait()
        for stream in (self._process.stdin, self._process.stdout):
            with contextlib.suppress(OSError):
                if stream is not None:
                    stream.close()


def give_way(to_solves: bool = False) -> None:
    """Put this process, and those that it starts, below the pages' priority or the solves'."""
    with contextlib.suppress(OSError, psutil.Error):
        if sys.platform == "win32":
            psutil.Process().nice(
                psutil.IDLE_PRIORITY_CLASS if to_solves else psutil.BELOW_NORMAL_PRIORITY_CLASS
            )
        else:
            os.nice(_NICENESS_BELOW_SOLVES if to_solves else _NICENESS_BELOW_PAGES)


def kill_children(pid: int) -> None:
    """Sweeps and stress tests start processes of their own."""
    with contextlib.suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                child.kill()
