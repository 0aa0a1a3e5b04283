"""Ten visitors change and plan at once, one of them a nation: python -m benchmarks.load

Nine are light WebSocket clients and one is a real browser, so that the server keeps its cores.
"""

from __future__ import annotations

import argparse
import os
import random
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.load_probes import LightVisitor, Usage, national_scenario
from planner.dashboard.server.compiling import compile_in_turn
from planner.library.records import EXAMPLE_PREFIX
from tests.browser import driving, plan_page

PATIENCE_SECONDS = 180
PAUSE_SECONDS = 3, 11
PEOPLE = 5  # the column of the first area that the browser edits
RENT = "Its rent"


@dataclass
class Room:
    """What the visitors share: the server, the signal to stop, and the findings."""

    server: driving.Server
    example: str
    stop: threading.Event = field(default_factory=threading.Event)
    page_seconds: list[float] = field(default_factory=list)
    plan_seconds: list[float] = field(default_factory=list)
    settled_seconds: list[float] = field(default_factory=list)
    browser_seconds: list[float] = field(default_factory=list)
    saw_own_work: list[bool] = field(default_factory=list)
    outside_requests: list[str] = field(default_factory=list)


def ask_what_if(room: Room, number: int) -> None:
    """Each tries rents that no other does, and looks at the tables and the library in between."""
    chance = random.Random(number)
    with closing(LightVisitor(room.server.port, EXAMPLE_PREFIX + room.example)) as visitor:

        def pause() -> None:
            visitor.poll_until(room.stop.is_set, chance.uniform(*PAUSE_SECONDS))

        pause()
        visitor.open("")
        rent = visitor.number_in(RENT) + 1000 * number
        while not room.stop.is_set():
            pause()
            started, rent = time.monotonic(), rent + 1
            visitor.type_number(RENT, rent)
            visitor.poll_until(lambda: not visitor.says("previous plan"), PATIENCE_SECONDS)
            room.plan_seconds.append(time.monotonic() - started)
            visitor.poll_until(lambda: not visitor.says("best plan so far"), PATIENCE_SECONDS)
            room.settled_seconds.append(time.monotonic() - started)
            for page in (chance.choice(["scenario", "library"]), ""):
                pause()
                visitor.open(page)
            room.saw_own_work.append(visitor.number_in(RENT) == rent)
        room.page_seconds += visitor.page_seconds


def plan_the_nation(room: Room, scenario: str) -> None:
    """Keep a national solve going, and leave in the middle of one."""
    with closing(LightVisitor(room.server.port, scenario)) as visitor:
        visitor.open("")
        while True:
            visitor.poll_until(
                lambda: room.stop.is_set() or not visitor.is_waiting, PATIENCE_SECONDS
            )
            visitor.type_number(RENT, visitor.number_in(RENT) + 1)
            if room.stop.is_set():
                return


def edit_in_a_browser(room: Room) -> None:
    # A real browser has cores of its own. On Linux this affects only this thread and its children.
    os.nice(5)
    chance, value = random.Random(0), 100
    with sync_playwright() as playwright:
        page = driving.new_visitor(driving.launch_chromium(playwright), room.outside_requests)
        page.goto(f"{room.server.url}/scenario?scenario={EXAMPLE_PREFIX}{room.example}")
        while not room.stop.wait(chance.uniform(*PAUSE_SECONDS)):
            value += 1
            driving.type_in_cell(page, 0, PEOPLE, str(value))
            time.sleep(chance.uniform(*PAUSE_SECONDS))
            started = time.monotonic()
            driving.go_to(page, "Plan")
            page.locator(".plan-decision").wait_for()
            room.browser_seconds.append(time.monotonic() - started)
            time.sleep(chance.uniform(*PAUSE_SECONDS))
            driving.go_to(page, "Scenario")
            shown = driving.grid_cell(page, 0, PEOPLE).text_content()
            room.saw_own_work.append(shown == str(value))


def run(sessions: int, seconds: float, example: str, folder: str) -> dict[str, str]:
    compile_in_turn()
    with driving.Server(folder) as server, ThreadPoolExecutor(sessions) as pool:
        room, usage = Room(server, example), Usage(server.process)
        nation = plan_page.link_to(server, national_scenario()).rpartition("=")[2]
        seats = [pool.submit(ask_what_if, room, number) for number in range(1, sessions - 1)]
        seats += [pool.submit(plan_the_nation, room, nation), pool.submit(edit_in_a_browser, room)]
        try:
            memory = usage.megabytes_over(seconds, room.stop)
        finally:
            room.stop.set()
        seats[-2].exception()
        idle = usage.seconds_until_idle(PATIENCE_SECONDS)
        if faults := [fault for seat in seats if (fault := seat.exception())]:
            raise BaseExceptionGroup(f"Visitors failed. Log:\n{server.log.read_text()}", faults)
    checks = room.saw_own_work
    quarters = ", ".join(f"{part.max():,.0f}" for part in np.array_split(memory, 4))
    return {
        "Server's time to send a whole page": _spread(room.page_seconds),
        "Click to a new plan on show": _spread(room.plan_seconds),
        "Click to a settled plan": _spread(room.settled_seconds),
        "In the browser, click to a new plan drawn": _spread(room.browser_seconds),
        "Saw another's work or lost their own": f"{checks.count(False)} in {len(checks)} checks",
        "From leaving a national solve to idle solvers": f"{idle:.0f} s" if idle else "Never",
        "Peak memory of server and solvers, by quarter of the run": f"{quarters} MB",
        "Outside requests by the browser": str(len(room.outside_requests)),
    }


def _spread(seconds: list[float]) -> str:
    median, most = np.percentile(seconds, [50, 95])
    return (
        f"median {median:.2f} s, 95% within {most:.1f} s, "
        f"longest {max(seconds):.1f} s (of {len(seconds)})"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sessions", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=900)
    parser.add_argument("--example", default="wenzhou")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        figures = run(options.sessions, options.seconds, options.example, folder)
    print("| Measure | Result |\n| --- | --- |")
    for measure, result in figures.items():
        print(f"| {measure} | {result} |")


if __name__ == "__main__":
    main()
