"""The load benchmark's instruments, and its large scenario."""

from __future__ import annotations

import itertools
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pandas as pd
import psutil
from websockets.sync.client import connect

from planner.dashboard.server.streamlit_internals import Reply, page_request
from planner.importing.examples import load_example
from planner.scenario import Scenario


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

    def seconds_to_end_a_solver(self, action: Callable[[], None], most: float) -> float | None:
        """A cancelled solve loses its process. None if they all live on."""
        solvers, started = self._server.children(), time.monotonic()
        action()
        while time.monotonic() < started + most:
            if not all(solver.is_running() for solver in solvers):
                return time.monotonic() - started
            time.sleep(0.02)
        return None


def time_pages(port: int, duration: float) -> list[float]:
    """Ask for pages as a browser on another computer would, leaving out the drawing."""
    seconds, end = [], time.monotonic() + duration
    with connect(f"ws://127.0.0.1:{port}/_stcore/stream", proxy=None, max_size=None) as stream:
        for page in itertools.cycle(["scenario", "", "library"]):
            time.sleep(2)
            if time.monotonic() > end:
                break
            started = time.monotonic()
            stream.send(page_request(page))
            while not Reply(stream.recv(timeout=60, decode=False)).ends_run:
                pass
            seconds.append(time.monotonic() - started)
    return seconds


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
