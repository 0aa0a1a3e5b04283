"""Remember what is derived from a plan for as long as the plan itself is in use."""

from __future__ import annotations

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from planner.plan import Plan
from planner.text.language import language

Derived = TypeVar("Derived")


def per_plan(derive: Callable[[Plan], Derived]) -> Callable[[Plan], Derived]:
    """Plans cannot be hashed, so they go by identity. The result must not refer to its plan."""
    known: dict[tuple[int, str], Derived] = {}

    @wraps(derive)
    def remembering(plan: Plan) -> Derived:
        key = id(plan), language()  # visitors share plans, but not their words
        if key not in known:
            known[key] = derive(plan)
            weakref.finalize(plan, known.pop, key, None)
        return known[key]

    return remembering
