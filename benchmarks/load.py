"""Ten browsers edit and solve at once, beside a national solve: python -m benchmarks.load"""

from __future__ import annotations

import argparse
import multiprocessing
import os
import random
import re
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from playwright.sync_api import Page, sync_playwright

from benchmarks.load_probes import Usage, national_scenario, time_pages
from tests.browser import driving, plan_page

MASKS = 6
PATIENCE_SECONDS = 180
PAUSE_SECONDS = 3, 11
SCREEN = {"viewport": {"width": 1100, "height": 700}, "reduced_motion": "reduce"}
# Notes every place in line that the page shows, however briefly.
WATCH_THE_LINE = r"""
window.places = new Set();
new MutationObserver(() => {
  const bar = document.querySelector("[data-testid=stProgress]");
  const place = bar?.textContent.match(/(next|\d+) in line/);
  if (place) places.add(Number(place[1]) || 1);
}).observe(document, { subtree: true, childList: true, characterData: true });
"""


@dataclass
class Room:
    """What the sessions share: the server, the signals to start and stop, and the findings."""

    server: driving.Server
    ready: threading.Barrier
    door: threading.Semaphore = field(default_factory=lambda: threading.Semaphore(2))
    stop: threading.Event = field(default_factory=threading.Event)
    page_seconds: list[float] = field(default_factory=list)
    plan_seconds: list[list[float]] = field(default_factory=list)
    own_draft_seen: list[bool] = field(default_factory=list)
    places_in_line: set[int] = field(default_factory=set)
    outside_requests: list[str] = field(default_factory=list)

    def seat(self, link: str, work: Callable[[Page], None]) -> None:
        """One person, in a browser of their own."""
        # Real browsers have cores of their own, so these give way to the server and its solvers.
        # On Linux this affects only this thread and what it starts.
        os.nice(10)
        with sync_playwright() as playwright:
            try:
                with self.door:
                    browser = driving.launch_chromium(playwright)
                    page = driving.new_visitor(browser, self.outside_requests, **SCREEN)
                    page.set_default_timeout(PATIENCE_SECONDS * 1000)
                    page.add_init_script(WATCH_THE_LINE)
                    page.goto(link)
                    driving.grid_cell(page, 0, 1).wait_for(state="attached")
                self.ready.wait()
                work(page)
                self.places_in_line.update(page.evaluate("[...places]"))
            except BaseException as fault:
                self.ready.abort()
                self.stop.set()
                with suppress(Exception):
                    fault.add_note(f"{page.url} showed: {page.inner_text('body')[:1500]!r}")
                raise

    def switch(self, page: Page, title: str) -> None:
        started = time.monotonic()
        page.get_by_test_id("stSidebarNavLink").filter(has_text=title).first.click()
        page.get_by_role("heading", name=title, exact=True).wait_for()
        self.page_seconds.append(time.monotonic() - started)


def edit_and_solve(room: Room, number: int, page: Page) -> None:
    """All edit the same cell of the same scenario, each with values that no other uses."""
    chance, waits = random.Random(number), list[float]()
    room.plan_seconds.append(waits)
    masks = 100_000 + 1000 * number

    def pause() -> bool:
        return room.stop.wait(chance.uniform(*PAUSE_SECONDS))

    while not pause():
        masks += 1
        driving.type_in_cell(page, 0, MASKS, str(masks))
        if pause():
            break
        started = time.monotonic()
        room.switch(page, "Plan")
        page.locator(".plan-decision").wait_for()
        waits.append(time.monotonic() - started)
        if not pause():
            plan_page.slide(page, "Coverage radius", "ArrowLeft", 1)
        pause()
        room.switch(page, "Scenario")
        shown = driving.grid_cell(page, 0, MASKS).text_content()
        room.own_draft_seen.append(shown == f"{masks:,}")


