"""CP-SAT knows only whole numbers, so divisible goods are counted in steps of a grid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.solver.backends.program import ABSENT, Matrix
from planner.solver.direct.model.constraints import Frame
from planner.solver.direct.model.instance import Problem

_FINE_STEPS, _MOST_STEPS = 1e8, 1e11
_MOST_NATURAL_DIGITS = 5


def natural_grid(problem: Problem) -> np.ndarray:
    """[item] The coarsest power of ten that the tables are written in: quick, but no proof."""
    grid = np.ones(len(problem.network.items))
    for item in np.flatnonzero(~problem.network.whole):
        limits = (problem.need, problem.floor, problem.stock, problem.units_per_vehicle)
        amounts = np.concatenate([limit[:, item] for limit in limits])
        top = np.floor(np.log10(problem.typical_amount[:, item].max()))
        for digits in range(1, _MOST_NATURAL_DIGITS + 1):
            grid[item] = 10 ** (top - digits)
            steps = amounts / grid[item]
            if np.allclose(steps, steps.round(), rtol=0, atol=1e-6):
                break
    return grid


def fine_grid(problem: Problem) -> np.ndarray:
    """[item] So fine that rounding every load down to it adds next to no loss."""
    finest = np.maximum(problem.typical_amount / _FINE_STEPS, problem.need / _MOST_STEPS)
    fine = 10 ** np.floor(np.log10(finest.max(axis=0)))
    return np.where(problem.network.whole, 1.0, fine)


def on_grid(matrix: Matrix, frame: Frame, load: np.ndarray, grid: np.ndarray) -> Matrix:
    """The same program with every variable a whole number of steps."""
    step = np.append(np.ones(len(matrix.cost)), 1.0)
    step[load], step[frame.unmet], step[frame.missing] = grid, grid, grid[:, None]
    overrun = frame.overrun[frame.overrun != ABSENT]
    step[overrun] = 1e-6 * matrix.scale[overrun]
    step = step[:-1]
    upper = np.ceil(np.nan_to_num(matrix.upper / step, posinf=_MOST_STEPS) - 1e-6) * step
    needed = frame.need_rows != ABSENT
    need = (np.floor(frame.problem.need / grid + 1e-6) * grid)[needed]
    row_lower, row_upper = matrix.row_lower.copy(), matrix.row_upper.copy()
    row_lower[frame.need_rows[needed]] = row_upper[frame.need_rows[needed]] = need
    integer = np.ones_like(matrix.integer)
    return replace(
        matrix, upper=upper, integer=integer, scale=step, row_lower=row_lower, row_upper=row_upper
    )
