"""Many independent solves at once: on local processes, or on a Dask scheduler's workers."""

from __future__ import annotations

import contextlib
import logging
import math
import os
import pickle
import queue
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, wait
from typing import Any, Protocol, TypeVar

import loky

from planner.text.language import marked, tr

Result = TypeVar("Result")

_CONNECT_SECONDS = 10.0
_WORKERLESS_SECONDS = 30.0
_RESTARTS = 2
_OVERRUN, _START_SECONDS = 1.1, 30.0
_HUNG = marked("The solver overran its time limit and was stopped.")
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


class WorkersError(ValueError):
    """The work could not start, or broke off `midway`. The message is worded for each reader."""

    def __init__(self, message: str, midway: bool = False, **values: str) -> None:
        super().__init__(message)
        self.midway, self._values = midway, values

    def __str__(self) -> str:
        return tr(self.args[0], **self._values)


class Workers(Protocol):
    def run(
        self, function: Callable[[Any], Result], tasks: Sequence[Any]
    ) -> Iterator[tuple[int, Result]]:
        """Each task's position and result, in the order in which they end."""

    def close(self) -> None: ...


def open_workers(
    count: int | None = None, scheduler: str | None = None, run_seconds: float | None = None
) -> contextlib.closing[Workers]:
    """Dask's workers if there is a `scheduler`, else `count` processes, by default one a core.

    If no run ends for somewhat longer than `run_seconds`, they are taken to have hung.
    """
    silence = math.inf if run_seconds is None else _OVERRUN * run_seconds + _START_SECONDS
    if scheduler:
        return contextlib.closing(_Cluster(scheduler, silence))
    count = count or loky.cpu_count()
    is_alone = count == 1 and run_seconds is None
    return contextlib.closing(_ThisProcess() if is_alone else _Processes(count, silence))


def check_scheduler(scheduler: str | None) -> None:
    """Fail now, rather than after the work that comes before the parallel part."""
    if scheduler:
        _Cluster(scheduler).close()


class _ThisProcess:
    def run(
        self, function: Callable[[Any], Result], tasks: Sequence[Any]
    ) -> Iterator[tuple[int, Result]]:
        return enumerate(map(function, tasks))

    def close(self) -> None:
        pass


class _Processes:
    """loky, because the standard library's workers would run the dashboard's script again."""

    def __init__(self, count: int, silence: float) -> None:
        self._count, self._silence = count, min(silence, threading.TIMEOUT_MAX)
        self._pool: loky.ProcessPoolExecutor | None = None

    def run(
        self, function: Callable[[Any], Result], tasks: Sequence[Any]
    ) -> Iterator[tuple[int, Result]]:
        waiting = dict(enumerate(tasks))
        for _ in range(1 + _RESTARTS):
            # Idle workers leave by themselves, so that a killed parent strands none.
            pool = self._pool = self._pool or loky.ProcessPoolExecutor(
                self._count, timeout=60, initializer=_prepare_process, env=_ONE_THREAD
            )
            try:
                futures = {pool.submit(function, task): at for at, task in waiting.items()}
                while futures and (ended := wait(futures, self._silence, FIRST_COMPLETED).done):
                    for future in ended:
                        position = futures.pop(future)
                        yield position, future.result()
                        del waiting[position]
                if not futures:
                    return
                fault = _HUNG
            except BrokenExecutor:
                fault = marked("The solver stopped unexpectedly several times. Is memory short?")
            self.close()
        raise WorkersError(fault, midway=True)

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
            self._pool = None


def _prepare_process() -> None:
    os.dup2(2, 1)  # whatever a solver prints must stay out of --json
    signal.signal(signal.SIGINT, signal.SIG_IGN)


class _Cluster:
    """The scheduler gives a lost worker's tasks to the others."""

    def __init__(self, address: str, silence: float = math.inf) -> None:
        self._address, self._silence = address, silence
        try:
            import distributed
        except ImportError:
            raise WorkersError(
                marked('A scheduler needs the Dask extra: pip install "ppe-planner[dask]".')
            ) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError):
            raise WorkersError(
                marked(
                    "The Dask scheduler at {address} does not answer. Check that it is running, "
                    "and that the address has the form tcp://HOST:PORT."
                ),
                address=address,
            ) from None

    def run(
        self, function: Callable[[Any], Result], tasks: Sequence[Any]
    ) -> Iterator[tuple[int, Result]]:
        import distributed

        try:
            waiting = {
                self._client.submit(pickle.loads, _sealed(function, task), pure=False): at
                for at, task in enumerate(tasks)
            }
            ended: queue.SimpleQueue[distributed.Future] = queue.SimpleQueue()
            for future in waiting:
                future.add_done_callback(ended.put)
            heard = time.monotonic()
            while waiting:
                try:
                    future = ended.get(timeout=2)
                    heard = time.monotonic()
                except queue.Empty:
                    self._require_workers()
                    if time.monotonic() - heard > self._silence:
                        raise WorkersError(
                            marked(
                                "The Dask scheduler at {address} ended no run in time. "
                                "Is a worker stuck or busy?"
                            ),
                            midway=True,
                            address=self._address,
                        ) from None
                    continue
                try:
                    result = future.result(timeout=2)
                except TimeoutError:  # its worker was lost before handing it over
                    future.add_done_callback(ended.put)
                else:
                    yield waiting.pop(future), result
        except distributed.KilledWorker:
            raise WorkersError(
                marked("One run stopped several Dask workers. Is memory short?"), midway=True
            ) from None
        except ImportError as error:
            raise WorkersError(
                marked("Install this version of PPE Planner on each Dask worker: {error}."),
                error=str(error),
            ) from None
        except WorkersError:
            raise
        except (OSError, CancelledError, distributed.client.ClosedClientError):
            raise WorkersError(
                marked("The Dask scheduler at {address} stopped answering."),
                midway=True,
                address=self._address,
            ) from None
        except Exception as error:  # unlike versions fail in any way at all
            raise WorkersError(
                marked(
                    "The Dask scheduler at {address} could not do a run ({error}). Check that it "
                    "and its workers have this computer's versions of Python and Dask, and the "
                    "workers its PPE Planner."
                ),
                midway=True,
                address=self._address,
                error=repr(error),
            ) from None

    def _require_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_WORKERLESS_SECONDS)
        except TimeoutError:
            raise WorkersError(
                marked(
                    "The Dask scheduler at {address} has no workers. "
                    "Start one with: dask worker ADDRESS --nthreads 1"
                ),
                address=self._address,
            ) from None

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._client.close(timeout=2)


def _sealed(function: Callable[[Any], Any], task: Any) -> bytes:
    """A pickle whose loading is the call. A scheduler passes bytes on, so it needs no planner."""

    class Call:
        def __reduce__(self) -> tuple[Any, ...]:
            return function, (task,)

    return pickle.dumps(Call())
