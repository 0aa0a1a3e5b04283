"""The solver: a scenario in, audited plans out. docs/solver.md gives the methods."""

from planner.solver.api import cheapest_alike, default_time_limit, least_loss_plan, solve
from planner.solver.errors import UnattainableError
from planner.solver.goal_table import goal_table
from planner.solver.pareto import front_time_limit, pareto

__all__ = [
    "UnattainableError",
    "cheapest_alike",
    "default_time_limit",
    "front_time_limit",
    "goal_table",
    "least_loss_plan",
    "pareto",
    "solve",
]
