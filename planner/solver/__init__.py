"""Routes, formulation, search, goals and the Pareto front: the only importer of OR-Tools."""

from planner.solver.front import front_time_limit, pareto
from planner.solver.goals import goal_table
from planner.solver.recommend import default_time_limit, least_loss_plan, solve
from planner.solver.search import UnattainableError

__all__ = [
    "UnattainableError",
    "default_time_limit",
    "front_time_limit",
    "goal_table",
    "least_loss_plan",
    "pareto",
    "solve",
]
