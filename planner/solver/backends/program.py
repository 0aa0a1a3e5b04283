"""A linear or mixed-integer program, filled from arrays and scaled for the engines."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

ABSENT = -1
"""The index of a row or variable that was left out; terms that name it are dropped."""


@dataclass(frozen=True)
class Matrix:
    """Minimise `cost @ x` subject to `row_lower <= terms @ x <= row_upper` and the bounds."""

    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    scale: np.ndarray  # each variable's typical size
    terms: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray


class Program:
    """Variables and rows are added in blocks of any shape; each call returns their indices."""

    def __init__(self) -> None:
        self.variable_count = self.row_count = 0
        self._variables: list[np.ndarray] = []
        self._rows: list[np.ndarray] = []
        self._terms: list[tuple[np.ndarray, ...]] = []
        self._costs: list[tuple[np.ndarray, ...]] = []

    def add_variables(
        self,
        upper: ArrayLike,
        *,
        lower: ArrayLike = 0.0,
        integer: ArrayLike = False,
        scale: ArrayLike = 1.0,
        where: ArrayLike = True,
    ) -> np.ndarray:
        *fields, present = np.broadcast_arrays(lower, upper, integer, scale, where)
        self._variables.append(np.array([field[present] for field in fields], dtype=float))
        indices = _numbered(present, self.variable_count)
        self.variable_count += int(present.sum())
        return indices

    def add_rows(
        self, upper: ArrayLike, *, lower: ArrayLike = -np.inf, where: ArrayLike = True
    ) -> np.ndarray:
        *fields, present = np.broadcast_arrays(lower, upper, where)
        self._rows.append(np.array([field[present] for field in fields], dtype=float))
        indices = _numbered(present, self.row_count)
        self.row_count += int(present.sum())
        return indices

    def add_terms(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike) -> None:
        row, variable, value = np.broadcast_arrays(rows, variables, coefficients)
        kept = (row != ABSENT) & (variable != ABSENT) & (value != 0)
        self._terms.append((row[kept], variable[kept], value[kept]))

    def add_costs(self, variables: ArrayLike, coefficients: ArrayLike) -> None:
        variable, value = np.broadcast_arrays(variables, coefficients)
        kept = variable != ABSENT
        self._costs.append((variable[kept], value[kept]))

    def matrix(self) -> Matrix:
        lower, upper, integer, scale = np.hstack(self._variables)
        row_lower, row_upper = np.hstack(self._rows)
        row, variable, value = map(np.concatenate, zip(*self._terms, strict=True))
        terms = sparse.csr_array(
            (value.astype(float), (row, variable)), shape=(self.row_count, self.variable_count)
        )
        priced, price = map(np.concatenate, zip(*self._costs, strict=True))
        cost = np.bincount(priced, price, self.variable_count).astype(float)
        scale = np.where(integer > 0, 1.0, scale)
        return Matrix(cost, lower, upper, integer > 0, scale, terms, row_lower, row_upper)


def values_at(values: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """The values of a block of variables or rows, with 0 for those left out."""
    return np.append(values, 0)[indices]


def _numbered(present: np.ndarray, first: int) -> np.ndarray:
    indices = np.full(present.shape, ABSENT)
    indices[present] = np.arange(first, first + present.sum())
    return indices
