"""Branch and cut: mixed-integer programs in SCIP or CP-SAT.

Both go through `pywraplp`: it can be interrupted, and unlike MathOpt it does so without SCIP
printing errors.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import ortools.linear_solver.linear_solver_pb2 as linear_solver_pb2
import ortools.linear_solver.pywraplp as pywraplp
from ortools.linear_solver.python import model_builder_helper
from scipy import sparse

from planner.solver.backends.program import Matrix
from planner.solver.backends.scaling import Scaled
from planner.solver.clock import Clock
from planner.solver.tolerances import FEASIBILITY, INTEGRALITY, SUM_ERROR

ENGINES = ("scip", "cp-sat")
# On small models with a known start, these took much of SCIP's time and found little.
_SLOW_HEURISTICS = ("alns", "clique", "feaspump", "locks", "shiftandpropagate", "vbounds")
# A solve of few nodes spends its time at the root, where these gain less than further solves do.
_FEW_NODES = 100
_SLOW_CUTS = ("gomory", "gomorymi", "strongcg", "zerohalf")
_SLOW_DIVES = (
    *("adaptivediving", "conflictdiving", "distributiondiving", "farkasdiving"),
    *("linesearchdiving", "objpscostdiving", "rootsoldiving", "veclendiving"),
)
_CONFLICTS_PER_NODE = 10  # CP-SAT has no nodes, so its work is limited in conflicts
_LONGEST_SECONDS = 1e6  # the time limit's type overflows on infinity


@dataclass(frozen=True)
class EngineOptions:
    """A limit on `nodes` favours solutions over proof, and unlike a time limit it repeats."""

    engine: str = "scip"
    seed: int = 0
    nodes: int | None = None
    tolerance: float = 0.0  # stop within this much of the optimum


@dataclass(frozen=True)
class IntegerResult:
    values: np.ndarray | None
    bound: float
    finished: bool  # solved to the tolerance, or proven to have no solution


def solve_integer(
    matrix: Matrix, clock: Clock, options: EngineOptions, hint: np.ndarray | None = None
) -> IntegerResult:
    """The best solution found and a lower bound. `hint` is a solution to start from."""
    scaled = Scaled.of(matrix)
    on_scip = options.engine == "scip"
    model = _model(scaled.matrix if on_scip else _for_exact_arithmetic(scaled.matrix))
    if hint is not None:
        hinted = np.clip(hint, matrix.lower, matrix.upper) / matrix.scale
        hinted = np.where(matrix.integer, hinted.round(), hinted)
        model.solution_hint.var_index.extend(range(len(hinted)))
        model.solution_hint.var_value.extend(hinted.tolist())
    solver = pywraplp.Solver.CreateSolver("SCIP" if on_scip else "SAT")
    if solver.LoadModelFromProto(model) or not clock.left:
        return IntegerResult(None, -np.inf, finished=False)
    options = replace(options, tolerance=options.tolerance / scaled.unit, seed=options.seed % 2**31)
    solver.SetSolverSpecificParametersAsString((_scip if on_scip else _cp_sat)(options))
    solver.SetTimeLimit(1 + int(min(clock.longest_call, _LONGEST_SECONDS) * 1000))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0.0)
    with clock.interrupting(solver.InterruptSolve):
        status = solver.Solve(parameters)
    if status == solver.INFEASIBLE:
        return IntegerResult(None, np.inf, finished=True)
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return IntegerResult(None, -np.inf, finished=False)
    response = linear_solver_pb2.MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    bound = response.best_objective_bound * scaled.unit
    values = np.array(response.variable_value) * matrix.scale
    return IntegerResult(values, bound, finished=status == solver.OPTIMAL)


def _for_exact_arithmetic(matrix: Matrix) -> Matrix:
    """Round equations to whole steps and loosen inequalities, as CP-SAT has no tolerance."""
    equal = matrix.row_lower == matrix.row_upper
    loosened = matrix.row_upper + FEASIBILITY + SUM_ERROR * abs(matrix.row_upper)
    return replace(
        matrix,
        row_lower=np.where(equal, matrix.row_lower.round(), matrix.row_lower),
        row_upper=np.where(equal, matrix.row_upper.round(), loosened),
    )


def _model(matrix: Matrix) -> linear_solver_pb2.MPModelProto:
    builder: Any = model_builder_helper.ModelBuilderHelper()
    builder.fill_model_from_sparse_data(
        matrix.lower,
        np.where(matrix.integer, np.floor(matrix.upper + INTEGRALITY), matrix.upper),
        matrix.cost,
        matrix.row_lower,
        matrix.row_upper,
        sparse.csr_matrix(matrix.terms),
    )
    for variable in np.flatnonzero(matrix.integer).tolist():
        builder.set_var_integrality(variable, True)
    return model_builder_helper.to_mpmodel_proto(builder)


def _scip(options: EngineOptions) -> str:
    settings: dict[str, object] = {
        "limits/absgap": options.tolerance,
        "randomization/randomseedshift": options.seed,
        "misc/catchctrlc": "FALSE",
        # The least loss can be a thousandth of the worst, so the default of 1e-6 would blur it.
        "numerics/feastol": 1e-8,
        "presolving/maxrestarts": 0,
        "propagating/probing/maxprerounds": 0,
        "separating/maxroundsroot": 5,
        "separating/maxrounds": 0,
    }
    settings |= {f"heuristics/{name}/freq": -1 for name in _SLOW_HEURISTICS}
    if options.nodes is not None:
        settings |= {
            "limits/nodes": options.nodes,
            "branching/pscost/priority": 100_000,
            "conflict/enable": "FALSE",
        }
    if options.nodes is not None and options.nodes <= _FEW_NODES:
        settings |= {"presolving/maxrounds": 0, "separating/maxroundsroot": 1}
        settings |= {f"separating/{name}/freq": -1 for name in _SLOW_CUTS}
        settings |= {f"heuristics/{name}/freq": -1 for name in _SLOW_DIVES}
    return "\n".join(f"{name} = {value}" for name, value in settings.items())


def _cp_sat(options: EngineOptions) -> str:
    settings: dict[str, object] = {
        "absolute_gap_limit": options.tolerance,
        "random_seed": options.seed,
        "num_workers": 1,
        "linearization_level": 2,
        "catch_sigint_signal": "false",
        "mip_presolve_level": 0,  # it gains nothing here, and prints warnings
        "mip_max_bound": 1e13,
        "mip_wanted_precision": 1e-9,
        "mip_drop_tolerance": 1e-30,
    }
    if options.nodes is not None:
        settings["max_number_of_conflicts"] = _CONFLICTS_PER_NODE * options.nodes
    return " ".join(f"{name}: {value}" for name, value in settings.items())
