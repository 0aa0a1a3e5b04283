"""The load benchmark's instruments, and its large scenario."""

from __future__ import annotations

import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import psutil
from websockets.sync.client import connect

from planner.dashboard.server.access import BROWSER_COOKIE
from planner.dashboard.server.streamlit_internals import Reply, page_request
from planner.importing.examples import load_example
from planner.scenario import Scenario
from planner.text.formatting import in_full

_PATIENCE_SECONDS = 120


class Usage:
    """A server and its solver processes, watched from outside."""

    def __init__(self, server: psutil.Process) -> None:
        self._server = server

    def megabytes_over(self, seconds: float, stop: threading.Event) -> list[float]:
        samples, end = [], time.monotonic() + seconds
        while time.monotonic() < end and not stop.wait(1):
            with suppress(psutil.NoSuchProcess):
                processes = [self._server, *self._server.children(recursive=True)]
                samples.append(sum(process.memory_info().rss for process in processes) / 1e6)
        return samples

    def seconds_until_idle(self, most: float) -> float | None:
        """Until no solver works any longer. None if one still does."""
        started = time.monotonic()
        while time.monotonic() < started + most:
            with suppress(psutil.NoSuchProcess):
                solvers = self._server.children(recursive=True)
                before = sum(solver.cpu_times().user for solver in solvers)
                time.sleep(0.5)
                if sum(solver.cpu_times().user for solver in solvers) - before < 0.05:
                    return time.monotonic() - started
        return None


class LightVisitor:
    """Asks for pages and polls as a browser on another computer would, leaving out the drawing."""

    def __init__(self, port: int, scenario: str) -> None:
        self._stream = connect(
            f"ws://127.0.0.1:{port}/_stcore/stream",
            additional_headers={"Cookie": f"{BROWSER_COOKIE}={secrets.token_hex(16)}"},
            proxy=None,
            max_size=None,
            compression=None,
        )
        self._query, self._page = f"scenario={scenario}", ""
        self._polls: dict[str, tuple[float, float]] = {}  # by fragment: when next, and how often
        self.elements: list[tuple[str, Any]] = []
        self.page_seconds: list[float] = []

    def close(self) -> None:
        self._stream.close()

    def open(self, page: str) -> None:
        self._page = page
        self._ask()

    def type_number(self, label: str, number: float) -> None:
        typed = {"id": self._field(label).id, "string_value": in_full(number)}
        self._ask(widget_states={"widgets": [typed]})

    def number_in(self, label: str) -> float:
        return float(self._field(label).default.replace(",", ""))

    def _field(self, label: str) -> Any:
        fields = (field for kind, field in self.elements if kind == "text_input")
        return next(field for field in fields if field.label.startswith(label))

    def says(self, words: str) -> bool:
        return any(words in getattr(element, "body", "") for _, element in self.elements)

    @property
    def is_waiting(self) -> bool:
        return any(kind == "progress" for kind, _ in self.elements)

    def poll_until(self, is_done: Callable[[], bool], seconds: float) -> None:
        end = time.monotonic() + seconds
        while not is_done():
            due, fragment = min(((at, f) for f, (at, _) in self._polls.items()), default=(end, ""))
            time.sleep(max(0.0, min(due, end) - time.monotonic()))
            if due >= end:
                return
            every = self._polls[fragment][1]
            self._polls[fragment] = time.monotonic() + every, every
            self._ask(fragment_id=fragment, is_auto_rerun=True)

    def _ask(self, **state: Any) -> None:
        started = time.monotonic()
        self._stream.send(page_request(self._page, query_string=self._query, **state))
        is_page = False
        while True:
            reply = Reply(self._stream.recv(timeout=_PATIENCE_SECONDS, decode=False))
            if reply.begins_page:
                is_page, self.elements, self._polls = True, [], {}
            if reply.shows_exception:
                raise RuntimeError(reply.drawn)
            if is_page and reply.element[0]:
                self.elements.append(reply.element)
            if poll := reply.poll:
                self._polls[poll[0]] = time.monotonic() + poll[1], poll[1]
            if reply.ends_run and not reply.is_cut_short:
                break
        if is_page:
            self.page_seconds.append(time.monotonic() - started)


def national_scenario() -> Scenario:
    """Synthetic: the Kenya example split into 10 reserves, 40 centers and 500 areas."""
    kenya, chance = load_example("kenya"), np.random.default_rng(0)

    def split(places: pd.DataFrame, count: int) -> pd.DataFrame:
        parts = places.iloc[np.arange(count) % len(places)].reset_index(drop=True)
        parts["name"] = [f"{name} {number}" for number, name in enumerate(parts["name"], 1)]
        parts[["lat", "lon"]] += chance.normal(0, 0.3, (count, 2))
        return parts

    supply, demand = split(kenya.supply, 10), split(kenya.demand, 500)
    amounts = supply.columns.difference(["name", "lat", "lon"])
    supply[amounts] = (
        supply[amounts] * len(demand) / len(kenya.demand) * len(kenya.supply) / 10
    ) // 1
    return kenya.replace(
        name="Nation (synthetic)",
        supply=supply,
        capacity=split(kenya.capacity, 40),
        demand=demand,
        distances=kenya.distances.iloc[:0],
    )
