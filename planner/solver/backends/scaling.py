"""Scaling: bring a program's variables, rows and objective near 1, whatever the tables' units."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from planner.solver.backends.program import Matrix

_WIDEST_COSTS = 1e8  # the largest scaled cost; beyond it the engines lose precision
# Terms this much smaller than their row's largest change nothing, yet make the simplex cycle.
_SMALLEST_TERM = 1e-11


@dataclass(frozen=True)
class Scaled:
    """`matrix` has the original's rows over `row_scale` and its objective over `unit`."""

    matrix: Matrix
    row_scale: np.ndarray
    unit: float

    @classmethod
    def of(cls, original: Matrix) -> Scaled:
        terms, scale = original.terms, original.scale
        data, lengths = terms.data * scale[terms.indices], np.diff(terms.indptr)
        largest = np.maximum.reduceat(np.append(abs(data), 0), terms.indptr[:-1])
        row_scale = np.where((lengths > 0) & (largest > 0), largest, 1.0)
        data /= np.repeat(row_scale, lengths)
        data[abs(data) < _SMALLEST_TERM] = 0
        terms = sparse.csr_array((data, terms.indices, terms.indptr), terms.shape, copy=True)
        terms.eliminate_zeros()
        cost = original.cost * scale
        sizes = abs(cost[cost != 0])
        unit = float(max(np.median(sizes), sizes.max() / _WIDEST_COSTS)) if len(sizes) else 1.0
        matrix = Matrix(
            cost=cost / unit,
            lower=original.lower / scale,
            upper=original.upper / scale,
            integer=original.integer,
            scale=np.ones_like(scale),
            terms=terms,
            row_lower=original.row_lower / row_scale,
            row_upper=original.row_upper / row_scale,
        )
        return cls(matrix, row_scale, unit)
