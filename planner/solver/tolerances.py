"""Numerical tolerances, each named once. Unless it says otherwise, each is a share of a value."""

import numpy as np

QUOTIENT_ERROR = 1e-13
"""The error of one division, which must not turn 3 pieces into 2 when it is rounded down."""

SUM_ERROR = 1e-12
"""The error of a floating-point sum: values this close are equal."""

LIMIT_SLACK = 1e-10
"""How far a repaired load may pass a limit. Well inside the audit's tolerance."""

REDUCED_COST = 1e-10
"""A column that gains less than this share of the objective is not worth adding."""

GOAL_LIMIT_SLACK = 5e-10
"""How far a solution may pass a limit on loss or cost. Half the audit's tolerance."""

NEGLIGIBLE = 1e-9
"""An amount, gain or gap that can only be an engine's rounding error."""

FEASIBILITY = 1e-7
"""How far an engine's solution may break a row."""

INTEGRALITY = 1e-6
"""Absolute. A count this close to a whole number is that number."""

PIECE_INTEGRALITY = 1e-5
"""Absolute. The same for pieces, whose variables are scaled and so come back less exact."""

CENTER_INTEGRALITY = 1e-4
"""Absolute. A center's variable this close to 0 or 1 is not worth a branch or a cut."""

PROOF_GAP = 5e-7
"""Asking for a gap below this is asking for a proof, however long it takes."""

TINY = 1e-300
"""Absolute. Stands in for zero in a divisor or a probability."""


def whole_part(quotient: np.ndarray) -> np.ndarray:
    """Round down, forgiving the error of the division that gave `quotient`."""
    return np.floor(quotient * (1 + QUOTIENT_ERROR))
