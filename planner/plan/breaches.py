"""What it is for a plan to break a rule: the error, and the room left for rounding."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from planner.text.catalogues import ENGLISH
from planner.text.formatting import significant
from planner.text.language import speaking

# Room for floating-point sums only; a solver's own tolerances must be cleaned away before.
_TOLERANCE = 1e-9


class AuditError(ValueError):
    """A plan breaks the rules of its scenario. `breaches` names each one."""

    def __init__(self, breaches: Sequence[str]) -> None:
        self.breaches = tuple(breaches)
        super().__init__(self.breaches)

    def __str__(self) -> str:
        return "The plan failed its audit: " + " ".join(self.breaches[:10])


def refuse(breaches: Iterable[str]) -> None:
    """Raise `AuditError` if there is any breach."""
    if found := list(dict.fromkeys(breaches)):
        raise AuditError(found)


def exceeds(amount: float | np.ndarray, limit: float | np.ndarray) -> bool | np.ndarray:
    return amount > limit * (1 + _TOLERANCE)


def in_full(value: float) -> str:
    """With enough digits to tell it from a limit that it `exceeds`."""
    with speaking(ENGLISH):  # as are the breaches, which are for developers
        return significant(value, 12)
