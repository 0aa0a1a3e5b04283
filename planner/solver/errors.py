"""The error for a limit on loss or cost that no plan keeps."""

from __future__ import annotations

import math

from planner.plan import Request
from planner.text.formatting import number, significant


class UnattainableError(ValueError):
    """No plan keeps the `max_loss` or the `budget` that was asked for.

    Attributes
    ----------
    least
        The lowest loss, or cost, that a plan was found to have.
    """

    def __init__(self, message: str, least: float) -> None:
        super().__init__(message, least)
        self.least = least

    def __str__(self) -> str:
        return self.args[0]


def budget_too_small(budget: float, rent: float) -> UnattainableError:
    return UnattainableError(
        f"A budget of {number(budget)} is too small: the centers that must be open cost "
        f"{number(math.ceil(rent))} to rent. Raise the budget, or make a center optional.",
        rent,
    )


def loss_too_low(
    request: Request, *, least: float, bound: float, proven: bool
) -> UnattainableError:
    """`least` is the least loss found, which is `proven` if it is within the gap of `bound`."""
    max_loss = request.max_loss or 0.0
    within = "" if request.budget is None else " within the budget"
    verdict = "can have" if bound > max_loss else "was found with"
    shown = number(math.ceil(100 * least) / 100, 2)  # rounded up, so that asking for it succeeds
    if proven:
        advice = f"The least loss that can be had is {shown}."
    else:
        advice = f"The least loss found is {shown}, and no plan is below {number(bound, 2)}."
    asked = significant(max_loss, digits=12)
    return UnattainableError(
        f"No plan{within} {verdict} a loss of {asked} or less. {advice}", least
    )
