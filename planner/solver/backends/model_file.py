"""A program as text in the CPLEX LP or free MPS format.

OR-Tools has writers for both, but they round every number to six digits, which moves the optimum.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from planner.solver.backends.program import Matrix


@dataclass(frozen=True)
class NamedMatrix:
    """Each row is an equation or has an upper limit alone. Each variable has a finite lower one."""

    matrix: Matrix
    objective: str
    variables: list[str]
    rows: list[str]


def lp_lines(model: NamedMatrix) -> Iterator[str]:
    matrix, terms = model.matrix, model.matrix.terms

    def expression(variables: np.ndarray, coefficients: np.ndarray) -> Iterator[str]:
        # One term a line, as some readers limit a line's length. None accepts an empty sum.
        pairs = list(zip(variables.tolist(), coefficients.tolist(), strict=True)) or [(0, 0.0)]
        for variable, value in pairs:
            yield f"  {'-' if value < 0 else '+'} {abs(value)!r} {model.variables[variable]}"

    yield from ("Minimize", f" {model.objective}:")
    yield from expression(np.flatnonzero(matrix.cost), matrix.cost[matrix.cost != 0])
    yield "Subject To"
    for row, (name, is_equation, limit) in enumerate(_rows(model)):
        entries = slice(terms.indptr[row], terms.indptr[row + 1])
        yield f" {name}:"
        yield from expression(terms.indices[entries], terms.data[entries])
        yield f"  {'=' if is_equation else '<='} {limit!r}"
    yield "Bounds"
    for name, lower, upper in _bounds(model):
        yield f" {lower!r} <= {name}" + (f" <= {upper!r}" if upper < np.inf else "")
    yield "Generals"
    yield from (f" {model.variables[variable]}" for variable in np.flatnonzero(matrix.integer))
    yield "End"


def mps_lines(model: NamedMatrix) -> Iterator[str]:
    matrix, columns = model.matrix, model.matrix.terms.tocsc()
    yield from ("NAME ppe_planner", "ROWS", f" N {model.objective}")
    yield from (f" {'E' if is_equation else 'L'} {name}" for name, is_equation, _ in _rows(model))
    yield "COLUMNS"
    for marker, chosen in (("INTORG", matrix.integer), ("INTEND", ~matrix.integer)):
        yield f" MARKER 'MARKER' '{marker}'"
        for variable in np.flatnonzero(chosen):
            name = model.variables[variable]
            yield f" {name} {model.objective} {float(matrix.cost[variable])!r}"
            for entry in range(columns.indptr[variable], columns.indptr[variable + 1]):
                yield f" {name} {model.rows[columns.indices[entry]]} {float(columns.data[entry])!r}"
    yield "RHS"
    yield from (f" RHS {name} {limit!r}" for name, _, limit in _rows(model) if limit)
    yield "BOUNDS"
    for name, lower, upper in _bounds(model):
        yield f" LO BOUND {name} {lower!r}"
        yield f" UP BOUND {name} {upper!r}" if upper < np.inf else f" PL BOUND {name}"
    yield "ENDATA"


WRITERS: dict[str, Callable[[NamedMatrix], Iterator[str]]] = {".lp": lp_lines, ".mps": mps_lines}


def _rows(model: NamedMatrix) -> Iterator[tuple[str, bool, float]]:
    lower, upper = model.matrix.row_lower, model.matrix.row_upper + 0.0
    return zip(model.rows, (lower == upper).tolist(), upper.tolist(), strict=True)


def _bounds(model: NamedMatrix) -> Iterator[tuple[str, float, float]]:
    matrix = model.matrix
    return zip(model.variables, matrix.lower.tolist(), matrix.upper.tolist(), strict=True)
