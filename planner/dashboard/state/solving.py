"""Run a page's long calculations as background jobs, and cache their results.

A page asks for the same work on every run and draws what there is so far:

    task = run("stress", (plan_key, samples), stress, plan, deadline=120, updates="on_result")
    progress.watch(task, "Testing the plan")
    if task.latest is not None:
        draw(task.latest)
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypeAlias
from weakref import WeakValueDictionary

import streamlit as st

from planner.dashboard.server.compiling import Compiler
from planner.dashboard.state import session
from planner.dashboard.state.result_cache import ResultCache
from planner.jobs import Job, JobQueue
from planner.jobs.sharing import SharedJobs, Viewer
from planner.plan import Plan
from planner.scenario import Scenario
from planner.solver.compilation import COMPILE_SECONDS, is_compiled

# A new worker loads the compiled search outside the time limit, slowly on a busy machine.
_LOADING_SECONDS = 30
_QUICK_SECONDS = 20
_LONG_GRACE_SECONDS = 20.0  # at low priority, a busy server can hold a job up

Lane: TypeAlias = Literal["quick", "long", "batch"]


@dataclass(frozen=True)
class Task:
    """A job as it stood when the page asked. `latest` survives a cancel or a crash.

    `state` is the job's, or "compiling" while it waits for the tours search to be compiled.
    `runner_up` is what this job came to, where the shared result is another.
    """

    slot: str
    state: str
    latest: Any
    error: BaseException | None = None
    runner_up: Any = None

    @property
    def finished(self) -> bool:
        return self.state not in ("compiling", "queued", "running")


@dataclass
class _Slot:
    key: Hashable
    viewer: Viewer
    deadline: float
    spare: bool
    job: Job | None = None
    result: Any = None
    replaces: Any = None  # the shared result that this job set out to improve on
    restarts: bool = False
    cancelled: Task | None = None  # as it then stood: the job may run on for other visitors

    @property
    def busy(self) -> bool:
        return self.job is not None and not self.job.finished


@st.cache_resource(show_spinner=False)
def job_queue(lane: Lane) -> JobQueue:
    """Each lane has workers of its own, so that no job waits behind a far longer one."""
    return JobQueue() if lane == "quick" else JobQueue(grace=_LONG_GRACE_SECONDS, long=True)


@st.cache_resource(show_spinner=False)
def _shared_jobs() -> SharedJobs:
    jobs = SharedJobs()
    threading.Thread(target=jobs.keep_watch, daemon=True).start()
    return jobs


@st.cache_resource(scope="session", show_spinner=False, on_release=lambda close: close())
def _open_tab(tab: str, owner: str) -> Callable[[], None]:
    """Streamlit releases it when the browser disconnects."""
    _shared_jobs().open_tab(tab, owner)
    return partial(_shared_jobs().close_tab, tab)


def attend() -> None:
    """Keep this visitor's jobs running, whichever page they are on."""
    _open_tab(session.session_id(), session.owner())


def resumed(slot: str) -> Any:
    """The key of the work that this visitor had in `slot` before a reload, if it is still there."""
    key = _shared_jobs().left_behind(_viewer(slot))
    return key[0][-1] if isinstance(key, tuple) else None


@st.cache_resource(show_spinner=False)
def compiler() -> Compiler:
    return Compiler()


def warm_up() -> None:
    """Start the first worker, which then loads while the browser does, and any compiling."""
    job_queue("quick")
    compiler()


@st.cache_resource(show_spinner=False)
def _spare_slots() -> WeakValueDictionary[int, _Slot]:
    """Those of all visitors."""
    return WeakValueDictionary()


@st.cache_resource(show_spinner=False)
def _cache() -> ResultCache:
    return ResultCache()


def cached(function: Callable[..., Any], key: Hashable) -> Any:
    """What `run` has already worked out for this key, or None. It starts nothing."""
    return _cache().get(_full_key(function, key))


def supersede(function: Callable[..., Any], key: Hashable, result: Any, better: Any) -> None:
    """Give every visitor `better` from now on, unless `result` has been replaced meanwhile."""
    _cache().settle(_full_key(function, key), better, result)


