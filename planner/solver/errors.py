"""The error for a limit on loss or cost that no plan keeps."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

from planner.plan import Request
from planner.text.catalogues import ENGLISH
from planner.text.formatting import number, significant
from planner.text.language import in_language, marked, sentences, tr

# By whether there is a budget, and whether the bound rules the loss out.
_NO_PLAN = {
    (False, True): marked("No plan can have a loss of {loss} or less."),
    (False, False): marked("No plan was found with a loss of {loss} or less."),
    (True, True): marked("No plan within the budget can have a loss of {loss} or less."),
    (True, False): marked("No plan within the budget was found with a loss of {loss} or less."),
}


class UnattainableError(ValueError):
    """No plan keeps the `max_loss` or the `budget` that was asked for.

    Attributes
    ----------
    least
        The lowest loss, or cost, that a plan was found to have.
    """

    _words: Callable[[], str] | None = None

    def __init__(self, message: str, least: float) -> None:
        super().__init__(message, least)
        self.least = least

    def __str__(self) -> str:
        return self._words() if self._words else self.args[0]


def _unattainable(words: Callable[[], str], least: float) -> UnattainableError:
    """Worded again when it is shown, since readers of several languages may share one solve."""
    error = UnattainableError(in_language(words, ENGLISH)(), least)
    error._words = words
    return error


def budget_too_small(budget: float, rent: float) -> UnattainableError:
    return _unattainable(partial(_on_budget, budget, rent), rent)


def loss_too_low(
    request: Request, *, least: float, bound: float, proven: bool
) -> UnattainableError:
    """`least` is the least loss found, which is `proven` if it is within the gap of `bound`."""
    return _unattainable(partial(_on_loss, request, least, bound, proven), least)


def _on_budget(budget: float, rent: float) -> str:
    return tr(
        "A budget of {budget} is too small: the centers that must be open cost {rent} to rent. "
        "Raise the budget, or make a center optional.",
        budget=number(budget),
        rent=number(math.ceil(rent)),
    )


def _on_loss(request: Request, least: float, bound: float, proven: bool) -> str:
    max_loss = request.max_loss or 0.0
    verdict = _NO_PLAN[request.budget is not None, bound > max_loss]
    shown = number(math.ceil(100 * least) / 100, 2)  # rounded up, so that asking for it succeeds
    if proven:
        advice = tr("The least loss that can be had is {least}.", least=shown)
    else:
        advice = tr(
            "The least loss found is {least}, and no plan is below {bound}.",
            least=shown,
            bound=number(bound, 2),
        )
    return sentences(tr(verdict, loss=significant(max_loss, digits=12)), advice)
