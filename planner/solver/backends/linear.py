"""The simplex method: GLOP, through MathOpt, which fills from arrays and takes a starting basis."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from ortools.math_opt import (
    callback_pb2,
    model_parameters_pb2,
    model_pb2,
    parameters_pb2,
    result_pb2,
    solution_pb2,
)
from ortools.math_opt.core.python import solver as math_opt
from ortools.util.python.pybind_solve_interrupter import PySolveInterrupter

from planner.solver.backends.program import Matrix
from planner.solver.backends.scaling import Scaled
from planner.solver.clock import Clock

BASIC = solution_pb2.BASIS_STATUS_BASIC
AT_LOWER = solution_pb2.BASIS_STATUS_AT_LOWER_BOUND
_AT_UPPER = solution_pb2.BASIS_STATUS_AT_UPPER_BOUND
_FIXED = solution_pb2.BASIS_STATUS_FIXED_VALUE
# Far more iterations than any program needs, so that only a cycle reaches them.
_BASE_ITERATIONS, _ITERATIONS_PER_ROW = 2000, 30
_LONGEST_SECONDS = 1e7  # the time limit's type overflows on infinity


@dataclass(frozen=True)
class Basis:
    """The simplex status of each variable and row."""

    variables: np.ndarray
    rows: np.ndarray


@dataclass(frozen=True)
class LinearResult:
    values: np.ndarray
    duals: np.ndarray
    basis: Basis


def solve_linear(matrix: Matrix, clock: Clock, basis: Basis | None = None) -> LinearResult | None:
    """The optimum with every variable continuous, or None if time ran out or there is none."""
    if not clock.left:
        return None
    scaled = Scaled.of(matrix)
    parameters = parameters_pb2.SolveParametersProto()
    parameters.glop.use_preprocessing = False
    parameters.glop.use_dual_simplex = basis is None
    parameters.glop.change_status_to_imprecise = False
    parameters.iteration_limit = _BASE_ITERATIONS + _ITERATIONS_PER_ROW * len(matrix.row_upper)
    parameters.glop.use_scaling = False  # scaled already
    model, start = model_proto(scaled.matrix), _start(matrix, basis)
    parameters.time_limit.FromMicroseconds(
        1000 + int(min(clock.longest_call, _LONGEST_SECONDS) * 1e6)
    )
    interrupter = PySolveInterrupter()
    with clock.interrupting(interrupter.interrupt):
        result = _run(model, parameters, start, interrupter)
    if result is None or result.termination.reason != result_pb2.TERMINATION_REASON_OPTIMAL:
        return None if basis is None else solve_linear(matrix, clock)
    solution = result.solutions[0]
    return LinearResult(
        np.array(solution.primal_solution.variable_values.values) * matrix.scale,
        np.array(solution.dual_solution.dual_values.values) * scaled.unit / scaled.row_scale,
        Basis(
            np.array(solution.basis.variable_status.values, dtype=int),
            np.array(solution.basis.constraint_status.values, dtype=int),
        ),
    )


def _run(model: Any, parameters: Any, start: Any, interrupter: Any) -> Any:
    try:
        return math_opt.solve(
            model,
            parameters_pb2.SOLVER_TYPE_GLOP,
            parameters_pb2.SolverInitializerProto(),
            parameters,
            start,
            None,
            callback_pb2.CallbackRegistrationProto(),
            None,
            interrupter,
        )
    except Exception as error:
        # GLOP gave up on the numbers. OR-Tools raises this type without exporting it.
        if type(error).__name__ != "StatusNotOk":
            raise
        return None


def model_proto(matrix: Matrix) -> Any:
    model, entries = model_pb2.ModelProto(), matrix.terms.tocoo()
    model.variables.ids.extend(range(len(matrix.cost)))
    model.variables.lower_bounds.extend(matrix.lower.tolist())
    model.variables.upper_bounds.extend(matrix.upper.tolist())
    model.variables.integers.extend([False] * len(matrix.cost))
    model.objective.linear_coefficients.ids.extend(range(len(matrix.cost)))
    model.objective.linear_coefficients.values.extend(matrix.cost.tolist())
    model.linear_constraints.ids.extend(range(len(matrix.row_upper)))
    model.linear_constraints.lower_bounds.extend(matrix.row_lower.tolist())
    model.linear_constraints.upper_bounds.extend(matrix.row_upper.tolist())
    model.linear_constraint_matrix.row_ids.extend(entries.row.tolist())
    model.linear_constraint_matrix.column_ids.extend(entries.col.tolist())
    model.linear_constraint_matrix.coefficients.extend(entries.data.tolist())
    return model


def _start(matrix: Matrix, basis: Basis | None) -> Any:
    """The basis of an earlier program, with its statuses moved to bounds that exist in this one."""
    start = model_parameters_pb2.ModelSolveParametersProto()
    if basis is None:
        return start
    start.initial_basis.basic_dual_feasibility = solution_pb2.SOLUTION_STATUS_UNDETERMINED
    for vector, statuses, lower, upper in (
        (start.initial_basis.variable_status, basis.variables, matrix.lower, matrix.upper),
        (start.initial_basis.constraint_status, basis.rows, matrix.row_lower, matrix.row_upper),
    ):
        at_upper = ((statuses == _AT_UPPER) & np.isfinite(upper)) | ~np.isfinite(lower)
        resting = np.where(lower == upper, _FIXED, np.where(at_upper, _AT_UPPER, AT_LOWER))
        vector.ids.extend(range(len(statuses)))
        vector.values.extend(np.where(statuses == BASIC, BASIC, resting).tolist())
    return start
