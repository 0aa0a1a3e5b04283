"""The tables' schema, their checks, distances, and the immutable `Scenario`."""

from planner.scenario.network import Network
from planner.scenario.problems import Problem, ScenarioError
from planner.scenario.scenario import Scenario, check_tables
from planner.scenario.schema import SETTINGS, TABLES, Tables, blank_tables

__all__ = [
    "SETTINGS",
    "TABLES",
    "Network",
    "Problem",
    "Scenario",
    "ScenarioError",
    "Tables",
    "blank_tables",
    "check_tables",
]