def plan_the_nation(room: Room, alone: threading.Event, usage: Usage, page: Page) -> str:
    """Keep a national solve going; then, alone, time how soon a superseded one is ended."""
    working = page.get_by_role("button", name="Cancel")
    room.switch(page, "Plan")
    while not room.stop.wait(2):
        if not working.count():
            plan_page.slide(page, "Coverage radius", "ArrowLeft", 1)
    alone.wait()
    plan_page.slide(page, "Coverage radius", "ArrowLeft", 1)
    page.get_by_text(re.compile(r"\([1-4] s of at most")).wait_for()
    page.get_by_role("slider", name="Coverage radius").focus()
    freed = usage.seconds_to_end_a_solver(lambda: page.keyboard.press("ArrowLeft"), 20)
    return "Not within 20 s" if freed is None else f"{freed:.1f} s"


def run(sessions: int, seconds: float, folder: str) -> dict[str, str]:
    with (
        driving.Server(folder) as server,
        ThreadPoolExecutor(sessions) as pool,
        # The stopwatch must not wait for the threads that drive the browsers.
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as apart,
    ):
        apart.submit(time_pages, server.port, 0)  # loads it while the browsers start
        room, alone = Room(server, threading.Barrier(sessions + 1)), threading.Event()
        usage, freed = Usage(server.process), list[str]()
        editors = [
            pool.submit(room.seat, f"{server.url}/scenario", partial(edit_and_solve, room, number))
            for number in range(1, sessions)
        ]
        nation = pool.submit(
            room.seat,
            plan_page.link_to(server, national_scenario()).replace("/?", "/scenario?"),
            lambda page: freed.append(plan_the_nation(room, alone, usage, page)),
        )
        try:
            with suppress(threading.BrokenBarrierError):
                room.ready.wait()
            probe = apart.submit(time_pages, server.port, seconds)
            memory = usage.megabytes_over(seconds, room.stop)
            room.stop.set()
            wait(editors)
        finally:
            room.stop.set()
            alone.set()
        faults = [fault for seat in (*editors, nation) if (fault := seat.exception())]
        if faults:
            raise BaseExceptionGroup(f"Sessions failed. Log:\n{server.log.read_text()}", faults)
        return _figures(room, probe.result(), memory, freed[0])


def _figures(room: Room, answers: list[float], memory: list[float], freed: str) -> dict[str, str]:
    checks, rounds = room.own_draft_seen, [len(waits) for waits in room.plan_seconds]
    quarters = ", ".join(f"{part.max():,.0f}" for part in np.array_split(memory, 4))
    longest = [max(waits) for waits in room.plan_seconds if waits]
    return {
        "Sessions that saw another's draft or lost their own": (
            f"{checks.count(False)} in {len(checks)} checks"
        ),
        "Server's time to send a whole page": _spread(answers),
        "Click to page drawn, in browsers on the same cores": _spread(room.page_seconds),
        "Click to a new plan on show": _spread([s for waits in room.plan_seconds for s in waits]),
        "Rounds per session; its longest wait for a plan": (
            f"{min(rounds)} to {max(rounds)}; {min(longest):.1f} to {max(longest):.1f} s"
        ),
        "Places in line shown": ", ".join(map(str, sorted(room.places_in_line))) or "None",
        "From superseding a national what-if to the end of its process": freed,
        "Peak memory of server and solvers, by quarter of the run": f"{quarters} MB",
        "Outside requests by the browsers": str(len(room.outside_requests)),
    }


def _spread(seconds: list[float]) -> str:
    median, most = np.percentile(seconds, [50, 95])
    return (
        f"median {median:.1f} s, 95% within {most:.1f} s, "
        f"longest {max(seconds):.1f} s (of {len(seconds)})"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sessions", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=100)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        figures = run(options.sessions, options.seconds, folder)
    print("| Measure | Result |\n| --- | --- |")
    for measure, result in figures.items():
        print(f"| {measure} | {result} |")


if __name__ == "__main__":
    main()
