"""PPE Planner. The names here are its public Python API; the modules below may change."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from planner import preflight

if TYPE_CHECKING:
    from planner.geography.roads.api import measure_roads
    from planner.importing import check, load
    from planner.importing.shaping.api import import_table
    from planner.operation.api import Operation
    from planner.operation.rounds import NextRound
    from planner.plan import Consignment, Plan, Stop, Tour, Trip
    from planner.scenario import Problem, Scenario, ScenarioError
    from planner.solver import UnattainableError, goal_table, pareto, solve

__all__ = [
    "Consignment",
    "NextRound",
    "Operation",
    "Plan",
    "Problem",
    "Scenario",
    "ScenarioError",
    "Stop",
    "Tour",
    "Trip",
    "UnattainableError",
    "check",
    "goal_table",
    "import_table",
    "load",
    "measure_roads",
    "pareto",
    "solve",
]

# Imported on first use, so that a command can start its worker while the rest is still loading.
_HOMES = {
    "planner.geography.roads.api": ("measure_roads",),
    "planner.importing": ("check", "load"),
    "planner.importing.shaping.api": ("import_table",),
    "planner.operation.api": ("Operation",),
    "planner.operation.rounds": ("NextRound",),
    "planner.plan": ("Consignment", "Plan", "Stop", "Tour", "Trip"),
    "planner.scenario": ("Problem", "Scenario", "ScenarioError"),
    "planner.solver": ("UnattainableError", "goal_table", "pareto", "solve"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            if preflight.fault():
                raise ImportError(preflight.fault())
            return getattr(importlib.import_module(module), name)
    raise AttributeError(f"module 'planner' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
