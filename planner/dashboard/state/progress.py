"""Show how a background job is getting on, and redraw the page as its results come in."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from planner.dashboard.state.result_cache import bulk
from planner.dashboard.state.solving import Task, cancel, compiler, job_in, run_again
from planner.jobs import Job
from planner.text.formatting import number
from planner.text.language import marked, sentences, tr
from planner.text.markdown import plain

# Each poll is a script run, so only the wait for a first result is polled briskly.
_BRISK_POLL_SECONDS, _POLL_SECONDS = 0.4, 1.0
_REDRAW_SECONDS = 1.5
_BULK_DRAWN_A_SECOND = 800
_COMPILING = marked(
    "Preparing the tours search for this computer. That happens once after installing and takes "
    "a minute or two; the calculation then starts by itself."
)


def watch(task: Task, doing: str, share_done: Callable[[Any], float] | None = None) -> None:
    """Show the place in line or the progress, with Cancel, and redraw the page on each update.

    `doing` is plain text. The bar follows the time limit, or `share_done(latest)`. Call it once a
    run for a task; for a stopped or failed one it offers another try, and for a done one nothing.
    """
    if task.finished:
        _offer_retry(task)
        return
    if task.state == "compiling":
        with st.container(key=f"compiling.{task.slot}"):
            st.markdown(f":material/hourglass_top: {tr(_COMPILING)}")
            await_quietly(task)
        return
    # Large results take longer to draw, so they are redrawn less often.
    drawing_seconds = bulk(task.latest, other=0) / _BULK_DRAWN_A_SECOND
    redraw_after = time.monotonic() + _REDRAW_SECONDS + drawing_seconds
    drawing_page, awaited = True, task.state == "running" and task.latest is None

    @st.fragment(run_every=_BRISK_POLL_SECONDS if awaited else _POLL_SECONDS)
    def poll() -> None:
        job, deadline = job_in(task.slot)
        news = job is None or job.finished
        if job is not None and job.latest is not task.latest:
            news = news or task.latest is None or time.monotonic() > redraw_after
        if news and not drawing_page:
            st.rerun()
        if job is not None:
            _show_progress(task.slot, job, deadline, doing, share_done)

    poll()
    drawing_page = False


def await_quietly(task: Task) -> None:
    """Show nothing, and redraw the page once the task has moved on to its end or its start."""
    if task.finished:
        return
    drawing_page = True

    @st.fragment(run_every=_POLL_SECONDS)
    def poll() -> None:
        job, _ = job_in(task.slot)
        is_busy = job is not None and not job.finished
        waiting = compiler().busy if task.state == "compiling" else is_busy
        if not waiting and not drawing_page:
            st.rerun()

    poll()
    drawing_page = False


def _show_progress(
    slot: str, job: Job, deadline: float, doing: str, share_done: Callable[[Any], float] | None
) -> None:
    if job.state == "queued":
        place = job.place_in_line
        share = 0.0
        text = (
            tr("Waiting for a free turn: next in line")
            if place <= 1
            else tr("Waiting for a free turn: number {place} in line", place=number(place))
        )
    elif share_done is not None:
        share = 0.0 if job.latest is None else share_done(job.latest)
        text = tr("{doing} ({seconds} s)", doing=doing, seconds=number(job.seconds))
    else:
        share = job.seconds / deadline
        seconds = min(job.seconds, deadline)  # loading the solver is not part of its limit
        text = tr(
            "{doing} ({seconds} s of at most {limit})",
            doing=doing,
            seconds=number(seconds),
            limit=number(deadline),
        )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(min(1.0, max(0.0, share)), plain(text))
        st.button(
            tr("Cancel"), key=f"cancel.{slot}", icon=":material/stop:", on_click=cancel, args=[slot]
        )


def _offer_retry(task: Task) -> None:
    if task.state == "done":
        return
    if isinstance(task.error, ValueError):
        st.error(plain(task.error), icon=":material/block:")
        return
    message = (
        tr("Cancelled.")
        if task.state == "cancelled"
        else tr("The calculation stopped unexpectedly.")
    )
    if task.latest is not None:
        message = sentences(message, tr("The best result so far is kept."))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        detail = plain(task.error) if task.error else None
        st.markdown(f":material/pause_circle: {message}", help=detail, width="stretch")
        st.button(tr("Run again"), key=f"retry.{task.slot}", on_click=run_again, args=(task.slot,))
