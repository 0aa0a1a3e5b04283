"""Discretisation for CP-SAT, which knows only whole numbers: each variable counts grid steps."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.solver.backends.program import Matrix
from planner.solver.tolerances import INTEGRALITY

MOST_STEPS = 1e11
"""The most steps in one variable, so that CP-SAT's 64-bit sums cannot overflow."""


def coarsest_step(amounts: np.ndarray, typical: float, most_digits: int) -> float:
    """The largest power of ten that divides `amounts`, within `most_digits` below `typical`."""
    top = np.floor(np.log10(typical))
    for digits in range(1, most_digits + 1):
        step = 10 ** (top - digits)
        if np.allclose(amounts / step, (amounts / step).round(), rtol=0, atol=INTEGRALITY):
            break
    return float(step)


def on_grid(matrix: Matrix, step: np.ndarray) -> Matrix:
    """The same program with each variable a whole multiple of its `step`."""
    upper = np.ceil(np.nan_to_num(matrix.upper / step, posinf=MOST_STEPS) - INTEGRALITY) * step
    return replace(matrix, upper=upper, integer=np.ones_like(matrix.integer), scale=step)
