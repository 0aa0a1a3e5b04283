"""A linear or mixed-integer program, built from arrays in named blocks of rows and variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

ABSENT = -1
"""The index of a row or variable that was left out; terms that name it are dropped."""

Labels = Mapping[str, Sequence[str]]
"""For some axes, what to call each position. Any other is its axis's initial and a number."""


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
    """Variables and rows are added in blocks of any shape; each call returns their indices.

    A block's name lists its axes, as in "stock[reserve,item]". `where` leaves entries out.
    """

    def __init__(self) -> None:
        self.variable_count = self.row_count = 0
        self._variable_blocks: list[tuple[str, np.ndarray]] = []
        self._row_blocks: list[tuple[str, np.ndarray]] = []
        self._variables: list[np.ndarray] = []
        self._rows: list[np.ndarray] = []
        self._terms: list[tuple[np.ndarray, ...]] = []
        self._costs: list[tuple[np.ndarray, ...]] = []

    def add_variables(
        self,
        name: str,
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
        self._variable_blocks.append((name, indices))
        self.variable_count += int(present.sum())
        return indices

    def add_rows(
        self, name: str, upper: ArrayLike, *, lower: ArrayLike = -np.inf, where: ArrayLike = True
    ) -> np.ndarray:
        *fields, present = np.broadcast_arrays(lower, upper, where)
        self._rows.append(np.array([field[present] for field in fields], dtype=float))
        indices = _numbered(present, self.row_count)
        self._row_blocks.append((name, indices))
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

    def variable_names(self, labels: Labels) -> list[str]:
        return _names(self._variable_blocks, labels)

    def row_names(self, labels: Labels) -> list[str]:
        """Such as "stock_r1_i2", in the order of the matrix."""
        return _names(self._row_blocks, labels)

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
        return Matrix(
            cost=cost,
            lower=lower,
            upper=upper,
            integer=integer > 0,
            scale=scale,
            terms=terms,
            row_lower=row_lower,
            row_upper=row_upper,
        )


def values_at(values: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """The values of a block of variables or rows, with 0 for those left out."""
    return np.append(values, 0)[indices]


def _numbered(present: np.ndarray, first: int) -> np.ndarray:
    indices = np.full(present.shape, ABSENT)
    indices[present] = np.arange(first, first + present.sum())
    return indices


def _names(blocks: list[tuple[str, np.ndarray]], labels: Labels) -> list[str]:
    names = []
    for name, indices in blocks:
        stem, _, listed = name.removesuffix("]").partition("[")
        axes = listed.split(",") if listed else []
        for positions in np.argwhere(indices != ABSENT).tolist():
            parts = (
                labels[axis][position] if axis in labels else f"{axis[0]}{position + 1}"
                for axis, position in zip(axes, positions, strict=False)
            )
            names.append("_".join([stem, *parts]))
    return names
