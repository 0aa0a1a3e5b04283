"""Remember what is derived from a plan for as long as the plan itself is in use."""

from __future__ import annotations

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from planner.plan import Plan

Derived = TypeVar("Derived")


def per_plan(derive: Callable[[Plan], Derived]) -> Callable[[Plan], Derived]:
    """Plans cannot be hashed, so they go by identity. The result must not refer to its plan."""
    known: dict[int, Derived] = {}

    @wraps(derive)
    def remembering(plan: Plan) -> Derived:
        if id(plan) not in known:
            known[id(plan)] = derive(plan)
            weakref.finalize(plan, known.pop, id(plan), None)
        return known[id(plan)]

    return remembering