def run(
    slot: str,
    key: Hashable,
    function: Callable[..., Any],
    *args: Any,
    deadline: float,
    updates: str | None = None,
    patience: float = 0.0,
    spare: bool = False,
    lane: Lane | None = None,
    **kwargs: Any,
) -> Task:
    """Start `function(*args, **kwargs)` unless it is under way or cached, and say how it stands.

    A visitor has one job in each `slot`; a new `key` there lets go of the old job. The key must
    cover every input, since visitors share a job and its result. A new job is awaited for
    `patience` seconds, so that a quick one needs no second drawing. A `spare` job gives way to any
    other of this visitor's, and to anyone's that would have to wait; it starts again when asked.
    The `lane` goes by the deadline, unless it is given.
    """
    attend()
    slots, key = _slots(), _full_key(function, key)
    held = slots.get(slot)
    if held is not None and held.key == key and not held.restarts:
        return _task(slot, held)
    replaces = held.replaces if held is not None and held.key == key else None
    if held is not None and held.job is not None and held.job.finished:
        _task(slot, held)  # its result is worth caching
    held = _Slot(key, _viewer(slot), deadline, spare, replaces=replaces)
    held.result = _cache().settle(key, None, replaces)
    if held.result is not None:
        forget(slot)
        slots[slot] = held
        return _task(slot, held)
    plans_tours = _plans_tours((*args, *kwargs.values()))
    if plans_tours and compiler().busy:
        forget(slot)
        return Task(slot, "compiling", None)
    for name, other in list(slots.items()):
        if other.spare and other.busy and not spare and other.key != key:
            forget(name)
    # Any job may come to plan tours, as a remedy for one, and would then compile for itself.
    allowed = deadline + (_LOADING_SECONDS * plans_tours if is_compiled() else COMPILE_SECONDS)
    queue = job_queue(lane or ("quick" if deadline <= _QUICK_SECONDS else "long"))
    start = partial(
        queue.submit,
        function,
        *args,
        owner=session.owner(),
        deadline=allowed,
        updates=updates,
        **kwargs,
    )
    afresh = replaces is not None
    held.job = job = _shared_jobs().hold(held.viewer, (key, afresh), start, afresh=afresh)
    slots[slot] = held
    if spare:
        _spare_slots()[id(held)] = held
    elif job.state == "queued":
        _stop_spare_jobs(but=job)
    job.wait(patience)
    return _task(slot, held)


def _plans_tours(arguments: Iterable[Any]) -> bool:
    scenarios = (given.scenario if isinstance(given, Plan) else given for given in arguments)
    return any(isinstance(given, Scenario) and given.network.is_tours for given in scenarios)


def _stop_spare_jobs(but: Job) -> None:
    for reference in _spare_slots().valuerefs():
        if (held := reference()) and held.busy and held.job is not but:
            held.restarts = True
            _shared_jobs().release(held.viewer)


def forget(slot: str) -> None:
    """Let go of the slot's job, so that the next `run` starts afresh."""
    held = _slots().pop(slot, None)
    if held is not None and held.job is not None and held.job.finished:
        _task(slot, held)  # its result is worth caching
    _shared_jobs().release(_viewer(slot))


def cancel(slot: str) -> None:
    held = _slots().get(slot)
    if held is not None and held.job is not None and held.busy:
        held.cancelled, held.job = Task(slot, "cancelled", held.job.latest), None
        _shared_jobs().release(held.viewer)


def run_again(slot: str) -> None:
    """Have the next `run` start afresh. Any result stands until this job has a new one."""
    if (held := _slots().get(slot)) is not None:
        held.restarts = True
        if held.result is not None:
            held.replaces, held.result = held.result, None


def is_further(slot: str) -> bool:
    """Whether the slot's next job is to improve on a result, after `run_again`."""
    held = _slots().get(slot)
    return held is not None and held.restarts and held.replaces is not None


def job_in(slot: str) -> tuple[Job | None, float]:
    """The job that this visitor holds there, if any, and its deadline."""
    held = _slots().get(slot)
    return (held.job, held.deadline) if held else (None, 0.0)


def _task(slot: str, held: _Slot) -> Task:
    job, own = held.job, held.cancelled or Task(slot, "done", None)
    if job is not None:
        own = Task(slot, job.state, job.latest, job.error)  # once done, `latest` is the result
    if own.state == "cancelled" and held.replaces is not None:
        held.result, held.replaces = held.replaces, None
    elif job is not None and own.state == "done":
        held.result = own.latest
    held.result = _cache().settle(held.key, held.result, held.replaces)
    if own.state != "done":
        if held.result is None:
            return own
        _shared_jobs().release(held.viewer)  # another search has given the result
    held.job = held.replaces = held.cancelled = None
    runner_up = None if own.latest is held.result else own.latest
    return Task(slot, "done", held.result, runner_up=runner_up)


def _viewer(slot: str) -> Viewer:
    return Viewer(session.owner(), session.session_id(), slot)


def _slots() -> dict[str, _Slot]:
    return st.session_state.setdefault("solving.slots", {})


def _full_key(function: Callable[..., Any], key: Hashable) -> Hashable:
    return function.__module__, function.__qualname__, key
