"""The two ways in which the kernel's functions are compiled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from planner.solver.compilation import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def inner(function: Function) -> Function:
    """For calls from compiled code alone. It counts no references, as it allocates nothing."""
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled: Any = numba.njit(error_model="numpy", **options)(function)
    # numba would compile it again for each literal argument and each width of integer.
    template_for = compiled.get_call_template
    compiled.get_call_template = lambda args, names: template_for(tuple(map(_general, args)), names)
    return cast(Function, compiled)


def entry_point(function: Function) -> Function:
    """For calls from Python. It is cached on disk, and lets other threads run."""
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = theirs


def _general(argument: Any) -> Any:
    if isinstance(argument, numba.types.Integer):
        return numba.types.int64
    return numba.types.unliteral(argument)
